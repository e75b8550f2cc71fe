/* For tests that look at the whole process, or change it. */
#pragma once

#include "tests/api/fixture.h"

/* A sanitizer has its own threads, allocator and address space, and its own check for leaks. */
void skip_under_sanitizers(void);

size_t mapped_bytes(void);
size_t resident_bytes(void);

/* It uses nothing of the fixture, so that any thread may call it. Returns the sum of the marks,
 * which should be 40000. */
uint32_t open_dispatch_and_close(void);

/* Runs `body` in a forked child, and then exit(). */
void assert_child_exits_cleanly(void (*body)(size_t argument), size_t argument);
