/* Seals and verifies stored shaders. */
#include "src/pipeline/blob.h"

#include "src/device/device_limits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    BLOB_MAGIC = 0x42465554, /* "TUFB" */
};

static XXH128_hash_t checksum(const uint8_t uuid[VK_UUID_SIZE], const void *blob, size_t size)
{
    const size_t skipped = offsetof(struct tuff_blob, magic);
    return XXH3_128bits_withSeed((const char *)blob + skipped, size - skipped,
                                 XXH3_64bits(uuid, VK_UUID_SIZE));
}

struct tuff_compile_message tuff_blob_warning(const struct tuff_blob *blob)
{
    struct tuff_compile_message warning;
    snprintf(warning.text, sizeof warning.text, "%.*s", (int)blob->warning_size,
             (const char *)blob->contents + blob->binary_size);
    return warning;
}

struct tuff_blob *tuff_blob_copy(const void *sound_blob, size_t size)
{
    void *copy = malloc(size);
    return copy ? memcpy(copy, sound_blob, size) : NULL;
}

struct tuff_blob *tuff_blob_create(const uint8_t uuid[VK_UUID_SIZE],
                                   const struct tuff_cache_key *key,
                                   const struct tuff_shader_binary *binary, const char *warning)
{
    const size_t warning_size = strlen(warning);
    struct tuff_blob *blob =
        binary->size <= UINT32_MAX ? malloc(sizeof *blob + binary->size + warning_size) : NULL;
    if (!blob)
        return NULL;
    *blob = (struct tuff_blob){
        .magic = BLOB_MAGIC,
        .version = TUFF_SHADER_BINARY_VERSION,
        .key = *key,
        .binary_size = (uint32_t)binary->size,
        .warning_size = (uint32_t)warning_size,
    };
    memcpy(blob->contents, binary->bytes, blob->binary_size);
    memcpy(blob->contents + blob->binary_size, warning, blob->warning_size);
    const XXH128_hash_t sum = checksum(uuid, blob, tuff_blob_size(blob));
    memcpy(blob->checksum, &sum, sizeof blob->checksum);
    return blob;
}

size_t tuff_blob_verify(const uint8_t uuid[VK_UUID_SIZE], const void *bytes, size_t size)
{
    struct tuff_blob header;
    if (size < sizeof header)
        return 0;
    memcpy(&header, bytes, sizeof header);
    if (header.magic != BLOB_MAGIC || header.version != TUFF_SHADER_BINARY_VERSION ||
        tuff_blob_size(&header) > size)
        return 0;
    const XXH128_hash_t sum = checksum(uuid, bytes, tuff_blob_size(&header));
    return memcmp(header.checksum, &sum, sizeof header.checksum) == 0 ? tuff_blob_size(&header) : 0;
}
