/* What the queues of one device share. Any thread may call these functions. */
#pragma once

#include "runtime/base/host.h"
#include "runtime/base/options.h"
#include "runtime/memory/address_map.h"
#include "runtime/memory/heap.h"
#include "runtime/shader/kernel.h"
#include "runtime/work/pollers.h"
#include "runtime/work/workers.h"

enum tuff_incident_kind {
    TUFF_INCIDENT_FATAL,
    TUFF_INCIDENT_MISUSE,  /* that does no harm; told once for each VUID */
    TUFF_INCIDENT_FINDING, /* of a checker */
    TUFF_INCIDENT_NOTE,
};

/* Something to tell about commands that ran. */
struct tuff_incident {
    enum tuff_incident_kind kind;
    const void *owner; /* of the step that was running */
    const char *label; /* the innermost open debug label, or NULL */
    const char *call;  /* that recorded the command */
    const char *vuid;  /* may be NULL */
    const char *text;
    /* For VK_EXT_device_fault: */
    VkDeviceFaultAddressTypeEXT address_type;
    uint64_t address;
};

/* What lies at a device address. A range is empty if there is no such thing. */
struct tuff_location {
    struct tuff_heap_range memory;
    bool is_protected;
    /* The buffer or image that holds the bytes, or else the one that starts closest before. */
    struct tuff_heap_range resource;
    char description[160]; /* of that, or else of the memory */
};

struct tuff_engine;

struct tuff_owner_description {
    char text[160];
};

/* What the engine asks of its device, on any of its threads. */
struct tuff_engine_owner {
    /* Tells the application. Returns whether work may go on. */
    bool (*report)(struct tuff_engine *engine, const struct tuff_incident *incident);
    void (*print)(struct tuff_engine *engine, const char *text);
    /* Names the owner of a step. */
    struct tuff_owner_description (*describe)(struct tuff_engine *engine, const void *owner);
    struct tuff_location (*locate)(struct tuff_engine *engine, uint64_t address, uint64_t size);
    /* The pages around the address that allocations cover without a gap. May be empty. */
    struct tuff_heap_range (*find_span)(struct tuff_engine *engine, uint64_t address);
};

struct tuff_engine {
    struct tuff_workers workers;
    struct tuff_kernel_table kernels;
    struct tuff_address_map pipeline_addresses;

    alignas(TUFF_CACHE_LINE) uint64_t salt; /* keeps one device from trusting what another wrote */
    const struct tuff_host_limits *limits;
    bool may_spin;
    const struct tuff_engine_owner *owner;
    const struct tuff_options *options;
    _Atomic bool lost; /* running shaders keep reading it, so nothing nearby may change often */
    _Atomic bool loss_reported;

    /* Orders submissions against the few host calls that advance it. */
    alignas(TUFF_CACHE_LINE) _Atomic uint64_t clock;
    alignas(TUFF_CACHE_LINE) struct tuff_bell bell; /* rings for every timeline, and for loss */
    alignas(TUFF_CACHE_LINE) _Atomic uint32_t busy_queues; /* running commands, and not waiting */
    struct tuff_pollers pollers;
};

struct tuff_engine_config {
    const VkAllocationCallbacks *allocator;
    const struct tuff_host_limits *limits;
    uint64_t heap_size;
    uint32_t thread_count;
    const struct tuff_engine_owner *owner;
    const struct tuff_options *options;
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

/* In a forked child. */
void tuff_engine_forget_threads(struct tuff_engine *engine);

static inline bool tuff_engine_is_lost(const struct tuff_engine *engine)
{
    return atomic_load(&engine->lost);
}

/* Abandons all work and wakes every waiter. */
void tuff_engine_lose(struct tuff_engine *engine);

/* For a thread that knows that another is about to do so. */
void tuff_engine_await_loss(struct tuff_engine *engine);

/* What is submitted after a wait may rely on it in place of a barrier. */
static inline void tuff_engine_note_wait(struct tuff_engine *engine)
{
    if (engine->options->debug & TUFF_DEBUG_SYNC)
        atomic_fetch_add(&engine->clock, 1);
}

/* Waits for a condition on timelines. A timeout of 0 is a poll, which returns at once. The
 * exception is a thread that spins on one `object` while the device's work wants its core: that
 * sleeps a little. `object` is NULL if there are several. */
enum tuff_wait_status tuff_engine_wait(struct tuff_engine *engine, tuff_condition *condition,
                                       const void *context, const void *object,
                                       uint64_t timeout_ns);
