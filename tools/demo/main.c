/* The demo's command line and its output. It is an ordinary Vulkan program: see docs/demo.md. */
#include "tools/demo/program.h"
#include "tools/demo/renderer.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

static const char usage[] =
    "Usage: tuff-demo [OPTION...]\n"
    "Draws a Julia set in tiles. A shader picks each tile's pipeline and writes its commands,\n"
    "which run through VK_NV_device_generated_commands_compute.\n"
    "\n"
    "  --ext                use VK_EXT_device_generated_commands instead\n"
    "  --direct             record the same commands on the host instead\n"
    "  --size WIDTHxHEIGHT  in pixels (960x540)\n"
    "  --show-tiles         outline the tiles that took the costly pipeline\n"
    "  --output FILE        where to save the picture (tuff-demo.png)\n";

static void print_report(const struct renderer *renderer, const char *path)
{
    const struct sequence *sequences = renderer->stream.mapped;
    uint32_t costly = 0;
    for (uint32_t i = 0; i < renderer->tile_count; i++)
        costly += sequences[i].pipeline == renderer->frame.pipeline_tokens[TILE_COSTLY];

    printf("device:    %s\n", renderer->device.properties.deviceName);
    printf("sequences: %u (%u cheap, %u costly)\n", renderer->tile_count,
           renderer->tile_count - costly, costly);
    printf("time:      %.1f ms\n", renderer->frame_seconds * 1e3);
    printf("picture:   %s\n", path);
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"ext", no_argument, NULL, 'e'},
        {"direct", no_argument, NULL, 'd'},
        {"size", required_argument, NULL, 's'},
        {"show-tiles", no_argument, NULL, 't'},
        {"output", required_argument, NULL, 'o'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct renderer renderer = {.frame.size = {960, 540}};
    void (*render)(struct renderer *) = render_generated_nv;
    const char *path = "tuff-demo.png";

    for (int option; (option = getopt_long(argc, argv, "o:h", options, NULL)) != -1;) {
        switch (option) {
        case 'e':
            render = render_generated_ext;
            break;
        case 'd':
            render = render_direct;
            break;
        case 's':
            if (!parse_size(optarg, renderer.frame.size))
                return EXIT_USAGE;
            break;
        case 't':
            renderer.frame.show_tiles = VK_TRUE;
            break;
        case 'o':
            path = optarg;
            break;
        case 'h':
            fputs(usage, stdout);
            return EXIT_SUCCESS;
        default:
            fputs(usage, stderr);
            return EXIT_USAGE;
        }
    }
    if (optind < argc) {
        fprintf(stderr, "demo: unexpected argument '%s'\n%s", argv[optind], usage);
        return EXIT_USAGE;
    }

    render(&renderer);
    const bool saved = save_png(path, renderer.image.mapped, renderer.frame.size);
    if (saved)
        print_report(&renderer, path);
    renderer_close(&renderer);
    return saved ? EXIT_SUCCESS : EXIT_FAILURE;
}
