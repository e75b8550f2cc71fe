/* Measures queries on the queue's thread and copies their results on any. */
#include "runtime/queue/query.h"

#include <string.h>

void tuff_queries_reset(struct tuff_query *queries, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        tuff_timeline_reset(&queries[i].available);
}

static size_t value_size(const struct tuff_query_copy *copy)
{
    return copy->flags & VK_QUERY_RESULT_64_BIT ? sizeof(uint64_t) : sizeof(uint32_t);
}

uint64_t tuff_query_result_size(const struct tuff_query_copy *copy)
{
    const bool with_availability = copy->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
    return (copy->values_per_query + with_availability) * value_size(copy);
}

static void write_value(const struct tuff_query_copy *copy, uint32_t query, uint32_t index,
                        uint64_t value)
{
    char *destination = copy->destination + query * copy->stride + index * value_size(copy);
    const uint32_t narrow = (uint32_t)value;
    if (copy->flags & VK_QUERY_RESULT_64_BIT)
        memcpy(destination, &value, sizeof value);
    else
        memcpy(destination, &narrow, sizeof narrow);
}

enum tuff_wait_status tuff_queries_copy(struct tuff_engine *engine,
                                        const struct tuff_query_copy *copy)
{
    enum tuff_wait_status status = TUFF_WAIT_DONE;
    for (uint32_t i = 0; i < copy->count; i++) {
        const struct tuff_query *query = &copy->queries[i];
        if (copy->flags & VK_QUERY_RESULT_WAIT_BIT)
            tuff_timeline_wait(engine, &query->available, 1, TUFF_FOREVER);
        const bool available = tuff_timeline_read(&query->available) != 0;
        if (!available)
            status = TUFF_WAIT_TIMED_OUT;

        if (available || (copy->flags & VK_QUERY_RESULT_PARTIAL_BIT)) {
            const uint64_t value = available ? atomic_load(&query->value) : 0;
            for (uint32_t index = 0; index < copy->values_per_query; index++)
                write_value(copy, i, index, index == copy->measured_value ? value : 0);
        }
        if (copy->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT)
            write_value(copy, i, copy->values_per_query, available);
    }
    return tuff_engine_is_lost(engine) ? TUFF_WAIT_LOST : status;
}

static void publish(struct tuff_replay *replay, const void *record, uint64_t value)
{
    const struct tuff_query_command *command = record;
    atomic_store(&command->queries->value, value);
    tuff_timeline_signal(replay->engine, &command->queries->available, 1);
}

static void reset_queries(struct tuff_replay *replay, const void *record)
{
    const struct tuff_query_command *command = record;
    tuff_queries_reset(command->queries, command->count);
}

static void begin_query(struct tuff_replay *replay, const void *record)
{
    replay->counters_at_query_begin[TUFF_COUNT_COMPUTE_INVOCATIONS] =
        replay->counters[TUFF_COUNT_COMPUTE_INVOCATIONS];
}

static void end_query(struct tuff_replay *replay, const void *record)
{
    publish(replay, record,
            replay->counters[TUFF_COUNT_COMPUTE_INVOCATIONS] -
                replay->counters_at_query_begin[TUFF_COUNT_COMPUTE_INVOCATIONS]);
}

static void write_timestamp(struct tuff_replay *replay, const void *record)
{
    publish(replay, record, tuff_now());
}

static void copy_queries(struct tuff_replay *replay, const void *record)
{
    const struct tuff_copy_queries_command *command = record;
    const struct tuff_query_copy *copy = &command->copy;
    for (uint32_t i = 0; replay->watcher && i < copy->count; i++)
        tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, copy->destination + i * copy->stride,
                          tuff_query_result_size(copy), true);
    tuff_queries_copy(replay->engine, copy);
}

const struct tuff_command_type tuff_reset_queries_type = {"vkCmdResetQueryPool", reset_queries, 0};
const struct tuff_command_type tuff_begin_query_type = {"vkCmdBeginQuery", begin_query,
                                                        TUFF_COMMAND_OVERLAPS};
const struct tuff_command_type tuff_end_query_type = {"vkCmdEndQuery", end_query, 0};
const struct tuff_command_type tuff_write_timestamp_type = {"vkCmdWriteTimestamp", write_timestamp,
                                                            0};
const struct tuff_command_type tuff_copy_queries_type = {"vkCmdCopyQueryPoolResults", copy_queries,
                                                         0};
