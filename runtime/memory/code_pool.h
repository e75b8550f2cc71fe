/* Pages for machine code. Neighbours share a mapping, since Linux gives a process only about
 * 65,000. The owner serialises all calls. */
#pragma once

#include "runtime/memory/holes.h"

/* All zeros is empty. It keeps its addresses for good, but not their memory. */
struct tuff_code_pool {
    struct tuff_holes holes;
    size_t piece_count; /* blocks and chunks, which bound the number of holes */
};

struct tuff_code_block {
    char *start;
    size_t size;
};

/* At least `size` writable bytes, or an empty block if the system refuses. */
struct tuff_code_block tuff_code_allocate(struct tuff_code_pool *pool, size_t size);

/* Cuts the block to the pages that are used, and makes them executable instead. */
bool tuff_code_seal(struct tuff_code_pool *pool, struct tuff_code_block *block, size_t used);

/* Accepts an empty block. */
void tuff_code_free(struct tuff_code_pool *pool, struct tuff_code_block block);
