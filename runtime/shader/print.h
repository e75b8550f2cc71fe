/* debugPrintfEXT, as shaders call it. */
#pragma once

#include "runtime/shader/host.h"

/* Value i is at values[i * stride]: an extended integer, or a double's bits. */
void tuff_shader_print(const struct tuff_shader_args *args, const char *format,
                       const uint64_t *values, uint32_t count, uint32_t stride);
