/* Unrolls by peeling, which is right for any loop. The count only decides whether it pays: after
 * that many copies, folding finds that the loop itself is never reached. */
#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/passes/passes.h"

/* In instructions after unrolling. A loop that indexes a private array may take more, because the
 * array can then live in registers. */
enum {
    SMALL_BUDGET = 160,
    ARRAY_BUDGET = 1200,
    SHADER_BUDGET = 6000,
    MAX_TRIPS = 64,
    MAX_DEPTH = 8
};

struct counter {
    bool is_known;
    uint64_t value;
};

/* The loop's phis have their counters in pass_data. */
static struct counter evaluate(const struct ir_instr *loop, ir_value value, unsigned depth)
{
    if (value->op == IR_CONST)
        return (struct counter){true, value->imm};
    if (value->op == IR_PHI && value->target == loop)
        return *(struct counter *)value->pass_data;
    if (!ir_has(value, IR_ALU) || depth == MAX_DEPTH)
        return (struct counter){0};
    uint64_t args[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t i = 0; i < value->arg_count; i++) {
        struct counter arg = evaluate(loop, value->args[i], depth + 1);
        if (!arg.is_known)
            return arg;
        args[i] = arg.value;
    }
    return (struct counter){true, ir_evaluate(value, args)};
}

static bool leaves_now(const struct ir_instr *loop, bool *may_leave_later)
{
    ir_for_each(instr, &loop->scope->bodies[0]) {
        struct counter condition =
            instr->op == IR_IF ? evaluate(loop, instr->args[0], 0) : (struct counter){0};
        if (!condition.is_known)
            continue;
        const struct ir_instr *end = instr->scope->bodies[!condition.value].last;
        if (end->op == IR_JUMP && end->target != instr &&
            instr->scope->bodies[!condition.value].first == end)
            return true;
        *may_leave_later = true;
    }
    return false;
}

/* How often the loop repeats, or -1 if that is not a small constant. */
static int count_trips(struct ir_shader *shader, struct ir_instr *loop)
{
    const struct ir_instr *edge = loop, *repeat = loop->scope->bodies[0].last;
    uint32_t count = loop->scope->phis.count;
    struct counter *counters = ir_new(shader->context, struct counter, 2 * count),
                   *next = counters + count;
    for (uint32_t i = 0; i < count; i++)
        loop->scope->phis.items[i]->pass_data = &counters[i];
    for (int trips = 0; trips <= MAX_TRIPS; trips++, edge = repeat) {
        for (uint32_t i = 0; i < count; i++)
            next[i] = evaluate(loop, edge->args[i], 0);
        for (uint32_t i = 0; i < count; i++)
            counters[i] = next[i];
        bool may_leave_later = false;
        if (leaves_now(loop, &may_leave_later))
            return trips;
        if (!may_leave_later)
            break;
    }
    return -1;
}

/* What is being copied has `stamp` as its mark, and its copy in pass_data. */
static struct ir_instr *copy_of(struct ir_instr *original, uint32_t stamp)
{
    return original->mark == stamp ? original->pass_data : original;
}

static void set_copy(struct ir_instr *original, struct ir_instr *copy, uint32_t stamp)
{
    original->mark = stamp;
    original->pass_data = copy;
}

static struct ir_instr *clone(struct ir_shader *shader, struct ir_instr *instr, uint32_t stamp)
{
    struct ir_instr *copy = ir_instr_create(shader, instr->op, instr->bits, instr->arg_count);
    copy->combine = instr->combine;
    copy->space = instr->space;
    copy->flags = instr->flags;
    copy->origin = instr->origin;
    copy->line = instr->line;
    copy->imm = instr->imm;
    for (uint32_t i = 0; i < instr->arg_count; i++)
        copy->args[i] = copy_of(instr->args[i], stamp);
    set_copy(instr, copy, stamp);
    if (instr->op == IR_JUMP)
        copy->target = copy_of(instr->target, stamp);
    else if (!ir_has(instr, IR_SCOPE))
        copy->variable = instr->variable;

    for (uint32_t i = 0; ir_has(instr, IR_SCOPE) && i < instr->scope->phis.count; i++) {
        ir_value phi = instr->scope->phis.items[i];
        set_copy(phi, ir_add_phi(shader, copy, phi->bits), stamp);
    }
    for (unsigned i = 0; i < ir_body_count(instr); i++)
        ir_for_each(child, &instr->scope->bodies[i])
            ir_insert(&copy->scope->bodies[i], NULL, clone(shader, child, stamp));
    return copy;
}

static void peel(struct ir_shader *shader, struct ir_instr *loop)
{
    /* Other passes leave smaller marks behind. */
    uint32_t stamp = UINT32_MAX - shader->id_count;
    struct ir_instr *repeat = loop->scope->bodies[0].last;
    for (uint32_t i = 0; i < loop->arg_count; i++)
        set_copy(loop->scope->phis.items[i], loop->args[i], stamp);
    ir_for_each(instr, &loop->scope->bodies[0])
        if (instr != repeat)
            ir_insert(loop->body, loop, clone(shader, instr, stamp));
    for (uint32_t i = 0; i < loop->arg_count; i++)
        loop->args[i] = copy_of(repeat->args[i], stamp);
}

static uint32_t budget_for(struct ir_instr *loop)
{
    uint32_t budget = SMALL_BUDGET;
    ir_for_each_within(instr, loop) {
        if (instr->op == IR_BARRIER)
            return 0;
        if (instr->space == IR_SPACE_PRIVATE && instr->args[0]->op != IR_CONST)
            budget = ARRAY_BUDGET;
    }
    return budget;
}

static bool unroll(struct ir_shader *shader, struct ir_instr *loop, uint32_t *shader_size)
{
    struct ir_instr *repeat = loop->scope->bodies[0].last;
    int trips = repeat->op == IR_JUMP && repeat->target == loop ? count_trips(shader, loop) : -1;
    if (trips < 0)
        return false;
    uint32_t growth = trips > 1 ? ir_count_instrs(loop) * trips : 0;
    if (growth && (growth > budget_for(loop) || *shader_size + growth > SHADER_BUDGET))
        return false;
    *shader_size += growth;
    for (int i = 0; i <= trips; i++)
        peel(shader, loop);
    return true;
}

/* An outer loop waits for the next round, when folding has shown its real size. */
static bool unroll_in_scope(struct ir_shader *shader, struct ir_instr *scope, uint32_t *shader_size)
{
    bool changed = false;
    for (unsigned i = 0; i < ir_body_count(scope); i++)
        ir_for_each(instr, &scope->scope->bodies[i])
            changed |= unroll_in_scope(shader, instr, shader_size);
    return changed || (scope->op == IR_LOOP && unroll(shader, scope, shader_size));
}

bool ir_unroll_loops(struct ir_shader *shader)
{
    uint32_t size = ir_count_instrs(shader->root);
    return unroll_in_scope(shader, shader->root, &size);
}
