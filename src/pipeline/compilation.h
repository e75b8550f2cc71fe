/* From SPIR-V to a loaded program, through the caches. One creation call prepares its compilations,
 * runs them together and then finishes each. Only the running uses other threads. */
#pragma once

#include "src/pipeline/pipeline_cache.h"

/* Anything but one stage of a draw counts as compute. */
static inline enum tuff_shader_stage tuff_shader_stage_of(VkShaderStageFlagBits stage)
{
    return __builtin_popcount(stage) == 1 && stage & VK_SHADER_STAGE_ALL_GRAPHICS
               ? TUFF_VERTEX_SHADER + __builtin_ctz(stage)
               : TUFF_COMPUTE_SHADER;
}

struct tuff_shader_source {
    enum tuff_shader_stage stage;
    const void *code;
    size_t code_size;
    const char *entry_point;
    const VkSpecializationInfo *specialization;
    const void *chain; /* may require a subgroup size, and map bindings to the heaps */
    bool uses_heaps;
    const VkDescriptorSetLayout *set_layouts;
    uint32_t set_count;
    const struct tuff_object *module; /* to be named in messages; may be NULL */
};

struct tuff_compilation {
    struct tuff_device *device;
    const char *call;
    const struct tuff_object *module;
    struct tuff_description name; /* for messages and the trace */
    bool is_ready;                /* running skips the others */
    bool is_refused;              /* as the first of a pipeline's, which may have no shader */
    bool may_compile;
    struct tuff_compile_request request;
    void *arrays;
    struct tuff_cache_key key;
    const struct tuff_blob *blob; /* if set beforehand, the SPIR-V is not needed */
    struct tuff_blob *owned_blob;
    bool is_cache_hit; /* the blob that was set beforehand saved all the work */

    enum tuff_compile_status status;
    struct tuff_compile_message message;
    struct tuff_shader_program *program;        /* set it to NULL to keep the program */
    struct tuff_background_compile *background; /* the program's; may be NULL */
    uint64_t duration_ns;
};

/* Returns zeroed compilations, or NULL. */
struct tuff_compilation *tuff_compilations_create(struct tuff_device *device, const char *call,
                                                  uint32_t count);
void tuff_compilations_destroy(struct tuff_compilation *compilations, uint32_t count);

/* What `source` points to must last until the compilation has run. `cache` may be NULL. */
VkResult tuff_compilation_prepare(struct tuff_compilation *compilation,
                                  const struct tuff_shader_source *source,
                                  struct tuff_pipeline_cache *cache);

void tuff_compilations_run(struct tuff_compilation *compilations, uint32_t count);

/* Reports any error or warning. After VK_SUCCESS there is a program and a blob. */
VkResult tuff_compilation_conclude(const struct tuff_compilation *compilation);

/* The result of a call that creates several objects: the first error, or else the first that is
 * not VK_SUCCESS. */
static inline VkResult tuff_worse_result(VkResult earlier, VkResult later)
{
    return earlier == VK_SUCCESS || (earlier > VK_SUCCESS && later < VK_SUCCESS) ? later : earlier;
}
