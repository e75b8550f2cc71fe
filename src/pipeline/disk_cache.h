/* Blobs with machine code in files, one each, for every program of this user. Any thread of any
 * process may call, and every failure is just a miss. */
#pragma once

#include "src/device/instance.h"
#include "src/pipeline/blob.h"

struct tuff_disk_cache {
    const char *folder; /* empty when it is off */
    uint32_t mebibytes;
    uint8_t uuid[VK_UUID_SIZE]; /* that seals its blobs */
};

/* The folder's name stays the instance's. */
struct tuff_disk_cache tuff_disk_cache_of(const struct tuff_instance *instance);

/* Release with free(). */
struct tuff_blob *tuff_disk_cache_load(const struct tuff_disk_cache *cache,
                                       const struct tuff_cache_key *key);
void tuff_disk_cache_store(const struct tuff_disk_cache *cache, const struct tuff_blob *blob);
