/* What command buffers and submissions remember of an object. A tracker outlives its object, so
 * destroying one costs nothing until a submission compares. Any thread may call. */
#pragma once

#include "src/object/registry.h"

enum tuff_fate {
    TUFF_FATE_ALIVE,
    TUFF_FATE_DESTROYED,
    TUFF_FATE_MEMORY_FREED,
    /* A command buffer's tracker stands for one recording. */
    TUFF_FATE_RESET,
    TUFF_FATE_SUBMITTED_ONCE,
};

#define TUFF_TRACKER_HOLD ((uint64_t)1)
#define TUFF_TRACKER_USE (((uint64_t)1 << 32) + TUFF_TRACKER_HOLD)

struct tuff_tracker {
    _Atomic uint64_t counts; /* submissions that use it in the high half, all holders in the low */
    _Atomic enum tuff_fate fate;
    /* Moves when a descriptor set is rewritten, or another command buffer takes a secondary. */
    _Atomic uint32_t revision;
    _Atomic uint64_t ended_at; /* by the engine's clock */
    VkCommandBufferUsageFlags usage;
    struct tuff_registry *registry;
    const struct tuff_object_class *class;
    const struct tuff_object *object; /* only an address once the fate is not alive */
    char name[96];                    /* under the registry's lock */
};

struct tuff_tracker *tuff_tracker_create(struct tuff_object *object);

/* Made on first use, so NULL means out of memory. The object holds it while it lives. */
static inline struct tuff_tracker *tuff_tracker_of(struct tuff_object *object)
{
    struct tuff_tracker *tracker = atomic_load_explicit(&object->tracker, memory_order_acquire);
    return TUFF_LIKELY(tracker) ? tracker : tuff_tracker_create(object);
}

/* `claim` is TUFF_TRACKER_HOLD or TUFF_TRACKER_USE. */
static inline void tuff_tracker_acquire(struct tuff_tracker *tracker, uint64_t claim)
{
    atomic_fetch_add_explicit(&tracker->counts, claim, memory_order_relaxed);
}

void tuff_tracker_release(struct tuff_tracker *tracker, uint64_t claim);

/* Only the first end counts. */
void tuff_tracker_end(struct tuff_tracker *tracker, enum tuff_fate fate);

/* Ends the object's tracker, if it has one. After a reset, the next use gets a new one, or the same
 * one again if nothing else remembers it. */
void tuff_tracker_detach(struct tuff_object *object, enum tuff_fate fate);

bool tuff_tracker_is_pending(const struct tuff_tracker *tracker);
