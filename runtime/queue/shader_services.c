/* Answers running shaders. Their host lies in a replay. */
#include "runtime/queue/shader_services.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    /* Imports start and end on such pages, so one word holds a range. */
    PAGE_BITS = 12,
    COUNT_BITS = 28,
};

static struct tuff_replay *replay_of(const struct tuff_shader_host *host)
{
    return TUFF_CONTAINER_OF(host, struct tuff_replay, host);
}

/* Returns 0 unless a known import holds the address. */
static uint64_t measure_known_import(struct tuff_replay *replay, uint64_t address)
{
    for (size_t i = 0; i < TUFF_KNOWN_IMPORTS; i++) {
        const uint64_t word = atomic_load_explicit(&replay->known_imports[i], memory_order_relaxed);
        const uint64_t offset = address - (word >> COUNT_BITS << PAGE_BITS);
        const uint64_t size = word % (1 << COUNT_BITS) << PAGE_BITS;
        if (offset < size)
            return size - offset;
    }
    return 0;
}

static uint64_t measure(const struct tuff_shader_args *args, uint64_t address)
{
    struct tuff_replay *replay = replay_of(args->host);
    const uint64_t known = address ? measure_known_import(replay, address) : 0;
    if (known || !address)
        return known;
    const struct tuff_heap_range range = replay->engine->owner->find_span(replay->engine, address);
    if (!range.size)
        return 0;
    const uint64_t pages = range.size >> PAGE_BITS;
    if (pages < 1 << COUNT_BITS && range.start >> (64 - COUNT_BITS + PAGE_BITS) == 0)
        atomic_store_explicit(&replay->known_imports[tuff_mix(0, range.start) % TUFF_KNOWN_IMPORTS],
                              range.start >> PAGE_BITS << COUNT_BITS | pages, memory_order_relaxed);
    return range.start + range.size - address;
}

static bool admit(const struct tuff_shader_args *args, uint64_t address, uint32_t bytes,
                  bool is_write)
{
    if (measure(args, address) >= bytes)
        return true;

    struct tuff_replay *replay = replay_of(args->host);
    const struct tuff_shader_call *call = tuff_call_of(args);
    char text[512];
    snprintf(text, sizeof text, "%s %s address %#" PRIx64 ", which is not device memory",
             tuff_describe_work(&replay->engine->kernels, call->kernel, &call->origin).text,
             is_write ? "wrote to" : "read from", address);
    tuff_replay_report(
        replay, &call->origin,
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
    replay->host = (struct tuff_shader_host){
        .admit = admit,
        .measure = measure,
        .is_lost = &replay->engine->lost,
        .goes_on = goes_on,
        .observe = ignore,
        .print = print,
    };
}
