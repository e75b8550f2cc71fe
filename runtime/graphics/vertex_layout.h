/* Vertex input as Vulkan gives it: a layout, and buffers that are bound apart from it. */
#pragma once

#include "runtime/graphics/state.h"

enum {
    TUFF_MAX_VERTEX_BINDINGS = 32,
};

struct tuff_vertex_layout {
    struct tuff_vertex_attribute {
        uint32_t offset;
        uint8_t binding;
        uint8_t format;          /* 0 if the location has no attribute */
        uint8_t following_bytes; /* of the same attribute, at the next location */
    } attributes[TUFF_MAX_LOCATIONS];
    struct tuff_vertex_rate {
        uint32_t divisor;
        bool is_per_instance;
    } rates[TUFF_MAX_VERTEX_BINDINGS];
    uint32_t strides[TUFF_MAX_VERTEX_BINDINGS];
};

/* A null buffer is empty. */
struct tuff_vertex_buffer {
    const uint8_t *data;
    uint64_t size;
};

struct tuff_vertex_bindings {
    const struct tuff_vertex_buffer *buffers;
    const uint32_t *strides; /* which replace the layout's for the bindings in `stride_mask` */
    uint32_t stride_mask;
};

static inline size_t tuff_vertex_input_size(uint32_t locations)
{
    return sizeof(struct tuff_vertex_input) +
           __builtin_popcount(locations) * sizeof(struct tuff_vertex_fetch);
}

/* Fills in a fetch for each of the locations. Returns the bindings that those read, as bits. */
static inline uint32_t tuff_fold_vertex_input(struct tuff_vertex_input *input, uint32_t locations,
                                              const struct tuff_vertex_layout *layout,
                                              struct tuff_vertex_bindings bindings)
{
    uint32_t read_bindings = 0;
    input->count = 0;
    for (uint32_t rest = locations; rest; rest &= rest - 1) {
        const int location = __builtin_ctz(rest);
        const struct tuff_vertex_attribute attribute = layout->attributes[location];
        const uint32_t binding = attribute.binding;
        const struct tuff_vertex_buffer buffer = bindings.buffers[binding];
        const uint64_t unusable = (uint64_t)attribute.offset + attribute.following_bytes;
        const bool has_data = attribute.format && unusable < buffer.size;
        input->fetches[input->count++] = (struct tuff_vertex_fetch){
            .data = has_data ? buffer.data + attribute.offset : NULL,
            .size = has_data ? buffer.size - unusable : 0,
            .stride =
                (bindings.stride_mask >> binding & 1 ? bindings.strides : layout->strides)[binding],
            .divisor = layout->rates[binding].divisor,
            .location = (uint8_t)location,
            .format = attribute.format,
            .is_per_instance = layout->rates[binding].is_per_instance,
        };
        read_bindings |= (uint32_t)(attribute.format != 0) << binding;
    }
    return read_bindings;
}
