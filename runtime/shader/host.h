/* What a running shader may ask of the device that runs it, on any thread. */
#pragma once

#include "runtime/shader/abi.h"
#include "runtime/shader/site.h"

struct tuff_shader_host {
    /* All of this range may be read and written, allocated or not. */
    uint64_t heap_start, heap_size;
    /* For a device address outside it. Returns whether the bytes are imported memory. If they are
     * not, the shader must return at once. */
    bool (*admit)(const struct tuff_shader_args *args, uint64_t address, uint32_t bytes,
                  bool is_write);
    /* Long loops call this now and then. The shader must return at once if it gives false. */
    bool (*goes_on)(const struct tuff_shader_args *args);
    /* Likewise, for a shader that was compiled with sites. */
    bool (*observe)(const struct tuff_shader_args *args,
                    const struct tuff_observation *observation);
    /* Receives each debugPrintfEXT line. */
    void (*print)(const struct tuff_shader_host *host, const char *text);
};

static inline bool tuff_host_has_in_heap(const struct tuff_shader_host *host, uint64_t address,
                                         uint32_t bytes)
{
    return address - host->heap_start <= host->heap_size - bytes;
}

/* Compiled code calls the host through these. */

static inline bool tuff_shader_goes_on(const struct tuff_shader_args *args)
{
    return args->host->goes_on(args);
}

static inline bool tuff_shader_observe(const struct tuff_shader_args *args,
                                       const struct tuff_observation *observation)
{
    return args->host->observe(args, observation);
}
