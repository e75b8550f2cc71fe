/* Which command some work belongs to, for messages. */
#pragma once

#include "runtime/shader/kernel.h"

#define TUFF_NO_SEQUENCE UINT32_MAX

struct tuff_origin {
    const char *call;
    const char *label; /* the innermost open debug label, or NULL */
    uint32_t sequence; /* of generated commands */
};

/* A shader's arguments always lie in one of these, which tells the host who is asking. */
struct tuff_shader_call {
    struct tuff_shader_args args;
    struct tuff_origin origin;
    struct tuff_kernel *kernel;
};

static inline const struct tuff_shader_call *tuff_call_of(const struct tuff_shader_args *args)
{
    return TUFF_CONTAINER_OF(args, struct tuff_shader_call, args);
}

/* `pipeline "blur" in sequence 7`. Pass `.text` straight to a message. */
struct tuff_work_description {
    char text[TUFF_KERNEL_NAME_BYTES + 64];
};

struct tuff_work_description tuff_describe_kernel(struct tuff_kernel_table *table,
                                                  tuff_kernel_id id, uint32_t sequence);

struct tuff_push_description {
    char text[640];
};

/* The first words in hexadecimal, and how many more there are. */
struct tuff_push_description tuff_describe_push_constants(const uint32_t *words, uint32_t bytes);

static inline struct tuff_work_description tuff_describe_work(struct tuff_kernel_table *table,
                                                              const struct tuff_kernel *kernel,
                                                              const struct tuff_origin *origin)
{
    return tuff_describe_kernel(table, atomic_load(&kernel->id), origin->sequence);
}
