/* Cameras, targets and pipelines for the scenes. */
#include "tests/bench/scenes/stage.h"

#include <stdio.h>
#include <stdlib.h>

static const float near = 0.25f, far = 250, half_view_height = 0.42f;
/* The shadow map covers a box round the origin, which reaches this far. */
static const float shadow_reach = 12;

/* As in frame.glsl. */
struct frame {
    struct mat4 view_projection, sun_projection;
    vec4 eye, right, up, forward;
    float sun[3], near, far, haze;
    VkBool32 is_srgb;
};

float stage_random(struct stage *stage)
{
    stage->random = stage->random * 6364136223846793005u + 1442695040888963407u;
    return (stage->random >> 40) * 0x1p-24f;
}

vec4 stage_random_point(struct stage *stage)
{
    vec4 point = {0};
    do {
        for (int i = 0; i < 3; i++)
            point[i] = 2 * stage_random(stage) - 1;
    } while (dot(point, point) > 1);
    return point;
}

uint32_t stage_thinned(const struct stage *stage, uint32_t count)
{
    return (count + stage->size.thinning - 1) / stage->size.thinning;
}

struct gpu_target stage_target(struct stage *stage, struct gpu_target_options options)
{
    options.width = stage->size.width;
    options.height = stage->size.height;
    const struct gpu_target target = gpu_target(stage->gpu, options);
    stage->picture = options.resolves ? target.resolved[0] : target.colors[0];
    return target;
}

struct gpu_binding stage_uniforms(struct stage *stage, const void *data, size_t size)
{
    return (struct gpu_binding){VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                                {gpu_buffer_of(stage->gpu, data, size).handle, 0, size}};
}

/* Each clip coordinate is the distance from `origin` along its axis, plus its offset. */
static struct mat4 projection(vec4 origin, const vec4 axes[4], vec4 offsets)
{
    struct mat4 matrix;
    for (int row = 0; row < 4; row++) {
        for (int column = 0; column < 3; column++)
            matrix.columns[column][row] = axes[row][column];
        matrix.columns[3][row] = offsets[row] - dot(axes[row], origin);
    }
    return matrix;
}

struct gpu_binding stage_frame(struct stage *stage, struct camera camera, VkFormat format)
{
    const vec4 vertical = {0, 1, 0}, sun = normalize((vec4){-0.75f, 0.5f, 0.3f});
    const vec4 forward = normalize(camera.focus - camera.eye);
    const vec4 right = normalize(cross(forward, vertical)), up = cross(right, forward);
    const float half_view_width = half_view_height * SCENE_WIDTH / SCENE_HEIGHT;
    const float depth_scale = far / (far - near);
    const vec4 view_axes[] = {right / half_view_width, -up / half_view_height,
                              forward * depth_scale, forward};
    const vec4 sun_right = normalize(cross(vertical, sun)) / shadow_reach;
    const vec4 sun_axes[] = {sun_right, cross(sun_right, sun), -sun / (4 * shadow_reach), {0}};
    const struct frame frame = {
        .view_projection = projection(camera.eye, view_axes, (vec4){0, 0, -near * depth_scale}),
        .sun_projection = projection((vec4){0}, sun_axes, (vec4){0, 0, 0.5f, 1}),
        .eye = camera.eye,
        .right = right * half_view_width,
        .up = up * half_view_height,
        .forward = forward,
        .sun = {sun[0], sun[1], sun[2]},
        .near = near,
        .far = far,
        .haze = camera.haze ? 1 / (camera.haze * camera.haze) : 0,
        .is_srgb = format == PICTURE_SRGB,
    };
    return stage_uniforms(stage, &frame, sizeof frame);
}

static VkShaderModule load_module(struct gpu *gpu, const char *name, const char *suffix)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.%s.spv", SHADER_FOLDER, name, suffix);
    const struct gpu_code code = gpu_load_code(path);
    VkShaderModule module = gpu_module(gpu, code);
    free(code.words);
    return module;
}

VkPipeline stage_pipeline(struct stage *stage, const struct gpu_graphics *state, const char *vertex,
                          const char *fragment)
{
    return gpu_graphics_pipeline(stage->gpu, state, load_module(stage->gpu, vertex, "vert"),
                                 fragment ? load_module(stage->gpu, fragment, "frag")
                                          : VK_NULL_HANDLE);
}

void stage_bind(struct stage *stage, const struct gpu_graphics *state, const struct gpu_set *set,
                const char *vertex, const char *fragment)
{
    gpu_bind_graphics(stage->commands, stage_pipeline(stage, state, vertex, fragment), set);
}

void stage_cover(struct stage *stage, const struct gpu_target *target, const struct gpu_set *set,
                 const char *fragment)
{
    struct gpu_graphics state = gpu_graphics(stage->gpu, target, set);
    state.depth.depthCompareOp = VK_COMPARE_OP_LESS_OR_EQUAL;
    state.depth.depthWriteEnable = VK_FALSE;
    stage_bind(stage, &state, set, "cover", fragment);
    vkCmdDraw(stage->commands, 3, 1, 0, 0);
}

void stage_end_pass(struct stage *stage)
{
    const VkPipelineStageFlags output = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT |
                                        VK_PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT |
                                        VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT;
    const VkAccessFlags writes =
        VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
    const VkMemoryBarrier barrier = {
        VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = writes,
        .dstAccessMask = writes | VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_SHADER_READ_BIT,
    };
    vkCmdEndRendering(stage->commands);
    vkCmdPipelineBarrier(stage->commands, output, output | VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, 0,
                         1, &barrier, 0, NULL, 0, NULL);
}
