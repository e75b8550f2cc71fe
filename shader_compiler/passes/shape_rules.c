/* How shapes pass through instructions. */
#include "shader_compiler/passes/shape_rules.h"

#include "shader_compiler/ir/bounds.h"
#include "shader_compiler/ir/evaluate.h"

/* An ALU instruction whose arguments all have runs. */
struct operation {
    struct shape_rules *rules;
    const struct ir_instr *instr;
    const struct ir_shape *args[IR_MAX_ALU_ARGS];
    uint32_t lanes, run;
    unsigned bits; /* of the first argument */
    uint8_t level;
};

static unsigned trailing_zeros(uint64_t value)
{
    return value ? __builtin_ctzll(value) : 64;
}

/* The longest runs in which all lanes are equal. */
static uint32_t flat_run(const struct ir_shape *shape, uint32_t lanes)
{
    uint32_t run = shape->run;
    for (uint32_t lane = 1; shape->offsets && lane < lanes; lane++)
        if (shape->offsets[lane] != shape->offsets[lane - 1])
            run = ir_min(run, lane & -lane);
    return run;
}

/* Completes a shape whose offsets are in rules->offsets. */
static struct ir_shape finish(const struct operation *o, unsigned zeros)
{
    uint64_t *offsets = o->rules->offsets;
    struct ir_shape shape = {o->run, o->level, zeros >= o->instr->bits ? 64 : zeros};
    if (shape.zeros == 64)
        shape = (struct ir_shape){o->lanes, IR_LEVEL_DISPATCH, 64};
    for (uint32_t lane = 0; lane < o->lanes; lane++)
        if ((offsets[lane] &= ir_mask(o->instr->bits)) != offsets[0])
            shape.offsets = offsets;
    shape.bias = offsets[0];
    return shape;
}

#define SET_OFFSETS(o, expression)                     \
    for (uint32_t lane = 0; lane < (o)->lanes; lane++) \
    (o)->rules->offsets[lane] = (expression)

static uint64_t offset(const struct operation *o, unsigned arg, uint32_t lane)
{
    return ir_shape_offset(o->args[arg], lane);
}

static bool is_constant(const struct ir_shape *shape)
{
    return shape->zeros == 64 && !shape->offsets;
}

/* A lane's distance from the last multiple of 2^zeros at or below the first lane of its run. */
static int64_t position(const struct operation *o, unsigned arg, unsigned zeros, uint32_t lane)
{
    return (int64_t)((offset(o, arg, lane & -o->run) & ir_mask(zeros)) +
                     ir_shape_step(o->args[arg], o->bits, o->run, lane));
}

/* Whether the lanes of each run differ only in their low `zeros` bits. */
static bool never_carries(const struct operation *o, unsigned arg, unsigned zeros)
{
    for (uint32_t lane = 0; lane < o->lanes; lane++)
        if ((uint64_t)position(o, arg, zeros, lane) > ir_mask(zeros))
            return false;
    return true;
}

static bool never_wraps(const struct operation *o)
{
    return o->rules->guesses || never_carries(o, 0, o->args[0]->zeros) ||
           ir_is_non_negative(o->rules->shader, o->instr->args[0]);
}

static struct ir_shape flat(const struct operation *o, uint32_t run)
{
    if (run < o->lanes && (run < ir_shortest_run(o->rules->shader) || o->instr->bits < 32 ||
                           ir_has(o->instr, IR_GIVES_FLOAT)))
        return ir_varying_shape();
    return (struct ir_shape){run, o->level};
}

/* Any function of values that are equal across a run is equal across it. */
static struct ir_shape any_function(const struct operation *o)
{
    uint32_t run = o->run;
    for (uint32_t i = 0; i < o->instr->arg_count; i++)
        run = ir_min(run, flat_run(o->args[i], o->lanes));
    return flat(o, run);
}

/* The guess that an operation leaves the steps between one argument's lanes as they are. */
static struct ir_shape guess_unchanged(const struct operation *o, unsigned first_arg)
{
    struct ir_shape fallback = any_function(o);
    const struct ir_shape *a = o->args[first_arg], *b = o->args[first_arg + 1];
    if (!o->rules->guesses || fallback.run > 1 || !a->offsets == !b->offsets)
        return fallback;
    SET_OFFSETS(o, ir_shape_offset(a->offsets ? a : b, lane));
    return finish(o, 0);
}

static struct ir_shape multiply(const struct operation *o)
{
    if (!is_constant(o->args[1]))
        return any_function(o);
    SET_OFFSETS(o, offset(o, 0, lane) * o->args[1]->bias);
    return finish(o, o->args[0]->zeros + trailing_zeros(o->args[1]->bias));
}

static struct ir_shape shift_right(const struct operation *o)
{
    unsigned zeros = o->args[0]->zeros, count = o->args[1]->bias & (o->bits - 1);
    if (!is_constant(o->args[1]))
        return any_function(o);
    if (zeros < count && never_carries(o, 0, zeros))
        return flat(o, o->run);
    if ((zeros < count && !o->rules->guesses) || !never_wraps(o))
        return any_function(o);
    SET_OFFSETS(o, position(o, 0, zeros, lane) >> count);
    return finish(o, zeros > count ? zeros - count : 0);
}

static struct ir_shape bitwise(const struct operation *o)
{
    enum ir_op op = o->instr->op;
    unsigned zeros = ir_min(o->args[0]->zeros, o->args[1]->zeros);
    if (is_constant(o->args[1])) {
        /* The constant either leaves the bits of the base alone, or clears them all. */
        uint64_t high = o->args[1]->bias & ~ir_mask(zeros);
        bool clears = op == IR_AND && !high;
        if (clears || high == (ir_identity(op, o->bits) & ~ir_mask(zeros))) {
            SET_OFFSETS(o, ir_evaluate_binary(op, o->bits, offset(o, 0, lane), o->args[1]->bias));
            return finish(o, clears ? 64 : zeros);
        }
    }
    bool is_proven = never_carries(o, 0, zeros) && never_carries(o, 1, zeros);
    if (!is_proven && !(o->rules->guesses && op == IR_AND && is_constant(o->args[1])))
        return guess_unchanged(o, 0);
    uint64_t kept = is_proven ? ir_mask(zeros) : UINT64_MAX;
    SET_OFFSETS(o,
                ir_evaluate_binary(op, 64, position(o, 0, zeros, lane), offset(o, 1, lane) & kept));
    return finish(o, zeros);
}

/* The guess is that no multiple of the divisor falls within a run. */
static struct ir_shape divide(const struct operation *o, bool gives_remainder)
{
    int64_t span = ir_shape_step(o->args[0], o->bits, o->run, o->run - 1);
    bool is_small = is_constant(o->args[1]) && o->args[1]->bias < 2 * (uint64_t)span;
    if (!o->rules->guesses || o->args[1]->offsets || is_small)
        return any_function(o);
    return gives_remainder ? guess_unchanged(o, 0) : flat(o, o->run);
}

static struct ir_shape convert(const struct operation *o)
{
    unsigned zeros = o->args[0]->zeros;
    if (o->instr->op != IR_TRUNC && (o->bits == 1 || !never_wraps(o)))
        return any_function(o);
    SET_OFFSETS(o, o->instr->op == IR_TRUNC ? offset(o, 0, lane)
                                            : (uint64_t)position(o, 0, zeros, lane));
    return o->instr->bits == 1 ? any_function(o) : finish(o, zeros);
}

static struct ir_shape apply(const struct operation *o)
{
    enum ir_op op = o->instr->op;
    switch (o->bits == 1 ? IR_CONST : op) {
    case IR_IADD:
    case IR_ISUB:
        SET_OFFSETS(o, ir_evaluate_binary(op, o->bits, offset(o, 0, lane), offset(o, 1, lane)));
        return finish(o, ir_min(o->args[0]->zeros, o->args[1]->zeros));
    case IR_IMUL:
        return multiply(o);
    case IR_USHR:
    case IR_SSHR:
        return shift_right(o);
    case IR_AND:
    case IR_OR:
    case IR_XOR:
        return bitwise(o);
    case IR_UDIV:
    case IR_SDIV:
        return divide(o, false);
    case IR_UREM:
    case IR_SREM:
        return divide(o, true);
    case IR_UMIN:
    case IR_UMAX:
    case IR_SMIN:
    case IR_SMAX:
        return guess_unchanged(o, 0);
    case IR_ZEXT:
    case IR_SEXT:
    case IR_TRUNC:
        return convert(o);
    default:
        return any_function(o);
    }
}

static struct ir_shape evaluate_lanes(const struct operation *o)
{
    for (uint32_t lane = 0; lane < o->lanes; lane++) {
        uint64_t values[IR_MAX_ALU_ARGS] = {0};
        for (uint32_t i = 0; i < o->instr->arg_count; i++)
            values[i] = offset(o, i, lane);
        o->rules->offsets[lane] = ir_evaluate(o->instr, values);
    }
    return finish(o, 64);
}

static struct ir_shape choose(struct operation *o)
{
    const struct ir_shape *condition = o->args[0];
    if (condition->run == o->lanes && !condition->offsets) {
        struct ir_shape shape = ir_join_shapes(o->rules, *o->args[1], *o->args[2], o->instr->bits);
        shape.level = ir_max(shape.level, condition->level);
        return shape;
    }
    if (!o->rules->guesses || condition->run > 1)
        return o->run > 1 ? any_function(o) : ir_varying_shape();
    /* A choice between indices is mostly a border, where the same side wins in all lanes. */
    if (o->args[1]->run == 1 || o->args[2]->run == 1 ||
        (!o->args[1]->offsets && !o->args[2]->offsets))
        return ir_varying_shape();
    struct ir_shape shape = *o->args[o->args[1]->offsets ? 1 : 2];
    shape.zeros = 0;
    return shape;
}

static struct ir_shape shape_of_alu(struct operation *o)
{
    bool are_constants = true;
    for (uint32_t i = 0; i < o->instr->arg_count; i++) {
        o->args[i] = &o->rules->shapes[o->instr->args[i]->id];
        o->run = ir_min(o->run, o->args[i]->run);
        o->level = ir_max(o->level, o->args[i]->level);
        are_constants &= o->args[i]->zeros == 64;
    }
    o->bits = o->instr->args[0]->bits;
    if (are_constants)
        return evaluate_lanes(o);
    if (o->instr->op == IR_SELECT)
        return choose(o);
    return o->run > 1 ? apply(o) : ir_varying_shape();
}

static bool is_uniform(const struct operation *o, uint32_t arg)
{
    const struct ir_shape *shape = &o->rules->shapes[o->instr->args[arg]->id];
    return shape->run == o->lanes && !shape->offsets;
}

static struct ir_shape uniform_if_args_are(const struct operation *o)
{
    struct ir_shape shape = {o->lanes,
                             ir_is_pure(o->instr) ? IR_LEVEL_DISPATCH : IR_LEVEL_SUBGROUP};
    for (uint32_t i = 0; i < o->instr->arg_count; i++) {
        if (!is_uniform(o, i) || o->instr->space == IR_SPACE_PRIVATE)
            return ir_varying_shape();
        shape.level = ir_max(shape.level, o->rules->shapes[o->instr->args[i]->id].level);
    }
    return shape;
}

struct ir_shape ir_shape_of_result(struct shape_rules *rules, const struct ir_instr *instr)
{
    uint32_t lanes = rules->shader->schedule.lanes;
    struct operation o = {rules, instr, .lanes = lanes, .run = lanes};
    const struct ir_shape in_subgroup = {lanes, IR_LEVEL_SUBGROUP};
    if (rules->is_coarse && (ir_has(instr, IR_CONVERGENT) || instr->op == IR_LANE_ID))
        return ir_varying_shape();
    if (rules->is_coarse && ir_has(instr, IR_ALU))
        return uniform_if_args_are(&o);
    switch (instr->op) {
    case IR_CONST:
    case IR_UNDEF:
        return (struct ir_shape){lanes, IR_LEVEL_DISPATCH, 64, instr->imm};
    case IR_ARGUMENTS:
        return (struct ir_shape){lanes, IR_LEVEL_DISPATCH};
    case IR_WORKGROUP_ID:
    case IR_PACK_START:
    case IR_PACK_END:
        return (struct ir_shape){lanes, IR_LEVEL_WORKGROUP};
    case IR_SUBGROUP_ID:
        return rules->shader->schedule.subgroups > 1
                   ? in_subgroup
                   : (struct ir_shape){lanes, IR_LEVEL_DISPATCH, 64};
    case IR_LANE_ID:
        SET_OFFSETS(&o, lane);
        return finish(&o, 64);
    case IR_LOAD:
    case IR_LOAD_ARGUMENT:
    case IR_EXTENT:
        return uniform_if_args_are(&o);
    case IR_BALLOT:
    case IR_READ_FIRST:
    case IR_CLOCK:
        return in_subgroup;
    case IR_SHUFFLE:
        return is_uniform(&o, 1) ? in_subgroup : ir_varying_shape();
    case IR_REDUCE:
        return instr->imm >= lanes ? in_subgroup : ir_varying_shape();
    default:
        return ir_has(instr, IR_ALU) ? shape_of_alu(&o) : ir_varying_shape();
    }
}

static bool steps_agree(const struct ir_shape *a, const struct ir_shape *b, unsigned bits,
                        uint32_t run, uint32_t lanes)
{
    for (uint32_t lane = 0; (a->offsets || b->offsets) && lane < lanes; lane++)
        if (ir_shape_step(a, bits, run, lane) != ir_shape_step(b, bits, run, lane))
            return false;
    return true;
}

struct ir_shape ir_join_shapes(const struct shape_rules *rules, struct ir_shape a,
                               struct ir_shape b, unsigned bits)
{
    uint32_t lanes = rules->shader->schedule.lanes,
             shortest = bits < 32 ? lanes : ir_shortest_run(rules->shader);
    uint32_t run = ir_min(a.run, b.run);
    while (run >= shortest && !steps_agree(&a, &b, bits, run, lanes))
        run /= 2;
    if (run < shortest)
        return ir_varying_shape();
    a.run = run;
    a.level = ir_max(a.level, b.level);
    a.zeros = ir_min(a.zeros, b.zeros);
    for (uint32_t lane = 0; lane < lanes; lane += run)
        a.zeros =
            ir_min(a.zeros, trailing_zeros(ir_shape_offset(&a, lane) - ir_shape_offset(&b, lane)));
    return a;
}
