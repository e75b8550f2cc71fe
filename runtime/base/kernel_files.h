/* Numbers in the small text files of /proc and /sys. Zero stands for a missing file or field, and
 * for "max" and -1. */
#pragma once

#include <stdint.h>

/* The number that is word `position` of the file, counting from 0. */
uint64_t tuff_read_number(const char *folder, const char *name, int position);

/* The number after `key`, which starts a line. One in kB is given in bytes. */
uint64_t tuff_read_field(const char *folder, const char *name, const char *key);
