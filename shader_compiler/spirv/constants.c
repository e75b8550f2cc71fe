/* Scalar, null and undefined constants, with their specialisation. */
#include "shader_compiler/spirv/instructions.h"

static void define_specialized(struct spirv_translator *t, uint64_t value)
{
    unsigned bits = spirv_result_type(t)->bits;
    spirv_require(t, bits, "its type is not a scalar");
    const struct spirv_decoration *id =
        spirv_decoration(t, t->instr->result_id, SpvDecorationSpecId);
    for (uint32_t i = 0; id && i < t->request->specialization_count; i++)
        if (t->request->specializations[i].id == id->value)
            value = t->request->specializations[i].value;
    spirv_define_scalar(t, ir_constant(t->shader, bits, bits == 1 ? value != 0 : value));
}

static void define_blank(struct spirv_translator *t, bool is_undefined)
{
    struct spirv_value *result = spirv_new_result(t);
    const struct spirv_leaf *leaves = spirv_type_leaves(t, result->type, (struct spirv_layout){0});
    for (uint32_t i = 0; i < result->type->leaf_count; i++)
        result->leaves[i] = is_undefined ? ir_undef(t->shader, leaves[i].bits)
                                         : ir_constant(t->shader, leaves[i].bits, 0);
    spirv_define(t, result);
}

bool spirv_translate_constant(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpConstantTrue:
    case SpvOpSpecConstantTrue:
        define_specialized(t, 1);
        break;
    case SpvOpConstantFalse:
    case SpvOpSpecConstantFalse:
        define_specialized(t, 0);
        break;
    case SpvOpConstant:
    case SpvOpSpecConstant:
        define_specialized(t, spirv_word(t, 0) | (uint64_t)spirv_optional_word(t, 1) << 32);
        break;
    case SpvOpConstantNull:
        define_blank(t, false);
        break;
    /* Specialisation must fold whatever uses an undef outside a function. */
    case SpvOpUndef:
        define_blank(t, t->call != NULL);
        break;
    default:
        return false;
    }
    return true;
}
