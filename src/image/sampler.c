/* Samplers and YCbCr conversions. */
#include "src/image/sampler.h"

#include "src/image/texel_view.h"

#include <math.h>
#include <string.h>

struct tuff_conversion {
    struct tuff_object object;
    struct tuff_ycbcr_conversion descriptor;
};
TUFF_DEFINE_HANDLE(tuff_conversion, VkSamplerYcbcrConversion)

static const struct tuff_object_class sampler_class = {
    .type = VK_OBJECT_TYPE_SAMPLER,
    .noun = "sampler",
    .destroy_call = "vkDestroySampler",
    .pending_vuid = "VUID-vkDestroySampler-sampler-01082",
};

static const struct tuff_object_class conversion_class = {
    .type = VK_OBJECT_TYPE_SAMPLER_YCBCR_CONVERSION,
    .noun = "YCbCr conversion",
};

static uint32_t filter_modes(const VkSamplerCreateInfo *info)
{
    const VkSamplerReductionModeCreateInfo *chained =
        TUFF_CHAIN_FIND(info, SAMPLER_REDUCTION_MODE_CREATE_INFO);
    const VkSamplerReductionMode reduction =
        chained ? chained->reductionMode : VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
    const float probes =
        info->anisotropyEnable ? fminf(fmaxf(info->maxAnisotropy, 1), TUFF_MAX_ANISOTROPY) : 1;
    return (info->magFilter == VK_FILTER_LINEAR ? TUFF_SAMPLER_MAGNIFIES_LINEARLY : 0) |
           (info->minFilter == VK_FILTER_LINEAR ? TUFF_SAMPLER_MINIFIES_LINEARLY : 0) |
           (info->mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR ? TUFF_SAMPLER_BLENDS_LEVELS : 0) |
           (reduction == VK_SAMPLER_REDUCTION_MODE_MIN ? TUFF_SAMPLER_TAKES_MINIMUM : 0) |
           (reduction == VK_SAMPLER_REDUCTION_MODE_MAX ? TUFF_SAMPLER_TAKES_MAXIMUM : 0) |
           ((uint32_t)probes - 1) << TUFF_SAMPLER_ANISOTROPY_SHIFT |
           (info->compareOp & VK_COMPARE_OP_ALWAYS) << TUFF_SAMPLER_COMPARE_SHIFT;
}

static uint32_t address_modes(const VkSamplerCreateInfo *info)
{
    const VkSamplerAddressMode axes[] = {info->addressModeU, info->addressModeV,
                                         info->addressModeW};
    uint32_t modes = info->unnormalizedCoordinates ? TUFF_SAMPLER_UNNORMALIZED : 0;
    for (int axis = 0; axis < 3; axis++)
        modes |= (axes[axis] & 7) << axis * TUFF_SAMPLER_ADDRESS_BITS;
    if (info->flags & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT)
        modes |= TUFF_SAMPLER_KEEPS_SEAMS;
    return modes;
}

/* The border is made in the format of each view and goes through its swizzle, so a sampler needs
 * to be told neither. */
static void describe_border(const VkSamplerCreateInfo *info,
                            struct tuff_sampler_descriptor *descriptor)
{
    const VkSamplerCustomBorderColorCreateInfoEXT *custom =
        TUFF_CHAIN_FIND(info, SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT);
    if (info->borderColor > VK_BORDER_COLOR_INT_OPAQUE_WHITE && custom) {
        descriptor->modes |= TUFF_SAMPLER_CUSTOM_BORDER;
        memcpy(descriptor->custom_border, &custom->customBorderColor,
               sizeof descriptor->custom_border);
        return;
    }
    if (info->borderColor >= VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK)
        descriptor->modes |= TUFF_SAMPLER_OPAQUE_BORDER;
    if (info->borderColor >= VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE)
        descriptor->modes |= TUFF_SAMPLER_WHITE_BORDER;
}

struct tuff_sampler_descriptor tuff_describe_sampler(const VkSamplerCreateInfo *info)
{
    struct tuff_sampler_descriptor descriptor = {
        .modes = filter_modes(info) | address_modes(info),
        .lod_bias = fminf(fmaxf(info->mipLodBias, -TUFF_MAX_LOD_BIAS), TUFF_MAX_LOD_BIAS),
        .min_lod = info->minLod,
        .max_lod = info->maxLod,
    };
    const VkSamplerYcbcrConversionInfo *ycbcr =
        TUFF_CHAIN_FIND(info, SAMPLER_YCBCR_CONVERSION_INFO);
    if (ycbcr && ycbcr->conversion) {
        descriptor.modes |= TUFF_SAMPLER_CONVERTS;
        descriptor.conversion = tuff_conversion_from_handle(ycbcr->conversion)->descriptor;
    } else {
        describe_border(info, &descriptor);
    }
    return descriptor;
}

VkResult tuff_CreateSampler(VkDevice device, const VkSamplerCreateInfo *pCreateInfo,
                            const VkAllocationCallbacks *pAllocator, VkSampler *pSampler)
{
    struct tuff_sampler *sampler = tuff_object_create(&tuff_device_from_handle(device)->registry,
                                                      &sampler_class, sizeof *sampler, pAllocator);
    if (!sampler)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    sampler->descriptor = tuff_describe_sampler(pCreateInfo);
    *pSampler = tuff_sampler_to_handle(sampler);
    return VK_SUCCESS;
}

void tuff_DestroySampler(VkDevice device, VkSampler sampler,
                         const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(sampler, pAllocator);
}

VkResult tuff_CreateSamplerYcbcrConversion(VkDevice device,
                                           const VkSamplerYcbcrConversionCreateInfo *pCreateInfo,
                                           const VkAllocationCallbacks *pAllocator,
                                           VkSamplerYcbcrConversion *pYcbcrConversion)
{
    struct tuff_conversion *conversion =
        tuff_object_create(&tuff_device_from_handle(device)->registry, &conversion_class,
                           sizeof *conversion, pAllocator);
    if (!conversion)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    conversion->descriptor = (struct tuff_ycbcr_conversion){
        .model = pCreateInfo->ycbcrModel,
        .is_narrow = pCreateInfo->ycbcrRange == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
        .cosited_axes = (pCreateInfo->xChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN) |
                        (pCreateInfo->yChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN) << 1,
        .filters_chroma = pCreateInfo->chromaFilter == VK_FILTER_LINEAR,
    };
    for (int i = 0; i < 4; i++)
        conversion->descriptor.swizzle |= tuff_resolve_swizzle(&pCreateInfo->components, i)
                                          << 3 * i;
    *pYcbcrConversion = tuff_conversion_to_handle(conversion);
    return VK_SUCCESS;
}

void tuff_DestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion ycbcrConversion,
                                        const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(ycbcrConversion, pAllocator);
}
