/* The layout of a tuff_shader_binary: this header, then an object file or the IR as text. */
#pragma once

#include "runtime/shader_abi.h"

enum {
    TUFF_BINARY_VERSION = 1
};

struct tuff_binary_header {
    uint32_t version;
    uint32_t is_interpreted;
    struct tuff_shader_info info;
};
