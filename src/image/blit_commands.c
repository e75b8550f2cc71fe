/* The commands that blit and resolve images. */
#include "runtime/image/blit.h"
#include "src/image/format_support.h"
#include "src/image/region.h"

/* The corners of a blit's box, with layers counted along z. */
struct corners {
    int32_t at[2][3];
};

static const char *find_corners(const struct tuff_image *image,
                                const VkImageSubresourceLayers *layers, const VkOffset3D offsets[2],
                                struct corners *corners)
{
    const struct tuff_image_shape *shape = &image->shape;
    struct tuff_subresource level;
    if (!tuff_subresource_find(shape, layers->aspectMask, layers->mipLevel, &level))
        return "an image lacks its aspect or mip level";
    const uint64_t count =
        tuff_count_or_rest(layers->baseArrayLayer, layers->layerCount, shape->layer_count);
    for (int i = 0; i < 2; i++) {
        const uint64_t at[] = {offsets[i].x, offsets[i].y,
                               shape->is_volume ? (uint64_t)offsets[i].z
                                                : layers->baseArrayLayer + i * count};
        for (int axis = 0; axis < 3; axis++) {
            if (at[axis] > level.extent[axis])
                return "it reaches outside an image";
            corners->at[i][axis] = (int32_t)at[axis];
        }
    }
    return NULL;
}

/* The whole blocks between the corners. If those coincide, the source still reads one texel. */
static const char *find_between(struct tuff_image *image, VkImageSubresourceLayers layers,
                                const struct corners *corners, struct tuff_region *region)
{
    const struct tuff_format *format = image->shape.format;
    const uint32_t block[] = {tuff_format_block_width(format), tuff_format_block_height(format), 1};
    uint32_t start[3], size[3];
    for (int axis = 0; axis < 3; axis++) {
        const uint32_t end = tuff_max(tuff_max(corners->at[0][axis], corners->at[1][axis]), 1);
        start[axis] = tuff_min(tuff_min(corners->at[0][axis], corners->at[1][axis]), end - 1);
        start[axis] -= start[axis] % block[axis];
        size[axis] = end - start[axis];
    }
    layers.baseArrayLayer = start[2];
    layers.layerCount = size[2];
    return tuff_region_find(image, &layers, (VkOffset3D){start[0], start[1], start[2]},
                            (VkExtent3D){size[0], size[1], size[2]}, region);
}

static struct tuff_image_descriptor describe_level(struct tuff_image *image,
                                                   const VkImageSubresourceLayers *layers)
{
    struct tuff_subresource level;
    tuff_subresource_find(&image->shape, layers->aspectMask, layers->mipLevel, &level);
    const struct tuff_plane *plane = &image->shape.planes[level.plane];
    return (struct tuff_image_descriptor){
        .memory = tuff_buffer_descriptor(image->resources->address + level.offset,
                                         plane->offset + plane->size - level.offset),
        .extent = {level.extent[0], level.extent[1], level.extent[2]},
        .row_pitch = level.row_pitch,
        .slice_pitch = level.slice_pitch,
        .format = tuff_format_index(level.format),
        .level_count = 1,
        .sample_count = 1,
        .swizzle = {0, 1, 2, 3},
    };
}

static struct tuff_texel_box box_of(const struct tuff_region *region)
{
    return (struct tuff_texel_box){region->format,
                                   region->rows,
                                   region->row_bytes,
                                   {region->blocks[0], region->blocks[1], region->blocks[2]}};
}

static struct tuff_blit_command *record(struct tuff_command_buffer *recorder,
                                        const struct tuff_command_type *type,
                                        const struct tuff_region *from,
                                        const struct tuff_region *to, uint32_t sample_count)
{
    struct tuff_blit_command *command = tuff_record(recorder, type, sizeof *command);
    if (!command || !tuff_record_reference(recorder, &from->resource->object) ||
        !tuff_record_reference(recorder, &to->resource->object))
        return NULL;
    *command = (struct tuff_blit_command){command->command, box_of(from), box_of(to), sample_count};
    return command;
}

static const char *object_to_blit(const struct tuff_image_shape *from,
                                  const struct tuff_image_shape *to, VkFilter filter)
{
    if (from->sample_count != 1 || to->sample_count != 1)
        return "a blit needs images of one sample";
    if (!(tuff_image_features(from->format) & VK_FORMAT_FEATURE_2_BLIT_SRC_BIT) ||
        !(tuff_image_features(to->format) & VK_FORMAT_FEATURE_2_BLIT_DST_BIT))
        return "an image's format does not allow this blit";
    if (from->format != to->format &&
        ((from->format->traits | to->format->traits) & TUFF_DEPTH_OR_STENCIL))
        return "depth and stencil can only be blitted to the same format";
    if (filter != VK_FILTER_NEAREST &&
        (filter != VK_FILTER_LINEAR || tuff_format_is_integer(from->format) ||
         (from->format->traits & TUFF_DEPTH_OR_STENCIL)))
        return "the source's format does not allow that filter";
    return NULL;
}

static const char *blit_aspect(struct tuff_command_buffer *recorder, struct tuff_image *source,
                               struct tuff_image *destination, const VkImageBlit *blit,
                               VkFilter filter)
{
    struct corners reads, writes;
    struct tuff_region from, to;
    const char *flaw;
    if ((flaw = object_to_blit(&source->shape, &destination->shape, filter)) ||
        (flaw = find_corners(source, &blit->srcSubresource, blit->srcOffsets, &reads)) ||
        (flaw = find_corners(destination, &blit->dstSubresource, blit->dstOffsets, &writes)) ||
        (flaw = find_between(source, blit->srcSubresource, &reads, &from)) ||
        (flaw = find_between(destination, blit->dstSubresource, &writes, &to)))
        return flaw;
    for (int axis = 0; axis < 3; axis++) {
        if (writes.at[0][axis] == writes.at[1][axis])
            return NULL;
    }
    struct tuff_blit_command *command = record(recorder, &tuff_blit_type, &from, &to, 1);
    if (!command)
        return NULL;
    command->level = describe_level(source, &blit->srcSubresource);
    command->is_volume = source->shape.is_volume;
    command->is_linear = filter == VK_FILTER_LINEAR;
    for (int axis = 0; axis < 3; axis++) {
        const bool flips = writes.at[0][axis] > writes.at[1][axis];
        command->edges[0][axis] = reads.at[flips][axis];
        command->edges[1][axis] = reads.at[!flips][axis];
    }
    return NULL;
}

static void blit_region(VkCommandBuffer handle, const char *call, VkImage source,
                        VkImage destination, VkImageBlit blit, VkFilter filter)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_GRAPHICS_BIT, call);
    for (VkImageAspectFlags left = blit.srcSubresource.aspectMask; recorder && left;
         left &= left - 1) {
        blit.srcSubresource.aspectMask = blit.dstSubresource.aspectMask = left & -left;
        if (!tuff_region_accept(recorder, call,
                                blit_aspect(recorder, tuff_image_from_handle(source),
                                            tuff_image_from_handle(destination), &blit, filter)))
            return;
    }
}

void tuff_CmdBlitImage2(VkCommandBuffer commandBuffer, const VkBlitImageInfo2 *pBlitImageInfo)
{
    const VkBlitImageInfo2 *info = pBlitImageInfo;
    for (const VkImageBlit2 *region = info->pRegions; region < info->pRegions + info->regionCount;
         region++) {
        const VkImageBlit blit = {region->srcSubresource,
                                  {region->srcOffsets[0], region->srcOffsets[1]},
                                  region->dstSubresource,
                                  {region->dstOffsets[0], region->dstOffsets[1]}};
        blit_region(commandBuffer, "vkCmdBlitImage2", info->srcImage, info->dstImage, blit,
                    info->filter);
    }
}

void tuff_CmdBlitImage(VkCommandBuffer commandBuffer, VkImage srcImage,
                       VkImageLayout srcImageLayout, VkImage dstImage, VkImageLayout dstImageLayout,
                       uint32_t regionCount, const VkImageBlit *pRegions, VkFilter filter)
{
    for (uint32_t i = 0; i < regionCount; i++)
        blit_region(commandBuffer, "vkCmdBlitImage", srcImage, dstImage, pRegions[i], filter);
}

static const char *find_resolve(struct tuff_image *source, struct tuff_image *destination,
                                const VkImageResolve *resolve, struct tuff_region *from,
                                struct tuff_region *to)
{
    if (source->shape.sample_count < 2 || destination->shape.sample_count != 1)
        return "a resolve goes from several samples to one";
    if (source->shape.format != destination->shape.format)
        return "a resolve needs images of the same format";
    const char *flaw;
    if ((flaw = tuff_region_find(source, &resolve->srcSubresource, resolve->srcOffset,
                                 resolve->extent, from)) ||
        (flaw = tuff_region_find(destination, &resolve->dstSubresource, resolve->dstOffset,
                                 resolve->extent, to)))
        return flaw;
    return from->blocks[2] == to->blocks[2] ? NULL
                                            : "its two sides differ in their number of layers";
}

/* Colours have one mode each. Gives VK_RESOLVE_MODE_NONE if the plane cannot be resolved so. */
static VkResolveModeFlagBits choose_mode(const struct tuff_format *plane,
                                         const VkResolveImageModeInfoKHR *modes)
{
    if (!(plane->traits & TUFF_DEPTH_OR_STENCIL))
        return tuff_format_is_integer(plane) ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
                                             : VK_RESOLVE_MODE_AVERAGE_BIT;
    const bool is_depth = plane->traits & TUFF_FORMAT_DEPTH;
    const VkResolveModeFlagBits mode = is_depth ? modes->resolveMode : modes->stencilResolveMode;
    const bool is_known = mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT ||
                          mode == VK_RESOLVE_MODE_MIN_BIT || mode == VK_RESOLVE_MODE_MAX_BIT ||
                          (mode == VK_RESOLVE_MODE_AVERAGE_BIT && is_depth);
    return is_known ? mode : VK_RESOLVE_MODE_NONE;
}

static const char *resolve_aspect(struct tuff_command_buffer *recorder, struct tuff_image *source,
                                  struct tuff_image *destination, const VkImageResolve *resolve,
                                  const VkResolveImageModeInfoKHR *modes)
{
    struct tuff_region from, to;
    const char *flaw = find_resolve(source, destination, resolve, &from, &to);
    if (flaw)
        return flaw;
    const VkResolveModeFlagBits mode = choose_mode(from.format, modes);
    if (mode == VK_RESOLVE_MODE_NONE)
        return "depth and stencil each need a supported mode in a VkResolveImageModeInfoKHR";
    struct tuff_blit_command *command =
        record(recorder, &tuff_resolve_type, &from, &to, source->shape.sample_count);
    if (command) {
        command->resolve_mode = mode;
        command->skips_transfer_function =
            modes->flags & VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR;
    }
    return NULL;
}

/* `modes` may be NULL. */
static void resolve_region(VkCommandBuffer handle, const char *call, VkImage source,
                           VkImage destination, VkImageResolve resolve,
                           const VkResolveImageModeInfoKHR *modes)
{
    static const VkResolveImageModeInfoKHR no_modes;
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_GRAPHICS_BIT, call);
    for (VkImageAspectFlags left = resolve.srcSubresource.aspectMask; recorder && left;
         left &= left - 1) {
        resolve.srcSubresource.aspectMask = resolve.dstSubresource.aspectMask = left & -left;
        if (!tuff_region_accept(recorder, call,
                                resolve_aspect(recorder, tuff_image_from_handle(source),
                                               tuff_image_from_handle(destination), &resolve,
                                               modes ? modes : &no_modes)))
            return;
    }
}

void tuff_CmdResolveImage2(VkCommandBuffer commandBuffer,
                           const VkResolveImageInfo2 *pResolveImageInfo)
{
    const VkResolveImageInfo2 *info = pResolveImageInfo;
    for (const VkImageResolve2 *region = info->pRegions;
         region < info->pRegions + info->regionCount; region++)
        resolve_region(commandBuffer, "vkCmdResolveImage2", info->srcImage, info->dstImage,
                       (VkImageResolve){region->srcSubresource, region->srcOffset,
                                        region->dstSubresource, region->dstOffset, region->extent},
                       TUFF_CHAIN_FIND(info, RESOLVE_IMAGE_MODE_INFO_KHR));
}

void tuff_CmdResolveImage(VkCommandBuffer commandBuffer, VkImage srcImage,
                          VkImageLayout srcImageLayout, VkImage dstImage,
                          VkImageLayout dstImageLayout, uint32_t regionCount,
                          const VkImageResolve *pRegions)
{
    for (uint32_t i = 0; i < regionCount; i++)
        resolve_region(commandBuffer, "vkCmdResolveImage", srcImage, dstImage, pRegions[i], NULL);
}
