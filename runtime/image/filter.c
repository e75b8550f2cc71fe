/* Reads the corners of a filter's footprint. */
#include "runtime/image/filter.h"

#include "runtime/image/cube.h"

/* For each axis, the two texels and their weights. */
struct footprint {
    lanes_int texels[3][2];
    lanes_float weights[3][2];
};

static lanes_int modulo(lanes_int x, lanes_int period)
{
    if (!lanes_any((lanes_uint)x >= (lanes_uint)period))
        return x;
    /* The quotient may be one off. Where it is more, `x` has no precision left anyway. */
    const lanes_int quotient = lanes_floor(lanes_to_float(x) / lanes_to_float(period));
    lanes_uint rest = (lanes_uint)x - (lanes_uint)quotient * (lanes_uint)period;
    rest += (lanes_uint)(((lanes_int)rest < 0) & period);
    rest -= (lanes_uint)(((lanes_int)rest >= period) & period);
    return lanes_clamp_int((lanes_int)rest, LANES_INT(0), period - 1);
}

static lanes_int mirror(lanes_int x)
{
    return x ^ (x >> 31);
}

static lanes_int wrap(const struct tuff_view *view, uint32_t axis, lanes_int x, lanes_int side)
{
    switch (view->sampler.modes >> axis * TUFF_SAMPLER_ADDRESS_BITS & 7) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT:
        return modulo(x, side);
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT:
        return side - 1 - mirror(modulo(x, side + side) - side);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER:
        return x;
    case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE:
        return lanes_clamp_int(mirror(x), LANES_INT(0), side - 1);
    default:
        return lanes_clamp_int(x, LANES_INT(0), side - 1);
    }
}

static void find_footprint(const struct tuff_view *view, const struct tuff_surface *surface,
                           const struct tuff_probe *probe, struct footprint *footprint)
{
    for (uint32_t axis = 0; axis < view->access.dimensions; axis++) {
        const lanes_float start =
            probe->position[axis] - LANES_PICK(probe->is_linear, LANES_FLOAT(0.5F), LANES_FLOAT(0));
        const lanes_int side = surface->extent[axis], below = lanes_floor(start);
        const lanes_float fraction = lanes_clamp(start - lanes_to_float(below), 0, 1);
        footprint->weights[axis][1] = LANES_PICK(probe->is_linear, fraction, LANES_FLOAT(0));
        footprint->weights[axis][0] = 1 - footprint->weights[axis][1];

        const lanes_int first =
            (lanes_int)((lanes_uint)below + (lanes_uint)view->fields[TUFF_REQUEST_OFFSETS + axis]);
        for (int i = 0; i < 2; i++)
            footprint->texels[axis][i] =
                view->access.is_cube
                    ? lanes_clamp_int(first + i, probe->is_linear, side - 1 - probe->is_linear)
                    : wrap(view, axis, first + i, side);
    }
}

static void paint_border(const struct tuff_view *view, const struct tuff_format *format,
                         lanes_int is_border, struct tuff_texels *texels)
{
    for (int i = 0; i < 4; i++) {
        const uint32_t mode = i < 3 ? TUFF_SAMPLER_WHITE_BORDER : TUFF_SAMPLER_OPAQUE_BORDER;
        if (format->channels[i].bits && (view->sampler.modes & mode))
            texels->components[i] =
                LANES_PICK(is_border, tuff_texels_one(format), texels->components[i]);
    }
}

/* The bits of a VkCompareOp say whether less, equal and greater pass. */
static lanes_float compare(const struct tuff_view *view, const struct tuff_format *format,
                           lanes_float depth)
{
    const uint32_t op = view->sampler.modes >> TUFF_SAMPLER_COMPARE_SHIFT;
    lanes_float reference = view->fields[TUFF_REQUEST_REFERENCE];
    if (format->encoding == TUFF_UNORM)
        reference = lanes_clamp(reference, 0, 1);
    const lanes_int passes = ((reference < depth) & VK_COMPARE_OP_LESS) |
                             ((reference == depth) & VK_COMPARE_OP_EQUAL) |
                             ((reference > depth) & VK_COMPARE_OP_GREATER);
    return LANES_PICK((passes & (int32_t)op) != 0, LANES_FLOAT(1), LANES_FLOAT(0));
}

/* Bit i of `corner` picks the second texel along axis i. */
static void read_corner(const struct tuff_view *view, const struct tuff_surface *surface,
                        const struct tuff_probe *probe, const struct footprint *footprint,
                        uint32_t corner, lanes_int is_on, struct tuff_texels *texels)
{
    struct tuff_positions at = {.coordinates[2] = probe->layer, .is_on = is_on};
    lanes_int is_border = {0};
    for (uint32_t axis = 0; axis < view->access.dimensions; axis++) {
        at.coordinates[axis] = footprint->texels[axis][corner >> axis & 1];
        is_border |= (lanes_uint)at.coordinates[axis] >= (lanes_uint)surface->extent[axis];
    }
    if (view->access.is_cube) {
        lanes_int face = probe->face;
        tuff_cube_cross_edge(surface->extent[0], &face, at.coordinates);
        at.coordinates[2] += face;
    }
    tuff_texels_read(surface, &at, texels);
    if (!view->access.is_cube && lanes_any(is_border))
        paint_border(view, surface->format, is_border, texels);
    if (view->access.compares && surface->format->name)
        texels->components[0] = compare(view, surface->format, texels->components[0]);
}

static lanes_float reduce(const struct tuff_view *view, const struct tuff_format *format,
                          lanes_float sum, lanes_float texel, lanes_float weight)
{
    if (tuff_format_is_integer(format))
        return texel;
    if (view->sampler.modes & TUFF_SAMPLER_TAKES_MINIMUM)
        return lanes_min(texel, sum);
    return view->sampler.modes & TUFF_SAMPLER_TAKES_MAXIMUM ? lanes_max(texel, sum)
                                                            : sum + texel * weight;
}

static lanes_float weight_of(const struct tuff_view *view, const struct footprint *footprint,
                             uint32_t corner)
{
    lanes_float weight = footprint->weights[0][corner & 1];
    for (uint32_t axis = 1; axis < view->access.dimensions; axis++)
        weight *= footprint->weights[axis][corner >> axis & 1];
    return weight;
}

/* Past a cube's corner there is no texel, so the other three share its weight. */
static void spread_missing_corner(const struct footprint *footprint, lanes_uint side,
                                  lanes_float weights[4])
{
    lanes_int is_missing[4];
    lanes_float missing = LANES_FLOAT(0);
    for (int i = 0; i < 4; i++) {
        is_missing[i] = ((lanes_uint)footprint->texels[0][i & 1] >= side) &
                        ((lanes_uint)footprint->texels[1][i >> 1] >= side);
        missing = LANES_PICK(is_missing[i], weights[i], missing);
    }
    for (int i = 0; i < 4; i++)
        weights[i] = LANES_PICK(is_missing[i], LANES_FLOAT(0), weights[i] + missing * (1.0F / 3));
}

/* A texel of no weight takes no part, even if it is infinite or the smallest. */
TUFF_VECTOR_CODE void tuff_filter_accumulate(const struct tuff_view *view,
                                             const struct tuff_surface *surface,
                                             const struct tuff_probe *probe,
                                             const lanes_float *weight, struct tuff_texels *sum)
{
    struct footprint footprint;
    find_footprint(view, surface, probe, &footprint);
    const uint32_t corners = lanes_any(probe->is_linear) ? 1U << view->access.dimensions : 1;
    lanes_float weights[8];
    for (uint32_t corner = 0; corner < corners; corner++)
        weights[corner] = weight_of(view, &footprint, corner);
    if (view->access.is_cube && corners == 4)
        spread_missing_corner(&footprint, (lanes_uint)surface->extent[0], weights);

    for (uint32_t corner = 0; corner < corners; corner++) {
        const lanes_float share = weights[corner] * *weight;
        const lanes_int counts = probe->is_on & (share > 0);
        if (!lanes_any(counts))
            continue;
        struct tuff_texels texels;
        read_corner(view, surface, probe, &footprint, corner, counts, &texels);
        for (int i = 0; i < 4; i++)
            sum->components[i] = LANES_PICK(
                counts,
                reduce(view, surface->format, sum->components[i], texels.components[i], share),
                sum->components[i]);
    }
}

TUFF_VECTOR_CODE void tuff_filter_gather(const struct tuff_view *view,
                                         const struct tuff_surface *surface,
                                         const struct tuff_probe *probe,
                                         struct tuff_texels *gathered)
{
    static const uint8_t corners[] = {2, 3, 1, 0};
    struct footprint footprint;
    find_footprint(view, surface, probe, &footprint);
    for (int i = 0; i < 4; i++) {
        struct tuff_texels texels;
        read_corner(view, surface, probe, &footprint, corners[i], probe->is_on, &texels);
        tuff_swizzle(surface->format, view->image.swizzle, &texels);
        gathered->components[i] = texels.components[view->access.component];
    }
}
