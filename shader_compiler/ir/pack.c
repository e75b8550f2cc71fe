/* One routine walks the shader both to write it and to read it, so the two cannot disagree. Numbers
 * take seven bits a byte, and an instruction names an earlier one by how far back it is. */
#include "shader_compiler/ir/pack.h"

#include <string.h>

struct coder {
    struct ir_shader *shader;
    bool is_reading;
    IR_ARRAY(uint8_t) bytes; /* when reading, `count` is the position and `capacity` the size */
    IR_ARRAY(struct ir_instr *) known; /* when writing, each has its index as its mark */
};

/* How an argument starts, unless with a distance. */
enum {
    CONSTANT,
    UNDEFINED,
    FIRST_DISTANCE
};

static void require(const struct coder *c, bool holds)
{
    if (!holds)
        ir_fail(c->shader->context, TUFF_COMPILE_INVALID, "the shader binary is damaged");
}

/* Each of these takes what is to be written, and returns that or what was read. */

static const void *code_bytes(struct coder *c, const void *bytes, uint32_t size)
{
    if (c->is_reading) {
        require(c, size <= c->bytes.capacity - c->bytes.count);
        c->bytes.count += size;
        return c->bytes.items + c->bytes.count - size;
    }
    for (uint32_t i = 0; i < size; i++)
        ir_push(c->shader->context, &c->bytes, ((const uint8_t *)bytes)[i]);
    return bytes;
}

static uint64_t code_number(struct coder *c, uint64_t number)
{
    uint64_t coded = 0;
    for (unsigned shift = 0; shift < 64; shift += 7, number >>= 7) {
        const uint8_t part = (number & 127) | (number > 127) << 7;
        const uint8_t byte = *(const uint8_t *)code_bytes(c, &part, 1);
        coded |= (uint64_t)(byte & 127) << shift;
        if (byte < 128)
            break;
    }
    return coded;
}

#define CODE(c, field) ((field) = code_number(c, field))

static void introduce(struct coder *c, struct ir_instr *instr)
{
    instr->mark = c->known.count;
    ir_push(c->shader->context, &c->known, instr);
}

/* An argument, or a jump's target. */
static struct ir_instr *code_reference(struct coder *c, struct ir_instr *value)
{
    const struct ir_instr *given = value ? value : &(struct ir_instr){0};
    const uint64_t start =
        code_number(c, given->op == IR_CONST   ? CONSTANT
                       : given->op == IR_UNDEF ? UNDEFINED
                                               : FIRST_DISTANCE + c->known.count - 1 - given->mark);
    if (start >= FIRST_DISTANCE) {
        require(c, start - FIRST_DISTANCE < c->known.count);
        return c->known.items[c->known.count - 1 - (start - FIRST_DISTANCE)];
    }
    const unsigned bits = code_number(c, given->bits);
    const uint64_t number = code_number(c, given->imm);
    return value               ? value
           : start == CONSTANT ? ir_constant(c->shader, bits, number)
                               : ir_undef(c->shader, bits);
}

static struct ir_variable *code_variable(struct coder *c, const struct ir_variable *variable)
{
    const uint64_t number = code_number(c, variable ? variable->index + 1 : 0);
    require(c, number <= c->shader->variables.count);
    return number ? c->shader->variables.items[number - 1] : NULL;
}

static struct ir_instr *code_instr(struct coder *c, struct ir_instr *instr);

static void code_scope(struct coder *c, struct ir_instr *instr)
{
    struct ir_scope *scope = instr->scope;
    for (uint64_t i = 0, count = code_number(c, scope->phis.count); i < count; i++) {
        const unsigned bits = code_number(c, c->is_reading ? 0 : scope->phis.items[i]->bits);
        introduce(c, c->is_reading ? ir_add_phi(c->shader, instr, bits) : scope->phis.items[i]);
    }
    for (unsigned i = 0; i < ir_body_count(instr); i++) {
        for (struct ir_instr *child = scope->bodies[i].first; code_number(c, child != NULL);
             child = child->next) {
            child = code_instr(c, child);
            if (c->is_reading)
                ir_insert(&scope->bodies[i], NULL, child);
        }
    }
}

static struct ir_instr *code_instr(struct coder *c, struct ir_instr *instr)
{
    const struct ir_instr *given = instr ? instr : &(struct ir_instr){0};
    const uint64_t op = code_number(c, given->op), bits = code_number(c, given->bits),
                   arg_count = code_number(c, given->arg_count);
    require(c, op < IR_OP_COUNT);
    instr = instr ? instr : ir_instr_create(c->shader, op, bits, arg_count);
    for (uint32_t i = 0; i < instr->arg_count; i++)
        instr->args[i] = code_reference(c, instr->args[i]);
    CODE(c, instr->line);
    CODE(c, instr->flags);
    CODE(c, instr->imm);
    if (instr->op == IR_JUMP)
        instr->target = code_reference(c, instr->target);
    if (ir_has(instr, IR_READS | IR_WRITES | IR_EFFECT | IR_CONVERGENT)) {
        CODE(c, instr->combine);
        CODE(c, instr->space);
        CODE(c, instr->origin);
        instr->variable = code_variable(c, instr->variable);
    }
    introduce(c, instr);
    if (ir_has(instr, IR_SCOPE))
        code_scope(c, instr);
    return instr;
}

static void code_variables(struct coder *c)
{
    struct ir_shader *shader = c->shader;
    for (uint64_t i = 0, count = code_number(c, shader->variables.count); i < count; i++) {
        struct ir_variable *variable =
            c->is_reading ? ir_variable_create(shader, 0) : shader->variables.items[i];
        CODE(c, variable->size);
        if (code_number(c, variable->data != NULL))
            variable->data = code_bytes(c, variable->data, variable->size);
    }
    for (uint64_t i = 0, count = code_number(c, shader->files.count); i < count; i++) {
        struct ir_variable *file = code_variable(c, c->is_reading ? NULL : shader->files.items[i]);
        if (c->is_reading)
            ir_push(shader->context, &shader->files, file);
    }
}

static void code_shader(struct coder *c)
{
    struct ir_shader *shader = c->shader;
    const char *name = shader->name ? shader->name : "";
    shader->name = code_bytes(c, name, code_number(c, strlen(name) + 1));
    memmove(&shader->info, code_bytes(c, &shader->info, sizeof shader->info), sizeof shader->info);
    memmove(&shader->debugging, code_bytes(c, &shader->debugging, sizeof shader->debugging),
            sizeof shader->debugging);
    CODE(c, shader->has_subgroup_barrier);
    CODE(c, shader->is_settled);
    code_variables(c);
    introduce(c, shader->root);
    code_scope(c, shader->root);
}

struct tuff_shader_binary ir_pack(struct ir_shader *shader)
{
    struct coder c = {shader};
    code_shader(&c);
    return (struct tuff_shader_binary){c.bytes.items, c.bytes.count};
}

struct ir_shader *ir_unpack(struct ir_context *context, struct tuff_shader_binary packed)
{
    struct coder c = {ir_shader_create(context), true, {packed.bytes, 0, packed.size}};
    code_shader(&c);
    return c.shader;
}
