/* Compares accesses with the ranges of descriptors, variables, buffers and allocations. */
#include "runtime/watch/bounds.h"

#include <inttypes.h>
#include <stdio.h>

static bool holds(struct tuff_heap_range range, uint64_t address, uint64_t size)
{
    return tuff_range_fits(address - range.start, size, range.size);
}

static bool is_known(struct tuff_known_ranges *known, uint64_t address, uint64_t size)
{
    if (holds(known->ranges[known->latest], address, size))
        return true;
    for (known->latest = 0; known->latest + 1 < TUFF_KNOWN_RANGES; known->latest++)
        if (holds(known->ranges[known->latest], address, size))
            break;
    return holds(known->ranges[known->latest], address, size);
}

static void learn(struct tuff_known_ranges *known, struct tuff_heap_range range)
{
    known->ranges[known->next++ % TUFF_KNOWN_RANGES] = range;
}

static void check_address(struct tuff_bounds *bounds, struct tuff_findings *findings,
                          const struct tuff_observation *seen, uint32_t lane)
{
    const uint64_t address = seen->offsets[lane];
    const unsigned bytes = seen->site.bytes;
    if (is_known(&bounds->buffers, address, bytes))
        return;
    struct tuff_engine *engine = findings->replay->engine;
    const struct tuff_location found = engine->owner->locate(engine, address, bytes);
    if (holds(found.resource, address, bytes)) {
        learn(&bounds->buffers, found.resource);
        return;
    }
    if (!tuff_finding_is_new(findings, seen->site.word, 0))
        return;
    char where[256] = "which is in no buffer";
    if (found.resource.size)
        snprintf(where, sizeof where,
                 "which is offset %" PRIu64 " of %s. That has %" PRIu64 " bytes",
                 address - found.resource.start, found.description, found.resource.size);
    tuff_finding_tell(findings, TUFF_INCIDENT_FINDING, NULL,
                      "out of range: %s %s %u bytes at address %#" PRIx64 ", %s",
                      tuff_phrase_actor(findings, seen, lane).text, tuff_site_verb(seen->site),
                      bytes, address, where);
}

static void tell_out_of_range(struct tuff_findings *findings, const struct tuff_observation *seen,
                              uint32_t lane)
{
    static const char *const nouns[] = {
        [TUFF_SITE_BUFFER] = "a buffer",
        [TUFF_SITE_IMAGE] = "an image",
        [TUFF_SITE_PUSH_CONSTANTS] = "the push constants",
        [TUFF_SITE_SHARED] = "a shared variable",
        [TUFF_SITE_PRIVATE] = "a private variable",
    };
    const union tuff_site site = seen->site;
    char noun[64], what[160];
    if (site.binding == TUFF_SITE_NO_BINDING)
        snprintf(noun, sizeof noun, "%s", nouns[site.memory]);
    else
        snprintf(noun, sizeof noun, "set %u, binding %u", (unsigned)site.set,
                 (unsigned)site.binding);
    if (site.memory == TUFF_SITE_IMAGE)
        snprintf(what, sizeof what, "a texel outside %s", noun);
    else
        snprintf(what, sizeof what, "%u bytes at offset %" PRId32 " of %s, which has %u bytes",
                 (unsigned)site.bytes, (int32_t)(seen->offsets[lane] - tuff_reach_of(seen).origin),
                 noun, seen->size);
    tuff_finding_tell(findings, TUFF_INCIDENT_FINDING, NULL, "out of range: %s %s %s",
                      tuff_phrase_actor(findings, seen, lane).text, tuff_site_verb(site), what);
}

void tuff_check_bounds(struct tuff_bounds *bounds, struct tuff_findings *findings,
                       const struct tuff_observation *seen)
{
    if (seen->site.memory == TUFF_SITE_ADDRESS) {
        tuff_for_each_lane(lane, seen)
            check_address(bounds, findings, seen, lane);
        return;
    }
    const struct tuff_reach reach = tuff_reach_of(seen);
    tuff_for_each_lane(lane, seen) {
        if (!tuff_is_within(reach, seen->offsets[lane])) {
            if (tuff_finding_is_new(findings, seen->site.word, 0))
                tell_out_of_range(findings, seen, lane);
            return;
        }
    }
}

void tuff_check_protection(struct tuff_bounds *bounds, struct tuff_findings *findings,
                           const struct tuff_observation *seen, uint32_t lane, uint64_t address,
                           bool is_write)
{
    struct tuff_known_ranges *known = is_write ? &bounds->writable : &bounds->readable;
    if (is_known(known, address, 1))
        return;
    struct tuff_engine *engine = findings->replay->engine;
    const struct tuff_location found = engine->owner->locate(engine, address, 1);
    const bool is_protected = findings->replay->execution.is_protected;
    if (!found.memory.size || found.is_protected == is_protected || (is_protected && !is_write)) {
        learn(known, found.memory);
        return;
    }
    tuff_finding_tell(findings, TUFF_INCIDENT_FATAL,
                      !seen          ? NULL
                      : is_protected ? "VUID-vkCmdDispatch-commandBuffer-02712"
                                     : "VUID-vkCmdDispatch-commandBuffer-02707",
                      "%s %s %s, but %s", tuff_phrase_actor(findings, seen, lane).text,
                      is_write ? "wrote" : "read", tuff_phrase_address(findings, address).text,
                      is_protected ? "a protected command buffer must not write unprotected memory"
                                   : "an unprotected command buffer must not use protected memory");
}
