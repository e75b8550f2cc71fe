/* Forks, and reads /proc. */
#include "tests/api/process.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void skip_under_sanitizers(void)
{
    if (SANITIZED)
        skip();
}

static size_t read_statm(int position)
{
    char text[64] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    assert_non_null(fgets(text, sizeof text, file));
    fclose(file);
    char *cursor = text;
    while (position--)
        cursor = strchr(cursor, ' ') + 1;
    return strtoul(cursor, NULL, 10) * getpagesize();
}

size_t mapped_bytes(void)
{
    return read_statm(0);
}

size_t resident_bytes(void)
{
    return read_statm(1);
}

uint32_t open_dispatch_and_close(void)
{
    struct gpu *own = gpu_open(&(struct gpu_options){0});
    const struct gpu_buffer sum = gpu_buffer(own, 4);
    const struct mark mark = {0, 1, sum.address};
    const VkComputePipelineCreateInfo info =
        gpu_pipeline_info(gpu_module(own, marker_code()), own->push_layout);
    VkCommandBuffer commands = gpu_begin(own);
    gpu_bind(commands, gpu_pipeline(own, &info), NULL);
    vkCmdPushConstants(commands, own->push_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof mark,
                       &mark);
    vkCmdDispatch(commands, 200, 200, 1);
    gpu_finish(own, commands);
    const uint32_t result = sum.words[0];
    gpu_close(own);
    return result;
}

void assert_child_exits_cleanly(void (*body)(size_t argument), size_t argument)
{
    marker_code();
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        setenv("CMOCKA_TEST_ABORT", "1", true);
        signal(SIGSEGV, SIG_DFL);
        alarm(120);
        body(argument);
        exit(EXIT_SUCCESS);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    if (status != 0)
        fail_msg("with %zu, the wait status is %#x", argument, status);
}
