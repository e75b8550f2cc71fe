/* What the compiler answers. */
#pragma once

#include <stddef.h>

enum tuff_compile_status {
    TUFF_COMPILE_OK,
    TUFF_COMPILE_INVALID,     /* the module or the binary is malformed */
    TUFF_COMPILE_UNSUPPORTED, /* it needs something that Tuff lacks, or exceeds a limit */
    TUFF_COMPILE_OUT_OF_MEMORY,
};

/* One line without a prefix: the cause of a failure, or after success a warning or "". */
struct tuff_compile_message {
    char text[512];
};

/* Holds no pointers, so it may be stored and loaded by another process of the same build on the
 * same kind of CPU. Whoever stores it checks that, and its integrity. Release with free(bytes). */
struct tuff_shader_binary {
    void *bytes;
    size_t size;
};
