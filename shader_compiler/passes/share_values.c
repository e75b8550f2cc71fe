/* Value numbering. A load's mark is the time of the last write that it could see. */
#include "shader_compiler/passes/passes.h"

struct sharer {
    struct ir_instr **buckets; /* chained through pass_data, newest first */
    uint32_t bucket_mask;
    uint32_t time, last_write[IR_SPACE_COUNT];
    bool changed;
};

static uint32_t hash(const struct ir_instr *instr)
{
    uint64_t sum = instr->op + instr->imm * 131 + instr->mark * 8191ull;
    for (uint32_t i = 0; i < instr->arg_count; i++)
        sum += (instr->args[i]->id + 1ull) * (instr->args[i]->id + 0x9e3779b9ull);
    return sum * 0x9e3779b97f4a7c15u >> 32;
}

static bool are_equal(const struct ir_instr *a, const struct ir_instr *b)
{
    if (a->op != b->op || a->bits != b->bits || a->imm != b->imm || a->flags != b->flags ||
        a->space != b->space || a->variable != b->variable || a->mark != b->mark)
        return false;
    if (ir_has(a, IR_COMMUTES) && a->args[0] == b->args[1] && a->args[1] == b->args[0])
        return true;
    for (uint32_t i = 0; i < a->arg_count; i++)
        if (a->args[i] != b->args[i])
            return false;
    return true;
}

static void share(struct sharer *s, struct ir_instr *instr)
{
    struct ir_instr **bucket = &s->buckets[hash(instr) & s->bucket_mask];
    while (*bucket && !ir_is_visible(*bucket))
        *bucket = (*bucket)->pass_data;
    for (struct ir_instr *earlier = *bucket; earlier; earlier = earlier->pass_data) {
        if (are_equal(earlier, instr)) {
            ir_replace(instr, earlier);
            s->changed = true;
            return;
        }
    }
    instr->pass_data = *bucket;
    *bucket = instr;
}

/* A device address may point into any buffer. */
static enum ir_space memory_of(const struct ir_instr *access)
{
    return access->space == IR_SPACE_GLOBAL ? IR_SPACE_BUFFER : access->space;
}

static void note_write(struct sharer *s, const struct ir_instr *instr)
{
    s->time++;
    for (enum ir_space space = 0; space < IR_SPACE_COUNT; space++)
        if (instr->op != IR_STORE || space == memory_of(instr))
            s->last_write[space] = s->time;
}

static void share_in_scope(struct sharer *s, struct ir_instr *scope)
{
    for (unsigned i = 0; i < ir_body_count(scope); i++) {
        struct ir_body *body = &scope->scope->bodies[i];
        body->open = true;
        ir_for_each(instr, body) {
            ir_resolve_args(instr);
            const bool is_timeless = ir_is_pure(instr) || instr->flags & IR_INVARIANT;
            instr->mark = is_timeless ? 0 : s->last_write[memory_of(instr)];
            if (ir_is_pure(instr) || instr->op == IR_LOAD)
                share(s, instr);
            else if (ir_has(instr, IR_WRITES) || instr->op == IR_LOOP)
                note_write(s, instr);
            share_in_scope(s, instr);
        }
        body->open = false;
    }
}

bool ir_share_values(struct ir_shader *shader)
{
    uint32_t size = ir_next_power_of_two(ir_count_instrs(shader->root));
    struct sharer s = {ir_new(shader->context, struct ir_instr *, size), size - 1};
    share_in_scope(&s, shader->root);
    return s.changed;
}
