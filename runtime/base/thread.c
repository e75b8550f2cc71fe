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

static void *thread_main(void *argument)
{
    const struct tuff_thread *thread = argument;
    pthread_setname_np(pthread_self(), thread->name);
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, getpid())); /* if allowed */
    fesetenv(FE_DFL_ENV);
    thread->run(thread->argument);
    return NULL;
}

/* Without `cores`, which the cgroup may have lost by now, the thread gets the caller's. */
static bool create(struct tuff_thread *thread, const struct tuff_cores *cores)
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
    pthread_attr_setstack(&attributes, (char *)thread->stack + GUARD_BYTES, STACK_BYTES);
    if (cores)
        pthread_attr_setaffinity_np(&attributes, sizeof *cores, cores->parts);
    pthread_sigmask(SIG_SETMASK, &blocked, &previous);
    const int error = pthread_create(&thread->id, &attributes, thread_main, thread);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return error == 0;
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
        !(create(thread, cores) || create(thread, NULL))) {
        munmap(stack, GUARD_BYTES + STACK_BYTES);
        return false;
    }
    struct sched_param parameters;
    if (sched_getparam(getpid(), &parameters) == 0)
        pthread_setschedparam(thread->id, sched_getscheduler(getpid()), &parameters);
    return true;
}

void tuff_thread_join(struct tuff_thread *thread)
{
    pthread_join(thread->id, NULL);
    munmap(thread->stack, GUARD_BYTES + STACK_BYTES);
}
