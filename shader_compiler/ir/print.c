/* Prints the IR, one instruction a line. */
#include "shader_compiler/ir/text.h"

#include <inttypes.h>

const char *const ir_space_names[IR_SPACE_COUNT] = {"none",   "buffer",  "global",
                                                    "shared", "private", "table"};
const char *const ir_flag_names[5] = {"exact", "invariant", "may_fault", "read_only", "restrict"};

struct printer {
    FILE *out;
    uint32_t *numbers; /* by id */
    uint32_t value_count, scope_count;
};

static void print_definition(struct printer *p, ir_value value)
{
    p->numbers[value->id] = p->value_count++;
    fprintf(p->out, "%%%u:%u", p->numbers[value->id], value->bits);
}

static void print_use(struct printer *p, ir_value value)
{
    if (value->op == IR_CONST)
        fprintf(p->out, value->imm < 65536 ? " %" PRIu64 ":%u" : " %#" PRIx64 ":%u", value->imm,
                value->bits);
    else if (value->op == IR_UNDEF)
        fprintf(p->out, " undef:%u", value->bits);
    else
        fprintf(p->out, " %%%u", p->numbers[value->id]);
}

static void print_attributes(struct printer *p, const struct ir_instr *instr)
{
    if (instr->space)
        fprintf(p->out, " space=%s", ir_space_names[instr->space]);
    if (instr->variable && instr->op != IR_JUMP)
        fprintf(p->out, " variable=%u", instr->variable->index);
    if (instr->combine)
        fprintf(p->out, " combine=%s", ir_ops[instr->combine].name);
    if (instr->imm)
        fprintf(p->out, " imm=%" PRIu64, instr->imm);
    for (unsigned i = 0; i < IR_LENGTH(ir_flag_names); i++)
        if (instr->flags >> i & 1)
            fprintf(p->out, " flag=%s", ir_flag_names[i]);
}

static void print_instr(struct printer *p, struct ir_instr *instr, int indent);

static void print_scope(struct printer *p, struct ir_instr *instr, int indent)
{
    for (uint32_t i = 0; i < instr->scope->phis.count; i++) {
        fputs(i ? " " : " -> ", p->out);
        print_definition(p, instr->scope->phis.items[i]);
    }
    for (unsigned i = 0; i < ir_body_count(instr); i++) {
        fputs(i ? " else {\n" : " {\n", p->out);
        ir_for_each(child, &instr->scope->bodies[i])
            print_instr(p, child, indent + 2);
        fprintf(p->out, "%*s}", indent, "");
    }
}

static void print_instr(struct printer *p, struct ir_instr *instr, int indent)
{
    fprintf(p->out, "%*s", indent, "");
    if (instr->bits) {
        print_definition(p, instr);
        fputs(" = ", p->out);
    }
    fputs(ir_ops[instr->op].name, p->out);
    if (ir_has(instr, IR_SCOPE))
        fprintf(p->out, " @%u", p->numbers[instr->id] = p->scope_count++);
    if (instr->op == IR_JUMP)
        fprintf(p->out, " @%u", p->numbers[instr->target->id]);
    for (uint32_t i = 0; i < instr->arg_count; i++)
        print_use(p, instr->args[i]);
    if (ir_has(instr, IR_SCOPE))
        print_scope(p, instr, indent);
    else
        print_attributes(p, instr);
    fputc('\n', p->out);
}

static void print_variables(struct ir_shader *shader, FILE *out)
{
    const bool *used = ir_find_used_variables(shader);
    for (uint32_t i = 0; i < shader->variables.count; i++) {
        const struct ir_variable *variable = shader->variables.items[i];
        if (!used[i])
            continue;
        fprintf(out, "variable %u %u%s", i, variable->size, variable->data ? " " : "");
        for (uint32_t byte = 0; variable->data && byte < variable->size; byte++)
            fprintf(out, "%02x", variable->data[byte]);
        fputc('\n', out);
    }
}

void ir_print(struct ir_shader *shader, FILE *out)
{
    const struct tuff_shader_info *info = &shader->info;
    fprintf(out, "workgroup %u %u %u subgroup %u shared %u\n", info->workgroup_size[0],
            info->workgroup_size[1], info->workgroup_size[2], info->subgroup_size,
            info->shared_bytes);
    print_variables(shader, out);
    struct printer printer = {out, ir_new(shader->context, uint32_t, shader->id_count), 0, 0};
    print_instr(&printer, shader->root, 0);
}
