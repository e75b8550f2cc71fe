/* A small picture of floats, for tests that know the right value of every sample. */
#pragma once

#include "tests/api/fixture.h"
#include "tests/draw/samples.h"

/* More than a tile across, and no multiple of a quad. */
enum {
    WIDTH = 71,
    HEIGHT = 37,
    PIXELS = WIDTH * HEIGHT,
};

/* Each instance of three vertices covers the centre of one pixel, so every quad has three helper
 * invocations. It is the body of a vertex shader, and leaves `pixel` and `corner` in scope. */
#define ONE_TRIANGLE_A_PIXEL                                                     \
    "ivec2 pixel = ivec2(gl_InstanceIndex % WIDTH, gl_InstanceIndex / WIDTH);"   \
    "vec2 corner = pixel + vec2[](vec2(0.125), vec2(0.875, 0.375), vec2(0.375, " \
    "0.875))[gl_VertexIndex];"                                                   \
    "gl_Position = at(corner, 0.5, 1);"

/* The channels may use x, y and `sample`. Those left out are zero, and NAN stands for any. */
#define assert_samples(sketch, tolerance, ...)                                         \
    do {                                                                               \
        const union texel *texel = sketch_read(sketch);                                \
        for (int y = 0; y < HEIGHT; y++)                                               \
            for (int x = 0; x < WIDTH; x++)                                            \
                for (int sample = 0; sample < (int)(sketch)->target.samples; sample++) \
                    sketch_check(texel++, (double[4]){__VA_ARGS__}, tolerance,         \
                                 (int[]){x, y, sample}, __FILE__, __LINE__);           \
    } while (0)

struct sketch {
    struct gpu_target target;
    struct gpu_set set;
    struct gpu_graphics state;
    VkCommandBuffer commands; /* within the pass */
};

/* Begins a pass that clears the target, whose size and first colour have defaults. The set has the
 * fixture's slots, and then the `extra` binding if there is one. */
struct sketch sketch_with(struct gpu_target_options options, const struct gpu_binding *extra);
struct sketch sketch_plain(void);
/* Makes draws add to the picture, so that it counts their fragments. */
void sketch_add_up(struct sketch *sketch);

/* For the next pipeline. These shaders have all that a vertex shader has. */
void sketch_tessellate(struct sketch *sketch, uint32_t patch_size, const char *control,
                       const char *evaluation);
void sketch_add_geometry(struct sketch *sketch, const char *geometry);

/* Binds a pipeline named "tested". Both stages have the slots as `a[]`, WIDTH and HEIGHT. The
 * vertex shader has `at(pixels, z, w)` for positions, and covers the target if it is NULL. The
 * fragment shader has `color` and `PIXEL`. */
void sketch_bind(struct sketch *sketch, const char *vertex, const char *fragment);
/* Binds, and draws. */
void sketch_draw(struct sketch *sketch, const char *vertex, const char *fragment,
                 uint32_t vertex_count, uint32_t instance_count);

VkResult sketch_try_finish(struct sketch *sketch);
/* Finishes, unless that has been done. */
const union texel *sketch_read(struct sketch *sketch);
void sketch_check(const union texel *texel, const double wanted[4], double tolerance,
                  const int place[3], const char *file, int line);
