/* Finds a view's mip levels and planes from its descriptor. */
#include "runtime/image/view.h"

static struct tuff_surface surface_at(const struct tuff_format *format,
                                      const struct tuff_image_descriptor *image)
{
    return (struct tuff_surface){
        .data = tuff_address_to_pointer(image->memory.address),
        .size = image->memory.size,
        .sample_count = image->sample_count,
        .format = format,
        .extent = {LANES_INT(image->extent[0]), LANES_INT(image->extent[1]),
                   LANES_INT(image->extent[2])},
        .row_pitch = (lanes_uint)LANES_INT(image->row_pitch),
        .slice_pitch = (lanes_uint)LANES_INT(image->slice_pitch),
    };
}

/* The rule of tuff_level(), with each lane stopping at its own level. */
TUFF_VECTOR_CODE void tuff_view_surface(const struct tuff_view *view, const lanes_int *levels,
                                        struct tuff_surface *surface)
{
    const struct tuff_format *format = tuff_format_plane(tuff_view_format(view), 0);
    const uint32_t width = tuff_format_block_width(format),
                   height = tuff_format_block_height(format);
    const bool is_volume = view->access.dimensions == 3;
    *surface = surface_at(format, &view->image);

    lanes_uint *extent = (lanes_uint *)surface->extent;
    lanes_uint slice_bytes =
        surface->row_pitch * ((extent[1] + height - 1) >> __builtin_ctz(height));
    for (int level = 0; lanes_any(view->is_on & (*levels > level)); level++) {
        const lanes_int goes_on = *levels > level;
        surface->offset +=
            (lanes_uint)goes_on & (is_volume ? slice_bytes * extent[2] : slice_bytes);
        for (int axis = 0; axis < 2 + is_volume; axis++)
            extent[axis] =
                LANES_PICK(goes_on & (extent[axis] > 1), extent[axis] >> 1, extent[axis]);
        const lanes_uint row_bytes =
            ((extent[0] + width - 1) >> __builtin_ctz(width)) * format->bytes;
        surface->row_pitch =
            LANES_PICK(goes_on, (row_bytes + TUFF_ROW_ALIGNMENT - 1) & -TUFF_ROW_ALIGNMENT,
                       surface->row_pitch);
        slice_bytes = surface->row_pitch * ((extent[1] + height - 1) >> __builtin_ctz(height));
        if (is_volume)
            surface->slice_pitch = slice_bytes;
    }
}

void tuff_view_chroma_surface(const struct tuff_view *view, uint32_t plane,
                              struct tuff_surface *surface)
{
    const struct tuff_format *whole = tuff_view_format(view),
                             *format = tuff_format_plane(whole, plane);
    struct tuff_image_descriptor chroma = {.extent[2] = 1, .sample_count = 1};
    for (int axis = 0; axis < 2; axis++)
        chroma.extent[axis] = tuff_plane_side(whole, plane, axis, view->image.extent[axis]);
    if (view->image.chroma_seal == tuff_chroma_seal(&view->image)) {
        const struct tuff_level level = tuff_level(format, 1, chroma.extent, 0);
        chroma.memory.address = view->image.chroma_addresses[plane - 1];
        chroma.memory.size = (uint32_t)level.slice_pitch;
        chroma.row_pitch = (uint32_t)level.row_pitch;
    }
    *surface = surface_at(format, &chroma);
}
