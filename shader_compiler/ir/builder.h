/* Writing IR at a cursor. Arithmetic on constants gives a constant and inserts nothing. */
#pragma once

#include "runtime/shader/site.h"
#include "shader_compiler/ir/ir.h"

struct ir_builder {
    struct ir_shader *shader;
    struct ir_body *body;
    struct ir_instr *before; /* NULL at the body's end */
    uint8_t flags;           /* given to float arithmetic */
    uint32_t line;
};

/* Serves one instruction of the source, whose adjacent accesses are announced together. */
struct ir_site {
    union tuff_site site; /* its memory, set and binding; and its action, if that is UPDATES */
    ir_value base, size;  /* for memory that has neither in its address */
    struct ir_instr *last;
    ir_value last_offset;
    uint64_t last_end;
};

/* Where an access goes. See enum ir_space for the fields that each space uses. */
struct ir_address {
    enum ir_space space;
    ir_value offset, base, size;
    struct ir_variable *variable;
    uint8_t flags; /* those that a load from here has */
    uint16_t origin;
    struct ir_site *site; /* NULL unless the checkers want to hear of accesses here */
};

struct ir_builder ir_builder_before(struct ir_shader *shader, struct ir_instr *instr);
struct ir_builder ir_builder_after(struct ir_shader *shader, struct ir_instr *instr);

struct ir_instr *ir_build(struct ir_builder *b, enum ir_op op, unsigned bits, uint32_t arg_count,
                          const ir_value *args);

ir_value ir_u32(struct ir_builder *b, uint32_t value);
/* Constants as wide as `like`. */
ir_value ir_int(struct ir_builder *b, ir_value like, uint64_t value);
ir_value ir_float(struct ir_builder *b, ir_value like, double value);

ir_value ir_unary(struct ir_builder *b, enum ir_op op, ir_value x);
ir_value ir_binary(struct ir_builder *b, enum ir_op op, ir_value x, ir_value y);
ir_value ir_binary_int(struct ir_builder *b, enum ir_op op, ir_value x, uint64_t y);
ir_value ir_binary_float(struct ir_builder *b, enum ir_op op, ir_value x, double y);
ir_value ir_fma(struct ir_builder *b, ir_value x, ir_value y, ir_value z);
ir_value ir_select(struct ir_builder *b, ir_value condition, ir_value yes, ir_value no);
ir_value ir_not(struct ir_builder *b, ir_value x);
ir_value ir_convert(struct ir_builder *b, enum ir_op op, unsigned bits, ir_value x);
/* Truncates, extends or leaves an integer. */
ir_value ir_resize(struct ir_builder *b, ir_value x, unsigned bits, bool is_signed);

ir_value ir_input(struct ir_builder *b, enum ir_op op, unsigned axis);
ir_value ir_load_argument(struct ir_builder *b, unsigned bits, ir_value address, size_t offset);
/* Loads a member of struct tuff_shader_args. */
ir_value ir_argument(struct ir_builder *b, unsigned bits, size_t offset);

/* In a shader of a draw. The first two load members of struct tuff_stage_context. */
ir_value ir_stage_address(struct ir_builder *b, size_t offset);
ir_value ir_stage_word(struct ir_builder *b, size_t offset);
ir_value ir_read_stream(struct ir_builder *b, uint32_t stream);
void ir_write_stream(struct ir_builder *b, uint32_t stream, ir_value value);

struct ir_address ir_variable_address(struct ir_builder *b, struct ir_variable *variable);
struct ir_instr *ir_access(struct ir_builder *b, enum ir_op op, unsigned bits,
                           const struct ir_address *address, uint64_t offset, const ir_value *data);
ir_value ir_load(struct ir_builder *b, unsigned bits, const struct ir_address *address,
                 uint64_t offset);
void ir_store(struct ir_builder *b, const struct ir_address *address, uint64_t offset,
              ir_value value);

/* Adds a scope and moves the cursor into its first body. Only an if has a condition. */
struct ir_instr *ir_begin_scope(struct ir_builder *b, enum ir_op op, ir_value condition);
void ir_begin_else(struct ir_builder *b, struct ir_instr *scope);
void ir_end_scope(struct ir_builder *b, struct ir_instr *scope);
/* For targets without phis. Values cross them in variables, which a pass promotes. */
void ir_jump(struct ir_builder *b, struct ir_instr *target);
void ir_jump_if(struct ir_builder *b, ir_value condition, struct ir_instr *target);

/* A loop whose index goes from 0 to below `count`. */
struct ir_counted_loop {
    ir_value index;
    struct ir_address counter;
    struct ir_instr *done, *loop;
};

struct ir_counted_loop ir_begin_counted_loop(struct ir_builder *b, ir_value count);
void ir_end_counted_loop(struct ir_builder *b, const struct ir_counted_loop *loop);

/* NULL if the shader is compiled without sites in that memory. */
struct ir_site *ir_new_site(struct ir_builder *b, enum tuff_site_memory memory);
/* For a fence or a barrier. */
void ir_announce(struct ir_builder *b, enum tuff_site_action action);
/* ir_access() calls this. */
void ir_announce_access(struct ir_builder *b, enum ir_op op, unsigned bits,
                        const struct ir_address *address, uint64_t offset);
