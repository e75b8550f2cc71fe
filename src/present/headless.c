/* Surfaces that show nothing. An image can be acquired again as soon as it has been rendered. */
#include "src/present/surface.h"

static VkResult describe(const struct tuff_native_window *window, struct tuff_window_traits *traits)
{
    *traits = (struct tuff_window_traits){
        .extent = {TUFF_ANY_EXTENT, TUFF_ANY_EXTENT},
        .layouts = (1U << TUFF_PIXEL_LAYOUT_COUNT) - 1,
        .composite_alpha =
            VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR |
            VK_COMPOSITE_ALPHA_POST_MULTIPLIED_BIT_KHR | VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
    };
    return VK_SUCCESS;
}

static const struct tuff_window_system headless = {
    .min_image_count = 2,
    .output_size = sizeof(struct tuff_output),
    .describe = describe,
};

VkResult tuff_CreateHeadlessSurfaceEXT(VkInstance instance,
                                       const VkHeadlessSurfaceCreateInfoEXT *pCreateInfo,
                                       const VkAllocationCallbacks *pAllocator,
                                       VkSurfaceKHR *pSurface)
{
    return tuff_surface_create(instance, (struct tuff_native_window){&headless}, pAllocator,
                               pSurface);
}
