/* The steps that gain from wider instructions. Their files are built once for each instruction set,
 * with its name as QUICK_ISA, and give the same bits on all. */
#pragma once

#include "shader_compiler/quick/steps/machine.h"

struct quick_vector_steps {
    /* `arg_bits` is the width of the last argument. NULL if the operation has no vector loop. */
    quick_handler *(*find_arithmetic)(enum ir_op op, unsigned bits, unsigned arg_bits);
    quick_handler *copy;
    quick_handler *blend; /* copies the lanes that are on */
    /* A load or a store, in any space. */
    quick_handler *load, *store;
    quick_handler *multiply_matrices;
};

extern const struct quick_vector_steps quick_steps_baseline, quick_steps_avx2;

#ifdef QUICK_ISA
#include "runtime/image/lanes.h"

/* memcpy() would store halves of a vector, which the next step's load would have to wait for. */
static inline void quick_copy_vectors(void *to, const void *from, size_t bytes)
{
    typedef lanes_uint vector __attribute__((aligned(1)));
    for (size_t i = 0; i < bytes / sizeof(vector); i++) {
        ((vector *)to)[i] = ((const vector *)from)[i];
        __asm__(""); /* or this would be made a call of memcpy() */
    }
}

#define QUICK_JOIN(name, isa) name##_##isa
#define QUICK_EXPAND(name, isa) QUICK_JOIN(name, isa)
#define QUICK_FOR_ISA(name) QUICK_EXPAND(name, QUICK_ISA)

quick_handler *QUICK_FOR_ISA(quick_find_arithmetic)(enum ir_op op, unsigned bits,
                                                    unsigned arg_bits);
quick_handler QUICK_FOR_ISA(quick_load), QUICK_FOR_ISA(quick_store),
    QUICK_FOR_ISA(quick_multiply_matrices);
#endif
