/* How hard LLVM may try. Several of its costs grow with the square of a function's size, so a large
 * one gets quick code rather than good code, and a huge one none. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

enum llvm_effort {
    LLVM_EFFORT_TUNED,
    LLVM_EFFORT_QUICK,
    LLVM_EFFORT_TOO_GREAT,
};

/* For a function that has been written, before any pass has run. */
enum llvm_effort llvm_choose_effort(const struct emitter *e);
