/* The application's debug messengers. */
#pragma once

#include "src/device/instance.h"

/* Any thread may call. */
void tuff_messengers_call(struct tuff_instance *instance,
                          VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                          VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT *data);
