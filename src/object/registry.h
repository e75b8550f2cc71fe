/* What the objects of one device share, and all that this layer knows of a device. Any thread may
 * call. */
#pragma once

#include "runtime/work/engine.h"
#include "src/object/header.h"

struct tuff_messengers;

struct tuff_registry {
    const VkAllocationCallbacks *allocator;
    struct tuff_engine *engine;
    struct tuff_messengers *messengers;
    bool is_strict; /* TUFF_DEBUG=strict */
    /* Releases what finished submissions used. Returns whether every queue is idle. */
    bool (*retire)(struct tuff_registry *registry);

    pthread_mutex_t lock; /* for names and private data; never held for long */
    _Atomic(const void *) warnings[64];
    _Atomic(struct tuff_remains *) remains;
};

void tuff_registry_keep_until_idle(struct tuff_registry *registry, struct tuff_remains *remains);
/* Does nothing unless every queue is idle. */
void tuff_registry_release_remains(struct tuff_registry *registry);
