/* The fixed function that cuts a patch's domain into points, lines or triangles. */
#pragma once

#include "runtime/shader/primitives.h"

enum {
    TUFF_LEVEL_COUNT = 6, /* four outer ones, and then two inner */
    TUFF_MAX_MESH_VERTICES = (TUFF_MAX_TESSELLATION_LEVEL + 1) * (TUFF_MAX_TESSELLATION_LEVEL + 1),
    TUFF_MAX_MESH_PRIMITIVES = 2 * TUFF_MAX_TESSELLATION_LEVEL * TUFF_MAX_TESSELLATION_LEVEL,
};

/* All zeros is empty. */
struct tuff_mesh {
    struct tuff_tessellation_modes modes;
    float levels[TUFF_LEVEL_COUNT]; /* as they were clamped and rounded */
    uint32_t vertex_count, primitive_count;
    float coordinates[TUFF_MAX_MESH_VERTICES][3];
    uint16_t corners[TUFF_MAX_MESH_PRIMITIVES][3];
};

/* Takes any floats. The winding is that with the origin at the upper left. It costs nothing if the
 * mesh is already the right one. */
void tuff_tessellate(struct tuff_mesh *mesh, struct tuff_tessellation_modes modes,
                     const float levels[TUFF_LEVEL_COUNT]);
