/* VkPipelineCache: blobs by key. Any thread of the application may call. */
#pragma once

#include "src/device/device.h"
#include "src/pipeline/background.h"

struct tuff_pipeline_cache;
TUFF_DEFINE_HANDLE(tuff_pipeline_cache, VkPipelineCache)

/* What it returns lasts as long as the cache. */
const struct tuff_blob *tuff_pipeline_cache_find(struct tuff_pipeline_cache *cache,
                                                 const struct tuff_cache_key *key);

/* Copies a sound blob, which need not be aligned, unless it has as good a one. It will also take
 * the result of `background`, which may be NULL. Fails for lack of memory. */
bool tuff_pipeline_cache_add(struct tuff_pipeline_cache *cache, const void *blob, size_t size,
                             struct tuff_background_compile *background);
