/* The door through which shaders reach the image code. */
#pragma once

#include "runtime/base/isa.h"
#include "runtime/image/request.h"

/* Field f of lane i is words[f * lanes + i], and `lanes` is a power of two or a multiple of 8.
 * `access` is the word of a union tuff_image_access. Any thread may call. Both give the same bits.
 * The texel of a lane that is off may be overwritten. */
void tuff_image_serve_baseline(uint32_t *words, uint32_t lanes, uint32_t access);
void tuff_image_serve_avx2(uint32_t *words, uint32_t lanes, uint32_t access);

static inline void tuff_image_serve(uint32_t *words, uint32_t lanes, uint32_t access)
{
#if defined(__x86_64__)
    if (tuff_host_has_avx2())
        return tuff_image_serve_avx2(words, lanes, access);
#endif
    tuff_image_serve_baseline(words, lanes, access);
}
