/* Builds the compiler's request and its key, tries the caches before the compiler, and picks the
 * tier that a shader starts in. */
#include "src/pipeline/compilation.h"

#include "runtime/base/trace.h"
#include "runtime/watch/watch.h"
#include "src/descriptor/heap.h"
#include "src/descriptor/set_layout.h"
#include "src/pipeline/machine_code.h"

#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    MAX_COMPILER_THREADS = 64,
};

struct tuff_compilation *tuff_compilations_create(struct tuff_device *device, const char *call,
                                                  uint32_t count)
{
    struct tuff_compilation *compilations =
        tuff_zalloc(&device->object.allocator, count * sizeof *compilations,
                    VK_SYSTEM_ALLOCATION_SCOPE_COMMAND);
    for (uint32_t i = 0; compilations && i < count; i++) {
        compilations[i].device = device;
        compilations[i].call = call;
        compilations[i].name = (struct tuff_description){"the shader"};
        compilations[i].may_compile = true;
    }
    return compilations;
}

void tuff_compilations_destroy(struct tuff_compilation *compilations, uint32_t count)
{
    const VkAllocationCallbacks *allocator = &compilations->device->object.allocator;
    for (uint32_t i = 0; i < count; i++) {
        if (compilations[i].program)
            tuff_shader_unload(compilations[i].program);
        free(compilations[i].owned_blob);
        tuff_free(allocator, compilations[i].arrays);
    }
    tuff_free(allocator, compilations);
}

static VkResult gather_specializations(const struct tuff_compilation *compilation,
                                       const VkSpecializationInfo *info,
                                       struct tuff_specialization *constants)
{
    for (uint32_t i = 0; info && i < info->mapEntryCount; i++) {
        const VkSpecializationMapEntry *entry = &info->pMapEntries[i];
        if (!tuff_range_fits(entry->offset, entry->size, info->dataSize))
            return tuff_refuse(&compilation->device->object, compilation->call,
                               "VUID-VkSpecializationInfo-pMapEntries-00774",
                               "specialisation constant %u lies outside its data.",
                               entry->constantID);
        constants[i] = (struct tuff_specialization){
            .id = entry->constantID,
            .size = (uint32_t)tuff_min(entry->size, sizeof constants->value),
        };
        if (constants[i].size)
            memcpy(&constants[i].value, (const char *)info->pData + entry->offset,
                   constants[i].size);
    }
    return VK_SUCCESS;
}

/* Only counts them if there is no array. */
static uint32_t gather_bindings(const struct tuff_shader_source *source,
                                struct tuff_binding_layout *bindings)
{
    uint32_t count = 0;
    for (uint32_t set = 0; set < source->set_count; set++) {
        const struct tuff_set_layout *layout =
            tuff_set_layout_from_handle(source->set_layouts[set]);
        for (uint32_t i = 0; layout && i < layout->binding_count; i++, count++) {
            if (bindings) {
                bindings[count] = layout->bindings[i].place;
                bindings[count].set = set;
            }
        }
    }
    return count;
}

static VkResult choose_subgroup_size(struct tuff_compilation *compilation, const void *chain)
{
    const VkPipelineShaderStageRequiredSubgroupSizeCreateInfo *required = tuff_chain_search(
        chain, VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO);
    const uint32_t size = required ? required->requiredSubgroupSize
                                   : compilation->device->instance->options.subgroup_size;
    compilation->request.subgroup_size = size;
    if (size >= TUFF_MIN_SUBGROUP_SIZE && size <= TUFF_MAX_SUBGROUP_SIZE && !(size & (size - 1)))
        return VK_SUCCESS;
    return tuff_refuse(
        &compilation->device->object, compilation->call,
        "VUID-VkPipelineShaderStageRequiredSubgroupSizeCreateInfo-requiredSubgroupSize-02760",
        "the subgroup size %u is not a power of two from %d to %d.", size, TUFF_MIN_SUBGROUP_SIZE,
        TUFF_MAX_SUBGROUP_SIZE);
}

static const uint8_t *uuid_of(const struct tuff_compilation *compilation)
{
    return compilation->device->instance->physical.core_properties.pipelineCacheUUID;
}

/* The UUID stands for the build, LLVM and the CPU. */
static void compute_key(struct tuff_compilation *compilation)
{
    const struct tuff_compile_request *request = &compilation->request;
    const uint32_t settings[] = {request->stage, request->subgroup_size, request->isa,
                                 request->strict, request->interpret};
    const XXH128_hash_t parts[] = {
        XXH3_128bits(uuid_of(compilation), VK_UUID_SIZE),
        XXH3_128bits(request->words, request->word_count * sizeof *request->words),
        XXH3_128bits(request->entry_point, strlen(request->entry_point)),
        XXH3_128bits(request->specializations,
                     request->specialization_count * sizeof *request->specializations),
        XXH3_128bits(request->bindings, request->binding_count * sizeof *request->bindings),
        XXH3_128bits(request->mappings, request->mapping_count * sizeof *request->mappings),
        XXH3_128bits(request->skipped_passes, strlen(request->skipped_passes)),
        XXH3_128bits(settings, sizeof settings),
        XXH3_128bits(&request->debugging, sizeof request->debugging),
        XXH3_128bits(request->name, strlen(request->name)),
    };
    const XXH128_hash_t key = XXH3_128bits(parts, sizeof parts);
    memcpy(&compilation->key, &key, sizeof compilation->key);
}

VkResult tuff_compilation_prepare(struct tuff_compilation *compilation,
                                  const struct tuff_shader_source *source,
                                  struct tuff_pipeline_cache *cache)
{
    const struct tuff_instance *instance = compilation->device->instance;
    const uint32_t constant_count =
        source->specialization ? source->specialization->mapEntryCount : 0;
    const uint32_t binding_count = gather_bindings(source, NULL);
    const VkShaderDescriptorSetAndBindingMappingInfoEXT *mapped = tuff_chain_search(
        source->chain, VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT);
    const uint32_t mapping_count = mapped && source->uses_heaps ? mapped->mappingCount : 0;
    struct tuff_specialization *constants = tuff_alloc(
        &compilation->device->object.allocator,
        constant_count * sizeof *constants + binding_count * sizeof(struct tuff_binding_layout) +
            mapping_count * sizeof(struct tuff_heap_mapping),
        VK_SYSTEM_ALLOCATION_SCOPE_COMMAND);
    if (!constants)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    struct tuff_binding_layout *bindings = (void *)(constants + constant_count);
    gather_bindings(source, bindings);
    struct tuff_heap_mapping *mappings = (void *)(bindings + binding_count);
    for (uint32_t i = 0; i < mapping_count; i++)
        mappings[i] = tuff_heap_mapping_translate(&mapped->pMappings[i]);

    compilation->arrays = constants;
    compilation->module = source->module;
    if (source->module)
        compilation->name = tuff_describe(source->module);
    compilation->request = (struct tuff_compile_request){
        .words = source->code,
        .word_count = source->code_size / sizeof(uint32_t),
        .entry_point = source->entry_point ? source->entry_point : "",
        .stage = source->stage,
        .specializations = constants,
        .specialization_count = constant_count,
        .bindings = bindings,
        .binding_count = binding_count,
        .mappings = mappings,
        .mapping_count = mapping_count,
        .isa = instance->physical.isa,
        .strict = instance->options.debug & TUFF_DEBUG_STRICT,
        .interpret = instance->options.debug & TUFF_DEBUG_INTERPRET,
        .debugging = {source->stage == TUFF_COMPUTE_SHADER ? tuff_watch_sites(&instance->options)
                                                           : 0,
                      instance->options.debug & TUFF_DEBUG_POISON, instance->options.timeout_ms,
                      instance->options.debug & TUFF_DEBUG_GDB},
        .name = instance->options.debug & TUFF_DEBUG_GDB && source->module && source->module->name
                    ? source->module->name
                    : "",
        .skipped_passes = instance->options.skipped_passes,
    };
    VkResult result = gather_specializations(compilation, source->specialization, constants);
    if (result == VK_SUCCESS)
        result = choose_subgroup_size(compilation, source->chain);
    if (result != VK_SUCCESS)
        return result;

    compute_key(compilation);
    compilation->blob = cache ? tuff_pipeline_cache_find(cache, &compilation->key) : NULL;
    compilation->is_ready = true;
    return VK_SUCCESS;
}

static void take_blob(struct tuff_compilation *compilation, struct tuff_blob *blob)
{
    if (!blob)
        return;
    free(compilation->owned_blob);
    compilation->blob = compilation->owned_blob = blob;
}

static bool has_code(const struct tuff_compilation *compilation)
{
    return compilation->blob && tuff_shader_has_code(tuff_blob_binary(compilation->blob));
}

static bool could_have_code(const struct tuff_compilation *compilation)
{
    return !has_code(compilation) && tuff_shader_compile_ns(tuff_blob_binary(compilation->blob));
}

static void translate(struct tuff_compilation *compilation)
{
    struct tuff_shader_binary binary;
    const uint64_t start = tuff_now();
    compilation->status =
        tuff_shader_translate(&compilation->request, &binary, &compilation->message);
    if (tuff_is_tracing())
        tuff_trace_span("compile", "translate", compilation->name.text, start);
    if (compilation->status != TUFF_COMPILE_OK)
        return;
    take_blob(compilation, tuff_blob_create(uuid_of(compilation), &compilation->key, &binary,
                                            compilation->message.text));
    free(binary.bytes);
    if (!compilation->blob)
        compilation->status = TUFF_COMPILE_OUT_OF_MEMORY;
}

/* `failure` is what kept it from being compiled, if anything. */
static void load(struct tuff_compilation *compilation, struct tuff_compile_message *failure)
{
    const struct tuff_instance *instance = compilation->device->instance;
    const struct tuff_shader_binary binary = tuff_blob_binary(compilation->blob);
    if (instance->options.compile != TUFF_COMPILE_MODE_NEVER && has_code(compilation))
        tuff_shader_load(binary, TUFF_TIER_COMPILED, &compilation->program, failure);
    if (!compilation->program)
        compilation->status =
            tuff_shader_load(binary, TUFF_TIER_QUICK, &compilation->program, &compilation->message);
    if (!compilation->program)
        return;

    compilation->message = tuff_blob_warning(compilation->blob);
    if (*failure->text)
        tuff_report_compile_failure(failure);
    if (instance->options.compile == TUFF_COMPILE_MODE_AUTO && could_have_code(compilation)) {
        compilation->background = tuff_background_attach(compilation->program, instance,
                                                         compilation->blob, &compilation->name);
        if (!compilation->background)
            compilation->status = TUFF_COMPILE_OUT_OF_MEMORY;
    }
}

static void run(struct tuff_compilation *compilation)
{
    const enum tuff_compile_mode mode = compilation->device->instance->options.compile;
    const struct tuff_disk_cache disk = tuff_disk_cache_of(compilation->device->instance);

    compilation->is_cache_hit = compilation->blob;
    if (!compilation->blob || (mode != TUFF_COMPILE_MODE_NEVER && could_have_code(compilation)))
        take_blob(compilation, tuff_disk_cache_load(&disk, &compilation->key));
    if (!compilation->blob && compilation->may_compile)
        translate(compilation);
    if (!compilation->blob)
        return;

    struct tuff_compile_message failure = {""};
    if (mode == TUFF_COMPILE_MODE_FIRST && could_have_code(compilation)) {
        if (!compilation->may_compile)
            return;
        compilation->is_cache_hit = false;
        take_blob(compilation,
                  tuff_compile_blob(compilation->blob, &disk, compilation->name.text, &failure));
    }
    load(compilation, &failure);
}

struct work_list {
    struct tuff_compilation *compilations;
    uint32_t count;
    _Atomic uint32_t next;
};

static void run_work_list(void *argument)
{
    struct work_list *work = argument;
    for (uint32_t i; (i = atomic_fetch_add(&work->next, 1)) < work->count;) {
        struct tuff_compilation *compilation = &work->compilations[i];
        const uint64_t start = tuff_now();
        if (compilation->is_ready)
            run(compilation);
        compilation->duration_ns = tuff_now() - start;
    }
}

void tuff_compilations_run(struct tuff_compilation *compilations, uint32_t count)
{
    struct work_list work = {compilations, count};
    struct tuff_thread helpers[MAX_COMPILER_THREADS];
    const struct tuff_physical_device *physical = &compilations->device->instance->physical;
    uint32_t ready = 0;
    for (uint32_t i = 0; i < count; i++)
        ready += compilations[i].is_ready;
    const uint64_t wanted =
        tuff_min(tuff_min(ready, TUFF_COUNT_OF(helpers)), physical->thread_count);
    uint32_t started = 0;
    while (started + 1 < wanted &&
           tuff_thread_start(&helpers[started], "tuff-compiler", &physical->host.core_mask,
                             run_work_list, &work))
        started++;

    /* Folded constants must not depend on the application's rounding mode, nor raise its traps. */
    fenv_t environment;
    fegetenv(&environment);
    fesetenv(FE_DFL_ENV);
    run_work_list(&work);
    fesetenv(&environment);

    while (started > 0)
        tuff_thread_join(&helpers[--started]);
}

VkResult tuff_compilation_conclude(const struct tuff_compilation *compilation)
{
    static const VkResult results[] = {
        [TUFF_COMPILE_OK] = VK_SUCCESS,
        [TUFF_COMPILE_INVALID] = VK_ERROR_VALIDATION_FAILED,
        [TUFF_COMPILE_UNSUPPORTED] = VK_ERROR_UNKNOWN,
        [TUFF_COMPILE_OUT_OF_MEMORY] = VK_ERROR_OUT_OF_HOST_MEMORY,
    };
    const VkResult result = results[compilation->status];
    if (result == VK_SUCCESS && !compilation->program)
        return VK_PIPELINE_COMPILE_REQUIRED;

    if (compilation->message.text[0]) {
        const struct tuff_message message = {
            .registry = &compilation->device->registry,
            .severity = result == VK_SUCCESS ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
                                             : VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            .call = compilation->call,
            .subject = compilation->module,
        };
        tuff_message_send(&message, "%s %s: %s", compilation->name.text,
                          result == VK_SUCCESS ? "compiles with a warning" : "does not compile",
                          compilation->message.text);
    }
    return result;
}
