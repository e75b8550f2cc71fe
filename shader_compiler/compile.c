/* The compiler's steps, from SPIR-V to a binary. */
#include "shader_compiler/binary.h"
#include "shader_compiler/inspect.h"
#include "shader_compiler/ir/text.h"
#include "shader_compiler/ir/validate.h"
#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/passes/cost.h"
#include "shader_compiler/passes/passes.h"
#include "shader_compiler/passes/pipeline.h"
#include "shader_compiler/spirv/spirv.h"

#include <fenv.h>
#include <stdlib.h>
#include <string.h>

struct compilation {
    struct ir_context context;
    const struct tuff_compile_request *request;
    const struct tuff_compile_listings *listings; /* NULL unless inspecting */
    struct tuff_shader_binary binary;
};

static void list_stage(void *data, struct ir_shader *shader, const char *stage)
{
    const struct tuff_compile_listings *listings = ((struct compilation *)data)->listings;
    if (listings && listings->ir && !strcmp(listings->ir_stage, stage)) {
        fprintf(listings->ir, "# %s\n", stage);
        ir_print(shader, listings->ir);
    }
}

/* The module goes through our own checks first, whose messages name the feature that is missing. */
static struct ir_shader *read_module(struct compilation *c)
{
    const struct tuff_compile_request *request = c->request;
    struct ir_shader *shader = spirv_translate(&c->context, request);
    struct tuff_compile_message objection;
    if (!spirv_lint(request->words, request->word_count, &objection)) {
        if (request->strict)
            ir_fail(&c->context, TUFF_COMPILE_INVALID, "the module is not valid SPIR-V: %s",
                    objection.text);
        snprintf(c->context.message->text, sizeof objection.text,
                 "the module is not valid SPIR-V, but its meaning is clear: %.440s",
                 objection.text);
    }
    ir_repair_ssa(shader);
    ir_validate(shader,
                *c->context.message->text ? "the invalid module" : "translating the module");
    list_stage(c, shader, "input");
    return shader;
}

static void write_binary(struct compilation *c, const struct ir_shader *shader, const void *payload,
                         size_t size)
{
    struct tuff_binary_header *header = calloc(1, sizeof *header + size);
    if (!header)
        return;
    header->version = TUFF_BINARY_VERSION;
    header->is_interpreted = c->request->interpret;
    header->is_described = c->request->debugging.describes;
    header->code_bytes = llvm_code_bytes((struct tuff_shader_binary){(void *)payload, size});
    memcpy(&header->info, &shader->info, sizeof header->info);
    memcpy(header + 1, payload, size);
    c->binary = (struct tuff_shader_binary){header, sizeof *header + size};
}

static void write_as_text(struct compilation *c, struct ir_shader *shader)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (out)
        ir_print(shader, out);
    shader->info.group_granule = shader->info.group_cost = 1;
    shader->info.has_loops = true;
    if (out && fclose(out) == 0)
        write_binary(c, shader, text, size + 1);
    free(text);
}

static void write_as_code(struct compilation *c, struct ir_shader *shader)
{
    struct tuff_compile_message failure;
    if (!tuff_compiler_start(&failure))
        ir_fail(shader->context, TUFF_COMPILE_UNSUPPORTED, "%s", failure.text);
    const struct llvm_target *target = llvm_target(c->request->isa);
    shader->native_lanes = target->native_lanes;
    ir_optimize(shader, &(struct ir_pipeline_options){c->request->skipped_passes, c->listings,
                                                      list_stage, c});
    list_stage(c, shader, "final");
    ir_estimate_cost(shader);

    struct llvm_listings listings = {0};
    if (c->listings)
        listings = (struct llvm_listings){c->listings->accesses, c->listings->llvm_ir,
                                          c->listings->assembly};
    struct tuff_shader_binary object = llvm_compile(shader, target, &listings);
    write_binary(c, shader, object.bytes, object.size);
}

static void run(void *data)
{
    struct compilation *c = data;
    uint32_t size = c->request->subgroup_size;
    if (!ir_is_power_of_two(size) || size < TUFF_MIN_SUBGROUP_SIZE || size > TUFF_MAX_SUBGROUP_SIZE)
        ir_fail(&c->context, TUFF_COMPILE_UNSUPPORTED, "a subgroup size of %u is not supported",
                size);
    (c->request->interpret ? write_as_text : write_as_code)(c, read_module(c));
    if (!c->binary.bytes)
        ir_fail(&c->context, TUFF_COMPILE_OUT_OF_MEMORY, "out of memory");
}

static enum tuff_compile_status compile(struct compilation *c, struct tuff_compile_message *message)
{
    /* Constants must fold the same whatever rounding or traps the application has chosen. */
    fenv_t applications;
    fegetenv(&applications);
    fesetenv(FE_DFL_ENV);
    *message->text = 0;
    c->context.message = message;
    enum tuff_compile_status status = ir_context_try(&c->context, run, c);
    ir_context_finish(&c->context);
    fesetenv(&applications);
    return status;
}

enum tuff_compile_status tuff_shader_compile(const struct tuff_compile_request *request,
                                             struct tuff_shader_binary *binary,
                                             struct tuff_compile_message *message)
{
    struct compilation c = {.request = request};
    enum tuff_compile_status status = compile(&c, message);
    *binary = c.binary;
    return status;
}

enum tuff_compile_status tuff_shader_inspect(const struct tuff_compile_request *request,
                                             const struct tuff_compile_listings *listings,
                                             struct tuff_compile_message *message)
{
    struct compilation c = {.request = request, .listings = listings};
    enum tuff_compile_status status = compile(&c, message);
    free(c.binary.bytes);
    return status;
}
