/* Creating, linking and walking instructions. */
#include "shader_compiler/ir/ir.h"

#include "runtime/base/poison.h"

const struct ir_op_info ir_ops[IR_OP_COUNT] = {
#define X(name, text, arguments, traits) {text, arguments, traits},
    IR_OPS(X)
#undef X
};

struct ir_shader *ir_shader_create(struct ir_context *context)
{
    struct ir_shader *shader = ir_new(context, struct ir_shader, 1);
    shader->context = context;
    shader->root = ir_instr_create(shader, IR_BLOCK, 0, 0);
    return shader;
}

struct ir_variable *ir_variable_create(struct ir_shader *shader, uint32_t size)
{
    struct ir_variable *variable = ir_new(shader->context, struct ir_variable, 1);
    variable->index = shader->variables.count;
    variable->size = size;
    ir_push(shader->context, &shader->variables, variable);
    return variable;
}

struct ir_instr *ir_instr_create(struct ir_shader *shader, enum ir_op op, unsigned bits,
                                 uint32_t arg_count)
{
    if (shader->id_count == IR_MAX_INSTRUCTIONS)
        ir_fail(shader->context, TUFF_COMPILE_UNSUPPORTED,
                "the shader has over %d instructions after inlining", IR_MAX_INSTRUCTIONS);
    struct ir_instr *instr =
        ir_allocate(shader->context, 1, sizeof *instr + arg_count * sizeof(ir_value));
    instr->op = op;
    instr->bits = bits;
    instr->id = shader->id_count++;
    instr->arg_count = arg_count;
    instr->args = (ir_value *)(instr + 1);
    if (ir_has(instr, IR_SCOPE)) {
        instr->scope = ir_new(shader->context, struct ir_scope, 1);
        instr->scope->bodies[0].owner = instr->scope->bodies[1].owner = instr;
    }
    return instr;
}

static ir_value *find_constant(struct ir_shader *shader, enum ir_op op, unsigned bits,
                               uint64_t value)
{
    uint64_t hash = (value ^ value >> 32 ^ bits) * 0x9e3779b97f4a7c15u >> 32;
    for (;; hash++) {
        ir_value *slot = &shader->constants[hash & (shader->constant_capacity - 1)];
        if (!*slot || ((*slot)->op == op && (*slot)->bits == bits && (*slot)->imm == value))
            return slot;
    }
}

static void grow_constants(struct ir_shader *shader)
{
    ir_value *old = shader->constants;
    uint32_t old_capacity = shader->constant_capacity;
    shader->constant_capacity = old_capacity ? old_capacity * 4 : 256;
    shader->constants = ir_new(shader->context, ir_value, shader->constant_capacity);
    for (uint32_t i = 0; i < old_capacity; i++)
        if (old[i])
            *find_constant(shader, old[i]->op, old[i]->bits, old[i]->imm) = old[i];
}

static ir_value intern(struct ir_shader *shader, enum ir_op op, unsigned bits, uint64_t value)
{
    if (shader->constant_count * 2 >= shader->constant_capacity)
        grow_constants(shader);
    ir_value *slot = find_constant(shader, op, bits, value);
    if (!*slot) {
        *slot = ir_instr_create(shader, op, bits, 0);
        (*slot)->imm = value;
        shader->constant_count++;
    }
    return *slot;
}

ir_value ir_constant(struct ir_shader *shader, unsigned bits, uint64_t value)
{
    return intern(shader, IR_CONST, bits, value & ir_mask(bits));
}

ir_value ir_undef(struct ir_shader *shader, unsigned bits)
{
    if (shader->debugging.poisons)
        return ir_constant(shader, bits, TUFF_POISON);
    return intern(shader, shader->is_settled ? IR_CONST : IR_UNDEF, bits, 0);
}

ir_value ir_add_phi(struct ir_shader *shader, struct ir_instr *scope, unsigned bits)
{
    ir_value phi = ir_instr_create(shader, IR_PHI, bits, 0);
    phi->target = scope;
    ir_push(shader->context, &scope->scope->phis, phi);
    return phi;
}

void ir_insert(struct ir_body *body, struct ir_instr *before, struct ir_instr *instr)
{
    instr->body = body;
    instr->next = before;
    instr->previous = before ? before->previous : body->last;
    *(instr->previous ? &instr->previous->next : &body->first) = instr;
    *(before ? &before->previous : &body->last) = instr;
}

void ir_remove(struct ir_instr *instr)
{
    *(instr->previous ? &instr->previous->next : &instr->body->first) = instr->next;
    *(instr->next ? &instr->next->previous : &instr->body->last) = instr->previous;
}

void ir_replace(struct ir_instr *instr, ir_value replacement)
{
    ir_remove(instr);
    instr->replacement = replacement;
}

void ir_move_before(struct ir_instr *instr, struct ir_instr *before)
{
    ir_remove(instr);
    ir_insert(before->body, before, instr);
}

void ir_dissolve(struct ir_instr *scope)
{
    ir_for_each(instr, &scope->scope->bodies[0])
        ir_move_before(instr, scope);
    ir_remove(scope);
}

static void drop_replaced(ir_value *values, uint32_t *count, const struct ir_scope *scope)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < *count; i++)
        if (!scope->phis.items[i]->replacement)
            values[kept++] = values[i];
    *count = kept;
}

void ir_drop_replaced_phis(struct ir_instr *scope)
{
    struct ir_scope *s = scope->scope;
    if (scope->op == IR_LOOP)
        drop_replaced(scope->args, &scope->arg_count, s);
    for (uint32_t i = 0; i < s->jumps.count; i++)
        drop_replaced(s->jumps.items[i]->args, &s->jumps.items[i]->arg_count, s);
    drop_replaced(s->phis.items, &s->phis.count, s);
}

void ir_resolve_args(struct ir_instr *instr)
{
    for (uint32_t i = 0; i < instr->arg_count; i++)
        while (instr->args[i]->replacement)
            instr->args[i] = instr->args[i]->replacement;
}

void ir_collect_jumps(struct ir_shader *shader)
{
    shader->root->scope->jumps.count = 0;
    ir_for_each_within(instr, shader->root) {
        if (ir_has(instr, IR_SCOPE))
            instr->scope->jumps.count = 0;
        else if (instr->op == IR_JUMP)
            ir_push(shader->context, &instr->target->scope->jumps, instr);
    }
}

bool ir_is_visible(ir_value value)
{
    if (value->op != IR_PHI)
        return !value->body || value->body->open;
    struct ir_instr *owner = value->target;
    return owner->op == IR_LOOP ? owner->scope->bodies[0].open : owner->body->open;
}

struct ir_instr *ir_next_within(const struct ir_instr *root, struct ir_instr *instr)
{
    if (ir_has(instr, IR_SCOPE))
        return instr->scope->bodies[0].first;
    for (; instr != root; instr = instr->body->owner) {
        if (instr->next)
            return instr->next;
        struct ir_instr *owner = instr->body->owner;
        if (owner->op == IR_IF && instr->body == &owner->scope->bodies[0])
            return owner->scope->bodies[1].first;
    }
    return NULL;
}

uint32_t ir_count_instrs(struct ir_instr *scope)
{
    uint32_t count = 0;
    ir_for_each_within(instr, scope)
        count++;
    return count;
}

const bool *ir_find_used_variables(struct ir_shader *shader)
{
    bool *used = ir_new(shader->context, bool, shader->variables.count);
    ir_for_each_within(instr, shader->root) {
        if (ir_has(instr, IR_READS | IR_WRITES | IR_EFFECT) && instr->variable)
            used[instr->variable->index] = true;
        if (instr->op == IR_PRINT)
            used[instr->imm] = true;
    }
    return used;
}

void ir_check_scratch(struct ir_context *context, uint64_t bytes)
{
    if (bytes > IR_MAX_SCRATCH_BYTES)
        ir_fail(context, TUFF_COMPILE_UNSUPPORTED,
                "a workgroup needs over %d MiB of private memory", IR_MAX_SCRATCH_BYTES >> 20);
}
