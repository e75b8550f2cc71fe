/* The specification's chapter on drawing, as a table. */
#include "runtime/graphics/topology.h"

#include <string.h>

enum {
    MOST_CORNERS = 6,
    C = TUFF_FAN_CENTER,
};

static const struct form {
    enum tuff_shape shape;
    struct tuff_stride stride;
    int8_t first[2][3], last[2][3]; /* by the provoking vertex */
    int8_t adjacent[2][MOST_CORNERS];
} FORMS[] = {
    [VK_PRIMITIVE_TOPOLOGY_POINT_LIST] = {TUFF_POINT, {1, 1}},
    [VK_PRIMITIVE_TOPOLOGY_LINE_LIST] = {TUFF_LINE, {2, 2}, {{0, 1}, {0, 1}}, {{0, 1}, {0, 1}}},
    [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP] = {TUFF_LINE, {2, 1}, {{0, 1}, {0, 1}}, {{0, 1}, {0, 1}}},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST] = {TUFF_TRIANGLE,
                                             {3, 3},
                                             {{0, 1, 2}, {0, 1, 2}},
                                             {{0, 1, 2}, {0, 1, 2}}},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP] = {TUFF_TRIANGLE,
                                              {3, 1},
                                              {{0, 1, 2}, {0, 2, 1}},
                                              {{0, 1, 2}, {1, 0, 2}}},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN] = {TUFF_TRIANGLE,
                                            {3, 1},
                                            {{1, 2, C}, {1, 2, C}},
                                            {{C, 1, 2}, {C, 1, 2}}},
    [VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY] =
        {TUFF_LINE, {4, 4}, {{1, 2}, {1, 2}}, {{1, 2}, {1, 2}}, {{0, 1, 2, 3}, {0, 1, 2, 3}}},
    [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY] =
        {TUFF_LINE, {4, 1}, {{1, 2}, {1, 2}}, {{1, 2}, {1, 2}}, {{0, 1, 2, 3}, {0, 1, 2, 3}}},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY] = {TUFF_TRIANGLE,
                                                            {6, 6},
                                                            {{0, 2, 4}, {0, 2, 4}},
                                                            {{0, 2, 4}, {0, 2, 4}},
                                                            {{0, 1, 2, 3, 4, 5},
                                                             {0, 1, 2, 3, 4, 5}}},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY] = {TUFF_TRIANGLE,
                                                             {6, 2},
                                                             {{0, 2, 4}, {0, 4, 2}},
                                                             {{0, 2, 4}, {2, 0, 4}},
                                                             {{0, -2, 2, 6, 4, 3},
                                                              {0, 3, 4, 6, 2, -2}}},
};

/* NULL for patches. */
static const struct form *find_form(const struct tuff_draw_state *state)
{
    const uint32_t name = state->raster->topology;
    return name < TUFF_COUNT_OF(FORMS) && !state->shaders->tessellation.domain ? &FORMS[name]
                                                                               : NULL;
}

struct tuff_stride tuff_find_stride(const struct tuff_draw_state *state)
{
    const struct form *form = find_form(state);
    const uint8_t patch_size = (uint8_t)tuff_max(state->raster->patch_size, 1);
    return form ? form->stride : (struct tuff_stride){patch_size, patch_size};
}

struct tuff_topology tuff_find_topology(const struct tuff_draw_state *state)
{
    const struct form *form = find_form(state);
    struct tuff_topology topology = {tuff_find_stride(state)};
    topology.corners = topology.stride.span;
    if (!form) {
        for (int i = 0; i < topology.corners; i++)
            topology.offsets[0][i] = topology.offsets[1][i] = (int8_t)i;
        return topology;
    }
    const bool keeps_adjacent =
        state->shaders->kernels[TUFF_GEOMETRY_SHADER] && form->stride.span > form->shape;
    topology.shape = form->shape;
    topology.corners = keeps_adjacent ? form->stride.span : form->shape;
    topology.has_neighbours = keeps_adjacent && form->adjacent[0][1] < 0;
    for (int odd = 0; odd < 2; odd++)
        memcpy(topology.offsets[odd],
               keeps_adjacent                 ? form->adjacent[odd]
               : state->raster->provokes_last ? form->last[odd]
                                              : form->first[odd],
               topology.corners);
    return topology;
}
