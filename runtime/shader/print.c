/* Formats debugPrintfEXT. The format is the application's text, so only conversions that have been
 * checked here reach snprintf(). */
#include "runtime/shader/print.h"

#include <stdio.h>
#include <string.h>

enum {
    MAX_LINE = 1024,
    MAX_OPTIONS = 8
};

struct line {
    char text[MAX_LINE];
    size_t length;
};

/* %[flags, width and precision][v2 to v4][l]letter; also %ul, the validation layer's %lu. */
struct conversion {
    char options[MAX_OPTIONS + 1];
    uint32_t components;
    bool is_long;
    char letter;
};

static void append(struct line *line, const char *text, size_t length)
{
    size_t room = sizeof line->text - 1 - line->length;
    memcpy(line->text + line->length, text, length < room ? length : room);
    line->length += length < room ? length : room;
}

static size_t skip_digits(const char *text, size_t at)
{
    size_t count = strspn(text + at, "0123456789");
    return at + (count < 2 ? count : 2);
}

/* Returns the text after the conversion, or NULL if there is none at `text`. */
static const char *parse_conversion(const char *text, struct conversion *conversion)
{
    size_t length = skip_digits(text, strspn(text, "-+ #0"));
    if (text[length] == '.')
        length = skip_digits(text, length + 1);
    if (length > MAX_OPTIONS)
        return NULL;
    *conversion = (struct conversion){.components = 1};
    memcpy(conversion->options, text, length);
    text += length;
    if (text[0] == 'v' && text[1] >= '2' && text[1] <= '4') {
        conversion->components = text[1] - '0';
        text += 2;
    }
    conversion->is_long = *text == 'l';
    text += conversion->is_long;
    conversion->letter = *text++;
    if (conversion->letter == 'u' && *text == 'l' && !conversion->is_long) {
        conversion->is_long = true;
        text++;
    }
    return conversion->letter && strchr("diuoxXpaAeEfFgG", conversion->letter) ? text : NULL;
}

static void append_value(struct line *line, const struct conversion *conversion, uint64_t value)
{
    char format[MAX_OPTIONS + 8], text[512], letter = conversion->letter;
    bool is_float = strchr("aAeEfFgG", letter), is_signed = letter == 'd' || letter == 'i';
    double number;
    memcpy(&number, &value, sizeof number);
    if (!conversion->is_long && letter != 'p')
        value = is_signed ? (uint64_t)(int32_t)value : (uint32_t)value;
    snprintf(format, sizeof format, "%s%s%s%c", letter == 'p' ? "0x%" : "%", conversion->options,
             is_float ? "" : "ll", letter == 'p' ? 'x' : letter);
    if (is_float)
        snprintf(text, sizeof text, format, number);
    else
        snprintf(text, sizeof text, format, (unsigned long long)value);
    append(line, text, strlen(text));
}

void tuff_shader_print(const struct tuff_shader_args *args, const char *format,
                       const uint64_t *values, uint32_t count, uint32_t stride)
{
    struct line line = {0};
    struct conversion conversion;
    for (uint32_t next = 0; *format;) {
        const char *after = *format == '%' ? parse_conversion(format + 1, &conversion) : NULL;
        if (!after || conversion.components > count - next) {
            append(&line, format, 1);
            format += format[0] == '%' && format[1] == '%' ? 2 : 1;
            continue;
        }
        for (uint32_t i = 0; i < conversion.components; i++) {
            append(&line, ", ", i ? 2 : 0);
            append_value(&line, &conversion, values[(size_t)next++ * stride]);
        }
        format = after;
    }
    while (line.length && line.text[line.length - 1] == '\n')
        line.text[--line.length] = 0;
    args->host->print(args->host, line.text);
}
