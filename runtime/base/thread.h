/* Starts the driver's own threads. */
#pragma once

#include "runtime/base/host.h"

#include <pthread.h>

struct tuff_thread {
    pthread_t id;
    const char *name; /* at most 15 characters */
    void (*run)(void *argument);
    void *argument;
    void *stack;
};

/* The thread has the default floating-point state and takes none of the application's signals. It
 * runs on `cores`, unless that is NULL, and at the main thread's priority, whichever thread starts
 * it. `thread` must stay in place until it is joined. Fails if the system refuses. */
bool tuff_thread_start(struct tuff_thread *thread, const char *name, const struct tuff_cores *cores,
                       void (*run)(void *argument), void *argument);
void tuff_thread_join(struct tuff_thread *thread);

struct tuff_task {
    const char *name;
    void (*run)(void);
};

/* The same for a thread that nobody waits for. `task` must last for ever. */
bool tuff_thread_start_detached(const struct tuff_task *task, const struct tuff_cores *cores);
