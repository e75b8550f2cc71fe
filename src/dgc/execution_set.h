/* An indirect execution set: a table of kernel ids. It does not keep its pipelines or shaders
 * alive; the id of a destroyed one goes stale. */
#pragma once

#include "runtime/dgc/sequences.h"
#include "src/descriptor/pipeline_layout.h"

struct tuff_execution_set {
    struct tuff_object object;
    VkIndirectExecutionSetInfoTypeEXT type;
    struct tuff_layout_signature layout;
    uint32_t slot_count;
    struct tuff_kernel_slot slots[];
};
TUFF_DEFINE_HANDLE(tuff_execution_set, VkIndirectExecutionSetEXT)
