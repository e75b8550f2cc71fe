/* Two neighbours in a batch of quads, which make a vector. Each may be of any primitive. */
#pragma once

#include "runtime/graphics/samples.h"
#include "runtime/graphics/tile/state.h"

/* Four words of each one's primitive, from `member` on. */
#define TUFF_PAIR_FLOATS(primitives, member) \
    ((lanes_float)quads_load(&(primitives)[0]->member, &(primitives)[1]->member))

/* The number of each lane's pixel, along x and y. */
static inline void tuff_pair_pixels(const struct tuff_tile *tile, uint32_t first,
                                    lanes_float pixels[2])
{
    const lanes_int places = quads_of_words(&tile->batch.places[first]);
    const lanes_int x = (places & (TUFF_QUAD_ROW_WORDS - 1)) >> 1,
                    y = (places & -TUFF_QUAD_ROW_WORDS) >> TUFF_TILE_BITS;
    pixels[0] = lanes_to_float(x + ((LANE_NUMBERS & 1) + tile->origin[0]));
    pixels[1] = lanes_to_float(y + (TUFF_LANE_Y + tile->origin[1]));
}

/* A primitive's depth, its slopes and its bias, each spread over the lanes. */
struct tuff_depth_plane {
    lanes_float numbers[4];
};

static inline struct tuff_depth_plane
tuff_pair_depth_plane(const struct tuff_primitive *const primitives[2])
{
    const lanes_float plane = TUFF_PAIR_FLOATS(primitives, depth);
    return (struct tuff_depth_plane){{QUADS_SPREAD(plane, 0), QUADS_SPREAD(plane, 1),
                                      QUADS_SPREAD(plane, 2), QUADS_SPREAD(plane, 3)}};
}

/* `distances` are from the primitive's origin. The bias is last, or rounding could swallow it. */
static inline lanes_float tuff_depth_at(struct tuff_depth_plane plane,
                                        const lanes_float distances[2])
{
    const lanes_float *n = plane.numbers;
    return n[0] + (n[1] * distances[0] + n[2] * distances[1]) + n[3];
}

/* From the primitives' origins to points that are counted from pixels' centres. */
static inline void tuff_pair_distances(const struct tuff_primitive *const primitives[2],
                                       const lanes_float points[2], lanes_float distances[2])
{
    const lanes_float origins = TUFF_PAIR_FLOATS(primitives, origin);
    distances[0] = points[0] - QUADS_SPREAD(origins, 0);
    distances[1] = points[1] - QUADS_SPREAD(origins, 1);
}
