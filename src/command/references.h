/* The set of objects that a recording depends on. Each is noted once, and checked at submission. */
#pragma once

#include "runtime/base/arena.h"
#include "src/device/device.h"

struct tuff_reference {
    struct tuff_tracker *tracker; /* held; NULL in an empty place */
    uint32_t revision;            /* when it was noted */
    uint32_t binding_mask;        /* of a descriptor set: the bindings that shaders access */
};

/* Addresses that several allocations held when they were recorded. The application may mean any of
 * them and free the rest, so the recording depends only on one being left. */
struct tuff_shared_range {
    struct tuff_shared_range *next;
    uint64_t address, size;
    struct tuff_tracker *owner; /* held; the one to name if none is left */
};

/* A hash table in the recording's arena. */
struct tuff_references {
    struct tuff_reference *places;
    uint32_t capacity; /* 0, or a power of two */
    uint32_t count;
    uint64_t noted_since; /* by the engine's clock */
    struct tuff_shared_range *shared_ranges;
};

/* Why a recording may not run. */
struct tuff_flaw {
    enum {
        TUFF_FLAW_NONE,
        TUFF_FLAW_REWRITTEN, /* harmless here and on most GPUs */
        TUFF_FLAW_INVALID,
    } kind;
    const struct tuff_tracker *culprit;
};

/* Returns the tracker's place, or the empty one where it belongs. `capacity` is not 0. */
static inline struct tuff_reference *tuff_references_probe(const struct tuff_references *references,
                                                           const struct tuff_tracker *tracker)
{
    for (uint64_t hash = (uintptr_t)tracker * 0x9e3779b97f4a7c15U >> 32;; hash++) {
        struct tuff_reference *place = &references->places[hash & (references->capacity - 1)];
        if (place->tracker == tracker || !place->tracker)
            return place;
    }
}

static inline struct tuff_reference *tuff_references_find(const struct tuff_references *references,
                                                          const struct tuff_tracker *tracker)
{
    if (references->capacity == 0)
        return NULL;
    struct tuff_reference *place = tuff_references_probe(references, tracker);
    return place->tracker ? place : NULL;
}

/* Adds a tracker that is not in the set. Returns NULL if there is no memory. */
struct tuff_reference *tuff_references_add(struct tuff_references *references,
                                           struct tuff_arena *arena, struct tuff_block_pool *pool,
                                           struct tuff_tracker *tracker);
void tuff_references_clear(struct tuff_references *references);

/* Returns the worst flaw. */
struct tuff_flaw tuff_references_check(const struct tuff_references *references,
                                       struct tuff_device *device);

/* Such as `pipeline "blur" was destroyed after it was recorded`. */
struct tuff_flaw_text {
    char text[256];
};
struct tuff_flaw_text tuff_flaw_explain(struct tuff_flaw flaw);
