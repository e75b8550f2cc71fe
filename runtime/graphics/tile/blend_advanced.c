/* A lane at a time, in the specification's own terms: s is the source and d the destination. */
#include "runtime/graphics/tile/blend_advanced.h"

#include <math.h>
#include <string.h>

#define OP(name) VK_BLEND_OP_##name##_EXT

enum {
    ALPHA = 3,
};

/* The regions of a pixel that show in the result. */
enum region {
    BOTH = 1,
    SOURCE_ONLY = 2,
    DESTINATION_ONLY = 4,
};

struct color {
    float of[4];
};

static float least(float x, float y)
{
    return y < x ? y : x;
}

static float most(float x, float y)
{
    return y > x ? y : x;
}

static uint32_t find_regions(VkBlendOp op)
{
    switch (op) {
    case OP(ZERO):
        return 0;
    case OP(SRC):
    case OP(DST_ATOP):
        return BOTH | SOURCE_ONLY;
    case OP(DST):
    case OP(SRC_ATOP):
    case OP(INVERT):
    case OP(INVERT_RGB):
        return BOTH | DESTINATION_ONLY;
    case OP(SRC_IN):
    case OP(DST_IN):
        return BOTH;
    case OP(SRC_OUT):
        return SOURCE_ONLY;
    case OP(DST_OUT):
        return DESTINATION_ONLY;
    case OP(XOR):
        return SOURCE_ONLY | DESTINATION_ONLY;
    default:
        return BOTH | SOURCE_ONLY | DESTINATION_ONLY;
    }
}

static float hard_light(float s, float d)
{
    return s <= 0.5F ? 2 * s * d : 1 - 2 * (1 - s) * (1 - d);
}

static float soft_light(float s, float d)
{
    if (s <= 0.5F)
        return d - (1 - 2 * s) * d * (1 - d);
    return d + (2 * s - 1) * (d <= 0.25F ? d * ((16 * d - 12) * d + 3) : sqrtf(d) - d);
}

static float vivid_light(float s, float d)
{
    if (s < 0.5F)
        return s > 0 ? 1 - least(1, (1 - d) / (2 * s)) : 0;
    return s < 1 ? least(1, d / (2 * (1 - s))) : 1;
}

static float pin_light(float s, float d)
{
    if (2 * s - 1 > d)
        return s < 0.5F ? 0 : 2 * s - 1;
    return s < 0.5F * d ? 2 * s : d;
}

/* Where both cover the pixel. */
static float mix_channel(VkBlendOp op, float s, float d)
{
    switch (op) {
    case OP(SRC):
    case OP(SRC_OVER):
    case OP(SRC_IN):
    case OP(SRC_ATOP):
        return s;
    case OP(DST):
    case OP(DST_OVER):
    case OP(DST_IN):
    case OP(DST_ATOP):
        return d;
    case OP(MULTIPLY):
        return s * d;
    case OP(SCREEN):
        return s + d - s * d;
    case OP(OVERLAY):
        return hard_light(d, s);
    case OP(DARKEN):
        return least(s, d);
    case OP(LIGHTEN):
        return most(s, d);
    case OP(COLORDODGE):
        return d <= 0 ? 0 : s < 1 ? least(1, d / (1 - s)) : 1;
    case OP(COLORBURN):
        return d >= 1 ? 1 : s > 0 ? 1 - least(1, (1 - d) / s) : 0;
    case OP(HARDLIGHT):
        return hard_light(s, d);
    case OP(SOFTLIGHT):
        return soft_light(s, d);
    case OP(DIFFERENCE):
        return fabsf(d - s);
    case OP(EXCLUSION):
        return s + d - 2 * s * d;
    case OP(INVERT):
        return 1 - d;
    case OP(INVERT_RGB):
        return s * (1 - d);
    case OP(LINEARDODGE):
        return least(s + d, 1);
    case OP(LINEARBURN):
        return most(s + d - 1, 0);
    case OP(VIVIDLIGHT):
        return vivid_light(s, d);
    case OP(LINEARLIGHT):
        return least(most(2 * s + d - 1, 0), 1);
    case OP(PINLIGHT):
        return pin_light(s, d);
    case OP(HARDMIX):
        return s + d < 1 ? 0 : 1;
    default:
        return 0;
    }
}

static float darkest(struct color c)
{
    return least(least(c.of[0], c.of[1]), c.of[2]);
}

static float lightest(struct color c)
{
    return most(most(c.of[0], c.of[1]), c.of[2]);
}

static float luminosity(struct color c)
{
    return 0.30F * c.of[0] + 0.59F * c.of[1] + 0.11F * c.of[2];
}

/* What leaves the range is drawn towards grey. */
static struct color with_luminosity(struct color c, struct color of)
{
    const float shift = luminosity(of) - luminosity(c);
    for (int i = 0; i < ALPHA; i++)
        c.of[i] += shift;
    const float grey = luminosity(c), low = darkest(c), high = lightest(c);
    for (int i = 0; i < ALPHA; i++) {
        if (low < 0)
            c.of[i] = grey + (c.of[i] - grey) * grey / (grey - low);
        if (high > 1)
            c.of[i] = grey + (c.of[i] - grey) * (1 - grey) / (high - grey);
    }
    return c;
}

static struct color with_saturation(struct color c, struct color of)
{
    const float low = darkest(c), span = lightest(c) - low;
    for (int i = 0; i < ALPHA; i++)
        c.of[i] = span > 0 ? (c.of[i] - low) * (lightest(of) - darkest(of)) / span : 0;
    return c;
}

static struct color mix(VkBlendOp op, struct color s, struct color d)
{
    switch (op) {
    case OP(HSL_HUE):
        return with_luminosity(with_saturation(s, d), d);
    case OP(HSL_SATURATION):
        return with_luminosity(with_saturation(d, s), d);
    case OP(HSL_COLOR):
        return with_luminosity(s, d);
    case OP(HSL_LUMINOSITY):
        return with_luminosity(d, s);
    default:
        for (int i = 0; i < ALPHA; i++)
            s.of[i] = mix_channel(op, s.of[i], d.of[i]);
        return s;
    }
}

/* From colours without alpha multiplied in, to one with. */
static struct color blend_regions(VkBlendOp op, VkBlendOverlapEXT overlap, struct color s,
                                  struct color d)
{
    const float sa = s.of[ALPHA], da = d.of[ALPHA];
    float areas[3] = {sa * da, sa * (1 - da), da * (1 - sa)};
    if (overlap == VK_BLEND_OVERLAP_CONJOINT_EXT)
        memcpy(areas, (float[]){least(sa, da), most(sa - da, 0), most(da - sa, 0)}, sizeof areas);
    if (overlap == VK_BLEND_OVERLAP_DISJOINT_EXT)
        memcpy(areas, (float[]){most(sa + da - 1, 0), least(sa, 1 - da), least(da, 1 - sa)},
               sizeof areas);
    for (int i = 0; i < 3; i++)
        areas[i] = find_regions(op) >> i & 1 ? areas[i] : 0;
    struct color result = mix(op, s, d);
    for (int i = 0; i < ALPHA; i++)
        result.of[i] = result.of[i] * areas[0] + s.of[i] * areas[1] + d.of[i] * areas[2];
    result.of[ALPHA] = areas[0] + areas[1] + areas[2];
    return result;
}

/* The operations from PLUS on, for channel i of colours with alpha multiplied in. */
static float blend_directly(VkBlendOp op, struct color source, struct color destination, int i)
{
    const float s = source.of[i], d = destination.of[i], sa = source.of[ALPHA],
                da = destination.of[ALPHA];
    switch (op) {
    case OP(PLUS):
        return s + d;
    case OP(PLUS_CLAMPED):
        return least(1, s + d);
    case OP(PLUS_CLAMPED_ALPHA):
        return least(least(1, sa + da), s + d);
    case OP(PLUS_DARKER):
        return i == ALPHA ? least(1, sa + da) : most(0, least(1, sa + da) - ((sa - s) + (da - d)));
    case OP(MINUS):
        return d - s;
    case OP(MINUS_CLAMPED):
        return most(0, d - s);
    case OP(CONTRAST):
        return i == ALPHA ? da : da / 2 + 2 * (d - da / 2) * (s - sa / 2);
    case OP(INVERT_OVG):
        return i == ALPHA ? sa + da - sa * da : sa * (1 - d) + (1 - sa) * d;
    default:
        return i == (int)(op - OP(RED)) ? s : d;
    }
}

/* Multiplies the colour by its alpha, divides it, or leaves it. */
static struct color convert(struct color c, bool has_alpha_in, bool wants_alpha_in)
{
    const float alpha = c.of[ALPHA];
    for (int i = 0; i < ALPHA && has_alpha_in != wants_alpha_in; i++)
        c.of[i] = wants_alpha_in ? c.of[i] * alpha : alpha != 0 ? c.of[i] / alpha : 0;
    return c;
}

void tuff_blend_advanced(VkBlendOp op, struct tuff_advanced_blend state,
                         const lanes_float source[4], const lanes_float destination[4],
                         lanes_float result[4])
{
    const bool is_direct = op >= OP(PLUS);
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        struct color s, d, blended;
        for (int i = 0; i < 4; i++) {
            s.of[i] = source[i][lane];
            d.of[i] = destination[i][lane];
        }
        s = convert(s, !state.multiplies_source, is_direct);
        d = convert(d, !state.multiplies_destination, is_direct);
        if (is_direct)
            for (int i = 0; i < 4; i++)
                blended.of[i] = blend_directly(op, s, d, i);
        else
            blended = blend_regions(op, state.overlap, s, d);
        blended = convert(blended, true, !state.multiplies_destination);
        for (int i = 0; i < 4; i++)
            result[i][lane] = blended.of[i];
    }
}
