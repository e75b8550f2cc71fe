/* Either tier may run a batch, and compiled code may take over in the middle of one. */
#include "runtime/graphics/stage.h"

#include "runtime/graphics/plan.h"

bool tuff_run_stage(struct tuff_wave *wave, struct tuff_hand *hand, const struct tuff_draw *draw,
                    enum tuff_shader_stage stage, struct tuff_stage_context *context,
                    uint32_t count)
{
    const struct tuff_draw_command *command = draw->command;
    const struct tuff_shader_host *host = &wave->replay->host;
    struct tuff_kernel *kernel = draw->plan->shaders->kernels[stage];
    context->base_vertex =
        command->indices.bytes ? (uint32_t)draw->range.vertex_offset : draw->range.first;
    context->base_instance = draw->range.first_instance;
    context->draw_index = draw->draw_index;
    context->shading_rate = draw->plan->is_coarse[0] << 2 | draw->plan->is_coarse[1];
    context->view_index = draw->view;
    context->sample_positions[0] = draw->plan->sample_positions[0];
    context->sample_positions[1] = draw->plan->sample_positions[1];
    const struct tuff_shader_call call = {
        {command->state.push_constants, command->state.sets, host, .stage = context},
        draw->origin,
        kernel};
    for (uint32_t done = 0; done < count;) {
        const struct tuff_shader_program *program = tuff_kernel_program(kernel);
        const size_t scratch_bytes = program->info.scratch_bytes;
        if (TUFF_UNLIKELY(hand->scratch->size < scratch_bytes) &&
            !tuff_scratch_grow(hand->scratch, scratch_bytes)) {
            atomic_store(&wave->out_of_memory, true);
            return false;
        }
        done = program->entry(&call.args, hand->scratch->memory, done, count, 0, 0, program);
    }
    return host->goes_on(&call.args);
}
