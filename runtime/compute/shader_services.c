/* Answers running shaders. Their arguments lie in a batch item, and their host in a replay. */
#include "runtime/compute/shader_services.h"

#include "runtime/compute/batch.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    /* Imports start and end on such pages, so one word holds a range. */
    PAGE_BITS = 12,
    COUNT_BITS = 20,
};

static struct tuff_replay *replay_of(const struct tuff_shader_host *host)
{
    return TUFF_CONTAINER_OF(host, struct tuff_replay, host);
}

static bool is_known_import(struct tuff_replay *replay, uint64_t address, uint32_t bytes)
{
    for (size_t i = 0; i < TUFF_KNOWN_IMPORTS; i++) {
        const uint64_t word = atomic_load_explicit(&replay->known_imports[i], memory_order_relaxed);
        if (tuff_range_fits(address - (word >> COUNT_BITS << PAGE_BITS), bytes,
                            word % (1 << COUNT_BITS) << PAGE_BITS))
            return true;
    }
    return false;
}

static bool is_import(struct tuff_replay *replay, uint64_t address, uint32_t bytes)
{
    if (is_known_import(replay, address, bytes))
        return true;
    const struct tuff_heap_range range =
        replay->engine->owner->locate(replay->engine, address, bytes).memory;
    const uint64_t pages = tuff_min(range.size >> PAGE_BITS, (1 << COUNT_BITS) - 1);
    atomic_store_explicit(&replay->known_imports[tuff_mix(0, range.start) % TUFF_KNOWN_IMPORTS],
                          range.start >> PAGE_BITS << COUNT_BITS | pages, memory_order_relaxed);
    return range.size != 0;
}

static bool admit(const struct tuff_shader_args *args, uint64_t address, uint32_t bytes,
                  bool is_write)
{
    struct tuff_replay *replay = replay_of(args->host);
    if (is_import(replay, address, bytes))
        return true;

    const struct tuff_batch_item *item = TUFF_CONTAINER_OF(args, struct tuff_batch_item, args);
    char text[512];
    snprintf(text, sizeof text, "%s %s address %#" PRIx64 ", which is not device memory",
             tuff_describe_work(&replay->engine->kernels, item->kernel, &item->origin).text,
             is_write ? "wrote to" : "read from", address);
    tuff_replay_report(
        replay, &item->origin,
        &(struct tuff_incident){TUFF_INCIDENT_FATAL, .text = text, .address = address,
                                .address_type =
                                    is_write ? VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT
                                             : VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT});
    return false;
}

static bool goes_on(const struct tuff_shader_args *args)
{
    return !tuff_engine_is_lost(replay_of(args->host)->engine);
}

/* A shader binary may have been compiled for checkers that are now off. */
static bool ignore(const struct tuff_shader_args *args, const struct tuff_observation *observation)
{
    return true;
}

static void print(const struct tuff_shader_host *host, const char *text)
{
    struct tuff_engine *engine = replay_of(host)->engine;
    engine->owner->print(engine, text);
}

void tuff_serve_shaders(struct tuff_replay *replay)
{
    const struct tuff_heap_range heap = replay->engine->heap;
    replay->host = (struct tuff_shader_host){heap.start, heap.size, admit, goes_on, ignore, print};
}
