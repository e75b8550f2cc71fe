/* An indirect execution set: a table of kernel ids. It does not keep its pipelines or shaders
 * alive; the id of a destroyed one goes stale. */
#pragma once

#include "runtime/dgc/sequences.h"
#include "src/object/object.h"

struct tuff_execution_set {
    struct tuff_object object;
    VkIndirectExecutionSetInfoTypeEXT type;
    uint64_t layout_hash; /* of the initial entry */
    uint32_t slot_count;
    struct tuff_kernel_slot slots[];
};
TUFF_DEFINE_HANDLE(tuff_execution_set, VkIndirectExecutionSetEXT)
