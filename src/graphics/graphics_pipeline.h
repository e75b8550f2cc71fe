/* A graphics pipeline. Draws point into it, so it never changes. */
#pragma once

#include "src/command/snapshot.h"
#include "src/graphics/state_model.h"
#include "src/pipeline/pipeline.h"

struct tuff_graphics_pipeline {
    struct tuff_pipeline pipeline;
    struct tuff_draw_shaders shaders;
    struct tuff_static_state state;
    struct tuff_linkage linkage;
};
