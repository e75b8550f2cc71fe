/* The address by which an NV command stream names a pipeline. */
#pragma once

#include "src/device/device.h"

/* Both are 0 for a pipeline that was given no place for its metadata. */
struct tuff_pipeline_address {
    uint64_t address;
    uint64_t metadata;
};

/* Checks `info`, which may be NULL, against its valid usage. */
VkResult tuff_pipeline_address_claim(struct tuff_device *device,
                                     const VkComputePipelineIndirectBufferInfoNV *info,
                                     VkPipelineCreateFlags2 flags,
                                     struct tuff_pipeline_address *claimed);
void tuff_pipeline_address_release(struct tuff_device *device,
                                   const struct tuff_pipeline_address *claimed);
