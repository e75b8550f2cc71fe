/* Times work, in seconds. */
#pragma once

double measure_clock(void);
/* Runs `work` at least once, and again while that is quick. */
double measure_best(void (*work)(void *context), void *context);
/* Runs it for long enough that a driver which compiles only what is hot has done so. */
void measure_warm_up(void (*work)(void *context), void *context);
/* For work with many shaders, which get hot one after another: runs it until it gets no faster and
 * leaves the process with nothing to do. Returns the best time. */
double measure_until_settled(void (*work)(void *context), void *context);
