/* The product of cooperative matrices. A block of C's rows stays in registers while each row of B
 * is scaled by one element of A for each of them. */
#include "shader_compiler/llvm/matrices.h"

#include "shader_compiler/llvm/core/arithmetic.h"
#include "shader_compiler/llvm/memory/addresses.h"

enum {
    SIZE = IR_MATRIX_SIZE,
    ROW_BYTES = SIZE * 4
};

/* Where each matrix starts. */
struct tiles {
    LLVMValueRef a, b, c;
};

static void multiply_rows(struct emitter *e, struct tiles tiles, bool is_float, uint32_t first,
                          uint32_t count)
{
    LLVMTypeRef element = is_float ? emit_float_type(e, 32) : emit_int_type(e, 32),
                row = LLVMVectorType(element, SIZE);
    LLVMValueRef sums[SIZE], phis[SIZE], zero = emit_int(e, 64, 0);
    for (uint32_t i = 0; i < count; i++)
        sums[i] = emit_load(e, row, emit_offset_int(e, tiles.c, (first + i) * ROW_BYTES));

    LLVMBasicBlockRef before = LLVMGetInsertBlock(e->b), loop = emit_new_block(e, "product"),
                      done = emit_new_block(e, "multiplied");
    LLVMBuildBr(e->b, loop);
    emit_enter(e, loop);
    LLVMValueRef k = LLVMBuildPhi(e->b, LLVMTypeOf(zero), "");
    LLVMAddIncoming(k, &zero, &before, 1);
    for (uint32_t i = 0; i < count; i++)
        LLVMAddIncoming(phis[i] = LLVMBuildPhi(e->b, row, ""), &sums[i], &before, 1);

    LLVMValueRef column = LLVMBuildGEP2(e->b, element, tiles.a, &k, 1, "");
    LLVMValueRef b = emit_load(e, row, LLVMBuildGEP2(e->b, row, tiles.b, &k, 1, ""));
    for (uint32_t i = 0; i < count; i++) {
        LLVMValueRef a = emit_splat(
            e, emit_load(e, element, emit_offset_int(e, column, (first + i) * ROW_BYTES)), SIZE);
        sums[i] = is_float ? emit_fma(e, (LLVMValueRef[]){a, b, phis[i]})
                           : LLVMBuildAdd(e->b, LLVMBuildMul(e->b, a, b, ""), phis[i], "");
        emit_add_incoming(e, phis[i], sums[i]);
    }
    LLVMValueRef next = emit_add_int(e, k, 1);
    emit_add_incoming(e, k, next);
    LLVMBuildCondBr(e->b, LLVMBuildICmp(e->b, LLVMIntNE, next, emit_int(e, 64, SIZE), ""), loop,
                    done);

    emit_enter(e, done);
    for (uint32_t i = 0; i < count; i++)
        emit_store(e, sums[i], emit_offset_int(e, tiles.c, (first + i) * ROW_BYTES));
}

void emit_matrix_product(struct emitter *e, const struct ir_instr *instr)
{
    uint32_t rows = instr->imm;
    /* Half of the host's registers: 16 of 32 that each hold a row, or 8 of 16. */
    uint32_t native = e->target->native_lanes, count = native >= SIZE ? rows : native / 2;
    struct tiles tiles = {emit_variable(e, instr->variable)};
    tiles.b = emit_offset_int(e, tiles.a, rows * ROW_BYTES);
    tiles.c = emit_offset_int(e, tiles.b, SIZE * ROW_BYTES);
    for (uint32_t first = 0; first < rows; first += count)
        multiply_rows(e, tiles, instr->combine == IR_FADD, first, count);
}
