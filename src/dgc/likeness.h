/* What the entries of an execution set that draws must have in common, besides stages and layout.
 */
#pragma once

#include "src/pipeline/executable.h"

struct tuff_likeness {
    uint64_t state; /* a hash of a pipeline's static values and of which are dynamic */
    struct tuff_fragment_outputs outputs;
};

/* The VUID of each part. */
struct tuff_likeness_rules {
    const char *state, *outputs, *depth, *sample_mask, *stencil;
};

bool tuff_is_library(const struct tuff_executable *entry);

struct tuff_likeness tuff_likeness_of(const struct tuff_executable *entry);

/* Tuff can draw with an entry that differs, so that is tolerated. Returns false if it is not. */
bool tuff_check_likeness(const struct tuff_object *set, const char *call,
                         const struct tuff_likeness_rules *rules,
                         const struct tuff_likeness *initial, const struct tuff_executable *entry);
