/* How a shader asks the runtime for an image access that it has no code of its own for. */
#pragma once

#include "runtime/image/descriptors.h"

enum tuff_image_operation {
    TUFF_IMAGE_READ,
    TUFF_IMAGE_WRITE,
    TUFF_IMAGE_SAMPLE,
    TUFF_IMAGE_GATHER,
    TUFF_IMAGE_QUERY_LOD,
};

enum {
    TUFF_IMAGE_SITE_BITS = 6,
};

/* What is known of an access at compile time. */
union tuff_image_access {
    struct {
        uint32_t operation : 3;
        uint32_t dimensions : 2; /* 2 for a cube */
        uint32_t is_cube : 1;    /* only when sampling; elsewhere faces are layers */
        uint32_t is_arrayed : 1;
        uint32_t has_gradients : 1;
        /* Lanes come in quads, whose coordinates give the gradients. The level is a bias. */
        uint32_t is_implicit : 1;
        uint32_t compares : 1;
        uint32_t component : 2; /* to gather */
        /* The builder sets the rest. */
        uint32_t has_offsets : 1;
        uint32_t has_sample_index : 1;
        uint32_t has_min_lod : 1;
        uint32_t site : TUFF_IMAGE_SITE_BITS; /* tells a shader's accesses apart, as a hint */
    };
    uint32_t word;
};

/* Whether it goes through a sampler. */
static inline bool tuff_access_samples(union tuff_image_access access)
{
    return access.operation >= TUFF_IMAGE_SAMPLE;
}

/* The fields of a request. Sampling takes floats where reading and writing take integers. Those
 * that the access has no use for may hold anything. */
enum tuff_request_field {
    TUFF_REQUEST_IS_ON, /* the call sets it: all ones or zero */
    TUFF_REQUEST_IMAGE, /* the halves of the descriptor's address, which may be 0 */
    TUFF_REQUEST_COORDINATES = TUFF_REQUEST_IMAGE + 2, /* x, y, and z or the layer */
    TUFF_REQUEST_LOD = TUFF_REQUEST_COORDINATES + 3,
    TUFF_REQUEST_TEXEL, /* what is written, or the result */
    TUFF_REQUEST_SAMPLE_INDEX = TUFF_REQUEST_TEXEL + 4,
    TUFF_REQUEST_SAMPLER,
    TUFF_REQUEST_CUBE_LAYER = TUFF_REQUEST_SAMPLER + TUFF_SAMPLER_WORDS,
    TUFF_REQUEST_REFERENCE,
    TUFF_REQUEST_MIN_LOD,
    TUFF_REQUEST_OFFSETS,
    TUFF_REQUEST_GRADIENTS = TUFF_REQUEST_OFFSETS + 3, /* along x, then along y */
    TUFF_REQUEST_FIELD_COUNT = TUFF_REQUEST_GRADIENTS + 6,
};
