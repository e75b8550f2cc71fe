/* Cooperative matrices. Lanes share a matrix in row-major order, so a vector of one element is
 * whole rows, and a private variable of all its elements is the plain matrix. */
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/integers.h"
#include "shader_compiler/spirv/variables.h"

static void require_matrix(struct spirv_translator *t, const struct spirv_type *type)
{
    spirv_require(t, type->kind == SPIRV_COOPERATIVE_MATRIX && type->bits >= 8,
                  "%%%u is not a cooperative matrix type", type->id);
}

/* `layout_operand` is followed by the stride. */
static struct ir_address element_address(struct spirv_translator *t, const struct spirv_type *type,
                                         uint32_t layout_operand, uint32_t element)
{
    struct ir_builder *b = &t->b;
    const struct spirv_value *pointer = spirv_operand(t, 0);
    struct ir_address address = spirv_address(t, pointer);
    uint64_t layout = spirv_constant(t, spirv_word(t, layout_operand));
    if (layout > SpvCooperativeMatrixLayoutColumnMajorKHR)
        spirv_unsupported(t, "matrix layout %u", (unsigned)layout);

    ir_value index = ir_binary_int(b, IR_IADD, ir_input(b, IR_LANE_ID, 0),
                                   element * t->shader->info.subgroup_size);
    ir_value row = ir_binary_int(b, IR_UDIV, index, IR_MATRIX_SIZE);
    ir_value column = ir_binary_int(b, IR_UREM, index, IR_MATRIX_SIZE);
    bool by_rows = layout == SpvCooperativeMatrixLayoutRowMajorKHR;
    const struct spirv_type *unit = pointer->type->element ? pointer->type->element : type->element;
    ir_value pitch =
        ir_binary_int(b, IR_IMUL, spirv_operand_u32(t, layout_operand + 1), unit->size);
    ir_value offset = ir_binary(b, IR_IADD, ir_binary(b, IR_IMUL, by_rows ? row : column, pitch),
                                ir_binary_int(b, IR_IMUL, by_rows ? column : row, type->bits / 8));
    address.offset =
        ir_binary(b, IR_IADD, address.offset, ir_resize(b, offset, address.offset->bits, false));
    return address;
}

static void load(struct spirv_translator *t)
{
    struct spirv_value *result = spirv_new_result(t);
    require_matrix(t, result->type);
    for (uint32_t i = 0; i < result->type->leaf_count; i++) {
        struct ir_address address = element_address(t, result->type, 1, i);
        result->leaves[i] = ir_load(&t->b, result->type->bits, &address, 0);
    }
    spirv_define(t, result);
}

static void store(struct spirv_translator *t)
{
    const struct spirv_value *matrix = spirv_operand(t, 1);
    require_matrix(t, matrix->type);
    for (uint32_t i = 0; i < matrix->type->leaf_count; i++) {
        struct ir_address address = element_address(t, matrix->type, 2, i);
        ir_store(&t->b, &address, 0, matrix->leaves[i]);
    }
}

static ir_value widened_element(struct spirv_translator *t, uint32_t operand, uint32_t element)
{
    const struct spirv_value *matrix = spirv_operand(t, operand);
    if (matrix->type->bits > 32)
        spirv_unsupported(t, "a product of 64-bit matrices");
    if (matrix->type->is_float)
        return spirv_float_operand(t, operand, element);
    return ir_resize(&t->b, matrix->leaves[element], 32, spirv_optional_word(t, 3) >> operand & 1);
}

static void multiply_and_add(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    struct spirv_value *result = spirv_new_result(t);
    const struct spirv_type *type = result->type;
    require_matrix(t, type);
    uint32_t count = type->leaf_count, options = spirv_optional_word(t, 3);
    bool saturates = options & SpvCooperativeMatrixOperandsSaturatingAccumulationKHRMask;
    bool is_signed = options & SpvCooperativeMatrixOperandsMatrixResultSignedComponentsKHRMask;

    uint32_t lanes = t->shader->info.subgroup_size;
    const uint32_t counts[] = {count, IR_MATRIX_SIZE * IR_MATRIX_SIZE / lanes, count};
    uint32_t first_sum = counts[0] + counts[1];
    struct ir_address tiles =
        ir_variable_address(b, ir_variable_create(t->shader, (first_sum + count) * 4));
    for (uint32_t operand = 0, next = 0; operand < 3; operand++) {
        const struct spirv_type *given = spirv_operand(t, operand)->type;
        require_matrix(t, given);
        spirv_require(t, given->leaf_count == counts[operand], "the matrices' sizes do not agree");
        for (uint32_t i = 0; i < counts[operand]; i++)
            ir_store(b, &tiles, next++ * 4,
                     saturates && operand == 2 ? ir_u32(b, 0) : widened_element(t, operand, i));
    }
    struct ir_instr *product = ir_build(b, IR_MATRIX_MULADD, 0, 0, NULL);
    product->variable = tiles.variable;
    product->imm = count * lanes / IR_MATRIX_SIZE;
    product->combine = type->is_float ? IR_FADD : IR_IADD;

    for (uint32_t i = 0; i < count; i++) {
        ir_value sum = ir_load(b, 32, &tiles, (first_sum + i) * 4);
        if (saturates)
            sum = spirv_saturating_add(b, sum, widened_element(t, 2, i), is_signed);
        result->leaves[i] =
            type->is_float ? spirv_narrow(t, type, sum) : ir_resize(b, sum, type->bits, is_signed);
    }
    spirv_define(t, result);
}

bool spirv_translate_cooperative_matrix(struct spirv_translator *t)
{
    switch (t->instr->op) {
    case SpvOpCooperativeMatrixLoadKHR:
        load(t);
        break;
    case SpvOpCooperativeMatrixStoreKHR:
        store(t);
        break;
    case SpvOpCooperativeMatrixMulAddKHR:
        multiply_and_add(t);
        break;
    case SpvOpCooperativeMatrixLengthKHR:
        spirv_define_scalar(t, ir_u32(&t->b, spirv_type(t, spirv_word(t, 0))->length));
        break;
    default:
        return false;
    }
    return true;
}
