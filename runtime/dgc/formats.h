/* What generated commands keep in device memory. Shaders can write there, so it holds no pointer,
 * and every reader copies it and then checks the copy. All of it is 32-bit words, because only
 * that alignment is promised. */
#pragma once

#include "runtime/base/util.h"
#include "runtime/shader/kernel.h"

enum {
    TUFF_METADATA_MAGIC = 0x4d465554,   /* "TUFM" */
    TUFF_PREPROCESS_MAGIC = 0x50465554, /* "TUFP" */
    TUFF_GENERATED_FORMAT_VERSION = 1,
    TUFF_METADATA_ALIGNMENT = 32,
};

struct tuff_pipeline_metadata {
    uint32_t magic;
    uint32_t version;
    uint32_t kernel_index;
    uint32_t kernel_generation;
    uint32_t workgroup_size[3];
    uint32_t checksum;
};

/* Starts a preprocess buffer. The packets follow. */
struct tuff_preprocess_header {
    uint32_t magic;
    uint32_t version;
    uint32_t sequence_count;
    uint32_t packet_bytes;
    uint32_t layout_signature;
    uint32_t reserved[2];
    uint32_t checksum;
};

/* One sequence that dispatches; see draw_packet.h for one that draws. The words of its
 * push-constant tokens follow. */
struct tuff_packet {
    uint32_t checksum;
    uint32_t kernel_index; /* both are 0 when the bound pipeline runs */
    uint32_t kernel_generation;
    uint32_t group_count[3];
    uint32_t push_words[];
};

static inline tuff_kernel_id tuff_kernel_id_join(uint32_t index, uint32_t generation)
{
    return (tuff_kernel_id)generation << 32 | index;
}

/* The products are independent, so the CPU overlaps them. Each factor is odd, so a change to any
 * one word changes the sum. */
static inline uint32_t tuff_checksum(uint64_t seed, const void *data, size_t word_count)
{
    typedef uint32_t __attribute__((may_alias)) word;
    const word *words = data;
    uint64_t sum = seed;
    uint64_t factor = 0xd6e8feb86659fd93U;
    for (size_t i = 0; i < word_count; i++, factor += 0x3c6ef372fe94f82aU)
        sum += words[i] * factor;
    return (uint32_t)(tuff_mix(sum, sum >> 32) >> 32);
}

/* For the two structures that end with their checksum. */
#define TUFF_CHECKSUM_OF(salt, structure) \
    tuff_checksum(salt, structure, sizeof *(structure) / sizeof(uint32_t) - 1)

/* Of either kind, which starts with it. It covers the packet's position too, so that a packet
 * cannot be moved. */
static inline uint32_t tuff_packet_checksum(uint64_t salt, uint32_t sequence, const void *packet,
                                            uint32_t packet_bytes)
{
    return tuff_checksum(salt + sequence, (const uint32_t *)packet + 1,
                         packet_bytes / sizeof(uint32_t) - 1);
}

static inline struct tuff_pipeline_metadata tuff_metadata_make(uint64_t salt,
                                                               const struct tuff_kernel *kernel)
{
    const tuff_kernel_id id = atomic_load(&kernel->id);
    const uint32_t *size = kernel->info.workgroup_size;
    struct tuff_pipeline_metadata metadata = {
        .magic = TUFF_METADATA_MAGIC,
        .version = TUFF_GENERATED_FORMAT_VERSION,
        .kernel_index = (uint32_t)id,
        .kernel_generation = (uint32_t)(id >> 32),
        .workgroup_size = {size[0], size[1], size[2]},
    };
    metadata.checksum = TUFF_CHECKSUM_OF(salt, &metadata);
    return metadata;
}
