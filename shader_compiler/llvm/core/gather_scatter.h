/* Memory accesses with an address for each lane. */
#pragma once

#include "shader_compiler/llvm/core/lanes.h"

struct lane_addresses {
    LLVMValueRef base;    /* NULL if the offsets are whole addresses */
    LLVMValueRef offsets; /* signed */
    LLVMValueRef mask;
};

/* Lanes that are off read zero. */
LLVMValueRef emit_gather(struct emitter *e, const struct lane_addresses *addresses, unsigned bits);
void emit_scatter(struct emitter *e, const struct lane_addresses *addresses, LLVMValueRef values);

/* `offsets` holds those of `addresses`. */
LLVMValueRef emit_lane_address(struct emitter *e, const struct lane_addresses *addresses,
                               struct lane_array offsets, const struct lane_loop *loop);
