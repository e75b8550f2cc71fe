/* Atomics, lane by lane. A workgroup stays on one thread, so shared memory needs no lock prefix. */
#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/quick/steps/addresses.h"
#include "shader_compiler/quick/steps/steps.h"

#include <string.h>

static uint64_t peek(const struct quick_step *step, const void *place)
{
    uint64_t value = 0;
    memcpy(&value, place, step->bits / 8);
    return value;
}

/* Returns the old value. */
static uint64_t swap_if_equal(const struct quick_step *step, void *place, uint64_t expected,
                              uint64_t value)
{
    if (step->space == IR_SPACE_SHARED) {
        const uint64_t old = peek(step, place);
        memcpy(place, old == expected ? &value : &old, step->bits / 8);
        return old;
    }
    return step->bits == 64   ? __sync_val_compare_and_swap((uint64_t *)place, expected, value)
           : step->bits == 32 ? __sync_val_compare_and_swap((uint32_t *)place, expected, value)
                              : __sync_val_compare_and_swap((uint16_t *)place, expected, value);
}

static uint64_t update(const struct quick_step *step, void *place, uint64_t value)
{
    if (step->op == IR_IADD && step->bits == 32)
        return step->space == IR_SPACE_SHARED
                   ? (uint32_t)((*(uint32_t *)place += value) - value)
                   : __atomic_fetch_add((uint32_t *)place, value, __ATOMIC_ACQ_REL);
    uint64_t old = peek(step, place), guess;
    do {
        guess = old;
        old = swap_if_equal(step, place, guess,
                            step->op == IR_EXCHANGE
                                ? value
                                : ir_evaluate_binary(step->op, step->bits, guess, value));
    } while (old != guess);
    return old;
}

static inline const struct quick_step *update_lanes(struct quick_wave *wave,
                                                    const struct quick_step *step, bool compares)
{
    const bool writes = quick_may_write(wave, step);
    quick_for_each_lane_on(lane, wave->on) {
        void *place = quick_locate(wave, step, step->space, lane, step->bits / 8, true);
        const uint64_t value = quick_get(wave, step->args[QUICK_VALUE], lane);
        uint64_t old = 0;
        if (place && !writes)
            old = peek(step, place);
        else if (place && compares)
            old = swap_if_equal(step, place, quick_get(wave, step->args[QUICK_EXPECTED], lane),
                                value);
        else if (place)
            old = update(step, place, value);
        quick_set(wave, step->result, lane, old);
    }
    return quick_after_access(wave, step);
}

const struct quick_step *quick_update(struct quick_wave *wave, const struct quick_step *step)
{
    return update_lanes(wave, step, false);
}

const struct quick_step *quick_compare_exchange(struct quick_wave *wave,
                                                const struct quick_step *step)
{
    return update_lanes(wave, step, true);
}

const struct quick_step *quick_fence(struct quick_wave *wave, const struct quick_step *step)
{
    __atomic_thread_fence(__ATOMIC_ACQ_REL);
    return step + 1;
}
