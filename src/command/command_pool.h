/* A command pool owns its command buffers and recycles the blocks that they record into. */
#pragma once

#include "runtime/base/arena.h"
#include "runtime/base/list.h"
#include "src/device/object.h"

struct tuff_command_pool {
    struct tuff_object object;
    VkCommandPoolCreateFlags flags;
    uint32_t family;
    struct tuff_block_pool blocks;
    struct tuff_list buffers;
};
TUFF_DEFINE_HANDLE(tuff_command_pool, VkCommandPool)
