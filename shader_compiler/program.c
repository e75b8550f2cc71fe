/* Turns a binary into a program: linked machine code, or IR for the oracle. */
#include "runtime/shader/host.h"
#include "shader_compiler/binary.h"
#include "shader_compiler/compiler.h"
#include "shader_compiler/interpreter/interpreter.h"
#include "shader_compiler/ir/text.h"
#include "shader_compiler/llvm/backend.h"

#include <stdlib.h>
#include <string.h>

struct program {
    struct tuff_shader_program base;
    struct llvm_code *code;
    /* For the oracle: */
    const char *text;
    struct ir_context context;
    const struct ir_interpreter *interpreter;
};

static void interpret(const struct tuff_shader_args *args, void *scratch, uint32_t first_x,
                      uint32_t end_x, uint32_t y, uint32_t z,
                      const struct tuff_shader_program *program)
{
    for (uint32_t x = first_x; x < end_x && tuff_shader_goes_on(args); x++)
        ir_interpret_workgroup(((const struct program *)program)->interpreter, args, scratch,
                               (uint32_t[]){x, y, z});
}

static void prepare_to_interpret(void *data)
{
    struct program *program = data;
    struct ir_shader *shader = ir_parse(&program->context, program->text);
    program->interpreter = ir_interpreter_create(shader);
    program->base.info.scratch_bytes = shader->info.scratch_bytes;
    program->base.info.private_offset = shader->info.shared_bytes;
    program->base.entry = interpret;
}

static enum tuff_compile_status load(struct program *program, const char *bytes, size_t size,
                                     struct tuff_compile_message *message)
{
    struct tuff_binary_header header = {0};
    if (size > sizeof header)
        memcpy(&header, bytes, sizeof header);
    if (header.version != TUFF_BINARY_VERSION || (header.is_interpreted && bytes[size - 1])) {
        snprintf(message->text, sizeof message->text,
                 "the shader binary is cut short or of another version");
        return TUFF_COMPILE_INVALID;
    }
    program->base.info = header.info;
    program->base.code_bytes = header.code_bytes;
    if (!header.is_interpreted)
        return llvm_load(bytes + sizeof header, size - sizeof header, header.is_described,
                         &program->code, &program->base.entry, message);
    program->text = bytes + sizeof header;
    program->context.message = message;
    return ir_context_try(&program->context, prepare_to_interpret, program);
}

enum tuff_compile_status tuff_shader_load(const void *bytes, size_t size,
                                          struct tuff_shader_program **program,
                                          struct tuff_compile_message *message)
{
    *message->text = 0;
    struct program *loaded = calloc(1, sizeof *loaded);
    enum tuff_compile_status status =
        loaded ? load(loaded, bytes, size, message) : TUFF_COMPILE_OUT_OF_MEMORY;
    if (status == TUFF_COMPILE_OK) {
        *program = &loaded->base;
        return status;
    }
    if (status == TUFF_COMPILE_OUT_OF_MEMORY)
        snprintf(message->text, sizeof message->text, "out of memory");
    if (loaded)
        ir_context_finish(&loaded->context);
    free(loaded);
    return status;
}

void tuff_shader_unload(struct tuff_shader_program *program)
{
    struct program *loaded = (struct program *)program;
    if (loaded->code)
        llvm_unload(loaded->code);
    ir_context_finish(&loaded->context);
    free(loaded);
}
