/* The memory and the error exit of one compilation. Everything allocated here dies together, so a
 * failure can jump straight out of any depth and leak nothing. */
#pragma once

#include "shader_compiler/interface/request.h"
#include "shader_compiler/interface/result.h"

#include <setjmp.h>

struct ir_chunk;

struct ir_context {
    struct ir_chunk *chunks;
    uint8_t *next, *end;
    size_t allocated;
    jmp_buf *on_failure;
    enum tuff_compile_status status;
    struct tuff_compile_message *message;
};

/* Calls `work`, and returns the status of its failure if it has one. Calls may nest. */
enum tuff_compile_status ir_context_try(struct ir_context *context, void (*work)(void *),
                                        void *data);
void ir_context_finish(struct ir_context *context);

_Noreturn void ir_fail(struct ir_context *context, enum tuff_compile_status status,
                       const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Zeroed memory; never NULL. */
void *ir_allocate(struct ir_context *context, size_t count, size_t size);
#define ir_new(context, type, count) ((type *)ir_allocate(context, count, sizeof(type)))

#define IR_ARRAY(type)            \
    struct {                      \
        type *items;              \
        uint32_t count, capacity; \
    }

void *ir_grow(struct ir_context *context, void *items, uint32_t count, uint32_t *capacity,
              size_t size);

#define ir_push(context, array, ...)                                                              \
    do {                                                                                          \
        __typeof__(*(array)->items) pushed_ = __VA_ARGS__;                                        \
        (array)->items = (__typeof__((array)->items))ir_grow(                                     \
            context, (void *)(array)->items, (array)->count, &(array)->capacity, sizeof pushed_); \
        (array)->items[(array)->count++] = pushed_;                                               \
    } while (0)

#define IR_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

static inline uint64_t ir_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t ir_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline uint64_t ir_align(uint64_t value, uint64_t alignment)
{
    return (value + alignment - 1) / alignment * alignment;
}

static inline bool ir_is_power_of_two(uint64_t value)
{
    return value && !(value & (value - 1));
}

static inline uint64_t ir_next_power_of_two(uint64_t value)
{
    return value <= 1 ? 1 : 2ull << (63 - __builtin_clzll(value - 1));
}
