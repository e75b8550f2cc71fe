/* Hands each instruction to its family. */
#include "shader_compiler/spirv/instructions.h"

#include "shader_compiler/spirv/emission.h"
#include "shader_compiler/spirv/fragments.h"
#include "shader_compiler/spirv/lines.h"

#include <spirv/unified1/NonSemanticDebugPrintf.h>
#include <spirv/unified1/NonSemanticShaderDebugInfo100.h>
#include <string.h>

static bool (*const families[])(struct spirv_translator *t) = {
    spirv_translate_memory,   spirv_translate_composite,       spirv_translate_integer,
    spirv_translate_float,    spirv_translate_conversion,      spirv_translate_constant,
    spirv_translate_subgroup, spirv_translate_synchronization, spirv_translate_cooperative_matrix,
    spirv_translate_image,    spirv_translate_fragment,        spirv_translate_emission,
};

static void translate_extended(struct spirv_translator *t)
{
    const struct spirv_instr *whole = t->instr, *set = spirv_id(t, spirv_word(t, 0))->definition;
    spirv_require(t, set && set->op == SpvOpExtInstImport, "it names no instruction set");
    const char *name = spirv_string_of(t, set, 0);
    uint32_t number = spirv_word(t, 1);
    struct spirv_instr operands = *whole;
    operands.words += 2;
    operands.count -= 2;

    t->instr = &operands;
    if (!strcmp(name, "GLSL.std.450"))
        spirv_translate_glsl(t, number);
    else if (!strcmp(name, "NonSemantic.DebugPrintf") &&
             number == NonSemanticDebugPrintfDebugPrintf)
        spirv_translate_printf(t);
    else if (!strcmp(name, "NonSemantic.Shader.DebugInfo.100") &&
             number == NonSemanticShaderDebugInfo100DebugLine)
        spirv_set_line(t, spirv_word(t, 0), spirv_constant(t, spirv_word(t, 1)));
    else if (strncmp(name, "NonSemantic.", strlen("NonSemantic.")) != 0)
        spirv_unsupported(t, "the instruction set \"%s\"", name);
    t->instr = whole;
}

static void translate_specialized_op(struct spirv_translator *t)
{
    const struct spirv_instr *whole = t->instr;
    struct spirv_instr inner = *whole;
    inner.op = spirv_word(t, 0);
    inner.words++;
    inner.count--;
    spirv_require(t, inner.op != SpvOpSpecConstantOp, "it contains itself");
    t->instr = &inner;
    spirv_translate_instr(t);
    t->instr = whole;
}

static void translate_in_family(struct spirv_translator *t)
{
    for (size_t i = 0; i < IR_LENGTH(families); i++)
        if (families[i](t))
            return;
    spirv_unsupported(t, "this instruction");
}

void spirv_translate_instr(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpLine:
        spirv_set_line(t, spirv_word(t, 0), spirv_word(t, 1));
        return;
    case SpvOpNoLine:
        t->b.line = 0;
        return;
    case SpvOpNop:
    case SpvOpAssumeTrueKHR:
    case SpvOpUntypedPrefetchKHR:
        return;
    case SpvOpSpecConstantOp:
        translate_specialized_op(t);
        return;
    default:
        break;
    }
    if (t->instr->op == SpvOpExtInst || t->instr->op == SpvOpExtInstWithForwardRefsKHR) {
        translate_extended(t);
        return;
    }
    struct ir_instr *guard = spirv_begin_helper_guard(t);
    translate_in_family(t);
    if (guard)
        spirv_end_helper_guard(t, guard);
}
