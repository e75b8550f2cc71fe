/* debugPrintfEXT: each argument's components go to a variable as 64-bit values. */
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/instructions.h"

#include <string.h>

static ir_value printed_value(struct spirv_translator *t, uint32_t operand, uint32_t leaf)
{
    const struct spirv_value *value = spirv_operand(t, operand);
    if (!value->type->is_float)
        return ir_resize(&t->b, value->leaves[leaf], 64, value->type->is_signed);
    ir_value x = spirv_float_operand(t, operand, leaf);
    return x->bits == 64 ? x : ir_convert(&t->b, IR_F2F, 64, x);
}

void spirv_translate_printf(struct spirv_translator *t)
{
    const struct spirv_instr *string = spirv_id(t, spirv_word(t, 0))->definition;
    spirv_require(t, string && string->op == SpvOpString, "the format is not a string");
    const char *text = spirv_string_of(t, string, 0);
    struct ir_variable *format = ir_variable_create(t->shader, strlen(text) + 1);
    format->data = (const uint8_t *)text;

    struct ir_variable *values = ir_variable_create(t->shader, 0);
    struct ir_address address = ir_variable_address(&t->b, values);
    for (uint32_t i = 1; i < t->instr->count; i++) {
        for (uint32_t leaf = 0; leaf < spirv_operand(t, i)->type->leaf_count; leaf++) {
            ir_store(&t->b, &address, values->size, printed_value(t, i, leaf));
            values->size += 8;
        }
    }
    struct ir_instr *print = ir_build(&t->b, IR_PRINT, 0, 0, NULL);
    print->variable = values;
    print->imm = format->index;
}
