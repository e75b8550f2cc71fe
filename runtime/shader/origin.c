/* Names work in messages. */
#include "runtime/shader/origin.h"

#include <stdio.h>
#include <string.h>

enum {
    MAX_DESCRIBED_WORDS = 64,
};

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

struct tuff_push_description tuff_describe_push_constants(const uint32_t *words, uint32_t bytes)
{
    struct tuff_push_description description;
    char *text = description.text;
    const size_t size = sizeof description.text;
    const uint32_t count = bytes / sizeof *words;
    size_t length = snprintf(text, size, "%spush constants", count ? "" : "no ");
    for (uint32_t i = 0; i < tuff_min(count, MAX_DESCRIBED_WORDS); i++)
        length += snprintf(text + length, size - length, " %08x", words[i]);
    if (count > MAX_DESCRIBED_WORDS)
        snprintf(text + length, size - length, " and %u more words", count - MAX_DESCRIBED_WORDS);
    return description;
}
