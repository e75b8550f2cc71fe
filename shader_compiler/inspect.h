/* A compilation that shows its work, for the offline compiler. */
#pragma once

#include "shader_compiler/compiler.h"

#include <stdio.h>

/* Each stream may be NULL. */
struct tuff_compile_listings {
    FILE *ir;
    /* "input", "final" or the name of a pass, which is listed after each time that it runs. */
    const char *ir_stage;
    FILE *accesses, *llvm_ir, *assembly;
};

/* Takes the stage from the module. Also validates the IR after every pass. */
enum tuff_compile_status tuff_shader_inspect(const struct tuff_compile_request *request,
                                             const struct tuff_compile_listings *listings,
                                             struct tuff_compile_message *message);
