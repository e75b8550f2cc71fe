/* An indirect execution set: a table of kernel ids. It does not keep its pipelines or shaders
 * alive; the id of a destroyed one goes stale. */
#pragma once

#include "runtime/dgc/sequences.h"
#include "src/dgc/likeness.h"

struct tuff_execution_set {
    struct tuff_object object;
    VkIndirectExecutionSetInfoTypeEXT type;
    uint32_t stages; /* as bits, by enum tuff_shader_stage */
    struct tuff_layout_signature layout;
    /* Of the initial pipeline or each initial shader, by its first stage. */
    struct tuff_likeness likenesses[TUFF_SHADER_STAGE_COUNT];
    uint32_t slot_count;
    struct tuff_kernel_slot slots[];
};
TUFF_DEFINE_HANDLE(tuff_execution_set, VkIndirectExecutionSetEXT)
