/* The limits come from timing long rows of ifs, barriers, loops, loads and subgroup operations. */
#include "shader_compiler/llvm/effort.h"

#include "runtime/shader/site.h"

enum {
    /* For scheduling and careful register allocation. In operations on one register. */
    MAX_TUNED_SIZE = 40000,
    MAX_TUNED_BLOCK_SIZE = 8000,
    /* A shader that announces every access spends its time in the checkers, whatever its code. */
    MAX_TUNED_WATCHED_SIZE = 4000,
    /* The scheduler compares each access to the stack with all the others in its block. */
    MAX_TUNED_BLOCK_ACCESSES = 1500,
    /* Preparing for code generation starts afresh after each block that it changes. */
    MAX_TUNED_BLOCKS = 3000,
    /* At each of these, even quick code takes 10 to 25 seconds. */
    MAX_BLOCKS = 12000,
    MAX_SIZE = 400000,
    MAX_BLOCK_SIZE = 100000,
};

static bool is_worth_tuning(const struct emitter *e)
{
    const uint64_t max_size = e->shader->debugging.sites & TUFF_SITES_DEVICE_MEMORY
                                  ? MAX_TUNED_WATCHED_SIZE
                                  : MAX_TUNED_SIZE;
    uint64_t size = 0, block_size = 0, block_accesses = 0;
    ir_for_each_within(instr, e->shader->root) {
        ir_value value = instr->op == IR_STORE ? ir_stored_value(instr) : instr;
        bool is_vector =
            instr->space == IR_SPACE_PRIVATE || (value->bits && !ir_is_scalar(&e->shapes, value));
        uint64_t bits = (uint64_t)e->shader->schedule.lanes * ir_max(value->bits, 32);
        uint64_t registers = is_vector ? ir_max(bits / 32 / e->target->native_lanes, 1) : 1;
        size += registers;
        block_size += registers;
        block_accesses += instr->space == IR_SPACE_PRIVATE ? registers : 0;
        if (instr->op == IR_JUMP || instr->op == IR_MATRIX_MULADD || e->groups[instr->id])
            block_size = block_accesses = 0;
        if (size > max_size || block_size > MAX_TUNED_BLOCK_SIZE ||
            block_accesses > MAX_TUNED_BLOCK_ACCESSES)
            return false;
    }
    return true;
}

static uint64_t count_register_operations(const struct emitter *e, LLVMBasicBlockRef block)
{
    uint64_t count = 0;
    for (LLVMValueRef instr = LLVMGetFirstInstruction(block); instr;
         instr = LLVMGetNextInstruction(instr))
        count +=
            emit_is_vector(instr) ? ir_max(emit_length(instr) / e->target->native_lanes, 1) : 1;
    return count;
}

enum llvm_effort llvm_choose_effort(const struct emitter *e)
{
    uint64_t blocks = 0, size = 0, squares = 0;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(e->function); block;
         block = LLVMGetNextBasicBlock(block)) {
        const uint64_t block_size = count_register_operations(e, block);
        blocks++;
        size += block_size;
        squares += block_size * block_size;
    }
    if (blocks > MAX_BLOCKS || size > MAX_SIZE ||
        squares > (uint64_t)MAX_BLOCK_SIZE * MAX_BLOCK_SIZE)
        return LLVM_EFFORT_TOO_GREAT;
    return blocks <= MAX_TUNED_BLOCKS && is_worth_tuning(e) ? LLVM_EFFORT_TUNED : LLVM_EFFORT_QUICK;
}
