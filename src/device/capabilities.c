/* Walks the generated tables. */
#include "src/device/capabilities.h"

#include "runtime/base/log.h"
#include "runtime/base/typed_text.h"
#include "src/object/chain.h"

#include <string.h>

static const struct tuff_structure *find_structure(const struct tuff_structure *table,
                                                   VkStructureType type)
{
    while (table->member_count && table->type != type)
        table++;
    return table;
}

void tuff_structure_fill(const struct tuff_structure *table, VkStructureType type, void *structure,
                         const void *flat)
{
    const struct tuff_structure *found = find_structure(table, type);
    for (uint32_t i = 0; i < found->member_count; i++) {
        const struct tuff_member *member = &found->members[i];
        memcpy((char *)structure + member->offset, (const char *)flat + member->flat_offset,
               member->size);
    }
}

const char *tuff_features_enable(struct tuff_features *enabled, const struct tuff_features *offered,
                                 VkStructureType type, const void *structure)
{
    const struct tuff_structure *found = find_structure(tuff_feature_structures, type);
    for (uint32_t i = 0; i < found->member_count; i++) {
        const struct tuff_member *member = &found->members[i];
        const size_t flat_index = member->flat_offset / sizeof(VkBool32);
        if (!((const VkBool32 *)structure)[member->offset / sizeof(VkBool32)])
            continue;
        if (!((const VkBool32 *)offered)[flat_index])
            return member->name;
        ((VkBool32 *)enabled)[flat_index] = VK_TRUE;
    }
    return NULL;
}

const char *tuff_extensions_enable(bool enabled[TUFF_EXTENSION_COUNT],
                                   const bool offered[TUFF_EXTENSION_COUNT],
                                   const char *const *names, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        size_t found = 0;
        while (found < TUFF_EXTENSION_COUNT && strcmp(tuff_extensions[found].name, names[i]) != 0)
            found++;
        if (found == TUFF_EXTENSION_COUNT || !offered[found])
            return names[i];
        enabled[found] = true;
    }
    return NULL;
}

VkResult tuff_extensions_enumerate(const bool offered[TUFF_EXTENSION_COUNT], uint32_t *count,
                                   VkExtensionProperties *properties)
{
    uint32_t total = 0;
    for (size_t i = 0; i < TUFF_EXTENSION_COUNT; i++) {
        if (!offered[i])
            continue;
        if (properties && total < *count) {
            properties[total] = (VkExtensionProperties){.specVersion = tuff_extensions[i].revision};
            tuff_copy_text(properties[total].extensionName, VK_MAX_EXTENSION_NAME_SIZE,
                           tuff_extensions[i].name);
        }
        total++;
    }
    return tuff_enumerate(count, properties, total);
}

void tuff_extensions_offer(bool offered[TUFF_EXTENSION_COUNT], bool of_instance)
{
    for (size_t i = 0; i < TUFF_EXTENSION_COUNT; i++)
        offered[i] = tuff_extensions[i].is_instance == of_instance;
}

static bool hide(bool extensions[TUFF_EXTENSION_COUNT], struct tuff_features *features,
                 const char *name, size_t length)
{
    for (size_t i = 0; i < TUFF_EXTENSION_COUNT; i++) {
        if (!tuff_extensions[i].is_instance &&
            tuff_name_matches(name, length, tuff_extensions[i].name)) {
            extensions[i] = false;
            return true;
        }
    }
    for (const struct tuff_structure *structure = tuff_feature_structures; structure->member_count;
         structure++) {
        for (uint32_t i = 0; i < structure->member_count; i++) {
            if (tuff_name_matches(name, length, structure->members[i].name)) {
                ((VkBool32 *)features)[structure->members[i].flat_offset / sizeof(VkBool32)] =
                    VK_FALSE;
                return true;
            }
        }
    }
    return false;
}

void tuff_capabilities_hide(bool extensions[TUFF_EXTENSION_COUNT], struct tuff_features *features,
                            const char *names)
{
    const char *name;
    for (size_t length; (length = tuff_next_name(&names, &name));)
        if (!hide(extensions, features, name, length))
            tuff_log("TUFF_HIDE: ignoring the unknown value \"%.*s\". The choices are the device "
                     "extensions and features that vulkaninfo lists.",
                     (int)tuff_min(length, 128), name);
}

void tuff_features_offer_protection(struct tuff_features *features)
{
    features->protectedMemory = true;
}
