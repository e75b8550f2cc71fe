/* The free parts of some ranges of addresses. The owner serialises all calls. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tuff_hole {
    uint64_t start, end;
};

/* All zeros is empty. */
struct tuff_holes {
    struct tuff_hole *items; /* ascending, and none touches the next */
    size_t count, capacity;
};

void tuff_holes_finish(struct tuff_holes *holes);

/* Makes room for so many in all, so that neither of the next two can fail. */
bool tuff_holes_reserve(struct tuff_holes *holes, size_t count);

/* `part` lies within the hole at `index`. */
void tuff_holes_take(struct tuff_holes *holes, size_t index, struct tuff_hole part);
/* Returns the index of the hole that `part` has joined. */
size_t tuff_holes_give(struct tuff_holes *holes, struct tuff_hole part);
