/* Takes binaries apart, and puts them together. */
#include "shader_compiler/binary.h"

#include "shader_compiler/compiler.h"

#include <stdlib.h>
#include <string.h>

struct tuff_binary_parts tuff_binary_split(struct tuff_shader_binary binary)
{
    struct tuff_binary_header header = {0};
    if (binary.size > sizeof header)
        memcpy(&header, binary.bytes, sizeof header);
    if (header.version != TUFF_BINARY_VERSION || header.ir_bytes > binary.size - sizeof header)
        return (struct tuff_binary_parts){0};
    char *ir = (char *)binary.bytes + sizeof header;
    return (struct tuff_binary_parts){
        header,
        {ir, header.ir_bytes},
        {ir + header.ir_bytes, binary.size - sizeof header - header.ir_bytes}};
}

struct tuff_shader_binary tuff_binary_join(struct tuff_binary_parts parts)
{
    parts.header.version = TUFF_BINARY_VERSION;
    parts.header.ir_bytes = parts.ir.size;
    const size_t size = sizeof parts.header + parts.ir.size + parts.object.size;
    char *bytes = malloc(size);
    if (!bytes)
        return (struct tuff_shader_binary){0};
    memcpy(bytes, &parts.header, sizeof parts.header);
    memcpy(bytes + sizeof parts.header, parts.ir.bytes, parts.ir.size);
    if (parts.object.size)
        memcpy(bytes + sizeof parts.header + parts.ir.size, parts.object.bytes, parts.object.size);
    return (struct tuff_shader_binary){bytes, size};
}

bool tuff_shader_has_code(struct tuff_shader_binary binary)
{
    return tuff_binary_split(binary).object.size > 0;
}

uint64_t tuff_shader_compile_ns(struct tuff_shader_binary binary)
{
    return tuff_binary_split(binary).header.compile_us * UINT64_C(1000);
}

struct tuff_shader_binary tuff_shader_strip(struct tuff_shader_binary binary)
{
    struct tuff_binary_parts parts = tuff_binary_split(binary);
    parts.header.code_bytes = 0;
    memset(&parts.header.info, 0, sizeof parts.header.info);
    parts.object.size = 0;
    return tuff_binary_join(parts);
}
