/* What executing dispatches and executing draws share. */
#pragma once

#include "runtime/dgc/sequences.h"

union tuff_packet_copy {
    struct tuff_packet packet;
    uint32_t words[TUFF_MAX_PACKET_BYTES / sizeof(uint32_t)];
};

/* Checks the header, and pins the kernels. Returns the number of packets, or 0 after losing the
 * device. */
uint32_t tuff_open_packets(struct tuff_replay *replay, const struct tuff_packets *packets);

/* Loses the device. */
__attribute__((cold)) void tuff_report_corrupt_packet(struct tuff_replay *replay,
                                                      const struct tuff_packets *packets,
                                                      uint32_t sequence);

/* The room that tuff_overlay_pushes() needs, or 0 if the command buffer's push constants will do.
 */
static inline uint32_t tuff_overlay_size(const struct tuff_packets *packets, uint32_t shader_bytes)
{
    if (packets->layout->push_count == 0 && shader_bytes <= packets->push_bytes)
        return 0;
    return (uint32_t)tuff_max(tuff_align_up(shader_bytes, sizeof(uint32_t)),
                              packets->layout->push_end);
}

/* Lays the words of a packet over the bytes that the command buffer had pushed. */
static inline const void *tuff_overlay_pushes(uint8_t *bytes, const struct tuff_packets *packets,
                                              const uint32_t *words, uint32_t shader_bytes)
{
    const struct tuff_sequence_layout *layout = packets->layout;
    const uint32_t size = (uint32_t)tuff_align_up(shader_bytes, sizeof(uint32_t));
    tuff_copy_words(bytes, packets->push_constants, (uint32_t)tuff_min(size, packets->push_bytes));
    if (size > packets->push_bytes)
        memset(bytes + packets->push_bytes, 0, size - packets->push_bytes);
    for (uint32_t i = 0; i < layout->push_count; i++) {
        tuff_copy_words(bytes + layout->pushes[i].push_offset, words, layout->pushes[i].size);
        words += layout->pushes[i].size / sizeof *words;
    }
    return bytes;
}
