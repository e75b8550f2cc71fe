/* Freezes the bound sets and push constants into a shader's arguments. */
#pragma once

#include "src/command/command_buffer.h"

/* Both return false after recording an error. */

/* For the bound kernel, which there must be. Leaves the group count alone. */
bool tuff_snapshot_for_kernel(struct tuff_command_buffer *buffer, const char *call,
                              struct tuff_shader_args *args);

/* For kernels that are chosen later: every set, and `bindings.push_bytes` of push constants. */
bool tuff_snapshot_everything(struct tuff_command_buffer *buffer, struct tuff_shader_args *args);
