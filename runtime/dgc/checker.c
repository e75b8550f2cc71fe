/* Puts the faults of sequences into words. */
#include "runtime/dgc/checker.h"

#include <stdarg.h>
#include <stdio.h>

void tuff_checker_init(struct tuff_sequence_checker *checker, struct tuff_replay *replay,
                       const struct tuff_choices *choices)
{
    checker->replay = replay;
    checker->kernels = &replay->engine->kernels;
    checker->choices = *choices;
    checker->reader = replay->execution.serial * TUFF_MAX_QUEUES + replay->queue_index;
    checker->submitted_at = replay->execution.submitted_at;
    checker->late_slot = TUFF_NO_SLOT;
}

bool tuff_reject(struct tuff_sequence_checker *checker, const char *vuid, const char *format, ...)
{
    checker->fault.vuid = vuid;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(checker->fault.reason, sizeof checker->fault.reason, format, arguments);
    va_end(arguments);
    return false;
}

bool tuff_reject_stale(struct tuff_sequence_checker *checker, tuff_kernel_id id, const char *vuid,
                       const char *holder)
{
    char name[TUFF_KERNEL_NAME_BYTES];
    tuff_kernel_get_name(checker->kernels, id, name);
    return tuff_reject(checker, vuid, "its %s is stale: the pipeline or shader%s%s%s was destroyed",
                       holder, *name ? " \"" : "", name, *name ? "\"" : "");
}

bool tuff_reject_slot(struct tuff_sequence_checker *checker, uint32_t index,
                      enum tuff_shader_stage stage)
{
    const struct tuff_kernel_slot *slot = &checker->choices.slots[index];
    const tuff_kernel_id id = atomic_load(&slot->kernels[stage]);
    if (id)
        return tuff_reject_stale(checker, id, NULL, "slot of the execution set");
    for (int other = 0; other < TUFF_SHADER_STAGE_COUNT; other++) {
        if (atomic_load(&slot->kernels[other]))
            return tuff_reject(checker, NULL,
                               "slot %u of the execution set holds a %s shader, not a %s shader",
                               index, tuff_stage_name(other), tuff_stage_name(stage));
    }
    return tuff_reject(checker, NULL, "slot %u of the execution set is empty", index);
}

void tuff_report_fault(struct tuff_replay *replay, uint32_t sequence,
                       const struct tuff_sequence_fault *fault)
{
    tuff_replay_fail(replay, fault->vuid, "sequence %u cannot run: %s", sequence, fault->reason);
}

void tuff_report_late_slot(struct tuff_replay *replay, uint32_t late_slot)
{
    if (late_slot != TUFF_NO_SLOT)
        tuff_replay_warn(replay, "VUID-vkUpdateIndirectExecutionSetPipelineEXT-None-11038",
                         "slot %u of the execution set was updated after work that uses it had "
                         "been submitted",
                         late_slot);
}
