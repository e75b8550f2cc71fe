/* Reads the application's streams, checks each sequence and writes its packet. */
#include "runtime/compute/dispatch.h"
#include "runtime/dgc/sequences.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    SEQUENCES_PER_UNIT = 256,
    UNIT_NS = 2500,
    REMEMBERED_ADDRESSES = 64,
};

#define NO_SEQUENCE UINT32_MAX
#define UNSAVED_VUID "VUID-VkBindPipelineIndirectCommandNV-None-09093"
#define UNKNOWN_ADDRESS_VUID "VUID-VkBindPipelineIndirectCommandNV-None-09094"

struct preprocess {
    const struct tuff_preprocess_command *command;
    struct tuff_replay *replay;
    struct tuff_engine *engine;
    uint32_t stages; /* whose barriers make its input visible */
    uint32_t count;
    uint64_t reader;
    uint64_t submitted_at;
    _Atomic uint32_t late_slot; /* one that was written after the submission, or NO_SEQUENCE */

    /* The lowest bad sequence, so that the message does not depend on timing. */
    pthread_mutex_t lock;
    uint32_t bad_sequence;
    const char *vuid;
    char reason[256];
};

/* One thread's view of a range of sequences. */
struct reader {
    struct preprocess *shared;
    uint32_t sequence;
    struct {
        uint64_t address;
        tuff_kernel_id kernel;
    } remembered[REMEMBERED_ADDRESSES];
};

/* Always returns 0, which is no kernel's id. */
static TUFF_PRINTF(3) int reject(const struct reader *reader, const char *vuid, const char *format,
                                 ...)
{
    struct preprocess *shared = reader->shared;
    pthread_mutex_lock(&shared->lock);
    if (reader->sequence < shared->bad_sequence) {
        shared->bad_sequence = reader->sequence;
        shared->vuid = vuid;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(shared->reason, sizeof shared->reason, format, arguments);
        va_end(arguments);
    }
    pthread_mutex_unlock(&shared->lock);
    return 0;
}

static void note_read(const struct preprocess *shared, const void *bytes, uint64_t size)
{
    tuff_replay_touch(shared->replay, shared->stages, bytes, size, false);
}

static tuff_kernel_id require_live(const struct reader *reader, tuff_kernel_id id, const char *vuid,
                                   const char *holder)
{
    struct tuff_kernel_table *kernels = &reader->shared->engine->kernels;
    if (tuff_kernel_find(kernels, id))
        return id;
    char name[TUFF_KERNEL_NAME_BYTES];
    tuff_kernel_get_name(kernels, id, name);
    return reject(reader, vuid, "its %s is stale: the pipeline or shader%s%s%s was destroyed",
                  holder, *name ? " \"" : "", name, *name ? "\"" : "");
}

static tuff_kernel_id read_metadata(const struct reader *reader, uint64_t address)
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
        return reject(reader, UNKNOWN_ADDRESS_VUID, "0x%" PRIx64 " is not a pipeline's address",
                      address);

    static const struct tuff_pipeline_metadata blank;
    if (memcmp(&metadata, &blank, sizeof blank) == 0)
        return reject(reader, UNSAVED_VUID,
                      "the pipeline metadata at 0x%" PRIx64
                      " is unsaved: vkCmdUpdatePipelineIndirectBufferNV has not run for it",
                      location);
    if (metadata.magic != TUFF_METADATA_MAGIC ||
        metadata.version != TUFF_GENERATED_FORMAT_VERSION ||
        metadata.checksum != TUFF_CHECKSUM_OF(engine->salt, &metadata))
        return reject(reader, UNSAVED_VUID,
                      "the pipeline metadata at 0x%" PRIx64
                      " is corrupt: it was overwritten, or never saved on this device",
                      location);
    return require_live(reader,
                        tuff_kernel_id_join(metadata.kernel_index, metadata.kernel_generation),
                        UNSAVED_VUID, "pipeline metadata");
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

static tuff_kernel_id find_in_set(const struct reader *reader, const uint8_t *token)
{
    struct preprocess *shared = reader->shared;
    uint32_t index;
    memcpy(&index, token, sizeof index);
    if (index >= shared->command->slot_count)
        return reject(reader, NULL,
                      "index %u is past the end of the execution set, which has %u slots", index,
                      shared->command->slot_count);

    struct tuff_kernel_slot *slot = &shared->command->slots[index];
    const tuff_kernel_id id = atomic_load(&slot->kernel);
    if (id == 0)
        return reject(reader, NULL, "slot %u of the execution set is empty", index);
    if (atomic_load(&slot->last_reader) != shared->reader)
        atomic_store(&slot->last_reader, shared->reader);
    if (atomic_load(&slot->written_at) > shared->submitted_at)
        atomic_store(&shared->late_slot, index);
    return require_live(reader, id, NULL, "slot of the execution set");
}

/* Finds the sequence's record in each stream. */
static bool locate_records(const struct reader *reader, const uint8_t **records)
{
    const struct tuff_preprocess_command *command = reader->shared->command;
    const struct tuff_sequence_layout *layout = command->layout;
    uint32_t index = reader->sequence;
    if (command->indices.data) {
        const uint64_t offset = (uint64_t)index * sizeof index;
        if (!tuff_range_fits(offset, sizeof index, command->indices.size))
            return reject(reader, NULL, "its index lies past the end of the index buffer");
        note_read(reader->shared, command->indices.data + offset, sizeof index);
        memcpy(&index, command->indices.data + offset, sizeof index);
    }

    for (uint32_t i = 0; i < layout->stream_count; i++) {
        const uint64_t offset = (uint64_t)index * layout->strides[i];
        if (layout->extents[i] && offset + layout->extents[i] > command->streams[i].size)
            return reject(reader, NULL, "record %u lies past the end of stream %u", index, i);
        records[i] = command->streams[i].data + offset;
        note_read(reader->shared, records[i], layout->extents[i]);
    }
    return true;
}

static bool write_packet(struct reader *reader, struct tuff_packet *packet)
{
    const struct tuff_sequence_layout *layout = reader->shared->command->layout;
    const uint8_t *records[TUFF_MAX_STREAMS];
    if (!locate_records(reader, records))
        return false;

    tuff_kernel_id kernel = 0;
    if (layout->kernel_source != TUFF_KERNEL_BOUND) {
        const uint8_t *token = records[layout->kernel_token.stream] + layout->kernel_token.offset;
        kernel = layout->kernel_source == TUFF_KERNEL_BY_ADDRESS ? find_by_address(reader, token)
                                                                 : find_in_set(reader, token);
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
        return reject(reader, tuff_indirect_axis_vuid(axis),
                      "its group count (%u, %u, %u) is above maxComputeWorkGroupCount", count[0],
                      count[1], count[2]);

    uint32_t *words = packet->push_words;
    for (uint32_t i = 0; i < layout->push_count; i++) {
        const struct tuff_push_token *push = &layout->pushes[i];
        if (push->is_sequence_index)
            *words = reader->sequence;
        else
            tuff_copy_words(words, records[push->source.stream] + push->source.offset, push->size);
        words += push->size / sizeof *words;
    }
    packet->checksum = tuff_packet_checksum(reader->shared->engine->salt, reader->sequence, packet,
                                            layout->packet_bytes);
    return true;
}

static void write_packets(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    struct preprocess *shared = context;
    const struct tuff_preprocess_command *command = shared->command;
    struct reader reader = {.shared = shared, .sequence = (uint32_t)(first * SEQUENCES_PER_UNIT)};
    for (; reader.sequence < tuff_min(end * SEQUENCES_PER_UNIT, shared->count); reader.sequence++) {
        void *packet = command->output + tuff_preprocess_size(command->layout, reader.sequence);
        if (!write_packet(&reader, packet))
            return;
    }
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
        .reader = replay->execution.serial * TUFF_MAX_QUEUES + replay->queue_index,
        .submitted_at = replay->execution.submitted_at,
        .late_slot = NO_SEQUENCE,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .bad_sequence = NO_SEQUENCE,
    };
    const uint64_t units = tuff_divide_up(shared.count, SEQUENCES_PER_UNIT);
    tuff_replay_run_job(replay, &(struct tuff_job){write_packets, &shared, units, units * UNIT_NS});
    pthread_mutex_destroy(&shared.lock);

    if (shared.bad_sequence != NO_SEQUENCE) {
        tuff_replay_fail(replay, shared.vuid, "sequence %u cannot run: %s", shared.bad_sequence,
                         shared.reason);
        return;
    }
    write_header(&shared);
    if (!is_implicit)
        tuff_replay_touch(replay, stages, command->output,
                          tuff_preprocess_size(command->layout, shared.count), true);
    if (atomic_load(&shared.late_slot) != NO_SEQUENCE)
        tuff_replay_warn(replay, "VUID-vkUpdateIndirectExecutionSetPipelineEXT-None-11038",
                         "slot %u of the execution set was updated after work that uses it had "
                         "been submitted",
                         atomic_load(&shared.late_slot));
}
