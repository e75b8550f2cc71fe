/* The one engine behind NV and EXT generated commands: what both are translated into. */
#pragma once

#include "runtime/base/words.h"
#include "runtime/dgc/formats.h"
#include "runtime/queue/replay.h"

enum {
    TUFF_MAX_SEQUENCES = 1 << 24,
    TUFF_MAX_STREAMS = 16,
    TUFF_MAX_PACKET_BYTES = sizeof(struct tuff_packet) + TUFF_MAX_PUSH_CONSTANT_BYTES,
};

struct tuff_token {
    uint32_t stream;
    uint32_t offset;
};

struct tuff_push_token {
    struct tuff_token source;
    bool is_sequence_index; /* so the stream is not read */
    uint32_t push_offset;
    uint32_t size;
};

enum tuff_kernel_source {
    TUFF_KERNEL_BOUND,
    TUFF_KERNEL_BY_ADDRESS,
    TUFF_KERNEL_BY_SET_INDEX,
};

struct tuff_sequence_layout {
    enum tuff_kernel_source kernel_source;
    struct tuff_token kernel_token;
    struct tuff_token dispatch_token;
    uint32_t stream_count;
    uint32_t strides[TUFF_MAX_STREAMS];
    uint32_t extents[TUFF_MAX_STREAMS]; /* how far into its record any token reads */
    uint32_t packet_bytes;
    uint32_t push_end; /* of the last byte that a token pushes */
    uint32_t signature;
    uint32_t push_count;
    struct tuff_push_token *pushes;
};

/* An entry of an execution set. The host may write it while other entries are being read. */
struct tuff_kernel_slot {
    _Atomic tuff_kernel_id kernel; /* 0 while empty */
    _Atomic uint64_t written_at;   /* by the engine's clock */
    _Atomic uint64_t last_reader;  /* serial * TUFF_MAX_QUEUES + queue index */
};

struct tuff_stream {
    const uint8_t *data;
    uint64_t size;
};

struct tuff_preprocess_command {
    struct tuff_command command;
    const struct tuff_sequence_layout *layout;
    uint8_t *output; /* has room for `max_count` packets */
    uint32_t max_count;
    const void *count;          /* may be NULL */
    struct tuff_stream indices; /* may have no data */
    struct tuff_kernel_slot *slots;
    uint32_t slot_count;
    struct tuff_stream streams[];
};

struct tuff_execute_packets_command {
    struct tuff_command command;
    const struct tuff_sequence_layout *layout;
    const uint8_t *input;
    uint32_t max_count;
    const char *unprocessed_vuid;
    struct tuff_kernel *bound_kernel;
    const struct tuff_bound_set *sets; /* all of them */
    const void *push_constants;
    uint32_t push_bytes;
};

/* The `run` of each extension's command types. */
void tuff_preprocess_sequences(struct tuff_replay *replay, const void *record);
void tuff_execute_packets(struct tuff_replay *replay, const void *record);

static inline uint64_t tuff_preprocess_size(const struct tuff_sequence_layout *layout,
                                            uint32_t sequence_count)
{
    return sizeof(struct tuff_preprocess_header) + (uint64_t)sequence_count * layout->packet_bytes;
}
