/* A backward walk drops the quads that later opaque ones overwrite, so overdraw costs no shading in
 * whatever order it comes. Quads are dropped whole, so no shader can tell. */
#include "runtime/graphics/tile/queue.h"

#include "runtime/graphics/tile/shade.h"

#include <string.h>

/* Returns whether every sample of the tile is overwritten. */
TUFF_SPECIALIZED bool drop_hidden_quads(struct tuff_block_queue *queue, uint32_t sample_count)
{
    uint16_t overwritten[TUFF_MAX_SAMPLES][TUFF_TILE_BLOCKS];
    memset(overwritten, 0, sample_count * sizeof *overwritten);
    uint16_t hiding[TUFF_QUEUE_PRIMITIVES], staying[TUFF_QUEUE_PRIMITIVES];
    for (uint32_t i = 0; i < queue->primitive_count; i++) {
        hiding[i] = -queue->primitives[i].draw->plan->hides;
        staying[i] = queue->primitives[i].draw->plan->may_be_hidden - 1;
    }
    for (uint32_t i = queue->count; i--;) {
        const uint32_t place = queue->places[i], owner = queue->owners[i];
        uint32_t visible = staying[owner];
        for (uint32_t sample = 0; sample < sample_count; sample++) {
            visible |= queue->masks[sample][i] & ~overwritten[sample][place];
            overwritten[sample][place] |= queue->masks[sample][i] & hiding[owner];
        }
        for (uint32_t sample = 0; sample < sample_count; sample++)
            queue->masks[sample][i] &= tuff_whole_quads(visible);
    }
    uint16_t everywhere = TUFF_WHOLE_BLOCK;
    for (uint32_t sample = 0; sample < sample_count; sample++)
        for (uint32_t place = 0; place < TUFF_TILE_BLOCKS; place++)
            everywhere &= overwritten[sample][place];
    return everywhere == TUFF_WHOLE_BLOCK;
}

/* The coverage of a block's four quads. */
TUFF_SPECIALIZED quad_int split_block(const uint16_t (*masks)[TUFF_QUEUE_BLOCKS + 32],
                                      uint32_t block, uint32_t first_sample, uint32_t end_sample)
{
    quad_int coverage = {0};
    for (uint32_t sample = first_sample; sample < end_sample; sample++)
        coverage |= (((quad_int){0} + masks[sample][block]) >> (quad_int){0, 4, 8, 12} & 15)
                    << 4 * sample;
    return coverage;
}

/* The batch has room for a few more than it shades, which then start the next. */
static void shade_full_batch(struct tuff_tile *tile, uint32_t count)
{
    struct tuff_quad_batch *batch = &tile->batch;
    batch->count = TUFF_BATCH_QUADS;
    tuff_shade_batch(tile);
    for (uint32_t i = TUFF_BATCH_QUADS; i < count; i++, batch->count++) {
        batch->places[batch->count] = batch->places[i];
        batch->coverage[batch->count] = batch->coverage[i];
        batch->raster_coverage[batch->count] = batch->raster_coverage[i];
        batch->primitives[batch->count] = batch->primitives[i];
    }
}

/* Returns the batch's new count. */
TUFF_SPECIALIZED uint32_t add_quads(struct tuff_tile *tile, uint32_t count, uint32_t block,
                                    quad_int coverage, bool with_raster_coverage, bool keeps_empty)
{
    struct tuff_quad_batch *batch = &tile->batch;
    const struct tuff_block_queue *queue = &tile->queue;
    const struct tuff_primitive *primitive = &queue->primitives[queue->owners[block]];
    const quad_int places =
        (quad_int){0, TUFF_QUAD_LANES, TUFF_QUAD_ROW_WORDS, TUFF_QUAD_ROW_WORDS + TUFF_QUAD_LANES} +
        (int32_t)tuff_block_start(queue->places[block]);
    const uint32_t present = keeps_empty ? 15 : quad_signs(coverage != 0);
    *(quad_int *)&batch->places[count] = quad_compress(places, present);
    *(quad_int *)&batch->coverage[count] = quad_compress(coverage, present);
    if (with_raster_coverage)
        *(quad_int *)&batch->raster_coverage[count] = quad_compress(
            split_block(queue->raster_masks, block, 0, batch->draw->plan->sample_count), present);
    for (uint32_t i = 0; i < 4; i++)
        batch->primitives[count + i] = primitive;
    count += __builtin_popcount(present);
    if (TUFF_LIKELY(count < TUFF_BATCH_QUADS))
        return count;
    shade_full_batch(tile, count);
    return batch->count;
}

/* Those of one draw from `block` on. Returns the first of another. */
TUFF_SPECIALIZED uint32_t shade_blocks(struct tuff_tile *tile, uint32_t block,
                                       uint32_t sample_count, bool is_coarse)
{
    const struct tuff_block_queue *queue = &tile->queue;
    const struct tuff_draw *draw = tile->batch.draw;
    const bool by_sample = sample_count > 1 && draw->plan->shades_samples;
    const bool with_raster_coverage = sample_count > 1 && draw->plan->needs_raster_coverage;
    uint32_t count = 0;
    for (; block < queue->count && queue->primitives[queue->owners[block]].draw == draw; block++) {
        for (uint32_t sample = 0; by_sample && sample < sample_count; sample++)
            count = add_quads(tile, count, block,
                              split_block(queue->masks, block, sample, sample + 1), false, false);
        if (!by_sample)
            count = add_quads(tile, count, block, split_block(queue->masks, block, 0, sample_count),
                              with_raster_coverage, is_coarse);
    }
    tile->batch.count = count;
    if (count)
        tuff_shade_batch(tile);
    return block;
}

/* Of one primitive, a sample at a time, so that no two invocations of a batch share a pixel. */
static uint32_t shade_samples_in_turn(struct tuff_tile *tile, uint32_t first, uint32_t sample_count)
{
    const struct tuff_block_queue *queue = &tile->queue;
    for (uint32_t sample = 0; sample < sample_count; sample++) {
        uint32_t count = 0;
        for (uint32_t block = first; block < queue->count; block++)
            count = add_quads(tile, count, block,
                              split_block(queue->masks, block, sample, sample + 1), false, false);
        tile->batch.count = count;
        if (count)
            tuff_shade_batch(tile);
    }
    return queue->count;
}

void tuff_drain_queue(struct tuff_tile *tile)
{
    struct tuff_block_queue *queue = &tile->queue;
    const uint32_t samples = tile->wave->rendering->sample_count;
    if (queue->has_hider && samples &&
        (samples == 1 ? drop_hidden_quads(queue, 1) : drop_hidden_quads(queue, samples)))
        tile->loaded |= TUFF_COLOR_ATTACHMENTS;
    for (uint32_t block = 0; block < queue->count;) {
        tile->batch.draw = queue->primitives[queue->owners[block]].draw;
        const struct tuff_plan *plan = tile->batch.draw->plan;
        if (plan->sample_count == 1 && !plan->is_coarse[0])
            block = shade_blocks(tile, block, 1, false);
        else if (plan->shades_samples &&
                 tuff_stage_info(plan->shaders, TUFF_FRAGMENT_SHADER)->interlocks)
            block = shade_samples_in_turn(tile, block, plan->sample_count);
        else
            block = shade_blocks(tile, block, plan->sample_count, plan->is_coarse[0]);
    }
    queue->count = queue->primitive_count = 0;
    queue->has_hider = false;
}
