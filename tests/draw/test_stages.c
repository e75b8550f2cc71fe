/* Tessellation and geometry shaders, and the ids of primitives. */
#include "tests/draw/sketch.h"

#include <math.h>

static const char no_work[] = "void main() {}";
static const char passing[] = "layout(location = 0) in vec4 given; void main() { color = given; }";
static const char passing_flat[] =
    "layout(location = 0) flat in vec4 given; void main() { color = given; }";

/* Patch i is the cell (i % 4, i / 4) of a bent grid of 4 by 3. Neighbours agree on their edges. */
static void patches_of_any_level_leave_no_crack(void **state)
{
    struct sketch sketch = sketch_with((struct gpu_target_options){.samples = 4}, NULL);
    sketch_add_up(&sketch);
    sketch_tessellate(
        &sketch, 1,
        "layout(vertices = 1) out;"
        "float level(int x, int y) { return 1 + (x * 37 + y * 11) % 23 * 0.77; }"
        "void main() {"
        "    int x = gl_PrimitiveID % 4 * 2, y = gl_PrimitiveID / 4 * 2;"
        "    gl_TessLevelOuter = float[](level(x, y + 1), level(x + 1, y),"
        "                                level(x + 2, y + 1), level(x + 1, y + 2));"
        "    gl_TessLevelInner = float[](level(x, y), x == 2 ? 40 : level(y, x));"
        "}",
        "layout(quads, fractional_odd_spacing) in;"
        "void main() {"
        "    vec2 place = vec2(gl_PrimitiveID % 4, gl_PrimitiveID / 4) + gl_TessCoord.xy;"
        "    gl_Position = at(place * vec2(21, 17) + place.yx * 0.3 - 5, 0, 1);"
        "}");
    sketch_draw(&sketch, no_work, "void main() { color = vec4(1, gl_FrontFacing, 0, 0); }", 12, 1);
    assert_samples(&sketch, 0, 1, 1);
}

/* A patch for each pixel, of five vertices in and three out. */
static void control_invocations_meet_at_barriers(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_tessellate(
        &sketch, 5,
        "layout(vertices = 3) out;"
        "layout(location = 0) in Given { double wide; int numbers[2]; } given[];"
        "layout(location = 0) out int own[];"
        "layout(location = 1) patch out ivec2 sums[3];"
        "void main() {"
        "    const int id = gl_InvocationID;"
        "    own[gl_InvocationID] = given[gl_PatchVerticesIn - 1 - id].numbers[id % 2];"
        "    barrier();"
        "    sums[id] = ivec2(own[(id + 1) % 3], given[id].wide);"
        "    gl_TessLevelOuter[id] = 1;"
        "}",
        "layout(triangles) in;"
        "layout(location = 0) in int own[];"
        "layout(location = 1) patch in ivec2 sums[3];"
        "layout(location = 0) out vec4 result;"
        "void main() {"
        "    vec2 pixel = vec2(gl_PrimitiveID % WIDTH, gl_PrimitiveID / WIDTH);"
        "    gl_Position = at(pixel + 0.25 + 0.7 * gl_TessCoord.xy, 0, 1);"
        "    result = vec4(sums[gl_PrimitiveID % 3], own[2], gl_PatchVerticesIn);"
        "}");
    sketch_draw(&sketch,
                "layout(location = 0) out Given { double wide; int numbers[2]; } given;"
                "void main() {"
                "    given.wide = gl_VertexIndex * 2.0lf;"
                "    given.numbers = int[](gl_VertexIndex, -gl_VertexIndex);"
                "}",
                passing_flat, 5 * PIXELS, 1);
#define PATCH (y * WIDTH + x)
    assert_samples(&sketch, 0, PATCH % 3 == 0 ? -(5 * PATCH + 3) : 5 * PATCH + 2 * (PATCH % 3),
                   2 * (5 * PATCH + PATCH % 3), 5 * PATCH + 2, 3);
}

/* Each point makes four strips over one row. Blending doubles what was there, and so shows the
 * order. */
static void emitted_strips_keep_their_order(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    sketch.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
    sketch.state.blends[0] = gpu_blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_SRC_ALPHA);
    sketch_add_geometry(
        &sketch,
        "layout(points, invocations = 2) in;"
        "layout(triangle_strip, max_vertices = 160) out;"
        "layout(location = 0) out vec4 result;"
        "void main() {"
        "    for (int strip = 0; strip < 2; strip++) {"
        "        for (int i = 0; i < 80; i++) {"
        "            gl_Position = at(vec2(i / 2 * 2, gl_PrimitiveIDIn % HEIGHT + i % 2), 0, 1);"
        "            result = vec4(gl_PrimitiveIDIn / HEIGHT * 4 + gl_InvocationID * 2 + strip, 0, "
        "0, 2);"
        "            EmitVertex();"
        "        }"
        "        EndPrimitive();"
        "    }"
        "}");
    sketch_draw(&sketch, no_work, passing_flat, 3 * HEIGHT, 1);
    double wanted = 0;
    for (int i = 0; i < 12; i++)
        wanted = 2 * wanted + i;
    assert_samples(&sketch, 0, wanted, 0, 0, NAN);
}

static void vertices_past_the_most_are_dropped(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    sketch_add_geometry(&sketch, "layout(points) in;"
                                 "layout(points, max_vertices = 5) out;"
                                 "layout(location = 0) out vec4 result;"
                                 "void main() {"
                                 "    for (int x = 0; x < WIDTH; x++) {"
                                 "        gl_Position = at(vec2(x, gl_PrimitiveIDIn) + 0.5, 0, 1);"
                                 "        result = vec4(1);"
                                 "        EmitVertex();"
                                 "    }"
                                 "}");
    sketch_draw(&sketch, no_work, passing, HEIGHT, 1);
    assert_samples(&sketch, 0, x < 5, NAN, NAN, NAN);
}

/* A fan of two triangles for each pixel, which takes several chunks. */
static void primitive_ids_count_on_through_restarts(void **state)
{
    const struct gpu_buffer indices = gpu_buffer(gpu, sizeof(uint32_t[5]) * PIXELS);
    for (uint32_t i = 0; i < 5 * PIXELS; i++)
        indices.words[i] = i % 5 == 4 ? 4 : i;
    struct sketch sketch = sketch_plain();
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
    sketch.state.assembly.primitiveRestartEnable = VK_TRUE;
    sketch.state.raster.pNext = &(VkPipelineRasterizationProvokingVertexStateCreateInfoEXT){
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT,
        .provokingVertexMode = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
    sketch_bind(
        &sketch,
        "layout(location = 0) flat out int vertex;"
        "void main() {"
        "    const vec2 corners[] = {{0, 0}, {0.2, 0}, {1, 0.2}, {0.2, 1}};"
        "    int pixel = (vertex = gl_VertexIndex) / 5;"
        "    gl_Position = at(vec2(pixel % WIDTH, pixel / WIDTH) + corners[vertex % 5], 0, 1);"
        "}",
        "layout(location = 0) flat in int vertex;"
        "void main() { color = vec4(gl_PrimitiveID, vertex, 0, 0); }");
    vkCmdBindIndexBuffer(sketch.commands, indices.handle, 0, VK_INDEX_TYPE_UINT32);
    EXTENSION(gpu, vkCmdSetPrimitiveRestartIndexEXT)(sketch.commands, 4);
    vkCmdDrawIndexed(sketch.commands, 5 * PIXELS, 2, 0, 0, 0);
    assert_samples(&sketch, 0, 2 * (y * WIDTH + x) + 1, 5 * (y * WIDTH + x) + 3);
}

/* Shader objects keep the stream from an earlier draw, which may have had a geometry shader. */
static void only_a_geometry_shader_has_other_streams(void **state)
{
    struct sketch sketch = sketch_plain();
    gpu_add_dynamic(&sketch.state, VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT);
    EXTENSION(gpu, vkCmdSetRasterizationStreamEXT)(sketch.commands, 1);
    sketch_draw(&sketch, NULL, "void main() { color = vec4(1); }", 3, 1);
    assert_samples(&sketch, 0, 1, 1, 1, 1);
}

static void every_stage_is_counted(void **state)
{
    const VkQueryPoolCreateInfo info = {
        VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
        2 * VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_EVALUATION_SHADER_INVOCATIONS_BIT - 1};
    VkQueryPool pool;
    assert_success(vkCreateQueryPool(gpu->device, &info, NULL, &pool));
    vkResetQueryPool(gpu->device, gpu_own(gpu, VK_OBJECT_TYPE_QUERY_POOL, pool), 0, 1);
    struct sketch sketch = sketch_plain();
    sketch_tessellate(
        &sketch, 2,
        "layout(vertices = 1) out; void main() { gl_TessLevelOuter = float[](2, 3, 0, 0); }",
        "layout(isolines) in; void main() {}");
    sketch_add_geometry(&sketch, "layout(lines, invocations = 2) in;"
                                 "layout(points, max_vertices = 2) out;"
                                 "void main() {"
                                 "    gl_Position = at(vec2(0.5), 0, 1); EmitVertex();"
                                 "    gl_Position = at(vec2(-9), 0, 1); EmitVertex();"
                                 "}");
    vkCmdBeginQuery(sketch.commands, pool, 0, 0);
    sketch_draw(&sketch, no_work, "void main() { color = vec4(1); }", 10, 1);
    vkCmdEndQuery(sketch.commands, pool, 0);
    assert_success(sketch_try_finish(&sketch));
    assert_success(vkGetQueryPoolResults(gpu->device, pool, 0, 1, slots.size, slots.data, 0, 0));
    assert_slots(10, 5, 10, 60, 120, 120, 60, 60, 5, 40);
}

static void tessellation_needs_patches(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_tessellate(&sketch, 3, "layout(vertices = 1) out; void main() {}",
                      "layout(quads) in; void main() {}");
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    sketch_draw(&sketch, no_work, no_work, 3, 1);
    assert_message("vkCmdDraw", "need a list of patches");
    assert_result(vkEndCommandBuffer(sketch.commands), VK_ERROR_VALIDATION_FAILED);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(patches_of_any_level_leave_no_crack),
        TEST(control_invocations_meet_at_barriers),
        TEST(emitted_strips_keep_their_order),
        TEST(vertices_past_the_most_are_dropped),
        TEST(primitive_ids_count_on_through_restarts),
        TEST(only_a_geometry_shader_has_other_streams),
        TEST(every_stage_is_counted),
        TEST(tessellation_needs_patches),
    };
    return RUN_TESTS(tests, argc, argv);
}
