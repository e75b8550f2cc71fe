/* Extensions, features and properties, copied by tables that are generated from vk.xml. */
#pragma once

#include "src/vulkan_tables.h"

#include <stdbool.h>
#include <stddef.h>

/* Stands for VkPhysicalDeviceFeatures, which has no structure type. */
#define TUFF_CORE_FEATURES VK_STRUCTURE_TYPE_MAX_ENUM

struct tuff_extension_info {
    const char *name;
    uint32_t revision;
    bool is_instance;
};

struct tuff_member {
    const char *name;
    uint16_t offset;
    uint16_t flat_offset; /* in struct tuff_features or struct tuff_properties */
    uint16_t size;
};

struct tuff_structure {
    VkStructureType type;
    uint32_t member_count;
    const struct tuff_member *members;
};

extern const struct tuff_extension_info tuff_extensions[TUFF_EXTENSION_COUNT];

/* Each ends with a structure that has no members. */
extern const struct tuff_structure tuff_feature_structures[];
extern const struct tuff_structure tuff_property_structures[];

extern const struct tuff_features tuff_supported_features;
extern const struct tuff_features tuff_graphics_features; /* those of them that nothing can use */

/* Leaves a structure that is not in `table` alone. */
void tuff_structure_fill(const struct tuff_structure *table, VkStructureType type, void *structure,
                         const void *flat);

/* Both return the name of the first thing that Tuff lacks, or NULL. */
const char *tuff_features_enable(struct tuff_features *enabled, const struct tuff_features *offered,
                                 VkStructureType type, const void *structure);
const char *tuff_extensions_enable(bool enabled[TUFF_EXTENSION_COUNT],
                                   const bool offered[TUFF_EXTENSION_COUNT],
                                   const char *const *names, uint32_t count);

VkResult tuff_extensions_enumerate(const bool offered[TUFF_EXTENSION_COUNT], uint32_t *count,
                                   VkExtensionProperties *properties);

void tuff_extensions_offer(bool offered[TUFF_EXTENSION_COUNT], bool of_instance);

/* Takes the names of TUFF_HIDE out of both, with a warning for each that is in neither. */
void tuff_capabilities_hide(bool extensions[TUFF_EXTENSION_COUNT], struct tuff_features *features,
                            const char *names);

/* Adds those of TUFF_PROTECTED. */
void tuff_features_offer_protection(struct tuff_features *features);
