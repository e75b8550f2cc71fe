/* Semaphores, and what the host can do with timeline ones. */
#include "src/sync/semaphore.h"

#include "src/sync/wait.h"

#include <inttypes.h>

static const struct tuff_object_class semaphore_class = {
    .type = VK_OBJECT_TYPE_SEMAPHORE,
    .noun = "semaphore",
    .destroy_call = "vkDestroySemaphore",
    .pending_vuid = "VUID-vkDestroySemaphore-semaphore-05149",
};

VkResult tuff_CreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *pCreateInfo,
                              const VkAllocationCallbacks *pAllocator, VkSemaphore *pSemaphore)
{
    struct tuff_semaphore *semaphore =
        tuff_object_create(&tuff_device_from_handle(device)->registry, &semaphore_class,
                           sizeof *semaphore, pAllocator);
    if (!semaphore)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkSemaphoreTypeCreateInfo *type =
        TUFF_CHAIN_FIND(pCreateInfo, SEMAPHORE_TYPE_CREATE_INFO);
    semaphore->is_binary = !type || type->semaphoreType == VK_SEMAPHORE_TYPE_BINARY;
    if (!semaphore->is_binary)
        atomic_init(&semaphore->timeline.value, type->initialValue);
    *pSemaphore = tuff_semaphore_to_handle(semaphore);
    return VK_SUCCESS;
}

void tuff_DestroySemaphore(VkDevice device, VkSemaphore semaphore,
                           const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(semaphore, pAllocator);
}

VkResult tuff_GetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t *pValue)
{
    struct tuff_semaphore *self = tuff_semaphore_from_handle(semaphore);
    struct tuff_engine *engine = &tuff_device_from_handle(device)->engine;
    /* Only a semaphore that is still to be signalled can be the target of a polling loop. */
    const uint64_t value = tuff_timeline_read(&self->timeline);
    if (value < atomic_load(&self->signals_submitted))
        tuff_timeline_wait(engine, &self->timeline, value + 1, 0);
    else
        tuff_poll_break_streak(&engine->pollers);
    *pValue = tuff_timeline_read(&self->timeline);
    return tuff_device_status(tuff_device_from_handle(device));
}

static bool are_reached(const void *context)
{
    const VkSemaphoreWaitInfo *info = context;
    const bool needs_all = !(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT);
    for (uint32_t i = 0; i < info->semaphoreCount; i++) {
        const struct tuff_semaphore *semaphore = tuff_semaphore_from_handle(info->pSemaphores[i]);
        const bool reached = tuff_timeline_read(&semaphore->timeline) >= info->pValues[i];
        if (reached != needs_all)
            return reached;
    }
    return needs_all || info->semaphoreCount == 0;
}

VkResult tuff_WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *pWaitInfo,
                             uint64_t timeout)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    const void *object = pWaitInfo->semaphoreCount == 1 ? *pWaitInfo->pSemaphores : NULL;
    return tuff_conclude_wait(
        owner, tuff_engine_wait(&owner->engine, are_reached, pWaitInfo, object, timeout),
        VK_TIMEOUT);
}

VkResult tuff_SignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo *pSignalInfo)
{
    static const char call[] = "vkSignalSemaphore";
    struct tuff_semaphore *semaphore = tuff_semaphore_from_handle(pSignalInfo->semaphore);
    const struct tuff_object *object = &semaphore->object;
    if (semaphore->is_binary)
        return tuff_refuse(object, call, "VUID-VkSemaphoreSignalInfo-semaphore-03257",
                           "%s is binary, so only a queue can signal it.",
                           tuff_describe(object).text);
    const uint64_t current = tuff_timeline_read(&semaphore->timeline);
    if (pSignalInfo->value <= current &&
        !tuff_tolerate(object, call, "VUID-VkSemaphoreSignalInfo-value-03258",
                       "%s is signalled with %" PRIu64 ", but is already at %" PRIu64 ".",
                       tuff_describe(object).text, pSignalInfo->value, current))
        return VK_ERROR_VALIDATION_FAILED;
    tuff_timeline_signal(object->registry->engine, &semaphore->timeline, pSignalInfo->value);
    return VK_SUCCESS;
}
