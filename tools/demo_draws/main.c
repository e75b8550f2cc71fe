/* The command line and the output of the demo of generated draws. It is an ordinary Vulkan program:
 * see docs/demo.md. */
#include "tools/demo/program.h"
#include "tools/demo_draws/renderer.h"
#include "tools/demo_draws/window.h"

#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char usage[] =
    "Usage: tuff-demo-draws [OPTION...]\n"
    "Draws a planet's ring. A shader culls its objects, picks each one's material and writes the\n"
    "draws, which run through VK_NV_device_generated_commands.\n"
    "\n"
    "  --ext                use VK_EXT_device_generated_commands instead\n"
    "  --direct             record the same commands on the host instead\n"
    "  --size WIDTHxHEIGHT  in pixels (960x540)\n"
    "  --time SECONDS       how long the ring has turned (0)\n"
    "  --no-culling         draw every object, seen or not\n"
    "  --output FILE        where to save the picture (tuff-demo-draws.png)\n"
    "  --window             show it turning in a window instead, until Escape\n"
    "  --frames N           the same, for at most N frames\n";

struct options {
    const struct way *way;
    uint32_t size[2];
    double time;
    bool culls;
    const char *path;
    double most_frames; /* in a window; 0 for none */
};

static double parse_number(const char *option, const char *text, double least)
{
    const double most = 1e6;
    char *end;
    const double number = strtod(text, &end);
    if (end != text && !*end && number >= least && number <= most)
        return number;
    fprintf(stderr, "demo: %s wants a number from %.0f to %.0f\n", option, least, most);
    exit(EXIT_USAGE);
}

static struct options parse_options(int argc, char **argv)
{
    static const struct option known[] = {
        {"ext", no_argument, NULL, 'e'},        {"direct", no_argument, NULL, 'd'},
        {"size", required_argument, NULL, 's'}, {"time", required_argument, NULL, 't'},
        {"no-culling", no_argument, NULL, 'n'}, {"output", required_argument, NULL, 'o'},
        {"window", no_argument, NULL, 'w'},     {"frames", required_argument, NULL, 'f'},
        {"help", no_argument, NULL, 'h'},       {0},
    };
    struct options options = {&generated_nv_way, {960, 540}, 0, true, "tuff-demo-draws.png"};
    for (int option; (option = getopt_long(argc, argv, "o:h", known, NULL)) != -1;) {
        switch (option) {
        case 'e':
            options.way = &generated_ext_way;
            break;
        case 'd':
            options.way = &direct_way;
            break;
        case 's':
            if (!parse_size(optarg, options.size))
                exit(EXIT_USAGE);
            break;
        case 't':
            options.time = parse_number("--time", optarg, 0);
            break;
        case 'n':
            options.culls = false;
            break;
        case 'o':
            options.path = optarg;
            break;
        case 'w':
            options.most_frames = options.most_frames ? options.most_frames : INFINITY;
            break;
        case 'f':
            options.most_frames = floor(parse_number("--frames", optarg, 1));
            break;
        case 'h':
            fputs(usage, stdout);
            exit(EXIT_SUCCESS);
        default:
            fputs(usage, stderr);
            exit(EXIT_USAGE);
        }
    }
    if (optind < argc) {
        fprintf(stderr, "demo: unexpected argument '%s'\n%s", argv[optind], usage);
        exit(EXIT_USAGE);
    }
    return options;
}

/* Of the last frame. */
static void print_report(const struct renderer *renderer, double frame_seconds)
{
    const struct sequence *sequences = renderer->stream.mapped;
    const uint32_t count = *(const uint32_t *)renderer->sequence_count.mapped;
    uint32_t counts[MATERIAL_COUNT] = {0};
    for (uint32_t i = 0; i < count; i++)
        counts[sequences[i].material]++;

    printf("device:    %s\n", renderer->device.properties.deviceName);
    printf("objects:   %u\n", renderer->scene.object_count);
    printf("sequences: %u (%u rock, %u ice, %u gold, %u lava)\n", count, counts[MATERIAL_ROCK],
           counts[MATERIAL_ICE], counts[MATERIAL_GOLD], counts[MATERIAL_LAVA]);
    printf("time:      %.1f ms\n", frame_seconds * 1e3);
}

static bool draw_to_file(const struct renderer *renderer, const struct options *options)
{
    const struct device *device = &renderer->device;
    const VkExtent2D size = renderer->target.size;
    struct buffer pixels = buffer_create(device, sizeof(uint32_t) * size.width * size.height,
                                         VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    const VkBufferImageCopy whole = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, .layerCount = 1},
        .imageExtent = {size.width, size.height, 1},
    };
    const double start = seconds_now();
    VkCommandBuffer commands = renderer_record_frame(renderer, options->time, options->culls);
    vkCmdCopyImageToBuffer(commands, renderer->target.picture.image,
                           VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, pixels.handle, 1, &whole);
    commands_finish(device, commands);
    const double seconds = seconds_now() - start;

    const bool saved = save_png(options->path, pixels.mapped, options->size);
    if (saved) {
        print_report(renderer, seconds);
        printf("picture:   %s\n", options->path);
    }
    buffer_destroy(device, &pixels);
    return saved;
}

static void draw_to_window(const struct renderer *renderer, const struct options *options)
{
    struct window *window = window_open(&renderer->device, renderer->target.size, "Planetary ring");
    const double start = seconds_now();
    double elapsed = 0;
    uint64_t frames = 0;
    do {
        window_show(window, &renderer->target,
                    renderer_record_frame(renderer, options->time + elapsed, options->culls));
        elapsed = seconds_now() - start;
    } while (++frames < options->most_frames && window_is_wanted(window));
    window_close(window);
    print_report(renderer, elapsed / frames);
    printf("frames:    %llu\n", (unsigned long long)frames);
}

int main(int argc, char **argv)
{
    const struct options options = parse_options(argc, argv);
    struct renderer renderer;
    renderer_open(&renderer, options.way, (VkExtent2D){options.size[0], options.size[1]},
                  options.most_frames ? window_surface_extension : NULL);
    bool succeeded = true;
    if (options.most_frames)
        draw_to_window(&renderer, &options);
    else
        succeeded = draw_to_file(&renderer, &options);
    renderer_close(&renderer);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
