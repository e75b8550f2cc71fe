/* An instance: the options as they were at its creation, and its physical device. */
#pragma once

#include "src/device/physical_device.h"
#include "src/object/messengers.h"

struct tuff_instance {
    struct tuff_object object;
    uint32_t api_version; /* that the application asked for */
    bool extensions[TUFF_EXTENSION_COUNT];
    struct tuff_options options;
    struct tuff_physical_device physical;
    struct tuff_messengers messengers;
};
TUFF_DEFINE_HANDLE(tuff_instance, VkInstance)
