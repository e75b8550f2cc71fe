/* The compiler's front door: SPIR-V to a relocatable binary, and a binary to a program that runs.
 * Any thread may call any function. Nothing here reads the environment or prints. */
#pragma once

#include "shader_compiler/interface/request.h"
#include "shader_compiler/interface/result.h"

/* Loads LLVM. Compiling and loading do so too, so this only tells of a failure sooner. */
bool tuff_compiler_start(struct tuff_compile_message *message);

enum tuff_compile_status tuff_shader_compile(const struct tuff_compile_request *request,
                                             struct tuff_shader_binary *binary,
                                             struct tuff_compile_message *message);

/* The program keeps no reference to `bytes`. */
enum tuff_compile_status tuff_shader_load(const void *bytes, size_t size,
                                          struct tuff_shader_program **program,
                                          struct tuff_compile_message *message);

/* No thread may still be running the program. */
void tuff_shader_unload(struct tuff_shader_program *program);

/* Whether `skipped_passes` may name this. */
bool tuff_compiler_can_skip(const char *name, size_t length);

/* Writes what a binary depends on besides its request and this build: LLVM's version and the
 * CPU's model and features. The text is cut to fit. Neither this nor the next loads LLVM. */
void tuff_compiler_describe_target(enum tuff_isa isa, char *text, size_t size);

/* Whether packed 8-bit dot products use instructions made for them. */
bool tuff_compiler_accelerates_dot_products(enum tuff_isa isa);
