/* Writes descriptors, into a set or into a command buffer's pushed ones. */
#pragma once

#include "src/command/command_buffer.h"
#include "src/descriptor/descriptor_set.h"

/* Exactly one of `set` and `recorder` is given. */
struct tuff_descriptor_target {
    const char *call;
    const struct tuff_set_layout *layout;
    uint8_t *memory;
    uint32_t size;
    struct tuff_descriptor_set *set;
    struct tuff_command_buffer *recorder;
};

struct tuff_update_template {
    struct tuff_object object;
    VkShaderStageFlags stages; /* that it pushes descriptors for */
    uint32_t entry_count;
    VkDescriptorUpdateTemplateEntry entries[];
};
TUFF_DEFINE_HANDLE(tuff_update_template, VkDescriptorUpdateTemplate)

void tuff_descriptors_write(const struct tuff_descriptor_target *target,
                            const VkWriteDescriptorSet *write);
void tuff_descriptors_write_by_template(const struct tuff_descriptor_target *target,
                                        const struct tuff_update_template *template,
                                        const void *data);
