/* What a running shader may ask of the device that runs it, on any thread. */
#pragma once

#include "runtime/shader/abi.h"
#include "runtime/shader/site.h"

struct tuff_shader_host {
    /* tuff_heap_mapped_range(), as it was when the command buffer began to run. */
    uint64_t heap_start, heap_size;
    /* For a device address outside it. Returns whether the bytes are imported memory. If they are
     * not, the shader must return at once. */
    bool (*admit)(const struct tuff_shader_args *args, uint64_t address, uint32_t bytes,
                  bool is_write);
    /* For such an address too: the bytes of device memory that follow it, which may be none. */
    uint64_t (*measure)(const struct tuff_shader_args *args, uint64_t address);
    /* Each workgroup looks here, as do all but brief loops. The shader returns if it is set. */
    const _Atomic bool *is_lost;
    /* A shader that was compiled to poll calls this now and then, and returns if it gives false. */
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

static inline uint32_t tuff_shader_extent(const struct tuff_shader_args *args, uint64_t address)
{
    const struct tuff_shader_host *host = args->host;
    const uint64_t offset = address - host->heap_start;
    const uint64_t bytes =
        offset < host->heap_size ? host->heap_size - offset : host->measure(args, address);
    return bytes < UINT32_MAX ? (uint32_t)bytes : UINT32_MAX;
}

static inline bool tuff_shader_goes_on(const struct tuff_shader_args *args)
{
    return args->host->goes_on(args);
}

static inline bool tuff_shader_observe(const struct tuff_shader_args *args,
                                       const struct tuff_observation *observation)
{
    return args->host->observe(args, observation);
}
