/* A quad of fragments stands where its first quad of pixels does, with a copy of the primitive that
 * is shrunk about that place. So only the shader's steps see the difference. */
#include "runtime/graphics/tile/coarse.h"

/* The quads of pixels in a quad of fragments, which is also the pixels in a fragment. */
static uint32_t count_parts(const struct tuff_plan *plan)
{
    return 2U << plan->is_coarse[1];
}

/* The fragment of a quad that a lane of one of its parts belongs to. */
static uint32_t fragment_of(const struct tuff_plan *plan, uint32_t part, uint32_t lane)
{
    return plan->is_coarse[1] ? part : part + (lane & 2);
}

/* The number of a quad's first pixel. */
static float corner_of(const struct tuff_tile *tile, uint32_t place, int axis)
{
    const uint32_t quads =
        axis ? place / TUFF_QUAD_ROW_WORDS : place % TUFF_QUAD_ROW_WORDS / TUFF_QUAD_LANES;
    return (float)(tile->origin[axis] + 2 * (int32_t)quads);
}

static struct tuff_primitive shrink(const struct tuff_tile *tile, struct tuff_primitive p,
                                    uint32_t place)
{
    for (int axis = 0; axis < 2 && p.draw->plan->is_coarse[axis]; axis++) {
        p.origin[axis] = (corner_of(tile, place, axis) - 0.5F + p.origin[axis]) / 2;
        p.weight_slopes[0][axis] *= 2;
        p.weight_slopes[1][axis] *= 2;
        p.depth_slopes[axis] *= 2;
    }
    return p;
}

/* Returns the coverage of the quad of fragments. A centroid is the centre of one that is wholly
 * covered, or else a sample that is. */
static uint32_t merge_coverage(struct tuff_coarse_batch *coarse, const struct tuff_plan *plan,
                               uint32_t quad)
{
    const uint32_t parts = count_parts(plan);
    uint32_t coverage = 0, counts[TUFF_QUAD_LANES] = {0};
    float offsets[TUFF_QUAD_LANES][2] = {0};
    for (uint32_t part = 0; part < parts; part++) {
        for (uint32_t left = coarse->pixels.coverage[quad * parts + part]; left; left &= left - 1) {
            const uint32_t lane = __builtin_ctz(left) % TUFF_QUAD_LANES,
                           sample = __builtin_ctz(left) / TUFF_QUAD_LANES;
            const uint32_t fragment = fragment_of(plan, part, lane);
            coverage |= 1U << fragment;
            for (int axis = 0; axis < 2 && !counts[fragment]; axis++) {
                const float offset = plan->sample_offsets[sample][axis];
                offsets[fragment][axis] = plan->is_coarse[axis]
                                              ? (offset + (float)(lane >> axis & 1) - 0.5F) / 2
                                              : offset;
            }
            counts[fragment]++;
        }
    }
    for (uint32_t i = 0; i < TUFF_QUAD_LANES; i++)
        for (int axis = 0; axis < 2; axis++)
            coarse->centroids[axis][quad * TUFF_QUAD_LANES + i] =
                counts[i] < parts * plan->sample_count ? offsets[i][axis] : 0;
    return coverage;
}

void tuff_merge_pixels(struct tuff_tile *tile)
{
    struct tuff_quad_batch *batch = &tile->batch;
    struct tuff_coarse_batch *coarse = &tile->coarse;
    const uint32_t parts = count_parts(batch->draw->plan);
    coarse->pixels = *batch;
    batch->count /= parts;
    for (size_t i = 0; i < batch->count; i++) {
        batch->places[i] = coarse->pixels.places[i * parts];
        batch->coverage[i] = batch->raster_coverage[i] =
            merge_coverage(coarse, batch->draw->plan, i);
        coarse->primitives[i] =
            shrink(tile, *coarse->pixels.primitives[i * parts], batch->places[i]);
        batch->primitives[i] = &coarse->primitives[i];
    }
}

void tuff_place_fragments(struct tuff_tile *tile)
{
    const struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_plan *plan = batch->draw->plan;
    for (int axis = 0; axis < 2 && plan->is_coarse[axis]; axis++) {
        const int place = tuff_fragment_place(plan->shaders, TUFF_IN_FRAG_COORD + axis);
        for (uint32_t lane = 0; place >= 0 && lane < batch->count * TUFF_QUAD_LANES; lane++)
            ((float *)tuff_hand_stream(tile->hand, place))[lane] =
                corner_of(tile, batch->places[lane / TUFF_QUAD_LANES], axis) +
                (float)(lane >> axis & 1) * 2 + 1;
    }
}

/* Backwards, so that no word is overwritten before it is read. */
static void spread_output(const struct tuff_plan *plan, uint32_t *words, uint32_t quad_count)
{
    const uint32_t parts = count_parts(plan);
    for (size_t quad = quad_count; quad--;) {
        const quad_int fragments = *(const quad_int *)&words[quad * TUFF_QUAD_LANES];
        for (uint32_t part = 0; part < parts; part++) {
            const int32_t top = fragments[fragment_of(plan, part, 0)],
                          bottom = fragments[fragment_of(plan, part, 2)];
            *(quad_int *)&words[(quad * parts + part) * TUFF_QUAD_LANES] =
                (quad_int){top, top, bottom, bottom};
        }
    }
}

void tuff_split_fragments(struct tuff_tile *tile)
{
    const struct tuff_plan *plan = tile->batch.draw->plan;
    const struct tuff_stream_set *streams =
        &tuff_stage_info(plan->shaders, TUFF_FRAGMENT_SHADER)->streams;
    const int end = (int)tuff_stream_place(streams, TUFF_STREAM_COUNT);
    for (int place = (int)tuff_stream_place(streams, TUFF_FIRST_OUTPUT); place < end; place++)
        spread_output(plan, tuff_hand_stream(tile->hand, place), tile->batch.count);
    tile->batch = tile->coarse.pixels;
}
