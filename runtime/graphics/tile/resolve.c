/* An average is taken in linear space. Depths and stencil values compare as integers,
 * in the opposite order if both are negative. */
#include "runtime/graphics/tile/resolve.h"

#include "runtime/image/channels.h"

#define for_each_vector(at, planes)                                                \
    for (uint32_t *at = planes; (at) < (planes) + TUFF_TILE_SIDE * TUFF_TILE_SIDE; \
         (at) += TUFF_LANES)

static lanes_uint word_at(const uint32_t *at, uint32_t plane)
{
    return *(const lanes_uint *)(at + plane * TUFF_PLANE_WORDS);
}

/* Of unsigned numbers that `fields` leaves room to sum. `ones` has the lowest bit of each. */
static inline lanes_uint average_fields(const uint32_t *at, uint32_t sample_count, uint32_t shift,
                                        uint32_t fields, uint32_t ones)
{
    lanes_uint sums = (lanes_uint)LANES_INT(ones * (sample_count / 2));
    for (uint32_t sample = 0; sample < sample_count; sample++)
        sums += word_at(at, sample) >> shift & fields;
    return (sums >> __builtin_ctz(sample_count) & fields) << shift;
}

static void average_floats(uint32_t *at, const struct tuff_format *format, uint32_t sample_count)
{
    const uint32_t word_count = tuff_texel_words(format);
    lanes_float sums[4] = {0}, components[4];
    lanes_uint words[4] = {0};
    for (uint32_t sample = 0; sample < sample_count; sample++) {
        for (uint32_t i = 0; i < word_count; i++)
            words[i] = word_at(at, sample * word_count + i);
        tuff_decode_texels(format, words, components);
        for (int i = 0; i < 4; i++)
            sums[i] = lanes_canonical(sums[i] + components[i] * (1 / (float)sample_count));
    }
    tuff_encode_texels(format, sums, words);
    for (uint32_t i = 0; i < word_count; i++)
        *(lanes_uint *)(at + i * TUFF_PLANE_WORDS) = words[i];
}

static void average(uint32_t *planes, const struct tuff_format *format, uint32_t sample_count)
{
    if (channel_is_four_bytes(format)) {
        for_each_vector(at, planes) * (lanes_uint *)at =
            average_fields(at, sample_count, 0, 0x00ff00ff, 0x00010001) |
            average_fields(at, sample_count, 8, 0x00ff00ff, 0x00010001);
    } else if (format->traits & TUFF_FORMAT_DEPTH && format->encoding == TUFF_UNORM) {
        for_each_vector(at, planes) * (lanes_uint *)at =
            average_fields(at, sample_count, 0, 0xffffff, 1);
    } else if (!tuff_format_is_integer(format)) {
        for_each_vector(at, planes) average_floats(at, format, sample_count);
    }
}

void tuff_resolve_planes(uint32_t *planes, const struct tuff_attachment *attachment,
                         uint32_t sample_count)
{
    const VkResolveModeFlagBits mode = attachment->resolve_mode;
    struct tuff_format format = *attachment->image.format;
    if (attachment->resolves_encoded && format.encoding == TUFF_SRGB)
        format.encoding = TUFF_UNORM;
    if (mode == VK_RESOLVE_MODE_AVERAGE_BIT)
        average(planes, &format, sample_count);
    if (mode != VK_RESOLVE_MODE_MIN_BIT && mode != VK_RESOLVE_MODE_MAX_BIT)
        return;
    for_each_vector(at, planes)
    {
        lanes_int *result = (lanes_int *)at;
        for (uint32_t sample = 1; sample < sample_count; sample++) {
            const lanes_int other = (lanes_int)word_at(at, sample),
                            are_negative = (other & *result) >> 31;
            const lanes_int is_less = (other ^ are_negative) < (*result ^ are_negative);
            *result =
                LANES_PICK(mode == VK_RESOLVE_MODE_MIN_BIT ? is_less : ~is_less, other, *result);
        }
    }
}
