/* The functions of GLSL.std.450 that pack vectors into words, and back. */
#include "shader_compiler/ir/math.h"
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/glsl.h"

enum encoding {
    UNORM,
    SNORM,
    HALF,
    RAW
};

static const struct packing {
    enum GLSLstd450 pack, unpack;
    enum encoding encoding;
    unsigned count, bits;
} packings[] = {
    {GLSLstd450PackUnorm4x8, GLSLstd450UnpackUnorm4x8, UNORM, 4, 8},
    {GLSLstd450PackSnorm4x8, GLSLstd450UnpackSnorm4x8, SNORM, 4, 8},
    {GLSLstd450PackUnorm2x16, GLSLstd450UnpackUnorm2x16, UNORM, 2, 16},
    {GLSLstd450PackSnorm2x16, GLSLstd450UnpackSnorm2x16, SNORM, 2, 16},
    {GLSLstd450PackHalf2x16, GLSLstd450UnpackHalf2x16, HALF, 2, 16},
    {GLSLstd450PackDouble2x32, GLSLstd450UnpackDouble2x32, RAW, 2, 32},
};

static double full_scale(const struct packing *packing)
{
    return (double)ir_mask(packing->bits - (packing->encoding == SNORM));
}

static ir_value encode(struct spirv_translator *t, const struct packing *packing, uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    if (packing->encoding == RAW)
        return ir_resize(b, spirv_operand_leaf(t, 0, leaf), 64, false);
    ir_value x = spirv_float_operand(t, 0, leaf);
    if (packing->encoding == HALF)
        return ir_resize(b, ir_convert(b, IR_F2F, 16, x), 32, false);
    x = ir_lesser(b, ir_float(b, x, 1),
                  ir_greater(b, ir_float(b, x, packing->encoding == SNORM ? -1 : 0), x));
    x = ir_unary(b, IR_FROUND, ir_binary_float(b, IR_FMUL, x, full_scale(packing)));
    return ir_binary_int(b, IR_AND, ir_convert(b, IR_F2S, 32, x), ir_mask(packing->bits));
}

static ir_value decode(struct spirv_translator *t, const struct packing *packing, uint32_t leaf)
{
    struct ir_builder *b = &t->b;
    ir_value x = ir_binary_int(b, IR_USHR, spirv_operand_leaf(t, 0, 0), leaf * packing->bits);
    x = ir_resize(b, x, packing->bits, false);
    if (packing->encoding == RAW)
        return x;
    if (packing->encoding == HALF) {
        if (spirv_float_mode(t, 16)->flush_denormals)
            x = spirv_flush_denormal(b, x, 0x7c00);
        return ir_convert(b, IR_F2F, 32, x);
    }
    x = ir_convert(b, IR_S2F, 32, ir_resize(b, x, 32, packing->encoding == SNORM));
    x = ir_binary_float(b, IR_FDIV, x, full_scale(packing));
    return packing->encoding == SNORM ? ir_greater(b, x, ir_float(b, x, -1)) : x;
}

static void pack(struct spirv_translator *t, const struct packing *packing)
{
    ir_value word = encode(t, packing, 0);
    for (uint32_t i = 1; i < packing->count; i++)
        word = ir_binary(&t->b, IR_OR, word,
                         ir_binary_int(&t->b, IR_SHL, encode(t, packing, i), i * packing->bits));
    spirv_define_scalar(t, word);
}

static void unpack(struct spirv_translator *t, const struct packing *packing)
{
    ir_value leaves[4];
    for (uint32_t i = 0; i < packing->count; i++)
        leaves[i] = decode(t, packing, i);
    spirv_define_leaves(t, packing->count, leaves);
}

bool spirv_translate_glsl_packing(struct spirv_translator *t, enum GLSLstd450 number)
{
    for (size_t i = 0; i < IR_LENGTH(packings); i++) {
        if (number == packings[i].pack || number == packings[i].unpack) {
            (number == packings[i].pack ? pack : unpack)(t, &packings[i]);
            return true;
        }
    }
    return false;
}
