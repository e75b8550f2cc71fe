/* TUFF_DEBUG=dgc, for a sequence that draws. */
#pragma once

#include "runtime/dgc/sequences.h"

void tuff_log_draw(struct tuff_replay *replay, const struct tuff_draw_tokens *tokens,
                   const struct tuff_draw_command *draw, uint32_t push_bytes);
