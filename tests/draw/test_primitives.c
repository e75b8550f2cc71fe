/* From vertices to fragments: points, lines, shared edges, clipping, layers and viewports. */
#include "tests/draw/sketch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char count_one[] = "void main() { color = vec4(1, 0, 0, 0); }";
/* The slots hold places in quarters of a pixel. */
static const char from_slots[] =
    "layout(location = 0) out float number;"
    "void main() {"
    "    number = gl_VertexIndex;"
    "    gl_Position = at(vec2(a[2 * gl_VertexIndex], a[2 * gl_VertexIndex + 1]) / 4, 0, 1);"
    "}";
static const char show_number[] = "layout(location = 0) in float number;"
                                  "void main() { color = vec4(1, number, 0, 0); }";

static void vertices_run_for_named_indices_only(void **state)
{
    static const uint16_t indices[] = {9, 3, 200, 0xffff, 3, 9, 100, 17};
    struct sketch sketch = sketch_plain();
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    sketch.state.assembly.primitiveRestartEnable = VK_TRUE;
    gpu_add_dynamic(&sketch.state, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
    vkCmdSetRasterizerDiscardEnable(sketch.commands, VK_TRUE);
    sketch_bind(&sketch,
                "void main() {"
                "    atomicOr(a[gl_VertexIndex % 256], 1 << gl_InstanceIndex | gl_BaseVertex << 8 "
                "| gl_BaseInstance << 16);"
                "    gl_Position = vec4(gl_VertexIndex % 2, gl_VertexIndex % 3, 0, 1);"
                "}",
                count_one);
    vkCmdBindIndexBuffer(sketch.commands, gpu_buffer_of(gpu, indices, sizeof indices).handle, 0,
                         VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(sketch.commands, COUNT_OF(indices), 2, 0, 5, 3);
    assert_samples(&sketch, 0, 0);
    for (uint32_t i = 0; i < SLOT_COUNT; i++)
        assert_int_equal(slots.words[i],
                         i == 8 || i == 14 || i == 22 || i == 105 || i == 205 ? 0x30518 : 0);
}

static void vertices_have_subgroups(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(
        &sketch,
        "layout(location = 0) flat out int right;"
        "void main() {" ONE_TRIANGLE_A_PIXEL "    uvec4 present = subgroupBallot(true);"
        "    right = int(subgroupInclusiveAdd(1u) == subgroupBallotInclusiveBitCount(present) &&"
        "                subgroupInverseBallot(present) && subgroupMax(gl_InstanceIndex) < WIDTH * "
        "HEIGHT);"
        "}",
        "layout(location = 0) flat in int right; void main() { color = vec4(right, 0, 0, 0); }", 3,
        PIXELS);
    assert_samples(&sketch, 0, 1);
}

static void several_draws_know_their_number(void **state)
{
    VkDrawIndirectCommand draws[HEIGHT];
    for (uint32_t i = 0; i < HEIGHT; i++)
        draws[i] = (VkDrawIndirectCommand){3, i % 5 ? WIDTH : 0, 0, i * WIDTH};
    struct sketch sketch = sketch_plain();
    sketch_bind(
        &sketch,
        "layout(location = 0) flat out int draw; void main() {" ONE_TRIANGLE_A_PIXEL
        "draw = gl_DrawID; }",
        "layout(location = 0) flat in int draw; void main() { color = vec4(draw, 0, 0, 0); }");
    vkCmdDrawIndirect(sketch.commands, gpu_buffer_of(gpu, draws, sizeof draws).handle, 0, HEIGHT,
                      sizeof *draws);
    assert_samples(&sketch, 0, y % 5 ? y : 0);
}

static void a_point_is_a_square(void **state)
{
    static const uint32_t sizes[] = {1, 2, 5, 16, 60};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct sketch sketch = sketch_plain();
        const double size = slots.words[0] = sizes[i];
        sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
        sketch.state.raster.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
        sketch_draw(
            &sketch,
            "void main() { gl_Position = at(vec2(62.25, 20.75), 0.5, 2); gl_PointSize = a[0]; }",
            "void main() { color = vec4(gl_FrontFacing, gl_PointCoord, gl_FragCoord.z); }", 1, 1);
#define WITHIN(value) \
    (fabs(x + 0.5 - 62.25) < size / 2 && fabs(y + 0.5 - 20.75) < size / 2 ? (value) : 0)
        assert_samples(&sketch, 1e-3, WITHIN(1), WITHIN(0.5 + (x + 0.5 - 62.25) / size),
                       WITHIN(0.5 + (y + 0.5 - 20.75) / size), WITHIN(0.5));
    }
}

static struct sketch sketch_lines(VkLineRasterizationMode mode, VkPrimitiveTopology topology,
                                  uint32_t samples, float width, const uint32_t *quarters,
                                  uint32_t count)
{
    const VkPipelineRasterizationLineStateCreateInfo kind = {
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO,
        .lineRasterizationMode = mode};
    struct sketch sketch = sketch_with((struct gpu_target_options){.samples = samples}, NULL);
    memcpy(slots.words, quarters, 2 * count * sizeof *quarters);
    sketch_add_up(&sketch);
    sketch.state.assembly.topology = topology;
    sketch.state.raster.pNext = &kind;
    sketch.state.raster.lineWidth = width;
    sketch_draw(&sketch, from_slots, show_number, count, 1);
    sketch.state.raster.pNext = NULL;
    return sketch;
}

static void a_strip_of_bresenham_lines_has_each_pixel_once(void **state)
{
    /* Through the centres of (2, 3), (68, 3), (68, 30), (41, 30) and (21, 10). */
    static const uint32_t path[] = {10, 14, 274, 14, 274, 122, 166, 122, 86, 42};
    for (uint32_t samples = 1; samples <= 4; samples *= 4) {
        struct sketch sketch = sketch_lines(VK_LINE_RASTERIZATION_MODE_BRESENHAM,
                                            VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, samples, 1, path, 5);
        assert_samples(&sketch, 0,
                       (y == 3 && x >= 2 && x < 68) || (x == 68 && y >= 3 && y < 30) ||
                           (y == 30 && x > 41 && x <= 68) || (x - y == 11 && y > 10 && y <= 30),
                       NAN);
    }
}

static void choose_line(unsigned *seed, uint32_t ends[4])
{
    do {
        for (int i = 0; i < 4; i++)
            ends[i] = 16 + rand_r(seed) % (4 * (i % 2 ? HEIGHT : WIDTH) - 32);
    } while (hypot((double)ends[2] - ends[0], (double)ends[3] - ends[1]) < 16);
}

/* Away from its ends, each step along the major axis has the nearest pixels, as many as the width.
 */
static void bresenham_lines_keep_to_their_course(void **state)
{
    unsigned seed = 1;
    for (int round = 0; round < 24; round++) {
        uint32_t ends[4];
        choose_line(&seed, ends);
        const int width = round % 3 ? 1 : 3;
        struct sketch sketch = sketch_lines(VK_LINE_RASTERIZATION_MODE_BRESENHAM,
                                            VK_PRIMITIVE_TOPOLOGY_LINE_LIST, 1, width, ends, 2);
        const union texel *texels = sketch_read(&sketch);
        const double start[] = {ends[0] / 4., ends[1] / 4.},
                     run[] = {ends[2] / 4. - start[0], ends[3] / 4. - start[1]};
        const int major = fabs(run[1]) > fabs(run[0]), minor = !major, sides[] = {WIDTH, HEIGHT};
        for (int step = 0; step < sides[major] && fabs(run[0]) != fabs(run[1]); step++) {
            const double share = (step + 0.5 - start[major]) / run[major];
            const double from_end = (0.5 - fabs(share - 0.5)) * fabs(run[major]);
            int count = 0;
            for (int other = 0; other < sides[minor]; other++) {
                const float hits = texels[major ? step * WIDTH + other : other * WIDTH + step].f[0];
                assert_true(hits == 0 ||
                            (hits == 1 && fabs(other + 0.5 - start[minor] - share * run[minor]) <=
                                              width / 2. + 0.01));
                count += hits;
            }
            if (fabs(from_end) > 1)
                assert_int_equal(count, from_end > 0 ? width : 0);
        }
    }
}

/* How far along the line a place is, or NAN near an edge of its rectangle, or -1 outside. */
static double along_rectangle(const uint32_t ends[4], double width, double x, double y)
{
    const double run_x = (ends[2] - (double)ends[0]) / 4, run_y = (ends[3] - (double)ends[1]) / 4,
                 length = hypot(run_x, run_y);
    x -= ends[0] / 4.;
    y -= ends[1] / 4.;
    const double along = (x * run_x + y * run_y) / length,
                 aside = fabs(x * run_y - y * run_x) / length;
    const double inside = fmin(width / 2 - aside, fmin(along, length - along));
    return fabs(inside) < 0.01 ? NAN : inside < 0 ? -1 : along / length;
}

static void rectangular_lines_cover_their_rectangle(void **state)
{
    unsigned seed = 2;
    for (int round = 0; round < 18; round++) {
        uint32_t ends[4];
        choose_line(&seed, ends);
        const uint32_t samples = round % 2 ? 4 : 1;
        const double width = 1 + round % 3 * 2;
        struct sketch sketch =
            sketch_lines(VK_LINE_RASTERIZATION_MODE_RECTANGULAR, VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                         samples, width, ends, 2);
#define ALONG                                                                  \
    along_rectangle(ends, width, x + sample_position(samples, sample).x / 16., \
                    y + sample_position(samples, sample).y / 16.)
        assert_samples(&sketch, 2e-3, isnan(ALONG) ? NAN : ALONG >= 0,
                       samples == 1 && ALONG >= 0 ? ALONG : NAN);
    }
}

/* A wheel of thin triangles, whose rim is far off the picture, and partly behind the eye. */
static void clipped_triangles_share_their_edges(void **state)
{
    static const uint32_t reaches[] = {2, 30, 5000, 1000000};
    for (uint32_t round = 0; round < 4 * COUNT_OF(reaches); round++) {
        struct sketch sketch =
            sketch_with((struct gpu_target_options){.samples = round & 1 ? 4 : 1}, NULL);
        slots.words[0] = reaches[round / 4];
        slots.words[1] = round & 2;
        sketch_add_up(&sketch);
        sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
        sketch_draw(&sketch,
                    "void main() {"
                    "    float angle = radians(7.5) * (gl_VertexIndex % 48);"
                    "    vec2 rim = vec2(cos(angle), sin(angle)) * a[0];"
                    "    float w = a[1] != 0 ? 1 + 1.5 * sin(angle) : 1;"
                    "    gl_Position = gl_VertexIndex == 0 ? at(vec2(30.5, 17.5), 0.5, 1)"
                    "                                      : vec4(rim * (a[1] != 0 ? 8 : 1), w - "
                    "0.5 - 0.4 * (w - 1), w);"
                    "}",
                    count_one, 50, 1);
        assert_samples(&sketch, 0, 1);
    }
}

static void the_widest_framebuffer_is_covered_exactly(void **state)
{
    enum {
        SIDE = 16384
    };
    for (int is_tall = 0; is_tall < 2; is_tall++) {
        struct sketch sketch =
            sketch_with((struct gpu_target_options){is_tall ? 8 : SIDE, is_tall ? SIDE : 8}, NULL);
        sketch_draw(&sketch,
                    "void main() { gl_Position = vec4((gl_VertexIndex & ivec2(1, 2)) * vec2(2, 1) "
                    "- 1, 0, 1); }",
                    count_one, 3, 1);
        const union texel *texel = sketch_read(&sketch);
        for (uint32_t y = 0; y < sketch.target.height; y++)
            for (uint32_t x = 0; x < sketch.target.width; x++, texel++)
                assert_int_equal(
                    texel->f[0],
                    (x + 0.5) / sketch.target.width + (y + 0.5) / sketch.target.height < 1);
    }
}

static void eight_clip_distances_cut_an_octagon(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(
        &sketch,
        "out gl_PerVertex { vec4 gl_Position; float gl_ClipDistance[8]; };"
        "void main() {"
        "    vec2 place = (gl_VertexIndex & ivec2(1, 2)) * vec2(2 * WIDTH, HEIGHT), off = place - "
        "vec2(40, 18);"
        "    gl_Position = at(place, 0, 1);"
        "    for (int i = 0; i < 4; i++) {"
        "        vec2 turn = vec2(i % 2, i / 2) * 2 - 1;"
        "        gl_ClipDistance[i] = 15 + off[i % 2] * turn.y;"
        "        gl_ClipDistance[4 + i] = 21.5 + dot(off, turn);"
        "    }"
        "}",
        "in float gl_ClipDistance[8]; void main() { color = vec4(1, gl_ClipDistance[2], 0, 0); }",
        3, 1);
#define IN_OCTAGON \
    (fabs(x - 39.5) < 15 && fabs(y - 17.5) < 15 && fabs(x - 39.5) + fabs(y - 17.5) < 21.5)
    assert_samples(&sketch, 0.02, IN_OCTAGON, IN_OCTAGON ? x - 24.5 : 0);
}

/* The bits of a pixel's place say which corners are outside each of two planes. */
static void a_primitive_is_culled_when_wholly_outside_one_plane(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch,
                "out float gl_CullDistance[2];"
                "void main() {" ONE_TRIANGLE_A_PIXEL
                "    gl_CullDistance[0] = -(pixel.x >> gl_VertexIndex & 1);"
                "    gl_CullDistance[1] = 1 - 2 * (pixel.y >> gl_VertexIndex & 1);"
                "}",
                count_one, 3, PIXELS);
    assert_samples(&sketch, 0, x % 8 != 7 && y % 8 != 7);
}

static void points_and_lines_are_clipped_too(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    sketch_draw(&sketch,
                "void main() {"
                "    int x = gl_VertexIndex;"
                "    gl_Position = at(vec2(x + 0.5, 0.5), x % 7 == 0 ? 1.5 : 0.5, 1);"
                "    gl_PointSize = 1;"
                "    gl_ClipDistance[0] = x % 3 - 1;"
                "    gl_CullDistance[0] = x % 5 - 1;"
                "}",
                count_one, WIDTH, 1);
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    sketch_draw(
        &sketch,
        "void main() {"
        "    float x = gl_VertexIndex * 300 - 100;"
        "    gl_Position = at(vec2(x, gl_InstanceIndex + 1.5), (x - 10) / 400, 1 + gl_VertexIndex);"
        "    gl_ClipDistance[0] = (31 + gl_InstanceIndex - x) * gl_Position.w;"
        "}",
        count_one, 2, HEIGHT - 1);
    assert_samples(&sketch, 0, y == 0 ? x % 7 && x % 3 && x % 5 : x >= 10 && x < 30 + y);
}

static void vertices_choose_their_layer_and_viewport(void **state)
{
    enum {
        LAYERS = 5,
        VIEWPORTS = 16
    };
    VkViewport viewports[VIEWPORTS];
    VkRect2D scissors[VIEWPORTS];
    for (int i = 0; i < VIEWPORTS; i++) {
        viewports[i] = (VkViewport){4 * i, 0, 3, HEIGHT, i / 16.f, 1};
        scissors[i] = (VkRect2D){{0, i}, {WIDTH, HEIGHT - i}};
    }
    struct sketch sketch = sketch_with((struct gpu_target_options){.layers = LAYERS}, NULL);
    sketch.state.viewport.viewportCount = sketch.state.viewport.scissorCount = VIEWPORTS;
    vkCmdSetViewport(sketch.commands, 0, VIEWPORTS, viewports);
    vkCmdSetScissor(sketch.commands, 0, VIEWPORTS, scissors);
    sketch_draw(&sketch,
                "void main() {"
                "    gl_Position = vec4((gl_VertexIndex & ivec2(1, 2)) * vec2(4, 2) - 1, 0, 1);"
                "    gl_ViewportIndex = gl_InstanceIndex;"
                "    gl_Layer = gl_InstanceIndex % 4;"
                "}",
                "void main() { color = vec4(1, gl_FragCoord.z, 0, 0); }", 3, VIEWPORTS);
    const union texel *texel = sketch_read(&sketch);
    for (int layer = 0; layer < LAYERS; layer++)
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++) {
                const int viewport = x / 4;
                const bool is_drawn =
                    viewport < VIEWPORTS && x % 4 < 3 && y >= viewport && viewport % 4 == layer;
                sketch_check(texel++, (double[4]){is_drawn, is_drawn * viewport / 16.}, 1e-6,
                             (int[]){x, y, layer}, __FILE__, __LINE__);
            }
}

/* Three doubles take two locations, and are out of range together. */
static void attributes_may_have_64_bits(void **state)
{
    const struct {
        double one, three[3];
    } instances[] = {{1 + 0x3p-40, {5, 6, 7 + 0x1p-40}}, {1, {100, 200, 300}}};
    struct sketch sketch = sketch_plain();
    sketch_add_up(&sketch);
    gpu_add_binding(&sketch.state, sizeof *instances, VK_VERTEX_INPUT_RATE_INSTANCE);
    gpu_add_attribute(&sketch.state, VK_FORMAT_R64_SFLOAT, 0);
    gpu_add_attribute(&sketch.state, VK_FORMAT_R64G64B64_SFLOAT, sizeof(double));
    gpu_bind_vertices(sketch.commands, 0, gpu_buffer_of(gpu, instances, sizeof instances - 1));
    sketch_draw(
        &sketch,
        "layout(location = 0) in double one; layout(location = 1) in dvec3 three;"
        "layout(location = 0) out vec4 value;"
        "void main() {"
        "    gl_Position = vec4(4 * (gl_VertexIndex & 1) - 1, 2 * (gl_VertexIndex & 2) - 1, 0, 1);"
        "    value = vec4(fract(one) * exp2(40), three.xy, fract(three.z) * exp2(40));"
        "}",
        "layout(location = 0) flat in vec4 value; void main() { color = value; }", 3,
        COUNT_OF(instances));
    assert_samples(&sketch, 0, 3, 5, 6, 1);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(vertices_run_for_named_indices_only),
        TEST(vertices_have_subgroups),
        TEST(attributes_may_have_64_bits),
        TEST(several_draws_know_their_number),
        TEST(a_point_is_a_square),
        TEST(a_strip_of_bresenham_lines_has_each_pixel_once),
        TEST(bresenham_lines_keep_to_their_course),
        TEST(rectangular_lines_cover_their_rectangle),
        TEST(clipped_triangles_share_their_edges),
        TEST(the_widest_framebuffer_is_covered_exactly),
        TEST(eight_clip_distances_cut_an_octagon),
        TEST(a_primitive_is_culled_when_wholly_outside_one_plane),
        TEST(points_and_lines_are_clipped_too),
        TEST(vertices_choose_their_layer_and_viewport),
    };
    return RUN_TESTS(tests, argc, argv);
}
