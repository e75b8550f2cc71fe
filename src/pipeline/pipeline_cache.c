/* A cache's data is Vulkan's header followed by its blobs, in the order they were added. */
#include "src/pipeline/pipeline_cache.h"

#include <string.h>

enum {
    BUCKETS = 256,
};

struct entry {
    struct entry *next_in_bucket;
    struct entry *next_added;
    alignas(max_align_t) uint8_t blob[];
};

struct tuff_pipeline_cache {
    struct tuff_object object;
    pthread_mutex_t lock;
    struct entry *first;
    struct entry **end;
    struct entry *buckets[BUCKETS];
};

static const struct tuff_blob *blob_of(const struct entry *entry)
{
    return (const struct tuff_blob *)(const void *)entry->blob;
}

static void finish_cache(struct tuff_object *object)
{
    struct tuff_pipeline_cache *cache = (struct tuff_pipeline_cache *)object;
    for (struct entry *entry = cache->first, *next; entry; entry = next) {
        next = entry->next_added;
        tuff_free(&object->allocator, entry);
    }
    pthread_mutex_destroy(&cache->lock);
}

static const struct tuff_object_class cache_class = {
    .type = VK_OBJECT_TYPE_PIPELINE_CACHE,
    .noun = "pipeline cache",
    .finish = finish_cache,
};

/* Returns the link that holds the key's entry, or the empty one at the end of its bucket. */
static struct entry **find_link(struct tuff_pipeline_cache *cache, const struct tuff_cache_key *key)
{
    struct entry **link = &cache->buckets[key->bytes[0] % BUCKETS];
    while (*link && memcmp(&blob_of(*link)->key, key, sizeof *key) != 0)
        link = &(*link)->next_in_bucket;
    return link;
}

const struct tuff_blob *tuff_pipeline_cache_find(struct tuff_pipeline_cache *cache,
                                                 const struct tuff_cache_key *key)
{
    pthread_mutex_lock(&cache->lock);
    const struct entry *entry = *find_link(cache, key);
    pthread_mutex_unlock(&cache->lock);
    return entry ? blob_of(entry) : NULL;
}

bool tuff_pipeline_cache_add(struct tuff_pipeline_cache *cache, const void *blob, size_t size)
{
    struct tuff_cache_key key;
    memcpy(&key, (const char *)blob + offsetof(struct tuff_blob, key), sizeof key);

    pthread_mutex_lock(&cache->lock);
    struct entry **link = find_link(cache, &key);
    if (!*link) {
        struct entry *entry = tuff_alloc(&cache->object.allocator, sizeof *entry + size,
                                         VK_SYSTEM_ALLOCATION_SCOPE_CACHE);
        if (entry) {
            *entry = (struct entry){0};
            memcpy(entry->blob, blob, size);
            *link = *cache->end = entry;
            cache->end = &entry->next_added;
        }
    }
    const bool is_stored = *link != NULL;
    pthread_mutex_unlock(&cache->lock);
    return is_stored;
}

static VkPipelineCacheHeaderVersionOne make_header(const struct tuff_device *device)
{
    const VkPhysicalDeviceProperties *properties = &device->instance->physical.core_properties;
    VkPipelineCacheHeaderVersionOne header = {
        .headerSize = sizeof header,
        .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE,
        .vendorID = properties->vendorID,
        .deviceID = properties->deviceID,
    };
    memcpy(header.pipelineCacheUUID, properties->pipelineCacheUUID, VK_UUID_SIZE);
    return header;
}

/* Takes blobs up to the first that is not sound. Fails only for lack of memory. */
static bool load_data(struct tuff_pipeline_cache *cache, const char *data, size_t size)
{
    const VkPipelineCacheHeaderVersionOne header = make_header(tuff_device_of(&cache->object));
    if (size < sizeof header || memcmp(data, &header, sizeof header) != 0)
        return true;
    for (size_t offset = sizeof header, length;; offset += length) {
        length = tuff_blob_verify(header.pipelineCacheUUID, data + offset, size - offset);
        if (length == 0)
            return true;
        if (!tuff_pipeline_cache_add(cache, data + offset, length))
            return false;
    }
}

VkResult tuff_CreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo *pCreateInfo,
                                  const VkAllocationCallbacks *pAllocator,
                                  VkPipelineCache *pPipelineCache)
{
    struct tuff_pipeline_cache *cache = tuff_object_create(
        &tuff_device_from_handle(device)->registry, &cache_class, sizeof *cache, pAllocator);
    if (!cache)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pthread_mutex_init(&cache->lock, NULL);
    cache->end = &cache->first;
    if (!load_data(cache, pCreateInfo->pInitialData, pCreateInfo->initialDataSize)) {
        tuff_object_destroy(cache, NULL);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    *pPipelineCache = tuff_pipeline_cache_to_handle(cache);
    return VK_SUCCESS;
}

void tuff_DestroyPipelineCache(VkDevice device, VkPipelineCache pipelineCache,
                               const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(pipelineCache, pAllocator);
}

/* An entry never changes or goes away, so only the links need the lock. */
static const struct entry *next_entry(struct tuff_pipeline_cache *cache, const struct entry *entry)
{
    pthread_mutex_lock(&cache->lock);
    entry = entry ? entry->next_added : cache->first;
    pthread_mutex_unlock(&cache->lock);
    return entry;
}

static bool append(char *data, size_t capacity, size_t *size, const void *piece, size_t length)
{
    if (length > capacity - *size)
        return false;
    if (data)
        memcpy(data + *size, piece, length);
    *size += length;
    return true;
}

VkResult tuff_GetPipelineCacheData(VkDevice device, VkPipelineCache pipelineCache,
                                   size_t *pDataSize, void *pData)
{
    struct tuff_pipeline_cache *cache = tuff_pipeline_cache_from_handle(pipelineCache);
    const VkPipelineCacheHeaderVersionOne header = make_header(tuff_device_of(&cache->object));
    const size_t capacity = pData ? *pDataSize : SIZE_MAX;
    *pDataSize = 0;
    bool fits = append(pData, capacity, pDataSize, &header, sizeof header);
    for (const struct entry *entry = NULL; fits && (entry = next_entry(cache, entry));)
        fits = append(pData, capacity, pDataSize, entry->blob, tuff_blob_size(blob_of(entry)));
    return fits ? VK_SUCCESS : VK_INCOMPLETE;
}

VkResult tuff_MergePipelineCaches(VkDevice device, VkPipelineCache dstCache, uint32_t srcCacheCount,
                                  const VkPipelineCache *pSrcCaches)
{
    for (uint32_t i = 0; i < srcCacheCount; i++) {
        struct tuff_pipeline_cache *source = tuff_pipeline_cache_from_handle(pSrcCaches[i]);
        for (const struct entry *entry = NULL; (entry = next_entry(source, entry));) {
            if (!tuff_pipeline_cache_add(tuff_pipeline_cache_from_handle(dstCache), entry->blob,
                                         tuff_blob_size(blob_of(entry))))
                return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
    }
    return VK_SUCCESS;
}
