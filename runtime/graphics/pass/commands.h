/* Runs the records of graphics/commands.h. */
#pragma once

#include "runtime/graphics/commands.h"

/* It takes no memory until a pass begins. */
extern const struct tuff_replay_part tuff_graphics_part;
