/* Follows the stores that every invocation makes, where its ids alone give the address. A load of
 * any other byte may find it unset. */
#include "shader_compiler/passes/unset_memory.h"

#include "shader_compiler/ir/evaluate.h"

enum {
    MAX_EVALUATIONS = 1 << 18,
    MAX_DEPTH = 16
};

struct memory {
    uint32_t size;
    struct ir_range *unset;
    bool *is_set;
    bool is_done; /* all that is not set counts as unset already */
};

struct search {
    struct ir_shader *shader;
    uint32_t evaluations_left;
    bool has_everyone;
};

static bool evaluate(struct search *s, ir_value value, uint32_t invocation, unsigned depth,
                     uint64_t *result)
{
    const uint32_t *size = s->shader->info.workgroup_size;
    const uint32_t ids[] = {invocation % size[0], invocation / size[0] % size[1],
                            invocation / size[0] / size[1]};
    if (!s->evaluations_left || depth == MAX_DEPTH)
        return false;
    s->evaluations_left--;
    if (!ir_has(value, IR_ALU)) {
        *result = value->op == IR_LOCAL_ID      ? ids[value->imm]
                  : value->op == IR_LOCAL_INDEX ? invocation
                                                : value->imm;
        return value->op == IR_CONST || value->op == IR_LOCAL_ID || value->op == IR_LOCAL_INDEX;
    }
    uint64_t args[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t i = 0; i < value->arg_count; i++)
        if (!evaluate(s, value->args[i], invocation, depth + 1, &args[i]))
            return false;
    *result = ir_evaluate(value, args);
    return true;
}

static void touch(struct memory *memory, uint64_t start, uint64_t bytes, bool is_write)
{
    struct ir_range *unset = memory->unset;
    for (uint64_t at = start; at < ir_min(start + bytes, memory->size); at++) {
        memory->is_set[at] |= is_write;
        if (!memory->is_set[at])
            *unset = (struct ir_range){unset->end ? ir_min(unset->start, at) : at,
                                       ir_max(unset->end, at + 1)};
    }
}

/* Returns false if the address is not known. */
static bool touch_at_address(struct search *s, struct memory *memory, const struct ir_instr *access)
{
    const bool is_constant = access->args[0]->op == IR_CONST;
    uint64_t offset = access->args[0]->imm;
    for (uint32_t i = 0; i < (is_constant ? 1 : ir_workgroup_invocations(s->shader)); i++) {
        if (!is_constant &&
            (access->space == IR_SPACE_PRIVATE || !evaluate(s, access->args[0], i, 0, &offset)))
            return false;
        touch(memory, (uint32_t)(offset + access->imm), ir_access_bits(access) / 8,
              access->op == IR_STORE);
    }
    return true;
}

static void follow(struct search *s, struct memory *memory, const struct ir_instr *access)
{
    const bool is_certain = s->has_everyone && ir_parent(access) == s->shader->root;
    if (memory->is_done || (access->op == IR_STORE && !is_certain))
        return;
    if (!memory->is_set)
        memory->is_set = ir_new(s->shader->context, bool, memory->size);
    memory->is_done = !touch_at_address(s, memory, access) && access->op != IR_STORE;
    if (memory->is_done)
        touch(memory, 0, memory->size, false);
}

void ir_find_unset_memory(struct ir_shader *shader, bool is_thorough)
{
    /* TUFF_DEBUG=poison has put garbage there on purpose. */
    if (shader->debugging.poisons)
        return;
    struct search s = {shader, is_thorough ? MAX_EVALUATIONS : 0, true};
    struct memory shared = {shader->info.shared_bytes, &shader->unset_shared};
    struct memory *variables = ir_new(shader->context, struct memory, shader->variables.count);
    for (uint32_t i = 0; i < shader->variables.count; i++)
        variables[i] =
            (struct memory){shader->variables.items[i]->size, &shader->variables.items[i]->unset};

    ir_for_each_within(instr, shader->root) {
        if (instr->op == IR_JUMP && instr->target == shader->root)
            s.has_everyone = false;
        else if (ir_takes_variable(instr))
            variables[instr->variable->index].is_done = true;
        else if (instr->space == IR_SPACE_SHARED)
            follow(&s, &shared, instr);
        else if (instr->space == IR_SPACE_PRIVATE)
            follow(&s, &variables[instr->variable->index], instr);
    }
}
