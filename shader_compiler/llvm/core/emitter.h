/* The state of writing LLVM IR for one shader, and short forms of LLVM's builder calls.
 *
 * Every LLVM value that stands for an IR value is an integer or a vector of them. At any point of
 * the code, at least one lane of `mask` is on, so scalar accesses need no guard. */
#pragma once

#include "shader_compiler/llvm/core/library.h"
#include "shader_compiler/llvm/core/target.h"
#include "shader_compiler/passes/accesses.h"

enum {
    EMIT_TEMPORARY_COUNT = 4
};

/* A stretch of the shader between barriers, written as a loop over the workgroup's subgroups. */
struct region {
    LLVMBasicBlockRef before; /* runs once, ahead of the loop, and dominates all later code */
    LLVMBasicBlockRef top, next_subgroup, after;
    LLVMValueRef subgroup;
    bool has_effects; /* if not, and nothing asks which subgroup it is, one round will do */
    struct region *previous;
};

struct emitter {
    struct ir_shader *shader;
    const struct llvm_target *target;
    struct ir_shapes shapes;
    struct ir_access_group **groups;
    uint32_t lanes;

    LLVMContextRef llvm;
    LLVMModuleRef module;
    LLVMBuilderRef b;
    LLVMValueRef function;
    LLVMBasicBlockRef preamble; /* runs once for each call */
    LLVMBasicBlockRef exit;
    LLVMValueRef arguments, scratch, group[3], pack_start, pack_end;

    struct emitted *values;  /* by id */
    LLVMValueRef *variables; /* by index: where each starts */
    LLVMValueRef temporaries[EMIT_TEMPORARY_COUNT], lane_blocks, zeros, sink;
    LLVMValueRef heap_start, heap_size, observation, is_lost, countdown;
    struct debug_info *debug_info; /* NULL unless the code is described */
    uint64_t scratch_used;

    struct region *region, *last_region;
    LLVMValueRef mask, all_on; /* the same value, where every lane is known to be on */
    LLVMBasicBlockRef resume;  /* where to go when no lane is left: to those that are waiting */
    bool has_everyone;         /* every lane of every subgroup gets here */
};

LLVMTypeRef emit_int_type(struct emitter *e, unsigned bits);
LLVMTypeRef emit_vector_type(struct emitter *e, unsigned bits);
LLVMTypeRef emit_pointer_type(struct emitter *e);
/* A scalar or a vector like `like`, with other elements. */
LLVMTypeRef emit_type_like(LLVMValueRef like, LLVMTypeRef element);
LLVMTypeRef emit_float_type(struct emitter *e, unsigned bits);

bool emit_is_vector(LLVMValueRef value);
uint32_t emit_length(LLVMValueRef vector);
unsigned emit_bits(LLVMValueRef value); /* of an integer, or of a vector's elements */

LLVMValueRef emit_int(struct emitter *e, unsigned bits, uint64_t value);
LLVMValueRef emit_int_like(struct emitter *e, LLVMValueRef like, uint64_t value);
LLVMValueRef emit_int_vector(struct emitter *e, unsigned bits, uint32_t count,
                             const uint64_t *values);
/* 0, step, 2 * step and so on, for each lane. */
LLVMValueRef emit_ramp(struct emitter *e, unsigned bits, uint64_t step);

LLVMValueRef emit_as_float(struct emitter *e, LLVMValueRef value);
LLVMValueRef emit_as_int(struct emitter *e, LLVMValueRef value);
LLVMValueRef emit_resize(struct emitter *e, LLVMValueRef value, unsigned bits, bool is_signed);
LLVMValueRef emit_add_int(struct emitter *e, LLVMValueRef value, uint64_t addend);

LLVMValueRef emit_splat(struct emitter *e, LLVMValueRef scalar, uint32_t count);
/* `second` may be NULL. A negative index gives an element that must not be used. */
LLVMValueRef emit_shuffle(struct emitter *e, LLVMValueRef first, LLVMValueRef second,
                          uint32_t count, const int *indices);
LLVMValueRef emit_slice(struct emitter *e, LLVMValueRef vector, uint32_t first, uint32_t count);
/* Overwrites `parts`, which are equally long. Pads the result to a power of two of them. */
LLVMValueRef emit_concatenate(struct emitter *e, LLVMValueRef *parts, uint32_t count);

/* A mask as an integer with one bit for each lane, and tests of it. */
LLVMValueRef emit_mask_bits(struct emitter *e, LLVMValueRef mask);
LLVMValueRef emit_any(struct emitter *e, LLVMValueRef mask);
/* Both keep `all_on` out of the code. */
LLVMValueRef emit_where_on(struct emitter *e, LLVMValueRef condition);
LLVMValueRef emit_blend(struct emitter *e, LLVMValueRef mask, LLVMValueRef on, LLVMValueRef off);

/* `types` are those by which the intrinsic is overloaded. */
LLVMValueRef emit_intrinsic(struct emitter *e, const char *name, uint32_t type_count,
                            LLVMTypeRef *types, uint32_t arg_count, LLVMValueRef *args);
/* A masked store, gather or scatter at any alignment, which `args` leave out. */
LLVMValueRef emit_masked_access(struct emitter *e, const char *name, LLVMTypeRef data,
                                uint32_t pointer_index, LLVMValueRef args[3]);
/* For an intrinsic that is overloaded by its first argument. */
LLVMValueRef emit_call(struct emitter *e, const char *name, uint32_t arg_count, LLVMValueRef *args);

/* Calls a function of the runtime, from the table in llvm/helpers.c. */
void emit_helper_call(struct emitter *e, const char *name, uint32_t arg_count, LLVMValueRef *args);
LLVMValueRef emit_helper_value(struct emitter *e, LLVMTypeRef result, const char *name,
                               uint32_t arg_count, LLVMValueRef *args);
/* For one that returns a bool. The shader ends at once if that is false. */
void emit_helper_check(struct emitter *e, const char *name, uint32_t arg_count, LLVMValueRef *args);
/* A member of struct tuff_shader_host, loaded in the preamble. */
LLVMValueRef emit_host_member(struct emitter *e, LLVMTypeRef type, size_t offset);

LLVMValueRef emit_offset(struct emitter *e, LLVMValueRef pointer, LLVMValueRef bytes);
LLVMValueRef emit_offset_int(struct emitter *e, LLVMValueRef pointer, int64_t bytes);
/* Neither assumes any alignment. */
LLVMValueRef emit_load(struct emitter *e, LLVMTypeRef type, LLVMValueRef pointer);
void emit_store(struct emitter *e, LLVMValueRef value, LLVMValueRef pointer);

LLVMBasicBlockRef emit_new_block(struct emitter *e, const char *name);
/* Places the block last, so that the code is laid out in program order. */
void emit_enter(struct emitter *e, LLVMBasicBlockRef block);
void emit_add_incoming(struct emitter *e, LLVMValueRef phi, LLVMValueRef value);
void emit_likely_branch(struct emitter *e, LLVMValueRef condition, LLVMBasicBlockRef likely,
                        LLVMBasicBlockRef unlikely);
/* Moves to the end of another block, ahead of its terminator. Returns the block that was left. */
LLVMBasicBlockRef emit_visit(struct emitter *e, LLVMBasicBlockRef block);

/* A stack variable, which starts each call as zero if `zeroed`. */
LLVMValueRef emit_local(struct emitter *e, LLVMTypeRef type, bool zeroed);
/* Room on the stack for one vector. */
LLVMValueRef emit_temporary(struct emitter *e, unsigned index);
LLVMValueRef emit_reserve_scratch(struct emitter *e, uint64_t bytes);
