/* The objects of the ring and their meshes. frame.glsl has the same structures. */
#pragma once

#include "tools/demo/device.h"

enum {
    SHAPE_COUNT = 8, /* the last is a crystal */
    DETAIL_COUNT = 4,
};

struct object {
    float orbit, phase, speed, height, size;
    _Alignas(16) float spin_axis[3];
    float chance;
};

/* A part of the scene's indices. It fits in the unit sphere. */
struct mesh {
    uint32_t index_count, first_index;
    int32_t vertex_offset;
};

struct scene {
    uint32_t object_count;
    struct buffer objects;
    struct buffer meshes;   /* each shape at each level of detail */
    struct buffer vertices; /* three floats each */
    struct buffer indices;  /* 16 bits each */
};

struct scene scene_create(const struct device *device);
void scene_destroy(const struct device *device, struct scene *scene);
