/* Words and remembers findings. */
#include "runtime/watch/findings.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void tuff_findings_finish(struct tuff_findings *findings)
{
    free(findings->keys);
}

static uint64_t *place_of(uint64_t *keys, size_t capacity, uint64_t key)
{
    size_t index = key % capacity;
    while (keys[index] && keys[index] != key)
        index = (index + 1) % capacity;
    return &keys[index];
}

static bool make_room(struct tuff_findings *findings)
{
    if (2 * findings->key_count < findings->key_capacity)
        return true;
    const size_t capacity = 2 * findings->key_capacity + 61;
    uint64_t *keys = calloc(capacity, sizeof *keys);
    if (!keys)
        return false;
    for (size_t i = 0; i < findings->key_capacity; i++)
        *place_of(keys, capacity, findings->keys[i]) = findings->keys[i];
    free(findings->keys);
    findings->keys = keys;
    findings->key_capacity = capacity;
    return true;
}

bool tuff_finding_is_new(struct tuff_findings *findings, uint64_t first, uint64_t second)
{
    const uint64_t actor = findings->item ? atomic_load(&findings->item->call.kernel->id)
                                          : (uintptr_t)findings->replay->origin.call;
    const uint64_t key = tuff_mix(tuff_mix(tuff_mix(1, actor), first), second) | 1;
    if (!make_room(findings))
        return true;
    uint64_t *place = place_of(findings->keys, findings->key_capacity, key);
    const bool is_new = !*place;
    findings->key_count += is_new;
    *place = key;
    return is_new;
}

void tuff_finding_tell(struct tuff_findings *findings, enum tuff_incident_kind kind,
                       const char *vuid, const char *format, ...)
{
    struct tuff_replay *replay = findings->replay;
    if (tuff_engine_is_lost(replay->engine))
        return;
    char text[900];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    tuff_replay_report(replay, findings->item ? &findings->item->call.origin : &replay->origin,
                       &(struct tuff_incident){kind, .vuid = vuid, .text = text});
}

struct tuff_phrase tuff_phrase_actor(const struct tuff_findings *findings,
                                     const struct tuff_observation *seen, uint32_t lane)
{
    struct tuff_phrase phrase = {"this command"};
    if (!seen)
        return phrase;
    const struct tuff_batch_item *item = findings->item;
    const uint32_t *size = item->program->info.workgroup_size, *group = findings->group;
    const uint32_t index = seen->first_invocation + lane;
    char place[160] = "";
    if (seen->site.line)
        snprintf(place, sizeof place, ", at %.128s%s%u,", seen->file ? seen->file : "line",
                 seen->file ? ":" : " ", (unsigned)seen->site.line);
    snprintf(phrase.text, sizeof phrase.text, "invocation (%u, %u, %u) of %s%s",
             group[0] * size[0] + index % size[0], group[1] * size[1] + index / size[0] % size[1],
             group[2] * size[2] + index / size[0] / size[1],
             tuff_describe_work(&findings->replay->engine->kernels, item->call.kernel,
                                &item->call.origin)
                 .text,
             place);
    return phrase;
}

struct tuff_phrase tuff_phrase_address(const struct tuff_findings *findings, uint64_t address)
{
    struct tuff_engine *engine = findings->replay->engine;
    const struct tuff_location found = engine->owner->locate(engine, address, 1);
    const struct tuff_heap_range range = found.resource.size ? found.resource : found.memory;
    struct tuff_phrase phrase;
    if (range.size)
        snprintf(phrase.text, sizeof phrase.text, "offset %" PRIu64 " of %s", address - range.start,
                 found.description);
    else
        snprintf(phrase.text, sizeof phrase.text, "address %#" PRIx64, address);
    return phrase;
}
