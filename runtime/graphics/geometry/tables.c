/* Vertices that share a lane in a batch get a column each, so a shader needs no indices. */
#include "runtime/graphics/geometry/tables.h"

struct tuff_primitive_memory *tuff_primitive_memory(const struct tuff_geometry *geometry)
{
    struct tuff_scratch *scratch = &geometry->hand->primitive_memory;
    if (scratch->size)
        return scratch->memory;
    if (!tuff_scratch_grow(scratch, sizeof(struct tuff_primitive_memory))) {
        atomic_store(&geometry->wave->out_of_memory, true);
        return NULL;
    }
    struct tuff_primitive_memory *memory = scratch->memory;
    const uint32_t *ones = tuff_hand_stream(geometry->hand, TUFF_ONES_PLACE);
    memcpy(*memory->evaluation_streams, ones, TUFF_STREAM_BYTES);
    memcpy(*memory->geometry_streams, ones, TUFF_STREAM_BYTES);
    return memory;
}

void tuff_fill_input_table(struct tuff_patch_tables *tables, struct tuff_geometry *geometry,
                           enum tuff_shader_stage stage, uint32_t first, uint32_t count)
{
    const struct tuff_stream_set *named =
        &tuff_stage_info(geometry->plan->shaders, stage)->table_inputs;
    for (uint32_t stream = TUFF_FIRST_OUTPUT; stream < TUFF_STREAM_COUNT; stream++)
        if (tuff_has_stream(named, stream))
            tuff_gather_corners(tables->inputs[stream - TUFF_FIRST_OUTPUT], geometry, stream, first,
                                count);
}
