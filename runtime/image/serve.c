/* Serves a request eight lanes at a time, and among those one image and sampler at a time. */
#include "runtime/image/serve.h"

#include "runtime/image/sample.h"

#include <string.h>

static lanes_int same_as(const lanes_float *fields, int lane, int first, int count)
{
    lanes_int is_same = LANES_INT(-1);
    for (int i = first; i < first + count; i++)
        is_same &= (lanes_int)fields[i] == ((lanes_int)fields[i])[lane];
    return is_same;
}

/* Takes the descriptors of the first waiting lane, for all the lanes that have the same. */
static void open_view(const lanes_float *fields, lanes_int waiting, struct tuff_view *view)
{
    const lanes_uint *words = (const lanes_uint *)fields;
    int lane = 0;
    while (!waiting[lane])
        lane++;
    view->fields = fields;
    view->access.word = words[TUFF_REQUEST_ACCESS][lane];
    view->is_on = waiting & same_as(fields, lane, TUFF_REQUEST_IMAGE, 2);

    const uint64_t address =
        (uint64_t)words[TUFF_REQUEST_IMAGE + 1][lane] << 32 | words[TUFF_REQUEST_IMAGE][lane];
    const struct tuff_buffer_descriptor *memory = &view->image.memory;
    if (address)
        memcpy(&view->image, tuff_address_to_pointer(address), sizeof view->image);
    if (!address || memory->seal != tuff_buffer_descriptor(memory->address, memory->size).seal)
        view->image = (struct tuff_image_descriptor){0};

    if (view->access.operation >= TUFF_IMAGE_SAMPLE) {
        uint32_t sampler[TUFF_SAMPLER_WORDS];
        for (int i = 0; i < TUFF_SAMPLER_WORDS; i++)
            sampler[i] = words[TUFF_REQUEST_SAMPLER + i][lane];
        memcpy(&view->sampler, sampler, sizeof sampler);
        view->is_on &= same_as(fields, lane, TUFF_REQUEST_SAMPLER, TUFF_SAMPLER_WORDS);
    }
}

static void read_or_write(const struct tuff_view *view, struct tuff_texels *texels)
{
    const lanes_int *numbers = (const lanes_int *)view->fields;
    const lanes_int *at = numbers + TUFF_REQUEST_COORDINATES;
    const lanes_int has_level = (lanes_uint)numbers[TUFF_REQUEST_LOD] <
                                (uint32_t)tuff_min(view->image.level_count, TUFF_MAX_LEVELS);
    const lanes_int levels = numbers[TUFF_REQUEST_LOD] & has_level;
    const struct tuff_positions positions = {
        {at[0], at[1], at[2]}, numbers[TUFF_REQUEST_SAMPLE_INDEX], view->is_on & has_level};

    struct tuff_surface surface;
    tuff_view_surface(view, &levels, &surface);
    if (view->access.operation == TUFF_IMAGE_WRITE) {
        tuff_texels_write(&surface, &positions, texels);
    } else {
        tuff_texels_read(&surface, &positions, texels);
        tuff_swizzle(surface.format, view->image.swizzle, texels);
    }
}

static void serve_lanes(lanes_float *fields)
{
    lanes_float *results = fields + TUFF_REQUEST_TEXEL;
    struct tuff_view view;
    for (lanes_int waiting = (lanes_int)fields[TUFF_REQUEST_IS_ON]; lanes_any(waiting);
         waiting &= ~view.is_on) {
        struct tuff_texels texels = {{results[0], results[1], results[2], results[3]}};
        open_view(fields, waiting, &view);
        if (!view.image.memory.size)
            texels = (struct tuff_texels){0};
        else if (view.access.operation >= TUFF_IMAGE_SAMPLE)
            tuff_sample(&view, &texels);
        else
            read_or_write(&view, &texels);
        for (int i = 0; i < 4; i++)
            results[i] = LANES_PICK(view.is_on, texels.components[i], results[i]);
    }
}

/* With a constant count, each copy is one move. */
static inline void serve_part(uint32_t *words, size_t stride, size_t count)
{
    lanes_float fields[TUFF_REQUEST_FIELD_COUNT];
    for (size_t i = 0; i < TUFF_REQUEST_FIELD_COUNT; i++) {
        fields[i] = LANES_FLOAT(0);
        memcpy(&fields[i], words + i * stride, count * sizeof *words);
    }
    serve_lanes(fields);
    for (size_t i = TUFF_REQUEST_TEXEL; i < TUFF_REQUEST_TEXEL + 4; i++)
        memcpy(words + i * stride, &fields[i], count * sizeof *words);
}

TUFF_VECTOR_CODE void tuff_image_serve(uint32_t *words, uint32_t lanes)
{
    if (lanes < TUFF_LANES)
        serve_part(words, lanes, lanes);
    for (uint32_t first = 0; first + TUFF_LANES <= lanes; first += TUFF_LANES)
        serve_part(words + first, lanes, TUFF_LANES);
}
