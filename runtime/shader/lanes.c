/* Moves four lanes' blocks at a time, transposing between blocks and vectors of words. */
#include "runtime/shader/lanes.h"

#include "runtime/base/util.h"

#include <string.h>

/* A whole word or quartet may take in a neighbour's bytes, which are then dropped. */
#define READS_AHEAD __attribute__((no_sanitize("thread")))
#define INLINED inline __attribute__((always_inline))

typedef uint32_t quartet __attribute__((vector_size(TUFF_BLOCK_BYTES)));

/* Where the lanes' offsets count from. Device addresses have `args`, and count from the heap. */
struct space {
    const struct tuff_shader_args *args;
    uint8_t *base;
    uint64_t size;
    uint64_t extra;
    bool *is_sound; /* until a device address is refused */
};

static INLINED struct space heap_of(const struct tuff_shader_args *args, uint64_t extra,
                                    bool *is_sound)
{
    const struct tuff_shader_host *host = args->host;
    return (struct space){args, tuff_address_to_pointer(host->heap_start), host->heap_size,
                          extra - host->heap_start, is_sound};
}

static INLINED uint64_t offset_of(const struct tuff_lane_blocks *blocks, const struct space *space,
                                  uint32_t lane)
{
    return space->args ? blocks->addresses[lane] + space->extra
                       : (uint32_t)(blocks->offsets[lane] + space->extra);
}

static INLINED bool holds(const struct space *space, uint64_t offset, uint32_t bytes)
{
    return space->args ? offset <= space->size - bytes : offset + bytes <= space->size;
}

bool tuff_shader_check_address(const struct tuff_shader_args *args, uint64_t address,
                               uint32_t bytes, uint32_t is_write)
{
    return tuff_host_has_in_heap(args->host, address, bytes) ||
           args->host->admit(args, address, bytes, is_write);
}

/* For a block that is not plainly inside. Returns it as it was read. */
__attribute__((noinline)) static quartet move_with_care(struct space space,
                                                        struct tuff_block_form form,
                                                        uint64_t offset, bool is_write,
                                                        quartet written)
{
    quartet read = {0};
    const uint32_t step = space.args ? form.bytes : form.element_bytes;
    for (uint32_t done = 0; done < form.bytes; done += step) {
        const uint64_t at = space.args ? offset : (uint32_t)(offset + done);
        const uint64_t address = (uintptr_t)space.base + at;
        if (space.args)
            *space.is_sound =
                *space.is_sound && tuff_shader_check_address(space.args, address, step, is_write);
        if (space.args ? !*space.is_sound : !holds(&space, at, step))
            continue;
        if (is_write)
            memcpy(tuff_address_to_pointer(address), (const uint8_t *)&written + done, step);
        else
            memcpy((uint8_t *)&read + done, tuff_address_to_pointer(address), step);
    }
    return read;
}

READS_AHEAD static INLINED quartet read_block(const struct tuff_lane_blocks *blocks,
                                              struct tuff_block_form form,
                                              const struct space *space, uint32_t lane,
                                              uint32_t width)
{
    const uint64_t offset = offset_of(blocks, space, lane);
    quartet block = {0};
    uint32_t word;
    if (TUFF_UNLIKELY(!holds(space, offset, width))) {
        if (!space->args || blocks->mask[lane / 64] >> lane % 64 & 1)
            block = move_with_care(*space, form, offset, false, block);
    } else if (width == sizeof word) {
        memcpy(&word, space->base + offset, sizeof word);
        block[0] = word;
    } else {
        memcpy(&block, space->base + offset, sizeof block);
    }
    return block;
}

READS_AHEAD static INLINED void gather_quartets(struct tuff_lane_blocks *blocks,
                                                struct tuff_block_form form,
                                                const struct space *space, uint32_t width,
                                                uint32_t word_count)
{
    for (uint32_t lane = 0; lane < form.lanes; lane += 4) {
        const quartet a = read_block(blocks, form, space, lane, width);
        const quartet b = read_block(blocks, form, space, lane + 1, width);
        const quartet c = read_block(blocks, form, space, lane + 2, width);
        const quartet d = read_block(blocks, form, space, lane + 3, width);
        const quartet low[] = {__builtin_shufflevector(a, b, 0, 4, 1, 5),
                               __builtin_shufflevector(c, d, 0, 4, 1, 5)};
        const quartet high[] = {__builtin_shufflevector(a, b, 2, 6, 3, 7),
                                __builtin_shufflevector(c, d, 2, 6, 3, 7)};
        *(quartet *)&blocks->words[0][lane] = __builtin_shufflevector(low[0], low[1], 0, 1, 4, 5);
        if (word_count > 1)
            *(quartet *)&blocks->words[1][lane] =
                __builtin_shufflevector(low[0], low[1], 2, 3, 6, 7);
        if (word_count > 2) {
            *(quartet *)&blocks->words[2][lane] =
                __builtin_shufflevector(high[0], high[1], 0, 1, 4, 5);
            *(quartet *)&blocks->words[3][lane] =
                __builtin_shufflevector(high[0], high[1], 2, 3, 6, 7);
        }
    }
}

READS_AHEAD static INLINED void gather(struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                                       struct space space)
{
    if (form.bytes <= sizeof(uint32_t))
        gather_quartets(blocks, form, &space, sizeof(uint32_t), 1);
    else if (form.bytes <= 2 * sizeof(uint32_t))
        gather_quartets(blocks, form, &space, sizeof(quartet), 2);
    else
        gather_quartets(blocks, form, &space, sizeof(quartet), 4);
}

static INLINED void scatter_blocks(const struct tuff_lane_blocks *blocks,
                                   struct tuff_block_form form, const struct space *space,
                                   uint32_t bytes)
{
    for (uint32_t first = 0; first < form.lanes; first += 64) {
        for (uint64_t on = blocks->mask[first / 64]; on; on &= on - 1) {
            const uint32_t lane = first + __builtin_ctzll(on);
            const uint64_t offset = offset_of(blocks, space, lane);
            const quartet block = {blocks->words[0][lane], bytes > 4 ? blocks->words[1][lane] : 0,
                                   bytes > 8 ? blocks->words[2][lane] : 0,
                                   bytes > 12 ? blocks->words[3][lane] : 0};
            if (TUFF_LIKELY(holds(space, offset, bytes)))
                memcpy(space->base + offset, &block, bytes);
            else
                move_with_care(*space, form, offset, true, block);
        }
    }
}

/* A constant size makes each copy one instruction. */
static INLINED void scatter(const struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                            struct space space)
{
    if (form.bytes == 4)
        scatter_blocks(blocks, form, &space, 4);
    else if (form.bytes == 16)
        scatter_blocks(blocks, form, &space, 16);
    else if (form.bytes == 8)
        scatter_blocks(blocks, form, &space, 8);
    else if (form.bytes == 2)
        scatter_blocks(blocks, form, &space, 2);
    else if (form.bytes == 1)
        scatter_blocks(blocks, form, &space, 1);
    else
        scatter_blocks(blocks, form, &space, form.bytes);
}

READS_AHEAD void tuff_shader_gather(struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                                    uint32_t extra, const uint8_t *base, uint32_t size)
{
    gather(blocks, form, (struct space){NULL, (uint8_t *)base, size, extra});
}

void tuff_shader_scatter(const struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                         uint32_t extra, uint8_t *base, uint32_t size)
{
    scatter(blocks, form, (struct space){NULL, base, size, extra});
}

READS_AHEAD __attribute__((nonnull)) bool
tuff_shader_gather_global(struct tuff_lane_blocks *blocks, struct tuff_block_form form,
                          uint64_t extra, const struct tuff_shader_args *args)
{
    bool is_sound = true;
    gather(blocks, form, heap_of(args, extra, &is_sound));
    return is_sound;
}

__attribute__((nonnull)) bool tuff_shader_scatter_global(const struct tuff_lane_blocks *blocks,
                                                         struct tuff_block_form form,
                                                         uint64_t extra,
                                                         const struct tuff_shader_args *args)
{
    bool is_sound = true;
    scatter(blocks, form, heap_of(args, extra, &is_sound));
    return is_sound;
}
