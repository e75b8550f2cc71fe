/* Turns the regions of copies into boxes of bytes, for commands and for the host alike. Each
 * function returns NULL, or what is wrong with the region. */
#pragma once

#include "runtime/image/transfer.h"
#include "src/command/command_buffer.h"
#include "src/image/image.h"

/* A region of one aspect of an image. */
struct tuff_region {
    struct tuff_resource *resource;
    const struct tuff_format *format;
    struct tuff_rows rows;
    uint32_t blocks[3];
    uint64_t row_bytes;
};

const char *tuff_region_find(struct tuff_image *image, const VkImageSubresourceLayers *layers,
                             VkOffset3D offset, VkExtent3D extent, struct tuff_region *region);

/* Both sides of a copy between images, for one of its aspects. */
const char *tuff_region_find_pair(VkImage source, VkImage destination, const VkImageCopy2 *copy,
                                  struct tuff_region *from, struct tuff_region *to);

/* Depth and stencil go one after the other. Returns how many parts there are. */
uint32_t tuff_region_split_aspects(const VkImageCopy2 *copy, VkImageCopy2 parts[2]);

/* The pitches of the region in a buffer or in host memory, and the bytes that it spans there. */
struct tuff_rows tuff_region_unpacked(const struct tuff_region *region, uint32_t row_length,
                                      uint32_t image_height, uint64_t *span);

/* Refuses the command if there is a flaw. */
static inline bool tuff_region_accept(struct tuff_command_buffer *recorder, const char *call,
                                      const char *flaw)
{
    if (flaw)
        tuff_record_refuse(recorder, call, NULL, "a region cannot be used: %s.", flaw);
    return !flaw;
}

static inline struct tuff_box_copy tuff_region_copy(const struct tuff_region *region,
                                                    struct tuff_rows other, bool is_source)
{
    return (struct tuff_box_copy){is_source ? other : region->rows,
                                  is_source ? region->rows : other, region->row_bytes,
                                  region->blocks[1], region->blocks[2]};
}
