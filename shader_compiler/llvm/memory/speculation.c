/* Shape analysis may only have guessed that the lanes of an address lie at constant steps. This
 * writes the run-time check of that speculation, without computing the address as a vector.
 *
 * It follows the address's arithmetic in scalars, for the first lane of each run. Sums and
 * multiples keep the steps between lanes exactly. Shifts, masks, divisions and clamps keep them in
 * all lanes if they do in the two that are closest to breaking them, so those two are checked.
 * Anything else is compared as a whole vector. */
#include "shader_compiler/llvm/memory/speculation.h"

#include "shader_compiler/llvm/core/arithmetic.h"
#include "shader_compiler/llvm/core/values.h"

enum {
    MAX_NODES = 32
};

struct walk {
    struct emitter *e;
    const struct ir_shape *shapes;
    uint32_t first, run;
    LLVMValueRef *holds;
    struct {
        ir_value value;
        LLVMValueRef result;
    } nodes[MAX_NODES];
    uint32_t count;
};

LLVMValueRef emit_both(struct emitter *e, LLVMValueRef first, LLVMValueRef second)
{
    return first && second ? LLVMBuildAnd(e->b, first, second, "") : first ? first : second;
}

static void require(struct walk *w, LLVMIntPredicate predicate, LLVMValueRef x, LLVMValueRef y)
{
    *w->holds = emit_both(w->e, *w->holds, LLVMBuildICmp(w->e->b, predicate, x, y, ""));
}

static int64_t step(const struct walk *w, ir_value value, uint32_t lane)
{
    return ir_shape_step(&w->shapes[value->id], value->bits, w->run, lane);
}

static bool is_flat(const struct walk *w, ir_value value)
{
    for (uint32_t lane = w->first; lane < w->first + w->run; lane++)
        if (step(w, value, lane))
            return false;
    return true;
}

static bool is_proven(const struct walk *w, ir_value value)
{
    const struct ir_shape *proven = &w->e->shapes.proven[value->id];
    for (uint32_t lane = w->first; proven->run >= w->run && lane < w->first + w->run; lane++)
        if (ir_shape_step(proven, value->bits, w->run, lane) != step(w, value, lane))
            return false;
    return proven->run >= w->run;
}

static bool is_resize(ir_value value)
{
    return value->op == IR_ZEXT || value->op == IR_SEXT || value->op == IR_TRUNC;
}

static bool is_index_arithmetic(struct emitter *e, ir_value value)
{
    return !ir_is_scalar(&e->shapes, value) && value->bits >= 32 &&
           e->shapes.likely[value->id].run > 1 &&
           (is_resize(value) || (value->op >= IR_IADD && value->op <= IR_SMAX));
}

static LLVMValueRef apply(struct emitter *e, ir_value value, const LLVMValueRef *args)
{
    return is_resize(value) ? emit_resize(e, args[0], value->bits, value->op == IR_SEXT)
                            : emit_binary(e, value->op, args[0], args[1]);
}

/* With an argument's steps x and the result's steps y, the guess is right if the operation has no
 * break between the extremes of `x_weight * x + y_weight * y`. */
struct rule {
    bool exists, is_exact;
    unsigned arg;
    int64_t x_weight, y_weight;
};

static struct rule rule_for_mask(uint64_t mask, unsigned bits)
{
    if (ir_is_power_of_two(mask + 1))
        return (struct rule){true, .y_weight = 1};
    return (struct rule){ir_is_power_of_two((~mask & ir_mask(bits)) + 1), .x_weight = 1,
                         .y_weight = -1};
}

static struct rule rule_for(const struct walk *w, ir_value value)
{
    ir_value x = value->args[0], y = value->args[value->arg_count - 1];
    bool by_constant = y->op == IR_CONST;
    if (w->shapes[x->id].run < w->run || w->shapes[y->id].run < w->run)
        return (struct rule){0};
    if (is_proven(w, value) || (is_flat(w, x) && is_flat(w, y) && is_flat(w, value)))
        return (struct rule){true, true};
    switch (value->op) {
    case IR_IADD:
    case IR_ISUB:
    case IR_TRUNC:
        return (struct rule){true, true};
    case IR_IMUL:
        return (struct rule){by_constant, true};
    case IR_USHR:
    case IR_SSHR:
        return (struct rule){by_constant && y->imm < 31, .x_weight = 1,
                             .y_weight = -(1 << y->imm % 31)};
    case IR_AND:
        return by_constant ? rule_for_mask(y->imm, value->bits) : (struct rule){0};
    case IR_ZEXT:
    case IR_SEXT:
        return (struct rule){true, .x_weight = 1};
    case IR_UDIV:
    case IR_SDIV:
    case IR_UREM:
        return (struct rule){is_flat(w, y), .x_weight = 1};
    default:
        return (struct rule){value->op >= IR_UMIN && (is_flat(w, x) || is_flat(w, y)),
                             .arg = is_flat(w, x), .x_weight = 1};
    }
}

static void find_extremes(const struct walk *w, ir_value value, struct rule rule, uint32_t lanes[2])
{
    __int128 lowest = 0, highest = 0;
    lanes[0] = lanes[1] = w->first;
    for (uint32_t lane = w->first; lane < w->first + w->run; lane++) {
        __int128 key = (__int128)rule.x_weight * step(w, value->args[rule.arg], lane) +
                       (__int128)rule.y_weight * step(w, value, lane);
        if (key < lowest)
            lowest = key, lanes[0] = lane;
        if (key > highest)
            highest = key, lanes[1] = lane;
    }
}

static void require_no_break(struct walk *w, ir_value value, struct rule rule,
                             const LLVMValueRef *args, LLVMValueRef start)
{
    struct emitter *e = w->e;
    ir_value x = value->args[rule.arg];
    uint32_t lanes[2];
    find_extremes(w, value, rule, lanes);
    for (unsigned i = 0; i < 2; i++) {
        LLVMValueRef moved[] = {args[0], args[1]};
        moved[rule.arg] = emit_add_int(e, args[rule.arg], step(w, x, lanes[i]));
        if (lanes[i] != w->first)
            require(w, LLVMIntEQ, apply(e, value, moved),
                    emit_add_int(e, start, step(w, value, lanes[i])));
    }
    if (value->op == IR_AND)
        return;
    bool is_signed = value->op == IR_SSHR || value->op == IR_SDIV || value->op == IR_SMIN ||
                     value->op == IR_SMAX || value->op == IR_SEXT;
    find_extremes(w, value, (struct rule){.arg = rule.arg, .x_weight = 1}, lanes);
    require(w, is_signed ? LLVMIntSLE : LLVMIntULE,
            emit_add_int(e, args[rule.arg], step(w, x, lanes[0])),
            emit_add_int(e, args[rule.arg], step(w, x, lanes[1])));
}

/* Covers all runs at once. LLVM merges the copies that each run asks for. */
static void compare_lanes(struct walk *w, ir_value value)
{
    struct emitter *e = w->e;
    uint64_t steps[TUFF_MAX_SUBGROUP_SIZE];
    int starts[TUFF_MAX_SUBGROUP_SIZE];
    for (uint32_t lane = 0; lane < e->lanes; lane++) {
        steps[lane] = step(w, value, lane);
        starts[lane] = (int)(lane & -w->run);
    }
    LLVMValueRef actual = emit_vector(e, value);
    LLVMValueRef guessed = LLVMBuildAdd(e->b, emit_shuffle(e, actual, NULL, e->lanes, starts),
                                        emit_int_vector(e, value->bits, e->lanes, steps), "");
    LLVMValueRef wrong =
        emit_any(e, emit_where_on(e, LLVMBuildICmp(e->b, LLVMIntNE, actual, guessed, "")));
    *w->holds = emit_both(e, *w->holds, LLVMBuildNot(e->b, wrong, ""));
}

/* Returns where the value's result is kept, or NULL once the walk has gone far enough. */
static LLVMValueRef *remember(struct walk *w, ir_value value)
{
    uint32_t i = 0;
    while (i < w->count && w->nodes[i].value != value)
        i++;
    if (i == MAX_NODES)
        return NULL;
    w->count += i == w->count;
    w->nodes[i].value = value;
    return &w->nodes[i].result;
}

static LLVMValueRef start_of(struct walk *w, ir_value value)
{
    LLVMValueRef *result = is_index_arithmetic(w->e, value) ? remember(w, value) : NULL;
    if (result && *result)
        return *result;
    struct rule rule = result ? rule_for(w, value) : (struct rule){0};
    if (!rule.exists) {
        if (!is_proven(w, value))
            compare_lanes(w, value);
        return emit_lane(w->e, value, w->first);
    }
    LLVMValueRef args[2] = {0};
    for (uint32_t i = 0; i < value->arg_count; i++)
        args[i] = start_of(w, value->args[i]);
    *result = apply(w->e, value, args);
    if (!rule.is_exact)
        require_no_break(w, value, rule, args, *result);
    return *result;
}

LLVMValueRef emit_run_start(struct emitter *e, const struct ir_access_group *group, uint32_t lane,
                            LLVMValueRef *holds)
{
    struct walk w = {e, group->is_guess ? e->shapes.likely : e->shapes.proven, lane, group->run,
                     holds};
    return start_of(&w, group->leader->args[0]);
}

static LLVMValueRef vector_of(struct walk *w, ir_value value)
{
    LLVMValueRef *result = is_index_arithmetic(w->e, value) ? remember(w, value) : NULL;
    if (!result || *result)
        return result ? *result : emit_vector(w->e, value);
    LLVMValueRef args[2] = {0};
    for (uint32_t i = 0; i < value->arg_count; i++)
        args[i] = vector_of(w, value->args[i]);
    return *result = apply(w->e, value, args);
}

LLVMValueRef emit_address_vector(struct emitter *e, ir_value address)
{
    return vector_of(&(struct walk){e}, address);
}
