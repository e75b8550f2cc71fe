/* Checks the packets of a preprocess buffer again and dispatches them. */
#include "runtime/compute/dispatch.h"
#include "runtime/dgc/sequences.h"

#include <string.h>

static bool read_count(struct tuff_replay *replay,
                       const struct tuff_execute_packets_command *command, uint32_t *count)
{
    struct tuff_preprocess_header header;
    memcpy(&header, command->input, sizeof header);
    *count = header.sequence_count;

    const char *reason = NULL;
    if (header.magic != TUFF_PREPROCESS_MAGIC || header.version != TUFF_GENERATED_FORMAT_VERSION ||
        header.checksum != TUFF_CHECKSUM_OF(replay->engine->salt, &header))
        reason = "is corrupt, or was never preprocessed";
    else if (header.layout_signature != command->layout->signature ||
             header.packet_bytes != command->layout->packet_bytes)
        reason = "was preprocessed with another layout";
    else if (header.sequence_count > command->max_count)
        reason = "was preprocessed with a larger count";
    if (reason)
        tuff_replay_fail(replay, command->unprocessed_vuid,
                         "sequence 0 cannot run: the preprocess buffer %s", reason);
    return !reason;
}

static struct tuff_kernel *check_packet(struct tuff_replay *replay,
                                        const struct tuff_execute_packets_command *command,
                                        uint32_t sequence, const struct tuff_packet *packet)
{
    struct tuff_engine *engine = replay->engine;
    const uint32_t *count = packet->group_count;
    if (packet->checksum !=
            tuff_packet_checksum(engine->salt, sequence, packet, command->layout->packet_bytes) ||
        tuff_find_oversized_axis(count[0], count[1], count[2]) >= 0) {
        tuff_replay_fail(replay, command->unprocessed_vuid,
                         "sequence %u cannot run: its packet in the preprocess buffer is corrupt",
                         sequence);
        return NULL;
    }
    if (command->layout->kernel_source == TUFF_KERNEL_BOUND)
        return command->bound_kernel;

    const tuff_kernel_id id = tuff_kernel_id_join(packet->kernel_index, packet->kernel_generation);
    struct tuff_kernel *kernel = tuff_kernel_find(&engine->kernels, id);
    if (!kernel) {
        char name[TUFF_KERNEL_NAME_BYTES];
        tuff_kernel_get_name(&engine->kernels, id, name);
        tuff_replay_fail(
            replay, command->unprocessed_vuid,
            "sequence %u cannot run: its packet is stale: the pipeline or shader%s%s%s "
            "was destroyed after preprocessing",
            sequence, *name ? " \"" : "", name, *name ? "\"" : "");
    }
    return kernel;
}

/* The tokens overlay the bytes that the command buffer had pushed. */
static const void *build_push_constants(struct tuff_replay *replay,
                                        const struct tuff_execute_packets_command *command,
                                        const struct tuff_packet *packet, uint32_t shader_bytes)
{
    const struct tuff_sequence_layout *layout = command->layout;
    const uint32_t size = (uint32_t)tuff_align_up(shader_bytes, sizeof(uint32_t));
    if (layout->push_count == 0 && size <= command->push_bytes)
        return command->push_constants;

    uint8_t *bytes = tuff_batch_reserve_push_constants(replay->batch,
                                                       (uint32_t)tuff_max(size, layout->push_end));
    tuff_copy_words(bytes, command->push_constants, (uint32_t)tuff_min(size, command->push_bytes));
    if (size > command->push_bytes)
        memset(bytes + command->push_bytes, 0, size - command->push_bytes);

    const uint32_t *words = packet->push_words;
    for (uint32_t i = 0; i < layout->push_count; i++) {
        tuff_copy_words(bytes + layout->pushes[i].push_offset, words, layout->pushes[i].size);
        words += layout->pushes[i].size / sizeof *words;
    }
    return bytes;
}

void tuff_execute_packets(struct tuff_replay *replay, const void *record)
{
    const struct tuff_execute_packets_command *command = record;
    uint32_t count;
    if (!read_count(replay, command, &count))
        return;
    tuff_replay_touch(replay, TUFF_STAGE_INDIRECT, command->input,
                      tuff_preprocess_size(command->layout, count), false);
    if (!replay->pinned_kernels)
        tuff_kernel_table_pin(&replay->engine->kernels);
    replay->pinned_kernels = true;

    union {
        struct tuff_packet packet;
        uint32_t words[TUFF_MAX_PACKET_BYTES / sizeof(uint32_t)];
    } copy;
    struct tuff_shader_args args = {.sets = command->sets, .host = &replay->host};
    for (uint32_t sequence = 0; sequence < count && !tuff_engine_is_lost(replay->engine);
         sequence++) {
        const uint8_t *source = command->input + tuff_preprocess_size(command->layout, sequence);
        memcpy(&copy.packet, source, sizeof copy.packet);
        tuff_copy_words(copy.packet.push_words, source + sizeof copy.packet,
                        command->layout->packet_bytes - sizeof copy.packet);
        struct tuff_kernel *kernel = check_packet(replay, command, sequence, &copy.packet);
        if (!kernel)
            return;

        args.push_constants =
            build_push_constants(replay, command, &copy.packet, kernel->info.push_constant_bytes);
        memcpy(args.group_count, copy.packet.group_count, sizeof args.group_count);
        replay->origin.sequence = sequence;
        tuff_replay_dispatch(replay, kernel, &args, NULL);
    }
}
