/* A structured SSA form that describes one invocation, in scalars.
 *
 * Control flow is a tree of scopes. A jump to a block or an if goes to its end; a jump to a loop
 * goes to its top, and only the loop's last instruction does that. A jump hands one value to each
 * phi of its target, and a loop's own arguments are its phis' first values. No body falls off its
 * end. A value is visible only in the rest of its body, so it leaves a scope through a phi: that is
 * where lanes that took different ways meet again. */
#pragma once

#include "shader_compiler/ir/context.h"
#include "shader_compiler/ir/ops.h"

enum ir_space {
    IR_SPACE_NONE,
    IR_SPACE_BUFFER,  /* offset, base address, size; out of range reads zero and writes nothing */
    IR_SPACE_GLOBAL,  /* address */
    IR_SPACE_SHARED,  /* offset */
    IR_SPACE_PRIVATE, /* offset in the instruction's variable */
    IR_SPACE_TABLE,   /* offset in the constant data of the instruction's variable */
    IR_SPACE_COUNT,
};

enum ir_flag {
    IR_EXACT = 1 << 0,     /* arithmetic that must not be fused with its neighbours */
    IR_INVARIANT = 1 << 1, /* a load from memory that stays the same through the dispatch */
    IR_MAY_FAULT =
        1 << 2, /* such a load, but its memory may be gone unless the shader gets there */
    IR_READ_ONLY = 1 << 3, /* a load whose origin is never written through */
    IR_RESTRICT = 1 << 4,  /* an access to memory that no other origin reaches */
};

/* An access to device memory has an origin: a number for the declaration that it goes through.
 * Declarations that share a number only lose the promise not to alias each other. */
enum {
    IR_UNKNOWN_ORIGIN, /* it may be any of the others */
    IR_ALIASED_ORIGIN, /* any that makes no such promise */
    IR_FIRST_DISTINCT_ORIGIN,
};

enum {
    IR_MAX_INSTRUCTIONS = 4 << 20,
    IR_MAX_NESTING = 1024,
    IR_MAX_SCRATCH_BYTES = 1 << 30,
    IR_LINE_BITS = 20
};

typedef struct ir_instr *ir_value;

struct ir_body {
    struct ir_instr *first, *last;
    struct ir_instr *owner;
    bool open; /* a walk is inside it; kept by the walks that ask what is visible */
};

struct ir_scope {
    struct ir_body bodies[2]; /* only an if has the second */
    IR_ARRAY(ir_value) phis;
    IR_ARRAY(struct ir_instr *) jumps; /* as of the last ir_collect_jumps() */
    bool is_brief; /* a loop that ends so soon that it need not look whether to stop */
};

/* Of bytes. */
struct ir_range {
    uint32_t start, end;
};

struct ir_variable {
    uint32_t index;
    uint32_t size;
    const uint8_t *data;   /* for tables */
    struct ir_range unset; /* what must be zeroed, by ir_find_unset_memory() */
    void *pass_data;
};

struct ir_instr {
    struct ir_instr *previous, *next;
    struct ir_body *body; /* NULL for constants, undefs and phis */
    enum ir_op op : 8;
    enum ir_op combine : 8; /* what an atomic, a reduction or a scan does */
    enum ir_space space : 8;
    uint8_t bits; /* of the result; 0 if there is none */
    uint8_t flags;
    uint16_t origin;
    uint32_t id;
    uint32_t line; /* in the source, with the file above IR_LINE_BITS; 0 if unknown */
    uint32_t arg_count;
    ir_value *args;
    uint64_t imm;
    union {
        struct ir_scope *scope;       /* of a block, if or loop */
        struct ir_instr *target;      /* of a jump, and the scope that owns a phi */
        struct ir_variable *variable; /* of private and table accesses */
    };
    ir_value replacement; /* set when removed; ir_resolve_args() follows it */
    /* Free for the pass that is running, which sets them before it reads them. */
    void *pass_data;
    uint32_t mark;
};

/* How invocations map to vector lanes; chosen by ir_assign_lanes(). */
struct ir_schedule {
    uint32_t lanes;
    uint32_t subgroups;      /* vectors for a workgroup, or for a pack of them */
    uint32_t subgroup_lanes; /* of a vector; 1 if the shader cannot see its subgroup */
    bool packed;             /* lanes run along global x, across workgroups */
};

struct ir_shader {
    struct ir_context *context;
    struct ir_instr *root; /* a block; jumping to it ends the invocation */
    struct tuff_shader_info info;
    uint32_t native_lanes; /* 32-bit lanes in one of the host's registers */
    struct ir_schedule schedule;
    bool has_subgroup_barrier;
    bool has_large_values; /* the module copies large arrays or structures whole */
    /* No pass may change a bit of any result any more: nothing is fused, and undefined is zero. */
    bool is_settled;
    struct ir_range unset_shared;
    struct tuff_compile_debugging debugging;
    const char *name;
    IR_ARRAY(struct ir_variable *) files; /* their names, as tables; file 1 is the first */
    uint32_t site_count;
    IR_ARRAY(struct ir_variable *) variables;
    uint32_t id_count;
    ir_value *constants; /* a hash table: equal constants are one value */
    uint32_t constant_count, constant_capacity;
};

struct ir_shader *ir_shader_create(struct ir_context *context);
struct ir_variable *ir_variable_create(struct ir_shader *shader, uint32_t size);
struct ir_instr *ir_instr_create(struct ir_shader *shader, enum ir_op op, unsigned bits,
                                 uint32_t arg_count);
ir_value ir_constant(struct ir_shader *shader, unsigned bits, uint64_t value);
ir_value ir_undef(struct ir_shader *shader, unsigned bits);
ir_value ir_add_phi(struct ir_shader *shader, struct ir_instr *scope, unsigned bits);

/* Inserts at the end when `before` is NULL. */
void ir_insert(struct ir_body *body, struct ir_instr *before, struct ir_instr *instr);
void ir_remove(struct ir_instr *instr);
void ir_replace(struct ir_instr *instr, ir_value replacement);
void ir_move_before(struct ir_instr *instr, struct ir_instr *before);
/* Takes a scope's first body out of it, and removes the scope. */
void ir_dissolve(struct ir_instr *scope);
/* Drops the phis that have a replacement, with their values on every edge in `jumps`. */
void ir_drop_replaced_phis(struct ir_instr *scope);
void ir_resolve_args(struct ir_instr *instr);
void ir_collect_jumps(struct ir_shader *shader);

/* Whether `value` may be used where a walk that keeps ir_body.open now stands. */
bool ir_is_visible(ir_value value);

/* The next instruction in program order, going into scopes; NULL after the last in `root`. */
struct ir_instr *ir_next_within(const struct ir_instr *root, struct ir_instr *instr);

uint32_t ir_count_instrs(struct ir_instr *scope);

/* By index: whether an instruction names it. */
const bool *ir_find_used_variables(struct ir_shader *shader);

/* Fails if that is too much memory for a workgroup. */
void ir_check_scratch(struct ir_context *context, uint64_t bytes);

/* `instr` may be removed, and others inserted before it. */
#define ir_for_each(instr, body)                                \
    for (struct ir_instr *instr = (body)->first, *instr##_next; \
         (instr) && (instr##_next = (instr)->next, true); (instr) = instr##_next)

/* Everything nested in `root`. `instr` may be removed unless it is a scope. */
#define ir_for_each_within(instr, root)                                      \
    for (struct ir_instr *instr = ir_next_within(root, root), *instr##_next; \
         (instr) && (instr##_next = ir_next_within(root, instr), true); (instr) = instr##_next)

static inline bool ir_has(const struct ir_instr *instr, unsigned traits)
{
    return ir_ops[instr->op].traits & traits;
}

static inline unsigned ir_body_count(const struct ir_instr *instr)
{
    return instr->op == IR_IF ? 2 : ir_has(instr, IR_SCOPE);
}

static inline struct ir_instr *ir_parent(const struct ir_instr *instr)
{
    return instr->body ? instr->body->owner : NULL;
}

/* How many loops hold the instruction, counting itself. */
static inline unsigned ir_loop_depth(const struct ir_instr *instr)
{
    unsigned depth = 0;
    for (; instr; instr = ir_parent(instr))
        depth += instr->op == IR_LOOP;
    return depth;
}

/* It has no effect, cannot fault, and gives the same result wherever it stands. */
static inline bool ir_is_pure(const struct ir_instr *instr)
{
    return ir_has(instr, IR_ALU | IR_INPUT) ||
           (instr->flags & (IR_INVARIANT | IR_MAY_FAULT)) == IR_INVARIANT;
}

/* It works on all of a private variable, which must therefore stay in memory. */
static inline bool ir_takes_variable(const struct ir_instr *instr)
{
    return instr->op == IR_MATRIX_MULADD || instr->op == IR_PRINT || instr->op == IR_IMAGE_REQUEST;
}

/* Its result depends on which invocations share a subgroup, and not just a quad. */
static inline bool ir_sees_subgroup(const struct ir_instr *instr)
{
    return (ir_has(instr, IR_CONVERGENT) && instr->op != IR_QUAD_SHUFFLE) ||
           instr->op == IR_LANE_ID || instr->op == IR_SUBGROUP_ID || instr->op == IR_OBSERVE;
}

static inline uint32_t ir_quad_source(uint64_t pattern, uint32_t lane)
{
    return (lane & ~3U) | (pattern >> 2 * (lane & 3) & 3);
}

/* In bytes, once the shader's streams are listed. */
static inline uint32_t ir_stream_offset(const struct ir_shader *shader,
                                        const struct ir_instr *instr)
{
    return tuff_stream_place(&shader->info.streams, instr->imm) * TUFF_STREAM_BYTES;
}

static inline uint64_t ir_mask(unsigned bits)
{
    return bits >= 64 ? UINT64_MAX : (1ull << bits) - 1;
}

static inline int64_t ir_signed(uint64_t value, unsigned bits)
{
    return (int64_t)(value << (64 - bits)) >> (64 - bits);
}

static inline bool ir_is_constant(ir_value value, uint64_t number)
{
    return value->op == IR_CONST && value->imm == (number & ir_mask(value->bits));
}

static inline unsigned ir_address_arg_count(enum ir_space space)
{
    return space == IR_SPACE_BUFFER ? 3 : 1;
}

/* What a store or an atomic writes. */
static inline ir_value ir_stored_value(const struct ir_instr *instr)
{
    return instr->args[instr->arg_count - 1];
}

static inline unsigned ir_access_bits(const struct ir_instr *instr)
{
    return instr->op == IR_STORE ? ir_stored_value(instr)->bits : instr->bits;
}

static inline uint32_t ir_workgroup_invocations(const struct ir_shader *shader)
{
    const uint32_t *size = shader->info.workgroup_size;
    return size[0] * size[1] * size[2];
}

/* A small workgroup leaves out the lanes that no invocation can have. */
static inline uint32_t ir_subgroup_lanes(const struct ir_shader *shader)
{
    if (!tuff_has_workgroups(shader->info.stage))
        return shader->info.subgroup_size;
    const uint64_t needed = ir_next_power_of_two(ir_workgroup_invocations(shader));
    return ir_max(ir_min(shader->info.subgroup_size, needed), TUFF_MIN_SUBGROUP_SIZE);
}

static inline uint32_t ir_line_number(uint32_t line)
{
    return line & ir_mask(IR_LINE_BITS);
}

/* NULL if it is unknown. */
static inline struct ir_variable *ir_line_file(const struct ir_shader *shader, uint32_t line)
{
    uint32_t file = line >> IR_LINE_BITS;
    return file ? shader->files.items[file - 1] : NULL;
}
