/* Lays types out. Without decorations, a type is packed like a C one. */
#include "shader_compiler/spirv/type_declarations.h"

#include "shader_compiler/spirv/values.h"

enum {
    MAX_TYPE_DEPTH = 256
};

static struct spirv_type scalar_type(struct spirv_translator *t, enum spirv_type_kind kind,
                                     uint32_t bits)
{
    uint32_t smallest = kind == SPIRV_FLOAT ? 16 : kind == SPIRV_INT ? 8 : 1;
    if (!ir_is_power_of_two(bits) || bits < smallest || bits > 64)
        spirv_unsupported(t, "a width of %u bits", bits);
    uint32_t size = bits == 1 ? 4 : bits / 8;
    return (struct spirv_type){.kind = kind,
                               .bits = bits,
                               .size = size,
                               .alignment = size,
                               .leaf_count = 1,
                               .is_signed = kind == SPIRV_INT && spirv_word(t, 1),
                               .is_float = kind == SPIRV_FLOAT};
}

static struct spirv_type float_type(struct spirv_translator *t)
{
    struct spirv_type type = scalar_type(t, SPIRV_FLOAT, spirv_word(t, 0));
    type.is_bfloat = t->instr->count > 1;
    if (type.is_bfloat && (spirv_word(t, 1) != SpvFPEncodingBFloat16KHR || type.bits != 16))
        spirv_unsupported(t, "float encoding %u", spirv_word(t, 1));
    return type;
}

/* The layout of a descriptor heap is given by constants rather than by literals. */
static uint64_t layout_number(struct spirv_translator *t, int64_t member, SpvDecoration literal,
                              SpvDecoration by_id, uint64_t otherwise)
{
    uint32_t id = t->instr->result_id;
    const struct spirv_decoration *decoration = spirv_member_decoration(t, id, member, by_id);
    if (decoration)
        return spirv_constant(t, decoration->value);
    decoration = spirv_member_decoration(t, id, member, literal);
    return decoration ? decoration->value : otherwise;
}

static uint32_t array_stride(struct spirv_translator *t, uint32_t otherwise)
{
    return layout_number(t, SPIRV_NO_MEMBER, SpvDecorationArrayStride,
                         SpvDecorationArrayStrideIdEXT, otherwise);
}

static struct spirv_type repeated_type(struct spirv_translator *t, enum spirv_type_kind kind,
                                       uint64_t length)
{
    const struct spirv_type *element = spirv_type(t, spirv_word(t, 0));
    bool fits = kind == SPIRV_ARRAY ? element->kind != SPIRV_VOID
                : kind == SPIRV_MATRIX
                    ? element->kind == SPIRV_VECTOR && element->is_float
                    : element->kind >= SPIRV_BOOL && element->kind <= SPIRV_FLOAT;
    spirv_require(t, fits, "it cannot be made of %%%u", element->id);
    spirv_require(t, (kind != SPIRV_VECTOR && kind != SPIRV_MATRIX) || (length >= 2 && length <= 4),
                  "it must have two to four parts");
    struct spirv_type type = kind == SPIRV_ARRAY ? (struct spirv_type){0} : *element;
    type.kind = kind;
    type.element = element;
    type.length = ir_min(length, UINT32_MAX);
    type.stride = array_stride(t, element->size);
    type.size = ir_min((uint64_t)type.length * type.stride, UINT32_MAX);
    type.alignment = element->alignment;
    type.leaf_count = ir_min((uint64_t)type.length * element->leaf_count, SPIRV_MAX_LEAVES + 1);
    type.depth = element->depth + 1;
    type.has_coherent_member = element->has_coherent_member;
    return type;
}

static struct spirv_layout member_layout(struct spirv_translator *t, uint32_t index)
{
    uint32_t id = t->instr->result_id;
    const struct spirv_decoration *stride =
        spirv_member_decoration(t, id, index, SpvDecorationMatrixStride);
    return (struct spirv_layout){
        .matrix_stride = stride ? stride->value : 0,
        .row_major = spirv_member_decoration(t, id, index, SpvDecorationRowMajor),
        .is_volatile = spirv_member_decoration(t, id, index, SpvDecorationVolatile),
        .is_coherent = spirv_member_decoration(t, id, index, SpvDecorationCoherent),
        .read_only = spirv_member_decoration(t, id, index, SpvDecorationNonWritable),
        .restricted_by = spirv_member_decoration(t, id, index, SpvDecorationRestrict) ? id : 0,
    };
}

static uint64_t member_size(const struct spirv_member *member)
{
    const struct spirv_type *type = member->type;
    if (type->kind != SPIRV_MATRIX || !member->layout.matrix_stride)
        return type->size;
    return (uint64_t)member->layout.matrix_stride *
           (member->layout.row_major ? type->element->length : type->length);
}

static struct spirv_type struct_type(struct spirv_translator *t)
{
    struct spirv_member *members = ir_new(t->context, struct spirv_member, t->instr->count);
    struct spirv_type type = {
        .kind = SPIRV_STRUCT, .members = members, .length = t->instr->count, .alignment = 1};
    uint64_t end = 0;
    for (uint32_t i = 0; i < type.length; i++) {
        const struct spirv_type *member = spirv_type(t, spirv_word(t, i));
        spirv_require(t, member->kind != SPIRV_VOID, "member %u has no storage", i);
        uint32_t offset = layout_number(t, i, SpvDecorationOffset, SpvDecorationOffsetIdEXT,
                                        ir_align(end, member->alignment));
        members[i] = (struct spirv_member){member, offset, type.leaf_count, member_layout(t, i)};
        end = ir_max(end, members[i].offset + member_size(&members[i]));
        type.alignment = ir_max(type.alignment, member->alignment);
        type.leaf_count = ir_min(type.leaf_count + member->leaf_count, SPIRV_MAX_LEAVES + 1);
        type.depth = ir_max(type.depth, member->depth + 1);
        type.has_coherent_member |= member->has_coherent_member || members[i].layout.is_coherent ||
                                    members[i].layout.is_volatile;
    }
    type.size = ir_min(ir_align(end, type.alignment), UINT32_MAX);
    return type;
}

static struct spirv_type pointer_type(SpvStorageClass storage)
{
    bool is_address = storage == SpvStorageClassPhysicalStorageBuffer;
    return (struct spirv_type){.kind = SPIRV_POINTER,
                               .storage = storage,
                               .bits = is_address ? 64 : 0,
                               .size = is_address ? 8 : 16,
                               .alignment = 8,
                               .leaf_count = is_address ? 1 : SPIRV_POINTER_LEAVES};
}

static struct spirv_type handle_type(uint32_t leaf_count, uint32_t size,
                                     const struct spirv_type *image)
{
    return (struct spirv_type){.kind = SPIRV_HANDLE,
                               .element = image,
                               .bits = 32,
                               .leaf_count = leaf_count,
                               .size = size,
                               .alignment = 4};
}

static struct spirv_type describe_type(struct spirv_translator *t, uint64_t length)
{
    switch (t->instr->op) {
    case SpvOpTypeVoid:
    case SpvOpTypeFunction:
        return (struct spirv_type){.kind = SPIRV_VOID, .alignment = 1};
    case SpvOpTypeBool:
        return scalar_type(t, SPIRV_BOOL, 1);
    case SpvOpTypeInt:
        return scalar_type(t, SPIRV_INT, spirv_word(t, 0));
    case SpvOpTypeFloat:
        return float_type(t);
    case SpvOpTypeVector:
        return repeated_type(t, SPIRV_VECTOR, spirv_word(t, 1));
    case SpvOpTypeMatrix:
        return repeated_type(t, SPIRV_MATRIX, spirv_word(t, 1));
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        return repeated_type(t, SPIRV_ARRAY, length);
    case SpvOpTypeCooperativeMatrixKHR:
        return repeated_type(t, SPIRV_COOPERATIVE_MATRIX, length);
    case SpvOpTypeStruct:
        return struct_type(t);
    case SpvOpTypeImage:
        return handle_type(SPIRV_IMAGE_LEAVES, TUFF_IMAGE_DESCRIPTOR_BYTES, NULL);
    case SpvOpTypeSampler:
        return handle_type(TUFF_SAMPLER_WORDS, TUFF_SAMPLER_DESCRIPTOR_BYTES, NULL);
    case SpvOpTypeSampledImage:
        return handle_type(SPIRV_IMAGE_LEAVES + TUFF_SAMPLER_WORDS, TUFF_COMBINED_DESCRIPTOR_BYTES,
                           spirv_type(t, spirv_word(t, 0)));
    case SpvOpTypeBufferEXT:
        return (struct spirv_type){.kind = SPIRV_STRUCT,
                                   .size = TUFF_BUFFER_DESCRIPTOR_BYTES,
                                   .alignment = TUFF_BUFFER_DESCRIPTOR_BYTES};
    case SpvOpTypeForwardPointer:
        return pointer_type(spirv_word(t, 1));
    case SpvOpTypePointer:
    case SpvOpTypeUntypedPointerKHR:
        return pointer_type(spirv_word(t, 0));
    default:
        spirv_unsupported(t, "this type");
    }
}

void spirv_declare_type(struct spirv_translator *t, uint64_t length)
{
    uint32_t id = t->instr->op == SpvOpTypeForwardPointer ? spirv_word(t, 0) : t->instr->result_id;
    struct spirv_type type = describe_type(t, length), **slot = &spirv_id(t, id)->type;
    if (type.depth > MAX_TYPE_DEPTH)
        spirv_unsupported(t, "a type nested over %d deep", MAX_TYPE_DEPTH);
    type.id = id;
    if (t->instr->op == SpvOpTypePointer)
        type.element = spirv_type(t, spirv_word(t, 1));
    if (type.kind == SPIRV_POINTER && t->instr->result_id)
        type.stride = array_stride(t, 0);

    /* Structures already hold a pointer that was declared ahead, so it is filled in place. */
    if (*slot)
        spirv_require(t,
                      type.kind == SPIRV_POINTER && (*slot)->kind == SPIRV_POINTER &&
                          (*slot)->storage == type.storage,
                      "it does not match its forward declaration");
    else
        *slot = ir_new(t->context, struct spirv_type, 1);
    **slot = type;
}
