/* Vectors and matrices, laid out as GLSL's are in a uniform block. */
#pragma once

#include <math.h>
#include <stdint.h>

#define TURN 6.2831853f

/* A point or a direction leaves its fourth number at zero. */
typedef float vec4 __attribute__((vector_size(16)));

struct mat4 {
    vec4 columns[4];
};

static inline float dot(vec4 a, vec4 b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline vec4 cross(vec4 a, vec4 b)
{
    return (vec4){a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

static inline vec4 normalize(vec4 a)
{
    return a / sqrtf(dot(a, a));
}

static inline vec4 mix(vec4 a, vec4 b, float share)
{
    return a + (b - a) * share;
}

static inline float saturate(float value)
{
    return fminf(fmaxf(value, 0), 1);
}

/* On the ground, so many turns round the vertical axis. */
static inline vec4 on_circle(float radius, float turns)
{
    return (vec4){radius * cosf(TURN * turns), 0, -radius * sinf(TURN * turns)};
}

static inline vec4 hue(float turns)
{
    return 0.5f + 0.5f * (vec4){cosf(TURN * turns), cosf(TURN * (turns - 1 / 3.f)),
                                cosf(TURN * (turns + 1 / 3.f)), 1};
}

/* As R8G8B8A8_UNORM. */
static inline uint32_t pack_color(vec4 color)
{
    uint32_t word = 0;
    for (int i = 0; i < 4; i++)
        word |= (uint32_t)(saturate(color[i]) * 255 + 0.5f) << 8 * i;
    return word;
}

/* Scales, tilts about x, turns about y, and then moves. */
static inline struct mat4 place(vec4 position, float scale, float turns, float tilt)
{
    const vec4 x = on_circle(1, turns), level_z = on_circle(1, turns - 0.25f);
    const vec4 y = (vec4){0, cosf(TURN * tilt)} + level_z * sinf(TURN * tilt);
    return (struct mat4){
        {x * scale, y * scale, cross(x, y) * scale, position + (vec4){0, 0, 0, 1}}};
}
