/* Takes an access through the shadow, word by word, and tells of the hazards that it meets. */
#pragma once

#include "runtime/watch/access.h"

void tuff_sweep_range(const struct tuff_access *access, uint64_t address, uint64_t size,
                      union tuff_touch touch, bool is_write);

/* These take up to 64 lanes, and return whether all are in range. `first` is lane 0's touch. */
bool tuff_sweep_reads(const struct tuff_access *access, const uint64_t *offsets, uint64_t lanes,
                      union tuff_touch first);
bool tuff_sweep_writes(const struct tuff_access *access, const uint64_t *offsets, uint64_t lanes,
                       union tuff_touch first);
