/* Copies push constants and tokens. */
#pragma once

#include <stdint.h>
#include <string.h>

/* `size` is a multiple of 4, and mostly so small that a call would cost more than the copy. */
static inline void tuff_copy_words(void *destination, const void *source, uint32_t size)
{
    enum {
        WIDE = 16,
        NARROW = 4
    };
    char *to = destination;
    const char *from = source;
    if (size > 2 * WIDE) {
        memcpy(to, from, size);
    } else if (size >= WIDE) {
        memcpy(to, from, WIDE);
        memcpy(to + size - WIDE, from + size - WIDE, WIDE);
    } else {
        for (uint32_t done = 0; done < WIDE - NARROW; done += NARROW) {
            if (done < size)
                memcpy(to + done, from + done, NARROW);
        }
    }
}
