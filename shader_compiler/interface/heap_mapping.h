/* How a shader that uses descriptor heaps finds what it names by set and binding. */
#pragma once

#include "runtime/image/descriptors.h"

/* Heaps and sets are never bound at once, so the two heaps take the place of two sets. */
enum {
    TUFF_RESOURCE_HEAP_SET = 0,
    TUFF_SAMPLER_HEAP_SET = 1,
};

/* The bits of VkSpirvResourceTypeFlagsEXT. */
enum tuff_resource_kind {
    TUFF_RESOURCE_SAMPLER = 1 << 0,
    TUFF_RESOURCE_SAMPLED_IMAGE = 1 << 1,
    TUFF_RESOURCE_READ_ONLY_IMAGE = 1 << 2,
    TUFF_RESOURCE_READ_WRITE_IMAGE = 1 << 3,
    TUFF_RESOURCE_COMBINED_IMAGE = 1 << 4,
    TUFF_RESOURCE_UNIFORM_BUFFER = 1 << 5,
    TUFF_RESOURCE_READ_ONLY_BUFFER = 1 << 6,
    TUFF_RESOURCE_READ_WRITE_BUFFER = 1 << 7,
};

enum tuff_mapping_source {
    /* A descriptor in a heap, and where its index comes from. */
    TUFF_MAPPING_CONSTANT,
    TUFF_MAPPING_PUSH_INDEX,
    TUFF_MAPPING_INDIRECT_INDEX,
    TUFF_MAPPING_INDIRECT_INDEX_ARRAY,
    /* A buffer without a descriptor. */
    TUFF_MAPPING_HEAP_DATA,
    TUFF_MAPPING_PUSH_DATA,
    TUFF_MAPPING_PUSH_ADDRESS,
    TUFF_MAPPING_INDIRECT_ADDRESS,
};

/* A descriptor lies at heap_offset + index * index_stride + element * array_stride. The index is in
 * push data at push_offset, or at address_offset from the address that is there. */
struct tuff_heap_place {
    uint32_t heap_offset;
    uint32_t push_offset;
    uint32_t address_offset;
    uint32_t index_stride;
    uint32_t array_stride;
};

/* Has no padding, so that it can be hashed. */
struct tuff_heap_mapping {
    uint32_t set;
    uint32_t first_binding;
    uint32_t binding_count;
    uint32_t resource_kinds;
    enum tuff_mapping_source source;
    struct tuff_heap_place place;
    struct tuff_heap_place sampler_place; /* for the sampler of a combined image */
    uint32_t packs_indices; /* one word holds its image's index in 20 bits, then its sampler's */
    uint32_t has_embedded_sampler;
    struct tuff_sampler_descriptor embedded_sampler;
};
