/* Follows the specification's rules for locations, components and offsets down to single scalars.
 */
#include "shader_compiler/spirv/places.h"

struct walk {
    struct spirv_translator *t;
    struct spirv_place *places;
    uint32_t count;
    uint64_t location;
    uint32_t builtin_start;
    uint32_t offset;
};

static struct spirv_place_qualifiers qualify(struct walk *w, struct spirv_place_qualifiers q,
                                             uint32_t id, int64_t member)
{
    for (const struct spirv_decoration *d = spirv_id(w->t, id)->decorations; d; d = d->next) {
        if (d->member != member)
            continue;
        q.is_flat |= d->kind == SpvDecorationFlat;
        q.is_linear |= d->kind == SpvDecorationNoPerspective;
        q.is_centroid |= d->kind == SpvDecorationCentroid;
        q.is_per_sample |= d->kind == SpvDecorationSample;
        q.is_per_patch |= d->kind == SpvDecorationPatch;
        q.is_second_color |= d->kind == SpvDecorationIndex && d->value;
        q.component = d->kind == SpvDecorationComponent ? d->value % 4 : q.component;
        q.buffer = d->kind == SpvDecorationXfbBuffer ? d->value : q.buffer;
        q.stride = d->kind == SpvDecorationXfbStride ? d->value : q.stride;
        q.vertex_stream = d->kind == SpvDecorationStream ? d->value : q.vertex_stream;
        if (d->kind == SpvDecorationLocation)
            w->location = d->value;
        if (d->kind == SpvDecorationOffset && !q.is_captured) {
            q.is_captured = true;
            w->offset = d->value;
        }
        if (d->kind == SpvDecorationBuiltIn) {
            q.builtin = d->value;
            w->builtin_start = w->count;
        }
    }
    return q;
}

static void place_vector(struct walk *w, const struct spirv_type *type,
                         struct spirv_place_qualifiers q)
{
    const uint32_t words = type->bits == 64 ? 2 : 1, end = q.component + type->leaf_count * words;
    const bool is_builtin = q.builtin != SPIRV_NOT_BUILT_IN;
    if (!is_builtin && 4 * w->location + end > 4 * TUFF_MAX_LOCATIONS)
        spirv_unsupported(w->t, "an input or an output past location %d", TUFF_MAX_LOCATIONS - 1);
    w->offset = ir_align(w->offset, 4 * words);
    for (uint32_t i = 0; i < type->leaf_count; i++, w->count++, w->offset += 4 * words)
        w->places[w->count] = (struct spirv_place){
            q, type,
            is_builtin ? w->count - w->builtin_start : 4 * w->location + q.component + i * words,
            w->offset};
    w->location += is_builtin ? 0 : (end + 3) / 4;
}

static bool has_wide_numbers(const struct spirv_type *type)
{
    bool has_any = type->kind == SPIRV_ARRAY ? has_wide_numbers(type->element) : type->bits == 64;
    for (uint32_t i = 0; type->kind == SPIRV_STRUCT && i < type->length; i++)
        has_any |= type->members[i].type->leaf_count && has_wide_numbers(type->members[i].type);
    return has_any;
}

static void place_parts(struct walk *w, const struct spirv_type *type,
                        struct spirv_place_qualifiers q)
{
    if (!type->leaf_count)
        return;
    if (type->kind == SPIRV_STRUCT) {
        const uint32_t alignment = has_wide_numbers(type) ? 8 : 4;
        w->offset = ir_align(w->offset, alignment);
        for (uint32_t i = 0; i < type->length; i++)
            place_parts(w, type->members[i].type, qualify(w, q, type->id, i));
        w->offset = ir_align(w->offset, alignment);
    } else if (type->kind == SPIRV_ARRAY || type->kind == SPIRV_MATRIX) {
        /* Each of an array of blocks goes to the next buffer. */
        const bool has_blocks = spirv_decoration(w->t, type->element->id, SpvDecorationBlock);
        for (uint32_t i = 0; i < type->length; i++, q.buffer += has_blocks)
            place_parts(w, type->element, q);
    } else {
        spirv_require(w->t, type->kind >= SPIRV_BOOL && type->kind <= SPIRV_VECTOR,
                      "an input or an output holds something other than numbers");
        place_vector(w, type, q);
    }
}

const struct spirv_place *spirv_place_leaves(struct spirv_translator *t, uint32_t id,
                                             const struct spirv_type *type)
{
    if (type->leaf_count > TUFF_VARYING_COUNT)
        spirv_unsupported(t, "an input or an output of over %d scalars", TUFF_VARYING_COUNT);
    struct walk w = {t, ir_new(t->context, struct spirv_place, type->leaf_count + 1)};
    place_parts(
        &w, type,
        qualify(&w, (struct spirv_place_qualifiers){SPIRV_NOT_BUILT_IN}, id, SPIRV_NO_MEMBER));
    return w.places;
}

int spirv_varying_of(struct spirv_translator *t, const struct spirv_place *place)
{
    const SpvBuiltIn builtin = place->qualifiers.builtin;
    if (builtin == SpvBuiltInPrimitiveId)
        return TUFF_VARYING_PRIMITIVE_ID;
    if (builtin != SpvBuiltInClipDistance && builtin != SpvBuiltInCullDistance)
        return builtin == SPIRV_NOT_BUILT_IN ? (int)place->index : -1;
    if (place->index >= TUFF_MAX_DISTANCES)
        spirv_unsupported(t, "over %d clip or cull distances", TUFF_MAX_DISTANCES);
    return (int)place->index + (builtin == SpvBuiltInClipDistance ? TUFF_VARYING_CLIP_DISTANCE
                                                                  : TUFF_VARYING_CULL_DISTANCE);
}

uint32_t spirv_output_stream(struct spirv_translator *t, const struct spirv_place *place)
{
    const int varying = spirv_varying_of(t, place);
    if (varying >= 0)
        return place->qualifiers.is_second_color ? TUFF_OUT_SECOND_COLOR + varying % 4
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
    case SpvBuiltInFragStencilRefEXT:
        return TUFF_OUT_STENCIL;
    case SpvBuiltInTessLevelOuter:
        return TUFF_OUT_OUTER_LEVELS + place->index % 4;
    case SpvBuiltInTessLevelInner:
        return TUFF_OUT_INNER_LEVELS + place->index % 2;
    case SpvBuiltInSampleMask:
        return place->index ? TUFF_STREAM_COUNT : TUFF_OUT_COVERAGE;
    default:
        spirv_unsupported(t, "built-in %s", SpvBuiltInToString(place->qualifiers.builtin));
    }
}

uint32_t spirv_place_words(const struct spirv_place *place)
{
    return place->type->bits == 64 && place->qualifiers.builtin == SPIRV_NOT_BUILT_IN ? 2 : 1;
}

ir_value spirv_from_words(struct ir_builder *b, const struct spirv_place *place,
                          const ir_value *words)
{
    const struct spirv_type *type = place->type;
    if (type->bits == 1)
        return ir_binary_int(b, IR_INE, words[0], 0);
    if (type->is_float && type->bits == 16)
        return ir_convert(b, IR_F2F, 16, words[0]);
    ir_value low = ir_resize(b, words[0], type->bits, false);
    return spirv_place_words(place) == 1
               ? low
               : ir_binary(b, IR_OR, low,
                           ir_binary_int(b, IR_SHL, ir_resize(b, words[1], 64, false), 32));
}

ir_value spirv_to_word(struct ir_builder *b, const struct spirv_place *place, ir_value leaf,
                       uint32_t index)
{
    const struct spirv_type *type = place->type;
    if (type->is_float && type->bits == 16)
        return ir_convert(b, IR_F2F, 32, leaf);
    return ir_resize(b, index ? ir_binary_int(b, IR_USHR, leaf, 32) : leaf, 32, type->is_signed);
}
