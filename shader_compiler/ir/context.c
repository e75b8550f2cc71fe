/* A bump allocator, and failure by a long jump. */
#include "shader_compiler/ir/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHUNK_BYTES = 64 << 10,
    ALIGNMENT = 16,
    MAX_BYTES = 1 << 30
};

struct ir_chunk {
    struct ir_chunk *previous;
    _Alignas(ALIGNMENT) uint8_t bytes[];
};

enum tuff_compile_status ir_context_try(struct ir_context *context, void (*work)(void *),
                                        void *data)
{
    jmp_buf *outer = context->on_failure;
    jmp_buf here;
    context->on_failure = &here;
    context->status = TUFF_COMPILE_OK;
    if (!setjmp(here))
        work(data);
    context->on_failure = outer;
    return context->status;
}

void ir_context_finish(struct ir_context *context)
{
    while (context->chunks) {
        struct ir_chunk *chunk = context->chunks;
        context->chunks = chunk->previous;
        free(chunk);
    }
}

void ir_fail(struct ir_context *context, enum tuff_compile_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->message->text, sizeof context->message->text, format, arguments);
    va_end(arguments);
    context->status = status;
    longjmp(*context->on_failure, 1);
}

static uint8_t *add_chunk(struct ir_context *context, size_t bytes)
{
    context->allocated += bytes;
    struct ir_chunk *chunk = calloc(1, sizeof *chunk + bytes);
    if (!chunk)
        ir_fail(context, TUFF_COMPILE_OUT_OF_MEMORY, "out of memory");
    chunk->previous = context->chunks;
    context->chunks = chunk;
    return chunk->bytes;
}

void *ir_allocate(struct ir_context *context, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > MAX_BYTES ||
        context->allocated + bytes > MAX_BYTES)
        ir_fail(context, TUFF_COMPILE_UNSUPPORTED, "the shader needs over %d MiB to compile",
                MAX_BYTES >> 20);
    bytes = ir_align(ir_max(bytes, 1), ALIGNMENT);
    if (bytes > CHUNK_BYTES / 4)
        return add_chunk(context, bytes);
    if (!context->next || bytes > (size_t)(context->end - context->next)) {
        context->next = add_chunk(context, CHUNK_BYTES);
        context->end = context->next + CHUNK_BYTES;
    }
    context->next += bytes;
    return context->next - bytes;
}

void *ir_grow(struct ir_context *context, void *items, uint32_t count, uint32_t *capacity,
              size_t size)
{
    if (count < *capacity)
        return items;
    *capacity = count ? count * 2 : 4;
    void *grown = ir_allocate(context, *capacity, size);
    return count ? memcpy(grown, items, count * size) : grown;
}
