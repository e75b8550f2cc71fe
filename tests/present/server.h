/* Programs that a test starts, which never outlive it. */
#pragma once

#include <sys/types.h>

/* `arguments` ends with NULL. Its output is dropped. */
pid_t start_program(const char *const *arguments);
/* Both wait until it has happened. The first does nothing if `*program` is 0, and makes it so. */
void end_program(pid_t *program, int signal);
void freeze_program(pid_t program);

/* How many of the driver's files a process has mapped. */
int count_shared_images(pid_t process);
