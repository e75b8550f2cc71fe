/* Keeps values as scalars or vectors by their shape, and carries them across barriers. */
#include "shader_compiler/llvm/core/values.h"

LLVMTypeRef emit_type_of(struct emitter *e, ir_value value)
{
    return ir_is_scalar(&e->shapes, value) ? emit_int_type(e, value->bits)
                                           : emit_vector_type(e, value->bits);
}

void emit_define(struct emitter *e, ir_value value, LLVMValueRef result)
{
    LLVMBasicBlockRef block = LLVMGetInsertBlock(e->b);
    bool is_outside =
        !e->region || block == e->preamble || block == e->region->before || LLVMIsConstant(result);
    e->values[value->id] = (struct emitted){result, is_outside ? NULL : e->region, block};
}

/* Masks are kept as plain bits. */
static LLVMTypeRef stored_type(struct emitter *e, LLVMTypeRef type)
{
    return type == emit_vector_type(e, 1) ? emit_int_type(e, e->lanes) : type;
}

static uint64_t slot_stride(struct emitter *e, LLVMTypeRef type)
{
    return LLVMStoreSizeOfType(LLVMGetModuleDataLayout(e->module), stored_type(e, type));
}

LLVMValueRef emit_new_slot(struct emitter *e, LLVMTypeRef type)
{
    return emit_reserve_scratch(e, slot_stride(e, type) * e->shader->schedule.subgroups);
}

static LLVMValueRef slot_entry(struct emitter *e, LLVMValueRef slot, LLVMTypeRef type)
{
    return emit_offset(
        e, slot,
        LLVMBuildMul(e->b, e->region->subgroup, emit_int(e, 64, slot_stride(e, type)), ""));
}

LLVMValueRef emit_load_slot(struct emitter *e, LLVMValueRef slot, LLVMTypeRef type)
{
    return LLVMBuildBitCast(e->b, emit_load(e, stored_type(e, type), slot_entry(e, slot, type)),
                            type, "");
}

void emit_store_slot(struct emitter *e, LLVMValueRef slot, LLVMValueRef value)
{
    LLVMTypeRef type = LLVMTypeOf(value);
    emit_store(e, LLVMBuildBitCast(e->b, value, stored_type(e, type), ""),
               slot_entry(e, slot, type));
    e->region->has_effects = true;
}

static void save_where_defined(struct emitter *e, struct emitted *emitted)
{
    struct region *current = e->region;
    emitted->slot = emit_new_slot(e, LLVMTypeOf(emitted->value));
    LLVMBasicBlockRef left = emit_visit(e, emitted->block);
    e->region = emitted->region;
    emit_store_slot(e, emitted->slot, emitted->value);
    e->region = current;
    emit_visit(e, left);
}

LLVMValueRef emit_known_constant(struct emitter *e, ir_value value)
{
    const struct ir_shape *shape = &e->shapes.proven[value->id];
    return shape->zeros == 64 ? emit_int(e, value->bits, ir_shape_offset(shape, 0)) : NULL;
}

static LLVMValueRef as_kept(struct emitter *e, ir_value value)
{
    struct emitted *emitted = &e->values[value->id];
    LLVMValueRef constant = emit_known_constant(e, value);
    if (constant)
        return constant;
    if (emitted->value && (!emitted->region || emitted->region == e->region))
        return emitted->value;
    if (!emitted->slot)
        save_where_defined(e, emitted);
    return emit_load_slot(e, emitted->slot, emit_type_of(e, value));
}

LLVMValueRef emit_scalar(struct emitter *e, ir_value value)
{
    return as_kept(e, value);
}

LLVMValueRef emit_vector(struct emitter *e, ir_value value)
{
    const struct ir_shape *shape = &e->shapes.proven[value->id];
    if (!ir_is_scalar(&e->shapes, value))
        return as_kept(e, value);
    LLVMValueRef first = emit_splat(e, as_kept(e, value), e->lanes);
    if (!shape->offsets)
        return first;
    uint64_t steps[TUFF_MAX_SUBGROUP_SIZE];
    for (uint32_t lane = 0; lane < e->lanes; lane++)
        steps[lane] = shape->offsets[lane] - shape->offsets[0];
    return LLVMBuildAdd(e->b, first, emit_int_vector(e, value->bits, e->lanes, steps), "");
}

LLVMValueRef emit_operand(struct emitter *e, ir_value user, ir_value value)
{
    return ir_is_scalar(&e->shapes, user) ? emit_lane(e, value, 0) : emit_vector(e, value);
}

LLVMValueRef emit_lane(struct emitter *e, ir_value value, uint32_t lane)
{
    if (!ir_is_scalar(&e->shapes, value))
        return LLVMBuildExtractElement(e->b, as_kept(e, value), emit_int(e, 32, lane), "");
    return emit_add_int(e, as_kept(e, value),
                        ir_shape_step(&e->shapes.proven[value->id], value->bits, e->lanes, lane));
}

LLVMBasicBlockRef emit_hoisting_place(struct emitter *e, const struct ir_instr *instr)
{
    if (!ir_is_pure(instr) || !ir_is_scalar(&e->shapes, (ir_value)instr) ||
        e->shapes.proven[instr->id].level == IR_LEVEL_SUBGROUP)
        return NULL;
    bool is_per_call = e->shapes.proven[instr->id].level == IR_LEVEL_DISPATCH;
    for (uint32_t i = 0; i < instr->arg_count; i++) {
        const struct emitted *arg = &e->values[instr->args[i]->id];
        if (emit_known_constant(e, instr->args[i]))
            continue;
        if (!arg->value || arg->region)
            return NULL;
        is_per_call &= arg->block == e->preamble;
    }
    return is_per_call ? e->preamble : e->region->before;
}
