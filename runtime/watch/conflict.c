/* Names both sides of a race or a missing barrier, and the remedy. */
#include "runtime/watch/conflict.h"

#include <stdio.h>

static const char *verb(bool is_write, union tuff_touch touch)
{
    return touch.is_atomic ? "updated" : is_write ? "wrote" : "read";
}

static struct tuff_phrase phrase_place(const struct tuff_findings *findings,
                                       const struct tuff_conflict *conflict)
{
    const uint64_t address =
        conflict->address + __builtin_ctz(conflict->earlier.bytes & conflict->later.bytes);
    if (!conflict->seen || conflict->seen->site.memory != TUFF_SITE_SHARED)
        return tuff_phrase_address(findings, address);
    struct tuff_phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "offset %u of a shared variable",
             (uint32_t)(address - conflict->seen->base));
    return phrase;
}

static void describe_command(const struct tuff_findings *findings,
                             const struct tuff_past_command *command, char *text, size_t size)
{
    if (command && command->kernel)
        snprintf(text, size, "%s in an earlier %s",
                 tuff_describe_kernel(&findings->replay->engine->kernels, command->kernel,
                                      command->sequence)
                     .text,
                 command->call);
    else
        snprintf(text, size, "an earlier %s", command ? command->call : "command");
}

static void describe_invocation(const struct tuff_history *history,
                                const struct tuff_conflict *conflict, char *text, size_t size)
{
    if (conflict->earlier.time < history->workgroup_start)
        snprintf(text, size, "another workgroup");
    else if (conflict->earlier.invocation == conflict->later.invocation)
        snprintf(text, size, "another invocation of its workgroup");
    else
        snprintf(text, size, "local invocation %u", (unsigned)conflict->earlier.invocation);
}

static void describe_remedy(const struct tuff_history *history,
                            const struct tuff_conflict *conflict, char *text, size_t size)
{
    static const char *const stages[] = {"COMPUTE_SHADER", "TRANSFER", "DRAW_INDIRECT",
                                         "COMMAND_PREPROCESS"};
    if (conflict->earlier.time < history->command_start)
        snprintf(text, size, "It needs a barrier from %s to %s that covers both accesses",
                 stages[conflict->earlier.stage], stages[conflict->later.stage]);
    else
        snprintf(text, size,
                 conflict->earlier.time < history->workgroup_start
                     ? "Use atomics, or two dispatches with a barrier"
                     : "Put a barrier() between them");
}

void tuff_conflict_tell(struct tuff_hazards *hazards, const struct tuff_conflict *conflict)
{
    const struct tuff_history *history = &hazards->history;
    const struct tuff_observation *seen = conflict->seen;
    const union tuff_touch earlier = conflict->earlier;
    const uint64_t site = seen ? seen->site.word : conflict->is_write;
    if (hazards->last_command == history->command_start && hazards->last_site == site &&
        hazards->last_touch.time == earlier.time && hazards->last_touch.line == earlier.line)
        return;
    hazards->last_command = history->command_start;
    hazards->last_site = site;
    hazards->last_touch = earlier;

    const bool is_race = earlier.time >= history->command_start;
    const struct tuff_past_command *command = tuff_history_find_command(history, earlier.time);
    const uint64_t other = is_race || !command ? is_race
                           : command->kernel   ? command->kernel
                                               : (uintptr_t)command->call;
    /* Never 0, which stands for the site's finding of an access out of range. */
    const uint64_t cause = (other + 1) << 17 | 2 * earlier.line | conflict->was_write;
    if (!tuff_finding_is_new(hazards->findings, site, cause))
        return;

    char who[256], line[32] = "", remedy[128];
    if (is_race)
        describe_invocation(history, conflict, who, sizeof who);
    else
        describe_command(hazards->findings, command, who, sizeof who);
    if (earlier.line)
        snprintf(line, sizeof line, " at line %u", (unsigned)earlier.line);
    describe_remedy(history, conflict, remedy, sizeof remedy);
    const uint32_t lane = seen ? conflict->later.invocation - seen->first_invocation : 0;
    tuff_finding_tell(hazards->findings, TUFF_INCIDENT_FINDING, NULL,
                      "%s: %s %s %s, which %s %s%s. %s", is_race ? "data race" : "missing barrier",
                      tuff_phrase_actor(hazards->findings, seen, lane).text,
                      verb(conflict->is_write, conflict->later),
                      phrase_place(hazards->findings, conflict).text, who,
                      verb(conflict->was_write, earlier), line, remedy);
}
