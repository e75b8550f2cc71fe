/* In floats, and rounded to the format after each fragment, as if the tile were memory. The
 * commonest formats and equations get loops of their own from the same source. */
#include "runtime/graphics/tile/blend.h"

#include "runtime/graphics/tile/blend_advanced.h"
#include "runtime/image/channels.h"

static const struct tuff_format RGBA8 = {
    .bytes = 4, .encoding = TUFF_UNORM, .channels = {{0, 8}, {8, 8}, {16, 8}, {24, 8}}};
static const struct tuff_format SRGBA8 = {
    .bytes = 4, .encoding = TUFF_SRGB, .channels = {{0, 8}, {8, 8}, {16, 8}, {24, 8}}};
static const struct tuff_format RGBA16F = {
    .bytes = 8, .encoding = TUFF_SFLOAT, .channels = {{0, 16}, {16, 16}, {32, 16}, {48, 16}}};

enum method {
    REPLACE,      /* of every channel */
    ADD_BY_ALPHA, /* sums whose factors are zero, one, the source's alpha, or one less that */
    ANY_METHOD,
};

/* base + (the source's alpha & kept ^ sign) */
struct alpha_factor {
    lanes_float base;
    lanes_int kept, sign;
};

struct writer {
    const struct tuff_color_output *output;
    const struct tuff_blend_state *blend;
    const VkPipelineColorBlendAttachmentState *equation;
    uint32_t *planes;
    uint32_t written_bits[4];
    const uint32_t *sources[2][4];
    float constants[4];
    struct alpha_factor factors[2][2]; /* of colour and alpha; for source and destination */
};

struct operands {
    lanes_float source[4], second[4], destination[4];
};

static inline lanes_float clamp_to_format(const struct tuff_format *format, lanes_float x)
{
    return format->encoding > TUFF_SRGB
               ? x
               : lanes_clamp(x, format->encoding == TUFF_SNORM ? -1 : 0, 1);
}

static lanes_float find_factor(const struct writer *w, const struct tuff_format *format,
                               VkBlendFactor factor, const struct operands *o, int channel)
{
    /* Past the first two, factors come in pairs: a number, and one less that. */
    const bool is_inverse = factor > VK_BLEND_FACTOR_SRC_ALPHA_SATURATE ? ~factor & 1 : factor & 1;
    lanes_float x = {0};
    switch (factor - is_inverse) {
    case VK_BLEND_FACTOR_SRC_COLOR:
    case VK_BLEND_FACTOR_SRC_ALPHA:
        x = o->source[factor < VK_BLEND_FACTOR_SRC_ALPHA ? channel : 3];
        break;
    case VK_BLEND_FACTOR_DST_COLOR:
    case VK_BLEND_FACTOR_DST_ALPHA:
        x = o->destination[factor < VK_BLEND_FACTOR_DST_ALPHA ? channel : 3];
        break;
    case VK_BLEND_FACTOR_CONSTANT_COLOR:
    case VK_BLEND_FACTOR_CONSTANT_ALPHA:
        x = clamp_to_format(
            format,
            LANES_FLOAT(w->constants[factor < VK_BLEND_FACTOR_CONSTANT_ALPHA ? channel : 3]));
        break;
    case VK_BLEND_FACTOR_SRC1_COLOR:
    case VK_BLEND_FACTOR_SRC1_ALPHA:
        x = o->second[factor < VK_BLEND_FACTOR_SRC1_ALPHA ? channel : 3];
        break;
    case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE:
        x = channel < 3 ? lanes_min(o->source[3], 1 - o->destination[3]) : LANES_FLOAT(1);
        break;
    default:
        break;
    }
    return is_inverse ? 1 - x : x;
}

static lanes_float blend_channel(const struct writer *w, const struct tuff_format *format,
                                 const struct operands *o, int channel)
{
    const VkPipelineColorBlendAttachmentState *e = w->equation;
    const VkBlendOp op = channel < 3 ? e->colorBlendOp : e->alphaBlendOp;
    if (op == VK_BLEND_OP_MIN || op == VK_BLEND_OP_MAX)
        return op == VK_BLEND_OP_MIN ? lanes_min(o->source[channel], o->destination[channel])
                                     : lanes_max(o->source[channel], o->destination[channel]);
    const lanes_float source =
        o->source[channel] *
        find_factor(w, format, channel < 3 ? e->srcColorBlendFactor : e->srcAlphaBlendFactor, o,
                    channel);
    const lanes_float destination =
        o->destination[channel] *
        find_factor(w, format, channel < 3 ? e->dstColorBlendFactor : e->dstAlphaBlendFactor, o,
                    channel);
    return op == VK_BLEND_OP_SUBTRACT           ? source - destination
           : op == VK_BLEND_OP_REVERSE_SUBTRACT ? destination - source
                                                : source + destination;
}

static inline lanes_float apply_factor(const struct alpha_factor *f, lanes_float alpha)
{
    return f->base + (lanes_float)(((lanes_int)alpha & f->kept) ^ f->sign);
}

/* The bits of a VkLogicOp are its truth table. */
static lanes_uint apply_logic(VkLogicOp op, lanes_uint source, lanes_uint destination)
{
    return (source & destination & -(op & 1)) | (source & ~destination & -(op >> 1 & 1)) |
           (~source & destination & -(op >> 2 & 1)) | (~source & ~destination & -(op >> 3 & 1));
}

TUFF_SPECIALIZED void combine(const struct writer *w, const struct tuff_format *format,
                              enum method method, struct operands *o, const lanes_uint old[4],
                              lanes_uint words[4])
{
    lanes_float result[4];
    if (method == ANY_METHOD && w->output->combination != TUFF_BLENDS) {
        tuff_encode_texels(format, o->source, words);
        for (uint32_t i = 0;
             w->output->combination == TUFF_APPLIES_LOGIC && i < tuff_texel_words(format); i++)
            words[i] = apply_logic(w->blend->logic_op, words[i], old[i]);
        return;
    }
    tuff_decode_texels(format, old, o->destination);
    const bool is_advanced =
        method == ANY_METHOD && tuff_is_advanced_blend(w->equation->colorBlendOp);
    if (is_advanced)
        tuff_blend_advanced(w->equation->colorBlendOp, w->blend->advanced[w->output->attachment],
                            o->source, o->destination, result);
    for (int i = 0; i < 4; i++) {
        const struct alpha_factor *f = w->factors[i == 3];
        result[i] = is_advanced ? result[i]
                    : method == ADD_BY_ALPHA
                        ? o->source[i] * apply_factor(&f[0], o->source[3]) +
                              o->destination[i] * apply_factor(&f[1], o->source[3])
                        : blend_channel(w, format, o, i);
        if (format->encoding == TUFF_SFLOAT)
            result[i] = lanes_canonical(result[i]);
    }
    tuff_encode_texels(format, result, words);
}

TUFF_SPECIALIZED void load_sources(const struct writer *w, const struct tuff_format *format,
                                   enum method method, uint32_t quad, struct operands *o)
{
    for (int i = 0; i < 4; i++) {
        o->source[i] = *(const lanes_float *)(w->sources[0][i] + quad * TUFF_QUAD_LANES);
        if (method != REPLACE)
            o->source[i] = clamp_to_format(format, o->source[i]);
        if (method == ANY_METHOD)
            o->second[i] = clamp_to_format(
                format, *(const lanes_float *)(w->sources[1][i] + quad * TUFF_QUAD_LANES));
    }
}

TUFF_SPECIALIZED void write_pair(const struct writer *w, const struct tuff_format *format,
                                 enum method method, uint32_t sample_count, uint32_t quad,
                                 const uint32_t places[2], lanes_int coverage)
{
    const uint32_t word_count = tuff_texel_words(format);
    struct operands o;
    lanes_uint words[4] = {0}, old[4] = {0};
    load_sources(w, format, method, quad, &o);
    if (method == REPLACE)
        tuff_encode_texels(format, o.source, words);
    for (uint32_t sample = 0; sample < sample_count; sample++) {
        uint32_t *planes = w->planes + sample * word_count * TUFF_PLANE_WORDS;
        const lanes_int covered = tuff_covered_lanes(coverage, sample);
        if (method != REPLACE) {
            if (sample_count > 1 && !lanes_bits(covered))
                continue;
            for (uint32_t i = 0; i < word_count; i++)
                old[i] = (lanes_uint)quads_load(planes + i * TUFF_PLANE_WORDS + places[0],
                                                planes + i * TUFF_PLANE_WORDS + places[1]);
            combine(w, format, method, &o, old, words);
        }
        for (uint32_t i = 0; i < word_count; i++) {
            const uint32_t written = w->written_bits[i];
            const lanes_uint word =
                method == REPLACE ? words[i] : (words[i] & written) | (old[i] & ~written);
            tuff_store_quads(planes + i * TUFF_PLANE_WORDS, places, (lanes_int)word, covered);
        }
    }
}

/* It takes a copy of the writer, which its stores cannot change. */
TUFF_SPECIALIZED void write_batch(const struct writer *writer, const struct tuff_quad_batch *batch,
                                  const struct tuff_format *format, enum method method,
                                  uint32_t sample_count)
{
    const struct writer w = *writer;
    const lanes_int first_half = LANE_NUMBERS < TUFF_QUAD_LANES;
    bool is_half_done = false;
    for (uint32_t i = 0, count = batch->count; i < count;) {
        const uint32_t places[] = {batch->places[i], batch->places[i + 1]};
        lanes_int coverage = quads_of_words(&batch->coverage[i]);
        if (method != REPLACE && TUFF_UNLIKELY(tuff_quads_collide(batch, i))) {
            coverage &= is_half_done ? ~first_half : first_half;
            is_half_done = !is_half_done;
        }
        write_pair(&w, format, method, sample_count, i, places, coverage);
        i += is_half_done ? 0 : 2;
    }
}

TUFF_SPECIALIZED void write_in_format(const struct writer *w, const struct tuff_quad_batch *batch,
                                      const struct tuff_format *format, enum method method)
{
    const uint32_t samples = batch->draw->plan->sample_count;
    if (method == REPLACE && samples == 1)
        write_batch(w, batch, format, REPLACE, 1);
    else if (method == REPLACE)
        write_batch(w, batch, format, REPLACE, samples);
    else if (samples == 1)
        write_batch(w, batch, format, ADD_BY_ALPHA, 1);
    else
        write_batch(w, batch, format, ADD_BY_ALPHA, samples);
}

static bool take_alpha_factor(struct alpha_factor *f, VkBlendFactor factor)
{
    const bool is_inverse = factor == VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA;
    const bool uses_alpha = is_inverse || factor == VK_BLEND_FACTOR_SRC_ALPHA;
    *f = (struct alpha_factor){LANES_FLOAT(is_inverse || factor == VK_BLEND_FACTOR_ONE),
                               LANES_INT(-uses_alpha), LANES_INT(is_inverse ? INT32_MIN : 0)};
    return uses_alpha || (uint32_t)factor <= VK_BLEND_FACTOR_ONE;
}

static enum method choose_method(struct writer *w)
{
    const VkPipelineColorBlendAttachmentState *e = w->equation;
    if (w->output->combination != TUFF_BLENDS)
        return w->output->combination == TUFF_REPLACES && w->output->writes_all ? REPLACE
                                                                                : ANY_METHOD;
    return e->colorBlendOp == VK_BLEND_OP_ADD && e->alphaBlendOp == VK_BLEND_OP_ADD &&
                   take_alpha_factor(&w->factors[0][0], e->srcColorBlendFactor) &&
                   take_alpha_factor(&w->factors[0][1], e->dstColorBlendFactor) &&
                   take_alpha_factor(&w->factors[1][0], e->srcAlphaBlendFactor) &&
                   take_alpha_factor(&w->factors[1][1], e->dstAlphaBlendFactor)
               ? ADD_BY_ALPHA
               : ANY_METHOD;
}

__attribute__((noinline)) static void write_in_any_way(const struct writer *w,
                                                       const struct tuff_quad_batch *batch,
                                                       const struct tuff_format *format)
{
    write_batch(w, batch, format, ANY_METHOD, batch->draw->plan->sample_count);
}

static void write_commonly(struct writer *w, const struct tuff_quad_batch *batch,
                           const struct tuff_format *format, enum method method)
{
    if (format->vulkan == VK_FORMAT_R16G16B16A16_SFLOAT) {
        write_in_format(w, batch, &RGBA16F, method);
        return;
    }
    /* These two methods treat red and blue alike, so BGRA is RGBA with its sources swapped. */
    if (format->channels[0].offset) {
        const uint32_t *red = w->sources[0][0];
        w->sources[0][0] = w->sources[0][2];
        w->sources[0][2] = red;
    }
    if (format->encoding == TUFF_SRGB)
        write_in_format(w, batch, &SRGBA8, method);
    else
        write_in_format(w, batch, &RGBA8, method);
}

__attribute__((flatten)) void tuff_write_colors(struct tuff_tile *tile,
                                                const struct tuff_color_output *output)
{
    const struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_format *format =
        tile->wave->rendering->attachments[output->attachment].image.format;
    struct writer w;
    w.output = output;
    w.blend = batch->draw->plan->blend;
    w.equation = &w.blend->attachments[output->attachment];
    w.planes = tile->planes[output->attachment];
    for (int i = 0; i < 4; i++) {
        w.sources[0][i] = tuff_hand_stream(tile->hand, output->sources[0][i]);
        w.sources[1][i] = tuff_hand_stream(tile->hand, output->sources[1][i]);
        w.written_bits[i] = output->written_bits[i];
        w.constants[i] = w.blend->constants[i];
    }
    const enum method method = choose_method(&w);
    if (method == ANY_METHOD)
        write_in_any_way(&w, batch, format);
    else if (channel_is_four_bytes(format) ||
             (format->encoding == TUFF_SRGB && format->bytes == 4) ||
             format->vulkan == VK_FORMAT_R16G16B16A16_SFLOAT)
        write_commonly(&w, batch, format, method);
    else if (method == REPLACE)
        write_batch(&w, batch, format, REPLACE, batch->draw->plan->sample_count);
    else
        write_batch(&w, batch, format, ADD_BY_ALPHA, batch->draw->plan->sample_count);
}
