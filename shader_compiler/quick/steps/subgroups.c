/* The steps in which lanes read from the others of their subgroup. A wave may hold several. */
#include "shader_compiler/quick/steps/steps.h"

static uint32_t first_of_subgroup(const struct quick_wave *wave, uint32_t lane)
{
    return lane & -wave->geometry.subgroup_lanes;
}

/* Gives each subgroup one value, which `compute` gets from that subgroup's part of `lanes`. */
static inline const struct quick_step *
compute_subgroups(struct quick_wave *wave, const struct quick_step *step, quick_mask lanes,
                  uint64_t (*compute)(const struct quick_wave *wave, const struct quick_step *step,
                                      uint32_t first, quick_mask part))
{
    const uint32_t count = wave->geometry.subgroup_lanes;
    for (uint32_t first = wave->span.first * QUICK_CHUNK; first < wave->span.end * QUICK_CHUNK;
         first += count) {
        const uint64_t value =
            compute(wave, step, first, lanes >> first & quick_first_lanes(count));
        for (uint32_t lane = first; lane < first + count; lane++)
            quick_set(wave, step->result, lane, value);
    }
    return step + 1;
}

static uint64_t ballot_word(const struct quick_wave *wave, const struct quick_step *step,
                            uint32_t first, quick_mask part)
{
    return (uint32_t)(part >> 32 * step->imm);
}

static uint64_t first_value(const struct quick_wave *wave, const struct quick_step *step,
                            uint32_t first, quick_mask part)
{
    return part ? quick_get(wave, step->args[0], first + quick_lowest_lane(part)) : 0;
}

const struct quick_step *quick_ballot(struct quick_wave *wave, const struct quick_step *step)
{
    return compute_subgroups(wave, step, quick_where(wave, step->args[0]), ballot_word);
}

const struct quick_step *quick_read_first(struct quick_wave *wave, const struct quick_step *step)
{
    return compute_subgroups(wave, step, wave->on, first_value);
}

const struct quick_step *quick_spread_lane(struct quick_wave *wave, const struct quick_step *step)
{
    return compute_subgroups(wave, step, ~(quick_mask)0, first_value);
}

const struct quick_step *quick_shuffle(struct quick_wave *wave, const struct quick_step *step)
{
    quick_for_each_lane_on(lane, wave->on) {
        const uint32_t index =
            quick_get(wave, step->args[1], lane) & (wave->geometry.subgroup_size - 1);
        const uint32_t source = first_of_subgroup(wave, lane) + index;
        const bool is_on = index < wave->geometry.subgroup_lanes && quick_lanes_on(wave, source, 1);
        quick_set(wave, step->result, lane, is_on ? quick_get(wave, step->args[0], source) : 0);
    }
    return step + 1;
}

const struct quick_step *quick_swap_lanes(struct quick_wave *wave, const struct quick_step *step)
{
    const struct quick_step s = *step;
    const struct quick_wave w = {.frame = wave->frame};
    quick_for_each_lane_in(lane, wave->span)
        quick_set(&w, s.result, lane, quick_get(&w, s.args[0], lane ^ s.size));
    return step + 1;
}

const struct quick_step *quick_shift_lanes(struct quick_wave *wave, const struct quick_step *step)
{
    quick_for_each_lane_in(lane, wave->span) {
        const bool has_source = lane - first_of_subgroup(wave, lane) >= step->size;
        quick_set(wave, step->result, lane,
                  has_source ? quick_get(wave, step->args[0], lane - step->size) : step->imm);
    }
    return step + 1;
}
