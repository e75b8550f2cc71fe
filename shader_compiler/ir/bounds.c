/* Upper bounds from the instructions that define a value. */
#include "shader_compiler/ir/bounds.h"

enum {
    MAX_DEPTH = 6
};

static uint64_t bound(const struct ir_shader *shader, ir_value value, unsigned depth);

static uint64_t input_bound(const struct ir_shader *shader, ir_value value)
{
    const struct ir_schedule *schedule = &shader->schedule;
    switch (value->op) {
    case IR_CONST:
        return value->imm;
    case IR_LANE_ID:
        return (schedule->lanes ? schedule->lanes : shader->info.subgroup_size) - 1;
    case IR_SUBGROUP_ID:
        return (schedule->lanes ? schedule->subgroups : ir_workgroup_invocations(shader)) - 1;
    case IR_LOCAL_ID:
        return shader->info.workgroup_size[value->imm] - 1;
    case IR_LOCAL_INDEX:
        return ir_workgroup_invocations(shader) - 1;
    case IR_POPCOUNT:
    case IR_LEADING_ZEROS:
    case IR_TRAILING_ZEROS:
        return value->bits;
    default:
        return UINT64_MAX;
    }
}

static unsigned __int128 arithmetic_bound(const struct ir_shader *shader, ir_value value,
                                          unsigned depth)
{
    ir_value *args = value->args;
#define ARG(i) ((unsigned __int128)bound(shader, args[i], depth + 1))
    bool by_constant = value->arg_count == 2 && args[1]->op == IR_CONST && args[1]->imm;
    switch (value->op) {
    case IR_IADD:
        return ARG(0) + ARG(1);
    case IR_IMUL:
        return ARG(0) * ARG(1);
    case IR_AND:
    case IR_UMIN:
        return ir_min(ARG(0), ARG(1));
    case IR_OR:
    case IR_XOR:
        return UINT64_MAX >> __builtin_clzll((uint64_t)(ARG(0) | ARG(1) | 1));
    case IR_UMAX:
        return ir_max(ARG(0), ARG(1));
    case IR_SELECT:
        return ir_max(ARG(1), ARG(2));
    case IR_UDIV:
        return by_constant ? ARG(0) / args[1]->imm : ARG(0);
    case IR_UREM:
        return by_constant ? ir_min(ARG(0), args[1]->imm - 1) : ARG(0);
    case IR_USHR:
        return by_constant ? ARG(0) >> (args[1]->imm & (value->bits - 1)) : ARG(0);
    case IR_ZEXT:
    case IR_TRUNC:
        return ARG(0);
    default:
        return input_bound(shader, value);
    }
#undef ARG
}

static uint64_t bound(const struct ir_shader *shader, ir_value value, unsigned depth)
{
    unsigned __int128 found =
        depth < MAX_DEPTH ? arithmetic_bound(shader, value, depth) : input_bound(shader, value);
    return found < ir_mask(value->bits) ? (uint64_t)found : ir_mask(value->bits);
}

uint64_t ir_upper_bound(const struct ir_shader *shader, ir_value value)
{
    return bound(shader, value, 0);
}
