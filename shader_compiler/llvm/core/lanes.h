/* Loops over lanes, for what the host cannot do to a whole vector. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

LLVMValueRef emit_lowest_lane(struct emitter *e, LLVMValueRef mask_bits);

/* Visits the lanes that are on, from the lowest up. */
struct lane_loop {
    LLVMBasicBlockRef top, done;
    LLVMValueRef remaining, lane;
};

struct lane_loop emit_begin_lane_loop(struct emitter *e, LLVMValueRef mask);
void emit_end_lane_loop(struct emitter *e, const struct lane_loop *loop);

/* A vector that such a loop can index, kept in one of the temporaries. */
struct lane_array {
    LLVMValueRef pointer;
    LLVMTypeRef element;
};

struct lane_array emit_lane_array(struct emitter *e, unsigned temporary, LLVMValueRef vector);
LLVMValueRef emit_lane_pointer(struct emitter *e, struct lane_array array,
                               const struct lane_loop *loop);
LLVMValueRef emit_lane_element(struct emitter *e, struct lane_array array,
                               const struct lane_loop *loop);
