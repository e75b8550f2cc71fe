/* One walk over the shader. */
#include "shader_compiler/passes/streams.h"

/* A fragment's depth or colour means something else when it is left out. */
static bool is_needless(const struct ir_shader *shader, const struct ir_instr *write)
{
    return (shader->info.stage != TUFF_FRAGMENT_SHADER || write->imm == TUFF_OUT_COVERAGE) &&
           ir_is_constant(write->args[1], tuff_default_output(write->imm));
}

void ir_list_streams(struct ir_shader *shader)
{
    struct tuff_shader_info *info = &shader->info;
    if (tuff_has_workgroups(info->stage))
        return;
    info->sees_subgroup = shader->has_subgroup_barrier;
    ir_for_each_within(instr, shader->root) {
        info->sees_subgroup |= ir_sees_subgroup(instr);
        info->has_effects |= instr->op == IR_PRINT;
        if (instr->op == IR_WRITE_STREAM && is_needless(shader, instr))
            ir_remove(instr);
        else if (instr->op == IR_READ_STREAM || instr->op == IR_WRITE_STREAM)
            tuff_add_stream(&info->streams, instr->imm);
    }
}
