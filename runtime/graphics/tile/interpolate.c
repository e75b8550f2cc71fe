/* A varying is its first vertex's value plus the weighed differences to the others, so one that is
 * constant stays exact. */
#include "runtime/graphics/tile/interpolate.h"

#include "runtime/graphics/tile/pair.h"

enum {
    BATCH_PAIRS = TUFF_BATCH_QUADS / 2,
    /* Pairs of the same two primitives make a run, for which their numbers are spread only once.
     * That pays if runs are about this long. */
    LONG_RUN = 4,
};

/* What two primitives' weights follow from, spread over their lanes. */
struct planes {
    lanes_float origin[2], slopes[2][2], w_ratios[2];
};

/* A point in each lane's pixel. */
struct spot {
    lanes_float offsets[2]; /* from the centre */
    lanes_float points[2];  /* the pixel's number, plus that */
    lanes_float distances[2];
    lanes_float linear[2]; /* the weights of the second and the third vertex */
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
static void find_offsets(const struct tuff_tile *tile, uint32_t first, lanes_float offsets[2])
{
    const struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_plan *plan = batch->draw->plan;
    if (plan->is_coarse[0]) {
        for (int axis = 0; axis < 2; axis++)
            offsets[axis] =
                (lanes_float) *
                (const lanes_unaligned *)&tile->coarse.centroids[axis][first * TUFF_QUAD_LANES];
        return;
    }
    lanes_int ids = sample_ids(batch, first), is_central = {0};
    if (!plan->shades_samples) {
        const lanes_int masks = sample_masks(raster_coverage(batch, first), plan->sample_count);
        is_central = (masks == 0) | (masks == (1 << plan->sample_count) - 1);
        for (uint32_t sample = plan->sample_count; sample--;)
            ids = LANES_PICK((masks & 1 << sample) != 0, LANES_INT(sample), ids);
    }
    for (int axis = 0; axis < 2; axis++) {
        const lanes_int sixteenths = LANES_INT(plan->sample_positions[axis]) >> 4 * ids & 15;
        offsets[axis] = lanes_to_float((sixteenths - 8) & ~is_central) * (1.0F / 16);
    }
}

static bool is_off_center(const struct tuff_plan *plan, enum tuff_sampling sampling)
{
    return sampling == TUFF_AT_FRAGMENT
               ? plan->shades_samples
               : sampling == TUFF_AT_CENTROID && (plan->sample_count > 1 || plan->is_coarse[0]);
}

TUFF_SPECIALIZED struct planes spread_planes(const struct tuff_primitive *const primitives[2])
{
    const lanes_float slopes = TUFF_PAIR_FLOATS(primitives, weight_slopes),
                      origin = TUFF_PAIR_FLOATS(primitives, origin);
    return (struct planes){{QUADS_SPREAD(origin, 0), QUADS_SPREAD(origin, 1)},
                           {{QUADS_SPREAD(slopes, 0), QUADS_SPREAD(slopes, 1)},
                            {QUADS_SPREAD(slopes, 2), QUADS_SPREAD(slopes, 3)}},
                           {QUADS_SPREAD(origin, 2), QUADS_SPREAD(origin, 3)}};
}

TUFF_SPECIALIZED void find_spot(const struct tuff_tile *tile, const struct planes *planes,
                                uint32_t first, bool is_moved, struct spot *spot)
{
    tuff_pair_pixels(tile, first, spot->points);
    spot->offsets[0] = spot->offsets[1] = LANES_FLOAT(0);
    if (is_moved)
        find_offsets(tile, first, spot->offsets);
    for (int axis = 0; axis < 2; axis++) {
        if (is_moved)
            spot->points[axis] += spot->offsets[axis];
        spot->distances[axis] = spot->points[axis] - planes->origin[axis];
    }
    for (int i = 0; i < 2; i++)
        spot->linear[i] =
            planes->slopes[i][0] * spot->distances[0] + planes->slopes[i][1] * spot->distances[1];
}

/* 1 / w, over the first vertex's. Without perspective it is exactly one. */
TUFF_SPECIALIZED lanes_float find_w_ratio(const struct planes *planes, const lanes_float linear[2])
{
    return 1 + ((planes->w_ratios[0] - 1) * linear[0] + (planes->w_ratios[1] - 1) * linear[1]);
}

static inline lanes_float load_slot(const struct tuff_primitive *const primitives[2], int corner,
                                    uint32_t slot)
{
    return (lanes_float)quads_load(&primitives[0]->vertices[corner][1 + slot],
                                   &primitives[1]->vertices[corner][1 + slot]);
}

TUFF_SPECIALIZED void weigh_word(lanes_float *stream, lanes_float base, lanes_float second,
                                 lanes_float third, const lanes_float (*weights)[2],
                                 uint32_t length)
{
    for (uint32_t i = 0; i < length; i++)
        stream[i] = base + (second * weights[i][0] + third * weights[i][1]);
}

/* `at` is the run's place in the shader's first stream. */
TUFF_SPECIALIZED void weigh_slots(const struct tuff_linkage *shaders, uint32_t interpolation,
                                  const struct tuff_primitive *const primitives[2],
                                  const lanes_float (*weights)[2], uint32_t length, lanes_float *at)
{
    const uint32_t end = shaders->slot_starts[interpolation + 1];
    for (uint32_t i = shaders->slot_starts[interpolation]; i < end; i++) {
        const uint32_t count = shaders->slots[i].count;
        const lanes_float base = load_slot(primitives, 0, i);
        const lanes_float second = load_slot(primitives, 1, i) - base,
                          third = load_slot(primitives, 2, i) - base;
        lanes_float *stream = at + (ptrdiff_t)shaders->slots[i].destination * BATCH_PAIRS;
#define WEIGH(word)                                                                \
    weigh_word(stream + (ptrdiff_t)(word) * BATCH_PAIRS, QUADS_SPREAD(base, word), \
               QUADS_SPREAD(second, word), QUADS_SPREAD(third, word), weights, length)
        WEIGH(0);
        if (count > 1)
            WEIGH(1);
        if (count > 2)
            WEIGH(2);
        if (count > 3)
            WEIGH(3);
#undef WEIGH
    }
}

/* `length` pairs from the quad `first`. */
TUFF_SPECIALIZED void interpolate_run(struct tuff_tile *tile, const struct tuff_linkage *shaders,
                                      uint32_t first, uint32_t length, enum tuff_sampling sampling,
                                      bool is_moved)
{
    const struct tuff_primitive *const primitives[] = {tile->batch.primitives[first],
                                                       tile->batch.primitives[first + 1]};
    const struct planes planes = spread_planes(primitives);
    lanes_float *at = (lanes_float *)tuff_hand_stream(tile->hand, 0) + first / 2;
    lanes_float weights[BATCH_PAIRS][2];
    for (uint32_t i = 0; i < length; i++) {
        struct spot spot;
        find_spot(tile, &planes, first + 2 * i, is_moved, &spot);
        weights[i][0] = spot.linear[0];
        weights[i][1] = spot.linear[1];
    }
    weigh_slots(shaders, TUFF_LINEAR + sampling, primitives, weights, length, at);
    const bool is_affine =
        length > 1 && !lanes_bits((planes.w_ratios[0] != 1) | (planes.w_ratios[1] != 1));
    for (uint32_t i = 0; !is_affine && i < length; i++) {
        const lanes_float scale = 1 / find_w_ratio(&planes, weights[i]);
        weights[i][0] = weights[i][0] * planes.w_ratios[0] * scale;
        weights[i][1] = weights[i][1] * planes.w_ratios[1] * scale;
    }
    weigh_slots(shaders, TUFF_PERSPECTIVE + sampling, primitives, weights, length, at);
}

/* A bit for each pair that is the last of its run. */
static uint32_t find_run_ends(const struct tuff_quad_batch *batch, uint32_t count)
{
    uint32_t ends = 1U << (count / 2 - 1);
    for (uint32_t i = 2; i < count; i += 2)
        ends |= (uint32_t)((batch->primitives[i] != batch->primitives[i - 2]) |
                           (batch->primitives[i + 1] != batch->primitives[i - 1]))
                << (i / 2 - 1);
    return ends;
}

static void interpolate_at(struct tuff_tile *tile, uint32_t count, enum tuff_sampling sampling)
{
    const struct tuff_plan *plan = tile->batch.draw->plan;
    const struct tuff_linkage *shaders = plan->shaders;
    const bool is_moved = is_off_center(plan, sampling);
    uint32_t ends = find_run_ends(&tile->batch, count);
    if (!is_moved && (uint32_t)__builtin_popcount(ends) * LONG_RUN > count / 2) {
        for (uint32_t i = 0; i < count; i += 2)
            interpolate_run(tile, shaders, i, 1, sampling, false);
        return;
    }
    for (uint32_t first = 0, end; ends; ends &= ends - 1, first = end) {
        end = __builtin_ctz(ends) + 1;
        interpolate_run(tile, shaders, 2 * first, end - first, sampling, is_moved);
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
    const struct planes planes = spread_planes(primitives);
    struct spot spot;
    if (stream < TUFF_IN_COVERAGE)
        find_spot(tile, &planes, first, is_off_center(plan, sampling), &spot);
    switch (stream) {
    case TUFF_IN_FRAG_COORD:
    case TUFF_IN_FRAG_COORD + 1:
        return spot.points[stream - TUFF_IN_FRAG_COORD] + 0.5F;
    case TUFF_IN_FRAG_COORD + 2:
        return tuff_depth_at(tuff_pair_depth_plane(primitives), spot.distances);
    case TUFF_IN_FRAG_COORD + 3:
    case TUFF_IN_CENTER_W: {
        const lanes_int corners =
            quads_load(primitives[0]->vertices[0], primitives[1]->vertices[0]);
        return find_w_ratio(&planes, spot.linear) * QUADS_SPREAD((lanes_float)corners, 3);
    }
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
    const int place = tuff_fragment_place(tile->batch.draw->plan->shaders, stream);
    for (uint32_t i = 0; place >= 0 && i < count; i += 2)
        put(tile, place, i, find_builtin(tile, i, stream));
}

void tuff_interpolate(struct tuff_tile *tile, uint32_t count)
{
    const struct tuff_plan *plan = tile->batch.draw->plan;
    const struct tuff_linkage *shaders = plan->shaders;
    const bool is_point = plan->rasterized == TUFF_POINT;
    for (uint32_t sampling = 0; !is_point && sampling < TUFF_SAMPLING_COUNT; sampling++) {
        if (shaders->interpolation_mask >> sampling & (1 << TUFF_PERSPECTIVE | 1 << TUFF_LINEAR))
            interpolate_at(tile, count, sampling);
    }
    for (uint32_t i = is_point ? 0 : shaders->slot_starts[TUFF_FLAT]; i < shaders->slot_count; i++)
        copy_slot(tile, count, i);
#pragma GCC unroll 16
    for (uint32_t stream = TUFF_IN_FRAG_COORD; stream < TUFF_IN_VARYINGS; stream++)
        fill_builtin(tile, count, stream);
}
