/* Query pools: timestamps, occlusion, pipeline statistics and counts of primitives. */
#include "runtime/queue/query.h"
#include "src/memory/buffer.h"
#include "src/sync/wait.h"

struct tuff_query_pool {
    struct tuff_object object;
    uint32_t counter_mask; /* for the first vertex stream */
    struct tuff_queries all;
    struct tuff_timeline available[]; /* and then the values */
};
TUFF_DEFINE_HANDLE(tuff_query_pool, VkQueryPool)

static const struct tuff_object_class query_pool_class = {
    .type = VK_OBJECT_TYPE_QUERY_POOL,
    .noun = "query pool",
    .destroy_call = "vkDestroyQueryPool",
    .pending_vuid = "VUID-vkDestroyQueryPool-queryPool-00793",
};

static uint32_t counters_of(const VkQueryPoolCreateInfo *info)
{
    const uint32_t samples = 1U << TUFF_COUNT_SAMPLES;
    switch (info->queryType) {
    case VK_QUERY_TYPE_PIPELINE_STATISTICS:
        return info->pipelineStatistics & (samples - 1);
    case VK_QUERY_TYPE_OCCLUSION:
        return samples;
    case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
        return 1U << TUFF_COUNT_CAPTURED | 1U << TUFF_COUNT_TO_CAPTURE;
    case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT:
        return 1U << TUFF_COUNT_GENERATED;
    default:
        return 0;
    }
}

VkResult tuff_CreateQueryPool(VkDevice device, const VkQueryPoolCreateInfo *pCreateInfo,
                              const VkAllocationCallbacks *pAllocator, VkQueryPool *pQueryPool)
{
    const uint32_t count = pCreateInfo->queryCount, counter_mask = counters_of(pCreateInfo);
    const uint32_t values_per_query = pCreateInfo->queryType == VK_QUERY_TYPE_TIMESTAMP
                                          ? 1
                                          : (uint32_t)__builtin_popcount(counter_mask);
    struct tuff_query_pool *pool = tuff_object_create(
        &tuff_device_from_handle(device)->registry, &query_pool_class,
        sizeof *pool + count * (sizeof *pool->available + values_per_query * sizeof(uint64_t)),
        pAllocator);
    if (!pool)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pool->counter_mask = counter_mask;
    pool->all = (struct tuff_queries){pool->available, (void *)(pool->available + count), count,
                                      values_per_query};
    *pQueryPool = tuff_query_pool_to_handle(pool);
    return VK_SUCCESS;
}

void tuff_DestroyQueryPool(VkDevice device, VkQueryPool queryPool,
                           const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(queryPool, pAllocator);
}

static bool check_range(const struct tuff_query_pool *pool, uint32_t first, uint32_t count,
                        const char *call)
{
    if (tuff_range_fits(first, count, pool->all.count))
        return true;
    tuff_refuse(&pool->object, call, NULL, "%u queries from %u reach past the %u of %s.", count,
                first, pool->all.count, tuff_describe(&pool->object).text);
    return false;
}

static struct tuff_queries select_queries(const struct tuff_query_pool *pool, uint32_t first,
                                          uint32_t count)
{
    const struct tuff_queries *all = &pool->all;
    return (struct tuff_queries){all->available + first,
                                 all->values + (size_t)first * all->values_per_query, count,
                                 all->values_per_query};
}

static uint64_t bytes_written(const struct tuff_query_copy *copy)
{
    if (copy->queries.count == 0)
        return 0;
    return tuff_add_saturating(tuff_multiply_saturating(copy->queries.count - 1, copy->stride),
                               tuff_query_result_size(copy));
}

void tuff_ResetQueryPool(VkDevice device, VkQueryPool queryPool, uint32_t firstQuery,
                         uint32_t queryCount)
{
    struct tuff_query_pool *pool = tuff_query_pool_from_handle(queryPool);
    if (!check_range(pool, firstQuery, queryCount, "vkResetQueryPool"))
        return;
    const struct tuff_queries queries = select_queries(pool, firstQuery, queryCount);
    tuff_queries_reset(&queries);
}

VkResult tuff_GetQueryPoolResults(VkDevice device, VkQueryPool queryPool, uint32_t firstQuery,
                                  uint32_t queryCount, size_t dataSize, void *pData,
                                  VkDeviceSize stride, VkQueryResultFlags flags)
{
    static const char call[] = "vkGetQueryPoolResults";
    struct tuff_query_pool *pool = tuff_query_pool_from_handle(queryPool);
    if (!check_range(pool, firstQuery, queryCount, call))
        return VK_ERROR_VALIDATION_FAILED;
    struct tuff_query_copy copy = {select_queries(pool, firstQuery, queryCount), flags,
                                   .stride = stride};
    if (bytes_written(&copy) > dataSize)
        return tuff_refuse(&pool->object, call, "VUID-vkGetQueryPoolResults-dataSize-00817",
                           "the results of %s do not fit in %zu bytes.",
                           tuff_describe(&pool->object).text, dataSize);
    copy.destination = pData;
    return tuff_conclude_wait(tuff_device_from_handle(device),
                              tuff_queries_copy(pool->object.registry->engine, &copy),
                              VK_NOT_READY);
}

static struct tuff_command_buffer *begin_command(VkCommandBuffer handle, const char *call,
                                                 struct tuff_query_pool *pool, uint32_t first,
                                                 uint32_t count)
{
    struct tuff_command_buffer *recorder = tuff_recorder(handle, VK_QUEUE_TRANSFER_BIT, call);
    if (!recorder)
        return NULL;
    if (!check_range(pool, first, count, call)) {
        tuff_record_error(recorder, VK_ERROR_VALIDATION_FAILED);
        return NULL;
    }
    return tuff_record_reference(recorder, &pool->object) ? recorder : NULL;
}

static struct tuff_command_buffer *record_queries(VkCommandBuffer handle,
                                                  const struct tuff_command_type *type,
                                                  VkQueryPool pool_handle, uint32_t first,
                                                  uint32_t count, uint32_t stream)
{
    struct tuff_query_pool *pool = tuff_query_pool_from_handle(pool_handle);
    struct tuff_command_buffer *recorder = begin_command(handle, type->call, pool, first, count);
    if (recorder &&
        stream >= (pool->counter_mask >> TUFF_COUNT_CAPTURED ? TUFF_MAX_VERTEX_STREAMS : 1)) {
        tuff_record_refuse(recorder, type->call, "VUID-vkCmdBeginQueryIndexedEXT-queryType-06692",
                           "%s counts no vertex stream %u.", tuff_describe(&pool->object).text,
                           stream);
        return NULL;
    }
    struct tuff_query_command *command =
        recorder ? tuff_record(recorder, type, sizeof *command) : NULL;
    if (!command)
        return NULL;
    command->queries = select_queries(pool, first, count);
    command->counter_mask = pool->counter_mask << stream;
    return recorder;
}

static uint32_t view_count(VkCommandBuffer handle)
{
    return tuff_pass_view_count(&tuff_command_buffer_from_handle(handle)->pass);
}

void tuff_CmdResetQueryPool(VkCommandBuffer commandBuffer, VkQueryPool queryPool,
                            uint32_t firstQuery, uint32_t queryCount)
{
    record_queries(commandBuffer, &tuff_reset_queries_type, queryPool, firstQuery, queryCount, 0);
}

void tuff_CmdBeginQueryIndexedEXT(VkCommandBuffer commandBuffer, VkQueryPool queryPool,
                                  uint32_t query, VkQueryControlFlags flags, uint32_t index)
{
    struct tuff_command_buffer *recorder = record_queries(
        commandBuffer, &tuff_begin_query_type, queryPool, query, view_count(commandBuffer), index);
    if (recorder && tuff_record_unprotected(recorder, "vkCmdBeginQuery",
                                            "VUID-vkCmdBeginQuery-commandBuffer-01885"))
        recorder->active_queries++;
}

void tuff_CmdBeginQuery(VkCommandBuffer commandBuffer, VkQueryPool queryPool, uint32_t query,
                        VkQueryControlFlags flags)
{
    tuff_CmdBeginQueryIndexedEXT(commandBuffer, queryPool, query, flags, 0);
}

void tuff_CmdEndQueryIndexedEXT(VkCommandBuffer commandBuffer, VkQueryPool queryPool,
                                uint32_t query, uint32_t index)
{
    struct tuff_command_buffer *recorder = record_queries(
        commandBuffer, &tuff_end_query_type, queryPool, query, view_count(commandBuffer), index);
    if (recorder && recorder->active_queries)
        recorder->active_queries--;
    else if (recorder)
        tuff_record_refuse(recorder, "vkCmdEndQuery", "VUID-vkCmdEndQuery-None-01923",
                           "no query is active.");
}

void tuff_CmdEndQuery(VkCommandBuffer commandBuffer, VkQueryPool queryPool, uint32_t query)
{
    tuff_CmdEndQueryIndexedEXT(commandBuffer, queryPool, query, 0);
}

void tuff_CmdWriteTimestamp2(VkCommandBuffer commandBuffer, VkPipelineStageFlags2 stage,
                             VkQueryPool queryPool, uint32_t query)
{
    record_queries(commandBuffer, &tuff_write_timestamp_type, queryPool, query,
                   view_count(commandBuffer), 0);
}

void tuff_CmdWriteTimestamp(VkCommandBuffer commandBuffer, VkPipelineStageFlagBits pipelineStage,
                            VkQueryPool queryPool, uint32_t query)
{
    tuff_CmdWriteTimestamp2(commandBuffer, pipelineStage, queryPool, query);
}

void tuff_CmdCopyQueryPoolResults(VkCommandBuffer commandBuffer, VkQueryPool queryPool,
                                  uint32_t firstQuery, uint32_t queryCount, VkBuffer dstBuffer,
                                  VkDeviceSize dstOffset, VkDeviceSize stride,
                                  VkQueryResultFlags flags)
{
    const char *call = tuff_copy_queries_type.call;
    struct tuff_query_pool *pool = tuff_query_pool_from_handle(queryPool);
    struct tuff_command_buffer *recorder =
        begin_command(commandBuffer, call, pool, firstQuery, queryCount);
    if (!recorder)
        return;
    struct tuff_query_copy copy = {select_queries(pool, firstQuery, queryCount), flags,
                                   .stride = stride};
    copy.destination =
        tuff_record_buffer_range(recorder, dstBuffer, dstOffset, bytes_written(&copy), call,
                                 "VUID-vkCmdCopyQueryPoolResults-dstBuffer-00824");
    struct tuff_copy_queries_command *command =
        copy.destination ? tuff_record(recorder, &tuff_copy_queries_type, sizeof *command) : NULL;
    if (command)
        command->copy = copy;
}
