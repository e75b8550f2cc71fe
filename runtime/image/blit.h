/* Blits and resolves: transfers that compute their texels. Large ones use the workers. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/image/transfer.h"
#include "runtime/image/view.h"

/* The texels of one aspect that a command reads or writes. Layers count as slices. */
struct tuff_texel_box {
    const struct tuff_format *format;
    struct tuff_rows rows;
    uint64_t row_bytes;
    uint32_t blocks[3];
};

struct tuff_blit_command {
    struct tuff_command command;
    struct tuff_texel_box source, destination;
    uint32_t sample_count; /* of the source; with more than 1 this is a resolve */
    VkResolveModeFlagBits resolve_mode;
    bool skips_transfer_function; /* a resolve averages sRGB's bytes as they are */

    /* For a blit. The destination's near and far edges fall on these places in the source's level.
     */
    struct tuff_image_descriptor level;
    int32_t edges[2][3];
    bool is_volume, is_linear;
};
extern const struct tuff_command_type tuff_blit_type, tuff_resolve_type;

/* The rest is for the code that is built for each instruction set. */

struct tuff_blit {
    const struct tuff_blit_command *command;
    struct tuff_view view; /* unless it resolves */
};

/* Rows are numbered through all the slices. */
void tuff_blit_rows_baseline(const struct tuff_blit *blit, uint64_t first, uint64_t end);
void tuff_blit_rows_avx2(const struct tuff_blit *blit, uint64_t first, uint64_t end);
