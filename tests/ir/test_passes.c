/* Runs each .ir file of a folder: "# pass NAME", some IR, "# gives", and what that pass makes of
 * it. */
#include "shader_compiler/ir/text.h"
#include "shader_compiler/ir/validate.h"
#include "shader_compiler/passes/pipeline.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

static const char SEPARATOR[] = "# gives\n";

struct test {
    struct ir_context context;
    char *text, *printed, *reprinted;
    const char *expected;
};

static char *print(struct ir_shader *shader)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    ir_print(shader, out);
    fclose(out);
    return text;
}

static void run(void *data)
{
    struct test *test = data;
    char name[32] = "", *separator = strstr(test->text, SEPARATOR);
    sscanf(test->text, "# pass %31s", name);
    const struct ir_pass *pass = ir_passes;
    while (pass->name && strcmp(pass->name, name) != 0)
        pass++;
    if (!pass->name || !separator)
        ir_fail(&test->context, TUFF_COMPILE_INVALID, "it lacks a pass or a result");
    *separator = '\0';
    test->expected = separator + strlen(SEPARATOR);

    struct ir_shader *shader = ir_parse(&test->context, test->text);
    shader->native_lanes = 8;
    ir_validate(shader, "the test");
    ir_run_pass(shader, pass);
    ir_validate(shader, pass->name);
    test->printed = print(shader);
    test->reprinted = print(ir_parse(&test->context, test->printed));
}

static bool passes(const char *path)
{
    struct tuff_compile_message message = {"it cannot be read"};
    struct test test = {.context.message = &message};
    FILE *file = fopen(path, "r");
    bool passed = file && getdelim(&test.text, &(size_t){0}, '\0', file) > 0 &&
                  ir_context_try(&test.context, run, &test) == TUFF_COMPILE_OK;
    if (!passed)
        fprintf(stderr, "%s: %s\n", path, message.text);
    else if (!(passed =
                   !strcmp(test.printed, test.expected) && !strcmp(test.printed, test.reprinted)))
        fprintf(stderr, "%s gives\n%s", path, test.reprinted);
    if (file)
        fclose(file);
    ir_context_finish(&test.context);
    free(test.text);
    free(test.printed);
    free(test.reprinted);
    return passed;
}

int main(int argc, char **argv)
{
    char pattern[4096];
    glob_t found;
    snprintf(pattern, sizeof pattern, "%s/*.ir", argc > 1 ? argv[1] : ".");
    if (glob(pattern, 0, NULL, &found) != 0)
        return EXIT_FAILURE;
    printf("1..%zu\n", found.gl_pathc);
    for (size_t i = 0; i < found.gl_pathc; i++)
        printf("%s %zu - %s\n", passes(found.gl_pathv[i]) ? "ok" : "not ok", i + 1,
               basename(found.gl_pathv[i]));
    globfree(&found);
    return EXIT_SUCCESS;
}
