/* Only one hand works on a chunk, so its list needs no lock. */
#include "runtime/graphics/geometry/capture.h"

bool tuff_capture_primitives(struct tuff_geometry *g, uint32_t vertex_stream)
{
    const struct tuff_linkage *shaders = g->plan->shaders;
    const struct tuff_feedback_layout *layout =
        &tuff_stage_info(shaders, shaders->last_stage)->feedback;
    if (!layout->buffer_mask)
        return true;
    size_t row_count = 0;
    for (uint32_t output = 0; output < TUFF_OUTPUT_COUNT; output++)
        row_count += tuff_is_captured(layout, output, vertex_stream);
    const size_t bytes = sizeof(struct tuff_capture) +
                         row_count * g->primitive_count * g->corner_count * sizeof(uint32_t);
    struct tuff_capture *capture = tuff_slabs_take(&g->hand->groups, bytes);
    if (!capture) {
        atomic_store(&g->wave->out_of_memory, true);
        return false;
    }
    g->hand->used_bytes += bytes;
    *capture =
        (struct tuff_capture){NULL, layout, vertex_stream, g->corner_count, g->primitive_count};

    uint32_t *word = capture->words;
    for (uint32_t output = 0; output < TUFF_OUTPUT_COUNT; output++)
        if (tuff_is_captured(layout, output, vertex_stream))
            word = tuff_gather_corners(word, g, TUFF_FIRST_OUTPUT + output, 0, g->primitive_count);
    struct tuff_capture_list *list = &g->wave->captures[g->chunk];
    *(list->last ? &list->last->next : &list->first) = capture;
    list->last = capture;
    return true;
}
