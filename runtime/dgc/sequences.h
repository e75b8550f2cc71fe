/* The one engine behind NV and EXT generated commands: what both are translated into. */
#pragma once

#include "runtime/base/words.h"
#include "runtime/dgc/formats.h"
#include "runtime/graphics/commands.h"
#include "runtime/graphics/vertex_layout.h"

enum {
    TUFF_MAX_SEQUENCES = 1 << 24,
    TUFF_MAX_STREAMS = 16,
    /* The action, the shaders, the state flags and the buffers. None is larger than an action. */
    TUFF_MAX_DRAW_TOKENS = 4 + TUFF_MAX_VERTEX_BINDINGS,
    TUFF_MAX_PACKET_BYTES = sizeof(uint32_t) +
                            TUFF_MAX_DRAW_TOKENS * sizeof(VkDrawIndexedIndirectCommand) +
                            TUFF_MAX_PUSH_CONSTANT_BYTES,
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
    TUFF_KERNEL_BY_STAGE_INDICES, /* one into the set for each stage that changes */
    TUFF_KERNEL_BY_GROUP,
};

/* What a stream calls an index type. */
struct tuff_index_type {
    uint32_t value, bytes;
};

/* The tokens of a layout that draws, but for its pushes. */
struct tuff_draw_tokens {
    bool is_indexed;
    bool is_counted; /* the action gives the address of any number of draws */
    bool sets_front_face, binds_indices;
    uint32_t stage_mask;   /* for TUFF_KERNEL_BY_STAGE_INDICES, by enum tuff_shader_stage */
    uint32_t binding_mask; /* the vertex buffers that each sequence binds */
    uint32_t stride_mask;  /* those of them whose stride it gives too */
    uint32_t index_type_count;
    const struct tuff_index_type *index_types; /* the first that matches counts */

    /* What a packet holds of them, in its order. */
    uint32_t copy_count;
    struct tuff_token_copy {
        struct tuff_token source;
        uint32_t size;
    } copies[TUFF_MAX_DRAW_TOKENS];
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
    const struct tuff_draw_tokens *draw; /* NULL if it dispatches */
};

/* An entry of an execution set. The host may write it while other entries are being read. */
struct tuff_kernel_slot {
    _Atomic uint64_t written_at;  /* by the engine's clock */
    _Atomic uint64_t last_reader; /* serial * TUFF_MAX_QUEUES + queue index */
    _Atomic tuff_kernel_id kernels[TUFF_SHADER_STAGE_COUNT]; /* 0 for a stage that it lacks */
};

/* What the tokens of one call may choose from. */
struct tuff_choices {
    struct tuff_kernel_slot *slots;
    uint32_t slot_count;
    uint32_t group_count;
    uint32_t max_draw_count;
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
    struct tuff_choices choices;
    struct tuff_stream streams[];
};

/* A preprocess buffer, and the push constants that its packets overlay. */
struct tuff_packets {
    const struct tuff_sequence_layout *layout;
    const uint8_t *input;
    uint32_t max_count;
    uint32_t push_bytes;
    const void *push_constants;
    const char *unprocessed_vuid;
};

struct tuff_dispatch_packets_command {
    struct tuff_command command;
    struct tuff_packets packets;
    struct tuff_kernel *bound_kernel;
    const struct tuff_bound_set *sets; /* all of them */
};

/* What differs between the shader groups of a pipeline. */
struct tuff_shader_group {
    const struct tuff_linkage *shaders;
    const struct tuff_vertex_layout *vertex_layout;
    const struct tuff_vertex_input *input;      /* of that and the bound buffers */
    const struct tuff_raster_state *rasters[2]; /* by the front-face token, or else the first */
};

struct tuff_draw_packets_command {
    struct tuff_command command;
    struct tuff_packets packets;
    struct tuff_choices choices;
    /* What each sequence starts from: the type of its action, the bound state with all sets, and
     * the bound indices. */
    struct tuff_draw_command draw;
    struct tuff_vertex_bindings vertex_bindings;
    struct tuff_shader_group groups[]; /* without a group token, one for what is bound */
};

/* The `run` of each extension's command types. */
void tuff_preprocess_sequences(struct tuff_replay *replay, const void *record);
void tuff_dispatch_packets(struct tuff_replay *replay, const void *record);
void tuff_draw_packets(struct tuff_replay *replay, const void *record);

static inline uint64_t tuff_preprocess_size(const struct tuff_sequence_layout *layout,
                                            uint32_t sequence_count)
{
    return sizeof(struct tuff_preprocess_header) + (uint64_t)sequence_count * layout->packet_bytes;
}

static inline uint32_t tuff_draw_record_size(const struct tuff_draw_tokens *tokens)
{
    return tokens->is_indexed ? sizeof(VkDrawIndexedIndirectCommand)
                              : sizeof(VkDrawIndirectCommand);
}
