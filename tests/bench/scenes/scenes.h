/* The benchmark's scenes: frames like those of real programs, which any driver can draw. */
#pragma once

#include "tests/support/drawing.h"

enum {
    SCENE_WIDTH = 1280,
    SCENE_HEIGHT = 720,
};

/* Tests draw the same scenes smaller, and with one in `thinning` of their many things. */
struct scene_size {
    uint32_t width, height, thinning;
};

struct stage;

struct scene {
    const char *name;
    void (*record)(struct stage *stage);
    /* How far a correct driver may be from the reference: see check.h. */
    float color_tolerance, detail_tolerance;
};

/* The commands can be run again and again. The picture has 8 bits each of blue, green, red and
 * alpha. The device owns both. */
struct scene_frame {
    VkCommandBuffer commands;
    struct gpu_image picture;
};

extern const struct scene scenes[];
extern const size_t scene_count;

struct scene_frame scene_prepare(struct gpu *gpu, const struct scene *scene,
                                 struct scene_size size);
