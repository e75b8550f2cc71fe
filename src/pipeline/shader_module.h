/* A shader module is a copy of its SPIR-V. Compiling waits for the layout and the constants. */
#pragma once

#include "src/device/device.h"

struct tuff_shader_module {
    struct tuff_object object;
    size_t size;
    uint32_t words[];
};
TUFF_DEFINE_HANDLE(tuff_shader_module, VkShaderModule)
