/* The quick tier's machine. A program is a list of steps, each a precompiled loop over the lanes of
 * a wave: up to 128 invocations that run in step. Decoding a step is thus paid once for them all.
 *
 * A register has 64 bits in each lane, or 32 for all narrower values. Those are zero-extended,
 * except that true is all ones. Arithmetic ignores the mask, so idle lanes hold anything. */
#pragma once

#include "runtime/shader/host.h"
#include "shader_compiler/ir/ir.h"

enum {
    QUICK_MAX_LANES = 128,
    QUICK_CHUNK = 16, /* lanes that a step takes at a time */
    QUICK_INPUT_COUNT = 3 * (IR_PACK_END - IR_ARGUMENTS + 1)
};

typedef unsigned __int128 quick_mask;

/* A chunk's part of a mask. Loops vectorise with this table where they would not with a shift. */
static const uint32_t quick_lane_bits[QUICK_CHUNK] = {0x1,    0x2,    0x4,    0x8,   0x10,  0x20,
                                                      0x40,   0x80,   0x100,  0x200, 0x400, 0x800,
                                                      0x1000, 0x2000, 0x4000, 0x8000};

/* A uniform register is one chunk of equal lanes, which stands for every chunk. So one loop serves
 * uniform and varying operands alike. */
struct quick_register {
    uint32_t offset;    /* in the frame */
    uint16_t bytes;     /* of a lane */
    uint16_t lane_step; /* the same, or 0 if it is uniform */
};

/* Where the steps that access memory keep their arguments. */
enum quick_access_arg {
    QUICK_ADDRESS,
    QUICK_BASE,
    QUICK_SIZE,
    QUICK_VALUE,
    QUICK_EXPECTED,
    QUICK_MAX_ARGS
};

struct quick_step;
struct quick_wave;

/* Returns the step to take next, or what quick_halt() does. */
typedef const struct quick_step *quick_handler(struct quick_wave *wave,
                                               const struct quick_step *step);

/* The result never shares a register with an argument. */
struct quick_step {
    quick_handler *run;
    struct quick_register result, args[QUICK_MAX_ARGS];
    uint64_t imm;
    enum ir_op op : 8; /* for an atomic or a matrix product, how it combines */
    enum ir_space space : 8;
    uint8_t bits, arg_bits;
    uint32_t size;  /* of the variable, the table or shared memory */
    uint32_t label; /* names the target until all steps are written; 0 if there is none */
    union {
        const struct quick_step *target;
        uint32_t variable; /* in the frame; its element at offset o starts at o * width */
        const uint8_t *data;
    };
};

enum quick_halt {
    QUICK_FINISHED,
    QUICK_AT_BARRIER,
    QUICK_OUT_OF_FUEL,
    QUICK_REFUSED, /* by the host, so the shader must end */
};

/* The chunks from the first lane that is on to the last. */
struct quick_span {
    uint32_t first, end;
};

struct quick_geometry {
    uint32_t lanes;
    uint32_t width;          /* the lanes of a register: at least a chunk */
    uint32_t subgroup_lanes; /* a span covers whole subgroups */
    uint32_t subgroup_size;  /* as the shader sees it, which is more in a small workgroup */
};

/* The stage that runs the shader sets all but `span` and `halt`. */
struct quick_wave {
    uint8_t *frame; /* the wave's own registers and private variables */
    struct quick_span span;
    quick_mask on; /* never empty */
    struct quick_geometry geometry;
    const struct quick_step *next;
    enum quick_halt halt;
    int32_t fuel;     /* each trip of a loop takes one */
    bool has_effects; /* set by anything that others could see */
    bool is_dry;      /* all such things are left out, so the results may be wrong */
    uint8_t *shared;
    const struct tuff_shader_args *args;
    uint64_t inputs[QUICK_INPUT_COUNT]; /* the uniform ones, by quick_input() */
};

static inline uint32_t quick_input(enum ir_op op, uint32_t axis)
{
    return 3 * (op - IR_ARGUMENTS) + axis;
}

/* A mask must not be empty here. */
static inline uint32_t quick_lowest_lane(quick_mask mask)
{
    return (uint64_t)mask ? __builtin_ctzll(mask) : 64 + __builtin_ctzll(mask >> 64);
}

static inline uint32_t quick_highest_lane(quick_mask mask)
{
    return mask >> 64 ? 127 - __builtin_clzll(mask >> 64) : 63 - __builtin_clzll(mask);
}

static inline quick_mask quick_first_lanes(uint32_t count)
{
    return ~(quick_mask)0 >> (QUICK_MAX_LANES - count);
}

static inline void quick_set_mask(struct quick_wave *wave, quick_mask on)
{
    const uint32_t within = wave->geometry.subgroup_lanes - 1;
    wave->on = on;
    wave->span = (struct quick_span){(quick_lowest_lane(on) & ~within) / QUICK_CHUNK,
                                     (quick_highest_lane(on) | within) / QUICK_CHUNK + 1};
}

static inline const struct quick_step *quick_halt(struct quick_wave *wave, enum quick_halt halt,
                                                  const struct quick_step *next)
{
    wave->halt = halt;
    wave->next = next;
    return NULL;
}

/* From `next`, with the lanes of the last quick_set_mask(). */
static inline enum quick_halt quick_run(struct quick_wave *wave)
{
    for (const struct quick_step *step = wave->next; step;)
        step = step->run(wave, step);
    return wave->halt;
}

/* Call before doing anything that others could see. Returns whether to do it. */
static inline bool quick_may_take_effect(struct quick_wave *wave)
{
    wave->has_effects |= !wave->is_dry;
    return !wave->is_dry;
}

static inline struct quick_span quick_result_span(const struct quick_wave *wave,
                                                  const struct quick_step *step)
{
    return step->result.lane_step ? wave->span : (struct quick_span){0, 1};
}

/* Those of `count` lanes that are on. They must not straddle a multiple of 64. */
static inline uint32_t quick_lanes_on(const struct quick_wave *wave, uint32_t first, uint32_t count)
{
    return (uint64_t)(first < 64 ? wave->on : wave->on >> 64) >> first % 64 & ir_mask(count);
}

static inline void *quick_at(const struct quick_wave *wave, struct quick_register r, uint32_t lane)
{
    return wave->frame + r.offset + (size_t)lane * r.lane_step;
}

/* Goes through a register chunk by chunk. */
struct quick_cursor {
    uint8_t *at;
    size_t stride;
};

static inline struct quick_cursor quick_cursor_at(const struct quick_wave *wave,
                                                  struct quick_register r, uint32_t chunk)
{
    return (struct quick_cursor){quick_at(wave, r, chunk * QUICK_CHUNK),
                                 (size_t)r.lane_step * QUICK_CHUNK};
}

static inline void *quick_next_chunk(struct quick_cursor *cursor)
{
    cursor->at += cursor->stride;
    return cursor->at - cursor->stride;
}

static inline uint64_t quick_get(const struct quick_wave *wave, struct quick_register r,
                                 uint32_t lane)
{
    const void *place = quick_at(wave, r, lane);
    return r.bytes == sizeof(uint64_t) ? *(const uint64_t *)place : *(const uint32_t *)place;
}

/* A uniform register takes a value for each lane of its chunk. */
static inline void quick_set(const struct quick_wave *wave, struct quick_register r, uint32_t lane,
                             uint64_t value)
{
    void *lanes = quick_at(wave, r, 0);
    if (r.bytes == sizeof(uint64_t))
        ((uint64_t *)lanes)[lane] = value;
    else
        ((uint32_t *)lanes)[lane] = value;
}

static inline void quick_set_uniform(const struct quick_wave *wave, struct quick_register r,
                                     uint64_t value)
{
    void *lanes = quick_at(wave, r, 0);
    for (uint32_t lane = 0; r.bytes == sizeof(uint64_t) && lane < QUICK_CHUNK; lane++)
        ((uint64_t *)lanes)[lane] = value;
    for (uint32_t lane = 0; r.bytes == sizeof(uint32_t) && lane < QUICK_CHUNK; lane++)
        ((uint32_t *)lanes)[lane] = value;
}

/* An IR value as a register holds it. */
static inline uint64_t quick_encode(uint64_t value, unsigned bits)
{
    return bits == 1 && value ? UINT32_MAX : value;
}

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define quick_for_each_lane_in(lane, span)                                                  \
    for (uint32_t lane = (span).first * QUICK_CHUNK, lane##_end = (span).end * QUICK_CHUNK; \
         lane < lane##_end; lane++)

#define quick_for_each_chunk_in(lane, span)                                                 \
    for (uint32_t lane = (span).first * QUICK_CHUNK, lane##_end = (span).end * QUICK_CHUNK; \
         lane < lane##_end; lane += QUICK_CHUNK)

#define quick_for_each_lane_on(lane, mask)                                                 \
    for (quick_mask lane##_left = (mask); lane##_left; lane##_left &= lane##_left - 1)     \
        for (uint32_t lane = quick_lowest_lane(lane##_left), lane##_once = 1; lane##_once; \
             lane##_once = 0)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The lanes that are on and in which the boolean holds. */
static inline quick_mask quick_where(const struct quick_wave *wave, struct quick_register condition)
{
    uint64_t halves[2] = {0};
    quick_for_each_chunk_in(first, wave->span) {
        const uint32_t *holds = quick_at(wave, condition, first);
        uint32_t bits = 0;
#pragma GCC unroll 4
        for (uint32_t i = 0; i < QUICK_CHUNK; i++)
            bits |= holds[i] & quick_lane_bits[i];
        halves[first / 64] |= (uint64_t)bits << first % 64;
    }
    return ((quick_mask)halves[1] << 64 | halves[0]) & wave->on;
}
