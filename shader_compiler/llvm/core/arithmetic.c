/* Arithmetic. Nothing here may give LLVM's poison or trap, whatever idle lanes hold. No
 * float operation gets a fast-math flag, so each rounds just as the IR says. */
#include "shader_compiler/llvm/core/arithmetic.h"

#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/llvm/core/values.h"

static const struct {
    LLVMOpcode opcode;
    int predicate;
    const char *intrinsic;
} translations[IR_OP_COUNT] = {
    [IR_IADD] = {LLVMAdd},
    [IR_ISUB] = {LLVMSub},
    [IR_IMUL] = {LLVMMul},
    [IR_UDIV] = {LLVMUDiv},
    [IR_SDIV] = {LLVMSDiv},
    [IR_UREM] = {LLVMURem},
    [IR_SREM] = {LLVMSRem},
    [IR_AND] = {LLVMAnd},
    [IR_OR] = {LLVMOr},
    [IR_XOR] = {LLVMXor},
    [IR_SHL] = {LLVMShl},
    [IR_USHR] = {LLVMLShr},
    [IR_SSHR] = {LLVMAShr},
    [IR_FADD] = {LLVMFAdd},
    [IR_FSUB] = {LLVMFSub},
    [IR_FMUL] = {LLVMFMul},
    [IR_FDIV] = {LLVMFDiv},
    [IR_ZEXT] = {LLVMZExt},
    [IR_SEXT] = {LLVMSExt},
    [IR_TRUNC] = {LLVMTrunc},
    [IR_F2S] = {LLVMFPToSI},
    [IR_F2U] = {LLVMFPToUI},
    [IR_S2F] = {LLVMSIToFP},
    [IR_U2F] = {LLVMUIToFP},
    [IR_IEQ] = {LLVMICmp, LLVMIntEQ},
    [IR_INE] = {LLVMICmp, LLVMIntNE},
    [IR_ULT] = {LLVMICmp, LLVMIntULT},
    [IR_ULE] = {LLVMICmp, LLVMIntULE},
    [IR_SLT] = {LLVMICmp, LLVMIntSLT},
    [IR_SLE] = {LLVMICmp, LLVMIntSLE},
    [IR_FEQ] = {LLVMFCmp, LLVMRealOEQ},
    [IR_FLT] = {LLVMFCmp, LLVMRealOLT},
    [IR_FLE] = {LLVMFCmp, LLVMRealOLE},
    [IR_UMIN] = {.intrinsic = "llvm.umin"},
    [IR_UMAX] = {.intrinsic = "llvm.umax"},
    [IR_SMIN] = {.intrinsic = "llvm.smin"},
    [IR_SMAX] = {.intrinsic = "llvm.smax"},
    [IR_POPCOUNT] = {.intrinsic = "llvm.ctpop"},
    [IR_REVERSE_BITS] = {.intrinsic = "llvm.bitreverse"},
    [IR_LEADING_ZEROS] = {.intrinsic = "llvm.ctlz"},
    [IR_TRAILING_ZEROS] = {.intrinsic = "llvm.cttz"},
    [IR_FABS] = {.intrinsic = "llvm.fabs"},
    [IR_FSQRT] = {.intrinsic = "llvm.sqrt"},
    [IR_FFLOOR] = {.intrinsic = "llvm.floor"},
    [IR_FCEIL] = {.intrinsic = "llvm.ceil"},
    [IR_FTRUNC] = {.intrinsic = "llvm.trunc"},
    [IR_FROUND] = {.intrinsic = "llvm.roundeven"},
};

static LLVMValueRef multiply_high(struct emitter *e, LLVMValueRef x, LLVMValueRef y, bool is_signed)
{
    unsigned bits = emit_bits(x);
    x = emit_resize(e, x, 2 * bits, is_signed);
    LLVMValueRef product = LLVMBuildMul(e->b, x, emit_resize(e, y, 2 * bits, is_signed), "");
    return emit_resize(e, LLVMBuildLShr(e->b, product, emit_int_like(e, product, bits), ""), bits,
                       false);
}

/* There is no vector division of integers, but a double holds a 32-bit quotient exactly. */
static LLVMValueRef divide_as_doubles(struct emitter *e, LLVMValueRef x, LLVMValueRef y,
                                      bool is_signed)
{
    LLVMTypeRef doubles = emit_type_like(x, emit_float_type(e, 64));
    LLVMOpcode widen = is_signed ? LLVMSIToFP : LLVMUIToFP;
    LLVMValueRef dividend = LLVMBuildCast(e->b, widen, x, doubles, "");
    LLVMValueRef quotient =
        LLVMBuildFDiv(e->b, dividend, LLVMBuildCast(e->b, widen, y, doubles, ""), "");
    return LLVMBuildCast(e->b, is_signed ? LLVMFPToSI : LLVMFPToUI, quotient, LLVMTypeOf(x), "");
}

static LLVMValueRef divide(struct emitter *e, enum ir_op op, LLVMValueRef x, LLVMValueRef y)
{
    bool is_signed = op == IR_SDIV || op == IR_SREM;
    LLVMValueRef is_bad = LLVMBuildIsNull(e->b, y, "");
    LLVMValueRef is_minus_one =
        LLVMBuildICmp(e->b, LLVMIntEQ, y, emit_int_like(e, y, UINT64_MAX), "");
    if (is_signed && !LLVMIsNull(is_minus_one)) {
        LLVMValueRef lowest = emit_int_like(e, x, 1ull << (emit_bits(x) - 1));
        LLVMValueRef overflows =
            LLVMBuildAnd(e->b, is_minus_one, LLVMBuildICmp(e->b, LLVMIntEQ, x, lowest, ""), "");
        is_bad = LLVMBuildOr(e->b, is_bad, overflows, "");
    }
    y = LLVMBuildSelect(e->b, is_bad, emit_int_like(e, y, 1), y, "");
    if (!emit_is_vector(x) || LLVMIsConstant(y) || emit_bits(x) > 32)
        return LLVMBuildBinOp(e->b, translations[op].opcode, x, y, "");
    LLVMValueRef quotient = divide_as_doubles(e, x, y, is_signed);
    return op == IR_UDIV || op == IR_SDIV
               ? quotient
               : LLVMBuildSub(e->b, x, LLVMBuildMul(e->b, quotient, y, ""), "");
}

static LLVMValueRef is_nan(struct emitter *e, LLVMValueRef x)
{
    return LLVMBuildFCmp(e->b, LLVMRealUNO, x, x, "");
}

LLVMValueRef emit_canonicalize(struct emitter *e, LLVMValueRef x)
{
    /* As floats, halves would be widened just to be compared. */
    LLVMValueRef is_replaced =
        emit_bits(x) > 16 ? is_nan(e, emit_as_float(e, x))
                          : LLVMBuildICmp(e->b, LLVMIntSGT,
                                          LLVMBuildAnd(e->b, x, emit_int_like(e, x, 0x7fff), ""),
                                          emit_int_like(e, x, 0x7c00), "");
    return LLVMBuildSelect(e->b, is_replaced, emit_int_like(e, x, ir_canonical_nan(emit_bits(x))),
                           x, "");
}

/* LLVM's own minimum may return either of two zeros. */
static LLVMValueRef extreme(struct emitter *e, enum ir_op op, LLVMValueRef x, LLVMValueRef y)
{
    LLVMValueRef is_beyond =
        LLVMBuildFCmp(e->b, op == IR_FMIN ? LLVMRealOLT : LLVMRealOGT, y, x, "");
    return LLVMBuildSelect(e->b, is_nan(e, x), y, LLVMBuildSelect(e->b, is_beyond, y, x, ""), "");
}

/* The product of two floats is exact as a double. The sum is then rounded to odd, which keeps
 * enough for the second rounding to come out as a single one would. */
static LLVMValueRef emulate_fma(struct emitter *e, const LLVMValueRef *args)
{
    LLVMValueRef wide[3];
    for (unsigned i = 0; i < IR_LENGTH(wide); i++)
        wide[i] =
            LLVMBuildFPExt(e->b, args[i], emit_type_like(args[i], emit_float_type(e, 64)), "");
    LLVMValueRef product = LLVMBuildFMul(e->b, wide[0], wide[1], ""),
                 sum = LLVMBuildFAdd(e->b, product, wide[2], ""),
                 added = LLVMBuildFSub(e->b, sum, product, "");
    LLVMValueRef error =
        LLVMBuildFAdd(e->b, LLVMBuildFSub(e->b, product, LLVMBuildFSub(e->b, sum, added, ""), ""),
                      LLVMBuildFSub(e->b, wide[2], added, ""), "");

    LLVMValueRef bits = emit_as_int(e, sum);
    LLVMValueRef overshot = LLVMBuildLShr(e->b, LLVMBuildXor(e->b, bits, emit_as_int(e, error), ""),
                                          emit_int_like(e, bits, 63), "");
    LLVMValueRef odd =
        LLVMBuildOr(e->b, LLVMBuildSub(e->b, bits, overshot, ""), emit_int_like(e, bits, 1), "");
    LLVMValueRef is_inexact =
        LLVMBuildFCmp(e->b, LLVMRealONE, error, LLVMConstNull(LLVMTypeOf(error)), "");
    return LLVMBuildFPTrunc(e->b,
                            emit_as_float(e, LLVMBuildSelect(e->b, is_inexact, odd, bits, "")),
                            LLVMTypeOf(args[0]), "");
}

LLVMValueRef emit_fma(struct emitter *e, LLVMValueRef args[3])
{
    return e->target->has_fma || emit_bits(args[0]) == 64 ? emit_call(e, "llvm.fma", 3, args)
                                                          : emulate_fma(e, args);
}

static LLVMValueRef float_operation(struct emitter *e, enum ir_op op, LLVMValueRef *args)
{
    LLVMValueRef result;
    if (op == IR_CANONICALIZE)
        return emit_canonicalize(e, args[0]);
    for (unsigned i = 0; i < ir_ops[op].arg_count; i++)
        args[i] = emit_as_float(e, args[i]);
    if (translations[op].opcode == LLVMFCmp)
        return LLVMBuildFCmp(e->b, translations[op].predicate, args[0], args[1], "");
    if (op == IR_FNEG)
        result = LLVMBuildFNeg(e->b, args[0], "");
    else if (op == IR_FMA)
        result = emit_fma(e, args);
    else if (op == IR_FMIN || op == IR_FMAX)
        result = extreme(e, op, args[0], args[1]);
    else if (translations[op].intrinsic)
        result = emit_call(e, translations[op].intrinsic, ir_ops[op].arg_count, args);
    else
        result = LLVMBuildBinOp(e->b, translations[op].opcode, args[0], args[1], "");
    return emit_as_int(e, result);
}

LLVMValueRef emit_binary(struct emitter *e, enum ir_op op, LLVMValueRef x, LLVMValueRef y)
{
    if (ir_ops[op].traits & IR_TAKES_FLOAT)
        return float_operation(e, op, (LLVMValueRef[IR_MAX_ALU_ARGS]){x, y});
    if (op == IR_UMUL_HIGH || op == IR_SMUL_HIGH)
        return multiply_high(e, x, y, op == IR_SMUL_HIGH);
    if (op >= IR_UDIV && op <= IR_SREM)
        return divide(e, op, x, y);
    if (op >= IR_SHL && op <= IR_SSHR)
        y = LLVMBuildAnd(e->b, y, emit_int_like(e, y, emit_bits(y) - 1), "");
    if (translations[op].intrinsic)
        return emit_call(e, translations[op].intrinsic, 2, (LLVMValueRef[]){x, y});
    if (translations[op].opcode == LLVMICmp)
        return LLVMBuildICmp(e->b, translations[op].predicate, x, y, "");
    return LLVMBuildBinOp(e->b, translations[op].opcode, x, y, "");
}

static LLVMValueRef convert(struct emitter *e, ir_value instr, LLVMValueRef x)
{
    bool gives_float = ir_has(instr, IR_GIVES_FLOAT);
    LLVMTypeRef type = emit_type_like(x, gives_float ? emit_float_type(e, instr->bits)
                                                     : emit_int_type(e, instr->bits));
    if (ir_has(instr, IR_TAKES_FLOAT))
        x = emit_as_float(e, x);
    if (instr->op == IR_F2F)
        return emit_as_int(e, LLVMBuildFPCast(e->b, x, type, ""));
    x = LLVMBuildCast(e->b, translations[instr->op].opcode, x, type, "");
    return ir_has(instr, IR_TAKES_FLOAT) ? LLVMBuildFreeze(e->b, x, "") : emit_as_int(e, x);
}

static LLVMValueRef byte_of(struct emitter *e, LLVMValueRef x, unsigned index, bool is_signed)
{
    x = LLVMBuildShl(e->b, x, emit_int_like(e, x, 24 - 8 * index), "");
    return LLVMBuildBinOp(e->b, is_signed ? LLVMAShr : LLVMLShr, x, emit_int_like(e, x, 24), "");
}

static LLVMValueRef native_dot(struct emitter *e, LLVMValueRef sum, LLVMValueRef unsigned_bytes,
                               LLVMValueRef signed_bytes)
{
    uint32_t width = e->target->native_lanes, count = e->lanes / width;
    LLVMValueRef parts[TUFF_MAX_SUBGROUP_SIZE / TUFF_MIN_SUBGROUP_SIZE];
    for (uint32_t i = 0; i < count; i++) {
        LLVMValueRef args[] = {sum, unsigned_bytes, signed_bytes};
        for (unsigned arg = 0; arg < IR_LENGTH(args); arg++)
            args[arg] = emit_slice(e, args[arg], i * width, width);
        for (unsigned arg = 1; LLVM_VERSION_MAJOR >= 22 && arg < IR_LENGTH(args); arg++)
            args[arg] = LLVMBuildBitCast(e->b, args[arg],
                                         LLVMVectorType(emit_int_type(e, 8), 4 * width), "");
        parts[i] = emit_intrinsic(e, e->target->dot_intrinsic, 0, NULL, IR_LENGTH(args), args);
    }
    return emit_concatenate(e, parts, count);
}

static LLVMValueRef dot(struct emitter *e, LLVMValueRef x, LLVMValueRef y, LLVMValueRef sum,
                        uint64_t signs)
{
    if (!e->target->dot_intrinsic || !emit_is_vector(x) || e->lanes < e->target->native_lanes) {
        for (unsigned i = 0; i < 4; i++)
            sum = LLVMBuildAdd(
                e->b, sum,
                LLVMBuildMul(e->b, byte_of(e, x, i, signs & 1), byte_of(e, y, i, signs & 2), ""),
                "");
        return sum;
    }
    if (signs == 1 || signs == 2)
        return native_dot(e, sum, signs == 1 ? y : x, signs == 1 ? x : y);
    /* Flipping the top bits moves x by 128 into the other kind of byte; a second product undoes it.
     */
    LLVMValueRef tops = emit_int_like(e, x, 0x80808080), moved = LLVMBuildXor(e->b, x, tops, "");
    LLVMValueRef zero = emit_int_like(e, x, 0);
    return signs
               ? LLVMBuildSub(e->b, native_dot(e, sum, moved, y), native_dot(e, zero, tops, y), "")
               : LLVMBuildSub(e->b, native_dot(e, sum, y, moved), native_dot(e, zero, y, tops), "");
}

static LLVMValueRef choose(struct emitter *e, ir_value instr, LLVMValueRef *args)
{
    ir_value condition = instr->args[0];
    if (ir_is_uniform(&e->shapes, condition))
        args[0] = emit_scalar(e, condition);
    /* As floats, a choice by a comparison becomes a minimum or a maximum. */
    if (!ir_has(condition, IR_TAKES_FLOAT) || condition->args[0]->bits != instr->bits)
        return LLVMBuildSelect(e->b, args[0], args[1], args[2], "");
    return emit_as_int(e, LLVMBuildSelect(e->b, args[0], emit_as_float(e, args[1]),
                                          emit_as_float(e, args[2]), ""));
}

LLVMValueRef emit_alu(struct emitter *e, ir_value instr)
{
    enum ir_op op = instr->op;
    LLVMValueRef args[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t i = 0; i < instr->arg_count; i++)
        args[i] = emit_operand(e, instr, instr->args[i]);
    if (ir_has(instr, IR_CONVERTS))
        return convert(e, instr, args[0]);
    if (ir_has(instr, IR_TAKES_FLOAT))
        return float_operation(e, op, args);
    if (op == IR_SELECT)
        return choose(e, instr, args);
    if (op == IR_DOT_4X8)
        return dot(e, args[0], args[1], args[2], instr->imm);
    if (instr->arg_count == 2)
        return emit_binary(e, op, args[0], args[1]);
    args[1] = emit_int(e, 1, false); /* counting the zeros of 0 is defined */
    return emit_call(e, translations[op].intrinsic,
                     op == IR_LEADING_ZEROS || op == IR_TRAILING_ZEROS ? 2 : 1, args);
}
