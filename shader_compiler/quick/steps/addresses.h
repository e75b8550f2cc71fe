/* Where a step's lanes read or write, and how they are kept inside their space. Buffers, shared
 * memory and tables are checked against their size, and private offsets are clamped. */
#pragma once

#include "runtime/base/util.h"
#include "shader_compiler/quick/steps/machine.h"

struct quick_extent {
    uint8_t *base;
    uint64_t size;
};

/* Of a buffer, of shared memory or of a table. */
static inline struct quick_extent quick_extent_of(const struct quick_wave *wave,
                                                  const struct quick_step *step, uint32_t lane)
{
    if (step->space == IR_SPACE_BUFFER)
        return (struct quick_extent){
            tuff_address_to_pointer(
                *(const uint64_t *)quick_at(wave, step->args[QUICK_BASE], lane)),
            *(const uint32_t *)quick_at(wave, step->args[QUICK_SIZE], lane)};
    return (struct quick_extent){
        step->space == IR_SPACE_SHARED ? wave->shared : (uint8_t *)step->data, step->size};
}

static inline uint32_t quick_offset_of(const struct quick_wave *wave, const struct quick_step *step,
                                       uint32_t lane)
{
    return *(const uint32_t *)quick_at(wave, step->args[QUICK_ADDRESS], lane) + step->imm;
}

/* A device address that the host refuses sets the wave's `halt`, and no more are asked about. In a
 * dry run it is no fault of the shader's. */
static inline uint8_t *quick_admit(struct quick_wave *wave, uint64_t address, uint32_t bytes,
                                   bool is_write)
{
    const struct tuff_shader_host *host = wave->args->host;
    if (TUFF_LIKELY(tuff_host_has_in_heap(host, address, bytes)) ||
        (wave->halt != QUICK_REFUSED &&
         (wave->is_dry ? host->measure(wave->args, address) >= bytes
                       : host->admit(wave->args, address, bytes, is_write))))
        return tuff_address_to_pointer(address);
    wave->halt = QUICK_REFUSED;
    return NULL;
}

/* NULL if the lane is out of range. `space` is the step's, and a constant where that pays. */
static inline uint8_t *quick_locate(struct quick_wave *wave, const struct quick_step *step,
                                    enum ir_space space, uint32_t lane, uint32_t bytes,
                                    bool is_write)
{
    if (space == IR_SPACE_GLOBAL)
        return quick_admit(
            wave, *(const uint64_t *)quick_at(wave, step->args[QUICK_ADDRESS], lane) + step->imm,
            bytes, is_write);
    const uint64_t offset = quick_offset_of(wave, step, lane);
    if (space == IR_SPACE_PRIVATE)
        return wave->frame + step->variable +
               tuff_min(offset, step->size - bytes) * wave->geometry.width + (size_t)lane * bytes;
    const struct quick_extent extent = quick_extent_of(wave, step, lane);
    return offset + bytes <= extent.size ? extent.base + offset : NULL;
}

static inline bool quick_may_write(struct quick_wave *wave, const struct quick_step *step)
{
    return (step->space != IR_SPACE_BUFFER && step->space != IR_SPACE_GLOBAL) ||
           quick_may_take_effect(wave);
}

/* What a step that has located lanes returns. */
static inline const struct quick_step *quick_after_access(const struct quick_wave *wave,
                                                          const struct quick_step *step)
{
    return wave->halt == QUICK_REFUSED ? NULL : step + 1;
}
