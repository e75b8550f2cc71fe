/* What compiled code may call. */
#include "shader_compiler/llvm/helpers.h"

#include "runtime/base/host.h"
#include "runtime/image/serve.h"
#include "runtime/shader/lanes.h"
#include "runtime/shader/print.h"
#include "shader_compiler/ir/evaluate.h"

#include <math.h>
#include <string.h>

/* LLVM passes half floats in the low bits of a float register. */
static float extend_half(float half)
{
    uint32_t word;
    memcpy(&word, &half, sizeof word);
    return (float)ir_decode_float(word & 0xffff, 16);
}

static float truncate_to_half(float value)
{
    uint32_t word = ir_encode_float(value, 16);
    memcpy(&value, &word, sizeof value);
    return value;
}

#define HELPER(function) {#function, (void (*)(void))(function)}

/* The later ones are calls that LLVM invents when the host lacks an instruction. */
const struct llvm_helper llvm_helpers[] = {
    HELPER(tuff_shader_print),
    HELPER(tuff_image_serve_baseline),
#if defined(__x86_64__)
    HELPER(tuff_image_serve_avx2),
#endif
    HELPER(tuff_shader_gather),
    HELPER(tuff_shader_gather_global),
    HELPER(tuff_shader_scatter),
    HELPER(tuff_shader_scatter_global),
    HELPER(tuff_shader_check_address),
    HELPER(tuff_shader_extent),
    HELPER(tuff_shader_goes_on),
    HELPER(tuff_shader_observe),
    HELPER(tuff_now),
    HELPER(memcpy),
    HELPER(memmove),
    HELPER(memset),
    HELPER(fma),
    {"__extendhfsf2", (void (*)(void))extend_half},
    {"__truncsfhf2", (void (*)(void))truncate_to_half},
    {0},
};
