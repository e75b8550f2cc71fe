/* Matches streams by their numbers. */
#include "runtime/graphics/linkage.h"

static void find_places(struct tuff_stream_places *places, const struct tuff_stream_set *set)
{
    int place = 0;
    for (uint32_t i = 0; i < TUFF_COUNT_OF(places->inputs); i++)
        places->inputs[i] = (int16_t)(tuff_has_stream(set, i) ? place++ : TUFF_ZEROS_PLACE);
    place = (int)tuff_stream_place(set, TUFF_FIRST_OUTPUT);
    for (uint32_t i = 0; i < TUFF_COUNT_OF(places->outputs); i++) {
        const uint32_t stream = TUFF_FIRST_OUTPUT + i;
        places->outputs[i] = (int16_t)(tuff_has_stream(set, stream)    ? place++
                                       : stream == TUFF_OUT_POINT_SIZE ? TUFF_ONES_PLACE
                                                                       : TUFF_ZEROS_PLACE);
    }
}

static void survey_vertex_shader(struct tuff_linkage *linkage, const struct tuff_stream_set *set)
{
    find_places(&linkage->vertex_places, set);
    linkage->first_attribute = (int16_t)tuff_stream_place(set, tuff_input_stream(TUFF_FLAT, 0));
    for (uint32_t i = 0; i < 4 * TUFF_MAX_LOCATIONS; i++) {
        if (tuff_has_stream(set, tuff_input_stream(TUFF_FLAT, i))) {
            linkage->attribute_mask |= 1U << i / 4;
            linkage->attribute_components[i / 4] |= 1U << i % 4;
        }
    }
    for (uint32_t i = 0; i < 2 * TUFF_MAX_DISTANCES; i++)
        linkage->distance_mask |=
            tuff_has_stream(set, TUFF_OUT_VARYINGS + TUFF_VARYING_CLIP_DISTANCE + i) << i;
}

/* Only a shader whose inputs overlap, which is not valid, can run out of slots. */
static void fill_slots(struct tuff_linkage *linkage, const struct tuff_stream_set *set,
                       uint32_t interpolation)
{
    struct tuff_slot *slot = NULL;
    linkage->slot_starts[interpolation] = linkage->slot_count;
    for (uint32_t varying = 0; varying < TUFF_VARYING_COUNT; varying++) {
        const uint32_t stream = tuff_input_stream(interpolation, varying);
        if (!tuff_has_stream(set, stream))
            continue;
        if (!slot || slot->count == TUFF_SLOT_WORDS) {
            if (linkage->slot_count == TUFF_MAX_SLOTS)
                return;
            slot = &linkage->slots[linkage->slot_count++];
            *slot = (struct tuff_slot){
                interpolation,
                0,
                (int16_t)tuff_stream_place(set, stream),
                {TUFF_ZEROS_PLACE, TUFF_ZEROS_PLACE, TUFF_ZEROS_PLACE, TUFF_ZEROS_PLACE}};
            linkage->interpolation_mask |= 1U << interpolation;
        }
        slot->sources[slot->count++] =
            (int16_t)tuff_place_of(&linkage->vertex_places, TUFF_OUT_VARYINGS + varying);
    }
}

void tuff_link_shaders(struct tuff_linkage *linkage, struct tuff_kernel *vertex,
                       struct tuff_kernel *fragment)
{
    static const struct tuff_stream_set none;
    const struct tuff_stream_set *wanted = fragment ? &fragment->info.streams : &none;
    *linkage = (struct tuff_linkage){vertex, fragment};
    survey_vertex_shader(linkage, &vertex->info.streams);
    find_places(&linkage->fragment_places, wanted);
    for (uint32_t i = 0; i < TUFF_INTERPOLATION_COUNT; i++)
        fill_slots(linkage, wanted, i);
}
