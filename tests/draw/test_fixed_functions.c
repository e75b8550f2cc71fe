/* The states that extensions add for GL and Direct3D, and pipelines that are linked from libraries.
 */
#include "tests/draw/sketch.h"

#include <math.h>

#define LINE_STATE VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO
#define PART(name) VK_GRAPHICS_PIPELINE_LIBRARY_##name##_BIT_EXT

static const char white[] = "void main() { color = vec4(1); }";

/* The strip goes to and fro along row 3 in steps of one pixel, for longer than a chunk. */
static void a_stipple_runs_on_along_a_strip(void **state)
{
    enum {
        LAPS = 31,
        LENGTH = 69,
        FACTOR = 3,
        PATTERN = 0x0f35
    };
    struct sketch sketch = sketch_plain();
    sketch_add_up(&sketch);
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
    sketch.state.raster.pNext = &(VkPipelineRasterizationLineStateCreateInfo){
        LINE_STATE, NULL, VK_LINE_RASTERIZATION_MODE_RECTANGULAR, VK_TRUE, FACTOR, PATTERN};
    sketch_draw(
        &sketch,
        "void main() { gl_Position = at(vec2(69 - abs(gl_VertexIndex % 138 - 69), 3.5), 0, 1); }",
        white, LAPS * LENGTH + 1, 1);
    int dashes[WIDTH] = {0};
    for (int i = 0; i < LAPS * LENGTH; i++)
        dashes[i / LENGTH % 2 ? LENGTH - 1 - i % LENGTH : i % LENGTH] +=
            PATTERN >> i / FACTOR % 16 & 1;
    assert_samples(&sketch, 0, y == 3 ? dashes[x] : 0, NAN, NAN, NAN);
}

static void a_smooth_line_fades_by_what_it_covers(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    sketch.state.raster.lineWidth = 2;
    sketch.state.raster.pNext = &(VkPipelineRasterizationLineStateCreateInfo){
        LINE_STATE, NULL, VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH};
    sketch_draw(&sketch,
                "void main() { gl_Position = at(vec2(gl_VertexIndex * WIDTH, 5.25), 0, 1); }",
                white, 2, 1);
    assert_samples(&sketch, 1e-5, NAN, NAN, NAN, y == 4 ? 0.75 : y == 5 ? 1 : y == 6 ? 0.25 : 0);
}

static void an_advanced_blend_weighs_three_regions(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch, NULL, "void main() { color = vec4(0.125, 0.25, 0.5, 0.5); }", 3, 1);
    sketch.state.blends[0].blendEnable = VK_TRUE;
    sketch.state.blends[0].colorBlendOp = sketch.state.blends[0].alphaBlendOp =
        VK_BLEND_OP_DIFFERENCE_EXT;
    sketch_draw(&sketch, NULL, "void main() { color = vec4(0.25, 0.125, 0, 0.25); }", 3, 1);
    /* An eighth is both's, an eighth the source's alone, and three the destination's. */
    assert_samples(&sketch, 1e-6, (0.75 + 1 + 3 * 0.25) / 8, (0 + 0.5 + 3 * 0.5) / 8,
                   (1 + 0 + 3 * 1.0) / 8, 5.0 / 8);
}

static void a_shader_can_write_the_stencil_reference(void **state)
{
    struct sketch sketch =
        sketch_with((struct gpu_target_options){.depth = VK_FORMAT_S8_UINT}, NULL);
    sketch.state.depth.stencilTestEnable = VK_TRUE;
    sketch.state.depth.front = sketch.state.depth.back = (VkStencilOpState){
        .passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xff};
    sketch_draw(&sketch, NULL,
                "#extension GL_ARB_shader_stencil_export : require\n"
                "void main() { gl_FragStencilRefARB = PIXEL.x + WIDTH * PIXEL.y; }",
                3, 1);
    assert_success(sketch_try_finish(&sketch));
    const uint8_t *stencils = gpu_read(gpu, &sketch.target.depth, VK_IMAGE_ASPECT_STENCIL_BIT).data;
    for (int i = 0; i < PIXELS; i++)
        assert_int_equal(stencils[i], i % 256);
}

/* Layers at depths of -6, -2, -9 and -4. */
static void unrestricted_depths_keep_their_order(void **state)
{
    struct sketch sketch =
        sketch_with((struct gpu_target_options){.depth = VK_FORMAT_D32_SFLOAT}, NULL);
    sketch.state.viewport.pNext = &(VkPipelineViewportDepthClipControlCreateInfoEXT){
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT,
        .negativeOneToOne = VK_TRUE};
    vkCmdSetViewport(sketch.commands, 0, 1, &(VkViewport){0, 0, WIDTH, HEIGHT, -16, 16});
    sketch_draw(&sketch,
                "void main() {"
                "    float z = float[](-6, -2, -9, -4)[gl_InstanceIndex] / 16;"
                "    gl_Position = at((gl_VertexIndex & ivec2(1, 2)) * vec2(200, 100), z, 1);"
                "}",
                "void main() { color = vec4(gl_FragCoord.z, 0, 0, 0); }", 3, 4);
    assert_samples(&sketch, 0, -9);
}

static void samples_lie_where_they_are_put(void **state)
{
    const VkSampleLocationEXT places[] = {{0, 0}, {0.9375, 0.25}};
    struct sketch sketch = sketch_with((struct gpu_target_options){.samples = 2}, NULL);
    sketch.state.multisample.pNext = &(VkPipelineSampleLocationsStateCreateInfoEXT){
        VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
        NULL,
        VK_TRUE,
        {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, NULL, 2, {1, 1}, 2, places}};
    sketch_draw(&sketch,
                "void main() { gl_Position = at(vec2[](vec2(64.01, -99), vec2(64.01, 199), "
                "vec2(-199, 0))[gl_VertexIndex], 0, 1); }",
                "void main() { color = vec4(1, gl_SamplePosition, 0); }", 3, 1);
#define IS_INSIDE (x + places[sample].x < 64.01)
    assert_samples(&sketch, 0, IS_INSIDE, IS_INSIDE * places[sample].x,
                   IS_INSIDE * places[sample].y);
}

/* The edge halves the fragments at x = 64, and the target those of its last row. */
static void a_coarse_fragment_is_shaded_at_its_centre(void **state)
{
    for (uint32_t height = 1; height <= 2; height++) {
        struct sketch sketch = sketch_plain();
        sketch.state.next = &(VkPipelineFragmentShadingRateStateCreateInfoKHR){
            VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR,
            NULL,
            {2, height}};
        sketch_draw(
            &sketch,
            "layout(location = 0) out vec2 place; layout(location = 1) out float inside;"
            "void main() {"
            "    place = vec2[](vec2(65, -99), vec2(65, 199), vec2(-199, 0))[gl_VertexIndex];"
            "    inside = place.x;"
            "    gl_Position = at(place, 0, 1);"
            "}",
            "layout(location = 0) in vec2 place; layout(location = 1) centroid in float inside;"
            "void main() { color = vec4(place, inside, gl_FragCoord.x + dFdy(gl_FragCoord.y)); }",
            3, 1);
        assert_samples(&sketch, 1e-3, x < 65 ? x | 1 : 0,
                       x < 65 ? y - y % height + height / 2.0 : 0,
                       x >= 65                                       ? 0
                       : x == 64 || y - y % height + height > HEIGHT ? (x & ~1) + 0.5
                                                                     : x | 1,
                       x < 65 ? (x | 1) + height : 0);
    }
}

/* Each sample of one pixel goes through 20 instances. */
static void an_interlock_orders_what_overlaps(void **state)
{
    struct sketch sketch = sketch_with((struct gpu_target_options){.samples = 4}, NULL);
    sketch_draw(&sketch,
                "layout(location = 0) flat out uint instance;"
                "void main() {"
                "    instance = gl_InstanceIndex;"
                "    gl_Position = at((gl_VertexIndex & ivec2(1, 2)) * vec2(2, 1), 0, 1);"
                "}",
                "#extension GL_ARB_fragment_shader_interlock : require\n"
                "layout(pixel_interlock_ordered) in;"
                "layout(location = 0) flat in uint instance;"
                "void main() {"
                "    beginInvocationInterlockARB();"
                "    if (PIXEL == ivec2(0)) { a[0]++; a[1 + gl_SampleID] = a[1 + gl_SampleID] * 3 "
                "+ instance; }"
                "    endInvocationInterlockARB();"
                "}",
                3, 20);
    assert_success(sketch_try_finish(&sketch));
    uint32_t wanted = 0;
    for (uint32_t i = 0; i < 20; i++)
        wanted = wanted * 3 + i;
    assert_slots(80, wanted, wanted, wanted, wanted);
}

static void an_attachment_can_be_read_in_rasterization_order(void **state)
{
    const struct gpu_target target =
        gpu_target(gpu, (struct gpu_target_options){WIDTH,
                                                    HEIGHT,
                                                    {VK_FORMAT_R32G32B32A32_SFLOAT},
                                                    .usage = VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT});
    const struct gpu_binding bindings[] = {
        gpu_storage(slots),
        {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
         .image = {NULL, target.colors[0].view, VK_IMAGE_LAYOUT_GENERAL}}};
    struct sketch sketch = {target, gpu_set_for(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, bindings, 2),
                            .commands = gpu_begin(gpu)};
    sketch.state = gpu_graphics(gpu, &target, &sketch.set);
    sketch.state.blend.flags =
        VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
    gpu_begin_pass(sketch.commands, &target, (struct gpu_pass){0});
    sketch_draw(&sketch, NULL,
                "layout(binding = 1, input_attachment_index = 0) uniform subpassInput before;"
                "void main() { color = subpassLoad(before) * 2 + vec4(PIXEL, 1, 0); }",
                3, 5);
    assert_samples(&sketch, 0, 31 * x, 31 * y, 31);
}

/* The left tile reads a pixel of the right one, which comes later. */
static void a_feedback_loop_sees_the_clear_after_a_barrier(void **state)
{
    const struct gpu_target target = gpu_target(
        gpu, (struct gpu_target_options){WIDTH,
                                         HEIGHT,
                                         {VK_FORMAT_R32G32B32A32_SFLOAT},
                                         .usage = VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT});
    const struct gpu_binding bindings[] = {
        gpu_storage(slots),
        gpu_image_binding(target.colors[0].view, gpu_sampler(gpu, (VkSamplerCreateInfo){0}))};
    struct sketch sketch = {target, gpu_set_for(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, bindings, 2),
                            .commands = gpu_begin(gpu)};
    sketch.state = gpu_graphics(gpu, &target, &sketch.set);
    sketch.state.flags = VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
    gpu_begin_pass(sketch.commands, &target, (struct gpu_pass){.color = {{3}}});
    gpu_barrier(sketch.commands);
    vkCmdSetScissor(sketch.commands, 0, 1, &(VkRect2D){.extent = {64, HEIGHT}});
    sketch_draw(&sketch, NULL,
                "layout(binding = 1) uniform sampler2D self;"
                "void main() { color = 2 * texelFetch(self, ivec2(70, 0), 0); }",
                3, 1);
    assert_samples(&sketch, 0, x < 64 ? 6 : 3);
}

/* The second draw replaces one of the two samples that the first wrote. */
static void implicit_samples_outlast_a_barrier(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch, NULL, "void main() { color = vec4(PIXEL, 0, 0); }", 3, 1);
    vkCmdEndRendering(sketch.commands);
    gpu_barrier(sketch.commands);
    const VkMultisampledRenderToSingleSampledInfoEXT implicit = {
        VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, NULL, VK_TRUE, 4};
    struct gpu_target resolving = sketch.target;
    resolving.resolved[0] = resolving.colors[0];
    gpu_begin_pass(sketch.commands, &resolving,
                   (struct gpu_pass){.loads = true, .next = &implicit});
    sketch.state.multisample.rasterizationSamples = 4;
    sketch_draw(&sketch, NULL, "void main() { color = vec4(0, 0, 1, 0); gl_SampleMask[0] = 3; }", 3,
                1);
    gpu_barrier(sketch.commands);
    sketch_draw(&sketch, NULL, "void main() { color = vec4(0, 0, 0, 1); gl_SampleMask[0] = 1; }", 3,
                1);
    assert_samples(&sketch, 0, x / 2.0, y / 2.0, 0.25, 0.25);
}

static VkPipeline library_of(struct gpu_graphics state, VkGraphicsPipelineLibraryFlagsEXT parts,
                             VkShaderModule vertex, VkShaderModule fragment)
{
    state.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    state.next = &(VkGraphicsPipelineLibraryCreateInfoEXT){
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT, .flags = parts};
    return gpu_graphics_pipeline(gpu, &state, vertex, fragment);
}

/* Each library is given state for the others' parts that would spoil the picture. */
static void a_pipeline_outlives_the_libraries_that_make_it(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_add_up(&sketch);
    struct gpu_graphics shaders = sketch.state, ends = sketch.state;
    shaders.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    shaders.blends[0].colorWriteMask = 0;
    ends.raster.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
    const VkPipeline libraries[] = {
        library_of(shaders, PART(PRE_RASTERIZATION_SHADERS),
                   gpu_glsl_module(gpu, VK_SHADER_STAGE_VERTEX_BIT, GPU_COVERING_VERTEX_SHADER),
                   NULL),
        library_of(shaders, PART(FRAGMENT_SHADER), NULL,
                   gpu_glsl_module(
                       gpu, VK_SHADER_STAGE_FRAGMENT_BIT,
                       "layout(location = 0) out vec4 c; void main() { c = vec4(1, 2, 3, 4); }")),
        library_of(ends, PART(VERTEX_INPUT_INTERFACE) | PART(FRAGMENT_OUTPUT_INTERFACE), NULL,
                   NULL),
    };
    shaders.next = &(VkPipelineLibraryCreateInfoKHR){
        VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, NULL, COUNT_OF(libraries), libraries};
    VkPipeline linked = gpu_graphics_pipeline(gpu, &shaders, NULL, NULL);

    VkCommandBuffer other = gpu_begin(gpu);
    gpu_bind_graphics(other, libraries[0], NULL);
    assert_message("vkCmdBindPipeline", "no library");
    for (size_t i = 0; i < COUNT_OF(libraries); i++)
        gpu_destroy(gpu, libraries[i]);
    gpu_bind_graphics(sketch.commands, linked, NULL);
    vkCmdDraw(sketch.commands, 3, 2, 0, 0);
    assert_samples(&sketch, 0, 2, 4, 6, 8);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(a_stipple_runs_on_along_a_strip),
        TEST(a_smooth_line_fades_by_what_it_covers),
        TEST(an_advanced_blend_weighs_three_regions),
        TEST(a_shader_can_write_the_stencil_reference),
        TEST_AS("unrestricted_depths_keep_their_order", unrestricted_depths_keep_their_order,
                {.extension = "VK_EXT_depth_range_unrestricted"}),
        TEST(samples_lie_where_they_are_put),
        TEST(a_coarse_fragment_is_shaded_at_its_centre),
        TEST(an_interlock_orders_what_overlaps),
        TEST(an_attachment_can_be_read_in_rasterization_order),
        TEST_WITH(a_feedback_loop_sees_the_clear_after_a_barrier, "TUFF_THREADS=1"),
        TEST(implicit_samples_outlast_a_barrier),
        TEST(a_pipeline_outlives_the_libraries_that_make_it),
    };
    return RUN_TESTS(tests, argc, argv);
}
