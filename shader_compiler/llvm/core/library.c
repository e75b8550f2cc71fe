/* Opens Tuff's own copy of LLVM or else the system's, and fills the table of its functions. */
#include "shader_compiler/llvm/core/library.h"

#include "runtime/base/fork.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define QUOTE(word) #word
#define NAME_OF(macro) QUOTE(macro)
#define SONAME "libLLVM.so." NAME_OF(LLVM_VERSION_MAJOR) "." NAME_OF(LLVM_VERSION_MINOR)

struct llvm_functions llvm_functions;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

TUFF_HOLD_ACROSS_FORK(lock)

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

/* The folder of the driver, or of the program that holds this code. */
static bool find_own_folder(char folder[PATH_MAX])
{
    Dl_info symbol;
    struct link_map *binary;
    if (!dladdr1(&llvm_functions, &symbol, (void **)&binary, RTLD_DL_LINKMAP))
        return false;
    if (*binary->l_name)
        return dlinfo(binary, RTLD_DI_ORIGIN, folder) == 0;
    if (!realpath("/proc/self/exe", folder))
        return false;
    *strrchr(folder, '/') = '\0';
    return true;
}

static bool find_private_copy(char path[PATH_MAX])
{
    static const char *const names[] = {TUFF_PRIVATE_LLVM,
                                        TUFF_LIBDIR_FROM_BINDIR "/" TUFF_PRIVATE_LLVM};
    char folder[PATH_MAX];
    if (!find_own_folder(folder))
        return false;
    for (size_t i = 0; i < TUFF_COUNT_OF(names); i++)
        if (snprintf(path, PATH_MAX, "%s/%s", folder, names[i]) < PATH_MAX &&
            access(path, R_OK) == 0)
            return true;
    return false;
}

bool llvm_has_private_copy(void)
{
    char path[PATH_MAX];
    return find_private_copy(path);
}

/* It is never closed: LLVM's global state does not survive that. */
static bool open_library(const char *path)
{
    void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    return library && fill_table(library) && register_host_target(library);
}

static bool open_any_library(void)
{
    char path[PATH_MAX];
    return (find_private_copy(path) && open_library(path)) || open_library(SONAME) ||
           open_library(TUFF_LLVM_FOLDER "/" SONAME);
}

bool llvm_open(struct tuff_compile_message *message)
{
    static bool is_open;
    pthread_mutex_lock(&lock);
    is_open = is_open || open_any_library();
    const bool has_started = is_open;
    pthread_mutex_unlock(&lock);
    if (!has_started)
        snprintf(message->text, sizeof message->text, "LLVM could not be loaded: %s", dlerror());
    return has_started;
}
