/* Checks the packets of a preprocess buffer again, and makes of each the record that a command
 * buffer would hold for the same draw. That joins the pass as any other does. */
#include "runtime/dgc/draw_log.h"
#include "runtime/dgc/draw_packet.h"
#include "runtime/dgc/packets.h"
#include "runtime/graphics/pass/commands.h"

struct generator {
    const struct tuff_draw_packets_command *command;
    const struct tuff_sequence_layout *layout;
    struct tuff_replay *replay;
    struct tuff_draw_store *store;
    struct tuff_sequence_checker checker;
    /* It starts as what is bound, and each sequence changes the same parts of it. */
    struct tuff_decoded_draw decoded;
};

static void start_from_bound_state(struct generator *g)
{
    const struct tuff_draw_packets_command *command = g->command;
    struct tuff_decoded_draw *decoded = &g->decoded;
    *decoded = (struct tuff_decoded_draw){.indices = command->draw.indices};
    memcpy(decoded->vertex_buffers, command->vertex_bindings.buffers,
           sizeof decoded->vertex_buffers);
    memcpy(decoded->strides, command->vertex_bindings.strides, sizeof decoded->strides);
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        struct tuff_kernel *kernel = command->groups[0].shaders->kernels[stage];
        decoded->kernels[stage] = kernel;
        decoded->kernel_ids[stage] = kernel ? atomic_load(&kernel->id) : 0;
    }
}

static bool read_packet(struct generator *g, uint32_t sequence, union tuff_packet_copy *copy)
{
    const struct tuff_packets *packets = &g->command->packets;
    const uint32_t size = g->layout->packet_bytes;
    tuff_copy_words(copy, packets->input + tuff_preprocess_size(g->layout, sequence), size);
    if (copy->words[0] != tuff_packet_checksum(g->replay->engine->salt, sequence, copy, size)) {
        tuff_report_corrupt_packet(g->replay, packets, sequence);
        return false;
    }
    if (tuff_decode_draw(&g->checker, g->layout, copy->words, &g->decoded))
        return true;
    tuff_report_fault(g->replay, sequence, &g->checker.fault);
    return false;
}

static const struct tuff_linkage *find_shaders(struct generator *g)
{
    const enum tuff_kernel_source source = g->layout->kernel_source;
    if (source == TUFF_KERNEL_BOUND || source == TUFF_KERNEL_BY_GROUP)
        return g->command->groups[g->decoded.group].shaders;
    return tuff_store_link(g->store, g->replay, g->decoded.kernels, g->decoded.kernel_ids);
}

static uint32_t count_push_bytes(const struct tuff_linkage *shaders)
{
    uint32_t bytes = 0;
    for (int stage = TUFF_VERTEX_SHADER; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        if (shaders->kernels[stage])
            bytes = (uint32_t)tuff_max(bytes, shaders->kernels[stage]->info.push_constant_bytes);
    }
    return bytes;
}

static void set_action(struct generator *g, struct tuff_draw_command *draw)
{
    const struct tuff_decoded_draw *decoded = &g->decoded;
    if (!g->layout->draw->is_counted) {
        draw->range = decoded->range;
        return;
    }
    draw->indirect.records = decoded->counted.records;
    draw->indirect.stride = decoded->counted.stride;
    draw->indirect.most = decoded->counted.count;
}

/* The record, its vertex input and its push constants share one block of the store. */
static const struct tuff_draw_command *build_draw(struct generator *g,
                                                  const struct tuff_linkage *shaders)
{
    const struct tuff_draw_packets_command *command = g->command;
    const struct tuff_decoded_draw *decoded = &g->decoded;
    const struct tuff_shader_group *group = &command->groups[decoded->group];
    const bool keeps_input = shaders == group->shaders && !g->layout->draw->binding_mask;
    const size_t input_size = keeps_input ? 0 : tuff_vertex_input_size(shaders->attribute_mask);
    const uint32_t shader_bytes = count_push_bytes(shaders);
    const uint32_t push_size = tuff_overlay_size(&command->packets, shader_bytes);
    struct tuff_draw_command *draw =
        tuff_store_take(g->store, g->replay, sizeof *draw + input_size + push_size);
    if (!draw)
        return NULL;

    *draw = command->draw;
    draw->state.shaders = shaders;
    draw->state.input = group->input;
    draw->state.raster = group->rasters[decoded->is_clockwise];
    draw->indices = decoded->indices;
    set_action(g, draw);
    if (!keeps_input) {
        struct tuff_vertex_input *input = (struct tuff_vertex_input *)(draw + 1);
        tuff_fold_vertex_input(input, shaders->attribute_mask, group->vertex_layout,
                               (struct tuff_vertex_bindings){decoded->vertex_buffers,
                                                             decoded->strides,
                                                             command->vertex_bindings.stride_mask});
        draw->state.input = input;
    }
    if (push_size)
        draw->state.push_constants =
            tuff_overlay_pushes((uint8_t *)(draw + 1) + input_size, &command->packets,
                                decoded->push_words, shader_bytes);
    return draw;
}

/* Culling shaders leave many of these. */
static bool is_empty(const struct generator *g)
{
    return g->layout->draw->is_counted
               ? g->decoded.counted.count == 0
               : g->decoded.range.count == 0 || g->decoded.range.instance_count == 0;
}

static void run_sequence(struct generator *g)
{
    const bool is_logged = g->replay->engine->options->debug & TUFF_DEBUG_DGC;
    if (is_empty(g) && !is_logged)
        return;
    const struct tuff_linkage *shaders = find_shaders(g);
    const struct tuff_draw_command *draw = shaders ? build_draw(g, shaders) : NULL;
    if (!draw)
        return;
    if (TUFF_UNLIKELY(is_logged))
        tuff_log_draw(g->replay, g->layout->draw, draw, count_push_bytes(shaders));
    draw->command.type->run(g->replay, draw);
}

void tuff_draw_packets(struct tuff_replay *replay, const void *record)
{
    struct generator g;
    g.command = record;
    g.layout = g.command->packets.layout;
    g.replay = replay;
    g.store = tuff_open_draw_store(replay);
    const uint32_t count = g.store ? tuff_open_packets(replay, &g.command->packets) : 0;
    tuff_checker_init(&g.checker, replay, &g.command->choices);
    start_from_bound_state(&g);

    union tuff_packet_copy copy;
    for (uint32_t sequence = 0; sequence < count && !tuff_engine_is_lost(replay->engine);
         sequence++) {
        if (!read_packet(&g, sequence, &copy))
            return;
        replay->origin.sequence = sequence;
        run_sequence(&g);
    }
    tuff_report_late_slot(replay, g.checker.late_slot);
}
