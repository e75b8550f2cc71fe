/* Records writes to memory. */
#pragma once

#include "runtime/queue/transfer.h"
#include "src/command/command_buffer.h"

/* Keeps a copy of `data`, to be written when the command runs. */
void tuff_record_write(struct tuff_command_buffer *recorder, const struct tuff_command_type *type,
                       void *destination, const void *data, size_t size);
