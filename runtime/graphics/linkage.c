/* Matches streams by their numbers. */
#include "runtime/graphics/linkage.h"

#include <string.h>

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

static void find_attributes(struct tuff_linkage *linkage, const struct tuff_stream_set *set)
{
    linkage->first_attribute = (int16_t)tuff_stream_place(set, tuff_input_stream(TUFF_FLAT, 0));
    for (uint32_t i = 0; i < 4 * TUFF_MAX_LOCATIONS; i++) {
        if (tuff_has_stream(set, tuff_input_stream(TUFF_FLAT, i))) {
            linkage->attribute_mask |= 1U << i / 4;
            linkage->attribute_components[i / 4] |= 1U << i % 4;
        }
    }
}

static void find_distances(struct tuff_linkage *linkage, const struct tuff_stream_set *set)
{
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
        if (varying == TUFF_VARYING_PRIMITIVE_ID && linkage->last_stage != TUFF_GEOMETRY_SHADER)
            linkage->primitive_id_word =
                (int16_t)((linkage->slot_count - 1) * TUFF_SLOT_WORDS + slot->count);
        slot->sources[slot->count++] = (int16_t)tuff_place_of(&linkage->places[linkage->last_stage],
                                                              TUFF_OUT_VARYINGS + varying);
    }
}

static void link_tessellation(struct tuff_linkage *linkage)
{
    struct tuff_kernel **kernels = linkage->kernels;
    if (!kernels[TUFF_CONTROL_SHADER] || !kernels[TUFF_EVALUATION_SHADER]) {
        kernels[TUFF_CONTROL_SHADER] = kernels[TUFF_EVALUATION_SHADER] = NULL;
        return;
    }
    const struct tuff_tessellation_modes a = kernels[TUFF_CONTROL_SHADER]->info.tessellation,
                                         b = kernels[TUFF_EVALUATION_SHADER]->info.tessellation;
    linkage->tessellation = (struct tuff_tessellation_modes){
        .domain = b.domain ? b.domain : tuff_max(a.domain, TUFF_TRIANGLE_DOMAIN),
        .spacing = b.spacing ? b.spacing : a.spacing,
        .patch_size = a.patch_size ? a.patch_size : tuff_max(b.patch_size, 1),
        .is_clockwise = a.is_clockwise || b.is_clockwise,
        .makes_points = a.makes_points || b.makes_points,
    };
}

void tuff_link_shaders(struct tuff_linkage *linkage,
                       struct tuff_kernel *const kernels[TUFF_SHADER_STAGE_COUNT])
{
    static const struct tuff_stream_set none;
    const struct tuff_kernel *fragment = kernels[TUFF_FRAGMENT_SHADER];
    const struct tuff_stream_set *wanted = fragment ? &fragment->info.streams : &none;
    *linkage = (struct tuff_linkage){.primitive_id_word = -1};
    memcpy(linkage->kernels, kernels, sizeof linkage->kernels);
    link_tessellation(linkage);
    for (int stage = TUFF_VERTEX_SHADER; stage < TUFF_FRAGMENT_SHADER; stage++) {
        if (linkage->kernels[stage]) {
            linkage->last_stage = stage;
            find_places(&linkage->places[stage], &kernels[stage]->info.streams);
        }
    }
    find_attributes(linkage, &kernels[TUFF_VERTEX_SHADER]->info.streams);
    find_distances(linkage, &kernels[linkage->last_stage]->info.streams);
    find_places(&linkage->places[TUFF_FRAGMENT_SHADER], wanted);
    for (uint32_t i = 0; i < TUFF_INTERPOLATION_COUNT; i++)
        fill_slots(linkage, wanted, i);
}
