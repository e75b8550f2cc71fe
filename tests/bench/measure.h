/* One row of the benchmark on one driver. Each function returns the best of a few checked runs, in
 * seconds unless it says otherwise, or NAN where the driver cannot do the work. */
#pragma once

#include "tests/bench/kernels.h"
#include "tests/bench/timing.h"
#include "tests/support/gpu.h"

/* The caller frees the words. */
struct gpu_code measure_load_shader(const char *name);

/* Without a device, it measures the kernel's twin. */
double measure_kernel(struct gpu *gpu, const struct kernel *kernel);
/* From SPIR-V to the end of a first workgroup, since some drivers compile only then. */
double measure_compile(struct gpu *gpu, const struct kernel *kernel, bool from_pipeline_cache);
/* From SPIR-V to the end of so many runs, once. */
double measure_job(struct gpu *gpu, const struct kernel *kernel, uint32_t runs);
/* Lets go of the kernel that the three above keep ready between calls. */
void measure_release_kernel(struct gpu *gpu);

/* For each of `count` operations. */
double measure_generated_nv(struct gpu *gpu, uint32_t count);
double measure_generated_ext(struct gpu *gpu, uint32_t count);
double measure_barrier_chain(struct gpu *gpu, uint32_t count);
double measure_recording(struct gpu *gpu, uint32_t count);
double measure_submit(struct gpu *gpu, uint32_t count);
/* Processor time for each second that passes, over `milliseconds` after some work. */
double measure_idle(struct gpu *gpu, uint32_t milliseconds);
/* The process's peak in bytes, after `count` tiny dispatches. */
double measure_memory(struct gpu *gpu, uint32_t count);
