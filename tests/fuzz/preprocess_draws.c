/* The same as preprocess.c for draws. The input picks the layout's tokens, and a damaged packet may
 * get a checksum to match, so that executing has to find the fault by itself. */
#include "runtime/compute/dispatch.h"
#include "runtime/dgc/sequences.h"
#include "runtime/graphics/pass/commands.h"
#include "tests/fuzz/target.h"

#include <string.h>

enum {
    MAX_SEQUENCES = 4,
    GROUP_COUNT = 2,
    MAX_DRAW_COUNT = 1000,
    PUSH_BYTES = 16,
};

/* Addresses count from the heap, but for 0. */
struct record {
    uint32_t action[5], choices[2], flags, pushed;
    uint32_t indices[4], vertices[4];
};

struct input {
    uint8_t source, tokens;
    uint8_t damaged_word, reseals;
    uint32_t damage, count;
    struct record records[MAX_SEQUENCES];
};

static struct tuff_engine engine;
static struct tuff_replay replay;
static struct tuff_kernel_slot slots[5];
static struct tuff_linkage bound;
static unsigned reports;
static const struct tuff_draw_tokens *running;

static bool report(struct tuff_engine *lost, const struct tuff_incident *incident)
{
    expect(strstr(incident->text, "sequence"));
    reports++;
    return false;
}

static uint64_t measure_nothing(const struct tuff_shader_args *args, uint64_t address)
{
    return 0;
}

static void expect_in_heap(const void *data, uint64_t size)
{
    const struct tuff_heap_range heap = tuff_heap_mapped_range();
    expect(!size || tuff_range_fits((uintptr_t)data - heap.start, size, heap.size));
}

/* The counts may be huge, so this takes the pass's place and only looks at what it would read. */
static void take_draw(struct tuff_replay *source, const void *record)
{
    const struct tuff_draw_command *draw = record;
    const struct tuff_draw_state *state = &draw->state;
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        const struct tuff_kernel *kernel = state->shaders->kernels[stage];
        expect(kernel ? kernel->id && kernel->info.stage == stage : stage != TUFF_VERTEX_SHADER);
    }
    expect(state->raster && state->input->count == 1);
    expect(((const uint32_t *)state->push_constants)[PUSH_BYTES / 4 - 1] == 0);
    expect_in_heap(state->input->fetches[0].data, state->input->fetches[0].size);
    expect(running->is_indexed == (draw->indices.bytes != 0));
    expect_in_heap(draw->indices.data, (uint64_t)draw->indices.count * draw->indices.bytes);
    if (!running->is_counted)
        return;
    expect(draw->indirect.most - 1 < MAX_DRAW_COUNT && !draw->indirect.count);
    expect_in_heap(draw->indirect.records,
                   (draw->indirect.most - UINT64_C(1)) * draw->indirect.stride +
                       tuff_draw_record_size(running));
}

/* The slots hold a pipeline, a vertex shader, a fragment shader, a stale id and nothing. */
static void fill_slots(void)
{
    static struct tuff_shader_program programs[TUFF_SHADER_STAGE_COUNT];
    struct tuff_kernel *kernels[TUFF_SHADER_STAGE_COUNT] = {0};
    const uint32_t attribute = tuff_input_stream(TUFF_FLAT, 0);
    for (int slot = 1; slot <= 2; slot++) {
        const enum tuff_shader_stage stage = slot == 1 ? TUFF_VERTEX_SHADER : TUFF_FRAGMENT_SHADER;
        struct tuff_shader_info *info = &programs[stage].info;
        *info = (struct tuff_shader_info){.push_constant_bytes = PUSH_BYTES, .stage = stage};
        info->streams.words[attribute / 32] = 1U << attribute % 32;
        kernels[stage] = tuff_kernel_add(&engine.kernels, &programs[stage]);
        slots[0].kernels[stage] = slots[slot].kernels[stage] = kernels[stage]->id;
        slots[3].kernels[stage] = kernels[stage]->id + (UINT64_C(1) << 32);
    }
    tuff_link_shaders(&bound, kernels);
}

static void start(void)
{
    static const struct tuff_engine_owner owner = {report};
    static const struct tuff_options options;
    static const struct tuff_host_limits limits = {.cores = 1};
    static const struct tuff_begin_rendering_command begin;
    expect(tuff_engine_init(&engine, &(struct tuff_engine_config){&tuff_default_allocator, &limits,
                                                                  64 << 20, 1, &owner, &options}));
    tuff_replay_init(&replay, &engine, 0);
    expect(tuff_compute_part.start(&replay));
    replay.host.heap_start = tuff_heap_mapped_range().start;
    replay.host.heap_size = tuff_heap_mapped_range().size;
    replay.host.measure = measure_nothing;
    fill_slots();
    tuff_begin_rendering_type.run(&replay, &begin);
}

static void add_copy(struct tuff_sequence_layout *layout, struct tuff_draw_tokens *tokens,
                     uint32_t offset, uint32_t size)
{
    if (size)
        tokens->copies[tokens->copy_count++] = (struct tuff_token_copy){{0, offset}, size};
    layout->packet_bytes += size;
}

static void lay_out(const struct input *input, struct tuff_sequence_layout *layout,
                    struct tuff_draw_tokens *tokens)
{
    static const enum tuff_kernel_source sources[] = {TUFF_KERNEL_BOUND, TUFF_KERNEL_BY_SET_INDEX,
                                                      TUFF_KERNEL_BY_STAGE_INDICES,
                                                      TUFF_KERNEL_BY_GROUP};
    static const uint32_t choice_bytes[] = {0, 4, 8, 4};
    static const struct tuff_index_type types[] = {{0, 2}, {1, 4}, {2, 1}};
    static struct tuff_push_token push = {{0, offsetof(struct record, pushed)}, false, 4, 4};
    const uint8_t bits = input->tokens;
    *tokens = (struct tuff_draw_tokens){
        .is_indexed = bits & 1,
        .binds_indices = bits & 1,
        .is_counted = bits & 2,
        .sets_front_face = bits & 4,
        .stage_mask = 1 << TUFF_VERTEX_SHADER | 1 << TUFF_FRAGMENT_SHADER,
        .binding_mask = bits >> 3 & 1,
        .stride_mask = bits >> 3 & bits >> 4 & 1,
        TUFF_COUNT_OF(types),
        types,
    };
    *layout = (struct tuff_sequence_layout){sources[input->source % 4],
                                            .stream_count = 1,
                                            {sizeof(struct record)},
                                            {sizeof(struct record)},
                                            .packet_bytes = sizeof(uint32_t) + push.size,
                                            .push_end = 8,
                                            .push_count = 1,
                                            &push,
                                            tokens};
    add_copy(layout, tokens, 0, tokens->is_counted ? 16 : tuff_draw_record_size(tokens));
    add_copy(layout, tokens, offsetof(struct record, choices), choice_bytes[input->source % 4]);
    add_copy(layout, tokens, offsetof(struct record, flags), 4 * tokens->sets_front_face);
    add_copy(layout, tokens, offsetof(struct record, indices), 16 * tokens->binds_indices);
    add_copy(layout, tokens, offsetof(struct record, vertices), 16 * tokens->binding_mask);
}

static void damage(const struct input *input, const struct tuff_sequence_layout *layout,
                   uint32_t *buffer)
{
    buffer[input->damaged_word % (tuff_preprocess_size(layout, MAX_SEQUENCES) / 4)] ^=
        input->damage;
    for (uint32_t i = 0; input->reseals & 1 && i < MAX_SEQUENCES; i++) {
        uint32_t *packet = buffer + tuff_preprocess_size(layout, i) / 4;
        *packet = tuff_packet_checksum(engine.salt, i, packet, layout->packet_bytes);
    }
}

static void execute(const struct tuff_preprocess_command *preprocess)
{
    static const struct tuff_command_type type = {"fuzzing", take_draw};
    static const struct tuff_raster_state raster;
    static const struct tuff_vertex_layout vertex_layout = {{{.offset = 8, .format = 1}}};
    static const struct tuff_vertex_buffer buffers[TUFF_MAX_VERTEX_BINDINGS];
    static const uint32_t strides[TUFF_MAX_VERTEX_BINDINGS], pushed;
    static const struct tuff_vertex_input input = {1, {{0}}};
    struct tuff_draw_packets_command *command =
        malloc(sizeof *command + GROUP_COUNT * sizeof *command->groups);
    *command = (struct tuff_draw_packets_command){
        .packets = {preprocess->layout, preprocess->output, MAX_SEQUENCES, sizeof pushed, &pushed},
        .choices = preprocess->choices,
        .draw = {{.type = &type}, .indirect = {0}},
        .vertex_bindings = {buffers, strides, running->stride_mask},
    };
    for (uint32_t i = 0; i < GROUP_COUNT; i++)
        command->groups[i] =
            (struct tuff_shader_group){&bound, &vertex_layout, &input, {&raster, &raster}};
    tuff_draw_packets(&replay, command);
    free(command);
}

static void run(const struct input *input)
{
    static const struct tuff_command_type type = {"fuzzing"};
    struct tuff_sequence_layout layout;
    struct tuff_draw_tokens tokens;
    lay_out(input, &layout, &tokens);
    running = &tokens;
    struct tuff_preprocess_command *preprocess =
        malloc(sizeof *preprocess + sizeof *preprocess->streams);
    void *buffer = calloc(1, tuff_preprocess_size(&layout, MAX_SEQUENCES));
    *preprocess = (struct tuff_preprocess_command){
        {.type = &type}, &layout,
        buffer,          MAX_SEQUENCES,
        &input->count,   .choices = {slots, TUFF_COUNT_OF(slots), GROUP_COUNT, MAX_DRAW_COUNT}};
    preprocess->streams[0] =
        (struct tuff_stream){(const uint8_t *)input->records, sizeof input->records};
    tuff_preprocess_sequences(&replay, preprocess);
    if (!reports) {
        damage(input, &layout, buffer);
        execute(preprocess);
        expect(!reports || input->damage);
    }
    running = NULL;
    free(buffer);
    free(preprocess);
}

static void relocate(uint32_t *words)
{
    uint64_t address;
    memcpy(&address, words, sizeof address);
    address += address ? tuff_heap_mapped_range().start : 0;
    memcpy(words, &address, sizeof address);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!replay.engine)
        start();
    struct input input = {0};
    memcpy(&input, data, tuff_min(size, sizeof input));
    for (struct record *record = input.records; record < input.records + MAX_SEQUENCES; record++) {
        if (input.tokens & 2)
            relocate(record->action);
        relocate(record->indices);
        relocate(record->vertices);
    }
    reports = 0;
    atomic_store(&engine.lost, false);
    atomic_store(&engine.loss_reported, false);
    run(&input);
    expect(reports == tuff_engine_is_lost(&engine));
    return 0;
}
