/* Waiting, on a futex. */
#include "runtime/base/bell.h"

#include "runtime/base/host.h"
#include "runtime/base/util.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum {
    /* About the cost of going to sleep and being woken. */
    SPIN_NS = 50000,
    PAUSES_PER_YIELD = 16,
    /* A yield this long went to a busy thread. A sleeper would have been woken ahead of it. */
    LOST_CORE_NS = 500000,
    CROWDED_NS = 10000000,
};

static bool spin(struct tuff_bell *bell, tuff_condition *condition, const void *context,
                 uint64_t deadline)
{
    uint64_t now = tuff_now();
    if (now < atomic_load_explicit(&bell->no_spinning_until, memory_order_relaxed))
        return false;

    for (const uint64_t end = tuff_min(now + SPIN_NS, deadline); now < end;) {
        for (int i = 0; i < PAUSES_PER_YIELD; i++) {
            if (condition(context))
                return true;
            tuff_pause();
        }
        /* The thread that we wait for may need this very core. */
        sched_yield();
        const uint64_t before = now;
        now = tuff_now();
        if (now - before > LOST_CORE_NS)
            atomic_store_explicit(&bell->no_spinning_until, now + CROWDED_NS, memory_order_relaxed);
    }
    return false;
}

void tuff_bell_init(struct tuff_bell *bell, bool may_spin)
{
    *bell = (struct tuff_bell){.may_spin = may_spin};
}

bool tuff_bell_sleep(struct tuff_bell *bell, tuff_condition *condition, const void *context,
                     uint64_t deadline)
{
    const struct timespec limit = {
        .tv_sec = (time_t)(deadline / 1000000000U),
        .tv_nsec = (long)(deadline % 1000000000U),
    };
    bool met;
    atomic_fetch_add(&bell->sleepers, 1);
    for (;;) {
        const uint32_t rings = atomic_load(&bell->rings);
        met = condition(context);
        if (met || (deadline != TUFF_FOREVER && tuff_now() >= deadline))
            break;
        syscall(SYS_futex, &bell->rings, FUTEX_WAIT_BITSET_PRIVATE, rings,
                deadline == TUFF_FOREVER ? NULL : &limit, NULL, FUTEX_BITSET_MATCH_ANY);
    }
    atomic_fetch_sub(&bell->sleepers, 1);
    return met;
}

bool tuff_bell_wait(struct tuff_bell *bell, tuff_condition *condition, const void *context,
                    uint64_t deadline)
{
    return condition(context) || (bell->may_spin && spin(bell, condition, context, deadline)) ||
           tuff_bell_sleep(bell, condition, context, deadline);
}

void tuff_bell_wake(struct tuff_bell *bell, uint32_t sleepers)
{
    if (atomic_load(&bell->sleepers) == 0)
        return;
    atomic_fetch_add(&bell->rings, 1);
    syscall(SYS_futex, &bell->rings, FUTEX_WAKE_PRIVATE, sleepers, NULL, NULL, 0);
}
