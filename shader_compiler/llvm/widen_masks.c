/* LLVM packs a vector of booleans into bytes wherever it outlives a block or meets logic, and
 * unpacks it at each use. Here masks become words of all ones or zeros, as comparisons give them
 * and blends take them. */
#include "shader_compiler/llvm/widen_masks.h"

/* An open-addressed table from each mask to its wide twin. */
struct widener {
    struct emitter *e;
    struct twin {
        LLVMValueRef narrow, wide;
    } *twins;
    uint32_t capacity;
};

static bool is_mask(const struct emitter *e, LLVMValueRef value)
{
    return LLVMTypeOf(value) == LLVMTypeOf(e->all_on);
}

/* It is computed from masks alone, so it can be computed from wide ones. */
static bool is_logic(LLVMValueRef instr)
{
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instr);
    return opcode == LLVMAnd || opcode == LLVMOr || opcode == LLVMXor || opcode == LLVMPHI ||
           opcode == LLVMSelect;
}

static struct twin *twin_of(const struct widener *w, LLVMValueRef narrow)
{
    uint32_t index = (uintptr_t)narrow * 0x9e3779b97f4a7c15u >> 32;
    while (w->twins[index % w->capacity].narrow && w->twins[index % w->capacity].narrow != narrow)
        index = index % w->capacity + 1;
    return &w->twins[index % w->capacity];
}

static LLVMValueRef narrow_here(struct emitter *e, LLVMValueRef wide)
{
    return LLVMBuildICmp(e->b, LLVMIntSLT, wide, LLVMConstNull(LLVMTypeOf(wide)), "");
}

static LLVMValueRef widen(struct widener *w, LLVMValueRef mask);

static LLVMValueRef widen_logic(struct widener *w, LLVMValueRef instr)
{
    LLVMValueRef args[3] = {0};
    for (int i = 0; i < LLVMGetNumOperands(instr); i++)
        if (is_mask(w->e, args[i] = LLVMGetOperand(instr, i)))
            args[i] = widen(w, args[i]);
    LLVMPositionBuilderBefore(w->e->b, instr);
    if (!LLVMIsASelectInst(instr))
        return LLVMBuildBinOp(w->e->b, LLVMGetInstructionOpcode(instr), args[0], args[1], "");
    return LLVMBuildSelect(w->e->b, emit_is_vector(args[0]) ? narrow_here(w->e, args[0]) : args[0],
                           args[1], args[2], "");
}

static LLVMValueRef widen(struct widener *w, LLVMValueRef mask)
{
    struct emitter *e = w->e;
    if (LLVMIsConstant(mask))
        return emit_resize(e, mask, 32, true);
    struct twin *twin = twin_of(w, mask);
    if (twin->wide)
        return twin->wide;
    twin->narrow = mask;
    if (LLVMIsAPHINode(mask)) {
        LLVMPositionBuilderBefore(e->b, mask);
        return twin->wide = LLVMBuildPhi(e->b, emit_vector_type(e, 32), "");
    }
    if (is_logic(mask))
        return twin->wide = widen_logic(w, mask);
    LLVMPositionBuilderBefore(e->b, LLVMGetNextInstruction(mask));
    return twin->wide = emit_resize(e, mask, 32, true);
}

static void rewrite_operands(struct widener *w, LLVMValueRef instr)
{
    for (int i = 0; i < LLVMGetNumOperands(instr); i++) {
        LLVMValueRef mask = LLVMGetOperand(instr, i);
        if (!LLVMIsAInstruction(mask) || !is_mask(w->e, mask) ||
            (!is_logic(mask) && LLVMGetInstructionParent(mask) == LLVMGetInstructionParent(instr)))
            continue;
        LLVMValueRef wide = widen(w, mask);
        LLVMPositionBuilderBefore(w->e->b, instr);
        LLVMSetOperand(instr, i, narrow_here(w->e, wide));
    }
}

/* The mask, if the instruction only asks whether any of its lanes is on. */
static LLVMValueRef tested_mask(const struct emitter *e, LLVMValueRef instr)
{
    if (!LLVMIsAICmpInst(instr) || !LLVMIsABitCastInst(LLVMGetOperand(instr, 0)) ||
        !LLVMIsNull(LLVMGetOperand(instr, 1)))
        return NULL;
    const LLVMIntPredicate predicate = LLVMGetICmpPredicate(instr);
    LLVMValueRef mask = LLVMGetOperand(LLVMGetOperand(instr, 0), 0);
    return is_mask(e, mask) && (predicate == LLVMIntEQ || predicate == LLVMIntNE) ? mask : NULL;
}

/* LLVM would pack the mask's registers together with shuffles, where an OR will do. */
static void rewrite_test(struct widener *w, LLVMValueRef test, LLVMValueRef mask)
{
    struct emitter *e = w->e;
    LLVMValueRef wide = widen(w, mask);
    LLVMPositionBuilderBefore(e->b, test);
    for (uint32_t half = e->lanes / 2; half >= e->target->native_lanes; half /= 2)
        wide = LLVMBuildOr(e->b, emit_slice(e, wide, 0, half), emit_slice(e, wide, half, half), "");
    LLVMValueRef bits = emit_mask_bits(e, narrow_here(e, wide));
    LLVMSetOperand(test, 0, bits);
    LLVMSetOperand(test, 1, emit_int_like(e, bits, 0));
}

static void rewrite(struct widener *w, LLVMValueRef instr)
{
    if (!is_mask(w->e, instr) || !is_logic(instr)) {
        rewrite_operands(w, instr);
        return;
    }
    LLVMValueRef wide = widen(w, instr);
    for (unsigned i = 0; LLVMIsAPHINode(instr) && i < LLVMCountIncoming(instr); i++)
        LLVMAddIncoming(wide, (LLVMValueRef[]){widen(w, LLVMGetIncomingValue(instr, i))},
                        (LLVMBasicBlockRef[]){LLVMGetIncomingBlock(instr, i)}, 1);
}

void emit_widen_masks(struct emitter *e)
{
    struct ir_context *context = e->shader->context;
    IR_ARRAY(LLVMValueRef) instrs = {0};
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(e->function); block;
         block = LLVMGetNextBasicBlock(block))
        for (LLVMValueRef at = LLVMGetFirstInstruction(block); at; at = LLVMGetNextInstruction(at))
            ir_push(context, &instrs, at);

    struct widener w = {e, ir_new(context, struct twin, 2 * instrs.count), 2 * instrs.count};
    for (uint32_t i = 0; e->lanes > e->target->native_lanes && i < instrs.count; i++) {
        LLVMValueRef mask = tested_mask(e, instrs.items[i]);
        if (mask)
            rewrite_test(&w, instrs.items[i], mask);
    }
    for (uint32_t i = 0; i < instrs.count; i++)
        rewrite(&w, instrs.items[i]);
    for (uint32_t i = 0; i < instrs.count; i++) {
        LLVMValueRef instr = instrs.items[i];
        if (is_mask(e, instr) && is_logic(instr)) {
            LLVMReplaceAllUsesWith(instr, LLVMGetPoison(LLVMTypeOf(instr)));
            LLVMInstructionEraseFromParent(instr);
        }
    }
}
