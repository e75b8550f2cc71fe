/* The fast way for a group of accesses: whole vectors of memory, and shuffles. */
#pragma once

#include "shader_compiler/llvm/blocks.h"

struct windows {
    /* For each run, where the group's first member lies for the lane with the lowest address. */
    LLVMValueRef starts[TUFF_MAX_SUBGROUP_SIZE / TUFF_MIN_SUBGROUP_SIZE];
    LLVMValueRef are_usable; /* NULL if they always are */
};

/* Otherwise a group with runs goes by quads, for which `lane_reach` is not 0. */
bool emit_prefers_windows(struct emitter *e, const struct ir_access_group *group);
struct windows emit_find_windows(struct emitter *e, const struct ir_access_group *group,
                                 uint32_t lane_reach);

void emit_load_windows(struct emitter *e, const struct ir_access_group *group,
                       const struct windows *windows, struct loaded *loaded);
void emit_store_windows(struct emitter *e, const struct ir_access_group *group,
                        const struct windows *windows);
