/* Lists the scenes, and records one. */
#include "tests/bench/scenes/stage.h"

/* The tolerances are wider where Vulkan leaves more to the driver: levels of detail, anisotropy and
 * the ends of lines. They still tell when samples, anisotropy or blending of levels is left out. */
const struct scene scenes[] = {
    {"fill", record_fill, 2, 0.04f},
    {"ui_quads", record_ui_quads, 8, 0.04f},
    {"trilinear_plane", record_trilinear_plane, 8, 0.07f},
    {"anisotropic_plane", record_anisotropic_plane, 8, 0.2f},
    {"tiny_triangles", record_tiny_triangles, 8, 0.04f},
    {"overdraw", record_overdraw, 8, 0.04f},
    {"shadow_map", record_shadow_map, 8, 0.04f},
    {"deferred", record_deferred, 8, 0.04f},
    {"msaa", record_msaa, 8, 0.04f},
    {"ray_march", record_ray_march, 8, 0.04f},
    {"particle_cloud", record_particle_cloud, 8, 0.04f},
    {"blur_chain", record_blur_chain, 8, 0.04f},
    {"foliage", record_foliage, 12, 0.06f},
    {"lines", record_lines, 12, 0.04f},
};
const size_t scene_count = COUNT_OF(scenes);

struct scene_frame scene_prepare(struct gpu *gpu, const struct scene *scene, struct scene_size size)
{
    struct stage stage = {
        .gpu = gpu,
        .size = size,
        .commands = gpu_allocate_commands(gpu, gpu_pool(gpu, GPU_COMPUTE, 0),
                                          VK_COMMAND_BUFFER_LEVEL_PRIMARY),
        .random = 1,
    };
    assert_success(gpu_try_begin(stage.commands, 0));
    scene->record(&stage);
    assert_success(vkEndCommandBuffer(stage.commands));
    return (struct scene_frame){stage.commands, stage.picture};
}
