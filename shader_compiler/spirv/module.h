/* A SPIR-V module split into instructions, and the state of its translation. Every accessor checks
 * what it reads and fails the compilation, so its caller need not. */
#pragma once

#include "shader_compiler/image/access.h"

#define SPV_ENABLE_UTILITY_CODE
#include <spirv/unified1/spirv.h>

enum {
    SPIRV_MAX_BYTES = 64 << 20,
    SPIRV_MAX_IDS = 4 << 20,
    SPIRV_NO_MEMBER = -1
};

struct spirv_instr {
    SpvOp op;
    uint32_t type_id, result_id; /* 0 where it has none */
    uint32_t count;
    const uint32_t *words; /* the operands after those two */
};

struct spirv_decoration {
    const struct spirv_decoration *next;
    SpvDecoration kind;
    int64_t member;
    uint32_t value;
};

struct spirv_translator;

struct spirv_id {
    const struct spirv_instr *definition;
    const struct spirv_decoration *decorations;
    struct spirv_type *type;           /* if the id is a type */
    const struct spirv_value *value;   /* if it is a value that has been translated */
    struct spirv_block *block;         /* if it is a label */
    struct ir_variable *variable;      /* if it is a phi */
    const struct spirv_planes *planes; /* if it is an input that is interpolated by hand */
    /* Makes the value at its first use, so that variables which nothing uses need no room. */
    const struct spirv_value *(*declare)(struct spirv_translator *t,
                                         const struct spirv_instr *definition);
};

struct spirv_float_mode {
    bool flush_denormals;
    bool never_fuse;
    bool keeps_signed_zeros;
};

struct spirv_output {
    uint32_t id;
    const struct spirv_type *type;
    struct ir_variable *variable;
};

struct spirv_translator {
    struct ir_context *context;
    const struct tuff_compile_request *request;
    IR_ARRAY(struct spirv_instr) instrs;
    struct spirv_id *ids;
    uint32_t id_bound;

    const struct spirv_instr *instr; /* the one being translated */
    struct ir_shader *shader;
    struct ir_builder b;
    struct ir_image_builder images;
    struct ir_instr *entry; /* the entry point's block; global variables are set up before it */
    struct spirv_call *call;
    uint32_t call_depth; /* 1 in the entry point */
    uint32_t steps, depth;
    struct spirv_float_mode float_modes[3]; /* for 16, 32 and 64 bits */
    bool keeps_large_values_whole;
    bool zeroes_shared_memory;

    IR_ARRAY(struct spirv_output) outputs;
    struct ir_variable *is_helper; /* in a fragment shader */
    bool discards;
    bool captures;               /* it has the Xfb mode */
    bool has_square_quads;       /* a compute shader's are two by two, and not four in a row */
    struct ir_variable *emitted; /* in a geometry shader: how many vertices, and then the streams
                                    whose strips have ended */
};

static inline bool spirv_is_fragment(const struct spirv_translator *t)
{
    return t->request->stage == TUFF_FRAGMENT_SHADER;
}

void spirv_parse(struct spirv_translator *t);

/* Both name the current instruction. */
_Noreturn void spirv_invalid(struct spirv_translator *t, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
_Noreturn void spirv_unsupported(struct spirv_translator *t, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#define spirv_require(t, condition, ...) ((condition) ? (void)0 : spirv_invalid(t, __VA_ARGS__))

struct spirv_id *spirv_id(struct spirv_translator *t, uint32_t id);
uint32_t spirv_word_of(struct spirv_translator *t, const struct spirv_instr *instr, uint32_t index);
const char *spirv_string_of(struct spirv_translator *t, const struct spirv_instr *instr,
                            uint32_t index);

/* Operands of the current instruction. */
uint32_t spirv_word(struct spirv_translator *t, uint32_t index);
uint32_t spirv_optional_word(struct spirv_translator *t, uint32_t index);

const struct spirv_decoration *spirv_member_decoration(struct spirv_translator *t, uint32_t id,
                                                       int64_t member, SpvDecoration kind);
const struct spirv_decoration *spirv_decoration(struct spirv_translator *t, uint32_t id,
                                                SpvDecoration kind);
