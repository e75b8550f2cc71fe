/* How a program of the quick tier comes to be replaced by compiled code. It is compiled once it has
 * run for as long as that takes, so waiting never costs more than compiling would have. Any thread
 * that runs the program may call. */
#pragma once

#include "runtime/shader/abi.h"

#include <stdatomic.h>
#include <stddef.h>

struct tuff_tier_up {
    _Atomic(const struct tuff_shader_program *) compiled; /* set once, by whoever compiles */
    _Atomic int64_t credit_ns;                            /* how much longer it runs unasked */
    _Atomic bool is_overdue; /* the compile has failed, or is too late to wait for */
    uint64_t compile_ns;     /* the estimate, which is also the first credit */
    void (*request)(struct tuff_tier_up *tier_up); /* called as the credit runs out */
    void (*release)(struct tuff_tier_up *tier_up); /* when nothing can run either program */
};

static inline void tuff_tier_up_charge(struct tuff_tier_up *tier_up, uint64_t ns)
{
    if (atomic_load_explicit(&tier_up->credit_ns, memory_order_relaxed) <= 0)
        return;
    const int64_t before = atomic_fetch_sub(&tier_up->credit_ns, (int64_t)ns);
    if (before > 0 && (uint64_t)before <= ns)
        tier_up->request(tier_up);
}

/* For work that is about to start. Asks at once if it alone would use up the credit. */
static inline void tuff_tier_up_expect(struct tuff_tier_up *tier_up, uint64_t ns)
{
    const int64_t credit = atomic_load_explicit(&tier_up->credit_ns, memory_order_relaxed);
    if (credit > 0 && ns >= (uint64_t)credit)
        tuff_tier_up_charge(tier_up, credit);
}

static inline bool tuff_is_superseded(const struct tuff_shader_program *program)
{
    return program->tier_up &&
           atomic_load_explicit(&program->tier_up->compiled, memory_order_relaxed);
}
