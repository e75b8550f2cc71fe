/* Sorts a batch's primitives into those that are dropped, binned as they are, or clipped first. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

void tuff_cull_and_bin(struct tuff_geometry *geometry) TUFF_PER_ISA(tuff_cull_and_bin);
