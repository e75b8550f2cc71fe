/* Compares each touch with the shadow of its words. */
#include "runtime/watch/hazards.h"

#include "runtime/watch/horizon.h"

#include <stdio.h>
#include <string.h>

enum {
    WORD = sizeof(uint32_t),
    PAGES_WORTH_FREEING = 4096,
    MAX_LINE = (1 << 16) - 1,
};

/* One access of one invocation, or of a command. */
struct access {
    struct tuff_hazards *hazards;
    struct tuff_shadow *shadow;
    const struct tuff_observation *seen; /* NULL for a command */
    uint32_t stages;
    bool is_write;
    uint32_t harmless_before; /* a time */
    union tuff_touch touch;
};

void tuff_hazards_finish(struct tuff_hazards *hazards)
{
    tuff_shadow_clear(&hazards->device);
    tuff_shadow_clear(&hazards->shared);
}

void tuff_hazards_tidy(struct tuff_hazards *hazards)
{
    struct tuff_history *history = &hazards->history;
    const bool is_settled = !hazards->checks_commands || history->settled == history->now;
    const bool is_late = history->now >> (TUFF_TIME_BITS - 1);
    if (is_late || (is_settled && hazards->device.count > PAGES_WORTH_FREEING))
        tuff_hazards_finish(hazards);
    if (is_late)
        memset(history, 0, sizeof *history);
}

static bool is_ordered_in_dispatch(const struct tuff_history *history, union tuff_touch earlier,
                                   union tuff_touch later)
{
    /* An atomic may have told this workgroup that another has published its work. */
    if (earlier.time < history->workgroup_start)
        return history->has_fence && history->has_atomic;
    if (earlier.time < history->workgroup_joined ||
        (earlier.invocation == later.invocation && !earlier.is_shared))
        return true;
    const uint32_t subgroup = later.invocation >> history->subgroup_shift;
    return (uint32_t)earlier.invocation >> history->subgroup_shift == subgroup &&
           earlier.time < history->subgroup_joined[subgroup];
}

static bool is_ordered(const struct access *access, union tuff_touch earlier, bool was_write)
{
    const struct tuff_hazards *hazards = access->hazards;
    const struct tuff_history *history = &hazards->history;
    if (earlier.time < history->command_start)
        return tuff_history_orders(history, earlier.stage, earlier.time, was_write, access->stages);
    return !access->seen || !hazards->checks_invocations ||
           is_ordered_in_dispatch(history, earlier, access->touch);
}

static const char *verb(bool is_write, union tuff_touch touch)
{
    return touch.is_atomic ? "updated" : is_write ? "wrote" : "read";
}

static struct tuff_phrase phrase_place(const struct access *access, uint64_t address)
{
    struct tuff_phrase phrase;
    if (access->shadow == &access->hazards->device)
        return tuff_phrase_address(access->hazards->findings, address);
    snprintf(phrase.text, sizeof phrase.text, "offset %u of a shared variable",
             (uint32_t)(address - access->seen->base));
    return phrase;
}

static void describe_command(const struct access *access, const struct tuff_past_command *command,
                             char *text, size_t size)
{
    if (command && command->kernel)
        snprintf(text, size, "%s in an earlier %s",
                 tuff_describe_kernel(&access->hazards->findings->replay->engine->kernels,
                                      command->kernel, command->sequence)
                     .text,
                 command->call);
    else
        snprintf(text, size, "an earlier %s", command ? command->call : "command");
}

static void describe_invocation(const struct access *access, union tuff_touch earlier, char *text,
                                size_t size)
{
    if (earlier.time < access->hazards->history.workgroup_start)
        snprintf(text, size, "another workgroup");
    else if (earlier.invocation == access->touch.invocation)
        snprintf(text, size, "another invocation of its workgroup");
    else
        snprintf(text, size, "local invocation %u", (unsigned)earlier.invocation);
}

static void describe_remedy(const struct access *access, union tuff_touch earlier, char *text,
                            size_t size)
{
    static const char *const stages[] = {"COMPUTE_SHADER", "TRANSFER", "DRAW_INDIRECT",
                                         "COMMAND_PREPROCESS"};
    const struct tuff_history *history = &access->hazards->history;
    if (earlier.time < history->command_start)
        snprintf(text, size, "It needs a barrier from %s to %s that covers both accesses",
                 stages[earlier.stage], stages[access->touch.stage]);
    else
        snprintf(text, size,
                 earlier.time < history->workgroup_start
                     ? "Use atomics, or two dispatches with a barrier"
                     : "Put a barrier() between them");
}

__attribute__((cold)) static void tell(const struct access *access, uint64_t address,
                                       union tuff_touch earlier, bool was_write)
{
    struct tuff_hazards *hazards = access->hazards;
    const uint64_t site = access->seen ? access->seen->site.word : access->is_write;
    if (hazards->last_command == hazards->history.command_start && hazards->last_site == site &&
        hazards->last_touch.time == earlier.time && hazards->last_touch.line == earlier.line)
        return;
    hazards->last_command = hazards->history.command_start;
    hazards->last_site = site;
    hazards->last_touch = earlier;

    const bool is_race = earlier.time >= hazards->history.command_start;
    const struct tuff_past_command *command =
        tuff_history_find_command(&hazards->history, earlier.time);
    const uint64_t other = is_race || !command ? is_race
                           : command->kernel   ? command->kernel
                                               : (uintptr_t)command->call;
    if (!tuff_finding_is_new(hazards->findings, site,
                             tuff_mix(other, 2 * earlier.line + was_write)))
        return;

    char who[256], line[32] = "", remedy[128];
    if (is_race)
        describe_invocation(access, earlier, who, sizeof who);
    else
        describe_command(access, command, who, sizeof who);
    if (earlier.line)
        snprintf(line, sizeof line, " at line %u", (unsigned)earlier.line);
    describe_remedy(access, earlier, remedy, sizeof remedy);
    const uint32_t lane =
        access->seen ? access->touch.invocation - access->seen->first_invocation : 0;
    tuff_finding_tell(
        hazards->findings, TUFF_INCIDENT_FINDING, NULL, "%s: %s %s %s, which %s %s%s. %s",
        is_race ? "data race" : "missing barrier",
        tuff_phrase_actor(hazards->findings, access->seen, lane).text,
        verb(access->is_write, access->touch),
        phrase_place(access, address + __builtin_ctz(earlier.bytes & access->touch.bytes)).text,
        who, verb(was_write, earlier), line, remedy);
}

static inline void compare(const struct access *access, uint64_t address, union tuff_touch earlier,
                           bool was_write)
{
    if (earlier.time >= access->harmless_before && (earlier.bytes & access->touch.bytes) &&
        !(earlier.is_atomic && access->touch.is_atomic) && !is_ordered(access, earlier, was_write))
        tell(access, address, earlier, was_write);
}

/* Of two reads in no order, the earlier stays: a write that follows the later may not follow it. */
static inline void remember_read(const struct access *access, union tuff_touch *read)
{
    if (read->time < access->harmless_before || is_ordered(access, *read, false))
        *read = access->touch;
    else if (read->bytes == access->touch.bytes)
        read->is_shared = true;
}

static inline void touch_cell(const struct access *access, struct tuff_cell *cell, uint64_t address)
{
    compare(access, address, cell->write, true);
    if (access->is_write) {
        compare(access, address, cell->read, false);
        cell->write = access->touch;
    } else {
        remember_read(access, &cell->read);
    }
}

__attribute__((noinline)) static void touch_bytes(struct access *access, uint64_t address,
                                                  uint64_t size)
{
    const uint64_t end = address + size;
    struct tuff_cell *cell = NULL;
    for (uint64_t word = address & -(uint64_t)WORD; word < end; word += WORD, cell++) {
        if (!cell || word % TUFF_SHADOW_PAGE_BYTES == 0)
            cell = tuff_shadow_cell(access->shadow, word);
        if (TUFF_UNLIKELY(!cell)) {
            tuff_finding_tell(access->hazards->findings, TUFF_INCIDENT_FATAL, NULL,
                              "there is no memory left for the checkers");
            return;
        }
        access->touch.bytes = 0xf << (word < address ? address - word : 0) &
                              0xf >> (WORD - tuff_min(end - word, WORD));
        touch_cell(access, cell, word);
    }
}

/* Returns how many of the bytes it has dealt with. `page` is that of the last call, if any. */
__attribute__((always_inline)) static inline uint32_t
touch_words_quickly(const struct tuff_horizon *horizon, struct tuff_shadow *shadow,
                    struct tuff_shadow_page *page, uint64_t address, uint32_t size,
                    union tuff_touch touch, bool is_write)
{
    const uint64_t number = address / TUFF_SHADOW_PAGE_BYTES,
                   offset = address % TUFF_SHADOW_PAGE_BYTES;
    if (page->number != number)
        *page = (struct tuff_shadow_page){number, tuff_shadow_cell(shadow, address - offset)};
    if ((offset | size) % WORD || offset + size > TUFF_SHADOW_PAGE_BYTES || !page->cells)
        return 0;
    uint32_t done = 0;
    while (done < size &&
           tuff_horizon_touch(horizon, &page->cells[(offset + done) / WORD], touch, is_write))
        done += WORD;
    return done;
}

__attribute__((always_inline)) static inline void touch_lanes(struct access *access, bool is_write)
{
    const struct tuff_observation *seen = access->seen;
    const struct tuff_horizon horizon =
        tuff_horizon_of(&access->hazards->history, access->harmless_before,
                        access->hazards->checks_invocations, seen->first_invocation);
    const struct tuff_reach reach = tuff_reach_of(seen);
    struct tuff_shadow_page page = {.number = UINT64_MAX};
    union tuff_touch touch = access->touch;
    uint64_t last = UINT64_MAX;
    bool was_repeated = false;

    tuff_for_each_lane(lane, seen) {
        const uint64_t address = reach.base + seen->offsets[lane];
        /* A third lane that reads the same adds nothing to what two have shown. */
        if ((!is_write && address == last && was_repeated) ||
            !tuff_is_within(reach, seen->offsets[lane]))
            continue;
        was_repeated = address == last;
        last = address;
        touch.invocation = seen->first_invocation + lane;
        const uint32_t done = touch_words_quickly(&horizon, access->shadow, &page, address,
                                                  reach.bytes, touch, is_write);
        if (done < reach.bytes) {
            access->touch = touch;
            touch_bytes(access, address + done, reach.bytes - done);
        }
    }
}

static struct access begin_access(struct tuff_hazards *hazards, uint32_t stages, bool is_write)
{
    const struct tuff_history *history = &hazards->history;
    return (struct access){
        .hazards = hazards,
        .shadow = &hazards->device,
        .stages = stages,
        .is_write = is_write,
        .harmless_before = (uint32_t)tuff_max(
            hazards->checks_commands ? history->settled : history->command_start, 1),
        .touch = {.time = history->now, .stage = __builtin_ctz(stages), .bytes = 0xf},
    };
}

void tuff_hazards_touch(struct tuff_hazards *hazards, uint32_t stages, uint64_t address,
                        uint64_t size, bool is_write)
{
    struct access access = begin_access(hazards, stages, is_write);
    if (hazards->checks_commands && size)
        touch_bytes(&access, address, size);
}

void tuff_hazards_observe(struct tuff_hazards *hazards, const struct tuff_observation *seen)
{
    const union tuff_site site = seen->site;
    if (site.action >= TUFF_SITE_FENCES) {
        tuff_history_observe(&hazards->history, seen);
        return;
    }
    if (site.memory == TUFF_SITE_PUSH_CONSTANTS || site.memory == TUFF_SITE_PRIVATE ||
        (site.memory == TUFF_SITE_SHARED && !hazards->checks_invocations))
        return;

    struct access access = begin_access(hazards, TUFF_STAGE_SHADER, site.action != TUFF_SITE_READS);
    access.seen = seen;
    access.touch.is_atomic = site.action == TUFF_SITE_UPDATES;
    access.touch.line = site.line <= MAX_LINE ? site.line : 0;
    if (site.memory == TUFF_SITE_SHARED) {
        access.shadow = &hazards->shared;
        access.harmless_before = hazards->history.workgroup_joined;
    } else {
        hazards->history.has_atomic |= access.touch.is_atomic;
    }

    /* Each way gets its own copy of the loop. */
    if (access.is_write)
        touch_lanes(&access, true);
    else
        touch_lanes(&access, false);
}
