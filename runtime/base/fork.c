/* Keeps the process's list of hooks, since pthread_atfork() cannot take one back. */
#include "runtime/base/fork.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tuff_list hooks = {&hooks, &hooks};

TUFF_HOLD_ACROSS_FORK(lock)

static void recover_all(void)
{
    tuff_list_for_each(struct tuff_fork_hook, hook, &hooks)
        hook->recover(hook);
}

__attribute__((constructor)) static void recover_after_fork(void)
{
    pthread_atfork(NULL, NULL, recover_all);
}

void tuff_fork_hook_add(struct tuff_fork_hook *hook, void (*recover)(struct tuff_fork_hook *hook))
{
    hook->recover = recover;
    pthread_mutex_lock(&lock);
    tuff_list_push_front(&hooks, &hook->link);
    pthread_mutex_unlock(&lock);
}

void tuff_fork_hook_remove(struct tuff_fork_hook *hook)
{
    pthread_mutex_lock(&lock);
    tuff_list_remove(&hook->link);
    pthread_mutex_unlock(&lock);
}
