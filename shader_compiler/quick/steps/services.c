/* The steps that call the runtime: for the checkers, for images and for debugPrintfEXT. */
#include "runtime/base/util.h"
#include "runtime/image/serve.h"
#include "runtime/shader/print.h"
#include "shader_compiler/quick/steps/steps.h"

static bool observe(struct quick_wave *wave, const struct quick_step *step,
                    struct tuff_observation *seen, quick_mask lanes)
{
    seen->base = quick_get(wave, step->args[QUICK_BASE], quick_lowest_lane(lanes));
    seen->size = quick_get(wave, step->args[QUICK_SIZE], quick_lowest_lane(lanes));
    seen->mask[0] = lanes;
    seen->mask[1] = lanes >> 64;
    return tuff_shader_observe(wave->args, seen);
}

const struct quick_step *quick_observe(struct quick_wave *wave, const struct quick_step *step)
{
    if (!quick_may_take_effect(wave))
        return step + 1;
    union {
        struct tuff_observation seen;
        uint8_t room[sizeof(struct tuff_observation) + sizeof(uint64_t[QUICK_MAX_LANES])];
    } all;
    all.seen.site.word = step->imm;
    all.seen.file = (const char *)step->data;
    all.seen.first_invocation = wave->inputs[quick_input(IR_SUBGROUP_ID, 0)] * wave->geometry.lanes;
    quick_for_each_lane_in(lane, wave->span)
        all.seen.offsets[lane] = quick_get(wave, step->args[QUICK_ADDRESS], lane);

    const bool has_one_base =
        !step->args[QUICK_BASE].lane_step && !step->args[QUICK_SIZE].lane_step;
    for (quick_mask left = wave->on, lanes; left; left &= ~lanes) {
        lanes = has_one_base ? left : left & -left;
        if (!observe(wave, step, &all.seen, lanes))
            return quick_halt(wave, QUICK_REFUSED, NULL);
    }
    return step + 1;
}

const struct quick_step *quick_request_image(struct quick_wave *wave, const struct quick_step *step)
{
    const size_t width = wave->geometry.width;
    uint32_t *words = (uint32_t *)(wave->frame + step->variable);
    typedef int32_t quad __attribute__((vector_size(16), aligned(4), may_alias));
    for (uint32_t lane = 0; lane < width; lane += 4)
        *(quad *)&words[TUFF_REQUEST_IS_ON * width + lane] =
            ((quad){1, 2, 4, 8} & (int32_t)quick_lanes_on(wave, lane, 4)) > 0;
    const union tuff_image_access access = {.word = step->imm};
    if (access.operation != TUFF_IMAGE_WRITE || quick_may_take_effect(wave))
        tuff_image_serve(words, width, access.word);
    return step + 1;
}

const struct quick_step *quick_print(struct quick_wave *wave, const struct quick_step *step)
{
    const char *format = tuff_address_to_pointer(quick_get(wave, step->args[0], 0));
    const uint64_t *values = (const uint64_t *)(wave->frame + step->variable);
    quick_for_each_lane_on(lane, quick_may_take_effect(wave) ? wave->on : 0)
        tuff_shader_print(wave->args, format, values + lane, step->size / sizeof *values,
                          wave->geometry.width);
    return step + 1;
}
