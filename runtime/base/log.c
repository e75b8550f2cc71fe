/* Writes each line with one call, so that threads and processes do not interleave. */
#include "runtime/base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void tuff_flatten_text(char *text)
{
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == '\x7f')
            *text = ' ';
    }
}

void tuff_log(const char *format, ...)
{
    char line[TUFF_MAX_LOG_LINE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    tuff_flatten_text(line);
    fprintf(stderr, "tuff: %s\n", line);
}

void tuff_copy_text(char *destination, size_t capacity, const char *text)
{
    size_t length = strnlen(text, capacity - 1);
    while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--;
    memcpy(destination, text, length);
    destination[length] = '\0';
}
