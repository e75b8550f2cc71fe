/* Direct and indirect dispatch. */
#pragma once

#include "runtime/compute/batch.h"
#include "runtime/queue/replay.h"

enum {
    TUFF_MAX_GROUP_COUNT_X = INT32_MAX,
    TUFF_MAX_GROUP_COUNT_YZ = 65535,
};

/* Gives a replay its batch, and its shaders their services. */
extern const struct tuff_replay_part tuff_compute_part;

/* Recording is as fast as memory can be filled, so the plain record has no base group. */
struct tuff_dispatch_command {
    struct tuff_command command;
    struct tuff_kernel *kernel;
    const void *push_constants;
    const struct tuff_bound_set *sets;
    union {
        uint32_t group_count[3];
        const void *indirect_group_count;
    };
};
extern const struct tuff_command_type tuff_dispatch_type;
extern const struct tuff_command_type tuff_dispatch_indirect_type;

struct tuff_dispatch_base_command {
    struct tuff_dispatch_command dispatch;
    uint32_t base_group[3];
};
extern const struct tuff_command_type tuff_dispatch_base_type;

/* Returns the first axis whose count is above the limit, or -1. */
static inline int tuff_find_oversized_axis(uint64_t x, uint64_t y, uint64_t z)
{
    if (x > TUFF_MAX_GROUP_COUNT_X)
        return 0;
    if (y > TUFF_MAX_GROUP_COUNT_YZ)
        return 1;
    return z > TUFF_MAX_GROUP_COUNT_YZ ? 2 : -1;
}

/* The rule that a VkDispatchIndirectCommand breaks when that axis is too large. */
const char *tuff_indirect_axis_vuid(int axis);

/* Every dispatch passes here on its way to the batch. `base_group` may be NULL. */
void tuff_replay_dispatch(struct tuff_replay *replay, struct tuff_kernel *kernel,
                          const struct tuff_shader_args *args, const uint32_t *base_group);
