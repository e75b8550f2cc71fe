/* The vector and matrix functions of GLSL.std.450. */
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/glsl.h"

/* A vector, or a matrix by columns. */
struct floats {
    uint32_t count;
    ir_value at[16];
};

static struct floats operand(struct spirv_translator *t, uint32_t index)
{
    struct floats x = {.count = spirv_operand(t, 0)->type->leaf_count};
    spirv_require(t, x.count && x.count <= IR_LENGTH(x.at),
                  "an operand is not a vector or a matrix");
    for (uint32_t i = 0; i < x.count; i++)
        x.at[i] = spirv_float_operand(t, index, i);
    return x;
}

static struct floats scalar(ir_value x)
{
    return (struct floats){1, {x}};
}

static ir_value dot(struct ir_builder *b, struct floats x, struct floats y)
{
    ir_value sum = ir_binary(b, IR_FMUL, x.at[0], y.at[0]);
    for (uint32_t i = 1; i < x.count; i++)
        sum = ir_binary(b, IR_FADD, sum, ir_binary(b, IR_FMUL, x.at[i], y.at[i]));
    return sum;
}

static struct floats each(struct ir_builder *b, enum ir_op op, struct floats x, struct floats y)
{
    for (uint32_t i = 0; i < x.count; i++)
        x.at[i] = ir_binary(b, op, x.at[i], y.at[i % y.count]);
    return x;
}

static struct floats scaled(struct ir_builder *b, struct floats x, ir_value factor)
{
    return each(b, IR_FMUL, x, scalar(factor));
}

static ir_value reciprocal(struct ir_builder *b, ir_value x)
{
    return ir_binary(b, IR_FDIV, ir_float(b, x, 1), x);
}

static ir_value magnitude(struct ir_builder *b, struct floats x)
{
    return x.count == 1 ? ir_unary(b, IR_FABS, x.at[0]) : ir_unary(b, IR_FSQRT, dot(b, x, x));
}

static struct floats length(struct spirv_translator *t)
{
    return scalar(magnitude(&t->b, operand(t, 0)));
}

static struct floats distance(struct spirv_translator *t)
{
    struct floats from = operand(t, 0);
    return scalar(magnitude(&t->b, each(&t->b, IR_FSUB, from, operand(t, 1))));
}

static struct floats normalize(struct spirv_translator *t)
{
    struct floats x = operand(t, 0);
    return scaled(&t->b, x, reciprocal(&t->b, magnitude(&t->b, x)));
}

static struct floats cross(struct spirv_translator *t)
{
    struct floats x = operand(t, 0), y = operand(t, 1), result = x;
    for (uint32_t i = 0; i < x.count; i++) {
        uint32_t j = (i + 1) % x.count, k = (i + 2) % x.count;
        result.at[i] = ir_binary(&t->b, IR_FSUB, ir_binary(&t->b, IR_FMUL, x.at[j], y.at[k]),
                                 ir_binary(&t->b, IR_FMUL, y.at[j], x.at[k]));
    }
    return result;
}

static struct floats face_forward(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    struct floats normal = operand(t, 0), incident = operand(t, 1);
    ir_value faces = ir_binary_float(b, IR_FLT, dot(b, operand(t, 2), incident), 0);
    for (uint32_t i = 0; i < normal.count; i++)
        normal.at[i] = ir_select(b, faces, normal.at[i], ir_unary(b, IR_FNEG, normal.at[i]));
    return normal;
}

static struct floats reflect(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    struct floats incident = operand(t, 0), normal = operand(t, 1);
    ir_value twice = ir_binary_float(b, IR_FMUL, dot(b, normal, incident), 2);
    return each(b, IR_FSUB, incident, scaled(b, normal, twice));
}

static struct floats refract(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    struct floats incident = operand(t, 0), normal = operand(t, 1);
    ir_value cosine = dot(b, normal, incident), one = ir_float(b, cosine, 1);
    ir_value eta = spirv_float_operand(t, 2, 0);
    if (eta->bits != cosine->bits)
        eta = ir_convert(b, IR_F2F, cosine->bits, eta);
    ir_value sine_squared = ir_binary(b, IR_FSUB, one, ir_binary(b, IR_FMUL, cosine, cosine));
    ir_value k = ir_binary(b, IR_FSUB, one,
                           ir_binary(b, IR_FMUL, ir_binary(b, IR_FMUL, eta, eta), sine_squared));
    ir_value bend =
        ir_binary(b, IR_FADD, ir_binary(b, IR_FMUL, eta, cosine), ir_unary(b, IR_FSQRT, k));
    struct floats result = each(b, IR_FSUB, scaled(b, incident, eta), scaled(b, normal, bend));
    for (uint32_t i = 0; i < result.count; i++)
        result.at[i] =
            ir_select(b, ir_binary_float(b, IR_FLT, k, 0), ir_float(b, k, 0), result.at[i]);
    return result;
}

/* The determinant of the rows and columns whose bits are set, by Laplace's expansion. */
static ir_value minor(struct ir_builder *b, const struct floats *m, uint32_t size, unsigned rows,
                      unsigned columns)
{
    unsigned column = __builtin_ctz(columns), term = 0;
    ir_value sum = NULL;
    for (unsigned row = 0; row < size; row++) {
        if (!(rows >> row & 1))
            continue;
        ir_value product = m->at[column * size + row];
        if (rows != 1u << row)
            product = ir_binary(b, IR_FMUL, product,
                                minor(b, m, size, rows ^ 1u << row, columns ^ 1u << column));
        sum = sum ? ir_binary(b, term % 2 ? IR_FSUB : IR_FADD, sum, product) : product;
        term++;
    }
    return sum;
}

static uint32_t square_size(struct spirv_translator *t)
{
    const struct spirv_type *type = spirv_operand(t, 0)->type;
    spirv_require(t, type->kind == SPIRV_MATRIX && type->length == type->element->length,
                  "the operand is not a square matrix");
    return type->length;
}

static struct floats determinant(struct spirv_translator *t)
{
    struct floats m = operand(t, 0);
    uint32_t size = square_size(t);
    return scalar(minor(&t->b, &m, size, ir_mask(size), ir_mask(size)));
}

static struct floats inverse(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    struct floats m = operand(t, 0), adjugate = m;
    uint32_t size = square_size(t), all = ir_mask(size);
    for (uint32_t i = 0; i < m.count; i++) {
        uint32_t column = i / size, row = i % size;
        ir_value cofactor = minor(b, &m, size, all ^ 1u << column, all ^ 1u << row);
        adjugate.at[i] = (row + column) % 2 ? ir_unary(b, IR_FNEG, cofactor) : cofactor;
    }
    return each(b, IR_FDIV, adjugate, determinant(t));
}

static struct floats (*const functions[GLSLstd450Count])(struct spirv_translator *t) = {
    [GLSLstd450Length] = length,
    [GLSLstd450Distance] = distance,
    [GLSLstd450Normalize] = normalize,
    [GLSLstd450Cross] = cross,
    [GLSLstd450FaceForward] = face_forward,
    [GLSLstd450Reflect] = reflect,
    [GLSLstd450Refract] = refract,
    [GLSLstd450Determinant] = determinant,
    [GLSLstd450MatrixInverse] = inverse,
};

bool spirv_translate_glsl_geometry(struct spirv_translator *t, enum GLSLstd450 number)
{
    if (number >= GLSLstd450Count || !functions[number])
        return false;
    t->b.flags = spirv_fusion_flags(t);
    struct floats result = functions[number](t);
    t->b.flags = IR_EXACT;
    spirv_define_floats(t, result.count, result.at);
    return true;
}
