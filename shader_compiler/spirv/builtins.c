/* Built-in input variables, from the IR's few inputs. */
#include "shader_compiler/spirv/builtins.h"

ir_value spirv_lanes_below(struct ir_builder *b, ir_value end, unsigned word)
{
    if (word * 32 >= b->shader->info.subgroup_size)
        return ir_u32(b, 0);
    ir_value count = ir_binary_int(b, IR_SMAX, ir_binary_int(b, IR_ISUB, end, word * 32), 0);
    ir_value some = ir_binary_int(b, IR_ISUB, ir_binary(b, IR_SHL, ir_u32(b, 1), count), 1);
    return ir_select(b, ir_binary_int(b, IR_ULT, count, 32), some, ir_u32(b, UINT32_MAX));
}

static ir_value lane_mask(struct ir_builder *b, SpvBuiltIn builtin, unsigned word)
{
    ir_value lane = ir_input(b, IR_LANE_ID, 0);
    ir_value below = spirv_lanes_below(b, lane, word);
    ir_value up_to = spirv_lanes_below(b, ir_binary_int(b, IR_IADD, lane, 1), word);
    ir_value all = spirv_lanes_below(b, ir_u32(b, b->shader->info.subgroup_size), word);
    switch (builtin) {
    case SpvBuiltInSubgroupLtMask:
        return below;
    case SpvBuiltInSubgroupLeMask:
        return up_to;
    case SpvBuiltInSubgroupGeMask:
        return ir_binary(b, IR_XOR, all, below);
    case SpvBuiltInSubgroupGtMask:
        return ir_binary(b, IR_XOR, all, up_to);
    default:
        return ir_binary(b, IR_XOR, up_to, below);
    }
}

ir_value spirv_subgroup_builtin(struct spirv_translator *t, SpvBuiltIn builtin, unsigned index)
{
    struct ir_builder *b = &t->b;
    switch (builtin) {
    case SpvBuiltInSubgroupLocalInvocationId:
        return ir_input(b, IR_LANE_ID, 0);
    case SpvBuiltInSubgroupSize:
        return ir_u32(b, t->shader->info.subgroup_size);
    case SpvBuiltInDeviceIndex:
        return ir_u32(b, 0);
    case SpvBuiltInSubgroupEqMask:
    case SpvBuiltInSubgroupGeMask:
    case SpvBuiltInSubgroupGtMask:
    case SpvBuiltInSubgroupLeMask:
    case SpvBuiltInSubgroupLtMask:
        return lane_mask(b, builtin, index);
    default:
        spirv_unsupported(t, "built-in %s in this stage", SpvBuiltInToString(builtin));
    }
}

/* Four lanes in a row are a square of two by two invocations. */
static ir_value place_in_squares(struct ir_builder *b, unsigned axis)
{
    const uint32_t *size = b->shader->info.workgroup_size, per_row = ir_max(size[0] / 2, 1);
    ir_value lane = ir_input(b, IR_LOCAL_INDEX, 0), square = ir_binary_int(b, IR_USHR, lane, 2);
    ir_value start =
        ir_binary_int(b, IR_IMUL, ir_binary_int(b, axis ? IR_UDIV : IR_UREM, square, per_row), 2);
    ir_value place = ir_binary(
        b, IR_IADD, start, ir_binary_int(b, IR_AND, ir_binary_int(b, IR_USHR, lane, axis > 0), 1));
    return axis ? ir_binary_int(b, axis == 1 ? IR_UREM : IR_UDIV, place, size[1]) : place;
}

static ir_value id_in_squares(struct ir_builder *b, SpvBuiltIn builtin, unsigned axis)
{
    const uint32_t *size = b->shader->info.workgroup_size;
    if (builtin == SpvBuiltInLocalInvocationId)
        return place_in_squares(b, axis);
    if (builtin == SpvBuiltInGlobalInvocationId)
        return ir_binary(b, IR_IADD,
                         ir_binary_int(b, IR_IMUL, ir_input(b, IR_WORKGROUP_ID, axis), size[axis]),
                         place_in_squares(b, axis));
    ir_value index = ir_u32(b, 0);
    for (axis = 3; axis--;)
        index = ir_binary(b, IR_IADD, ir_binary_int(b, IR_IMUL, index, size[axis]),
                          place_in_squares(b, axis));
    return index;
}

static ir_value builtin_component(struct spirv_translator *t, SpvBuiltIn builtin, unsigned index)
{
    struct ir_builder *b = &t->b;
    uint32_t subgroup_size = t->shader->info.subgroup_size;
    unsigned axis = index % 3;
    if (t->has_square_quads && builtin >= SpvBuiltInLocalInvocationId &&
        builtin <= SpvBuiltInLocalInvocationIndex)
        return id_in_squares(b, builtin, axis);
    switch (builtin) {
    case SpvBuiltInNumWorkgroups:
        return ir_argument(b, 32, offsetof(struct tuff_shader_args, group_count) + 4 * axis);
    case SpvBuiltInWorkgroupSize:
        return ir_u32(b, t->shader->info.workgroup_size[axis]);
    case SpvBuiltInWorkgroupId:
        return ir_input(b, IR_WORKGROUP_ID, axis);
    case SpvBuiltInLocalInvocationId:
        return ir_input(b, IR_LOCAL_ID, axis);
    case SpvBuiltInGlobalInvocationId:
        return ir_input(b, IR_GLOBAL_ID, axis);
    case SpvBuiltInLocalInvocationIndex:
        return ir_input(b, IR_LOCAL_INDEX, 0);
    case SpvBuiltInSubgroupId:
        return ir_input(b, IR_SUBGROUP_ID, 0);
    case SpvBuiltInNumSubgroups:
        return ir_u32(b, (ir_workgroup_invocations(t->shader) + subgroup_size - 1) / subgroup_size);
    default:
        return spirv_subgroup_builtin(t, builtin, index);
    }
}

const struct spirv_value *spirv_builtin_value(struct spirv_translator *t,
                                              const struct spirv_type *type)
{
    const struct spirv_decoration *builtin =
        spirv_decoration(t, t->instr->result_id, SpvDecorationBuiltIn);
    spirv_require(t, builtin && type->bits >= 32 && type->leaf_count <= 4,
                  "an input of a compute shader must be a built-in");
    struct spirv_value *value = spirv_new_value(t, type);
    for (uint32_t i = 0; i < type->leaf_count; i++)
        value->leaves[i] =
            ir_resize(&t->b, builtin_component(t, builtin->value, i), type->bits, false);
    return value;
}
