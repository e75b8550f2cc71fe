/* Loads and stores. Nothing is known of the addresses beforehand, so each step looks for eight
 * lanes that lie side by side, and takes any others one at a time. */
#include "shader_compiler/quick/steps/addresses.h"
#include "shader_compiler/quick/steps/vector_steps.h"

#include <string.h>

/* The form of an access is a constant in each copy, so that a lane takes one instruction. */
#define INLINED inline __attribute__((always_inline))

enum {
    ALL_ON = (1 << TUFF_LANES) - 1
};

struct form {
    uint32_t bytes;
    bool is_write;
};

typedef uint16_t unaligned_16 __attribute__((aligned(1)));

static INLINED size_t lane_bytes(struct form form)
{
    return tuff_max(form.bytes, sizeof(uint32_t));
}

/* Between a register's lanes from `lanes` on, and elements of memory from `memory` on. */
static INLINED void move(struct form form, void *restrict lanes, void *restrict memory,
                         size_t count)
{
    uint32_t *words = lanes;
    if (form.bytes >= sizeof(uint32_t)) {
        void *to = form.is_write ? memory : lanes, *from = form.is_write ? lanes : memory;
        if (count == 1)
            memcpy(to, from, form.bytes);
        else
            quick_copy_vectors(to, from, count * form.bytes);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (!form.is_write)
            words[i] = form.bytes == 1 ? ((uint8_t *)memory)[i] : ((unaligned_16 *)memory)[i];
        else if (form.bytes == 1)
            ((uint8_t *)memory)[i] = words[i];
        else
            ((unaligned_16 *)memory)[i] = words[i];
    }
}

/* Out of range, where `memory` is NULL, a lane reads zero and writes nothing. */
static INLINED void move_lane(struct form form, void *lane, void *memory)
{
    move(form, lane, memory ? memory : &(uint64_t){0}, 1);
}

static INLINED struct quick_register data_of(const struct quick_step *step, struct form form)
{
    return form.is_write ? step->args[QUICK_VALUE] : step->result;
}

static INLINED void access_by_lanes(struct quick_wave *wave, const struct quick_step *step,
                                    struct form form, enum ir_space space)
{
    const struct quick_register data = data_of(step, form);
    quick_for_each_lane_on(lane, wave->on)
        move_lane(form, quick_at(wave, data, lane),
                  quick_locate(wave, step, space, lane, form.bytes, form.is_write));
}

static INLINED void access_checking_each(struct form form, struct quick_extent extent,
                                         lanes_uint offsets, uint32_t on, uint8_t *lanes)
{
    for (; on; on &= on - 1) {
        const size_t i = __builtin_ctz(on);
        move_lane(form, lanes + i * lane_bytes(form),
                  (uint64_t)offsets[i] + form.bytes <= extent.size ? extent.base + offsets[i]
                                                                   : NULL);
    }
}

/* Lanes that are off may read, but must not rewrite memory that other threads share. */
static INLINED void access_eight(struct form form, struct quick_extent extent, lanes_uint offsets,
                                 uint32_t on, uint8_t *lanes)
{
    const lanes_uint steps = (lanes_uint){0, 1, 2, 3, 4, 5, 6, 7} * form.bytes;
    if (!lanes_any((lanes_int)((offsets - steps) ^ offsets[0])) &&
        (on == ALL_ON || !form.is_write) &&
        (uint64_t)offsets[0] + (uint64_t)TUFF_LANES * form.bytes <= extent.size) {
        move(form, lanes, extent.base + offsets[0], TUFF_LANES);
    } else if (on == ALL_ON && extent.size >= form.bytes &&
               !lanes_any(offsets > (uint32_t)(extent.size - form.bytes))) {
        if (form.is_write || form.bytes == sizeof(uint64_t)) {
            for (size_t i = 0; i < TUFF_LANES; i++)
                move(form, lanes + i * lane_bytes(form), extent.base + offsets[i], 1);
            return;
        }
        /* As one vector, for the same reason as in quick_copy_vectors(). */
        uint32_t w[TUFF_LANES];
        for (size_t i = 0; i < TUFF_LANES; i++)
            move(form, &w[i], extent.base + offsets[i], 1);
        *(lanes_uint *)lanes = (lanes_uint){w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]};
    } else {
        access_checking_each(form, extent, offsets, on, lanes);
    }
}

static INLINED void access_one_extent(struct quick_wave *wave, const struct quick_step *step,
                                      struct form form)
{
    const struct quick_extent extent = quick_extent_of(wave, step, 0);
    const struct quick_span span = wave->span;
    const uint32_t extra = step->imm;
    struct quick_cursor data = quick_cursor_at(wave, data_of(step, form), span.first),
                        addresses = quick_cursor_at(wave, step->args[QUICK_ADDRESS], span.first);
    for (quick_mask on = wave->on >> span.first * QUICK_CHUNK; on; on >>= QUICK_CHUNK) {
        const lanes_uint *offsets = quick_next_chunk(&addresses);
        uint8_t *lanes = quick_next_chunk(&data);
        for (size_t half = 0; half < QUICK_CHUNK / TUFF_LANES; half++) {
            const uint32_t eight = (uint32_t)on >> half * TUFF_LANES & ALL_ON;
            if (eight)
                access_eight(form, extent, offsets[half] + extra, eight,
                             lanes + half * TUFF_LANES * lane_bytes(form));
        }
    }
}

/* All lanes use the same element, so theirs lie side by side. */
static INLINED void access_private_element(struct quick_wave *wave, const struct quick_step *step,
                                           struct form form)
{
    const struct quick_register data = data_of(step, form);
    uint8_t *element = quick_locate(wave, step, IR_SPACE_PRIVATE, 0, form.bytes, form.is_write);
    quick_for_each_chunk_in(first, wave->span) {
        const uint32_t on = quick_lanes_on(wave, first, QUICK_CHUNK);
        if (!form.is_write || on == ir_mask(QUICK_CHUNK)) {
            move(form, quick_at(wave, data, first), element + (size_t)first * form.bytes,
                 QUICK_CHUNK);
            continue;
        }
        for (uint32_t left = on; left; left &= left - 1) {
            const size_t lane = first + __builtin_ctz(left);
            move(form, quick_at(wave, data, lane), element + lane * form.bytes, 1);
        }
    }
}

static INLINED void load_uniform(struct quick_wave *wave, const struct quick_step *step,
                                 struct form form)
{
    const uint8_t *memory = quick_locate(wave, step, step->space, 0, form.bytes, false);
    uint64_t value = 0;
    if (memory)
        memcpy(&value, memory, form.bytes);
    quick_set_uniform(wave, step->result, value);
}

static INLINED void access_in_form(struct quick_wave *wave, const struct quick_step *step,
                                   struct form form)
{
    if (!form.is_write && !step->result.lane_step)
        load_uniform(wave, step, form);
    else if (step->space == IR_SPACE_GLOBAL)
        access_by_lanes(wave, step, form, IR_SPACE_GLOBAL);
    else if (step->space == IR_SPACE_PRIVATE && step->args[QUICK_ADDRESS].lane_step)
        access_by_lanes(wave, step, form, IR_SPACE_PRIVATE);
    else if (step->space == IR_SPACE_PRIVATE)
        access_private_element(wave, step, form);
    else if (step->args[QUICK_BASE].lane_step || step->args[QUICK_SIZE].lane_step)
        access_by_lanes(wave, step, form, IR_SPACE_BUFFER);
    else
        access_one_extent(wave, step, form);
}

static INLINED const struct quick_step *access_memory(struct quick_wave *wave,
                                                      const struct quick_step *step, bool is_write)
{
    if (step->bits == 32)
        access_in_form(wave, step, (struct form){4, is_write});
    else if (step->bits == 64)
        access_in_form(wave, step, (struct form){8, is_write});
    else if (step->bits == 16)
        access_in_form(wave, step, (struct form){2, is_write});
    else
        access_in_form(wave, step, (struct form){1, is_write});
    return quick_after_access(wave, step);
}

const struct quick_step *QUICK_FOR_ISA(quick_load)(struct quick_wave *wave,
                                                   const struct quick_step *step)
{
    return access_memory(wave, step, false);
}

const struct quick_step *QUICK_FOR_ISA(quick_store)(struct quick_wave *wave,
                                                    const struct quick_step *step)
{
    return quick_may_write(wave, step) ? access_memory(wave, step, true) : step + 1;
}
