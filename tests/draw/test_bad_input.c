/* Draws that are out of range, absurd, huge or endless. TRIANGLES=N enlarges the huge one. */
#include "tests/draw/sketch.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

static const char count_one[] = "void main() { color = vec4(1, 0, 0, 0); }";
static const char pass_position[] = "layout(location = 0) in vec4 position;"
                                    "layout(location = 1) in float size;"
                                    "void main() { gl_Position = position; gl_PointSize = size; }";

struct vertex {
    float position[4], size;
};

static const struct vertex covering[] = {{{-1, -1, 0, 1}}, {{3, -1, 0, 1}}, {{-1, 3, 0, 1}}};

static struct sketch sketch_vertices(VkPrimitiveTopology topology, const struct vertex *vertices,
                                     size_t count)
{
    struct sketch sketch = sketch_plain();
    sketch_add_up(&sketch);
    sketch.state.assembly.topology = topology;
    gpu_add_binding(&sketch.state, sizeof *vertices, VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&sketch.state, VK_FORMAT_R32G32B32A32_SFLOAT, 0);
    gpu_add_attribute(&sketch.state, VK_FORMAT_R32_SFLOAT, offsetof(struct vertex, size));
    sketch_bind(&sketch, pass_position, count_one);
    gpu_bind_vertices(sketch.commands, 0, gpu_buffer_of(gpu, vertices, count * sizeof *vertices));
    return sketch;
}

static struct sketch sketch_covering(void)
{
    return sketch_vertices(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, covering, COUNT_OF(covering));
}

static void without_robustness(VkBaseOutStructure *chain)
{
    VkPhysicalDeviceRobustness2FeaturesEXT *robustness =
        gpu_find_structure(chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT);
    robustness->robustBufferAccess2 = VK_FALSE;
    ((VkPhysicalDeviceFeatures2 *)chain)->features.robustBufferAccess = VK_FALSE;
}

static size_t peak_bytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss * (size_t)1024;
}

/* Kept all at once, its vertices alone would take twice the limit. The picture counts each pixel's
 * triangles, and holds the number of the last. */
static void millions_of_triangles_need_bounded_memory(void **state)
{
    const char *wanted = getenv("TRIANGLES");
    const uint32_t rounds = (wanted      ? strtoul(wanted, NULL, 10)
                             : SANITIZED ? 500000
                                         : 4000000) /
                            PIXELS;
    struct sketch sketch = sketch_plain();
    sketch_add_up(&sketch);
    sketch.state.blends[0].dstAlphaBlendFactor = VK_BLEND_FACTOR_ZERO;
    sketch_draw(&sketch,
                "layout(location = 0) out vec4 value;"
                "void main() {"
                "    int triangle = gl_VertexIndex / 3, number = triangle % (WIDTH * HEIGHT), "
                "corner = gl_VertexIndex % 3;"
                "    gl_Position = at(vec2(number % WIDTH, number / WIDTH) + 0.25 + 0.625 * "
                "vec2(corner & 1, corner >> 1), 0, 1);"
                "    value = vec4(1, 0, 0, triangle / (WIDTH * HEIGHT));"
                "}",
                "layout(location = 0) flat in vec4 value; void main() { color = value; }",
                3 * PIXELS * rounds, 1);
    const size_t before = peak_bytes();
    assert_samples(&sketch, 0, rounds, 0, 0, rounds - 1);
    if (!SANITIZED)
        assert_in_range(peak_bytes() - before, 0, 180 << 20);
}

/* A pass that is too large to keep is drawn in parts. It must still clear once, keep depth and
 * samples that it does not store, and resolve last. A wall hides half the samples on the left. */
static void a_huge_pass_keeps_what_it_does_not_store(void **state)
{
    const uint32_t rounds = 400;
    struct sketch sketch = sketch_with(
        (struct gpu_target_options){.depth = VK_FORMAT_D16_UNORM, .samples = 4, .resolves = true},
        NULL);
    vkCmdEndRendering(sketch.commands);
    gpu_barrier(sketch.commands);
    gpu_begin_pass(sketch.commands, &sketch.target,
                   (struct gpu_pass){.drops_transients = true,
                                     .color = {{0, 0, 1}},
                                     .area = {{3, 1}, {WIDTH - 3, HEIGHT - 1}}});
    sketch_add_up(&sketch);
    sketch_draw(
        &sketch, NULL,
        "void main() { gl_SampleMask[0] = PIXEL.x < 40 ? 5 : 0; color = vec4(0, 1, 0, 0); }", 3, 1);
    sketch.state.depth.depthWriteEnable = VK_FALSE;
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    sketch_draw(
        &sketch,
        "void main() {"
        "    gl_Position = at(vec2(gl_VertexIndex % WIDTH, gl_VertexIndex / WIDTH) + 0.5, 0.5, 1);"
        "    gl_PointSize = 1;"
        "}",
        count_one, PIXELS, rounds);
    assert_success(sketch_try_finish(&sketch));
    sketch.target.colors[0] = sketch.target.resolved[0];
    sketch.target.samples = 1;
#define IN_AREA(value) (x >= 3 && y >= 1 ? (value) : 0)
    assert_samples(&sketch, 0, IN_AREA(x < 40 ? rounds / 2 : rounds), IN_AREA(x < 40 ? 0.5 : 0),
                   IN_AREA(1));
}

/* A vertex that is out of range reads as zeros, and a triangle of those has no area. */
static void vertices_out_of_range_read_zeros(void **state)
{
    struct sketch sketch = sketch_covering();
    vkCmdDraw(sketch.commands, 3000, 1, 0, 0);
    vkCmdDraw(sketch.commands, 300, 1, 0x7fffff00, 0);
    vkCmdDraw(sketch.commands, 3, 1, UINT32_MAX - 3, 0);
    vkCmdDraw(sketch.commands, 3, 1, UINT32_MAX / sizeof(struct vertex) + 1, 0);
    vkCmdDraw(sketch.commands, 3, 2, 0, UINT32_MAX - 2);
    assert_samples(&sketch, 0, 3);
}

static void indices_out_of_range_draw_nothing(void **state)
{
    static const uint32_t indices[] = {3, 4, 5, 0x40000000, 0x40000001, 0x40000002,
                                       0, 1, 2, 0x80000000, UINT32_MAX, 99999999};
    struct sketch sketch = sketch_covering();
    vkCmdBindIndexBuffer(sketch.commands, gpu_buffer_of(gpu, indices, sizeof indices).handle, 0,
                         VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(sketch.commands, COUNT_OF(indices), 1, 0, 0, 0);
    vkCmdDrawIndexed(sketch.commands, 3, 1, 6, INT32_MIN, 0);
    vkCmdDrawIndexed(sketch.commands, 3, 1, 6, -1000, 0);
    /* These run past the index buffer, where indices read as zero. */
    const VkDrawIndexedIndirectCommand draws[] = {
        {30000, 1}, {300, 1, 0x40000006}, {300, 1, UINT32_MAX - 300}};
    vkCmdDrawIndexedIndirect(sketch.commands, gpu_buffer_of(gpu, draws, sizeof draws).handle, 0,
                             COUNT_OF(draws), sizeof *draws);
    assert_samples(&sketch, 0, 2);
}

static void a_count_stops_at_its_maximum(void **state)
{
    const VkDrawIndirectCommand draws[] = {{3, 1}, {3, 1}, {3, 1}};
    VkBuffer commands = gpu_buffer_of(gpu, draws, sizeof draws).handle;
    struct sketch sketch = sketch_covering();
    slots.words[0] = UINT32_MAX;
    vkCmdDrawIndirectCount(sketch.commands, commands, 0, slots.handle, 0, 2, sizeof *draws);
    vkCmdDrawIndirectCount(sketch.commands, commands, 0, slots.handle, 4, 3, sizeof *draws);
    assert_samples(&sketch, 0, 2);
}

/* Refusing it is as good as stopping at the buffer's end. */
static void a_count_past_the_buffer_reads_nothing_there(void **state)
{
    const VkDrawIndirectCommand draws[] = {{3, 1}, {3, 1}};
    struct sketch sketch = sketch_covering();
    slots.words[0] = 100000000;
    vkCmdDrawIndirectCount(sketch.commands, gpu_buffer_of(gpu, draws, sizeof draws).handle, 0,
                           slots.handle, 0, UINT32_MAX, sizeof *draws);
    if (sketch_try_finish(&sketch) == VK_SUCCESS) {
        assert_samples(&sketch, 0, 2);
        discard_messages();
    } else {
        assert_message("vkCmdDrawIndirectCount");
    }
}

static void a_helper_may_hold_a_wild_address(void **state)
{
    struct sketch sketch = sketch_plain();
    slots.words[0] = 5;
    vkCmdPushConstants(sketch.commands, sketch.set.layout, GPU_DRAW_STAGES, 0, sizeof slots.address,
                       &slots.address);
    sketch_draw(&sketch, "void main() {" ONE_TRIANGLE_A_PIXEL "}",
                "layout(buffer_reference) buffer Words { uint first; };"
                "layout(push_constant) uniform Push { uvec2 address; };"
                "void main() {"
                "    float value = Words(gl_HelperInvocation ? uvec2(64, 0) : address).first;"
                "    color = vec4(value, dFdx(value), 0, 0);"
                "}",
                3, PIXELS);
    assert_samples(&sketch, 0, 5, NAN);
}

static const VkPrimitiveTopology lists[] = {VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                                            VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                                            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};

static void a_primitive_with_a_nan_is_dropped(void **state)
{
    for (uint32_t corners = 1; corners <= 3; corners++) {
        struct vertex vertices[4 * 3 * 3];
        const uint32_t count = 4 * corners * corners;
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t corner = i % corners, primitive = i / corners;
            vertices[i] = (struct vertex){
                {corner == 1 ? 0.8f : -0.5f, corner == 2 ? 0.8f : -0.5f, 0.5f, 1}, 9};
            if (corner == primitive / 4)
                vertices[i].position[primitive % 4] = NAN;
        }
        struct sketch sketch = sketch_vertices(lists[corners - 1], vertices, count);
        vkCmdDraw(sketch.commands, count, 1, 0, 0);
        assert_samples(&sketch, 0, 0);
    }
}

/* What these draw is undefined, but it is within the scissor. */
static void absurd_positions_keep_to_the_scissor(void **state)
{
    static const float values[] = {0,       -0.f,     1,        -1,        0.5f, 0.25f, 1,
                                   1,       1e-45f,   1e-30f,   -1e-30f,   1e9f, -1e9f, 1e30f,
                                   FLT_MAX, -FLT_MAX, INFINITY, -INFINITY, NAN};
    static struct vertex vertices[1800];
    unsigned seed = 1;
    for (uint32_t round = 0; round < 2 * COUNT_OF(lists); round++) {
        for (size_t i = 0; i < COUNT_OF(vertices); i++) {
            for (int k = 0; k < 4; k++)
                vertices[i].position[k] = values[rand_r(&seed) % COUNT_OF(values)];
            vertices[i].size = values[rand_r(&seed) % COUNT_OF(values)];
        }
        struct sketch sketch = sketch_vertices(lists[round / 2], vertices, COUNT_OF(vertices));
        sketch.state.raster.depthClampEnable = round % 2;
        sketch_bind(&sketch, pass_position, count_one);
        vkCmdSetScissor(sketch.commands, 0, 1, &(VkRect2D){{21, 9}, {30, 20}});
        vkCmdDraw(sketch.commands, COUNT_OF(vertices), 1, 0, 0);
        assert_samples(&sketch, 0, x >= 21 && x < 51 && y >= 9 && y < 29 ? NAN : 0);
    }
}

/* The first covers everything, the second the left part, and the third passes by. */
static void huge_triangles_are_drawn_rightly(void **state)
{
    static const float sizes[] = {1e3f, 1e5f, 1e8f, 1e15f, 1e30f};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const float far = sizes[i], edge = 2 * 30.f / WIDTH - 1;
        const struct vertex vertices[] = {
            {{-far, -far, 0, 1}},    {{3 * far, -far, 0, 1}}, {{-far, 3 * far, 0, 1}},
            {{edge, -far, 0, 1}},    {{edge, far, 0, 1}},     {{-far, 0, 0, 1}},
            {{-far, 2 * far, 0, 1}}, {{2 * far, -far, 0, 1}}, {{2 * far, 2 * far, 0, 1}},
        };
        struct sketch sketch =
            sketch_vertices(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, vertices, COUNT_OF(vertices));
        vkCmdDraw(sketch.commands, COUNT_OF(vertices), 1, 0, 0);
        assert_samples(&sketch, 0, 1 + (x < 30));
    }
}

static void assert_times_out(const char *vertex, const char *fragment, uint32_t vertex_count,
                             uint32_t instance_count)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch, vertex, fragment, vertex_count, instance_count);
    assert_result(sketch_try_finish(&sketch), VK_ERROR_DEVICE_LOST);
    assert_message("pipeline \"tested\" ran for more than TUFF_TIMEOUT_MS, 30 ms");
}

static void an_endless_fragment_shader_is_stopped(void **state)
{
    assert_times_out(
        NULL, "void main() { uint x = a[0]; while (x % 2 == 0) x += 2; color = vec4(x); }", 3, 1);
}

static void an_endless_vertex_shader_is_stopped(void **state)
{
    assert_times_out(
        "void main() { uint x = a[0]; while (x % 2 == 0) x += 2; gl_Position = vec4(x); }",
        count_one, 3, 1);
}

static void endless_instances_are_stopped(void **state)
{
    assert_times_out(NULL, "void main() { atomicAdd(a[0], 1); color = vec4(1); }", 3, UINT32_MAX);
}

static void endless_instances_that_draw_nothing_are_stopped(void **state)
{
    assert_times_out("void main() { gl_Position = vec4(a[0]); }", count_one, UINT32_MAX,
                     UINT32_MAX);
}

#define TEST_BOTH_WAYS(function) \
    TEST(function),              \
        TEST_AS(#function " without robustness", function, {.edit_features = without_robustness})
#define TEST_TIMEOUT(function)                                \
    TEST_WITH(function, "TUFF_TIMEOUT_MS=30 TUFF_THREADS=3"), \
        TEST_WITH(function, "TUFF_TIMEOUT_MS=30 TUFF_COMPILE=never")

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        /* This is first, since it looks at the peak of the whole process. */
        TEST_WITH(millions_of_triangles_need_bounded_memory, "TUFF_THREADS=3 TUFF_COMPILE=first"),
        TEST_WITH(a_huge_pass_keeps_what_it_does_not_store, "TUFF_THREADS=3"),
        TEST_BOTH_WAYS(vertices_out_of_range_read_zeros),
        TEST_BOTH_WAYS(indices_out_of_range_draw_nothing),
        TEST(a_count_stops_at_its_maximum),
        TEST(a_count_past_the_buffer_reads_nothing_there),
        TEST(a_helper_may_hold_a_wild_address),
        TEST(a_primitive_with_a_nan_is_dropped),
        TEST(absurd_positions_keep_to_the_scissor),
        TEST(huge_triangles_are_drawn_rightly),
        TEST_TIMEOUT(an_endless_fragment_shader_is_stopped),
        TEST_TIMEOUT(an_endless_vertex_shader_is_stopped),
        TEST_TIMEOUT(endless_instances_are_stopped),
        TEST_TIMEOUT(endless_instances_that_draw_nothing_are_stopped),
    };
    return RUN_TESTS(tests, argc, argv);
}
