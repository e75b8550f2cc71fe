/* The steps of vertex and fragment shaders: their streams, and moves within quads. */
#include "runtime/base/util.h"
#include "shader_compiler/quick/steps/steps.h"

#include <string.h>

static uint32_t *stream_of(const struct quick_wave *wave, const struct quick_step *step)
{
    uint32_t *stream = tuff_address_to_pointer(quick_get(wave, step->args[0], 0) + step->imm);
    return stream + wave->inputs[quick_input(IR_PACK_START, 0)];
}

const struct quick_step *quick_read_stream(struct quick_wave *wave, const struct quick_step *step)
{
    const uint32_t first = wave->span.first * QUICK_CHUNK;
    memcpy(quick_at(wave, step->result, first), stream_of(wave, step) + first,
           (wave->span.end * QUICK_CHUNK - first) * sizeof(uint32_t));
    return step + 1;
}

/* A chunk may be wider than the wave, and must not reach the next one's lanes. */
const struct quick_step *quick_write_stream(struct quick_wave *wave, const struct quick_step *step)
{
    uint32_t *stream = stream_of(wave, step);
    if (wave->geometry.lanes < QUICK_CHUNK) {
        memcpy(stream, quick_at(wave, step->args[1], 0), wave->geometry.lanes * sizeof *stream);
        return step + 1;
    }
    quick_for_each_chunk_in(lane, wave->span)
        memcpy(stream + lane, quick_at(wave, step->args[1], lane), QUICK_CHUNK * sizeof *stream);
    return step + 1;
}

const struct quick_step *quick_shuffle_quads(struct quick_wave *wave, const struct quick_step *step)
{
    const struct quick_step s = *step;
    const struct quick_wave w = {.frame = wave->frame};
    quick_for_each_chunk_in(first, wave->span) {
        const uint32_t on = quick_lanes_on(wave, first, QUICK_CHUNK);
        for (uint32_t i = 0; i < QUICK_CHUNK; i++) {
            const uint32_t source = ir_quad_source(s.imm, i);
            quick_set(&w, s.result, first + i,
                      on >> source & 1 ? quick_get(&w, s.args[0], first + source) : 0);
        }
    }
    return step + 1;
}
