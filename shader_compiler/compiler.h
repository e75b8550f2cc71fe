/* The compiler's front door. SPIR-V is translated to a binary that holds optimised IR, which the
 * quick tier can run as it is. Compiling that adds machine code. Only compiling and loading machine
 * code open LLVM. Any thread may call any function, in the default floating-point state, since
 * constants are folded with the host's arithmetic. Nothing here reads the environment or prints. */
#pragma once

#include "shader_compiler/interface/request.h"
#include "shader_compiler/interface/result.h"

enum tuff_tier {
    TUFF_TIER_QUICK, /* or the oracle, if the request was to interpret */
    TUFF_TIER_COMPILED,
};

/* Finds every fault of the module, except that it may need too much memory to load. */
enum tuff_compile_status tuff_shader_translate(const struct tuff_compile_request *request,
                                               struct tuff_shader_binary *binary,
                                               struct tuff_compile_message *message);

/* Refuses a shader so large that LLVM could take a minute over it. */
enum tuff_compile_status tuff_shader_compile(struct tuff_shader_binary translated,
                                             struct tuff_shader_binary *compiled,
                                             struct tuff_compile_message *message);

bool tuff_shader_has_code(struct tuff_shader_binary binary);

/* About how long compiling takes, or 0 if the binary is for the oracle and must not be compiled. */
uint64_t tuff_shader_compile_ns(struct tuff_shader_binary binary);

/* A copy of the binary as it was translated. It has no `bytes` for lack of memory. */
struct tuff_shader_binary tuff_shader_strip(struct tuff_shader_binary binary);

/* The program keeps no reference to the binary. */
enum tuff_compile_status tuff_shader_load(struct tuff_shader_binary binary, enum tuff_tier tier,
                                          struct tuff_shader_program **program,
                                          struct tuff_compile_message *message);

/* No thread may still be running the program. Releases its tier_up too. */
void tuff_shader_unload(struct tuff_shader_program *program);

/* Whether a compile may still be running when the process exits. The system's copy of LLVM, which
 * stands in if Tuff has none of its own, would have its statics destroyed under it. */
bool tuff_compiler_outlasts_exit(void);

/* Whether `skipped_passes` may name this. */
bool tuff_compiler_can_skip(const char *name, size_t length);

/* Writes what a binary depends on besides its request and this build: LLVM's version and the
 * CPU's model and features. The text is cut to fit. */
void tuff_compiler_describe_target(enum tuff_isa isa, char *text, size_t size);

/* Whether packed 8-bit dot products use instructions made for them. */
bool tuff_compiler_accelerates_dot_products(enum tuff_isa isa);
