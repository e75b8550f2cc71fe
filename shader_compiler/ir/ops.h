/* Every operation of the IR. Values are untyped words of 1, 8, 16, 32 or 64 bits, and no operation
 * is undefined: integers wrap, shifts count modulo the width, and a zero divisor acts as one. */
#pragma once

#include <stdint.h>

enum ir_trait {
    IR_ALU = 1 << 0,   /* a function of its arguments that ir_evaluate() knows */
    IR_INPUT = 1 << 1, /* constant for an invocation, and safe to read anywhere */
    IR_COMMUTES = 1 << 2,
    IR_COMPARES = 1 << 3, /* gives one bit */
    IR_CONVERTS = 1 << 4, /* the result's width is its own */
    IR_TAKES_FLOAT = 1 << 5,
    IR_GIVES_FLOAT = 1 << 6,
    IR_READS = 1 << 7,
    IR_WRITES = 1 << 8,
    IR_ADDRESSED = 1 << 9,   /* starts with the address arguments of its space */
    IR_CONVERGENT = 1 << 10, /* depends on which lanes of the subgroup are on */
    IR_SCOPE = 1 << 11,
    IR_COSTLY = 1 << 12,
    IR_EFFECT = 1 << 13, /* must happen, though it touches none of the shader's memory */

    IR_FLOAT = IR_ALU | IR_TAKES_FLOAT | IR_GIVES_FLOAT,
    IR_UPDATES = IR_ADDRESSED | IR_READS | IR_WRITES,
};

/* X(NAME, text, arguments besides an address or phi values, traits) */
#define IR_OPS(X)                                                                                  \
    X(CONST, "const", 0, 0)                                                                        \
    X(UNDEF, "undef", 0, 0)                                                                        \
    X(IADD, "iadd", 2, IR_ALU | IR_COMMUTES)                                                       \
    X(ISUB, "isub", 2, IR_ALU)                                                                     \
    X(IMUL, "imul", 2, IR_ALU | IR_COMMUTES)                                                       \
    X(UMUL_HIGH, "umul_high", 2, IR_ALU | IR_COMMUTES | IR_COSTLY)                                 \
    X(SMUL_HIGH, "smul_high", 2, IR_ALU | IR_COMMUTES | IR_COSTLY)                                 \
    X(UDIV, "udiv", 2, IR_ALU | IR_COSTLY)                                                         \
    X(SDIV, "sdiv", 2, IR_ALU | IR_COSTLY)                                                         \
    X(UREM, "urem", 2, IR_ALU | IR_COSTLY)                                                         \
    X(SREM, "srem", 2, IR_ALU | IR_COSTLY)                                                         \
    X(AND, "and", 2, IR_ALU | IR_COMMUTES)                                                         \
    X(OR, "or", 2, IR_ALU | IR_COMMUTES)                                                           \
    X(XOR, "xor", 2, IR_ALU | IR_COMMUTES)                                                         \
    X(SHL, "shl", 2, IR_ALU)                                                                       \
    X(USHR, "ushr", 2, IR_ALU)                                                                     \
    X(SSHR, "sshr", 2, IR_ALU)                                                                     \
    X(UMIN, "umin", 2, IR_ALU | IR_COMMUTES)                                                       \
    X(UMAX, "umax", 2, IR_ALU | IR_COMMUTES)                                                       \
    X(SMIN, "smin", 2, IR_ALU | IR_COMMUTES)                                                       \
    X(SMAX, "smax", 2, IR_ALU | IR_COMMUTES)                                                       \
    X(POPCOUNT, "popcount", 1, IR_ALU)                                                             \
    X(LEADING_ZEROS, "leading_zeros", 1, IR_ALU)                                                   \
    X(TRAILING_ZEROS, "trailing_zeros", 1, IR_ALU)                                                 \
    X(REVERSE_BITS, "reverse_bits", 1, IR_ALU)                                                     \
    /* Adds the products of four byte pairs to the last argument. Bit i of imm: i is signed. */    \
    X(DOT_4X8, "dot_4x8", 3, IR_ALU)                                                               \
    X(IEQ, "ieq", 2, IR_ALU | IR_COMPARES | IR_COMMUTES)                                           \
    X(INE, "ine", 2, IR_ALU | IR_COMPARES | IR_COMMUTES)                                           \
    X(ULT, "ult", 2, IR_ALU | IR_COMPARES)                                                         \
    X(ULE, "ule", 2, IR_ALU | IR_COMPARES)                                                         \
    X(SLT, "slt", 2, IR_ALU | IR_COMPARES)                                                         \
    X(SLE, "sle", 2, IR_ALU | IR_COMPARES)                                                         \
    X(ZEXT, "zext", 1, IR_ALU | IR_CONVERTS)                                                       \
    X(SEXT, "sext", 1, IR_ALU | IR_CONVERTS)                                                       \
    X(TRUNC, "trunc", 1, IR_ALU | IR_CONVERTS)                                                     \
    X(SELECT, "select", 3, IR_ALU)                                                                 \
    /* Float arithmetic has 32 or 64 bits. Only f2f, canonicalize and atomics know halves. */      \
    X(FADD, "fadd", 2, IR_FLOAT | IR_COMMUTES)                                                     \
    X(FSUB, "fsub", 2, IR_FLOAT)                                                                   \
    X(FMUL, "fmul", 2, IR_FLOAT | IR_COMMUTES)                                                     \
    X(FDIV, "fdiv", 2, IR_FLOAT | IR_COSTLY)                                                       \
    X(FMA, "fma", 3, IR_FLOAT)                                                                     \
    X(FMIN, "fmin", 2, IR_FLOAT) /* a NaN loses to a number, and of two zeros the first wins */    \
    X(FMAX, "fmax", 2, IR_FLOAT)                                                                   \
    X(FNEG, "fneg", 1, IR_FLOAT)                                                                   \
    X(FABS, "fabs", 1, IR_FLOAT)                                                                   \
    X(FSQRT, "fsqrt", 1, IR_FLOAT | IR_COSTLY)                                                     \
    X(FFLOOR, "ffloor", 1, IR_FLOAT)                                                               \
    X(FCEIL, "fceil", 1, IR_FLOAT)                                                                 \
    X(FTRUNC, "ftrunc", 1, IR_FLOAT)                                                               \
    X(FROUND, "fround", 1, IR_FLOAT)             /* ties to even */                                \
    X(CANONICALIZE, "canonicalize", 1, IR_FLOAT) /* makes any NaN ir_canonical_nan() */            \
    X(FEQ, "feq", 2, IR_ALU | IR_TAKES_FLOAT | IR_COMPARES | IR_COMMUTES)                          \
    X(FLT, "flt", 2, IR_ALU | IR_TAKES_FLOAT | IR_COMPARES)                                        \
    X(FLE, "fle", 2, IR_ALU | IR_TAKES_FLOAT | IR_COMPARES)                                        \
    X(F2F, "f2f", 1, IR_FLOAT | IR_CONVERTS) /* to or from 32 bits */                              \
    /* Out of range these two give any value, which must not reach a result. */                    \
    X(F2S, "f2s", 1, IR_ALU | IR_TAKES_FLOAT | IR_CONVERTS)                                        \
    X(F2U, "f2u", 1, IR_ALU | IR_TAKES_FLOAT | IR_CONVERTS)                                        \
    X(S2F, "s2f", 1, IR_ALU | IR_GIVES_FLOAT | IR_CONVERTS)                                        \
    X(U2F, "u2f", 1, IR_ALU | IR_GIVES_FLOAT | IR_CONVERTS)                                        \
    /* The address of struct tuff_shader_args, and an unchecked load from it or what it holds. */  \
    X(ARGUMENTS, "arguments", 0, IR_INPUT)                                                         \
    X(LOAD_ARGUMENT, "load_argument", 1, IR_INPUT)                                                 \
    /* The bytes of device memory from an address that all lanes share, as far as 32 bits go. */   \
    X(EXTENT, "extent", 1, IR_INPUT)                                                               \
    X(LANE_ID, "lane_id", 0, IR_INPUT)                                                             \
    X(SUBGROUP_ID, "subgroup_id", 0, IR_INPUT)                                                     \
    X(WORKGROUP_ID, "workgroup_id", 0, IR_INPUT) /* imm is the axis, here and below */             \
    X(LOCAL_ID, "local_id", 0, IR_INPUT)                                                           \
    X(GLOBAL_ID, "global_id", 0, IR_INPUT)                                                         \
    X(LOCAL_INDEX, "local_index", 0, IR_INPUT)                                                     \
    /* With packed workgroups: the global x of lane 0, and the one at which the call ends. */      \
    X(PACK_START, "pack_start", 0, IR_INPUT)                                                       \
    X(PACK_END, "pack_end", 0, IR_INPUT)                                                           \
    /* Stream number imm of those at an address. Writes come last, and ignore the mask. */         \
    X(READ_STREAM, "read_stream", 1, IR_INPUT)                                                     \
    X(WRITE_STREAM, "write_stream", 2, IR_EFFECT)                                                  \
    X(CLOCK, "clock", 0, IR_EFFECT) /* 64 bits of nanoseconds */                                   \
    /* imm is added to the address. The atomics give the old value. */                             \
    X(LOAD, "load", 0, IR_ADDRESSED | IR_READS)                                                    \
    X(STORE, "store", 1, IR_ADDRESSED | IR_WRITES)                                                 \
    X(ATOMIC, "atomic", 1, IR_UPDATES)                                                             \
    X(EXCHANGE, "exchange", 1, IR_UPDATES)                                                         \
    X(COMPARE_EXCHANGE, "compare_exchange", 2, IR_UPDATES) /* expected, new */                     \
    X(FENCE, "fence", 0, IR_READS | IR_WRITES)                                                     \
    X(BARRIER, "barrier", 0, IR_READS | IR_WRITES)                                                 \
    X(BALLOT, "ballot", 1, IR_CONVERGENT) /* word imm of the lanes where it holds */               \
    X(READ_FIRST, "read_first", 1, IR_CONVERGENT)                                                  \
    X(SHUFFLE, "shuffle", 2, IR_CONVERGENT) /* value, lane modulo the size; 0 if that is off */    \
    X(REDUCE, "reduce", 1, IR_CONVERGENT)   /* in clusters of imm lanes */                         \
    X(INCLUSIVE_SCAN, "inclusive_scan", 1, IR_CONVERGENT)                                          \
    X(EXCLUSIVE_SCAN, "exclusive_scan", 1, IR_CONVERGENT)                                          \
    /* From the lane of the quad that two bits of imm name for each lane; 0 if that is off. */     \
    X(QUAD_SHUFFLE, "quad_shuffle", 1, IR_CONVERGENT)                                              \
    /* C += A * B on a variable of all three. C has imm rows; `combine` is iadd or fadd. */        \
    X(MATRIX_MULADD, "matrix_muladd", 0, IR_CONVERGENT | IR_READS | IR_WRITES)                     \
    /* The variable holds 64-bit values for the format text in variable number imm. */             \
    X(PRINT, "print", 0, IR_READS | IR_WRITES)                                                     \
    /* The variable holds the fields of a request to tuff_image_serve(). */                        \
    X(IMAGE_REQUEST, "image_request", 0, IR_READS | IR_WRITES)                                     \
    /* Offset, base and size for the union tuff_site in imm. The variable, if any, names the file. \
     */                                                                                            \
    X(OBSERVE, "observe", 3, IR_EFFECT)                                                            \
    X(BLOCK, "block", 0, IR_SCOPE)                                                                 \
    X(IF, "if", 1, IR_SCOPE)                                                                       \
    X(LOOP, "loop", 0, IR_SCOPE)                                                                   \
    X(JUMP, "jump", 0, 0)                                                                          \
    X(PHI, "phi", 0, 0)

enum ir_op {
#define X(name, text, arguments, traits) IR_##name,
    IR_OPS(X)
#undef X
};

enum {
    IR_OP_COUNT = IR_PHI + 1,
    IR_MAX_ALU_ARGS = 3,
    IR_MATRIX_SIZE = 16
};

struct ir_op_info {
    const char *name;
    uint8_t arg_count;
    uint16_t traits;
};

extern const struct ir_op_info ir_ops[IR_OP_COUNT];
