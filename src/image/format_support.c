/* The format queries. Their answers follow by rule from the table of formats. */
#include "src/image/format_support.h"

#include "runtime/image/layout.h"
#include "src/device/physical_device.h"

#define FEATURE(name) VK_FORMAT_FEATURE_2_##name##_BIT
#define ANY_ATTACHMENT (FEATURE(COLOR_ATTACHMENT) | FEATURE(DEPTH_STENCIL_ATTACHMENT))
#define WITHOUT_FORMAT \
    (FEATURE(STORAGE_READ_WITHOUT_FORMAT) | FEATURE(STORAGE_WRITE_WITHOUT_FORMAT))
/* The features that VkFormatFeatureFlags has room for. */
#define NARROW_FEATURES 0x7fffffff

#define KNOWN_FLAGS                                                                              \
    (VK_IMAGE_CREATE_PROTECTED_BIT | VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT |                        \
     VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT | VK_IMAGE_CREATE_ALIAS_BIT |                           \
     VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT | \
     VK_IMAGE_CREATE_EXTENDED_USAGE_BIT | VK_IMAGE_CREATE_DISJOINT_BIT |                         \
     VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT |                                                \
     VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT |                                 \
     VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT |                             \
     VK_IMAGE_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_EXT)

/* A usage needs any one of its features. */
static const struct {
    VkImageUsageFlags usage;
    VkFormatFeatureFlags2 features;
} usages[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, FEATURE(TRANSFER_SRC)},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, FEATURE(TRANSFER_DST)},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, FEATURE(HOST_IMAGE_TRANSFER)},
    {VK_IMAGE_USAGE_SAMPLED_BIT, FEATURE(SAMPLED_IMAGE)},
    {VK_IMAGE_USAGE_STORAGE_BIT, FEATURE(STORAGE_IMAGE)},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, FEATURE(COLOR_ATTACHMENT)},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, FEATURE(DEPTH_STENCIL_ATTACHMENT)},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT |
         VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT,
     ANY_ATTACHMENT},
};

static bool is_for_images(const struct tuff_format *format)
{
    return format->name && format->encoding < TUFF_USCALED;
}

static bool is_plain_color(const struct tuff_format *format)
{
    return is_for_images(format) && format->packing == TUFF_PACKING_PLAIN &&
           !(format->traits & (TUFF_DEPTH_OR_STENCIL | TUFF_FORMAT_YCBCR));
}

static bool is_storable(const struct tuff_format *format)
{
    return is_plain_color(format) && format->bytes % 3 != 0 && format->encoding != TUFF_SRGB &&
           format->encoding != TUFF_SHARED_EXPONENT;
}

static VkFormatFeatureFlags2 sampling_features(const struct tuff_format *format)
{
    if (format->traits & TUFF_FORMAT_WIDE)
        return 0;
    VkFormatFeatureFlags2 features = FEATURE(SAMPLED_IMAGE);
    if (!tuff_format_is_integer(format))
        features |= FEATURE(SAMPLED_IMAGE_FILTER_LINEAR) |
                    (format->traits & TUFF_FORMAT_YCBCR ? 0 : FEATURE(SAMPLED_IMAGE_FILTER_MINMAX));
    const bool may_hold_depth =
        format->vulkan == VK_FORMAT_R16_UNORM || format->vulkan == VK_FORMAT_R32_SFLOAT;
    if ((format->traits & TUFF_FORMAT_DEPTH) || may_hold_depth)
        features |= FEATURE(SAMPLED_IMAGE_DEPTH_COMPARISON);
    if (format->traits & TUFF_FORMAT_YCBCR)
        features |= FEATURE(MIDPOINT_CHROMA_SAMPLES) | FEATURE(COSITED_CHROMA_SAMPLES) |
                    FEATURE(SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER) |
                    (format->packing == TUFF_PACKING_PLANES ? FEATURE(DISJOINT) : 0);
    return features;
}

static VkFormatFeatureFlags2 graphics_features(const struct tuff_format *format)
{
    const VkFormatFeatureFlags2 blits = FEATURE(BLIT_SRC) | FEATURE(BLIT_DST);
    if (format->traits & (TUFF_FORMAT_WIDE | TUFF_FORMAT_YCBCR))
        return 0;
    if (tuff_format_is_compressed(format))
        return FEATURE(BLIT_SRC);
    if (format->traits & TUFF_DEPTH_OR_STENCIL)
        return blits | FEATURE(DEPTH_STENCIL_ATTACHMENT);
    /* A tile holds texels of 2^n bytes, and writes each channel under its own mask. */
    if (format->bytes % 3 == 0 || format->encoding == TUFF_SHARED_EXPONENT)
        return blits;
    return blits | FEATURE(COLOR_ATTACHMENT) |
           (tuff_format_is_integer(format) ? 0 : FEATURE(COLOR_ATTACHMENT_BLEND));
}

#define ON_ANY_QUEUE(aspect)                                        \
    (VK_FORMAT_FEATURE_2_##aspect##_COPY_ON_COMPUTE_QUEUE_BIT_KHR | \
     VK_FORMAT_FEATURE_2_##aspect##_COPY_ON_TRANSFER_QUEUE_BIT_KHR)

static VkFormatFeatureFlags2 copy_features(const struct tuff_format *format)
{
    return FEATURE(TRANSFER_SRC) | FEATURE(TRANSFER_DST) | FEATURE(HOST_IMAGE_TRANSFER) |
           (format->traits & TUFF_FORMAT_DEPTH ? ON_ANY_QUEUE(DEPTH) : 0) |
           (format->traits & TUFF_FORMAT_STENCIL ? ON_ANY_QUEUE(STENCIL) : 0);
}

VkFormatFeatureFlags2 tuff_image_features(const struct tuff_format *format)
{
    if (!is_for_images(format))
        return 0;
    return copy_features(format) | sampling_features(format) | graphics_features(format) |
           (is_storable(format) ? FEATURE(STORAGE_IMAGE) | WITHOUT_FORMAT : 0) |
           (format->traits & TUFF_FORMAT_ATOMIC ? FEATURE(STORAGE_IMAGE_ATOMIC) : 0);
}

/* No sRGB for vertices: some CTS cases demand that it be decoded, and others that it not be. */
VkFormatFeatureFlags2 tuff_buffer_features(VkFormat name)
{
    const struct tuff_format *format = tuff_format(name);
    const bool is_readable = is_plain_color(format) && format->encoding != TUFF_SRGB &&
                             !(format->traits & TUFF_FORMAT_WIDE);
    const bool is_scaled = format->encoding >= TUFF_USCALED;
    return (is_readable ? FEATURE(UNIFORM_TEXEL_BUFFER) : 0) |
           (is_storable(format) ? FEATURE(STORAGE_TEXEL_BUFFER) | WITHOUT_FORMAT : 0) |
           (format->traits & TUFF_FORMAT_ATOMIC ? FEATURE(STORAGE_TEXEL_BUFFER_ATOMIC) : 0) |
           (is_readable || is_scaled || tuff_wide_channel_count(name) ? FEATURE(VERTEX_BUFFER) : 0);
}

/* With extended usage, it is enough that some view's format has a feature. */
static VkFormatFeatureFlags2 features_of_views(const struct tuff_format *format,
                                               VkImageCreateFlags flags)
{
    VkFormatFeatureFlags2 features = tuff_image_features(format);
    if (!(flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT))
        return features;
    for (uint32_t i = 0; i < tuff_format_plane_count(format); i++) {
        const struct tuff_format *plane = tuff_format_plane(format, i);
        const bool has_plain_views =
            is_plain_color(plane) || (flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT);
        for (size_t k = 0; k < TUFF_COUNT_OF(tuff_formats) && has_plain_views; k++) {
            if (is_plain_color(&tuff_formats[k]) && tuff_formats[k].bytes == plane->bytes)
                features |= tuff_image_features(&tuff_formats[k]);
        }
    }
    return features;
}

static bool allows_usage(const VkPhysicalDeviceImageFormatInfo2 *info)
{
    const struct tuff_format *format = tuff_format(info->format);
    const VkFormatFeatureFlags2 features = features_of_views(format, info->flags);
    const VkImageStencilUsageCreateInfo *stencil =
        TUFF_CHAIN_FIND(info, IMAGE_STENCIL_USAGE_CREATE_INFO);
    VkImageUsageFlags wanted = info->usage;
    if (stencil && (format->traits & TUFF_FORMAT_STENCIL))
        wanted |= stencil->stencilUsage;
    for (size_t i = 0; i < TUFF_COUNT_OF(usages); i++) {
        if (features & usages[i].features)
            wanted &= ~usages[i].usage;
    }
    return wanted == 0;
}

static VkExternalMemoryHandleTypeFlags external_types(const VkPhysicalDeviceImageFormatInfo2 *info)
{
    const VkPhysicalDeviceExternalImageFormatInfo *query =
        TUFF_CHAIN_FIND(info, PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
    const VkExternalMemoryImageCreateInfo *creation =
        TUFF_CHAIN_FIND(info, EXTERNAL_MEMORY_IMAGE_CREATE_INFO);
    return query ? query->handleType : creation ? creation->handleTypes : 0;
}

static const char *find_objection(const VkPhysicalDeviceImageFormatInfo2 *info)
{
    const struct tuff_format *format = tuff_format(info->format);
    if (!is_for_images(format))
        return "Tuff lacks that format";
    if (info->tiling != VK_IMAGE_TILING_OPTIMAL && info->tiling != VK_IMAGE_TILING_LINEAR)
        return "the tiling is neither optimal nor linear";
    if (info->flags & ~KNOWN_FLAGS)
        return "a flag asks for sparse memory, or for another thing that Tuff lacks";
    if ((uint32_t)info->type > VK_IMAGE_TYPE_3D ||
        (info->type != VK_IMAGE_TYPE_2D && (format->traits & TUFF_FORMAT_YCBCR)))
        return "the format does not allow that image type";
    if (!allows_usage(info))
        return "the format does not allow that usage";
    if (external_types(info) & ~TUFF_HOST_HANDLE_TYPES)
        return "the only external memory is a host pointer";
    return NULL;
}

const char *tuff_image_limits(const VkPhysicalDeviceImageFormatInfo2 *info,
                              VkImageFormatProperties *limits)
{
    static const VkExtent3D extents[] = {
        [VK_IMAGE_TYPE_1D] = {TUFF_MAX_IMAGE_SIDE, 1, 1},
        [VK_IMAGE_TYPE_2D] = {TUFF_MAX_IMAGE_SIDE, TUFF_MAX_IMAGE_SIDE, 1},
        [VK_IMAGE_TYPE_3D] = {TUFF_MAX_VOLUME_SIDE, TUFF_MAX_VOLUME_SIDE, TUFF_MAX_VOLUME_SIDE},
    };
    *limits = (VkImageFormatProperties){0};
    const char *objection = find_objection(info);
    if (objection)
        return objection;

    const struct tuff_format *format = tuff_format(info->format);
    const bool is_ycbcr = format->traits & TUFF_FORMAT_YCBCR;
    const bool may_multisample = (graphics_features(format) & ANY_ATTACHMENT) &&
                                 info->type == VK_IMAGE_TYPE_2D &&
                                 info->tiling == VK_IMAGE_TILING_OPTIMAL &&
                                 !(info->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT);
    *limits = (VkImageFormatProperties){
        .maxExtent = extents[info->type],
        .maxMipLevels = is_ycbcr ? 1 : 32 - __builtin_clz(extents[info->type].width),
        .maxArrayLayers = is_ycbcr || info->type == VK_IMAGE_TYPE_3D ? 1 : TUFF_MAX_IMAGE_LAYERS,
        .sampleCounts = may_multisample ? TUFF_SAMPLE_COUNTS : VK_SAMPLE_COUNT_1_BIT,
        .maxResourceSize = TUFF_MAX_IMAGE_BYTES,
    };
    return NULL;
}

void tuff_GetPhysicalDeviceFormatProperties2(VkPhysicalDevice physicalDevice, VkFormat format,
                                             VkFormatProperties2 *pFormatProperties)
{
    const VkFormatFeatureFlags2 image = tuff_image_features(tuff_format(format));
    const VkFormatFeatureFlags2 buffer = tuff_buffer_features(format);
    pFormatProperties->formatProperties = (VkFormatProperties){
        image & NARROW_FEATURES, image & NARROW_FEATURES, buffer & NARROW_FEATURES};
    VkFormatProperties3 *wide = TUFF_CHAIN_FIND(pFormatProperties, FORMAT_PROPERTIES_3);
    if (wide)
        *wide = (VkFormatProperties3){wide->sType, wide->pNext, image, image, buffer};
    VkSubpassResolvePerformanceQueryEXT *resolve =
        TUFF_CHAIN_FIND(pFormatProperties, SUBPASS_RESOLVE_PERFORMANCE_QUERY_EXT);
    if (resolve)
        resolve->optimal = (image & ANY_ATTACHMENT) != 0;
}

void tuff_GetPhysicalDeviceFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format,
                                            VkFormatProperties *pFormatProperties)
{
    VkFormatProperties2 properties = {0};
    tuff_GetPhysicalDeviceFormatProperties2(physicalDevice, format, &properties);
    *pFormatProperties = properties.formatProperties;
}

VkResult tuff_GetPhysicalDeviceImageFormatProperties2(
    VkPhysicalDevice physicalDevice, const VkPhysicalDeviceImageFormatInfo2 *pImageFormatInfo,
    VkImageFormatProperties2 *pImageFormatProperties)
{
    VkImageFormatProperties2 *properties = pImageFormatProperties;
    const bool lacks_protection =
        pImageFormatInfo->flags & VK_IMAGE_CREATE_PROTECTED_BIT &&
        !tuff_physical_device_from_handle(physicalDevice)->features.protectedMemory;
    properties->imageFormatProperties = (VkImageFormatProperties){0};
    const bool exists = !lacks_protection &&
                        !tuff_image_limits(pImageFormatInfo, &properties->imageFormatProperties);

    VkSamplerYcbcrConversionImageFormatProperties *ycbcr =
        TUFF_CHAIN_FIND(properties, SAMPLER_YCBCR_CONVERSION_IMAGE_FORMAT_PROPERTIES);
    if (ycbcr)
        ycbcr->combinedImageSamplerDescriptorCount = 1;
    VkHostImageCopyDevicePerformanceQuery *speed =
        TUFF_CHAIN_FIND(properties, HOST_IMAGE_COPY_DEVICE_PERFORMANCE_QUERY);
    if (speed)
        speed->optimalDeviceAccess = speed->identicalMemoryLayout = VK_TRUE;
    VkExternalImageFormatProperties *external =
        TUFF_CHAIN_FIND(properties, EXTERNAL_IMAGE_FORMAT_PROPERTIES);
    const VkExternalMemoryHandleTypeFlags types = external_types(pImageFormatInfo);
    if (external)
        external->externalMemoryProperties = (VkExternalMemoryProperties){
            .externalMemoryFeatures =
                exists && types ? VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT : 0,
            .compatibleHandleTypes = types,
        };
    return exists ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult
tuff_GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format,
                                            VkImageType type, VkImageTiling tiling,
                                            VkImageUsageFlags usage, VkImageCreateFlags flags,
                                            VkImageFormatProperties *pImageFormatProperties)
{
    const VkPhysicalDeviceImageFormatInfo2 info = {
        .format = format, .type = type, .tiling = tiling, .usage = usage, .flags = flags};
    return tuff_image_limits(&info, pImageFormatProperties) ? VK_ERROR_FORMAT_NOT_SUPPORTED
                                                            : VK_SUCCESS;
}
