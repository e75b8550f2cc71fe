/* Shadow memory: for each word that work has touched, its last write and one of its reads. */
#pragma once

#include "runtime/base/util.h"

enum {
    TUFF_TIME_BITS = 30,
    TUFF_WHOLE_WORD = 0xf,                       /* as a mask of bytes */
    TUFF_SHADOW_PAGE_BYTES = TUFF_HUGE_PAGE / 4, /* so its cells fill a huge page */
    TUFF_RECENT_SHADOW_PAGES = 64,
};

union tuff_touch {
    struct {
        uint64_t invocation : 10; /* first, so that a lane's number can be added to the word */
        uint64_t bytes : 4;       /* of the word, as a mask */
        uint64_t is_atomic : 1;
        uint64_t is_shared : 1; /* other invocations read the same, in no order with this one */
        uint64_t line : 16;     /* 0 if unknown */
        uint64_t stage : 2;     /* the number of its bit */
        uint64_t time : TUFF_TIME_BITS; /* 0 if there was none */
    };
    uint64_t word;
};

/* A field of a touch, in its place in the word. GCC builds bit fields in memory, which stalls. */
#define TUFF_FIELD(name, value) ((uint64_t)(value) * (union tuff_touch){{.name = 1}}.word)

struct tuff_cell {
    union tuff_touch write, read;
};

struct tuff_shadow_page {
    uint64_t number;
    struct tuff_cell *cells; /* NULL in an empty place */
};

/* All zeros is empty. */
struct tuff_shadow {
    struct tuff_shadow_page recent[TUFF_RECENT_SHADOW_PAGES];
    struct tuff_shadow_page *pages; /* an open-addressed table */
    size_t count, capacity;
    size_t most; /* pages, or 0 for no limit */
};

void tuff_shadow_clear(struct tuff_shadow *shadow);

/* Returns false if there is no memory for it, or the limit is reached. */
bool tuff_shadow_recall(struct tuff_shadow *shadow, uint64_t number, struct tuff_shadow_page *page);

/* The rest of its page follows it. NULL if that cannot be had. */
static inline struct tuff_cell *tuff_shadow_cell(struct tuff_shadow *shadow, uint64_t address)
{
    const uint64_t number = address / TUFF_SHADOW_PAGE_BYTES;
    /* Large buffers lie whole powers of two apart. */
    struct tuff_shadow_page *page =
        &shadow->recent[(number ^ number >> 6 ^ number >> 12) % TUFF_RECENT_SHADOW_PAGES];
    if (TUFF_UNLIKELY(page->number != number || !page->cells) &&
        !tuff_shadow_recall(shadow, number, page))
        return NULL;
    return &page->cells[address % TUFF_SHADOW_PAGE_BYTES / sizeof(uint32_t)];
}
