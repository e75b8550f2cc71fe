/* The order of the passes. */
#pragma once

#include "shader_compiler/ir/ir.h"

struct ir_pipeline_options {
    const char *skipped; /* names between commas; required passes run regardless; may be NULL */
    bool validate_each;  /* otherwise only the result is validated */
    /* If set, called after each run of each pass. */
    void (*observe)(void *data, struct ir_shader *shader, const char *pass);
    void *data;
};

struct ir_pass {
    const char *name;
    bool (*run)(struct ir_shader *shader);
    bool is_required;
};

/* Ends with an entry that has no name. */
extern const struct ir_pass ir_passes[];

bool ir_run_pass(struct ir_shader *shader, const struct ir_pass *pass);

/* From valid IR to what the back end takes. */
void ir_optimize(struct ir_shader *shader, const struct ir_pipeline_options *options);
