/* Every binding model reaches draws, and the two bind points keep their sets apart. */
#include "tests/api/canvas.h"

#define STORAGE VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
#define BOTH (GPU_DRAW_STAGES | VK_SHADER_STAGE_COMPUTE_BIT)
#define WORDS "layout(binding = 0) buffer Words { uint words[]; };"

/* Together they paint the sum of the buffer's first two words and the pushed value. */
static const char VERTEX_SHADER[] =
    "layout(binding = 0) readonly buffer Words { uint words[]; };"
    "layout(location = 0) flat out uint first;"
    "void main() { gl_Position = vec4((gl_VertexIndex & ivec2(1, 2)) * vec2(4, 2) - 1, 0, 1);"
    "              first = words[0]; }";
static const char FRAGMENT_SHADER[] =
    "layout(binding = 0) readonly buffer Words { uint words[]; };"
    "layout(push_constant) uniform Push { uint value; };"
    "layout(location = 0) flat in uint first; layout(location = 0) out uint color;"
    "void main() { color = first + words[1] + value; }";

static struct gpu_buffer words_of(uint32_t value)
{
    return gpu_buffer_of(gpu, (uint32_t[]){value, 10 * value, 0}, 3 * sizeof value);
}

static struct gpu_set layouts_with(VkDescriptorSetLayoutCreateFlags flags)
{
    const VkDescriptorSetLayoutCreateInfo info = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, flags, 1,
        &(VkDescriptorSetLayoutBinding){0, STORAGE, 1, BOTH}};
    VkDescriptorSetLayout layout = gpu_set_layout(gpu, &info);
    return (struct gpu_set){layout, gpu_pipeline_layout_for(gpu, GPU_DRAW_STAGES, layout)};
}

static VkPipeline summing_pipeline(const struct gpu_target *target, const struct gpu_set *set,
                                   VkPipelineCreateFlags flags)
{
    struct gpu_graphics state = gpu_graphics(gpu, target, set);
    state.flags = flags;
    return gpu_glsl_graphics(gpu, &state, VERTEX_SHADER, FRAGMENT_SHADER);
}

static struct gpu_set set_of(struct gpu_buffer buffer)
{
    const struct gpu_binding binding = gpu_storage(buffer);
    struct gpu_set set = gpu_set_for(gpu, BOTH, &binding, 1);
    set.layout = gpu_pipeline_layout_for(gpu, GPU_DRAW_STAGES, set.set_layout);
    return set;
}

static void each_bind_point_has_its_own_sets(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_buffer drawn = words_of(1), computed = words_of(2), shared = words_of(3);
    const struct gpu_set sets[] = {set_of(drawn), set_of(computed), set_of(shared)};
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind_graphics(commands, summing_pipeline(&target, sets, 0), &sets[0]);
    gpu_bind(commands, glsl_pipeline(WORDS "void main() { words[2] = words[0]; }", sets->layout),
             &sets[1]);
    for (int32_t x = 0; x < 2; x++) {
        gpu_begin_pass(commands, &target, (struct gpu_pass){.loads = true});
        paint(commands, x, 100);
        vkCmdEndRendering(commands);
        gpu_barrier(commands);
        vkCmdDispatch(commands, 1, 1, 1);
        gpu_barrier(commands);
        for (VkPipelineBindPoint point = 0; point <= VK_PIPELINE_BIND_POINT_COMPUTE; point++)
            vkCmdBindDescriptorSets(commands, point, sets->layout, 0, 1, &sets[2].handle, 0, NULL);
    }
    gpu_finish(gpu, commands);
    assert_pixels(target.colors[0], 111, 133, 99, 99);
    assert_int_equal(drawn.words[2], 0);
    assert_int_equal(computed.words[2], 2);
    assert_int_equal(shared.words[2], 3);
}

static void a_buffer_that_a_draw_reads_through_a_set_must_outlive_it(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_buffer words = words_of(1);
    const struct gpu_set set = set_of(words);
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, summing_pipeline(&target, &set, 0), &set);
    paint(commands, 0, 0);
    vkCmdEndRendering(commands);
    assert_success(vkEndCommandBuffer(commands));
    gpu_name(gpu, VK_OBJECT_TYPE_BUFFER, words.handle, "words");
    gpu_destroy(gpu, words.handle);
    assert_result(gpu_run(gpu, commands), VK_ERROR_VALIDATION_FAILED);
    assert_message("buffer \"words\" was destroyed");
}

static void a_set_bound_only_for_compute_reads_as_null(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_set set = set_of(words_of(1));
    VkCommandBuffer commands = begin_painting(&target);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, set.layout, 0, 1, &set.handle,
                            0, NULL);
    gpu_bind_graphics(commands, summing_pipeline(&target, &set, 0), NULL);
    paint(commands, 0, 100);
    finish_painting(commands);
    assert_message("descriptor set 0, which is not bound", "vkCmdDraw-None-08600");
    assert_pixels(target.colors[0], 100);
}

static void each_draw_keeps_the_descriptors_pushed_before_it(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_set set = layouts_with(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, summing_pipeline(&target, &set, 0), NULL);
    for (uint32_t x = 0; x < CANVAS_WIDTH; x++) {
        const VkDescriptorBufferInfo range = gpu_storage(words_of(x + 1)).range;
        const VkWriteDescriptorSet write = {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                            .descriptorCount = 1, STORAGE, .pBufferInfo = &range};
        EXTENSION(gpu, vkCmdPushDescriptorSetKHR)(
            commands, x == 2 ? VK_PIPELINE_BIND_POINT_COMPUTE : GRAPHICS, set.layout, 0, 1, &write);
        paint(commands, (int32_t)x, 100);
    }
    finish_painting(commands);
    assert_pixels(target.colors[0], 111, 122, 122, 144);
}

static void draws_read_descriptor_buffers(void **state)
{
    const VkBufferUsageFlags usage = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT;
    const struct gpu_target target = canvas();
    const struct gpu_set set =
        layouts_with(VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
    const struct gpu_buffer memory = gpu_buffer_with(gpu, 1024, usage, NULL);
    VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT};
    vkGetPhysicalDeviceProperties2(
        gpu->physical,
        &(VkPhysicalDeviceProperties2){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &sizes});

    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands,
                      summing_pipeline(&target, &set, VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT),
                      NULL);
    const VkDescriptorBufferBindingInfoEXT binding = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, NULL, memory.address, usage};
    EXTENSION(gpu, vkCmdBindDescriptorBuffersEXT)(commands, 1, &binding);
    for (uint32_t x = 0; x < 2; x++) {
        const struct gpu_buffer words = words_of(x + 1);
        const VkDeviceSize offset = x * memory.size / 2;
        const VkDescriptorAddressInfoEXT range = {VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT,
                                                  NULL, words.address, words.size};
        const VkDescriptorGetInfoEXT info = {
            VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, NULL, STORAGE, {.pStorageBuffer = &range}};
        EXTENSION(gpu, vkGetDescriptorEXT)(gpu->device, &info,
                                           sizes.robustStorageBufferDescriptorSize,
                                           (char *)memory.data + offset);
        EXTENSION(gpu, vkCmdSetDescriptorBufferOffsetsEXT)(commands, GRAPHICS, set.layout, 0, 1,
                                                           &(uint32_t){0}, &offset);
        paint(commands, (int32_t)x, 100);
    }
    finish_painting(commands);
    assert_pixels(target.colors[0], 111, 122, 0, 0);
}

static void draws_read_heaps_and_push_data(void **state)
{
    const struct gpu_target target = canvas();
    const struct gpu_buffer heap =
        gpu_buffer_with(gpu, 1024, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT, NULL);
    const struct gpu_buffer words = words_of(4);
    const VkResourceDescriptorInfoEXT resource = {
        VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT,
        NULL,
        STORAGE,
        {.pAddressRange = &(VkDeviceAddressRangeEXT){words.address, words.size}}};
    assert_success(EXTENSION(gpu, vkWriteResourceDescriptorsEXT)(
        gpu->device, 1, &resource, &(VkHostAddressRangeEXT){(char *)heap.data + 64, 64}));

    const VkDescriptorSetAndBindingMappingEXT mapping = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
        .bindingCount = 1,
        .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
        .source = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
        .sourceData.constantOffset.heapOffset = 64,
    };
    const VkShaderDescriptorSetAndBindingMappingInfoEXT mappings = {
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, NULL, 1, &mapping};
    VkPipelineShaderStageCreateInfo stages[2];
    for (int i = 0; i < 2; i++) {
        const VkShaderStageFlagBits stage =
            i ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_VERTEX_BIT;
        stages[i] = (VkPipelineShaderStageCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            &mappings,
            0,
            stage,
            gpu_glsl_module(gpu, stage, i ? FRAGMENT_SHADER : VERTEX_SHADER),
            "main"};
    }
    struct gpu_graphics graphics = gpu_graphics(gpu, &target, NULL);
    graphics.blend.attachmentCount = 1;
    graphics.blend.pAttachments = graphics.blends;
    const VkPipelineRenderingCreateInfo rendering = {
        VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, .colorAttachmentCount = 1,
        graphics.color_formats};
    const VkGraphicsPipelineCreateInfo info = {
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext =
            &(VkPipelineCreateFlags2CreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, &rendering,
                VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT},
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
        .pInputAssemblyState = &graphics.assembly,
        .pViewportState = &graphics.viewport,
        .pRasterizationState = &graphics.raster,
        .pMultisampleState = &graphics.multisample,
        .pColorBlendState = &graphics.blend,
        .pDynamicState =
            &(VkPipelineDynamicStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                .dynamicStateCount = graphics.dynamic_count, graphics.dynamic},
    };
    VkPipeline pipeline;
    assert_success(vkCreateGraphicsPipelines(gpu->device, NULL, 1, &info, NULL, &pipeline));

    VkCommandBuffer commands = begin_painting(&target);
    gpu_bind_graphics(commands, gpu_own(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline), NULL);
    EXTENSION(gpu, vkCmdBindResourceHeapEXT)(
        commands, &(VkBindHeapInfoEXT){
                      VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, NULL, {heap.address, heap.size}});
    EXTENSION(gpu, vkCmdPushDataEXT)(
        commands,
        &(VkPushDataInfoEXT){VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, .data = {&(uint32_t){200}, 4}});
    vkCmdDraw(commands, 3, 1, 0, 0);
    finish_painting(commands);
    assert_pixels(target.colors[0], 244, 244, 244, 244);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(each_bind_point_has_its_own_sets),
        TEST(a_buffer_that_a_draw_reads_through_a_set_must_outlive_it),
        TEST(a_set_bound_only_for_compute_reads_as_null),
        TEST(each_draw_keeps_the_descriptors_pushed_before_it),
        TEST(draws_read_descriptor_buffers),
        TEST(draws_read_heaps_and_push_data),
    };
    return RUN_TESTS(tests, argc, argv);
}
