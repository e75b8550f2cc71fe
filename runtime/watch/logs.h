/* What the watcher writes down about a dispatch. */
#pragma once

#include "runtime/compute/batch.h"
#include "runtime/queue/replay.h"

/* TUFF_DEBUG=dgc */
void tuff_log_sequence(struct tuff_replay *replay, const struct tuff_batch_item *item);

/* TUFF_DEBUG=perf. A kernel is listed when it first runs, by when it has its name. */
void tuff_list_for_perf(struct tuff_replay *replay, const struct tuff_batch_item *item);

/* TUFF_DEBUG=trace */
void tuff_trace_dispatch(struct tuff_replay *replay, const struct tuff_batch_item *item,
                         uint64_t start);
