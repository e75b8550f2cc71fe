/* Calls LLVM, and keeps what it made. */
#include "src/pipeline/machine_code.h"

#include "runtime/base/host.h"
#include "runtime/base/log.h"
#include "runtime/base/trace.h"

#include <stdlib.h>

struct tuff_blob *tuff_compile_blob(const struct tuff_blob *translated,
                                    const struct tuff_disk_cache *disk, const char *name,
                                    struct tuff_compile_message *failure)
{
    struct tuff_shader_binary binary;
    const uint64_t start = tuff_now();
    const enum tuff_compile_status status =
        tuff_shader_compile(tuff_blob_binary(translated), &binary, failure);
    if (tuff_is_tracing())
        tuff_trace_span("compile", "compile", name, start);
    if (status != TUFF_COMPILE_OK)
        return NULL;
    struct tuff_blob *blob =
        tuff_blob_create(disk->uuid, &translated->key, &binary, tuff_blob_warning(translated).text);
    free(binary.bytes);
    if (blob)
        tuff_disk_cache_store(disk, blob);
    else
        *failure = (struct tuff_compile_message){"out of memory"};
    return blob;
}

void tuff_report_compile_failure(const struct tuff_compile_message *failure)
{
    static atomic_flag has_told = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&has_told))
        tuff_log("%s. Shaders that cannot be compiled stay in the quick tier, which gives the same "
                 "results more slowly.",
                 failure->text);
}
