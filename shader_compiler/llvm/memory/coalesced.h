/* Coalesced accesses, for lanes that lie close together: whole vectors of memory, and shuffles. */
#pragma once

#include "shader_compiler/llvm/memory/blocks.h"

struct segments {
    /* For each run, where the group's first member lies for the lane with the lowest address. */
    LLVMValueRef starts[TUFF_MAX_SUBGROUP_SIZE / TUFF_MIN_SUBGROUP_SIZE];
    LLVMValueRef are_usable; /* NULL if they always are */
};

/* Otherwise a group with runs is transposed, for which `lane_reach` is not 0. */
bool emit_prefers_coalescing(struct emitter *e, const struct ir_access_group *group);
struct segments emit_find_segments(struct emitter *e, const struct ir_access_group *group,
                                   uint32_t lane_reach);

void emit_load_coalesced(struct emitter *e, const struct ir_access_group *group,
                         const struct segments *segments, struct loaded *loaded);
void emit_store_coalesced(struct emitter *e, const struct ir_access_group *group,
                          const struct segments *segments);
