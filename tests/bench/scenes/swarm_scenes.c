/* Scenes of many small things: sprites, leaves and lines. */
#include "tests/bench/scenes/stage.h"

enum {
    TREE_COUNT = 40,
    CURVE_COUNT = 100,
    GRID_LINES = 101,
};

struct particle {
    vec4 centre_and_radius, tint;
};

struct card {
    vec4 root, across, along, albedo;
};

struct line_vertex {
    float position[3];
    uint32_t tint;
};

/* Four vertices make each instance, whose attributes are so many vectors. */
static struct gpu_graphics instanced_quads(struct stage *stage, const struct gpu_target *target,
                                           const struct gpu_set *set, uint32_t size)
{
    struct gpu_graphics state = gpu_graphics(stage->gpu, target, set);
    state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    gpu_add_binding(&state, size, VK_VERTEX_INPUT_RATE_INSTANCE);
    for (uint32_t offset = 0; offset < size; offset += sizeof(vec4))
        gpu_add_attribute(&state, VK_FORMAT_R32G32B32A32_SFLOAT, offset);
    return state;
}

static vec4 paint_glow(float u, float v)
{
    const float nearness = saturate(1 - 2 * hypotf(u - 0.5f, v - 0.5f));
    return (vec4){1, 1, 1, nearness * nearness};
}

/* On one of a galaxy's two arms. One in sixteen is a wide, faint cloud. */
static struct particle make_particle(struct stage *stage, uint32_t number)
{
    const float out = powf(stage_random(stage), 1.3f), size = stage_random(stage);
    const bool is_cloud = number % 16 < 1;
    vec4 scatter = stage_random_point(stage);
    scatter *=
        dot(scatter, scatter) * (vec4){0.5f + 1.1f * out, 0.45f - 0.25f * out, 0.5f + 1.1f * out};
    vec4 centre =
        on_circle(5.5f * out, 1.25f * sqrtf(out) + (stage_random(stage) < 0.5f ? 0 : 0.5f)) +
        scatter;
    centre[3] = is_cloud ? 0.15f + 0.25f * size : 0.012f + 0.04f * size * size;
    const vec4 color =
        mix((vec4){1, 0.5f, 0.18f}, number % 7 ? (vec4){0.15f, 0.35f, 1} : (vec4){1, 0.15f, 0.5f},
            saturate(2.2f * out));
    return (struct particle){centre, color * (is_cloud ? 0.06f : 0.7f)};
}

/* Sprites are added up in half floats, and a second pass maps the sum to the picture. */
void record_particle_cloud(struct stage *stage)
{
    const uint32_t count = stage_thinned(stage, 30000);
    const struct gpu_buffer particles = gpu_buffer(stage->gpu, count * sizeof(struct particle));
    for (uint32_t i = 0; i < count; i++)
        ((struct particle *)particles.data)[i] = make_particle(stage, i);

    const struct camera camera = {{7.6f, 5.6f, 2.6f}, {0, -0.6f, 0}};
    const struct gpu_target light =
        stage_target(stage, (struct gpu_target_options){.colors = {LIGHT_FORMAT}});
    const struct gpu_set set =
        stage_set(stage, stage_frame(stage, camera, LIGHT_FORMAT),
                  texture_mipmapped(stage, VK_FORMAT_R8G8B8A8_UNORM, 64, paint_glow, 1));
    struct gpu_graphics state = instanced_quads(stage, &light, &set, sizeof(struct particle));
    state.blends[0] = gpu_blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
    gpu_begin_pass(stage->commands, &light, (struct gpu_pass){.color = {{0.001f, 0.001f, 0.004f}}});
    stage_bind(stage, &state, &set, "particle", "particle");
    gpu_bind_vertices(stage->commands, 0, particles);
    vkCmdDraw(stage->commands, 4, count, 0, 0);
    stage_end_pass(stage);

    const struct gpu_target target =
        stage_target(stage, (struct gpu_target_options){.colors = {PICTURE_UNORM}});
    const struct gpu_set sum = stage_set(stage, texture_of(stage, light.colors, VK_FILTER_NEAREST));
    gpu_begin_pass(stage->commands, &target, (struct gpu_pass){0});
    stage_cover(stage, &target, &sum, "tone_map");
    stage_end_pass(stage);
}

/* Pairs of leaves up a stem. */
static vec4 paint_sprig(float u, float v)
{
    const float aside = fabsf(u - 0.5f);
    vec4 color = {0.9f, 0.9f, 0.9f, aside < 0.012f && v < 0.8f};
    for (int i = 0; i < 5; i++) {
        const float angle = 1.15f - 0.24f * i, length = 0.5f - 0.065f * i,
                    up = v - 0.06f - 0.165f * i;
        const float along = (aside * sinf(angle) + up * cosf(angle)) / length;
        const float across = fabsf(aside * cosf(angle) - up * sinf(angle));
        if (across < 0.27f * along * (1 - along))
            color = (vec4){1, 1, 1, 0} * (0.8f + 0.1f * along + 2 * across) + (vec4){0, 0, 0, 1};
    }
    return color;
}

static struct card make_card(struct stage *stage, vec4 root, vec4 direction, float size,
                             vec4 albedo)
{
    const vec4 along = normalize(direction);
    const vec4 across = normalize(cross(along, stage_random_point(stage)));
    return (struct card){root, across * size, along * size,
                         albedo * (0.6f + 0.7f * stage_random(stage))};
}

/* Trees line both sides of a path, and are planted from near to far. */
static vec4 tree_position(uint32_t tree)
{
    return (vec4){(tree % 2 ? 1 : -1) * (3.2f + 2.1f * (tree * 7 % 11 % 4)), 0, 1 - 0.9f * tree};
}

static struct gpu_buffer plant_cards(struct stage *stage)
{
    static const vec4 leaf_colors[] = {{0.1f, 0.3f, 0.03f},
                                       {0.6f, 0.33f, 0.02f},
                                       {0.22f, 0.36f, 0.03f},
                                       {0.6f, 0.12f, 0.02f},
                                       {0.07f, 0.22f, 0.04f}};
    const uint32_t per_tree = stage_thinned(stage, 300), ferns = stage_thinned(stage, 4000);
    const struct gpu_buffer buffer =
        gpu_buffer(stage->gpu, (TREE_COUNT * per_tree + ferns) * sizeof(struct card));
    struct card *card = buffer.data;
    for (uint32_t tree = 0; tree < TREE_COUNT; tree++)
        for (uint32_t i = 0; i < per_tree; i++) {
            const vec4 offset = stage_random_point(stage);
            const vec4 root =
                tree_position(tree) + (vec4){0, 3.6f} + offset * (vec4){1.4f, 1.3f, 1.4f};
            *card++ =
                make_card(stage, root, offset, 0.8f, leaf_colors[tree % COUNT_OF(leaf_colors)]);
        }
    for (uint32_t i = 0; i < ferns; i++) {
        const vec4 lean = stage_random_point(stage) * 0.7f + (vec4){0, 1};
        const vec4 root = {(i % 2 ? 1 : -1) * (1.1f + 8 * stage_random(stage)), 0,
                           5 - 30.f * i * i / ferns / ferns};
        *card++ = make_card(stage, root, lean, 0.65f, (vec4){0.14f, 0.3f, 0.04f});
    }
    return buffer;
}

void record_foliage(struct stage *stage)
{
    const struct camera camera = {{0.3f, 1.6f, 7}, {0, 2.1f, 0}, 50};
    const struct gpu_target target = stage_target(
        stage, (struct gpu_target_options){.colors = {PICTURE_UNORM}, .depth = DEPTH_FORMAT});
    const struct gpu_binding frame = stage_frame(stage, camera, PICTURE_UNORM);
    const struct gpu_set sprig = stage_set(
        stage, frame, texture_mipmapped(stage, VK_FORMAT_R8G8B8A8_UNORM, 256, paint_sprig, 1));
    const struct gpu_set tiles = stage_set(
        stage, frame, texture_mipmapped(stage, VK_FORMAT_R8G8B8A8_UNORM, 512, paint_tiles, 1));
    const struct gpu_buffer cards = plant_cards(stage);
    const struct mesh trunk = mesh_of_surface(stage, surface_column, 8, 4),
                      ground = mesh_of_surface(stage, surface_ground, 16, 16);
    const struct gpu_graphics solid = mesh_graphics(stage, &target, &tiles);
    const struct gpu_graphics leafy = instanced_quads(stage, &target, &sprig, sizeof(struct card));

    gpu_begin_pass(stage->commands, &target, (struct gpu_pass){.drops_transients = true});
    stage_bind(stage, &solid, &tiles, "mesh", "lit");
    mesh_bind(stage, &trunk);
    for (uint32_t tree = 0; tree < TREE_COUNT; tree++) {
        struct mat4 model = place(tree_position(tree), 1.5f, 0, 0);
        model.columns[1] *= 2.3f;
        mesh_draw(stage, &trunk, &tiles, (struct object){model, {0.13f, 0.08f, 0.05f}, 0, 0.1f});
    }
    mesh_bind(stage, &ground);
    mesh_draw(stage, &ground, &tiles,
              (struct object){place((vec4){0}, 120, 0, 0), {0.26f, 0.22f, 0.14f}, 0, 64});
    stage_bind(stage, &leafy, &sprig, "leaves", "leaves");
    gpu_bind_vertices(stage->commands, 0, cards);
    vkCmdDraw(stage->commands, 4, cards.size / sizeof(struct card), 0, 0);
    stage_cover(stage, &target, &tiles, "sky");
    stage_end_pass(stage);
}

static struct line_vertex line_vertex(vec4 position, vec4 tint)
{
    return (struct line_vertex){{position[0], position[1], position[2]}, pack_color(tint)};
}

/* Curves that wind round nested tori. */
static struct gpu_buffer trace_curves(struct stage *stage, uint32_t length)
{
    const struct gpu_buffer buffer =
        gpu_buffer(stage->gpu, CURVE_COUNT * length * sizeof(struct line_vertex));
    struct line_vertex *vertex = buffer.data;
    for (uint32_t curve = 0; curve < CURVE_COUNT; curve++) {
        const float share = (float)curve / CURVE_COUNT, radius = 0.3f + 1.3f * share;
        for (uint32_t i = 0; i < length; i++) {
            const float along = (float)i / (length - 1), angle = TURN * (3 * along + 0.6f * share);
            const vec4 position = on_circle(3 + radius * cosf(angle), 2 * along) +
                                  (vec4){0, 1.7f + radius * sinf(angle)};
            *vertex++ = line_vertex(position, mix(hue(0.45f + 0.7f * share), (vec4){1, 1, 1, 1},
                                                  0.2f + 0.2f * sinf(angle)));
        }
    }
    return buffer;
}

static struct gpu_buffer rule_grid(struct stage *stage)
{
    struct line_vertex vertices[GRID_LINES][4];
    for (int i = 0; i < GRID_LINES; i++) {
        const float at = 0.16f * i - 8;
        const vec4 ends[] = {{at, 0, -8}, {at, 0, 8}, {-8, 0, at}, {8, 0, at}};
        for (int k = 0; k < 4; k++)
            vertices[i][k] =
                line_vertex(ends[k], (vec4){0.16f, 0.2f, 0.28f, 1} * (i % 5 ? 1.f : 1.7f));
    }
    return gpu_buffer_of(stage->gpu, vertices, sizeof vertices);
}

/* As in a plotting program: 50,000 short segments in strips, over a grid of long ones. They are
 * Bresenham's, since drivers may choose the default kind, and would then cover different pixels. */
void record_lines(struct stage *stage)
{
    const struct camera camera = {{2.5f, 7.2f, 7.2f}, {0, 0.9f, 0}};
    const struct gpu_target target = stage_target(
        stage, (struct gpu_target_options){.colors = {PICTURE_UNORM}, .depth = DEPTH_FORMAT});
    const struct gpu_set set = stage_set(stage, stage_frame(stage, camera, PICTURE_UNORM));
    const uint32_t length = stage_thinned(stage, 500) + 1;
    const VkPipelineRasterizationLineStateCreateInfo bresenham = {
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO,
        .lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_BRESENHAM,
    };
    struct gpu_graphics state = gpu_graphics(stage->gpu, &target, &set);
    gpu_add_binding(&state, sizeof(struct line_vertex), VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&state, VK_FORMAT_R32G32B32_SFLOAT, offsetof(struct line_vertex, position));
    gpu_add_attribute(&state, VK_FORMAT_R8G8B8A8_UNORM, offsetof(struct line_vertex, tint));
    state.raster.pNext = &bresenham;

    gpu_begin_pass(
        stage->commands, &target,
        (struct gpu_pass){.drops_transients = true, .color = {{0.04f, 0.05f, 0.08f, 1}}});
    state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    stage_bind(stage, &state, &set, "line", "tint");
    gpu_bind_vertices(stage->commands, 0, rule_grid(stage));
    vkCmdDraw(stage->commands, 4 * GRID_LINES, 1, 0, 0);
    state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
    stage_bind(stage, &state, &set, "line", "tint");
    gpu_bind_vertices(stage->commands, 0, trace_curves(stage, length));
    for (uint32_t curve = 0; curve < CURVE_COUNT; curve++)
        vkCmdDraw(stage->commands, length, 1, curve * length, 0);
    stage_end_pass(stage);
}
