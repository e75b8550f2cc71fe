/* Ballots, shuffles, reductions and scans. The quick tier combines lanes in the same order. */
#include "shader_compiler/llvm/core/subgroups.h"

#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/llvm/core/arithmetic.h"
#include "shader_compiler/llvm/core/gather_scatter.h"
#include "shader_compiler/llvm/core/values.h"

static LLVMValueRef identity_like(struct emitter *e, enum ir_op combine, LLVMValueRef like)
{
    return emit_int_like(e, like, ir_identity(combine, emit_bits(like)));
}

static LLVMValueRef without_idle_lanes(struct emitter *e, enum ir_op combine, LLVMValueRef vector)
{
    return emit_blend(e, e->mask, vector, identity_like(e, combine, vector));
}

LLVMValueRef emit_reduce(struct emitter *e, enum ir_op combine, LLVMValueRef vector)
{
    if (emit_bits(vector) == 1 && combine == IR_OR)
        return emit_any(e, emit_where_on(e, vector));
    if (emit_bits(vector) == 1 && combine == IR_AND)
        return LLVMBuildNot(e->b, emit_reduce(e, IR_OR, LLVMBuildNot(e->b, vector, "")), "");
    vector = without_idle_lanes(e, combine, vector);
    for (uint32_t half = e->lanes / 2; half > 1; half /= 2)
        vector = emit_binary(e, combine, emit_slice(e, vector, 0, half),
                             emit_slice(e, vector, half, half));
    return emit_binary(e, combine, LLVMBuildExtractElement(e->b, vector, emit_int(e, 32, 0), ""),
                       LLVMBuildExtractElement(e->b, vector, emit_int(e, 32, 1), ""));
}

static LLVMValueRef reduce_clusters(struct emitter *e, enum ir_op combine, LLVMValueRef vector,
                                    uint32_t size)
{
    int partners[TUFF_MAX_SUBGROUP_SIZE];
    vector = without_idle_lanes(e, combine, vector);
    for (uint32_t distance = 1; distance < size; distance *= 2) {
        for (uint32_t lane = 0; lane < e->lanes; lane++)
            partners[lane] = (int)(lane ^ distance);
        vector = emit_binary(e, combine, vector, emit_shuffle(e, vector, NULL, e->lanes, partners));
    }
    return vector;
}

static LLVMValueRef shift_up(struct emitter *e, enum ir_op combine, LLVMValueRef vector,
                             uint32_t distance)
{
    int sources[TUFF_MAX_SUBGROUP_SIZE];
    for (uint32_t lane = 0; lane < e->lanes; lane++)
        sources[lane] = (int)(e->lanes + lane - distance);
    return emit_shuffle(e, identity_like(e, combine, vector), vector, e->lanes, sources);
}

LLVMValueRef emit_scan(struct emitter *e, enum ir_op combine, LLVMValueRef vector,
                       bool is_inclusive)
{
    vector = without_idle_lanes(e, combine, vector);
    for (uint32_t distance = 1; distance < e->lanes; distance *= 2)
        vector = emit_binary(e, combine, shift_up(e, combine, vector, distance), vector);
    return is_inclusive ? vector : shift_up(e, combine, vector, 1);
}

LLVMValueRef emit_first_lane_value(struct emitter *e, ir_value value)
{
    if (e->mask == e->all_on || ir_is_uniform(&e->shapes, value))
        return emit_lane(e, value, 0);
    return LLVMBuildExtractElement(e->b, emit_vector(e, value),
                                   emit_lowest_lane(e, emit_mask_bits(e, e->mask)), "");
}

static LLVMValueRef permute(struct emitter *e, LLVMValueRef vector, ir_value source,
                            LLVMValueRef lanes)
{
    const struct ir_shape *shape = &e->shapes.proven[source->id];
    lanes = LLVMBuildAnd(e->b, lanes, emit_int_like(e, lanes, e->lanes - 1), "");
    if (!emit_is_vector(lanes))
        return LLVMBuildExtractElement(e->b, vector, lanes, "");
    if (shape->zeros == 64) {
        int sources[TUFF_MAX_SUBGROUP_SIZE];
        for (uint32_t lane = 0; lane < e->lanes; lane++)
            sources[lane] = (int)(ir_shape_offset(shape, lane) % e->lanes);
        return emit_shuffle(e, vector, NULL, e->lanes, sources);
    }
    unsigned bits = ir_max(emit_bits(vector), 32);
    LLVMValueRef table = emit_temporary(e, 0);
    emit_store(e, emit_resize(e, vector, bits, false), table);
    struct lane_addresses addresses = {
        table, LLVMBuildMul(e->b, lanes, emit_int_like(e, lanes, bits / 8), ""), e->all_on};
    return emit_resize(e, emit_gather(e, &addresses, bits), emit_bits(vector), false);
}

/* A lane that is off gives zero, as does one that a small workgroup leaves out of the vector. */
static LLVMValueRef shuffle(struct emitter *e, ir_value value, ir_value source)
{
    LLVMValueRef lanes =
        ir_is_uniform(&e->shapes, source) ? emit_scalar(e, source) : emit_vector(e, source);
    LLVMValueRef read =
        permute(e, without_idle_lanes(e, IR_OR, emit_vector(e, value)), source, lanes);
    const uint32_t beyond = e->shader->info.subgroup_size - e->lanes;
    if (!beyond)
        return read;
    LLVMValueRef exists =
        LLVMBuildIsNull(e->b, LLVMBuildAnd(e->b, lanes, emit_int_like(e, lanes, beyond), ""), "");
    return LLVMBuildSelect(e->b, exists, read, emit_int_like(e, read, 0), "");
}

static LLVMValueRef shuffle_quads(struct emitter *e, ir_value value, uint64_t pattern)
{
    int sources[TUFF_MAX_SUBGROUP_SIZE];
    for (uint32_t lane = 0; lane < e->lanes; lane++)
        sources[lane] = (int)ir_quad_source(pattern, lane);
    return emit_shuffle(e, without_idle_lanes(e, IR_OR, emit_vector(e, value)), NULL, e->lanes,
                        sources);
}

static LLVMValueRef ballot(struct emitter *e, ir_value condition, uint64_t word)
{
    if (word * 32 >= e->lanes)
        return emit_int(e, 32, 0);
    LLVMValueRef bits = emit_mask_bits(e, emit_where_on(e, emit_vector(e, condition)));
    return emit_resize(e, LLVMBuildLShr(e->b, bits, emit_int_like(e, bits, word * 32), ""), 32,
                       false);
}

LLVMValueRef emit_subgroup_op(struct emitter *e, ir_value instr)
{
    ir_value value = instr->args[0];
    switch (instr->op) {
    case IR_BALLOT:
        return ballot(e, value, instr->imm);
    case IR_READ_FIRST:
        return emit_first_lane_value(e, value);
    case IR_SHUFFLE:
        return shuffle(e, value, instr->args[1]);
    case IR_QUAD_SHUFFLE:
        return shuffle_quads(e, value, instr->imm);
    case IR_REDUCE:
        return instr->imm >= e->lanes
                   ? emit_reduce(e, instr->combine, emit_vector(e, value))
                   : reduce_clusters(e, instr->combine, emit_vector(e, value), instr->imm);
    default:
        return emit_scan(e, instr->combine, emit_vector(e, value), instr->op == IR_INCLUSIVE_SCAN);
    }
}
