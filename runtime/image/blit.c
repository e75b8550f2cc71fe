/* Runs blits and resolves, in bands of rows that the workers can share. */
#include "runtime/image/blit.h"

enum {
    BAND_TEXELS = 4096,
    BAND_NS = 6000,
    SHORTEST_ROW_TEXELS = 16, /* a shorter one takes as long */
};

struct job {
    struct tuff_blit blit;
    void (*blit_rows)(const struct tuff_blit *blit, uint64_t first, uint64_t end);
    uint64_t rows, rows_per_band;
};

static void blit_bands(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    const struct job *job = context;
    job->blit_rows(&job->blit, first * job->rows_per_band,
                   tuff_min(end * job->rows_per_band, job->rows));
}

static void prepare_source(const struct tuff_blit_command *command, struct tuff_view *view)
{
    uint32_t modes =
        TUFF_SAMPLER_UNNORMALIZED | (command->is_linear ? TUFF_SAMPLER_MAGNIFIES_LINEARLY : 0);
    for (int axis = 0; axis < 3; axis++)
        modes |= VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE << axis * TUFF_SAMPLER_ADDRESS_BITS;
    view->image = command->level;
    view->sampler = (struct tuff_sampler_descriptor){modes};
    view->access = (union tuff_image_access){
        {TUFF_IMAGE_SAMPLE, 2 + command->is_volume, .is_arrayed = !command->is_volume}};
    tuff_view_prepare(view);
}

static void run_blit(struct tuff_replay *replay, const void *record)
{
    const struct tuff_blit_command *command = record;
    const struct tuff_texel_box *from = &command->source, *to = &command->destination;
    tuff_touch_rows(replay, &from->rows, from->row_bytes, from->blocks[1], from->blocks[2], false);
    tuff_touch_rows(replay, &to->rows, to->row_bytes, to->blocks[1], to->blocks[2], true);

    const uint64_t row_texels =
        tuff_max((uint64_t)to->blocks[0] * command->sample_count, SHORTEST_ROW_TEXELS);
    struct job job = {{command},
                      tuff_blit_rows_baseline,
                      (uint64_t)to->blocks[1] * to->blocks[2],
                      tuff_divide_up(BAND_TEXELS, row_texels)};
#if defined(__x86_64__)
    if (tuff_host_has_avx2() && replay->engine->options->isa != TUFF_ISA_OPTION_SSE4_2)
        job.blit_rows = tuff_blit_rows_avx2;
#endif
    if (command->sample_count == 1)
        prepare_source(command, &job.blit.view);
    const uint64_t bands = tuff_divide_up(job.rows, job.rows_per_band);
    tuff_replay_run_job(replay, &(struct tuff_job){blit_bands, &job, bands, bands * BAND_NS});
}

const struct tuff_command_type tuff_blit_type = {"vkCmdBlitImage", run_blit,
                                                 TUFF_COMMAND_TRANSFERS};
const struct tuff_command_type tuff_resolve_type = {"vkCmdResolveImage", run_blit,
                                                    TUFF_COMMAND_TRANSFERS};
