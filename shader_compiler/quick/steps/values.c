/* The steps that bring values into registers, and arithmetic that is too rare for a vector loop. */
#include "runtime/base/host.h"
#include "runtime/base/util.h"
#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/quick/steps/steps.h"

#include <string.h>

const struct quick_step *quick_constant(struct quick_wave *wave, const struct quick_step *step)
{
    quick_set_uniform(wave, step->result, step->imm);
    return step + 1;
}

const struct quick_step *quick_read_input(struct quick_wave *wave, const struct quick_step *step)
{
    quick_set_uniform(wave, step->result, wave->inputs[step->imm]);
    return step + 1;
}

const struct quick_step *quick_number_lanes(struct quick_wave *wave, const struct quick_step *step)
{
    uint32_t *numbers = quick_at(wave, step->result, 0);
    quick_for_each_lane_in(lane, wave->span)
        numbers[lane] = lane;
    return step + 1;
}

/* Calls `compute` for each lane that is on, or just once for a uniform result. */
static inline const struct quick_step *
compute_lanes(struct quick_wave *wave, const struct quick_step *step,
              uint64_t (*compute)(const struct quick_wave *wave, const struct quick_step *step,
                                  uint32_t lane))
{
    if (!step->result.lane_step)
        quick_set_uniform(wave, step->result, compute(wave, step, 0));
    quick_for_each_lane_on(lane, step->result.lane_step ? wave->on : 0)
        quick_set(wave, step->result, lane, compute(wave, step, lane));
    return step + 1;
}

static uint64_t load_argument(const struct quick_wave *wave, const struct quick_step *step,
                              uint32_t lane)
{
    uint64_t value = 0;
    memcpy(&value, tuff_address_to_pointer(quick_get(wave, step->args[0], lane) + step->imm),
           step->bits / 8);
    return value;
}

static uint64_t measure_extent(const struct quick_wave *wave, const struct quick_step *step,
                               uint32_t lane)
{
    return tuff_shader_extent(wave->args, quick_get(wave, step->args[0], lane));
}

static uint64_t evaluate(const struct quick_wave *wave, const struct quick_step *step,
                         uint32_t lane)
{
    uint64_t args[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t i = 0; i < ir_ops[step->op].arg_count; i++)
        args[i] = quick_get(wave, step->args[i], lane) & ir_mask(step->arg_bits);
    return quick_encode(ir_evaluate_op(step->op, step->bits, step->arg_bits, args), step->bits);
}

const struct quick_step *quick_load_argument(struct quick_wave *wave, const struct quick_step *step)
{
    return compute_lanes(wave, step, load_argument);
}

const struct quick_step *quick_measure_extent(struct quick_wave *wave,
                                              const struct quick_step *step)
{
    return compute_lanes(wave, step, measure_extent);
}

const struct quick_step *quick_read_clock(struct quick_wave *wave, const struct quick_step *step)
{
    const uint64_t now = tuff_now();
    quick_for_each_lane_in(lane, wave->span)
        quick_set(wave, step->result, lane, now);
    return step + 1;
}

const struct quick_step *quick_evaluate(struct quick_wave *wave, const struct quick_step *step)
{
    if (!step->result.lane_step)
        return compute_lanes(wave, step, evaluate);
    /* A reduction needs the lanes that are off too. */
    quick_for_each_lane_in(lane, wave->span)
        quick_set(wave, step->result, lane, evaluate(wave, step, lane));
    return step + 1;
}

const struct quick_step *quick_zero(struct quick_wave *wave, const struct quick_step *step)
{
    memset(wave->frame + step->variable, 0, step->size);
    return step + 1;
}
