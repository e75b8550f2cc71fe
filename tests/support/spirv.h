/* Makes SPIR-V within the process. On an error these print it and return no words. The caller frees
 * the words. `minor` is the SPIR-V version's. */
#pragma once

#include "tests/support/gpu.h"

/* Source that has no #version gets one, with the common extensions enabled. With
 * "#pragma debug(on)" its lines are kept, as those of test.comp, test.vert or test.frag. */
struct gpu_code spirv_from_glsl_stage(VkShaderStageFlagBits stage, const char *source,
                                      unsigned minor);
struct gpu_code spirv_from_glsl(const char *source, unsigned minor);
struct gpu_code spirv_from_assembly(const char *source, unsigned minor);
