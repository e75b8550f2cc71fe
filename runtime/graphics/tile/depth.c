/* One function tests eight samples, for blocks before the shader and for quads after it. */
#include "runtime/graphics/tile/depth.h"

#include "runtime/graphics/tile/pair.h"

/* What eight samples hold. A test leaves their new values here. */
struct stored {
    lanes_int depth, stencil;
};

enum test_kind {
    PLAIN_DEPTH,  /* a depth test and nothing else */
    SIGNED_DEPTH, /* the same, where a depth may be negative */
    ANY_TESTS,
};

/* The bits of a VkCompareOp say whether less, equal and greater pass. */
static inline lanes_int compare(VkCompareOp op, lanes_int x, lanes_int y)
{
    const lanes_int if_equal = LANES_INT(-(op >> 1 & 1));
    return if_equal ^ (((x < y) & (if_equal ^ -(int32_t)(op & 1))) |
                       ((x > y) & (if_equal ^ -(int32_t)(op >> 2 & 1))));
}

/* The bits of two negative floats are in the opposite order. */
static inline lanes_int compare_depths(VkCompareOp op, lanes_int x, lanes_int y)
{
    const lanes_int are_negative = (x & y) >> 31;
    return compare(op, x ^ are_negative, y ^ are_negative);
}

static inline lanes_int encode_depth(const struct tuff_tests *tests, lanes_float depth,
                                     lanes_float low, lanes_float high, enum test_kind kind)
{
    depth = lanes_min(lanes_max(depth, low), high);
    return tests->depth_scale != 0 ? lanes_round(depth * tests->depth_scale)
                                   : (lanes_int)(kind == PLAIN_DEPTH ? depth : depth + 0.0F);
}

static lanes_int apply_stencil_op(VkStencilOp op, lanes_int stencil, lanes_int reference)
{
    switch (op) {
    case VK_STENCIL_OP_ZERO:
        return LANES_INT(0);
    case VK_STENCIL_OP_REPLACE:
        return reference;
    case VK_STENCIL_OP_INCREMENT_AND_CLAMP:
        return stencil - (stencil < UINT8_MAX);
    case VK_STENCIL_OP_DECREMENT_AND_CLAMP:
        return stencil + (stencil > 0);
    case VK_STENCIL_OP_INVERT:
        return ~stencil;
    case VK_STENCIL_OP_INCREMENT_AND_WRAP:
        return stencil + 1;
    case VK_STENCIL_OP_DECREMENT_AND_WRAP:
        return stencil - 1;
    default:
        return stencil;
    }
}

/* Returns the lanes that pass it. */
static lanes_int test_stencil(const VkStencilOpState *face, lanes_int reference, lanes_int covered,
                              lanes_int passes_depth, lanes_int *stencil)
{
    const int32_t compared = (int32_t)(face->compareMask & UINT8_MAX);
    const lanes_int passes = compare(face->compareOp, reference & compared, *stencil & compared);
    const lanes_int changed =
        LANES_PICK(passes,
                   LANES_PICK(passes_depth, apply_stencil_op(face->passOp, *stencil, reference),
                              apply_stencil_op(face->depthFailOp, *stencil, reference)),
                   apply_stencil_op(face->failOp, *stencil, reference));
    *stencil ^= (*stencil ^ changed) & covered & (int32_t)(face->writeMask & UINT8_MAX);
    return passes;
}

/* `exported` is the shader's stencil reference, or NULL. Returns the lanes that pass. */
TUFF_SPECIALIZED lanes_int test_samples(const struct tuff_tests *tests, bool faces_front,
                                        lanes_int depth, const lanes_int *exported,
                                        lanes_int covered, struct stored *stored,
                                        enum test_kind kind)
{
    if (kind == ANY_TESTS && tests->tests_bounds)
        covered &=
            compare_depths(VK_COMPARE_OP_GREATER_OR_EQUAL, stored->depth,
                           LANES_INT(tests->min_bound)) &
            compare_depths(VK_COMPARE_OP_LESS_OR_EQUAL, stored->depth, LANES_INT(tests->max_bound));
    lanes_int passes = kind != ANY_TESTS || tests->tests_depth
                           ? (kind == PLAIN_DEPTH ? compare : compare_depths)(tests->depth_compare,
                                                                              depth, stored->depth)
                           : LANES_INT(-1);
    const VkStencilOpState *face = &tests->faces[!faces_front];
    if (kind == ANY_TESTS && tests->tests_stencil)
        passes &= test_stencil(face, exported ? *exported : LANES_INT(face->reference), covered,
                               passes, &stored->stencil);
    passes &= covered;
    stored->depth = LANES_PICK(passes, depth, stored->depth);
    return passes;
}

static enum test_kind kind_of(const struct tuff_tests *tests)
{
    if (!tests->tests_depth || tests->tests_bounds || tests->tests_stencil)
        return ANY_TESTS;
    return tests->least_depth < 0 ? SIGNED_DEPTH : PLAIN_DEPTH;
}

/* All by value, so that stores to the planes need not reload it. */
struct block_test {
    struct tuff_tests tests;
    bool faces_front;
    uint32_t *depths, *stencils;
    lanes_float distances[2]; /* to the tile's first pixels */
    struct tuff_depth_plane plane;
    lanes_float low, high;
    const float (*offsets)[2];
};

TUFF_SPECIALIZED uint32_t test_block(const struct block_test *t, uint32_t place, uint32_t mask,
                                     uint32_t sample, uint32_t sample_count, enum test_kind kind)
{
    const uint32_t column = place % TUFF_BLOCKS_PER_ROW, row = place / TUFF_BLOCKS_PER_ROW;
    float x = (float)(column * TUFF_BLOCK_SIDE), y = (float)(row * TUFF_BLOCK_SIDE);
    if (sample_count > 1) {
        x += t->offsets[sample][0];
        y += t->offsets[sample][1];
    }
    uint32_t passed = 0;
    for (uint32_t half = 0; half < 2; half++, y += 2) {
        const size_t at =
            sample * TUFF_PLANE_WORDS + tuff_block_start(place) + half * TUFF_QUAD_ROW_WORDS;
        lanes_int *depths = (lanes_int *)(t->depths + at),
                  *stencils = (lanes_int *)(t->stencils + at);
        const lanes_float depth =
            tuff_depth_at(t->plane, (lanes_float[]){t->distances[0] + x, t->distances[1] + y});
        struct stored stored = {*depths, kind != ANY_TESTS ? LANES_INT(0) : *stencils};
        passed |=
            lanes_bits(test_samples(&t->tests, t->faces_front,
                                    encode_depth(&t->tests, depth, t->low, t->high, kind), NULL,
                                    quads_mask(mask >> half * TUFF_LANES), &stored, kind))
            << half * TUFF_LANES;
        if (t->tests.writes_depth)
            *depths = stored.depth;
        if (kind == ANY_TESTS && t->tests.writes_stencil)
            *stencils = stored.stencil;
    }
    return passed;
}

TUFF_SPECIALIZED void test_blocks(struct tuff_tile *tile, const struct tuff_primitive *p,
                                  uint32_t first, uint32_t sample_count, enum test_kind kind)
{
    const struct tuff_plan *plan = p->draw->plan;
    struct tuff_block_queue *queue = &tile->queue;
    struct block_test t = {
        plan->tests,
        p->faces_front,
        tile->planes[TUFF_DEPTH_ATTACHMENT],
        tile->planes[TUFF_STENCIL_ATTACHMENT],
        {lanes_to_float(TUFF_LANE_X + tile->origin[0]) - p->origin[0],
         lanes_to_float(TUFF_LANE_Y + tile->origin[1]) - p->origin[1]},
        tuff_pair_depth_plane((const struct tuff_primitive *[]){p, p}),
        LANES_FLOAT(p->depth_low),
        LANES_FLOAT(p->depth_high),
        plan->sample_offsets,
    };
    /* A look ahead must leave quads whole, or their helpers would depend on what is still queued.
     */
    const bool only_looks = plan->test_time == TUFF_TESTS_TWICE;
    t.tests.writes_depth &= !only_looks;

    uint32_t kept = first;
    for (uint32_t i = first, end = queue->count; i < end; i++) {
        const uint32_t place = queue->places[kept] = queue->places[i];
        uint32_t any = 0;
        for (uint32_t sample = 0; sample < sample_count; sample++) {
            const uint32_t mask = queue->masks[sample][i];
            const uint32_t passed = test_block(&t, place, mask, sample, sample_count, kind);
            any |= queue->masks[sample][kept] =
                only_looks ? mask & tuff_whole_quads(passed) : passed;
            if (sample_count > 1 && plan->needs_raster_coverage)
                queue->raster_masks[sample][kept] = queue->raster_masks[sample][i];
        }
        kept += any != 0;
    }
    queue->count = kept;
}

void tuff_test_blocks(struct tuff_tile *tile, const struct tuff_primitive *primitive,
                      uint32_t first)
{
    const struct tuff_plan *plan = primitive->draw->plan;
    const uint32_t samples = plan->sample_count;
    if (plan->test_time == TUFF_TESTS_LATE)
        return;
    const enum test_kind kind = kind_of(&plan->tests);
    if (kind == PLAIN_DEPTH && samples == 1)
        test_blocks(tile, primitive, first, 1, PLAIN_DEPTH);
    else if (kind == PLAIN_DEPTH && samples == 4)
        test_blocks(tile, primitive, first, 4, PLAIN_DEPTH);
    else if (kind != ANY_TESTS && samples == 1)
        test_blocks(tile, primitive, first, 1, SIGNED_DEPTH);
    else if (kind != ANY_TESTS)
        test_blocks(tile, primitive, first, samples, SIGNED_DEPTH);
    else if (plan->used_attachments & ~TUFF_COLOR_ATTACHMENTS)
        test_blocks(tile, primitive, first, samples, ANY_TESTS);

    for (uint32_t sample = 0;
         plan->counts && plan->test_time == TUFF_TESTS_EARLY && sample < samples; sample++)
        for (uint32_t i = first; i < tile->queue.count; i++)
            tile->hand->counters[TUFF_COUNT_SAMPLES] +=
                __builtin_popcount(tile->queue.masks[sample][i]);
}

/* Of the two quads from `first`, those lanes that are in `chosen`. Returns their new coverage. */
TUFF_SPECIALIZED uint32_t test_pair(struct tuff_tile *tile, uint32_t first, lanes_int chosen,
                                    bool faces_front, uint32_t sample, enum test_kind kind)
{
    const struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_plan *plan = batch->draw->plan;
    const struct tuff_primitive *const *primitives = &batch->primitives[first];
    const int written = tuff_fragment_place(plan->shaders, TUFF_OUT_DEPTH);
    const int exported =
        kind != ANY_TESTS ? -1 : tuff_fragment_place(plan->shaders, TUFF_OUT_STENCIL);
    lanes_float points[2], distances[2];
    tuff_pair_pixels(tile, first, points);
    for (int axis = 0; axis < 2; axis++)
        points[axis] += plan->sample_offsets[sample][axis];
    tuff_pair_distances(primitives, points, distances);
    const lanes_float depth =
        written >= 0
            ? *(lanes_float *)(tuff_hand_stream(tile->hand, written) + first * TUFF_QUAD_LANES)
            : tuff_depth_at(tuff_pair_depth_plane(primitives), distances);
    const lanes_float range = TUFF_PAIR_FLOATS(primitives, depth_low);

    const uint32_t *places = &batch->places[first];
    uint32_t *depths = tile->planes[TUFF_DEPTH_ATTACHMENT] + sample * TUFF_PLANE_WORDS,
             *stencils = tile->planes[TUFF_STENCIL_ATTACHMENT] + sample * TUFF_PLANE_WORDS;
    struct stored stored = {quads_load(depths + places[0], depths + places[1]),
                            quads_load(stencils + places[0], stencils + places[1])};
    const lanes_int covered =
        chosen & tuff_covered_lanes(quads_of_words(&batch->coverage[first]), sample);
    const lanes_int passes = test_samples(
        &plan->tests, faces_front,
        encode_depth(&plan->tests, depth, QUADS_SPREAD(range, 0), QUADS_SPREAD(range, 1), kind),
        exported >= 0
            ? (lanes_int *)(tuff_hand_stream(tile->hand, exported) + first * TUFF_QUAD_LANES)
            : NULL,
        covered, &stored, kind);
    if (plan->tests.writes_depth)
        tuff_store_quads(depths, places, stored.depth, covered);
    if (kind == ANY_TESTS && plan->tests.writes_stencil)
        tuff_store_quads(stencils, places, stored.stencil, covered);
    return lanes_bits(passes);
}

TUFF_SPECIALIZED void test_quads(struct tuff_tile *tile, uint32_t sample_count, enum test_kind kind)
{
    const lanes_int first_half = LANE_NUMBERS < TUFF_QUAD_LANES;
    struct tuff_quad_batch *batch = &tile->batch;
    for (uint32_t i = 0; i < batch->count; i += 2) {
        const bool fronts[] = {batch->primitives[i]->faces_front,
                               batch->primitives[i + 1]->faces_front};
        const bool take_turns =
            tuff_quads_collide(batch, i) || (kind == ANY_TESTS && fronts[0] != fronts[1]);
        uint32_t kept[2] = {0};
        for (uint32_t sample = 0; sample < sample_count; sample++) {
            uint32_t passed = 0;
            for (int turn = 0; turn <= take_turns; turn++)
                passed |= test_pair(tile, i, take_turns ? first_half ^ -turn : LANES_INT(-1),
                                    fronts[turn], sample, kind);
            kept[0] |= (passed & 15) << 4 * sample;
            kept[1] |= (passed >> 4) << 4 * sample;
        }
        batch->coverage[i] = kept[0];
        batch->coverage[i + 1] = kept[1];
    }
}

void tuff_test_quads(struct tuff_tile *tile)
{
    const struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_plan *plan = batch->draw->plan;
    if (kind_of(&plan->tests) != ANY_TESTS && plan->sample_count == 1)
        test_quads(tile, 1, SIGNED_DEPTH);
    else if (plan->used_attachments & ~TUFF_COLOR_ATTACHMENTS)
        test_quads(tile, plan->sample_count, ANY_TESTS);
    for (uint32_t i = 0; plan->counts && i < batch->count; i++)
        tile->hand->counters[TUFF_COUNT_SAMPLES] += __builtin_popcount(batch->coverage[i]);
}
