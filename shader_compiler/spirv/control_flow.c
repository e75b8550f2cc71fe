/* Turns SPIR-V's blocks into nested scopes, and inlines calls. Phis and return values travel in
 * variables, which a later pass promotes. */
#include "shader_compiler/spirv/control_flow.h"

#include "shader_compiler/spirv/blocks.h"
#include "shader_compiler/spirv/fragments.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/qualifiers.h"
#include "shader_compiler/spirv/transfers.h"

struct spirv_call {
    struct spirv_call *caller;
    const struct spirv_instr *function;
    struct ir_instr *scope;
    struct ir_variable *result;
    /* So that each call of a function gets variables of its own, which keeps them short-lived. */
    IR_ARRAY(struct spirv_id *) phis;
};

static struct ir_instr *begin_scope(struct spirv_translator *t, enum ir_op op, ir_value condition)
{
    if (++t->depth > IR_MAX_NESTING)
        spirv_unsupported(t, "control flow nested over %d deep", IR_MAX_NESTING);
    return ir_begin_scope(&t->b, op, condition);
}

/* Returns whether anything gets past the scope. */
static bool end_scope(struct spirv_translator *t, struct ir_instr *scope)
{
    t->depth--;
    ir_end_scope(&t->b, scope);
    return scope->scope->jumps.count;
}

static struct ir_variable *phi_variable(struct spirv_translator *t, const struct spirv_instr *phi)
{
    struct spirv_id *id = spirv_id(t, phi->result_id);
    if (!id->variable) {
        id->variable = spirv_new_variable(t, spirv_type(t, phi->type_id));
        ir_push(t->context, &t->call->phis, id);
    }
    return id->variable;
}

/* The next block to translate in line, or NULL if a jump leads to it. */
static struct spirv_block *arrive(struct spirv_translator *t, struct spirv_block *block)
{
    if (!block->scope)
        return block;
    ir_jump(&t->b, block->scope);
    return NULL;
}

static bool has_phis(const struct spirv_block *block)
{
    const struct spirv_instr *instr = block->label + 1;
    while (instr->op == SpvOpLine || instr->op == SpvOpNoLine || instr->op == SpvOpExtInst)
        instr++;
    return instr->op == SpvOpPhi;
}

static struct spirv_block *follow(struct spirv_translator *t, const struct spirv_block *from,
                                  struct spirv_block *to)
{
    const struct spirv_instr *end = has_phis(to) ? to->terminator : to->label;
    for (const struct spirv_instr *phi = to->label; phi < end; phi++)
        for (uint32_t i = 0; phi->op == SpvOpPhi && i + 1 < phi->count; i += 2)
            if (phi->words[i + 1] == from->label->result_id)
                spirv_write_variable(t, phi_variable(t, phi),
                                     spirv_value_as_kept(t, phi->words[i]));
    return arrive(t, to);
}

static void translate_chain(struct spirv_translator *t, struct spirv_block *block);

/* `if (condition)` go to `to`; the cursor ends up where the condition failed. */
static void branch_if(struct spirv_translator *t, ir_value condition,
                      const struct spirv_block *from, struct spirv_block *to)
{
    struct ir_instr *guard = begin_scope(t, IR_IF, condition);
    translate_chain(t, follow(t, from, to));
    ir_begin_else(&t->b, guard);
    ir_jump(&t->b, guard);
    end_scope(t, guard);
}

static ir_value case_condition(struct spirv_translator *t, const struct spirv_instr *instr,
                               const struct spirv_block *target)
{
    t->instr = instr;
    ir_value selector = spirv_operand_leaf(t, 0, 0), condition = NULL;
    uint32_t words = spirv_case_words(t, instr);
    for (uint32_t i = 2; i < instr->count; i += words + 1) {
        if (spirv_word(t, i + words) != target->label->result_id)
            continue;
        uint64_t value = spirv_word(t, i) | (words == 2 ? (uint64_t)spirv_word(t, i + 1) << 32 : 0);
        ir_value matches = ir_binary_int(&t->b, IR_IEQ, selector, value);
        condition = condition ? ir_binary(&t->b, IR_OR, condition, matches) : matches;
    }
    return condition;
}

static struct spirv_block *translate_terminator(struct spirv_translator *t,
                                                const struct spirv_block *block)
{
    t->instr = block->terminator;
    spirv_block_array targets = spirv_successors(t, block);
    if (!targets.count) {
        SpvOp op = t->instr->op;
        if (op == SpvOpKill || op == SpvOpTerminateInvocation)
            spirv_demote(t);
        if (op == SpvOpReturnValue)
            spirv_write_variable(t, t->call->result, spirv_value_as_kept(t, spirv_word(t, 0)));
        ir_jump(&t->b, op == SpvOpReturn || op == SpvOpReturnValue ? t->call->scope : t->entry);
        return NULL;
    }
    if (t->instr->op == SpvOpBranchConditional && targets.count == 2) {
        /* A way out goes into the guard, and the way on stays unnested. A loop's two ways out
         * put the repeat last, where no lane need wait for the others. */
        struct ir_instr *yes = targets.items[0]->scope, *no = targets.items[1]->scope;
        bool leaves_on_false = no && (!yes || no->id < yes->id);
        ir_value condition = spirv_operand_leaf(t, 0, 0);
        branch_if(t, leaves_on_false ? ir_not(&t->b, condition) : condition, block,
                  targets.items[leaves_on_false]);
        return follow(t, block, targets.items[!leaves_on_false]);
    }
    for (uint32_t i = 1; i < targets.count; i++)
        branch_if(t, case_condition(t, block->terminator, targets.items[i]), block,
                  targets.items[i]);
    return follow(t, block, targets.items[0]);
}

/* Each join gets a block that ends just before it. */
static void open_joins(struct spirv_translator *t, spirv_block_array joins)
{
    for (uint32_t i = joins.count; i--;)
        joins.items[i]->scope = begin_scope(t, IR_BLOCK, NULL);
}

static void close_joins(struct spirv_translator *t, spirv_block_array joins)
{
    for (uint32_t i = 0; i < joins.count; i++) {
        bool is_reached = end_scope(t, joins.items[i]->scope);
        joins.items[i]->scope = NULL;
        if (is_reached)
            translate_chain(t, joins.items[i]);
    }
}

static void translate_from_block(struct spirv_translator *t, struct spirv_block *first)
{
    spirv_block_array joins = spirv_find_joins(t, (spirv_block_array){&first, 1, 1});
    open_joins(t, joins);
    translate_chain(t, first);
    close_joins(t, joins);
}

static void translate_from_terminator(struct spirv_translator *t, const struct spirv_block *header,
                                      spirv_block_array joins)
{
    open_joins(t, joins);
    translate_chain(t, translate_terminator(t, header));
    close_joins(t, joins);
}

static void inline_function(struct spirv_translator *t, uint32_t id, struct ir_instr *scope);

static void translate_call(struct spirv_translator *t)
{
    struct ir_instr *scope = begin_scope(t, IR_BLOCK, NULL);
    inline_function(t, spirv_word(t, 0), scope);
}

static void translate_instrs(struct spirv_translator *t, struct spirv_block *block)
{
    t->instr = block->label;
    spirv_require(t, block->translated_in != t->call, "it is reached from outside its construct");
    block->translated_in = t->call;
    t->steps += block->terminator - block->label;
    if (t->steps > 4 * IR_MAX_INSTRUCTIONS)
        spirv_unsupported(t, "a shader of over %d instructions after inlining",
                          IR_MAX_INSTRUCTIONS);

    for (const struct spirv_instr *instr = block->label + 1; instr < block->terminator; instr++) {
        t->instr = instr;
        if (instr->op == SpvOpPhi)
            spirv_define(t, spirv_read_variable(t, phi_variable(t, instr), spirv_result_type(t)));
        else if (instr->op == SpvOpFunctionCall)
            translate_call(t);
        else if (instr != block->merge)
            spirv_translate_instr(t);
    }
}

static struct spirv_block *merge_block(struct spirv_translator *t, const struct spirv_block *header,
                                       uint32_t operand)
{
    return spirv_block(t, spirv_word_of(t, header->merge, operand));
}

static struct spirv_block *translate_selection(struct spirv_translator *t,
                                               struct spirv_block *header)
{
    struct spirv_block *merge = merge_block(t, header, 0);
    struct ir_instr *outer = merge->scope, *scope;
    t->instr = header->terminator;
    spirv_block_array targets = spirv_successors(t, header);
    merge->scope = t->entry; /* any scope stops the search there */
    spirv_block_array joins = spirv_find_joins(t, targets);

    if (t->instr->op == SpvOpBranchConditional && targets.count == 2 && !joins.count) {
        scope = merge->scope = begin_scope(t, IR_IF, spirv_operand_leaf(t, 0, 0));
        translate_chain(t, follow(t, header, targets.items[0]));
        ir_begin_else(&t->b, scope);
        translate_chain(t, follow(t, header, targets.items[1]));
    } else {
        scope = merge->scope = begin_scope(t, IR_BLOCK, NULL);
        translate_from_terminator(t, header, joins);
    }
    merge->scope = outer;
    return end_scope(t, scope) ? arrive(t, merge) : NULL;
}

/* block { loop { block { block { body } continue construct } repeat } } merge */
static struct spirv_block *translate_loop(struct spirv_translator *t, struct spirv_block *header)
{
    struct spirv_block *merge = merge_block(t, header, 0), *latch = merge_block(t, header, 1);
    spirv_require(t, merge != header && merge != latch && !latch->scope,
                  "the loop's blocks belong to another construct too");
    struct ir_instr *outer = merge->scope, *exit = merge->scope = begin_scope(t, IR_BLOCK, NULL);
    struct ir_instr *loop = begin_scope(t, IR_LOOP, NULL);
    struct ir_instr *iteration = header->scope = begin_scope(t, IR_BLOCK, NULL);
    if (latch != header)
        latch->scope = begin_scope(t, IR_BLOCK, NULL);

    translate_instrs(t, header);
    translate_from_terminator(t, header, spirv_find_joins(t, spirv_successors(t, header)));
    if (latch != header) {
        bool continues = end_scope(t, latch->scope);
        latch->scope = NULL;
        if (continues)
            translate_from_block(t, latch);
    }
    header->scope = NULL;
    if (end_scope(t, iteration))
        ir_jump(&t->b, loop);
    end_scope(t, loop);
    merge->scope = outer;
    return end_scope(t, exit) ? arrive(t, merge) : NULL;
}

static void translate_chain(struct spirv_translator *t, struct spirv_block *block)
{
    while (block) {
        if (block->merge && block->merge->op == SpvOpLoopMerge) {
            block = translate_loop(t, block);
            continue;
        }
        translate_instrs(t, block);
        block = block->merge ? translate_selection(t, block) : translate_terminator(t, block);
    }
}

static struct spirv_block *bind_parameters(struct spirv_translator *t,
                                           const struct spirv_instr *function)
{
    uint32_t operand = 1;
    const struct spirv_instr *instr = function + 1;
    for (; instr->op != SpvOpLabel; instr++) {
        spirv_require(t, instr->op != SpvOpFunctionEnd, "%%%u has no body", function->result_id);
        if (instr->op != SpvOpFunctionParameter)
            continue;
        spirv_require(t, t->call, "the entry point has parameters");
        struct spirv_value *argument = ir_new(t->context, struct spirv_value, 1);
        *argument = *spirv_value_as_kept(t, spirv_word(t, operand++));
        spirv_qualify(t, &argument->pointer, instr->result_id);
        spirv_id(t, instr->result_id)->value = argument;
    }
    return spirv_block(t, instr->result_id);
}

static void inline_function(struct spirv_translator *t, uint32_t id, struct ir_instr *scope)
{
    const struct spirv_instr *site = t->instr, *function = spirv_id(t, id)->definition;
    spirv_require(t, function && function->op == SpvOpFunction, "%%%u is not a function", id);
    for (const struct spirv_call *call = t->call; call; call = call->caller)
        spirv_require(t, call->function != function, "calls form a cycle through %%%u", id);
    struct spirv_block *first = bind_parameters(t, function);
    const struct spirv_type *type = spirv_type(t, function->type_id);

    struct spirv_call *call = ir_new(t->context, struct spirv_call, 1);
    *call = (struct spirv_call){t->call, function, scope, spirv_new_variable(t, type)};
    t->call = call;
    t->call_depth++;
    translate_from_block(t, first);
    for (uint32_t i = 0; i < call->phis.count; i++)
        call->phis.items[i]->variable = NULL;
    t->call_depth--;
    t->call = call->caller;
    t->instr = site;
    end_scope(t, scope);
    if (t->call)
        spirv_define(t, spirv_read_variable(t, call->result, type));
}

void spirv_inline_entry_point(struct spirv_translator *t, uint32_t function_id)
{
    t->b = ir_builder_before(t->shader, t->entry->scope->bodies[0].last);
    t->b.flags = IR_EXACT;
    inline_function(t, function_id, begin_scope(t, IR_BLOCK, NULL));
}
