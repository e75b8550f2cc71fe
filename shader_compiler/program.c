/* Turns a binary into a program: linked machine code, steps for the quick tier, or IR for the
 * oracle. */
#include "runtime/shader/tier_up.h"
#include "shader_compiler/binary.h"
#include "shader_compiler/compiler.h"
#include "shader_compiler/interpreter/interpreter.h"
#include "shader_compiler/ir/pack.h"
#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/llvm/core/cpu.h"
#include "shader_compiler/quick/workgroups.h"

#include <stdlib.h>
#include <string.h>

struct program {
    union {
        struct tuff_shader_program base;
        struct quick_program quick;
    };
    struct llvm_code *code;
    struct ir_context context; /* only the oracle keeps it */
    const struct ir_interpreter *interpreter;
};

struct loading {
    struct program *program;
    struct tuff_binary_parts binary;
};

static uint32_t interpret(const struct tuff_shader_args *args, void *scratch, uint32_t first_x,
                          uint32_t end_x, uint32_t y, uint32_t z,
                          const struct tuff_shader_program *program)
{
    ir_interpret_row(((const struct program *)program)->interpreter, args, scratch,
                     (uint32_t[]){first_x, y, z}, end_x);
    return end_x;
}

static void load_for_oracle(void *data)
{
    const struct loading *loading = data;
    struct program *program = loading->program;
    struct tuff_shader_binary ir = loading->binary.ir;
    ir.bytes = memcpy(ir_allocate(&program->context, 1, ir.size), ir.bytes, ir.size);
    struct ir_shader *shader = ir_unpack(&program->context, ir);
    program->interpreter = ir_interpreter_create(shader);
    shader->info.private_offset = shader->info.shared_bytes;
    shader->info.group_granule = shader->info.group_cost = 1;
    shader->info.has_loops = true;
    program->base = (struct tuff_shader_program){interpret, shader->info};
}

/* The steps are bound by memory, so AVX-512 gets those of AVX2. */
static const struct quick_vector_steps *steps_for(enum tuff_isa ceiling)
{
#if defined(__x86_64__)
    if (cpu_isa(ceiling) >= TUFF_ISA_AVX2)
        return &quick_steps_avx2;
#endif
    return &quick_steps_baseline;
}

static void load_steps(void *data)
{
    const struct loading *loading = data;
    struct program *program = loading->program;
    quick_program_init(&program->quick, ir_unpack(&program->context, loading->binary.ir),
                       steps_for(loading->binary.header.isa));
}

static enum tuff_compile_status load(struct program *program, struct tuff_binary_parts binary,
                                     enum tuff_tier tier, struct tuff_compile_message *message)
{
    if (!binary.ir.size) {
        snprintf(message->text, sizeof message->text,
                 "the shader binary is cut short or of another version");
        return TUFF_COMPILE_INVALID;
    }
    if (tier == TUFF_TIER_COMPILED) {
        program->base.info = binary.header.info;
        program->base.code_bytes = binary.header.code_bytes;
        return llvm_load(binary.object.bytes, binary.object.size, binary.header.is_described,
                         &program->code, &program->base.entry, message);
    }
    program->context.message = message;
    const enum tuff_compile_status status = ir_context_try(
        &program->context, binary.header.is_interpreted ? load_for_oracle : load_steps,
        &(struct loading){program, binary});
    if (!binary.header.is_interpreted)
        ir_context_finish(&program->context);
    return status;
}

enum tuff_compile_status tuff_shader_load(struct tuff_shader_binary binary, enum tuff_tier tier,
                                          struct tuff_shader_program **program,
                                          struct tuff_compile_message *message)
{
    *message->text = 0;
    struct program *loaded = calloc(1, sizeof *loaded);
    enum tuff_compile_status status = loaded
                                          ? load(loaded, tuff_binary_split(binary), tier, message)
                                          : TUFF_COMPILE_OUT_OF_MEMORY;
    if (status == TUFF_COMPILE_OUT_OF_MEMORY)
        snprintf(message->text, sizeof message->text, "out of memory");
    if (status == TUFF_COMPILE_OK)
        *program = &loaded->base;
    else if (loaded)
        tuff_shader_unload(&loaded->base);
    return status;
}

void tuff_shader_unload(struct tuff_shader_program *program)
{
    struct program *loaded = (struct program *)program;
    if (program->tier_up)
        program->tier_up->release(program->tier_up);
    if (loaded->code)
        llvm_unload(loaded->code);
    quick_code_finish(&loaded->quick.code);
    ir_context_finish(&loaded->context);
    free(loaded);
}
