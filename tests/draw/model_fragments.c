/* The model from fragments to attachments: the shader, the tests, blending and rounding. */
#include "tests/draw/model.h"

enum verdict {
    FAILS,
    PASSES,
    MAY_PASS,
};

/* What blending reads, for one attachment. */
struct blend_inputs {
    struct range source[4], second[4], destination[4], constant[4];
};

static double steps_of(const struct color_format *format, int channel)
{
    return (UINT64_C(1) << (format->bits[channel] - (format->encoding == SNORM))) - 1;
}

static double to_srgb(double linear)
{
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

static double from_srgb(double encoded)
{
    return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}

double model_code_read(const struct color_format *format, int channel, double value)
{
    return format->encoding == SRGB && channel < 3 ? from_srgb(round(to_srgb(value) * 255) / 255)
                                                   : value;
}

static struct range in_range(const struct color_format *format, struct range value)
{
    return format->encoding > SRGB ? value : clamped(value, format->encoding == SNORM ? -1 : 0, 1);
}

/* The error of arithmetic that is only as precise as the attachment. */
static struct range coarsened(const struct color_format *format, int channel, struct range value)
{
    if (format->encoding == SFLOAT)
        return widened(value, (magnitude(value) + 0x1p-14) / steps_of(format, channel));
    return widened(value, (format->encoding == SRGB && channel < 3 ? 0.125 : 0.5) /
                              steps_of(format, channel));
}

static struct range stored(const struct color_format *format, int channel, struct range value)
{
    if (!format->bits[channel])
        return exactly(channel == 3);
    if (format->encoding == SFLOAT)
        return coarsened(format, channel, value);
    if (kind_of(format) != FLOATS)
        return value;
    value = in_range(format, value);
    if (format->encoding != SRGB || channel == 3)
        return rounded(value, steps_of(format, channel));
    value = rounded((struct range){to_srgb(value.low), to_srgb(value.high)}, 255);
    return (struct range){from_srgb(value.low), from_srgb(value.high)};
}

static struct range stored_depth(const struct frame *frame, struct range depth)
{
    return frame->depth.bits == 16 || frame->depth.bits == 24
               ? rounded(depth, (1 << frame->depth.bits) - 1)
               : depth;
}

void model_clear(const struct frame *frame, const struct pass *pass, struct model_sample *sample)
{
    *sample = (struct model_sample){.depth = stored_depth(frame, exactly(pass->clear_depth.depth)),
                                    .stencil = pass->clear_depth.stencil};
    for (uint32_t i = 0; i < frame->color_count; i++)
        for (int channel = 0; channel < 4; channel++) {
            const double value = pass->clear_color[channel];
            sample->colors[i][channel] =
                stored(&frame->colors[i], channel,
                       exactly(kind_of(&frame->colors[i]) == FLOATS ? value : round(3 * value)));
        }
}

struct range model_resolve(const struct frame *frame, const struct model_sample *pixel,
                           uint32_t attachment, int channel)
{
    const struct color_format *format = &frame->colors[attachment];
    struct range sum = exactly(0);
    for (uint32_t i = 0; i < frame->samples; i++)
        sum = plus(sum, coarsened(format, channel, pixel[i].colors[attachment][channel]));
    return stored(format, channel, scaled(sum, 1. / frame->samples));
}

/* The bits of a comparison say whether it takes less, equal and greater. */
static enum verdict compare(VkCompareOp comparison, struct range a, struct range b)
{
    const uint32_t possible =
        (a.low < b.high) | (a.low <= b.high && b.low <= a.high) << 1 | (a.high > b.low) << 2;
    return !(possible & comparison) ? FAILS : !(possible & ~comparison) ? PASSES : MAY_PASS;
}

static bool passes(struct model_sample *sample, VkCompareOp comparison, struct range a,
                   struct range b)
{
    const enum verdict verdict = compare(comparison, a, b);
    sample->is_open |= verdict == MAY_PASS;
    return verdict == PASSES;
}

static void update_stencil(struct model_sample *sample, const VkStencilOpState *face,
                           VkStencilOp operation)
{
    const uint8_t old = sample->stencil;
    const uint8_t results[] = {
        [VK_STENCIL_OP_KEEP] = old,
        [VK_STENCIL_OP_ZERO] = 0,
        [VK_STENCIL_OP_REPLACE] = face->reference,
        [VK_STENCIL_OP_INCREMENT_AND_CLAMP] = old + (old < 255),
        [VK_STENCIL_OP_DECREMENT_AND_CLAMP] = old - (old > 0),
        [VK_STENCIL_OP_INVERT] = ~old,
        [VK_STENCIL_OP_INCREMENT_AND_WRAP] = old + 1,
        [VK_STENCIL_OP_DECREMENT_AND_WRAP] = old - 1,
    };
    sample->stencil = (results[operation] & face->writeMask) | (old & ~face->writeMask);
}

static bool test_depth(const struct frame *frame, const struct draw *draw,
                       const struct fragment *fragment, struct model_sample *sample)
{
    if (!frame->depth.bits || !draw->depth.depthTestEnable)
        return true;
    struct range depth = fragment->depth;
    if (draw->shaders.writes_depth)
        depth = widened(exactly(((fragment->tag * 37 + fragment->x) % 997 + 0.5) / 997), 3e-7);
    const struct range limits =
        either(exactly(draw->viewport.minDepth), exactly(draw->viewport.maxDepth));
    if (draw->raster.depthClampEnable) /* the limits may be worked out from a scale and an offset */
        depth = either(clamped(depth, limits.low - 2e-7, limits.high - 2e-7),
                       clamped(depth, limits.low + 2e-7, limits.high + 2e-7));
    else
        sample->is_open |= depth.low < 0 || depth.high > 1; /* which is undefined */
    depth = stored_depth(frame, clamped(depth, 0, 1));
    if (!passes(sample, draw->depth.depthCompareOp, depth, sample->depth))
        return false;
    if (draw->depth.depthWriteEnable)
        sample->depth = depth;
    return true;
}

static bool test_sample(const struct frame *frame, const struct draw *draw,
                        const struct fragment *fragment, struct model_sample *sample)
{
    const VkPipelineDepthStencilStateCreateInfo *state = &draw->depth;
    if (frame->depth.bits && state->depthBoundsTestEnable &&
        !(passes(sample, VK_COMPARE_OP_GREATER_OR_EQUAL, sample->depth,
                 stored_depth(frame, exactly(state->minDepthBounds))) &&
          passes(sample, VK_COMPARE_OP_LESS_OR_EQUAL, sample->depth,
                 stored_depth(frame, exactly(state->maxDepthBounds)))))
        return false;
    if (!frame->depth.has_stencil || !state->stencilTestEnable)
        return test_depth(frame, draw, fragment, sample);

    const VkStencilOpState *face = fragment->is_front ? &state->front : &state->back;
    const uint8_t mask = face->compareMask;
    if (!passes(sample, face->compareOp, exactly(face->reference & mask),
                exactly(sample->stencil & mask))) {
        update_stencil(sample, face, face->failOp);
        return false;
    }
    const bool is_visible = test_depth(frame, draw, fragment, sample);
    update_stencil(sample, face, is_visible ? face->passOp : face->depthFailOp);
    return is_visible;
}

static struct range blend_factor(VkBlendFactor factor, const struct blend_inputs *in, int channel)
{
    const struct range one = exactly(1);
    if (factor <= VK_BLEND_FACTOR_ONE)
        return exactly(factor);
    if (factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE)
        return channel == 3 ? one : least(in->source[3], minus(one, in->destination[3]));
    /* The others come in pairs: a value, and one minus it. */
    const struct range values[] = {
        in->source[channel],   in->destination[channel], in->source[3],       in->destination[3],
        in->constant[channel], in->constant[3],          in->second[channel], in->second[3],
    };
    const uint32_t number = factor - 2 - (factor > VK_BLEND_FACTOR_SRC_ALPHA_SATURATE);
    return number % 2 ? minus(one, values[number / 2]) : values[number / 2];
}

static struct range blend_term(const struct color_format *format, int channel, struct range value,
                               struct range factor)
{
    factor = in_range(format, coarsened(format, channel, factor));
    if (format->encoding == SFLOAT) /* one minus a value has the error of that value */
        factor = widened(factor, 1 / steps_of(format, channel));
    return coarsened(format, channel, times(coarsened(format, channel, value), factor));
}

static struct range blend(const struct color_format *format,
                          const VkPipelineColorBlendAttachmentState *state,
                          const struct blend_inputs *in, int channel)
{
    const bool is_alpha = channel == 3;
    const struct range source =
        blend_term(format, channel, in->source[channel],
                   blend_factor(is_alpha ? state->srcAlphaBlendFactor : state->srcColorBlendFactor,
                                in, channel));
    const struct range destination =
        blend_term(format, channel, in->destination[channel],
                   blend_factor(is_alpha ? state->dstAlphaBlendFactor : state->dstColorBlendFactor,
                                in, channel));
    switch (is_alpha ? state->alphaBlendOp : state->colorBlendOp) {
    case VK_BLEND_OP_ADD:
        return plus(source, destination);
    case VK_BLEND_OP_SUBTRACT:
        return minus(source, destination);
    case VK_BLEND_OP_REVERSE_SUBTRACT:
        return minus(destination, source);
    case VK_BLEND_OP_MIN:
        return least(in->source[channel], in->destination[channel]);
    default:
        return greatest(in->source[channel], in->destination[channel]);
    }
}

/* The bits of a logic operation are its truth table. */
static struct range apply_logic(const struct color_format *format, int channel, VkLogicOp operation,
                                struct range source, struct range destination)
{
    source = stored(format, channel, source);
    if (source.low != source.high || destination.low != destination.high)
        return in_range(format, (struct range){-1, 1});
    const double scale = kind_of(format) == FLOATS ? steps_of(format, channel) : 1;
    const int64_t s = llround(source.low * scale), d = llround(destination.low * scale);
    const int64_t size = INT64_C(1) << format->bits[channel];
    int64_t bits = (operation & 1 ? s & d : 0) | (operation & 2 ? s & ~d : 0) |
                   (operation & 4 ? ~s & d : 0) | (operation & 8 ? ~s & ~d : 0);
    bits &= size - 1;
    if ((format->encoding == SNORM || format->encoding == SINT) && bits >= size / 2)
        bits -= size;
    /* Two codes of SNORM stand for -1, and a range cannot tell which is there. */
    return format->encoding == SNORM && (bits <= -scale || d <= -scale) ? (struct range){-1, 1}
                                                                        : exactly(bits / scale);
}

static struct blend_inputs run_shader(const struct color_format *format, uint32_t attachment,
                                      const struct draw *draw, const struct fragment *fragment,
                                      const struct range destination[4])
{
    const struct range *value = fragment->value;
    const struct range color[] = {
        value[0], value[1],
        fragment->is_front ? value[2] : widened(minus(exactly(1), value[2]), 1e-7), value[3]};
    const int32_t tag = fragment->tag;
    const int32_t numbers[] = {tag + fragment->x, 3 * tag + fragment->y,
                               5 * tag + fragment->is_front, 9 * tag};
    struct blend_inputs in;
    for (int channel = 0; channel < 4; channel++) {
        const uint32_t from = (channel + attachment) % 4;
        in.source[channel] =
            kind_of(format) == FLOATS
                ? in_range(format, color[from])
                : exactly((numbers[from] & 255) - (format->encoding == SINT ? 128 : 0));
        in.second[channel] = in_range(format, color[3 - channel]);
        in.constant[channel] = in_range(format, exactly(draw->blend.blendConstants[channel]));
        in.destination[channel] = destination[channel];
    }
    return in;
}

static void write_color(const struct frame *frame, uint32_t attachment, const struct draw *draw,
                        const struct fragment *fragment, struct model_sample *sample)
{
    const struct color_format *format = &frame->colors[attachment];
    const VkPipelineColorBlendAttachmentState *state = &draw->blends[attachment];
    const struct blend_inputs in =
        run_shader(format, attachment, draw, fragment, sample->colors[attachment]);
    for (int channel = 0; channel < 4; channel++) {
        if (!(state->colorWriteMask >> channel & 1) || !format->bits[channel])
            continue;
        struct range value = in.source[channel];
        if (draw->blend.logicOpEnable && format->encoding != SFLOAT && format->encoding != SRGB)
            value =
                apply_logic(format, channel, draw->blend.logicOp, value, in.destination[channel]);
        else if (state->blendEnable && !draw->blend.logicOpEnable)
            value = blend(format, state, &in, channel);
        sample->colors[attachment][channel] = stored(format, channel, value);
        sample->is_open |=
            format->encoding == SFLOAT && magnitude(value) > 60000; /* halves overflow */
    }
}

void model_fragment(const struct frame *frame, const struct draw *draw,
                    const struct fragment *fragment, struct model_sample *sample)
{
    const struct shaders *shaders = &draw->shaders;
    const uint32_t mask =
        draw->sample_mask &
        (shaders->writes_mask ? (uint32_t)(fragment->tag + fragment->y) : UINT32_MAX);
    const bool is_discarded =
        shaders->discards && (fragment->x / 3 + fragment->y + fragment->tag) % 3 == 0;
    if (!(mask >> fragment->sample & 1) || (is_discarded && !shaders->tests_early))
        return;
    if (test_sample(frame, draw, fragment, sample) && !is_discarded)
        for (uint32_t i = 0; i < frame->color_count; i++)
            write_color(frame, i, draw, fragment, sample);
}
