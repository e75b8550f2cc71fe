/* Unrolls by peeling, which is right for any loop. The count only decides whether it pays: after
 * that many copies, folding finds that the loop itself is never reached. */
#include "shader_compiler/passes/passes.h"
#include "shader_compiler/passes/trips.h"

/* In instructions after unrolling. A loop that indexes a private array may take more, because the
 * array can then live in registers. */
enum {
    SMALL_BUDGET = 160,
    ARRAY_BUDGET = 1200,
    SHADER_BUDGET = 6000
};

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
    int trips = ir_count_trips(shader, loop);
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
