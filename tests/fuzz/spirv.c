/* Reads a module and readies it for both tiers, for the checkers if its generator's version is odd.
 * LLVM is left out, as it is a hundred times slower; the validator's last word stands in for it. */
#include "shader_compiler/spirv/spirv.h"
#include "shader_compiler/ir/pack.h"
#include "shader_compiler/ir/validate.h"
#include "shader_compiler/passes/accesses.h"
#include "shader_compiler/passes/passes.h"
#include "shader_compiler/passes/pipeline.h"
#include "shader_compiler/passes/streams.h"
#include "shader_compiler/quick/workgroups.h"
#include "tests/fuzz/target.h"

#include <string.h>

struct job {
    struct ir_context context;
    struct tuff_compile_request request;
    struct quick_program quick;
    bool is_accepted;
};

static void compile(void *data)
{
    struct job *job = data;
    struct ir_shader *shader = spirv_translate(&job->context, &job->request, true);
    ir_repair_ssa(shader);
    ir_validate(shader, "the module");
    job->is_accepted = true;
    ir_optimize(shader, &(struct ir_pipeline_options){0});
    ir_guard_helper_loads(shader);
    ir_list_streams(shader);
    const struct tuff_shader_binary packed = ir_pack(shader);
    quick_program_init(&job->quick, ir_unpack(&job->context, packed), &quick_steps_baseline);

    shader = ir_unpack(&job->context, packed);
    shader->native_lanes = 8;
    ir_vectorize(shader, &(struct ir_pipeline_options){0});
    const struct ir_shapes shapes = ir_analyze_shapes(shader);
    ir_plan_accesses(shader, &shapes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct tuff_binding_layout bindings[8];
    for (uint32_t i = 0; i < IR_LENGTH(bindings); i++)
        bindings[i] = (struct tuff_binding_layout){0, i, TUFF_BINDING_PLAIN, 4, i * 1024, 256};
    uint32_t *words = memcpy(malloc(size), data, size);
    struct tuff_compile_message message = {""};
    struct job job = {
        .context.message = &message,
        .request = {words, size / sizeof *words, "main",
                    spirv_guess_stage(words, size / sizeof *words, "main"), .bindings = bindings,
                    .binding_count = IR_LENGTH(bindings), .subgroup_size = 8,
                    .debugging.sites = size > 9 && data[8] & 1 ? data[9] % 8 : 0},
    };
    const enum tuff_compile_status status = ir_context_try(&job.context, compile, &job);
    expect(status == TUFF_COMPILE_OK || *message.text);
    /* What was valid IR must stay so. */
    expect(!job.is_accepted || status != TUFF_COMPILE_INVALID);
    quick_code_finish(&job.quick.code);
    ir_context_finish(&job.context);
    free(words);
    return 0;
}
