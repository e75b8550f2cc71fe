/* Acquires and presents. An image is handed out only once it is free, so its semaphore and fence
 * are signalled at once, and no queue ever waits for a window. */
#include "src/present/swapchain.h"
#include "src/sync/fence.h"
#include "src/sync/semaphore.h"
#include "src/sync/submit.h"
#include "src/sync/wait.h"

/* The two calls have the same rules under different names. */
struct rules {
    const char *call;
    const char *not_retired;
    const char *something_to_signal;
    const char *binary;
    const char *semaphore_unsignalled;
    const char *fence_unsignalled;
    const char *forward_progress;
};

static const struct rules ACQUIRE_RULES = {
    "vkAcquireNextImageKHR",
    "VUID-vkAcquireNextImageKHR-swapchain-01285",
    "VUID-vkAcquireNextImageKHR-semaphore-01780",
    "VUID-vkAcquireNextImageKHR-semaphore-03265",
    "VUID-vkAcquireNextImageKHR-semaphore-01286",
    "VUID-vkAcquireNextImageKHR-fence-01287",
    "VUID-vkAcquireNextImageKHR-surface-07783",
};

static const struct rules ACQUIRE2_RULES = {
    "vkAcquireNextImage2KHR",
    "VUID-VkAcquireNextImageInfoKHR-swapchain-01675",
    "VUID-VkAcquireNextImageInfoKHR-semaphore-01782",
    "VUID-VkAcquireNextImageInfoKHR-semaphore-03266",
    "VUID-VkAcquireNextImageInfoKHR-semaphore-01288",
    "VUID-VkAcquireNextImageInfoKHR-fence-01289",
    "VUID-vkAcquireNextImage2KHR-surface-07784",
};

static bool has_signal(const struct tuff_semaphore *semaphore)
{
    return atomic_load(&semaphore->signals_submitted) > atomic_load(&semaphore->waits_submitted);
}

static VkResult check_signals(const struct rules *rules, const struct tuff_object *swapchain,
                              const struct tuff_semaphore *semaphore,
                              const struct tuff_fence *fence)
{
    if (semaphore && !semaphore->is_binary)
        return tuff_refuse(&semaphore->object, rules->call, rules->binary,
                           "%s is a timeline, and acquiring can only signal a binary semaphore.",
                           tuff_describe(&semaphore->object).text);
    const bool is_usable =
        (semaphore || fence ||
         tuff_tolerate(swapchain, rules->call, rules->something_to_signal,
                       "there is neither a semaphore nor a fence to signal.")) &&
        (!semaphore || !has_signal(semaphore) ||
         tuff_tolerate(&semaphore->object, rules->call, rules->semaphore_unsignalled,
                       "%s has a signal that nothing has waited for.",
                       tuff_describe(&semaphore->object).text)) &&
        (!fence || !tuff_timeline_read(&fence->timeline) ||
         tuff_tolerate(&fence->object, rules->call, rules->fence_unsignalled,
                       "%s is already signalled. Reset it before acquiring.",
                       tuff_describe(&fence->object).text));
    return is_usable ? VK_SUCCESS : VK_ERROR_VALIDATION_FAILED;
}

static uint32_t images_not_acquired(const struct tuff_swapchain *swapchain)
{
    return ((1U << swapchain->memory.image_count) - 1) & ~swapchain->acquired;
}

/* A server that holds images may keep the last of them on the screen for ever. */
static bool is_exhausted(const struct tuff_swapchain *swapchain)
{
    const int left = __builtin_popcount(images_not_acquired(swapchain));
    return left == 0 || (left == 1 && swapchain->output->window.system->await_release);
}

static VkResult take_image(const struct rules *rules, struct tuff_swapchain *swapchain,
                           uint64_t timeout, uint32_t *image)
{
    const struct tuff_object *object = &swapchain->object;
    if (!swapchain->surface) {
        tuff_tolerate(object, rules->call, rules->not_retired,
                      "%s is retired. Acquire from its successor.", tuff_describe(object).text);
        return VK_ERROR_OUT_OF_DATE_KHR;
    }
    const bool may_hang = timeout == TUFF_FOREVER && is_exhausted(swapchain);
    const VkResult result =
        tuff_presenter_take_image(&swapchain->presenter, images_not_acquired(swapchain),
                                  tuff_add_saturating(tuff_now(), may_hang ? 0 : timeout), image);
    const VkResult device_status = tuff_device_status(tuff_device_of(object));
    if (device_status != VK_SUCCESS)
        return device_status;
    if (result == VK_TIMEOUT && may_hang)
        return tuff_refuse(object, rules->call, rules->forward_progress,
                           "the application has %d of the %u images of %s, so this would wait for "
                           "ever. Present one first, or give a timeout.",
                           __builtin_popcount(swapchain->acquired), swapchain->memory.image_count,
                           tuff_describe(object).text);
    return result == VK_TIMEOUT && timeout == 0 ? VK_NOT_READY : result;
}

static VkResult acquire(const struct rules *rules, const VkAcquireNextImageInfoKHR *info,
                        uint32_t *index)
{
    struct tuff_swapchain *swapchain = tuff_swapchain_from_handle(info->swapchain);
    struct tuff_semaphore *semaphore = tuff_semaphore_from_handle(info->semaphore);
    struct tuff_fence *fence = tuff_fence_from_handle(info->fence);
    VkResult result = check_signals(rules, &swapchain->object, semaphore, fence);
    if (result != VK_SUCCESS)
        return result;
    uint32_t image = 0;
    result = take_image(rules, swapchain, info->timeout, &image);
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR)
        return result;

    struct tuff_engine *engine = swapchain->object.registry->engine;
    if (semaphore && !has_signal(semaphore))
        tuff_timeline_signal(engine, &semaphore->timeline,
                             1 + atomic_fetch_add(&semaphore->signals_submitted, 1));
    if (fence)
        tuff_timeline_signal(engine, &fence->timeline, 1);
    swapchain->acquired |= 1U << image;
    *index = image;
    return result;
}

VkResult tuff_AcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                                  VkSemaphore semaphore, VkFence fence, uint32_t *pImageIndex)
{
    const VkAcquireNextImageInfoKHR info = {
        .swapchain = swapchain, .timeout = timeout, .semaphore = semaphore, .fence = fence};
    return acquire(&ACQUIRE_RULES, &info, pImageIndex);
}

VkResult tuff_AcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR *pAcquireInfo,
                                   uint32_t *pImageIndex)
{
    return acquire(&ACQUIRE2_RULES, pAcquireInfo, pImageIndex);
}

static VkResult check_present(const VkPresentInfoKHR *info)
{
    static const char call[] = "vkQueuePresentKHR";
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        const struct tuff_swapchain *swapchain = tuff_swapchain_from_handle(info->pSwapchains[i]);
        const struct tuff_object *object = &swapchain->object;
        const uint32_t image = info->pImageIndices[i];
        if (image >= swapchain->memory.image_count || !(swapchain->acquired >> image & 1))
            return tuff_refuse(object, call, "VUID-VkPresentInfoKHR-pImageIndices-01430",
                               "image %u of %s has not been acquired.", image,
                               tuff_describe(object).text);
        for (uint32_t earlier = 0; earlier < i; earlier++) {
            if (info->pSwapchains[earlier] == info->pSwapchains[i])
                return tuff_refuse(object, call, "VUID-VkPresentInfoKHR-pSwapchain-09231",
                                   "%s is named twice.", tuff_describe(object).text);
        }
    }
    return VK_SUCCESS;
}

static struct tuff_signal signal_of_rendering(const VkPresentInfoKHR *info, uint32_t i)
{
    struct tuff_swapchain *swapchain = tuff_swapchain_from_handle(info->pSwapchains[i]);
    struct tuff_presenter *presenter = &swapchain->presenter;
    return (struct tuff_signal){&swapchain->object,
                                &presenter->images[info->pImageIndices[i]].rendered,
                                tuff_presenter_next_frame(presenter)};
}

static VkResult conclude_present(struct tuff_swapchain *swapchain)
{
    if (swapchain->output->window.system->shows_during_present)
        tuff_presenter_flush(&swapchain->presenter);
    const VkResult device_status = tuff_device_status(tuff_device_of(&swapchain->object));
    return device_status == VK_SUCCESS ? atomic_load(&swapchain->presenter.status) : device_status;
}

/* The order in which Vulkan wants the results of several swapchains to prevail. */
static VkResult worse_of(VkResult a, VkResult b)
{
    static const VkResult order[] = {VK_ERROR_DEVICE_LOST, VK_ERROR_SURFACE_LOST_KHR,
                                     VK_ERROR_OUT_OF_DATE_KHR, VK_SUBOPTIMAL_KHR};
    for (size_t i = 0; i < TUFF_COUNT_OF(order); i++) {
        if (a == order[i] || b == order[i])
            return order[i];
    }
    return a;
}

/* The semaphores are waited for and the images given back even if a window has gone. */
VkResult tuff_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *pPresentInfo)
{
    const VkPresentInfoKHR *info = pPresentInfo;
    VkResult submitted = check_present(info);
    if (submitted == VK_SUCCESS)
        submitted = tuff_submit_present(queue, info, signal_of_rendering);
    for (uint32_t i = 0; i < info->swapchainCount && submitted == VK_SUCCESS; i++) {
        struct tuff_swapchain *swapchain = tuff_swapchain_from_handle(info->pSwapchains[i]);
        swapchain->acquired &= ~(1U << info->pImageIndices[i]);
        tuff_presenter_queue(&swapchain->presenter, info->pImageIndices[i]);
    }

    VkResult overall = submitted;
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        const VkResult result =
            submitted == VK_SUCCESS
                ? conclude_present(tuff_swapchain_from_handle(info->pSwapchains[i]))
                : submitted;
        if (info->pResults)
            info->pResults[i] = result;
        overall = worse_of(overall, result);
    }
    return overall;
}
