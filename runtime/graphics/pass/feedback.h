/* Transform feedback: from what the chunks captured to the application's buffers. */
#pragma once

#include "runtime/graphics/pass/pass.h"

/* No draw may be waiting at either. */
void tuff_begin_feedback(struct tuff_pass *pass, const struct tuff_feedback_buffer *buffers);
void tuff_end_feedback(struct tuff_pass *pass, const struct tuff_feedback_buffer *buffers);

/* Appends what those chunks captured, and empties their lists. */
void tuff_deliver_captures(struct tuff_pass *pass, uint32_t first_chunk, uint32_t end_chunk);
