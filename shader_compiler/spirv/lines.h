/* Source files and lines. Debug information that makes no sense is ignored. */
#pragma once

#include "shader_compiler/spirv/module.h"

/* For the IR that follows. `file` is the id of an OpString or a DebugSource. */
void spirv_set_line(struct spirv_translator *t, uint32_t file, uint32_t line);

/* For the current instruction, an OpSource. */
void spirv_declare_source(struct spirv_translator *t);
