/* Generated draws give the same pixels as the same draws recorded one by one. */
#include "tests/api/draw_stream.h"
#include "tests/api/probe.h"

#include <stdio.h>
#include <string.h>

#define FORMS(function) \
    TEST(function##_of_groups), TEST(function##_of_pipelines), TEST(function##_of_shaders)
#define DEFINE_FORMS(function)                        \
    static void function##_of_groups(void **state)    \
    {                                                 \
        function(NV_GROUPS);                          \
    }                                                 \
    static void function##_of_pipelines(void **state) \
    {                                                 \
        function(EXT_PIPELINES);                      \
    }                                                 \
    static void function##_of_shaders(void **state)   \
    {                                                 \
        function(EXT_SHADERS);                        \
    }

enum {
    STREAMS_IN_A_PASS = 2,
    NOTE_BYTES = 512,
};

static bool coin(void)
{
    return random_below(2);
}

static struct stream_options random_options(const struct scene *scene)
{
    struct stream_options o = {1 + random_below(24)};
    o.chooses = random_below(4) && (!scene->view_mask || scene->form == NV_GROUPS);
    o.pushes = coin();
    o.is_indexed = coin();
    o.binds_indices = o.is_indexed && coin();
    o.renames_types = coin();
    o.is_preprocessed = coin();
    o.has_count_buffer = coin();
    o.binding_mask = random_below(4);
    if (scene->form == NV_GROUPS) {
        o.flips = coin();
        o.has_strides = coin();
        o.is_shuffled = coin();
        return o;
    }
    o.numbers = coin();
    o.is_counted = !random_below(3);
    o.keeps_vertex_shader = scene->form == EXT_SHADERS && !random_below(3);
    o.max_draw_count = 1 + random_below(4);
    return o;
}

static void init_random_stream(struct draw_stream *stream, const struct scene *scene)
{
    stream_init(stream, scene, random_options(scene));
    const uint32_t count = stream->options.count;
    *stream->count.words = random_below(count + 1 + (scene->form == NV_GROUPS ? count : 0));
    for (uint32_t i = 0; i < count; i++)
        stream->order.words[i] = random_below(count);
}

/* A plain draw follows each stream, and must stay in its place. */
static struct gpu_buffer render(const struct draw_stream *streams, uint32_t count, bool is_direct)
{
    const struct scene *scene = streams->scene;
    VkCommandBuffer commands = gpu_begin(gpu);
    for (uint32_t i = 0; !is_direct && i < count; i++)
        stream_preprocess(&streams[i], commands);
    scene_begin(scene, commands);
    for (uint32_t i = 0; i < count; i++) {
        (is_direct ? stream_record_directly : stream_execute)(&streams[i], commands);
        scene_bind(scene, commands);
        vkCmdDraw(commands, 4, 1, 4 * i, 0);
    }
    vkCmdEndRendering(commands);
    gpu_finish(gpu, commands);
    return scene_pixels(scene);
}

/* Returns a hash of the picture. */
static uint32_t assert_same_as_direct(const struct draw_stream *streams, uint32_t count)
{
    const struct gpu_buffer generated = render(streams, count, false),
                            direct = render(streams, count, true);
    uint32_t hash = 0;
    for (uint32_t i = 0; i < direct.size / 4; i++) {
        if (generated.words[i] != direct.words[i])
            fail_msg("pixel %u is %08x, and %08x when drawn directly", i, generated.words[i],
                     direct.words[i]);
        hash = 31 * hash + direct.words[i];
    }
    return hash;
}

static void check_random_streams(struct scene_options options, uint32_t rounds)
{
    struct scene scene;
    scene_init(&scene, options);
    const size_t kept = gpu->object_count;
    uint32_t changes = 0;
    for (uint32_t round = 0, last = 0; round < rounds; round++) {
        struct draw_stream streams[STREAMS_IN_A_PASS];
        for (uint32_t i = 0; i < COUNT_OF(streams); i++)
            init_random_stream(&streams[i], &scene);
        const uint32_t hash = assert_same_as_direct(streams, COUNT_OF(streams));
        changes += hash != last;
        last = hash;
        gpu_destroy_since(gpu, kept);
    }
    assert_true(changes > rounds * 3 / 4); /* so the streams did draw */
}

static void test_random_streams(enum scene_form form)
{
    check_random_streams((struct scene_options){form}, 80);
}
DEFINE_FORMS(test_random_streams)

/* Vulkan allows neither shader objects nor an execution set there. */
static void test_random_streams_in_two_views(void **state)
{
    check_random_streams((struct scene_options){NV_GROUPS, .view_mask = 3}, 8);
    check_random_streams((struct scene_options){EXT_PIPELINES, .view_mask = 3}, 8);
}

static void test_random_streams_of_groups_that_tessellate(void **state)
{
    check_random_streams((struct scene_options){NV_GROUPS, .tessellates = true}, 16);
}

static bool is_blank(const struct scene *scene)
{
    const struct gpu_buffer pixels = scene_pixels(scene);
    return !*pixels.words && memcmp(pixels.words, pixels.words + 1, pixels.size - 4) == 0;
}

static void test_a_condition_discards_the_draws(enum scene_form form)
{
    struct scene scene;
    struct draw_stream stream;
    scene_init(&scene, (struct scene_options){form});
    stream_init(&stream, &scene, (struct stream_options){16, .chooses = true});
    for (int is_inverted = 0; is_inverted < 2; is_inverted++) {
        VkCommandBuffer commands = gpu_begin(gpu);
        scene_begin(&scene, commands);
        begin_condition(commands, slots.handle, 0, is_inverted);
        stream_execute(&stream, commands);
        EXTENSION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
        vkCmdEndRendering(commands);
        gpu_finish(gpu, commands);
        assert_int_equal(is_blank(&scene), !is_inverted);
    }
}
DEFINE_FORMS(test_a_condition_discards_the_draws)

/* Most triangles are off the screen, so that each of the rest shows. */
static void scatter(struct draw_stream *stream, uint32_t visible_count)
{
    for (uint32_t i = 0; i < stream->options.count; i++) {
        stream->sequences[i].draw = (VkDrawIndirectCommand){3, 1};
        if (random_below(stream->options.count) >= visible_count)
            stream->sequences[i].shift[0] = 4;
    }
}

/* First the driver's memory for generated draws fills up, with draws that are too short to wait in
 * the pass, while a few others do. Then the pass itself fills up. */
static void test_more_draws_than_can_wait(void **state)
{
    struct scene scene;
    struct draw_stream stream;
    scene_init(&scene, (struct scene_options){NV_GROUPS});
    stream_init(&stream, &scene,
                (struct stream_options){60000, .chooses = true, .pushes = true, .binding_mask = 3,
                                        .flips = true});
    scatter(&stream, 100);
    for (uint32_t i = 0; i < 40000; i++)
        if (stream.sequences[i].shift[0] > 1)
            stream.sequences[i].draw.vertexCount = 1;
    assert_int_not_equal(assert_same_as_direct(&stream, 1), 0);
}

static void test_more_pairs_of_shaders_than_stay_linked(void **state)
{
    enum {
        SIDE = 70
    };
    struct scene scene;
    struct draw_stream stream;
    scene_init(&scene, (struct scene_options){EXT_SHADERS});
    for (uint32_t slot = 2 * MATERIAL_COUNT; slot < 2 * SIDE; slot++)
        scene_write_shader(scene.set, slot,
                           scene_material_shader(slot % 2, slot / 2 % MATERIAL_COUNT));
    stream_init(
        &stream, &scene,
        (struct stream_options){SIDE * SIDE, .chooses = true, .pushes = true, .binding_mask = 3});
    scatter(&stream, 100);
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        stream.sequences[i].choices[0] = 2 * (i % SIDE);
        stream.sequences[i].choices[1] = 2 * (i / SIDE) + 1;
    }
    assert_int_not_equal(assert_same_as_direct(&stream, 1), 0);
}

/* The new shader takes the old one's place in the driver's tables. */
static void test_a_slot_gets_another_shader_between_passes(void **state)
{
    struct scene scene;
    struct draw_stream stream;
    scene_init(&scene, (struct scene_options){EXT_SHADERS});
    stream_init(&stream, &scene, (struct stream_options){16, .chooses = true});
    const uint32_t before = assert_same_as_direct(&stream, 1);
    gpu_destroy(gpu, scene.shaders[2][0]);
    scene_write_shader(scene.set, 4, scene.shaders[2][0] = scene_material_shader(0, 1));
    assert_int_not_equal(assert_same_as_direct(&stream, 1), before);
}

static void test_buffers_in_imported_memory(void **state)
{
    static _Alignas(4096) char pages[4096];
    struct scene scene;
    struct draw_stream stream;
    scene_init(&scene, (struct scene_options){EXT_PIPELINES});
    memcpy(pages, scene.vertices.data, scene.vertices.size);
    scene.vertices = gpu_imported_buffer(gpu, pages, sizeof pages);
    stream_init(&stream, &scene, (struct stream_options){16, .binding_mask = 3});
    assert_same_as_direct(&stream, 1);

    /* A size that reaches past the memory is cut, so vertices out there read as zeros. */
    stream.sequences[0].vertices[0] =
        (VkBindVertexBufferIndirectCommandEXT){scene.vertices.address, UINT32_MAX, 1 << 11};
    stream.sequences[0].draw = (VkDrawIndirectCommand){64, 1, 1 << 20};
    stream.options.count = 1;
    assert_success(stream_run(&stream));
    assert_true(is_blank(&scene));
}

static void test_null_buffers_read_as_zeros(void **state)
{
    struct scene scene;
    struct draw_stream stream;
    scene_init(&scene, (struct scene_options){EXT_PIPELINES});
    stream_init(&stream, &scene,
                (struct stream_options){8, .is_indexed = true, .binds_indices = true,
                                        .renames_types = true, .binding_mask = 1});
    for (uint32_t i = 0; i < 8; i++) {
        stream.sequences[i].indexed = (VkDrawIndexedIndirectCommand){6, 1};
        if (i % 2)
            stream.sequences[i].indices = (VkBindIndexBufferIndirectCommandEXT){0};
        else
            stream.sequences[i].vertices[0].bufferAddress = 0;
    }
    assert_success(stream_run(&stream));
    assert_true(is_blank(&scene));
}

static VkBool32 keep_note(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                          VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT *data, void *note)
{
    snprintf(note, NOTE_BYTES, "%s", data->pMessage);
    return VK_FALSE;
}

static void test_each_sequence_is_logged(void **state)
{
    struct scene scene;
    struct draw_stream stream;
    scene_init(&scene, (struct scene_options){EXT_PIPELINES});
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, scene.chosen[2], "glass");
    stream_init(&stream, &scene,
                (struct stream_options){2, .chooses = true, .is_indexed = true, .numbers = true});
    stream.sequences[1].choices[0] = 2;
    stream.sequences[1].indexed = (VkDrawIndexedIndirectCommand){6, 0, 5, -4, 3};

    char note[NOTE_BYTES] = "";
    const VkDebugUtilsMessengerCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
        VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT |
            VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        keep_note, note};
    VkDebugUtilsMessengerEXT messenger;
    assert_success(
        EXTENSION(gpu, vkCreateDebugUtilsMessengerEXT)(gpu->instance, &info, NULL, &messenger));
    assert_success(stream_run(&stream));
    EXTENSION(gpu, vkDestroyDebugUtilsMessengerEXT)(gpu->instance, messenger, NULL);
    assert_non_null(
        strstr(note, "sequence 1: pipeline \"glass\", 6 indices from 5, vertex offset -4, "
                     "0 instances from 3, push constants 3dcccccd bdcccccd 00000001 0000001d"));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        FORMS(test_random_streams),
        TEST(test_random_streams_in_two_views),
        TEST(test_random_streams_of_groups_that_tessellate),
        FORMS(test_a_condition_discards_the_draws),
        TEST(test_more_draws_than_can_wait),
        TEST(test_more_pairs_of_shaders_than_stay_linked),
        TEST(test_a_slot_gets_another_shader_between_passes),
        TEST(test_buffers_in_imported_memory),
        TEST(test_null_buffers_read_as_zeros),
        TEST_WITH(test_each_sequence_is_logged, "TUFF_DEBUG=dgc"),
    };
    return RUN_TESTS(tests, argc, argv);
}
