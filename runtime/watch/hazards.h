/* TUFF_DEBUG=sync and races: two touches of one byte, at least one a write, that nothing orders.
 * Between commands that is a missing barrier, and within a dispatch a race. */
#pragma once

#include "runtime/watch/hazard_state.h"

void tuff_hazards_finish(struct tuff_hazards *hazards);

/* Before each command. Forgets what can no longer matter, if there is much of it. */
void tuff_hazards_tidy(struct tuff_hazards *hazards);

void tuff_hazards_touch(struct tuff_hazards *hazards, uint32_t stages, uint64_t address,
                        uint64_t size, bool is_write);
/* Returns true if it saw, on the way, that no lane is out of range. */
bool tuff_hazards_observe(struct tuff_hazards *hazards, const struct tuff_observation *seen);
