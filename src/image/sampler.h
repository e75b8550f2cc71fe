/* A sampler is its descriptor, which holds its YCbCr conversion or its border colour too. */
#pragma once

#include "runtime/image/descriptors.h"
#include "src/device/device.h"

struct tuff_sampler {
    struct tuff_object object;
    struct tuff_sampler_descriptor descriptor;
};
TUFF_DEFINE_HANDLE(tuff_sampler, VkSampler)

struct tuff_sampler_descriptor tuff_describe_sampler(const VkSamplerCreateInfo *info);
