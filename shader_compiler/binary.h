/* The layout of a tuff_shader_binary: this header, then an object file or the IR as text. */
#pragma once

#include "runtime/shader/abi.h"

enum {
    TUFF_BINARY_VERSION = 1
};

struct tuff_binary_header {
    uint32_t version;
    uint16_t is_interpreted, is_described;
    uint32_t code_bytes;
    struct tuff_shader_info info;
};
