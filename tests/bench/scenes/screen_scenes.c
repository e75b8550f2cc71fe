/* Scenes whose passes each cover their target with one triangle. */
#include "tests/bench/scenes/stage.h"

enum {
    BLUR_LEVELS = 5
};

static void cover_picture(struct stage *stage, const struct gpu_set *set, const char *fragment)
{
    const struct gpu_target target =
        stage_target(stage, (struct gpu_target_options){.colors = {PICTURE_UNORM}});
    gpu_begin_pass(stage->commands, &target, (struct gpu_pass){0});
    stage_cover(stage, &target, set, fragment);
    stage_end_pass(stage);
}

void record_fill(struct stage *stage)
{
    cover_picture(stage, NULL, "gradient");
}

void record_ray_march(struct stage *stage)
{
    const struct camera camera = {{1.3f, 1.5f, 4.6f}, {0, 1.05f, 0}, 28};
    const struct gpu_set set = stage_set(stage, stage_frame(stage, camera, PICTURE_UNORM));
    cover_picture(stage, &set, "ray_march");
}

/* It is drawn once, and is no part of the frame. */
static struct gpu_image draw_neon(const struct stage *stage)
{
    struct stage once = *stage;
    once.commands = gpu_begin(once.gpu);
    const struct gpu_target target =
        stage_target(&once, (struct gpu_target_options){.colors = {LIGHT_FORMAT}});
    gpu_begin_pass(once.commands, &target, (struct gpu_pass){0});
    stage_cover(&once, &target, NULL, "neon");
    stage_end_pass(&once);
    gpu_finish(once.gpu, once.commands);
    return target.colors[0];
}

struct filter {
    VkPipeline pipeline;
    bool adds;
    float x, y; /* a step, in the target's pixels */
};

static void run_filter(struct stage *stage, struct filter filter, const struct gpu_image *source,
                       const struct gpu_target *target)
{
    const struct gpu_set set = stage_set(stage, texture_of(stage, source, VK_FILTER_LINEAR));
    const float step[] = {filter.x / target->width, filter.y / target->height};
    gpu_begin_pass(stage->commands, target, (struct gpu_pass){.loads = filter.adds});
    gpu_bind_graphics(stage->commands, filter.pipeline, &set);
    vkCmdPushConstants(stage->commands, set.layout, GPU_DRAW_STAGES, 0, sizeof step, step);
    vkCmdDraw(stage->commands, 3, 1, 0, 0);
    stage_end_pass(stage);
}

/* Bloom: each level halves and blurs the one before, and then they are added up from the least. */
void record_blur_chain(struct stage *stage)
{
    const struct gpu_image sharp = draw_neon(stage);
    struct gpu_target halfway[BLUR_LEVELS], blurred[BLUR_LEVELS];
    for (int i = 0; i < BLUR_LEVELS; i++) {
        const uint32_t width = ((stage->size.width - 1) >> (i + 1)) + 1;
        const uint32_t height = ((stage->size.height - 1) >> (i + 1)) + 1;
        halfway[i] = gpu_color_target(stage->gpu, LIGHT_FORMAT, width, height);
        blurred[i] = gpu_color_target(stage->gpu, LIGHT_FORMAT, width, height);
    }
    const struct gpu_binding sharp_texture = texture_of(stage, &sharp, VK_FILTER_LINEAR);
    const struct gpu_set one_texture = stage_set(stage, sharp_texture);
    struct gpu_graphics state = gpu_graphics(stage->gpu, blurred, &one_texture);
    VkPipeline gaussian = stage_pipeline(stage, &state, "cover", "gaussian");
    state.blends[0] = gpu_blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
    const struct filter add = {stage_pipeline(stage, &state, "cover", "copy"), .adds = true};

    for (int i = 0; i < BLUR_LEVELS; i++) {
        run_filter(stage, (struct filter){gaussian, .x = 1}, i ? blurred[i - 1].colors : &sharp,
                   &halfway[i]);
        run_filter(stage, (struct filter){gaussian, .y = 1}, halfway[i].colors, &blurred[i]);
    }
    for (int i = BLUR_LEVELS - 1; i > 0; i--)
        run_filter(stage, add, blurred[i].colors, &blurred[i - 1]);
    const struct gpu_set both =
        stage_set(stage, sharp_texture, texture_of(stage, blurred[0].colors, VK_FILTER_LINEAR));
    cover_picture(stage, &both, "bloom");
}
