/* Direct and indirect dispatch. */
#pragma once

#include "runtime/replay.h"

enum {
    TUFF_MAX_GROUP_COUNT_X = INT32_MAX,
    TUFF_MAX_GROUP_COUNT_YZ = 65535,
};

struct tuff_dispatch_command {
    struct tuff_command command;
    struct tuff_kernel *kernel;
    struct tuff_shader_args args;
    union {
        uint32_t base_group[3];
        const void *indirect_group_count;
    };
};
extern const struct tuff_command_type tuff_dispatch_type;
extern const struct tuff_command_type tuff_dispatch_indirect_type;

/* Returns the first axis whose count is above the limit, or -1. */
static inline int tuff_find_oversized_axis(const uint32_t count[3])
{
    if (count[0] > TUFF_MAX_GROUP_COUNT_X)
        return 0;
    if (count[1] > TUFF_MAX_GROUP_COUNT_YZ)
        return 1;
    return count[2] > TUFF_MAX_GROUP_COUNT_YZ ? 2 : -1;
}

/* The rule that a VkDispatchIndirectCommand breaks when that axis is too large. */
const char *tuff_indirect_axis_vuid(int axis);

/* Every dispatch passes here on its way to the batch. `base_group` may be NULL. */
void tuff_replay_dispatch(struct tuff_replay *replay, struct tuff_kernel *kernel,
                          const struct tuff_shader_args *args, const uint32_t *base_group);
