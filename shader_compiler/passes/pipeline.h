/* The order of the passes. */
#pragma once

#include "shader_compiler/ir/ir.h"

struct ir_pipeline_options {
    uint32_t skipped;   /* from ir_passes_named(); required passes run regardless */
    bool validate_each; /* otherwise only the result is validated */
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

/* A bit for each pass that a list names between commas. The list may be NULL. */
uint32_t ir_passes_named(const char *list);

bool ir_run_pass(struct ir_shader *shader, const struct ir_pass *pass);

/* From valid IR to the settled IR that both tiers start from, which is the same on any host. */
void ir_optimize(struct ir_shader *shader, const struct ir_pipeline_options *options);

/* One round of folding, for the quick tier. */
void ir_tidy_briefly(struct ir_shader *shader);

/* From settled IR to what the LLVM back end takes. */
void ir_vectorize(struct ir_shader *shader, const struct ir_pipeline_options *options);
