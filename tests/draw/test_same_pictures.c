/* The benchmark's scenes, random frames and patches have the same bits under every setting. */
#include "tests/api/fixture.h"
#include "tests/bench/scenes/scenes.h"
#include "tests/draw/frame.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_SEED = 1000,
    FRAME_COUNT = 8,
    MOST_SCENES = 32,
};

static const char plainest[] = "TUFF_COMPILE=never TUFF_THREADS=1 TUFF_ISA=sse4.2";
static const struct scene_size small = {200, 112, 64}, tiny = {48, 27, 1024};

struct hashes {
    uint64_t scenes[MOST_SCENES], frames[FRAME_COUNT], patches;
};

static uint64_t hash(uint64_t sum, const void *data, size_t word_count)
{
    for (const uint32_t *word = data; data && word_count--; word++) {
        sum = (sum ^ *word) * 0x9e3779b97f4a7c15u;
        sum ^= sum >> 32;
    }
    return sum;
}

static uint64_t hash_picture(struct gpu_buffer picture)
{
    return hash(1, picture.words, picture.size / sizeof *picture.words);
}

static struct gpu_buffer read_picture(struct gpu *device, const struct gpu_image *image,
                                      const char *name)
{
    const struct gpu_buffer picture = gpu_read(device, image, VK_IMAGE_ASPECT_COLOR_BIT);
    if (memcmp(picture.words, picture.words + 1, picture.size - sizeof *picture.words) == 0)
        fail_msg("the picture of %s is blank", name);
    return picture;
}

static struct gpu_buffer draw_scene(struct gpu *device, const struct scene *scene,
                                    struct scene_size size)
{
    const struct scene_frame frame = scene_prepare(device, scene, size);
    assert_success(gpu_run(device, frame.commands));
    return read_picture(device, &frame.picture, scene->name);
}

static uint64_t hash_frame(struct gpu *device, uint32_t seed, uint32_t most_pixels)
{
    static struct frame frame;
    make_random_frame(&frame, device, seed, most_pixels);
    const struct drawn_frame drawn = draw_frame(device, &frame);
    const size_t pixel_words = 4 * frame.width * frame.height,
                 sample_words = pixel_words * frame.samples;
    uint64_t sum = hash(hash(1, drawn.depth, sample_words), drawn.stencil, sample_words);
    for (uint32_t i = 0; i < frame.color_count; i++)
        sum = hash(hash(sum, drawn.colors[i], sample_words), drawn.resolved[i], pixel_words);
    return sum;
}

/* Overlapping, see-through patches of fractional levels, whose triangles a geometry shader shrinks.
 */
static uint64_t hash_patches(struct gpu *device, struct scene_size size)
{
    const struct gpu_target target =
        gpu_color_target(device, VK_FORMAT_R32G32B32A32_SFLOAT, size.width, size.height);
    struct gpu_graphics state = gpu_graphics(device, &target, NULL);
    state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    state.patch_size = 3;
    state.blends[0] = gpu_blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    state.control = remembered_module(
        device, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, "%s",
        "layout(vertices = 3) out;"
        "void main() {"
        "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
        "    barrier();"
        "    gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 1 + 5 * "
        "abs(gl_out[0].gl_Position.x);"
        "}");
    state.evaluation =
        remembered_module(device, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "%s",
                          "layout(triangles, fractional_even_spacing) in;"
                          "void main() {"
                          "    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, "
                          "gl_in[2].gl_Position) * gl_TessCoord;"
                          "    gl_Position.xy += 0.1 * sin(7 * gl_Position.yx);"
                          "}");
    state.geometry = remembered_module(
        device, VK_SHADER_STAGE_GEOMETRY_BIT, "%s",
        "layout(triangles) in;"
        "layout(triangle_strip, max_vertices = 3) out;"
        "layout(location = 0) out vec4 tint;"
        "void main() {"
        "    for (int i = 0; i < 3; i++) {"
        "        gl_Position = mix(gl_in[i].gl_Position, gl_in[0].gl_Position, 0.2);"
        "        tint = vec4(fract(gl_Position.xy * gl_PrimitiveIDIn), i, 0.4);"
        "        EmitVertex();"
        "    }"
        "}");
    VkPipeline pipeline = gpu_graphics_pipeline(
        device, &state,
        remembered_module(
            device, VK_SHADER_STAGE_VERTEX_BIT,
            "void main() { gl_Position = vec4(sin(gl_VertexIndex * vec2(0.61, 0.83)), 0.5, 1); }"),
        remembered_module(device, VK_SHADER_STAGE_FRAGMENT_BIT,
                          "layout(location = 0) in vec4 tint; layout(location = 0) out vec4 c; "
                          "void main() { c = tint; }"));
    VkCommandBuffer commands = gpu_begin(device);
    gpu_begin_pass(commands, &target, (struct gpu_pass){0});
    gpu_bind_graphics(commands, pipeline, NULL);
    vkCmdDraw(commands, 3 * 100, 1, 0, 0);
    vkCmdEndRendering(commands);
    gpu_finish(device, commands);
    return hash_picture(read_picture(device, target.colors, "the patches"));
}

static struct hashes hash_pictures(struct gpu *device, struct scene_size size)
{
    const size_t lasting_objects = device->object_count;
    struct hashes hashes = {0};
    assert_true(scene_count <= MOST_SCENES);
    for (size_t i = 0; i < scene_count; i++) {
        hashes.scenes[i] = hash_picture(draw_scene(device, &scenes[i], size));
        gpu_destroy_since(device, lasting_objects);
    }
    for (uint32_t i = 0; i < FRAME_COUNT; i++) {
        hashes.frames[i] = hash_frame(device, FIRST_SEED + i, size.width);
        gpu_destroy_since(device, lasting_objects);
    }
    hashes.patches = hash_patches(device, size);
    return hashes;
}

static struct hashes hash_plainly(struct scene_size size)
{
    struct gpu *plain = gpu_open(&(struct gpu_options){plainest});
    const struct hashes hashes = hash_pictures(plain, size);
    gpu_close(plain);
    return hashes;
}

static void assert_same(const struct hashes *hashes, const struct hashes *wanted)
{
    for (size_t i = 0; i < scene_count; i++)
        if (hashes->scenes[i] != wanted->scenes[i])
            print_error("the scene %s differs\n", scenes[i].name);
    for (uint32_t i = 0; i < FRAME_COUNT; i++)
        if (hashes->frames[i] != wanted->frames[i])
            print_error("the frame of seed %u differs\n", FIRST_SEED + i);
    assert_int_equal(hashes->patches, wanted->patches);
    assert_true(memcmp(hashes, wanted, sizeof *hashes) == 0);
}

static void pictures_are_the_same(void **state)
{
    static struct hashes wanted;
    if (!wanted.scenes[0])
        wanted = hash_plainly(small);
    const struct hashes hashes = hash_pictures(gpu, small);
    assert_same(&hashes, &wanted);
}

/* Any report would fail the test when its device closes. */
static void checkers_find_nothing_and_change_nothing(void **state)
{
    const struct hashes wanted = hash_plainly(tiny), hashes = hash_pictures(gpu, tiny);
    assert_same(&hashes, &wanted);
}

/* The oracle rounds some functions in its own way, which may also tip a pixel over an edge. */
__attribute__((unused)) static void scenes_are_close_to_the_oracle(void **state)
{
    struct gpu *plain = gpu_open(&(struct gpu_options){plainest});
    size_t wrong_scenes = 0;
    for (size_t i = 0; i < scene_count; i++) {
        const struct gpu_buffer picture = draw_scene(plain, &scenes[i], tiny);
        const uint8_t *bytes = picture.data, *wanted = draw_scene(gpu, &scenes[i], tiny).data;
        size_t far_off = 0;
        for (size_t k = 0; k < picture.size; k++)
            far_off += abs(bytes[k] - wanted[k]) > 2;
        if (far_off > picture.size / 400) {
            print_error("%zu values of %s are far from the oracle's\n", far_off, scenes[i].name);
            wrong_scenes++;
        }
    }
    gpu_close(plain);
    assert_int_equal(wrong_scenes, 0);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(pictures_are_the_same, "TUFF_COMPILE=never TUFF_THREADS=7"),
        TEST_WITH(pictures_are_the_same, "TUFF_COMPILE=auto TUFF_THREADS=2 TUFF_ISA=avx2"),
        TEST_WITH(pictures_are_the_same, "TUFF_COMPILE=first TUFF_THREADS=3"),
        TEST_WITH(checkers_find_nothing_and_change_nothing, "TUFF_DEBUG=bounds,sync,races,poison"),
#ifndef __SANITIZE_THREAD__ /* these are slow there, and could show no other race */
        TEST_WITH(pictures_are_the_same, "TUFF_COMPILE=first TUFF_THREADS=1 TUFF_ISA=sse4.2"),
        TEST_WITH(scenes_are_close_to_the_oracle, "TUFF_DEBUG=interpret"),
#endif
    };
    return RUN_TESTS(tests, argc, argv);
}
