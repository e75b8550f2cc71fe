/* Channels against their definitions. This is built for each instruction set. */
#include "runtime/base/isa.h"
#include "runtime/image/channels.h"
#include "tests/runtime/check.h"

#include <math.h>
#include <stdio.h>

static float decode(VkFormat format, uint32_t word, int component)
{
    const lanes_uint words[4] = {(lanes_uint)LANES_INT(word)};
    lanes_float components[4];
    tuff_decode_texels(tuff_format(format), words, components);
    return components[component][TUFF_LANES - 1];
}

static uint32_t encode(VkFormat format, float red)
{
    const lanes_float components[4] = {LANES_FLOAT(red)};
    lanes_uint words[4] = {0};
    tuff_encode_texels(tuff_format(format), components, words);
    return words[0][TUFF_LANES - 1];
}

static double srgb_to_linear(double x)
{
    return x <= 0.04045 ? x / 12.92 : pow((x + 0.055) / 1.055, 2.4);
}

static void srgb_follows_its_curve(void **state)
{
    assert_true(decode(VK_FORMAT_R8_SRGB, 255, 0) == 1);
    for (uint32_t byte = 0; byte < 256; byte++) {
        const double exact = srgb_to_linear(byte / 255.0);
        assert_true(fabs(decode(VK_FORMAT_R8_SRGB, byte, 0) - exact) <= 3e-5 * exact);
        assert_int_equal(encode(VK_FORMAT_R8_SRGB, (float)srgb_to_linear((byte - 0.48) / 255)),
                         byte);
        assert_int_equal(encode(VK_FORMAT_R8_SRGB, (float)srgb_to_linear((byte + 0.48) / 255)),
                         byte);
    }
}

static void halves_are_exact_and_round_to_even(void **state)
{
    for (uint32_t half = 0; half < 0x7c00; half++) {
        const int exponent = (int)(half >> 10);
        const float step = ldexpf(1, (exponent ? exponent : 1) - 25);
        const float value = (float)((half & 1023) + (exponent ? 1024 : 0)) * step;
        assert_true(decode(VK_FORMAT_R16_SFLOAT, half | 0x8000, 0) == -value);
        assert_int_equal(encode(VK_FORMAT_R16_SFLOAT, -value), half | 0x8000);
        const float tie = value + step / 2;
        assert_int_equal(encode(VK_FORMAT_R16_SFLOAT, tie), half + half % 2);
        assert_int_equal(encode(VK_FORMAT_R16_SFLOAT, nextafterf(tie, 0)), half);
        assert_int_equal(encode(VK_FORMAT_R16_SFLOAT, nextafterf(tie, INFINITY)), half + 1);
    }
    for (uint32_t half = 0x7c00; half < 0x8000; half++)
        assert_int_equal(encode(VK_FORMAT_R16_SFLOAT, decode(VK_FORMAT_R16_SFLOAT, half, 0)),
                         half == 0x7c00 ? half : half | 0x200);
}

static void scaled_and_packed_numbers_have_their_values(void **state)
{
    assert_true(decode(VK_FORMAT_R8G8_SSCALED, 0x80ff, 1) == -128);
    assert_true(decode(VK_FORMAT_B8G8R8_USCALED, 0xc80102, 0) == 200);
    assert_true(decode(VK_FORMAT_B8G8R8_USCALED, 0, 3) == 1);
    assert_true(decode(VK_FORMAT_A2R10G10B10_SNORM_PACK32, 0x80000000, 3) == -1);
    assert_true(decode(VK_FORMAT_B10G11R11_UFLOAT_PACK32, 0x1f0U << 22, 2) == 1.5F);
    assert_int_equal(encode(VK_FORMAT_B10G11R11_UFLOAT_PACK32, 1e9F), 0x7bf);
    assert_int_equal(encode(VK_FORMAT_X8_D24_UNORM_PACK32, 1), 0xffffff);
}

/* SNORM and floats are left out, since some of their values have two encodings. */
static void whole_numbers_survive_a_round_trip(void **state)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < TUFF_COUNT_OF(tuff_formats); i++) {
        const struct tuff_format *format = &tuff_formats[i];
        if (!format->name || format->packing != TUFF_PACKING_PLAIN ||
            format->encoding == TUFF_SNORM || format->encoding > TUFF_SINT)
            continue;
        for (int round = 0; round < 300; round++) {
            lanes_uint words[4] = {0}, again[4] = {0};
            for (int k = 0; k < 4 * TUFF_LANES; k++) {
                const struct tuff_channel channel = format->channels[k % 4];
                if (channel.bits)
                    words[channel.offset / 32][k / 4] |=
                        (next_random(&seed, UINT32_MAX) & channel_mask(channel.bits))
                        << channel.offset % 32;
            }
            lanes_float components[4];
            tuff_decode_texels(format, words, components);
            tuff_encode_texels(format, components, again);
            assert_memory_equal(words, again, sizeof words);
        }
    }
}

int main(void)
{
#ifdef __AVX2__
    if (!tuff_host_has_avx2())
        return puts("1..0 # SKIP the host lacks AVX2") < 0;
#endif
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(srgb_follows_its_curve),
        cmocka_unit_test(halves_are_exact_and_round_to_even),
        cmocka_unit_test(scaled_and_packed_numbers_have_their_values),
        cmocka_unit_test(whole_numbers_survive_a_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
