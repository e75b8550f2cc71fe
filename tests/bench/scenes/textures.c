/* Paints textures. Their smaller levels are made here too, so that every driver gets the same. */
#include "tests/bench/scenes/stage.h"

#include <stdlib.h>

/* In place, from rows of twice the side. */
static void halve(vec4 *texels, uint32_t side)
{
    for (uint32_t y = 0; y < side; y++)
        for (uint32_t x = 0; x < side; x++) {
            const vec4 *corner = &texels[4 * y * side + 2 * x];
            texels[y * side + x] =
                (corner[0] + corner[1] + corner[2 * side] + corner[2 * side + 1]) / 4;
        }
}

struct gpu_binding texture_mipmapped(struct stage *stage, VkFormat format, uint32_t side,
                                     vec4 (*paint)(float u, float v), float anisotropy)
{
    if (stage->size.thinning > 1)
        side /= 4;
    const VkImageCreateInfo info = {
        .imageType = VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {side, side},
        .mipLevels = __builtin_ctz(side) + 1,
    };
    const struct gpu_image image = gpu_image_with(stage->gpu, info, NULL);
    vec4 *texels = calloc(side * side, sizeof *texels);
    uint32_t *words = calloc(side * side, sizeof *words);
    for (uint32_t y = 0; y < side; y++)
        for (uint32_t x = 0; x < side; x++)
            texels[y * side + x] = paint((x + 0.5f) / side, (y + 0.5f) / side);
    for (uint32_t level = 0; side; level++) {
        for (uint32_t i = 0; i < side * side; i++)
            words[i] = pack_color(texels[i]);
        gpu_upload(stage->gpu, &image, gpu_whole_level(&image, level), words,
                   side * side * sizeof *words);
        halve(texels, side /= 2);
    }
    free(words);
    free(texels);

    const VkSamplerCreateInfo sampler = {
        .magFilter = VK_FILTER_LINEAR,
        .minFilter = VK_FILTER_LINEAR,
        .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
        .anisotropyEnable = anisotropy > 1,
        .maxAnisotropy = anisotropy,
        .maxLod = VK_LOD_CLAMP_NONE,
    };
    return gpu_image_binding(image.view, gpu_sampler(stage->gpu, sampler));
}

struct gpu_binding texture_of(struct stage *stage, const struct gpu_image *image, VkFilter filter)
{
    const VkSamplerCreateInfo sampler = {
        .magFilter = filter,
        .minFilter = filter,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
    };
    return gpu_image_binding(image->view, gpu_sampler(stage->gpu, sampler));
}

static float hash(uint32_t x, uint32_t y)
{
    uint32_t bits = (x * 0x9e3779b1u) ^ (y * 0x85ebca6bu + 1);
    bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
    return ((bits ^ bits >> 13) & 0xffff) / 65535.f;
}

/* Value noise that repeats with the texture. */
static float noise(float u, float v, uint32_t cells)
{
    const uint32_t x = u * cells, y = v * cells, next_x = (x + 1) % cells, next_y = (y + 1) % cells;
    const vec4 column = mix((vec4){hash(x, y), hash(x, next_y)},
                            (vec4){hash(next_x, y), hash(next_x, next_y)}, u * cells - x);
    return column[0] + (column[1] - column[0]) * (v * cells - y);
}

/* Eight by eight tiles of stone, with joints between them. */
vec4 paint_tiles(float u, float v)
{
    const uint32_t x = lroundf(u * 8), y = lroundf(v * 8);
    const float to_joint = 0.5f - fmaxf(fabsf(u * 8 - x), fabsf(v * 8 - y));
    const vec4 stone = (x + y) % 2 == 0 ? (vec4){0.93f, 0.88f, 0.8f} : (vec4){0.74f, 0.66f, 0.6f};
    const float grain =
        0.72f + 0.1f * hash(x % 8, y % 8) + 0.12f * noise(u, v, 32) + 0.12f * noise(u, v, 256);
    vec4 color = mix((vec4){0.3f, 0.27f, 0.25f}, stone * grain, saturate(to_joint * 50 - 0.6f));
    color[3] = 1;
    return color;
}
