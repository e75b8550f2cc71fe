/* Splits a module into instructions, and indexes its ids and decorations. */
#include "shader_compiler/spirv/module.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The header's functions are C99 inline definitions, which need one external definition each. */
extern inline void SpvHasResultAndType(SpvOp opcode, bool *hasResult, bool *hasResultType);
extern inline const char *SpvOpToString(SpvOp value);
extern inline const char *SpvCapabilityToString(SpvCapability value);
extern inline const char *SpvStorageClassToString(SpvStorageClass value);
extern inline const char *SpvBuiltInToString(SpvBuiltIn value);
extern inline const char *SpvExecutionModeToString(SpvExecutionMode value);

enum {
    HEADER_WORDS = 5,
    NEWEST_VERSION = 0x10600
};

static _Noreturn void fail(struct spirv_translator *t, enum tuff_compile_status status,
                           const char *text)
{
    if (!t->instr)
        ir_fail(t->context, status, "%s", text);
    if (!strcmp(SpvOpToString(t->instr->op), "Unknown"))
        ir_fail(t->context, status, "opcode %u: %s", t->instr->op, text);
    if (!t->instr->result_id)
        ir_fail(t->context, status, "%s: %s", SpvOpToString(t->instr->op), text);
    ir_fail(t->context, status, "%s %%%u: %s", SpvOpToString(t->instr->op), t->instr->result_id,
            text);
}

void spirv_invalid(struct spirv_translator *t, const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fail(t, TUFF_COMPILE_INVALID, text);
}

void spirv_unsupported(struct spirv_translator *t, const char *format, ...)
{
    char subject[200], text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(subject, sizeof subject, format, arguments);
    va_end(arguments);
    snprintf(text, sizeof text, "%s is not supported", subject);
    fail(t, TUFF_COMPILE_UNSUPPORTED, text);
}

struct spirv_id *spirv_id(struct spirv_translator *t, uint32_t id)
{
    spirv_require(t, id && id < t->id_bound, "id %u is outside the module's bound", id);
    return &t->ids[id];
}

uint32_t spirv_word_of(struct spirv_translator *t, const struct spirv_instr *instr, uint32_t index)
{
    if (index >= instr->count) {
        t->instr = instr;
        spirv_invalid(t, "it has too few operands");
    }
    return instr->words[index];
}

const char *spirv_string_of(struct spirv_translator *t, const struct spirv_instr *instr,
                            uint32_t index)
{
    spirv_require(t,
                  index < instr->count &&
                      memchr(instr->words + index, 0, (instr->count - index) * sizeof(uint32_t)),
                  "a string has no end");
    return (const char *)(instr->words + index);
}

uint32_t spirv_word(struct spirv_translator *t, uint32_t index)
{
    return spirv_word_of(t, t->instr, index);
}

uint32_t spirv_optional_word(struct spirv_translator *t, uint32_t index)
{
    return index < t->instr->count ? t->instr->words[index] : 0;
}

const struct spirv_decoration *spirv_member_decoration(struct spirv_translator *t, uint32_t id,
                                                       int64_t member, SpvDecoration kind)
{
    const struct spirv_decoration *decoration = spirv_id(t, id)->decorations;
    while (decoration && (decoration->kind != kind || decoration->member != member))
        decoration = decoration->next;
    return decoration;
}

const struct spirv_decoration *spirv_decoration(struct spirv_translator *t, uint32_t id,
                                                SpvDecoration kind)
{
    return spirv_member_decoration(t, id, SPIRV_NO_MEMBER, kind);
}

static void decorate(struct spirv_translator *t, uint32_t id, int64_t member, SpvDecoration kind,
                     uint32_t value)
{
    struct spirv_decoration *decoration = ir_new(t->context, struct spirv_decoration, 1);
    *decoration = (struct spirv_decoration){spirv_id(t, id)->decorations, kind, member, value};
    spirv_id(t, id)->decorations = decoration;
}

static void decorate_like_group(struct spirv_translator *t, uint32_t id, int64_t member)
{
    for (const struct spirv_decoration *d = spirv_id(t, spirv_word(t, 0))->decorations; d;
         d = d->next)
        decorate(t, id, member, d->kind, d->value);
}

static void index_instr(struct spirv_translator *t)
{
    const struct spirv_instr *instr = t->instr;
    if (instr->result_id) {
        struct spirv_id *id = spirv_id(t, instr->result_id);
        spirv_require(t, !id->definition, "the id is defined twice");
        id->definition = instr;
    }
    if (instr->op == SpvOpDecorate || instr->op == SpvOpDecorateId)
        decorate(t, spirv_word(t, 0), SPIRV_NO_MEMBER, spirv_word(t, 1), spirv_optional_word(t, 2));
    if (instr->op == SpvOpMemberDecorate || instr->op == SpvOpMemberDecorateIdEXT)
        decorate(t, spirv_word(t, 0), spirv_word(t, 1), spirv_word(t, 2),
                 spirv_optional_word(t, 3));
    for (uint32_t i = 1; instr->op == SpvOpGroupDecorate && i < instr->count; i++)
        decorate_like_group(t, spirv_word(t, i), SPIRV_NO_MEMBER);
    for (uint32_t i = 1; instr->op == SpvOpGroupMemberDecorate && i < instr->count; i += 2)
        decorate_like_group(t, spirv_word(t, i), spirv_word(t, i + 1));
}

static void parse_header(struct spirv_translator *t)
{
    const uint32_t *words = t->request->words;
    spirv_require(t, t->request->word_count >= HEADER_WORDS && words[0] == SpvMagicNumber,
                  "the code does not start with a SPIR-V header");
    if (words[1] > NEWEST_VERSION)
        spirv_unsupported(t, "SPIR-V version %u.%u", words[1] >> 16, words[1] >> 8 & 255);
    if (t->request->word_count > SPIRV_MAX_BYTES / sizeof *words)
        spirv_unsupported(t, "a module of over %d MiB", SPIRV_MAX_BYTES >> 20);
    if (words[3] > SPIRV_MAX_IDS)
        spirv_unsupported(t, "an id bound of %u, over %d,", words[3], SPIRV_MAX_IDS);
    t->id_bound = words[3];
    t->ids = ir_new(t->context, struct spirv_id, t->id_bound);
}

void spirv_parse(struct spirv_translator *t)
{
    parse_header(t);
    const uint32_t *words = t->request->words;
    bool is_in_function = false;
    for (size_t at = HEADER_WORDS, length; at < t->request->word_count; at += length) {
        struct spirv_instr instr = {.op = words[at] & SpvOpCodeMask};
        bool has_result, has_type;
        SpvHasResultAndType(instr.op, &has_result, &has_type);
        size_t head = 1 + has_type + has_result;
        length = words[at] >> SpvWordCountShift;
        spirv_require(t, length >= head && length <= t->request->word_count - at,
                      "%s at word %zu is cut short", SpvOpToString(instr.op), at);
        instr.type_id = has_type ? words[at + 1] : 0;
        instr.result_id = has_result ? words[at + head - 1] : 0;
        instr.words = words + at + head;
        instr.count = length - head;
        ir_push(t->context, &t->instrs, instr);
        is_in_function =
            instr.op == SpvOpFunction || (is_in_function && instr.op != SpvOpFunctionEnd);
    }
    spirv_require(t, !is_in_function, "the module is cut short within a function");
    /* Walks through a function stop here at the latest. */
    ir_push(t->context, &t->instrs, (struct spirv_instr){.op = SpvOpFunctionEnd});

    for (uint32_t i = 0; i < t->instrs.count; i++) {
        t->instr = &t->instrs.items[i];
        index_instr(t);
    }
    t->instr = NULL;
}
