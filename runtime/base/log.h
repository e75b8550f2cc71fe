/* The driver's only output: single `tuff:` lines on standard error. */
#pragma once

#include "runtime/base/util.h"

enum {
    TUFF_MAX_LOG_LINE = 1536,
};

/* Any thread may call. Control characters become spaces, so a user's text stays on its line. */
void tuff_log(const char *format, ...) TUFF_PRINTF(1);

/* Copies as much of `text` as fits, and never half a UTF-8 character. */
void tuff_copy_text(char *destination, size_t capacity, const char *text);
