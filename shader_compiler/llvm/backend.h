/* The back end: optimised IR to an object file, and an object file to code that runs. */
#pragma once

#include "shader_compiler/ir/ir.h"
#include "shader_compiler/llvm/core/target.h"

#include <stdio.h>

#define LLVM_ENTRY_NAME "tuff_shader"

/* Where to write what the back end sees. Each may be NULL. */
struct llvm_listings {
    FILE *accesses, *llvm_ir, *assembly;
};

/* Opens LLVM and readies its linker, under locks that fork() waits for. After that, a compile holds
 * nothing that a forked child needs in order to load code. */
bool llvm_start(struct tuff_compile_message *message);

/* The object lives in the shader's context. Sets the shader's scratch_bytes. */
struct tuff_shader_binary llvm_compile(struct ir_shader *shader, const struct llvm_target *target,
                                       const struct llvm_listings *listings);

/* The size of the shader's function in such an object. */
uint32_t llvm_code_bytes(struct tuff_shader_binary object);

struct llvm_code;

/* `code` must be unloaded if it has been set, even after a failure. */
enum tuff_compile_status llvm_load(const void *object, size_t size, bool is_described,
                                   struct llvm_code **code, tuff_shader_entry **entry,
                                   struct tuff_compile_message *message);
void llvm_unload(struct llvm_code *code);
