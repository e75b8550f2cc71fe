/* tuff-compile: runs the driver's compiler on a .spv file and shows its work. */
#include "runtime/base/options.h"
#include "runtime/base/typed_text.h"
#include "shader_compiler/inspect.h"
#include "shader_compiler/passes/pipeline.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SPECIALIZATIONS = 256,
    BAD_USAGE = 2
};

static const char usage[] =
    "usage: tuff-compile [OPTION]... FILE.spv\n"
    "Compiles a shader as the driver would. With no listing, lists its accesses.\n\n"
    "  --accesses           how each load and store is done, and why some are gathers\n"
    "  --ir[=STAGE]         the IR: input, final (the default), or after each run of a pass\n"
    "  --llvm               the LLVM IR that goes to code generation\n"
    "  --asm                the assembly\n"
    "  --entry NAME         the entry point (main)\n"
    "  --spec ID=VALUE      a specialisation constant; with a point in it, a 32-bit float\n"
    "  --subgroup-size N    4 to 128 (32)\n"
    "  --isa NAME           native, sse4.2, avx2 or avx512\n"
    "  --skip PASS,...      leave out optional passes\n"
    "  --strict             refuse a module that SPIRV-Tools dislikes\n\n"
    "Passes:";

struct job {
    struct tuff_compile_request request;
    struct tuff_compile_listings listings;
    struct tuff_specialization specializations[MAX_SPECIALIZATIONS];
};

static void print_usage(FILE *out)
{
    fputs(usage, out);
    for (const struct ir_pass *pass = ir_passes; pass->name; pass++)
        fprintf(out, " %s", pass->name);
    fputc('\n', out);
}

static bool set_stage(struct job *job, const char *stage)
{
    job->listings.ir = stdout;
    job->listings.ir_stage = stage;
    for (const struct ir_pass *pass = ir_passes; pass->name; pass++)
        if (!strcmp(pass->name, stage))
            return true;
    return !strcmp(stage, "input") || !strcmp(stage, "final");
}

static bool set_isa(struct job *job, const char *name)
{
    static const char *const names[] = {"native", "sse4.2", "avx2", "avx512"};
    for (job->request.isa = 0; job->request.isa < IR_LENGTH(names); job->request.isa++)
        if (tuff_name_matches(name, strlen(name), names[job->request.isa]))
            return true;
    return false;
}

static bool add_specialization(struct job *job, const char *text)
{
    char *end;
    struct tuff_specialization constant = {strtoul(text, &end, 10), sizeof(uint64_t)};
    if (end == text || *end != '=' || !end[1] ||
        job->request.specialization_count == MAX_SPECIALIZATIONS)
        return false;
    if (strchr(end, '.'))
        memcpy(&constant.value, &(float){strtof(end + 1, &end)}, sizeof(float));
    else
        constant.value = strtoull(end + 1, &end, 0);
    job->specializations[job->request.specialization_count++] = constant;
    return !*end;
}

static bool apply_option(struct job *job, int option, const char *value)
{
    char *end;
    switch (option) {
    case 'a':
        job->listings.accesses = stdout;
        return true;
    case 'l':
        job->listings.llvm_ir = stdout;
        return true;
    case 'S':
        job->listings.assembly = stdout;
        return true;
    case 'e':
        job->request.entry_point = value;
        return true;
    case 'k':
        job->request.skipped_passes = value;
        return true;
    case 't':
        job->request.strict = true;
        return true;
    case 'g':
        job->request.subgroup_size = strtoul(value, &end, 10);
        return !*end;
    case 'i':
        return set_stage(job, value ? value : "final");
    case 'c':
        return add_specialization(job, value);
    default:
        return set_isa(job, value);
    }
}

/* Returns the exit status if the program should end now, or else -1. */
static int parse_options(struct job *job, int argc, char **argv)
{
    static const struct option options[] = {
        {"accesses", no_argument, NULL, 'a'},
        {"ir", optional_argument, NULL, 'i'},
        {"llvm", no_argument, NULL, 'l'},
        {"asm", no_argument, NULL, 'S'},
        {"entry", required_argument, NULL, 'e'},
        {"spec", required_argument, NULL, 'c'},
        {"subgroup-size", required_argument, NULL, 'g'},
        {"isa", required_argument, NULL, 'm'},
        {"skip", required_argument, NULL, 'k'},
        {"strict", no_argument, NULL, 't'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    int option, index;
    while ((option = getopt_long(argc, argv, "h", options, &index)) != -1 && option != '?' &&
           option != 'h') {
        if (!apply_option(job, option, optarg)) {
            fprintf(stderr, "tuff-compile: --%s does not take \"%s\"; see --help\n",
                    options[index].name, optarg);
            return BAD_USAGE;
        }
    }
    if (option == -1 && optind == argc - 1)
        return -1;
    print_usage(option == 'h' ? stdout : stderr);
    return option == 'h' ? EXIT_SUCCESS : BAD_USAGE;
}

static uint32_t *read_words(const char *path, size_t *count)
{
    FILE *file = fopen(path, "rb");
    uint32_t *words = NULL;
    bool failed = !file;
    for (size_t capacity = 4096; !failed && !feof(file); capacity *= 2) {
        uint32_t *grown = reallocarray(words, capacity, sizeof *words);
        words = grown ? grown : words;
        if (grown)
            *count += fread(words + *count, sizeof *words, capacity - *count, file);
        failed = !grown || ferror(file);
    }
    if (failed) {
        fprintf(stderr, "tuff-compile: %s: %s\n", path, strerror(errno));
        free(words);
    }
    if (file)
        fclose(file);
    return failed ? NULL : words;
}

int main(int argc, char **argv)
{
    static struct job job = {.request = {.entry_point = "main",
                                         .specializations = job.specializations,
                                         .invents_layout = true,
                                         .subgroup_size = TUFF_DEFAULT_SUBGROUP_SIZE}};
    int status = parse_options(&job, argc, argv);
    if (status >= 0)
        return status;
    if (!job.listings.ir && !job.listings.llvm_ir && !job.listings.assembly)
        job.listings.accesses = stdout;
    uint32_t *words = read_words(argv[optind], &job.request.word_count);
    if (!words)
        return EXIT_FAILURE;
    job.request.words = words;

    struct tuff_compile_message message;
    bool compiled = tuff_shader_inspect(&job.request, &job.listings, &message) == TUFF_COMPILE_OK;
    if (*message.text)
        fprintf(stderr, "tuff-compile: %s: %s\n", argv[optind], message.text);
    free(words);
    return compiled ? EXIT_SUCCESS : EXIT_FAILURE;
}
