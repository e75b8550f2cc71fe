/* Makes the scene from a fixed seed. Its arithmetic is all of the kind that IEEE 754 fixes, so it
 * is the same on every machine. */
#include "tools/demo_draws/scene.h"

#include <math.h>
#include <string.h>

enum {
    LANE_COUNT = 26,
    CUT_COUNT = 14,
    MOST_OBJECTS = 8192,
    MOST_VERTICES = 16384,
    MOST_INDICES = 65536,
};

static const float RING_START = 1.45f, RING_END = 2.75f, FULL_TURN = 6.2831853f;

struct vector {
    float x, y, z;
};

/* A rock is what some planes leave of the unit sphere. */
struct shape {
    struct vector normals[CUT_COUNT];
    float distances[CUT_COUNT];
    float width;
};

struct geometry {
    struct vector *vertices;
    uint16_t *indices;
    uint32_t vertex_count, index_count;
};

/* From 0 to 1. */
static float next_random(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return (float)(*seed >> 8) / (1 << 24);
}

static float dot(struct vector a, struct vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static struct vector normalize(struct vector v)
{
    const float length = sqrtf(dot(v, v));
    return (struct vector){v.x / length, v.y / length, v.z / length};
}

static struct vector random_direction(uint32_t *seed)
{
    struct vector v;
    v.x = next_random(seed) - 0.5f;
    v.y = next_random(seed) - 0.5f;
    v.z = next_random(seed) - 0.5f;
    return normalize(v);
}

/* Each object has a cell of a lane to itself, and a lane turns as one, so no two ever touch. */
static uint32_t scatter_objects(struct object *objects, uint32_t *seed)
{
    const float cell = (RING_END - RING_START) / LANE_COUNT;
    uint32_t count = 0;
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        const float orbit = RING_START + (lane + 0.5f) * cell;
        const int cell_count = (int)(FULL_TURN * orbit / cell);
        for (int i = 0; i < cell_count; i++) {
            struct object *object = &objects[count++];
            const float bulk = next_random(seed);
            object->size = cell * (0.09f + 0.37f * bulk * bulk * bulk);
            const float play = 0.94f * cell - 2 * object->size;
            object->orbit = orbit + play * (next_random(seed) - 0.5f);
            object->phase = FULL_TURN * i / cell_count + play * (next_random(seed) - 0.5f) / orbit;
            object->speed = 0.08f / (orbit * sqrtf(orbit));
            const float lift = 2 * next_random(seed) - 1;
            object->height = 0.07f * lift * fabsf(lift);
            const struct vector axis = random_direction(seed);
            memcpy(object->spin_axis, &axis, sizeof axis);
            object->chance = next_random(seed);
        }
    }
    return count;
}

static struct vector point_on(const struct shape *shape, struct vector direction)
{
    float radius = 1;
    for (int i = 0; i < CUT_COUNT; i++)
        if (radius * dot(direction, shape->normals[i]) > shape->distances[i])
            radius = shape->distances[i] / dot(direction, shape->normals[i]);
    return (struct vector){direction.x * radius * shape->width, direction.y * radius,
                           direction.z * radius * shape->width};
}

static void add_triangle(struct geometry *geometry, bool is_mirrored, int a, int b, int c)
{
    geometry->indices[geometry->index_count++] = a;
    geometry->indices[geometry->index_count++] = is_mirrored ? c : b;
    geometry->indices[geometry->index_count++] = is_mirrored ? b : c;
}

/* An octahedron with each edge in so many segments, blown up onto the shape. */
static struct mesh add_mesh(struct geometry *geometry, const struct shape *shape, int segments)
{
    struct mesh mesh = {.first_index = geometry->index_count, geometry->vertex_count};
    for (int face = 0; face < 8; face++) {
        const struct vector signs = {face & 1 ? -1 : 1, face & 2 ? -1 : 1, face & 4 ? -1 : 1};
        const bool is_mirrored = signs.x * signs.y * signs.z < 0;
        for (int row = 0; row <= segments; row++) {
            for (int column = 0; column <= row; column++) {
                const struct vector corner = {signs.x * column, signs.y * (segments - row),
                                              signs.z * (row - column)};
                const int here = geometry->vertex_count - mesh.vertex_offset, above = here - row;
                geometry->vertices[geometry->vertex_count++] = point_on(shape, normalize(corner));
                if (column > 0)
                    add_triangle(geometry, is_mirrored, above - 1, here - 1, here);
                if (column > 0 && column < row)
                    add_triangle(geometry, is_mirrored, above - 1, here, above);
            }
        }
    }
    mesh.index_count = geometry->index_count - mesh.first_index;
    return mesh;
}

static void carve_meshes(const struct scene *scene, uint32_t *seed)
{
    static const int segments[DETAIL_COUNT] = {2, 3, 5, 9};
    struct geometry geometry = {scene->vertices.mapped, scene->indices.mapped};
    struct mesh *mesh = scene->meshes.mapped;
    for (int i = 0; i < SHAPE_COUNT; i++) {
        const bool is_crystal = i == SHAPE_COUNT - 1;
        struct shape shape = {.width = is_crystal ? 0.5f : 0.8f + 0.2f * next_random(seed)};
        for (int cut = 0; cut < CUT_COUNT && !is_crystal; cut++) {
            shape.normals[cut] = random_direction(seed);
            shape.distances[cut] = 0.6f + 0.3f * next_random(seed);
        }
        for (int detail = 0; detail < DETAIL_COUNT; detail++)
            *mesh++ = add_mesh(&geometry, &shape, is_crystal ? 1 : segments[detail]);
    }
}

struct scene scene_create(const struct device *device)
{
    struct scene scene = {
        .objects = buffer_create(device, sizeof(struct object) * MOST_OBJECTS, 0),
        .meshes = buffer_create(device, sizeof(struct mesh) * SHAPE_COUNT * DETAIL_COUNT, 0),
        .vertices = buffer_create(device, sizeof(struct vector) * MOST_VERTICES,
                                  VK_BUFFER_USAGE_VERTEX_BUFFER_BIT),
        .indices = buffer_create(device, sizeof(uint16_t) * MOST_INDICES,
                                 VK_BUFFER_USAGE_INDEX_BUFFER_BIT),
    };
    uint32_t seed = 1;
    scene.object_count = scatter_objects(scene.objects.mapped, &seed);
    carve_meshes(&scene, &seed);
    return scene;
}

void scene_destroy(const struct device *device, struct scene *scene)
{
    buffer_destroy(device, &scene->indices);
    buffer_destroy(device, &scene->vertices);
    buffer_destroy(device, &scene->meshes);
    buffer_destroy(device, &scene->objects);
}
