/* Judges a scene's picture. Correct drivers differ in single pixels, so it is summed up in blocks
 * and compared with a stored summary. The blocks' colours show what was drawn where. Their detail,
 * the root mean square of the steps between neighbouring pixels, shows how it was filtered. */
#pragma once

#include "tests/bench/scenes/scenes.h"

enum {
    BLOCK_SIDE = 16,
    BLOCK_COLUMNS = SCENE_WIDTH / BLOCK_SIDE,
    BLOCK_ROWS = SCENE_HEIGHT / BLOCK_SIDE,
};

/* It is stored as a small picture, with the detail for alpha. */
struct summary {
    struct block {
        uint8_t color[3], detail;
    } blocks[BLOCK_ROWS][BLOCK_COLUMNS];
};

struct difference {
    float color;  /* of the worst channel of the worst block, in steps of 1/255 */
    float detail; /* of all blocks, as a share of all the detail */
};

void summarize(const uint8_t *pixels, struct summary *summary);
struct difference compare_summaries(const struct summary *summary, const struct summary *reference);
