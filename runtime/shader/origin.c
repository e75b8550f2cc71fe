/* Names work in messages. */
#include "runtime/shader/origin.h"

#include <stdio.h>
#include <string.h>

struct tuff_work_description tuff_describe_kernel(struct tuff_kernel_table *table,
                                                  tuff_kernel_id id, uint32_t sequence)
{
    struct tuff_work_description description;
    char name[TUFF_KERNEL_NAME_BYTES], *text = description.text;

    tuff_kernel_get_name(table, id, name);
    if (*name)
        snprintf(text, sizeof description, "pipeline \"%s\"", name);
    else
        snprintf(text, sizeof description, "unnamed pipeline %u", (uint32_t)id);
    if (sequence != TUFF_NO_SEQUENCE)
        snprintf(text + strlen(text), sizeof description - strlen(text), " in sequence %u",
                 sequence);
    return description;
}
