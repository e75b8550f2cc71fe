/* Finds blocks, their successors, and the places where they join. */
#include "shader_compiler/spirv/blocks.h"

#include "shader_compiler/spirv/types.h"

static bool is_terminator(SpvOp op)
{
    return (op >= SpvOpBranch && op <= SpvOpUnreachable) || op == SpvOpTerminateInvocation;
}

struct spirv_block *spirv_block(struct spirv_translator *t, uint32_t id)
{
    struct spirv_id *entry = spirv_id(t, id);
    if (entry->block)
        return entry->block;
    const struct spirv_instr *instr = entry->definition;
    spirv_require(t, instr && instr->op == SpvOpLabel, "%%%u is not a label", id);
    struct spirv_block *block = entry->block = ir_new(t->context, struct spirv_block, 1);
    for (block->label = instr++; !is_terminator(instr->op); instr++) {
        spirv_require(t, instr->op != SpvOpLabel && instr->op != SpvOpFunctionEnd,
                      "block %%%u has no end", id);
        if (instr->op == SpvOpSelectionMerge || instr->op == SpvOpLoopMerge)
            block->merge = instr;
    }
    block->terminator = instr;
    return block;
}

uint32_t spirv_case_words(struct spirv_translator *t, const struct spirv_instr *terminator)
{
    const struct spirv_instr *selector = spirv_id(t, spirv_word_of(t, terminator, 0))->definition;
    spirv_require(t, selector, "the selector is not defined");
    return spirv_type(t, selector->type_id)->bits > 32 ? 2 : 1;
}

spirv_block_array spirv_successors(struct spirv_translator *t, const struct spirv_block *block)
{
    const struct spirv_instr *instr = block->terminator;
    uint32_t first = instr->op != SpvOpBranch, step = 1, end = 0, listing = ++t->steps;
    if (instr->op == SpvOpBranch || instr->op == SpvOpBranchConditional)
        end = first ? 3 : 1;
    if (instr->op == SpvOpSwitch) {
        step += spirv_case_words(t, instr);
        end = ir_max(instr->count, 2);
    }
    spirv_block_array successors = {0};
    for (uint32_t i = first; i < end; i += step) {
        struct spirv_block *successor = spirv_block(t, spirv_word_of(t, instr, i));
        if (successor->listing != listing)
            ir_push(t->context, &successors, successor);
        successor->listing = listing;
    }
    return successors;
}

static spirv_block_array next_outside_constructs(struct spirv_translator *t,
                                                 const struct spirv_block *block)
{
    if (!block->merge)
        return spirv_successors(t, block);
    spirv_block_array next = {0};
    ir_push(t->context, &next, spirv_block(t, spirv_word_of(t, block->merge, 0)));
    return next;
}

static void count_edges(struct spirv_translator *t, spirv_block_array targets, uint32_t search,
                        spirv_block_array *found)
{
    for (uint32_t i = 0; i < targets.count; i++) {
        struct spirv_block *target = targets.items[i];
        if (target->scope)
            continue;
        if (target->search != search) {
            target->search = search;
            target->edges = 0;
            ir_push(t->context, found, target);
        }
        target->edges++;
    }
}

static void release_edges(struct spirv_translator *t, spirv_block_array targets,
                          spirv_block_array *ready)
{
    for (uint32_t i = 0; i < targets.count; i++)
        if (!targets.items[i]->scope && --targets.items[i]->edges == 0)
            ir_push(t->context, ready, targets.items[i]);
}

spirv_block_array spirv_find_joins(struct spirv_translator *t, spirv_block_array starts)
{
    spirv_block_array found = {0}, ordered = {0}, joins = {0};
    uint32_t search = ++t->steps;
    count_edges(t, starts, search, &found);
    for (uint32_t i = 0; i < found.count; i++)
        count_edges(t, next_outside_constructs(t, found.items[i]), search, &found);
    for (uint32_t i = 0; i < found.count; i++)
        if (found.items[i]->edges == 1)
            found.items[i]->search = 0;

    release_edges(t, starts, &ordered);
    for (uint32_t i = 0; i < ordered.count; i++) {
        if (ordered.items[i]->search)
            ir_push(t->context, &joins, ordered.items[i]);
        release_edges(t, next_outside_constructs(t, ordered.items[i]), &ordered);
    }
    spirv_require(t, ordered.count == found.count, "blocks form a loop that has no OpLoopMerge");
    return joins;
}
