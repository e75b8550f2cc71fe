/* The compiler's steps, from SPIR-V to a binary of IR, and from there to one with machine code. */
#include "shader_compiler/binary.h"
#include "shader_compiler/inspect.h"
#include "shader_compiler/ir/pack.h"
#include "shader_compiler/ir/text.h"
#include "shader_compiler/ir/validate.h"
#include "shader_compiler/llvm/backend.h"
#include "shader_compiler/passes/cost.h"
#include "shader_compiler/passes/passes.h"
#include "shader_compiler/passes/pipeline.h"
#include "shader_compiler/passes/streams.h"
#include "shader_compiler/spirv/spirv.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_EXPANDED_SIZE = 1000
};

struct compilation {
    struct ir_context context;
    const struct tuff_compile_request *request;
    const struct tuff_compile_listings *listings; /* NULL unless inspecting */
    struct tuff_binary_parts parts;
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
    struct ir_shader *shader = spirv_translate(&c->context, request, false);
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

static struct ir_pipeline_options pipeline_options(struct compilation *c)
{
    return (struct ir_pipeline_options){c->parts.header.skipped_passes, c->listings, list_stage, c};
}

static void write_binary(struct compilation *c)
{
    c->binary = tuff_binary_join(c->parts);
    if (!c->binary.bytes)
        ir_fail(&c->context, TUFF_COMPILE_OUT_OF_MEMORY, "out of memory");
}

/* Large values are first taken apart, since little may be left of one that is only partly used. If
 * much is left, they may do better in memory. */
static struct ir_shader *optimize(struct compilation *c, struct ir_shader *shader)
{
    const struct ir_pipeline_options options = pipeline_options(c);
    ir_optimize(shader, &options);
    if (!shader->has_large_values || ir_measure_size(shader) <= MAX_EXPANDED_SIZE)
        return shader;
    struct ir_shader *whole = spirv_translate(&c->context, c->request, true);
    ir_repair_ssa(whole);
    ir_validate(whole, "keeping large values whole");
    ir_optimize(whole, &options);
    return ir_measure_size(whole) < ir_measure_size(shader) / 4 * 3 ? whole : shader;
}

static void translate(void *data)
{
    struct compilation *c = data;
    const struct tuff_compile_request *request = c->request;
    uint32_t size = request->subgroup_size;
    if (!ir_is_power_of_two(size) || size < TUFF_MIN_SUBGROUP_SIZE || size > TUFF_MAX_SUBGROUP_SIZE)
        ir_fail(&c->context, TUFF_COMPILE_UNSUPPORTED, "a subgroup size of %u is not supported",
                size);
    struct tuff_binary_header *header = &c->parts.header;
    header->is_interpreted = request->interpret;
    header->is_described = request->debugging.describes;
    header->isa = request->isa;
    header->skipped_passes = ir_passes_named(request->skipped_passes);

    struct ir_shader *shader = read_module(c);
    if (!request->interpret) {
        shader = optimize(c, shader);
        ir_check_memory(shader);
        header->compile_us = ir_estimate_compile_us(shader);
    }
    ir_guard_helper_loads(shader);
    ir_list_streams(shader);
    c->parts.ir = ir_pack(shader);
    write_binary(c);
}

static void compile(void *data)
{
    struct compilation *c = data;
    struct tuff_compile_message failure;
    if (!llvm_start(&failure))
        ir_fail(&c->context, TUFF_COMPILE_UNSUPPORTED, "%s", failure.text);
    const struct llvm_target *target = llvm_target(c->parts.header.isa);
    const struct ir_pipeline_options options = pipeline_options(c);
    struct ir_shader *shader = ir_unpack(&c->context, c->parts.ir);
    shader->native_lanes = target->native_lanes;
    ir_vectorize(shader, &options);
    list_stage(c, shader, "final");
    ir_estimate_cost(shader);

    struct llvm_listings listings = {0};
    if (c->listings)
        listings = (struct llvm_listings){c->listings->accesses, c->listings->llvm_ir,
                                          c->listings->assembly};
    c->parts.object = llvm_compile(shader, target, &listings);
    c->parts.header.code_bytes = llvm_code_bytes(c->parts.object);
    memcpy(&c->parts.header.info, &shader->info, sizeof shader->info);
    write_binary(c);
}

static void translate_and_compile(void *data)
{
    struct compilation *c = data;
    translate(c);
    free(c->binary.bytes);
    c->binary.bytes = NULL;
    compile(c);
}

static enum tuff_compile_status run(struct compilation *c, void (*work)(void *),
                                    struct tuff_shader_binary *binary,
                                    struct tuff_compile_message *message)
{
    *message->text = 0;
    c->context.message = message;
    enum tuff_compile_status status = ir_context_try(&c->context, work, c);
    ir_context_finish(&c->context);
    *binary = c->binary;
    return status;
}

enum tuff_compile_status tuff_shader_translate(const struct tuff_compile_request *request,
                                               struct tuff_shader_binary *binary,
                                               struct tuff_compile_message *message)
{
    return run(&(struct compilation){.request = request}, translate, binary, message);
}

enum tuff_compile_status tuff_shader_compile(struct tuff_shader_binary translated,
                                             struct tuff_shader_binary *compiled,
                                             struct tuff_compile_message *message)
{
    return run(&(struct compilation){.parts = tuff_binary_split(translated)}, compile, compiled,
               message);
}

enum tuff_compile_status tuff_shader_inspect(const struct tuff_compile_request *request,
                                             const struct tuff_compile_listings *listings,
                                             struct tuff_compile_message *message)
{
    struct tuff_shader_binary binary;
    struct tuff_compile_request staged = *request;
    staged.stage = spirv_guess_stage(request->words, request->word_count, request->entry_point);
    enum tuff_compile_status status =
        run(&(struct compilation){.request = &staged, .listings = listings}, translate_and_compile,
            &binary, message);
    free(binary.bytes);
    return status;
}
