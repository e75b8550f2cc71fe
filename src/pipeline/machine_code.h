/* The step from a blob of IR to one with machine code, in the foreground or the background. */
#pragma once

#include "src/pipeline/disk_cache.h"

/* Also stores the result on disk. Release it with free(). Returns NULL on failure. `name` is for
 * the trace. */
struct tuff_blob *tuff_compile_blob(const struct tuff_blob *translated,
                                    const struct tuff_disk_cache *disk, const char *name,
                                    struct tuff_compile_message *failure);

/* Tells that a shader stays in the quick tier, the first time that it happens in the process. */
void tuff_report_compile_failure(const struct tuff_compile_message *failure);
