/* Drives LLVM from an empty module to an object file. Each compilation has a context of its own. */
#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/llvm/debug_info.h"
#include "shader_compiler/llvm/effort.h"
#include "shader_compiler/llvm/entry.h"
#include "shader_compiler/llvm/widen_masks.h"

#include <elf.h>
#include <stdlib.h>
#include <string.h>

/* The code arrives vectorised and folded, so little is left to do. Dead code goes first, or
 * the addresses that only slow ways compute would be merged back into the fast ones. */
#define PASSES(hoisting) "function(mem2reg,adce,early-cse,simplifycfg," hoisting "adce)"

enum {
    /* In a longer function, hoisted values only spill, and tracking them takes quadratic time. */
    MAX_HOISTING_BLOCKS = 400,
};

struct job {
    struct emitter e;
    const struct llvm_listings *listings;
    LLVMTargetMachineRef machine;
    struct tuff_shader_binary object;
    /* What a failure leaves to free: */
    char *error;
    LLVMMemoryBufferRef output;
};

static _Noreturn void fail(struct job *job, const char *step)
{
    if (job->error)
        job->error[strcspn(job->error, "\n")] = 0;
    ir_fail(job->e.shader->context, TUFF_COMPILE_UNSUPPORTED, "LLVM could not %s: %s", step,
            job->error ? job->error : "no reason given");
}

static void create_machine(struct job *job, LLVMCodeGenOptLevel level)
{
    const struct llvm_target *target = job->e.target;
    LLVMTargetRef backend;
    if (LLVMGetTargetFromTriple(target->triple, &backend, &job->error))
        fail(job, "find the host's target");
    if (job->machine)
        LLVMDisposeTargetMachine(job->machine);
    job->machine = LLVMCreateTargetMachine(backend, target->triple, target->cpu, target->features,
                                           level, LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(job->machine);
    LLVMSetModuleDataLayout(job->e.module, layout);
    LLVMDisposeTargetData(layout);
    LLVMSetTarget(job->e.module, target->triple);
}

static void optimize(struct job *job)
{
    /* Code generation would end the process on a bad module. */
    if (LLVMVerifyModule(job->e.module, LLVMReturnStatusAction, &job->error))
        fail(job, "accept the module");
    LLVMDisposeMessage(job->error);
    job->error = NULL;

    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    const char *passes = LLVMCountBasicBlocks(job->e.function) > MAX_HOISTING_BLOCKS
                             ? PASSES("")
                             : PASSES("loop-mssa(licm),");
    LLVMErrorRef error = LLVMRunPasses(job->e.module, passes, job->machine, options);
    LLVMDisposePassBuilderOptions(options);
    if (error) {
        LLVMConsumeError(error);
        fail(job, "run its passes");
    }
}

static struct tuff_shader_binary generate(struct job *job, LLVMCodeGenFileType type)
{
    if (LLVMTargetMachineEmitToMemoryBuffer(job->machine, job->e.module, type, &job->error,
                                            &job->output))
        fail(job, "generate code");
    size_t size = LLVMGetBufferSize(job->output);
    void *bytes =
        memcpy(ir_allocate(job->e.shader->context, 1, size), LLVMGetBufferStart(job->output), size);
    LLVMDisposeMemoryBuffer(job->output);
    job->output = NULL;
    return (struct tuff_shader_binary){bytes, size};
}

static void run(void *data)
{
    struct job *job = data;
    struct emitter *e = &job->e;
    e->shapes = ir_analyze_shapes(e->shader);
    e->groups = ir_plan_accesses(e->shader, &e->shapes);
    if (job->listings->accesses)
        ir_print_accesses(e->shader, e->groups, job->listings->accesses);

    create_machine(job, LLVMCodeGenLevelLess);
    emit_shader(e);
    const enum llvm_effort effort = llvm_choose_effort(e);
    if (effort == LLVM_EFFORT_TOO_GREAT)
        ir_fail(e->shader->context, TUFF_COMPILE_UNSUPPORTED,
                "a shader is too large for LLVM to compile in reasonable time");
    if (effort == LLVM_EFFORT_QUICK)
        create_machine(job, LLVMCodeGenLevelNone);
    optimize(job);
    if (!e->target->has_mask_registers)
        emit_widen_masks(e);
    if (job->listings->llvm_ir) {
        char *text = LLVMPrintModuleToString(e->module);
        fputs(text, job->listings->llvm_ir);
        LLVMDisposeMessage(text);
    }
    job->object = generate(job, job->listings->assembly ? LLVMAssemblyFile : LLVMObjectFile);
    if (job->listings->assembly)
        fwrite(job->object.bytes, 1, job->object.size, job->listings->assembly);
}

struct tuff_shader_binary llvm_compile(struct ir_shader *shader, const struct llvm_target *target,
                                       const struct llvm_listings *listings)
{
    struct job job = {.e = {.shader = shader, .target = target, .llvm = LLVMContextCreate()},
                      .listings = listings};
    job.e.module = LLVMModuleCreateWithNameInContext("shader", job.e.llvm);
    job.e.b = LLVMCreateBuilderInContext(job.e.llvm);
    enum tuff_compile_status status = ir_context_try(shader->context, run, &job);

    emit_end_debug_info(&job.e);
    LLVMDisposeMessage(job.error);
    if (job.output)
        LLVMDisposeMemoryBuffer(job.output);
    if (job.machine)
        LLVMDisposeTargetMachine(job.machine);
    LLVMDisposeBuilder(job.e.b);
    LLVMDisposeModule(job.e.module);
    LLVMContextDispose(job.e.llvm);
    if (status != TUFF_COMPILE_OK)
        longjmp(*shader->context->on_failure, 1);
    return job.object;
}

uint32_t llvm_code_bytes(struct tuff_shader_binary object)
{
    const Elf64_Ehdr *header = object.bytes;
    if (object.size < sizeof *header || memcmp(header->e_ident, ELFMAG, SELFMAG) != 0)
        return 0;
    const Elf64_Shdr *sections = (const void *)((const char *)header + header->e_shoff);
    for (unsigned i = 0; i < header->e_shnum; i++)
        if (sections[i].sh_flags & SHF_EXECINSTR && sections[i].sh_size)
            return sections[i].sh_size;
    return 0;
}
