/* Puts a hazard into words. */
#pragma once

#include "runtime/watch/hazard_state.h"

struct tuff_conflict {
    const struct tuff_observation *seen; /* NULL if the later touch is a command's */
    uint64_t address;                    /* of the word */
    union tuff_touch earlier, later;
    bool was_write, is_write;
};

/* Says nothing if the same two places have conflicted before. */
void tuff_conflict_tell(struct tuff_hazards *hazards, const struct tuff_conflict *conflict);
