/* The indices of custom border colours, for descriptor heaps. A sampler's descriptor holds its
 * colour, so an index is only a number that no two registrations share. */
#include "src/device/device.h"

#include <stdatomic.h>

enum {
    WORD_BITS = 64,
};

static uint64_t bit_of(uint32_t index)
{
    return UINT64_C(1) << index % WORD_BITS;
}

static bool take_index(struct tuff_device *device, uint32_t index)
{
    return !(atomic_fetch_or(&device->border_indices[index / WORD_BITS], bit_of(index)) &
             bit_of(index));
}

static VkResult take_any_index(struct tuff_device *device, uint32_t *index)
{
    for (uint32_t i = 0; i < TUFF_COUNT_OF(device->border_indices); i++) {
        for (uint64_t unused; (unused = ~device->border_indices[i]);) {
            const uint32_t found = i * WORD_BITS + __builtin_ctzll(unused);
            if (take_index(device, found)) {
                *index = found;
                return VK_SUCCESS;
            }
        }
    }
    return VK_ERROR_TOO_MANY_OBJECTS;
}

static bool accept_index(struct tuff_device *device, uint32_t index, const char *call,
                         const char *vuid)
{
    if (index >= TUFF_MAX_CUSTOM_BORDERS)
        tuff_refuse(&device->object, call, vuid,
                    "the index is %u, and maxCustomBorderColorSamplers is %u.", index,
                    TUFF_MAX_CUSTOM_BORDERS);
    return index < TUFF_MAX_CUSTOM_BORDERS;
}

VkResult
tuff_RegisterCustomBorderColorEXT(VkDevice device,
                                  const VkSamplerCustomBorderColorCreateInfoEXT *pBorderColor,
                                  VkBool32 requestIndex, uint32_t *pIndex)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (!requestIndex)
        return take_any_index(owner, pIndex);
    if (!accept_index(owner, *pIndex, "vkRegisterCustomBorderColorEXT",
                      "VUID-vkRegisterCustomBorderColorEXT-requestIndex-11287"))
        return VK_ERROR_VALIDATION_FAILED;
    return take_index(owner, *pIndex) ? VK_SUCCESS : VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS;
}

void tuff_UnregisterCustomBorderColorEXT(VkDevice device, uint32_t index)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (accept_index(owner, index, "vkUnregisterCustomBorderColorEXT",
                     "VUID-vkUnregisterCustomBorderColorEXT-index-11288"))
        atomic_fetch_and(&owner->border_indices[index / WORD_BITS], ~bit_of(index));
}
