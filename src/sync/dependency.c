/* Reduces Vulkan's stages and accesses to the four stages that touch memory here. */
#include "src/sync/dependency.h"

#define INDIRECT_STAGES                                                                          \
    (VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT | VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT | \
     VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT)
#define DRAWING_STAGES                                                                        \
    (VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT | VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT |             \
     VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT | VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT | \
     VK_PIPELINE_STAGE_2_PRE_RASTERIZATION_SHADERS_BIT |                                      \
     VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT | \
     VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT |                                            \
     VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT)

static const struct {
    enum tuff_stage stage;
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 writes, reads;
} STAGES[] = {
    {TUFF_STAGE_SHADER, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
     VK_ACCESS_2_SHADER_WRITE_BIT | VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT,
     VK_ACCESS_2_SHADER_READ_BIT | VK_ACCESS_2_SHADER_STORAGE_READ_BIT |
         VK_ACCESS_2_SHADER_SAMPLED_READ_BIT | VK_ACCESS_2_UNIFORM_READ_BIT |
         VK_ACCESS_2_RESOURCE_HEAP_READ_BIT_EXT},
    {TUFF_STAGE_TRANSFER,
     VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT | VK_PIPELINE_STAGE_2_COPY_BIT |
         VK_PIPELINE_STAGE_2_CLEAR_BIT | VK_PIPELINE_STAGE_2_BLIT_BIT |
         VK_PIPELINE_STAGE_2_RESOLVE_BIT,
     VK_ACCESS_2_TRANSFER_WRITE_BIT, VK_ACCESS_2_TRANSFER_READ_BIT},
    {TUFF_STAGE_INDIRECT, INDIRECT_STAGES, 0,
     VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT | VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT},
    {TUFF_STAGE_PREPROCESS, VK_PIPELINE_STAGE_2_COMMAND_PREPROCESS_BIT_EXT,
     VK_ACCESS_2_COMMAND_PREPROCESS_WRITE_BIT_EXT, VK_ACCESS_2_COMMAND_PREPROCESS_READ_BIT_EXT},
};

void tuff_dependency_add(struct tuff_dependency *dependency, VkPipelineStageFlags2 source_stages,
                         VkAccessFlags2 source_access, VkPipelineStageFlags2 destination_stages,
                         VkAccessFlags2 destination_access)
{
    const VkPipelineStageFlags2 all = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
    for (size_t i = 0; i < TUFF_COUNT_OF(STAGES); i++) {
        const enum tuff_stage stage = STAGES[i].stage;
        const VkPipelineStageFlags2 named = STAGES[i].stages | all;
        const VkAccessFlags2 writes = STAGES[i].writes | VK_ACCESS_2_MEMORY_WRITE_BIT;
        if (source_stages & (named | VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT))
            dependency->waits_for |= stage;
        if (source_stages & named && source_access & writes)
            dependency->flushes |= stage;
        if (destination_stages & (named | VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT))
            dependency->holds_back |= stage;
        if (destination_stages & named &&
            destination_access & (writes | STAGES[i].reads | VK_ACCESS_2_MEMORY_READ_BIT))
            dependency->shows_to |= stage;
    }
    /* Indirect reads come logically before the shader. */
    if (dependency->waits_for & TUFF_STAGE_SHADER)
        dependency->waits_for |= TUFF_STAGE_INDIRECT;
    if (destination_stages & INDIRECT_STAGES)
        dependency->holds_back |= TUFF_STAGE_SHADER;

    /* Draws announce no accesses, but a chain of barriers may lead through their stages. The
     * indirect stage stands in as the link: it writes nothing, so holding it back hides nothing. */
    if (source_stages & DRAWING_STAGES)
        dependency->waits_for |= TUFF_STAGE_INDIRECT;
    if (destination_stages & DRAWING_STAGES)
        dependency->holds_back |= TUFF_STAGE_INDIRECT;
}
