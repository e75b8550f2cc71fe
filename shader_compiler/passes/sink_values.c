/* Moves functions of one value down to their first use. That never keeps more values alive, and
 * keeps far fewer where a word is unpacked into many. */
#include "shader_compiler/passes/passes.h"

enum {
    IN_PLACE,
    WAITING
};

/* LLVM joins the two only within one block. Apart, the lanes are packed just to be unpacked. */
static bool widens_narrow_load(const struct ir_instr *instr)
{
    return ir_has(instr, IR_CONVERTS) && instr->args[0]->op == IR_LOAD && instr->args[0]->bits < 32;
}

static bool is_worth_sinking(const struct ir_instr *instr)
{
    if (instr->op == IR_READ_STREAM)
        return true;
    uint32_t variables = 0;
    for (uint32_t i = 0; i < instr->arg_count; i++) {
        variables += instr->args[i]->op != IR_CONST;
        if (instr->args[i]->bits > instr->bits)
            return false;
    }
    return ir_has(instr, IR_ALU) && variables == 1 && !widens_narrow_load(instr);
}

/* A chain of such values comes down together, from its far end. */
static bool bring_to(ir_value value, struct ir_instr *user)
{
    bool changed = false;
    while (value->body && value->mark == WAITING) {
        while (user->body != value->body)
            user = ir_parent(user);
        changed |= value->next != user;
        ir_move_before(value, user);
        value->mark = IN_PLACE;
        user = value;
        uint32_t arg = 0;
        while (value->args[arg]->op == IR_CONST)
            arg++;
        value = value->args[arg];
    }
    return changed;
}

bool ir_sink_values(struct ir_shader *shader)
{
    /* A value with no use would stay behind when its argument moves. */
    bool changed = ir_remove_dead_code(shader);
    ir_for_each_within(instr, shader->root) {
        instr->mark = is_worth_sinking(instr) ? WAITING : IN_PLACE;
        for (uint32_t i = 0; instr->mark == IN_PLACE && i < instr->arg_count; i++)
            changed |= bring_to(instr->args[i], instr);
    }
    return changed;
}
