/* Copies, clears, blits and resolves, and the images and regions that are refused. */
#include "tests/api/probe.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COLOR VK_IMAGE_ASPECT_COLOR_BIT
#define GENERAL VK_IMAGE_LAYOUT_GENERAL

enum {
    LEVELS = 3,
    MAX_BYTES = 1 << 15
};

static const struct format {
    VkFormat name;
    uint32_t bytes, side;
} formats[] = {
    {VK_FORMAT_R8_UINT, 1, 1},           {VK_FORMAT_R8G8B8_UNORM, 3, 1},
    {VK_FORMAT_R32G32B32_SFLOAT, 12, 1}, {VK_FORMAT_BC1_RGB_UNORM_BLOCK, 8, 4},
    {VK_FORMAT_BC7_SRGB_BLOCK, 16, 4},
};

/* An image, and the tightly packed blocks that each level should hold. */
struct mirrored {
    struct gpu_image image;
    uint32_t blocks[LEVELS][3];
    uint8_t bytes[LEVELS][MAX_BYTES];
};

static void create_mirrored(struct mirrored *mirrored, const struct format *format)
{
    const bool is_volume = random_below(2);
    const uint32_t width = 4 + random_below(20), height = 1 + random_below(20),
                   slices = 1 + random_below(5);
    const VkImageCreateInfo info = {
        .imageType = is_volume ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = format->name,
        .extent = {width, height, is_volume ? slices : 1},
        .mipLevels = LEVELS,
        .arrayLayers = is_volume ? 1 : slices,
        .tiling = random_below(2),
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_HOST_TRANSFER_BIT,
    };
    mirrored->image = gpu_image_with(gpu, info, NULL);
    random_bytes(mirrored->bytes, sizeof mirrored->bytes);
    for (int level = 0; level < LEVELS; level++) {
        const VkBufferImageCopy whole = gpu_whole_level(&mirrored->image, level);
        mirrored->blocks[level][0] = (whole.imageExtent.width + format->side - 1) / format->side;
        mirrored->blocks[level][1] = (whole.imageExtent.height + format->side - 1) / format->side;
        mirrored->blocks[level][2] = whole.imageExtent.depth * info.arrayLayers;
        gpu_upload(gpu, &mirrored->image, whole, mirrored->bytes[level], MAX_BYTES);
    }
}

static void check_mirrored(const struct mirrored *mirrored, const struct format *format)
{
    for (int level = 0; level < LEVELS; level++) {
        const uint32_t *blocks = mirrored->blocks[level];
        uint8_t bytes[MAX_BYTES];
        gpu_download(gpu, &mirrored->image, gpu_whole_level(&mirrored->image, level), bytes,
                     MAX_BYTES);
        assert_memory_equal(bytes, mirrored->bytes[level],
                            blocks[0] * blocks[1] * blocks[2] * format->bytes);
    }
}

/* A random place for a box of `size` blocks. */
struct corner {
    uint32_t level, start[3];
    VkImageSubresourceLayers layers;
    VkOffset3D offset;
};

static void place_corner(const struct mirrored *mirrored, const struct format *format,
                         const uint32_t size[3], struct corner *corner)
{
    const bool is_volume = mirrored->image.info.imageType == VK_IMAGE_TYPE_3D;
    uint32_t *start = corner->start;
    for (int axis = 0; axis < 3; axis++)
        start[axis] = random_below(mirrored->blocks[corner->level][axis] - size[axis] + 1);
    corner->layers = (VkImageSubresourceLayers){COLOR, corner->level, is_volume ? 0 : start[2],
                                                is_volume ? 1 : size[2]};
    corner->offset =
        (VkOffset3D){start[0] * format->side, start[1] * format->side, is_volume ? start[2] : 0};
}

static uint8_t *mirrored_row(struct mirrored *mirrored, const struct format *format,
                             const struct corner *corner, uint32_t y, uint32_t z)
{
    const uint32_t *blocks = mirrored->blocks[corner->level], *start = corner->start;
    return mirrored->bytes[corner->level] +
           (((start[2] + z) * blocks[1] + start[1] + y) * blocks[0] + start[0]) * format->bytes;
}

static void copy_random_box(struct mirrored pair[2], const struct format *format, bool on_host)
{
    struct corner corners[2] = {{random_below(LEVELS)}, {random_below(LEVELS)}};
    uint32_t size[3];
    for (int axis = 0; axis < 3; axis++) {
        const uint32_t first = pair[0].blocks[corners[0].level][axis],
                       second = pair[1].blocks[corners[1].level][axis];
        size[axis] = 1 + random_below(first < second ? first : second);
    }
    for (int i = 0; i < 2; i++)
        place_corner(&pair[i], format, size, &corners[i]);
    for (uint32_t row = 0; row < size[1] * size[2]; row++)
        memcpy(mirrored_row(&pair[1], format, &corners[1], row % size[1], row / size[1]),
               mirrored_row(&pair[0], format, &corners[0], row % size[1], row / size[1]),
               size[0] * format->bytes);

    const VkImageCopy2 copy = {VK_STRUCTURE_TYPE_IMAGE_COPY_2,
                               NULL,
                               corners[0].layers,
                               corners[0].offset,
                               corners[1].layers,
                               corners[1].offset,
                               {size[0] * format->side, size[1] * format->side, size[2]}};
    if (on_host) {
        const VkCopyImageToImageInfo info = {VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO,
                                             NULL,
                                             0,
                                             pair[0].image.handle,
                                             GENERAL,
                                             pair[1].image.handle,
                                             GENERAL,
                                             1,
                                             &copy};
        assert_success(EXTENSION(gpu, vkCopyImageToImageEXT)(gpu->device, &info));
        return;
    }
    const VkCopyImageInfo2 info = {VK_STRUCTURE_TYPE_COPY_IMAGE_INFO_2,
                                   NULL,
                                   pair[0].image.handle,
                                   GENERAL,
                                   pair[1].image.handle,
                                   GENERAL,
                                   1,
                                   &copy};
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdCopyImage2(commands, &info);
    gpu_finish(gpu, commands);
}

static void random_copies_change_only_their_boxes(void **state)
{
    static struct mirrored pair[2];
    for (int round = 0; round < 40; round++) {
        const size_t lasting_objects = gpu->object_count;
        const struct format *format = &formats[round % COUNT_OF(formats)];
        create_mirrored(&pair[0], format);
        create_mirrored(&pair[1], format);
        for (int i = 0; i < 6; i++)
            copy_random_box(pair, format, i % 2);
        check_mirrored(&pair[0], format);
        check_mirrored(&pair[1], format);
        gpu_destroy_since(gpu, lasting_objects);
    }
}

static void a_large_host_copy_keeps_its_row_length(void **state)
{
    enum {
        WIDTH = 1001,
        HEIGHT = 2000,
        ROW = 1024
    };
    const struct gpu_image image =
        gpu_image_2d(gpu, VK_FORMAT_R32_UINT, WIDTH, HEIGHT,
                     VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_HOST_TRANSFER_BIT);
    uint32_t *words = malloc(sizeof(uint32_t[HEIGHT][ROW]));
    for (uint32_t i = 0; i < HEIGHT * ROW; i++)
        words[i] = i;
    const VkBufferImageCopy whole = gpu_whole_level(&image, 0);
    const VkMemoryToImageCopy region = {VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY,
                                        NULL,
                                        words,
                                        ROW,
                                        0,
                                        whole.imageSubresource,
                                        {0},
                                        whole.imageExtent};
    const VkCopyMemoryToImageInfo info = {
        VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO, NULL, 0, image.handle, GENERAL, 1, &region};
    assert_success(EXTENSION(gpu, vkCopyMemoryToImageEXT)(gpu->device, &info));
    gpu_download(gpu, &image, whole, words, sizeof(uint32_t[HEIGHT][WIDTH]));
    for (uint32_t i = 0; i < HEIGHT * WIDTH; i++)
        assert_int_equal(words[i], i / WIDTH * ROW + i % WIDTH);
    free(words);
}

static void clears_encode_their_color(void **state)
{
    static const struct {
        VkFormat format;
        VkClearColorValue color;
        uint32_t word;
    } cases[] = {
        {VK_FORMAT_B8G8R8A8_UNORM, {{1.5f, 0.2f, -1, 0.6f}}, 0x99ff3300},
        {VK_FORMAT_R8G8B8A8_SRGB, {{0.2158605f, 0.0024282f, 1, 0.2f}}, 0x33ff0880},
        {VK_FORMAT_R16G16_SFLOAT, {{-2, 0x1p-24f}}, 0x0001c000},
        {VK_FORMAT_R16G16_SINT, {.int32 = {-2, 7}}, 0x0007fffe},
        {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, {{0.9999f, 0, 0.25f}}, 16u << 27 | 64 << 18 | 256},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const VkImageCreateInfo info = {
            .format = cases[i].format, .extent = {2}, .mipLevels = 2, .arrayLayers = 3};
        const struct gpu_image image = gpu_image_with(gpu, info, NULL);
        VkCommandBuffer commands = gpu_begin(gpu);
        vkCmdClearColorImage(commands, image.handle, GENERAL, &cases[i].color, 1,
                             &(VkImageSubresourceRange){COLOR, 1, VK_REMAINING_MIP_LEVELS, 1,
                                                        VK_REMAINING_ARRAY_LAYERS});
        gpu_finish(gpu, commands);
        gpu_download(gpu, &image, gpu_whole_level(&image, 1), slots.words, 12);
        assert_slots(0, cases[i].word, cases[i].word);
        gpu_download(gpu, &image, gpu_whole_level(&image, 0), slots.words, 24);
        assert_slots(0, 0, 0, 0, 0, 0);
    }
}

static void depth_and_stencil_are_cleared_apart(void **state)
{
    const struct gpu_image image =
        gpu_image_2d(gpu, VK_FORMAT_D24_UNORM_S8_UINT, 2, 2, VK_IMAGE_USAGE_SAMPLED_BIT);
    VkImageSubresourceRange range = {gpu_aspects(image.info.format), 0, 1, 0, 1};
    VkCommandBuffer commands = gpu_begin(gpu);
    vkCmdClearDepthStencilImage(commands, image.handle, GENERAL,
                                &(VkClearDepthStencilValue){0.25f, 7}, 1, &range);
    gpu_barrier(commands);
    range.aspectMask = VK_IMAGE_ASPECT_STENCIL_BIT;
    vkCmdClearDepthStencilImage(commands, image.handle, GENERAL,
                                &(VkClearDepthStencilValue){1, 0x1a5}, 1, &range);
    gpu_finish(gpu, commands);

    VkBufferImageCopy region = gpu_whole_level(&image, 0);
    region.imageSubresource.aspectMask = VK_IMAGE_ASPECT_DEPTH_BIT;
    gpu_download(gpu, &image, region, slots.words, 16);
    region.imageSubresource.aspectMask = VK_IMAGE_ASPECT_STENCIL_BIT;
    gpu_download(gpu, &image, region, slots.words + 4, 4);
    assert_slots(0x400000, 0x400000, 0x400000, 0x400000, 0xa5a5a5a5);
}

enum {
    BLIT_SIDE = 24,
    BLIT_DEPTH = 3,
};

typedef uint8_t blit_texels[BLIT_DEPTH][BLIT_SIDE][BLIT_SIDE][4];

/* -1 where rounding may pick either of two nearest texels. */
static double blitted(blit_texels source, const VkImageBlit *blit, VkFilter filter, const int at[3],
                      int channel)
{
    double position[3], sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int32_t *from = &blit->srcOffsets->x + axis, *to = &blit->dstOffsets->x + axis;
        position[axis] = from[0] + (at[axis] + 0.5 - to[0]) * (from[3] - from[0]) / (to[3] - to[0]);
        if (filter == VK_FILTER_NEAREST && position[axis] == floor(position[axis]))
            return -1;
        position[axis] = filter == VK_FILTER_LINEAR ? position[axis] - 0.5 : floor(position[axis]);
    }
    for (int corner = 0; corner < 8; corner++) {
        int texel[3];
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            const double x = floor(position[axis]) + (corner >> axis & 1);
            weight *= 1 - fabs(position[axis] - x);
            texel[axis] = fmin(fmax(x, 0), axis < 2 ? BLIT_SIDE - 1 : BLIT_DEPTH - 1);
        }
        sum += weight * source[texel[2]][texel[1]][texel[0]][channel];
    }
    return sum;
}

/* A third of them copy or halve. The others also stretch and mirror. */
static VkImageBlit random_blit(bool is_volume)
{
    const VkImageSubresourceLayers layers = {COLOR, 0, 0, is_volume ? 1 : BLIT_DEPTH};
    VkImageBlit blit = {layers, {[1].z = BLIT_DEPTH}, layers, {[1].z = BLIT_DEPTH}};
    const int factor = 1 + random_below(6);
    for (int axis = 0; axis < 2 + (is_volume && factor > 2); axis++) {
        const int side = axis < 2 ? BLIT_SIDE : BLIT_DEPTH;
        int32_t *from = &blit.srcOffsets->x + axis, *to = &blit.dstOffsets->x + axis;
        from[0] = random_below(factor > 2 ? side + 1 : 4);
        to[0] = random_below(factor > 2 ? side + 1 : 4);
        to[3] = (to[0] + 1 + random_below(factor > 2 ? side : 10)) % (side + 1);
        from[3] = factor > 2 ? (int)random_below(side + 1) : from[0] + factor * (to[3] - to[0]);
    }
    return blit;
}

static void random_blits_follow_the_specification(void **state)
{
    static blit_texels source, before, after;
    for (int round = 0; round < 120; round++) {
        const size_t lasting_objects = gpu->object_count;
        const bool is_volume = random_below(3) == 0, swaps = random_below(3) == 0;
        VkImageCreateInfo info = {.imageType = is_volume ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
                                  .format = VK_FORMAT_R8G8B8A8_UNORM,
                                  .extent = {BLIT_SIDE, BLIT_SIDE, is_volume ? BLIT_DEPTH : 1},
                                  .arrayLayers = is_volume ? 1 : BLIT_DEPTH};
        const struct gpu_image from = gpu_image_with(gpu, info, NULL);
        info.format = swaps ? VK_FORMAT_B8G8R8A8_UNORM : info.format;
        const struct gpu_image to = gpu_image_with(gpu, info, NULL);
        random_bytes(source, sizeof source);
        random_bytes(before, sizeof before);
        gpu_upload(gpu, &from, gpu_whole_level(&from, 0), source, sizeof source);
        gpu_upload(gpu, &to, gpu_whole_level(&to, 0), before, sizeof before);

        const VkImageBlit blit = random_blit(is_volume);
        VkImageBlit recorded = blit;
        if (!is_volume)
            recorded.srcOffsets[1].z = recorded.dstOffsets[1].z = 1;
        const VkFilter filter = random_below(3) ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
        VkCommandBuffer commands = gpu_begin(gpu);
        vkCmdBlitImage(commands, from.handle, GENERAL, to.handle, GENERAL, 1, &recorded, filter);
        gpu_finish(gpu, commands);
        gpu_download(gpu, &to, gpu_whole_level(&to, 0), after, sizeof after);

        for (int i = 0; i < (int)sizeof after; i++) {
            const int at[] = {i / 4 % BLIT_SIDE, i / 4 / BLIT_SIDE % BLIT_SIDE,
                              i / 4 / BLIT_SIDE / BLIT_SIDE};
            bool is_inside = true;
            for (int axis = 0; axis < 3; axis++)
                is_inside &= (at[axis] < (&blit.dstOffsets[0].x)[axis]) !=
                             (at[axis] < (&blit.dstOffsets[1].x)[axis]);
            const double expected = is_inside ? blitted(source, &blit, filter, at,
                                                        swaps && i % 2 == 0 ? 2 - i % 4 : i % 4)
                                              : ((uint8_t *)before)[i];
            const double tolerance = is_inside && filter == VK_FILTER_LINEAR ? 1.6 : 0;
            if (expected >= 0 && fabs(((uint8_t *)after)[i] - expected) > tolerance)
                fail_msg("round %d: byte %d is %d, not %g", round, i, ((uint8_t *)after)[i],
                         expected);
        }
        gpu_destroy_since(gpu, lasting_objects);
    }
}

static struct gpu_image multisampled_image(VkFormat format)
{
    return gpu_image_with(gpu,
                          (VkImageCreateInfo){.imageType = VK_IMAGE_TYPE_2D,
                                              .format = format,
                                              .extent = {11, 2},
                                              .samples = 4,
                                              .usage = VK_IMAGE_USAGE_STORAGE_BIT},
                          NULL);
}

static void resolves_average_all_but_integers(void **state)
{
    /* Sample s of column x gets 4x + 2s, as a number or in 255ths. */
    static const struct {
        VkFormat format;
        const char *declaration, *value;
        uint32_t last_texel;
    } cases[] = {
        {VK_FORMAT_R8G8B8A8_UNORM, ") writeonly uniform image2DMS", "vec4(q) / 255", 0x2b2b2b2b},
        {VK_FORMAT_R32_SFLOAT, ") writeonly uniform image2DMS", "vec4(q)", 0x422c0000},
        {VK_FORMAT_R32_UINT, ") writeonly uniform uimage2DMS", "uvec4(q)", 40},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct gpu_image from = multisampled_image(cases[i].format);
        const struct gpu_image to =
            gpu_image_2d(gpu, cases[i].format, 11, 1, VK_IMAGE_USAGE_SAMPLED_BIT);
        char store[100];
        snprintf(store, sizeof store, "(imageStore(image, ivec2(p), int(p.z), %s), q)",
                 cases[i].value);
        const struct gpu_binding binding = gpu_image_binding(from.view, VK_NULL_HANDLE);
        const struct prober prober = prober_create(binding, cases[i].declaration, store);
        for (int k = 0; k < PROBE_COUNT; k++) {
            const int x = k / 4, value = 4 * x + 2 * (k % 4);
            prober.probes[k] = (struct probe){{x, 1, k % 4}, {value, value, value, value}};
        }
        prober_run(&prober, binding);

        gpu_upload(gpu, &to, gpu_whole_level(&to, 0), (uint32_t[11]){[10] = 77}, 44);
        const VkImageResolve region = {{COLOR, 0, 0, 1}, {1, 1}, {COLOR, 0, 0, 1}, {0}, {10, 1, 1}};
        VkCommandBuffer commands = gpu_begin(gpu);
        vkCmdResolveImage(commands, from.handle, GENERAL, to.handle, GENERAL, 1, &region);
        gpu_finish(gpu, commands);
        gpu_download(gpu, &to, gpu_whole_level(&to, 0), slots.words, 44);
        assert_int_equal(slots.words[9], cases[i].last_texel);
        assert_int_equal(slots.words[10], 77);
    }
}

static void bad_blits_and_resolves_are_refused(void **state)
{
    VkImage many = multisampled_image(VK_FORMAT_R32_UINT).handle;
    VkImage one = gpu_image_2d(gpu, VK_FORMAT_R32_UINT, 8, 2, VK_IMAGE_USAGE_SAMPLED_BIT).handle;
    VkImage blocks =
        gpu_image_2d(gpu, VK_FORMAT_BC1_RGB_UNORM_BLOCK, 8, 4, VK_IMAGE_USAGE_SAMPLED_BIT).handle;
    const struct {
        VkImage from, to;
        int32_t right;
        bool resolves;
        VkFilter filter;
        const char *cause;
    } cases[] = {
        {one, one, 9, .cause = "outside"},
        {one, one, -1, .cause = "outside"},
        {many, one, 1, .cause = "one sample"},
        {one, blocks, 1, .cause = "format"},
        {one, one, 1, .filter = VK_FILTER_LINEAR, "filter"},
        {many, one, 9, true, .cause = "outside"},
        {one, one, 1, true, .cause = "several samples"},
        {many, blocks, 1, true, .cause = "same format"},
    };
    const VkImageSubresourceLayers layers = {COLOR, 0, 0, 1};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        VkCommandBuffer commands = gpu_begin(gpu);
        if (cases[i].resolves)
            vkCmdResolveImage(commands, cases[i].from, GENERAL, cases[i].to, GENERAL, 1,
                              &(VkImageResolve){layers, {0}, layers, {0}, {cases[i].right, 1, 1}});
        else
            vkCmdBlitImage(
                commands, cases[i].from, GENERAL, cases[i].to, GENERAL, 1,
                &(VkImageBlit){layers, {{0}, {1, 1, 1}}, layers, {{0, 1}, {cases[i].right, 2, 1}}},
                cases[i].filter);
        assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
        assert_message(cases[i].resolves ? "vkCmdResolveImage" : "vkCmdBlitImage", cases[i].cause);
    }
}

static void impossible_images_are_refused(void **state)
{
    static const struct {
        VkImageCreateInfo info;
        const char *cause;
        bool fails_the_query;
    } cases[] = {
        {{.format = VK_FORMAT_PVRTC1_2BPP_UNORM_BLOCK_IMG}, "lacks that format", true},
        {{.format = 0x7ffffff0}, "lacks that format", true},
        {{.format = VK_FORMAT_BC7_UNORM_BLOCK, .usage = VK_IMAGE_USAGE_STORAGE_BIT}, "usage", true},
        {{.format = VK_FORMAT_R8_UNORM, .flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT},
         "sparse",
         true},
        {{.format = VK_FORMAT_R8_UNORM, .extent = {UINT32_MAX, UINT32_MAX}}, "side"},
        {{.format = VK_FORMAT_R8_UNORM, .arrayLayers = UINT32_MAX}, "layers"},
        {{.format = VK_FORMAT_R8_UNORM, .extent = {7, 7}, .mipLevels = 4}, "mip levels"},
        {{.format = VK_FORMAT_R8G8B8_UNORM, .samples = 2}, "samples"},
    };
    VkImage image = VK_NULL_HANDLE;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        VkImageCreateInfo info = gpu_image_info(cases[i].info);
        info.imageType = VK_IMAGE_TYPE_2D;
        VkImageFormatProperties limits;
        assert_result(vkGetPhysicalDeviceImageFormatProperties(gpu->physical, info.format,
                                                               info.imageType, info.tiling,
                                                               info.usage, info.flags, &limits),
                      cases[i].fails_the_query ? VK_ERROR_FORMAT_NOT_SUPPORTED : VK_SUCCESS);
        assert_result(vkCreateImage(gpu->device, &info, NULL, &image), VK_ERROR_VALIDATION_FAILED);
        assert_message("vkCreateImage", cases[i].cause);
    }
    const VkImageCreateInfo huge =
        gpu_image_info((VkImageCreateInfo){.imageType = VK_IMAGE_TYPE_2D,
                                           .format = VK_FORMAT_R32G32B32A32_UINT,
                                           .extent = {16384, 16384},
                                           .arrayLayers = 2048});
    assert_result(vkCreateImage(gpu->device, &huge, NULL, &image), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_message("maxResourceSize");
    assert_null(image);
}

static void regions_that_do_not_fit_are_refused(void **state)
{
    static const struct {
        VkBufferImageCopy copy;
        const char *cause;
    } cases[] = {
        {{0, 0, 0, {COLOR, 0, 0, 1}, {1, 0, 0}, {4, 4, 1}}, "outside"},
        {{0, 0, 0, {COLOR, 0, 0, 1}, {-1, 0, 0}, {2, 1, 1}}, "outside"},
        {{0, 0, 0, {COLOR, 0, 1, 1}, {0}, {1, 1, 1}}, "outside"},
        {{0, 0, 0, {COLOR, 1, 0, 1}, {0}, {1, 1, 1}}, "mip level"},
        {{0, UINT32_MAX, UINT32_MAX, {COLOR, 0, 0, 1}, {0}, {4, 4, 1}}, "do not fit"},
        {{UINT64_MAX, 0, 0, {COLOR, 0, 0, 1}, {0}, {4, 4, 1}}, "do not fit"},
    };
    const struct gpu_image image = gpu_image_2d(gpu, VK_FORMAT_R32_UINT, 4, 4, 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        VkCommandBuffer commands = gpu_begin(gpu);
        vkCmdCopyBufferToImage(commands, slots.handle, image.handle, GENERAL, 1, &cases[i].copy);
        assert_result(vkEndCommandBuffer(commands), VK_ERROR_VALIDATION_FAILED);
        assert_message("vkCmdCopyBufferToImage", cases[i].cause);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(random_copies_change_only_their_boxes),
        TEST_WITH(a_large_host_copy_keeps_its_row_length, "TUFF_THREADS=3"),
        TEST(clears_encode_their_color),
        TEST(depth_and_stencil_are_cleared_apart),
        TEST(random_blits_follow_the_specification),
        TEST_WITH(random_blits_follow_the_specification, "TUFF_ISA=sse4.2"),
        TEST(resolves_average_all_but_integers),
        TEST(bad_blits_and_resolves_are_refused),
        TEST(impossible_images_are_refused),
        TEST(regions_that_do_not_fit_are_refused),
    };
    return RUN_TESTS(tests, argc, argv);
}
