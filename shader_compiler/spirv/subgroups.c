/* Subgroup operations, from ballot, shuffle, reduce and scan. */
#include "shader_compiler/spirv/builtins.h"
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/integers.h"

enum {
    BALLOT_WORDS = 4,
    QUAD = 4
};

static const struct {
    SpvOp op;
    enum ir_op combine;
} reductions[] = {
    {SpvOpGroupNonUniformIAdd, IR_IADD},      {SpvOpGroupNonUniformFAdd, IR_FADD},
    {SpvOpGroupNonUniformIMul, IR_IMUL},      {SpvOpGroupNonUniformFMul, IR_FMUL},
    {SpvOpGroupNonUniformSMin, IR_SMIN},      {SpvOpGroupNonUniformUMin, IR_UMIN},
    {SpvOpGroupNonUniformFMin, IR_FMIN},      {SpvOpGroupNonUniformSMax, IR_SMAX},
    {SpvOpGroupNonUniformUMax, IR_UMAX},      {SpvOpGroupNonUniformFMax, IR_FMAX},
    {SpvOpGroupNonUniformBitwiseAnd, IR_AND}, {SpvOpGroupNonUniformBitwiseOr, IR_OR},
    {SpvOpGroupNonUniformBitwiseXor, IR_XOR}, {SpvOpGroupNonUniformLogicalAnd, IR_AND},
    {SpvOpGroupNonUniformLogicalOr, IR_OR},   {SpvOpGroupNonUniformLogicalXor, IR_XOR},
};

static ir_value lane_id(struct spirv_translator *t)
{
    return ir_input(&t->b, IR_LANE_ID, 0);
}

static ir_value read_first(struct spirv_translator *t, ir_value x)
{
    return ir_build(&t->b, IR_READ_FIRST, x->bits, 1, &x);
}

static ir_value combine_lanes(struct spirv_translator *t, enum ir_op op, enum ir_op combine,
                              ir_value x, uint32_t cluster)
{
    ir_value result = ir_build(&t->b, op, x->bits, 1, &x);
    result->combine = combine;
    result->imm = op == IR_REDUCE ? cluster : 0;
    return result;
}

static ir_value vote(struct spirv_translator *t, enum ir_op combine, ir_value x)
{
    return combine_lanes(t, IR_REDUCE, combine, x, t->shader->info.subgroup_size);
}

static uint32_t cluster_size(struct spirv_translator *t, uint32_t operand)
{
    uint32_t subgroup_size = t->shader->info.subgroup_size;
    if (operand >= t->instr->count)
        return subgroup_size;
    uint64_t size = spirv_constant(t, spirv_word(t, operand));
    spirv_require(t, ir_is_power_of_two(size), "the cluster size is not a power of two");
    return ir_min(size, subgroup_size);
}

static void arithmetic(struct spirv_translator *t, enum ir_op combine)
{
    SpvGroupOperation operation = spirv_word(t, 1);
    if (operation > SpvGroupOperationClusteredReduce)
        spirv_unsupported(t, "group operation %u", operation);
    enum ir_op op = operation == SpvGroupOperationInclusiveScan   ? IR_INCLUSIVE_SCAN
                    : operation == SpvGroupOperationExclusiveScan ? IR_EXCLUSIVE_SCAN
                                                                  : IR_REDUCE;
    bool is_float = ir_ops[combine].traits & IR_TAKES_FLOAT;
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++) {
        ir_value x = is_float ? spirv_float_operand(t, 2, i) : spirv_operand_leaf(t, 2, i);
        x = combine_lanes(t, op, combine, x, cluster_size(t, 3));
        result->leaves[i] = is_float ? spirv_narrow(t, result->type, x) : x;
    }
    spirv_define(t, result);
}

static void all_equal(struct spirv_translator *t, uint32_t operand)
{
    const struct spirv_type *type = spirv_operand(t, operand)->type;
    ir_value same = ir_constant(t->shader, 1, true);
    for (uint32_t i = 0; i < type->leaf_count; i++) {
        ir_value x =
            type->is_float ? spirv_float_operand(t, operand, i) : spirv_operand_leaf(t, operand, i);
        same = ir_binary(&t->b, IR_AND, same,
                         ir_binary(&t->b, type->is_float ? IR_FEQ : IR_IEQ, x, read_first(t, x)));
    }
    spirv_define_scalar(t, vote(t, IR_AND, same));
}

/* Reads the first lane that is on when `lane` is NULL. */
static void read_lane(struct spirv_translator *t, uint32_t operand, ir_value lane)
{
    struct spirv_value *result = spirv_new_result(t);
    for (uint32_t i = 0; i < result->type->leaf_count; i++) {
        ir_value x = spirv_operand_leaf(t, operand, i);
        result->leaves[i] = lane ? ir_build(&t->b, IR_SHUFFLE, x->bits, 2, (ir_value[]){x, lane})
                                 : read_first(t, x);
    }
    spirv_define(t, result);
}

static void read_relative(struct spirv_translator *t, enum ir_op op, ir_value amount)
{
    read_lane(t, 1, ir_binary(&t->b, op, lane_id(t), amount));
}

static void read_in_cluster(struct spirv_translator *t, ir_value index, uint32_t size)
{
    struct ir_builder *b = &t->b;
    ir_value start = ir_binary_int(b, IR_AND, lane_id(t), ~(size - 1));
    read_lane(t, 1, ir_binary(b, IR_OR, start, ir_binary_int(b, IR_AND, index, size - 1)));
}

static void ballot(struct spirv_translator *t, uint32_t operand)
{
    ir_value words[BALLOT_WORDS], condition = spirv_operand_leaf(t, operand, 0);
    for (unsigned i = 0; i < BALLOT_WORDS; i++) {
        words[i] = ir_u32(&t->b, 0);
        if (i * 32 < t->shader->info.subgroup_size) {
            words[i] = ir_build(&t->b, IR_BALLOT, 32, 1, &condition);
            words[i]->imm = i;
        }
    }
    spirv_define_leaves(t, BALLOT_WORDS, words);
}

static void ballot_bit(struct spirv_translator *t, ir_value index)
{
    struct ir_builder *b = &t->b;
    ir_value word = spirv_operand_leaf(t, 1, 0);
    for (unsigned i = 1; i < BALLOT_WORDS; i++)
        word = ir_select(b, ir_binary_int(b, IR_ULT, index, i * 32), word,
                         spirv_operand_leaf(t, 1, i));
    ir_value bit = ir_binary_int(b, IR_AND, ir_binary(b, IR_USHR, word, index), 1);
    spirv_define_scalar(t, ir_binary_int(b, IR_INE, bit, 0));
}

static void define_count(struct spirv_translator *t, ir_value count)
{
    spirv_define_scalar(t, ir_resize(&t->b, count, ir_max(spirv_result_type(t)->bits, 8), true));
}

static void count_ballot(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    SpvGroupOperation operation = spirv_word(t, 1);
    ir_value end =
        operation == SpvGroupOperationReduce
            ? ir_u32(b, t->shader->info.subgroup_size)
            : ir_binary_int(b, IR_IADD, lane_id(t), operation == SpvGroupOperationInclusiveScan);
    ir_value count = ir_u32(b, 0);
    for (unsigned i = 0; i < BALLOT_WORDS; i++) {
        ir_value word =
            ir_binary(b, IR_AND, spirv_operand_leaf(t, 2, i), spirv_lanes_below(b, end, i));
        count = ir_binary(b, IR_IADD, count, ir_unary(b, IR_POPCOUNT, word));
    }
    define_count(t, count);
}

static void find_in_ballot(struct spirv_translator *t, bool highest)
{
    struct ir_builder *b = &t->b;
    ir_value end = ir_u32(b, t->shader->info.subgroup_size), found = ir_u32(b, UINT32_MAX);
    for (unsigned step = 0; step < BALLOT_WORDS; step++) {
        unsigned i = highest ? step : BALLOT_WORDS - 1 - step;
        ir_value word =
            ir_binary(b, IR_AND, spirv_operand_leaf(t, 1, i), spirv_lanes_below(b, end, i));
        ir_value bit = highest ? spirv_highest_bit(b, word) : ir_unary(b, IR_TRAILING_ZEROS, word);
        found = ir_select(b, ir_binary_int(b, IR_INE, word, 0),
                          ir_binary_int(b, IR_IADD, bit, i * 32), found);
    }
    define_count(t, found);
}

/* These older instructions have no scope operand. */
static bool translate_unscoped(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpSubgroupBallotKHR:
        ballot(t, 0);
        break;
    case SpvOpSubgroupFirstInvocationKHR:
        read_lane(t, 0, NULL);
        break;
    case SpvOpSubgroupReadInvocationKHR:
        read_lane(t, 0, spirv_operand_u32(t, 1));
        break;
    case SpvOpSubgroupAllKHR:
        spirv_define_scalar(t, vote(t, IR_AND, spirv_operand_leaf(t, 0, 0)));
        break;
    case SpvOpSubgroupAnyKHR:
        spirv_define_scalar(t, vote(t, IR_OR, spirv_operand_leaf(t, 0, 0)));
        break;
    case SpvOpSubgroupAllEqualKHR:
        all_equal(t, 0);
        break;
    default:
        return false;
    }
    return true;
}

bool spirv_translate_subgroup(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    for (size_t i = 0; i < IR_LENGTH(reductions); i++) {
        if (reductions[i].op == t->instr->op) {
            arithmetic(t, reductions[i].combine);
            return true;
        }
    }
    switch (t->instr->op) {
    case SpvOpGroupNonUniformElect:
        spirv_define_scalar(t, ir_binary(b, IR_IEQ, lane_id(t), read_first(t, lane_id(t))));
        break;
    case SpvOpGroupNonUniformAll:
        spirv_define_scalar(t, vote(t, IR_AND, spirv_operand_leaf(t, 1, 0)));
        break;
    case SpvOpGroupNonUniformAny:
        spirv_define_scalar(t, vote(t, IR_OR, spirv_operand_leaf(t, 1, 0)));
        break;
    case SpvOpGroupNonUniformQuadAllKHR:
        spirv_define_scalar(t,
                            combine_lanes(t, IR_REDUCE, IR_AND, spirv_operand_leaf(t, 0, 0), QUAD));
        break;
    case SpvOpGroupNonUniformQuadAnyKHR:
        spirv_define_scalar(t,
                            combine_lanes(t, IR_REDUCE, IR_OR, spirv_operand_leaf(t, 0, 0), QUAD));
        break;
    case SpvOpGroupNonUniformAllEqual:
        all_equal(t, 1);
        break;
    case SpvOpGroupNonUniformBroadcastFirst:
        read_lane(t, 1, NULL);
        break;
    case SpvOpGroupNonUniformBroadcast:
    case SpvOpGroupNonUniformShuffle:
        read_lane(t, 1, spirv_operand_u32(t, 2));
        break;
    case SpvOpGroupNonUniformShuffleXor:
        read_relative(t, IR_XOR, spirv_operand_u32(t, 2));
        break;
    case SpvOpGroupNonUniformShuffleUp:
        read_relative(t, IR_ISUB, spirv_operand_u32(t, 2));
        break;
    case SpvOpGroupNonUniformShuffleDown:
        read_relative(t, IR_IADD, spirv_operand_u32(t, 2));
        break;
    case SpvOpGroupNonUniformQuadSwap:
        read_relative(t, IR_XOR, ir_binary_int(b, IR_IADD, spirv_operand_u32(t, 2), 1));
        break;
    case SpvOpGroupNonUniformQuadBroadcast:
        read_in_cluster(t, spirv_operand_u32(t, 2), QUAD);
        break;
    case SpvOpGroupNonUniformRotateKHR:
        read_in_cluster(t, ir_binary(b, IR_IADD, lane_id(t), spirv_operand_u32(t, 2)),
                        cluster_size(t, 3));
        break;
    case SpvOpGroupNonUniformBallot:
        ballot(t, 1);
        break;
    case SpvOpGroupNonUniformInverseBallot:
        ballot_bit(t, lane_id(t));
        break;
    case SpvOpGroupNonUniformBallotBitExtract:
        ballot_bit(t, spirv_operand_u32(t, 2));
        break;
    case SpvOpGroupNonUniformBallotBitCount:
        count_ballot(t);
        break;
    case SpvOpGroupNonUniformBallotFindLSB:
        find_in_ballot(t, false);
        break;
    case SpvOpGroupNonUniformBallotFindMSB:
        find_in_ballot(t, true);
        break;
    default:
        return translate_unscoped(t);
    }
    return true;
}
