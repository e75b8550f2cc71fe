/* libastcenc, behind an interface in C. Its own header is C++. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    TUFF_ASTC_MAX_TEXELS = 12 * 12,
    TUFF_ASTC_MAX_PARTITIONS = 4,
    TUFF_ASTC_NO_SECOND_PLANE = 4,
};

enum tuff_astc_block_kind {
    TUFF_ASTC_ILLEGAL,
    TUFF_ASTC_VOID_EXTENT, /* one colour */
    TUFF_ASTC_INTERPOLATED,
};

/* What an interpolated block holds. */
struct tuff_astc_parts {
    uint32_t partition_count;
    uint32_t second_plane_channel;
    uint32_t endpoint_modes[TUFF_ASTC_MAX_PARTITIONS];
    float endpoints[TUFF_ASTC_MAX_PARTITIONS][2][4]; /* as texels of that colour would decode */
    float weights[2][TUFF_ASTC_MAX_TEXELS];          /* of each plane, from 0 to 4 */
    uint8_t partitions[TUFF_ASTC_MAX_TEXELS];
};

/* The library's tables for one size of block. */
struct tuff_astc_parser;

/* NULL without memory. One thread at a time may call, with the default rounding. */
struct tuff_astc_parser *tuff_astc_parser_create(uint32_t width, uint32_t height);

/* Any number of threads may call at once. */
enum tuff_astc_block_kind tuff_astc_parse(struct tuff_astc_parser *parser, const uint8_t *block,
                                          struct tuff_astc_parts *parts);

/* The whole decoder, in HDR mode: four half floats for each texel. One thread at a time may call.
 */
void tuff_astc_parser_decode(struct tuff_astc_parser *parser, const uint8_t *block, uint32_t width,
                             uint32_t height, void *halves);

#ifdef __cplusplus
}
#endif
