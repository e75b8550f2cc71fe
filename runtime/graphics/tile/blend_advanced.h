/* The equations of VK_EXT_blend_operation_advanced. */
#pragma once

#include "runtime/graphics/tile/state.h"

static inline bool tuff_is_advanced_blend(VkBlendOp op)
{
    return op >= VK_BLEND_OP_ZERO_EXT && op <= VK_BLEND_OP_BLUE_EXT;
}

void tuff_blend_advanced(VkBlendOp op, struct tuff_advanced_blend state,
                         const lanes_float source[4], const lanes_float destination[4],
                         lanes_float result[4]) TUFF_PER_ISA(tuff_blend_advanced);
