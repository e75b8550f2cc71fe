/* The steps that choose the next step, and the lanes that take it. */
#include "shader_compiler/quick/steps/steps.h"

static quick_mask *waiting_lanes(const struct quick_wave *wave, const struct quick_step *step)
{
    return quick_at(wave, step->result, 0);
}

static const struct quick_step *go_on_with(struct quick_wave *wave, const struct quick_step *step,
                                           quick_mask lanes)
{
    if (!lanes)
        return step->target;
    quick_set_mask(wave, lanes);
    return step + 1;
}

const struct quick_step *quick_go_to(struct quick_wave *wave, const struct quick_step *step)
{
    return step->target;
}

const struct quick_step *quick_repeat(struct quick_wave *wave, const struct quick_step *step)
{
    return --wave->fuel > 0 ? step->target : quick_halt(wave, QUICK_OUT_OF_FUEL, step->target);
}

const struct quick_step *quick_branch(struct quick_wave *wave, const struct quick_step *step)
{
    return quick_get(wave, step->args[0], 0) ? step + 1 : step->target;
}

const struct quick_step *quick_clear_mask(struct quick_wave *wave, const struct quick_step *step)
{
    *waiting_lanes(wave, step) = 0;
    return step + 1;
}

const struct quick_step *quick_split(struct quick_wave *wave, const struct quick_step *step)
{
    const quick_mask holds = quick_where(wave, step->args[0]);
    const quick_mask chosen = step->imm ? holds : wave->on & ~holds;
    *waiting_lanes(wave, step) = wave->on & ~chosen;
    return go_on_with(wave, step, chosen);
}

const struct quick_step *quick_park(struct quick_wave *wave, const struct quick_step *step)
{
    *waiting_lanes(wave, step) |= wave->on;
    return step->target;
}

const struct quick_step *quick_resume(struct quick_wave *wave, const struct quick_step *step)
{
    return go_on_with(wave, step, *waiting_lanes(wave, step));
}

const struct quick_step *quick_barrier(struct quick_wave *wave, const struct quick_step *step)
{
    return quick_halt(wave, QUICK_AT_BARRIER, step + 1);
}

const struct quick_step *quick_finish(struct quick_wave *wave, const struct quick_step *step)
{
    return quick_halt(wave, QUICK_FINISHED, NULL);
}
