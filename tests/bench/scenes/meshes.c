/* Makes and draws indexed meshes with positions, normals and texture coordinates. */
#include "tests/bench/scenes/stage.h"

struct vertex {
    float position[3], normal[3], uv[2];
};

static struct mesh allocate_mesh(struct stage *stage, uint32_t vertex_count, uint32_t quad_count)
{
    return (struct mesh){
        .vertices = gpu_buffer(stage->gpu, vertex_count * sizeof(struct vertex)),
        .indices = gpu_buffer(stage->gpu, 6 * quad_count * sizeof(uint32_t)),
    };
}

static struct vertex make_vertex(vec4 position, vec4 normal, float u, float v)
{
    return (struct vertex){
        {position[0], position[1], position[2]}, {normal[0], normal[1], normal[2]}, {u, v}};
}

static void add_quad(struct mesh *mesh, uint32_t corner, uint32_t u_step, uint32_t v_step)
{
    const uint32_t offsets[] = {0, u_step, u_step + v_step, 0, u_step + v_step, v_step};
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        mesh->indices.words[mesh->index_count++] = corner + offsets[i];
}

struct mesh mesh_of_surface(struct stage *stage, vec4 (*surface)(float u, float v),
                            uint32_t columns, uint32_t rows)
{
    for (uint32_t left = stage->size.thinning; left >= 4 && columns >= 8 && rows >= 8; left /= 4) {
        columns /= 2;
        rows /= 2;
    }
    struct mesh mesh = allocate_mesh(stage, (columns + 1) * (rows + 1), columns * rows);
    struct vertex *vertices = mesh.vertices.data;
    const float du = 0.25f / columns, dv = 0.25f / rows;
    for (uint32_t column = 0, i = 0; column <= columns; column++)
        for (uint32_t row = 0; row <= rows; row++, i++) {
            const float u = (float)column / columns, v = (float)row / rows;
            const float off_pole = fminf(fmaxf(v, dv), 1 - dv);
            const vec4 normal = cross(surface(u + du, off_pole) - surface(u - du, off_pole),
                                      surface(u, off_pole + dv) - surface(u, off_pole - dv));
            vertices[i] = make_vertex(surface(u, v), normalize(normal), u, v);
            if (column < columns && row < rows)
                add_quad(&mesh, i, rows + 1, 1);
        }
    return mesh;
}

struct mesh mesh_box(struct stage *stage)
{
    struct mesh mesh = allocate_mesh(stage, 24, 6);
    struct vertex *vertices = mesh.vertices.data;
    for (uint32_t face = 0; face < 6; face++) {
        vec4 normal = {0}, across = {0};
        normal[face % 3] = face < 3 ? 1 : -1;
        across[(face + 1) % 3] = 1;
        for (uint32_t corner = 0; corner < 4; corner++) {
            const float u = corner & 1, v = corner >> 1;
            const vec4 position =
                normal + across * (2 * u - 1) + cross(normal, across) * (2 * v - 1);
            vertices[4 * face + corner] = make_vertex(position, normal, u, v);
        }
        add_quad(&mesh, 4 * face, 1, 2);
    }
    return mesh;
}

vec4 surface_ground(float u, float v)
{
    return (vec4){2 * u - 1, 0, 1 - 2 * v};
}

vec4 surface_sphere(float u, float v)
{
    return on_circle(sinf(TURN / 2 * v), u) - (vec4){0, cosf(TURN / 2 * v)};
}

vec4 surface_column(float u, float v)
{
    const float flare = saturate(fabsf(2 * v - 1) * 10 - 8.5f);
    const float fluted = 0.085f - 0.015f * v + 0.004f * cosf(TURN * 12 * u);
    return on_circle(fluted + (0.115f - fluted) * flare, u) + (vec4){0, v};
}

static vec4 trefoil(float u)
{
    const float reach = 0.58f + 0.26f * cosf(3 * TURN * u);
    return (vec4){reach * sinf(2 * TURN * u), reach * cosf(2 * TURN * u),
                  0.26f * sinf(3 * TURN * u)};
}

static vec4 tube(float u, float v, float radius)
{
    const vec4 tangent = normalize(trefoil(u + 0.002f) - trefoil(u - 0.002f));
    const vec4 side = normalize(cross(tangent, (vec4){0, 0, 1}));
    return trefoil(u) + (side * cosf(TURN * v) + cross(side, tangent) * sinf(TURN * v)) * radius;
}

vec4 surface_knot(float u, float v)
{
    return tube(u, v, 0.14f);
}

vec4 surface_rope_knot(float u, float v)
{
    return tube(u, v,
                0.165f + 0.022f * cosf(TURN * (5 * v + 48 * u)) +
                    0.002f * cosf(TURN * (20 * v - 160 * u)));
}

struct gpu_graphics mesh_graphics(struct stage *stage, const struct gpu_target *target,
                                  const struct gpu_set *set)
{
    struct gpu_graphics state = gpu_graphics(stage->gpu, target, set);
    gpu_add_binding(&state, sizeof(struct vertex), VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&state, VK_FORMAT_R32G32B32_SFLOAT, offsetof(struct vertex, position));
    gpu_add_attribute(&state, VK_FORMAT_R32G32B32_SFLOAT, offsetof(struct vertex, normal));
    gpu_add_attribute(&state, VK_FORMAT_R32G32_SFLOAT, offsetof(struct vertex, uv));
    state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
    return state;
}

void mesh_bind(struct stage *stage, const struct mesh *mesh)
{
    gpu_bind_vertices(stage->commands, 0, mesh->vertices);
    vkCmdBindIndexBuffer(stage->commands, mesh->indices.handle, 0, VK_INDEX_TYPE_UINT32);
}

void mesh_draw(struct stage *stage, const struct mesh *mesh, const struct gpu_set *set,
               struct object object)
{
    vkCmdPushConstants(stage->commands, set->layout, GPU_DRAW_STAGES, 0, sizeof object, &object);
    vkCmdDrawIndexed(stage->commands, mesh->index_count, 1, 0, 0, 0);
}
