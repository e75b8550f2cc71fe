/* Rendering without generated commands: the host waits for the stream and records it. */
#include "tools/demo/renderer.h"

void render_direct(struct renderer *renderer)
{
    renderer_open(renderer, (const char *[]){NULL}, NULL);
    for (enum tile_kind kind = 0; kind < TILE_KIND_COUNT; kind++) {
        const VkComputePipelineCreateInfo info = renderer_describe_pipeline(renderer, kind);
        renderer->pipelines[kind] = renderer_create_pipeline(renderer, &info);
        renderer->frame.pipeline_tokens[kind] = kind;
    }

    commands_finish(&renderer->device, renderer_begin_frame(renderer));

    VkCommandBuffer commands = commands_begin(&renderer->device);
    renderer_push_frame(renderer, commands);
    for (uint32_t i = 0; i < renderer->tile_count; i++) {
        const struct sequence *sequence = (const struct sequence *)renderer->stream.mapped + i;
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                          renderer->pipelines[sequence->pipeline]);
        vkCmdPushConstants(commands, renderer->layout, VK_SHADER_STAGE_COMPUTE_BIT,
                           offsetof(struct frame_constants, tile), sizeof sequence->tile,
                           sequence->tile);
        vkCmdDispatch(commands, sequence->dispatch.x, sequence->dispatch.y, sequence->dispatch.z);
    }
    renderer_end_frame(renderer, commands);
}
