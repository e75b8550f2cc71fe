/* Opens a library and looks up its symbols. */
#include "src/present/library.h"

#include "runtime/base/fork.h"
#include "runtime/base/log.h"

#include <dlfcn.h>
#include <string.h>

enum {
    MAX_SYMBOLS = 64,
};

/* Never held around the dynamic linker, whose own lock a caller of Vulkan may have. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

TUFF_HOLD_ACROSS_FORK(lock)

bool tuff_library_open(struct tuff_library *library)
{
    if (library->is_open)
        return true;
    void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
    void *symbols[MAX_SYMBOLS];
    size_t count = 0;
    while (handle && count < MAX_SYMBOLS && library->names[count] &&
           (symbols[count] = dlsym(handle, library->names[count])))
        count++;

    if (library->names[count]) {
        const char *cause = dlerror();
        if (library->needed_for && !atomic_exchange(&library->is_reported, true))
            tuff_log("presenting to %s needs %s: %s.", library->needed_for, library->soname, cause);
        if (handle)
            dlclose(handle);
        return false;
    }
    pthread_mutex_lock(&lock);
    if (!library->is_open)
        memcpy(library->pointers, (const void *)symbols, count * sizeof *symbols);
    library->is_open = true;
    pthread_mutex_unlock(&lock);
    return true;
}
