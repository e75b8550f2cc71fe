/* Reads the text that ir_print() writes. A # starts a comment. */
#include "shader_compiler/ir/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_NAME = 1 << 20
};

typedef IR_ARRAY(struct ir_instr *) instr_array;

struct parser {
    struct ir_context *context;
    struct ir_shader *shader;
    char *rest;       /* the lines after this one */
    char *words;      /* the rest of this line, for strtok_r() */
    const char *word; /* "" at the end of the line */
    unsigned line, depth;
    instr_array values, scopes;
};

static _Noreturn void fail(struct parser *p, const char *expected)
{
    ir_fail(p->context, TUFF_COMPILE_INVALID, "line %u: expected %s, not \"%s\"", p->line, expected,
            p->word);
}

static void next_word(struct parser *p)
{
    const char *word = strtok_r(NULL, " \t\r", &p->words);
    p->word = word ? word : "";
}

static void next_line(struct parser *p)
{
    if (*p->word)
        fail(p, "the end of the line");
    while (p->rest && !*p->word) {
        p->words = strsep(&p->rest, "\n");
        p->words[strcspn(p->words, "#")] = 0;
        p->line++;
        next_word(p);
    }
}

static bool accept(struct parser *p, const char *word)
{
    bool found = !strcmp(p->word, word);
    if (found)
        next_word(p);
    return found;
}

static void expect(struct parser *p, const char *word)
{
    if (!accept(p, word))
        fail(p, word);
}

/* Takes a prefix and a number from the front of the word. */
static uint64_t take_number(struct parser *p, const char *prefix, uint64_t limit)
{
    size_t length = strlen(prefix);
    if (strncmp(p->word, prefix, length) != 0)
        fail(p, prefix);
    char *end;
    uint64_t number = strtoull(p->word + length, &end, 0);
    if (end == p->word + length || number > limit)
        fail(p, "a number in range");
    p->word = end;
    if (!*end)
        next_word(p);
    return number;
}

static struct ir_instr **take_name(struct parser *p, const char *prefix, instr_array *names)
{
    uint64_t number = take_number(p, prefix, MAX_NAME);
    while (names->count <= number)
        ir_push(p->context, names, NULL);
    return &names->items[number];
}

static struct ir_instr *take_use(struct parser *p, const char *prefix, instr_array *names)
{
    const char *word = p->word;
    struct ir_instr *instr = *take_name(p, prefix, names);
    if (!instr)
        ir_fail(p->context, TUFF_COMPILE_INVALID, "line %u: %s is not defined", p->line, word);
    return instr;
}

static ir_value take_value(struct parser *p)
{
    if (*p->word == '%')
        return take_use(p, "%", &p->values);
    if (*p->word == 'u')
        return ir_undef(p->shader, take_number(p, "undef:", 64));
    uint64_t value = take_number(p, "", UINT64_MAX);
    return ir_constant(p->shader, take_number(p, ":", 64), value);
}

static unsigned take_choice(struct parser *p, const char *const *names, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        if (accept(p, names[i]))
            return i;
    fail(p, "a known name");
}

static enum ir_op take_op(struct parser *p)
{
    for (enum ir_op op = IR_IADD; op < IR_PHI; op++)
        if (accept(p, ir_ops[op].name))
            return op;
    fail(p, "an operation");
}

static struct ir_variable *take_variable(struct parser *p)
{
    uint64_t index = take_number(p, "", MAX_NAME);
    while (p->shader->variables.count <= index)
        ir_variable_create(p->shader, 0);
    return p->shader->variables.items[index];
}

static bool accept_key(struct parser *p, const char *key)
{
    bool found = !strncmp(p->word, key, strlen(key));
    if (found)
        p->word += strlen(key);
    return found;
}

static void parse_attributes(struct parser *p, struct ir_instr *instr)
{
    while (*p->word) {
        if (accept_key(p, "space="))
            instr->space = take_choice(p, ir_space_names, IR_SPACE_COUNT);
        else if (accept_key(p, "variable="))
            instr->variable = take_variable(p);
        else if (accept_key(p, "combine="))
            instr->combine = take_op(p);
        else if (accept_key(p, "flag="))
            instr->flags |= 1 << take_choice(p, ir_flag_names, IR_LENGTH(ir_flag_names));
        else
            instr->imm = take_number(p, "imm=", UINT64_MAX);
    }
}

static struct ir_instr *parse_instr(struct parser *p);

static void parse_scope(struct parser *p, struct ir_instr *instr)
{
    if (++p->depth > IR_MAX_NESTING)
        fail(p, "less nesting");
    for (bool more = accept(p, "->"); more; more = *p->word == '%') {
        ir_value *name = take_name(p, "%", &p->values);
        *name = ir_add_phi(p->shader, instr, take_number(p, ":", 64));
    }
    for (unsigned i = 0; i < ir_body_count(instr); i++) {
        if (i)
            expect(p, "else");
        expect(p, "{");
        for (next_line(p); !accept(p, "}"); next_line(p))
            ir_insert(&instr->scope->bodies[i], NULL, parse_instr(p));
    }
    p->depth--;
}

static void parse_args(struct parser *p, struct ir_instr *instr)
{
    instr_array args = {0};
    while (*p->word && strchr("%u0123456789", *p->word))
        ir_push(p->context, &args, take_value(p));
    instr->args = args.items;
    instr->arg_count = args.count;
}

static struct ir_instr *parse_instr(struct parser *p)
{
    size_t name = 0;
    unsigned bits = 0;
    if (*p->word == '%') {
        ir_value *slot = take_name(p, "%", &p->values);
        name = slot - p->values.items;
        bits = take_number(p, ":", 64);
        expect(p, "=");
    }
    struct ir_instr *instr = ir_instr_create(p->shader, take_op(p), bits, 0);
    instr->line = p->line;
    if (ir_has(instr, IR_SCOPE))
        *take_name(p, "@", &p->scopes) = instr;
    if (instr->op == IR_JUMP)
        instr->target = take_use(p, "@", &p->scopes);
    parse_args(p, instr);
    if (ir_has(instr, IR_SCOPE))
        parse_scope(p, instr);
    else if (instr->op != IR_JUMP)
        parse_attributes(p, instr);
    if (bits)
        p->values.items[name] = instr;
    return instr;
}

static void parse_variable(struct parser *p)
{
    struct ir_variable *variable = take_variable(p);
    variable->size = take_number(p, "", INT32_MAX);
    if (!*p->word)
        return;
    if (strlen(p->word) != 2 * (size_t)variable->size)
        fail(p, "two hexadecimal digits for each byte");
    uint8_t *data = ir_new(p->context, uint8_t, variable->size);
    for (size_t i = 0; i < variable->size; i++)
        data[i] = strtoul((char[]){p->word[2 * i], p->word[2 * i + 1], 0}, NULL, 16);
    variable->data = data;
    next_word(p);
}

struct ir_shader *ir_parse(struct ir_context *context, const char *text)
{
    size_t size = strlen(text) + 1;
    struct parser p = {.context = context,
                       .shader = ir_shader_create(context),
                       .rest = memcpy(ir_new(context, char, size), text, size),
                       .word = ""};
    struct tuff_shader_info *info = &p.shader->info;
    next_line(&p);
    expect(&p, "workgroup");
    for (unsigned axis = 0; axis < 3; axis++)
        info->workgroup_size[axis] = take_number(&p, "", TUFF_MAX_WORKGROUP_INVOCATIONS);
    expect(&p, "subgroup");
    info->subgroup_size = take_number(&p, "", TUFF_MAX_SUBGROUP_SIZE);
    expect(&p, "shared");
    info->shared_bytes = take_number(&p, "", 2 * TUFF_MAX_SHARED_BYTES);
    for (next_line(&p); accept(&p, "variable"); next_line(&p))
        parse_variable(&p);
    if (strcmp(p.word, "block") != 0)
        fail(&p, "block");
    p.shader->root = parse_instr(&p);
    return p.shader;
}
