/* Answers where samples may lie, and how many pixels a fragment may have. */
#include "src/graphics/state_model.h"
#include "src/object/chain.h"
#include "src/vulkan_tables.h"

void tuff_GetPhysicalDeviceMultisamplePropertiesEXT(
    VkPhysicalDevice physicalDevice, VkSampleCountFlagBits samples,
    VkMultisamplePropertiesEXT *pMultisampleProperties)
{
    const uint32_t side = (samples & TUFF_MOVABLE_SAMPLE_COUNTS) != 0;
    pMultisampleProperties->maxSampleLocationGridSize = (VkExtent2D){side, side};
}

VkResult tuff_GetPhysicalDeviceFragmentShadingRatesKHR(
    VkPhysicalDevice physicalDevice, uint32_t *pFragmentShadingRateCount,
    VkPhysicalDeviceFragmentShadingRateKHR *pFragmentShadingRates)
{
    static const VkExtent2D sizes[] = {{2, 2}, {2, 1}, {1, 1}};
    const VkResult result =
        tuff_enumerate(pFragmentShadingRateCount, pFragmentShadingRates, TUFF_COUNT_OF(sizes));
    for (uint32_t i = 0; pFragmentShadingRates && i < *pFragmentShadingRateCount; i++) {
        pFragmentShadingRates[i].fragmentSize = sizes[i];
        pFragmentShadingRates[i].sampleCounts =
            sizes[i].width > 1 ? 2 * TUFF_MAX_COARSE_SAMPLES - 1 : UINT32_MAX;
    }
    return result;
}
