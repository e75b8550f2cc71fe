/* Finds the parts and the scalars of a type. */
#include "shader_compiler/spirv/types.h"

const struct spirv_type *spirv_type(struct spirv_translator *t, uint32_t id)
{
    const struct spirv_type *type = spirv_id(t, id)->type;
    spirv_require(t, type, "%%%u is not a type", id);
    return type;
}

const struct spirv_type *spirv_result_type(struct spirv_translator *t)
{
    return spirv_type(t, t->instr->type_id);
}

static struct spirv_part member_part(struct spirv_translator *t, const struct spirv_type *type,
                                     struct spirv_layout outer, uint32_t index)
{
    spirv_require(t, index < type->length, "the structure has no member %u", index);
    const struct spirv_member *member = &type->members[index];
    struct spirv_layout layout = member->layout;
    layout.is_volatile |= outer.is_volatile;
    layout.is_coherent |= outer.is_coherent;
    layout.read_only |= outer.read_only;
    if (outer.restricted_by)
        layout.restricted_by = outer.restricted_by;
    return (struct spirv_part){member->type, layout, member->offset, member->first_leaf};
}

struct spirv_part spirv_type_part(struct spirv_translator *t, const struct spirv_type *type,
                                  struct spirv_layout layout, uint32_t index)
{
    if (type->kind == SPIRV_STRUCT)
        return member_part(t, type, layout, index);
    spirv_require(t, type->kind >= SPIRV_VECTOR && type->kind <= SPIRV_ARRAY,
                  "%%%u is not a composite type", type->id);
    uint32_t stride = type->stride;
    if (type->kind == SPIRV_VECTOR && layout.component_stride)
        stride = layout.component_stride;
    if (type->kind == SPIRV_MATRIX && layout.matrix_stride) {
        stride = layout.row_major ? type->bits / 8 : layout.matrix_stride;
        layout.component_stride = layout.row_major ? layout.matrix_stride : 0;
    }
    return (struct spirv_part){type->element, layout, index * stride,
                               index * type->element->leaf_count};
}

static void list_leaves(struct spirv_translator *t, struct spirv_part whole,
                        struct spirv_leaf *leaves)
{
    const struct spirv_type *type = whole.type;
    if (type->kind == SPIRV_POINTER && type->leaf_count == SPIRV_POINTER_LEAVES) {
        leaves[0] = (struct spirv_leaf){whole.offset, 32};
        leaves[1] = (struct spirv_leaf){whole.offset + 8, 64};
        leaves[2] = (struct spirv_leaf){whole.offset + 4, 32};
    } else if (!type->length) {
        for (uint32_t i = 0; i < type->leaf_count; i++)
            leaves[i] = (struct spirv_leaf){whole.offset + i * type->bits / 8, type->bits};
    }
    for (uint32_t i = 0; type->leaf_count && i < type->length; i++) {
        struct spirv_part part = spirv_type_part(t, type, whole.layout, i);
        part.offset += whole.offset;
        list_leaves(t, part, leaves + part.first_leaf);
    }
}

const struct spirv_leaf *spirv_type_leaves(struct spirv_translator *t,
                                           const struct spirv_type *type,
                                           struct spirv_layout layout)
{
    if (type->leaf_count > SPIRV_MAX_LEAVES)
        spirv_unsupported(t, "a value of over %d scalars", SPIRV_MAX_LEAVES);
    struct spirv_leaf *leaves = ir_new(t->context, struct spirv_leaf, type->leaf_count);
    list_leaves(t, (struct spirv_part){type, layout, 0, 0}, leaves);
    return leaves;
}
