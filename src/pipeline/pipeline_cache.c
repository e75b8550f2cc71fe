/* A cache's data is Vulkan's header followed by its blobs, in the order they were added. Most
 * start as IR alone, and get machine code if their pipeline comes to be compiled. */
#include "src/pipeline/pipeline_cache.h"

#include <string.h>

enum {
    BUCKETS = 256,
};

/* An entry never goes away, nor does any blob that it has had. */
struct entry {
    struct entry *next_in_bucket;
    struct entry *next_added;
    struct tuff_blob *first;
    struct tuff_blob *compiled; /* NULL unless it was added later */
    struct tuff_background_compile *background;
    const struct tuff_blob *shown; /* in the cache's data */
};

struct tuff_pipeline_cache {
    struct tuff_object object;
    pthread_mutex_t lock;
    /* Vulkan says that the data stays the same until a command changes the cache. So code that
     * arrives from the background after the data was asked for must wait for such a command. */
    bool is_shown;
    struct entry *first;
    struct entry **end;
    struct entry *buckets[BUCKETS];
};

static const struct tuff_blob *best_blob(const struct entry *entry)
{
    const struct tuff_blob *result =
        entry->background ? tuff_background_result(entry->background) : NULL;
    return entry->compiled ? entry->compiled : result ? result : entry->first;
}

static void finish_cache(struct tuff_object *object)
{
    struct tuff_pipeline_cache *cache = (struct tuff_pipeline_cache *)object;
    for (struct entry *entry = cache->first, *next; entry; entry = next) {
        next = entry->next_added;
        if (entry->background)
            tuff_background_drop(entry->background);
        tuff_free(&object->allocator, entry->first);
        tuff_free(&object->allocator, entry->compiled);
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
    while (*link && memcmp(&(*link)->first->key, key, sizeof *key) != 0)
        link = &(*link)->next_in_bucket;
    return link;
}

const struct tuff_blob *tuff_pipeline_cache_find(struct tuff_pipeline_cache *cache,
                                                 const struct tuff_cache_key *key)
{
    pthread_mutex_lock(&cache->lock);
    const struct entry *entry = *find_link(cache, key);
    const struct tuff_blob *blob = entry ? best_blob(entry) : NULL;
    pthread_mutex_unlock(&cache->lock);
    return blob;
}

static struct tuff_blob *copy_blob(struct tuff_pipeline_cache *cache, const void *blob, size_t size)
{
    void *copy = tuff_alloc(&cache->object.allocator, size, VK_SYSTEM_ALLOCATION_SCOPE_CACHE);
    return copy ? memcpy(copy, blob, size) : NULL;
}

static struct entry *add_entry(struct tuff_pipeline_cache *cache, const void *blob, size_t size)
{
    struct tuff_blob *copy = copy_blob(cache, blob, size);
    struct entry *entry =
        copy ? tuff_alloc(&cache->object.allocator, sizeof *entry, VK_SYSTEM_ALLOCATION_SCOPE_CACHE)
             : NULL;
    if (!entry) {
        tuff_free(&cache->object.allocator, copy);
        return NULL;
    }
    *entry = (struct entry){.first = copy, .shown = copy};
    *cache->end = entry;
    cache->end = &entry->next_added;
    return entry;
}

static void follow(struct entry *entry, struct tuff_background_compile *background)
{
    if (!background || (entry->background && tuff_background_is_promising(entry->background)))
        return;
    if (entry->background)
        tuff_background_drop(entry->background);
    tuff_background_hold(entry->background = background);
}

bool tuff_pipeline_cache_add(struct tuff_pipeline_cache *cache, const void *blob, size_t size,
                             struct tuff_background_compile *background)
{
    struct tuff_blob header;
    memcpy(&header, blob, sizeof header);
    const bool has_code = tuff_shader_has_code(
        (struct tuff_shader_binary){(char *)blob + sizeof header, header.binary_size});

    pthread_mutex_lock(&cache->lock);
    struct entry **link = find_link(cache, &header.key);
    bool is_stored = true;
    if (!*link)
        is_stored = (*link = add_entry(cache, blob, size));
    else if (has_code && !tuff_shader_has_code(tuff_blob_binary(best_blob(*link))))
        is_stored = ((*link)->compiled = copy_blob(cache, blob, size));
    if (*link)
        follow(*link, background);
    cache->is_shown = false;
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
        if (!tuff_pipeline_cache_add(cache, data + offset, length, NULL))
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
    pthread_mutex_lock(&cache->lock);
    for (struct entry *entry = cache->first; entry; entry = entry->next_added) {
        entry->shown = cache->is_shown ? entry->shown : best_blob(entry);
        fits =
            fits && append(pData, capacity, pDataSize, entry->shown, tuff_blob_size(entry->shown));
    }
    cache->is_shown = true;
    pthread_mutex_unlock(&cache->lock);
    return fits ? VK_SUCCESS : VK_INCOMPLETE;
}

/* Two merges may name the same caches in opposite roles, so only one lock is held at a time. */
static bool merge(struct tuff_pipeline_cache *target, struct tuff_pipeline_cache *source)
{
    bool is_stored = true;
    pthread_mutex_lock(&source->lock);
    for (const struct entry *entry = source->first; entry && is_stored; entry = entry->next_added) {
        const struct tuff_blob *blob = best_blob(entry);
        struct tuff_background_compile *background = entry->background;
        if (background)
            tuff_background_hold(background);
        pthread_mutex_unlock(&source->lock);
        is_stored = tuff_pipeline_cache_add(target, blob, tuff_blob_size(blob), background);
        if (background)
            tuff_background_drop(background);
        pthread_mutex_lock(&source->lock);
    }
    pthread_mutex_unlock(&source->lock);
    return is_stored;
}

VkResult tuff_MergePipelineCaches(VkDevice device, VkPipelineCache dstCache, uint32_t srcCacheCount,
                                  const VkPipelineCache *pSrcCaches)
{
    for (uint32_t i = 0; i < srcCacheCount; i++)
        if (!merge(tuff_pipeline_cache_from_handle(dstCache),
                   tuff_pipeline_cache_from_handle(pSrcCaches[i])))
            return VK_ERROR_OUT_OF_HOST_MEMORY;
    return VK_SUCCESS;
}
