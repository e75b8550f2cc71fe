/* Transposed accesses, for lanes that lie apart: a small load or store for each lane, or for a few
 * close ones, and then a 4 x 4 transposition. Its shuffles stay within a quartet of neighbouring
 * lanes, which is cheap on every host. */
#pragma once

#include "shader_compiler/llvm/memory/blocks.h"

/* Where the group's first member lies: for each lane, a pointer plus a constant. */
struct lane_places {
    LLVMValueRef pointers[TUFF_MAX_SUBGROUP_SIZE];
    int64_t steps[TUFF_MAX_SUBGROUP_SIZE];
};

/* How many bytes from a lane's place may be touched. */
uint32_t emit_transposed_reach(const struct ir_access_group *group);

/* `starts` is that of struct segments. */
void emit_places_in_runs(struct emitter *e, const struct ir_access_group *group,
                         const LLVMValueRef *starts, struct lane_places *places);
/* `offsets` is a vector of unsigned offsets from `base`. */
void emit_places_at_offsets(struct emitter *e, LLVMValueRef base, LLVMValueRef offsets,
                            struct lane_places *places);

void emit_load_transposed(struct emitter *e, const struct ir_access_group *group,
                          const struct lane_places *places, struct loaded *loaded);
/* Writes every lane. */
void emit_store_transposed(struct emitter *e, const struct ir_access_group *group,
                           const struct lane_places *places);
