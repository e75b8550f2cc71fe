/* Timestamps and invocation counts, and the layout of their results. */
#pragma once

#include "runtime/queue/replay.h"
#include "runtime/queue/timeline.h"

struct tuff_query {
    struct tuff_timeline available;
    _Atomic uint64_t value;
};

/* Where and how a run of queries is written out. */
struct tuff_query_copy {
    struct tuff_query *queries;
    uint32_t count;
    uint32_t values_per_query;
    uint32_t measured_value; /* the index of the one that is not always 0, if any */
    VkQueryResultFlags flags;
    char *destination;
    uint64_t stride;
};

struct tuff_query_command {
    struct tuff_command command;
    struct tuff_query *queries;
    uint32_t count;
};
extern const struct tuff_command_type tuff_reset_queries_type;
extern const struct tuff_command_type tuff_begin_query_type;
extern const struct tuff_command_type tuff_end_query_type;
extern const struct tuff_command_type tuff_write_timestamp_type;

struct tuff_copy_queries_command {
    struct tuff_command command;
    struct tuff_query_copy copy;
};
extern const struct tuff_command_type tuff_copy_queries_type;

/* Any thread may call these. */

void tuff_queries_reset(struct tuff_query *queries, uint32_t count);

/* The bytes written for each query. */
uint64_t tuff_query_result_size(const struct tuff_query_copy *copy);

/* Times out if a query was not available and the flags do not ask to wait. */
enum tuff_wait_status tuff_queries_copy(struct tuff_engine *engine,
                                        const struct tuff_query_copy *copy);
