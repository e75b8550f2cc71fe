/* Reads the fixed-function state of a VkGraphicsPipelineCreateInfo. */
#pragma once

#include "src/device/device.h"
#include "src/graphics/state_model.h"

/* For those enum tuff_library_part. `state` holds what libraries gave, and is not sealed here.
 * Reports what it refuses. */
VkResult tuff_read_pipeline_state(const struct tuff_device *device, struct tuff_static_state *state,
                                  const VkGraphicsPipelineCreateInfo *info, uint32_t parts,
                                  bool tessellates);

static inline bool tuff_always_discards(const struct tuff_static_state *state)
{
    return state->values.raster.discards && !*(const uint8_t *)&state->dynamic.raster.discards;
}
