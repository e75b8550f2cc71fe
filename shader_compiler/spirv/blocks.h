/* The control-flow graph of a function, as far as structuring it needs. */
#pragma once

#include "shader_compiler/spirv/module.h"

typedef IR_ARRAY(struct spirv_block *) spirv_block_array;

struct spirv_block {
    const struct spirv_instr *label, *terminator;
    const struct spirv_instr *merge; /* NULL unless the block heads a construct */
    /* While set, a branch to the block is a jump to this scope. */
    struct ir_instr *scope;
    const struct spirv_call *translated_in;
    uint32_t edges; /* spirv_find_joins() counts here */
    uint32_t search, listing;
};

struct spirv_block *spirv_block(struct spirv_translator *t, uint32_t id);

/* How many words each of a switch's case values takes. */
uint32_t spirv_case_words(struct spirv_translator *t, const struct spirv_instr *terminator);

/* The terminator's targets, each once. A switch's default is the first. */
spirv_block_array spirv_successors(struct spirv_translator *t, const struct spirv_block *block);

/* Follows branches from `starts` up to blocks that have a scope, stepping over nested constructs.
 * Returns the blocks that several of those branches reach, each after all that lead to it: the
 * targets of a switch's fall-through, and arms that meet before their merge block. */
spirv_block_array spirv_find_joins(struct spirv_translator *t, spirv_block_array starts);
