/* One table defines every option, its parser and its help. */
#include "runtime/base/options.h"

#include "runtime/base/log.h"
#include "runtime/base/typed_text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/auxv.h>
#include <unistd.h>
#include <vulkan/vulkan_core.h>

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
    const struct tuff_unit *units; /* of a number; may be NULL */
};

enum {
    MAX_QUOTED = 64, /* of a value, in a warning */
    /* A name that is further from an option's is not a slip of the finger. */
    MAX_SLIPS = 4,
    /* A shorter limit could pass while a dispatch is waiting for its compiled code. */
    LEAST_TIMEOUT_FOR_AUTO_MS = 5000,
};

static const struct choice OFF_AND_ON[] = {
    {"0", false},     {"1", true},         {"off", false},    {"on", true},
    {"false", false}, {"true", true},      {"no", false},     {"yes", true},
    {"none", false},  {"disabled", false}, {"enabled", true}, {0},
};

static const struct choice *match_choice(const struct choice *choices, const char *text,
                                         size_t length)
{
    while (choices->name && !tuff_name_matches(text, length, choices->name))
        choices++;
    return choices->name ? choices : NULL;
}

static const struct choice *find_choice(const struct option *option, const char *text,
                                        size_t length)
{
    const struct choice *found = match_choice(option->choices, text, length);
    if (found)
        return found;
    char names[256] = "";
    for (const struct choice *choice = option->choices; choice->name; choice++) {
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", choice->name);
    }
    tuff_log("%s: ignoring the unknown value \"%.*s\". The choices are %s.", option->name,
             (int)tuff_min(length, MAX_QUOTED), text, names);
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
    const char *name;
    for (size_t length; (length = tuff_next_name(&text, &name));) {
        const struct choice *choice = find_choice(option, name, length);
        if (choice)
            *(uint32_t *)field |= choice->value;
    }
}

static bool read_number(const struct option *option, const char *text, size_t length,
                        uint32_t least, uint32_t *number)
{
    uint64_t value;
    if (tuff_read_quantity(text, length, option->units, &value) && value >= least &&
        value <= option->maximum) {
        *number = (uint32_t)value;
        return true;
    }
    const int quoted = (int)tuff_min(length, MAX_QUOTED);
    if (option->units)
        tuff_log(
            "%s: ignoring \"%.*s\". Give from %u to %u %s, in that unit or another such as %s.",
            option->name, quoted, text, least, option->maximum, option->units[0].name,
            option->units[1].name);
    else
        tuff_log("%s: ignoring \"%.*s\". Give a whole number from %u to %u.", option->name, quoted,
                 text, least, option->maximum);
    return false;
}

static void parse_number(const struct option *option, const char *text, void *field)
{
    read_number(option, text, strlen(text), 1, field);
}

/* CHOICE, CHOICE:NUMBER or CHOICE=NUMBER. Leaves `number` alone if there is none. */
static const struct choice *find_numbered_choice(const struct option *option, const char *text,
                                                 size_t length, uint32_t least, uint32_t *number)
{
    const size_t named = tuff_min(strcspn(text, ":="), length);
    const struct choice *choice = find_choice(option, text, named);
    return choice && (named == length ||
                      read_number(option, text + named + 1, length - named - 1, least, number))
               ? choice
               : NULL;
}

static void parse_schedule(const struct option *option, const char *text, void *field)
{
    struct tuff_schedule_option *schedule = field;
    const struct choice *choice =
        find_numbered_choice(option, text, strlen(text), 0, &schedule->seed);
    if (choice)
        schedule->order = choice->value;
}

/* A blank may lie within a fault, so it ends one only after its number. */
static size_t measure_fault(const char *text)
{
    const size_t length = strcspn(text, ",;|");
    const char *digits = text + strcspn(text, "0123456789");
    const char *after = digits + strspn(digits, "0123456789");
    return *after == ' ' ? tuff_min(after - text, length) : length;
}

static void parse_faults(const struct option *option, const char *text, void *field)
{
    for (size_t length; *(text += strspn(text, ",;| \t\r\n")); text += length) {
        uint32_t number = 1;
        length = measure_fault(text);
        const struct choice *choice = find_numbered_choice(option, text, length, 1, &number);
        if (choice)
            ((uint32_t *)field)[choice->value] = number;
    }
}

static void join_text(const struct option *option, const char *start, const char *rest, char *field)
{
    if (strlen(start) + strlen(rest) < option->maximum)
        snprintf(field, option->maximum, "%s%s", start, rest);
    else
        tuff_log("%s: ignoring a value of more than %u bytes.", option->name, option->maximum - 1);
}

static void parse_text(const struct option *option, const char *text, void *field)
{
    join_text(option, "", text, field);
}

/* No shell expands a value that is quoted, or that comes from a CI file or a Dockerfile. */
static void parse_path(const struct option *option, const char *text, void *field)
{
    const char *home = secure_getenv("HOME");
    if (text[0] == '~' && (!text[1] || text[1] == '/') && home && *home)
        join_text(option, home, text + 1, field);
    else if (text[0] == '~' || text[0] == '$')
        tuff_log("%s: ignoring \"%.*s\", which no shell has expanded. Give the whole path.",
                 option->name, MAX_QUOTED, text);
    else
        parse_text(option, text, field);
}

static void parse_folder(const struct option *option, const char *text, void *field)
{
    /* "./off" is a folder. */
    const struct choice *is_on =
        strchr(text, '/') ? NULL : match_choice(OFF_AND_ON, text, strlen(text));
    if (!is_on)
        parse_path(option, text, field);
    else if (!is_on->value)
        *(char *)field = '\0';
}

/* clang-format off */
static const struct tuff_unit SIZES[] = {
    {"MiB", 1}, {"GiB", 0x1p10}, {"TiB", 0x1p20}, {"KiB", 0x1p-10}, {"B", 0x1p-20},
    {"MB", 1}, {"GB", 0x1p10}, {"TB", 0x1p20}, {"KB", 0x1p-10},
    {"Mi", 1}, {"Gi", 0x1p10}, {"Ti", 0x1p20}, {"Ki", 0x1p-10},
    {"M", 1}, {"G", 0x1p10}, {"T", 0x1p20}, {"K", 0x1p-10}, {0},
};

static const struct tuff_unit TIMES[] = {
    {"ms", 1}, {"s", 1000}, {"sec", 1000}, {"seconds", 1000},
    {"m", 60000}, {"min", 60000}, {"minutes", 60000}, {"h", 3600000}, {0},
};
/* clang-format on */

static const struct choice DEBUG_FLAGS[] = {
    {"help", TUFF_DEBUG_HELP, "print this list"},
    {"strict", TUFF_DEBUG_STRICT, "refuse misuse that would otherwise run after a warning"},
    {"interpret", TUFF_DEBUG_INTERPRET, "run shaders lane by lane, without optimising them"},
    {"bounds", TUFF_DEBUG_BOUNDS, "report each access that is out of range"},
    {"sync", TUFF_DEBUG_SYNC, "report missing barriers between commands"},
    {"races", TUFF_DEBUG_RACES, "report data races within a dispatch"},
    {"poison", TUFF_DEBUG_POISON,
     "fill uninitialised memory with garbage, and make flushes matter"},
    {"dgc", TUFF_DEBUG_DGC, "print each generated sequence"},
    {"trace", TUFF_DEBUG_TRACE, "write a timeline for Perfetto to TUFF_TRACE_FILE"},
    {"gdb", TUFF_DEBUG_GDB, "give a debugger the names and source lines of shaders"},
    {"perf", TUFF_DEBUG_PERF, "give perf the names of shaders"},
    {0},
};

static const struct choice ORDERS[] = {
    {"parallel", TUFF_ORDER_PARALLEL, "on all threads (the default)"},
    {"serial", TUFF_ORDER_SERIAL, "one at a time, as recorded"},
    {"reverse", TUFF_ORDER_REVERSE, "one at a time, backward"},
    {"shuffle", TUFF_ORDER_SHUFFLE, "as shuffle:SEED, one at a time in a random order"},
    {0},
};

static const struct choice FAULTS[] = {
    {"lost@submit", TUFF_FAULT_LOST_AT_SUBMIT,
     "as lost@submit:N, a device's Nth submission loses it"},
    {"oom@alloc", TUFF_FAULT_OOM_AT_ALLOCATION, "as oom@alloc:N, its Nth vkAllocateMemory fails"},
    {0},
};

static const struct choice DEVICE_TYPES[] = {
    {"cpu", VK_PHYSICAL_DEVICE_TYPE_CPU},
    {"discrete", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU},
    {"integrated", VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU},
    {"virtual", VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU},
    {0},
};

static const struct choice INSTRUCTION_SETS[] = {
    {"native", TUFF_ISA_OPTION_NATIVE, "all that the CPU has (the default)"},
    {"sse4.2", TUFF_ISA_OPTION_SSE4_2, "128-bit vectors"},
    {"avx2", TUFF_ISA_OPTION_AVX2, "256-bit vectors"},
    {"avx512", TUFF_ISA_OPTION_AVX512, "512-bit vectors"},
    {0},
};

static const struct choice COMPILE_MODES[] = {
    {"auto", TUFF_COMPILE_MODE_AUTO,
     "in the background, once it has run for a while (the default)"},
    {"first", TUFF_COMPILE_MODE_FIRST, "when it is created; gdb and perf imply this"},
    {"never", TUFF_COMPILE_MODE_NEVER, "it stays in the quick tier"},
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
    {"TUFF_COMPILE", parse_choice, FIELD(compile), COMPILE_MODES, 0, "when LLVM compiles a shader"},
    {"TUFF_SKIP_PASSES", parse_text, FIELD(skipped_passes), NULL, CAPACITY(skipped_passes),
     "optional compiler passes to leave out, between commas"},
    {"TUFF_CACHE", parse_folder, FIELD(cache_folder), NULL, CAPACITY(cache_folder),
     "the shader cache's folder, or off (default: $XDG_CACHE_HOME/tuff)"},
    {"TUFF_CACHE_SIZE", parse_number, FIELD(cache_mebibytes), NULL, 1U << 20,
     "the shader cache's limit, in MiB or as 2G (default: 512)", SIZES},
    {"TUFF_SCHEDULE", parse_schedule, FIELD(schedule), ORDERS, UINT32_MAX,
     "the order of workgroups, and of commands with no barrier between them"},
    {"TUFF_FAULT", parse_faults, FIELD(faults), FAULTS, UINT32_MAX,
     "failures to inject, between commas"},
    {"TUFF_TIMEOUT_MS", parse_number, FIELD(timeout_ms), NULL, UINT32_MAX,
     "a dispatch that runs longer, in ms or as 2s, loses the device (default: no limit)", TIMES},
    {"TUFF_HIDE", parse_text, FIELD(hidden_names), NULL, CAPACITY(hidden_names),
     "device extensions and features not to report, between commas"},
    {"TUFF_DEVICE_TYPE", parse_choice, FIELD(device_type), DEVICE_TYPES, 0,
     "the type to report: cpu (the default), discrete, integrated or virtual"},
    {"TUFF_PROTECTED", parse_choice, FIELD(has_protected_memory), OFF_AND_ON, 0,
     "1 emulates protected memory and enforces its rules, with no real secrecy"},
    {"TUFF_TRACE_FILE", parse_path, FIELD(trace_file), NULL, CAPACITY(trace_file),
     "where TUFF_DEBUG=trace writes (default: tuff-trace-PID.json)"},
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

static void read_option(const struct option *option, struct tuff_options *options)
{
    const char *value = secure_getenv(option->name);
    char copy[PATH_MAX + 8]; /* so what is cut is still too long for any option */
    tuff_copy_text(copy, sizeof copy, value ? value : "");
    const char *text = tuff_trim(copy);
    if (*text)
        option->parse(option, text, (char *)options + option->offset);
}

/* `setting` is NAME=VALUE. */
static void check_name(const char *setting)
{
    char name[MAX_QUOTED];
    tuff_copy_text(name, tuff_min(strcspn(setting, "=") + 1, sizeof name), setting);
    const char *nearest = OPTIONS[0].name;
    for (size_t i = 0; i < TUFF_COUNT_OF(OPTIONS); i++) {
        if (tuff_edit_distance(name, OPTIONS[i].name) < tuff_edit_distance(name, nearest))
            nearest = OPTIONS[i].name;
    }
    if (tuff_edit_distance(name, nearest) > MAX_SLIPS)
        tuff_log("%s is not an option, and is ignored. TUFF_DEBUG=help lists them.", name);
    else if (strcmp(name, nearest) != 0)
        tuff_log("%s is not an option, and is ignored. Did you mean %s?", name, nearest);
}

void tuff_options_read(struct tuff_options *options)
{
    *options = (struct tuff_options){
        .subgroup_size = TUFF_DEFAULT_SUBGROUP_SIZE,
        .cache_mebibytes = 512,
        .device_type = VK_PHYSICAL_DEVICE_TYPE_CPU,
    };
    choose_default_cache_folder(options->cache_folder, sizeof options->cache_folder);

    for (size_t i = 0; i < TUFF_COUNT_OF(OPTIONS); i++)
        read_option(&OPTIONS[i], options);
    for (char **setting = getauxval(AT_SECURE) ? NULL : environ; setting && *setting; setting++) {
        if (strncasecmp(*setting, "TUFF_", strlen("TUFF_")) == 0)
            check_name(*setting);
    }
    const bool is_hurried = options->timeout_ms && options->timeout_ms < LEAST_TIMEOUT_FOR_AUTO_MS;
    if (options->debug & (TUFF_DEBUG_GDB | TUFF_DEBUG_PERF) ||
        (is_hurried && options->compile == TUFF_COMPILE_MODE_AUTO))
        options->compile = TUFF_COMPILE_MODE_FIRST;
    if (options->debug & TUFF_DEBUG_HELP)
        print_help();
}
