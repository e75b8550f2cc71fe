/* Makes targets and graphics pipelines, begins passes and reads pictures back. */
#include "tests/support/drawing.h"

#define STATE(name) VK_STRUCTURE_TYPE_PIPELINE_##name##_STATE_CREATE_INFO

static const VkColorComponentFlags all_channels = 0xf;

static struct gpu_image make_attachment(struct gpu *gpu, const struct gpu_target_options *options,
                                        VkFormat format, VkSampleCountFlagBits samples)
{
    const VkImageUsageFlags attachment = gpu_aspects(format) == VK_IMAGE_ASPECT_COLOR_BIT
                                             ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                             : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    const VkImageCreateInfo info = {
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {options->width, options->height},
        .arrayLayers = options->layers,
        .samples = samples,
        .usage = attachment | VK_IMAGE_USAGE_SAMPLED_BIT | options->usage,
    };
    return gpu_image_with(gpu, info, NULL);
}

struct gpu_target gpu_target(struct gpu *gpu, struct gpu_target_options options)
{
    struct gpu_target target = {
        options.width,
        options.height,
        .layers = options.layers ? options.layers : 1,
        .samples = options.samples ? options.samples : VK_SAMPLE_COUNT_1_BIT,
    };
    for (uint32_t i = 0; i < GPU_MAX_COLORS && options.colors[i]; i++, target.color_count++) {
        target.colors[i] = make_attachment(gpu, &options, options.colors[i], target.samples);
        if (options.resolves)
            target.resolved[i] =
                make_attachment(gpu, &options, options.colors[i], VK_SAMPLE_COUNT_1_BIT);
    }
    if (options.depth) {
        target.depth = make_attachment(gpu, &options, options.depth, target.samples);
        VkImageViewCreateInfo info = gpu_view_info(&target.depth);
        info.subresourceRange.aspectMask = gpu_aspects(options.depth);
        target.depth_attachment = gpu_view(gpu, &info);
    }
    return target;
}

struct gpu_target gpu_color_target(struct gpu *gpu, VkFormat format, uint32_t width,
                                   uint32_t height)
{
    return gpu_target(gpu, (struct gpu_target_options){width, height, {format}});
}

uint32_t gpu_texel_size(VkFormat format, VkImageAspectFlagBits aspect)
{
    /* Formats of one size are neighbours, and each row names the last of such a run. */
    static const struct {
        VkFormat last;
        uint32_t size;
    } runs[] = {
        {VK_FORMAT_R4G4_UNORM_PACK8, 1},
        {VK_FORMAT_A1R5G5B5_UNORM_PACK16, 2},
        {VK_FORMAT_R8_SRGB, 1},
        {VK_FORMAT_R8G8_SRGB, 2},
        {VK_FORMAT_B8G8R8_SRGB, 3},
        {VK_FORMAT_A2B10G10R10_SINT_PACK32, 4},
        {VK_FORMAT_R16_SFLOAT, 2},
        {VK_FORMAT_R16G16_SFLOAT, 4},
        {VK_FORMAT_R16G16B16_SFLOAT, 6},
        {VK_FORMAT_R16G16B16A16_SFLOAT, 8},
        {VK_FORMAT_R32_SFLOAT, 4},
        {VK_FORMAT_R32G32_SFLOAT, 8},
        {VK_FORMAT_R32G32B32_SFLOAT, 12},
        {VK_FORMAT_R32G32B32A32_SFLOAT, 16},
        {VK_FORMAT_R64_SFLOAT, 8},
        {VK_FORMAT_R64G64_SFLOAT, 16},
        {VK_FORMAT_R64G64B64_SFLOAT, 24},
        {VK_FORMAT_R64G64B64A64_SFLOAT, 32},
        {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, 4},
    };
    if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT)
        return 1;
    if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT)
        return format == VK_FORMAT_D16_UNORM || format == VK_FORMAT_D16_UNORM_S8_UINT ? 2 : 4;
    size_t i = 0;
    while (format > runs[i].last)
        assert_true(++i < COUNT_OF(runs));
    return runs[i].size;
}

struct gpu_buffer gpu_read(struct gpu *gpu, const struct gpu_image *image,
                           VkImageAspectFlagBits aspect)
{
    VkBufferImageCopy region = gpu_whole_level(image, 0);
    region.imageSubresource.aspectMask = aspect;
    const VkExtent3D extent = region.imageExtent;
    const size_t texels =
        (size_t)extent.width * extent.height * extent.depth * image->info.arrayLayers;
    const struct gpu_buffer buffer =
        gpu_buffer(gpu, texels * gpu_texel_size(image->info.format, aspect));
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_barrier(commands);
    vkCmdCopyImageToBuffer(commands, image->handle, VK_IMAGE_LAYOUT_GENERAL, buffer.handle, 1,
                           &region);
    gpu_finish(gpu, commands);
    return buffer;
}

static VkFormat format_with(VkFormat format, VkImageAspectFlagBits aspect)
{
    return gpu_aspects(format) & aspect ? format : VK_FORMAT_UNDEFINED;
}

struct gpu_graphics gpu_graphics(struct gpu *gpu, const struct gpu_target *target,
                                 const struct gpu_set *set)
{
    const bool has_depth = format_with(target->depth.info.format, VK_IMAGE_ASPECT_DEPTH_BIT);
    struct gpu_graphics state = {
        .layout = set ? set->layout : gpu_pipeline_layout_for(gpu, GPU_DRAW_STAGES, VK_NULL_HANDLE),
        .color_count = target->color_count,
        .depth_format = target->depth.info.format,
        .assembly = {STATE(INPUT_ASSEMBLY), .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .viewport = {STATE(VIEWPORT), .viewportCount = 1, .scissorCount = 1},
        .raster = {STATE(RASTERIZATION), .lineWidth = 1},
        .multisample = {STATE(MULTISAMPLE), .rasterizationSamples = target->samples},
        .depth = {STATE(DEPTH_STENCIL), .depthTestEnable = has_depth, .depthWriteEnable = has_depth,
                  .depthCompareOp = VK_COMPARE_OP_LESS},
        .blend = {STATE(COLOR_BLEND)},
    };
    for (uint32_t i = 0; i < GPU_MAX_COLORS; i++) {
        state.color_formats[i] = target->colors[i].info.format;
        state.blends[i].colorWriteMask = all_channels;
    }
    gpu_add_dynamic(&state, VK_DYNAMIC_STATE_VIEWPORT);
    gpu_add_dynamic(&state, VK_DYNAMIC_STATE_SCISSOR);
    return state;
}

void gpu_add_binding(struct gpu_graphics *state, uint32_t stride, VkVertexInputRate rate)
{
    const uint32_t binding = state->binding_count++;
    assert_true(binding < COUNT_OF(state->bindings));
    state->bindings[binding] = (VkVertexInputBindingDescription){binding, stride, rate};
}

void gpu_add_attribute(struct gpu_graphics *state, VkFormat format, uint32_t offset)
{
    const uint32_t location = state->attribute_count++;
    assert_true(location < COUNT_OF(state->attributes));
    state->attributes[location] =
        (VkVertexInputAttributeDescription){location, state->binding_count - 1, format, offset};
}

void gpu_add_dynamic(struct gpu_graphics *state, VkDynamicState dynamic)
{
    assert_true(state->dynamic_count < COUNT_OF(state->dynamic));
    state->dynamic[state->dynamic_count++] = dynamic;
}

VkPipelineColorBlendAttachmentState gpu_blend(VkBlendFactor source, VkBlendFactor destination)
{
    return (VkPipelineColorBlendAttachmentState){VK_TRUE,         source,      destination,
                                                 VK_BLEND_OP_ADD, source,      destination,
                                                 VK_BLEND_OP_ADD, all_channels};
}

static VkPipelineShaderStageCreateInfo
stage_info(const struct gpu_graphics *state, VkShaderStageFlagBits stage, VkShaderModule module)
{
    return (VkPipelineShaderStageCreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = stage,
        .module = module,
        .pName = "main",
        .pSpecializationInfo = state->specialization,
    };
}

VkResult gpu_try_graphics_pipeline(struct gpu *gpu, const struct gpu_graphics *state,
                                   VkShaderModule vertex, VkShaderModule fragment,
                                   VkPipeline *pipeline)
{
    const VkPipelineRenderingCreateInfo rendering = {
        VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .pNext = state->next,
        .viewMask = state->view_mask,
        .colorAttachmentCount = state->color_count,
        .pColorAttachmentFormats = state->color_formats,
        .depthAttachmentFormat = format_with(state->depth_format, VK_IMAGE_ASPECT_DEPTH_BIT),
        .stencilAttachmentFormat = format_with(state->depth_format, VK_IMAGE_ASPECT_STENCIL_BIT),
    };
    const VkShaderModule modules[] = {vertex, state->control, state->evaluation, state->geometry,
                                      fragment};
    VkPipelineShaderStageCreateInfo stages[COUNT_OF(modules)];
    uint32_t stage_count = 0;
    for (uint32_t i = 0; i < COUNT_OF(modules); i++)
        if (modules[i])
            stages[stage_count++] = stage_info(state, VK_SHADER_STAGE_VERTEX_BIT << i, modules[i]);
    const VkPipelineTessellationStateCreateInfo patches = {STATE(TESSELLATION),
                                                           .patchControlPoints = state->patch_size};
    const VkPipelineVertexInputStateCreateInfo input = {
        STATE(VERTEX_INPUT),
        .pNext = state->vertex_input_next,
        .vertexBindingDescriptionCount = state->binding_count,
        .pVertexBindingDescriptions = state->bindings,
        .vertexAttributeDescriptionCount = state->attribute_count,
        .pVertexAttributeDescriptions = state->attributes,
    };
    VkPipelineColorBlendStateCreateInfo blend = state->blend;
    blend.attachmentCount = state->color_count;
    blend.pAttachments = state->blends;
    const VkPipelineDynamicStateCreateInfo dynamic = {STATE(DYNAMIC),
                                                      .dynamicStateCount = state->dynamic_count,
                                                      .pDynamicStates = state->dynamic};
    const VkGraphicsPipelineCreateInfo info = {
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = state->render_pass ? state->next : &rendering,
        .flags = state->flags,
        .stageCount = stage_count,
        .pStages = stages,
        .pVertexInputState = &input,
        .pInputAssemblyState = &state->assembly,
        .pTessellationState = &patches,
        .pViewportState = &state->viewport,
        .pRasterizationState = &state->raster,
        .pMultisampleState = &state->multisample,
        .pDepthStencilState = &state->depth,
        .pColorBlendState = &blend,
        .pDynamicState = &dynamic,
        .layout = state->layout,
        .renderPass = state->render_pass,
        .subpass = state->subpass,
    };
    const VkResult result =
        vkCreateGraphicsPipelines(gpu->device, VK_NULL_HANDLE, 1, &info, gpu->allocator, pipeline);
    if (result == VK_SUCCESS)
        gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, *pipeline);
    else
        assert_null(*pipeline);
    return result;
}

VkPipeline gpu_graphics_pipeline(struct gpu *gpu, const struct gpu_graphics *state,
                                 VkShaderModule vertex, VkShaderModule fragment)
{
    VkPipeline pipeline;
    assert_success(gpu_try_graphics_pipeline(gpu, state, vertex, fragment, &pipeline));
    return pipeline;
}

static VkRenderingAttachmentInfo attachment_info(VkImageView view, const struct gpu_pass *pass,
                                                 bool is_transient, VkClearValue clear)
{
    return (VkRenderingAttachmentInfo){
        VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = view,
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .loadOp = pass->loads ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR,
        .storeOp = is_transient && pass->drops_transients ? VK_ATTACHMENT_STORE_OP_DONT_CARE
                                                          : VK_ATTACHMENT_STORE_OP_STORE,
        .clearValue = clear,
    };
}

void gpu_begin_pass(VkCommandBuffer commands, const struct gpu_target *target, struct gpu_pass pass)
{
    VkRenderingAttachmentInfo colors[GPU_MAX_COLORS];
    for (uint32_t i = 0; i < target->color_count; i++) {
        VkImageView resolved = target->resolved[i].view;
        colors[i] = attachment_info(target->colors[i].view, &pass, resolved,
                                    (VkClearValue){pass.colors ? pass.colors[i] : pass.color});
        colors[i].resolveMode = resolved ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_NONE;
        colors[i].resolveImageView = resolved;
    }
    const VkClearValue depth_clear = {.depthStencil =
                                          pass.depth ? *pass.depth : (VkClearDepthStencilValue){1}};
    const VkRenderingAttachmentInfo depth =
        attachment_info(target->depth_attachment, &pass, true, depth_clear);
    const VkImageAspectFlags aspects = gpu_aspects(target->depth.info.format);
    const VkRenderingInfo info = {
        VK_STRUCTURE_TYPE_RENDERING_INFO,
        .pNext = pass.next,
        .flags = pass.flags,
        .renderArea = pass.area.extent.width
                          ? pass.area
                          : (VkRect2D){.extent = {target->width, target->height}},
        .layerCount = target->layers,
        .viewMask = pass.view_mask,
        .colorAttachmentCount = target->color_count,
        .pColorAttachments = colors,
        .pDepthAttachment = aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &depth : NULL,
        .pStencilAttachment = aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &depth : NULL,
    };
    vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, target->width, target->height, 0, 1});
    vkCmdSetScissor(commands, 0, 1, &info.renderArea);
    vkCmdBeginRendering(commands, &info);
}

void gpu_bind_graphics(VkCommandBuffer commands, VkPipeline pipeline, const struct gpu_set *set)
{
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    if (set)
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, set->layout, 0, 1,
                                &set->handle, 0, NULL);
}

void gpu_bind_vertices(VkCommandBuffer commands, uint32_t binding, struct gpu_buffer buffer)
{
    vkCmdBindVertexBuffers(commands, binding, 1, &buffer.handle, &(VkDeviceSize){0});
}

VkShaderCreateInfoEXT gpu_draw_shader_info(VkShaderStageFlagBits stage, struct gpu_code code,
                                           const VkPushConstantRange *pushes)
{
    return (VkShaderCreateInfoEXT){
        VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
        .stage = stage,
        .nextStage = stage == VK_SHADER_STAGE_VERTEX_BIT ? VK_SHADER_STAGE_FRAGMENT_BIT : 0,
        .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
        .codeSize = code.size,
        .pCode = code.words,
        .pName = "main",
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = pushes,
    };
}
