/* Evaluates one GLSL expression on an image for many inputs. */
#pragma once

#include "tests/api/fixture.h"
#include "tests/support/images.h"

enum {
    PROBE_COUNT = 64
};

/* The shader's `p` and `q`, and what the expression gave. */
struct probe {
    float p[4], q[4];
    union {
        float floats[4];
        uint32_t words[4];
    };
};

struct prober {
    struct gpu_buffer buffer;
    struct probe *probes; /* PROBE_COUNT of them, which the test fills */
    struct gpu_set set;
    VkPipeline pipeline;
};

/* `declaration` is that of `image`, after "layout(binding = 1". The expression gives a vec4. */
struct prober prober_create(struct gpu_binding image, const char *declaration,
                            const char *expression);
void prober_run(const struct prober *prober, struct gpu_binding image);

/* A seeded sequence, which starts afresh in each test program. */
uint32_t random_below(uint32_t limit);
float random_between(float low, float high);
void random_bytes(void *data, size_t size);
