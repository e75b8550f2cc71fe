/* What the driver may ask before it has a shader. */
#include "shader_compiler/compiler.h"

#include "runtime/base/typed_text.h"
#include "shader_compiler/llvm/core/cpu.h"
#include "shader_compiler/llvm/core/library.h"
#include "shader_compiler/passes/pipeline.h"

bool tuff_compiler_outlasts_exit(void)
{
    return llvm_has_private_copy();
}

bool tuff_compiler_can_skip(const char *name, size_t length)
{
    const struct ir_pass *pass = ir_passes;
    while (pass->name && !tuff_name_matches(name, length, pass->name))
        pass++;
    return pass->name && !pass->is_required;
}

void tuff_compiler_describe_target(enum tuff_isa isa, char *text, size_t size)
{
    cpu_describe(isa, text, size);
}

bool tuff_compiler_accelerates_dot_products(enum tuff_isa isa)
{
    return cpu_has_dot_products(isa);
}
