/* The materials and buffers that streams draw with. Blending makes the order of draws show, and
 * culling their front faces. */
#include "tests/api/draw_scene.h"

#include "tests/api/probe.h"
#include "tests/support/spirv.h"

#include <stdlib.h>
#include <string.h>

#define DECLARATIONS                                   \
    "#version 460\n"                                   \
    "#extension GL_EXT_multiview : require\n"          \
    "layout(constant_id = 0) const uint material = 0;" \
    "layout(push_constant) uniform _ { vec2 shift; uint number, tint; };"

/* Only material 1 reads the third attribute. */
static const char VERTEX_SHADER[] = DECLARATIONS
    "layout(location = 0) in vec2 position; layout(location = 1) in vec4 first;"
    "layout(location = 2) in vec4 second; layout(location = 0) out vec4 color;"
    "void main() {"
    "    gl_Position = vec4(position + shift + 0.1 * (gl_InstanceIndex + gl_ViewIndex), 0, 1);"
    "    color = (material == 1 ? first * second : first) + 0.1 * material + 0.2 * gl_DrawID;"
    "}";
static const char FRAGMENT_SHADER[] = DECLARATIONS
    "layout(location = 0) in vec4 color; layout(location = 0) out vec4 result;"
    "void main() {"
    "    result = vec4(fract(color.rgb + vec3(0.3 * material, 0.17 * number, 0.01 * tint)), 0.4);"
    "}";

static const char CONTROL_SHADER[] =
    "layout(vertices = 3) out; layout(location = 0) in vec4 colors[];"
    "layout(location = 0) out vec4 kept[];"
    "void main() {"
    "    int source = gl_PatchVerticesIn - 3 + gl_InvocationID;"
    "    gl_out[gl_InvocationID].gl_Position = gl_in[source].gl_Position;"
    "    kept[gl_InvocationID] = colors[source];"
    "    gl_TessLevelOuter = float[](2, 2, 2, 2); gl_TessLevelInner = float[](2, 2);"
    "}";
static const char EVALUATION_SHADER[] =
    "layout(triangles) in; layout(location = 0) in vec4 kept[]; layout(location = 0) out vec4 "
    "color;"
    "void main() {"
    "    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) *"
    "                  gl_TessCoord;"
    "    color = kept[0] * gl_TessCoord.x;"
    "}";

static const VkShaderStageFlagBits STAGES[] = {
    VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT,
    VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
    VK_SHADER_STAGE_GEOMETRY_BIT};
static const VkSpecializationMapEntry MATERIAL_ENTRY = {0, 0, sizeof(uint32_t)};
static const uint32_t MATERIALS[MATERIAL_COUNT] = {0, 1, 2};
static const VkSpecializationInfo SPECIALIZATIONS[MATERIAL_COUNT] = {
    {1, &MATERIAL_ENTRY, sizeof *MATERIALS, &MATERIALS[0]},
    {1, &MATERIAL_ENTRY, sizeof *MATERIALS, &MATERIALS[1]},
    {1, &MATERIAL_ENTRY, sizeof *MATERIALS, &MATERIALS[2]},
};

uint32_t scene_stride(const struct scene *scene, uint32_t material)
{
    return sizeof(struct scene_vertex) * (scene->form == NV_GROUPS ? 1 + material % 2 : 1);
}

/* Shader groups differ in their vertex input too. */
static struct gpu_graphics material_state(const struct scene *scene, uint32_t material)
{
    const uint32_t color = scene->form == NV_GROUPS ? material / 2 : 0;
    struct gpu_graphics state = gpu_graphics(gpu, &scene->target, NULL);
    state.view_mask = scene->view_mask;
    state.specialization = &SPECIALIZATIONS[material];
    state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
    state.control = scene->control;
    state.evaluation = scene->evaluation;
    state.patch_size = 3 + (scene->form == NV_GROUPS ? material : 0);
    state.assembly.topology =
        scene->control ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    state.assembly.primitiveRestartEnable = !scene->control;
    state.blends[0] = gpu_blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    gpu_add_binding(&state, scene_stride(scene, material), VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&state, VK_FORMAT_R32G32_SFLOAT, 0);
    gpu_add_binding(&state, scene_stride(scene, material), VK_VERTEX_INPUT_RATE_INSTANCE);
    gpu_add_attribute(&state, VK_FORMAT_R8G8B8A8_UNORM,
                      offsetof(struct scene_vertex, colors[color]));
    gpu_add_attribute(&state, VK_FORMAT_R8G8B8A8_UNORM, offsetof(struct scene_vertex, colors[1]));
    return state;
}

static void create_groups(struct scene *scene)
{
    const VkShaderModule modules[] = {scene->modules[0], scene->modules[1], scene->control,
                                      scene->evaluation};
    struct gpu_graphics states[MATERIAL_COUNT];
    VkPipelineShaderStageCreateInfo stages[MATERIAL_COUNT][4];
    VkPipelineTessellationStateCreateInfo patches[MATERIAL_COUNT];
    VkPipelineVertexInputStateCreateInfo inputs[MATERIAL_COUNT];
    VkGraphicsShaderGroupCreateInfoNV groups[MATERIAL_COUNT];
    for (uint32_t i = 0; i < MATERIAL_COUNT; i++) {
        states[i] = material_state(scene, i);
        states[i].flags = VK_PIPELINE_CREATE_INDIRECT_BINDABLE_BIT_NV;
        for (uint32_t k = 0; k < COUNT_OF(modules); k++)
            stages[i][k] = (VkPipelineShaderStageCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = STAGES[k], modules[k],
                "main", &SPECIALIZATIONS[i]};
        inputs[i] = (VkPipelineVertexInputStateCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
            .vertexBindingDescriptionCount = states[i].binding_count, states[i].bindings,
            states[i].attribute_count, states[i].attributes};
        patches[i] = (VkPipelineTessellationStateCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
            .patchControlPoints = states[i].patch_size};
        groups[i] = (VkGraphicsShaderGroupCreateInfoNV){
            VK_STRUCTURE_TYPE_GRAPHICS_SHADER_GROUP_CREATE_INFO_NV,
            NULL,
            scene->control ? 4 : 2,
            stages[i],
            &inputs[i],
            &patches[i]};
    }
    scene->lender = gpu_graphics_pipeline(gpu, &states[2], scene->modules[0], scene->modules[1]);
    states[0].next = &(VkGraphicsPipelineShaderGroupsCreateInfoNV){
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_SHADER_GROUPS_CREATE_INFO_NV,
        NULL,
        2,
        groups,
        1,
        &scene->lender};
    scene->chosen[0] = gpu_graphics_pipeline(gpu, &states[0], scene->modules[0], scene->modules[1]);
}

VkPipeline scene_ext_pipeline(struct gpu_graphics state, VkShaderModule vertex,
                              VkShaderModule fragment)
{
    state.next = &(VkPipelineCreateFlags2CreateInfo){
        VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
        .flags = VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
    return gpu_graphics_pipeline(gpu, &state, vertex, fragment);
}

VkIndirectExecutionSetEXT scene_create_set(VkIndirectExecutionSetInfoTypeEXT type,
                                           VkIndirectExecutionSetInfoEXT contents)
{
    const VkIndirectExecutionSetCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT, NULL, type, contents};
    VkIndirectExecutionSetEXT set;
    assert_success(EXTENSION(gpu, vkCreateIndirectExecutionSetEXT)(gpu->device, &info, NULL, &set));
    return gpu_own(gpu, VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT, set);
}

void scene_write_pipeline(const struct scene *scene, uint32_t slot, VkPipeline pipeline)
{
    const VkWriteIndirectExecutionSetPipelineEXT write = {
        VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT, NULL, slot, pipeline};
    EXTENSION(gpu, vkUpdateIndirectExecutionSetPipelineEXT)(gpu->device, scene->set, 1, &write);
}

static void create_pipeline_set(struct scene *scene)
{
    for (uint32_t i = 0; i < MATERIAL_COUNT; i++) {
        scene->state = material_state(scene, i);
        gpu_add_dynamic(&scene->state, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
        scene->chosen[i] = scene_ext_pipeline(scene->state, scene->modules[0], scene->modules[1]);
    }
    const VkIndirectExecutionSetPipelineInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT, NULL, scene->chosen[0],
        SCENE_SLOTS};
    scene->set = scene_create_set(VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                  (VkIndirectExecutionSetInfoEXT){.pPipelineInfo = &info});
    for (uint32_t i = 1; i < MATERIAL_COUNT; i++)
        scene_write_pipeline(scene, i, scene->chosen[i]);
}

static VkPushConstantRange push_range(void)
{
    return (VkPushConstantRange){GPU_DRAW_STAGES, 0, gpu->properties.limits.maxPushConstantsSize};
}

static VkShaderEXT create_shader(VkShaderStageFlagBits stage, struct gpu_code code,
                                 uint32_t material, VkDescriptorSetLayout set_layout)
{
    const VkPushConstantRange range = push_range();
    VkShaderCreateInfoEXT info = gpu_draw_shader_info(stage, code, &range);
    info.flags = VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT;
    info.setLayoutCount = set_layout != VK_NULL_HANDLE;
    info.pSetLayouts = &set_layout;
    info.pSpecializationInfo = &SPECIALIZATIONS[material];
    VkShaderEXT shader;
    assert_success(EXTENSION(gpu, vkCreateShadersEXT)(gpu->device, 1, &info, NULL, &shader));
    return gpu_own(gpu, VK_OBJECT_TYPE_SHADER_EXT, shader);
}

/* It is kept, since glslang takes longer than most tests. */
static struct gpu_code material_code(uint32_t stage)
{
    static struct gpu_code codes[2];
    if (!codes[stage].words)
        codes[stage] =
            spirv_from_glsl_stage(STAGES[stage], stage ? FRAGMENT_SHADER : VERTEX_SHADER, 5);
    assert_non_null(codes[stage].words);
    return codes[stage];
}

VkShaderEXT scene_material_shader(uint32_t stage, uint32_t material)
{
    return create_shader(STAGES[stage], material_code(stage), material, VK_NULL_HANDLE);
}

VkShaderEXT scene_glsl_shader(VkShaderStageFlagBits stage, const char *source,
                              VkDescriptorSetLayout set_layout)
{
    const struct gpu_code code = spirv_from_glsl_stage(stage, source, 5);
    assert_non_null(code.words);
    VkShaderEXT shader = create_shader(stage, code, 0, set_layout);
    free(code.words);
    return shader;
}

void scene_write_shader(VkIndirectExecutionSetEXT set, uint32_t slot, VkShaderEXT shader)
{
    const VkWriteIndirectExecutionSetShaderEXT write = {
        VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT, NULL, slot, shader};
    EXTENSION(gpu, vkUpdateIndirectExecutionSetShaderEXT)(gpu->device, set, 1, &write);
}

/* Of the stages from `first` on. */
static VkIndirectExecutionSetEXT create_shader_set(const struct scene *scene, uint32_t first)
{
    const VkPushConstantRange range = push_range();
    const VkIndirectExecutionSetShaderInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_INFO_EXT,
        .shaderCount = 2 - first,
        .pInitialShaders = &scene->shaders[0][first],
        .maxShaderCount = SCENE_SLOTS,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &range,
    };
    VkIndirectExecutionSetEXT set =
        scene_create_set(VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT,
                         (VkIndirectExecutionSetInfoEXT){.pShaderInfo = &info});
    for (uint32_t slot = 0; slot < 2 * MATERIAL_COUNT; slot++)
        if (slot % 2 >= first && slot + first > 1)
            scene_write_shader(set, slot, scene->shaders[slot / 2][slot % 2]);
    return set;
}

static void create_shader_sets(struct scene *scene)
{
    for (uint32_t slot = 0; slot < 2 * MATERIAL_COUNT; slot++)
        scene->shaders[slot / 2][slot % 2] = scene_material_shader(slot % 2, slot / 2);
    scene->set = create_shader_set(scene, 0);
    scene->fragment_set = create_shader_set(scene, 1);
}

/* One index in eight restarts the strip. */
static void fill_buffers(struct scene *scene)
{
    scene->vertices = gpu_buffer(gpu, SCENE_VERTICES * sizeof(struct scene_vertex));
    for (struct scene_vertex *v = scene->vertices.data, *end = v + SCENE_VERTICES; v < end; v++) {
        *v = (struct scene_vertex){{random_between(-1, 1), random_between(-1, 1)}};
        random_bytes(v->colors, sizeof v->colors);
    }
    for (uint32_t shift = 0; shift < COUNT_OF(scene->indices); shift++) {
        scene->indices[shift] = gpu_buffer(gpu, SCENE_INDICES << shift);
        for (uint32_t i = 0; i < SCENE_INDICES; i++)
            memcpy((char *)scene->indices[shift].data + (i << shift),
                   &(uint32_t){random_below(8) ? random_below(12) : UINT32_MAX}, 1 << shift);
    }
    scene->records = gpu_buffer(gpu, SCENE_RECORDS * sizeof(VkDrawIndexedIndirectCommand));
    for (uint32_t i = 0; i < SCENE_RECORDS; i++)
        ((VkDrawIndexedIndirectCommand *)scene->records.data)[i] = scene_random_draw();
}

VkDrawIndexedIndirectCommand scene_random_draw(void)
{
    VkDrawIndexedIndirectCommand draw = {random_below(8) ? 3 + random_below(4) : 0};
    draw.instanceCount = random_below(8) ? 1 + random_below(2) : 0;
    draw.firstIndex = random_below(8);
    draw.vertexOffset = (int32_t)random_below(4);
    draw.firstInstance = random_below(4);
    return draw;
}

void scene_init(struct scene *scene, struct scene_options options)
{
    const enum scene_form form = options.form;
    const uint32_t view_mask = options.view_mask;
    *scene = (struct scene){
        form,
        gpu_target(gpu, (struct gpu_target_options){SCENE_SIDE,
                                                    SCENE_SIDE,
                                                    {VK_FORMAT_R8G8B8A8_UNORM},
                                                    .layers = view_mask ? 2 : 1}),
        view_mask,
        .modules = {gpu_module(gpu, material_code(0)), gpu_module(gpu, material_code(1))},
    };
    if (options.tessellates) {
        scene->control = gpu_glsl_module(gpu, STAGES[2], CONTROL_SHADER);
        scene->evaluation = gpu_glsl_module(gpu, STAGES[3], EVALUATION_SHADER);
    }
    for (uint32_t i = 0; i < MATERIAL_COUNT; i++) {
        scene->state = material_state(scene, i);
        gpu_add_dynamic(&scene->state, VK_DYNAMIC_STATE_FRONT_FACE);
        gpu_add_dynamic(&scene->state, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
        scene->plain[i] =
            gpu_graphics_pipeline(gpu, &scene->state, scene->modules[0], scene->modules[1]);
    }
    (form == NV_GROUPS       ? create_groups
     : form == EXT_PIPELINES ? create_pipeline_set
                             : create_shader_sets)(scene);
    fill_buffers(scene);
}

static void set_vertex_input(const struct gpu_graphics *state, VkCommandBuffer commands)
{
    VkVertexInputBindingDescription2EXT bindings[2];
    VkVertexInputAttributeDescription2EXT attributes[3];
    for (uint32_t i = 0; i < COUNT_OF(bindings); i++)
        bindings[i] = (VkVertexInputBindingDescription2EXT){
            VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT,
            NULL,
            i,
            state->bindings[i].stride,
            state->bindings[i].inputRate,
            1};
    for (uint32_t i = 0; i < COUNT_OF(attributes); i++)
        attributes[i] = (VkVertexInputAttributeDescription2EXT){
            VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT,
            NULL,
            i,
            state->attributes[i].binding,
            state->attributes[i].format,
            state->attributes[i].offset};
    EXTENSION(gpu, vkCmdSetVertexInputEXT)(commands, COUNT_OF(bindings), bindings,
                                           COUNT_OF(attributes), attributes);
}

static void set_state_for_shaders(const struct gpu_graphics *state, VkCommandBuffer commands)
{
    const VkPipelineColorBlendAttachmentState *blend = state->blends;
    const VkColorBlendEquationEXT equation = {
        blend->srcColorBlendFactor, blend->dstColorBlendFactor, blend->colorBlendOp,
        blend->srcAlphaBlendFactor, blend->dstAlphaBlendFactor, blend->alphaBlendOp};
    vkCmdSetViewportWithCount(commands, 1, &(VkViewport){0, 0, SCENE_SIDE, SCENE_SIDE, 0, 1});
    vkCmdSetScissorWithCount(commands, 1, &(VkRect2D){.extent = {SCENE_SIDE, SCENE_SIDE}});
    vkCmdSetPrimitiveTopology(commands, state->assembly.topology);
    vkCmdSetPrimitiveRestartEnable(commands, true);
    vkCmdSetRasterizerDiscardEnable(commands, false);
    vkCmdSetCullMode(commands, state->raster.cullMode);
    vkCmdSetFrontFace(commands, state->raster.frontFace);
    vkCmdSetDepthTestEnable(commands, false);
    vkCmdSetDepthWriteEnable(commands, false);
    vkCmdSetDepthBoundsTestEnable(commands, false);
    vkCmdSetDepthBiasEnable(commands, false);
    vkCmdSetStencilTestEnable(commands, false);
    EXTENSION(gpu, vkCmdSetDepthClampEnableEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
    EXTENSION(gpu, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_1_BIT);
    EXTENSION(gpu, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_1_BIT, &(VkSampleMask){1});
    EXTENSION(gpu, vkCmdSetAlphaToCoverageEnableEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetAlphaToOneEnableEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetLogicOpEnableEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &blend->blendEnable);
    EXTENSION(gpu, vkCmdSetColorBlendEquationEXT)(commands, 0, 1, &equation);
    EXTENSION(gpu, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &blend->colorWriteMask);
    EXTENSION(gpu, vkCmdSetSampleLocationsEnableEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetDepthClipNegativeOneToOneEXT)(commands, false);
    EXTENSION(gpu, vkCmdSetProvokingVertexModeEXT)(commands,
                                                   VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT);
    set_vertex_input(state, commands);
}

void scene_bind_shaders(VkCommandBuffer commands, VkShaderEXT vertex, VkShaderEXT fragment)
{
    EXTENSION(gpu, vkCmdBindShadersEXT)(commands, COUNT_OF(STAGES), STAGES,
                                        (VkShaderEXT[COUNT_OF(STAGES)]){vertex, fragment});
}

void scene_bind(const struct scene *scene, VkCommandBuffer commands)
{
    const struct scene_constants constants = {{0.1f, -0.1f}, 3, 29};
    const VkDeviceSize strides[] = {scene_stride(scene, 0), scene_stride(scene, 0)};
    if (scene->form == EXT_SHADERS) {
        scene_bind_shaders(commands, scene->shaders[0][0], scene->shaders[0][1]);
        set_state_for_shaders(&scene->state, commands);
    } else {
        gpu_bind_graphics(commands, scene->chosen[0], NULL);
    }
    vkCmdBindVertexBuffers2(commands, 0, 2,
                            (VkBuffer[]){scene->vertices.handle, scene->vertices.handle},
                            (VkDeviceSize[2]){0}, NULL, scene->form == NV_GROUPS ? NULL : strides);
    vkCmdBindIndexBuffer(commands, scene->indices[1].handle, 0, VK_INDEX_TYPE_UINT16);
    vkCmdPushConstants(commands, scene->state.layout, GPU_DRAW_STAGES, 0, sizeof constants,
                       &constants);
}

void scene_begin(const struct scene *scene, VkCommandBuffer commands)
{
    gpu_begin_pass(commands, &scene->target, (struct gpu_pass){.view_mask = scene->view_mask});
    scene_bind(scene, commands);
}

struct gpu_buffer scene_pixels(const struct scene *scene)
{
    return gpu_read(gpu, &scene->target.colors[0], VK_IMAGE_ASPECT_COLOR_BIT);
}
