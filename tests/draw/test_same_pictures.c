/* The benchmark's scenes and random frames have the same bits under every setting. */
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
    uint64_t scenes[MOST_SCENES], frames[FRAME_COUNT];
};

static uint64_t hash(uint64_t sum, const void *data, size_t word_count)
{
    for (const uint32_t *word = data; data && word_count--; word++) {
        sum = (sum ^ *word) * 0x9e3779b97f4a7c15u;
        sum ^= sum >> 32;
    }
    return sum;
}

static struct gpu_buffer draw_scene(struct gpu *device, const struct scene *scene,
                                    struct scene_size size)
{
    const struct scene_frame frame = scene_prepare(device, scene, size);
    assert_success(gpu_run(device, frame.commands));
    const struct gpu_buffer picture = gpu_read(device, &frame.picture, VK_IMAGE_ASPECT_COLOR_BIT);
    if (memcmp(picture.words, picture.words + 1, picture.size - sizeof *picture.words) == 0)
        fail_msg("%s is blank", scene->name);
    return picture;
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

static struct hashes hash_pictures(struct gpu *device, struct scene_size size)
{
    const size_t lasting_objects = device->object_count;
    struct hashes hashes = {0};
    assert_true(scene_count <= MOST_SCENES);
    for (size_t i = 0; i < scene_count; i++) {
        const struct gpu_buffer picture = draw_scene(device, &scenes[i], size);
        hashes.scenes[i] = hash(1, picture.words, picture.size / sizeof *picture.words);
        gpu_destroy_since(device, lasting_objects);
    }
    for (uint32_t i = 0; i < FRAME_COUNT; i++) {
        hashes.frames[i] = hash_frame(device, FIRST_SEED + i, size.width);
        gpu_destroy_since(device, lasting_objects);
    }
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
static void scenes_are_close_to_the_oracle(void **state)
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
        TEST_WITH(pictures_are_the_same, "TUFF_COMPILE=first TUFF_THREADS=1 TUFF_ISA=sse4.2"),
        TEST_WITH(checkers_find_nothing_and_change_nothing, "TUFF_DEBUG=bounds,sync,races,poison"),
        TEST_WITH(scenes_are_close_to_the_oracle, "TUFF_DEBUG=interpret"),
    };
    return RUN_TESTS(tests, argc, argv);
}
