/* The layout of a tuff_shader_binary: this header, the packed IR, and an object file if it has been
 * compiled. */
#pragma once

#include "runtime/shader/abi.h"
#include "shader_compiler/interface/result.h"

enum {
    TUFF_BINARY_VERSION = 2
};

struct tuff_binary_header {
    uint32_t version;
    uint8_t is_interpreted, is_described;
    uint16_t isa; /* enum tuff_isa */
    uint32_t skipped_passes;
    uint32_t compile_us; /* how long LLVM is likely to take */
    uint32_t ir_bytes;
    /* Of the compiled code, and zeros without any: */
    uint32_t code_bytes;
    struct tuff_shader_info info;
};

struct tuff_binary_parts {
    struct tuff_binary_header header;
    struct tuff_shader_binary ir, object;
};

/* All is zeros if the binary is cut short or of another version. */
struct tuff_binary_parts tuff_binary_split(struct tuff_shader_binary binary);

/* Sets the header's version and the size of the IR. Has no `bytes` for lack of memory. */
struct tuff_shader_binary tuff_binary_join(struct tuff_binary_parts parts);
