/* Only ASCII has case here, and only a point is a decimal sign. */
#include "runtime/base/typed_text.h"

#include "runtime/base/util.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_WORD = 64
};

static const char BLANKS[] = " \t\r\n";
static const char SEPARATORS[] = ",;:|+ \t\r\n";

static char lower_case(char letter)
{
    return (char)(letter >= 'A' && letter <= 'Z' ? letter | 0x20 : letter);
}

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

size_t tuff_next_name(const char **list, const char **name)
{
    *name = *list + strspn(*list, SEPARATORS);
    *list = *name + strcspn(*name, SEPARATORS);
    return *list - *name;
}

bool tuff_name_matches(const char *name, size_t length, const char *text)
{
    const char *ignored = is_digit(*text) ? BLANKS : "-_. \t\r\n";
    for (size_t i = 0; i < length; i++) {
        if (strchr(ignored, name[i]))
            continue;
        text += strspn(text, ignored);
        if (lower_case(name[i]) != lower_case(*text++))
            return false;
    }
    return !*text;
}

size_t tuff_edit_distance(const char *a, const char *b)
{
    const size_t length = strnlen(b, LONGEST_WORD);
    size_t row[LONGEST_WORD + 1];
    for (size_t k = 0; k <= length; k++)
        row[k] = k;
    for (size_t i = 0; a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t k = 0; k < length; k++) {
            const size_t replaced = diagonal + (lower_case(a[i]) != lower_case(b[k]));
            diagonal = row[k + 1];
            row[k + 1] = tuff_min(replaced, tuff_min(row[k], row[k + 1]) + 1);
        }
    }
    return row[length];
}

char *tuff_trim(char *text)
{
    text += strspn(text, BLANKS);
    size_t length = strlen(text);
    while (length && strchr(BLANKS, text[length - 1]))
        length--;
    if (length >= 2 && (*text == '"' || *text == '\'') && text[length - 1] == *text) {
        text++;
        length -= 2;
    }
    text[length] = '\0';
    return text;
}

bool tuff_read_quantity(const char *text, size_t length, const struct tuff_unit *units,
                        uint64_t *quantity)
{
    static const struct tuff_unit no_units[] = {{"", 1}, {0}};
    const char *end = text + length;
    while (text < end && (strchr(BLANKS, *text) || *text == '+'))
        text++;
    double digits = 0, divisor = 1;
    bool has_digit = false, has_point = false;
    for (; text < end && (is_digit(*text) || (units && *text == '.' && !has_point)); text++) {
        if (is_digit(*text)) {
            digits = 10 * digits + (*text - '0');
            divisor *= has_point ? 10 : 1;
            has_digit = true;
        }
        has_point |= *text == '.';
    }

    const struct tuff_unit *unit = units ? units : no_units;
    const bool is_bare = strspn(text, BLANKS) >= (size_t)(end - text);
    while (!is_bare && unit->name && (!units || !tuff_name_matches(text, end - text, unit->name)))
        unit++;
    const double value = ceil(digits * unit->size / divisor);
    if (!has_digit || !unit->name || !(value < 0x1p63))
        return false;
    *quantity = (uint64_t)value;
    return true;
}
