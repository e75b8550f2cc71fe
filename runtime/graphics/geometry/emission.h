/* Runs the geometry shader, and assembles what it emits. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

/* Returns false if the work must be given up. */
bool tuff_shade_primitives(struct tuff_geometry *geometry) TUFF_PER_ISA(tuff_shade_primitives);
