/* Opens LLVM, and fills the table of its functions. */
#include "shader_compiler/llvm/core/library.h"

#include "runtime/base/util.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#define QUOTE(word) #word
#define NAME_OF(macro) QUOTE(macro)
#define SONAME "libLLVM.so." NAME_OF(LLVM_VERSION_MAJOR) "." NAME_OF(LLVM_VERSION_MINOR)

struct llvm_functions llvm_functions;

static bool fill_table(void *library)
{
    static const char *const names[] = {LLVM_FUNCTION_NAMES};
    void *functions[TUFF_COUNT_OF(names)];
    _Static_assert(sizeof functions == sizeof llvm_functions, "a name for each member");
    for (size_t i = 0; i < TUFF_COUNT_OF(names); i++) {
        functions[i] = dlsym(library, names[i]);
        if (!functions[i])
            return false;
    }
    memcpy(&llvm_functions, (const void *)functions, sizeof functions);
    return true;
}

static bool register_host_target(void *library)
{
    static const char *const names[] = {
        NAME_OF(LLVM_NATIVE_TARGETINFO),
        NAME_OF(LLVM_NATIVE_TARGET),
        NAME_OF(LLVM_NATIVE_TARGETMC),
        NAME_OF(LLVM_NATIVE_ASMPRINTER),
    };
    for (size_t i = 0; i < TUFF_COUNT_OF(names); i++) {
        void (*initialize)(void) = (void (*)(void))dlsym(library, names[i]);
        if (!initialize)
            return false;
        initialize();
    }
    return true;
}

/* It is never closed: LLVM's global state does not survive that. */
static bool open_library(void)
{
    void *library = dlopen(SONAME, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        library = dlopen(TUFF_LLVM_FOLDER "/" SONAME, RTLD_LAZY | RTLD_LOCAL);
    return library && fill_table(library) && register_host_target(library);
}

bool llvm_open(struct tuff_compile_message *message)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static bool is_open;
    pthread_mutex_lock(&lock);
    is_open = is_open || open_library();
    const bool has_started = is_open;
    pthread_mutex_unlock(&lock);
    if (!has_started)
        snprintf(message->text, sizeof message->text, "LLVM could not be loaded: %s", dlerror());
    return has_started;
}
