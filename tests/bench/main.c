/* One driver's side of tools/bench. It reads a row's name and argument from each line of standard
 * input, and answers with a number. A wrong result ends it. */
#include "tests/bench/measure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    double (*measure)(struct gpu *gpu, uint32_t count);
} counted_rows[] = {
    {"generated_nv", measure_generated_nv},
    {"generated_ext", measure_generated_ext},
    {"barrier_chain", measure_barrier_chain},
    {"recording", measure_recording},
    {"submit", measure_submit},
    {"idle", measure_idle},
    {"memory", measure_memory},
};

struct gpu_code measure_load_shader(const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.spv", SHADER_FOLDER, name);
    return gpu_load_code(path);
}

static const struct kernel *find_kernel(const char *name)
{
    size_t i = 0;
    while (strcmp(kernels[i].name, name) != 0)
        assert_true(++i < kernel_count);
    return &kernels[i];
}

static double measure(struct gpu *gpu, const char *row, char *argument)
{
    if (strcmp(row, "kernel") == 0)
        return measure_kernel(gpu, find_kernel(argument));
    if (!gpu)
        return NAN;
    if (strcmp(row, "cold") == 0 || strcmp(row, "warm") == 0)
        return measure_compile(gpu, find_kernel(argument), strcmp(row, "warm") == 0);
    if (strcmp(row, "job") == 0) {
        const struct kernel *kernel = find_kernel(strsep(&argument, "*"));
        return measure_job(gpu, kernel, strtoul(argument, NULL, 10));
    }

    size_t i = 0;
    while (strcmp(counted_rows[i].name, row) != 0)
        assert_true(++i < COUNT_OF(counted_rows));
    const size_t lasting_objects = gpu->object_count;
    const double value = counted_rows[i].measure(gpu, strtoul(argument, NULL, 10));
    gpu_destroy_since(gpu, lasting_objects);
    return value;
}

int main(int argc, char **argv)
{
    const char *mode = argc == 2 ? argv[1] : "";
    if (strcmp(mode, "--kernels") == 0) {
        for (size_t i = 0; i < kernel_count; i++)
            puts(kernels[i].name);
        return EXIT_SUCCESS;
    }
    if (strcmp(mode, "--driver") != 0 && strcmp(mode, "--twins") != 0) {
        fputs("tuff-bench is the inner half of tools/bench; run that.\n", stderr);
        return EXIT_FAILURE;
    }

    setenv("CMOCKA_TEST_ABORT", "1", true); /* or a failure outside a test would print nothing */
    const double start = measure_clock();
    struct gpu *gpu = strcmp(mode, "--driver") == 0 ? gpu_open(&(struct gpu_options){0}) : NULL;
    const double start_up = gpu ? measure_clock() - start : NAN;

    for (char row[64], argument[64]; scanf("%63s %63s", row, argument) == 2; fflush(stdout))
        printf("%g\n", strcmp(row, "start_up") == 0 ? start_up : measure(gpu, row, argument));

    measure_release_kernel(gpu);
    if (gpu)
        gpu_close(gpu);
    return EXIT_SUCCESS;
}
