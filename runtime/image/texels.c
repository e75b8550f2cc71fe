/* Finds texels and moves their bytes, lane by lane. */
#include "runtime/image/texels.h"

#include "runtime/image/channels.h"
#include "runtime/image/compressed.h"

#include <string.h>

enum {
    TEXEL_WORDS = TUFF_MAX_TEXEL_BYTES / sizeof(uint32_t),
};

/* Returns the lanes that may access the block at their offset. */
static lanes_int locate(const struct tuff_surface *surface, const struct tuff_positions *positions,
                        lanes_uint *offsets)
{
    const struct tuff_format *format = surface->format;
    const lanes_uint *at = (const lanes_uint *)positions->coordinates;
    const lanes_uint column = at[0] >> __builtin_ctz(tuff_format_block_width(format));
    const lanes_uint row = at[1] >> __builtin_ctz(tuff_format_block_height(format));
    *offsets = surface->offset + at[2] * surface->slice_pitch + row * surface->row_pitch +
               (column * surface->sample_count + (lanes_uint)positions->sample) * format->bytes;

    lanes_int is_inside =
        positions->is_on & ((lanes_uint)positions->sample < surface->sample_count);
    for (int axis = 0; axis < 3; axis++)
        is_inside &= at[axis] < (lanes_uint)surface->extent[axis];
    return is_inside & (*offsets < surface->size) & (surface->size - *offsets >= format->bytes);
}

/* With a constant size, each copy is a move or two. */
static inline void load_lanes(const uint8_t *data, lanes_uint offsets, lanes_int is_inside,
                              size_t bytes, lanes_uint *words)
{
    static const uint8_t zeros[TUFF_MAX_TEXEL_BYTES];
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        uint32_t texel[TEXEL_WORDS] = {0};
        memcpy(texel, is_inside[lane] ? data + offsets[lane] : zeros, bytes);
        for (size_t i = 0; i * sizeof *texel < bytes; i++)
            words[i][lane] = texel[i];
    }
}

static void load(const struct tuff_surface *surface, lanes_uint offsets, lanes_int is_inside,
                 lanes_uint *words)
{
    switch (surface->format->bytes) {
    case 1:
        return load_lanes(surface->data, offsets, is_inside, 1, words);
    case 2:
        return load_lanes(surface->data, offsets, is_inside, 2, words);
    case 4:
        return load_lanes(surface->data, offsets, is_inside, 4, words);
    case 8:
        return load_lanes(surface->data, offsets, is_inside, 8, words);
    case 16:
        return load_lanes(surface->data, offsets, is_inside, 16, words);
    default:
        return load_lanes(surface->data, offsets, is_inside, surface->format->bytes, words);
    }
}

static void decompress(const struct tuff_surface *surface, const struct tuff_positions *positions,
                       lanes_uint offsets, lanes_int is_inside, lanes_uint *words)
{
    const lanes_int index =
        (positions->coordinates[1] & 3) * TUFF_BC_SIDE + (positions->coordinates[0] & 3);
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        const uint64_t texel =
            is_inside[lane]
                ? tuff_decompress_texel(surface->format, surface->data + offsets[lane], index[lane])
                : 0;
        words[0][lane] = (uint32_t)texel;
        words[1][lane] = (uint32_t)(texel >> 32);
    }
}

TUFF_VECTOR_CODE void tuff_texels_read(const struct tuff_surface *surface,
                                       const struct tuff_positions *positions,
                                       struct tuff_texels *texels)
{
    const struct tuff_format *format = surface->format;
    lanes_uint offsets, words[TEXEL_WORDS] = {0};
    const lanes_int is_inside = locate(surface, positions, &offsets);
    if (tuff_format_is_compressed(format))
        decompress(surface, positions, offsets, is_inside, words);
    else
        load(surface, offsets, is_inside, words);

    lanes_float *components = texels->components;
    tuff_decode_texels(format, words, components);
    if (!format->name)
        components[3] = LANES_FLOAT(0);
    if (format->packing == TUFF_PACKING_PAIRS) {
        components[1] = LANES_PICK(-(positions->coordinates[0] & 1), components[3], components[1]);
        components[3] = LANES_FLOAT(1);
    }
}

TUFF_VECTOR_CODE void tuff_texels_write(const struct tuff_surface *surface,
                                        const struct tuff_positions *positions,
                                        const struct tuff_texels *texels)
{
    lanes_uint offsets, words[TEXEL_WORDS] = {0};
    const lanes_int is_inside = locate(surface, positions, &offsets);
    tuff_encode_texels(surface->format, texels->components, words);
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        const uint32_t texel[] = {words[0][lane], words[1][lane], words[2][lane], words[3][lane]};
        if (is_inside[lane])
            memcpy(surface->data + offsets[lane], texel, surface->format->bytes);
    }
}

void tuff_texel_encode(const struct tuff_format *format, const VkClearColorValue *color,
                       uint8_t bytes[TUFF_MAX_TEXEL_BYTES])
{
    struct tuff_texels texels;
    lanes_uint words[TEXEL_WORDS] = {0};
    for (int i = 0; i < 4; i++)
        texels.components[i] = (lanes_float)LANES_INT(color->int32[i]);
    tuff_encode_texels(format, texels.components, words);
    memcpy(bytes, (uint32_t[]){words[0][0], words[1][0], words[2][0], words[3][0]},
           TUFF_MAX_TEXEL_BYTES);
}
