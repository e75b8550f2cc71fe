/* The order of the passes. */
#include "shader_compiler/passes/pipeline.h"

#include "runtime/base/typed_text.h"
#include "shader_compiler/ir/validate.h"
#include "shader_compiler/passes/passes.h"
#include "shader_compiler/passes/trips.h"

enum {
    PROMOTE,
    FOLD,
    SHARE,
    SCOPES,
    FLATTEN,
    DEAD_CODE,
    UNROLL,
    VARIABLES,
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
    [LANES] = {"lanes", ir_assign_lanes, true},
    [SINK] = {"sink", ir_sink_values},
};

static bool is_listed(const char *list, const char *name)
{
    const char *listed;
    for (size_t length; list && (length = tuff_next_name(&list, &listed));)
        if (tuff_name_matches(listed, length, name))
            return true;
    return false;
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
    if (!pass->is_required && is_listed(options->skipped, pass->name))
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

void ir_optimize(struct ir_shader *shader, const struct ir_pipeline_options *options)
{
    run(shader, options, SCOPES);
    tidy(shader, options);
    for (int round = 0; round < MAX_UNROLL_ROUNDS && run(shader, options, UNROLL); round++)
        tidy(shader, options);
    run(shader, options, VARIABLES);
    run(shader, options, LANES);
    tidy(shader, options);
    run(shader, options, SCOPES);
    run(shader, options, SINK);
    ir_mark_brief_loops(shader);
    ir_validate(shader, "optimisation");
}
