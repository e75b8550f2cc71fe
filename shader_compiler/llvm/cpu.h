/* What the host's CPU can do. It is asked directly, so that a look at the device needs no LLVM. */
#pragma once

#include "shader_compiler/compiler.h"

/* The best set that the host has, up to the ceiling. TUFF_ISA_NATIVE on any CPU but x86. */
enum tuff_isa cpu_isa(enum tuff_isa ceiling);
