/* Reads every sample of an attachment, whatever its format, with a compute shader. */
#pragma once

#include "tests/support/drawing.h"

enum number_kind {
    FLOATS,
    UNSIGNED_INTEGERS,
    SIGNED_INTEGERS,
};

/* A texel as a shader sees it. */
union texel {
    float f[4];
    uint32_t u[4];
    int32_t i[4];
};

/* The standard place of a sample in its pixel, in sixteenths. */
VkOffset2D sample_position(VkSampleCountFlagBits samples, uint32_t sample);

/* Of the first layer, by row, column and sample. The device owns them. */
const union texel *read_samples(struct gpu *gpu, const struct gpu_image *image,
                                VkImageAspectFlagBits aspect, enum number_kind kind);

/* glslang is slow, so the process keeps the code of each text that it has compiled. */
VkShaderModule remembered_module(struct gpu *gpu, VkShaderStageFlagBits stage, const char *format,
                                 ...) __attribute__((format(printf, 3, 4)));
