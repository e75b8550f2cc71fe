/* The planes from which a primitive's weights and depth follow at any pixel. Varyings get none:
 * they are weighed from the vertices, so a hidden primitive never reads them. */
#pragma once

#include "runtime/graphics/tile/state.h"

void tuff_set_up_primitive(struct tuff_primitive *primitive, const struct tuff_entry *entry)
    TUFF_PER_ISA(tuff_set_up_primitive);
