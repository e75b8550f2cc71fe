/* What the checkers of hazards keep for one queue. */
#pragma once

#include "runtime/watch/findings.h"
#include "runtime/watch/history.h"
#include "runtime/watch/shadow.h"

/* All zeros is a start, once the first three are set. */
struct tuff_hazards {
    struct tuff_findings *findings;
    bool checks_commands, checks_invocations;
    struct tuff_history history;
    struct tuff_shadow device, shared;
    bool has_forgotten; /* for lack of memory */
    /* The last conflict that was looked at, which is most often the next one too. */
    uint64_t last_site;
    union tuff_touch last_touch;
    uint32_t last_command;
};
