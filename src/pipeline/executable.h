/* What pipelines and shader objects have in common: kernels that can be bound. */
#pragma once

#include "src/command/command_buffer.h"
#include "src/descriptor/pipeline_layout.h"
#include "src/pipeline/compilation.h"

struct tuff_executable {
    struct tuff_object object;
    struct tuff_kernel *kernels[TUFF_SHADER_STAGE_COUNT]; /* NULL for a stage that it lacks */
    bool fits_execution_sets;
    bool needs_protection, forbids_protection;
    struct tuff_layout_signature layout; /* a shader object's leaves out the push constants */
};

/* Takes the program from a compilation that succeeded. */
VkResult tuff_executable_adopt(struct tuff_executable *executable,
                               struct tuff_compilation *compilation);

/* Adds the kernels of another, which may then be destroyed first. */
void tuff_executable_share(struct tuff_executable *executable, const struct tuff_executable *other);

/* The hooks of both classes. */
void tuff_executable_finish(struct tuff_object *object);
void tuff_executable_renamed(struct tuff_object *object);

/* For dispatches. NULL unbinds. */
static inline void tuff_record_bind(struct tuff_command_buffer *recorder,
                                    struct tuff_executable *executable)
{
    if (executable && !tuff_record_reference(recorder, &executable->object))
        return;
    recorder->bindings.kernel = executable ? executable->kernels[TUFF_COMPUTE_SHADER] : NULL;
}
