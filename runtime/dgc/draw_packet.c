/* Turns the words of a packet into kernels and pointers, once they have proved to be such. */
#include "runtime/dgc/draw_packet.h"

#include "runtime/graphics/topology.h"

#include <inttypes.h>

struct decoder {
    struct tuff_sequence_checker *checker;
    const struct tuff_draw_tokens *tokens;
    const uint32_t *next;
    struct tuff_decoded_draw *draw;
};

static uint32_t take_word(struct decoder *d)
{
    return *d->next++;
}

static uint64_t take_address(struct decoder *d)
{
    uint64_t address;
    memcpy(&address, d->next, sizeof address);
    d->next += sizeof address / sizeof *d->next;
    return address;
}

/* The bytes of device memory that follow the address, which may be none. */
static uint64_t measure(const struct decoder *d, uint64_t address)
{
    const struct tuff_shader_host *host = &d->checker->replay->host;
    const uint64_t offset = address - host->heap_start;
    return offset < host->heap_size
               ? host->heap_size - offset
               : host->measure(&(struct tuff_shader_args){.host = host}, address);
}

static void decode_range(struct decoder *d)
{
    struct tuff_draw_range *range = &d->draw->range;
    range->count = take_word(d);
    range->instance_count = take_word(d);
    range->first = take_word(d);
    range->vertex_offset = d->tokens->is_indexed ? (int32_t)take_word(d) : 0;
    range->first_instance = take_word(d);
}

static bool decode_counted(struct decoder *d)
{
    const uint64_t address = take_address(d);
    const uint32_t stride = take_word(d);
    const uint32_t count = (uint32_t)tuff_min(take_word(d), d->checker->choices.max_draw_count);
    if (count &&
        (count - 1) * (uint64_t)stride + tuff_draw_record_size(d->tokens) > measure(d, address))
        return tuff_reject(d->checker, "VUID-VkDrawIndirectCountIndirectCommandEXT-None-11122",
                           "its %u draws at 0x%" PRIx64
                           ", %u bytes apart, are not all in device memory",
                           count, address, stride);
    d->draw->counted.records = tuff_address_to_pointer(address);
    d->draw->counted.stride = stride;
    d->draw->counted.count = count;
    return true;
}

static bool find_kernel(struct decoder *d, const struct tuff_kernel_slot *slot, uint32_t index,
                        enum tuff_shader_stage stage, bool is_optional)
{
    const tuff_kernel_id id = d->draw->kernel_ids[stage] = atomic_load(&slot->kernels[stage]);
    d->draw->kernels[stage] = tuff_kernel_find(d->checker->kernels, id);
    return d->draw->kernels[stage] || (is_optional && !id) ||
           tuff_reject_slot(d->checker, index, stage);
}

static bool decode_pipeline(struct decoder *d)
{
    const uint32_t index = take_word(d);
    const struct tuff_kernel_slot *slot = tuff_read_slot(d->checker, index);
    for (int stage = TUFF_VERTEX_SHADER; slot && stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        if (!find_kernel(d, slot, index, stage, stage != TUFF_VERTEX_SHADER))
            return false;
    }
    return slot != NULL;
}

static bool decode_shaders(struct decoder *d)
{
    for (uint32_t rest = d->tokens->stage_mask; rest; rest &= rest - 1) {
        const uint32_t index = take_word(d);
        const struct tuff_kernel_slot *slot = tuff_read_slot(d->checker, index);
        if (!slot || !find_kernel(d, slot, index, __builtin_ctz(rest), false))
            return false;
    }
    return true;
}

static bool decode_group(struct decoder *d)
{
    d->draw->group = take_word(d);
    return d->draw->group < d->checker->choices.group_count ||
           tuff_reject(d->checker, "VUID-VkBindShaderGroupIndirectCommandNV-index-02945",
                       "shader group %u is past the end of the pipeline, which has %u",
                       d->draw->group, d->checker->choices.group_count);
}

static bool decode_choice(struct decoder *d, enum tuff_kernel_source source)
{
    switch (source) {
    case TUFF_KERNEL_BY_SET_INDEX:
        return decode_pipeline(d);
    case TUFF_KERNEL_BY_STAGE_INDICES:
        return decode_shaders(d);
    case TUFF_KERNEL_BY_GROUP:
        return decode_group(d);
    default:
        return true;
    }
}

/* Address 0 is the null buffer. A size that reaches past device memory is cut, since a draw reads
 * zeros beyond any buffer. */
static bool decode_buffer(struct decoder *d, struct tuff_vertex_buffer *buffer, uint64_t *address)
{
    *address = take_address(d);
    const uint32_t size = take_word(d);
    const uint64_t room = *address && size ? measure(d, *address) : 0;
    *buffer = (struct tuff_vertex_buffer){room ? tuff_address_to_pointer(*address) : NULL,
                                          tuff_min(size, room)};
    return room || !*address || !size;
}

static uint32_t find_index_bytes(const struct tuff_draw_tokens *tokens, uint32_t type)
{
    for (uint32_t i = 0; i < tokens->index_type_count; i++) {
        if (tokens->index_types[i].value == type)
            return tokens->index_types[i].bytes;
    }
    return 0;
}

static bool decode_indices(struct decoder *d)
{
    struct tuff_vertex_buffer buffer;
    uint64_t address;
    if (!decode_buffer(d, &buffer, &address))
        return tuff_reject(d->checker, NULL,
                           "its index buffer at 0x%" PRIx64 " is not in device memory", address);
    const uint32_t type = take_word(d);
    uint32_t bytes = find_index_bytes(d->tokens, type);
    if (!bytes && buffer.data)
        return tuff_reject(d->checker, NULL, "%u is not an index type of its layout", type);
    if (!bytes) /* Direct3D gives a null view no format */
        bytes = sizeof(uint32_t);
    d->draw->indices =
        (struct tuff_indices){buffer.data, (uint32_t)(buffer.size >> __builtin_ctz(bytes)), bytes,
                              tuff_restart_index(bytes)};
    return true;
}

static bool decode_vertex_buffers(struct decoder *d)
{
    for (uint32_t rest = d->tokens->binding_mask; rest; rest &= rest - 1) {
        const int binding = __builtin_ctz(rest);
        uint64_t address;
        if (!decode_buffer(d, &d->draw->vertex_buffers[binding], &address))
            return tuff_reject(d->checker, NULL,
                               "its vertex buffer for binding %d, at 0x%" PRIx64
                               ", is not in device memory",
                               binding, address);
        const uint32_t stride = take_word(d);
        if (d->tokens->stride_mask >> binding & 1)
            d->draw->strides[binding] = stride;
    }
    return true;
}

bool tuff_decode_draw(struct tuff_sequence_checker *checker,
                      const struct tuff_sequence_layout *layout, const uint32_t *packet,
                      struct tuff_decoded_draw *draw)
{
    struct decoder d = {checker, layout->draw, packet + 1, draw};
    if (!d.tokens->is_counted)
        decode_range(&d);
    else if (!decode_counted(&d))
        return false;
    if (!decode_choice(&d, layout->kernel_source))
        return false;
    if (d.tokens->sets_front_face)
        draw->is_clockwise = take_word(&d) & 1;
    if ((d.tokens->binds_indices && !decode_indices(&d)) || !decode_vertex_buffers(&d))
        return false;
    draw->push_words = d.next;
    return true;
}
