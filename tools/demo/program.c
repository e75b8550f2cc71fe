/* Reads a picture's size, saves a picture, and tells the time. */
#include "tools/demo/program.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    MAX_SIDE = 16384
};

bool parse_size(const char *text, uint32_t size[2])
{
    for (int axis = 0; axis < 2; axis++) {
        char *end;
        const unsigned long side = strtoul(text, &end, 10);
        if (side < 1 || side > MAX_SIDE || *end != (axis == 0 ? 'x' : '\0')) {
            fprintf(stderr, "demo: --size wants WIDTHxHEIGHT, each from 1 to %d\n", MAX_SIDE);
            return false;
        }
        size[axis] = side;
        text = end + 1;
    }
    return true;
}

bool save_png(const char *path, const void *pixels, const uint32_t size[2])
{
    png_image png = {
        .version = PNG_IMAGE_VERSION,
        .width = size[0],
        .height = size[1],
        .format = PNG_FORMAT_RGBA,
    };
    if (png_image_write_to_file(&png, path, 0, pixels, 0, NULL))
        return true;
    fprintf(stderr, "demo: cannot save %s: %s\n", path, png.message);
    return false;
}

double seconds_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}
