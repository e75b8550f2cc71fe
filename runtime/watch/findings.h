/* What the checkers share: the work that is running, and telling each finding once. */
#pragma once

#include "runtime/replay.h"

struct tuff_findings {
    struct tuff_replay *replay;
    const struct tuff_batch_item *item; /* NULL unless a dispatch is running */
    uint32_t group[3];
    uint64_t *keys; /* an open-addressed set */
    size_t key_count, key_capacity;
};

void tuff_findings_finish(struct tuff_findings *findings);

/* Whether this is the first time, for the running kernel or call and these two words. */
bool tuff_finding_is_new(struct tuff_findings *findings, uint64_t first, uint64_t second);

void tuff_finding_tell(struct tuff_findings *findings, enum tuff_incident_kind kind,
                       const char *vuid, const char *format, ...) TUFF_PRINTF(4);

/* Pass `.text` straight to a message. */
struct tuff_phrase {
    char text[400];
};

/* `invocation (5, 0, 0) of pipeline "blur", at blur.comp:12,` or, without one, `this command`. */
struct tuff_phrase tuff_phrase_actor(const struct tuff_findings *findings,
                                     const struct tuff_observation *seen, uint32_t lane);
/* `offset 64 of buffer "pixels"` */
struct tuff_phrase tuff_phrase_address(const struct tuff_findings *findings, uint64_t address);

/* Visits the lanes that are on. */
static inline uint32_t tuff_next_lane(const struct tuff_observation *seen, uint32_t from)
{
    for (; from < TUFF_MAX_SUBGROUP_SIZE; from = (from | 63) + 1) {
        const uint64_t rest = seen->mask[from / 64] >> from % 64;
        if (rest)
            return from + __builtin_ctzll(rest);
    }
    return TUFF_MAX_SUBGROUP_SIZE;
}

#define tuff_for_each_lane(lane, seen)                                             \
    for (uint32_t lane = tuff_next_lane(seen, 0); (lane) < TUFF_MAX_SUBGROUP_SIZE; \
         (lane) = tuff_next_lane(seen, (lane) + 1))

/* From the start of what the site's `size` measures. */
static inline uint32_t tuff_lane_offset(const struct tuff_observation *seen, uint32_t lane)
{
    return (uint32_t)(seen->offsets[lane] -
                      (seen->site.memory >= TUFF_SITE_SHARED ? seen->base : 0));
}

static inline bool tuff_lane_is_inside(const struct tuff_observation *seen, uint32_t lane)
{
    return seen->site.memory == TUFF_SITE_ADDRESS ||
           (uint64_t)tuff_lane_offset(seen, lane) + seen->site.bytes <= seen->size;
}

static inline uint64_t tuff_lane_address(const struct tuff_observation *seen, uint32_t lane)
{
    return seen->offsets[lane] + (seen->site.memory < TUFF_SITE_ADDRESS ? seen->base : 0);
}

static inline const char *tuff_site_verb(union tuff_site site)
{
    return site.action == TUFF_SITE_READS    ? "read"
           : site.action == TUFF_SITE_WRITES ? "wrote"
                                             : "updated";
}
