/* The part of the sampler that is worth having in the shader. What depends only on the descriptors
 * is kept apart from the coordinates, so that it is hoisted. */
#include "shader_compiler/image/plain_sampling.h"

#include "shader_compiler/image/descriptor.h"
#include "shader_compiler/ir/math.h"

#define SAMPLER_FIELD(access, member) \
    (access)->sampler[offsetof(struct tuff_sampler_descriptor, member) / sizeof(uint32_t)]

bool ir_may_sample_plainly(const struct ir_image_access *access)
{
    const union tuff_image_access kind = access->kind;
    return kind.operation == TUFF_IMAGE_SAMPLE && kind.dimensions == 2 && !kind.is_cube &&
           !kind.has_gradients && !kind.compares && access->numbers == TUFF_SFLOAT;
}

static ir_value masked_modes_are(struct ir_builder *b, const struct ir_image_access *access,
                                 uint32_t mask, uint32_t value)
{
    return ir_binary_int(b, IR_IEQ, ir_binary_int(b, IR_AND, SAMPLER_FIELD(access, modes), mask),
                         value);
}

static ir_value has_address_mode(struct ir_builder *b, const struct ir_image_access *access,
                                 unsigned axis, VkSamplerAddressMode mode)
{
    const unsigned shift = axis * TUFF_SAMPLER_ADDRESS_BITS;
    return masked_modes_are(b, access, ir_mask(TUFF_SAMPLER_ADDRESS_BITS) << shift, mode << shift);
}

/* A NaN gives `low`. */
static ir_value clamp(struct ir_builder *b, ir_value x, ir_value low, ir_value high)
{
    return ir_lesser(b, high, ir_greater(b, low, x));
}

/* Returns whether the sampler reads level 0 alone, and does nothing but average. */
static ir_value choose_filter(struct ir_builder *b, const struct ir_image_access *access,
                              ir_value *is_linear)
{
    const uint32_t unusual =
        TUFF_SAMPLER_TAKES_MINIMUM | TUFF_SAMPLER_TAKES_MAXIMUM | TUFF_SAMPLER_CONVERTS;
    ir_value lod = ir_binary(b, IR_FADD, access->lod, SAMPLER_FIELD(access, lod_bias));
    ir_value magnifies = ir_binary_float(
        b, IR_FLE, clamp(b, lod, SAMPLER_FIELD(access, min_lod), SAMPLER_FIELD(access, max_lod)),
        0);
    ir_value filter = ir_select(b, magnifies, ir_u32(b, TUFF_SAMPLER_MAGNIFIES_LINEARLY),
                                ir_u32(b, TUFF_SAMPLER_MINIFIES_LINEARLY));
    *is_linear =
        ir_binary_int(b, IR_INE, ir_binary(b, IR_AND, SAMPLER_FIELD(access, modes), filter), 0);
    ir_value has_one_level =
        ir_binary_int(b, IR_IEQ, IR_IMAGE_FIELD(b, access->image, level_count), 1);
    return ir_binary(b, IR_AND, masked_modes_are(b, access, unusual, 0),
                     ir_binary(b, IR_OR, magnifies, has_one_level));
}

/* In texels, with whole numbers at their centres. */
static ir_value position_along(struct ir_builder *b, const struct ir_image_access *access,
                               unsigned axis, ir_value side, ir_value is_linear)
{
    ir_value at = access->coordinates[axis], zero = ir_float(b, at, 0), one = ir_float(b, at, 1);
    ir_value wraps =
        ir_select(b, has_address_mode(b, access, axis, VK_SAMPLER_ADDRESS_MODE_REPEAT), one, zero);
    ir_value scale =
        ir_select(b, masked_modes_are(b, access, TUFF_SAMPLER_UNNORMALIZED, 0), side, one);
    at = ir_binary(b, IR_FSUB, at, ir_binary(b, IR_FMUL, ir_unary(b, IR_FFLOOR, at), wraps));
    at = ir_binary(b, IR_FMUL, at, scale);
    at = ir_select(b, is_linear, ir_binary_float(b, IR_FSUB, at, 0.5), ir_unary(b, IR_FFLOOR, at));
    return access->offsets[axis]
               ? ir_binary(b, IR_FADD, at, ir_convert(b, IR_S2F, 32, access->offsets[axis]))
               : at;
}

struct ir_plain_footprint ir_find_plain_footprint(struct ir_builder *b,
                                                  const struct ir_image_access *access)
{
    ir_value is_linear;
    struct ir_plain_footprint footprint = {.is_plain = choose_filter(b, access, &is_linear)};
    for (unsigned axis = 0; axis < 2; axis++) {
        ir_value side = ir_convert(b, IR_S2F, 32, ir_image_extent(b, access->image, axis));
        ir_value zero = ir_float(b, side, 0), last = ir_binary_float(b, IR_FSUB, side, 1);
        ir_value at = position_along(b, access, axis, side, is_linear),
                 clamped = clamp(b, at, zero, last);
        ir_value clamps = has_address_mode(b, access, axis, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);
        ir_value is_inside = ir_binary(b, IR_OR, ir_binary(b, IR_FEQ, clamped, at), clamps);
        footprint.is_plain = ir_binary(
            b, IR_AND, ir_binary(b, IR_AND, footprint.is_plain, ir_binary(b, IR_FLT, zero, last)),
            is_inside);

        /* At the last texel, the pair is the one before it and itself. */
        ir_value first =
            ir_lesser(b, ir_binary_float(b, IR_FSUB, last, 1), ir_unary(b, IR_FFLOOR, clamped));
        footprint.weights[axis] = ir_binary(b, IR_FSUB, clamped, first);
        footprint.texel[axis] = ir_convert(b, IR_F2S, 32, first);
    }
    ir_value layer = access->coordinates[2];
    if (layer) {
        ir_value last = ir_convert(
            b, IR_S2F, 32, ir_binary_int(b, IR_ISUB, ir_image_extent(b, access->image, 2), 1));
        footprint.texel[2] = ir_convert(
            b, IR_F2S, 32, ir_unary(b, IR_FROUND, clamp(b, layer, ir_float(b, layer, 0), last)));
    }
    return footprint;
}

struct ir_texel_rows ir_load_texel_rows(struct ir_builder *b, struct ir_address first,
                                        ir_value row_pitch)
{
    struct ir_texel_rows rows;
    for (int y = 0; y < 2; y++) {
        for (size_t i = 0; i < IR_LENGTH(rows.words[y]); i++)
            rows.words[y][i] = ir_load(b, 32, &first, i * sizeof(uint32_t));
        first.offset = ir_binary(b, IR_IADD, first.offset, row_pitch);
    }
    return rows;
}

static struct ir_texel_words texel_in_row(struct ir_builder *b, const struct tuff_format *format,
                                          const ir_value *row, uint32_t x)
{
    const uint32_t offset = x * format->bytes;
    return (struct ir_texel_words){
        {ir_binary_int(b, IR_USHR, row[offset / 4], offset % 4 * 8), row[offset / 4 + 1]}};
}

/* Gives `x` and `y` exactly at the ends, which for whole numbers takes nothing more. A float of no
 * weight must be left out, since it may be infinite. */
static ir_value blend(struct ir_builder *b, const struct tuff_format *format, ir_value x,
                      ir_value y, ir_value weight)
{
    if (format->encoding == TUFF_UNORM)
        return ir_binary(b, IR_FADD, x, ir_binary(b, IR_FMUL, ir_binary(b, IR_FSUB, y, x), weight));
    ir_value rest = ir_binary(b, IR_FSUB, ir_float(b, weight, 1), weight),
             nothing = ir_float(b, x, -0.0);
    x = ir_select(b, ir_binary_float(b, IR_FEQ, weight, 1), nothing, x);
    y = ir_select(b, ir_binary_float(b, IR_FEQ, weight, 0), nothing, y);
    return ir_binary(b, IR_FADD, ir_binary(b, IR_FMUL, x, rest), ir_binary(b, IR_FMUL, y, weight));
}

struct ir_color ir_blend_texels(struct ir_builder *b, struct ir_texel_format format,
                                const struct ir_texel_rows *rows, const ir_value weights[2])
{
    struct ir_color color;
    for (int i = 0; i < 4; i++) {
        color.components[i] = ir_missing_channel(b, format.format, i);
        if (!format.format->channels[i].bits)
            continue;
        ir_value corners[2], blended[2];
        for (int y = 0; y < 2; y++) {
            for (int x = 0; x < 2; x++) {
                const struct ir_texel_words texel =
                    texel_in_row(b, format.format, rows->words[y], x);
                corners[x] = ir_unscaled_channel(b, format, &texel, i);
            }
            blended[y] = blend(b, format.format, corners[0], corners[1], weights[0]);
        }
        color.components[i] = ir_scale_channel(
            b, format.format, blend(b, format.format, blended[0], blended[1], weights[1]), i);
    }
    return color;
}
