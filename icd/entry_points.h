/* The table of entry points, which is generated from vk.xml. */
#pragma once

#include "src/vulkan_tables.h"

#include <stddef.h>

/* What a command's first parameter is. */
enum tuff_level {
    TUFF_LEVEL_GLOBAL = 1 << 0,
    TUFF_LEVEL_INSTANCE = 1 << 1,
    TUFF_LEVEL_PHYSICAL_DEVICE = 1 << 2,
    TUFF_LEVEL_DEVICE = 1 << 3,
};

struct tuff_entry_point {
    const char *name;
    PFN_vkVoidFunction function;
    enum tuff_level level;
    uint32_t version;
    enum tuff_extension extension; /* TUFF_EXTENSION_COUNT for a core command */
};

/* Sorted by name. A name that several extensions provide has a row for each. */
extern const struct tuff_entry_point tuff_entry_points[];
extern const size_t tuff_entry_point_count;
