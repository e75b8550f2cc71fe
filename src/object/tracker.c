/* The life of a tracker. */
#include "src/object/tracker.h"

#include "runtime/base/log.h"

struct tuff_tracker *tuff_tracker_create(struct tuff_object *object)
{
    const VkAllocationCallbacks *allocator = object->registry->allocator;
    struct tuff_tracker *tracker =
        tuff_zalloc(allocator, sizeof *tracker, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!tracker)
        return NULL;
    atomic_init(&tracker->counts, TUFF_TRACKER_HOLD);
    tracker->registry = object->registry;
    tracker->class = object->class;
    tracker->object = object;
    if (object->name)
        tuff_copy_text(tracker->name, sizeof tracker->name, object->name);

    struct tuff_tracker *rival = NULL;
    if (atomic_compare_exchange_strong(&object->tracker, &rival, tracker))
        return tracker;
    tuff_free(allocator, tracker);
    return rival;
}

void tuff_tracker_release(struct tuff_tracker *tracker, uint64_t claim)
{
    if (atomic_fetch_sub(&tracker->counts, claim) == claim)
        tuff_free(tracker->registry->allocator, tracker);
}

static bool may_be_in_descriptors(VkObjectType type)
{
    return type == VK_OBJECT_TYPE_BUFFER || type == VK_OBJECT_TYPE_BUFFER_VIEW ||
           type == VK_OBJECT_TYPE_IMAGE || type == VK_OBJECT_TYPE_IMAGE_VIEW ||
           type == VK_OBJECT_TYPE_SAMPLER;
}

void tuff_tracker_end(struct tuff_tracker *tracker, enum tuff_fate fate)
{
    if (atomic_load(&tracker->fate) != TUFF_FATE_ALIVE)
        return;
    /* While the clock stands still, submission need not look inside descriptor sets. */
    if (may_be_in_descriptors(tracker->class->type))
        atomic_store(&tracker->ended_at,
                     atomic_fetch_add(&tracker->registry->engine->clock, 1) + 1);
    atomic_store(&tracker->fate, fate);
}

void tuff_tracker_detach(struct tuff_object *object, enum tuff_fate fate)
{
    struct tuff_tracker *tracker = atomic_load(&object->tracker);
    if (!tracker)
        return;
    const bool is_remembered = atomic_load(&tracker->counts) != TUFF_TRACKER_HOLD;
    if (!is_remembered && fate == TUFF_FATE_RESET) {
        atomic_store_explicit(&tracker->fate, TUFF_FATE_ALIVE, memory_order_relaxed);
        return;
    }
    atomic_store_explicit(&object->tracker, NULL, memory_order_relaxed);
    if (is_remembered)
        tuff_tracker_end(tracker, fate);
    tuff_tracker_release(tracker, TUFF_TRACKER_HOLD);
}

static bool has_uses(const struct tuff_tracker *tracker)
{
    return atomic_load(&tracker->counts) >= TUFF_TRACKER_USE - TUFF_TRACKER_HOLD;
}

bool tuff_tracker_is_pending(const struct tuff_tracker *tracker)
{
    if (has_uses(tracker))
        tracker->registry->retire(tracker->registry);
    return has_uses(tracker);
}
