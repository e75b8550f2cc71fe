/* Draws what waits in a pass, on the workers. */
#pragma once

#include "runtime/graphics/pass/pass.h"

/* Afterwards all of it is in memory, and the pass has forgotten its draws. */
void tuff_draw_waves(struct tuff_pass *pass, bool ends_pass);

void tuff_release_hands(struct tuff_pass *pass);
