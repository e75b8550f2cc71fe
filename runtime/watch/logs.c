/* Decodes dispatches for people, perf and the trace. */
#include "runtime/watch/logs.h"

#include "runtime/base/log.h"
#include "runtime/base/trace.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void tuff_log_sequence(struct tuff_replay *replay, const struct tuff_batch_item *item)
{
    const uint32_t *count = item->call.args.group_count;
    const struct tuff_work_description kernel = tuff_describe_kernel(
        &replay->engine->kernels, atomic_load(&item->call.kernel->id), TUFF_NO_SEQUENCE);
    const struct tuff_push_description pushes = tuff_describe_push_constants(
        item->call.args.push_constants, item->program->info.push_constant_bytes);
    char text[sizeof kernel + sizeof pushes + 80];
    snprintf(text, sizeof text, "sequence %u: %s, groups (%u, %u, %u), %s",
             item->call.origin.sequence, kernel.text, count[0], count[1], count[2], pushes.text);
    tuff_replay_report(replay, &item->call.origin,
                       &(struct tuff_incident){TUFF_INCIDENT_NOTE, .text = text});
}

void tuff_list_for_perf(struct tuff_replay *replay, const struct tuff_batch_item *item)
{
    const tuff_kernel_id id = atomic_load(&item->call.kernel->id);
    if (!item->program->code_bytes || atomic_exchange(&item->call.kernel->profiled_id, id) == id)
        return;
    struct tuff_work_description name =
        tuff_describe_kernel(&replay->engine->kernels, id, TUFF_NO_SEQUENCE);
    tuff_flatten_text(name.text);
    char path[64];
    snprintf(path, sizeof path, "/tmp/perf-%d.map", getpid()); /* perf looks nowhere else */
    const int file =
        open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600);
    if (file < 0 || dprintf(file, "%" PRIxPTR " %x %s\n", (uintptr_t)item->program->entry,
                            item->program->code_bytes, name.text) < 0)
        tuff_log("TUFF_DEBUG=perf: cannot write to %s.", path);
    if (file >= 0)
        close(file);
}

void tuff_trace_dispatch(struct tuff_replay *replay, const struct tuff_batch_item *item,
                         uint64_t start)
{
    const uint32_t *count = item->call.args.group_count;
    char detail[64];
    snprintf(detail, sizeof detail, "groups (%u, %u, %u)", count[0], count[1], count[2]);
    tuff_trace_span(
        "dispatch",
        tuff_describe_work(&replay->engine->kernels, item->call.kernel, &item->call.origin).text,
        detail, start);
}
