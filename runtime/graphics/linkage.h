/* A vertex and a fragment shader, and which of the one's streams feed the other's. Linking compiles
 * nothing. */
#pragma once

#include "runtime/shader/kernel.h"

struct tuff_linkage {
    struct tuff_kernel *vertex;
    struct tuff_kernel *fragment; /* may be NULL */
    uint32_t attribute_mask;      /* the locations that the vertex shader reads */
};

/* The result holds no pointer into itself, and is good for as long as the kernels are. */
void tuff_link_shaders(struct tuff_linkage *linkage, struct tuff_kernel *vertex,
                       struct tuff_kernel *fragment);
