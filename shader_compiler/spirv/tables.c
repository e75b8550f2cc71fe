/* A pointer's offset holds the column, and the rows that its indices have moved it by. The rest of
 * the row follows from the places. */
#include "shader_compiler/spirv/tables.h"

#include "shader_compiler/spirv/places.h"

#define CONTEXT(member) offsetof(struct tuff_stage_context, member)

static ir_value primitive_of(struct spirv_translator *t)
{
    return t->request->stage == TUFF_CONTROL_SHADER ? ir_input(&t->b, IR_WORKGROUP_ID, 0)
                                                    : ir_read_stream(&t->b, TUFF_IN_PRIMITIVE);
}

static ir_value column_in(struct ir_builder *b, size_t table, ir_value column)
{
    return ir_binary_int(b, IR_IADD, ir_binary_int(b, IR_IMUL, column, sizeof(uint32_t)), table);
}

static struct ir_address address_of(struct spirv_translator *t, ir_value offset, bool is_input)
{
    return (struct ir_address){IR_SPACE_BUFFER, offset, ir_stage_address(&t->b, CONTEXT(tables)),
                               ir_u32(&t->b, sizeof(struct tuff_patch_tables)),
                               .flags = is_input ? IR_INVARIANT : 0};
}

static uint32_t row_of(uint32_t stream)
{
    return (stream - TUFF_FIRST_OUTPUT) * TUFF_STREAM_BYTES;
}

ir_value spirv_patch_id(struct spirv_translator *t)
{
    const struct ir_address address = address_of(
        t, column_in(&t->b, offsetof(struct tuff_patch_tables, patches), primitive_of(t)), true);
    return ir_load(&t->b, 32, &address, row_of(TUFF_OUT_VARYINGS + TUFF_VARYING_PRIMITIVE_ID));
}

static bool is_per_patch(struct spirv_translator *t, uint32_t id, const struct spirv_type *type)
{
    while (type->kind == SPIRV_ARRAY)
        type = type->element;
    return spirv_decoration(t, id, SpvDecorationPatch) ||
           spirv_member_decoration(t, type->id, 0, SpvDecorationPatch);
}

bool spirv_point_into_tables(struct spirv_translator *t, struct spirv_value *pointer,
                             const struct spirv_type *type)
{
    struct ir_builder *b = &t->b;
    const enum tuff_shader_stage stage = t->request->stage;
    const uint32_t id = t->instr->result_id;
    const bool is_input = pointer->type->storage == SpvStorageClassInput;
    const struct spirv_decoration *builtin = spirv_decoration(t, id, SpvDecorationBuiltIn);
    const bool is_level = builtin && (builtin->value == SpvBuiltInTessLevelOuter ||
                                      builtin->value == SpvBuiltInTessLevelInner);
    if (stage < TUFF_CONTROL_SHADER ||
        stage > (is_input ? TUFF_GEOMETRY_SHADER : TUFF_CONTROL_SHADER) ||
        (builtin && type->kind != SPIRV_ARRAY))
        return false;

    if (is_level || is_per_patch(t, id, type)) {
        pointer->leaves[0] =
            column_in(b, offsetof(struct tuff_patch_tables, patches), primitive_of(t));
    } else {
        spirv_require(t, type->kind == SPIRV_ARRAY, "it has no element for each vertex");
        const bool is_controlled = !is_input || stage == TUFF_EVALUATION_SHADER;
        const uint32_t known_size = !is_input ? t->shader->info.tessellation.patch_size : 0;
        ir_value size = known_size ? ir_u32(b, known_size)
                                   : ir_stage_word(b, is_controlled ? CONTEXT(output_size)
                                                                    : CONTEXT(input_size));
        pointer->leaves[0] = column_in(b,
                                       is_controlled ? offsetof(struct tuff_patch_tables, outputs)
                                                     : offsetof(struct tuff_patch_tables, inputs),
                                       ir_binary(b, IR_IMUL, primitive_of(t), size));
        pointer->pointer.lacks_vertex = true;
        type = type->element;
    }
    pointer->leaves[1] = ir_constant(t->shader, 64, 1);
    pointer->leaves[2] = ir_u32(b, 0);
    const struct spirv_place *places = pointer->pointer.places = spirv_place_leaves(t, id, type);
    for (uint32_t i = 0; is_input && i < type->leaf_count; i++)
        for (uint32_t k = 0; k < spirv_place_words(&places[i]); k++)
            tuff_add_stream(&t->shader->info.table_inputs, spirv_output_stream(t, &places[i]) + k);
    return true;
}

void spirv_step_in_tables(struct spirv_translator *t, struct spirv_value *pointer,
                          const struct spirv_type *type, ir_value index, uint32_t first_leaf)
{
    const struct spirv_place *places = pointer->pointer.places;
    uint32_t stride = sizeof(uint32_t);
    if (pointer->pointer.lacks_vertex)
        pointer->pointer.lacks_vertex = false;
    else if (type->kind != SPIRV_STRUCT && first_leaf && first_leaf < type->leaf_count)
        stride = row_of(spirv_output_stream(t, &places[first_leaf])) -
                 row_of(spirv_output_stream(t, places));
    else
        stride = 0;
    if (type->kind == SPIRV_STRUCT)
        pointer->pointer.places += first_leaf;
    pointer->leaves[0] =
        ir_binary(&t->b, IR_IADD, pointer->leaves[0],
                  ir_binary_int(&t->b, IR_IMUL, ir_resize(&t->b, index, 32, true), stride));
}

/* One leaf of what a pointer points to. */
struct cell {
    const struct spirv_place *place;
    uint32_t offset;
};

static struct cell find_cell(struct spirv_translator *t, const struct spirv_value *pointer,
                             uint32_t leaf)
{
    const struct spirv_type *type = pointer->type->element;
    const uint32_t per_vertex =
        pointer->pointer.lacks_vertex ? type->element->leaf_count : type->leaf_count;
    const struct spirv_place *place = &pointer->pointer.places[leaf % per_vertex];
    return (struct cell){place, row_of(spirv_output_stream(t, place)) +
                                    leaf / per_vertex * sizeof(uint32_t)};
}

struct spirv_value *spirv_load_from_tables(struct spirv_translator *t,
                                           const struct spirv_value *pointer)
{
    const struct ir_address address =
        address_of(t, pointer->leaves[0], pointer->type->storage == SpvStorageClassInput);
    struct spirv_value *value = spirv_new_value(t, pointer->type->element);
    for (uint32_t i = 0; i < value->type->leaf_count; i++) {
        const struct cell cell = find_cell(t, pointer, i);
        ir_value words[2];
        for (uint32_t k = 0; k < spirv_place_words(cell.place); k++)
            words[k] = ir_load(&t->b, 32, &address, cell.offset + k * TUFF_STREAM_BYTES);
        value->leaves[i] = spirv_from_words(&t->b, cell.place, words);
    }
    return value;
}

void spirv_store_to_tables(struct spirv_translator *t, const struct spirv_value *pointer,
                           const struct spirv_value *value)
{
    const struct ir_address address = address_of(t, pointer->leaves[0], false);
    spirv_require(
        t, pointer->type->storage == SpvStorageClassOutput && value->type == pointer->type->element,
        "it stores to an input, or a value of another type");
    if (value->snapshot) {
        const struct ir_address whole = ir_variable_address(&t->b, value->snapshot->variable);
        value = spirv_load_leaves(t, value->snapshot->type, &whole, (struct spirv_layout){0});
    }
    for (uint32_t i = 0; i < value->type->leaf_count; i++) {
        const struct cell cell = find_cell(t, pointer, i);
        for (uint32_t k = 0; k < spirv_place_words(cell.place); k++)
            ir_store(&t->b, &address, cell.offset + k * TUFF_STREAM_BYTES,
                     spirv_to_word(&t->b, cell.place, value->leaves[i], k));
    }
}
