/* Moves scalars between private variables and the streams of their places. */
#include "shader_compiler/spirv/interface.h"

#include "runtime/base/util.h"
#include "shader_compiler/spirv/builtins.h"
#include "shader_compiler/spirv/places.h"
#include "shader_compiler/spirv/tables.h"
#include "shader_compiler/spirv/transfers.h"

#include <string.h>

static uint32_t interpolation_of(struct spirv_translator *t, const struct spirv_place *place,
                                 bool at_center)
{
    const struct spirv_place_qualifiers q = place->qualifiers;
    if (!spirv_is_fragment(t) || q.is_flat || !place->type->is_float || place->type->bits == 64 ||
        spirv_varying_of(t, place) < 0)
        return TUFF_FLAT;
    return (q.is_linear ? TUFF_LINEAR : TUFF_PERSPECTIVE) + (at_center       ? TUFF_AT_CENTER
                                                             : q.is_centroid ? TUFF_AT_CENTROID
                                                                             : TUFF_AT_FRAGMENT);
}

#define CONTEXT(member) ir_stage_word(b, offsetof(struct tuff_stage_context, member))

static ir_value read_builtin(struct spirv_translator *t, SpvBuiltIn builtin, uint32_t index)
{
    static const struct {
        SpvBuiltIn builtin;
        enum tuff_shader_stage stage;
        uint32_t stream, count;
    } streams[] = {
        {SpvBuiltInVertexIndex, TUFF_VERTEX_SHADER, TUFF_IN_VERTEX_INDEX, 1},
        {SpvBuiltInInstanceIndex, TUFF_VERTEX_SHADER, TUFF_IN_INSTANCE_INDEX, 1},
        {SpvBuiltInTessCoord, TUFF_EVALUATION_SHADER, TUFF_IN_TESS_COORD, 3},
        {SpvBuiltInPrimitiveId, TUFF_EVALUATION_SHADER, TUFF_IN_PRIMITIVE_ID, 1},
        {SpvBuiltInPrimitiveId, TUFF_GEOMETRY_SHADER, TUFF_IN_PRIMITIVE_ID, 1},
        {SpvBuiltInInvocationId, TUFF_GEOMETRY_SHADER, TUFF_IN_INVOCATION_ID, 1},
        {SpvBuiltInFragCoord, TUFF_FRAGMENT_SHADER, TUFF_IN_FRAG_COORD, 4},
        {SpvBuiltInPointCoord, TUFF_FRAGMENT_SHADER, TUFF_IN_POINT_COORD, 2},
        {SpvBuiltInSampleMask, TUFF_FRAGMENT_SHADER, TUFF_IN_COVERAGE, 1},
        {SpvBuiltInSampleId, TUFF_FRAGMENT_SHADER, TUFF_IN_SAMPLE_ID, 1},
        {SpvBuiltInFrontFacing, TUFF_FRAGMENT_SHADER, TUFF_IN_FRONT_FACING, 1},
        {SpvBuiltInViewportIndex, TUFF_FRAGMENT_SHADER, TUFF_IN_VIEWPORT_INDEX, 1},
    };
    struct ir_builder *b = &t->b;
    for (size_t i = 0; i < IR_LENGTH(streams); i++)
        if (streams[i].builtin == builtin && streams[i].stage == t->request->stage)
            return index < streams[i].count ? ir_read_stream(b, streams[i].stream + index)
                                            : ir_u32(b, 0);
    const bool is_control = t->request->stage == TUFF_CONTROL_SHADER;
    if (is_control && builtin == SpvBuiltInInvocationId)
        return ir_input(b, IR_LOCAL_ID, 0);
    if (is_control && builtin == SpvBuiltInPrimitiveId)
        return spirv_patch_id(t);
    switch (builtin) {
    case SpvBuiltInPatchVertices:
        return is_control ? CONTEXT(input_size) : CONTEXT(output_size);
    case SpvBuiltInBaseVertex:
        return CONTEXT(base_vertex);
    case SpvBuiltInBaseInstance:
        return CONTEXT(base_instance);
    case SpvBuiltInDrawIndex:
        return CONTEXT(draw_index);
    case SpvBuiltInShadingRateKHR:
        return CONTEXT(shading_rate);
    case SpvBuiltInViewIndex:
        return CONTEXT(view_index);
    case SpvBuiltInLayer:
        return ir_binary(b, IR_ISUB, CONTEXT(layer), CONTEXT(view_index));
    case SpvBuiltInSamplePosition: {
        ir_value at = read_builtin(t, SpvBuiltInFragCoord, index % 2);
        return ir_binary(b, IR_FSUB, at, ir_unary(b, IR_FFLOOR, at));
    }
    default:
        return spirv_subgroup_builtin(t, builtin, index);
    }
}

static ir_value read_leaf(struct spirv_translator *t, const struct spirv_place *place,
                          bool at_center)
{
    const SpvBuiltIn builtin = place->qualifiers.builtin;
    const int varying = spirv_varying_of(t, place);
    ir_value words[2];
    for (uint32_t i = 0; i < spirv_place_words(place); i++)
        words[i] =
            varying < 0 || (builtin != SPIRV_NOT_BUILT_IN && !spirv_is_fragment(t))
                ? read_builtin(t, builtin, place->index)
                : ir_read_stream(
                      &t->b, tuff_input_stream(interpolation_of(t, place, at_center), varying) + i);
    return spirv_from_words(&t->b, place, words);
}

struct spirv_value *spirv_input_value(struct spirv_translator *t, uint32_t id,
                                      const struct spirv_type *type, bool at_center)
{
    const struct spirv_place *places = spirv_place_leaves(t, id, type);
    struct spirv_value *value = spirv_new_value(t, type);
    for (uint32_t i = 0; i < type->leaf_count; i++)
        value->leaves[i] = read_leaf(t, &places[i], at_center);
    return value;
}

const uint32_t *spirv_input_interpolations(struct spirv_translator *t, uint32_t id,
                                           const struct spirv_type *type)
{
    const struct spirv_place *places = spirv_place_leaves(t, id, type);
    uint32_t *interpolations = ir_new(t->context, uint32_t, type->leaf_count);
    for (uint32_t i = 0; i < type->leaf_count; i++)
        interpolations[i] = interpolation_of(t, &places[i], true);
    return interpolations;
}

struct spirv_value *spirv_default_output(struct spirv_translator *t, uint32_t id,
                                         const struct spirv_type *type)
{
    const struct spirv_place *places = spirv_place_leaves(t, id, type);
    struct spirv_value *value = spirv_new_value(t, type);
    for (uint32_t i = 0; i < type->leaf_count; i++) {
        const uint32_t stream = spirv_output_stream(t, &places[i]);
        ir_value word = stream == TUFF_OUT_DEPTH ? read_builtin(t, SpvBuiltInFragCoord, 2)
                                                 : ir_u32(&t->b, tuff_default_output(stream));
        value->leaves[i] = spirv_from_words(&t->b, &places[i], (ir_value[]){word, word});
    }
    return value;
}

static const struct spirv_type *type_of_variable(struct spirv_translator *t,
                                                 const struct spirv_instr *variable)
{
    const struct spirv_type *type = spirv_type(t, variable->type_id)->element;
    spirv_require(t, type, "an input or an output has no type");
    return type;
}

/* Naming one of these is enough to change how large a fragment is. */
static void note_fragment_size(struct spirv_translator *t, const struct spirv_instr *variable)
{
    struct tuff_shader_info *info = &t->shader->info;
    const struct spirv_type *type = type_of_variable(t, variable);
    const struct spirv_place *places = spirv_place_leaves(t, variable->result_id, type);
    for (uint32_t i = 0; i < type->leaf_count; i++) {
        const struct spirv_place_qualifiers q = places[i].qualifiers;
        info->shades_samples |= q.is_per_sample || q.builtin == SpvBuiltInSampleId ||
                                q.builtin == SpvBuiltInSamplePosition;
        info->needs_single_pixels |= q.builtin == SpvBuiltInSampleMask ||
                                     q.builtin == SpvBuiltInFragDepth ||
                                     q.builtin == SpvBuiltInFragStencilRefEXT;
    }
}

static void note_captures(struct spirv_translator *t, const struct spirv_instr *variable)
{
    struct tuff_feedback_layout *layout = &t->shader->info.feedback;
    const struct spirv_type *type = type_of_variable(t, variable);
    const struct spirv_place *places = spirv_place_leaves(t, variable->result_id, type);
    for (const struct spirv_place *place = places; place < places + type->leaf_count; place++) {
        const struct spirv_place_qualifiers q = place->qualifiers;
        const uint32_t stream = spirv_output_stream(t, place), words = spirv_place_words(place);
        if (q.buffer < TUFF_MAX_FEEDBACK_BUFFERS && q.stride)
            layout->strides[q.buffer] = ir_min(q.stride, UINT16_MAX);
        if (!q.is_captured || stream == TUFF_STREAM_COUNT)
            continue;
        if (q.buffer >= TUFF_MAX_FEEDBACK_BUFFERS || q.vertex_stream >= TUFF_MAX_VERTEX_STREAMS ||
            q.stride > TUFF_MAX_FEEDBACK_STRIDE ||
            place->offset > TUFF_MAX_FEEDBACK_STRIDE - 4 * words)
            spirv_unsupported(t, "transform feedback past its limits of buffers, streams or bytes");
        layout->buffer_mask |= 1U << q.buffer;
        layout->vertex_streams[q.buffer] = q.vertex_stream;
        for (uint32_t i = 0; i < words; i++)
            layout->outputs[stream + i - TUFF_FIRST_OUTPUT] =
                (struct tuff_feedback_place){true, q.buffer, place->offset + 4 * i};
    }
}

static void check_captures(struct spirv_translator *t)
{
    const struct tuff_feedback_layout *layout = &t->shader->info.feedback;
    for (uint32_t i = 0; i < TUFF_OUTPUT_COUNT; i++) {
        const struct tuff_feedback_place place = layout->outputs[i];
        spirv_require(t, !place.is_captured || place.offset + 4 <= layout->strides[place.buffer],
                      "an output lies past the XfbStride of buffer %d", place.buffer);
    }
}

/* The hash is a sum, so the order of the variables does not matter. */
static void note_fragment_output(struct spirv_translator *t, const struct spirv_instr *variable)
{
    struct tuff_fragment_outputs *outputs = &t->shader->info.fragment_outputs;
    const struct spirv_type *type = type_of_variable(t, variable);
    const struct spirv_place *places = spirv_place_leaves(t, variable->result_id, type);
    for (const struct spirv_place *place = places; place < places + type->leaf_count; place++) {
        const SpvBuiltIn builtin = place->qualifiers.builtin;
        const uint32_t kind =
            place->type->bits << 2 | place->type->is_float << 1 | place->type->is_signed;
        outputs->has_depth |= builtin == SpvBuiltInFragDepth;
        outputs->has_sample_mask |= builtin == SpvBuiltInSampleMask;
        outputs->has_stencil |= builtin == SpvBuiltInFragStencilRefEXT;
        if (builtin == SPIRV_NOT_BUILT_IN)
            outputs->colors +=
                (uint32_t)tuff_mix(1, (uint64_t)spirv_output_stream(t, place) << 32 | kind);
    }
}

void spirv_survey_interface(struct spirv_translator *t)
{
    const struct spirv_instr *entry = t->instr;
    for (uint32_t i = 3 + strlen(t->request->entry_point) / 4; i < entry->count; i++) {
        const struct spirv_instr *variable = spirv_id(t, entry->words[i])->definition;
        if (!variable || variable->op != SpvOpVariable)
            continue;
        const SpvStorageClass storage = spirv_word_of(t, variable, 0);
        if ((storage == SpvStorageClassInput || storage == SpvStorageClassOutput) &&
            spirv_is_fragment(t))
            note_fragment_size(t, variable);
        if (storage == SpvStorageClassOutput && spirv_is_fragment(t))
            note_fragment_output(t, variable);
        if (storage == SpvStorageClassOutput && t->captures)
            note_captures(t, variable);
        /* Its initialiser counts even if no instruction names it, and all emitted vertices are
         * alike. */
        if (storage == SpvStorageClassOutput &&
            (variable->count > 1 || t->request->stage == TUFF_GEOMETRY_SHADER))
            spirv_value(t, variable->result_id);
    }
    check_captures(t);
}

void spirv_load_outputs(struct spirv_translator *t, ir_value words[TUFF_OUTPUT_COUNT])
{
    for (uint32_t each = 0; each < t->outputs.count; each++) {
        const struct spirv_output *output = &t->outputs.items[each];
        const struct spirv_place *places = spirv_place_leaves(t, output->id, output->type);
        const struct ir_address address = ir_variable_address(&t->b, output->variable);
        ir_value *leaves =
            spirv_load_leaves(t, output->type, &address, (struct spirv_layout){0})->leaves;
        for (uint32_t i = 0; i < output->type->leaf_count; i++) {
            const uint32_t stream = spirv_output_stream(t, &places[i]);
            for (uint32_t k = 0; k < spirv_place_words(&places[i]) && stream < TUFF_STREAM_COUNT;
                 k++)
                words[stream + k - TUFF_FIRST_OUTPUT] =
                    spirv_to_word(&t->b, &places[i], leaves[i], k);
        }
    }
}

void spirv_write_outputs(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    *b = ir_builder_after(t->shader, t->entry);
    ir_value words[TUFF_OUTPUT_COUNT] = {0},
             *coverage = &words[TUFF_OUT_COVERAGE - TUFF_FIRST_OUTPUT];
    *coverage = ir_u32(b, UINT32_MAX);
    spirv_load_outputs(t, words);
    if (t->discards) {
        const struct ir_address is_helper = ir_variable_address(b, t->is_helper);
        *coverage = ir_select(b, ir_load(b, 1, &is_helper, 0), ir_u32(b, 0), *coverage);
    }
    for (uint32_t i = 0; i < TUFF_OUTPUT_COUNT; i++)
        if (words[i])
            ir_write_stream(b, TUFF_FIRST_OUTPUT + i, words[i]);
}
