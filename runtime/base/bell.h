/* The one way in which threads wait: spin briefly, then sleep until someone rings. Ringing costs
 * one load while nobody sleeps. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define TUFF_FOREVER UINT64_MAX

struct tuff_bell {
    _Atomic uint32_t rings;
    _Atomic uint32_t sleepers;
    _Atomic uint64_t no_spinning_until;
    bool may_spin;
};

/* Must read with sequentially consistent atomics, as the ringer must write with them. */
typedef bool tuff_condition(const void *context);

/* For each round of a spin loop. */
static inline void tuff_pause(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
}

void tuff_bell_init(struct tuff_bell *bell, bool may_spin);

/* Returns whether the condition held by `deadline`, which is in tuff_now() time. */
bool tuff_bell_wait(struct tuff_bell *bell, tuff_condition *condition, const void *context,
                    uint64_t deadline);

/* The same without the spinning. */
bool tuff_bell_sleep(struct tuff_bell *bell, tuff_condition *condition, const void *context,
                     uint64_t deadline);

void tuff_bell_wake(struct tuff_bell *bell, uint32_t sleepers);

/* Call after changing what a condition reads. */
static inline void tuff_bell_ring(struct tuff_bell *bell)
{
    if (atomic_load(&bell->sleepers))
        tuff_bell_wake(bell, INT32_MAX);
}
