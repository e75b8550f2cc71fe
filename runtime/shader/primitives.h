/* What tessellation and geometry shaders declare, and the memory through which they see whole
 * primitives. Its layout depends on no other shader, so linking compiles nothing. */
#pragma once

#include "runtime/shader/streams.h"

enum {
    TUFF_MAX_PATCH_SIZE = 32,
    TUFF_MAX_TESSELLATION_LEVEL = 64,
    TUFF_MAX_GEOMETRY_INVOCATIONS = 32,
    TUFF_MAX_EMITTED_VERTICES = 1024,
    TUFF_MAX_VERTEX_STREAMS = 4,
    TUFF_MAX_FEEDBACK_BUFFERS = 4,
    TUFF_MAX_FEEDBACK_STRIDE = 2048,
    TUFF_EMISSION_BYTES = 1 << 20,
};

/* Each is also its number of corners. */
enum tuff_shape {
    TUFF_POINT = 1,
    TUFF_LINE,
    TUFF_TRIANGLE,
};

enum tuff_domain {
    TUFF_TRIANGLE_DOMAIN = 1,
    TUFF_QUAD_DOMAIN,
    TUFF_ISOLINE_DOMAIN,
};

enum tuff_spacing {
    TUFF_EQUAL_SPACING = 1,
    TUFF_EVEN_SPACING,
    TUFF_ODD_SPACING,
};

/* Either tessellation shader may say each. Zero is for what it leaves to the other. */
struct tuff_tessellation_modes {
    uint8_t domain;     /* enum tuff_domain */
    uint8_t spacing;    /* enum tuff_spacing */
    uint8_t patch_size; /* after the control shader */
    bool is_clockwise, makes_points;
};

static inline enum tuff_shape tuff_tessellated_shape(struct tuff_tessellation_modes modes)
{
    return modes.makes_points                    ? TUFF_POINT
           : modes.domain == TUFF_ISOLINE_DOMAIN ? TUFF_LINE
                                                 : TUFF_TRIANGLE;
}

struct tuff_geometry_modes {
    uint8_t shape; /* enum tuff_shape, of the strips that it emits */
    uint8_t invocations;
    uint16_t most_vertices;
    uint8_t stream_mask; /* the vertex streams that it emits to */
};

/* A row for each output of the stage before. */
typedef tuff_stream_words tuff_vertex_table[TUFF_OUTPUT_COUNT];

/* Primitive p of n vertices has the columns from p * n. A column of `patches` is a whole patch. */
struct tuff_patch_tables {
    tuff_vertex_table inputs;
    tuff_vertex_table outputs;
    tuff_vertex_table patches;
};

/* Each invocation of a geometry shader has room for its most vertices. One is a word of these bits,
 * and then a word for each output stream of the shader but TUFF_OUT_EMITTED. */
enum tuff_emission_header {
    TUFF_EMITTED_STREAM = TUFF_MAX_VERTEX_STREAMS - 1,
    TUFF_EMITTED_AFTER_END = TUFF_MAX_VERTEX_STREAMS, /* it starts a strip */
};

/* Where transform feedback puts a shader's outputs. */
struct tuff_feedback_layout {
    uint16_t strides[TUFF_MAX_FEEDBACK_BUFFERS];
    uint8_t vertex_streams[TUFF_MAX_FEEDBACK_BUFFERS];
    uint8_t buffer_mask;
    struct tuff_feedback_place {
        uint16_t is_captured : 1, buffer : 2, offset : 13; /* in bytes */
    } outputs[TUFF_OUTPUT_COUNT];
};

static inline bool tuff_is_captured(const struct tuff_feedback_layout *layout, uint32_t output,
                                    uint32_t vertex_stream)
{
    const struct tuff_feedback_place place = layout->outputs[output];
    return place.is_captured && layout->vertex_streams[place.buffer] == vertex_stream;
}
