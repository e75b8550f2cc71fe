/* Feeds each file of a folder to a fuzzing target, and reports as TAP. */
#include "tests/fuzz/target.h"

#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

int main(int argc, char **argv)
{
    char pattern[4096];
    glob_t found;
    snprintf(pattern, sizeof pattern, "%s/*", argc > 1 ? argv[1] : ".");
    expect(glob(pattern, 0, NULL, &found) == 0);
    printf("1..%zu\n", found.gl_pathc);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct stat status;
        FILE *file = fopen(found.gl_pathv[i], "rb");
        expect(file && fstat(fileno(file), &status) == 0);
        uint8_t *data = malloc(status.st_size);
        LLVMFuzzerTestOneInput(data, fread(data, 1, status.st_size, file));
        free(data);
        fclose(file);
        printf("ok %zu - %s\n", i + 1, basename(found.gl_pathv[i]));
        fflush(stdout);
    }
    globfree(&found);
    return EXIT_SUCCESS;
}
