/* Constant folding and algebra. */
#include "shader_compiler/ir/bounds.h"
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/passes/passes.h"

static ir_value fold_alu(struct ir_builder *b, struct ir_instr *instr);

/* Folds what a rule has just built, so that one walk is enough for a whole expression. */
static ir_value refold(struct ir_builder *b, ir_value value)
{
    ir_value simpler = ir_has(value, IR_ALU) ? fold_alu(b, value) : NULL;
    if (!simpler)
        return value;
    ir_remove(value);
    return simpler;
}

static ir_value make(struct ir_builder *b, enum ir_op op, ir_value x, ir_value y)
{
    return refold(b, ir_binary(b, op, x, y));
}

static ir_value make_int(struct ir_builder *b, enum ir_op op, ir_value x, uint64_t y)
{
    return make(b, op, x, ir_int(b, x, y));
}

static bool has_constant(ir_value value, enum ir_op op)
{
    return value->op == op && value->args[1]->op == IR_CONST;
}

static bool is_not(ir_value value)
{
    return value->op == IR_XOR && ir_is_constant(value->args[1], UINT64_MAX);
}

static ir_value fold_sum(struct ir_builder *b, enum ir_op op, ir_value x, ir_value y)
{
    if (y->op == IR_CONST)
        return op == IR_ISUB ? make_int(b, IR_IADD, x, -y->imm) : NULL;
    if (has_constant(x, IR_IADD))
        return make(b, IR_IADD, make(b, op, x->args[0], y), x->args[1]);
    if (has_constant(y, IR_IADD))
        return make(b, op, make(b, op, x, y->args[0]), y->args[1]);
    if (op == IR_ISUB && x->op == IR_IADD && (x->args[0] == y || x->args[1] == y))
        return x->args[x->args[0] == y];
    return NULL;
}

static ir_value fold_equal_args(struct ir_builder *b, enum ir_op op, ir_value x)
{
    switch (op) {
    case IR_ISUB:
    case IR_XOR:
        return ir_int(b, x, 0);
    case IR_IEQ:
    case IR_ULE:
    case IR_SLE:
        return ir_constant(b->shader, 1, true);
    case IR_INE:
    case IR_ULT:
    case IR_SLT:
        return ir_constant(b->shader, 1, false);
    default:
        return op == IR_AND || op == IR_OR || (op >= IR_UMIN && op <= IR_SMAX) ? x : NULL;
    }
}

static ir_value invert_comparison(struct ir_builder *b, ir_value x)
{
    static const enum ir_op opposites[IR_OP_COUNT] = {
        [IR_IEQ] = IR_INE, [IR_INE] = IR_IEQ, [IR_ULT] = IR_ULE,
        [IR_ULE] = IR_ULT, [IR_SLT] = IR_SLE, [IR_SLE] = IR_SLT,
    };
    return opposites[x->op] ? make(b, opposites[x->op], x->args[1], x->args[0]) : NULL;
}

static ir_value fold_against_bound(struct ir_builder *b, enum ir_op op, ir_value x, uint64_t y)
{
    uint64_t bound = ir_upper_bound(b->shader, x);
    if (op == IR_AND)
        return ir_is_power_of_two(y + 1) && bound <= y ? x : NULL;
    if (bound >= y + (op == IR_ULE || op == IR_UMIN))
        return NULL;
    if (op == IR_UDIV)
        return ir_int(b, x, 0);
    return op == IR_ULT || op == IR_ULE ? ir_constant(b->shader, 1, true) : x;
}

static ir_value fold_division(struct ir_builder *b, enum ir_op op, ir_value x, uint64_t y)
{
    if (op == IR_SDIV || op == IR_SREM) {
        bool is_unsigned = ir_signed(y, x->bits) > 0 && ir_is_non_negative(b->shader, x);
        return is_unsigned ? make_int(b, op == IR_SDIV ? IR_UDIV : IR_UREM, x, y) : NULL;
    }
    if (!ir_is_power_of_two(y))
        return fold_against_bound(b, op, x, y);
    return op == IR_UDIV ? make_int(b, IR_USHR, x, __builtin_ctzll(y))
                         : make_int(b, IR_AND, x, y - 1);
}

static ir_value fold_shift(struct ir_builder *b, enum ir_op op, ir_value x, unsigned count)
{
    if (!count)
        return x;
    if (op == IR_SHL)
        return make_int(b, IR_IMUL, x, 1ull << count);
    if (op == IR_SSHR)
        return ir_is_non_negative(b->shader, x) ? make_int(b, IR_USHR, x, count) : NULL;
    return ir_upper_bound(b->shader, x) >> count ? NULL : ir_int(b, x, 0);
}

static ir_value fold_with_constant(struct ir_builder *b, enum ir_op op, ir_value x, ir_value y)
{
    bool associates = op == IR_IADD || op == IR_IMUL || op == IR_AND || op == IR_OR || op == IR_XOR;
    if (associates && y->imm == ir_identity(op, y->bits))
        return x;
    if (associates && has_constant(x, op))
        return make(b, op, x->args[0], ir_binary(b, op, x->args[1], y));
    switch (op) {
    case IR_IMUL:
        if (has_constant(x, IR_IADD))
            return make(b, IR_IADD, make(b, op, x->args[0], y), ir_binary(b, op, x->args[1], y));
        return y->imm ? NULL : y;
    case IR_AND:
        return y->imm ? fold_against_bound(b, op, x, y->imm) : y;
    case IR_OR:
        return ir_is_constant(y, UINT64_MAX) ? y : NULL;
    case IR_XOR:
        return x->bits == 1 ? invert_comparison(b, x) : NULL;
    case IR_SHL:
    case IR_USHR:
    case IR_SSHR:
        return fold_shift(b, op, x, y->imm & (x->bits - 1));
    case IR_UDIV:
    case IR_UREM:
    case IR_SDIV:
    case IR_SREM:
        return fold_division(b, op, x, y->imm);
    case IR_ULT:
    case IR_ULE:
    case IR_UMIN:
        return fold_against_bound(b, op, x, y->imm);
    case IR_INE:
        return !y->imm && x->op == IR_ZEXT && x->args[0]->bits == 1 ? x->args[0] : NULL;
    case IR_FMUL:
    case IR_FDIV:
        return y->imm == ir_encode_float(1, y->bits) ? x : NULL;
    default:
        return NULL;
    }
}

static ir_value fold_select(struct ir_builder *b, ir_value condition, ir_value yes, ir_value no)
{
    if (condition->op == IR_CONST)
        return condition->imm ? yes : no;
    if (yes == no || no->op == IR_UNDEF)
        return yes;
    if (yes->op == IR_UNDEF)
        return no;
    if (is_not(condition))
        return refold(b, ir_select(b, condition->args[0], no, yes));
    if (yes->bits == 1 && (no == condition || ir_is_constant(no, 0)))
        return make(b, IR_AND, condition, yes);
    if (yes->bits == 1 && (yes == condition || ir_is_constant(yes, 1)))
        return make(b, IR_OR, condition, no);
    return NULL;
}

static ir_value fold_conversion(struct ir_builder *b, struct ir_instr *instr)
{
    ir_value x = instr->args[0];
    if (!ir_has(x, IR_CONVERTS))
        return NULL;
    ir_value source = x->args[0];
    if (instr->op == IR_F2F && x->op == IR_F2F && source->bits == instr->bits) {
        /* Not rounding a product of half floats is how it is fused with what uses it. */
        bool may_fuse = source->op == IR_FMUL && !((instr->flags | x->flags) & IR_EXACT) &&
                        !b->shader->is_settled;
        return x->bits > instr->bits || may_fuse ? source : NULL;
    }
    bool extends = x->op == IR_ZEXT || x->op == IR_SEXT;
    if (extends && (instr->op == x->op || instr->op == IR_TRUNC || instr->op == IR_SEXT))
        return source->bits == instr->bits
                   ? source
                   : refold(b, ir_resize(b, source, instr->bits, x->op == IR_SEXT));
    if (instr->op == IR_ZEXT && x->op == IR_TRUNC && source->bits == instr->bits)
        return make_int(b, IR_AND, source, ir_mask(x->bits));
    return NULL;
}

static ir_value fold_constants(struct ir_builder *b, struct ir_instr *instr)
{
    uint64_t values[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t i = 0; i < instr->arg_count; i++) {
        if (instr->args[i]->op != IR_CONST)
            return NULL;
        values[i] = instr->args[i]->imm;
    }
    return ir_constant(b->shader, instr->bits, ir_evaluate(instr, values));
}

/* Returns a simpler value, or NULL. */
static ir_value fold_alu(struct ir_builder *b, struct ir_instr *instr)
{
    enum ir_op op = instr->op;
    ir_value *args = instr->args, simpler = fold_constants(b, instr);
    if (simpler)
        return simpler;
    if (op == IR_SELECT)
        return fold_select(b, args[0], args[1], args[2]);
    if (op == IR_U2F && ir_is_non_negative(b->shader, args[0]))
        return ir_convert(b, IR_S2F, instr->bits, args[0]);
    if (ir_has(instr, IR_CONVERTS))
        return fold_conversion(b, instr);
    if (instr->arg_count != 2)
        return NULL;

    if (ir_has(instr, IR_COMMUTES) && args[0]->op == IR_CONST)
        return make(b, op, args[1], args[0]);
    if (args[0] == args[1])
        simpler = fold_equal_args(b, op, args[0]);
    if (!simpler && args[1]->op == IR_CONST)
        simpler = fold_with_constant(b, op, args[0], args[1]);
    if (!simpler && (op == IR_IADD || op == IR_ISUB))
        simpler = fold_sum(b, op, args[0], args[1]);
    return simpler;
}

static bool fold_address(struct ir_builder *b, struct ir_instr *access)
{
    ir_value offset = access->args[0];
    bool is_constant = offset->op == IR_CONST && offset->imm;
    if (!is_constant && !has_constant(offset, IR_IADD))
        return false;
    access->imm =
        (access->imm + (is_constant ? offset : offset->args[1])->imm) & ir_mask(offset->bits);
    access->args[0] = is_constant ? ir_int(b, offset, 0) : offset->args[0];
    return true;
}

bool ir_fold(struct ir_shader *shader)
{
    bool changed = false;
    ir_for_each_within(instr, shader->root) {
        struct ir_builder b = ir_builder_before(shader, instr);
        ir_resolve_args(instr);
        if (ir_has(instr, IR_ADDRESSED))
            changed |= fold_address(&b, instr);
        ir_value simpler = ir_has(instr, IR_ALU) ? fold_alu(&b, instr) : NULL;
        if (simpler) {
            ir_replace(instr, simpler);
            changed = true;
        }
    }
    return changed;
}
