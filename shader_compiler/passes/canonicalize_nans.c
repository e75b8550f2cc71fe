/* The sign and payload of a computed NaN depend on the CPU and on the order of the operands. So
 * wherever a shader could see those bits, by a store or an integer operation, the NaN first becomes
 * the canonical one. That is put off for as long as possible, which keeps it out of most loops. A
 * NaN that the shader only moves keeps its bits. */
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/passes/passes.h"

#include <math.h>

/* The NaNs that a value or a variable may hold. A value's are in its mark. */
enum {
    COMPUTED = 1 << 0,
    GIVEN = 1 << 1, /* whose bits must be kept, and which may not be a float at all */
    EITHER = COMPUTED | GIVEN,
    IS_SEEN = 1 << 2, /* it may hold either, so the computed ones are dealt with on their way in */
};

struct memory {
    uint32_t nans;
    const struct ir_instr *taker; /* the instruction that works on it whole, if any */
    IR_ARRAY(struct ir_instr *) stores;
};

struct tracker {
    struct ir_shader *shader;
    struct memory *variables;
    /* Shared memory counts as one more variable, unless it could show part of a float. */
    struct memory shared;
    bool is_shared_opaque;
    IR_ARRAY(ir_value) seen;
    bool changed;
};

/* NULL unless the instruction is a load or a store whose values are followed through memory. */
static struct memory *memory_of(struct tracker *t, const struct ir_instr *instr)
{
    if (instr->space == IR_SPACE_SHARED)
        return t->is_shared_opaque ? NULL : &t->shared;
    return instr->space == IR_SPACE_PRIVATE ? &t->variables[instr->variable->index] : NULL;
}

static bool is_shared_opaque(struct ir_shader *shader)
{
    unsigned bits = 0;
    ir_for_each_within(instr, shader->root) {
        if (instr->space != IR_SPACE_SHARED)
            continue;
        if ((instr->op != IR_LOAD && instr->op != IR_STORE) ||
            (bits && bits != ir_access_bits(instr)))
            return true;
        bits = ir_access_bits(instr);
    }
    return false;
}

static uint32_t nans_of(ir_value value)
{
    if (value->op == IR_CONST)
        return value->bits >= 16 && isnan(ir_decode_float(value->imm, value->bits)) ? GIVEN : 0;
    return value->op == IR_UNDEF ? 0 : value->mark & EITHER;
}

static bool combines_floats(const struct ir_instr *instr)
{
    return ir_ops[instr->combine].traits & IR_TAKES_FLOAT;
}

/* Whether the result may be that argument, but for its sign. */
static bool passes_on(const struct ir_instr *instr, uint32_t arg)
{
    if (instr->op != IR_SELECT)
        return arg == 0 &&
               (instr->op == IR_FNEG || instr->op == IR_FABS || instr->op == IR_SHUFFLE ||
                instr->op == IR_QUAD_SHUFFLE || instr->op == IR_READ_FIRST);
    /* No comparison holds for a NaN. */
    ir_value test = instr->args[0], chosen = instr->args[1];
    const bool is_number =
        ir_has(test, IR_TAKES_FLOAT) && (test->args[0] == chosen || test->args[1] == chosen);
    return arg == 2 || (arg == 1 && !is_number);
}

static bool only_moves(const struct ir_instr *instr)
{
    return instr->op == IR_SELECT || passes_on(instr, 0);
}

static bool is_ordinary_constant(ir_value value)
{
    const double number = value->op == IR_CONST ? ir_decode_float(value->imm, value->bits) : 0;
    return isfinite(number) && number != 0;
}

static bool may_compute_nan(const struct ir_instr *instr)
{
    ir_value *args = instr->args;
    switch (instr->op) {
    case IR_S2F:
    case IR_U2F:
        return false;
    case IR_F2F:
    case IR_FFLOOR:
    case IR_FCEIL:
    case IR_FTRUNC:
    case IR_FROUND:
        return nans_of(args[0]);
    case IR_FADD:
    case IR_FSUB:
    case IR_FMUL:
    case IR_FDIV:
        return nans_of(args[0]) || nans_of(args[1]) ||
               !(is_ordinary_constant(args[0]) || is_ordinary_constant(args[1]));
    default:
        return true;
    }
}

static uint32_t nans_of_result(struct tracker *t, const struct ir_instr *instr)
{
    if (memory_of(t, instr))
        return memory_of(t, instr)->nans;
    if (only_moves(instr)) {
        uint32_t nans = 0;
        for (uint32_t i = 0; i < instr->arg_count; i++)
            nans |= passes_on(instr, i) ? nans_of(instr->args[i]) : 0;
        return nans;
    }
    if (ir_has(instr, IR_GIVES_FLOAT) || combines_floats(instr))
        return may_compute_nan(instr) ? COMPUTED : 0;
    return GIVEN;
}

static void add_nans(struct tracker *t, uint32_t *held, uint32_t nans)
{
    t->changed |= (nans & ~*held) != 0;
    *held |= nans;
}

static void propagate(struct tracker *t, struct ir_instr *instr)
{
    const struct ir_instr *scope = instr->op == IR_JUMP ? instr->target : instr;
    if (instr->op == IR_JUMP || instr->op == IR_LOOP) {
        for (uint32_t i = 0; i < instr->arg_count; i++)
            add_nans(t, &scope->scope->phis.items[i]->mark, nans_of(instr->args[i]));
    } else if (instr->bits) {
        instr->mark |= nans_of_result(t, instr);
    } else if (memory_of(t, instr)) {
        struct memory *variable = memory_of(t, instr);
        add_nans(t, &variable->nans, variable->taker ? 0 : nans_of(ir_stored_value(instr)));
    }
}

static void prepare(struct tracker *t, struct ir_instr *instr)
{
    instr->mark = 0;
    for (uint32_t i = 0; ir_has(instr, IR_SCOPE) && i < instr->scope->phis.count; i++)
        instr->scope->phis.items[i]->mark = 0;
    if (instr->op == IR_STORE && memory_of(t, instr))
        ir_push(t->shader->context, &memory_of(t, instr)->stores, instr);
    if (ir_takes_variable(instr)) {
        t->variables[instr->variable->index].taker = instr;
        t->variables[instr->variable->index].nans = combines_floats(instr) ? COMPUTED : GIVEN;
    }
}

static bool sees_bits(struct tracker *t, const struct ir_instr *instr, uint32_t arg)
{
    const bool is_last = arg == instr->arg_count - 1;
    if (instr->op == IR_STORE && memory_of(t, instr) && is_last) {
        const struct ir_instr *taker = memory_of(t, instr)->taker;
        return taker && !combines_floats(taker);
    }
    return instr->op != IR_JUMP && instr->op != IR_LOOP && instr->op != IR_SELECT &&
           !passes_on(instr, arg) && !ir_has(instr, IR_TAKES_FLOAT) &&
           !(combines_floats(instr) && is_last);
}

static void canonicalize_arg(struct tracker *t, struct ir_instr *user, uint32_t arg)
{
    ir_value value = user->args[arg];
    if (nans_of(value) == COMPUTED) {
        struct ir_builder b = ir_builder_before(t->shader, user);
        user->args[arg] = ir_unary(&b, IR_CANONICALIZE, value);
        t->changed = true;
    } else if (nans_of(value) == EITHER && !(value->mark & IS_SEEN)) {
        value->mark |= IS_SEEN;
        ir_push(t->shader->context, &t->seen, value);
    }
}

static void canonicalize_edges(struct tracker *t, ir_value phi)
{
    const struct ir_scope *scope = phi->target->scope;
    uint32_t index = 0;
    while (scope->phis.items[index] != phi)
        index++;
    for (uint32_t i = 0; i < scope->jumps.count; i++)
        canonicalize_arg(t, scope->jumps.items[i], index);
    if (phi->target->op == IR_LOOP)
        canonicalize_arg(t, phi->target, index);
}

static void canonicalize_sources(struct tracker *t, ir_value value)
{
    if (value->op == IR_PHI) {
        canonicalize_edges(t, value);
    } else if (value->op == IR_LOAD) {
        struct memory *variable = memory_of(t, value);
        while (variable->stores.count)
            canonicalize_arg(t, variable->stores.items[--variable->stores.count], 1);
    } else {
        for (uint32_t i = 0; i < value->arg_count; i++)
            if (passes_on(value, i))
                canonicalize_arg(t, value, i);
    }
}

bool ir_canonicalize_nans(struct ir_shader *shader)
{
    struct tracker t = {shader, ir_new(shader->context, struct memory, shader->variables.count),
                        .is_shared_opaque = is_shared_opaque(shader)};
    ir_collect_jumps(shader);
    ir_for_each_within(instr, shader->root)
        prepare(&t, instr);
    do {
        t.changed = false;
        ir_for_each_within(instr, shader->root)
            propagate(&t, instr);
    } while (t.changed);

    ir_for_each_within(instr, shader->root)
        for (uint32_t i = 0; i < instr->arg_count; i++)
            if (sees_bits(&t, instr, i))
                canonicalize_arg(&t, instr, i);
    while (t.seen.count)
        canonicalize_sources(&t, t.seen.items[--t.seen.count]);
    return t.changed;
}
