/* Moves between registers, and the table of one instruction set's steps. */
#include "shader_compiler/quick/steps/vector_steps.h"

static const struct quick_step *copy(struct quick_wave *wave, const struct quick_step *step)
{
    const struct quick_span span = quick_result_span(wave, step);
    const size_t bytes = (size_t)step->result.bytes * QUICK_CHUNK;
    struct quick_cursor to = quick_cursor_at(wave, step->result, span.first),
                        from = quick_cursor_at(wave, step->args[0], span.first);
    for (uint32_t left = span.end - span.first; left; left--)
        quick_copy_vectors(quick_next_chunk(&to), quick_next_chunk(&from), bytes);
    return step + 1;
}

static inline void blend_words(uint32_t *restrict to, const uint32_t *restrict from, uint32_t on)
{
    for (uint32_t i = 0; i < QUICK_CHUNK; i++)
        to[i] ^= (to[i] ^ from[i]) & (on & quick_lane_bits[i] ? UINT32_MAX : 0);
}

static inline void blend_longs(uint64_t *restrict to, const uint64_t *restrict from, uint32_t on)
{
    for (uint32_t i = 0; i < QUICK_CHUNK; i++)
        to[i] ^= (to[i] ^ from[i]) & (on & quick_lane_bits[i] ? UINT64_MAX : 0);
}

static const struct quick_step *blend(struct quick_wave *wave, const struct quick_step *step)
{
    const struct quick_register to = step->result, from = step->args[0];
    quick_for_each_chunk_in(lane, wave->span) {
        const uint32_t on = quick_lanes_on(wave, lane, QUICK_CHUNK);
        if (to.bytes == sizeof(uint32_t))
            blend_words(quick_at(wave, to, lane), quick_at(wave, from, lane), on);
        else
            blend_longs(quick_at(wave, to, lane), quick_at(wave, from, lane), on);
    }
    return step + 1;
}

const struct quick_vector_steps QUICK_FOR_ISA(quick_steps) = {
    .find_arithmetic = QUICK_FOR_ISA(quick_find_arithmetic),
    .copy = copy,
    .blend = blend,
    .load = QUICK_FOR_ISA(quick_load),
    .store = QUICK_FOR_ISA(quick_store),
    .multiply_matrices = QUICK_FOR_ISA(quick_multiply_matrices),
};
