/* The memory in which a hand runs tessellation and geometry shaders. */
#pragma once

#include "runtime/graphics/geometry/batch.h"
#include "runtime/graphics/geometry/tessellator.h"

/* Few of its pages are ever touched. */
struct tuff_primitive_memory {
    tuff_stream_words evaluation_streams[-TUFF_ONES_PLACE + TUFF_STREAM_COUNT];
    tuff_stream_words geometry_streams[-TUFF_ONES_PLACE + TUFF_STREAM_COUNT];
    struct tuff_patch_tables tables;
    uint32_t emissions[TUFF_EMISSION_BYTES / sizeof(uint32_t)];
    struct tuff_mesh mesh;
    /* For each vertex of the mesh, its lane plus a multiple of TUFF_BATCH_LANES. */
    uint64_t mesh_lanes[TUFF_MAX_MESH_VERTICES], epoch;
};

/* Returns NULL for lack of memory. */
struct tuff_primitive_memory *tuff_primitive_memory(const struct tuff_geometry *geometry)
    TUFF_PER_ISA(tuff_primitive_memory);

/* With what `stage` names of `count` of the batch's primitives. */
void tuff_fill_input_table(struct tuff_patch_tables *tables, struct tuff_geometry *geometry,
                           enum tuff_shader_stage stage, uint32_t first, uint32_t count)
    TUFF_PER_ISA(tuff_fill_input_table);
