/* Checks a view's descriptors, and makes every choice that depends on them alone. */
#include "runtime/image/view.h"

#include "runtime/image/texels.h"

#include <string.h>

enum {
    MAX_SAMPLED_SIDE = 1 << (TUFF_MAX_LEVELS - 1),
    LINEAR_MODES = TUFF_SAMPLER_MAGNIFIES_LINEARLY | TUFF_SAMPLER_MINIFIES_LINEARLY,
    REDUCING_MODES = TUFF_SAMPLER_TAKES_MINIMUM | TUFF_SAMPLER_TAKES_MAXIMUM,
};

static bool samples(const struct tuff_view *view)
{
    return tuff_access_samples(view->access);
}

static bool has_sound_shape(const struct tuff_view *view)
{
    const struct tuff_image_descriptor *image = &view->image;
    if (image->memory.seal !=
            tuff_buffer_descriptor(image->memory.address, image->memory.size).seal ||
        !view->format->bytes || !image->sample_count || !image->level_count ||
        image->level_count > TUFF_MAX_LEVELS)
        return false;
    const bool may_be_a_buffer = !samples(view) && view->format->packing == TUFF_PACKING_PLAIN;
    for (int axis = 0; axis < 3; axis++) {
        if (image->extent[axis] - 1 >= (may_be_a_buffer ? INT32_MAX : MAX_SAMPLED_SIDE))
            return false;
    }
    if (view->access.is_cube && (image->extent[0] != image->extent[1] || image->extent[2] < 6))
        return false;
    if (view->access.operation == TUFF_IMAGE_WRITE && view->format->packing != TUFF_PACKING_PLAIN)
        return false;
    return !samples(view) || image->sample_count == 1;
}

/* Returns false if a level leaves the view's memory. Filters read up to the slack past a texel. */
static bool lay_out_levels(struct tuff_view *view)
{
    const struct tuff_image_descriptor *image = &view->image;
    const struct tuff_format *format = view->format;
    const bool is_volume = view->access.dimensions == 3;
    struct tuff_level level = {
        .extent = {image->extent[0], image->extent[1], is_volume ? image->extent[2] : 1},
        .row_pitch = image->row_pitch,
        .slice_pitch =
            is_volume ? image->slice_pitch
                      : (uint64_t)image->row_pitch * tuff_format_rows(format, image->extent[1]),
    };
    for (uint32_t i = 0; i <= view->last_level; i++) {
        if (i > 0)
            tuff_level_advance(format, image->sample_count, &level);
        const uint64_t slice_pitch = is_volume ? level.slice_pitch : image->slice_pitch;
        const uint64_t last_slice = (is_volume ? level.extent[2] : image->extent[2]) - 1;
        if ((level.offset | level.row_pitch | slice_pitch) > UINT32_MAX)
            return false;
        const uint64_t slice_bytes =
            (tuff_format_rows(format, level.extent[1]) - 1) * level.row_pitch +
            (uint64_t)tuff_format_columns(format, level.extent[0]) * view->block_bytes;
        if (!tuff_range_fits(level.offset + last_slice * slice_pitch,
                             slice_bytes + (samples(view) ? TUFF_PLANE_SLACK : 0),
                             image->memory.size))
            return false;
        view->level_offsets[i] = (uint32_t)level.offset;
        view->row_pitches[i] = (uint32_t)level.row_pitch;
        view->slice_pitches[i] = (uint32_t)slice_pitch;
    }
    return true;
}

static enum tuff_filter choose_normalized_filter(const struct tuff_format *format)
{
    const struct tuff_channel *channels = format->channels;
    const uint32_t bytes = tuff_format_is_compressed(format) ? 4 : format->bytes;
    bool has_bytes = true;
    for (int i = 0; i < 4; i++)
        has_bytes &= channels[i].bits == 0 || channels[i].bits == 8;
    if (format->encoding == TUFF_SRGB && bytes == 4)
        return TUFF_FILTER_SRGBA8;
    if (format->encoding != TUFF_UNORM || format->packing == TUFF_PACKING_PAIRS ||
        channels[0].bits > 16)
        return TUFF_FILTER_ANY;
    switch (bytes) {
    case 1:
        return has_bytes ? TUFF_FILTER_R8 : TUFF_FILTER_ANY;
    case 2:
        return has_bytes ? TUFF_FILTER_RG8 : TUFF_FILTER_UNORM_16;
    case 4:
        return has_bytes ? TUFF_FILTER_RGBA8 : TUFF_FILTER_UNORM_32;
    default:
        return bytes == 8 ? TUFF_FILTER_UNORM_64 : TUFF_FILTER_ANY;
    }
}

static enum tuff_filter choose_average(const struct tuff_format *format)
{
    static const uint8_t floats[UINT8_MAX + 1] = {
        [VK_FORMAT_R16_SFLOAT] = TUFF_FILTER_R16F,
        [VK_FORMAT_R16G16_SFLOAT] = TUFF_FILTER_RG16F,
        [VK_FORMAT_R16G16B16A16_SFLOAT] = TUFF_FILTER_RGBA16F,
        [VK_FORMAT_R32_SFLOAT] = TUFF_FILTER_R32F,
        [VK_FORMAT_D32_SFLOAT] = TUFF_FILTER_R32F,
        [VK_FORMAT_R32G32_SFLOAT] = TUFF_FILTER_RG32F,
        [VK_FORMAT_R32G32B32A32_SFLOAT] = TUFF_FILTER_RGBA32F,
        [VK_FORMAT_B10G11R11_UFLOAT_PACK32] = TUFF_FILTER_PACKED_FLOATS,
    };
    if (tuff_format_is_compressed(format) && tuff_format_decoded_words(format) == 2)
        return TUFF_FILTER_RGBA16F;
    const enum tuff_filter filter = floats[tuff_format_index(format)];
    return filter ? filter : choose_normalized_filter(format);
}

static enum tuff_filter choose_filter(const struct tuff_view *view)
{
    const uint32_t modes = view->sampler.modes;
    const VkFormat format = view->format->vulkan;
    if (view->access.operation == TUFF_IMAGE_GATHER)
        return TUFF_FILTER_GATHER;
    if (!samples(view) || tuff_format_is_integer(view->format))
        return TUFF_FILTER_NEAREST;
    if (view->access.compares) {
        if (modes & REDUCING_MODES)
            return TUFF_FILTER_ANY;
        return format == VK_FORMAT_D32_SFLOAT  ? TUFF_FILTER_COMPARE_D32
               : format == VK_FORMAT_D16_UNORM ? TUFF_FILTER_COMPARE_D16
                                               : TUFF_FILTER_ANY;
    }
    const bool blends_levels = (modes & TUFF_SAMPLER_BLENDS_LEVELS) && view->last_level > 0;
    if (!(modes & LINEAR_MODES) && !blends_levels && view->most_probes == 1)
        return TUFF_FILTER_NEAREST;
    return modes & REDUCING_MODES ? TUFF_FILTER_ANY : choose_average(view->format);
}

/* The filters in integers give their bytes in the order of memory. */
static void resolve_swizzle(struct tuff_view *view)
{
    const struct tuff_format *format = view->format;
    for (int i = 0; i < 4; i++) {
        /* A conversion has a swizzle of its own. */
        const uint32_t source =
            view->sampler.modes & TUFF_SAMPLER_CONVERTS ? (uint32_t)i : view->image.swizzle[i];
        if (source >= 4)
            view->sources[i] = source == TUFF_SWIZZLE_ONE ? source : TUFF_SWIZZLE_ZERO;
        else if (!format->channels[source].bits || (view->access.compares && source > 0) ||
                 (source == 3 && format->packing == TUFF_PACKING_PAIRS))
            view->sources[i] = source == 3 ? TUFF_SWIZZLE_ONE : TUFF_SWIZZLE_ZERO;
        else
            view->sources[i] =
                view->filter >= TUFF_FILTER_R8 ? format->channels[source].offset / 8 : source;
    }
    view->is_unswizzled = memcmp(view->sources, (uint8_t[]){0, 1, 2, 3}, 4) == 0;
}

/* A gather needs its second texel even where that has no weight. */
static struct tuff_axis describe_axis(const struct tuff_view *view, uint32_t number)
{
    const VkSamplerAddressMode mode = tuff_view_address_mode(view, number);
    const bool gathers = view->access.operation == TUFF_IMAGE_GATHER;
    const bool is_normalized = !(view->sampler.modes & TUFF_SAMPLER_UNNORMALIZED);
    const bool repeats =
        mode == VK_SAMPLER_ADDRESS_MODE_REPEAT && !view->access.has_offsets && is_normalized;
    const float length = (float)view->extent[number] * TUFF_FRACTION_ONE;
    const float overhang = repeats ? TUFF_FRACTION_ONE - 1 : gathers ? -1 : 0;
    return (struct tuff_axis){
        .last = (int32_t)view->extent[number] - 1,
        .scale = is_normalized ? length : TUFF_FRACTION_ONE,
        .high = length + overhang,
        .low = repeats ? 0 : TUFF_FRACTION_ONE,
        .overhang = overhang,
        .repeats = -repeats,
        .is_simple = repeats || (mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE && !gathers),
    };
}

static void describe_blocks(struct tuff_view *view)
{
    const struct tuff_format *format = view->format;
    if (tuff_format_is_astc(format)) {
        view->block_kind = TUFF_BLOCK_ASTC;
        for (int axis = 0; axis < 2; axis++)
            view->block_inverses[axis] =
                (int32_t)tuff_divide_up(1 << TUFF_BLOCK_INVERSE_BITS, format->block_sides[axis]);
        return;
    }
    view->block_kind = tuff_format_is_compressed(format)       ? TUFF_BLOCK_4X4
                       : format->packing == TUFF_PACKING_PAIRS ? TUFF_BLOCK_PAIR
                                                               : TUFF_BLOCK_TEXEL;
    view->block_shifts[0] = __builtin_ctz(tuff_format_block_width(format));
    view->block_shifts[1] = __builtin_ctz(tuff_format_block_height(format));
}

static void choose_border(struct tuff_view *view)
{
    const uint32_t modes = view->sampler.modes;
    for (uint32_t axis = 0; axis < view->access.dimensions && !tuff_view_joins_faces(view); axis++)
        view->has_border |=
            tuff_view_address_mode(view, axis) == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    if (!view->has_border || !(modes & (TUFF_SAMPLER_OPAQUE_BORDER | TUFF_SAMPLER_CUSTOM_BORDER)))
        return;
    const uint32_t shade = modes & TUFF_SAMPLER_WHITE_BORDER ? view->one : 0;
    VkClearColorValue color = {.uint32 = {shade, shade, shade, view->one}};
    if (modes & TUFF_SAMPLER_CUSTOM_BORDER)
        memcpy(&color, view->sampler.custom_border, sizeof color);
    if (view->format->packing == TUFF_PACKING_PAIRS)
        color.uint32[3] = color.uint32[1];
    tuff_texel_encode(view->format, &color, (uint8_t *)view->border);
}

static void prepare_sampler(struct tuff_view *view)
{
    const union tuff_image_access access = view->access;
    const uint32_t modes = view->sampler.modes, linear = modes & LINEAR_MODES;
    if (access.has_gradients || access.is_implicit)
        view->most_probes = (modes >> TUFF_SAMPLER_ANISOTROPY_SHIFT) % TUFF_MAX_ANISOTROPY + 1;
    if (access.is_cube || access.dimensions == 3)
        view->most_probes = (uint32_t)tuff_min(view->most_probes, TUFF_MAX_SOLID_PROBES);
    if (tuff_format_is_integer(view->format) || (modes & TUFF_SAMPLER_CONVERTS) ||
        access.operation == TUFF_IMAGE_GATHER)
        view->most_probes = 1;
    const bool has_choices = view->last_level > 0 || (linear != 0 && linear != LINEAR_MODES);
    view->needs_lod =
        access.operation == TUFF_IMAGE_QUERY_LOD ||
        (access.operation == TUFF_IMAGE_SAMPLE && !(modes & TUFF_SAMPLER_UNNORMALIZED) &&
         (view->most_probes > 1 || (has_choices && view->sampler.max_lod > 0)));
    view->is_linear =
        -((modes & TUFF_SAMPLER_MAGNIFIES_LINEARLY) || access.operation == TUFF_IMAGE_GATHER);
    choose_border(view);
}

static enum tuff_way choose_way(const struct tuff_view *view)
{
    const union tuff_image_access access = view->access;
    if (!samples(view) || access.operation == TUFF_IMAGE_QUERY_LOD ||
        (view->sampler.modes & TUFF_SAMPLER_CONVERTS))
        return TUFF_WAY_OTHER;
    if (access.dimensions != 2 || access.is_cube || view->format->packing != TUFF_PACKING_PLAIN ||
        view->block_bytes % 3 == 0)
        return TUFF_WAY_LONG;
    const bool is_guarded = access.has_offsets || access.is_arrayed ||
                            access.operation == TUFF_IMAGE_GATHER || view->most_probes > 1 ||
                            !view->axes[0].is_simple || !view->axes[1].is_simple;
    return (view->needs_lod ? TUFF_WAY_LEVELS : TUFF_WAY_SINGLE) + is_guarded;
}

void tuff_view_prepare(struct tuff_view *view)
{
    const struct tuff_image_descriptor *image = &view->image;
    const size_t kept = offsetof(struct tuff_view, data);
    memset((char *)view + kept, 0, offsetof(struct tuff_view, level_offsets) - kept);
    const struct tuff_format *format = view->format =
        tuff_format_plane(&tuff_formats[image->format], 0);
    view->data = tuff_address_to_pointer(image->memory.address);
    memcpy(view->extent, image->extent, sizeof view->extent);
    view->block_bytes = format->bytes * image->sample_count;
    view->last_level = image->level_count - 1;
    if (!has_sound_shape(view) || !lay_out_levels(view))
        return;

    describe_blocks(view);
    view->one = tuff_format_is_integer(format) ? 1 : 0x3f800000;
    view->most_probes = 1;
    view->has_border = !samples(view);
    for (uint32_t axis = 0; axis < 3; axis++)
        view->axes[axis] = describe_axis(view, axis);
    if (samples(view))
        prepare_sampler(view);
    view->way = choose_way(view);
    view->filter = choose_filter(view);
    resolve_swizzle(view);
}

void tuff_view_prepare_chroma(const struct tuff_view *whole, uint32_t plane, struct tuff_view *view)
{
    const struct tuff_format *planes = &tuff_formats[whole->image.format];
    if (plane == 0) {
        *view = *whole;
        view->extent[0] = tuff_format_columns(planes, view->extent[0]);
        view->axes[0] = describe_axis(view, 0);
        view->block_kind = TUFF_BLOCK_TEXEL;
        view->block_shifts[0] = 0;
        view->last_level = 0;
        view->filter = TUFF_FILTER_ANY;
        return;
    }
    const struct tuff_format *format = tuff_format_plane(planes, plane);
    struct tuff_image_descriptor chroma = {.extent[2] = 1,
                                           .format = tuff_format_index(format),
                                           .level_count = 1,
                                           .sample_count = 1,
                                           .swizzle = {0, 1, 2, 3}};
    for (int axis = 0; axis < 2; axis++)
        chroma.extent[axis] = tuff_plane_side(planes, plane, axis, whole->image.extent[axis]);
    if (whole->image.chroma_seal == tuff_chroma_seal(&whole->image)) {
        const struct tuff_level level = tuff_level(format, 1, chroma.extent, 0);
        chroma.memory = tuff_buffer_descriptor(whole->image.chroma_addresses[plane - 1],
                                               (uint32_t)level.slice_pitch + TUFF_PLANE_SLACK);
        chroma.row_pitch = (uint32_t)level.row_pitch;
    }
    view->image = chroma;
    view->sampler = whole->sampler;
    view->sampler.modes |= whole->sampler.conversion.filters_chroma ? LINEAR_MODES : 0;
    view->access = whole->access;
    tuff_view_prepare(view);
}
