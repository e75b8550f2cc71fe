/* The timeline of TUFF_DEBUG=trace: one file for the process, in Chrome's trace event format. It is
 * whole JSON after every event, so a crash loses nothing. Any thread may call. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

extern _Atomic uint32_t tuff_trace_users;

static inline bool tuff_is_tracing(void)
{
    return atomic_load_explicit(&tuff_trace_users, memory_order_relaxed);
}

/* An empty path is the default. Warns on failure; otherwise it must be closed. */
bool tuff_trace_open(const char *path);
void tuff_trace_close(void);

/* Both take any text, and `detail` may be NULL. A span lasts from `start`, by tuff_now(), to now.
 */
void tuff_trace_span(const char *category, const char *name, const char *detail, uint64_t start);
void tuff_trace_instant(const char *category, const char *name, const char *detail);
