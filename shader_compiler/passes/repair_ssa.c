/* SPIR-V lets a value be used wherever its definition dominates. Our IR wants a phi wherever one
 * leaves a scope, and promoting a variable makes exactly those. */
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/passes/passes.h"

static ir_value reload(struct ir_shader *shader, ir_value value, struct ir_instr *user)
{
    struct ir_builder b = ir_builder_after(shader, value);
    bool is_saved = value->pass_data;
    if (!is_saved)
        value->pass_data = ir_variable_create(shader, sizeof(uint64_t));
    struct ir_address address = ir_variable_address(&b, value->pass_data);
    if (!is_saved)
        ir_store(&b, &address, 0, value);
    b = ir_builder_before(shader, user);
    return ir_load(&b, value->bits, &address, 0);
}

static bool repair_scope(struct ir_shader *shader, struct ir_instr *scope)
{
    bool changed = false;
    for (unsigned i = 0; i < ir_body_count(scope); i++) {
        struct ir_body *body = &scope->scope->bodies[i];
        body->open = true;
        ir_for_each(instr, body) {
            instr->pass_data = NULL;
            for (uint32_t arg = 0; arg < instr->arg_count; arg++) {
                if (!ir_is_visible(instr->args[arg])) {
                    instr->args[arg] = reload(shader, instr->args[arg], instr);
                    changed = true;
                }
            }
            changed |= repair_scope(shader, instr);
        }
        body->open = false;
    }
    return changed;
}

bool ir_repair_ssa(struct ir_shader *shader)
{
    return repair_scope(shader, shader->root);
}
