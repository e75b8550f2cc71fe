/* Lanes come in quads, so a derivative is a difference between neighbours. */
#include "shader_compiler/spirv/fragments.h"

#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/interface.h"
#include "shader_compiler/spirv/transfers.h"
#include "shader_compiler/spirv/variables.h"

#include <spirv/unified1/GLSL.std.450.h>

enum {
    ALONG_X = 1,
    ALONG_Y = 2, /* each is also the bit of a lane's number that it flips */
};

/* With perspective, it is a number over w that is linear on the screen. So are those of 1 / w. */
enum plane_term {
    AT_CENTER,
    SLOPE_X,
    SLOPE_Y,
    TERM_COUNT
};

/* Each variable has the layout of the input. */
struct spirv_planes {
    struct ir_variable *numerator[TERM_COUNT], *denominator[TERM_COUNT];
};

static void require_fragment(struct spirv_translator *t)
{
    spirv_require(t, spirv_is_fragment(t), "only a fragment shader may do this");
}

static ir_value is_helper(struct spirv_translator *t)
{
    const struct ir_address address = ir_variable_address(&t->b, t->is_helper);
    return ir_load(&t->b, 1, &address, 0);
}

static void set_helper(struct spirv_translator *t, ir_value holds)
{
    const struct ir_address address = ir_variable_address(&t->b, t->is_helper);
    ir_store(&t->b, &address, 0, holds);
}

void spirv_begin_fragment(struct spirv_translator *t)
{
    t->shader->info.has_quads = true;
    t->is_helper = ir_variable_create(t->shader, sizeof(uint32_t));
    set_helper(t, ir_binary_int(&t->b, IR_IEQ, ir_read_stream(&t->b, TUFF_IN_COVERAGE), 0));
}

void spirv_demote(struct spirv_translator *t)
{
    require_fragment(t);
    t->discards = true;
    set_helper(t, ir_constant(t->shader, 1, true));
}

static bool writes_memory(struct spirv_translator *t)
{
    const SpvOp op = t->instr->op;
    if (op == SpvOpStore || op == SpvOpCopyMemory || op == SpvOpCopyMemorySized) {
        const SpvStorageClass storage = spirv_operand(t, 0)->type->storage;
        return storage != SpvStorageClassFunction && storage != SpvStorageClassPrivate &&
               storage != SpvStorageClassOutput;
    }
    return (op >= SpvOpAtomicStore && op <= SpvOpAtomicXor) || op == SpvOpAtomicFAddEXT ||
           op == SpvOpAtomicFMinEXT || op == SpvOpAtomicFMaxEXT || op == SpvOpImageWrite;
}

struct ir_instr *spirv_begin_helper_guard(struct spirv_translator *t)
{
    if (t->request->stage == TUFF_COMPUTE_SHADER || !writes_memory(t))
        return NULL;
    t->shader->info.has_effects = true;
    return spirv_is_fragment(t) ? ir_begin_scope(&t->b, IR_IF, ir_not(&t->b, is_helper(t))) : NULL;
}

void spirv_end_helper_guard(struct spirv_translator *t, struct ir_instr *guard)
{
    ir_jump(&t->b, guard);
    ir_begin_else(&t->b, guard);
    ir_jump(&t->b, guard);
    ir_end_scope(&t->b, guard);
}

/* From the lane whose number is this one's with only `kept` bits, and with `added`. */
static ir_value from_neighbour(struct ir_builder *b, ir_value x, unsigned kept, unsigned added)
{
    ir_value moved = ir_build(b, IR_QUAD_SHUFFLE, x->bits, 1, &x);
    for (unsigned lane = 0; lane < TUFF_QUAD_LANES; lane++)
        moved->imm |= ((lane & kept) | added) << 2 * lane;
    return moved;
}

/* Always the fine one, as Vulkan allows. It is zero unless both lanes are on. */
static ir_value derivative(struct ir_builder *b, ir_value x, unsigned along)
{
    ir_value yes = ir_constant(b->shader, 1, true);
    ir_value are_on = ir_binary(b, IR_AND, from_neighbour(b, yes, ~along, along),
                                from_neighbour(b, yes, ~along, 0));
    ir_value difference =
        ir_binary(b, IR_FSUB, from_neighbour(b, x, ~along, along), from_neighbour(b, x, ~along, 0));
    return ir_select(b, are_on, difference, ir_float(b, x, 0));
}

static void differentiate(struct spirv_translator *t, unsigned axes)
{
    struct ir_builder *b = &t->b;
    ir_value leaves[4];
    const uint32_t count = ir_min(spirv_result_type(t)->leaf_count, IR_LENGTH(leaves));
    spirv_require(t, t->shader->info.has_quads, "the shader has no quads to take derivatives in");
    for (uint32_t i = 0; i < count; i++) {
        ir_value x = spirv_float_operand(t, 0, i);
        leaves[i] = axes != (ALONG_X | ALONG_Y)
                        ? derivative(b, x, axes)
                        : ir_binary(b, IR_FADD, ir_unary(b, IR_FABS, derivative(b, x, ALONG_X)),
                                    ir_unary(b, IR_FABS, derivative(b, x, ALONG_Y)));
    }
    spirv_define_floats(t, count, leaves);
}

bool spirv_translate_fragment(struct spirv_translator *t)
{
    const SpvOp op = t->instr->op;
    if (op >= SpvOpDPdx && op <= SpvOpFwidthCoarse) {
        differentiate(t, 1 + (op - SpvOpDPdx) % 3);
    } else if (op == SpvOpDemoteToHelperInvocation) {
        spirv_demote(t);
    } else if (op == SpvOpBeginInvocationInterlockEXT || op == SpvOpEndInvocationInterlockEXT) {
        /* The rasterizer runs invocations that overlap one after the other. */
        ir_build(&t->b, IR_FENCE, 0, 0, NULL);
    } else if (op == SpvOpIsHelperInvocationEXT) {
        require_fragment(t);
        spirv_define_scalar(t, is_helper(t));
    } else {
        return false;
    }
    return true;
}

static void store_terms(struct ir_builder *b, struct ir_variable *const *terms, uint32_t offset,
                        ir_value x)
{
    for (unsigned term = 0; term < TERM_COUNT; term++) {
        const struct ir_address address = ir_variable_address(b, terms[term]);
        ir_store(b, &address, offset, term == AT_CENTER ? x : derivative(b, x, term));
    }
}

/* Ahead of the entry point, where all lanes are on. */
static struct spirv_planes *find_planes(struct spirv_translator *t, uint32_t id)
{
    struct ir_builder *b = &t->b;
    const struct spirv_type *type = spirv_pointee(t, spirv_value(t, id));
    const struct spirv_leaf *leaves = spirv_type_leaves(t, type, (struct spirv_layout){0});
    const uint32_t *interpolations = spirv_input_interpolations(t, id, type);
    ir_value *centers = spirv_input_value(t, id, type, true)->leaves;
    struct spirv_planes *planes = ir_new(t->context, struct spirv_planes, 1);
    for (unsigned term = 0; term < TERM_COUNT; term++) {
        planes->numerator[term] = spirv_new_variable(t, type);
        planes->denominator[term] = spirv_new_variable(t, type);
    }
    for (uint32_t i = 0; i < type->leaf_count; i++) {
        if (leaves[i].bits != 32)
            continue;
        ir_value weight = interpolations[i] < TUFF_LINEAR ? ir_read_stream(b, TUFF_IN_CENTER_W)
                                                          : ir_float(b, centers[i], 1);
        store_terms(b, planes->numerator, leaves[i].offset,
                    ir_binary(b, IR_FMUL, centers[i], weight));
        store_terms(b, planes->denominator, leaves[i].offset, weight);
    }
    return planes;
}

static const struct spirv_planes *planes_of(struct spirv_translator *t, uint32_t id)
{
    if (!spirv_id(t, id)->planes) {
        const struct ir_builder cursor = t->b;
        t->b = ir_builder_before(t->shader, t->entry);
        t->b.flags = IR_EXACT;
        spirv_id(t, id)->planes = find_planes(t, id);
        t->b = cursor;
    }
    return spirv_id(t, id)->planes;
}

static ir_value evaluate_plane(struct ir_builder *b, struct ir_variable *const *terms,
                               ir_value start, uint32_t leaf, const ir_value offset[2])
{
    ir_value sum = NULL;
    for (unsigned term = 0; term < TERM_COUNT; term++) {
        const struct ir_address address = {IR_SPACE_PRIVATE, start, .variable = terms[term]};
        ir_value x = ir_load(b, 32, &address, leaf * sizeof(float));
        sum = sum ? ir_fma(b, x, offset[term - SLOPE_X], sum) : x;
    }
    return sum;
}

/* From the pixel's centre. */
static ir_value offset_along(struct spirv_translator *t, uint32_t number, unsigned axis)
{
    struct ir_builder *b = &t->b;
    if (number == GLSLstd450InterpolateAtCentroid)
        return ir_read_stream(b, TUFF_IN_CENTROID + axis);
    if (number == GLSLstd450InterpolateAtOffset)
        return spirv_float_operand(t, 1, axis);
    ir_value word =
        ir_stage_word(b, offsetof(struct tuff_stage_context, sample_positions) + 4 * axis);
    ir_value shift = ir_binary_int(b, IR_IMUL, spirv_operand_u32(t, 1), 4);
    ir_value sixteenths = ir_binary_int(b, IR_AND, ir_binary(b, IR_USHR, word, shift), 15);
    return ir_binary_float(
        b, IR_FMUL, ir_convert(b, IR_S2F, 32, ir_binary_int(b, IR_ISUB, sixteenths, 8)), 1.0 / 16);
}

bool spirv_translate_glsl_interpolation(struct spirv_translator *t, uint32_t number)
{
    if (number < GLSLstd450InterpolateAtCentroid || number > GLSLstd450InterpolateAtOffset)
        return false;
    struct ir_builder *b = &t->b;
    const struct spirv_value *pointer = spirv_operand(t, 0);
    require_fragment(t);
    spirv_require(t, pointer->pointer.input_id && spirv_result_type(t)->bits == 32,
                  "its operand does not point to an input of 32-bit floats");
    const struct spirv_planes *planes = planes_of(t, pointer->pointer.input_id);
    const ir_value offset[] = {offset_along(t, number, 0), offset_along(t, number, 1)};
    ir_value leaves[4];
    const uint32_t count = ir_min(spirv_result_type(t)->leaf_count, IR_LENGTH(leaves));
    for (uint32_t i = 0; i < count; i++)
        leaves[i] = ir_binary(
            b, IR_FDIV, evaluate_plane(b, planes->numerator, pointer->leaves[0], i, offset),
            evaluate_plane(b, planes->denominator, pointer->leaves[0], i, offset));
    spirv_define_floats(t, count, leaves);
    return true;
}
