/* One function, with a scope for each source file. */
#include "shader_compiler/llvm/debug_info.h"

#include <string.h>

struct debug_info {
    LLVMDIBuilderRef builder;
    LLVMMetadataRef *scopes; /* by file */
};

static LLVMMetadataRef describe_file(const struct debug_info *info, const char *name)
{
    return LLVMDIBuilderCreateFile(info->builder, name, strlen(name), "", 0);
}

static LLVMMetadataRef describe_function(const struct debug_info *info, const char *name,
                                         const char *source)
{
    LLVMMetadataRef file = describe_file(info, source);
    LLVMDIBuilderCreateCompileUnit(info->builder, LLVMDWARFSourceLanguageC, file, "Tuff",
                                   strlen("Tuff"), true, "", 0, 0, "", 0, LLVMDWARFEmissionFull, 0,
                                   false, false, "", 0, "", 0);
    LLVMMetadataRef type =
        LLVMDIBuilderCreateSubroutineType(info->builder, file, NULL, 0, LLVMDIFlagZero);
    return LLVMDIBuilderCreateFunction(info->builder, file, name, strlen(name), "", 0, file, 0,
                                       type, false, true, 0, LLVMDIFlagZero, true);
}

void emit_begin_debug_info(struct emitter *e)
{
    const struct ir_shader *shader = e->shader;
    if (!shader->debugging.describes)
        return;
    struct debug_info *info = ir_new(shader->context, struct debug_info, 1);
    info->scopes = ir_new(shader->context, LLVMMetadataRef, shader->files.count + 1);
    info->builder = LLVMCreateDIBuilder(e->module);
    e->debug_info = info;
    static const char version[] = "Debug Info Version";
    LLVMAddModuleFlag(e->module, LLVMModuleFlagBehaviorWarning, version, strlen(version),
                      LLVMValueAsMetadata(emit_int(e, 32, LLVMDebugMetadataVersion())));

    const char *source =
        shader->files.count ? (const char *)shader->files.items[0]->data : "shader";
    info->scopes[0] = describe_function(
        info, shader->name && *shader->name ? shader->name : basename(source), source);
    LLVMSetSubprogram(e->function, info->scopes[0]);
    for (uint32_t i = 0; i < shader->files.count; i++)
        info->scopes[i + 1] = LLVMDIBuilderCreateLexicalBlockFile(
            info->builder, info->scopes[0],
            describe_file(info, (const char *)shader->files.items[i]->data), 0);
    emit_source_line(e, 0);
}

void emit_source_line(struct emitter *e, uint32_t line)
{
    if (e->debug_info)
        LLVMSetCurrentDebugLocation2(e->b, LLVMDIBuilderCreateDebugLocation(
                                               e->llvm, ir_line_number(line), 0,
                                               e->debug_info->scopes[line >> IR_LINE_BITS], NULL));
}

void emit_end_debug_info(struct emitter *e)
{
    if (!e->debug_info)
        return;
    LLVMDIBuilderFinalize(e->debug_info->builder);
    LLVMDisposeDIBuilder(e->debug_info->builder);
    e->debug_info = NULL;
}
