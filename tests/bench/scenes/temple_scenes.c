/* One place, of about 100,000 triangles in 50 draws, in three kinds of renderer. */
#include "tests/bench/scenes/stage.h"

enum {
    COLUMN_COUNT = 14,
    SPHERE_COUNT = 18,
    LIGHT_COUNT = 16, /* as in point_lights.frag */
};

struct temple {
    struct mesh ground, box, sphere, column, knot;
    struct gpu_binding tiles;
};

static struct temple build_temple(struct stage *stage)
{
    return (struct temple){
        mesh_of_surface(stage, surface_ground, 16, 16),
        mesh_box(stage),
        mesh_of_surface(stage, surface_sphere, 40, 20),
        mesh_of_surface(stage, surface_column, 72, 24),
        mesh_of_surface(stage, surface_knot, 384, 32),
        texture_mipmapped(stage, VK_FORMAT_R8G8B8A8_SRGB, 1024, paint_tiles, 1),
    };
}

static struct mat4 stretched(struct mat4 model, vec4 scales)
{
    for (int i = 0; i < 3; i++)
        model.columns[i] *= scales[i];
    return model;
}

static void draw_colonnade(struct stage *stage, const struct temple *temple,
                           const struct gpu_set *set)
{
    const float radius = 6.5f, height = 4.2f, step = 0.05f, first = -0.075f;
    mesh_bind(stage, &temple->column);
    for (int i = 0; i < COLUMN_COUNT; i++)
        mesh_draw(stage, &temple->column, set,
                  (struct object){place(on_circle(radius, first + step * i), height, 0, 0),
                                  {0.95f, 0.9f, 0.85f},
                                  0.1f,
                                  0.04f});
    mesh_bind(stage, &temple->box);
    for (int i = 0; i < COLUMN_COUNT - 1; i++) {
        const float turns = first + step * (i + 0.5f);
        const struct mat4 lintel =
            place(on_circle(radius, turns) + (vec4){0, height + 0.24f}, 1, turns, 0);
        mesh_draw(stage, &temple->box, set,
                  (struct object){stretched(lintel, (vec4){0.5f, 0.25f + 0.02f * (i % 2), 1.2f}),
                                  {0.95f, 0.9f, 0.85f},
                                  0.1f,
                                  0.05f});
    }
    for (int i = 0; i < 3; i++) {
        const vec4 size = {1.9f - 0.4f * i, 0.1f, 1.9f - 0.4f * i};
        mesh_draw(stage, &temple->box, set,
                  (struct object){stretched(place((vec4){0, 0.1f + 0.2f * i}, 1, 0.06f, 0), size),
                                  {0.5f, 0.5f, 0.55f},
                                  0.3f,
                                  0.05f});
    }
}

/* The ground comes last, since the rest hides much of it. */
static void draw_temple(struct stage *stage, const struct temple *temple, const struct gpu_set *set)
{
    mesh_bind(stage, &temple->knot);
    mesh_draw(
        stage, &temple->knot, set,
        (struct object){place((vec4){0, 2.1f}, 1.8f, 0.01f, 0), {0.75f, 0.1f, 0.02f}, 1, 0.001f});
    mesh_bind(stage, &temple->sphere);
    for (int i = 0; i < SPHERE_COUNT; i++) {
        const float size = 0.28f + 0.07f * (i * 7 % 5);
        const vec4 color = 0.02f + 0.6f * hue(0.09f * i) * hue(0.09f * i);
        const vec4 centre =
            on_circle(3.4f + 0.45f * (i * 5 % 4), (float)i / SPHERE_COUNT) + (vec4){0, size};
        mesh_draw(
            stage, &temple->sphere, set,
            (struct object){place(centre, size, 0, 0), {color[0], color[1], color[2]}, 1, 0.001f});
    }
    draw_colonnade(stage, temple, set);
    mesh_bind(stage, &temple->ground);
    mesh_draw(stage, &temple->ground, set,
              (struct object){place((vec4){0}, 120, 0, 0), {0.75f, 0.7f, 0.65f}, 0.3f, 36});
}

static struct gpu_binding draw_shadow_map(struct stage *stage, const struct temple *temple,
                                          struct gpu_binding frame)
{
    const uint32_t side = 2048 * stage->size.width / SCENE_WIDTH;
    const struct gpu_target map = gpu_target(
        stage->gpu, (struct gpu_target_options){side, side, .depth = VK_FORMAT_D16_UNORM});
    const struct gpu_set set = stage_set(stage, frame);
    struct gpu_graphics state = mesh_graphics(stage, &map, &set);
    state.attribute_count = 1;
    state.raster.depthBiasEnable = VK_TRUE;
    state.raster.depthBiasConstantFactor = 4;
    state.raster.depthBiasSlopeFactor = 1.5f;
    gpu_begin_pass(stage->commands, &map, (struct gpu_pass){0});
    stage_bind(stage, &state, &set, "caster", NULL);
    draw_temple(stage, temple, &set);
    stage_end_pass(stage);

    const VkSamplerCreateInfo sampler = {
        .magFilter = VK_FILTER_LINEAR,
        .minFilter = VK_FILTER_LINEAR,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
        .compareEnable = VK_TRUE,
        .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
        .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE,
    };
    return gpu_image_binding(map.depth.view, gpu_sampler(stage->gpu, sampler));
}

static void draw_by_day(struct stage *stage, const struct temple *temple,
                        struct gpu_target_options options, const struct gpu_set *set,
                        const char *fragment)
{
    const struct gpu_target target = stage_target(stage, options);
    const struct gpu_graphics state = mesh_graphics(stage, &target, set);
    gpu_begin_pass(stage->commands, &target, (struct gpu_pass){.drops_transients = true});
    stage_bind(stage, &state, set, "mesh", fragment);
    draw_temple(stage, temple, set);
    stage_cover(stage, &target, set, "sky");
    stage_end_pass(stage);
}

void record_shadow_map(struct stage *stage)
{
    const struct camera camera = {{1.2f, 2.9f, 9}, {0, 1.55f, 0}, 45};
    const struct temple temple = build_temple(stage);
    const struct gpu_binding frame = stage_frame(stage, camera, PICTURE_SRGB);
    const struct gpu_binding shadows = draw_shadow_map(stage, &temple, frame);
    const struct gpu_set set = stage_set(stage, frame, temple.tiles, shadows);
    draw_by_day(stage, &temple,
                (struct gpu_target_options){.colors = {PICTURE_SRGB}, .depth = DEPTH_FORMAT}, &set,
                "shadowed");
}

void record_msaa(struct stage *stage)
{
    const struct camera camera = {{-3.5f, 1.3f, 8}, {0, 2, 0}, 45};
    const struct temple temple = build_temple(stage);
    const struct gpu_set set =
        stage_set(stage, stage_frame(stage, camera, PICTURE_UNORM), temple.tiles);
    const struct gpu_target_options options = {
        .colors = {PICTURE_UNORM},
        .depth = DEPTH_FORMAT,
        .samples = VK_SAMPLE_COUNT_4_BIT,
        .resolves = true,
    };
    draw_by_day(stage, &temple, options, &set, "lit");
}

static struct gpu_binding make_lights(struct stage *stage)
{
    struct {
        vec4 position, color;
    } lights[LIGHT_COUNT];
    for (int i = 0; i < LIGHT_COUNT; i++) {
        const float turns = (float)i / LIGHT_COUNT;
        lights[i].position = on_circle(i % 2 ? 5.5f : 2.7f, turns) + (vec4){0, i % 4 ? 1.2f : 3};
        lights[i].color = 0.25f + 1.8f * hue(turns + 0.3f) * hue(turns + 0.3f);
    }
    return stage_uniforms(stage, lights, sizeof lights);
}

void record_deferred(struct stage *stage)
{
    const struct camera camera = {{2.5f, 4.2f, 8.5f}, {0, 1.1f, 0}, 25};
    const struct temple temple = build_temple(stage);
    const struct gpu_binding frame = stage_frame(stage, camera, PICTURE_SRGB);
    const struct gpu_target_options g_buffer_options = {
        .colors = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_A2B10G10R10_UNORM_PACK32},
        .depth = DEPTH_FORMAT,
    };
    const struct gpu_target g_buffer = stage_target(stage, g_buffer_options);
    const struct gpu_set set = stage_set(stage, frame, temple.tiles);
    const struct gpu_graphics state = mesh_graphics(stage, &g_buffer, &set);
    gpu_begin_pass(stage->commands, &g_buffer, (struct gpu_pass){0});
    stage_bind(stage, &state, &set, "mesh", "g_buffer");
    draw_temple(stage, &temple, &set);
    stage_end_pass(stage);

    const struct gpu_target target =
        stage_target(stage, (struct gpu_target_options){.colors = {PICTURE_SRGB}});
    const struct gpu_set inputs = stage_set(
        stage, frame, make_lights(stage), texture_of(stage, &g_buffer.colors[0], VK_FILTER_NEAREST),
        texture_of(stage, &g_buffer.colors[1], VK_FILTER_NEAREST),
        texture_of(stage, &g_buffer.depth, VK_FILTER_NEAREST));
    gpu_begin_pass(stage->commands, &target, (struct gpu_pass){0});
    stage_cover(stage, &target, &inputs, "point_lights");
    stage_end_pass(stage);
}
