/* Scenes of one pass over meshes, each of which loads one part of a driver. */
#include "tests/bench/scenes/stage.h"

static const struct gpu_target_options with_depth = {.colors = {PICTURE_UNORM},
                                                     .depth = DEPTH_FORMAT};

/* The ground fills the picture, whose top edge is just below the horizon. */
static void record_plane(struct stage *stage, float anisotropy)
{
    const struct camera camera = {{0, 1.5f, 0}, {1, 0.02f, -3}};
    const struct gpu_target target =
        stage_target(stage, (struct gpu_target_options){.colors = {PICTURE_UNORM}});
    const struct gpu_set set = stage_set(
        stage, stage_frame(stage, camera, PICTURE_UNORM),
        texture_mipmapped(stage, VK_FORMAT_R8G8B8A8_UNORM, 1024, paint_tiles, anisotropy));
    const struct mesh ground = mesh_of_surface(stage, surface_ground, 16, 16);
    const struct gpu_graphics state = mesh_graphics(stage, &target, &set);
    gpu_begin_pass(stage->commands, &target, (struct gpu_pass){0});
    stage_bind(stage, &state, &set, "mesh", "textured");
    mesh_bind(stage, &ground);
    mesh_draw(stage, &ground, &set,
              (struct object){place((vec4){0}, 60, 0, 0), .texture_scale = 48});
    stage_end_pass(stage);
}

void record_trilinear_plane(struct stage *stage)
{
    record_plane(stage, 1);
}

void record_anisotropic_plane(struct stage *stage)
{
    record_plane(stage, 16);
}

/* One mesh of 524,288 triangles, which is lit at its vertices. */
void record_tiny_triangles(struct stage *stage)
{
    const struct camera camera = {{0, 0.08f, 2.5f}, {0, 0.08f, 0}};
    const struct gpu_target target = stage_target(stage, with_depth);
    const struct gpu_set set = stage_set(stage, stage_frame(stage, camera, PICTURE_UNORM));
    const struct mesh knot = mesh_of_surface(stage, surface_rope_knot, 2048, 128);
    const struct gpu_graphics state = mesh_graphics(stage, &target, &set);
    gpu_begin_pass(
        stage->commands, &target,
        (struct gpu_pass){.drops_transients = true, .color = {{0.07f, 0.08f, 0.11f, 1}}});
    stage_bind(stage, &state, &set, "gouraud", "tint");
    mesh_bind(stage, &knot);
    mesh_draw(stage, &knot, &set,
              (struct object){place((vec4){0}, 1, -0.03f, 0), {0.8f, 0.2f, 0.03f}, 0.8f});
    stage_end_pass(stage);
}

/* Lit and textured boxes in no order, with a draw for each. */
void record_overdraw(struct stage *stage)
{
    const struct camera camera = {{0, 0, 14}, {0}, 60};
    const struct gpu_target target = stage_target(stage, with_depth);
    const struct gpu_set set =
        stage_set(stage, stage_frame(stage, camera, PICTURE_UNORM),
                  texture_mipmapped(stage, VK_FORMAT_R8G8B8A8_UNORM, 512, paint_tiles, 1));
    const struct mesh box = mesh_box(stage);
    const struct gpu_graphics state = mesh_graphics(stage, &target, &set);
    gpu_begin_pass(stage->commands, &target,
                   (struct gpu_pass){.drops_transients = true, .color = {{0.1f, 0.1f, 0.15f, 1}}});
    stage_bind(stage, &state, &set, "mesh", "lit");
    mesh_bind(stage, &box);
    for (uint32_t i = 0; i < stage_thinned(stage, 500); i++) {
        const vec4 position = stage_random_point(stage) * (vec4){14, 8, 6};
        const vec4 pose = stage_random_point(stage), color = 0.08f + 0.6f * hue(pose[2]);
        mesh_draw(stage, &box, &set,
                  (struct object){place(position, 0.9f, pose[0], pose[1]),
                                  {color[0], color[1], color[2]},
                                  0.3f,
                                  0.5f});
    }
    stage_end_pass(stage);
}
