/* A varying is its first vertex's value plus the weighed differences to the others, so one that is
 * constant stays exact. */
#include "runtime/graphics/tile/interpolate.h"

#include "runtime/graphics/tile/pair.h"

/* A point in each lane's pixel. */
struct spot {
    lanes_float offsets[2]; /* from the centre */
    lanes_float points[2];  /* the pixel's number, plus that */
    lanes_float distances[2];
    lanes_float linear[2]; /* the weights of the second and the third vertex */
    lanes_float w_ratio;   /* 1 / w, over the first vertex's */
};

static inline void put(struct tuff_tile *tile, int place, uint32_t quad, lanes_float value)
{
    *(lanes_float *)(tuff_hand_stream(tile->hand, place) + quad * TUFF_QUAD_LANES) = value;
}

static lanes_int raster_coverage(const struct tuff_quad_batch *batch, uint32_t first)
{
    return quads_of_words(batch->draw->plan->needs_raster_coverage ? &batch->raster_coverage[first]
                                                                   : &batch->coverage[first]);
}

/* A bit for each sample that a lane covers. */
static lanes_int sample_masks(lanes_int coverage, uint32_t sample_count)
{
    lanes_int masks = {0};
    for (uint32_t sample = 0; sample < sample_count; sample++)
        masks |= tuff_covered_lanes(coverage, sample) & 1 << sample;
    return masks;
}

/* Under sample shading a quad has only one. */
static lanes_int sample_ids(const struct tuff_quad_batch *batch, uint32_t first)
{
    const uint32_t *coverage = &batch->coverage[first];
    return quads_of_words((uint32_t[]){coverage[0] ? __builtin_ctz(coverage[0]) / 4 : 0,
                                       coverage[1] ? __builtin_ctz(coverage[1]) / 4 : 0});
}

/* The centroid is the centre of a pixel that is wholly covered, or else its first covered sample.
 */
static void find_offsets(const struct tuff_quad_batch *batch, uint32_t first,
                         lanes_float offsets[2])
{
    const struct tuff_plan *plan = batch->draw->plan;
    lanes_int ids = sample_ids(batch, first), is_central = {0};
    if (!plan->shades_samples) {
        const lanes_int masks = sample_masks(raster_coverage(batch, first), plan->sample_count);
        is_central = (masks == 0) | (masks == (1 << plan->sample_count) - 1);
        for (uint32_t sample = plan->sample_count; sample--;)
            ids = LANES_PICK((masks & 1 << sample) != 0, LANES_INT(sample), ids);
    }
    for (int axis = 0; axis < 2; axis++) {
        const lanes_int sixteenths =
            LANES_INT(tuff_sample_positions(plan->sample_count, axis)) >> 4 * ids & 15;
        offsets[axis] = lanes_to_float((sixteenths - 8) & ~is_central) * (1.0F / 16);
    }
}

static bool is_off_center(const struct tuff_plan *plan, enum tuff_sampling sampling)
{
    return sampling == TUFF_AT_FRAGMENT ? plan->shades_samples
                                        : sampling == TUFF_AT_CENTROID && plan->sample_count > 1;
}

TUFF_SPECIALIZED void find_spot(const struct tuff_tile *tile, uint32_t first, bool is_moved,
                                struct spot *spot)
{
    const struct tuff_primitive *const *primitives = &tile->batch.primitives[first];
    tuff_pair_pixels(tile, first, spot->points);
    spot->offsets[0] = spot->offsets[1] = LANES_FLOAT(0);
    if (is_moved) {
        find_offsets(&tile->batch, first, spot->offsets);
        spot->points[0] += spot->offsets[0];
        spot->points[1] += spot->offsets[1];
    }
    tuff_pair_distances(primitives, spot->points, spot->distances);
    const lanes_float slopes = TUFF_PAIR_FLOATS(primitives, weight_slopes);
    const lanes_float x = spot->distances[0], y = spot->distances[1];
    spot->linear[0] = QUADS_SPREAD(slopes, 0) * x + QUADS_SPREAD(slopes, 1) * y;
    spot->linear[1] = QUADS_SPREAD(slopes, 2) * x + QUADS_SPREAD(slopes, 3) * y;
    const lanes_float rises = TUFF_PAIR_FLOATS(primitives, origin) - 1;
    spot->w_ratio =
        1 + (QUADS_SPREAD(rises, 2) * spot->linear[0] + QUADS_SPREAD(rises, 3) * spot->linear[1]);
}

static inline lanes_float load_slot(const struct tuff_primitive *const primitives[2], int corner,
                                    uint32_t slot)
{
    return (lanes_float)quads_load(&primitives[0]->vertices[corner][1 + slot],
                                   &primitives[1]->vertices[corner][1 + slot]);
}

/* `at` is the pair's place in the shader's first stream. */
static inline void weigh_slots(const struct tuff_linkage *shaders, uint32_t interpolation,
                               const struct tuff_primitive *const primitives[2],
                               const lanes_float weights[2], uint32_t *at)
{
    for (uint32_t i = shaders->slot_starts[interpolation];
         i < shaders->slot_starts[interpolation + 1]; i++) {
        const struct tuff_slot slot = shaders->slots[i];
        const lanes_float base = load_slot(primitives, 0, i);
        const lanes_float second = load_slot(primitives, 1, i) - base,
                          third = load_slot(primitives, 2, i) - base;
        uint32_t *stream = at + slot.destination * TUFF_BATCH_LANES;
#define WEIGH(word)                                        \
    *(lanes_float *)(stream + (word) * TUFF_BATCH_LANES) = \
        QUADS_SPREAD(base, word) +                         \
        (QUADS_SPREAD(second, word) * weights[0] + QUADS_SPREAD(third, word) * weights[1])
        WEIGH(0);
        if (slot.count > 1)
            WEIGH(1);
        if (slot.count > 2)
            WEIGH(2);
        if (slot.count > 3)
            WEIGH(3);
#undef WEIGH
    }
}

TUFF_SPECIALIZED void interpolate_at(struct tuff_tile *tile, uint32_t count,
                                     enum tuff_sampling sampling, bool is_moved)
{
    const struct tuff_linkage *shaders = tile->batch.draw->plan->shaders;
    uint32_t *streams = tuff_hand_stream(tile->hand, 0);
    for (uint32_t i = 0; i < count; i += 2) {
        const struct tuff_primitive *const primitives[] = {tile->batch.primitives[i],
                                                           tile->batch.primitives[i + 1]};
        struct spot spot;
        find_spot(tile, i, is_moved, &spot);
        const lanes_float ratios = TUFF_PAIR_FLOATS(primitives, origin), scale = 1 / spot.w_ratio;
        const lanes_float weights[] = {spot.linear[0] * QUADS_SPREAD(ratios, 2) * scale,
                                       spot.linear[1] * QUADS_SPREAD(ratios, 3) * scale};
        uint32_t *at = streams + i * TUFF_QUAD_LANES;
        weigh_slots(shaders, TUFF_PERSPECTIVE + sampling, primitives, weights, at);
        weigh_slots(shaders, TUFF_LINEAR + sampling, primitives, spot.linear, at);
    }
}

static void copy_slot(struct tuff_tile *tile, uint32_t count, uint32_t index)
{
    const struct tuff_slot slot = tile->batch.draw->plan->shaders->slots[index];
    for (uint32_t i = 0; i < count; i += 2) {
        const lanes_float words = load_slot(&tile->batch.primitives[i], 0, index);
        const lanes_float spread[] = {QUADS_SPREAD(words, 0), QUADS_SPREAD(words, 1),
                                      QUADS_SPREAD(words, 2), QUADS_SPREAD(words, 3)};
        for (int word = 0; word < TUFF_SLOT_WORDS; word++)
            if (word < slot.count)
                put(tile, slot.destination + word, i, spread[word]);
    }
}

TUFF_SPECIALIZED lanes_float find_builtin(const struct tuff_tile *tile, uint32_t first,
                                          uint32_t stream)
{
    const struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_plan *plan = batch->draw->plan;
    const struct tuff_primitive *const *primitives = &batch->primitives[first];
    const enum tuff_sampling sampling = stream == TUFF_IN_CENTER_W   ? TUFF_AT_CENTER
                                        : stream >= TUFF_IN_CENTROID ? TUFF_AT_CENTROID
                                                                     : TUFF_AT_FRAGMENT;
    struct spot spot;
    if (stream < TUFF_IN_COVERAGE)
        find_spot(tile, first, is_off_center(plan, sampling), &spot);
    switch (stream) {
    case TUFF_IN_FRAG_COORD:
    case TUFF_IN_FRAG_COORD + 1:
        return spot.points[stream - TUFF_IN_FRAG_COORD] + 0.5F;
    case TUFF_IN_FRAG_COORD + 2:
        return tuff_pair_depth(primitives, spot.distances);
    case TUFF_IN_FRAG_COORD + 3:
    case TUFF_IN_CENTER_W:
        return spot.w_ratio * QUADS_SPREAD(TUFF_PAIR_FLOATS(primitives, depth), 3);
    case TUFF_IN_POINT_COORD:
    case TUFF_IN_POINT_COORD + 1:
        return spot.linear[stream - TUFF_IN_POINT_COORD] + 0.5F;
    case TUFF_IN_CENTROID:
    case TUFF_IN_CENTROID + 1:
        return spot.offsets[stream - TUFF_IN_CENTROID];
    case TUFF_IN_COVERAGE:
        return (lanes_float)(sample_masks(raster_coverage(batch, first), plan->sample_count) &
                             tuff_live_lanes(quads_of_words(&batch->coverage[first])));
    case TUFF_IN_SAMPLE_ID:
        return (lanes_float)sample_ids(batch, first);
    case TUFF_IN_FRONT_FACING:
        return QUADS_SPREAD(TUFF_PAIR_FLOATS(primitives, depth_low), 3);
    default:
        return QUADS_SPREAD(TUFF_PAIR_FLOATS(primitives, depth_low), 2);
    }
}

TUFF_SPECIALIZED void fill_builtin(struct tuff_tile *tile, uint32_t count, uint32_t stream)
{
    const int place = tuff_place_of(&tile->batch.draw->plan->shaders->fragment_places, stream);
    for (uint32_t i = 0; place >= 0 && i < count; i += 2)
        put(tile, place, i, find_builtin(tile, i, stream));
}

void tuff_interpolate(struct tuff_tile *tile, uint32_t count)
{
    const struct tuff_plan *plan = tile->batch.draw->plan;
    const struct tuff_linkage *shaders = plan->shaders;
    const bool is_point = plan->rasterized == TUFF_POINT;
    for (uint32_t sampling = 0; !is_point && sampling < TUFF_SAMPLING_COUNT; sampling++) {
        if (!(shaders->interpolation_mask >> sampling & (1 << TUFF_PERSPECTIVE | 1 << TUFF_LINEAR)))
            continue;
        if (is_off_center(plan, sampling))
            interpolate_at(tile, count, sampling, true);
        else
            interpolate_at(tile, count, sampling, false);
    }
    for (uint32_t i = is_point ? 0 : shaders->slot_starts[TUFF_FLAT]; i < shaders->slot_count; i++)
        copy_slot(tile, count, i);
#pragma GCC unroll 16
    for (uint32_t stream = TUFF_IN_FRAG_COORD; stream < TUFF_IN_VARYINGS; stream++)
        fill_builtin(tile, count, stream);
}
