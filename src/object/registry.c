/* Keeps what the application let go of while a queue could still touch it. */
#include "src/object/registry.h"

void tuff_registry_keep_until_idle(struct tuff_registry *registry, struct tuff_remains *remains)
{
    remains->next = atomic_load(&registry->remains);
    while (!atomic_compare_exchange_weak(&registry->remains, &remains->next, remains))
        continue;
}

void tuff_registry_release_remains(struct tuff_registry *registry)
{
    if (!atomic_load_explicit(&registry->remains, memory_order_relaxed))
        return;
    /* Take them first: what is added later may belong to work that is submitted later. */
    struct tuff_remains *remains = atomic_exchange(&registry->remains, NULL);
    const bool idle = registry->retire(registry);
    for (struct tuff_remains *next; remains; remains = next) {
        next = remains->next;
        if (idle)
            remains->release(remains);
        else
            tuff_registry_keep_until_idle(registry, remains);
    }
}
