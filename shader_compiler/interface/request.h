/* What the compiler is asked to do. */
#pragma once

#include "runtime/shader/abi.h"
#include "shader_compiler/interface/heap_mapping.h"

#include <stddef.h>

enum tuff_binding_kind {
    TUFF_BINDING_PLAIN,          /* one descriptor, of the kind that the shader takes it for */
    TUFF_BINDING_COMBINED,       /* struct tuff_combined_descriptor */
    TUFF_BINDING_DYNAMIC_BUFFER, /* a buffer, moved by one of the set's dynamic offsets */
    TUFF_BINDING_INLINE_BLOCK,   /* `count` bytes of data, in place */
};

/* Element i of the binding lies at `offset + i * stride` in its set's descriptor memory. */
struct tuff_binding_layout {
    uint32_t set;
    uint32_t binding;
    enum tuff_binding_kind kind;
    uint32_t count;
    uint32_t offset;
    uint32_t stride;
    uint32_t first_dynamic_offset; /* counted within the set */
    uint32_t may_be_stale; /* a descriptor need not be valid unless the shader really uses it */
};

struct tuff_specialization {
    uint32_t id;
    uint32_t size;  /* in bytes */
    uint64_t value; /* zero-extended */
};

/* A ceiling: the compiler never uses more than the host has. */
enum tuff_isa {
    TUFF_ISA_NATIVE,
    TUFF_ISA_SSE4_2,
    TUFF_ISA_AVX2,
    TUFF_ISA_AVX512,
};

/* Has no padding, so that it can be hashed. */
struct tuff_compile_debugging {
    uint8_t sites;  /* enum tuff_site_filter */
    bool poisons;   /* undefined values are TUFF_POISON */
    bool polls;     /* loops ask the host now and then whether to go on */
    bool describes; /* the code is made known to debuggers, with its source lines */
};

struct tuff_compile_request {
    const uint32_t *words;
    size_t word_count;
    const char *entry_point;
    enum tuff_shader_stage stage;
    const struct tuff_specialization *specializations;
    uint32_t specialization_count;
    const struct tuff_binding_layout *bindings;
    uint32_t binding_count;
    const struct tuff_heap_mapping *mappings; /* in place of bindings, with descriptor heaps */
    uint32_t mapping_count;
    uint32_t subgroup_size;
    enum tuff_isa isa;
    bool strict;         /* refuse a module that SPIRV-Tools dislikes */
    bool interpret;      /* run the unoptimised IR lane by lane, as the oracle */
    bool invents_layout; /* for a listing: any binding that the shader names is taken to exist */
    struct tuff_compile_debugging debugging;
    const char *name;           /* for debuggers; may be NULL */
    const char *skipped_passes; /* names of optional passes, between commas; may be NULL */
};
