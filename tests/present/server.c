/* Starts, stops and looks into other processes. */
#include "tests/present/server.h"

#include "tests/support/gpu.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

pid_t start_program(const char *const *arguments)
{
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child > 0)
        return child;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    execvp(arguments[0], (char *const *)arguments);
    _exit(127);
}

void end_program(pid_t *program, int signal)
{
    if (!*program)
        return;
    kill(*program, signal);
    kill(*program, SIGCONT);
    waitpid(*program, NULL, 0);
    *program = 0;
}

void freeze_program(pid_t program)
{
    kill(program, SIGSTOP);
    waitpid(program, NULL, WUNTRACED);
}

int count_shared_images(pid_t process)
{
    char line[512];
    snprintf(line, sizeof line, "/proc/%d/maps", process);
    FILE *maps = fopen(line, "r");
    assert_non_null(maps);
    int count = 0;
    while (fgets(line, sizeof line, maps))
        count += strstr(line, "/memfd:tuff") != NULL;
    fclose(maps);
    return count;
}
