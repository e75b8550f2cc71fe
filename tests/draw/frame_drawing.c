/* Draws a frame on the device. */
#include "tests/draw/frame.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const qualifiers[] = {"smooth", "noperspective", "flat", "centroid", "sample"};

static const VkDynamicState dynamic_states[] = {
    VK_DYNAMIC_STATE_DEPTH_BIAS,
    VK_DYNAMIC_STATE_BLEND_CONSTANTS,
    VK_DYNAMIC_STATE_DEPTH_BOUNDS,
    VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK,
    VK_DYNAMIC_STATE_STENCIL_WRITE_MASK,
    VK_DYNAMIC_STATE_STENCIL_REFERENCE,
    VK_DYNAMIC_STATE_CULL_MODE,
    VK_DYNAMIC_STATE_FRONT_FACE,
    VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY,
    VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
    VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
    VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,
    VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
    VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
    VK_DYNAMIC_STATE_STENCIL_OP,
    VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
    VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE,
};

static VkShaderModule vertex_shader(struct gpu *gpu, const struct shaders *shaders)
{
    return remembered_module(
        gpu, VK_SHADER_STAGE_VERTEX_BIT,
        "layout(location = 0) in vec4 position;\n"
        "layout(location = 1) in vec4 vertex_value;\n"
        "layout(location = 2) in vec2 distances;\n"
        "layout(location = 3) in vec2 shift;\n"
        "layout(location = 0) out vec4 value;\n"
        "layout(location = 1) out int tag;\n"
        "void main() {\n"
        "    gl_Position = position + vec4(shift * position.w, 0, 0);\n"
        "    value = vertex_value;\n"
        "    tag = 7 * gl_VertexIndex + 13 * gl_InstanceIndex;\n"
        "    %s\n"
        "}\n",
        shaders->has_distances
            ? "gl_ClipDistance[0] = distances.x; gl_CullDistance[0] = distances.y;"
            : "");
}

/* Each attachment gets the channels in another order. */
static VkShaderModule fragment_shader(struct gpu *gpu, const struct frame *frame,
                                      const struct shaders *shaders)
{
    static const char *const types[] = {"vec4", "uvec4", "ivec4"};
    static const char *const values[] = {"color", "uvec4(numbers)", "(numbers - 128)"};
    static const char *const orders[] = {"xyzw", "yzwx", "zwxy"};
    char outputs[512] = "", stores[512] = "";
    for (uint32_t i = 0; i < frame->color_count; i++) {
        const enum number_kind kind = kind_of(&frame->colors[i]);
        sprintf(strchr(outputs, 0), "layout(location = %u) out %s out%u;\n", i, types[kind], i);
        sprintf(strchr(stores, 0), "out%u = %s.%s;\n", i, values[kind], orders[i]);
    }
    return remembered_module(
        gpu, VK_SHADER_STAGE_FRAGMENT_BIT,
        "layout(location = 0) %s in vec4 value;\n"
        "layout(location = 1) flat in int tag;\n"
        "%s%s%s"
        "void main() {\n"
        "    ivec2 pixel = ivec2(gl_FragCoord.xy);\n"
        "    vec4 color = vec4(value.xy, gl_FrontFacing ? value.z : 1 - value.z, value.w);\n"
        "    ivec4 numbers = (tag * ivec4(1, 3, 5, 9) + ivec4(pixel, gl_FrontFacing, 0)) & 255;\n"
        "    %s%s%s%s%s\n"
        "}\n",
        qualifiers[shaders->interpolation], outputs,
        shaders->tests_early ? "layout(early_fragment_tests) in;\n" : "",
        shaders->has_second_source ? "layout(location = 0, index = 1) out vec4 second;\n" : "",
        shaders->discards ? "if ((pixel.x / 3 + pixel.y + tag) % 3 == 0) discard;\n" : "", stores,
        shaders->has_second_source ? "second = color.wzyx;\n" : "",
        shaders->writes_depth ? "gl_FragDepth = ((tag * 37 + pixel.x) % 997 + 0.5) / 997;\n" : "",
        shaders->writes_mask ? "gl_SampleMask[0] = tag + pixel.y;\n" : "");
}

static VkPipeline make_pipeline(struct gpu *gpu, const struct frame *frame,
                                const struct gpu_target *target, const struct draw *draw)
{
    struct gpu_graphics state = gpu_graphics(gpu, target, NULL);
    gpu_add_binding(&state, sizeof(struct vertex), VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&state, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(struct vertex, position));
    gpu_add_attribute(&state, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(struct vertex, value));
    gpu_add_attribute(&state, VK_FORMAT_R32G32_SFLOAT, offsetof(struct vertex, clip_distance));
    gpu_add_binding(&state, sizeof(struct instance), VK_VERTEX_INPUT_RATE_INSTANCE);
    gpu_add_attribute(&state, VK_FORMAT_R32G32_SFLOAT, 0);
    const VkPipelineVertexInputDivisorStateCreateInfo divisors = {
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO,
        .vertexBindingDivisorCount = 1,
        .pVertexBindingDivisors = &(VkVertexInputBindingDivisorDescription){1, draw->divisor},
    };
    state.vertex_input_next = draw->divisor == 1 ? NULL : &divisors;
    state.multisample.pSampleMask = &draw->sample_mask;
    state.blend = draw->blend;
    memcpy(state.blends, draw->blends, sizeof draw->blends);
    if (draw->is_dynamic) {
        for (size_t i = 0; i < COUNT_OF(dynamic_states); i++)
            gpu_add_dynamic(&state, dynamic_states[i]);
        memset(state.blend.blendConstants, 0, sizeof state.blend.blendConstants);
        state.raster.depthClampEnable = draw->raster.depthClampEnable;
    } else {
        state.dynamic_count = 0;
        state.viewport.pViewports = &draw->viewport;
        state.viewport.pScissors = &draw->scissor;
        state.assembly.topology = draw->topology;
        state.assembly.primitiveRestartEnable = draw->restarts;
        state.raster = draw->raster;
        state.depth = draw->depth;
    }
    return gpu_graphics_pipeline(gpu, &state, vertex_shader(gpu, &draw->shaders),
                                 fragment_shader(gpu, frame, &draw->shaders));
}

static void set_stencil(VkCommandBuffer commands, VkStencilFaceFlags face, VkStencilOpState state)
{
    vkCmdSetStencilOp(commands, face, state.failOp, state.passOp, state.depthFailOp,
                      state.compareOp);
    vkCmdSetStencilCompareMask(commands, face, state.compareMask);
    vkCmdSetStencilWriteMask(commands, face, state.writeMask);
    vkCmdSetStencilReference(commands, face, state.reference);
}

static void set_state(VkCommandBuffer commands, const struct draw *draw)
{
    const VkPipelineRasterizationStateCreateInfo *raster = &draw->raster;
    const VkPipelineDepthStencilStateCreateInfo *depth = &draw->depth;
    vkCmdSetViewport(commands, 0, 1, &draw->viewport);
    vkCmdSetScissor(commands, 0, 1, &draw->scissor);
    vkCmdSetPrimitiveTopology(commands, draw->topology);
    vkCmdSetPrimitiveRestartEnable(commands, draw->restarts);
    vkCmdSetCullMode(commands, raster->cullMode);
    vkCmdSetFrontFace(commands, raster->frontFace);
    vkCmdSetDepthBiasEnable(commands, raster->depthBiasEnable);
    vkCmdSetDepthBias(commands, raster->depthBiasConstantFactor, raster->depthBiasClamp,
                      raster->depthBiasSlopeFactor);
    vkCmdSetDepthTestEnable(commands, depth->depthTestEnable);
    vkCmdSetDepthWriteEnable(commands, depth->depthWriteEnable);
    vkCmdSetDepthCompareOp(commands, depth->depthCompareOp);
    vkCmdSetDepthBoundsTestEnable(commands, depth->depthBoundsTestEnable);
    vkCmdSetDepthBounds(commands, depth->minDepthBounds, depth->maxDepthBounds);
    vkCmdSetStencilTestEnable(commands, depth->stencilTestEnable);
    set_stencil(commands, VK_STENCIL_FACE_FRONT_BIT, depth->front);
    set_stencil(commands, VK_STENCIL_FACE_BACK_BIT, depth->back);
    vkCmdSetBlendConstants(commands, draw->blend.blendConstants);
}

static void bind_indices(struct gpu *gpu, VkCommandBuffer commands, const struct draw *draw)
{
    static const VkIndexType types[] = {
        [1] = VK_INDEX_TYPE_UINT8, [2] = VK_INDEX_TYPE_UINT16, [4] = VK_INDEX_TYPE_UINT32};
    const uint32_t size = draw->index_size, end = draw->first + draw->count;
    const struct gpu_buffer buffer = gpu_buffer(gpu, (end + 1) * size);
    for (uint32_t i = 0; i < end; i++)
        memcpy((char *)buffer.data + (i + 1) * size, &draw->indices[i], size);
    vkCmdBindIndexBuffer(commands, buffer.handle, size, types[size]);
}

static void record_draw(struct gpu *gpu, VkCommandBuffer commands, const struct draw *draw)
{
    if (draw->is_dynamic)
        set_state(commands, draw);
    gpu_bind_vertices(commands, 0, gpu_buffer_of(gpu, draw->vertices, sizeof draw->vertices));
    gpu_bind_vertices(commands, 1, gpu_buffer_of(gpu, draw->instances, sizeof draw->instances));
    if (draw->index_size)
        bind_indices(gpu, commands, draw);

    const VkDrawIndirectCommand plain = {draw->count, draw->instance_count, draw->first,
                                         draw->first_instance};
    const VkDrawIndexedIndirectCommand indexed = {draw->count, draw->instance_count, draw->first,
                                                  draw->vertex_offset, draw->first_instance};
    if (draw->is_indirect && draw->index_size)
        vkCmdDrawIndexedIndirect(commands, gpu_buffer_of(gpu, &indexed, sizeof indexed).handle, 0,
                                 1, 0);
    else if (draw->is_indirect)
        vkCmdDrawIndirect(commands, gpu_buffer_of(gpu, &plain, sizeof plain).handle, 0, 1, 0);
    else if (draw->index_size)
        vkCmdDrawIndexed(commands, draw->count, draw->instance_count, draw->first,
                         draw->vertex_offset, draw->first_instance);
    else
        vkCmdDraw(commands, draw->count, draw->instance_count, draw->first, draw->first_instance);
}

static void record_pass(struct gpu *gpu, VkCommandBuffer commands, const struct frame *frame,
                        const struct gpu_target *target, const struct pass *pass)
{
    VkClearColorValue colors[MAX_COLORS];
    for (uint32_t i = 0; i < frame->color_count; i++)
        for (int channel = 0; channel < 4; channel++)
            if (kind_of(&frame->colors[i]) == FLOATS)
                colors[i].float32[channel] = pass->clear_color[channel];
            else
                colors[i].uint32[channel] = lroundf(3 * pass->clear_color[channel]);
    gpu_begin_pass(commands, target,
                   (struct gpu_pass){.loads = pass->loads,
                                     .colors = colors,
                                     .depth = &pass->clear_depth,
                                     .area = pass->area});
    for (const struct draw *draw = pass->draws; draw < pass->draws + pass->draw_count; draw++)
        if (!draw->is_left_out) {
            gpu_bind_graphics(commands, make_pipeline(gpu, frame, target, draw), NULL);
            record_draw(gpu, commands, draw);
        }
    vkCmdEndRendering(commands);
    gpu_barrier(commands);
}

struct drawn_frame draw_frame(struct gpu *gpu, const struct frame *frame)
{
    struct gpu_target_options options = {frame->width, frame->height, .depth = frame->depth.format,
                                         .samples = frame->samples, .resolves = frame->resolves};
    for (uint32_t i = 0; i < frame->color_count; i++)
        options.colors[i] = frame->colors[i].format;
    const struct gpu_target target = gpu_target(gpu, options);
    VkCommandBuffer commands = gpu_begin(gpu);
    for (uint32_t i = 0; i < frame->pass_count; i++)
        record_pass(gpu, commands, frame, &target, &frame->passes[i]);
    gpu_finish(gpu, commands);

    struct drawn_frame drawn = {0};
    for (uint32_t i = 0; i < frame->color_count; i++) {
        drawn.colors[i] = read_samples(gpu, &target.colors[i], VK_IMAGE_ASPECT_COLOR_BIT,
                                       kind_of(&frame->colors[i]));
        if (frame->resolves)
            drawn.resolved[i] =
                read_samples(gpu, &target.resolved[i], VK_IMAGE_ASPECT_COLOR_BIT, FLOATS);
    }
    if (frame->depth.bits)
        drawn.depth = read_samples(gpu, &target.depth, VK_IMAGE_ASPECT_DEPTH_BIT, FLOATS);
    if (frame->depth.has_stencil)
        drawn.stencil =
            read_samples(gpu, &target.depth, VK_IMAGE_ASPECT_STENCIL_BIT, UNSIGNED_INTEGERS);
    return drawn;
}
