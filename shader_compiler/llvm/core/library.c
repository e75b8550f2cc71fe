/* Opens Tuff's own copy of LLVM or else the system's, and fills the table of its functions. */
#include "shader_compiler/llvm/core/library.h"

#include "runtime/base/util.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define QUOTE(word) #word
#define NAME_OF(macro) QUOTE(macro)
#define SONAME "libLLVM.so." NAME_OF(LLVM_VERSION_MAJOR) "." NAME_OF(LLVM_VERSION_MINOR)

struct llvm_functions llvm_functions;

static const char *const function_names[] = {LLVM_FUNCTION_NAMES};
static const char *const initializer_names[] = {
    NAME_OF(LLVM_NATIVE_TARGETINFO),
    NAME_OF(LLVM_NATIVE_TARGET),
    NAME_OF(LLVM_NATIVE_TARGETMC),
    NAME_OF(LLVM_NATIVE_ASMPRINTER),
};

static char private_copy[PATH_MAX]; /* empty if there is none */
static atomic_bool is_open;

/* A thread that is in a library's constructor holds the dynamic linker's lock, and may call Vulkan.
 * So those who open LLVM share this one, and never wait for each other. Only fork() waits. */
static pthread_rwlock_t opening = PTHREAD_RWLOCK_INITIALIZER;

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

static void find_private_copy(void)
{
    static const char *const names[] = {TUFF_PRIVATE_LLVM,
                                        TUFF_LIBDIR_FROM_BINDIR "/" TUFF_PRIVATE_LLVM};
    char folder[PATH_MAX];
    if (!find_own_folder(folder))
        return;
    for (size_t i = 0; i < TUFF_COUNT_OF(names); i++)
        if (snprintf(private_copy, PATH_MAX, "%s/%s", folder, names[i]) < PATH_MAX &&
            access(private_copy, R_OK) == 0)
            return;
    *private_copy = '\0';
}

static void before_fork(void)
{
    pthread_rwlock_wrlock(&opening);
}

static void in_parent(void)
{
    pthread_rwlock_unlock(&opening);
}

static void in_child(void)
{
    pthread_rwlock_init(&opening, NULL);
}

__attribute__((constructor)) static void prepare(void)
{
    find_private_copy();
    pthread_atfork(before_fork, in_parent, in_child);
}

bool llvm_has_private_copy(void)
{
    return *private_copy;
}

static bool find_symbols(void *library, const char *const *names, size_t count, void **symbols)
{
    for (size_t i = 0; i < count; i++) {
        symbols[i] = dlsym(library, names[i]);
        if (!symbols[i])
            return false;
    }
    return true;
}

/* It is never closed: LLVM's global state does not survive that. */
static bool open_library(const char *path)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    void *functions[TUFF_COUNT_OF(function_names)], *initializers[TUFF_COUNT_OF(initializer_names)];
    _Static_assert(sizeof functions == sizeof llvm_functions, "a name for each member");
    void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    if (!library || !find_symbols(library, function_names, TUFF_COUNT_OF(functions), functions) ||
        !find_symbols(library, initializer_names, TUFF_COUNT_OF(initializers), initializers))
        return false;

    pthread_mutex_lock(&lock);
    if (!is_open) {
        memcpy(&llvm_functions, (const void *)functions, sizeof functions);
        for (size_t i = 0; i < TUFF_COUNT_OF(initializers); i++)
            ((void (*)(void))initializers[i])();
        is_open = true;
    }
    pthread_mutex_unlock(&lock);
    return true;
}

bool llvm_open(struct tuff_compile_message *message)
{
    if (is_open)
        return true;
    pthread_rwlock_rdlock(&opening);
    const bool has_opened = (*private_copy && open_library(private_copy)) || open_library(SONAME) ||
                            open_library(TUFF_LLVM_FOLDER "/" SONAME);
    pthread_rwlock_unlock(&opening);
    if (!has_opened)
        snprintf(message->text, sizeof message->text, "LLVM could not be loaded: %s", dlerror());
    return has_opened;
}
