/* Follows the specification's rules for locations and components down to single scalars. */
#include "shader_compiler/spirv/interface.h"

#include "shader_compiler/spirv/builtins.h"
#include "shader_compiler/spirv/transfers.h"

#include <string.h>

#define NOT_BUILT_IN SpvBuiltInMax

/* What a scalar's own decorations say, with those of all that holds it. */
struct qualifiers {
    SpvBuiltIn builtin;
    uint32_t component;
    bool is_flat, is_linear, is_centroid, is_per_sample;
};

struct place {
    struct qualifiers qualifiers;
    const struct spirv_type *type;
    uint32_t index; /* within the built-in, or else an enum tuff_varying */
};

struct walk {
    struct spirv_translator *t;
    struct place *places;
    uint32_t count;
    uint64_t location;
    uint32_t builtin_start;
};

static struct qualifiers qualify(struct walk *w, struct qualifiers q, uint32_t id, int64_t member)
{
    for (const struct spirv_decoration *d = spirv_id(w->t, id)->decorations; d; d = d->next) {
        if (d->member != member)
            continue;
        q.is_flat |= d->kind == SpvDecorationFlat;
        q.is_linear |= d->kind == SpvDecorationNoPerspective;
        q.is_centroid |= d->kind == SpvDecorationCentroid;
        q.is_per_sample |= d->kind == SpvDecorationSample;
        if (d->kind == SpvDecorationLocation)
            w->location = d->value;
        if (d->kind == SpvDecorationComponent)
            q.component = d->value % 4;
        if (d->kind == SpvDecorationBuiltIn) {
            q.builtin = d->value;
            w->builtin_start = w->count;
        }
    }
    return q;
}

static void place_vector(struct walk *w, const struct spirv_type *type, struct qualifiers q)
{
    const uint32_t words = type->bits == 64 ? 2 : 1, end = q.component + type->leaf_count * words;
    if (q.builtin == NOT_BUILT_IN && 4 * w->location + end > 4 * TUFF_MAX_LOCATIONS)
        spirv_unsupported(w->t, "an input or an output past location %d", TUFF_MAX_LOCATIONS - 1);
    for (uint32_t i = 0; i < type->leaf_count; i++, w->count++)
        w->places[w->count] =
            (struct place){q, type,
                           q.builtin == NOT_BUILT_IN ? 4 * w->location + q.component + i * words
                                                     : w->count - w->builtin_start};
    w->location += (end + 3) / 4;
}

static void place_parts(struct walk *w, const struct spirv_type *type, struct qualifiers q)
{
    if (type->kind == SPIRV_STRUCT) {
        for (uint32_t i = 0; i < type->length; i++)
            place_parts(w, type->members[i].type, qualify(w, q, type->id, i));
    } else if (type->kind == SPIRV_ARRAY || type->kind == SPIRV_MATRIX) {
        for (uint32_t i = 0; i < type->length && type->leaf_count; i++)
            place_parts(w, type->element, q);
    } else {
        spirv_require(w->t, type->kind >= SPIRV_BOOL && type->kind <= SPIRV_VECTOR,
                      "an input or an output holds something other than numbers");
        place_vector(w, type, q);
    }
}

static const struct place *place_leaves(struct spirv_translator *t, uint32_t id,
                                        const struct spirv_type *type)
{
    if (type->leaf_count > TUFF_VARYING_COUNT)
        spirv_unsupported(t, "an input or an output of over %d scalars", TUFF_VARYING_COUNT);
    struct walk w = {t, ir_new(t->context, struct place, type->leaf_count)};
    place_parts(&w, type, qualify(&w, (struct qualifiers){NOT_BUILT_IN}, id, SPIRV_NO_MEMBER));
    return w.places;
}

/* Returns -1 for a built-in that does not pass from stage to stage as they do. */
static int varying_of(struct spirv_translator *t, const struct place *place)
{
    const SpvBuiltIn builtin = place->qualifiers.builtin;
    if (builtin != SpvBuiltInClipDistance && builtin != SpvBuiltInCullDistance)
        return builtin == NOT_BUILT_IN ? (int)place->index : -1;
    if (place->index >= TUFF_MAX_DISTANCES)
        spirv_unsupported(t, "over %d clip or cull distances", TUFF_MAX_DISTANCES);
    return (int)place->index + (builtin == SpvBuiltInClipDistance ? TUFF_VARYING_CLIP_DISTANCE
                                                                  : TUFF_VARYING_CULL_DISTANCE);
}

static uint32_t interpolation_of(struct spirv_translator *t, const struct place *place,
                                 bool at_center)
{
    const struct qualifiers q = place->qualifiers;
    if (!spirv_is_fragment(t) || q.is_flat || !place->type->is_float || place->type->bits == 64 ||
        varying_of(t, place) < 0)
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
    switch (builtin) {
    case SpvBuiltInBaseVertex:
        return CONTEXT(base_vertex);
    case SpvBuiltInBaseInstance:
        return CONTEXT(base_instance);
    case SpvBuiltInDrawIndex:
        return CONTEXT(draw_index);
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

/* A stream holds 32 bits. Narrower numbers are converted, and wider ones take two. */
static ir_value from_word(struct ir_builder *b, const struct spirv_type *type, ir_value word)
{
    if (type->bits == 1)
        return ir_binary_int(b, IR_INE, word, 0);
    return type->is_float && type->bits == 16 ? ir_convert(b, IR_F2F, 16, word)
                                              : ir_resize(b, word, type->bits, false);
}

static ir_value to_word(struct ir_builder *b, const struct spirv_type *type, ir_value leaf)
{
    return type->is_float && type->bits == 16 ? ir_convert(b, IR_F2F, 32, leaf)
                                              : ir_resize(b, leaf, 32, type->is_signed);
}

static ir_value read_leaf(struct spirv_translator *t, const struct place *place, bool at_center)
{
    struct ir_builder *b = &t->b;
    const int varying = varying_of(t, place);
    if (varying < 0)
        return from_word(b, place->type, read_builtin(t, place->qualifiers.builtin, place->index));
    const uint32_t stream = tuff_input_stream(interpolation_of(t, place, at_center), varying);
    ir_value low = from_word(b, place->type, ir_read_stream(b, stream));
    if (place->type->bits != 64 || place->qualifiers.builtin != NOT_BUILT_IN)
        return low;
    ir_value high = ir_resize(b, ir_read_stream(b, stream + 1), 64, false);
    return ir_binary(b, IR_OR, low, ir_binary_int(b, IR_SHL, high, 32));
}

struct spirv_value *spirv_input_value(struct spirv_translator *t, uint32_t id,
                                      const struct spirv_type *type, bool at_center)
{
    const struct place *places = place_leaves(t, id, type);
    struct spirv_value *value = spirv_new_value(t, type);
    for (uint32_t i = 0; i < type->leaf_count; i++)
        value->leaves[i] = read_leaf(t, &places[i], at_center);
    return value;
}

const uint32_t *spirv_input_interpolations(struct spirv_translator *t, uint32_t id,
                                           const struct spirv_type *type)
{
    const struct place *places = place_leaves(t, id, type);
    uint32_t *interpolations = ir_new(t->context, uint32_t, type->leaf_count);
    for (uint32_t i = 0; i < type->leaf_count; i++)
        interpolations[i] = interpolation_of(t, &places[i], true);
    return interpolations;
}

static uint32_t output_stream(struct spirv_translator *t, uint32_t id, const struct place *place)
{
    const struct spirv_decoration *source = spirv_decoration(t, id, SpvDecorationIndex);
    const int varying = varying_of(t, place);
    if (varying >= 0)
        return source && source->value ? TUFF_OUT_SECOND_COLOR + varying % 4
                                       : TUFF_OUT_VARYINGS + varying;
    switch (place->qualifiers.builtin) {
    case SpvBuiltInPosition:
        return TUFF_OUT_POSITION + place->index % 4;
    case SpvBuiltInPointSize:
        return TUFF_OUT_POINT_SIZE;
    case SpvBuiltInLayer:
        return TUFF_OUT_LAYER;
    case SpvBuiltInViewportIndex:
        return TUFF_OUT_VIEWPORT_INDEX;
    case SpvBuiltInFragDepth:
        return TUFF_OUT_DEPTH;
    case SpvBuiltInSampleMask:
        return place->index ? TUFF_STREAM_COUNT : TUFF_OUT_COVERAGE;
    default:
        spirv_unsupported(t, "built-in %s", SpvBuiltInToString(place->qualifiers.builtin));
    }
}

struct spirv_value *spirv_default_output(struct spirv_translator *t, uint32_t id,
                                         const struct spirv_type *type)
{
    const struct place *places = place_leaves(t, id, type);
    struct spirv_value *value = spirv_new_value(t, type);
    for (uint32_t i = 0; i < type->leaf_count; i++) {
        const uint32_t stream = output_stream(t, id, &places[i]);
        value->leaves[i] =
            from_word(&t->b, places[i].type,
                      stream == TUFF_OUT_DEPTH ? read_builtin(t, SpvBuiltInFragCoord, 2)
                                               : ir_u32(&t->b, tuff_default_output(stream)));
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

/* Naming one of these is enough to be shaded for each sample. */
static bool is_per_sample(struct spirv_translator *t, const struct spirv_instr *variable)
{
    const struct spirv_type *type = type_of_variable(t, variable);
    const struct place *places = place_leaves(t, variable->result_id, type);
    for (uint32_t i = 0; i < type->leaf_count; i++) {
        const struct qualifiers q = places[i].qualifiers;
        if (q.is_per_sample || q.builtin == SpvBuiltInSampleId ||
            q.builtin == SpvBuiltInSamplePosition)
            return true;
    }
    return false;
}

void spirv_survey_interface(struct spirv_translator *t)
{
    const struct spirv_instr *entry = t->instr;
    for (uint32_t i = 3 + strlen(t->request->entry_point) / 4; i < entry->count; i++) {
        const struct spirv_instr *variable = spirv_id(t, entry->words[i])->definition;
        if (!variable || variable->op != SpvOpVariable)
            continue;
        const SpvStorageClass storage = spirv_word_of(t, variable, 0);
        if (storage == SpvStorageClassInput && spirv_is_fragment(t))
            t->shader->info.shades_samples |= is_per_sample(t, variable);
        /* Its initialiser counts even if no instruction names it. */
        if (storage == SpvStorageClassOutput && variable->count > 1)
            spirv_value(t, variable->result_id);
    }
}

static void write_output(struct spirv_translator *t, const struct spirv_output *output,
                         ir_value *coverage)
{
    struct ir_builder *b = &t->b;
    const struct place *places = place_leaves(t, output->id, output->type);
    const struct ir_address address = ir_variable_address(b, output->variable);
    ir_value *leaves =
        spirv_load_leaves(t, output->type, &address, (struct spirv_layout){0})->leaves;
    for (uint32_t i = 0; i < output->type->leaf_count; i++) {
        const uint32_t stream = output_stream(t, output->id, &places[i]);
        if (stream == TUFF_OUT_COVERAGE)
            *coverage = to_word(b, places[i].type, leaves[i]);
        else if (stream < TUFF_STREAM_COUNT)
            ir_write_stream(b, stream, to_word(b, places[i].type, leaves[i]));
        if (leaves[i]->bits == 64 && places[i].qualifiers.builtin == NOT_BUILT_IN)
            ir_write_stream(b, stream + 1,
                            ir_resize(b, ir_binary_int(b, IR_USHR, leaves[i], 32), 32, false));
    }
}

void spirv_write_outputs(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    *b = ir_builder_after(t->shader, t->entry);
    ir_value coverage = ir_u32(b, UINT32_MAX);
    for (uint32_t i = 0; i < t->outputs.count; i++)
        write_output(t, &t->outputs.items[i], &coverage);
    if (t->discards) {
        const struct ir_address is_helper = ir_variable_address(b, t->is_helper);
        coverage = ir_select(b, ir_load(b, 1, &is_helper, 0), ir_u32(b, 0), coverage);
    }
    ir_write_stream(b, TUFF_OUT_COVERAGE, coverage);
}
