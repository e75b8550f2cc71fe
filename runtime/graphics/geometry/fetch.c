/* An attribute is one load for each lane and a transposition. What lies outside its buffer reads as
 * zero bits. */
#include "runtime/graphics/geometry/fetch.h"

#include "runtime/image/channels.h"

#include <string.h>

static void load_near_end(const struct tuff_vertex_fetch *fetch, const uint32_t *elements,
                          lanes_int words[4])
{
    const uint32_t bytes = tuff_formats[fetch->format].bytes;
    quad_int texels[TUFF_LANES] = {0};
    for (int lane = 0; lane < TUFF_LANES; lane++) {
        const uint64_t offset = (uint64_t)elements[lane] * fetch->stride;
        if (bytes && tuff_range_fits(offset, bytes, fetch->size))
            memcpy(&texels[lane], fetch->data + offset, bytes);
    }
    for (int i = 0; i < 4; i++)
        words[i] = quads_join(texels[i], texels[i + 4]);
}

/* From how many elements 16 bytes can be loaded. */
static uint32_t count_roomy_elements(const struct tuff_vertex_fetch *fetch)
{
    if (fetch->size < sizeof(quad_int))
        return 0;
    const uint64_t room = fetch->size - sizeof(quad_int);
    return fetch->stride ? (uint32_t)tuff_min(room / fetch->stride + 1, UINT32_MAX) : UINT32_MAX;
}

/* Returns the place of the next attribute's first stream. */
static int fetch_attribute(const struct tuff_geometry *g, const struct tuff_vertex_fetch *fetch,
                           const uint32_t *elements, uint32_t count, int place)
{
    const struct tuff_format *format = &tuff_formats[fetch->format];
    const uint32_t wanted = g->plan->shaders->attribute_components[fetch->location];
    const uint32_t roomy = count_roomy_elements(fetch);
    const bool is_plain = !format->bytes || format->channels[31 - __builtin_clz(wanted)].bits == 32;
    const uint8_t *data = fetch->data;
    const uint64_t stride = fetch->stride;
    for (uint32_t first = 0; first < count; first += TUFF_LANES) {
        const uint32_t *at = elements + first;
        lanes_int words[4];
        if (TUFF_UNLIKELY(lanes_bits(*(const lanes_uint *)at >= roomy)))
            load_near_end(fetch, at, words);
        else
            for (int i = 0; i < 4; i++)
                words[i] = quads_load(data + at[i] * stride, data + at[i + 4] * stride);
        quads_transpose(words);

        lanes_float components[4];
        if (is_plain)
            memcpy(components, words, sizeof components);
        else
            tuff_decode_texels(format, (const lanes_uint *)words, components);
        for (int i = 0, next = place; i < 4; i++)
            if (wanted >> i & 1)
                *(lanes_float *)(g->streams[next++] + first) = components[i];
    }
    return place + __builtin_popcount(wanted);
}

static const uint32_t *find_elements(const struct tuff_geometry *g,
                                     const struct tuff_vertex_fetch *fetch, uint32_t count,
                                     uint32_t *divided)
{
    if (!fetch->is_per_instance || fetch->divisor == 1)
        return fetch->is_per_instance ? g->instance_indices : g->vertex_indices;
    const uint32_t first = g->draw->range.first_instance;
    for (uint32_t lane = 0; lane < count; lane++)
        divided[lane] =
            first + (fetch->divisor ? (g->instance_indices[lane] - first) / fetch->divisor : 0);
    return divided;
}

void tuff_fetch_vertices(struct tuff_geometry *geometry)
{
    const struct tuff_vertex_input *input = geometry->draw->command->state.input;
    const struct tuff_linkage *shaders = geometry->plan->shaders;
    const uint32_t count = tuff_align_up(geometry->vertex_count, TUFF_BATCH_GRANULE);
    tuff_pass_input(geometry, TUFF_IN_VERTEX_INDEX, geometry->vertex_indices,
                    geometry->vertex_count);
    tuff_pass_input(geometry, TUFF_IN_INSTANCE_INDEX, geometry->instance_indices,
                    geometry->vertex_count);

    int place = shaders->first_attribute;
    for (uint32_t i = 0; shaders->attribute_mask && i < input->count; i++) {
        uint32_t divided[TUFF_BATCH_LANES];
        const struct tuff_vertex_fetch *fetch = &input->fetches[i];
        place = fetch_attribute(geometry, fetch, find_elements(geometry, fetch, count, divided),
                                count, place);
    }
}
