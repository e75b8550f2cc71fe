/* Every way of bringing a buffer to a shader. */
#include "tests/api/fixture.h"

#include <string.h>

#define STORAGE VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
#define COMPUTE VK_SHADER_STAGE_COMPUTE_BIT

enum {
    STEP = 256,
    STEP_COUNT = 8
}; /* any device's offset alignment divides a step */

static const char copy_shader[] = "layout(binding = 0) buffer Out { uint result; };\n"
                                  "layout(binding = 1) uniform In { uint value; };\n"
                                  "void main() { result += value; }\n";

/* The first word of step i is 100 + i. */
static struct gpu_buffer create_steps(void)
{
    const struct gpu_buffer buffer = gpu_buffer(gpu, STEP * STEP_COUNT);
    for (uint32_t i = 0; i < STEP_COUNT; i++)
        buffer.words[i * STEP / 4] = 100 + i;
    return buffer;
}

static VkDescriptorBufferInfo step(struct gpu_buffer buffer, uint32_t index)
{
    return (VkDescriptorBufferInfo){buffer.handle, index * STEP, 16};
}

/* Binding 0 is a storage buffer, and binding 1 is as the arguments say. */
static struct gpu_set create_layouts(VkDescriptorType type, uint32_t count,
                                     VkDescriptorBindingFlags binding_flags,
                                     VkDescriptorSetLayoutCreateFlags flags)
{
    const VkDescriptorSetLayoutBindingFlagsCreateInfo each = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
        .bindingCount = 2,
        .pBindingFlags = (VkDescriptorBindingFlags[]){0, binding_flags},
    };
    const VkDescriptorSetLayoutCreateInfo info = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .pNext = &each,
        .flags = flags,
        .bindingCount = 2,
        .pBindings =
            (VkDescriptorSetLayoutBinding[]){{0, STORAGE, 1, COMPUTE}, {1, type, count, COMPUTE}},
    };
    VkDescriptorSetLayout layout = gpu_set_layout(gpu, &info);
    return (struct gpu_set){layout, gpu_pipeline_layout(gpu, layout)};
}

static void allocate_with_slots(struct gpu_set *set, VkDescriptorPoolSize size,
                                VkDescriptorPoolCreateInfo pool_info, const void *next)
{
    pool_info.poolSizeCount = 2;
    pool_info.pPoolSizes = (VkDescriptorPoolSize[]){{STORAGE, 1}, size};
    set->handle = gpu_allocate_set(gpu, set->set_layout, pool_info, next);
    gpu_write_descriptor(gpu, set->handle, 0, 0, gpu_storage(slots));
}

static void run_once(const char *source, const struct gpu_set *set)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, glsl_pipeline(source, set->layout), set);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
}

static void test_dynamic_offsets_belong_to_each_bind(void **state)
{
    const struct gpu_binding bindings[] = {
        {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, step(slots, 0)},
        {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, step(create_steps(), 1)},
    };
    const struct gpu_set set = gpu_set(gpu, bindings, 2);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, glsl_pipeline(copy_shader, set.layout), NULL);
    for (uint32_t i = 0; i < 3; i++) {
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, set.layout, 0, 1,
                                &set.handle, 2, (uint32_t[]){i * STEP, 2 * i * STEP});
        vkCmdDispatch(commands, 1, 1, 1);
    }
    gpu_finish(gpu, commands);
    for (uint32_t i = 0; i < 3; i++)
        assert_int_equal(slots.words[i * STEP / 4], 101 + 2 * i);
}

static void test_each_lane_indexes_its_own_descriptor(void **state)
{
    struct gpu_set set = create_layouts(STORAGE, 1000,
                                        VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT |
                                            VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT,
                                        0);
    const VkDescriptorSetVariableDescriptorCountAllocateInfo count = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO,
        .descriptorSetCount = 1,
        .pDescriptorCounts = &(uint32_t){20},
    };
    allocate_with_slots(&set, (VkDescriptorPoolSize){STORAGE, 20}, (VkDescriptorPoolCreateInfo){0},
                        &count);
    const struct gpu_buffer steps = create_steps();
    for (uint32_t i = 0; i < 4; i++)
        gpu_write_descriptor(
            gpu, set.handle, 1, 5 * i,
            (struct gpu_binding){STORAGE, {steps.handle, (7 - i) * STEP, 4 * (i + 1)}});
    run_once("layout(local_size_x = 6) in;\n"
             "layout(binding = 0) buffer Out { uint results[]; };\n"
             "layout(binding = 1) buffer In { uint values[]; } inputs[];\n"
             "void main() {\n"
             "    uint i = gl_LocalInvocationIndex % 4 * 5;\n"
             "    results[gl_LocalInvocationIndex] = inputs[nonuniformEXT(i)].values[0] + 1000 * "
             "inputs[nonuniformEXT(i)].values.length();\n"
             "}\n",
             &set);
    assert_slots(1107, 2106, 3105, 4104, 1107, 2106);
}

static void test_update_after_bind_is_seen_and_draws_no_warning(void **state)
{
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    struct gpu_set set = create_layouts(type, 1, VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT,
                                        VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT);
    allocate_with_slots(
        &set, (VkDescriptorPoolSize){type, 1},
        (VkDescriptorPoolCreateInfo){.flags = VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT},
        NULL);
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, glsl_pipeline(copy_shader, set.layout), &set);
    vkCmdDispatch(commands, 1, 1, 1);
    assert_success(vkEndCommandBuffer(commands));
    for (uint32_t i = 2; i <= 3; i++) {
        const struct gpu_buffer steps = create_steps();
        gpu_write_descriptor(gpu, set.handle, 1, 0, (struct gpu_binding){type, step(steps, i)});
        assert_success(gpu_run(gpu, commands));
        gpu_destroy(gpu, steps.handle);
    }
    assert_slots(102 + 103);
}

static void test_pushed_descriptors_add_up(void **state)
{
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    const struct gpu_set set =
        create_layouts(type, 1, 0, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
    const struct gpu_buffer steps = create_steps();
    VkDescriptorBufferInfo ranges[] = {step(steps, 0), step(slots, 0)};
    const VkWriteDescriptorSet writes[] = {
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, .dstBinding = 1, .descriptorCount = 1,
         .descriptorType = type, .pBufferInfo = &ranges[0]},
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, .descriptorCount = 1, .descriptorType = STORAGE,
         .pBufferInfo = &ranges[1]},
    };
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, glsl_pipeline(copy_shader, set.layout), NULL);
    for (uint32_t i = 0; i < 3; i++) {
        ranges[0] = step(steps, 2 * i);
        EXTENSION(gpu, vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                                                  set.layout, 0, i ? 1 : 2, writes);
        vkCmdDispatch(commands, 1, 1, 1);
        gpu_barrier(commands);
    }
    gpu_finish(gpu, commands);
    assert_slots(100 + 102 + 104);
}

static void test_a_template_and_a_copy_fill_a_set(void **state)
{
    struct gpu_set first = create_layouts(STORAGE, 3, 0, 0), second = first;
    allocate_with_slots(&first, (VkDescriptorPoolSize){STORAGE, 3}, (VkDescriptorPoolCreateInfo){0},
                        NULL);
    allocate_with_slots(&second, (VkDescriptorPoolSize){STORAGE, 3},
                        (VkDescriptorPoolCreateInfo){0}, NULL);
    const struct gpu_buffer steps = create_steps();
    VkDescriptorBufferInfo data[STEP_COUNT];
    for (uint32_t i = 0; i < STEP_COUNT; i++)
        data[i] = step(steps, i);

    const VkDescriptorUpdateTemplateCreateInfo info = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
        .descriptorUpdateEntryCount = 1,
        .pDescriptorUpdateEntries =
            &(VkDescriptorUpdateTemplateEntry){1, 0, 3, STORAGE, sizeof *data, 2 * sizeof *data},
        .descriptorSetLayout = first.set_layout,
    };
    VkDescriptorUpdateTemplate template;
    assert_success(vkCreateDescriptorUpdateTemplate(gpu->device, &info, NULL, &template));
    gpu_own(gpu, VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE, template);
    vkUpdateDescriptorSetWithTemplate(gpu->device, first.handle, template, data);
    const VkCopyDescriptorSet copy = {
        VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, NULL, first.handle, 1, 0, second.handle, 1, 0, 3};
    vkUpdateDescriptorSets(gpu->device, 0, NULL, 1, &copy);

    run_once("layout(binding = 0) buffer Out { uint results[3]; };\n"
             "layout(binding = 1) buffer In { uint value; } inputs[3];\n"
             "void main() { for (int i = 0; i < 3; i++) results[i] = inputs[i].value; }\n",
             &second);
    assert_slots(101, 103, 105);
}

static void test_an_inline_block_holds_its_own_data(void **state)
{
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    struct gpu_set set = create_layouts(type, 16, 0, 0);
    const VkDescriptorPoolInlineUniformBlockCreateInfo blocks = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO,
        .maxInlineUniformBlockBindings = 1};
    allocate_with_slots(&set, (VkDescriptorPoolSize){type, 16},
                        (VkDescriptorPoolCreateInfo){.pNext = &blocks}, NULL);
    for (uint32_t offset = 0; offset < 16; offset += 8) {
        const VkWriteDescriptorSetInlineUniformBlock data = {
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK, NULL, 8,
            (uint32_t[]){offset + 1, offset + 2}};
        const VkWriteDescriptorSet write = {
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &data, set.handle, 1, offset, 8, type};
        vkUpdateDescriptorSets(gpu->device, 1, &write, 0, NULL);
    }
    run_once("layout(binding = 0) buffer Out { uvec4 result; };\n"
             "layout(binding = 1) uniform In { uvec4 value; };\n"
             "void main() { result = value; }\n",
             &set);
    assert_slots(1, 2, 9, 10);
}

static void test_a_null_descriptor_reads_zero_and_drops_writes(void **state)
{
    const struct gpu_binding bindings[] = {gpu_storage(slots), gpu_storage((struct gpu_buffer){0})};
    const struct gpu_set set = gpu_set(gpu, bindings, 2);
    run_once("layout(local_size_x = 3) in;\n"
             "layout(binding = 0) buffer Out { uint results[]; };\n"
             "layout(binding = 1) buffer Null { uint values[]; };\n"
             "void main() {\n"
             "    uint i = gl_LocalInvocationIndex;\n"
             "    results[i] = 7 + values[i] + values[0] + values.length();\n"
             "    values[i] = atomicAdd(values[1], 1);\n"
             "}\n",
             &set);
    assert_slots(7, 7, 7);
}

static void without_robustness(VkBaseOutStructure *chain)
{
    ((VkPhysicalDeviceFeatures2 *)chain)->features.robustBufferAccess = VK_FALSE;
    VkPhysicalDeviceRobustness2FeaturesEXT *second =
        gpu_find_structure(chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT);
    second->robustBufferAccess2 = VK_FALSE;
}

static void test_bounds_are_checked_without_being_asked(void **state)
{
    const struct gpu_binding binding = {STORAGE, {slots.handle, 0, 12}};
    const struct gpu_set set = gpu_set(gpu, &binding, 1);
    run_once("layout(local_size_x = 64) in;\n"
             "layout(binding = 0) buffer Out { uint results[]; };\n"
             "void main() { results[gl_LocalInvocationIndex] = 1 + results[1 << 28]; }\n",
             &set);
    assert_slots(1, 1, 1, 0, 0);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(test_dynamic_offsets_belong_to_each_bind),
        TEST(test_each_lane_indexes_its_own_descriptor),
        TEST_WITH(test_each_lane_indexes_its_own_descriptor, "TUFF_DEBUG=interpret"),
        TEST(test_update_after_bind_is_seen_and_draws_no_warning),
        TEST(test_pushed_descriptors_add_up),
        TEST(test_a_template_and_a_copy_fill_a_set),
        TEST(test_an_inline_block_holds_its_own_data),
        TEST(test_a_null_descriptor_reads_zero_and_drops_writes),
        TEST_AS("test_bounds_are_checked_without_being_asked",
                test_bounds_are_checked_without_being_asked, {.edit_features = without_robustness}),
    };
    return RUN_TESTS(tests, argc, argv);
}
