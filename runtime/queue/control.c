/* Runs barriers, events, secondaries, conditional rendering and labels. */
#include "runtime/queue/control.h"

#include <string.h>

/* Replay has already finished the dispatches before a command that does not overlap them. */
static void pass_barrier(struct tuff_replay *replay, const void *record)
{
}

static void pass_dependency(struct tuff_replay *replay, const void *record)
{
    const struct tuff_dependency_command *command = record;
    replay->watcher->depend(replay, command->dependency);
}

static void set_event(struct tuff_replay *replay, const void *record)
{
    const struct tuff_event_command *command = record;
    tuff_timeline_signal(replay->engine, command->event, 1);
}

static void reset_event(struct tuff_replay *replay, const void *record)
{
    const struct tuff_event_command *command = record;
    tuff_timeline_reset(command->event);
}

static void wait_event(struct tuff_replay *replay, const void *record)
{
    const struct tuff_event_command *command = record;
    atomic_fetch_sub(&replay->engine->busy_queues, 1);
    tuff_timeline_wait(replay->engine, command->event, 1, TUFF_FOREVER);
    atomic_fetch_add(&replay->engine->busy_queues, 1);
    if (replay->watcher)
        replay->watcher->depend(replay, TUFF_FULL_DEPENDENCY);
}

static void call_secondary(struct tuff_replay *replay, const void *record)
{
    const struct tuff_call_command *command = record;
    tuff_replay_commands(replay, command->first);
}

static void set_condition(struct tuff_replay *replay, const void *record)
{
    const struct tuff_condition_command *command = record;
    uint32_t value = 1;
    if (command->predicate) {
        tuff_replay_touch(replay, TUFF_STAGE_INDIRECT, command->predicate, sizeof value, false);
        memcpy(&value, command->predicate, sizeof value);
    }
    replay->discards = (value == 0) != command->inverted;
}

static void choose_label(struct tuff_replay *replay)
{
    const uint64_t depth = tuff_min(replay->label_depth, TUFF_MAX_LABEL_DEPTH);
    replay->origin.label = depth ? replay->labels[depth - 1] : NULL;
}

static void begin_label(struct tuff_replay *replay, const void *record)
{
    const struct tuff_begin_label_command *command = record;
    if (replay->label_depth < TUFF_MAX_LABEL_DEPTH)
        replay->labels[replay->label_depth] = command->name;
    replay->label_depth++;
    choose_label(replay);
}

/* The label may have begun in an earlier command buffer, whose text is gone. */
static void end_label(struct tuff_replay *replay, const void *record)
{
    if (replay->label_depth > 0)
        replay->label_depth--;
    choose_label(replay);
}

const struct tuff_command_type tuff_barrier_type = {"vkCmdPipelineBarrier", pass_barrier, 0};
const struct tuff_command_type tuff_dependency_type = {"vkCmdPipelineBarrier", pass_dependency, 0};
const struct tuff_command_type tuff_set_event_type = {"vkCmdSetEvent", set_event, 0};
const struct tuff_command_type tuff_reset_event_type = {"vkCmdResetEvent", reset_event, 0};
const struct tuff_command_type tuff_wait_event_type = {"vkCmdWaitEvents", wait_event, 0};
const struct tuff_command_type tuff_call_type = {"vkCmdExecuteCommands", call_secondary,
                                                 TUFF_COMMAND_OVERLAPS};
const struct tuff_command_type tuff_condition_type = {"vkCmdBeginConditionalRenderingEXT",
                                                      set_condition, TUFF_COMMAND_OVERLAPS};
const struct tuff_command_type tuff_begin_label_type = {"vkCmdBeginDebugUtilsLabelEXT", begin_label,
                                                        TUFF_COMMAND_OVERLAPS};
const struct tuff_command_type tuff_end_label_type = {"vkCmdEndDebugUtilsLabelEXT", end_label,
                                                      TUFF_COMMAND_OVERLAPS};
