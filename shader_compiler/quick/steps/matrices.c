/* The product of cooperative matrices, for each subgroup of a wave. */
#include "shader_compiler/quick/steps/floats.h"
#include "shader_compiler/quick/steps/vector_steps.h"

#include <string.h>

enum {
    SIZE = IR_MATRIX_SIZE
};

typedef union quick_single row[SIZE];

/* Each sum takes its products in rising order, as in compiled code. */
static void multiply(const row *restrict a, const row *restrict b, row *restrict c, uint32_t rows,
                     bool is_float)
{
    for (uint32_t y = 0; y < rows; y++) {
        for (uint32_t k = 0; k < SIZE; k++) {
            for (uint32_t x = 0; is_float && x < SIZE; x++)
                c[y][x].number = quick_fma(a[y][k].number, b[k][x].number, c[y][x].number);
            for (uint32_t x = 0; !is_float && x < SIZE; x++)
                c[y][x].word += a[y][k].word * b[k][x].word;
        }
    }
}

const struct quick_step *QUICK_FOR_ISA(quick_multiply_matrices)(struct quick_wave *wave,
                                                                const struct quick_step *step)
{
    const size_t lanes = wave->geometry.subgroup_lanes, width = wave->geometry.width;
    const size_t rows = step->imm, first_sum = (rows + SIZE) * SIZE / lanes,
                 count = step->size / sizeof(uint32_t);
    for (uint32_t first = 0; first < wave->geometry.lanes; first += lanes) {
        if (!(wave->on >> first & quick_first_lanes(lanes)))
            continue;
        uint32_t *elements = (uint32_t *)(wave->frame + step->variable) + first;
        row tiles[3 * SIZE];
        for (size_t i = 0; i < count; i++)
            memcpy((uint32_t *)tiles + i * lanes, elements + i * width, lanes * sizeof(uint32_t));
        multiply(tiles, tiles + rows, tiles + rows + SIZE, rows, step->op == IR_FADD);
        for (size_t i = first_sum; i < count; i++)
            memcpy(elements + i * width, (uint32_t *)tiles + i * lanes, lanes * sizeof(uint32_t));
    }
    return step + 1;
}
