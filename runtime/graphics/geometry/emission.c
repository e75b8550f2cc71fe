/* A lane is one invocation for one primitive. Its vertices are moved to the shader's own output
 * streams, so later steps cannot tell it from a vertex shader. */
#include "runtime/graphics/geometry/emission.h"

#include "runtime/graphics/geometry/finish.h"
#include "runtime/graphics/geometry/tables.h"
#include "runtime/graphics/stage.h"

enum {
    NO_LANE = -1,
};

struct emitter {
    struct tuff_geometry batch;
    struct tuff_geometry_modes modes;
    struct tuff_primitive_memory *memory;
    uint32_t word_count; /* of a vertex, after its header */
    uint32_t *outputs[TUFF_OUTPUT_COUNT];
};

/* Its last three vertices, the newest first. */
struct strip {
    uint32_t length;
    struct {
        const uint32_t *words;
        int lane;
    } vertices[3];
};

static bool flush(struct emitter *e, uint32_t vertex_stream)
{
    struct tuff_geometry *batch = &e->batch;
    batch->hand->counters[TUFF_COUNT_GEOMETRY_PRIMITIVES] += batch->primitive_count;
    const bool goes_on = !batch->primitive_count || tuff_finish_batch(batch, vertex_stream);
    batch->vertex_count = batch->primitive_count = 0;
    return goes_on;
}

static uint8_t lane_for(struct emitter *e, struct strip *strip, uint32_t age)
{
    if (strip->vertices[age].lane == NO_LANE) {
        const uint32_t lane = e->batch.vertex_count++;
        for (uint32_t i = 0; i < e->word_count; i++)
            e->outputs[i][lane] = strip->vertices[age].words[i];
        strip->vertices[age].lane = (int)lane;
    }
    return (uint8_t)strip->vertices[age].lane;
}

/* The one that the strip's newest vertex completes. */
static bool add_primitive(struct emitter *e, struct strip *strip, uint32_t vertex_stream)
{
    struct tuff_geometry *batch = &e->batch;
    const uint32_t corner_count = batch->corner_count;
    if (!tuff_batch_has_room(batch->vertex_count, batch->primitive_count, corner_count)) {
        if (!flush(e, vertex_stream))
            return false;
        strip->vertices[1].lane = strip->vertices[2].lane = NO_LANE;
    }
    uint8_t *corners = batch->corners[batch->primitive_count];
    for (uint32_t i = 0; i < corner_count; i++)
        corners[i] = lane_for(e, strip, corner_count - 1 - i);
    /* Every second triangle is turned over, about its provoking vertex. */
    if (corner_count == TUFF_TRIANGLE && strip->length % 2 == 0) {
        uint8_t *pair = corners + !batch->plan->raster->provokes_last;
        memcpy(pair, (uint8_t[]){pair[1], pair[0]}, 2);
    }
    batch->starts_strip[batch->primitive_count++] = strip->length == corner_count;
    return true;
}

static bool assemble_invocation(struct emitter *e, uint32_t lane, uint32_t vertex_stream)
{
    const size_t stride = 1 + e->word_count;
    const uint32_t count =
        tuff_min(tuff_vertex_stream(&e->batch, TUFF_OUT_EMITTED)[lane], e->modes.most_vertices);
    const uint32_t *vertex = e->memory->emissions + (size_t)lane * e->modes.most_vertices * stride;
    struct strip strip = {0};
    for (uint32_t i = 0; i < count; i++, vertex += stride) {
        if ((*vertex & TUFF_EMITTED_STREAM) != vertex_stream)
            continue;
        strip.length = *vertex & TUFF_EMITTED_AFTER_END ? 1 : strip.length + 1;
        memmove(&strip.vertices[1], &strip.vertices[0], 2 * sizeof *strip.vertices);
        strip.vertices[0].words = vertex + 1;
        strip.vertices[0].lane = NO_LANE;
        if (strip.length >= e->batch.corner_count && !add_primitive(e, &strip, vertex_stream))
            return false;
    }
    return true;
}

/* Invocations count through the source's primitives. */
static bool run_invocations(struct emitter *e, struct tuff_geometry *source, uint32_t first,
                            uint32_t count)
{
    struct tuff_geometry *batch = &e->batch;
    const uint32_t each = e->modes.invocations, first_primitive = first / each;
    uint32_t primitives[TUFF_BATCH_LANES], ids[TUFF_BATCH_LANES], invocations[TUFF_BATCH_LANES];
    for (uint32_t lane = 0; lane < count; lane++) {
        primitives[lane] = (first + lane) / each - first_primitive;
        invocations[lane] = (first + lane) % each;
        ids[lane] = source->primitive_ids[first_primitive + primitives[lane]];
    }
    tuff_fill_input_table(&e->memory->tables, source, TUFF_GEOMETRY_SHADER, first_primitive,
                          (first + count - 1) / each - first_primitive + 1);
    tuff_pass_input(batch, TUFF_IN_PRIMITIVE, primitives, count);
    tuff_pass_input(batch, TUFF_IN_PRIMITIVE_ID, ids, count);
    tuff_pass_input(batch, TUFF_IN_INVOCATION_ID, invocations, count);
    for (uint32_t lane = 0; lane < count; lane++)
        ids[lane] = lane;
    tuff_pass_input(batch, TUFF_IN_LANE, ids, count);

    struct tuff_stage_context context = {*batch->streams, .tables = &e->memory->tables,
                                         .input_size = source->corner_count,
                                         .emissions = e->memory->emissions};
    batch->hand->counters[TUFF_COUNT_GEOMETRY_INVOCATIONS] += count;
    if (!tuff_run_stage(batch->wave, batch->hand, batch->draw, TUFF_GEOMETRY_SHADER, &context,
                        count))
        return false;
    for (uint32_t left = e->modes.stream_mask; left; left &= left - 1) {
        for (uint32_t lane = 0; lane < count; lane++)
            if (!assemble_invocation(e, lane, __builtin_ctz(left)))
                return false;
        if (!flush(e, __builtin_ctz(left)))
            return false;
    }
    return true;
}

bool tuff_shade_primitives(struct tuff_geometry *source)
{
    const struct tuff_shader_info *info =
        tuff_stage_info(source->plan->shaders, TUFF_GEOMETRY_SHADER);
    struct emitter e;
    e.modes = info->geometry;
    e.memory = tuff_primitive_memory(source);
    e.word_count = 0;
    if (!e.memory)
        return false;
    tuff_start_batch(&e.batch, source, TUFF_GEOMETRY_SHADER,
                     &e.memory->geometry_streams[-TUFF_ONES_PLACE], e.modes.shape);
    for (uint32_t stream = TUFF_FIRST_OUTPUT; stream < TUFF_STREAM_COUNT; stream++)
        if (stream != TUFF_OUT_EMITTED && tuff_has_stream(&info->streams, stream))
            e.outputs[e.word_count++] = tuff_vertex_stream(&e.batch, stream);

    /* A run may start and end within a primitive, so it can touch one more than it spans. */
    const uint32_t tabled = (TUFF_BATCH_LANES / source->corner_count - 1) * e.modes.invocations;
    const uint32_t fitting = TUFF_COUNT_OF(e.memory->emissions) /
                             ((1 + e.word_count) * tuff_max(e.modes.most_vertices, 1));
    const uint32_t most = tuff_min(tuff_min(tabled, fitting), TUFF_BATCH_LANES);
    const uint32_t total = source->primitive_count * e.modes.invocations;
    for (uint32_t first = 0; first < total; first += most)
        if (!run_invocations(&e, source, first, tuff_min(most, total - first)))
            return false;
    return true;
}
