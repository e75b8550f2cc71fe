/* Checks the packets of a preprocess buffer again and dispatches them. */
#include "runtime/compute/dispatch.h"

#include "runtime/dgc/packets.h"

static struct tuff_kernel *check_packet(struct tuff_replay *replay,
                                        const struct tuff_dispatch_packets_command *command,
                                        uint32_t sequence, const struct tuff_packet *packet)
{
    struct tuff_engine *engine = replay->engine;
    const struct tuff_sequence_layout *layout = command->packets.layout;
    const uint32_t *count = packet->group_count;
    if (packet->checksum !=
            tuff_packet_checksum(engine->salt, sequence, packet, layout->packet_bytes) ||
        tuff_find_oversized_axis(count[0], count[1], count[2]) >= 0) {
        tuff_report_corrupt_packet(replay, &command->packets, sequence);
        return NULL;
    }
    if (layout->kernel_source == TUFF_KERNEL_BOUND)
        return command->bound_kernel;

    const tuff_kernel_id id = tuff_kernel_id_join(packet->kernel_index, packet->kernel_generation);
    struct tuff_kernel *kernel = tuff_kernel_find(&engine->kernels, id);
    if (!kernel) {
        char name[TUFF_KERNEL_NAME_BYTES];
        tuff_kernel_get_name(&engine->kernels, id, name);
        tuff_replay_fail(
            replay, command->packets.unprocessed_vuid,
            "sequence %u cannot run: its packet is stale: the pipeline or shader%s%s%s "
            "was destroyed after preprocessing",
            sequence, *name ? " \"" : "", name, *name ? "\"" : "");
    }
    return kernel;
}

static const void *build_push_constants(struct tuff_replay *replay,
                                        const struct tuff_packets *packets,
                                        const struct tuff_packet *packet, uint32_t shader_bytes)
{
    const uint32_t size = tuff_overlay_size(packets, shader_bytes);
    return size ? tuff_overlay_pushes(tuff_batch_reserve_push_constants(replay->batch, size),
                                      packets, packet->push_words, shader_bytes)
                : packets->push_constants;
}

void tuff_dispatch_packets(struct tuff_replay *replay, const void *record)
{
    const struct tuff_dispatch_packets_command *command = record;
    const struct tuff_packets *packets = &command->packets;
    const uint32_t count = tuff_open_packets(replay, packets);
    union tuff_packet_copy copy;
    struct tuff_shader_args args = {.sets = command->sets, .host = &replay->host};
    for (uint32_t sequence = 0; sequence < count && !tuff_engine_is_lost(replay->engine);
         sequence++) {
        const uint8_t *source = packets->input + tuff_preprocess_size(packets->layout, sequence);
        memcpy(&copy.packet, source, sizeof copy.packet);
        tuff_copy_words(copy.packet.push_words, source + sizeof copy.packet,
                        packets->layout->packet_bytes - sizeof copy.packet);
        struct tuff_kernel *kernel = check_packet(replay, command, sequence, &copy.packet);
        if (!kernel)
            return;

        args.push_constants =
            build_push_constants(replay, packets, &copy.packet, kernel->info.push_constant_bytes);
        memcpy(args.group_count, copy.packet.group_count, sizeof args.group_count);
        replay->origin.sequence = sequence;
        tuff_replay_dispatch(replay, kernel, &args, NULL);
    }
}
