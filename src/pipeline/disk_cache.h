/* Blobs in files, one each, for every program of this user. Any thread of any process may call,
 * and every failure is just a miss. */
#pragma once

#include "runtime/base/options.h"
#include "src/pipeline/blob.h"

/* Release with free(). */
struct tuff_blob *tuff_disk_cache_load(const struct tuff_options *options,
                                       const uint8_t uuid[VK_UUID_SIZE],
                                       const struct tuff_cache_key *key);
void tuff_disk_cache_store(const struct tuff_options *options, const struct tuff_blob *blob);
