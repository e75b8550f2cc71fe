/* Numbers the module's source files. */
#include "shader_compiler/spirv/lines.h"

#include "runtime/base/log.h"

#include <string.h>

static const char *file_name(struct spirv_translator *t, uint32_t id)
{
    const struct spirv_instr *definition = spirv_id(t, id)->definition;
    if (definition && definition->op == SpvOpExtInst && definition->count > 2)
        definition = spirv_id(t, definition->words[2])->definition;
    return definition && definition->op == SpvOpString ? spirv_string_of(t, definition, 0) : "";
}

/* 0 if it has no name, or there are too many. */
static uint32_t number_file(struct spirv_translator *t, uint32_t id)
{
    const char *name = file_name(t, id);
    struct ir_shader *shader = t->shader;
    uint32_t index = 0;
    while (index < shader->files.count && (const char *)shader->files.items[index]->data != name)
        index++;
    if (!*name || index >= ir_mask(32 - IR_LINE_BITS))
        return 0;
    if (index == shader->files.count) {
        ir_push(t->context, &shader->files, ir_variable_create(shader, strlen(name) + 1));
        shader->files.items[index]->data = (const uint8_t *)name;
    }
    if (index == 0)
        tuff_copy_text(shader->info.source_name, sizeof shader->info.source_name, basename(name));
    return index + 1;
}

void spirv_set_line(struct spirv_translator *t, uint32_t file, uint32_t line)
{
    t->b.line = number_file(t, file) << IR_LINE_BITS | ir_min(line, ir_mask(IR_LINE_BITS));
}

void spirv_declare_source(struct spirv_translator *t)
{
    if (t->instr->count > 2)
        number_file(t, spirv_word(t, 2));
}
