/* The driver's only output: single `tuff:` lines on standard error. */
#pragma once

#include "runtime/base/util.h"

enum {
    TUFF_MAX_LOG_LINE = 1536,
};

/* Turns control characters into spaces, so that a user's text stays text on one line. */
void tuff_flatten_text(char *text);

/* Any thread may call. The line is flattened. */
void tuff_log(const char *format, ...) TUFF_PRINTF(1);

/* Copies as much of `text` as fits, and never half a UTF-8 character. */
void tuff_copy_text(char *destination, size_t capacity, const char *text);
