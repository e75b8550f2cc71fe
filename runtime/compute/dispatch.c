/* Hands recorded dispatches to the batch. */
#include "runtime/compute/dispatch.h"

#include "runtime/base/pages.h"
#include "runtime/queue/shader_services.h"

#include <string.h>
#include <sys/mman.h>

static void finish_dispatches(struct tuff_replay *replay)
{
    tuff_batch_flush(replay->batch);
    if (TUFF_UNLIKELY(atomic_load_explicit(&replay->batch->out_of_memory, memory_order_relaxed)))
        tuff_replay_fail(replay, NULL, "there was no memory for a shader's variables");
}

static bool start(struct tuff_replay *replay)
{
    /* Like the thread's stack, most of this is never touched. */
    void *memory = tuff_pages_map(sizeof *replay->batch);
    if (!memory)
        return false;
    replay->batch = memory;
    replay->finish_work = finish_dispatches;
    tuff_batch_init(replay->batch, &replay->engine->workers, replay->queue_index, &replay->scratch);
    tuff_serve_shaders(replay);
    return true;
}

static void stop(struct tuff_replay *replay)
{
    munmap(replay->batch, sizeof *replay->batch);
}

const struct tuff_replay_part tuff_compute_part = {start, stop};

const char *tuff_indirect_axis_vuid(int axis)
{
    static const char *const vuids[] = {
        "VUID-VkDispatchIndirectCommand-x-00417",
        "VUID-VkDispatchIndirectCommand-y-00418",
        "VUID-VkDispatchIndirectCommand-z-00419",
    };
    return vuids[axis];
}

void tuff_replay_dispatch(struct tuff_replay *replay, struct tuff_kernel *kernel,
                          const struct tuff_shader_args *args, const uint32_t *base_group)
{
    static const uint32_t zero[3];
    const uint32_t *size = kernel->info.workgroup_size;
    const uint32_t *count = args->group_count;
    replay->counters[TUFF_COUNT_COMPUTE_INVOCATIONS] +=
        (uint64_t)count[0] * count[1] * count[2] * size[0] * size[1] * size[2];
    base_group = base_group ? base_group : zero;
    if (TUFF_UNLIKELY(replay->watcher))
        replay->watcher->dispatch(
            replay, &(struct tuff_batch_item){{*args, replay->origin, kernel},
                                              tuff_kernel_program(kernel),
                                              {base_group[0], base_group[1], base_group[2]}});
    else
        tuff_batch_add(replay->batch, kernel, args, base_group, &replay->origin);
}

static struct tuff_shader_args make_args(const struct tuff_replay *replay,
                                         const struct tuff_dispatch_command *command,
                                         const void *group_count)
{
    struct tuff_shader_args args = {
        .push_constants = command->push_constants,
        .sets = command->sets,
        .host = &replay->host,
    };
    memcpy(args.group_count, group_count, sizeof args.group_count);
    return args;
}

static void dispatch(struct tuff_replay *replay, const void *record)
{
    const struct tuff_dispatch_command *command = record;
    const struct tuff_shader_args args = make_args(replay, command, command->group_count);
    tuff_replay_dispatch(replay, command->kernel, &args, NULL);
}

static void dispatch_base(struct tuff_replay *replay, const void *record)
{
    const struct tuff_dispatch_base_command *command = record;
    const struct tuff_shader_args args =
        make_args(replay, &command->dispatch, command->dispatch.group_count);
    tuff_replay_dispatch(replay, command->dispatch.kernel, &args, command->base_group);
}

static void dispatch_indirect(struct tuff_replay *replay, const void *record)
{
    const struct tuff_dispatch_command *command = record;
    const struct tuff_shader_args args = make_args(replay, command, command->indirect_group_count);
    const uint32_t *count = args.group_count;
    tuff_replay_touch(replay, TUFF_STAGE_INDIRECT, command->indirect_group_count,
                      sizeof args.group_count, false);
    const int axis = tuff_find_oversized_axis(count[0], count[1], count[2]);
    if (axis >= 0)
        tuff_replay_fail(replay, tuff_indirect_axis_vuid(axis),
                         "the group count (%u, %u, %u) is above maxComputeWorkGroupCount", count[0],
                         count[1], count[2]);
    else
        tuff_replay_dispatch(replay, command->kernel, &args, NULL);
}

const struct tuff_command_type tuff_dispatch_type = {
    "vkCmdDispatch", dispatch, TUFF_COMMAND_OVERLAPS | TUFF_COMMAND_CONDITIONAL};
const struct tuff_command_type tuff_dispatch_base_type = {
    "vkCmdDispatchBase", dispatch_base, TUFF_COMMAND_OVERLAPS | TUFF_COMMAND_CONDITIONAL};
const struct tuff_command_type tuff_dispatch_indirect_type = {
    "vkCmdDispatchIndirect", dispatch_indirect, TUFF_COMMAND_OVERLAPS | TUFF_COMMAND_CONDITIONAL};
