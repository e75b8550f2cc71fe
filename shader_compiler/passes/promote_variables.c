/* SSA construction. Each scalar of a variable is a slot, and a scope gets a phi for every slot that
 * is written inside it and may be read outside. Later passes remove the phis that were needless. */
#include "shader_compiler/passes/passes.h"

struct slot {
    unsigned bits;
    ir_value current;
    /* A body that writes the slot before anything else in it, and holds all its accesses. */
    struct ir_body *home;
    uint32_t last_store; /* a position, as in ir_instr.mark */
};

typedef IR_ARRAY(struct slot *) slot_array;

static bool is_private(const struct ir_instr *instr)
{
    return instr->space == IR_SPACE_PRIVATE;
}

/* A variable's pass_data is its slots by byte offset, or NULL if it must stay in memory. */
static bool choose_variables(struct ir_shader *shader)
{
    bool *is_used = ir_new(shader->context, bool, shader->variables.count);
    bool *stays = ir_new(shader->context, bool, shader->variables.count);
    ir_for_each_within(instr, shader->root) {
        if (is_private(instr) || ir_takes_variable(instr)) {
            is_used[instr->variable->index] = true;
            stays[instr->variable->index] |= !is_private(instr) || instr->args[0]->op != IR_CONST;
        }
    }
    bool any = false;
    for (uint32_t i = 0; i < shader->variables.count; i++) {
        struct ir_variable *variable = shader->variables.items[i];
        bool is_chosen = is_used[i] && !stays[i];
        variable->pass_data =
            is_chosen ? ir_new(shader->context, struct slot *, variable->size + 1) : NULL;
        any |= is_chosen;
    }
    return any;
}

static struct slot *find_slot(struct ir_shader *shader, struct ir_instr *access)
{
    struct slot **slots = (struct slot **)access->variable->pass_data;
    /* Accesses out of range are undefined, and share the last slot. */
    struct slot **slot =
        &slots[ir_min((uint32_t)(access->args[0]->imm + access->imm), access->variable->size)];
    if (*slot && (*slot)->bits == ir_access_bits(access))
        return *slot;
    *slot = ir_new(shader->context, struct slot, 1);
    (*slot)->bits = ir_access_bits(access);
    (*slot)->current = ir_undef(shader, (*slot)->bits);
    (*slot)->home = access->op == IR_STORE ? access->body : &shader->root->scope->bodies[0];
    return *slot;
}

static void find_slots(struct ir_shader *shader, struct ir_instr *scope)
{
    scope->pass_data = ir_new(shader->context, slot_array, 1);
    for (unsigned i = 0; i < ir_body_count(scope); i++) {
        struct ir_body *body = &scope->scope->bodies[i];
        body->open = true;
        ir_for_each(instr, body) {
            instr->pass_data = NULL;
            if (ir_has(instr, IR_SCOPE))
                find_slots(shader, instr);
            if (!is_private(instr) || !instr->variable->pass_data)
                continue;
            struct slot *slot = instr->pass_data = find_slot(shader, instr);
            if (!slot->home->open)
                slot->home = &shader->root->scope->bodies[0];
        }
        body->open = false;
    }
}

/* Lists in each scope's pass_data the slots that it needs phis for. */
static void find_written_slots(struct ir_shader *shader)
{
    uint32_t position = 0;
    ir_for_each_within(instr, shader->root) {
        instr->mark = ++position;
        struct slot *slot = instr->op == IR_STORE ? instr->pass_data : NULL;
        if (!slot)
            continue;
        for (struct ir_body *body = instr->body;
             body != slot->home && slot->last_store < body->owner->mark; body = body->owner->body)
            ir_push(shader->context, (slot_array *)body->owner->pass_data, slot);
        slot->last_store = position;
    }
}

static ir_value *current_values(struct ir_shader *shader, const slot_array *slots,
                                uint32_t room_before)
{
    ir_value *values = ir_new(shader->context, ir_value, room_before + slots->count);
    for (uint32_t i = 0; i < slots->count; i++)
        values[room_before + i] = slots->items[i]->current;
    return values;
}

static void set_current_values(const slot_array *slots, const ir_value *values)
{
    for (uint32_t i = 0; i < slots->count; i++)
        slots->items[i]->current = values[i];
}

static void pass_values(struct ir_shader *shader, struct ir_instr *edge, const slot_array *slots)
{
    if (!slots->count)
        return;
    ir_value *args = current_values(shader, slots, edge->arg_count);
    for (uint32_t i = 0; i < edge->arg_count; i++)
        args[i] = edge->args[i];
    edge->args = args;
    edge->arg_count += slots->count;
}

static void add_phis(struct ir_shader *shader, struct ir_instr *scope, const slot_array *slots)
{
    for (uint32_t i = 0; i < slots->count; i++)
        slots->items[i]->current = ir_add_phi(shader, scope, slots->items[i]->bits);
}

static void rewrite(struct ir_shader *shader, struct ir_instr *instr);

static void rewrite_scope(struct ir_shader *shader, struct ir_instr *scope)
{
    const slot_array *slots = scope->pass_data;
    if (scope->op == IR_LOOP) {
        pass_values(shader, scope, slots);
        add_phis(shader, scope, slots);
    }
    const ir_value *on_entry = scope->op == IR_IF ? current_values(shader, slots, 0) : NULL;
    for (unsigned i = 0; i < ir_body_count(scope); i++) {
        if (on_entry)
            set_current_values(slots, on_entry);
        ir_for_each(instr, &scope->scope->bodies[i])
            rewrite(shader, instr);
    }
    if (scope->op != IR_LOOP)
        add_phis(shader, scope, slots);
}

static void rewrite(struct ir_shader *shader, struct ir_instr *instr)
{
    struct slot *slot = instr->pass_data;
    ir_resolve_args(instr);
    if (ir_has(instr, IR_SCOPE)) {
        rewrite_scope(shader, instr);
    } else if (instr->op == IR_JUMP) {
        pass_values(shader, instr, instr->target->pass_data);
    } else if (slot && instr->op == IR_STORE) {
        slot->current = ir_stored_value(instr);
        ir_remove(instr);
    } else if (slot) {
        ir_replace(instr, slot->current);
    }
}

bool ir_promote_variables(struct ir_shader *shader)
{
    if (!choose_variables(shader))
        return false;
    find_slots(shader, shader->root);
    find_written_slots(shader);
    rewrite_scope(shader, shader->root);
    return true;
}
