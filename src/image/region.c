/* Checks regions against their images. Copies count in blocks, so formats of one size mix freely.
 */
#include "src/image/region.h"

#define DEPTH_AND_STENCIL (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)

static const char NO_SUBRESOURCE[] = "an image lacks its aspect or mip level";

/* The region's size in blocks is already set. */
static const char *place(struct tuff_image *image, const struct tuff_subresource *subresource,
                         const VkImageSubresourceLayers *layers, VkOffset3D offset,
                         struct tuff_region *region)
{
    const struct tuff_format *format = subresource->format;
    const uint32_t block[] = {tuff_format_block_width(format), tuff_format_block_height(format), 1};
    uint32_t start[] = {offset.x, offset.y,
                        image->shape.is_volume ? (uint32_t)offset.z : layers->baseArrayLayer};
    for (int axis = 0; axis < 3; axis++) {
        start[axis] /= block[axis];
        if (region->blocks[axis] == 0 ||
            !tuff_range_fits(start[axis], region->blocks[axis],
                             tuff_divide_up(subresource->extent[axis], block[axis])))
            return "it is empty, or reaches outside an image";
    }
    region->resource = tuff_image_resource(image, subresource->plane);
    if (!region->resource->address)
        return "an image is not bound to memory, or that was freed";

    const uint64_t block_bytes = (uint64_t)format->bytes * image->shape.sample_count;
    const uint64_t address = region->resource->address + subresource->offset +
                             start[0] * block_bytes + start[1] * subresource->row_pitch +
                             start[2] * subresource->slice_pitch;
    region->format = format;
    region->rows = (struct tuff_rows){tuff_address_to_pointer(address), subresource->row_pitch,
                                      subresource->slice_pitch};
    region->row_bytes = region->blocks[0] * block_bytes;
    return NULL;
}

const char *tuff_region_find(struct tuff_image *image, const VkImageSubresourceLayers *layers,
                             VkOffset3D offset, VkExtent3D extent, struct tuff_region *region)
{
    const struct tuff_image_shape *shape = &image->shape;
    struct tuff_subresource subresource;
    if (!tuff_subresource_find(shape, layers->aspectMask, layers->mipLevel, &subresource))
        return NO_SUBRESOURCE;
    region->blocks[0] = tuff_divide_up(extent.width, tuff_format_block_width(subresource.format));
    region->blocks[1] = tuff_divide_up(extent.height, tuff_format_block_height(subresource.format));
    region->blocks[2] =
        shape->is_volume
            ? extent.depth
            : tuff_count_or_rest(layers->baseArrayLayer, layers->layerCount, shape->layer_count);
    return place(image, &subresource, layers, offset, region);
}

const char *tuff_region_find_pair(VkImage source, VkImage destination, const VkImageCopy2 *copy,
                                  struct tuff_region *from, struct tuff_region *to)
{
    struct tuff_image *image = tuff_image_from_handle(destination);
    const VkImageSubresourceLayers *layers = &copy->dstSubresource;
    struct tuff_subresource subresource;
    const char *flaw = tuff_region_find(tuff_image_from_handle(source), &copy->srcSubresource,
                                        copy->srcOffset, copy->extent, from);
    if (flaw)
        return flaw;
    if (!tuff_subresource_find(&image->shape, layers->aspectMask, layers->mipLevel, &subresource))
        return NO_SUBRESOURCE;
    *to = *from;
    flaw = place(image, &subresource, layers, copy->dstOffset, to);
    return flaw || to->row_bytes == from->row_bytes ? flaw : "the images' texels differ in size";
}

uint32_t tuff_region_split_aspects(const VkImageCopy2 *copy, VkImageCopy2 parts[2])
{
    parts[0] = parts[1] = *copy;
    parts[1].srcSubresource.aspectMask = parts[1].dstSubresource.aspectMask =
        VK_IMAGE_ASPECT_STENCIL_BIT;
    return copy->srcSubresource.aspectMask == DEPTH_AND_STENCIL ? 2 : 1;
}

struct tuff_rows tuff_region_unpacked(const struct tuff_region *region, uint32_t row_length,
                                      uint32_t image_height, uint64_t *span)
{
    const struct tuff_format *format = region->format;
    const uint64_t row_pitch =
        row_length ? tuff_divide_up(row_length, tuff_format_block_width(format)) * format->bytes
                   : region->row_bytes;
    const uint64_t rows = image_height
                              ? tuff_divide_up(image_height, tuff_format_block_height(format))
                              : region->blocks[1];
    const uint64_t slice_pitch = tuff_multiply_saturating(row_pitch, rows);
    *span = tuff_add_saturating(tuff_multiply_saturating(slice_pitch, region->blocks[2] - 1),
                                row_pitch * (region->blocks[1] - 1) + region->row_bytes);
    return (struct tuff_rows){NULL, row_pitch, slice_pitch};
}
