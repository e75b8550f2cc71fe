/* The loader opens the driver privately, so compiled code cannot look anything up by name. */
#pragma once

struct llvm_helper {
    const char *name;
    void (*function)(void);
};

/* Ends with a NULL name. */
extern const struct llvm_helper llvm_helpers[];
