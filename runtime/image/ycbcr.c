/* Filters each plane on its own grid, then expands the range and converts the model. */
#include "runtime/image/ycbcr.h"

enum {
    CR,
    LUMA,
    CB,
};

/* The shares of red and blue in luma. */
static const struct {
    float red, blue;
} models[8] = {
    [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709] = {0.2126F, 0.0722F},
    [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601] = {0.299F, 0.114F},
    [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020] = {0.2627F, 0.0593F},
};

static struct tuff_texels filter(const struct tuff_view *view, const struct tuff_surface *surface,
                                 const struct tuff_probe *probe)
{
    const lanes_float whole = LANES_FLOAT(1);
    struct tuff_texels texels = tuff_filter_start(view);
    tuff_filter_accumulate(view, surface, probe, &whole, &texels);
    return texels;
}

static struct tuff_probe chroma_probe(const struct tuff_view *view, struct tuff_probe probe)
{
    const struct tuff_ycbcr_conversion conversion = view->sampler.conversion;
    for (int axis = 0; axis < 2; axis++) {
        if (!tuff_view_format(view)->chroma_shifts[axis])
            continue;
        /* The nearest sample is the one that belongs to the luma texel, wherever it is sited. */
        const bool is_shifted = conversion.filters_chroma && (conversion.cosited_axes >> axis & 1);
        probe.position[axis] = probe.position[axis] * 0.5F + (is_shifted ? 0.25F : 0.0F);
        probe.is_linear = LANES_INT(-conversion.filters_chroma);
    }
    return probe;
}

static void add_chroma(const struct tuff_view *view, const struct tuff_surface *luma,
                       const struct tuff_probe *probe, lanes_float *components)
{
    const struct tuff_format *format = tuff_view_format(view);
    struct tuff_surface surface = *luma;
    if (format->packing == TUFF_PACKING_PAIRS) {
        /* Read as a plain format, each pair is one texel of chroma. */
        struct tuff_format plain = *format;
        plain.packing = TUFF_PACKING_PLAIN;
        surface.format = &plain;
        surface.extent[0] >>= 1;
        const struct tuff_texels pairs = filter(view, &surface, probe);
        components[CR] = pairs.components[CR];
        components[CB] = pairs.components[CB];
        return;
    }
    components[LUMA] = components[0];
    tuff_view_chroma_surface(view, 1, &surface);
    const struct tuff_texels second = filter(view, &surface, probe);
    components[CB] = second.components[0];
    components[CR] = second.components[1];
    if (tuff_format_plane_count(format) == 3) {
        tuff_view_chroma_surface(view, 2, &surface);
        components[CR] = filter(view, &surface, probe).components[0];
    }
}

static void expand_range(const struct tuff_view *view, const uint8_t swizzle[4],
                         lanes_float *components)
{
    for (int i = 0; i < 3; i++) {
        const uint32_t bits = tuff_view_format(view)->channels[swizzle[i] % 4].bits;
        const float levels = (float)(UINT64_C(1) << (bits ? bits : 8)), step = levels / 256;
        if (view->sampler.conversion.is_narrow)
            components[i] = (components[i] * (levels - 1) - (i == LUMA ? 16 : 128) * step) /
                            ((i == LUMA ? 219 : 224) * step);
        else if (i != LUMA)
            components[i] -= levels / 2 / (levels - 1);
    }
}

TUFF_VECTOR_CODE void tuff_ycbcr_sample(const struct tuff_view *view,
                                        const struct tuff_surface *luma,
                                        const struct tuff_probe *probe, struct tuff_texels *texels)
{
    const struct tuff_format *format = tuff_view_format(view);
    const struct tuff_ycbcr_conversion conversion = view->sampler.conversion;
    lanes_float *components = texels->components;
    *texels = filter(view, luma, probe);
    if (format->packing == TUFF_PACKING_PAIRS || format->packing == TUFF_PACKING_PLANES) {
        const struct tuff_probe chroma = chroma_probe(view, *probe);
        add_chroma(view, luma, &chroma, components);
    }

    uint8_t swizzle[4];
    for (int i = 0; i < 4; i++)
        swizzle[i] = conversion.swizzle >> 3 * i & 7;
    tuff_swizzle(format, swizzle, texels);
    if (conversion.model != VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY)
        expand_range(view, swizzle, components);

    const float red = models[conversion.model].red, blue = models[conversion.model].blue;
    if (red == 0)
        return;
    const lanes_float y = components[LUMA];
    const lanes_float to_red = components[CR] * (2 - 2 * red),
                      to_blue = components[CB] * (2 - 2 * blue);
    components[0] = y + to_red;
    components[1] = y - (to_red * red + to_blue * blue) / (1 - red - blue);
    components[2] = y + to_blue;
}
