/* SPIR-V values as lists of IR scalars. */
#pragma once

#include "shader_compiler/spirv/types.h"

/* What is known about a pointer at compile time. One that went through memory or a phi has none of
 * it, and SPIR-V allows that only where none is needed. */
struct spirv_provenance {
    struct ir_variable *variable;
    struct spirv_layout layout;
    bool is_invariant;
    bool may_dangle; /* its buffer need not exist unless the shader really accesses it */
    bool is_aliased;
    uint16_t origin;
    /* The same two for the device address that its variable holds. */
    bool holds_aliased;
    uint16_t held_origin;
    uint32_t shared_start, shared_size; /* of its variable */
    uint32_t input_id;                  /* of its variable, if that is an input */
    /* If it points into the tables of primitives, the places of the leaves from there on. */
    const struct spirv_place *places;
    bool lacks_vertex; /* it is to the array of all of them */
    bool has_implicit_layout;
    uint32_t array_stride; /* of the array that it points into, or 0 */
    /* Until an array of buffers has been indexed, the first leaf is the index so far. For images
     * and samplers it stays the index. */
    const struct spirv_binding *binding;
    const struct spirv_type *descriptor_array;
};

/* A large array or structure, in a variable that nothing writes while the value lives. Taken apart
 * into scalars, each copy of it would be thousands of instructions and phis. */
struct spirv_snapshot {
    struct ir_variable *variable;
    const struct spirv_type *type; /* which gives the variable's layout */
    /* Its leaves, as they were loaded for the last instruction that needed them. */
    const struct spirv_value *expanded;
    const struct spirv_instr *expanded_for;
    const struct spirv_call *expanded_in;
};

struct spirv_value {
    const struct spirv_type *type;
    ir_value *leaves; /* not set if it has a snapshot */
    struct spirv_snapshot *snapshot;
    struct spirv_provenance pointer;
};

struct spirv_value *spirv_new_value(struct spirv_translator *t, const struct spirv_type *type);
struct spirv_value *spirv_new_result(struct spirv_translator *t);

/* Gives the current instruction's id this value, after checking the width of each leaf. */
void spirv_define(struct spirv_translator *t, const struct spirv_value *value);
void spirv_define_leaves(struct spirv_translator *t, uint32_t count, const ir_value *leaves);
void spirv_define_scalar(struct spirv_translator *t, ir_value leaf);

/* The first always has leaves. The second is for what only passes a value on. */
const struct spirv_value *spirv_value(struct spirv_translator *t, uint32_t id);
const struct spirv_value *spirv_value_as_kept(struct spirv_translator *t, uint32_t id);
uint64_t spirv_constant(struct spirv_translator *t, uint32_t id);

/* Operands of the current instruction. A scalar stands in for a vector of any length. */
const struct spirv_value *spirv_operand(struct spirv_translator *t, uint32_t index);
ir_value spirv_leaf(struct spirv_translator *t, const struct spirv_value *value, uint32_t leaf);
ir_value spirv_operand_leaf(struct spirv_translator *t, uint32_t index, uint32_t leaf);
ir_value spirv_operand_u32(struct spirv_translator *t, uint32_t index);

/* Loads every leaf, whatever the size. */
struct spirv_value *spirv_load_leaves(struct spirv_translator *t, const struct spirv_type *type,
                                      const struct ir_address *address, struct spirv_layout layout);
void spirv_store_leaves(struct spirv_translator *t, const struct spirv_value *value,
                        const struct ir_address *address, struct spirv_layout layout);
