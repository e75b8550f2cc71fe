/* What the arithmetic operations mean, for constant folding and for the oracle. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* `arg_bits` is the width of the first argument. All values are zero-extended. */
uint64_t ir_evaluate_op(enum ir_op op, unsigned bits, unsigned arg_bits, const uint64_t *args);
uint64_t ir_evaluate(const struct ir_instr *instr, const uint64_t *args);
uint64_t ir_evaluate_binary(enum ir_op op, unsigned bits, uint64_t a, uint64_t b);

/* The value that `op` can be applied to without changing its other argument. */
uint64_t ir_identity(enum ir_op op, unsigned bits);

/* Floats of 16, 32 or 64 bits. Encoding rounds to the nearest, ties to even. */
double ir_decode_float(uint64_t value, unsigned bits);
uint64_t ir_encode_float(double value, unsigned bits);

/* Positive and quiet, with no payload. */
static inline uint64_t ir_canonical_nan(unsigned bits)
{
    return bits == 16 ? 0x7e00 : bits == 32 ? 0x7fc00000 : 0x7ff8000000000000;
}
