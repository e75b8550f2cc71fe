/* A translated or compiled shader as it is stored: in a pipeline cache, a shader binary or a file.
 * Its checksum is salted with the build and the CPU, so a blob from elsewhere looks like a damaged
 * one. */
#pragma once

#include "shader_compiler/compiler.h"

#include <vulkan/vulkan_core.h>

/* A hash of all that went into a compilation. */
struct tuff_cache_key {
    uint8_t bytes[16];
};

struct tuff_blob {
    uint8_t checksum[16]; /* of everything after it */
    uint32_t magic;
    uint32_t version;
    struct tuff_cache_key key;
    uint32_t binary_size;
    uint32_t warning_size;
    uint8_t contents[]; /* the compiler's binary, then its warning without a terminator */
};

static inline size_t tuff_blob_size(const struct tuff_blob *blob)
{
    return sizeof *blob + (size_t)blob->binary_size + blob->warning_size;
}

static inline struct tuff_shader_binary tuff_blob_binary(const struct tuff_blob *blob)
{
    return (struct tuff_shader_binary){(void *)blob->contents, blob->binary_size};
}

struct tuff_compile_message tuff_blob_warning(const struct tuff_blob *blob);

/* Release these two with free(). They return NULL for lack of memory. */
struct tuff_blob *tuff_blob_copy(const void *sound_blob, size_t size);
struct tuff_blob *tuff_blob_create(const uint8_t uuid[VK_UUID_SIZE],
                                   const struct tuff_cache_key *key,
                                   const struct tuff_shader_binary *binary, const char *warning);

/* Takes any bytes at any alignment. Returns the size of the sound blob that they start with, or 0.
 */
size_t tuff_blob_verify(const uint8_t uuid[VK_UUID_SIZE], const void *bytes, size_t size);
