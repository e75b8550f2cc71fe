/* Loads and stores with an address for each lane. Compiled code calls these where its own vector
 * code does not apply, which keeps that code small and quick to compile. */
#pragma once

#include "runtime/shader/host.h"

#include <stdalign.h>

enum {
    TUFF_BLOCK_WORDS = 4,
    TUFF_BLOCK_BYTES = TUFF_BLOCK_WORDS * sizeof(uint32_t),
};

/* A block is the few adjacent bytes that each lane moves in one call. */
struct tuff_lane_blocks {
    alignas(TUFF_SCRATCH_ALIGNMENT) union {
        uint32_t offsets[TUFF_MAX_SUBGROUP_SIZE];
        uint64_t addresses[TUFF_MAX_SUBGROUP_SIZE];
    };
    uint32_t words[TUFF_BLOCK_WORDS][TUFF_MAX_SUBGROUP_SIZE];
    uint64_t mask[TUFF_MAX_SUBGROUP_SIZE / 64];
};

/* Passed as one word. */
struct tuff_block_form {
    uint8_t lanes;
    uint8_t bytes;
    uint16_t element_bytes; /* each element is in range or out of it as a whole */
};

/* A lane's block lies at its offset plus `extra`. Elements past `size` read as zero and are not
 * written. The gather ignores the mask. */
void tuff_shader_gather(struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                        uint32_t extra, const uint8_t *base, uint32_t size);
void tuff_shader_scatter(const struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                         uint32_t extra, uint8_t *base, uint32_t size);

/* The same by device address. These return false if the shader must end. */
bool tuff_shader_gather_global(struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                               uint64_t extra, const struct tuff_shader_args *args);
bool tuff_shader_scatter_global(const struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                                uint64_t extra, const struct tuff_shader_args *args);

bool tuff_shader_check_address(const struct tuff_shader_args *args, uint64_t address,
                               uint32_t bytes, uint32_t is_write);
