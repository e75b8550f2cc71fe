/* Timestamps and counts of work, and the layout of their results. */
#pragma once

#include "runtime/queue/replay.h"
#include "runtime/queue/timeline.h"

/* Neighbours in a pool. */
struct tuff_queries {
    struct tuff_timeline *available;
    _Atomic uint64_t *values; /* `values_per_query` for each */
    uint32_t count;
    uint32_t values_per_query;
};

/* Where and how a run of queries is written out. */
struct tuff_query_copy {
    struct tuff_queries queries;
    VkQueryResultFlags flags;
    char *destination;
    uint64_t stride;
};

/* With multiview there is a query for each view. The first gets the result, and the rest zeros. */
struct tuff_query_command {
    struct tuff_command command;
    struct tuff_queries queries;
    uint32_t counter_mask; /* by enum tuff_counter: a bit for each value */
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

void tuff_queries_reset(const struct tuff_queries *queries);

/* The bytes written for each query. */
uint64_t tuff_query_result_size(const struct tuff_query_copy *copy);

/* Times out if a query was not available and the flags do not ask to wait. */
enum tuff_wait_status tuff_queries_copy(struct tuff_engine *engine,
                                        const struct tuff_query_copy *copy);
