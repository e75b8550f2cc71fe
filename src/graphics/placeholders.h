/* Core Vulkan makes a device without a graphics queue resolve the graphics entry points too. */
#pragma once

#include <vulkan/vulkan_core.h>

/* The body of every graphics-only vkCmd*, most of which are generated. */
void tuff_ignore_graphics_command(VkCommandBuffer handle, const char *call);
