/* Resolves an attachment within the tile. */
#pragma once

#include "runtime/graphics/tile/state.h"

/* The result takes the place of the first sample. */
void tuff_resolve_planes(uint32_t *planes, const struct tuff_attachment *attachment,
                         uint32_t sample_count) TUFF_PER_ISA(tuff_resolve_planes);
