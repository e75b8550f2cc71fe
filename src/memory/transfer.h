/* Records writes to memory. */
#pragma once

#include "src/command/command_buffer.h"

/* Keeps a copy of `data`, to be written when the command runs. */
void tuff_record_write(struct tuff_command_buffer *recorder, void *destination, const void *data,
                       size_t size);
