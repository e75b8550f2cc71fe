/* Compares a new entry of an execution set with the initial one, which may be gone. */
#include "src/dgc/likeness.h"

#include "src/graphics/graphics_pipeline.h"

#include <xxhash.h>

static const struct tuff_graphics_pipeline *
as_graphics_pipeline(const struct tuff_executable *entry)
{
    return entry->object.class->type == VK_OBJECT_TYPE_PIPELINE
               ? tuff_graphics_pipeline_of((VkPipeline)entry)
               : NULL;
}

bool tuff_is_library(const struct tuff_executable *entry)
{
    const struct tuff_graphics_pipeline *pipeline = as_graphics_pipeline(entry);
    return pipeline && !pipeline->shaders.linkage;
}

static uint64_t hash_state(const struct tuff_static_state *state)
{
    return XXH3_64bits_withSeed(&state->values, sizeof state->values,
                                XXH3_64bits(&state->dynamic, sizeof state->dynamic));
}

struct tuff_likeness tuff_likeness_of(const struct tuff_executable *entry)
{
    const struct tuff_graphics_pipeline *pipeline = as_graphics_pipeline(entry);
    const struct tuff_kernel *fragment = entry->kernels[TUFF_FRAGMENT_SHADER];
    return (struct tuff_likeness){pipeline ? hash_state(&pipeline->state) : 0,
                                  fragment ? fragment->info.fragment_outputs
                                           : (struct tuff_fragment_outputs){0}};
}

bool tuff_check_likeness(const struct tuff_object *set, const char *call,
                         const struct tuff_likeness_rules *rules,
                         const struct tuff_likeness *initial, const struct tuff_executable *entry)
{
    const struct tuff_likeness own = tuff_likeness_of(entry);
    const struct tuff_fragment_outputs *a = &own.outputs, *b = &initial->outputs;
    /* A warning is given once for each format, so each rule has its own. */
#define CHECK(is_alike, rule, difference)                                                       \
    ((is_alike) || tuff_tolerate(set, call, rules->rule,                                        \
                                 "%s differs from what %s was created with in " difference ".", \
                                 tuff_describe(&entry->object).text, tuff_describe(set).text))
    return CHECK(own.state == initial->state, state,
                 "its static or dynamic state. Only its shaders will be used") &&
           CHECK(a->colors == b->colors, outputs, "its fragment outputs") &&
           CHECK(a->has_depth == b->has_depth, depth, "its use of FragDepth") &&
           CHECK(a->has_sample_mask == b->has_sample_mask, sample_mask, "its use of SampleMask") &&
           CHECK(a->has_stencil == b->has_stencil, stencil, "its use of FragStencilRefEXT");
#undef CHECK
}
