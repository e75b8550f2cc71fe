/* What the host's CPU can do. It is asked directly, so that a look at the device needs no LLVM. */
#pragma once

#include "shader_compiler/interface/request.h"

/* The best set that the host has, up to the ceiling. TUFF_ISA_NATIVE on any CPU but x86. */
enum tuff_isa cpu_isa(enum tuff_isa ceiling);

/* As tuff_compiler_describe_target and tuff_compiler_accelerates_dot_products. */
void cpu_describe(enum tuff_isa isa, char *text, size_t size);
bool cpu_has_dot_products(enum tuff_isa isa);
