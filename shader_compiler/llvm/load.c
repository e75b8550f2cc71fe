/* Links objects with ORC, into pages of our own. ORC forgets each at once, unless a debugger is to
 * know of it. */
#include "runtime/base/fork.h"
#include "runtime/memory/code_pool.h"
#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/llvm/core/library.h"
#include "shader_compiler/llvm/helpers.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* A relocation takes 24 bytes of the object, and may need a stub and a slot of twice that. */
    LINKED_BYTES_PER_BYTE = 3
};

/* Every object names its entry point alike, so a linker holds one at a time. */
struct linker {
    LLVMOrcLLJITRef jit;
    LLVMOrcJITDylibRef library;
    bool describes;
    char error[256]; /* the first that ORC reported on the side */
    /* Where the sections go. A failure to allocate one would end the process, so they have room. */
    struct tuff_code_block block;
    size_t used;
};

struct llvm_code {
    struct tuff_code_block block;
    struct linker *describer; /* NULL unless it has a linker of its own, for a debugger */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tuff_code_pool pool;
static struct linker shared_linker;

TUFF_HOLD_ACROSS_FORK(lock)

static bool failed(const struct linker *linker, LLVMErrorRef error,
                   struct tuff_compile_message *message)
{
    if (!error)
        return false;
    char *text = LLVMGetErrorMessage(error);
    snprintf(message->text, sizeof message->text, "LLVM could not link the code: %.400s",
             *linker->error ? linker->error : text);
    message->text[strcspn(message->text, "\n")] = 0;
    LLVMDisposeErrorMessage(text);
    return true;
}

/* ORC would print these. */
static void note_error(void *data, LLVMErrorRef error)
{
    struct linker *linker = data;
    char *text = LLVMGetErrorMessage(error);
    if (!*linker->error)
        snprintf(linker->error, sizeof linker->error, "%s", text);
    LLVMDisposeErrorMessage(text);
}

static uint8_t *place_code(void *data, uintptr_t size, unsigned alignment, unsigned id,
                           const char *name)
{
    struct linker *linker = data;
    const size_t offset = tuff_align_up(linker->used, tuff_max(alignment, TUFF_CACHE_LINE));
    if (!tuff_range_fits(offset, size, linker->block.size))
        return NULL;
    linker->used = offset + size;
    return (uint8_t *)linker->block.start + offset;
}

/* A shader's data is constant once it is linked. */
static uint8_t *place_data(void *data, uintptr_t size, unsigned alignment, unsigned id,
                           const char *name, LLVMBool is_read_only)
{
    return place_code(data, size, alignment, id, name);
}

static void *pass_on(void *data)
{
    return data;
}

static void keep_pages(void *data)
{
}

static LLVMBool seal_later(void *data, char **error)
{
    return false;
}

/* Only this older linking layer can tell a debugger what it loads. */
static LLVMOrcObjectLayerRef create_layer(void *data, LLVMOrcExecutionSessionRef session,
                                          const char *triple)
{
    const struct linker *linker = data;
    LLVMOrcObjectLayerRef layer =
        LLVMOrcCreateRTDyldObjectLinkingLayerWithMCJITMemoryManagerLikeCallbacks(
            session, data, pass_on, keep_pages, place_code, place_data, seal_later, keep_pages);
    if (linker->describes)
        LLVMOrcRTDyldObjectLinkingLayerRegisterJITEventListener(
            layer, LLVMCreateGDBRegistrationListener());
    return layer;
}

static LLVMErrorRef start_linker(struct linker *linker)
{
    LLVMOrcLLJITBuilderRef builder = LLVMOrcCreateLLJITBuilder();
    LLVMOrcLLJITBuilderSetObjectLinkingLayerCreator(builder, create_layer, linker);
    LLVMErrorRef error = LLVMOrcCreateLLJIT(&linker->jit, builder);
    if (error)
        return error;
    LLVMOrcExecutionSessionRef session = LLVMOrcLLJITGetExecutionSession(linker->jit);
    LLVMOrcExecutionSessionSetErrorReporter(session, note_error, linker);
    linker->library = LLVMOrcExecutionSessionCreateBareJITDylib(session, "shader");
    for (const struct llvm_helper *helper = llvm_helpers; helper->name && !error; helper++) {
        LLVMOrcCSymbolMapPair symbol = {
            LLVMOrcLLJITMangleAndIntern(linker->jit, helper->name),
            {(uintptr_t)helper->function,
             {LLVMJITSymbolGenericFlagsExported | LLVMJITSymbolGenericFlagsCallable}}};
        error = LLVMOrcJITDylibDefine(linker->library, LLVMOrcAbsoluteSymbols(&symbol, 1));
    }
    return error;
}

static bool is_started(struct linker *linker, struct tuff_compile_message *message)
{
    return linker->jit || !failed(linker, start_linker(linker), message);
}

bool llvm_start(struct tuff_compile_message *message)
{
    if (!llvm_open(message))
        return false;
    pthread_mutex_lock(&lock);
    const bool has_started = is_started(&shared_linker, message);
    pthread_mutex_unlock(&lock);
    return has_started;
}

struct lookup {
    LLVMErrorRef error;
    uintptr_t address;
};

static void finish_lookup(LLVMErrorRef error, LLVMOrcCSymbolMapPairs symbols, size_t count,
                          void *data)
{
    *(struct lookup *)data = (struct lookup){error, error ? 0 : symbols[0].Sym.Address};
}

/* The JIT has no threads, so a lookup links the object and finishes before it returns. */
static struct lookup find_entry(struct linker *linker)
{
    struct lookup lookup = {0};
    LLVMOrcCJITDylibSearchOrderElement where = {linker->library,
                                                LLVMOrcJITDylibLookupFlagsMatchAllSymbols};
    LLVMOrcCLookupSetElement what = {LLVMOrcLLJITMangleAndIntern(linker->jit, LLVM_ENTRY_NAME),
                                     LLVMOrcSymbolLookupFlagsRequiredSymbol};
    LLVMOrcExecutionSessionLookup(LLVMOrcLLJITGetExecutionSession(linker->jit),
                                  LLVMOrcLookupKindStatic, &where, 1, &what, 1, finish_lookup,
                                  &lookup);
    LLVMOrcReleaseSymbolStringPoolEntry(what.Name);
    return lookup;
}

static struct lookup link_object(struct linker *linker, const void *object, size_t size)
{
    LLVMOrcResourceTrackerRef tracker = LLVMOrcJITDylibCreateResourceTracker(linker->library);
    LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRangeCopy(object, size, "shader");
    struct lookup lookup = {LLVMOrcLLJITAddObjectFileWithRT(linker->jit, tracker, buffer)};
    if (!lookup.error)
        lookup = find_entry(linker);
    if (!linker->describes)
        LLVMConsumeError(LLVMOrcResourceTrackerRemove(tracker));
    LLVMOrcReleaseResourceTracker(tracker);
    return lookup;
}

static enum tuff_compile_status load(struct llvm_code *code, const void *object, size_t size,
                                     tuff_shader_entry **entry,
                                     struct tuff_compile_message *message)
{
    struct linker *linker = code->describer ? code->describer : &shared_linker;
    *linker->error = 0;
    if (!is_started(linker, message))
        return TUFF_COMPILE_UNSUPPORTED;
    linker->block = code->block = tuff_code_allocate(&pool, LINKED_BYTES_PER_BYTE * size);
    linker->used = 0;
    if (!code->block.start)
        return TUFF_COMPILE_OUT_OF_MEMORY;

    const struct lookup lookup = link_object(linker, object, size);
    if (failed(linker, lookup.error, message))
        return TUFF_COMPILE_INVALID;
    *entry = (tuff_shader_entry *)lookup.address;
    return tuff_code_seal(&pool, &code->block, linker->used) ? TUFF_COMPILE_OK
                                                             : TUFF_COMPILE_OUT_OF_MEMORY;
}

enum tuff_compile_status llvm_load(const void *object, size_t size, bool is_described,
                                   struct llvm_code **code, tuff_shader_entry **entry,
                                   struct tuff_compile_message *message)
{
    if (!llvm_open(message))
        return TUFF_COMPILE_UNSUPPORTED;
    *code = calloc(1, sizeof **code + (is_described ? sizeof(struct linker) : 0));
    if (!*code)
        return TUFF_COMPILE_OUT_OF_MEMORY;
    if (is_described) {
        (*code)->describer = (struct linker *)(*code + 1);
        (*code)->describer->describes = true;
    }
    pthread_mutex_lock(&lock);
    const enum tuff_compile_status status = load(*code, object, size, entry, message);
    pthread_mutex_unlock(&lock);
    return status;
}

void llvm_unload(struct llvm_code *code)
{
    pthread_mutex_lock(&lock);
    if (code->describer && code->describer->jit)
        LLVMConsumeError(LLVMOrcDisposeLLJIT(code->describer->jit));
    tuff_code_free(&pool, code->block);
    pthread_mutex_unlock(&lock);
    free(code);
}
