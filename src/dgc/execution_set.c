/* Creates and updates execution sets. An update that breaks a rule writes nothing. */
#include "src/dgc/execution_set.h"

#include <stdio.h>

#define PIPELINE_VUID(rule) "VUID-vkUpdateIndirectExecutionSetPipelineEXT-" rule
#define SHADER_VUID(rule) "VUID-vkUpdateIndirectExecutionSetShaderEXT-" rule

/* The rules are the same for pipelines and shaders, but their names are not. */
struct rules {
    VkIndirectExecutionSetInfoTypeEXT type;
    const char *call;
    const char *slot_count;
    const char *initial_bindable;
    const char *set_type;
    const char *write_count;
    const char *index_range;
    const char *unique;
    const char *bindable;
    const char *compatible;
    const char *idle;
    const char *stages;
    struct tuff_likeness_rules likeness;
};

static const struct rules PIPELINE_RULES = {
    VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
    "vkUpdateIndirectExecutionSetPipelineEXT",
    "VUID-VkIndirectExecutionSetPipelineInfoEXT-maxPipelineCount-11018",
    "VUID-VkIndirectExecutionSetPipelineInfoEXT-initialPipeline-11153",
    PIPELINE_VUID("indirectExecutionSet-11035"),
    PIPELINE_VUID("executionSetWriteCount-11037"),
    "VUID-VkWriteIndirectExecutionSetPipelineEXT-index-11026",
    PIPELINE_VUID("pExecutionSetWrites-11042"),
    "VUID-VkWriteIndirectExecutionSetPipelineEXT-pipeline-11027",
    PIPELINE_VUID("None-11039"),
    PIPELINE_VUID("None-11038"),
    PIPELINE_VUID("initialPipeline-11152"),
    {PIPELINE_VUID("None-11040"), PIPELINE_VUID("initialPipeline-11147"),
     PIPELINE_VUID("initialPipeline-11098"), PIPELINE_VUID("initialPipeline-11086"),
     PIPELINE_VUID("initialPipeline-11085")},
};

static const struct rules SHADER_RULES = {
    VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT,
    "vkUpdateIndirectExecutionSetShaderEXT",
    "VUID-VkIndirectExecutionSetShaderInfoEXT-maxShaderCount-11022",
    "VUID-VkIndirectExecutionSetShaderInfoEXT-pInitialShaders-11154",
    SHADER_VUID("indirectExecutionSet-11041"),
    SHADER_VUID("pExecutionSetWrites-11043"),
    "VUID-VkWriteIndirectExecutionSetShaderEXT-index-11031",
    SHADER_VUID("pExecutionSetWrites-11043"),
    "VUID-VkWriteIndirectExecutionSetShaderEXT-shader-11032",
    SHADER_VUID("pExecutionSetWrites-11140"),
    SHADER_VUID("None-11044"),
    "VUID-VkWriteIndirectExecutionSetShaderEXT-pInitialShaders-11033",
    {NULL, SHADER_VUID("None-11148"), SHADER_VUID("FragDepth-11054"),
     SHADER_VUID("SampleMask-11050"), SHADER_VUID("StencilExportEXT-11003")},
};

static const struct tuff_object_class execution_set_class = {
    .type = VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT,
    .noun = "execution set",
    .destroy_call = "vkDestroyIndirectExecutionSetEXT",
    .pending_vuid = "VUID-vkDestroyIndirectExecutionSetEXT-indirectExecutionSet-11025",
};

/* By enum tuff_shader_stage. */
static uint32_t stages_of(const struct tuff_executable *executable)
{
    uint32_t stages = 0;
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++)
        stages |= (uint32_t)(executable->kernels[stage] != NULL) << stage;
    return stages;
}

/* Under which a set keeps what the entry is like. */
static enum tuff_shader_stage first_stage_of(const struct tuff_executable *executable)
{
    return __builtin_ctz(stages_of(executable));
}

static VkResult check_bindable(const struct tuff_object *subject, const char *call,
                               const char *vuid, const struct tuff_executable *executable)
{
    if (!executable || !stages_of(executable) || tuff_is_library(executable))
        return tuff_refuse(subject, call, vuid, "an entry is not a whole pipeline or a shader.");
    if (!executable->fits_execution_sets)
        return tuff_refuse(subject, call, vuid,
                           "%s was created without the INDIRECT_BINDABLE_BIT_EXT flag.",
                           tuff_describe(&executable->object).text);
    return VK_SUCCESS;
}

static void fill_slot(struct tuff_kernel_slot *slot, const struct tuff_executable *executable)
{
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        const struct tuff_kernel *kernel = executable->kernels[stage];
        atomic_store(&slot->kernels[stage], kernel ? atomic_load(&kernel->id) : 0);
    }
}

/* What a set starts with. */
struct initial_state {
    const struct rules *rules;
    uint32_t slot_count, count;
    struct tuff_executable *const *entries;
    const VkIndirectExecutionSetShaderLayoutInfoEXT *layouts; /* may be NULL */
};

static struct initial_state read_initial_state(const VkIndirectExecutionSetCreateInfoEXT *info)
{
    const VkIndirectExecutionSetPipelineInfoEXT *pipelines = info->info.pPipelineInfo;
    const VkIndirectExecutionSetShaderInfoEXT *shaders = info->info.pShaderInfo;
    if (info->type == PIPELINE_RULES.type)
        return (struct initial_state){&PIPELINE_RULES, pipelines->maxPipelineCount, 1,
                                      (struct tuff_executable *const *)&pipelines->initialPipeline};
    return (struct initial_state){&SHADER_RULES, shaders->maxShaderCount, shaders->shaderCount,
                                  (struct tuff_executable *const *)shaders->pInitialShaders,
                                  shaders->pSetLayoutInfos};
}

static VkResult check_initial_state(const struct tuff_object *device,
                                    const struct initial_state *initial)
{
    static const char call[] = "vkCreateIndirectExecutionSetEXT";
    if (initial->slot_count == 0 || initial->slot_count > TUFF_MAX_EXECUTION_SET_SLOTS)
        return tuff_refuse(device, call, initial->rules->slot_count,
                           "an execution set has from 1 to %d slots, not %u.",
                           TUFF_MAX_EXECUTION_SET_SLOTS, initial->slot_count);
    if (initial->count == 0 || initial->count > initial->slot_count)
        return tuff_refuse(
            device, call, "VUID-VkIndirectExecutionSetShaderInfoEXT-maxShaderCount-11036",
            "a set of %u slots cannot start with %u shaders.", initial->slot_count, initial->count);
    for (uint32_t i = 0, stages = 0; i < initial->count; i++) {
        const VkResult result =
            check_bindable(device, call, initial->rules->initial_bindable, initial->entries[i]);
        if (result != VK_SUCCESS)
            return result;
        if (stages & stages_of(initial->entries[i]))
            return tuff_refuse(device, call, "VUID-VkIndirectExecutionSetShaderInfoEXT-stage-11023",
                               "initial shader %u has the stage of an earlier one.", i);
        stages |= stages_of(initial->entries[i]);
    }
    return VK_SUCCESS;
}

/* The stages share their descriptor sets, and each may leave out those that it has no use for. */
static void merge_layout(struct tuff_layout_signature *merged, struct tuff_layout_signature stage)
{
    for (size_t i = 0; i < TUFF_COUNT_OF(stage.sets); i++)
        merged->sets[i] = merged->sets[i] ? merged->sets[i] : stage.sets[i];
    merged->push_constants = stage.push_constants;
}

VkResult tuff_CreateIndirectExecutionSetEXT(VkDevice device,
                                            const VkIndirectExecutionSetCreateInfoEXT *pCreateInfo,
                                            const VkAllocationCallbacks *pAllocator,
                                            VkIndirectExecutionSetEXT *pIndirectExecutionSet)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    const struct initial_state initial = read_initial_state(pCreateInfo);
    const VkResult result = check_initial_state(&owner->object, &initial);
    if (result != VK_SUCCESS)
        return result;

    struct tuff_execution_set *set =
        tuff_object_create(&owner->registry, &execution_set_class,
                           sizeof *set + initial.slot_count * sizeof *set->slots, pAllocator);
    if (!set)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    set->type = initial.rules->type;
    set->slot_count = initial.slot_count;
    for (uint32_t i = 0; i < initial.count; i++) {
        const struct tuff_executable *entry = initial.entries[i];
        set->stages |= stages_of(entry);
        merge_layout(&set->layout, initial.layouts
                                       ? tuff_sign_set_layouts(initial.layouts[i].pSetLayouts,
                                                               initial.layouts[i].setLayoutCount)
                                       : entry->layout);
        set->likenesses[first_stage_of(entry)] = tuff_likeness_of(entry);
        fill_slot(&set->slots[i], entry);
    }
    *pIndirectExecutionSet = tuff_execution_set_to_handle(set);
    return VK_SUCCESS;
}

void tuff_DestroyIndirectExecutionSetEXT(VkDevice device,
                                         VkIndirectExecutionSetEXT indirectExecutionSet,
                                         const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(indirectExecutionSet, pAllocator);
}

struct write {
    uint32_t index;
    const struct tuff_executable *executable;
};

static struct write write_at(const struct rules *rules, const void *writes, uint32_t i)
{
    if (rules == &PIPELINE_RULES) {
        const VkWriteIndirectExecutionSetPipelineEXT *array = writes;
        return (struct write){array[i].index, (struct tuff_executable *)array[i].pipeline};
    }
    const VkWriteIndirectExecutionSetShaderEXT *array = writes;
    return (struct write){array[i].index, (struct tuff_executable *)array[i].shader};
}

/* A stream is only known once it is read. If that is still to come, preprocessing will report. */
static bool is_in_use(const struct tuff_device *device, const struct tuff_kernel_slot *slot)
{
    const uint64_t reader = atomic_load(&slot->last_reader);
    return reader != 0 && !tuff_engine_is_lost(&device->engine) &&
           reader / TUFF_MAX_QUEUES >
               atomic_load(&device->queues[reader % TUFF_MAX_QUEUES].thread.steps_done);
}

/* An entry may lack sets that the execution set has. */
static bool is_compatible(const struct tuff_layout_signature *entry,
                          const struct tuff_layout_signature *own)
{
    for (size_t i = 0; i < TUFF_COUNT_OF(entry->sets); i++) {
        if (entry->sets[i] && entry->sets[i] != own->sets[i])
            return false;
    }
    return entry->push_constants == own->push_constants;
}

static VkResult check_entry(const struct tuff_execution_set *set, const struct rules *rules,
                            const struct tuff_executable *entry)
{
    const struct tuff_object *object = &set->object;
    const VkResult result = check_bindable(object, rules->call, rules->bindable, entry);
    if (result != VK_SUCCESS)
        return result;
    const enum tuff_shader_stage stage = first_stage_of(entry);
    if (rules == &PIPELINE_RULES ? stages_of(entry) != set->stages : !(set->stages >> stage & 1))
        return tuff_refuse(object, rules->call, rules->stages,
                           "the stages of %s are not those that %s was created with.",
                           tuff_describe(&entry->object).text, tuff_describe(object).text);
    if (!is_compatible(&entry->layout, &set->layout))
        return tuff_refuse(object, rules->call, rules->compatible,
                           "the layout of %s is not compatible with that of %s.",
                           tuff_describe(&entry->object).text, tuff_describe(object).text);
    return tuff_check_likeness(object, rules->call, &rules->likeness, &set->likenesses[stage],
                               entry)
               ? VK_SUCCESS
               : VK_ERROR_VALIDATION_FAILED;
}

static VkResult check_write(const struct tuff_execution_set *set, const struct rules *rules,
                            struct write write, uint8_t *is_written)
{
    const struct tuff_object *object = &set->object;
    if (write.index >= set->slot_count)
        return tuff_refuse(object, rules->call, rules->index_range,
                           "index %u is past the %u slots of %s.", write.index, set->slot_count,
                           tuff_describe(object).text);
    const uint8_t bit = 1U << write.index % 8;
    if (is_written[write.index / 8] & bit)
        return tuff_refuse(object, rules->call, rules->unique, "slot %u of %s is written twice.",
                           write.index, tuff_describe(object).text);
    is_written[write.index / 8] |= bit;

    const VkResult result = check_entry(set, rules, write.executable);
    if (result != VK_SUCCESS)
        return result;
    if (is_in_use(tuff_device_of(object), &set->slots[write.index]))
        return tuff_refuse(object, rules->call, rules->idle,
                           "slot %u of %s is in use by a pending submission. Wait for it first.",
                           write.index, tuff_describe(object).text);
    return VK_SUCCESS;
}

static VkResult check_update(const struct tuff_execution_set *set, const struct rules *rules,
                             uint32_t count, const void *writes)
{
    const struct tuff_object *object = &set->object;
    if (set->type != rules->type)
        return tuff_refuse(
            object, rules->call, rules->set_type, "%s holds %s.", tuff_describe(object).text,
            rules == &PIPELINE_RULES ? "shaders, not pipelines" : "pipelines, not shaders");
    if (count > set->slot_count)
        return tuff_refuse(object, rules->call, rules->write_count,
                           "%u writes are more than the %u slots of %s.", count, set->slot_count,
                           tuff_describe(object).text);

    uint8_t is_written[TUFF_MAX_EXECUTION_SET_SLOTS / 8] = {0};
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count && result == VK_SUCCESS; i++)
        result = check_write(set, rules, write_at(rules, writes, i), is_written);
    return result;
}

static bool check_parameters(const struct tuff_device *device, const struct tuff_execution_set *set,
                             const struct rules *rules, uint32_t count, const void *writes)
{
    const struct {
        bool is_broken;
        const char *rule;
        const char *cause;
    } checks[] = {
        {!set, "indirectExecutionSet-parameter", "the execution set is VK_NULL_HANDLE"},
        {set && tuff_device_of(&set->object) != device, "indirectExecutionSet-parent",
         "the execution set belongs to another device"},
        {count == 0, "executionSetWriteCount-arraylength", "there are no writes"},
        {!writes, "pExecutionSetWrites-parameter", "the array of writes is NULL"},
    };
    for (size_t i = 0; i < TUFF_COUNT_OF(checks); i++) {
        if (checks[i].is_broken) {
            char vuid[128];
            snprintf(vuid, sizeof vuid, "VUID-%s-%s", rules->call, checks[i].rule);
            tuff_refuse(&device->object, rules->call, vuid, "%s.", checks[i].cause);
            return false;
        }
    }
    return true;
}

static void update(VkDevice device, VkIndirectExecutionSetEXT handle, const struct rules *rules,
                   uint32_t count, const void *writes)
{
    struct tuff_execution_set *set = tuff_execution_set_from_handle(handle);
    if (!check_parameters(tuff_device_from_handle(device), set, rules, count, writes) ||
        check_update(set, rules, count, writes) != VK_SUCCESS)
        return;
    const uint64_t now = atomic_fetch_add(&set->object.registry->engine->clock, 1) + 1;
    for (uint32_t i = 0; i < count; i++) {
        const struct write write = write_at(rules, writes, i);
        atomic_store(&set->slots[write.index].written_at, now);
        fill_slot(&set->slots[write.index], write.executable);
    }
}

void tuff_UpdateIndirectExecutionSetPipelineEXT(
    VkDevice device, VkIndirectExecutionSetEXT indirectExecutionSet,
    uint32_t executionSetWriteCount,
    const VkWriteIndirectExecutionSetPipelineEXT *pExecutionSetWrites)
{
    update(device, indirectExecutionSet, &PIPELINE_RULES, executionSetWriteCount,
           pExecutionSetWrites);
}

void tuff_UpdateIndirectExecutionSetShaderEXT(
    VkDevice device, VkIndirectExecutionSetEXT indirectExecutionSet,
    uint32_t executionSetWriteCount,
    const VkWriteIndirectExecutionSetShaderEXT *pExecutionSetWrites)
{
    update(device, indirectExecutionSet, &SHADER_RULES, executionSetWriteCount,
           pExecutionSetWrites);
}
