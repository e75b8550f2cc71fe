/* Walks the input as a pipeline cache's blobs, then seals it into one and damages that. */
#include "src/pipeline/blob.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint8_t uuid[VK_UUID_SIZE], other_uuid[VK_UUID_SIZE] = {1};
    for (size_t at = 0, length; (length = tuff_blob_verify(uuid, data + at, size - at));
         at += length)
        expect(length >= sizeof(struct tuff_blob) && length <= size - at);
    if (size < 2)
        return 0;

    struct tuff_blob *blob =
        tuff_blob_create(uuid, &(struct tuff_cache_key){{0}},
                         &(struct tuff_shader_binary){(void *)data, size}, "warning");
    const size_t length = tuff_blob_size(blob),
                 place = (data[size - 1] << 8 | data[size - 2]) % length;
    expect(tuff_blob_verify(uuid, blob, length) == length);
    expect(!tuff_blob_verify(other_uuid, blob, length) && !tuff_blob_verify(uuid, blob, place));
    ((uint8_t *)blob)[place] ^= data[0] | 1;
    expect(!tuff_blob_verify(uuid, blob, length));
    free(blob);
    return 0;
}
