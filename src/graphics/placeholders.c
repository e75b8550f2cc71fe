/* Render passes and framebuffers are empty objects, which no queue can use. */
#include "src/graphics/placeholders.h"

#include "src/command/command_buffer.h"

#include <stdio.h>

static const struct tuff_object_class render_pass_class = {
    .type = VK_OBJECT_TYPE_RENDER_PASS,
    .noun = "render pass",
};

static const struct tuff_object_class framebuffer_class = {
    .type = VK_OBJECT_TYPE_FRAMEBUFFER,
    .noun = "framebuffer",
};

void tuff_ignore_graphics_command(VkCommandBuffer handle, const char *call)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_TRANSFER_BIT, call);
    if (!recorder)
        return;
    char vuid[128];
    snprintf(vuid, sizeof vuid, "VUID-%s-commandBuffer-cmdpool", call);
    if (!tuff_tolerate(&recorder->object, call, vuid,
                       "in %s, graphics commands do nothing: Tuff has no graphics queue.",
                       tuff_describe(&recorder->object).text))
        tuff_record_error(recorder, VK_ERROR_VALIDATION_FAILED);
}

static void *create_empty(VkDevice device, const struct tuff_object_class *class,
                          const VkAllocationCallbacks *allocator)
{
    return tuff_object_create(&tuff_device_from_handle(device)->registry, class,
                              sizeof(struct tuff_object), allocator);
}

VkResult tuff_CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2 *pCreateInfo,
                                const VkAllocationCallbacks *pAllocator, VkRenderPass *pRenderPass)
{
    *pRenderPass = create_empty(device, &render_pass_class, pAllocator);
    return *pRenderPass ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

VkResult tuff_CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *pCreateInfo,
                               const VkAllocationCallbacks *pAllocator, VkRenderPass *pRenderPass)
{
    return tuff_CreateRenderPass2(device, NULL, pAllocator, pRenderPass);
}

void tuff_DestroyRenderPass(VkDevice device, VkRenderPass renderPass,
                            const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(renderPass, pAllocator);
}

VkResult tuff_CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *pCreateInfo,
                                const VkAllocationCallbacks *pAllocator,
                                VkFramebuffer *pFramebuffer)
{
    *pFramebuffer = create_empty(device, &framebuffer_class, pAllocator);
    return *pFramebuffer ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void tuff_DestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer,
                             const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(framebuffer, pAllocator);
}

void tuff_GetRenderingAreaGranularity(VkDevice device,
                                      const VkRenderingAreaInfo *pRenderingAreaInfo,
                                      VkExtent2D *pGranularity)
{
    *pGranularity = (VkExtent2D){1, 1};
}

void tuff_GetRenderAreaGranularity(VkDevice device, VkRenderPass renderPass,
                                   VkExtent2D *pGranularity)
{
    tuff_GetRenderingAreaGranularity(device, NULL, pGranularity);
}

VkResult tuff_CreateGraphicsPipelines(VkDevice device, VkPipelineCache pipelineCache,
                                      uint32_t createInfoCount,
                                      const VkGraphicsPipelineCreateInfo *pCreateInfos,
                                      const VkAllocationCallbacks *pAllocator,
                                      VkPipeline *pPipelines)
{
    for (uint32_t i = 0; i < createInfoCount; i++)
        pPipelines[i] = VK_NULL_HANDLE;
    return tuff_refuse(&tuff_device_from_handle(device)->object, "vkCreateGraphicsPipelines",
                       "VUID-vkCreateGraphicsPipelines-device-09662",
                       "Tuff has no graphics queue.");
}
