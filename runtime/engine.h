/* What the queues of one device share. Any thread may call these functions. */
#pragma once

#include "runtime/address_map.h"
#include "runtime/base/host.h"
#include "runtime/heap.h"
#include "runtime/kernel.h"
#include "runtime/workers.h"

/* Something that went wrong while commands ran. */
struct tuff_incident {
    const void *owner; /* of the step that was running */
    const char *label; /* the innermost open debug label, or NULL */
    const char *call;  /* that recorded the command */
    const char *vuid;  /* may be NULL */
    const char *text;
    bool is_fatal;
};

struct tuff_engine;

/* What the engine asks of its device, on any of its threads. */
struct tuff_engine_owner {
    /* Tells the application. Returns whether work may go on. */
    bool (*report)(struct tuff_engine *engine, const struct tuff_incident *incident);
    void (*print)(struct tuff_engine *engine, const char *text);
    /* The allocation that holds the whole range; its size is 0 if there is none. */
    struct tuff_heap_range (*find_memory)(struct tuff_engine *engine, uint64_t address,
                                          uint64_t size);
};

struct tuff_engine {
    struct tuff_workers workers;
    struct tuff_kernel_table kernels;
    struct tuff_address_map pipeline_addresses;
    struct tuff_heap_range heap;
    uint64_t salt; /* keeps one device from trusting what another wrote */
    bool may_spin;
    const struct tuff_engine_owner *owner;

    alignas(TUFF_CACHE_LINE) _Atomic bool lost;
    _Atomic bool loss_reported;
    _Atomic uint64_t clock; /* orders submissions against the few host calls that advance it */
    alignas(TUFF_CACHE_LINE) struct tuff_bell bell; /* rings for every timeline, and for loss */
    alignas(TUFF_CACHE_LINE) _Atomic uint64_t last_poll;
    _Atomic uint64_t polling_since;
};

struct tuff_engine_config {
    const VkAllocationCallbacks *allocator;
    struct tuff_host_limits limits;
    uint32_t thread_count;
    const struct tuff_engine_owner *owner;
    void (*unload)(struct tuff_shader_program *program);
};

enum tuff_wait_status {
    TUFF_WAIT_DONE,
    TUFF_WAIT_TIMED_OUT,
    TUFF_WAIT_LOST,
};

/* `engine` is zeroed. Starts no thread. Fails for lack of memory. */
bool tuff_engine_init(struct tuff_engine *engine, const struct tuff_engine_config *config);
void tuff_engine_finish(struct tuff_engine *engine);

static inline bool tuff_engine_is_lost(const struct tuff_engine *engine)
{
    return atomic_load(&engine->lost);
}

/* Abandons all work and wakes every waiter. */
void tuff_engine_lose(struct tuff_engine *engine);

/* For a thread that knows that another is about to do so. */
void tuff_engine_await_loss(struct tuff_engine *engine);

/* Waits for a condition on timelines. A timeout of 0 is a poll: a thread that does nothing but
 * poll is made to sleep a little, so that the workers get its core. */
enum tuff_wait_status tuff_engine_wait(struct tuff_engine *engine, tuff_condition *condition,
                                       const void *context, uint64_t timeout_ns);
