/* Runs image transfers, in bands of rows that the workers can share. */
#include "runtime/image/transfer.h"

#include "runtime/image/texels.h"

#include <string.h>

enum {
    BAND_BYTES = 64 << 10,
    BAND_NS = 2000,
    SMALLEST_ROW_BYTES = 64, /* a shorter one takes as long */
    PATTERN_BYTES = 3072,    /* a whole number of texels of every size */
};

struct clear {
    const struct tuff_clear_command *command;
    uint8_t pattern[PATTERN_BYTES];
};

static uint64_t rows_per_band(uint64_t row_bytes)
{
    return tuff_divide_up(BAND_BYTES, tuff_max(row_bytes, SMALLEST_ROW_BYTES));
}

static uint8_t *row_at(const struct tuff_rows *side, uint64_t row, uint32_t rows_per_slice)
{
    return side->data + row / rows_per_slice * side->slice_pitch +
           row % rows_per_slice * side->row_pitch;
}

static void copy_bands(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    const struct tuff_box_copy *copy = context;
    const uint64_t band = rows_per_band(copy->row_bytes);
    const uint64_t end_row = tuff_min(end * band, (uint64_t)copy->rows * copy->slices);
    const bool is_dense =
        copy->source.row_pitch == copy->row_bytes && copy->destination.row_pitch == copy->row_bytes;
    for (uint64_t row = first * band, count; row < end_row; row += count) {
        count = is_dense ? tuff_min(end_row - row, copy->rows - row % copy->rows) : 1;
        /* Overlap is not allowed, but must not be undefined behaviour in the driver. */
        memmove(row_at(&copy->destination, row, copy->rows), row_at(&copy->source, row, copy->rows),
                count * copy->row_bytes);
    }
}

struct tuff_job tuff_box_copy_job(const struct tuff_box_copy *copy)
{
    const uint64_t bands =
        tuff_divide_up((uint64_t)copy->rows * copy->slices, rows_per_band(copy->row_bytes));
    return (struct tuff_job){copy_bands, (void *)copy, bands, bands * BAND_NS};
}

void tuff_touch_rows(struct tuff_replay *replay, const struct tuff_rows *side, uint64_t row_bytes,
                     uint32_t rows, uint32_t slices, bool is_write)
{
    for (uint64_t row = 0; replay->watcher && row < (uint64_t)rows * slices; row++)
        tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, row_at(side, row, rows), row_bytes,
                          is_write);
}

static void run_copy(struct tuff_replay *replay, const void *record)
{
    const struct tuff_box_copy *copy = &((const struct tuff_box_copy_command *)record)->copy;
    tuff_touch_rows(replay, &copy->source, copy->row_bytes, copy->rows, copy->slices, false);
    tuff_touch_rows(replay, &copy->destination, copy->row_bytes, copy->rows, copy->slices, true);
    const struct tuff_job job = tuff_box_copy_job(copy);
    tuff_replay_run_job(replay, &job);
}

static void clear_bands(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    const struct clear *clear = context;
    const struct tuff_clear_command *command = clear->command;
    const uint64_t band = rows_per_band(command->row_bytes);
    const uint64_t end_row = tuff_min(end * band, (uint64_t)command->rows * command->slices);
    for (uint64_t row = first * band; row < end_row; row++) {
        uint8_t *data = row_at(&command->destination, row, command->rows);
        for (uint64_t done = 0; done < command->row_bytes; done += PATTERN_BYTES)
            memcpy(data + done, clear->pattern, tuff_min(command->row_bytes - done, PATTERN_BYTES));
    }
}

static void run_clear(struct tuff_replay *replay, const void *record)
{
    const struct tuff_clear_command *command = record;
    struct clear clear = {command};
    tuff_touch_rows(replay, &command->destination, command->row_bytes, command->rows,
                    command->slices, true);
    tuff_texel_encode(command->format, &command->color, clear.pattern);
    for (size_t filled = command->format->bytes; filled < PATTERN_BYTES; filled *= 2)
        memcpy(clear.pattern + filled, clear.pattern, tuff_min(filled, PATTERN_BYTES - filled));

    const uint64_t bands = tuff_divide_up((uint64_t)command->rows * command->slices,
                                          rows_per_band(command->row_bytes));
    tuff_replay_run_job(replay, &(struct tuff_job){clear_bands, &clear, bands, bands * BAND_NS});
}

const struct tuff_command_type tuff_box_copy_type = {"vkCmdCopyImage", run_copy,
                                                     TUFF_COMMAND_TRANSFERS};
const struct tuff_command_type tuff_clear_depth_type = {"vkCmdClearDepthStencilImage", run_clear,
                                                        TUFF_COMMAND_TRANSFERS};
const struct tuff_command_type tuff_clear_type = {"vkCmdClearColorImage", run_clear,
                                                  TUFF_COMMAND_TRANSFERS};
