/* One walk over the shader. */
#include "shader_compiler/passes/streams.h"

/* A fragment's depth or colour means something else when it is left out. */
static bool is_needless(const struct ir_shader *shader, const struct ir_instr *write)
{
    return (shader->info.stage == TUFF_VERTEX_SHADER || write->imm == TUFF_OUT_COVERAGE) &&
           ir_is_constant(write->args[1], tuff_default_output(write->imm));
}

void ir_list_streams(struct ir_shader *shader)
{
    struct tuff_shader_info *info = &shader->info;
    if (info->stage == TUFF_COMPUTE_SHADER)
        return;
    info->sees_subgroup = shader->has_subgroup_barrier;
    ir_for_each_within(instr, shader->root) {
        info->sees_subgroup |= ir_sees_subgroup(instr);
        info->has_effects |= instr->op == IR_PRINT;
        if (instr->op == IR_WRITE_STREAM && is_needless(shader, instr))
            ir_remove(instr);
        else if (instr->op == IR_READ_STREAM || instr->op == IR_WRITE_STREAM)
            info->streams.words[instr->imm / 32] |= 1U << instr->imm % 32;
    }
}
