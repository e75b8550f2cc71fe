/* Reads names, numbers and paths as people type them, whatever the application's locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Takes the next name from a list, whose names lie between blanks or any of , ; : | and +. Returns
 * its length, or 0 at the end. */
size_t tuff_next_name(const char **list, const char **name);

/* Whether `text` is that name, in any case and with or without blanks. Unless it is a number, - _
 * and . make no difference either. */
bool tuff_name_matches(const char *name, size_t length, const char *text);

/* How many slips of the finger lie between two short words, in any case. */
size_t tuff_edit_distance(const char *a, const char *b);

/* Drops the blanks, and then a pair of quotes, from both ends. Returns the new start. */
char *tuff_trim(char *text);

struct tuff_unit {
    const char *name; /* NULL ends a list. The first is also that of a bare number */
    double size;      /* in the first */
};

/* A decimal number and one of the units, rounded up to a whole number of the first. Without units
 * it must be whole already. */
bool tuff_read_quantity(const char *text, size_t length, const struct tuff_unit *units,
                        uint64_t *quantity);
