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

ir_value ir_samples_plainly(struct ir_builder *b, const struct ir_image_access *access,
                            bool is_linear)
{
    const uint32_t unusual =
        TUFF_SAMPLER_TAKES_MINIMUM | TUFF_SAMPLER_TAKES_MAXIMUM | TUFF_SAMPLER_CONVERTS;
    const uint32_t when_near = TUFF_SAMPLER_MAGNIFIES_LINEARLY,
                   when_far = TUFF_SAMPLER_MINIFIES_LINEARLY;
    ir_value lod = clamp(b, ir_binary(b, IR_FADD, access->lod, SAMPLER_FIELD(access, lod_bias)),
                         SAMPLER_FIELD(access, min_lod), SAMPLER_FIELD(access, max_lod));
    ir_value has_one_level =
        ir_binary_int(b, IR_IEQ, IR_IMAGE_FIELD(b, access->image, level_count), 1);
    return ir_select(
        b, ir_binary_float(b, IR_FLE, lod, 0),
        masked_modes_are(b, access, unusual | when_near, is_linear ? when_near : 0),
        ir_binary(b, IR_AND, has_one_level,
                  masked_modes_are(b, access, unusual | when_far, is_linear ? when_far : 0)));
}

/* In texels, with whole numbers at their centres if `is_linear` and at their corners if not. */
static ir_value position_along(struct ir_builder *b, const struct ir_image_access *access,
                               unsigned axis, ir_value side, bool is_linear)
{
    ir_value at = access->coordinates[axis], zero = ir_float(b, at, 0), one = ir_float(b, at, 1);
    ir_value wraps =
        ir_select(b, has_address_mode(b, access, axis, VK_SAMPLER_ADDRESS_MODE_REPEAT), one, zero);
    ir_value scale =
        ir_select(b, masked_modes_are(b, access, TUFF_SAMPLER_UNNORMALIZED, 0), side, one);
    at = ir_binary(b, IR_FSUB, at, ir_binary(b, IR_FMUL, ir_unary(b, IR_FFLOOR, at), wraps));
    at = ir_binary_float(b, IR_FADD, ir_binary(b, IR_FMUL, at, scale), is_linear ? -0.5 : 0);
    return access->offsets[axis]
               ? ir_binary(b, IR_FADD, at, ir_convert(b, IR_S2F, 32, access->offsets[axis]))
               : at;
}

struct ir_plain_footprint
ir_find_plain_footprint(struct ir_builder *b, const struct ir_image_access *access, bool is_linear)
{
    struct ir_plain_footprint footprint = {.is_inside = ir_constant(b->shader, 1, true)};
    for (unsigned axis = 0; axis < 2; axis++) {
        ir_value side = ir_convert(b, IR_S2F, 32, ir_image_extent(b, access->image, axis));
        ir_value at = position_along(b, access, axis, side, is_linear),
                 last = ir_binary_float(b, IR_FSUB, side, 1);
        ir_value whole = is_linear ? at : ir_unary(b, IR_FFLOOR, at);
        ir_value clamped = clamp(b, whole, ir_float(b, at, 0), last);
        ir_value clamps = has_address_mode(b, access, axis, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);
        footprint.is_inside =
            ir_binary(b, IR_AND, footprint.is_inside,
                      ir_binary(b, IR_OR, ir_binary(b, IR_FEQ, clamped, whole), clamps));
        if (is_linear) {
            /* At the last texel, the pair is the one before it and itself. */
            ir_value first =
                ir_lesser(b, ir_binary_float(b, IR_FSUB, last, 1), ir_unary(b, IR_FFLOOR, clamped));
            footprint.is_inside = ir_binary(b, IR_AND, footprint.is_inside,
                                            ir_binary(b, IR_FLT, ir_float(b, at, 0), last));
            footprint.weights[axis] = ir_binary(b, IR_FSUB, clamped, first);
            clamped = first;
        }
        footprint.texel[axis] = ir_convert(b, IR_F2S, 32, clamped);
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

/* Narrow neighbours come from one load, which the slack after each plane allows. */
static void load_pair(struct ir_builder *b, const struct tuff_format *format,
                      const struct ir_address *address, struct ir_texel_words pair[2])
{
    if (format->bytes < 4) {
        pair[0].words[0] = ir_load(b, 32, address, 0);
        pair[1].words[0] = ir_binary_int(b, IR_USHR, pair[0].words[0], format->bytes * 8);
        return;
    }
    for (int i = 0; i < 2; i++)
        pair[i] = ir_load_texel(b, format, address, i * format->bytes);
}

/* Both forms give `x` and `y` exactly at the ends: the first because they are whole numbers. */
static ir_value blend(struct ir_builder *b, const struct tuff_format *format, ir_value x,
                      ir_value y, ir_value weight)
{
    if (format->encoding == TUFF_UNORM)
        return ir_binary(b, IR_FADD, x, ir_binary(b, IR_FMUL, ir_binary(b, IR_FSUB, y, x), weight));
    ir_value rest = ir_binary(b, IR_FSUB, ir_float(b, weight, 1), weight);
    return ir_binary(b, IR_FADD, ir_binary(b, IR_FMUL, x, rest), ir_binary(b, IR_FMUL, y, weight));
}

struct ir_color ir_blend_texels(struct ir_builder *b, struct ir_texel_format format,
                                const struct ir_address *first, ir_value row_pitch,
                                const ir_value weights[2])
{
    struct ir_texel_words texels[2][2];
    struct ir_address below = *first;
    below.offset = ir_binary(b, IR_IADD, below.offset, row_pitch);
    load_pair(b, format.format, first, texels[0]);
    load_pair(b, format.format, &below, texels[1]);

    struct ir_color color;
    for (int i = 0; i < 4; i++) {
        color.components[i] = ir_missing_channel(b, format.format, i);
        if (!format.format->channels[i].bits)
            continue;
        ir_value rows[2];
        for (int y = 0; y < 2; y++) {
            ir_value left = ir_unscaled_channel(b, format, &texels[y][0], i);
            rows[y] = blend(b, format.format, left,
                            ir_unscaled_channel(b, format, &texels[y][1], i), weights[0]);
        }
        color.components[i] = ir_scale_channel(
            b, format.format, blend(b, format.format, rows[0], rows[1], weights[1]), i);
    }
    return color;
}
