/* Splits lanes into runs, whose cells a tight loop can step through. */
#include "runtime/watch/sweep.h"

#include "runtime/watch/conflict.h"

enum {
    WORD = sizeof(uint32_t),
    PREFETCHED_CELLS = 64,
};

/* Neighbouring lanes that are in range, in one page, and an equal step apart. */
struct run {
    struct tuff_cell *page;
    uint32_t start, step; /* in bytes */
    uint32_t count;
};

TUFF_HOT unsigned bytes_in_word(uint64_t word, uint64_t start, uint64_t end)
{
    return TUFF_WHOLE_WORD << (word < start ? start - word : 0) &
           TUFF_WHOLE_WORD >> (WORD - tuff_min(end - word, WORD));
}

/* To forget may hide a hazard, but never makes one up. Returns NULL if the device is lost. */
static struct tuff_cell *start_afresh(const struct tuff_access *access, uint64_t address)
{
    struct tuff_hazards *hazards = access->hazards;
    const size_t mebibytes = hazards->device.count * TUFF_HUGE_PAGE >> 20;
    tuff_shadow_clear(&hazards->device);
    struct tuff_cell *cell = tuff_shadow_cell(access->shadow, address);
    if (!cell)
        tuff_finding_tell(hazards->findings, TUFF_INCIDENT_FATAL, NULL,
                          "there is no memory left for the checkers");
    else if (!hazards->has_forgotten)
        tuff_finding_tell(hazards->findings, TUFF_INCIDENT_NOTE, NULL,
                          "the checkers have filled %zu MiB, and start afresh. They may miss a "
                          "conflict between accesses that are far apart",
                          mebibytes);
    hazards->has_forgotten = true;
    return cell;
}

/* The careful way, which takes any bytes and tells what it finds. */
void tuff_sweep_range(const struct tuff_access *access, uint64_t address, uint64_t size,
                      union tuff_touch touch, bool is_write)
{
    const uint64_t end = address + size;
    struct tuff_cell *cell = NULL;
    for (uint64_t word = address & -(uint64_t)WORD; word < end; word += WORD, cell++) {
        if (!cell || word % TUFF_SHADOW_PAGE_BYTES == 0)
            cell = tuff_shadow_cell(access->shadow, word);
        if (TUFF_UNLIKELY(!cell) && !(cell = start_afresh(access, word)))
            return;
        touch.bytes = bytes_in_word(word, address, end);
        if (tuff_conflicts(access, cell->write, true, touch))
            tuff_conflict_tell(
                access->hazards,
                &(struct tuff_conflict){access->seen, word, cell->write, touch, true, is_write});
        if (is_write && tuff_conflicts(access, cell->read, false, touch))
            tuff_conflict_tell(
                access->hazards,
                &(struct tuff_conflict){access->seen, word, cell->read, touch, false, true});
        tuff_remember(access, cell, touch, is_write);
    }
}

TUFF_HOT bool touch_if_safe(const struct tuff_access *access, struct tuff_cell *cell,
                            union tuff_touch touch, bool is_write)
{
    if (TUFF_UNLIKELY(tuff_conflicts(access, cell->write, true, touch) ||
                      (is_write && tuff_conflicts(access, cell->read, false, touch))))
        return false;
    tuff_remember(access, cell, touch, is_write);
    return true;
}

/* The two quick ways stop at a hazard, and return how many lanes they got past.
 * To touch a word again later does no harm. */

TUFF_HOT uint32_t sweep_words(const struct tuff_access *access, struct run run, uint32_t words,
                              union tuff_touch touch, bool is_write)
{
    struct tuff_cell *cells = &run.page[run.start / WORD];
    touch.word |= TUFF_FIELD(bytes, TUFF_WHOLE_WORD);
    for (uint32_t done = 0; done < run.count; done++, touch.word++, cells += run.step / WORD) {
        __builtin_prefetch(cells + PREFETCHED_CELLS);
        for (uint32_t word = 0; word < words; word++)
            if (!touch_if_safe(access, &cells[word], touch, is_write))
                return done;
    }
    return run.count;
}

TUFF_HOT uint32_t sweep_bytes(const struct tuff_access *access, struct run run, uint32_t size,
                              union tuff_touch first, bool is_write)
{
    for (uint32_t done = 0, start = run.start; done < run.count; done++, start += run.step)
        for (uint32_t word = start & -WORD; word < start + size; word += WORD) {
            const union tuff_touch touch = {
                .word = first.word + done +
                        TUFF_FIELD(bytes, bytes_in_word(word, start, start + size))};
            if (!touch_if_safe(access, &run.page[word / WORD], touch, is_write))
                return done;
        }
    return run.count;
}

TUFF_HOT uint32_t sweep(const struct tuff_access *access, struct run run, uint32_t size,
                        union tuff_touch first, bool is_write)
{
    if ((run.start | run.step | size) % WORD)
        return sweep_bytes(access, run, size, first, is_write);
    return size == WORD ? sweep_words(access, run, 1, first, is_write)
                        : sweep_words(access, run, size / WORD, first, is_write);
}

/* `most` lanes are on, and the first is in range. The count is 0 if it has no one page. */
TUFF_HOT struct run find_run(struct tuff_shadow *shadow, struct tuff_reach reach,
                             const uint64_t *offsets, uint32_t most)
{
    const uint64_t address = reach.base + offsets[0];
    const uint32_t start = address % TUFF_SHADOW_PAGE_BYTES;
    struct run run = {tuff_shadow_cell(shadow, address - start), start};
    const uint64_t room = tuff_min(TUFF_SHADOW_PAGE_BYTES - start,
                                   reach.size - ((uint32_t)offsets[0] - reach.origin));
    if (!run.page || room < reach.bytes)
        return run;
    run.count = 1;
    const uint64_t step = most > 1 ? offsets[1] - offsets[0] : UINT64_MAX;
    if (step > room - reach.bytes)
        return run;
    run.step = (uint32_t)step;
    if ((most - 1) * step > room - reach.bytes)
        most = (uint32_t)(room - reach.bytes) / run.step + 1;
    for (uint64_t next = offsets[1]; run.count < most && offsets[run.count] == next; next += step)
        run.count++;
    return run;
}

TUFF_HOT bool touch_lanes(const struct tuff_access *access, const uint64_t *offsets, uint64_t lanes,
                          union tuff_touch first, bool is_write)
{
    const struct tuff_reach reach = tuff_reach_of(access->seen);
    bool is_in_range = true;
    while (lanes) {
        const unsigned lane = __builtin_ctzll(lanes);
        const union tuff_touch touch = {.word = first.word + lane};
        uint32_t done = 1;
        if (tuff_is_within(reach, offsets[lane])) {
            const uint64_t off = ~(lanes >> lane);
            struct run run =
                find_run(access->shadow, reach, offsets + lane, off ? __builtin_ctzll(off) : 64);
            const uint32_t count = run.count;
            /* A third lane that reads the same adds nothing to what two have shown. */
            if (!is_write && !run.step)
                run.count = tuff_min(count, 2);
            done = sweep(access, run, reach.bytes, touch, is_write);
            if (TUFF_UNLIKELY(!done)) {
                tuff_sweep_range(access, reach.base + offsets[lane], reach.bytes, touch, is_write);
                done = 1;
            } else if (done == run.count) {
                done = count;
            }
        } else {
            is_in_range = false;
        }
        lanes &= ~UINT64_C(1) << (lane + done - 1);
    }
    return is_in_range;
}

bool tuff_sweep_reads(const struct tuff_access *restrict access, const uint64_t *offsets,
                      uint64_t lanes, union tuff_touch first)
{
    return touch_lanes(access, offsets, lanes, first, false);
}

bool tuff_sweep_writes(const struct tuff_access *restrict access, const uint64_t *offsets,
                       uint64_t lanes, union tuff_touch first)
{
    return touch_lanes(access, offsets, lanes, first, true);
}
