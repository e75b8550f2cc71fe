/* What the driver may ask before it has a shader. */
#include "shader_compiler/compiler.h"

#include "shader_compiler/llvm/core/cpu.h"
#include "shader_compiler/llvm/core/library.h"

bool tuff_compiler_start(struct tuff_compile_message *message)
{
    return llvm_open(message);
}

void tuff_compiler_describe_target(enum tuff_isa isa, char *text, size_t size)
{
    cpu_describe(isa, text, size);
}

bool tuff_compiler_accelerates_dot_products(enum tuff_isa isa)
{
    return cpu_has_dot_products(isa);
}
