/* How each topology makes primitives of a run of vertices, which a restart ends. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

/* Primitive k spans `span` vertices from k * `step`. Its provoking vertex comes first. */
struct tuff_topology {
    uint8_t corners, span, step;
    uint8_t offsets[2][3]; /* of the corners in that span, for even and odd k */
    bool is_fan;           /* its last corner is the run's first vertex */
};

static inline const struct tuff_topology *tuff_topology(VkPrimitiveTopology name)
{
    static const struct tuff_topology topologies[] = {
        [VK_PRIMITIVE_TOPOLOGY_POINT_LIST] = {1, 1, 1},
        [VK_PRIMITIVE_TOPOLOGY_LINE_LIST] = {2, 2, 2, {{0, 1}, {0, 1}}},
        [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP] = {2, 2, 1, {{0, 1}, {0, 1}}},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST] = {3, 3, 3, {{0, 1, 2}, {0, 1, 2}}},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP] = {3, 3, 1, {{0, 1, 2}, {0, 2, 1}}},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN] = {3, 3, 1, {{1, 2}, {1, 2}}, true},
        [VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY] = {2, 4, 4, {{1, 2}, {1, 2}}},
        [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY] = {2, 4, 1, {{1, 2}, {1, 2}}},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY] = {3, 6, 6, {{0, 2, 4}, {0, 2, 4}}},
        [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY] = {3, 6, 2, {{0, 2, 4}, {0, 4, 2}}},
    };
    return &topologies[(uint32_t)name < sizeof topologies / sizeof *topologies ? name : 0];
}

static inline uint32_t tuff_restart_index(uint32_t bytes)
{
    return UINT32_MAX >> (32 - 8 * bytes);
}

static inline uint32_t tuff_index_at(const void *indices, uint32_t bytes, uint64_t at)
{
    typedef uint16_t half __attribute__((aligned(1)));
    typedef uint32_t word __attribute__((aligned(1)));
    return bytes == sizeof(word)   ? ((const word *)indices)[at]
           : bytes == sizeof(half) ? ((const half *)indices)[at]
                                   : ((const uint8_t *)indices)[at];
}

/* An index past the end reads as 0. */
static inline uint32_t tuff_read_index(const void *indices, uint32_t count, uint32_t bytes,
                                       uint64_t at)
{
    return at < count ? tuff_index_at(indices, bytes, at) : 0;
}
