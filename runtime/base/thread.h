/* Starts the driver's own threads. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

struct tuff_thread {
    pthread_t id;
    const char *name; /* at most 15 characters */
    void (*run)(void *argument);
    void *argument;
};

/* The thread has the default floating-point state and takes none of the application's signals.
 * `thread` must stay in place until it is joined. Fails if the system refuses. */
bool tuff_thread_start(struct tuff_thread *thread, const char *name, void (*run)(void *argument),
                       void *argument);
void tuff_thread_join(struct tuff_thread *thread);
