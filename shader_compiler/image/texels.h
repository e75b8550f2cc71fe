/* Texels of a format that is known at compile time, as straight-line IR. */
#pragma once

#include "runtime/image/format.h"
#include "shader_compiler/ir/builder.h"

/* A plain format of 1, 2, 4, 8 or 16 bytes that is neither sRGB nor shares an exponent. */
struct ir_texel_format {
    const struct tuff_format *format;
    ir_value swaps_red_and_blue; /* for RGBA8, which so stands for BGRA8 too; else NULL */
};

/* A texel's bits, in 32-bit words. */
struct ir_texel_words {
    ir_value words[4];
};

/* Floats or integers of 32 bits. */
struct ir_color {
    ir_value components[4];
};

static inline uint32_t ir_texel_word_count(const struct tuff_format *format)
{
    return (format->bytes + 3) / 4;
}

struct ir_texel_words ir_load_texel(struct ir_builder *b, const struct tuff_format *format,
                                    const struct ir_address *address, uint32_t offset);
void ir_store_texel(struct ir_builder *b, const struct tuff_format *format,
                    const struct ir_address *address, const struct ir_texel_words *texel);

struct ir_color ir_decode_texel(struct ir_builder *b, struct ir_texel_format format,
                                const struct ir_texel_words *texel);
struct ir_texel_words ir_encode_texel(struct ir_builder *b, struct ir_texel_format format,
                                      const struct ir_color *color);
