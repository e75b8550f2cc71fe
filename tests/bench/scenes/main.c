/* Draws, times and checks the scenes on one driver, for tools/bench or by itself. */
#include "tests/bench/scenes/check.h"
#include "tests/bench/timing.h"

#include <getopt.h>
#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "usage: tuff-scenes [OPTION...] [SCENE...]\n"
    "Draws and checks those scenes, or all, and prints the best time of each.\n"
    "  --list               show the scenes' names\n"
    "  --frames N           draw each so many times, instead of until its time settles\n"
    "  --pictures PREFIX    save each picture as PREFIX, its name and .png\n"
    "  --write-references   store this driver's pictures as the right ones\n"
    "  --serve              time the scene that each line of input names, for tools/bench\n";

static struct {
    const char *picture_prefix;
    unsigned long frames;
    bool writes_references, serves;
} options;

/* The scene that was drawn last, which stays ready for the next round. */
static struct {
    const struct scene *scene;
    struct scene_frame frame;
    size_t lasting_objects;
} prepared;

static struct gpu *gpu;

/* Few programs that draw ask for robustness, and it costs some drivers time. */
static void drop_robustness(VkBaseOutStructure *chain)
{
    for (; chain; chain = chain->pNext) {
        if (chain->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2)
            ((VkPhysicalDeviceFeatures2 *)chain)->features.robustBufferAccess = VK_FALSE;
        if (chain->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES)
            ((VkPhysicalDeviceVulkan13Features *)chain)->robustImageAccess = VK_FALSE;
        if (chain->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT)
            *(VkPhysicalDeviceRobustness2FeaturesEXT *)chain =
                (VkPhysicalDeviceRobustness2FeaturesEXT){chain->sType, chain->pNext};
    }
}

static const struct scene *find_scene(const char *name)
{
    for (size_t i = 0; i < scene_count; i++)
        if (strcmp(scenes[i].name, name) == 0)
            return &scenes[i];
    fprintf(stderr, "tuff-scenes: there is no scene '%s'; --list shows them\n", name);
    exit(EXIT_FAILURE);
}

static void draw_frame(void *unused)
{
    assert_success(gpu_run(gpu, prepared.frame.commands));
}

static double time_scene(const struct scene *scene)
{
    if (prepared.scene != scene) {
        gpu_destroy_since(gpu, prepared.lasting_objects);
        prepared.scene = scene;
        prepared.frame =
            scene_prepare(gpu, scene, (struct scene_size){SCENE_WIDTH, SCENE_HEIGHT, 1});
        if (!options.frames)
            return measure_until_settled(draw_frame, NULL);
    }
    if (!options.frames)
        return measure_best(draw_frame, NULL);
    double best = INFINITY;
    for (unsigned long i = 0; i < options.frames; i++) {
        const double start = measure_clock();
        draw_frame(NULL);
        best = fmin(best, measure_clock() - start);
    }
    return best;
}

static void check_png(bool worked, const png_image *png, const char *path)
{
    if (worked)
        return;
    fprintf(stderr, "tuff-scenes: %s: %s\n", path, png->message);
    exit(EXIT_FAILURE);
}

static void write_png(const char *prefix, const void *pixels, uint32_t width, uint32_t height)
{
    char path[4096];
    snprintf(path, sizeof path, "%s%s.png", prefix, prepared.scene->name);
    png_image png = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = PNG_FORMAT_BGRA};
    check_png(png_image_write_to_file(&png, path, 0, pixels, 0, NULL), &png, path);
}

static void read_reference(struct summary *reference)
{
    char path[4096];
    snprintf(path, sizeof path, "%s%s.png", REFERENCE_PREFIX, prepared.scene->name);
    png_image png = {.version = PNG_IMAGE_VERSION};
    check_png(png_image_begin_read_from_file(&png, path), &png, path);
    assert_true(png.width == BLOCK_COLUMNS && png.height == BLOCK_ROWS);
    png.format = PNG_FORMAT_BGRA;
    check_png(png_image_finish_read(&png, NULL, reference, 0, NULL), &png, path);
}

static struct difference examine_picture(bool saves)
{
    static struct summary summary, reference;
    const size_t lasting_objects = gpu->object_count;
    const uint8_t *pixels = gpu_read(gpu, &prepared.frame.picture, VK_IMAGE_ASPECT_COLOR_BIT).data;
    if (saves)
        write_png(options.picture_prefix, pixels, SCENE_WIDTH, SCENE_HEIGHT);
    summarize(pixels, &summary);
    gpu_destroy_since(gpu, lasting_objects);
    if (options.writes_references)
        write_png(REFERENCE_PREFIX, &summary, BLOCK_COLUMNS, BLOCK_ROWS);
    read_reference(&reference);
    return compare_summaries(&summary, &reference);
}

/* Says whether the picture was right, and the driver and its layers silent. */
static bool run_scene(const struct scene *scene)
{
    const bool is_new = prepared.scene != scene;
    const double seconds = time_scene(scene);
    const struct difference difference = examine_picture(is_new && options.picture_prefix);
    char messages[sizeof gpu->messages];
    gpu_take_messages(gpu, messages);
    fputs(messages, stderr);
    const bool is_right =
        difference.color <= scene->color_tolerance && difference.detail <= scene->detail_tolerance;
    if (!is_right)
        fprintf(stderr,
                "tuff-scenes: %s is wrong: its colour is off by %.0f and its detail by %.3f, where "
                "%.0f and %.3f are allowed\n",
                scene->name, difference.color, difference.detail, scene->color_tolerance,
                scene->detail_tolerance);
    if (!options.serves)
        printf("%-18s %8.2f ms   colour off by %2.0f, detail by %.3f\n", scene->name, seconds * 1e3,
               difference.color, difference.detail);
    else if (is_right && !*messages)
        printf("%g\n", seconds);
    fflush(stdout);
    return is_right && !*messages;
}

static void parse_options(int argc, char **argv)
{
    static const struct option known[] = {
        {"frames", required_argument, NULL, 'f'},
        {"help", no_argument, NULL, 'h'},
        {"list", no_argument, NULL, 'l'},
        {"pictures", required_argument, NULL, 'p'},
        {"serve", no_argument, NULL, 's'},
        {"write-references", no_argument, NULL, 'w'},
        {0},
    };
    for (int option; (option = getopt_long(argc, argv, "", known, NULL)) != -1;) {
        if (option == 'l') {
            for (size_t i = 0; i < scene_count; i++)
                puts(scenes[i].name);
            exit(EXIT_SUCCESS);
        }
        if (option == 'h' || option == '?' ||
            (option == 'f' && !(options.frames = strtoul(optarg, NULL, 10)))) {
            fputs(usage, option == 'h' ? stdout : stderr);
            exit(option == 'h' ? EXIT_SUCCESS : EXIT_FAILURE);
        }
        if (option == 'p')
            options.picture_prefix = optarg;
        options.serves |= option == 's';
        options.writes_references |= option == 'w';
    }
}

int main(int argc, char **argv)
{
    parse_options(argc, argv);
    setenv("CMOCKA_TEST_ABORT", "1", true); /* or a failure outside a test would print nothing */
    gpu = gpu_open(&(struct gpu_options){.edit_features = drop_robustness});
    prepared.lasting_objects = gpu->object_count;

    bool all_right = true;
    if (options.serves)
        for (char name[64]; all_right && scanf("%63s", name) == 1;)
            all_right = run_scene(find_scene(name));
    else if (optind < argc)
        for (int i = optind; i < argc; i++)
            all_right &= run_scene(find_scene(argv[i]));
    else
        for (size_t i = 0; i < scene_count; i++)
            all_right &= run_scene(&scenes[i]);
    gpu_close(gpu);
    return all_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
