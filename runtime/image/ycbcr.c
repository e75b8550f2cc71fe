/* Filters each plane on its own grid, then expands the range and converts the model. */
#include "runtime/image/sampler.h"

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

static void sample_chroma(const struct tuff_view *whole, const struct tuff_lookup *luma,
                          uint32_t plane, lanes_float results[4])
{
    const struct tuff_ycbcr_conversion conversion = whole->sampler.conversion;
    struct tuff_view view;
    tuff_view_prepare_chroma(whole, plane, &view);
    if (view.filter == TUFF_FILTER_NOTHING) {
        for (int i = 0; i < 4; i++)
            results[i] = LANES_FLOAT(0);
        return;
    }
    struct tuff_lookup lookup = *luma;
    lookup.layer = lookup.depth = LANES_INT(0);
    for (int axis = 0; axis < 2; axis++) {
        if (!tuff_formats[whole->image.format].chroma_shifts[axis])
            continue;
        /* The nearest sample is the one that belongs to the luma texel, wherever it is sited. */
        if (conversion.filters_chroma && (conversion.cosited_axes >> axis & 1))
            lookup.coordinates[axis] += 0.25F / (float)view.extent[axis];
        lookup.is_linear = LANES_INT(-conversion.filters_chroma);
    }
    tuff_sample(&view, &lookup, results);
}

static void add_chroma(const struct tuff_view *view, const struct tuff_lookup *lookup,
                       lanes_float *components)
{
    const struct tuff_format *format = &tuff_formats[view->image.format];
    lanes_float chroma[4];
    if (format->packing == TUFF_PACKING_PAIRS) {
        sample_chroma(view, lookup, 0, chroma);
        components[CR] = chroma[CR];
        components[CB] = chroma[CB];
        return;
    }
    components[LUMA] = components[0];
    sample_chroma(view, lookup, 1, chroma);
    components[CB] = chroma[0];
    components[CR] = chroma[1];
    if (tuff_format_plane_count(format) == 3) {
        sample_chroma(view, lookup, 2, chroma);
        components[CR] = chroma[0];
    }
}

static void expand_range(const struct tuff_view *view, const uint8_t swizzle[4],
                         lanes_float *components)
{
    for (int i = 0; i < 3; i++) {
        const uint32_t bits = tuff_formats[view->image.format].channels[swizzle[i] % 4].bits;
        const float levels = (float)(UINT64_C(1) << (bits ? bits : 8)), step = levels / 256;
        if (view->sampler.conversion.is_narrow)
            components[i] = (components[i] * (levels - 1) - (i == LUMA ? 16 : 128) * step) /
                            ((i == LUMA ? 219 : 224) * step);
        else if (i != LUMA)
            components[i] -= levels / 2 / (levels - 1);
    }
}

void tuff_sample_ycbcr(const struct tuff_view *view, struct tuff_lookup *lookup,
                       lanes_float results[4])
{
    const struct tuff_format *format = &tuff_formats[view->image.format];
    const struct tuff_ycbcr_conversion conversion = view->sampler.conversion;
    lanes_float sources[8] = {[TUFF_SWIZZLE_ONE] = LANES_FLOAT(1)}, *components = results;
    tuff_sample(view, lookup, sources);
    if ((format->traits & TUFF_FORMAT_YCBCR) && format->packing != TUFF_PACKING_PLAIN)
        add_chroma(view, lookup, sources);

    uint8_t swizzle[4];
    for (int i = 0; i < 4; i++) {
        swizzle[i] = conversion.swizzle >> 3 * i & 7;
        components[i] = sources[swizzle[i]];
    }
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
