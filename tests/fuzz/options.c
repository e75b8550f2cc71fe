/* Each line of the input is the value of the next option. */
#include "runtime/base/options.h"
#include "runtime/base/typed_text.h"
#include "runtime/base/util.h"
#include "tests/fuzz/target.h"

#include <stdio.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {
        "TUFF_DEBUG",       "TUFF_THREADS",    "TUFF_SUBGROUP_SIZE", "TUFF_ISA",
        "TUFF_SKIP_PASSES", "TUFF_CACHE",      "TUFF_CACHE_SIZE",    "TUFF_SCHEDULE",
        "TUFF_FAULT",       "TUFF_TIMEOUT_MS", "TUFF_HIDE",          "TUFF_DEVICE_TYPE",
        "TUFF_PROTECTED",   "TUFF_TRACE_FILE",
    };
    /* Unlike setenv, putenv keeps no copy of each value. */
    static char settings[TUFF_COUNT_OF(names)][8192];
    char *text = strndup((const char *)data, size), *rest = text;
    for (size_t i = 0; i < TUFF_COUNT_OF(names); i++) {
        const char *value = strsep(&rest, "\n");
        snprintf(settings[i], sizeof settings[i], "%s=%s", names[i], value ? value : "");
        putenv(settings[i]);
    }
    free(text);

    struct tuff_options options;
    tuff_options_read(&options);
    expect(options.threads <= TUFF_MAX_THREADS && options.schedule.order <= TUFF_ORDER_SHUFFLE);
    expect(__builtin_popcount(options.subgroup_size) == 1 && options.cache_mebibytes > 0);
    const char *list = options.hidden_names, *name;
    for (size_t length; (length = tuff_next_name(&list, &name));)
        expect(name + length == list && strcspn(name, ", ") >= length);
    return 0;
}
