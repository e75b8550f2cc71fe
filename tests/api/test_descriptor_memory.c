/* Descriptor buffers and heaps, which the application can scribble on, and images in sets. */
#include "tests/api/probe.h"

#include <string.h>

#define COMPUTE VK_SHADER_STAGE_COMPUTE_BIT
#define COMBINED VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
#define STORAGE VK_DESCRIPTOR_TYPE_STORAGE_BUFFER

enum {
    MEMORY_BYTES = 1024,
    IMAGE_AT = 256,
    PLACE_BYTES = 64,
    WHITE = 255
};

/* Samples inside the image and on its border. */
static const char shader[] =
    "layout(binding = 0) buffer Out { uint results[]; };\n"
    "layout(binding = 1) uniform sampler2D image;\n"
    "void main() {\n"
    "    results[0] = packUnorm4x8(textureLod(image, vec2(0.5), 0)) & 255;\n"
    "    results[1] = packUnorm4x8(textureGrad(image, vec2(3), vec2(1), vec2(1))) & 255;\n"
    "}\n";

static const VkSamplerCreateInfo white_border = {
    VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
    .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
    .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE,
};

static struct gpu_image image_of(uint8_t texel)
{
    const struct gpu_image image = gpu_image_2d(gpu, VK_FORMAT_R8_UNORM, 1, 1, 0);
    gpu_upload(gpu, &image, gpu_whole_level(&image, 0), &texel, 1);
    return image;
}

static struct gpu_set create_layouts(VkDescriptorSetLayoutCreateInfo info, VkDescriptorType first,
                                     const VkSampler *immutable)
{
    info.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO;
    info.bindingCount = 2;
    info.pBindings = (VkDescriptorSetLayoutBinding[]){{0, first, 1, COMPUTE},
                                                      {1, COMBINED, 1, COMPUTE, immutable}};
    VkDescriptorSetLayout layout = gpu_set_layout(gpu, &info);
    return (struct gpu_set){layout, gpu_pipeline_layout(gpu, layout)};
}

/* An ended command buffer that runs the shader on the descriptors in `memory`. */
static VkCommandBuffer through_descriptor_buffer(struct gpu_buffer *memory,
                                                 VkDeviceSize *image_offset)
{
    const VkBufferUsageFlags usage = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT |
                                     VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT;
    const struct gpu_set set = create_layouts(
        (VkDescriptorSetLayoutCreateInfo){
            .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT},
        STORAGE, NULL);
    *memory = gpu_buffer_with(gpu, MEMORY_BYTES, usage, NULL);
    EXTENSION(gpu, vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu->device, set.set_layout, 1,
                                                             image_offset);
    *image_offset += IMAGE_AT;

    VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT};
    vkGetPhysicalDeviceProperties2(
        gpu->physical,
        &(VkPhysicalDeviceProperties2){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &sizes});
    const VkDescriptorAddressInfoEXT range = {VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, NULL,
                                              slots.address, slots.size};
    const struct gpu_binding image =
        gpu_image_binding(image_of(42).view, gpu_sampler(gpu, white_border));
    const PFN_vkGetDescriptorEXT get = EXTENSION(gpu, vkGetDescriptorEXT);
    get(gpu->device,
        &(VkDescriptorGetInfoEXT){
            VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, NULL, STORAGE, {.pStorageBuffer = &range}},
        sizes.robustStorageBufferDescriptorSize, (char *)memory->data + IMAGE_AT);
    get(gpu->device,
        &(VkDescriptorGetInfoEXT){VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT,
                                  NULL,
                                  COMBINED,
                                  {.pCombinedImageSampler = &image.image}},
        sizes.combinedImageSamplerDescriptorSize, (char *)memory->data + *image_offset);

    VkComputePipelineCreateInfo info = gpu_pipeline_info(glsl_module(shader), set.layout);
    info.flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
    const VkDescriptorBufferBindingInfoEXT binding = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, NULL, memory->address, usage};
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_COMPUTE, PRIMARY, 0);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, gpu_pipeline(gpu, &info));
    EXTENSION(gpu, vkCmdBindDescriptorBuffersEXT)(commands, 1, &binding);
    EXTENSION(gpu, vkCmdSetDescriptorBufferOffsetsEXT)(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                                                       set.layout, 0, 1, &(uint32_t){0},
                                                       &(VkDeviceSize){IMAGE_AT});
    vkCmdDispatch(commands, 1, 1, 1);
    assert_success(vkEndCommandBuffer(commands));
    return commands;
}

static void scribbled_descriptors_read_as_null(void **state)
{
    struct gpu_buffer memory;
    VkDeviceSize image_offset;
    VkCommandBuffer commands = through_descriptor_buffer(&memory, &image_offset);
    assert_success(gpu_run(gpu, commands));
    assert_slots(42, WHITE);

    for (int round = 0; round < 50; round++) {
        slots.words[0] = slots.words[1] = 7;
        random_bytes((char *)memory.data + image_offset, MEMORY_BYTES - image_offset);
        assert_success(gpu_run(gpu, commands));
        assert_slots(0, 0);
    }
    for (int round = 0; round < 50; round++) {
        slots.words[0] = 7;
        random_bytes(memory.data, MEMORY_BYTES);
        assert_success(gpu_run(gpu, commands));
        assert_slots(7);
    }
}

/* The address, the size and their seal are the first 16 bytes. */
static void any_other_field_may_hold_anything(void **state)
{
    struct gpu_buffer memory;
    VkDeviceSize image_offset;
    VkCommandBuffer commands = through_descriptor_buffer(&memory, &image_offset);
    uint8_t *fields = (uint8_t *)memory.data + image_offset + 16, intact[80];
    memcpy(intact, fields, sizeof intact);
    for (int round = 0; round < 3000; round++) {
        memcpy(fields, intact, sizeof intact);
        for (int i = 0; i < 1 << round % 8; i++)
            random_bytes(fields + random_below(sizeof intact), 1);
        slots.words[1] = WHITE + 1;
        assert_success(gpu_run(gpu, commands));
        assert_in_range(slots.words[1], 0, WHITE);
    }
}

/* The buffer is at the heap's start, and the image's index is pushed. */
static VkPipeline create_heap_pipeline(const VkSamplerCreateInfo *embedded)
{
    const VkStructureType type = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT;
    const VkDescriptorSetAndBindingMappingEXT mappings[] = {
        {type, NULL, 0, 0, 1, VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
         VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT},
        {type,
         NULL,
         0,
         1,
         1,
         VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
         VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT,
         {.pushIndex = {.heapOffset = IMAGE_AT,
                        .pushOffset = 4,
                        .heapIndexStride = PLACE_BYTES,
                        .pEmbeddedSampler = embedded}}},
    };
    VkComputePipelineCreateInfo info = gpu_pipeline_info(glsl_module(shader), VK_NULL_HANDLE);
    info.pNext =
        &(VkPipelineCreateFlags2CreateInfo){VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
                                            NULL, VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
    info.stage.pNext = &(VkShaderDescriptorSetAndBindingMappingInfoEXT){
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, NULL, 2, mappings};
    return gpu_pipeline(gpu, &info);
}

static struct gpu_buffer create_heap(void)
{
    return gpu_buffer_with(gpu, MEMORY_BYTES, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT, NULL);
}

static void write_resource(struct gpu_buffer heap, size_t offset, VkDescriptorType type,
                           VkResourceDescriptorDataEXT data)
{
    const VkResourceDescriptorInfoEXT info = {VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, NULL,
                                              type, data};
    assert_success(EXTENSION(gpu, vkWriteResourceDescriptorsEXT)(
        gpu->device, 1, &info, &(VkHostAddressRangeEXT){(char *)heap.data + offset, PLACE_BYTES}));
}

/* The resources are the slots, and images that hold 10 and 11. */
struct heaps {
    struct gpu_buffer resources, samplers;
};

static struct heaps fill_heaps(void)
{
    const struct heaps heaps = {create_heap(), create_heap()};
    write_resource(heaps.resources, 0, STORAGE,
                   (VkResourceDescriptorDataEXT){
                       .pAddressRange = &(VkDeviceAddressRangeKHR){slots.address, slots.size}});
    for (int i = 0; i < 2; i++) {
        const struct gpu_image image = image_of(10 + i);
        const VkImageViewCreateInfo view = gpu_view_info(&image);
        const VkImageDescriptorInfoEXT info = {VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT, NULL,
                                               &view, VK_IMAGE_LAYOUT_GENERAL};
        write_resource(heaps.resources, IMAGE_AT + i * PLACE_BYTES,
                       VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, (VkResourceDescriptorDataEXT){&info});
    }
    assert_success(EXTENSION(gpu, vkWriteSamplerDescriptorsEXT)(
        gpu->device, 1, &white_border, &(VkHostAddressRangeEXT){heaps.samplers.data, PLACE_BYTES}));
    return heaps;
}

static VkCommandBuffer begin_on_heaps(VkPipeline pipeline, struct heaps heaps, uint32_t index)
{
    const VkStructureType type = VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT;
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    EXTENSION(gpu, vkCmdBindResourceHeapEXT)(
        commands, &(VkBindHeapInfoEXT){type, NULL, {heaps.resources.address, MEMORY_BYTES}});
    EXTENSION(gpu, vkCmdBindSamplerHeapEXT)(
        commands, &(VkBindHeapInfoEXT){type, NULL, {heaps.samplers.address, MEMORY_BYTES}});
    EXTENSION(gpu, vkCmdPushDataEXT)(
        commands, &(VkPushDataInfoEXT){
                      VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, NULL, 4, {&index, sizeof index}});
    return commands;
}

static void run_on_heaps(VkPipeline pipeline, struct heaps heaps, uint32_t index)
{
    VkCommandBuffer commands = begin_on_heaps(pipeline, heaps, index);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
}

static void push_data_picks_from_a_heap(void **state)
{
    const struct heaps heaps = fill_heaps();
    VkPipeline pipeline = create_heap_pipeline(NULL);
    run_on_heaps(pipeline, heaps, 1);
    assert_slots(11, WHITE);
    run_on_heaps(pipeline, heaps, 1 << 20);
    assert_slots(0, 0);
    run_on_heaps(
        create_heap_pipeline(&(VkSamplerCreateInfo){VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO}), heaps,
        0);
    assert_slots(10, 10);
}

/* One sequence, whose stream holds the image's index and then the dispatch. */
static void generate_with_nv(VkCommandBuffer commands, VkPipeline pipeline,
                             struct gpu_buffer stream)
{
    const VkStructureType type = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV;
    const VkIndirectCommandsLayoutPushDataTokenNV range = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_PUSH_DATA_TOKEN_NV, NULL, 4, 4};
    const VkIndirectCommandsLayoutTokenNV tokens[] = {
        {type, &range, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_NV},
        {type, NULL, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NV, .offset = 4},
    };
    const VkIndirectCommandsLayoutCreateInfoNV layout = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV,
        NULL,
        0,
        VK_PIPELINE_BIND_POINT_COMPUTE,
        2,
        tokens,
        1,
        &(uint32_t){16}};
    struct generated generated = {
        gpu, .nv = {VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_NV, NULL,
                    VK_PIPELINE_BIND_POINT_COMPUTE, pipeline, .streamCount = 1,
                    &(VkIndirectCommandsStreamNV){stream.handle}, .sequencesCount = 1}};
    generated_set_nv_layout(&generated, &layout);
    EXTENSION(gpu, vkCmdExecuteGeneratedCommandsNV)(commands, VK_FALSE, &generated.nv);
}

static void generate_with_ext(VkCommandBuffer commands, VkPipeline pipeline,
                              struct gpu_buffer stream)
{
    const VkIndirectCommandsLayoutTokenEXT tokens[] = {
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_EXT, 0,
                            &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 4, 4}),
        generated_ext_token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, 4, NULL),
    };
    const VkIndirectCommandsLayoutCreateInfoEXT layout = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
        NULL,
        0,
        COMPUTE,
        16,
        VK_NULL_HANDLE,
        2,
        tokens};
    const VkGeneratedCommandsPipelineInfoEXT chained = {
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT, NULL, pipeline};
    struct generated generated = {gpu, .ext = {VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                               &chained, COMPUTE, .indirectAddress = stream.address,
                                               stream.size, .maxSequenceCount = 1}};
    generated_set_ext_layout(&generated, &layout);
    EXTENSION(gpu, vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &generated.ext);
}

static void a_token_replaces_push_data(void **state)
{
    const struct variant *variant = *state;
    const struct gpu_buffer stream = gpu_buffer(gpu, 16);
    memcpy(stream.data, (uint32_t[]){1, 1, 1, 1}, 16);
    VkPipeline pipeline = create_heap_pipeline(NULL);
    VkCommandBuffer commands = begin_on_heaps(pipeline, fill_heaps(), 0);
    (variant->api == GENERATED_NV ? generate_with_nv : generate_with_ext)(commands, pipeline,
                                                                          stream);
    gpu_finish(gpu, commands);
    assert_slots(11, WHITE);
}

static VkCommandBuffer through_set(const struct gpu_set *set)
{
    VkCommandBuffer commands = gpu_begin_on(gpu, GPU_COMPUTE, PRIMARY, 0);
    gpu_bind(commands, glsl_pipeline(shader, set->layout), set);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_success(vkEndCommandBuffer(commands));
    return commands;
}

static void mutable_descriptors_and_immutable_samplers(void **state)
{
    const VkMutableDescriptorTypeListEXT lists[2] = {
        {2, (VkDescriptorType[]){VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, STORAGE}}};
    const VkMutableDescriptorTypeCreateInfoEXT types = {
        VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT, NULL, 2, lists};
    VkSampler immutable = gpu_sampler(gpu, white_border);
    struct gpu_set set = create_layouts((VkDescriptorSetLayoutCreateInfo){.pNext = &types},
                                        VK_DESCRIPTOR_TYPE_MUTABLE_EXT, &immutable);
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 1}, {COMBINED, 1}};
    set.handle = gpu_allocate_set(
        gpu, set.set_layout, (VkDescriptorPoolCreateInfo){.poolSizeCount = 2, .pPoolSizes = sizes},
        NULL);

    struct gpu_binding image =
        gpu_image_binding(image_of(42).view, gpu_sampler(gpu, (VkSamplerCreateInfo){0}));
    gpu_write_descriptor(gpu, set.handle, 1, 0, image);
    image.type = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
    gpu_write_descriptor(gpu, set.handle, 0, 0, image);
    gpu_write_descriptor(gpu, set.handle, 0, 0, gpu_storage(slots));
    assert_success(gpu_run(gpu, through_set(&set)));
    assert_slots(42, WHITE);
}

static void destroying_what_a_descriptor_names_invalidates(void **state)
{
    static const char *const nouns[] = {"image 0x", "image view", "sampler", "memory"};
    for (size_t i = 0; i < COUNT_OF(nouns); i++) {
        const struct gpu_image image = image_of(1);
        VkSampler sampler = gpu_sampler(gpu, white_border);
        const struct gpu_set set = gpu_set(
            gpu, (struct gpu_binding[]){gpu_storage(slots), gpu_image_binding(image.view, sampler)},
            2);
        VkCommandBuffer commands = through_set(&set);
        gpu_destroy(gpu, (void *[]){image.handle, image.view, sampler, image.memory}[i]);
        assert_result(gpu_submit(gpu, (struct gpu_submission){.commands = commands}),
                      VK_ERROR_VALIDATION_FAILED);
        assert_message("is invalid", nouns[i]);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(scribbled_descriptors_read_as_null),
        TEST(any_other_field_may_hold_anything),
        TEST(push_data_picks_from_a_heap),
        TEST_NV_AND_EXT(a_token_replaces_push_data),
        TEST(mutable_descriptors_and_immutable_samplers),
        TEST(destroying_what_a_descriptor_names_invalidates),
    };
    return RUN_TESTS(tests, argc, argv);
}
