/* Repeats work against the clock. */
#include "tests/bench/timing.h"

#include <math.h>
#include <stdbool.h>
#include <time.h>

static const double repeat_seconds = 0.05, warm_up_seconds = 0.2, most_settling_seconds = 10;
/* Times have settled when so many spells in a row are no better than this share of the best. */
static const int steady_spells = 2;
static const double real_gain = 0.95;

static double read_clock(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

double measure_clock(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

static double best_within(double seconds, void (*work)(void *context), void *context)
{
    double best = INFINITY, now = measure_clock();
    const double end = now + seconds;
    while (now < end) {
        const double start = now;
        work(context);
        now = measure_clock();
        best = fmin(best, now - start);
    }
    return best;
}

double measure_best(void (*work)(void *context), void *context)
{
    return best_within(repeat_seconds, work, context);
}

void measure_warm_up(void (*work)(void *context), void *context)
{
    best_within(warm_up_seconds, work, context);
}

/* As when a driver compiles in the background. */
static bool is_busy_while_asleep(void)
{
    const struct timespec nap = {.tv_nsec = 10000000};
    const double start = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    nanosleep(&nap, NULL);
    return read_clock(CLOCK_PROCESS_CPUTIME_ID) - start > nap.tv_nsec * 1e-9 / 4;
}

double measure_until_settled(void (*work)(void *context), void *context)
{
    const double end = measure_clock() + most_settling_seconds;
    double best = INFINITY;
    for (int steady = 0; steady < steady_spells && measure_clock() < end;) {
        const double seconds = best_within(warm_up_seconds, work, context);
        steady = seconds < real_gain * best ? 0 : steady + 1;
        best = fmin(best, seconds);
        /* The first nap may catch threads that spin for a moment, waiting for more work. */
        for (int naps = 0; is_busy_while_asleep() && measure_clock() < end; naps++)
            steady = naps ? 0 : steady;
    }
    return best;
}
