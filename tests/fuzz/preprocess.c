/* Preprocesses and executes whatever a shader may have written: the input is a count, four indices,
 * where to damage the packets, and a stream whose tokens may also be metadata. */
#include "runtime/compute/dispatch.h"
#include "runtime/dgc/sequences.h"
#include "tests/fuzz/target.h"

#include <string.h>

enum {
    MAX_SEQUENCES = 4,
    PACKET_BYTES = sizeof(struct tuff_packet) + 8,
};

struct input {
    uint8_t source; /* of the kernel */
    uint8_t has_indices, damaged_byte, damage;
    uint32_t count, indices[MAX_SEQUENCES];
    uint8_t stream[128];
};

static struct tuff_engine engine;
static struct tuff_replay replay;
static unsigned reports, dispatches;

static bool report(struct tuff_engine *lost, const struct tuff_incident *incident)
{
    expect(strstr(incident->text, "sequence"));
    reports++;
    return false;
}

/* The group counts may be huge, so a watcher takes the dispatches and drops them. */
static void take_dispatch(struct tuff_replay *source, const struct tuff_batch_item *item)
{
    expect(item->call.kernel == &engine.kernels.pages[0][0] &&
           item->call.args.group_count[1] <= 65535);
    dispatches++;
}

static struct tuff_kernel *start(void)
{
    static const struct tuff_engine_owner owner = {report};
    static const struct tuff_options options;
    static const struct tuff_host_limits limits = {.cores = 1};
    static struct tuff_watcher watcher = {.dispatch = take_dispatch};
    static struct tuff_shader_program program = {.info = {{1, 1, 1}, .push_constant_bytes = 16}};
    expect(tuff_engine_init(&engine, &(struct tuff_engine_config){&tuff_default_allocator, &limits,
                                                                  64 << 20, 1, &owner, &options}));
    tuff_replay_init(&replay, &engine, 0);
    expect(tuff_compute_part.start(&replay));
    replay.watcher = &watcher;
    return tuff_kernel_add(&engine.kernels, &program);
}

static void run(const struct input *input, struct tuff_kernel *kernel)
{
    static const struct tuff_command_type type = {"fuzzing"};
    struct tuff_push_token pushes[] = {{{0, 8}, false, 4, 4}, {{0}, true, 12, 4}};
    const struct tuff_sequence_layout layout = {
        input->source % 3,     {0, 0}, {0, 12}, 1, {24}, {24}, PACKET_BYTES, 16, 0,
        TUFF_COUNT_OF(pushes), pushes};
    struct tuff_kernel_slot slots[2] = {{.kernels = {atomic_load(&kernel->id)}}};
    uint8_t packets[sizeof(struct tuff_preprocess_header) + MAX_SEQUENCES * PACKET_BYTES]
        __attribute__((aligned(4))) = {0};

    struct tuff_preprocess_command *preprocess =
        malloc(sizeof *preprocess + sizeof *preprocess->streams);
    *preprocess = (struct tuff_preprocess_command){
        {.type = &type},
        &layout,
        packets,
        MAX_SEQUENCES,
        &input->count,
        {input->has_indices & 1 ? (const uint8_t *)input->indices : NULL,
         sizeof input->indices - input->has_indices % 16},
        {slots, TUFF_COUNT_OF(slots)}};
    preprocess->streams[0] = (struct tuff_stream){input->stream, sizeof input->stream};
    tuff_preprocess_sequences(&replay, preprocess);
    free(preprocess);
    if (reports)
        return;

    packets[input->damaged_byte % sizeof packets] ^= input->damage;
    tuff_dispatch_packets(
        &replay,
        &(struct tuff_dispatch_packets_command){
            {.type = &type}, {&layout, packets, MAX_SEQUENCES, 4, (uint32_t[1]){0}}, kernel});
    expect(reports ? input->damage : dispatches == tuff_min(input->count, MAX_SEQUENCES));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct tuff_kernel *kernel;
    if (!kernel)
        kernel = start();
    struct input input = {0};
    memcpy(&input, data, tuff_min(size, sizeof input));

    /* Addresses count from the heap, which starts with sound metadata and then the stream. */
    char *heap = tuff_address_to_pointer(tuff_heap_mapped_range().start);
    const struct tuff_pipeline_metadata metadata = tuff_metadata_make(engine.salt, kernel);
    memcpy(heap, &metadata, sizeof metadata);
    memcpy(heap + sizeof metadata, input.stream, sizeof input.stream);
    for (size_t at = 0; input.source % 3 == TUFF_KERNEL_BY_ADDRESS && at < sizeof input.stream;
         at += 24) {
        uint64_t address;
        memcpy(&address, input.stream + at, sizeof address);
        memcpy(input.stream + at, &(uint64_t){address + tuff_heap_mapped_range().start},
               sizeof address);
    }

    reports = dispatches = 0;
    atomic_store(&engine.lost, false);
    atomic_store(&engine.loss_reported, false);
    run(&input, kernel);
    expect(reports == tuff_engine_is_lost(&engine));
    return 0;
}
