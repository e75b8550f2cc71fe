/* A child of fork() has only the thread that forked. Ours are gone, and may have held any lock. */
#pragma once

#include "runtime/base/list.h"

#include <pthread.h>

/* For a static mutex under which no other such mutex is taken. The child finds it free, and what it
 * guards whole. */
#define TUFF_HOLD_ACROSS_FORK(mutex)                                            \
    static void lock_before_fork(void)                                          \
    {                                                                           \
        pthread_mutex_lock(&(mutex));                                           \
    }                                                                           \
    static void unlock_after_fork(void)                                         \
    {                                                                           \
        pthread_mutex_unlock(&(mutex));                                         \
    }                                                                           \
    __attribute__((constructor)) static void hold_across_fork(void)             \
    {                                                                           \
        pthread_atfork(lock_before_fork, unlock_after_fork, unlock_after_fork); \
    }

/* For something with threads or locks of its own. `recover` runs in the child, before fork()
 * returns there. */
struct tuff_fork_hook {
    struct tuff_list link;
    void (*recover)(struct tuff_fork_hook *hook);
};

/* Any thread may call. */
void tuff_fork_hook_add(struct tuff_fork_hook *hook, void (*recover)(struct tuff_fork_hook *hook));
void tuff_fork_hook_remove(struct tuff_fork_hook *hook);
