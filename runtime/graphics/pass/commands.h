/* Runs the records of graphics/commands.h. */
#pragma once

#include "runtime/graphics/commands.h"
#include "runtime/graphics/pass/store.h"

/* It takes no memory until a pass begins. */
extern const struct tuff_replay_part tuff_graphics_part;

/* For a command that is about to make up draws. Returns NULL after losing the device, if no pass is
 * open. */
struct tuff_draw_store *tuff_open_draw_store(struct tuff_replay *replay);
