/* Notes objects while recording, and finds out later what became of them. */
#include "src/command/references.h"

#include <stdio.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 16,
};

static bool grow(struct tuff_references *references, struct tuff_arena *arena,
                 struct tuff_block_pool *pool)
{
    struct tuff_references larger = *references;
    larger.capacity = references->capacity ? 2 * references->capacity : FIRST_CAPACITY;
    larger.places = tuff_arena_alloc(arena, pool, larger.capacity * sizeof *larger.places);
    if (!larger.places)
        return false;
    memset(larger.places, 0, larger.capacity * sizeof *larger.places);
    for (uint32_t i = 0; i < references->capacity; i++) {
        if (references->places[i].tracker)
            *tuff_references_probe(&larger, references->places[i].tracker) = references->places[i];
    }
    *references = larger;
    return true;
}

struct tuff_reference *tuff_references_add(struct tuff_references *references,
                                           struct tuff_arena *arena, struct tuff_block_pool *pool,
                                           struct tuff_tracker *tracker)
{
    if (2 * references->count >= references->capacity && !grow(references, arena, pool))
        return NULL;
    struct tuff_reference *place = tuff_references_probe(references, tracker);
    *place = (struct tuff_reference){tracker, atomic_load(&tracker->revision), 0};
    references->count++;
    tuff_tracker_acquire(tracker, TUFF_TRACKER_HOLD);
    return place;
}

void tuff_references_clear(struct tuff_references *references)
{
    for (uint32_t i = 0; i < references->capacity; i++) {
        if (references->places[i].tracker)
            tuff_tracker_release(references->places[i].tracker, TUFF_TRACKER_HOLD);
    }
    for (struct tuff_shared_range *range = references->shared_ranges; range; range = range->next)
        tuff_tracker_release(range->owner, TUFF_TRACKER_HOLD);
    *references = (struct tuff_references){0};
}

struct tuff_flaw tuff_references_check(const struct tuff_references *references,
                                       struct tuff_device *device)
{
    const bool members_may_have_ended =
        atomic_load(&device->engine.clock) != references->noted_since;
    struct tuff_flaw flaw = {TUFF_FLAW_NONE};
    for (uint32_t i = 0; i < references->capacity; i++) {
        const struct tuff_reference *reference = &references->places[i];
        const struct tuff_tracker *tracker = reference->tracker;
        if (!tracker)
            continue;
        if (atomic_load(&tracker->fate) != TUFF_FATE_ALIVE)
            return (struct tuff_flaw){TUFF_FLAW_INVALID, tracker};

        if (atomic_load(&tracker->revision) != reference->revision) {
            if (tracker->class->type == VK_OBJECT_TYPE_COMMAND_BUFFER)
                return (struct tuff_flaw){TUFF_FLAW_INVALID, tracker};
            flaw = (struct tuff_flaw){TUFF_FLAW_REWRITTEN, tracker};
        }
        if (members_may_have_ended && reference->binding_mask) {
            const struct tuff_tracker *member = tracker->class->find_ended_member(
                tracker->object, reference->binding_mask, references->noted_since);
            if (member)
                return (struct tuff_flaw){TUFF_FLAW_INVALID, member};
        }
    }
    for (struct tuff_shared_range *range = references->shared_ranges; range; range = range->next) {
        if (atomic_load(&range->owner->fate) != TUFF_FATE_ALIVE &&
            !tuff_address_find_owners(&device->addresses, range->address, range->size).count)
            return (struct tuff_flaw){TUFF_FLAW_INVALID, range->owner};
    }
    return flaw;
}

struct tuff_flaw_text tuff_flaw_explain(struct tuff_flaw flaw)
{
    static const char *const events[] = {
        [TUFF_FATE_ALIVE] = "lacks simultaneous use and was recorded into another command buffer",
        [TUFF_FATE_DESTROYED] = "was destroyed",
        [TUFF_FATE_MEMORY_FREED] = "had its memory freed",
        [TUFF_FATE_RESET] = "was reset",
        [TUFF_FATE_SUBMITTED_ONCE] = "used up its one-time submit",
    };
    const enum tuff_fate fate = atomic_load(&flaw.culprit->fate);
    const VkObjectType type = flaw.culprit->class->type;
    const bool is_from_pool =
        type == VK_OBJECT_TYPE_COMMAND_BUFFER || type == VK_OBJECT_TYPE_DESCRIPTOR_SET;
    const char *event = fate == TUFF_FATE_DESTROYED && is_from_pool ? "was freed" : events[fate];

    struct tuff_flaw_text explanation;
    snprintf(explanation.text, sizeof explanation.text, "%s %s after it was recorded",
             tuff_describe_tracked(flaw.culprit).text,
             flaw.kind == TUFF_FLAW_REWRITTEN ? "was rewritten" : event);
    return explanation;
}
