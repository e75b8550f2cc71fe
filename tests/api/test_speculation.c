/* The compiler neither makes an access that the shader would not, nor drops one that it repeats. */
#include "tests/api/fixture.h"
#include "tests/support/images.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    PAGE = 4096
};

/* A page between two that fault. */
static uint32_t *map_lone_page(void)
{
    char *pages = mmap(NULL, 3 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_int_equal(mprotect(pages + PAGE, PAGE, PROT_READ | PROT_WRITE), 0);
    return (uint32_t *)(pages + PAGE);
}

/* Binding 0 is at `table`, which is pushed or lies behind a pushed address. The slots are at 1. */
static void run_on_address(const char *source, VkDeviceAddress table, bool is_indirect)
{
    const VkStructureType type = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT;
    const VkDescriptorSetAndBindingMappingEXT mappings[] = {
        {type, NULL, 0, 0, 1, VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
         is_indirect ? VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT
                     : VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT},
        {type,
         NULL,
         0,
         1,
         1,
         VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
         VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT,
         {.pushAddressOffset = 8}},
    };
    char *text;
    assert_true(asprintf(&text,
                         "layout(local_size_x = 64) in;\n"
                         "layout(binding = 1) buffer Slots { int a[]; };\n"
                         "#define I gl_LocalInvocationID.x\n%s",
                         source) > 0);
    VkComputePipelineCreateInfo info = gpu_pipeline_info(glsl_module(text), VK_NULL_HANDLE);
    free(text);
    info.pNext =
        &(VkPipelineCreateFlags2CreateInfo){VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO,
                                            NULL, VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
    info.stage.pNext = &(VkShaderDescriptorSetAndBindingMappingInfoEXT){
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, NULL, 2, mappings};

    const struct gpu_buffer holder = gpu_buffer(gpu, sizeof table);
    *(VkDeviceAddress *)holder.data = table;
    const VkDeviceAddress push[] = {is_indirect ? holder.address : table, slots.address};
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, gpu_pipeline(gpu, &info), NULL);
    EXTENSION(gpu, vkCmdPushDataEXT)(
        commands,
        &(VkPushDataInfoEXT){VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, .data = {push, sizeof push}});
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
}

#define UNIFORM "layout(binding = 0) uniform U { ivec4 table[256]; };\n"
#define STORAGE "layout(binding = 0) readonly buffer S { int words[]; };\n"

static void lanes_that_are_off_read_nothing_wild(void **state)
{
    /* Each gives 9 in its first two lanes and 7 in the next. The slots hold 1, 1, -1, -1 ... */
    static const char *const sources[] = {
        UNIFORM "void main() { int i = a[I], r = 7; if (i >= 0) r = table[i].x; a[I] = r; }",
        UNIFORM "void main() { int i = a[2], r = I < 2 ? 9 : 7; if (i >= 0) r = table[i].x;\n"
                "  a[64 + I] = r; if (I != 2) a[I] = r; }",
        STORAGE "void main() { int i = a[I], r = 7; if (i >= 0) r = words[i * 999]; a[I] = r; }",
        STORAGE "void main() { a[I] = I < 2 ? words[1022 + I] : 7; }",
        STORAGE "void main() { a[I] = I < 2 ? words[1000 + 20 * I] : 7; }",
    };
    const struct gpu_buffer tables[] = {gpu_buffer(gpu, PAGE),
                                        gpu_imported_buffer(gpu, map_lone_page(), PAGE)};
    for (size_t round = 0; round < 4 * COUNT_OF(sources); round++) {
        const struct gpu_buffer table = tables[round % 2];
        for (size_t i = 0; i < PAGE / sizeof *table.words; i++)
            table.words[i] = 9;
        for (size_t i = 0; i < 64; i++)
            slots.words[i] = i < 2 ? 1 : UINT32_MAX;
        run_on_address(sources[round / 4], table.address, round & 2);
        assert_slots(9, 9);
        assert_int_equal(slots.words[3], 7);
    }
}

static const char never_reads[] = "void main() { a[I] = a[200] != 0 ? table[3].x : 7; }";

static void an_address_that_is_never_used_may_be_anything(void **state)
{
    char source[256];
    snprintf(source, sizeof source, UNIFORM "%s", never_reads);
    for (int is_indirect = 0; is_indirect < 2; is_indirect++) {
        slots.words[0] = 0;
        run_on_address(source, (uintptr_t)map_lone_page() + PAGE, is_indirect);
        assert_slots(7);
    }
}

static void a_partially_bound_descriptor_may_outlive_its_pages(void **state)
{
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT}};
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flags = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, NULL, 2,
        (VkDescriptorBindingFlags[]){VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT, 0}};
    struct gpu_set set = {gpu_set_layout(
        gpu, &(VkDescriptorSetLayoutCreateInfo){VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                &flags, 0, 2, bindings})};
    set.layout = gpu_pipeline_layout(gpu, set.set_layout);
    const VkDescriptorPoolSize sizes[] = {{bindings[0].descriptorType, 1},
                                          {bindings[1].descriptorType, 1}};
    set.handle = gpu_allocate_set(
        gpu, set.set_layout, (VkDescriptorPoolCreateInfo){.poolSizeCount = 2, .pPoolSizes = sizes},
        NULL);

    uint32_t *page = map_lone_page();
    const struct gpu_buffer table = gpu_imported_buffer(gpu, page, PAGE);
    struct gpu_binding uniform = gpu_storage(table);
    uniform.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    gpu_write_descriptor(gpu, set.handle, 0, 0, uniform);
    gpu_write_descriptor(gpu, set.handle, 1, 0, gpu_storage(slots));
    gpu_destroy(gpu, table.handle);
    gpu_destroy(gpu, table.memory);
    mprotect(page, PAGE, PROT_NONE);

    char source[256];
    snprintf(source, sizeof source,
             UNIFORM "layout(binding = 1) buffer Slots { int a[]; };\n#define I 0\n%s",
             never_reads);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, glsl_pipeline(source, set.layout), &set);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
    assert_slots(7);
}

/* The shader must see the flag fall, which happens only once it has seen it raised. */
static void assert_waits(const char *declarations, struct gpu_binding binding, uint32_t *flag)
{
    char *source;
    assert_true(asprintf(&source,
                         "%s\n"
                         "layout(binding = 0) buffer Slots { uint a[]; };\n"
                         "void main() {\n"
                         "    uint first = FLAG;\n"
                         "    a[0] = first;\n"
                         "    while (FLAG == first) {}\n"
                         "    a[1] = 2;\n"
                         "}\n",
                         declarations) > 0);
    const struct gpu_set set = gpu_set(gpu, (struct gpu_binding[]){gpu_storage(slots), binding}, 2);
    const VkDeviceAddress address = (uintptr_t)flag;
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, glsl_pipeline(source, set.layout), &set);
    free(source);
    vkCmdPushConstants(commands, set.layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof address,
                       &address);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_success(vkEndCommandBuffer(commands));

    VkFence fence = gpu_fence(gpu);
    slots.words[0] = slots.words[1] = 0;
    *flag = 1;
    assert_success(gpu_submit(gpu, (struct gpu_submission){.commands = commands, .fence = fence}));
    while (!__atomic_load_n(slots.words, __ATOMIC_ACQUIRE))
        sched_yield();
    assert_result(vkWaitForFences(gpu->device, 1, &fence, VK_TRUE, 2000000), VK_TIMEOUT);
    __atomic_store_n(flag, 0, __ATOMIC_RELEASE);
    assert_success(gpu_wait(gpu, fence));
    assert_slots(1, 2);
}

#define MEMORY_MODEL                                       \
    "#extension GL_KHR_memory_scope_semantics : require\n" \
    "#pragma use_vulkan_memory_model\n"
#define IN_IMAGE                                                    \
    "layout(binding = 1, r32ui) coherent uniform uimage2D image;\n" \
    "#define FLAG imageLoad(image, ivec2(0)).x"

static void a_coherent_load_is_made_each_time_round(void **state)
{
    static const char *const in_buffers[] = {
        "layout(binding = 1) coherent buffer B { uint FLAG; };",
        "layout(binding = 1) buffer B { coherent uint FLAG; };",
        "layout(binding = 1) coherent readonly restrict buffer B { uint FLAG; };",
        MEMORY_MODEL "layout(binding = 1) devicecoherent buffer B { uint FLAG; };",
        "layout(buffer_reference) coherent buffer B { uint flag; };\n"
        "layout(push_constant) uniform P { B b; };\n"
        "#define FLAG b.flag",
    };
    const struct gpu_buffer buffer = gpu_buffer(gpu, 4);
    for (size_t i = 0; i < COUNT_OF(in_buffers); i++)
        assert_waits(in_buffers[i], gpu_storage(buffer), buffer.words);

    const struct gpu_image image =
        gpu_image_2d(gpu, VK_FORMAT_R32_UINT, 1, 1, VK_IMAGE_USAGE_STORAGE_BIT);
    void *texel;
    assert_success(vkMapMemory(gpu->device, image.memory, 0, VK_WHOLE_SIZE, 0, &texel));
    assert_waits(IN_IMAGE, gpu_image_binding(image.view, VK_NULL_HANDLE), texel);
    assert_waits(MEMORY_MODEL IN_IMAGE, gpu_image_binding(image.view, VK_NULL_HANDLE), texel);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(lanes_that_are_off_read_nothing_wild),
        TEST_WITH(lanes_that_are_off_read_nothing_wild, "TUFF_ISA=sse4.2"),
        TEST_WITH(lanes_that_are_off_read_nothing_wild, "TUFF_DEBUG=interpret"),
        TEST(an_address_that_is_never_used_may_be_anything),
        TEST(a_partially_bound_descriptor_may_outlive_its_pages),
        TEST(a_coherent_load_is_made_each_time_round),
    };
    return RUN_TESTS(tests, argc, argv);
}
