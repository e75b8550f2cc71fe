/* A compute pipeline. */
#pragma once

#include "src/pipeline/executable.h"
#include "src/pipeline/pipeline_address.h"

struct tuff_pipeline {
    struct tuff_executable executable;
    VkPipelineCreateFlags2 flags;
    struct tuff_pipeline_address indirect;
};
TUFF_DEFINE_HANDLE(tuff_pipeline, VkPipeline)
