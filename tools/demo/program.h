/* What the demos share outside Vulkan. Whatever returns false has said why on standard error. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    EXIT_USAGE = 2
};

/* The argument of --size. */
bool parse_size(const char *text, uint32_t size[2]);

/* The pixels are RGBA, of 8 bits each. */
bool save_png(const char *path, const void *pixels, const uint32_t size[2]);

double seconds_now(void);
