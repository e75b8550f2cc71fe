/* LLVM's C API. The library is opened on demand, because loading it takes longer than most
 * programs' shaders run, and the loader opens every installed driver for every program. */
#pragma once

#include "shader_compiler/interface/result.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/OrcEE.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <llvm/Config/llvm-config.h>
#include <stdbool.h>

/* From here on, the name of each function that the back end calls means its entry in the table. */
#include "shader_compiler/llvm_functions.h"

/* Any thread may call, any number of times. */
bool llvm_open(struct tuff_compile_message *message);

/* Does not open it. */
bool llvm_has_private_copy(void);

/* It is filled once llvm_open has succeeded. */
extern struct llvm_functions llvm_functions;
