/* The barriers that other commands imply. */
#pragma once

#include "src/command/command_buffer.h"

/* Orders everything before it with everything after it, for the checkers too. */
void tuff_record_full_barrier(struct tuff_command_buffer *recorder);
