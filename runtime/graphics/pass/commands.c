/* Replays the commands of passes. A draw only joins those that wait. */
#include "runtime/graphics/pass/commands.h"

#include "runtime/base/pages.h"
#include "runtime/graphics/pass/collect.h"
#include "runtime/graphics/pass/feedback.h"
#include "runtime/graphics/pass/waves.h"

#include <string.h>
#include <sys/mman.h>

/* A queue maps both at its first pass. */
struct drawing {
    struct tuff_pass pass;
    struct tuff_draw_store store;
};

static struct tuff_draw_store *store_of(struct tuff_pass *pass)
{
    return &TUFF_CONTAINER_OF(pass, struct drawing, pass)->store;
}

static bool start(struct tuff_replay *replay)
{
    return true;
}

static void stop(struct tuff_replay *replay)
{
    if (!replay->pass)
        return;
    tuff_release_hands(replay->pass);
    tuff_slabs_finish(&replay->pass->memory);
    tuff_scratch_finish(&replay->pass->implicit_memory);
    tuff_store_finish(store_of(replay->pass));
    munmap(replay->pass, sizeof(struct drawing));
    replay->pass = NULL;
}

const struct tuff_replay_part tuff_graphics_part = {start, stop};

static void finish_draws(struct tuff_replay *replay)
{
    replay->pass->finish_dispatches(replay);
    const struct tuff_wave *wave = &replay->pass->wave;
    if (replay->pass->piece_count || (wave->is_first && wave->rendering->may_be_sampled))
        tuff_draw_waves(replay->pass, false);
}

static bool is_open(const struct tuff_pass *pass)
{
    return pass && pass->wave.rendering;
}

static struct tuff_pass *open_pass(struct tuff_replay *replay)
{
    if (TUFF_LIKELY(is_open(replay->pass)))
        return replay->pass;
    tuff_replay_fail(replay, NULL, "the command runs outside a render pass");
    return NULL;
}

struct tuff_draw_store *tuff_open_draw_store(struct tuff_replay *replay)
{
    struct tuff_pass *pass = open_pass(replay);
    if (pass && !pass->piece_count)
        tuff_store_forget_blocks(store_of(pass));
    return pass ? store_of(pass) : NULL;
}

static void end_rendering(struct tuff_replay *replay, const void *record)
{
    struct tuff_pass *pass = open_pass(replay);
    if (!pass)
        return;
    tuff_draw_waves(pass, true);
    pass->wave.rendering = NULL;
    pass->wave.captures = NULL;
    replay->finish_work = pass->finish_dispatches;
}

/* Their memory is only touched if the pass takes several waves. Returns NULL for lack of it. */
static const struct tuff_rendering *
place_implicit_attachments(struct tuff_pass *pass, const struct tuff_rendering *rendering)
{
    const struct tuff_box area = tuff_box_of(rendering->area);
    uint64_t starts[TUFF_ATTACHMENT_COUNT], size = 0;
    pass->completed = *rendering;
    for (uint32_t i = 0; i < TUFF_ATTACHMENT_COUNT; i++) {
        struct tuff_target *image = &pass->completed.attachments[i].image;
        starts[i] = size;
        if (!rendering->attachments[i].is_implicit)
            continue;
        image->row_pitch =
            tuff_align_up((uint64_t)area.high[0] * rendering->sample_count * image->format->bytes,
                          TUFF_CACHE_LINE);
        image->layer_pitch = image->row_pitch * area.high[1];
        size += image->layer_pitch * rendering->layer_count + TUFF_CACHE_LINE;
    }
    if (pass->implicit_memory.size < size && !tuff_scratch_grow(&pass->implicit_memory, size))
        return NULL;
    for (uint32_t i = 0; i < TUFF_ATTACHMENT_COUNT; i++)
        if (rendering->attachments[i].is_implicit)
            pass->completed.attachments[i].image.data =
                (uint8_t *)pass->implicit_memory.memory + starts[i];
    return &pass->completed;
}

/* Shows the attachments to the checker of protected memory. */
static void announce_attachments(struct tuff_replay *replay, const struct tuff_rendering *rendering)
{
    for (uint32_t i = 0; i < TUFF_ATTACHMENT_COUNT; i++) {
        const struct tuff_attachment *attachment = &rendering->attachments[i];
        if (attachment->image.data)
            tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, attachment->image.data, 1,
                              attachment->clears || attachment->stores);
        if (attachment->resolve.data && !attachment->is_implicit)
            tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, attachment->resolve.data, 1, true);
    }
}

static void begin_rendering(struct tuff_replay *replay, const void *record)
{
    const struct tuff_rendering *rendering =
        &((const struct tuff_begin_rendering_command *)record)->rendering;
    if (replay->engine->options->has_protected_memory)
        announce_attachments(replay, rendering);
    if (!replay->pass)
        replay->pass = tuff_pages_map(sizeof(struct drawing));
    struct tuff_pass *pass = replay->pass;
    if (!pass || is_open(pass) || !(rendering = place_implicit_attachments(pass, rendering))) {
        tuff_replay_fail(replay, NULL,
                         is_open(pass) ? "another render pass is still open"
                                       : "there was no memory to draw with");
        return;
    }
    struct tuff_wave *wave = &pass->wave;
    wave->replay = replay;
    wave->rendering = rendering;
    wave->area = tuff_box_of(rendering->area);
    for (int axis = 0; axis < 2; axis++) {
        wave->tiles.low[axis] = wave->area.low[axis] >> TUFF_TILE_BITS;
        wave->tiles.high[axis] = (wave->area.high[axis] + TUFF_TILE_SIDE - 1) >> TUFF_TILE_BITS;
    }
    wave->tiles_per_row =
        tuff_box_is_empty(wave->area) ? 0 : wave->tiles.high[0] - wave->tiles.low[0];
    wave->tiles_per_layer = wave->tiles_per_row * (wave->tiles.high[1] - wave->tiles.low[1]);
    wave->is_first = true;
    pass->finish_dispatches = replay->finish_work;
    replay->finish_work = finish_draws;
}

/* A time limit holds for each draw, so with one they do not wait for each other. */
static void end_draw(struct tuff_replay *replay)
{
    if (TUFF_UNLIKELY(replay->engine->options->timeout_ms))
        finish_draws(replay);
}

static void draw(struct tuff_replay *replay, const void *record)
{
    const struct tuff_draw_command *command = record;
    if (!open_pass(replay))
        return;
    tuff_collect_draw(replay->pass, command, command->range, 0);
    end_draw(replay);
}

static struct tuff_draw_range read_range(const struct tuff_draw_command *command, uint32_t index)
{
    const uint8_t *record = command->indirect.records + (uint64_t)index * command->indirect.stride;
    if (command->indices.bytes) {
        VkDrawIndexedIndirectCommand r;
        memcpy(&r, record, sizeof r);
        return (struct tuff_draw_range){r.indexCount, r.instanceCount, r.firstIndex, r.vertexOffset,
                                        r.firstInstance};
    }
    VkDrawIndirectCommand r;
    memcpy(&r, record, sizeof r);
    return (struct tuff_draw_range){r.vertexCount, r.instanceCount, r.firstVertex, 0,
                                    r.firstInstance};
}

static void draw_indirect(struct tuff_replay *replay, const void *record)
{
    const struct tuff_draw_command *command = record;
    uint32_t count = UINT32_MAX;
    if (!open_pass(replay))
        return;
    if (command->indirect.count)
        memcpy(&count, command->indirect.count, sizeof count);
    count = tuff_min(count, command->indirect.most);
    for (uint32_t i = 0; i < count && !tuff_engine_is_lost(replay->engine); i++)
        tuff_collect_draw(replay->pass, command, read_range(command, i), i);
    end_draw(replay);
}

static void draw_captured(struct tuff_replay *replay, const void *record)
{
    const struct tuff_draw_captured_command *command = record;
    struct tuff_draw_range range = command->draw.range;
    uint32_t used;
    if (!open_pass(replay))
        return;
    memcpy(&used, command->counter, sizeof used);
    range.count = (used - tuff_min(command->start, used)) / command->stride;
    tuff_collect_draw(replay->pass, &command->draw, range, 0);
    end_draw(replay);
}

static void begin_feedback(struct tuff_replay *replay, const void *record)
{
    if (open_pass(replay))
        tuff_begin_feedback(replay->pass, ((const struct tuff_feedback_command *)record)->buffers);
}

static void end_feedback(struct tuff_replay *replay, const void *record)
{
    if (open_pass(replay))
        tuff_end_feedback(replay->pass, ((const struct tuff_feedback_command *)record)->buffers);
}

static void clear_attachment(struct tuff_replay *replay, const void *record)
{
    const struct tuff_clear_attachment_command *command = record;
    struct tuff_pass *pass = open_pass(replay);
    if (pass && pass->wave.rendering->attachments[command->attachment].image.data)
        tuff_collect_clear(pass, command);
}

#define IN_A_PASS (TUFF_COMMAND_OVERLAPS | TUFF_COMMAND_CONDITIONAL)

const struct tuff_command_type tuff_begin_rendering_type = {"vkCmdBeginRendering", begin_rendering,
                                                            0};
const struct tuff_command_type tuff_end_rendering_type = {"vkCmdEndRendering", end_rendering,
                                                          TUFF_COMMAND_OVERLAPS};
const struct tuff_command_type tuff_draw_type = {"vkCmdDraw", draw, IN_A_PASS};
const struct tuff_command_type tuff_draw_indexed_type = {"vkCmdDrawIndexed", draw, IN_A_PASS};
const struct tuff_command_type tuff_draw_indirect_type = {"vkCmdDrawIndirect", draw_indirect,
                                                          IN_A_PASS};
const struct tuff_command_type tuff_draw_indexed_indirect_type = {"vkCmdDrawIndexedIndirect",
                                                                  draw_indirect, IN_A_PASS};
const struct tuff_command_type tuff_draw_multi_type = {"vkCmdDrawMultiEXT", draw_indirect,
                                                       IN_A_PASS};
const struct tuff_command_type tuff_draw_multi_indexed_type = {"vkCmdDrawMultiIndexedEXT",
                                                               draw_indirect, IN_A_PASS};
const struct tuff_command_type tuff_draw_captured_type = {"vkCmdDrawIndirectByteCountEXT",
                                                          draw_captured, IN_A_PASS};
const struct tuff_command_type tuff_begin_feedback_type = {"vkCmdBeginTransformFeedbackEXT",
                                                           begin_feedback, 0};
const struct tuff_command_type tuff_end_feedback_type = {"vkCmdEndTransformFeedbackEXT",
                                                         end_feedback, 0};
const struct tuff_command_type tuff_clear_attachment_type = {"vkCmdClearAttachments",
                                                             clear_attachment, IN_A_PASS};
