/* Between directions and the faces of a cube. */
#pragma once

#include "runtime/image/lanes.h"

/* +x, -x, +y, -y, +z, -z. A tie goes to the later axis. */
LANES_INLINE lanes_int tuff_cube_face(const lanes_float direction[3])
{
    const lanes_float x = lanes_abs(direction[0]), y = lanes_abs(direction[1]),
                      z = lanes_abs(direction[2]);
    const lanes_int is_z = (z >= x) & (z >= y), is_y = ~is_z & (y >= x);
    const lanes_float major =
        LANES_PICK(is_z, direction[2], LANES_PICK(is_y, direction[1], direction[0]));
    return (is_z & 4) | (is_y & 2) | ((major < 0) & 1);
}

LANES_INLINE lanes_float tuff_cube_flip(lanes_int flips, lanes_float x)
{
    return LANES_PICK(flips, -x, x);
}

/* Gives a vector's components across the face, down it, and out of it. */
LANES_INLINE void tuff_cube_to_face(lanes_int face, const lanes_float vector[3],
                                    lanes_float local[3])
{
    const lanes_int is_x = face < 2, is_z = face > 3, is_y = ~(is_x | is_z);
    local[0] = tuff_cube_flip((face == 0) | (face == 5), LANES_PICK(is_x, vector[2], vector[0]));
    local[1] = tuff_cube_flip(face != 2, LANES_PICK(is_y, vector[2], vector[1]));
    local[2] = tuff_cube_flip(-(face & 1),
                              LANES_PICK(is_x, vector[0], LANES_PICK(is_y, vector[1], vector[2])));
}

LANES_INLINE void tuff_cube_from_face(lanes_int face, const lanes_float local[3],
                                      lanes_float vector[3])
{
    const lanes_int is_x = face < 2, is_z = face > 3, is_y = ~(is_x | is_z);
    const lanes_float across = tuff_cube_flip((face == 0) | (face == 5), local[0]);
    const lanes_float down = tuff_cube_flip(face != 2, local[1]);
    const lanes_float out = tuff_cube_flip(-(face & 1), local[2]);
    vector[0] = LANES_PICK(is_x, out, across);
    vector[1] = LANES_PICK(is_y, out, down);
    vector[2] = LANES_PICK(is_z, out, LANES_PICK(is_y, down, across));
}

/* Moves a texel that is one past an edge onto the neighbouring face. Past a corner there is none,
 * and one of the three that meet there stands in. */
LANES_INLINE void tuff_cube_cross_edge(lanes_int side, lanes_int *face, lanes_int texel[2])
{
    const lanes_int zero = {0}, last = side - 1, is_past_x = (texel[0] < 0) | (texel[0] > last);
    if (!lanes_any(is_past_x | (texel[1] < 0) | (texel[1] > last)))
        return;
    texel[1] = LANES_PICK(is_past_x, lanes_clamp_int(texel[1], zero, last), texel[1]);

    /* In half texels from the cube's centre, where everything is a whole number. */
    const lanes_float size = lanes_to_float(side);
    lanes_float vector[3], local[] = {lanes_to_float(texel[0]) * 2 + 1 - size,
                                      lanes_to_float(texel[1]) * 2 + 1 - size, size};
    tuff_cube_from_face(*face, local, vector);
    *face = tuff_cube_face(vector);
    tuff_cube_to_face(*face, vector, local);
    for (int axis = 0; axis < 2; axis++)
        texel[axis] = lanes_clamp_int(lanes_floor((local[axis] + size) * 0.5F), zero, last);
}
