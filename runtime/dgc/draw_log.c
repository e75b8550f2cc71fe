/* Decodes a generated draw for people. */
#include "runtime/dgc/draw_log.h"

#include <stdarg.h>
#include <stdio.h>

struct line {
    size_t length;
    char text[1600];
};

static TUFF_PRINTF(2) void append(struct line *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int added =
        vsnprintf(line->text + line->length, sizeof line->text - line->length, format, arguments);
    va_end(arguments);
    line->length = tuff_min(line->length + added, sizeof line->text - 1);
}

/* The stages of a pipeline share its name, if it has one. */
static void append_shaders(struct line *line, struct tuff_kernel_table *table,
                           const struct tuff_linkage *shaders)
{
    struct tuff_work_description last = {""};
    for (int stage = 0; stage < TUFF_SHADER_STAGE_COUNT; stage++) {
        if (!shaders->kernels[stage])
            continue;
        const struct tuff_work_description name = tuff_describe_kernel(
            table, atomic_load(&shaders->kernels[stage]->id), TUFF_NO_SEQUENCE);
        if (strcmp(name.text, last.text) != 0)
            append(line, "%s%s", *last.text ? " with " : "", name.text);
        last = name;
    }
}

static void append_action(struct line *line, const struct tuff_draw_tokens *tokens,
                          const struct tuff_draw_command *draw)
{
    const struct tuff_draw_range *range = &draw->range;
    if (tokens->is_counted) {
        append(line, ", %u draws at %p", draw->indirect.most, (const void *)draw->indirect.records);
        return;
    }
    append(line, ", %u %s from %u", range->count, tokens->is_indexed ? "indices" : "vertices",
           range->first);
    if (tokens->is_indexed)
        append(line, ", vertex offset %d", range->vertex_offset);
    append(line, ", %u instances from %u", range->instance_count, range->first_instance);
}

void tuff_log_draw(struct tuff_replay *replay, const struct tuff_draw_tokens *tokens,
                   const struct tuff_draw_command *draw, uint32_t push_bytes)
{
    struct line line = {0};
    append(&line, "sequence %u: ", replay->origin.sequence);
    append_shaders(&line, &replay->engine->kernels, draw->state.shaders);
    append_action(&line, tokens, draw);
    if (tokens->binds_indices)
        append(&line, ", a buffer of %u %u-bit indices at %p", draw->indices.count,
               8 * draw->indices.bytes, draw->indices.data);
    append(&line, ", %s",
           tuff_describe_push_constants(draw->state.push_constants, push_bytes).text);
    tuff_replay_report(replay, &replay->origin,
                       &(struct tuff_incident){TUFF_INCIDENT_NOTE, .text = line.text});
}
