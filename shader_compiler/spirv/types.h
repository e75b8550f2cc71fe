/* SPIR-V types, their layout in memory, and the scalars that their values split into. */
#pragma once

#include "shader_compiler/spirv/module.h"

enum spirv_type_kind {
    SPIRV_VOID, /* function types too */
    SPIRV_BOOL,
    SPIRV_INT,
    SPIRV_FLOAT,
    SPIRV_VECTOR,
    SPIRV_MATRIX,
    SPIRV_COOPERATIVE_MATRIX, /* as one lane's share: element e is number e * lanes + lane */
    SPIRV_ARRAY,
    SPIRV_STRUCT,
    SPIRV_POINTER,
    SPIRV_HANDLE, /* an image, a sampler or both; its size is that of the descriptor */
};

/* A device address is one leaf. Other pointers are three: offset, base address and size. */
enum {
    SPIRV_POINTER_LEAVES = 3,
    SPIRV_IMAGE_LEAVES = 2,
    SPIRV_MAX_LEAVES = 1 << 18
};

/* What a structure's member decorations say about everything inside that member. */
struct spirv_layout {
    uint32_t matrix_stride;    /* 0 for tight columns */
    uint32_t component_stride; /* 0 unless this is a column of a row-major matrix */
    bool row_major;
    bool is_volatile, is_coherent;
    bool read_only;
    uint32_t restricted_by; /* the id of the variable or structure that says Restrict, or 0 */
};

struct spirv_member {
    const struct spirv_type *type;
    uint32_t offset;
    uint32_t first_leaf;
    struct spirv_layout layout;
};

struct spirv_type {
    enum spirv_type_kind kind;
    uint32_t id;
    const struct spirv_type *element; /* a pointer's pointee too; NULL if that is untyped */
    const struct spirv_member *members;
    uint32_t length; /* 0 for a runtime array */
    uint32_t stride; /* of arrays and pointers */
    uint32_t size, alignment;
    uint32_t leaf_count; /* stops growing just past SPIRV_MAX_LEAVES */
    uint32_t depth;
    bool has_coherent_member; /* or a volatile one, at any depth */
    SpvStorageClass storage;
    /* Of the scalars in a scalar, vector or matrix: */
    uint8_t bits;
    bool is_signed, is_float, is_bfloat;
};

struct spirv_leaf {
    uint32_t offset;
    uint8_t bits;
};

/* A part of a composite. */
struct spirv_part {
    const struct spirv_type *type;
    struct spirv_layout layout;
    uint32_t offset;
    uint32_t first_leaf;
};

const struct spirv_type *spirv_type(struct spirv_translator *t, uint32_t id);
const struct spirv_type *spirv_result_type(struct spirv_translator *t);

/* Only a structure's index is checked; elsewhere, part 1's offset is the stride. */
struct spirv_part spirv_type_part(struct spirv_translator *t, const struct spirv_type *type,
                                  struct spirv_layout layout, uint32_t index);

/* The type's leaf_count leaves. Fails if there are too many for a value. */
const struct spirv_leaf *spirv_type_leaves(struct spirv_translator *t,
                                           const struct spirv_type *type,
                                           struct spirv_layout layout);
