/* What the checkers share: the work that is running, and telling each finding once. */
#pragma once

#include "runtime/compute/batch.h"
#include "runtime/queue/replay.h"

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

/* The first lane from `lane` up that is on, or TUFF_MAX_SUBGROUP_SIZE. */
static inline uint32_t tuff_next_lane(const struct tuff_observation *seen, uint32_t lane)
{
    for (; lane < TUFF_MAX_SUBGROUP_SIZE; lane = (lane | 63) + 1) {
        const uint64_t rest = seen->mask[lane / 64] >> lane % 64;
        if (rest)
            return lane + __builtin_ctzll(rest);
    }
    return lane;
}

#define tuff_for_each_lane(lane, seen)                                             \
    for (uint32_t lane = tuff_next_lane(seen, 0); (lane) < TUFF_MAX_SUBGROUP_SIZE; \
         (lane) = tuff_next_lane(seen, (lane) + 1))

/* What turns an observation's offsets into addresses, and which of them are in range. */
struct tuff_reach {
    uint64_t base;
    uint32_t origin; /* the offset at which the range starts */
    uint32_t bytes;
    uint64_t size;
};

static inline struct tuff_reach tuff_reach_of(const struct tuff_observation *seen)
{
    const unsigned memory = seen->site.memory;
    return (struct tuff_reach){
        .base = memory < TUFF_SITE_ADDRESS ? seen->base : 0,
        .origin = memory >= TUFF_SITE_SHARED ? (uint32_t)seen->base : 0,
        .bytes = seen->site.bytes,
        .size = memory == TUFF_SITE_ADDRESS ? UINT64_MAX : seen->size,
    };
}

static inline bool tuff_is_within(struct tuff_reach reach, uint64_t offset)
{
    return (uint64_t)((uint32_t)offset - reach.origin) + reach.bytes <= reach.size;
}

static inline const char *tuff_site_verb(union tuff_site site)
{
    return site.action == TUFF_SITE_READS    ? "read"
           : site.action == TUFF_SITE_WRITES ? "wrote"
                                             : "updated";
}
