/* Sums up pictures, and compares the summaries. */
#include "tests/bench/scenes/check.h"

#include <math.h>
#include <stdlib.h>

/* Steps are small numbers, and are stored in quarters. */
static const float detail_scale = 4;
/* Rounding alone makes steps of about this, so a smooth picture is not held to its own. */
static const float detail_floor = 2 * detail_scale;

static struct block summarize_block(const uint8_t *corner)
{
    const size_t pitch = 4 * SCENE_WIDTH;
    struct block block;
    float squares = 0;
    for (int channel = 0; channel < 3; channel++) {
        uint32_t sum = 0;
        for (int y = 0; y < BLOCK_SIDE; y++)
            for (int x = 0; x < BLOCK_SIDE; x++) {
                const uint8_t *value = corner + y * pitch + 4 * x + channel;
                const int across = x ? *value - *(value - 4) : 0,
                          down = y ? *value - *(value - pitch) : 0;
                sum += *value;
                squares += across * across + down * down;
            }
        block.color[channel] = lroundf((float)sum / (BLOCK_SIDE * BLOCK_SIDE));
    }
    const float steps = 3 * 2 * BLOCK_SIDE * (BLOCK_SIDE - 1);
    block.detail = lroundf(fminf(detail_scale * sqrtf(squares / steps), 255));
    return block;
}

void summarize(const uint8_t *pixels, struct summary *summary)
{
    for (int row = 0; row < BLOCK_ROWS; row++)
        for (int column = 0; column < BLOCK_COLUMNS; column++)
            summary->blocks[row][column] =
                summarize_block(pixels + 4 * BLOCK_SIDE * (row * SCENE_WIDTH + column));
}

struct difference compare_summaries(const struct summary *summary, const struct summary *reference)
{
    struct difference difference = {0};
    float all_detail = 0;
    for (int row = 0; row < BLOCK_ROWS; row++)
        for (int column = 0; column < BLOCK_COLUMNS; column++) {
            const struct block got = summary->blocks[row][column],
                               wanted = reference->blocks[row][column];
            for (int channel = 0; channel < 3; channel++)
                difference.color =
                    fmaxf(difference.color, abs(got.color[channel] - wanted.color[channel]));
            difference.detail += abs(got.detail - wanted.detail);
            all_detail += fmaxf(wanted.detail, detail_floor);
        }
    difference.detail /= all_detail;
    return difference;
}
