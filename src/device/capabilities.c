/* Walks the generated tables. */
#include "src/device/capabilities.h"

#include "runtime/base/log.h"
#include "src/device/chain.h"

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

const char *tuff_features_enable(struct tuff_features *enabled, VkStructureType type,
                                 const void *structure)
{
    const struct tuff_structure *found = find_structure(tuff_feature_structures, type);
    for (uint32_t i = 0; i < found->member_count; i++) {
        const struct tuff_member *member = &found->members[i];
        const size_t flat_index = member->flat_offset / sizeof(VkBool32);
        if (!((const VkBool32 *)structure)[member->offset / sizeof(VkBool32)])
            continue;
        if (!((const VkBool32 *)&tuff_supported_features)[flat_index])
            return member->name;
        ((VkBool32 *)enabled)[flat_index] = VK_TRUE;
    }
    return NULL;
}

const char *tuff_extensions_enable(bool enabled[TUFF_EXTENSION_COUNT], bool of_instance,
                                   const char *const *names, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        size_t found = 0;
        while (found < TUFF_EXTENSION_COUNT && strcmp(tuff_extensions[found].name, names[i]) != 0)
            found++;
        if (found == TUFF_EXTENSION_COUNT || tuff_extensions[found].is_instance != of_instance)
            return names[i];
        enabled[found] = true;
    }
    return NULL;
}

VkResult tuff_extensions_enumerate(bool of_instance, uint32_t *count,
                                   VkExtensionProperties *properties)
{
    uint32_t total = 0;
    for (size_t i = 0; i < TUFF_EXTENSION_COUNT; i++) {
        if (tuff_extensions[i].is_instance != of_instance)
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
