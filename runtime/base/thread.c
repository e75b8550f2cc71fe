/* Threads that behave in someone else's process. */
#include "runtime/base/thread.h"

#include "runtime/base/util.h"

#include <fenv.h>
#include <signal.h>

enum {
    /* Large shaders spill a lot, and LLVM recurses. Untouched pages cost nothing. */
    STACK_BYTES = 16 << 20,
};

static void *thread_main(void *argument)
{
    const struct tuff_thread *thread = argument;
    pthread_setname_np(pthread_self(), thread->name);
    fesetenv(FE_DFL_ENV);
    thread->run(thread->argument);
    return NULL;
}

bool tuff_thread_start(struct tuff_thread *thread, const char *name, void (*run)(void *argument),
                       void *argument)
{
    *thread = (struct tuff_thread){.name = name, .run = run, .argument = argument};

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
    pthread_sigmask(SIG_SETMASK, &blocked, &previous);
    const int error = pthread_create(&thread->id, &attributes, thread_main, thread);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return error == 0;
}

void tuff_thread_join(struct tuff_thread *thread)
{
    pthread_join(thread->id, NULL);
}
