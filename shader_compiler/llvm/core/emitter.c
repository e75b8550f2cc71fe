/* Short forms of LLVM's builder calls. */
#include "shader_compiler/llvm/core/emitter.h"

#include <string.h>

LLVMTypeRef emit_int_type(struct emitter *e, unsigned bits)
{
    return LLVMIntTypeInContext(e->llvm, bits);
}

LLVMTypeRef emit_vector_type(struct emitter *e, unsigned bits)
{
    return LLVMVectorType(emit_int_type(e, bits), e->lanes);
}

LLVMTypeRef emit_pointer_type(struct emitter *e)
{
    return LLVMPointerTypeInContext(e->llvm, 0);
}

LLVMTypeRef emit_type_like(LLVMValueRef like, LLVMTypeRef element)
{
    return emit_is_vector(like) ? LLVMVectorType(element, emit_length(like)) : element;
}

LLVMTypeRef emit_float_type(struct emitter *e, unsigned bits)
{
    return bits == 16   ? LLVMHalfTypeInContext(e->llvm)
           : bits == 32 ? LLVMFloatTypeInContext(e->llvm)
                        : LLVMDoubleTypeInContext(e->llvm);
}

bool emit_is_vector(LLVMValueRef value)
{
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMVectorTypeKind;
}

uint32_t emit_length(LLVMValueRef vector)
{
    return LLVMGetVectorSize(LLVMTypeOf(vector));
}

unsigned emit_bits(LLVMValueRef value)
{
    LLVMTypeRef type =
        emit_is_vector(value) ? LLVMGetElementType(LLVMTypeOf(value)) : LLVMTypeOf(value);
    switch (LLVMGetTypeKind(type)) {
    case LLVMHalfTypeKind:
        return 16;
    case LLVMFloatTypeKind:
        return 32;
    case LLVMDoubleTypeKind:
        return 64;
    default:
        return LLVMGetIntTypeWidth(type);
    }
}

LLVMValueRef emit_int(struct emitter *e, unsigned bits, uint64_t value)
{
    return LLVMConstInt(emit_int_type(e, bits), value & ir_mask(bits), false);
}

LLVMValueRef emit_int_like(struct emitter *e, LLVMValueRef like, uint64_t value)
{
    LLVMValueRef scalar = emit_int(e, emit_bits(like), value);
    return emit_is_vector(like) ? emit_splat(e, scalar, emit_length(like)) : scalar;
}

LLVMValueRef emit_int_vector(struct emitter *e, unsigned bits, uint32_t count,
                             const uint64_t *values)
{
    LLVMValueRef elements[TUFF_MAX_SUBGROUP_SIZE];
    for (uint32_t i = 0; i < count; i++)
        elements[i] = emit_int(e, bits, values[i]);
    return LLVMConstVector(elements, count);
}

LLVMValueRef emit_ramp(struct emitter *e, unsigned bits, uint64_t step)
{
    uint64_t values[TUFF_MAX_SUBGROUP_SIZE];
    for (uint32_t lane = 0; lane < e->lanes; lane++)
        values[lane] = lane * step;
    return emit_int_vector(e, bits, e->lanes, values);
}

static LLVMValueRef reinterpret(struct emitter *e, LLVMValueRef value, LLVMTypeRef element)
{
    LLVMTypeRef type = emit_type_like(value, element);
    if (LLVMIsABitCastInst(value) && LLVMTypeOf(LLVMGetOperand(value, 0)) == type)
        return LLVMGetOperand(value, 0);
    return LLVMBuildBitCast(e->b, value, type, "");
}

LLVMValueRef emit_as_float(struct emitter *e, LLVMValueRef value)
{
    return reinterpret(e, value, emit_float_type(e, emit_bits(value)));
}

LLVMValueRef emit_as_int(struct emitter *e, LLVMValueRef value)
{
    return reinterpret(e, value, emit_int_type(e, emit_bits(value)));
}

LLVMValueRef emit_resize(struct emitter *e, LLVMValueRef value, unsigned bits, bool is_signed)
{
    return LLVMBuildIntCast2(e->b, value, emit_type_like(value, emit_int_type(e, bits)), is_signed,
                             "");
}

LLVMValueRef emit_add_int(struct emitter *e, LLVMValueRef value, uint64_t addend)
{
    return addend ? LLVMBuildAdd(e->b, value, emit_int_like(e, value, addend), "") : value;
}

LLVMValueRef emit_splat(struct emitter *e, LLVMValueRef scalar, uint32_t count)
{
    LLVMValueRef blank = LLVMGetPoison(LLVMVectorType(LLVMTypeOf(scalar), count));
    LLVMValueRef first = LLVMBuildInsertElement(e->b, blank, scalar, emit_int(e, 32, 0), "");
    return LLVMBuildShuffleVector(e->b, first, blank,
                                  LLVMConstNull(LLVMVectorType(emit_int_type(e, 32), count)), "");
}

LLVMValueRef emit_shuffle(struct emitter *e, LLVMValueRef first, LLVMValueRef second,
                          uint32_t count, const int *indices)
{
    bool is_identity = count == emit_length(first);
    for (uint32_t i = 0; i < count; i++)
        is_identity &= indices[i] == (int)i;
    if (is_identity)
        return first;
    LLVMValueRef *elements = ir_new(e->shader->context, LLVMValueRef, count);
    for (uint32_t i = 0; i < count; i++)
        elements[i] =
            indices[i] < 0 ? LLVMGetPoison(emit_int_type(e, 32)) : emit_int(e, 32, indices[i]);
    return LLVMBuildShuffleVector(e->b, first, second ? second : LLVMGetPoison(LLVMTypeOf(first)),
                                  LLVMConstVector(elements, count), "");
}

static const int *counting_from(struct emitter *e, uint32_t first, uint32_t count)
{
    int *indices = ir_new(e->shader->context, int, count);
    for (uint32_t i = 0; i < count; i++)
        indices[i] = (int)(first + i);
    return indices;
}

LLVMValueRef emit_slice(struct emitter *e, LLVMValueRef vector, uint32_t first, uint32_t count)
{
    return emit_shuffle(e, vector, NULL, count, counting_from(e, first, count));
}

LLVMValueRef emit_concatenate(struct emitter *e, LLVMValueRef *parts, uint32_t count)
{
    for (; count > 1; count = (count + 1) / 2) {
        uint32_t length = 2 * emit_length(parts[0]);
        const int *indices = counting_from(e, 0, length);
        for (uint32_t i = 0; i < count; i += 2)
            parts[i / 2] =
                emit_shuffle(e, parts[i], i + 1 < count ? parts[i + 1] : NULL, length, indices);
    }
    return parts[0];
}

LLVMValueRef emit_mask_bits(struct emitter *e, LLVMValueRef mask)
{
    LLVMTypeRef type = emit_int_type(e, emit_length(mask));
    return mask == e->all_on ? LLVMConstAllOnes(type) : LLVMBuildBitCast(e->b, mask, type, "");
}

LLVMValueRef emit_any(struct emitter *e, LLVMValueRef mask)
{
    return LLVMBuildIsNotNull(e->b, emit_mask_bits(e, mask), "");
}

LLVMValueRef emit_where_on(struct emitter *e, LLVMValueRef condition)
{
    return e->mask == e->all_on ? condition : LLVMBuildAnd(e->b, e->mask, condition, "");
}

LLVMValueRef emit_blend(struct emitter *e, LLVMValueRef mask, LLVMValueRef on, LLVMValueRef off)
{
    return mask == e->all_on ? on : LLVMBuildSelect(e->b, mask, on, off, "");
}

LLVMValueRef emit_intrinsic(struct emitter *e, const char *name, uint32_t type_count,
                            LLVMTypeRef *types, uint32_t arg_count, LLVMValueRef *args)
{
    LLVMValueRef function = LLVMGetIntrinsicDeclaration(
        e->module, LLVMLookupIntrinsicID(name, strlen(name)), types, type_count);
    return LLVMBuildCall2(e->b, LLVMGlobalGetValueType(function), function, args, arg_count, "");
}

LLVMValueRef emit_masked_access(struct emitter *e, const char *name, LLVMTypeRef data,
                                uint32_t pointer_index, LLVMValueRef args[3])
{
    LLVMTypeRef types[] = {data, LLVMTypeOf(args[pointer_index])};
    if (LLVM_VERSION_MAJOR >= 22)
        return emit_intrinsic(e, name, 2, types, 3, args);
    /* Before that, an alignment follows the pointer. */
    LLVMValueRef aligned[4];
    for (uint32_t i = 0; i < 3; i++)
        aligned[i + (i > pointer_index)] = args[i];
    aligned[pointer_index + 1] = emit_int(e, 32, 1);
    return emit_intrinsic(e, name, 2, types, 4, aligned);
}

LLVMValueRef emit_call(struct emitter *e, const char *name, uint32_t arg_count, LLVMValueRef *args)
{
    return emit_intrinsic(e, name, 1, (LLVMTypeRef[]){LLVMTypeOf(args[0])}, arg_count, args);
}

LLVMValueRef emit_helper_value(struct emitter *e, LLVMTypeRef result, const char *name,
                               uint32_t arg_count, LLVMValueRef *args)
{
    LLVMTypeRef *types = ir_new(e->shader->context, LLVMTypeRef, arg_count);
    for (uint32_t i = 0; i < arg_count; i++)
        types[i] = LLVMTypeOf(args[i]);
    LLVMTypeRef type = LLVMFunctionType(result, types, arg_count, false);
    LLVMValueRef function = LLVMGetNamedFunction(e->module, name);
    return LLVMBuildCall2(e->b, type, function ? function : LLVMAddFunction(e->module, name, type),
                          args, arg_count, "");
}

void emit_helper_call(struct emitter *e, const char *name, uint32_t arg_count, LLVMValueRef *args)
{
    emit_helper_value(e, LLVMVoidTypeInContext(e->llvm), name, arg_count, args);
}

void emit_helper_check(struct emitter *e, const char *name, uint32_t arg_count, LLVMValueRef *args)
{
    LLVMBasicBlockRef passed = emit_new_block(e, "passed");
    emit_likely_branch(e, emit_helper_value(e, emit_int_type(e, 1), name, arg_count, args), passed,
                       e->exit);
    emit_enter(e, passed);
}

LLVMValueRef emit_host_member(struct emitter *e, LLVMTypeRef type, size_t offset)
{
    LLVMBasicBlockRef left = emit_visit(e, e->preamble);
    LLVMValueRef host =
        emit_load(e, emit_pointer_type(e),
                  emit_offset_int(e, e->arguments, offsetof(struct tuff_shader_args, host)));
    LLVMValueRef member = emit_load(e, type, emit_offset_int(e, host, (int64_t)offset));
    emit_visit(e, left);
    return member;
}

LLVMValueRef emit_offset(struct emitter *e, LLVMValueRef pointer, LLVMValueRef bytes)
{
    return LLVMBuildGEP2(e->b, emit_int_type(e, 8), pointer, &bytes, 1, "");
}

LLVMValueRef emit_offset_int(struct emitter *e, LLVMValueRef pointer, int64_t bytes)
{
    return bytes ? emit_offset(e, pointer, emit_int(e, 64, bytes)) : pointer;
}

LLVMValueRef emit_load(struct emitter *e, LLVMTypeRef type, LLVMValueRef pointer)
{
    LLVMValueRef load = LLVMBuildLoad2(e->b, type, pointer, "");
    LLVMSetAlignment(load, 1);
    return load;
}

void emit_store(struct emitter *e, LLVMValueRef value, LLVMValueRef pointer)
{
    LLVMSetAlignment(LLVMBuildStore(e->b, value, pointer), 1);
}

LLVMBasicBlockRef emit_new_block(struct emitter *e, const char *name)
{
    return LLVMAppendBasicBlockInContext(e->llvm, e->function, name);
}

void emit_enter(struct emitter *e, LLVMBasicBlockRef block)
{
    if (block != LLVMGetLastBasicBlock(e->function))
        LLVMMoveBasicBlockAfter(block, LLVMGetLastBasicBlock(e->function));
    LLVMPositionBuilderAtEnd(e->b, block);
}

void emit_add_incoming(struct emitter *e, LLVMValueRef phi, LLVMValueRef value)
{
    LLVMAddIncoming(phi, &value, (LLVMBasicBlockRef[]){LLVMGetInsertBlock(e->b)}, 1);
}

void emit_likely_branch(struct emitter *e, LLVMValueRef condition, LLVMBasicBlockRef likely,
                        LLVMBasicBlockRef unlikely)
{
    LLVMMetadataRef weights[] = {
        LLVMMDStringInContext2(e->llvm, "branch_weights", strlen("branch_weights")),
        LLVMValueAsMetadata(emit_int(e, 32, 2000)), LLVMValueAsMetadata(emit_int(e, 32, 1))};
    LLVMSetMetadata(
        LLVMBuildCondBr(e->b, condition, likely, unlikely),
        LLVMGetMDKindIDInContext(e->llvm, "prof", strlen("prof")),
        LLVMMetadataAsValue(e->llvm, LLVMMDNodeInContext2(e->llvm, weights, IR_LENGTH(weights))));
}

LLVMBasicBlockRef emit_visit(struct emitter *e, LLVMBasicBlockRef block)
{
    LLVMBasicBlockRef left = LLVMGetInsertBlock(e->b);
    LLVMPositionBuilder(e->b, block, LLVMGetBasicBlockTerminator(block));
    return left;
}

LLVMValueRef emit_local(struct emitter *e, LLVMTypeRef type, bool zeroed)
{
    LLVMBasicBlockRef left = emit_visit(e, e->preamble);
    LLVMValueRef local = LLVMBuildAlloca(e->b, type, "");
    LLVMSetAlignment(local, ir_min(LLVMGetAlignment(local), TUFF_SCRATCH_ALIGNMENT));
    if (zeroed)
        emit_store(e, LLVMConstNull(type), local);
    emit_visit(e, left);
    return local;
}

LLVMValueRef emit_temporary(struct emitter *e, unsigned index)
{
    if (!e->temporaries[index])
        e->temporaries[index] = emit_local(e, emit_vector_type(e, 64), false);
    return e->temporaries[index];
}

LLVMValueRef emit_reserve_scratch(struct emitter *e, uint64_t bytes)
{
    uint64_t offset =
        ir_align(e->scratch_used, ir_min(ir_next_power_of_two(bytes), TUFF_SCRATCH_ALIGNMENT));
    e->scratch_used = offset + bytes;
    ir_check_scratch(e->shader->context, e->scratch_used);
    LLVMBasicBlockRef left = emit_visit(e, e->preamble);
    LLVMValueRef pointer = emit_offset_int(e, e->scratch, (int64_t)offset);
    emit_visit(e, left);
    return pointer;
}
