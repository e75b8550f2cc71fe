/* Reads each file with one call, which the kernel answers from one moment. */
#include "runtime/base/kernel_files.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool read_text(const char *folder, const char *name, char *text, size_t capacity)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return false;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const ssize_t length = read(file, text, capacity - 1);
    close(file);
    text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

uint64_t tuff_read_number(const char *folder, const char *name, int position)
{
    char text[64];
    if (!read_text(folder, name, text, sizeof text))
        return 0;
    char *cursor = text;
    long long number = 0;
    for (int i = 0; i <= position; i++)
        number = strtoll(cursor, &cursor, 10);
    return number > 0 ? (uint64_t)number : 0;
}

uint64_t tuff_read_field(const char *folder, const char *name, const char *key)
{
    char text[4096], *unit;
    if (!read_text(folder, name, text, sizeof text))
        return 0;
    const char *line = text;
    while (line && strncmp(line, key, strlen(key)) != 0) {
        line = strchr(line, '\n');
        line = line ? line + 1 : NULL;
    }
    if (!line)
        return 0;
    const uint64_t number = strtoull(line + strlen(key), &unit, 10);
    return strncmp(unit, " kB", strlen(" kB")) == 0 ? number * 1024 : number;
}
