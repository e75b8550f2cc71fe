/* One table defines every option, its parser and its help. */
#include "runtime/base/options.h"

#include "runtime/base/log.h"
#include "runtime/shader_abi.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct choice {
    const char *name;
    uint32_t value;
    const char *help;
};

struct option {
    const char *name;
    void (*parse)(const struct option *option, const char *text, void *field);
    size_t offset;
    const struct choice *choices; /* ends with a NULL name */
    uint32_t maximum;             /* of a number, or the capacity of a text */
    const char *help;
};

static const char BLANKS[] = " \t\r\n";

/* Drops blanks and folds ASCII case, whatever the application's locale. */
static void normalise(char *destination, size_t capacity, const char *text, size_t length)
{
    size_t used = 0;
    for (size_t i = 0; i < length && used + 1 < capacity; i++) {
        if (!strchr(BLANKS, text[i]))
            destination[used++] =
                (char)(text[i] >= 'A' && text[i] <= 'Z' ? text[i] | 0x20 : text[i]);
    }
    destination[used] = '\0';
}

static const struct choice *find_choice(const struct option *option, const char *text,
                                        size_t length)
{
    char word[64];
    normalise(word, sizeof word, text, length);

    char names[256] = "";
    for (const struct choice *choice = option->choices; choice->name; choice++) {
        if (strcmp(choice->name, word) == 0)
            return choice;
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", choice->name);
    }
    tuff_log("%s: ignoring the unknown value \"%s\". The choices are %s.", option->name, word,
             names);
    return NULL;
}

static void parse_choice(const struct option *option, const char *text, void *field)
{
    const struct choice *choice = find_choice(option, text, strlen(text));
    if (choice)
        *(uint32_t *)field = choice->value;
}

static void parse_flags(const struct option *option, const char *text, void *field)
{
    static const char separators[] = ", \t\r\n";
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        const size_t length = strcspn(text, separators);
        const struct choice *choice = find_choice(option, text, length);
        if (choice)
            *(uint32_t *)field |= choice->value;
        text += length;
    }
}

static void parse_number(const struct option *option, const char *text, void *field)
{
    char *end;
    const long long number = strtoll(text, &end, 10);
    if (end[strspn(end, BLANKS)] == '\0' && number >= 1 && number <= option->maximum)
        *(uint32_t *)field = (uint32_t)number;
    else
        tuff_log("%s: ignoring \"%s\". Give a whole number from 1 to %u.", option->name, text,
                 option->maximum);
}

static void parse_names(const struct option *option, const char *text, void *field)
{
    normalise(field, option->maximum, text, strlen(text));
}

static void parse_folder(const struct option *option, const char *text, void *field)
{
    char word[8];
    normalise(word, sizeof word, text, strlen(text));
    if (strcmp(word, "off") == 0)
        *(char *)field = '\0';
    else if (strlen(text) < option->maximum)
        tuff_copy_text(field, option->maximum, text);
    else
        tuff_log("%s: ignoring a path of more than %u bytes.", option->name, option->maximum - 1);
}

static const struct choice DEBUG_FLAGS[] = {
    {"help", TUFF_DEBUG_HELP, "print this list"},
    {"strict", TUFF_DEBUG_STRICT, "refuse misuse that would otherwise run after a warning"},
    {"interpret", TUFF_DEBUG_INTERPRET, "run shaders lane by lane, without optimising them"},
    {0},
};

static const struct choice INSTRUCTION_SETS[] = {
    {"native", TUFF_ISA_OPTION_NATIVE, "all that the CPU has (the default)"},
    {"sse4.2", TUFF_ISA_OPTION_SSE4_2, "128-bit vectors"},
    {"avx2", TUFF_ISA_OPTION_AVX2, "256-bit vectors"},
    {"avx512", TUFF_ISA_OPTION_AVX512, "512-bit vectors"},
    {0},
};

static const struct choice SUBGROUP_SIZES[] = {
    {"4", 4, NULL},
    {"8", 8, NULL},
    {"16", 16, NULL},
    {"32", 32, NULL},
    {"64", 64, NULL},
    {"128", 128, NULL},
    {0},
};

#define FIELD(name) offsetof(struct tuff_options, name)
#define CAPACITY(name) sizeof((struct tuff_options *)NULL)->name

static const struct option OPTIONS[] = {
    {"TUFF_DEBUG", parse_flags, FIELD(debug), DEBUG_FLAGS, 0, "switches, between commas"},
    {"TUFF_THREADS", parse_number, FIELD(threads), NULL, TUFF_MAX_THREADS,
     "threads that run a dispatch (default: the cores that the process may use)"},
    {"TUFF_SUBGROUP_SIZE", parse_choice, FIELD(subgroup_size), SUBGROUP_SIZES, 0,
     "the default subgroup size: 4, 8, 16, 32 (the default), 64 or 128"},
    {"TUFF_ISA", parse_choice, FIELD(isa), INSTRUCTION_SETS, 0,
     "the widest instructions that shaders may use"},
    {"TUFF_SKIP_PASSES", parse_names, FIELD(skipped_passes), NULL, CAPACITY(skipped_passes),
     "optional compiler passes to leave out, between commas"},
    {"TUFF_CACHE", parse_folder, FIELD(cache_folder), NULL, CAPACITY(cache_folder),
     "the shader cache's folder, or off (default: $XDG_CACHE_HOME/tuff)"},
    {"TUFF_CACHE_SIZE", parse_number, FIELD(cache_mebibytes), NULL, 1U << 20,
     "the shader cache's limit in MiB (default: 512)"},
};

static void print_help(void)
{
    for (size_t i = 0; i < TUFF_COUNT_OF(OPTIONS); i++) {
        tuff_log("%-19s %s", OPTIONS[i].name, OPTIONS[i].help);
        for (const struct choice *choice = OPTIONS[i].choices; choice && choice->help; choice++)
            tuff_log("  %-17s %s", choice->name, choice->help);
    }
}

static void choose_default_cache_folder(char *folder, size_t capacity)
{
    const char *cache_home = secure_getenv("XDG_CACHE_HOME");
    const char *home = secure_getenv("HOME");
    int length = 0;
    if (cache_home && cache_home[0] == '/')
        length = snprintf(folder, capacity, "%s/tuff", cache_home);
    else if (home && home[0] == '/')
        length = snprintf(folder, capacity, "%s/.cache/tuff", home);
    if (length < 0 || (size_t)length >= capacity)
        folder[0] = '\0';
}

void tuff_options_read(struct tuff_options *options)
{
    *options = (struct tuff_options){
        .subgroup_size = TUFF_DEFAULT_SUBGROUP_SIZE,
        .cache_mebibytes = 512,
    };
    choose_default_cache_folder(options->cache_folder, sizeof options->cache_folder);

    for (size_t i = 0; i < TUFF_COUNT_OF(OPTIONS); i++) {
        const char *text = secure_getenv(OPTIONS[i].name);
        if (text && text[strspn(text, BLANKS)] != '\0')
            OPTIONS[i].parse(&OPTIONS[i], text, (char *)options + OPTIONS[i].offset);
    }
    if (options->debug & TUFF_DEBUG_HELP)
        print_help();
}
