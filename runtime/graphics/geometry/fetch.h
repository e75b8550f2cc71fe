/* Vertex input. */
#pragma once

#include "runtime/graphics/geometry/batch.h"

/* Fills the vertex shader's input streams, and pads them with the last vertex. */
void tuff_fetch_vertices(struct tuff_geometry *geometry) TUFF_PER_ISA(tuff_fetch_vertices);
