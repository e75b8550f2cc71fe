/* The records of the one engine. */
#include "src/dgc/record.h"

#include "src/command/snapshot.h"
#include "src/dgc/record_draws.h"

#include <inttypes.h>

uint64_t tuff_generated_call_check(const struct tuff_generated_call *call, uint64_t preprocess_size,
                                   const char *count_vuid, const char *size_vuid)
{
    const uint64_t needed = tuff_preprocess_size(&call->layout->sequence, call->max_count);
    if (!tuff_record_unprotected(call->recorder, call->name, NULL))
        return 0;
    if (call->max_count > TUFF_MAX_SEQUENCES)
        tuff_record_refuse(call->recorder, call->name, count_vuid,
                           "%u sequences are more than maxIndirectSequenceCount.", call->max_count);
    else if (preprocess_size < needed)
        tuff_record_refuse(call->recorder, call->name, size_vuid,
                           "%u sequences need a preprocess buffer of %" PRIu64
                           " bytes, not %" PRIu64 ".",
                           call->max_count, needed, preprocess_size);
    else if (tuff_record_reference(call->recorder, &call->layout->object))
        return needed;
    return 0;
}

static struct tuff_choices choices_of(const struct tuff_generated_call *call)
{
    return (struct tuff_choices){
        call->set ? call->set->slots : NULL, call->set ? call->set->slot_count : 0,
        call->groups ? call->groups->group_count : 0, call->max_draw_count};
}

static void record_preprocess(const struct tuff_generated_call *call,
                              const struct tuff_command_type *type)
{
    const struct tuff_sequence_layout *layout = &call->layout->sequence;
    struct tuff_preprocess_command *command = tuff_record(
        call->recorder, type, sizeof *command + layout->stream_count * sizeof *command->streams);
    if (!command)
        return;
    command->layout = layout;
    command->output = call->preprocess_buffer;
    command->max_count = call->max_count;
    command->count = call->count;
    command->indices = call->indices;
    command->choices = choices_of(call);
    for (uint32_t i = 0; i < layout->stream_count; i++)
        command->streams[i] = call->streams[i];
}

void tuff_record_preprocess(const struct tuff_generated_call *call,
                            const struct tuff_generated_types *types)
{
    if (call->layout->is_explicitly_preprocessed ||
        tuff_tolerate(&call->layout->object, call->name, types->explicit_flag_vuid,
                      "%s was created without the EXPLICIT_PREPROCESS flag.",
                      tuff_describe(&call->layout->object).text))
        record_preprocess(call, &types->explicit_preprocess);
    else
        tuff_record_error(call->recorder, VK_ERROR_VALIDATION_FAILED);
}

/* Comes after the push constants' snapshot. */
static struct tuff_packets packets_of(const struct tuff_generated_call *call,
                                      const struct tuff_generated_types *types)
{
    const struct tuff_bindings *bindings = &call->recorder->bindings;
    return (struct tuff_packets){&call->layout->sequence, call->preprocess_buffer,
                                 call->max_count,         bindings->push_bytes,
                                 bindings->push_snapshot, types->unprocessed_vuid};
}

static void record_dispatches(const struct tuff_generated_call *call,
                              const struct tuff_generated_types *types)
{
    struct tuff_command_buffer *recorder = call->recorder;
    const bool runs_bound_kernel = call->layout->sequence.kernel_source == TUFF_KERNEL_BOUND;
    if (runs_bound_kernel && !recorder->bindings.kernel)
        tuff_record_bind(recorder, call->fallback);
    if (runs_bound_kernel && !recorder->bindings.kernel) {
        tuff_record_refuse(recorder, call->name, "VUID-vkCmdDispatch-None-08606",
                           "no compute pipeline or shader is bound, and no token chooses one.");
        return;
    }

    struct tuff_dispatch_packets_command *command =
        tuff_record(recorder, &types->dispatch, sizeof *command);
    if (!command || (runs_bound_kernel && !tuff_snapshot_for_kernel(recorder, call->name)) ||
        !tuff_snapshot_everything(recorder, tuff_compute_sets(recorder)))
        return;
    command->packets = packets_of(call, types);
    command->bound_kernel = recorder->bindings.kernel;
    command->sets = tuff_compute_sets(recorder)->snapshot;
}

/* Executing leaves the bound state as it was, which is more than Vulkan promises. */
void tuff_record_execute(const struct tuff_generated_call *call,
                         const struct tuff_generated_types *types, bool is_preprocessed)
{
    if (!is_preprocessed)
        record_preprocess(call, &types->implicit_preprocess);
    if (!call->layout->sequence.draw) {
        record_dispatches(call, types);
        return;
    }
    struct tuff_draw_packets_command *command = tuff_record_generated_draws(
        call->recorder, &types->draw, &call->layout->sequence, call->set, call->groups);
    if (command) {
        command->packets = packets_of(call, types);
        command->choices = choices_of(call);
    }
}
