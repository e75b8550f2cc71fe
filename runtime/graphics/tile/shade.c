/* The order of the fragment operations. Each is a loop over the whole batch, so what it must decide
 * it decides once. */
#include "runtime/graphics/tile/shade.h"

#include "runtime/graphics/stage.h"
#include "runtime/graphics/tile/attachments.h"
#include "runtime/graphics/tile/blend.h"
#include "runtime/graphics/tile/coarse.h"
#include "runtime/graphics/tile/depth.h"
#include "runtime/graphics/tile/interpolate.h"
#include "runtime/graphics/tile/lines.h"

/* With helper invocations that repeat the last quad. Returns the new count. */
static uint32_t pad(struct tuff_quad_batch *batch)
{
    const uint32_t count = tuff_align_up(batch->count, TUFF_BATCH_GRANULE / TUFF_QUAD_LANES);
    for (uint32_t i = batch->count; i < count; i++) {
        batch->places[i] = batch->places[i - 1];
        batch->primitives[i] = batch->primitives[i - 1];
        batch->coverage[i] = batch->raster_coverage[i] = 0;
    }
    return count;
}

static lanes_int load_output(struct tuff_tile *tile, int place, uint32_t quad)
{
    return *(lanes_int *)(tuff_hand_stream(tile->hand, place) + quad * TUFF_QUAD_LANES);
}

/* Applies the shader's discards and sample mask, and alpha to coverage. */
static void narrow_coverage(struct tuff_tile *tile, const struct tuff_plan *plan)
{
    struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_stream_places *places = &plan->shaders->places[TUFF_FRAGMENT_SHADER];
    const int mask = tuff_place_of(places, TUFF_OUT_COVERAGE);
    const int alpha =
        plan->raster->alpha_to_coverage ? tuff_place_of(places, TUFF_OUT_VARYINGS + 3) : -1;
    for (uint32_t i = 0; i < batch->count; i += 2) {
        lanes_int samples = mask >= 0 ? load_output(tile, mask, i) : LANES_INT(-1);
        if (alpha >= 0)
            samples &=
                (1 << lanes_round(lanes_clamp((lanes_float)load_output(tile, alpha, i), 0, 1) *
                                  (float)plan->sample_count)) -
                1;
        uint32_t kept[2] = {0};
        for (uint32_t sample = 0; sample < plan->sample_count; sample++) {
            const uint32_t lanes = lanes_bits(samples << (31 - sample));
            kept[0] |= (lanes & 15) << 4 * sample;
            kept[1] |= (lanes >> 4) << 4 * sample;
        }
        batch->coverage[i] &= kept[0];
        batch->coverage[i + 1] &= kept[1];
    }
}

static void count_invocations(struct tuff_tile *tile)
{
    for (uint32_t i = 0; i < tile->batch.count; i += 2)
        tile->hand->counters[TUFF_COUNT_FRAGMENT_INVOCATIONS] += __builtin_popcount(
            lanes_bits(tuff_live_lanes(quads_of_words(&tile->batch.coverage[i]))));
}

static void shade(struct tuff_tile *tile)
{
    struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_plan *plan = batch->draw->plan;
    if (plan->is_coarse[0])
        tuff_merge_pixels(tile);
    tuff_interpolate(tile, pad(batch));
    if (plan->is_coarse[0])
        tuff_place_fragments(tile);
    if (plan->counts)
        count_invocations(tile);
    struct tuff_stage_context context = {tuff_hand_stream(tile->hand, 0), .layer = tile->layer};
    if (!tuff_run_stage(tile->wave, tile->hand, batch->draw, TUFF_FRAGMENT_SHADER, &context,
                        batch->count * TUFF_QUAD_LANES)) {
        tile->is_abandoned = true;
        return;
    }
    if (plan->is_coarse[0])
        tuff_split_fragments(tile);
    if (plan->is_smooth)
        tuff_fade_line_edges(tile);
    if (plan->changes_coverage)
        narrow_coverage(tile, plan);
    if (plan->test_time != TUFF_TESTS_EARLY)
        tuff_test_quads(tile);
    tuff_load_attachments(tile, plan->used_attachments);
    for (uint32_t i = 0; i < plan->output_count; i++)
        tuff_write_colors(tile, &plan->outputs[i]);
}

void tuff_shade_batch(struct tuff_tile *tile)
{
    if (!tile->is_abandoned)
        shade(tile);
    tile->batch.count = 0;
}
