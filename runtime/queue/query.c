/* Measures queries on the queue's thread and copies their results on any. */
#include "runtime/queue/query.h"

#include <string.h>

void tuff_queries_reset(const struct tuff_queries *queries)
{
    for (uint32_t i = 0; i < queries->count; i++)
        tuff_timeline_reset(&queries->available[i]);
}

static size_t value_size(const struct tuff_query_copy *copy)
{
    return copy->flags & VK_QUERY_RESULT_64_BIT ? sizeof(uint64_t) : sizeof(uint32_t);
}

uint64_t tuff_query_result_size(const struct tuff_query_copy *copy)
{
    const bool with_availability = copy->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
    return (copy->queries.values_per_query + with_availability) * value_size(copy);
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
    const struct tuff_queries *queries = &copy->queries;
    enum tuff_wait_status status = TUFF_WAIT_DONE;
    for (uint32_t i = 0; i < queries->count; i++) {
        if (copy->flags & VK_QUERY_RESULT_WAIT_BIT)
            tuff_timeline_wait(engine, &queries->available[i], 1, TUFF_FOREVER);
        const bool available = tuff_timeline_read(&queries->available[i]) != 0;
        if (!available)
            status = TUFF_WAIT_TIMED_OUT;

        if (available || (copy->flags & VK_QUERY_RESULT_PARTIAL_BIT)) {
            _Atomic uint64_t *values = queries->values + (size_t)i * queries->values_per_query;
            for (uint32_t index = 0; index < queries->values_per_query; index++)
                write_value(copy, i, index, available ? atomic_load(&values[index]) : 0);
        }
        if (copy->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT)
            write_value(copy, i, queries->values_per_query, available);
    }
    return tuff_engine_is_lost(engine) ? TUFF_WAIT_LOST : status;
}

static void publish(struct tuff_replay *replay, const struct tuff_queries *queries,
                    const uint64_t values[TUFF_COUNTER_COUNT])
{
    for (uint32_t i = 0; i < queries->count * queries->values_per_query; i++)
        atomic_store(&queries->values[i], i < queries->values_per_query ? values[i] : 0);
    for (uint32_t i = 0; i < queries->count; i++)
        tuff_timeline_signal(replay->engine, &queries->available[i], 1);
}

static void reset_queries(struct tuff_replay *replay, const void *record)
{
    const struct tuff_query_command *command = record;
    tuff_queries_reset(&command->queries);
}

/* Queries that are active together differ in type or stream, and so share no counter. */
static void begin_query(struct tuff_replay *replay, const void *record)
{
    const struct tuff_query_command *command = record;
    for (uint32_t mask = command->counter_mask; mask; mask &= mask - 1) {
        const int counter = __builtin_ctz(mask);
        replay->counters_at_query_begin[counter] = replay->counters[counter];
    }
    replay->active_queries++;
}

static void end_query(struct tuff_replay *replay, const void *record)
{
    const struct tuff_query_command *command = record;
    uint64_t values[TUFF_COUNTER_COUNT] = {0}, *value = values;
    for (uint32_t mask = command->counter_mask; mask; mask &= mask - 1) {
        const int counter = __builtin_ctz(mask);
        *value++ = replay->counters[counter] - replay->counters_at_query_begin[counter];
    }
    replay->active_queries--;
    publish(replay, &command->queries, values);
}

static void write_timestamp(struct tuff_replay *replay, const void *record)
{
    const struct tuff_query_command *command = record;
    publish(replay, &command->queries, (uint64_t[TUFF_COUNTER_COUNT]){tuff_now()});
}

static void copy_queries(struct tuff_replay *replay, const void *record)
{
    const struct tuff_copy_queries_command *command = record;
    const struct tuff_query_copy *copy = &command->copy;
    for (uint32_t i = 0; replay->watcher && i < copy->queries.count; i++)
        tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, copy->destination + i * copy->stride,
                          tuff_query_result_size(copy), true);
    tuff_queries_copy(replay->engine, copy);
}

const struct tuff_command_type tuff_reset_queries_type = {"vkCmdResetQueryPool", reset_queries, 0};
const struct tuff_command_type tuff_begin_query_type = {"vkCmdBeginQuery", begin_query, 0};
const struct tuff_command_type tuff_end_query_type = {"vkCmdEndQuery", end_query, 0};
const struct tuff_command_type tuff_write_timestamp_type = {"vkCmdWriteTimestamp", write_timestamp,
                                                            0};
const struct tuff_command_type tuff_copy_queries_type = {"vkCmdCopyQueryPoolResults", copy_queries,
                                                         0};
