/* The benchmark's kernels. Each is shaders/NAME.comp with a twin in plain C that gives the same
 * results. Neither changes its inputs, so both can run again and again. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    KERNEL_MAX_BUFFERS = 5
};

enum kernel_content {
    KERNEL_UNUSED,
    KERNEL_RANDOM_WORDS,
    KERNEL_RANDOM_FLOATS,  /* from 0 to 1 */
    KERNEL_RANDOM_HALVES,  /* likewise */
    KERNEL_RANDOM_INDICES, /* below the length of buffer 0, in words */
    KERNEL_RESULT_WORDS,
    KERNEL_RESULT_FLOATS,
    KERNEL_RESULT_PIXELS,   /* bytes that may be two off, as a sampler's weights have only 8 bits */
    KERNEL_RESULT_COUNTERS, /* words that each run first clears */
};

struct kernel_buffer {
    enum kernel_content content;
    size_t words;
    uint32_t image_width; /* if the shader sees the words as an RGBA8 image */
    bool is_sampled;      /* bilinearly, with clamped edges */
};

struct kernel {
    const char *name;
    void (*twin)(void *const *buffers);
    uint32_t group_count[3];
    struct kernel_buffer buffers[KERNEL_MAX_BUFFERS];
    /* The share of results that may differ, where one rounding can change a whole answer. */
    double chaotic_share;
};

extern const struct kernel kernels[];
extern const size_t kernel_count;
