/* The rows of blits and resolves. A blit goes through the sampler, unless it is a plain copy or
 * halves texels of four bytes, as the making of mipmaps does. */
#include "runtime/image/blit.h"
#include "runtime/image/channels.h"
#include "runtime/image/loads.h"

struct row {
    const struct tuff_blit_command *command;
    const uint8_t *source; /* where it would be if the boxes had one size */
    uint8_t *destination;
    uint32_t y, z, width;
};

/* Lanes past the row's end repeat its last texel. */
LANES_INLINE lanes_uint columns_from(const struct row *row, uint32_t first)
{
    static const uint32_t lanes[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return lanes_min_uint(*(const lanes_uint *)lanes + first,
                          (lanes_uint)LANES_INT(row->width - 1));
}

LANES_INLINE void store_words(const struct row *row, uint32_t first, const lanes_uint words[4])
{
    const struct tuff_format *format = row->command->destination.format;
    if (format->bytes == 4 && first + TUFF_LANES <= row->width) {
        *(lanes_uint *)(row->destination + first * sizeof(uint32_t)) = words[0];
        return;
    }
    const lanes_uint offsets = columns_from(row, first) * (uint32_t)format->bytes;
    tuff_store_texels(format, row->destination, &offsets, words);
}

/* Of `pair_count` pairs of neighbouring texels, each `step` bytes after the last. Ties go to even.
 */
LANES_INLINE void average_bytes(const struct row *row, const uint8_t *source, uint32_t stride,
                                uint64_t step, uint32_t pair_count)
{
    const uint32_t shift = __builtin_ctz(2 * pair_count), low_bytes = 0x00ff00ff, ones = 0x00010001;
    for (uint32_t x = 0; x < row->width; x += TUFF_LANES) {
        const lanes_uint offsets = columns_from(row, x) * stride;
        lanes_uint sums[2] = {0}, words[4] = {0};
        for (uint32_t i = 0; i < pair_count; i++) {
            lanes_uint pair[2];
            tuff_load_words(source + i * step, offsets, 8, pair);
            for (int k = 0; k < 2; k++)
                sums[k] += (pair[0] >> 8 * k & low_bytes) + (pair[1] >> 8 * k & low_bytes);
        }
        for (int k = 0; k < 2; k++)
            words[0] |= ((sums[k] + (pair_count - 1) * ones + (sums[k] >> shift & ones)) >> shift &
                         low_bytes)
                        << 8 * k;
        store_words(row, x, words);
    }
}

static void average_samples(const struct row *row)
{
    struct tuff_format format = *row->command->source.format;
    if (format.encoding == TUFF_SRGB && row->command->skips_transfer_function)
        format.encoding = TUFF_UNORM;
    const uint32_t count = row->command->sample_count, stride = count * format.bytes;
    if (channel_is_four_bytes(&format)) {
        average_bytes(row, row->source, stride, 8, count / 2);
        return;
    }
    for (uint32_t x = 0; x < row->width; x += TUFF_LANES) {
        const lanes_uint offsets = columns_from(row, x) * stride;
        lanes_float sums[4] = {0}, sample[4];
        lanes_uint words[4];
        for (uint32_t i = 0; i < count; i++) {
            tuff_load_texels(row->source + i * format.bytes, offsets, format.bytes, words);
            tuff_decode_texels(&format, words, sample);
            for (int k = 0; k < 4; k++)
                sums[k] += sample[k] * (1.0F / (float)count);
        }
        for (int k = 0; k < 4; k++)
            sums[k] = lanes_canonical(sums[k]);
        tuff_encode_texels(&format, sums, words);
        store_words(row, x, words);
    }
}

/* Depths and stencil values that are whole numbers. Floats would lose the last bit of 24. */
static void combine_numbers(const struct row *row)
{
    const struct tuff_format *format = row->command->source.format;
    const VkResolveModeFlagBits mode = row->command->resolve_mode;
    const uint32_t count = row->command->sample_count;
    for (uint32_t x = 0; x < row->width; x += TUFF_LANES) {
        const lanes_uint offsets = columns_from(row, x) * (count * format->bytes);
        lanes_int least = LANES_INT(INT32_MAX), most = {0}, sum = LANES_INT(count / 2);
        lanes_uint words[4];
        for (uint32_t i = 0; i < count; i++) {
            tuff_load_texels(row->source + i * format->bytes, offsets, format->bytes, words);
            const lanes_int number = (lanes_int)(words[0] & channel_mask(format->channels[0].bits));
            least = lanes_min_int(least, number);
            most = lanes_max_int(most, number);
            sum += number;
        }
        words[0] = (lanes_uint)(mode == VK_RESOLVE_MODE_MIN_BIT   ? least
                                : mode == VK_RESOLVE_MODE_MAX_BIT ? most
                                                                  : sum >> __builtin_ctz(count));
        store_words(row, x, words);
    }
}

/* The first sample, or the least or the greatest of 32-bit floats. */
static void pick_sample(const struct row *row)
{
    const uint32_t bytes = row->command->source.format->bytes, count = row->command->sample_count;
    const VkResolveModeFlagBits mode = row->command->resolve_mode;
    for (uint32_t x = 0; x < row->width; x += TUFF_LANES) {
        const lanes_uint offsets = columns_from(row, x) * (count * bytes);
        lanes_uint words[4], other[4];
        tuff_load_texels(row->source, offsets, bytes, words);
        for (uint32_t i = 1; i < count && mode != VK_RESOLVE_MODE_SAMPLE_ZERO_BIT; i++) {
            tuff_load_texels(row->source + i * bytes, offsets, bytes, other);
            const lanes_float best = (lanes_float)words[0], next = (lanes_float)other[0];
            words[0] = (lanes_uint)(mode == VK_RESOLVE_MODE_MIN_BIT ? lanes_min(next, best)
                                                                    : lanes_max(next, best));
        }
        store_words(row, x, words);
    }
}

static void resolve_row(const struct row *row)
{
    const struct tuff_format *format = row->command->source.format;
    const VkResolveModeFlagBits mode = row->command->resolve_mode;
    const bool has_numbers =
        (format->traits & TUFF_DEPTH_OR_STENCIL) && format->encoding != TUFF_SFLOAT;
    if (has_numbers && mode != VK_RESOLVE_MODE_SAMPLE_ZERO_BIT)
        combine_numbers(row);
    else if (mode == VK_RESOLVE_MODE_AVERAGE_BIT)
        average_samples(row);
    else
        pick_sample(row);
}

LANES_INLINE lanes_float in_source(const struct tuff_blit_command *command, int axis,
                                   lanes_uint texel)
{
    const float length = (float)(command->edges[1][axis] - command->edges[0][axis]);
    return (lanes_to_float((lanes_int)texel) + 0.5F) *
               (length / (float)command->destination.blocks[axis]) +
           (float)command->edges[0][axis];
}

static void sample_row(const struct tuff_view *view, const struct row *row)
{
    const struct tuff_blit_command *command = row->command;
    const struct tuff_format *format = command->destination.format;
    struct tuff_lookup lookup = {.is_linear = LANES_INT(-command->is_linear), .most_probes = 1};
    lookup.coordinates[1] = in_source(command, 1, (lanes_uint)LANES_INT(row->y));
    lookup.coordinates[2] = in_source(command, 2, (lanes_uint)LANES_INT(row->z));
    lookup.layer = lanes_clamp_int(lanes_floor(lookup.coordinates[2]), LANES_INT(0),
                                   LANES_INT(view->extent[2] - 1));
    for (uint32_t x = 0; x < row->width; x += TUFF_LANES) {
        struct tuff_tap taps[TUFF_MAX_TAPS];
        lanes_float components[4];
        lanes_uint words[4];
        lookup.coordinates[0] = in_source(command, 0, columns_from(row, x));
        lookup.taps_end = tuff_find_taps(view, &lookup, taps);
        if (view->filter == TUFF_FILTER_NEAREST && view->format == format) {
            tuff_load_corner(view, taps, 0, words);
        } else {
            tuff_filters[view->filter](view, &lookup, 1, taps, tuff_results_in(components));
            tuff_encode_texels(format, components, words);
        }
        store_words(row, x, words);
    }
}

/* Whether the formats are the same, and the source has `factor` times the width and height. */
static bool only_shrinks(const struct tuff_blit_command *command, int32_t factor)
{
    for (int axis = 0; axis < 3; axis++) {
        if (command->edges[1][axis] - command->edges[0][axis] !=
            (int32_t)command->destination.blocks[axis] * (axis < 2 ? factor : 1))
            return false;
    }
    return command->source.format == command->destination.format;
}

void tuff_blit_rows(const struct tuff_blit *blit, uint64_t first, uint64_t end)
    TUFF_PER_ISA(tuff_blit_rows);

void tuff_blit_rows(const struct tuff_blit *blit, uint64_t first, uint64_t end)
{
    const struct tuff_blit_command *command = blit->command;
    const struct tuff_texel_box *from = &command->source, *to = &command->destination;
    const bool copies = only_shrinks(command, 1);
    const bool halves =
        only_shrinks(command, 2) && command->is_linear && channel_is_four_bytes(to->format);
    for (uint64_t number = first; number < end; number++) {
        struct row row = {command, .y = number % to->blocks[1], .z = number / to->blocks[1],
                          .width = to->blocks[0]};
        row.destination = to->rows.data + row.z * to->rows.slice_pitch + row.y * to->rows.row_pitch;
        row.source =
            from->rows.data + row.z * from->rows.slice_pitch + row.y * from->rows.row_pitch;
        if (command->sample_count > 1)
            resolve_row(&row);
        else if (copies)
            memmove(row.destination, row.source, to->row_bytes);
        else if (halves)
            average_bytes(&row, row.source + row.y * from->rows.row_pitch, 8, from->rows.row_pitch,
                          2);
        else if (blit->view.filter != TUFF_FILTER_NOTHING)
            sample_row(&blit->view, &row);
    }
}
