/* Adds to what waits in a pass. When too much does, it is drawn first. */
#pragma once

#include "runtime/graphics/pass/pass.h"

void tuff_collect_draw(struct tuff_pass *pass, const struct tuff_draw_command *command,
                       struct tuff_draw_range range, uint32_t draw_index);
void tuff_collect_clear(struct tuff_pass *pass, const struct tuff_clear_attachment_command *clear);
