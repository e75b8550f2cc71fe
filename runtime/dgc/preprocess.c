/* Reads the application's streams, checks each sequence and writes its packet. */
#include "runtime/compute/dispatch.h"
#include "runtime/dgc/draw_packet.h"
#include "runtime/dgc/packets.h"

#include <inttypes.h>

enum {
    SEQUENCES_PER_UNIT = 256,
    UNIT_NS = 2500,
    REMEMBERED_ADDRESSES = 64,
};

#define UNSAVED_VUID "VUID-VkBindPipelineIndirectCommandNV-None-09093"
#define UNKNOWN_ADDRESS_VUID "VUID-VkBindPipelineIndirectCommandNV-None-09094"

struct preprocess {
    const struct tuff_preprocess_command *command;
    struct tuff_replay *replay;
    struct tuff_engine *engine;
    uint32_t stages; /* whose barriers make its input visible */
    uint32_t count;
    _Atomic uint32_t late_slot; /* of any checker */

    /* The lowest bad sequence, so that the message does not depend on timing. */
    pthread_mutex_t lock;
    uint32_t bad_sequence;
    struct tuff_sequence_fault fault;
};

/* One thread's view of a range of sequences. */
struct reader {
    struct preprocess *shared;
    uint32_t sequence;
    struct tuff_sequence_checker checker;
    struct {
        uint64_t address;
        tuff_kernel_id kernel;
    } remembered[REMEMBERED_ADDRESSES];
};

static void note_read(const struct preprocess *shared, const void *bytes, uint64_t size)
{
    tuff_replay_touch(shared->replay, shared->stages, bytes, size, false);
}

/* This and the next two return 0, which is no kernel's id, after rejecting the sequence. */
static tuff_kernel_id read_metadata(struct reader *reader, uint64_t address)
{
    struct tuff_engine *engine = reader->shared->engine;
    struct tuff_pipeline_metadata metadata;

    /* The heap is always readable, and what a dead pipeline left there explains the mistake. */
    uint64_t location = tuff_address_map_find(&engine->pipeline_addresses, address);
    const bool is_known = location != 0;
    if (!is_known) {
        const struct tuff_heap_range heap = tuff_heap_mapped_range();
        location = tuff_range_fits(address - heap.start, sizeof metadata, heap.size) ? address : 0;
    }
    if (location) {
        note_read(reader->shared, tuff_address_to_pointer(location), sizeof metadata);
        memcpy(&metadata, tuff_address_to_pointer(location), sizeof metadata);
    }
    if (!location || (!is_known && metadata.magic != TUFF_METADATA_MAGIC))
        return tuff_reject(&reader->checker, UNKNOWN_ADDRESS_VUID,
                           "0x%" PRIx64 " is not a pipeline's address", address);

    static const struct tuff_pipeline_metadata blank;
    if (memcmp(&metadata, &blank, sizeof blank) == 0)
        return tuff_reject(&reader->checker, UNSAVED_VUID,
                           "the pipeline metadata at 0x%" PRIx64
                           " is unsaved: vkCmdUpdatePipelineIndirectBufferNV has not run for it",
                           location);
    if (metadata.magic != TUFF_METADATA_MAGIC ||
        metadata.version != TUFF_GENERATED_FORMAT_VERSION ||
        metadata.checksum != TUFF_CHECKSUM_OF(engine->salt, &metadata))
        return tuff_reject(&reader->checker, UNSAVED_VUID,
                           "the pipeline metadata at 0x%" PRIx64
                           " is corrupt: it was overwritten, or never saved on this device",
                           location);
    const tuff_kernel_id id =
        tuff_kernel_id_join(metadata.kernel_index, metadata.kernel_generation);
    return tuff_kernel_find(&engine->kernels, id)
               ? id
               : tuff_reject_stale(&reader->checker, id, UNSAVED_VUID, "pipeline metadata");
}

static tuff_kernel_id find_by_address(struct reader *reader, const uint8_t *token)
{
    uint64_t address;
    memcpy(&address, token, sizeof address);
    const size_t place = tuff_mix(0, address) % REMEMBERED_ADDRESSES;
    if (reader->remembered[place].address != address || !reader->remembered[place].kernel) {
        reader->remembered[place].address = address;
        reader->remembered[place].kernel = read_metadata(reader, address);
    }
    return reader->remembered[place].kernel;
}

static tuff_kernel_id find_in_set(struct tuff_sequence_checker *checker, const uint8_t *token)
{
    uint32_t index;
    memcpy(&index, token, sizeof index);
    const struct tuff_kernel_slot *slot = tuff_read_slot(checker, index);
    if (!slot)
        return 0;
    const tuff_kernel_id id = atomic_load(&slot->kernels[TUFF_COMPUTE_SHADER]);
    return tuff_kernel_find(checker->kernels, id)
               ? id
               : tuff_reject_slot(checker, index, TUFF_COMPUTE_SHADER);
}

/* Finds the sequence's record in each stream. */
__attribute__((always_inline)) static inline bool locate_records(struct reader *reader,
                                                                 const uint8_t **records)
{
    const struct tuff_preprocess_command *command = reader->shared->command;
    const struct tuff_sequence_layout *layout = command->layout;
    uint32_t index = reader->sequence;
    if (command->indices.data) {
        const uint64_t offset = (uint64_t)index * sizeof index;
        if (!tuff_range_fits(offset, sizeof index, command->indices.size))
            return tuff_reject(&reader->checker, NULL,
                               "its index lies past the end of the index buffer");
        note_read(reader->shared, command->indices.data + offset, sizeof index);
        memcpy(&index, command->indices.data + offset, sizeof index);
    }

    for (uint32_t i = 0; i < layout->stream_count; i++) {
        const uint64_t offset = (uint64_t)index * layout->strides[i];
        if (layout->extents[i] && offset + layout->extents[i] > command->streams[i].size)
            return tuff_reject(&reader->checker, NULL, "record %u lies past the end of stream %u",
                               index, i);
        records[i] = command->streams[i].data + offset;
        note_read(reader->shared, records[i], layout->extents[i]);
    }
    return true;
}

static inline void copy_pushes(const struct reader *reader,
                               const struct tuff_sequence_layout *layout,
                               const uint8_t *const *records, uint32_t *words)
{
    for (uint32_t i = 0; i < layout->push_count; i++) {
        const struct tuff_push_token *push = &layout->pushes[i];
        if (push->is_sequence_index)
            *words = reader->sequence;
        else
            tuff_copy_words(words, records[push->source.stream] + push->source.offset, push->size);
        words += push->size / sizeof *words;
    }
}

static bool write_dispatch(struct reader *reader, void *output)
{
    struct tuff_packet *packet = output;
    const struct tuff_sequence_layout *layout = reader->shared->command->layout;
    const uint8_t *records[TUFF_MAX_STREAMS];
    if (!locate_records(reader, records))
        return false;

    tuff_kernel_id kernel = 0;
    if (layout->kernel_source != TUFF_KERNEL_BOUND) {
        const uint8_t *token = records[layout->kernel_token.stream] + layout->kernel_token.offset;
        kernel = layout->kernel_source == TUFF_KERNEL_BY_ADDRESS
                     ? find_by_address(reader, token)
                     : find_in_set(&reader->checker, token);
        if (!kernel)
            return false;
    }
    packet->kernel_index = (uint32_t)kernel;
    packet->kernel_generation = (uint32_t)(kernel >> 32);

    uint32_t *count = packet->group_count;
    memcpy(count, records[layout->dispatch_token.stream] + layout->dispatch_token.offset,
           sizeof packet->group_count);
    const int axis = tuff_find_oversized_axis(count[0], count[1], count[2]);
    if (axis >= 0)
        return tuff_reject(&reader->checker, tuff_indirect_axis_vuid(axis),
                           "its group count (%u, %u, %u) is above maxComputeWorkGroupCount",
                           count[0], count[1], count[2]);

    copy_pushes(reader, layout, records, packet->push_words);
    packet->checksum = tuff_packet_checksum(reader->shared->engine->salt, reader->sequence, packet,
                                            layout->packet_bytes);
    return true;
}

static bool write_draw(struct reader *reader, void *output)
{
    const struct tuff_sequence_layout *layout = reader->shared->command->layout;
    const uint8_t *records[TUFF_MAX_STREAMS];
    if (!locate_records(reader, records))
        return false;

    union tuff_packet_copy packet;
    uint32_t *words = packet.words + 1;
    for (uint32_t i = 0; i < layout->draw->copy_count; i++) {
        const struct tuff_token_copy *token = &layout->draw->copies[i];
        tuff_copy_words(words, records[token->source.stream] + token->source.offset, token->size);
        words += token->size / sizeof *words;
    }
    copy_pushes(reader, layout, records, words);
    packet.words[0] = tuff_packet_checksum(reader->shared->engine->salt, reader->sequence, &packet,
                                           layout->packet_bytes);
    tuff_copy_words(output, &packet, layout->packet_bytes);
    struct tuff_decoded_draw decoded;
    return tuff_decode_draw(&reader->checker, layout, packet.words, &decoded);
}

static void keep_lowest_fault(const struct reader *reader)
{
    struct preprocess *shared = reader->shared;
    pthread_mutex_lock(&shared->lock);
    if (reader->sequence < shared->bad_sequence) {
        shared->bad_sequence = reader->sequence;
        shared->fault = reader->checker.fault;
    }
    pthread_mutex_unlock(&shared->lock);
}

__attribute__((always_inline)) static inline void
write_packets(struct preprocess *shared, uint64_t first, uint64_t end,
              bool (*write)(struct reader *reader, void *output))
{
    const struct tuff_preprocess_command *command = shared->command;
    struct reader reader = {.shared = shared, .sequence = (uint32_t)(first * SEQUENCES_PER_UNIT)};
    tuff_checker_init(&reader.checker, shared->replay, &command->choices);
    const uint32_t end_sequence = (uint32_t)tuff_min(end * SEQUENCES_PER_UNIT, shared->count);
    const uint32_t packet_bytes = command->layout->packet_bytes;
    uint8_t *output = command->output + tuff_preprocess_size(command->layout, reader.sequence);
    for (; reader.sequence < end_sequence; reader.sequence++, output += packet_bytes) {
        if (!write(&reader, output)) {
            keep_lowest_fault(&reader);
            return;
        }
    }
    if (reader.checker.late_slot != TUFF_NO_SLOT)
        atomic_store(&shared->late_slot, reader.checker.late_slot);
}

static void write_dispatches(void *context, struct tuff_scratch *scratch, uint64_t first,
                             uint64_t end)
{
    write_packets(context, first, end, write_dispatch);
}

static void write_draws(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    write_packets(context, first, end, write_draw);
}

static void write_header(const struct preprocess *shared)
{
    struct tuff_preprocess_header header = {
        .magic = TUFF_PREPROCESS_MAGIC,
        .version = TUFF_GENERATED_FORMAT_VERSION,
        .sequence_count = shared->count,
        .packet_bytes = shared->command->layout->packet_bytes,
        .layout_signature = shared->command->layout->signature,
    };
    header.checksum = TUFF_CHECKSUM_OF(shared->engine->salt, &header);
    memcpy(shared->command->output, &header, sizeof header);
}

void tuff_preprocess_sequences(struct tuff_replay *replay, const void *record)
{
    const struct tuff_preprocess_command *command = record;
    /* Only the preprocessing that is part of executing obeys conditional rendering. */
    const bool is_implicit = command->command.type->flags & TUFF_COMMAND_CONDITIONAL;
    const uint32_t stages = TUFF_STAGE_PREPROCESS | (is_implicit ? TUFF_STAGE_INDIRECT : 0);
    uint32_t count = command->max_count;
    if (command->count) {
        tuff_replay_touch(replay, stages, command->count, sizeof count, false);
        memcpy(&count, command->count, sizeof count);
    }

    struct preprocess shared = {
        .command = command,
        .replay = replay,
        .engine = replay->engine,
        .stages = stages,
        .count = (uint32_t)tuff_min(count, command->max_count),
        .late_slot = TUFF_NO_SLOT,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .bad_sequence = TUFF_NO_SEQUENCE,
    };
    const uint64_t units = tuff_divide_up(shared.count, SEQUENCES_PER_UNIT);
    tuff_replay_run_job(replay,
                        &(struct tuff_job){command->layout->draw ? write_draws : write_dispatches,
                                           &shared, units, units * UNIT_NS});
    pthread_mutex_destroy(&shared.lock);

    if (shared.bad_sequence != TUFF_NO_SEQUENCE) {
        tuff_report_fault(replay, shared.bad_sequence, &shared.fault);
        return;
    }
    write_header(&shared);
    if (!is_implicit)
        tuff_replay_touch(replay, stages, command->output,
                          tuff_preprocess_size(command->layout, shared.count), true);
    tuff_report_late_slot(replay, atomic_load(&shared.late_slot));
}
