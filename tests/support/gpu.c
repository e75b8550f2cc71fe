/* Opens a device with every feature that the tests use, and gathers its messages. */
#include "tests/support/gpu.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FEATURES(name) VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##name

/* Each is enabled where the driver has it. A row may lack either half. */
static const struct {
    const char *extension;
    VkStructureType features;
} wanted[] = {
    {NULL, FEATURES(FEATURES_2)},
    {NULL, FEATURES(VULKAN_1_1_FEATURES)},
    {NULL, FEATURES(VULKAN_1_2_FEATURES)},
    {NULL, FEATURES(VULKAN_1_3_FEATURES)},
    {"VK_EXT_attachment_feedback_loop_layout",
     FEATURES(ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT)},
    {"VK_EXT_blend_operation_advanced", FEATURES(BLEND_OPERATION_ADVANCED_FEATURES_EXT)},
    {"VK_EXT_border_color_swizzle", FEATURES(BORDER_COLOR_SWIZZLE_FEATURES_EXT)},
    {"VK_EXT_conditional_rendering", FEATURES(CONDITIONAL_RENDERING_FEATURES_EXT)},
    {"VK_EXT_custom_border_color", FEATURES(CUSTOM_BORDER_COLOR_FEATURES_EXT)},
    {"VK_EXT_depth_clip_control", FEATURES(DEPTH_CLIP_CONTROL_FEATURES_EXT)},
    {"VK_EXT_descriptor_buffer", FEATURES(DESCRIPTOR_BUFFER_FEATURES_EXT)},
    {"VK_EXT_descriptor_heap", FEATURES(DESCRIPTOR_HEAP_FEATURES_EXT)},
    {"VK_EXT_device_fault", FEATURES(FAULT_FEATURES_EXT)},
    {"VK_EXT_device_generated_commands", FEATURES(DEVICE_GENERATED_COMMANDS_FEATURES_EXT)},
    {"VK_EXT_external_memory_host"},
    {"VK_EXT_fragment_shader_interlock", FEATURES(FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT)},
    {"VK_EXT_graphics_pipeline_library", FEATURES(GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT)},
    {"VK_EXT_host_image_copy", FEATURES(HOST_IMAGE_COPY_FEATURES)},
    {"VK_EXT_image_sliced_view_of_3d", FEATURES(IMAGE_SLICED_VIEW_OF_3D_FEATURES_EXT)},
    {"VK_EXT_line_rasterization", FEATURES(LINE_RASTERIZATION_FEATURES)},
    {"VK_EXT_memory_budget"},
    {"VK_EXT_multi_draw", FEATURES(MULTI_DRAW_FEATURES_EXT)},
    {"VK_EXT_multisampled_render_to_single_sampled",
     FEATURES(MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT)},
    {"VK_EXT_mutable_descriptor_type", FEATURES(MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT)},
    {"VK_EXT_nested_command_buffer", FEATURES(NESTED_COMMAND_BUFFER_FEATURES_EXT)},
    {"VK_EXT_non_seamless_cube_map", FEATURES(NON_SEAMLESS_CUBE_MAP_FEATURES_EXT)},
    {"VK_EXT_primitive_restart_index", FEATURES(PRIMITIVE_RESTART_INDEX_FEATURES_EXT)},
    {"VK_EXT_provoking_vertex", FEATURES(PROVOKING_VERTEX_FEATURES_EXT)},
    {"VK_EXT_rasterization_order_attachment_access",
     FEATURES(RASTERIZATION_ORDER_ATTACHMENT_ACCESS_FEATURES_EXT)},
    {"VK_EXT_robustness2", FEATURES(ROBUSTNESS_2_FEATURES_EXT)},
    {"VK_EXT_sample_locations"},
    {"VK_EXT_shader_atomic_float", FEATURES(SHADER_ATOMIC_FLOAT_FEATURES_EXT)},
    {"VK_EXT_shader_atomic_float2", FEATURES(SHADER_ATOMIC_FLOAT_2_FEATURES_EXT)},
    {"VK_EXT_shader_object", FEATURES(SHADER_OBJECT_FEATURES_EXT)},
    {"VK_EXT_shader_stencil_export"},
    {"VK_EXT_transform_feedback", FEATURES(TRANSFORM_FEEDBACK_FEATURES_EXT)},
    {"VK_KHR_compute_shader_derivatives", FEATURES(COMPUTE_SHADER_DERIVATIVES_FEATURES_KHR)},
    {"VK_KHR_cooperative_matrix", FEATURES(COOPERATIVE_MATRIX_FEATURES_KHR)},
    {"VK_KHR_dynamic_rendering_local_read", FEATURES(DYNAMIC_RENDERING_LOCAL_READ_FEATURES)},
    {"VK_KHR_fragment_shading_rate", FEATURES(FRAGMENT_SHADING_RATE_FEATURES_KHR)},
    {"VK_KHR_index_type_uint8", FEATURES(INDEX_TYPE_UINT8_FEATURES)},
    {"VK_KHR_line_rasterization", FEATURES(LINE_RASTERIZATION_FEATURES)},
    {"VK_KHR_maintenance5", FEATURES(MAINTENANCE_5_FEATURES)},
    {"VK_KHR_maintenance8", FEATURES(MAINTENANCE_8_FEATURES_KHR)},
    {"VK_KHR_maintenance9", FEATURES(MAINTENANCE_9_FEATURES_KHR)},
    {"VK_KHR_maintenance10", FEATURES(MAINTENANCE_10_FEATURES_KHR)},
    {"VK_KHR_pipeline_library"},
    {"VK_KHR_push_descriptor"},
    {"VK_KHR_shader_bfloat16", FEATURES(SHADER_BFLOAT16_FEATURES_KHR)},
    {"VK_KHR_shader_clock", FEATURES(SHADER_CLOCK_FEATURES_KHR)},
    {"VK_KHR_shader_float_controls2", FEATURES(SHADER_FLOAT_CONTROLS_2_FEATURES)},
    {"VK_KHR_shader_maximal_reconvergence", FEATURES(SHADER_MAXIMAL_RECONVERGENCE_FEATURES_KHR)},
    {"VK_KHR_shader_subgroup_rotate", FEATURES(SHADER_SUBGROUP_ROTATE_FEATURES)},
    {"VK_KHR_shader_untyped_pointers", FEATURES(SHADER_UNTYPED_POINTERS_FEATURES_KHR)},
    {"VK_KHR_vertex_attribute_divisor", FEATURES(VERTEX_ATTRIBUTE_DIVISOR_FEATURES)},
    {"VK_KHR_workgroup_memory_explicit_layout",
     FEATURES(WORKGROUP_MEMORY_EXPLICIT_LAYOUT_FEATURES_KHR)},
    {"VK_NV_device_generated_commands", FEATURES(DEVICE_GENERATED_COMMANDS_FEATURES_NV)},
    {"VK_NV_device_generated_commands_compute",
     FEATURES(DEVICE_GENERATED_COMMANDS_COMPUTE_FEATURES_NV)},
};

/* Room for any feature structure, of which this is the longest. */
union any_features {
    VkBaseOutStructure base;
    VkPhysicalDeviceFeatures2 core;
};

jmp_buf *gpu_error_exit;

void gpu_check_result(VkResult result, VkResult expected, const char *call, const char *file,
                      int line)
{
    if (result == expected)
        return;
    if (result < 0 && gpu_error_exit)
        longjmp(*gpu_error_exit, result);
    print_error("%s:%d: %s gave %d, not %d\n", file, line, call, result, expected);
    _fail(file, line);
}

static VkBool32 keep_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                             VkDebugUtilsMessageTypeFlagsEXT types,
                             const VkDebugUtilsMessengerCallbackDataEXT *data, void *user)
{
    struct gpu *gpu = user;
    if (data->pMessageIdName && strcmp(data->pMessageIdName, "Loader Message") == 0)
        return VK_FALSE;
    pthread_mutex_lock(&gpu->message_lock);
    const size_t used = strlen(gpu->messages);
    snprintf(gpu->messages + used, sizeof gpu->messages - used, "%s\n", data->pMessage);
    pthread_mutex_unlock(&gpu->message_lock);
    return VK_FALSE;
}

void gpu_take_messages(struct gpu *gpu, char *text)
{
    pthread_mutex_lock(&gpu->message_lock);
    memcpy(text, gpu->messages, sizeof gpu->messages);
    gpu->messages[0] = '\0';
    pthread_mutex_unlock(&gpu->message_lock);
}

static VkResult open_instance(struct gpu *gpu)
{
    const VkApplicationInfo application = {
        VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .apiVersion = VK_API_VERSION_1_3,
    };
    const VkInstanceCreateInfo info = {
        VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &application,
        .enabledExtensionCount = 1,
        .ppEnabledExtensionNames = (const char *[]){VK_EXT_DEBUG_UTILS_EXTENSION_NAME},
    };
    VkInstance instance;
    VkResult result = vkCreateInstance(&info, NULL, &instance);
    if (result != VK_SUCCESS)
        return result;
    gpu->instance = instance;

    const VkDebugUtilsMessengerCreateInfoEXT messenger_info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
                       VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = keep_message,
        .pUserData = gpu,
    };
    assert_success(EXTENSION(gpu, vkCreateDebugUtilsMessengerEXT)(instance, &messenger_info, NULL,
                                                                  &gpu->messenger));
    result = vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu->physical);
    return result == VK_INCOMPLETE ? VK_SUCCESS : result;
}

static void describe_physical_device(struct gpu *gpu)
{
    VkPhysicalDeviceSubgroupProperties subgroup = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES};
    VkPhysicalDeviceProperties2 properties = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                              &subgroup};
    vkGetPhysicalDeviceProperties2(gpu->physical, &properties);
    gpu->properties = properties.properties;
    gpu->subgroup_size = subgroup.subgroupSize;

    assert_success(
        vkEnumerateDeviceExtensionProperties(gpu->physical, NULL, &gpu->extension_count, NULL));
    gpu->extensions = calloc(gpu->extension_count, sizeof *gpu->extensions);
    assert_success(vkEnumerateDeviceExtensionProperties(gpu->physical, NULL, &gpu->extension_count,
                                                        gpu->extensions));
}

bool gpu_has_extension(const struct gpu *gpu, const char *name)
{
    for (uint32_t i = 0; i < gpu->extension_count; i++)
        if (strcmp(gpu->extensions[i].extensionName, name) == 0)
            return true;
    return false;
}

static uint32_t describe_queues(struct gpu *gpu, const VkDeviceQueueCreateFlags *flags,
                                VkDeviceQueueCreateInfo queues[GPU_FAMILY_COUNT])
{
    static const float priorities[] = {1, 1};
    uint32_t count;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu->physical, &count, NULL);
    count = count < GPU_FAMILY_COUNT ? 1 : GPU_FAMILY_COUNT;
    for (uint32_t family = 0; family < count; family++) {
        gpu->families[family] = family;
        queues[family] = (VkDeviceQueueCreateInfo){
            VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
            .flags = flags[family],
            .queueFamilyIndex = family,
            .queueCount = count > 1 && family == GPU_COMPUTE ? 2 : 1,
            .pQueuePriorities = priorities,
        };
    }
    return count;
}

/* An extension and its successor share a structure. */
static bool is_listed(const union any_features *first, const union any_features *end,
                      VkStructureType type)
{
    while (first < end && first->base.sType != type)
        first++;
    return first < end;
}

/* Some drivers have robust buffers, and buffers that are updated after binding, but not at once. */
static void prefer_robust_buffers(const struct gpu *gpu, VkBaseOutStructure *chain)
{
    VkPhysicalDeviceVulkan12Properties limits = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
    vkGetPhysicalDeviceProperties2(
        gpu->physical,
        &(VkPhysicalDeviceProperties2){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &limits});
    if (limits.robustBufferAccessUpdateAfterBind)
        return;
    VkPhysicalDeviceVulkan12Features *features =
        gpu_find_structure(chain, FEATURES(VULKAN_1_2_FEATURES));
    features->descriptorBindingUniformBufferUpdateAfterBind = VK_FALSE;
    features->descriptorBindingStorageBufferUpdateAfterBind = VK_FALSE;
    features->descriptorBindingUniformTexelBufferUpdateAfterBind = VK_FALSE;
    features->descriptorBindingStorageTexelBufferUpdateAfterBind = VK_FALSE;
}

static VkResult open_device(struct gpu *gpu, const struct gpu_options *options)
{
    union any_features features[COUNT_OF(wanted)], *next = features;
    const char *extensions[COUNT_OF(wanted) + 1];
    VkDeviceQueueCreateInfo queues[GPU_FAMILY_COUNT];
    VkDeviceCreateInfo info = {
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = features,
        .queueCreateInfoCount = describe_queues(gpu, options->queue_flags, queues),
        .pQueueCreateInfos = queues,
        .ppEnabledExtensionNames = extensions,
    };
    memset(features, 0, sizeof features);
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        if (wanted[i].extension && !gpu_has_extension(gpu, wanted[i].extension))
            continue;
        if (wanted[i].extension)
            extensions[info.enabledExtensionCount++] = wanted[i].extension;
        if (wanted[i].features && !is_listed(features, next, wanted[i].features)) {
            next->base = (VkBaseOutStructure){wanted[i].features, &next[1].base};
            next++;
        }
    }
    if (options->extension)
        extensions[info.enabledExtensionCount++] = options->extension;
    next[-1].base.pNext = NULL;
    vkGetPhysicalDeviceFeatures2(gpu->physical, &features->core);
    prefer_robust_buffers(gpu, &features->base);
    if (options->edit_features)
        options->edit_features(&features->base);

    VkDevice device;
    const VkResult result = vkCreateDevice(gpu->physical, &info, gpu->allocator, &device);
    if (result == VK_SUCCESS)
        gpu->device = device;
    return result;
}

enum {
    MAX_SETTINGS = 8
};

struct environment {
    char *words;
    size_t count;
    const char *names[MAX_SETTINGS];
    char *old_values[MAX_SETTINGS];
};

static struct environment set_environment(const char *words)
{
    struct environment saved = {.words = strdup(words ? words : "")};
    char *rest = saved.words;
    for (char *value; (value = strtok_r(NULL, " ", &rest)); saved.count++) {
        const char *name = strsep(&value, "="), *old_value = getenv(name);
        assert_true(value && saved.count < MAX_SETTINGS);
        saved.names[saved.count] = name;
        saved.old_values[saved.count] = old_value ? strdup(old_value) : NULL;
        setenv(name, value, true);
    }
    return saved;
}

static void restore_environment(struct environment *saved)
{
    for (size_t i = saved->count; i--;) {
        if (saved->old_values[i])
            setenv(saved->names[i], saved->old_values[i], true);
        else
            unsetenv(saved->names[i]);
        free(saved->old_values[i]);
    }
    free(saved->words);
}

void gpu_open_at(const struct gpu_options *options, struct gpu **opened)
{
    struct gpu *gpu = *opened = calloc(1, sizeof *gpu);
    gpu->allocator = options->allocator;
    pthread_mutex_init(&gpu->message_lock, NULL);

    struct environment saved = set_environment(options->environment);
    VkResult result = open_instance(gpu);
    if (result == VK_SUCCESS) {
        describe_physical_device(gpu);
        result = open_device(gpu, options);
    }
    restore_environment(&saved);
    assert_success(result);

    for (enum gpu_family family = 0; family < GPU_FAMILY_COUNT; family++) {
        const VkDeviceQueueInfo2 info = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2,
                                         .flags = options->queue_flags[family],
                                         gpu->families[family]};
        vkGetDeviceQueue2(gpu->device, &info, &gpu->queues[family]);
        gpu->pools[family] = gpu_pool(gpu, family, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT);
    }
    gpu->push_layout = gpu_pipeline_layout(gpu, VK_NULL_HANDLE);
}

struct gpu *gpu_open(const struct gpu_options *options)
{
    struct gpu *gpu;
    gpu_open_at(options, &gpu);
    return gpu;
}

void gpu_close(struct gpu *gpu)
{
    if (gpu->device) {
        vkDeviceWaitIdle(gpu->device); /* a test may have lost the device on purpose */
        gpu_destroy_since(gpu, 0);
        vkDestroyDevice(gpu->device, gpu->allocator);
        gpu->device = VK_NULL_HANDLE;
    }
    if (gpu->instance) {
        EXTENSION(gpu, vkDestroyDebugUtilsMessengerEXT)(gpu->instance, gpu->messenger, NULL);
        vkDestroyInstance(gpu->instance, NULL);
    }
    pthread_mutex_destroy(&gpu->message_lock);
    free(gpu->extensions);
    free(gpu->objects);
    free(gpu);
}

PFN_vkVoidFunction gpu_function(const struct gpu *gpu, const char *name)
{
    PFN_vkVoidFunction function = gpu->device ? vkGetDeviceProcAddr(gpu->device, name) : NULL;
    if (!function)
        function = vkGetInstanceProcAddr(gpu->instance, name);
    if (!function)
        fail_msg("the driver lacks %s", name);
    return function;
}

void *gpu_find_structure(VkBaseOutStructure *chain, VkStructureType type)
{
    while (chain && chain->sType != type)
        chain = chain->pNext;
    assert_non_null(chain);
    return chain;
}

bool has_thread(const char *name)
{
    glob_t threads;
    assert_int_equal(glob("/proc/self/task/*/comm", 0, NULL, &threads), 0);
    bool found = false;
    for (size_t i = 0; i < threads.gl_pathc; i++) {
        char its_name[32];
        FILE *file = fopen(threads.gl_pathv[i], "r");
        found |= file && fscanf(file, "%31s", its_name) == 1 && strcmp(its_name, name) == 0;
        if (file)
            fclose(file);
    }
    globfree(&threads);
    return found;
}
