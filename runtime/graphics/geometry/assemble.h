/* Primitive assembly: which vertices a batch shades, and the primitives that they make. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

/* How far assembly has come in a piece. */
struct tuff_assembly {
    const struct tuff_piece *piece;
    uint32_t instance;
    uint32_t position, run_start, run_primitive;
};

static inline struct tuff_assembly tuff_start_instance(const struct tuff_piece *piece,
                                                       uint32_t instance)
{
    return (struct tuff_assembly){piece, instance, piece->first, piece->run_start,
                                  piece->run_primitive};
}

/* Fills the next batch. Returns false if the piece has no primitive left. */
bool tuff_assemble(struct tuff_geometry *geometry, struct tuff_assembly *assembly)
    TUFF_PER_ISA(tuff_assemble);
