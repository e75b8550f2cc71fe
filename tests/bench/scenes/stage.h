/* What the scenes are built from. */
#pragma once

#include "tests/bench/scenes/scenes.h"
#include "tests/bench/scenes/vectors.h"

#define PICTURE_UNORM VK_FORMAT_B8G8R8A8_UNORM
#define PICTURE_SRGB VK_FORMAT_B8G8R8A8_SRGB
#define LIGHT_FORMAT VK_FORMAT_R16G16B16A16_SFLOAT
#define DEPTH_FORMAT VK_FORMAT_D32_SFLOAT

#define stage_set(stage, ...)                                                       \
    gpu_set_for((stage)->gpu, GPU_DRAW_STAGES, (struct gpu_binding[]){__VA_ARGS__}, \
                COUNT_OF(((struct gpu_binding[]){__VA_ARGS__})))

/* A scene that is being recorded. */
struct stage {
    struct gpu *gpu;
    struct scene_size size;
    VkCommandBuffer commands;
    struct gpu_image picture;
    uint64_t random;
};

struct camera {
    vec4 eye, focus;
    float haze; /* the distance at which half of a colour is left; none if zero */
};

/* The push constants of a mesh. */
struct object {
    struct mat4 model;
    float color[3], gloss, texture_scale;
};

struct mesh {
    struct gpu_buffer vertices, indices;
    uint32_t index_count;
};

/* stage.c */
/* From 0 up to 1, and the same in every run. */
float stage_random(struct stage *stage);
/* In a ball of radius 1. */
vec4 stage_random_point(struct stage *stage);
uint32_t stage_thinned(const struct stage *stage, uint32_t count);
/* Of the scene's size. The last target that a scene makes this way holds its picture. */
struct gpu_target stage_target(struct stage *stage, struct gpu_target_options options);
struct gpu_binding stage_uniforms(struct stage *stage, const void *data, size_t size);
/* The block of frame.glsl, for drawing to a target of this format. */
struct gpu_binding stage_frame(struct stage *stage, struct camera camera, VkFormat format);
/* From the names of shaders. The fragment shader is optional. */
VkPipeline stage_pipeline(struct stage *stage, const struct gpu_graphics *state, const char *vertex,
                          const char *fragment);
void stage_bind(struct stage *stage, const struct gpu_graphics *state, const struct gpu_set *set,
                const char *vertex, const char *fragment);
/* Shades each pixel that is still at the far plane, or all where there is no depth. */
void stage_cover(struct stage *stage, const struct gpu_target *target, const struct gpu_set *set,
                 const char *fragment);
/* Leaves what the pass stored ready for the next one to sample or draw over. */
void stage_end_pass(struct stage *stage);

/* textures.c */
/* A square of RGBA8 texels from `paint`, with all its levels, that repeats. */
struct gpu_binding texture_mipmapped(struct stage *stage, VkFormat format, uint32_t side,
                                     vec4 (*paint)(float u, float v), float anisotropy);
/* Of the first level, clamped to its edge. */
struct gpu_binding texture_of(struct stage *stage, const struct gpu_image *image, VkFilter filter);
vec4 paint_tiles(float u, float v);

/* meshes.c */
/* A grid over a surface, whose outside is the one from which u turns left to v. */
struct mesh mesh_of_surface(struct stage *stage, vec4 (*surface)(float u, float v),
                            uint32_t columns, uint32_t rows);
/* These reach 1 from the origin, but that a column stands on it. */
struct mesh mesh_box(struct stage *stage);
vec4 surface_ground(float u, float v);
vec4 surface_sphere(float u, float v);
vec4 surface_column(float u, float v);
vec4 surface_knot(float u, float v);
vec4 surface_rope_knot(float u, float v);
/* With the attributes of a mesh, and its back faces culled. */
struct gpu_graphics mesh_graphics(struct stage *stage, const struct gpu_target *target,
                                  const struct gpu_set *set);
void mesh_bind(struct stage *stage, const struct mesh *mesh);
void mesh_draw(struct stage *stage, const struct mesh *mesh, const struct gpu_set *set,
               struct object object);

/* screen_scenes.c */
void record_fill(struct stage *stage);
void record_ray_march(struct stage *stage);
void record_blur_chain(struct stage *stage);
/* ui_scene.c */
void record_ui_quads(struct stage *stage);
/* mesh_scenes.c */
void record_trilinear_plane(struct stage *stage);
void record_anisotropic_plane(struct stage *stage);
void record_tiny_triangles(struct stage *stage);
void record_overdraw(struct stage *stage);
/* temple_scenes.c */
void record_shadow_map(struct stage *stage);
void record_deferred(struct stage *stage);
void record_msaa(struct stage *stage);
/* swarm_scenes.c */
void record_particle_cloud(struct stage *stage);
void record_foliage(struct stage *stage);
void record_lines(struct stage *stage);
