/* Shows frames in order as they are rendered, at the pace of the present mode.
 *
 * The thread sleeps on its own bell while it has no frame, so that a queue's signals do not wake
 * it. All other waits are on the engine's, which rings for timelines and for the device's loss. */
#include "src/present/presenter.h"

#include "runtime/base/trace.h"

enum {
    STALL_SAMPLE_NS = 20000000,
    LONGEST_CHECK_NS = 100000000,        /* a busy server must not hold up an image that is free */
    LONGEST_RELEASE_WAIT_NS = 100000000, /* that wait hears of nothing but the socket */
};

static struct tuff_engine *engine_of(const struct tuff_presenter *presenter)
{
    return &presenter->device->engine;
}

static void note_status(struct tuff_presenter *presenter, VkResult status)
{
    VkResult old = atomic_load(&presenter->status);
    while ((old >= VK_SUCCESS || status == VK_ERROR_SURFACE_LOST_KHR) &&
           !atomic_compare_exchange_weak(&presenter->status, &old, status))
        continue;
}

static uint32_t image_of(const struct tuff_presenter *presenter, uint64_t frame)
{
    return presenter->image_of_frame[frame % TUFF_MAX_SWAPCHAIN_IMAGES];
}

/* `later` counts from the oldest frame that is not done. */
static bool is_rendered(const struct tuff_presenter *presenter, uint64_t later)
{
    const uint64_t frame = atomic_load(&presenter->frames_done) + 1 + later;
    return frame <= atomic_load(&presenter->frames_queued) &&
           tuff_timeline_read(&presenter->images[image_of(presenter, frame)].rendered) >= frame;
}

static bool is_abandoned(const struct tuff_presenter *presenter)
{
    return atomic_load(&presenter->is_stopping) || tuff_engine_is_lost(engine_of(presenter));
}

static bool is_replaced(const struct tuff_presenter *presenter)
{
    return presenter->output->mode == VK_PRESENT_MODE_MAILBOX_KHR && is_rendered(presenter, 1);
}

static bool is_rendering_over(const void *presenter)
{
    return is_rendered(presenter, 0) || is_abandoned(presenter);
}

static bool is_pacing_over(const void *context)
{
    const struct tuff_presenter *presenter = context;
    return atomic_load(&presenter->is_hurried) || is_replaced(presenter) || is_abandoned(presenter);
}

/* Shows the oldest frame, not before `*due`, or drops it. */
static void take_frame(struct tuff_presenter *presenter, uint64_t *due)
{
    struct tuff_output *output = presenter->output;
    struct tuff_bell *bell = &engine_of(presenter)->bell;
    tuff_bell_sleep(bell, is_rendering_over, presenter, TUFF_FOREVER);
    tuff_bell_sleep(bell, is_pacing_over, presenter, *due);
    if (is_abandoned(presenter) || is_replaced(presenter) ||
        atomic_load(&presenter->status) == VK_ERROR_SURFACE_LOST_KHR)
        return;

    const uint64_t start = tuff_now(), period = output->refresh_period_ns;
    if (period && output->mode != VK_PRESENT_MODE_IMMEDIATE_KHR)
        *due = (start / period + 1) * period;
    const uint32_t image = image_of(presenter, atomic_load(&presenter->frames_done) + 1);
    note_status(presenter, output->window.system->show(output, image));
    if (tuff_is_tracing())
        tuff_trace_span("present", "show", NULL, start);
}

static bool has_frames(const struct tuff_presenter *presenter)
{
    return atomic_load(&presenter->frames_done) != atomic_load(&presenter->frames_queued);
}

static bool is_wanted(const void *context)
{
    const struct tuff_presenter *presenter = context;
    return has_frames(presenter) || atomic_load(&presenter->wants_check) ||
           atomic_load(&presenter->is_stopping);
}

static void presenter_main(void *argument)
{
    struct tuff_presenter *presenter = argument;
    for (uint64_t due = 0;; tuff_bell_ring(&engine_of(presenter)->bell)) {
        tuff_bell_sleep(&presenter->bell, is_wanted, presenter, TUFF_FOREVER);
        if (atomic_load(&presenter->is_stopping))
            return;
        if (has_frames(presenter)) {
            take_frame(presenter, &due);
            atomic_fetch_add(&presenter->frames_done, 1);
        } else {
            note_status(presenter, presenter->output->window.system->check(presenter->output));
        }
        atomic_store(&presenter->wants_check, false);
    }
}

static void stop_with_device(struct tuff_child_thread *listing)
{
    tuff_presenter_stop(TUFF_CONTAINER_OF(listing, struct tuff_presenter, listing));
}

bool tuff_presenter_start(struct tuff_presenter *presenter, struct tuff_device *device,
                          struct tuff_output *output)
{
    presenter->device = device;
    presenter->output = output;
    tuff_bell_init(&presenter->bell, false);
    if (!output->window.system->show)
        return true;
    presenter->has_thread =
        tuff_thread_start(&presenter->thread, "tuff-present", &device->engine.limits->core_mask,
                          presenter_main, presenter);
    if (!presenter->has_thread)
        return false;
    presenter->listing.stop = stop_with_device;
    pthread_mutex_lock(&device->registry.lock);
    tuff_list_push_front(&device->child_threads, &presenter->listing.link);
    pthread_mutex_unlock(&device->registry.lock);
    return true;
}

void tuff_presenter_stop(struct tuff_presenter *presenter)
{
    if (!presenter->has_thread)
        return;
    atomic_store(&presenter->is_stopping, true);
    tuff_bell_ring(&presenter->bell);
    tuff_bell_ring(&engine_of(presenter)->bell);
    tuff_thread_join(&presenter->thread);
    presenter->has_thread = false;
    pthread_mutex_lock(&presenter->device->registry.lock);
    tuff_list_remove(&presenter->listing.link);
    pthread_mutex_unlock(&presenter->device->registry.lock);
}

void tuff_presenter_forget_thread(struct tuff_presenter *presenter)
{
    if (presenter->has_thread)
        atomic_store(&presenter->status, VK_ERROR_SURFACE_LOST_KHR);
    presenter->has_thread = false;
}

void tuff_presenter_queue(struct tuff_presenter *presenter, uint32_t image)
{
    const uint64_t frame = tuff_presenter_next_frame(presenter);
    presenter->images[image].frame = frame;
    presenter->image_of_frame[frame % TUFF_MAX_SWAPCHAIN_IMAGES] = (uint8_t)image;
    atomic_store(&presenter->frames_queued, frame);
    tuff_bell_ring(&presenter->bell);
    /* The queue may have been quicker, and an older frame may be waiting to be replaced. */
    if (presenter->output->mode == VK_PRESENT_MODE_MAILBOX_KHR && is_rendered(presenter, 1))
        tuff_bell_ring(&engine_of(presenter)->bell);
}

static bool is_done_with(const struct tuff_presenter *presenter, uint32_t image)
{
    return presenter->images[image].frame <=
           (presenter->has_thread ? atomic_load(&presenter->frames_done)
                                  : tuff_timeline_read(&presenter->images[image].rendered));
}

static bool is_flushed(const void *context)
{
    const struct tuff_presenter *presenter = context;
    bool is_done = true;
    for (uint32_t i = 0; i < TUFF_MAX_SWAPCHAIN_IMAGES; i++)
        is_done &= is_done_with(presenter, i);
    return is_done || tuff_engine_is_lost(engine_of(presenter));
}

/* If every queue is idle or in a wait, returns a number that changes with each step. Else 0. */
static uint64_t sample_stall(const struct tuff_device *device)
{
    uint64_t sample = 1;
    for (uint32_t i = 0; i < device->queue_count; i++) {
        const struct tuff_queue_thread *queue = &device->queues[i].thread;
        const uint64_t done = atomic_load(&queue->steps_done);
        if (done == atomic_load(&queue->steps_begun) && done != atomic_load(&queue->steps_pushed))
            return 0;
        sample += done;
    }
    return atomic_load(&device->engine.busy_queues) ? 0 : sample;
}

void tuff_presenter_flush(struct tuff_presenter *presenter)
{
    uint64_t last_sample = 0;
    while (!tuff_bell_wait(&engine_of(presenter)->bell, is_flushed, presenter,
                           tuff_now() + STALL_SAMPLE_NS)) {
        const bool is_showing = presenter->has_thread && is_rendered(presenter, 0);
        const uint64_t sample = is_showing ? 0 : sample_stall(presenter->device);
        if (sample && sample == last_sample)
            return;
        last_sample = sample;
    }
}

struct search {
    const struct tuff_presenter *presenter;
    uint32_t candidates;
};

/* Returns TUFF_MAX_SWAPCHAIN_IMAGES if none is free. */
static uint32_t find_free_image(const struct search *search)
{
    const struct tuff_presenter *presenter = search->presenter;
    uint32_t best = TUFF_MAX_SWAPCHAIN_IMAGES;
    for (uint32_t rest = search->candidates; rest; rest &= rest - 1) {
        const uint32_t i = __builtin_ctz(rest);
        /* In this order, since an image comes to be held just before it is done. */
        if (is_done_with(presenter, i) && !(atomic_load(&presenter->output->held) >> i & 1) &&
            (best == TUFF_MAX_SWAPCHAIN_IMAGES ||
             presenter->images[i].frame < presenter->images[best].frame))
            best = i;
    }
    return best;
}

static bool is_search_over(const void *context)
{
    const struct search *search = context;
    return find_free_image(search) < TUFF_MAX_SWAPCHAIN_IMAGES ||
           atomic_load(&search->presenter->status) < VK_SUCCESS ||
           tuff_engine_is_lost(engine_of(search->presenter));
}

static bool is_checked(const void *context)
{
    return !atomic_load(&((const struct tuff_presenter *)context)->wants_check);
}

/* Frames bring news of the window. An application that draws only now and then would otherwise
 * learn of a resize one frame late, and leave the wrong picture standing. */
static void check_idle_window(struct tuff_presenter *presenter, uint64_t deadline)
{
    if (!presenter->has_thread || !presenter->output->window.system->check ||
        has_frames(presenter) || atomic_exchange(&presenter->wants_check, true))
        return;
    tuff_bell_ring(&presenter->bell);
    tuff_bell_sleep(&engine_of(presenter)->bell, is_checked, presenter,
                    tuff_min(deadline, tuff_now() + LONGEST_CHECK_NS));
}

VkResult tuff_presenter_take_image(struct tuff_presenter *presenter, uint32_t candidates,
                                   uint64_t deadline, uint32_t *image)
{
    const struct tuff_window_system *system = presenter->output->window.system;
    const struct search search = {presenter, candidates};
    check_idle_window(presenter, deadline);
    if (system->await_release) {
        for (bool is_late = false; !is_late && !is_search_over(&search);) {
            const uint64_t now = tuff_now();
            is_late = now >= deadline;
            note_status(presenter,
                        system->await_release(presenter->output,
                                              tuff_min(deadline, now + LONGEST_RELEASE_WAIT_NS)));
        }
    } else {
        tuff_bell_wait(&engine_of(presenter)->bell, is_search_over, &search, deadline);
    }

    const VkResult status = atomic_load(&presenter->status);
    *image = find_free_image(&search);
    return status < VK_SUCCESS || *image < TUFF_MAX_SWAPCHAIN_IMAGES ? status : VK_TIMEOUT;
}
