/* Checks structure, visibility and widths. */
#include "shader_compiler/ir/validate.h"

struct validator {
    struct ir_shader *shader;
    const char *culprit;
    bool *defined; /* by id */
};

static void require(struct validator *v, const struct ir_instr *instr, bool holds,
                    const char *problem)
{
    if (!holds)
        ir_fail(v->shader->context, TUFF_COMPILE_INVALID, "%s gave bad IR: %s %s", v->culprit,
                ir_ops[instr->op].name, problem);
}

static bool is_width(unsigned bits)
{
    return bits == 1 || (bits >= 8 && ir_is_power_of_two(bits));
}

static bool conversion_fits(enum ir_op op, unsigned to, unsigned from)
{
    switch (op) {
    case IR_ZEXT:
    case IR_SEXT:
        return to > from;
    case IR_TRUNC:
        return to < from;
    case IR_F2F:
        return to != from && (to == 32 || from == 32) && to >= 16 && from >= 16;
    default:
        return to >= 32 && from >= 32;
    }
}

static bool alu_widths_fit(const struct ir_instr *instr)
{
    unsigned bits = instr->args[instr->op == IR_SELECT]->bits;
    for (uint32_t i = 0; i < instr->arg_count; i++)
        if (instr->args[i]->bits != (instr->op == IR_SELECT && i == 0 ? 1 : bits))
            return false;
    if (ir_has(instr, IR_CONVERTS))
        return conversion_fits(instr->op, instr->bits, bits);
    const unsigned narrowest_float = instr->op == IR_CANONICALIZE ? 16 : 32;
    if ((ir_has(instr, IR_TAKES_FLOAT) && bits < narrowest_float) ||
        (instr->op == IR_DOT_4X8 && bits != 32))
        return false;
    return instr->bits == (ir_has(instr, IR_COMPARES) ? 1 : bits);
}

static bool access_fits(const struct ir_instr *instr)
{
    bool has_variable = instr->space == IR_SPACE_PRIVATE || instr->space == IR_SPACE_TABLE;
    unsigned bits = ir_access_bits(instr);
    if (!instr->space || has_variable != (instr->variable != NULL) || !is_width(bits))
        return false;
    if (instr->args[0]->bits != (instr->space == IR_SPACE_GLOBAL ? 64 : 32))
        return false;
    if (instr->space == IR_SPACE_BUFFER &&
        (instr->args[1]->bits != 64 || instr->args[2]->bits != 32))
        return false;
    for (uint32_t i = ir_address_arg_count(instr->space); i < instr->arg_count; i++)
        if (instr->args[i]->bits != bits)
            return false;
    if (instr->op != IR_LOAD && instr->op != IR_STORE)
        return !has_variable && bits >= 16;
    return has_variable ? instr->variable->size * 8ull >= bits : bits >= 8;
}

static bool subgroup_widths_fit(const struct ir_instr *instr)
{
    if (instr->op == IR_MATRIX_MULADD)
        return instr->variable &&
               (instr->imm == IR_MATRIX_SIZE || instr->imm == IR_MATRIX_SIZE / 2);
    if (instr->op == IR_BALLOT)
        return instr->bits == 32 && instr->args[0]->bits == 1;
    if ((ir_ops[instr->combine].traits & IR_TAKES_FLOAT) && instr->bits < 32)
        return false;
    return instr->bits == instr->args[0]->bits &&
           (instr->op != IR_SHUFFLE || instr->args[1]->bits == 32);
}

static void validate_edge(struct validator *v, struct ir_instr *edge, const struct ir_scope *scope)
{
    require(v, edge, edge->arg_count == scope->phis.count, "has not one value for each phi");
    for (uint32_t i = 0; i < edge->arg_count; i++)
        require(v, edge, edge->args[i]->bits == scope->phis.items[i]->bits,
                "has a value of another width than its phi");
}

static void validate_jump(struct validator *v, struct ir_instr *jump)
{
    struct ir_scope *scope = jump->target->scope;
    require(v, jump, !jump->next, "is not last");
    require(v, jump, scope->bodies[0].open || scope->bodies[1].open, "is outside its target");
    require(v, jump, jump->target->op != IR_LOOP || ir_parent(jump) == jump->target,
            "repeats a loop from a nested scope");
    validate_edge(v, jump, scope);
}

static void validate_args(struct validator *v, struct ir_instr *instr)
{
    for (uint32_t i = 0; i < instr->arg_count; i++) {
        ir_value arg = instr->args[i];
        bool is_pooled = arg->op == IR_CONST || arg->op == IR_UNDEF;
        require(v, instr, is_pooled || (v->defined[arg->id] && ir_is_visible(arg)),
                "uses a value that is not visible");
        require(v, instr, is_width(arg->bits), "uses a value of no known width");
    }
    uint32_t count = ir_ops[instr->op].arg_count +
                     (ir_has(instr, IR_ADDRESSED) ? ir_address_arg_count(instr->space) : 0);
    require(v, instr, instr->op == IR_JUMP || instr->op == IR_LOOP || instr->arg_count == count,
            "has the wrong number of arguments");
}

static void define_phis(struct validator *v, const struct ir_scope *scope)
{
    for (uint32_t i = 0; i < scope->phis.count; i++)
        v->defined[scope->phis.items[i]->id] = true;
}

static void validate_instr(struct validator *v, struct ir_instr *instr);

static void validate_scope(struct validator *v, struct ir_instr *instr)
{
    require(v, instr, instr->op != IR_IF || instr->args[0]->bits == 1, "needs a boolean");
    if (instr->op == IR_LOOP) {
        validate_edge(v, instr, instr->scope);
        define_phis(v, instr->scope);
    }
    for (unsigned i = 0; i < ir_body_count(instr); i++) {
        struct ir_body *body = &instr->scope->bodies[i];
        require(v, instr, body->last, "has an empty body");
        body->open = true;
        ir_for_each(child, body)
            validate_instr(v, child);
        body->open = false;
        require(v, instr, body->last->op == IR_JUMP || ir_has(body->last, IR_SCOPE),
                "falls off its end");
    }
    define_phis(v, instr->scope);
}

static void validate_instr(struct validator *v, struct ir_instr *instr)
{
    validate_args(v, instr);
    if (ir_has(instr, IR_ALU))
        require(v, instr, alu_widths_fit(instr), "has widths that do not fit");
    else if (ir_has(instr, IR_ADDRESSED))
        require(v, instr, access_fits(instr), "has an address or a width that does not fit");
    else if (ir_has(instr, IR_CONVERGENT))
        require(v, instr, subgroup_widths_fit(instr), "has widths that do not fit");
    else if (instr->op == IR_WRITE_STREAM)
        require(v, instr, instr->args[1]->bits == 32, "has a width that does not fit");
    else if (ir_has(instr, IR_SCOPE))
        validate_scope(v, instr);
    else if (instr->op == IR_JUMP) {
        validate_jump(v, instr);
        require(v, instr,
                instr->target->op == IR_LOOP || instr->target->next || !instr->target->body,
                "goes to a scope that nothing follows");
    }
    v->defined[instr->id] = true;
}

void ir_validate(struct ir_shader *shader, const char *culprit)
{
    struct validator v = {shader, culprit, ir_new(shader->context, bool, shader->id_count)};
    validate_scope(&v, shader->root);
}

void ir_check_memory(struct ir_shader *shader)
{
    ir_for_each_within(instr, shader->root) {
        if (instr->space == IR_SPACE_SHARED && !shader->info.shared_bytes)
            ir_fail(shader->context, TUFF_COMPILE_INVALID,
                    "the shader uses shared memory but declares none");
        if (instr->op == IR_MATRIX_MULADD &&
            ir_subgroup_lanes(shader) != shader->info.subgroup_size)
            ir_fail(shader->context, TUFF_COMPILE_INVALID,
                    "cooperative matrices need a workgroup of whole subgroups");
    }
}
