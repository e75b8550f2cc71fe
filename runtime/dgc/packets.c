/* Opens a preprocess buffer. */
#include "runtime/dgc/packets.h"

static const char *find_flaw(const struct tuff_preprocess_header *header, uint64_t salt,
                             const struct tuff_packets *packets)
{
    if (header->magic != TUFF_PREPROCESS_MAGIC ||
        header->version != TUFF_GENERATED_FORMAT_VERSION ||
        header->checksum != TUFF_CHECKSUM_OF(salt, header))
        return "is corrupt, or was never preprocessed";
    if (header->layout_signature != packets->layout->signature ||
        header->packet_bytes != packets->layout->packet_bytes)
        return "was preprocessed with another layout";
    return header->sequence_count > packets->max_count ? "was preprocessed with a larger count"
                                                       : NULL;
}

uint32_t tuff_open_packets(struct tuff_replay *replay, const struct tuff_packets *packets)
{
    struct tuff_preprocess_header header;
    memcpy(&header, packets->input, sizeof header);
    const char *flaw = find_flaw(&header, replay->engine->salt, packets);
    if (flaw) {
        tuff_replay_fail(replay, packets->unprocessed_vuid,
                         "sequence 0 cannot run: the preprocess buffer %s", flaw);
        return 0;
    }
    tuff_replay_touch(replay, TUFF_STAGE_INDIRECT, packets->input,
                      tuff_preprocess_size(packets->layout, header.sequence_count), false);
    if (!replay->pinned_kernels)
        tuff_kernel_table_pin(&replay->engine->kernels);
    replay->pinned_kernels = true;
    return header.sequence_count;
}

void tuff_report_corrupt_packet(struct tuff_replay *replay, const struct tuff_packets *packets,
                                uint32_t sequence)
{
    tuff_replay_fail(replay, packets->unprocessed_vuid,
                     "sequence %u cannot run: its packet in the preprocess buffer is corrupt",
                     sequence);
}
