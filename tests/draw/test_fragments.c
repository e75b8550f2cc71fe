/* What a fragment shader sees and may do: derivatives, helper invocations, discards, the order of
 * tests, subgroups and stores. */
#include "tests/draw/sketch.h"

#include <math.h>

#define WITH_DEPTH ((struct gpu_target_options){.depth = VK_FORMAT_D32_SFLOAT})
#define COVER_AT(depth)                                                                \
    "void main() { gl_Position = at((gl_VertexIndex & ivec2(1, 2)) * vec2(2 * WIDTH, " \
    "HEIGHT), " depth ", 1); }"

static const char each_pixel[] = "void main() {" ONE_TRIANGLE_A_PIXEL "}";

static float depth_at(const struct sketch *sketch, int x, int y)
{
    return ((float *)gpu_read(gpu, &sketch->target.depth, VK_IMAGE_ASPECT_DEPTH_BIT)
                .data)[y * WIDTH + x];
}

static void coordinates_hold_depth_and_the_inverse_of_w(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch,
                "void main() {"
                "    vec2 unit = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);"
                "    gl_Position = at(unit * vec2(2 * WIDTH, 2 * HEIGHT), 0.5 * unit.y, 1 / (1 + 2 "
                "* unit.x));"
                "}",
                "void main() { color = gl_FragCoord; }", 3, 1);
    assert_samples(&sketch, 1e-5, x + 0.5, y + 0.5, (y + 0.5) / (4 * HEIGHT),
                   1 + (x + 0.5) / WIDTH);
}

/* Neighbouring triangles have other slopes, so a quad that mixed them would show. */
static void derivatives_stay_within_one_triangle(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(
        &sketch,
        "layout(location = 0) out float ramp;"
        "void main() {" ONE_TRIANGLE_A_PIXEL
        "ramp = dot(corner - pixel, pixel % ivec2(5, 3) - 1); }",
        "layout(location = 0) in float ramp;"
        "void main() { color = vec4(dFdx(ramp), dFdy(ramp), fwidth(ramp), dFdyCoarse(ramp)); }",
        3, PIXELS);
    assert_samples(&sketch, 1e-3, x % 5 - 1, y % 3 - 1, fabs(x % 5 - 1.) + fabs(y % 3 - 1.),
                   y % 3 - 1);
}

static void fine_derivatives_use_their_own_row_and_column(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch, NULL,
                "void main() {"
                "    float product = PIXEL.x * PIXEL.y, coarse = dFdxCoarse(product);"
                "    color = vec4(dFdxFine(product), dFdyFine(product), floor(coarse / 2), "
                "0);"
                "}",
                3, 1);
    assert_samples(&sketch, 0, y, x, y >> 1);
}

static void helpers_load_but_never_store(void **state)
{
    const struct gpu_image image =
        gpu_image_2d(gpu, VK_FORMAT_R32_UINT, WIDTH, HEIGHT, VK_IMAGE_USAGE_STORAGE_BIT);
    static const uint32_t zeros[PIXELS];
    gpu_upload(gpu, &image, gpu_whole_level(&image, 0), zeros, sizeof zeros);
    const struct gpu_binding binding = gpu_image_binding(image.view, VK_NULL_HANDLE);
    struct sketch sketch = sketch_with((struct gpu_target_options){0}, &binding);
    slots.words[11] = 7;
    sketch_draw(
        &sketch, each_pixel,
        "layout(binding = 1, r32ui) uniform uimage2D counts;"
        "void main() {"
        "    color.x = dFdxFine(float(a[10 + PIXEL.x % 2]));"
        "    color.yzw = vec3(abs(dFdyFine(float(gl_HelperInvocation))), gl_HelperInvocation, 0);"
        "    atomicAdd(a[0], 1);"
        "    imageAtomicAdd(counts, PIXEL, 1);"
        "    if (gl_HelperInvocation) {"
        "        a[1] = 1;"
        "        a[2 + PIXEL.x % 2] = 1;"
        "        imageStore(counts, PIXEL, uvec4(9));"
        "    }"
        "}",
        3, PIXELS);
    assert_samples(&sketch, 0, 7, 1);
    assert_slots(PIXELS, 0, 0, 0);
    const uint32_t *counts = gpu_read(gpu, &image, VK_IMAGE_ASPECT_COLOR_BIT).words;
    for (int i = 0; i < PIXELS; i++)
        assert_int_equal(counts[i], 1);
}

static void a_discard_keeps_earlier_stores_and_ends_loops(void **state)
{
    struct sketch sketch = sketch_with(WITH_DEPTH, NULL);
    sketch_draw(&sketch, NULL,
                "void drop_if(bool drops) { if (drops) discard; }"
                "void main() {"
                "    color = vec4(1, 0, 0, 0);"
                "    atomicAdd(a[0], 1);"
                "    for (int i = 0; i < 3 || PIXEL.x < 3; i++) {"
                "        drop_if(i == PIXEL.x);"
                "        atomicAdd(a[1], 1);"
                "    }"
                "    atomicAdd(a[2], 1);"
                "}",
                3, 1);
    assert_samples(&sketch, 0, x >= 3);
    assert_slots(PIXELS, (3 * WIDTH - 6) * HEIGHT, (WIDTH - 3) * HEIGHT);
    assert_true(depth_at(&sketch, 2, 5) == 1 && depth_at(&sketch, 3, 5) == 0);
}

static void a_demoted_invocation_goes_on_as_a_helper(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch, NULL,
                "void main() {"
                "    if (PIXEL.x % 2 == 1)"
                "        demote;"
                "    atomicAdd(a[PIXEL.x % 2], 1);"
                "    color = vec4(dFdxFine(float(PIXEL.x * PIXEL.x)), "
                "dFdxFine(float(helperInvocationEXT())), 0, 0);"
                "}",
                3, 1);
    assert_samples(&sketch, 0, x % 2 ? 0 : 2 * x + 1, x % 2 == 0);
    assert_slots((WIDTH + 1) / 2 * HEIGHT, 0);
}

static void a_shader_that_stores_runs_where_it_is_hidden(void **state)
{
    static const char counting[] =
        "void main() { atomicAdd(a[0], 1); color = vec4(gl_FragCoord.z); }";
    struct sketch sketch = sketch_with(WITH_DEPTH, NULL);
    sketch_draw(&sketch, COVER_AT("0.5"), counting, 3, 1);
    sketch_draw(&sketch, COVER_AT("0.75"), counting, 3, 1);
    sketch_draw(&sketch, COVER_AT("0.25"), "void main() { color = vec4(2, 0, 0, 0); }", 3, 1);
    assert_samples(&sketch, 0, 2);
    assert_slots(2 * PIXELS);
}

static void early_tests_come_before_stores_discards_and_depth(void **state)
{
    struct sketch sketch = sketch_with(WITH_DEPTH, NULL);
    sketch_draw(&sketch, COVER_AT("0.25"),
                "void main() { if (PIXEL.x >= 20) discard; color = vec4(1, 0, 0, 0); }", 3, 1);
    sketch_draw(
        &sketch, COVER_AT("0.5"),
        "layout(early_fragment_tests) in;"
        "void main() { atomicAdd(a[0], 1); if (PIXEL.y < 9) discard; color = vec4(2, 0, 0, 0); }",
        3, 1);
    sketch_draw(&sketch, COVER_AT("0.75"), "void main() { color = vec4(3, 0, 0, 0); }", 3, 1);
    assert_samples(&sketch, 0, x < 20 ? 1 : y < 9 ? 0 : 2);
    assert_slots((WIDTH - 20) * HEIGHT);
    assert_true(depth_at(&sketch, 30, 3) == 0.5f);
}

/* The second draw moves depth away, so the third must not be rejected by what was there first. */
static void written_depth_is_tested_in_order(void **state)
{
    struct sketch sketch = sketch_with(WITH_DEPTH, NULL);
    sketch_draw(&sketch, COVER_AT("0.25"), "void main() { color = vec4(1, 0, 0, 0); }", 3, 1);
    sketch.state.depth.depthCompareOp = VK_COMPARE_OP_GREATER;
    sketch_draw(&sketch, COVER_AT("0"),
                "void main() { gl_FragDepth = gl_FragCoord.x / 128; color = vec4(2, 0, 0, 0); }", 3,
                1);
    sketch.state.depth.depthCompareOp = VK_COMPARE_OP_LESS;
    sketch_draw(&sketch, COVER_AT("0.5"), "void main() { color = vec4(3, 0, 0, 0); }", 3, 1);
    assert_samples(&sketch, 0, x < 32 ? 1 : x < 64 ? 2 : 3);
}

static void a_unit_of_bias_is_just_over_a_step(void **state)
{
    struct sketch sketch =
        sketch_with((struct gpu_target_options){.depth = VK_FORMAT_D16_UNORM}, NULL);
    sketch.state.raster.depthBiasEnable = VK_TRUE;
    sketch.state.raster.depthBiasConstantFactor = 10000;
    sketch_draw(&sketch, COVER_AT("0"), "void main() { color = vec4(1); }", 3, 1);
    sketch_read(&sketch);
    const uint16_t *depths = gpu_read(gpu, &sketch.target.depth, VK_IMAGE_ASPECT_DEPTH_BIT).data;
    assert_in_range(depths[0], 10001, 10100);
}

/* The two passes have other shaders and other scissors, and some triangles are clipped. */
static void a_depth_prepass_is_met_exactly(void **state)
{
    static const char mesh[] =
        "invariant gl_Position;"
        "layout(location = 0) out vec2 unit;"
        "void main() {"
        "    unit = vec2(gl_InstanceIndex + (gl_VertexIndex & 1), gl_VertexIndex >> 1) / 6;"
        "    float bump = sin(17 * unit.x + 29 * unit.y);"
        "    gl_Position = vec4(2.6 * unit - 1.3 + 0.05 * bump, 0.5 + 0.4 * bump, 1) * (2 + bump);"
        "}";
    static const VkFormat formats[] = {VK_FORMAT_D16_UNORM, VK_FORMAT_X8_D24_UNORM_PACK32,
                                       VK_FORMAT_D32_SFLOAT};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        struct sketch sketch = sketch_with((struct gpu_target_options){.depth = formats[i]}, NULL);
        sketch.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
        sketch_draw(&sketch, mesh, "void main() { color = vec4(0); }", 14, 6);
        sketch.state.depth.depthCompareOp = VK_COMPARE_OP_EQUAL;
        vkCmdSetScissor(sketch.commands, 0, 1, &(VkRect2D){{3, 1}, {WIDTH - 3, HEIGHT - 1}});
        sketch_draw(&sketch, mesh,
                    "layout(location = 0) in vec2 unit; void main() { if (unit.x < 0) discard; "
                    "color = vec4(1, unit, 0); }",
                    14, 6);
        assert_samples(&sketch, 0, x >= 3 && y >= 1, NAN, NAN);
    }
}

static void quads_of_a_subgroup_are_squares_of_pixels(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(
        &sketch, each_pixel,
        "void main() {"
        "    color = vec4(subgroupQuadSwapHorizontal(PIXEL.x), subgroupQuadSwapVertical(PIXEL.y),"
        "                 subgroupQuadBroadcast(PIXEL.x + PIXEL.y, 3), gl_SubgroupInvocationID % "
        "4);"
        "}",
        3, PIXELS);
    assert_samples(&sketch, 0, x ^ 1, y ^ 1, (x | 1) + (y | 1), x % 2 + y % 2 * 2);
}

static void subgroups_count_each_fragment_once(void **state)
{
    static const char counting[] =
        "void main() {"
        "    color = vec4(0);"
        "    if (gl_HelperInvocation)"
        "        return;"
        "    uint count = subgroupBallotBitCount(subgroupBallot(true)), sum = subgroupAdd(PIXEL.x);"
        "    color.x = float(subgroupExclusiveAdd(1u) < count && count <= gl_SubgroupSize);"
        "    if (subgroupElect()) {"
        "        atomicAdd(a[0], count);"
        "        atomicAdd(a[1], sum);"
        "    }"
        "}";
    struct sketch sketch = sketch_plain();
    sketch_add_up(&sketch);
    sketch_draw(&sketch, NULL, counting, 3, 1);
    sketch_draw(&sketch, each_pixel, counting, 3, PIXELS);
    assert_samples(&sketch, 0, 2);
    assert_slots(2 * PIXELS, PIXELS * (WIDTH - 1));
}

static void atomics_give_each_fragment_its_own_ticket(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(&sketch, NULL, "void main() { color = vec4(atomicAdd(a[0], 1)); }", 3, 1);
    const union texel *tickets = sketch_read(&sketch);
    bool is_taken[PIXELS] = {0};
    for (int i = 0; i < PIXELS; i++) {
        const uint32_t ticket = tickets[i].f[0];
        assert_true(ticket < PIXELS && !is_taken[ticket]);
        is_taken[ticket] = true;
    }
}

/* Each level holds its own number. Every pixel is a triangle with its own scale. */
static void implicit_levels_follow_each_triangle(void **state)
{
    const VkImageCreateInfo info = {.imageType = VK_IMAGE_TYPE_2D,
                                    .format = VK_FORMAT_R32_SFLOAT,
                                    .extent = {16, 16},
                                    .mipLevels = 5};
    const struct gpu_image image = gpu_image_with(gpu, info, NULL);
    for (uint32_t level = 0; level < info.mipLevels; level++) {
        float texels[16 * 16];
        for (size_t i = 0; i < COUNT_OF(texels); i++)
            texels[i] = level;
        gpu_upload(gpu, &image, gpu_whole_level(&image, level), texels, sizeof texels);
    }
    const struct gpu_binding binding = gpu_image_binding(
        image.view, gpu_sampler(gpu, (VkSamplerCreateInfo){.maxLod = VK_LOD_CLAMP_NONE}));
    struct sketch sketch = sketch_with((struct gpu_target_options){0}, &binding);
    sketch_draw(
        &sketch,
        "layout(location = 0) out vec3 uv;"
        "void main() {" ONE_TRIANGLE_A_PIXEL
        "uv = vec3((corner - pixel) * (1 << (pixel.x + pixel.y) % 4) / 16, 2); }",
        "layout(binding = 1) uniform sampler2D levels;"
        "layout(location = 0) in vec3 uv;"
        "void main() {"
        "    color = vec4(texture(levels, uv.xy).x, texture(levels, uv.xy, 1).x,"
        "                 textureProj(levels, uv).x, round(textureQueryLod(levels, uv.xy).y));"
        "}",
        3, PIXELS);
    assert_samples(&sketch, 0, (x + y) % 4, (x + y) % 4 + 1, fmax((x + y) % 4 - 1, 0), (x + y) % 4);
}

static void all_varyings_arrive(void **state)
{
    struct sketch sketch = sketch_plain();
    sketch_draw(
        &sketch,
        "out gl_PerVertex { vec4 gl_Position; };"
        "layout(location = 0) out vec4 many[26];"
        "layout(location = 26) out Block { flat int whole; noperspective vec2 pair; } block;"
        "layout(location = 28, component = 1) out vec2 middle;"
        "layout(location = 28, component = 3) out float last;"
        "layout(location = 29) out mat2 matrix;"
        "void main() {" ONE_TRIANGLE_A_PIXEL "    for (int i = 0; i < 26; i++)"
        "        many[i] = vec4(0, 1, 2, 3) + 4 * i;"
        "    block.whole = 0x7fc00001 + gl_VertexIndex;"
        "    block.pair = corner;"
        "    middle = vec2(3, 5);"
        "    last = 7;"
        "    matrix = mat2(1, 2, 3, 4);"
        "}",
        "layout(location = 0) in vec4 many[26];"
        "layout(location = 26) in Block { flat int whole; noperspective vec2 pair; } block;"
        "layout(location = 28, component = 1) in vec2 middle;"
        "layout(location = 28, component = 3) in float last;"
        "layout(location = 29) in mat2 matrix;"
        "void main() {"
        "    color = vec4(many[PIXEL.x % 26][PIXEL.y % 4], block.whole - 0x7fc00000,"
        "                 block.pair.x - block.pair.y, middle.y * last + matrix[1][0]);"
        "}",
        3, PIXELS);
    assert_samples(&sketch, 2e-3, x % 26 * 4 + y % 4, 1, x - y, 38);
}

static void eight_attachments_get_their_own_outputs(void **state)
{
    struct gpu_target_options options = {0};
    for (int i = 1; i < GPU_MAX_COLORS; i++)
        options.colors[i] = VK_FORMAT_R32_UINT;
    struct sketch sketch = sketch_with(options, NULL);
    sketch_draw(&sketch, NULL,
                "layout(location = 1) out uint more[7];"
                "void main() {"
                "    color = vec4(1, 0, 0, 0);"
                "    for (int i = 0; i < 7; i++)"
                "        more[(i + PIXEL.x) % 7] = i;"
                "}",
                3, 1);
    assert_samples(&sketch, 0, 1);
    for (int i = 0; i < 7; i++) {
        const uint32_t *words =
            gpu_read(gpu, &sketch.target.colors[1 + i], VK_IMAGE_ASPECT_COLOR_BIT).words;
        for (int pixel = 0; pixel < PIXELS; pixel++)
            assert_int_equal((words[pixel] + pixel % WIDTH) % 7, i);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(coordinates_hold_depth_and_the_inverse_of_w),
        TEST(derivatives_stay_within_one_triangle),
        TEST(fine_derivatives_use_their_own_row_and_column),
        TEST(helpers_load_but_never_store),
        TEST(a_discard_keeps_earlier_stores_and_ends_loops),
        TEST(a_demoted_invocation_goes_on_as_a_helper),
        TEST(a_shader_that_stores_runs_where_it_is_hidden),
        TEST(early_tests_come_before_stores_discards_and_depth),
        TEST(written_depth_is_tested_in_order),
        TEST(a_unit_of_bias_is_just_over_a_step),
        TEST(a_depth_prepass_is_met_exactly),
        TEST(quads_of_a_subgroup_are_squares_of_pixels),
        TEST(subgroups_count_each_fragment_once),
        TEST_WITH(subgroups_count_each_fragment_once, "TUFF_SUBGROUP_SIZE=4"),
        TEST_WITH(subgroups_count_each_fragment_once, "TUFF_SUBGROUP_SIZE=128"),
        TEST(atomics_give_each_fragment_its_own_ticket),
        TEST(implicit_levels_follow_each_triangle),
        TEST(all_varyings_arrive),
        TEST(eight_attachments_get_their_own_outputs),
    };
    return RUN_TESTS(tests, argc, argv);
}
