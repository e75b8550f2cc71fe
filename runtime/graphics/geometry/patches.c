/* The vertices of small patches share a batch, and a large patch takes several. */
#include "runtime/graphics/geometry/patches.h"

#include "runtime/graphics/geometry/emission.h"
#include "runtime/graphics/geometry/finish.h"
#include "runtime/graphics/geometry/tables.h"
#include "runtime/graphics/stage.h"

struct evaluator {
    struct tuff_geometry batch;
    struct tuff_primitive_memory *memory;
    struct tuff_stage_context context;
    uint32_t patches[TUFF_BATCH_LANES], ids[TUFF_BATCH_LANES], coordinates[3][TUFF_BATCH_LANES];
};

static uint32_t *patch_row(const struct evaluator *e, uint32_t stream)
{
    return e->memory->tables.patches[stream - TUFF_FIRST_OUTPUT];
}

static bool evaluate(struct evaluator *e)
{
    struct tuff_geometry *batch = &e->batch;
    const uint32_t count = batch->vertex_count;
    if (!count)
        return true;
    tuff_pass_input(batch, TUFF_IN_PRIMITIVE, e->patches, count);
    tuff_pass_input(batch, TUFF_IN_PRIMITIVE_ID, e->ids, count);
    for (uint32_t axis = 0; axis < 3; axis++)
        tuff_pass_input(batch, TUFF_IN_TESS_COORD + axis, e->coordinates[axis], count);
    batch->hand->counters[TUFF_COUNT_EVALUATION_INVOCATIONS] += count;
    const bool goes_on =
        tuff_run_stage(batch->wave, batch->hand, batch->draw, TUFF_EVALUATION_SHADER, &e->context,
                       count) &&
        (batch->plan->shaders->last_stage == TUFF_GEOMETRY_SHADER ? tuff_shade_primitives(batch)
                                                                  : tuff_finish_batch(batch, 0));
    batch->vertex_count = batch->primitive_count = 0;
    return goes_on;
}

static uint8_t lane_for(struct evaluator *e, uint32_t patch, uint32_t id, uint32_t vertex)
{
    struct tuff_primitive_memory *memory = e->memory;
    if (memory->mesh_lanes[vertex] < memory->epoch) {
        const uint32_t lane = e->batch.vertex_count++;
        memory->mesh_lanes[vertex] = memory->epoch + lane;
        e->patches[lane] = patch;
        e->ids[lane] = id;
        for (int axis = 0; axis < 3; axis++)
            memcpy(&e->coordinates[axis][lane], &memory->mesh.coordinates[vertex][axis],
                   sizeof(float));
    }
    return (uint8_t)memory->mesh_lanes[vertex];
}

static bool add_patch(struct evaluator *e, uint32_t patch, uint32_t id)
{
    struct tuff_geometry *batch = &e->batch;
    struct tuff_mesh *mesh = &e->memory->mesh;
    struct tuff_tessellation_modes modes = batch->plan->shaders->tessellation;
    float levels[TUFF_LEVEL_COUNT];
    for (uint32_t i = 0; i < TUFF_LEVEL_COUNT; i++)
        memcpy(&levels[i], &patch_row(e, TUFF_OUT_OUTER_LEVELS + i)[patch], sizeof(float));
    modes.is_clockwise ^= batch->plan->raster->domain_starts_low;
    tuff_tessellate(mesh, modes, levels);

    e->memory->epoch += TUFF_BATCH_LANES;
    for (uint32_t i = 0; i < mesh->primitive_count; i++) {
        if (!tuff_batch_has_room(batch->vertex_count, batch->primitive_count,
                                 batch->corner_count)) {
            if (!evaluate(e))
                return false;
            e->memory->epoch += TUFF_BATCH_LANES;
        }
        for (uint32_t corner = 0; corner < batch->corner_count; corner++)
            batch->corners[batch->primitive_count][corner] =
                lane_for(e, patch, id, mesh->corners[i][corner]);
        batch->primitive_ids[batch->primitive_count] = id;
        batch->starts_strip[batch->primitive_count++] = true;
    }
    return true;
}

/* What the control shader leaves unwritten must not depend on what the hand drew before. */
static void clear_outputs(struct evaluator *e, uint32_t count)
{
    const struct tuff_stream_set *named =
        &tuff_stage_info(e->batch.plan->shaders, TUFF_EVALUATION_SHADER)->table_inputs;
    for (uint32_t stream = TUFF_FIRST_OUTPUT; stream < TUFF_STREAM_COUNT; stream++) {
        if (tuff_has_stream(named, stream))
            memset(e->memory->tables.outputs[stream - TUFF_FIRST_OUTPUT], 0,
                   (size_t)count * e->context.output_size * sizeof(uint32_t));
        if (tuff_has_stream(named, stream) || stream - TUFF_OUT_OUTER_LEVELS < TUFF_LEVEL_COUNT)
            memset(patch_row(e, stream), 0, count * sizeof(uint32_t));
    }
}

static bool shade_run(struct evaluator *e, struct tuff_geometry *source, uint32_t first,
                      uint32_t count)
{
    const uint32_t *ids = &source->primitive_ids[first];
    tuff_fill_input_table(&e->memory->tables, source, TUFF_CONTROL_SHADER, first, count);
    clear_outputs(e, count);
    memcpy(patch_row(e, TUFF_OUT_VARYINGS + TUFF_VARYING_PRIMITIVE_ID), ids, count * sizeof *ids);
    source->hand->counters[TUFF_COUNT_PATCHES] += count;
    if (!tuff_run_stage(source->wave, source->hand, source->draw, TUFF_CONTROL_SHADER, &e->context,
                        count))
        return false;
    for (uint32_t patch = 0; patch < count; patch++)
        if (!add_patch(e, patch, ids[patch]))
            return false;
    return evaluate(e);
}

bool tuff_shade_patches(struct tuff_geometry *source)
{
    const struct tuff_tessellation_modes modes = source->plan->shaders->tessellation;
    struct evaluator e;
    e.memory = tuff_primitive_memory(source);
    if (!e.memory)
        return false;
    tuff_start_batch(&e.batch, source, TUFF_EVALUATION_SHADER,
                     &e.memory->evaluation_streams[-TUFF_ONES_PLACE],
                     tuff_tessellated_shape(modes));
    e.context = (struct tuff_stage_context){*e.batch.streams, .tables = &e.memory->tables,
                                            source->corner_count, modes.patch_size};
    const uint32_t most = TUFF_BATCH_LANES / tuff_max(source->corner_count, modes.patch_size);
    for (uint32_t first = 0; first < source->primitive_count; first += most)
        if (!shade_run(&e, source, first, tuff_min(most, source->primitive_count - first)))
            return false;
    return true;
}
