/* A sorted array, which stays short because neighbours merge. */
#include "runtime/memory/holes.h"

#include "runtime/base/util.h"

#include <stdlib.h>
#include <string.h>

void tuff_holes_finish(struct tuff_holes *holes)
{
    free(holes->items);
    *holes = (struct tuff_holes){0};
}

bool tuff_holes_reserve(struct tuff_holes *holes, size_t count)
{
    if (count <= holes->capacity)
        return true;
    const size_t capacity = 2 * count + 64;
    struct tuff_hole *items = reallocarray(holes->items, capacity, sizeof *items);
    if (!items)
        return false;
    holes->items = items;
    holes->capacity = capacity;
    return true;
}

/* Puts the non-empty ones of `replacements` in the place of `count` holes. */
static void replace(struct tuff_holes *holes, size_t first, size_t count,
                    struct tuff_hole *replacements, size_t replacement_count)
{
    size_t kept = 0;
    for (size_t i = 0; i < replacement_count; i++) {
        if (replacements[i].start < replacements[i].end)
            replacements[kept++] = replacements[i];
    }
    memmove(&holes->items[first + kept], &holes->items[first + count],
            (holes->count - first - count) * sizeof *holes->items);
    memcpy(&holes->items[first], replacements, kept * sizeof *holes->items);
    holes->count = holes->count + kept - count;
}

void tuff_holes_take(struct tuff_holes *holes, size_t index, struct tuff_hole part)
{
    const struct tuff_hole hole = holes->items[index];
    replace(holes, index, 1, (struct tuff_hole[]){{hole.start, part.start}, {part.end, hole.end}},
            2);
}

size_t tuff_holes_give(struct tuff_holes *holes, struct tuff_hole part)
{
    size_t first = 0;
    while (first < holes->count && holes->items[first].end < part.start)
        first++;
    struct tuff_hole merged = part;
    size_t end = first;
    for (; end < holes->count && holes->items[end].start <= part.end; end++) {
        merged.start = tuff_min(merged.start, holes->items[end].start);
        merged.end = tuff_max(merged.end, holes->items[end].end);
    }
    replace(holes, first, end - first, &merged, 1);
    return first;
}
