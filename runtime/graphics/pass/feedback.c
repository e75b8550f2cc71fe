/* Chunks are shaded in any order, and none knows how much those before it will write. So they keep
 * their vertices until the wave's geometry is done, and only this copy goes in order. */
#include "runtime/graphics/pass/feedback.h"

#include <string.h>

void tuff_begin_feedback(struct tuff_pass *pass, const struct tuff_feedback_buffer *buffers)
{
    pass->wave.captures = pass->captures;
    pass->feedback_buffers = buffers;
    for (uint32_t i = 0; i < TUFF_MAX_FEEDBACK_BUFFERS; i++) {
        uint32_t used = 0;
        if (buffers[i].counter)
            memcpy(&used, buffers[i].counter, sizeof used);
        pass->feedback_offsets[i] = used;
    }
}

void tuff_end_feedback(struct tuff_pass *pass, const struct tuff_feedback_buffer *buffers)
{
    pass->wave.captures = NULL;
    for (uint32_t i = 0; i < TUFF_MAX_FEEDBACK_BUFFERS; i++) {
        const uint32_t used = (uint32_t)pass->feedback_offsets[i];
        if (buffers[i].counter)
            memcpy(buffers[i].counter, &used, sizeof used);
    }
}

/* The bound ones that take vertices of the capture, as bits. */
static uint32_t find_buffers(const struct tuff_pass *pass, const struct tuff_capture *capture)
{
    const struct tuff_feedback_layout *layout = capture->layout;
    uint32_t mask = 0;
    for (uint32_t i = 0; i < TUFF_MAX_FEEDBACK_BUFFERS; i++)
        mask |=
            (layout->vertex_streams[i] == capture->vertex_stream && pass->feedback_buffers[i].data)
            << i;
    return mask & layout->buffer_mask;
}

static uint32_t count_fitting(const struct tuff_pass *pass, const struct tuff_capture *capture,
                              uint32_t buffers)
{
    uint64_t count = capture->primitive_count;
    for (; buffers; buffers &= buffers - 1) {
        const int i = __builtin_ctz(buffers);
        const uint64_t size = pass->feedback_buffers[i].size;
        count = tuff_min(count, (size - tuff_min(pass->feedback_offsets[i], size)) /
                                    ((uint64_t)capture->layout->strides[i] * capture->corners));
    }
    return (uint32_t)count;
}

static void deliver(struct tuff_pass *pass, const struct tuff_capture *capture)
{
    const struct tuff_feedback_layout *layout = capture->layout;
    const uint32_t buffers = find_buffers(pass, capture),
                   fitting = count_fitting(pass, capture, buffers);
    const size_t vertex_count = (size_t)fitting * capture->corners;
    const uint32_t *words = capture->words;
    for (uint32_t output = 0; output < TUFF_OUTPUT_COUNT && fitting; output++) {
        const struct tuff_feedback_place place = layout->outputs[output];
        if (!tuff_is_captured(layout, output, capture->vertex_stream))
            continue;
        const size_t start = pass->feedback_offsets[place.buffer] + place.offset,
                     stride = layout->strides[place.buffer];
        uint8_t *data = pass->feedback_buffers[place.buffer].data;
        for (size_t i = 0; data && i < vertex_count; i++)
            memcpy(data + start + i * stride, &words[i], sizeof *words);
        words += (size_t)capture->primitive_count * capture->corners;
    }
    for (uint32_t i = 0; i < TUFF_MAX_FEEDBACK_BUFFERS; i++)
        pass->feedback_offsets[i] += buffers >> i & 1 ? vertex_count * layout->strides[i] : 0;
    uint64_t *counters = pass->wave.replay->counters + capture->vertex_stream;
    counters[TUFF_COUNT_CAPTURED] += fitting;
    counters[TUFF_COUNT_TO_CAPTURE] += capture->primitive_count;
}

void tuff_deliver_captures(struct tuff_pass *pass, uint32_t first_chunk, uint32_t end_chunk)
{
    for (uint32_t chunk = first_chunk; pass->wave.captures && chunk < end_chunk; chunk++) {
        for (const struct tuff_capture *each = pass->captures[chunk].first; each; each = each->next)
            deliver(pass, each);
        pass->captures[chunk] = (struct tuff_capture_list){0};
    }
}
