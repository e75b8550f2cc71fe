/* The queue's side of struct tuff_shader_host. */
#pragma once

#include "runtime/queue/replay.h"

void tuff_serve_shaders(struct tuff_replay *replay);
