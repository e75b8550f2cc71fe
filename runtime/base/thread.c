/* Threads that behave in someone else's process. */
#include "runtime/base/thread.h"

#include "runtime/base/pages.h"
#include "runtime/base/util.h"

#include <fenv.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    /* Large shaders spill a lot, and LLVM recurses. Untouched pages cost nothing. */
    STACK_BYTES = 16 << 20,
    GUARD_BYTES = 1 << 20, /* a frame of a large shader could step over one page */
};

static void settle_in(const char *name)
{
    pthread_setname_np(pthread_self(), name);
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, getpid())); /* if allowed */
    fesetenv(FE_DFL_ENV);
}

static void *thread_main(void *argument)
{
    const struct tuff_thread *thread = argument;
    settle_in(thread->name);
    thread->run(thread->argument);
    return NULL;
}

static void *task_main(void *argument)
{
    const struct tuff_task *task = argument;
    settle_in(task->name);
    task->run();
    return NULL;
}

/* Without `cores`, which the cgroup may have lost by now, the thread gets the caller's. Without
 * `stack`, it gets one from the C library. */
static bool create(pthread_t *id, void *(*start)(void *), void *argument, char *stack,
                   const struct tuff_cores *cores)
{
    /* Faults still reach the application's crash handler, and profilers keep their timer. */
    static const int own_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPROF};
    sigset_t blocked;
    sigset_t previous;
    sigfillset(&blocked);
    for (size_t i = 0; i < TUFF_COUNT_OF(own_signals); i++)
        sigdelset(&blocked, own_signals[i]);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    if (stack)
        pthread_attr_setstack(&attributes, stack, STACK_BYTES);
    if (cores)
        pthread_attr_setaffinity_np(&attributes, sizeof *cores, cores->parts);
    pthread_sigmask(SIG_SETMASK, &blocked, &previous);
    const int error = pthread_create(id, &attributes, start, argument);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return error == 0 || (cores && create(id, start, argument, stack, NULL));
}

static void set_policy(pthread_t id)
{
    struct sched_param parameters;
    if (sched_getparam(getpid(), &parameters) == 0)
        pthread_setschedparam(id, sched_getscheduler(getpid()), &parameters);
}

/* The C library's own stacks would be filled whole under mlockall(). */
bool tuff_thread_start(struct tuff_thread *thread, const char *name, const struct tuff_cores *cores,
                       void (*run)(void *argument), void *argument)
{
    char *stack = tuff_pages_reserve(0, GUARD_BYTES + STACK_BYTES);
    if (!stack)
        return false;
    *thread = (struct tuff_thread){.name = name, .run = run, .argument = argument, .stack = stack};
    if (!tuff_pages_protect(stack + GUARD_BYTES, STACK_BYTES, PROT_READ | PROT_WRITE) ||
        !create(&thread->id, thread_main, thread, stack + GUARD_BYTES, cores)) {
        munmap(stack, GUARD_BYTES + STACK_BYTES);
        return false;
    }
    set_policy(thread->id);
    return true;
}

/* Nobody could unmap a stack of our own after it. */
bool tuff_thread_start_detached(const struct tuff_task *task, const struct tuff_cores *cores)
{
    pthread_t id;
    if (!create(&id, task_main, (void *)task, NULL, cores))
        return false;
    set_policy(id);
    pthread_detach(id);
    return true;
}

void tuff_thread_join(struct tuff_thread *thread)
{
    pthread_join(thread->id, NULL);
    munmap(thread->stack, GUARD_BYTES + STACK_BYTES);
}
