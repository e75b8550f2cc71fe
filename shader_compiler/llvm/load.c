/* Links objects with ORC. One JIT serves the process for as long as any code is loaded. */
#include "runtime/image/serve.h"
#include "runtime/shader/lanes.h"
#include "runtime/shader/print.h"
#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/llvm/core/library.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct llvm_code {
    struct linker *linker;
    LLVMOrcResourceTrackerRef tracker;
    LLVMOrcJITDylibRef library;
};

/* Every object names its entry point alike, so each has a library to itself. The C API cannot
 * remove a library, so emptied ones wait for the next object. */
struct linker {
    LLVMOrcLLJITRef jit;
    LLVMOrcJITDylibRef *spares;
    size_t library_count, spare_count;
    char error[256]; /* the first that ORC reported on the side */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* Only LLVM's older linking layer can tell a debugger what it loads. */
static struct linker plain_linker, describing_linker;

/* LLVM passes half floats in the low bits of a float register. */
static float extend_half(float half)
{
    uint32_t word;
    memcpy(&word, &half, sizeof word);
    return (float)ir_decode_float(word & 0xffff, 16);
}

static float truncate_to_half(float value)
{
    uint32_t word = ir_encode_float(value, 16);
    memcpy(&value, &word, sizeof value);
    return value;
}

#define HELPER(function) {#function, (void (*)(void))(function)}

/* The loader opens the driver privately, so nothing can be looked up by name. Most of these are
 * calls that LLVM invents when the host lacks an instruction. */
static const struct {
    const char *name;
    void (*function)(void);
} helpers[] = {
    HELPER(tuff_shader_print),
    HELPER(tuff_image_serve),
    HELPER(tuff_shader_gather),
    HELPER(tuff_shader_gather_global),
    HELPER(tuff_shader_scatter),
    HELPER(tuff_shader_scatter_global),
    HELPER(tuff_shader_check_address),
    HELPER(tuff_shader_extent),
    HELPER(tuff_shader_goes_on),
    HELPER(tuff_shader_observe),
    HELPER(memcpy),
    HELPER(memmove),
    HELPER(memset),
    HELPER(fma),
    HELPER(fmaf),
    HELPER(fmin),
    HELPER(fminf),
    HELPER(fmax),
    HELPER(fmaxf),
    {"__extendhfsf2", (void (*)(void))extend_half},
    {"__truncsfhf2", (void (*)(void))truncate_to_half},
};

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

static LLVMOrcObjectLayerRef create_describing_layer(void *data, LLVMOrcExecutionSessionRef session,
                                                     const char *triple)
{
    LLVMOrcObjectLayerRef layer =
        LLVMOrcCreateRTDyldObjectLinkingLayerWithSectionMemoryManager(session);
    LLVMOrcRTDyldObjectLinkingLayerRegisterJITEventListener(layer,
                                                            LLVMCreateGDBRegistrationListener());
    return layer;
}

static LLVMErrorRef start_jit(struct linker *linker)
{
    LLVMOrcLLJITBuilderRef builder = LLVMOrcCreateLLJITBuilder();
    if (linker == &describing_linker)
        LLVMOrcLLJITBuilderSetObjectLinkingLayerCreator(builder, create_describing_layer, NULL);
    LLVMErrorRef error = LLVMOrcCreateLLJIT(&linker->jit, builder);
    if (!error)
        LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(linker->jit),
                                                note_error, linker);
    return error;
}

static void stop_jit(struct linker *linker)
{
    LLVMConsumeError(LLVMOrcDisposeLLJIT(linker->jit));
    free((void *)linker->spares);
    linker->jit = NULL;
    linker->spares = NULL;
    linker->library_count = linker->spare_count = 0;
}

static LLVMErrorRef add_library(struct linker *linker)
{
    char name[32];
    snprintf(name, sizeof name, "shader%zu", linker->library_count++);
    LLVMOrcJITDylibRef library = linker->spares[linker->spare_count++] =
        LLVMOrcExecutionSessionCreateBareJITDylib(LLVMOrcLLJITGetExecutionSession(linker->jit),
                                                  name);
    LLVMOrcCSymbolMapPair symbols[IR_LENGTH(helpers)];
    for (size_t i = 0; i < IR_LENGTH(helpers); i++)
        symbols[i] = (LLVMOrcCSymbolMapPair){
            LLVMOrcLLJITMangleAndIntern(linker->jit, helpers[i].name),
            {(uintptr_t)helpers[i].function,
             {LLVMJITSymbolGenericFlagsExported | LLVMJITSymbolGenericFlagsCallable}}};
    return LLVMOrcJITDylibDefine(library, LLVMOrcAbsoluteSymbols(symbols, IR_LENGTH(symbols)));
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
static struct lookup link_object(struct llvm_code *code, const void *object, size_t size)
{
    struct linker *linker = code->linker;
    LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRangeCopy(object, size, "shader");
    struct lookup lookup = {LLVMOrcLLJITAddObjectFileWithRT(linker->jit, code->tracker, buffer)};
    if (lookup.error)
        return lookup;
    LLVMOrcCJITDylibSearchOrderElement where = {code->library,
                                                LLVMOrcJITDylibLookupFlagsMatchAllSymbols};
    LLVMOrcCLookupSetElement what = {LLVMOrcLLJITMangleAndIntern(linker->jit, LLVM_ENTRY_NAME),
                                     LLVMOrcSymbolLookupFlagsRequiredSymbol};
    LLVMOrcExecutionSessionLookup(LLVMOrcLLJITGetExecutionSession(linker->jit),
                                  LLVMOrcLookupKindStatic, &where, 1, &what, 1, finish_lookup,
                                  &lookup);
    LLVMOrcReleaseSymbolStringPoolEntry(what.Name);
    return lookup;
}

static void release(struct llvm_code *code)
{
    struct linker *linker = code->linker;
    if (code->tracker) {
        LLVMConsumeError(LLVMOrcResourceTrackerRemove(code->tracker));
        LLVMOrcReleaseResourceTracker(code->tracker);
        linker->spares[linker->spare_count++] = code->library;
    }
    if (linker->jit && linker->spare_count == linker->library_count)
        stop_jit(linker);
    free(code);
}

static enum tuff_compile_status load(struct llvm_code *code, const void *object, size_t size,
                                     tuff_shader_entry **entry,
                                     struct tuff_compile_message *message)
{
    struct linker *linker = code->linker;
    *linker->error = 0;
    if (!linker->jit && failed(linker, start_jit(linker), message))
        return TUFF_COMPILE_UNSUPPORTED;
    if (!linker->spare_count) {
        void *spares =
            reallocarray((void *)linker->spares, linker->library_count + 1, sizeof *linker->spares);
        if (!spares)
            return TUFF_COMPILE_OUT_OF_MEMORY;
        linker->spares = (LLVMOrcJITDylibRef *)spares;
        if (failed(linker, add_library(linker), message))
            return TUFF_COMPILE_UNSUPPORTED;
    }
    code->library = linker->spares[--linker->spare_count];
    code->tracker = LLVMOrcJITDylibCreateResourceTracker(code->library);
    struct lookup lookup = link_object(code, object, size);
    *entry = (tuff_shader_entry *)lookup.address;
    return failed(linker, lookup.error, message) ? TUFF_COMPILE_INVALID : TUFF_COMPILE_OK;
}

enum tuff_compile_status llvm_load(const void *object, size_t size, bool is_described,
                                   struct llvm_code **code, tuff_shader_entry **entry,
                                   struct tuff_compile_message *message)
{
    if (!llvm_open(message))
        return TUFF_COMPILE_UNSUPPORTED;
    *code = calloc(1, sizeof **code);
    if (!*code)
        return TUFF_COMPILE_OUT_OF_MEMORY;
    (*code)->linker = is_described ? &describing_linker : &plain_linker;
    pthread_mutex_lock(&lock);
    enum tuff_compile_status status = load(*code, object, size, entry, message);
    if (status != TUFF_COMPILE_OK)
        release(*code);
    pthread_mutex_unlock(&lock);
    return status;
}

void llvm_unload(struct llvm_code *code)
{
    pthread_mutex_lock(&lock);
    release(code);
    pthread_mutex_unlock(&lock);
}
