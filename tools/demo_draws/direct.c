/* Drawing without generated commands: the host waits for the stream and records it. */
#include "tools/demo_draws/pipelines.h"

static VkPipeline pipelines[MATERIAL_COUNT];

static void create(const struct renderer *renderer)
{
    for (enum material material = 0; material < MATERIAL_COUNT; material++)
        pipelines[material] = pipelines_create_material(renderer, material, 0, NULL);
}

static void destroy(const struct renderer *renderer)
{
    for (enum material material = 0; material < MATERIAL_COUNT; material++)
        vkDestroyPipeline(renderer->device.handle, pipelines[material], NULL);
}

static VkCommandBuffer await_stream(const struct renderer *renderer, VkCommandBuffer commands)
{
    commands_finish(&renderer->device, commands);
    return commands_begin(&renderer->device);
}

static void draw(const struct renderer *renderer, VkCommandBuffer commands)
{
    const uint32_t count = *(const uint32_t *)renderer->sequence_count.mapped;
    for (uint32_t i = 0; i < count; i++) {
        const struct sequence *sequence = (const struct sequence *)renderer->stream.mapped + i;
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines[sequence->material]);
        vkCmdPushConstants(commands, renderer->draw_layout, DRAW_STAGES,
                           offsetof(struct constants, placement), sizeof sequence->placement,
                           &sequence->placement);
        vkCmdDrawIndexed(commands, sequence->draw.indexCount, sequence->draw.instanceCount,
                         sequence->draw.firstIndex, sequence->draw.vertexOffset,
                         sequence->draw.firstInstance);
    }
}

const struct way direct_way = {
    .create = create,
    .destroy = destroy,
    .await_stream = await_stream,
    .draw = draw,
};
