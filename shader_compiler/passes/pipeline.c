/* The order of the passes. */
#include "shader_compiler/passes/pipeline.h"

#include "runtime/base/typed_text.h"
#include "shader_compiler/ir/validate.h"
#include "shader_compiler/passes/passes.h"
#include "shader_compiler/passes/trips.h"
#include "shader_compiler/passes/unset_memory.h"

enum {
    PROMOTE,
    FOLD,
    SHARE,
    SCOPES,
    FLATTEN,
    DEAD_CODE,
    UNROLL,
    VARIABLES,
    FUSE,
    NANS,
    LANES,
    SINK,
    PASS_COUNT
};
enum {
    MAX_TIDY_ROUNDS = 8,
    MAX_UNROLL_ROUNDS = 6
};

const struct ir_pass ir_passes[PASS_COUNT + 1] = {
    [PROMOTE] = {"promote", ir_promote_variables},
    [FOLD] = {"fold", ir_fold},
    [SHARE] = {"share", ir_share_values},
    [SCOPES] = {"scopes", ir_simplify_scopes, true},
    [FLATTEN] = {"flatten", ir_flatten_ifs},
    [DEAD_CODE] = {"dead-code", ir_remove_dead_code},
    [UNROLL] = {"unroll", ir_unroll_loops},
    [VARIABLES] = {"variables", ir_lower_variables, true},
    [FUSE] = {"fuse", ir_fuse_products},
    [NANS] = {"nans", ir_canonicalize_nans, true},
    [LANES] = {"lanes", ir_assign_lanes, true},
    [SINK] = {"sink", ir_sink_values},
};

uint32_t ir_passes_named(const char *list)
{
    uint32_t named = 0;
    const char *name;
    for (size_t length; list && (length = tuff_next_name(&list, &name));)
        for (int i = 0; i < PASS_COUNT; i++)
            named |= (uint32_t)tuff_name_matches(name, length, ir_passes[i].name) << i;
    return named;
}

bool ir_run_pass(struct ir_shader *shader, const struct ir_pass *pass)
{
    if (!pass->run(shader))
        return false;
    ir_for_each_within(instr, shader->root)
        ir_resolve_args(instr);
    return true;
}

static bool run(struct ir_shader *shader, const struct ir_pipeline_options *options, int index)
{
    const struct ir_pass *pass = &ir_passes[index];
    if (!pass->is_required && options->skipped >> index & 1)
        return false;
    bool changed = ir_run_pass(shader, pass);
    if (changed && options->validate_each)
        ir_validate(shader, pass->name);
    if (options->observe)
        options->observe(options->data, shader, pass->name);
    return changed;
}

static void tidy(struct ir_shader *shader, const struct ir_pipeline_options *options)
{
    bool changed = true;
    for (int round = 0; changed && round < MAX_TIDY_ROUNDS; round++) {
        changed = run(shader, options, PROMOTE);
        changed |= run(shader, options, FOLD);
        changed |= run(shader, options, SCOPES);
        changed |= run(shader, options, SHARE);
        changed |= run(shader, options, DEAD_CODE);
        changed |= run(shader, options, FLATTEN);
    }
}

static void settle(struct ir_shader *shader)
{
    shader->is_settled = true;
    ir_for_each_within(instr, shader->root)
        for (uint32_t i = 0; i < instr->arg_count; i++)
            if (instr->args[i]->op == IR_UNDEF)
                instr->args[i] = ir_undef(shader, instr->args[i]->bits);
}

void ir_optimize(struct ir_shader *shader, const struct ir_pipeline_options *options)
{
    run(shader, options, SCOPES);
    tidy(shader, options);
    for (int round = 0; round < MAX_UNROLL_ROUNDS && run(shader, options, UNROLL); round++)
        tidy(shader, options);
    if (run(shader, options, VARIABLES))
        tidy(shader, options);
    if (run(shader, options, FUSE))
        run(shader, options, DEAD_CODE);
    if (run(shader, options, NANS))
        run(shader, options, SHARE);
    settle(shader);
    ir_validate(shader, "optimisation");
}

void ir_tidy_briefly(struct ir_shader *shader)
{
    static const int passes[] = {FOLD, SCOPES, DEAD_CODE};
    for (size_t i = 0; i < IR_LENGTH(passes); i++)
        ir_run_pass(shader, &ir_passes[passes[i]]);
}

void ir_vectorize(struct ir_shader *shader, const struct ir_pipeline_options *options)
{
    ir_find_unset_memory(shader, true);
    run(shader, options, LANES);
    tidy(shader, options);
    run(shader, options, SCOPES);
    run(shader, options, SINK);
    ir_mark_brief_loops(shader);
    ir_validate(shader, "vectorisation");
}
