/* Runs the control shader, the tessellator and the evaluation shader. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

/* Returns false if the work must be given up. */
bool tuff_shade_patches(struct tuff_geometry *geometry) TUFF_PER_ISA(tuff_shade_patches);
