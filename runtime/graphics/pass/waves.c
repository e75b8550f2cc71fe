/* A job has a unit for each hand, and whoever takes one claims chunks or tiles until none is left.
 * So a thread keeps one hand's memory to itself, and nothing is locked. */
#include "runtime/graphics/pass/waves.h"

#include "runtime/base/pages.h"
#include "runtime/graphics/geometry/geometry.h"
#include "runtime/graphics/pass/feedback.h"
#include "runtime/graphics/tile/tile.h"

#include <string.h>
#include <sys/mman.h>

enum {
    WAVE_BYTES = 32 << 20,
    /* Only to tell the workers whether to wake. */
    CHUNK_NS = 10000,
    TILE_NS = 4000,
};

struct job {
    struct tuff_pass *pass;
    tuff_piece_binner *bin_piece;
    tuff_tile_drawer *draw_tile;
    uint32_t tile_count; /* of the pass */
    bool visits_all_tiles;
    uint32_t turn_count;
    alignas(TUFF_CACHE_LINE) _Atomic uint32_t next_chunk;
    _Atomic uint32_t next_turn;
    _Atomic uint64_t used_bytes;
};

static struct tuff_hand *take_hand(struct tuff_pass *pass, uint64_t index,
                                   struct tuff_scratch *scratch)
{
    struct tuff_hand *hand = pass->hands[index];
    if (!hand && (hand = pass->hands[index] = tuff_pages_map(sizeof *hand)))
        for (uint32_t lane = 0; lane < TUFF_BATCH_LANES; lane++)
            ((float *)tuff_hand_stream(hand, TUFF_ONES_PLACE))[lane] = 1;
    if (hand)
        hand->scratch = scratch;
    else
        atomic_store(&pass->wave.out_of_memory, true);
    return hand;
}

void tuff_release_hands(struct tuff_pass *pass)
{
    for (uint32_t i = 0; i < TUFF_MAX_HANDS; i++) {
        struct tuff_hand *hand = pass->hands[i];
        if (!hand)
            continue;
        tuff_slabs_finish(&hand->groups);
        tuff_slabs_finish(&hand->pages);
        tuff_scratch_finish(&hand->bin_memory);
        tuff_scratch_finish(&hand->tile_memory);
        tuff_scratch_finish(&hand->primitive_memory);
        munmap(hand, sizeof *hand);
    }
}

/* Bins are empty between waves, so those of an earlier pass will do if there are enough. */
static bool provide_bins(struct tuff_hand *hand, uint32_t tile_count)
{
    const size_t bytes_per_tile = sizeof *hand->bins + sizeof *hand->used_tiles;
    if (hand->bin_memory.size < tile_count * bytes_per_tile &&
        !tuff_scratch_grow(&hand->bin_memory, tile_count * bytes_per_tile))
        return false;
    hand->bins = hand->bin_memory.memory;
    hand->used_tiles = (uint32_t *)(hand->bins + hand->bin_memory.size / bytes_per_tile);
    return true;
}

static bool must_stop(const struct tuff_wave *wave)
{
    return atomic_load_explicit(&wave->out_of_memory, memory_order_relaxed) ||
           tuff_engine_is_lost(wave->replay->engine);
}

static void bin_chunks(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    struct job *job = context;
    struct tuff_pass *pass = job->pass;
    struct tuff_hand *hand = take_hand(pass, first, scratch);
    if (hand && !provide_bins(hand, job->tile_count))
        atomic_store(&pass->wave.out_of_memory, true);
    while (!must_stop(&pass->wave) && atomic_load(&job->used_bytes) < WAVE_BYTES) {
        const uint32_t chunk = atomic_fetch_add(&job->next_chunk, 1);
        if (chunk >= pass->chunk_count)
            return;
        for (uint32_t i = pass->chunk_starts[chunk]; i < pass->chunk_starts[chunk + 1]; i++)
            if (!job->bin_piece(&pass->wave, hand, &pass->pieces[i], chunk))
                return;
        atomic_fetch_add(&job->used_bytes, hand->used_bytes);
        hand->used_bytes = 0;
    }
}

/* The turns go through all tiles, or else through each hand's list, of which the first to have a
 * tile gets to draw it. Returns false for a turn that is skipped. */
static bool find_tile(const struct job *job, uint32_t turn, uint32_t *tile)
{
    const struct tuff_wave *wave = &job->pass->wave;
    const uint32_t views = wave->rendering->view_mask;
    *tile = turn;
    if (job->visits_all_tiles)
        return !views || views >> turn / wave->tiles_per_layer & 1;
    uint32_t owner = 0;
    for (; turn >= wave->binners[owner]->used_tile_count; owner++)
        turn -= wave->binners[owner]->used_tile_count;
    *tile = wave->binners[owner]->used_tiles[turn];
    while (owner--)
        if (wave->binners[owner]->bins[*tile].first)
            return false;
    return true;
}

static void draw_tiles(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    struct job *job = context;
    struct tuff_wave *wave = &job->pass->wave;
    struct tuff_hand *hand = take_hand(job->pass, first, scratch);
    for (uint32_t turn, tile;
         !must_stop(wave) && (turn = atomic_fetch_add(&job->next_turn, 1)) < job->turn_count;)
        if (find_tile(job, turn, &tile) && !job->draw_tile(wave, hand, tile))
            return;
}

static uint32_t count_hands(const struct tuff_replay *replay)
{
    return tuff_min(replay->engine->workers.thread_count, TUFF_MAX_HANDS);
}

static void run_job(struct job *job, void (*run)(void *, struct tuff_scratch *, uint64_t, uint64_t),
                    uint32_t claims, uint64_t claim_ns)
{
    struct tuff_replay *replay = job->pass->wave.replay;
    if (claims)
        tuff_replay_run_job(replay,
                            &(struct tuff_job){run, job, tuff_min(count_hands(replay), claims),
                                               tuff_max(claims * claim_ns, CHUNK_NS)});
}

static bool has_work_everywhere(const struct tuff_wave *wave)
{
    for (uint32_t i = 0; i < TUFF_ATTACHMENT_COUNT; i++) {
        const struct tuff_attachment *attachment = &wave->rendering->attachments[i];
        if (attachment->image.data &&
            ((wave->is_first && (attachment->clears || attachment->is_implicit)) ||
             (wave->is_last && attachment->resolve.data)))
            return true;
    }
    return false;
}

static void plan_turns(struct job *job)
{
    struct tuff_pass *pass = job->pass;
    struct tuff_wave *wave = &pass->wave;
    uint32_t used = wave->binner_count = 0;
    for (uint32_t i = 0; i < count_hands(wave->replay); i++) {
        if (pass->hands[i] && pass->hands[i]->used_tile_count) {
            wave->binners[wave->binner_count++] = pass->hands[i];
            used += pass->hands[i]->used_tile_count;
        }
    }
    job->visits_all_tiles = has_work_everywhere(wave);
    job->turn_count = job->visits_all_tiles ? job->tile_count : used;
    atomic_store(&job->next_turn, 0);
}

static void end_wave(struct tuff_pass *pass)
{
    struct tuff_replay *replay = pass->wave.replay;
    for (uint32_t i = 0; i < count_hands(replay); i++) {
        struct tuff_hand *hand = pass->hands[i];
        if (!hand)
            continue;
        while (hand->used_tile_count)
            hand->bins[hand->used_tiles[--hand->used_tile_count]] = (struct tuff_bin){0};
        tuff_slabs_reset(&hand->groups);
        tuff_slabs_reset(&hand->pages);
        for (uint32_t k = 0; k < TUFF_COUNTER_COUNT; k++)
            replay->counters[k] += hand->counters[k];
        memset(hand->counters, 0, sizeof hand->counters);
    }
    pass->wave.is_first = false;
}

static void forget_draws(struct tuff_pass *pass)
{
    tuff_slabs_reset(&pass->memory);
    memset(pass->known_plans, 0, sizeof pass->known_plans);
    pass->viewports = NULL;
    pass->piece_count = pass->chunk_count = pass->room_in_chunk = 0;
}

void tuff_draw_waves(struct tuff_pass *pass, bool ends_pass)
{
    struct tuff_wave *wave = &pass->wave;
    struct job job = {pass, tuff_bin_piece_baseline, tuff_draw_tile_baseline,
                      wave->tiles_per_layer * wave->rendering->layer_count};
#if defined(__x86_64__)
    if (tuff_host_has_avx2() && wave->replay->engine->options->isa != TUFF_ISA_OPTION_SSE4_2) {
        job.bin_piece = tuff_bin_piece_avx2;
        job.draw_tile = tuff_draw_tile_avx2;
    }
#endif
    pass->chunk_starts[pass->chunk_count] = pass->piece_count;
    uint32_t done = 0;
    do {
        atomic_store(&job.used_bytes, 0);
        run_job(&job, bin_chunks, pass->chunk_count - done, CHUNK_NS);
        const uint32_t first = done;
        done = tuff_min(atomic_load(&job.next_chunk), pass->chunk_count);
        tuff_deliver_captures(pass, first, done);
        wave->is_last = ends_pass && done == pass->chunk_count;
        plan_turns(&job);
        run_job(&job, draw_tiles, job.turn_count, TILE_NS);
        end_wave(pass);
    } while (done < pass->chunk_count && !must_stop(wave));
    forget_draws(pass);
    if (atomic_exchange(&wave->out_of_memory, false))
        tuff_replay_fail(wave->replay, NULL, "there was no memory to draw with");
}
