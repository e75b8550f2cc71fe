/* Libraries that are opened when they are first needed, so that the driver loads without them. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

/* Given a list of symbols, these make a structure of pointers to them, and their names. */
#define TUFF_SYMBOL_POINTER(name) __typeof__(name) *name;
#define TUFF_SYMBOL_NAME(name) #name,

struct tuff_library {
    const char *soname;
    const char *needed_for;   /* for the message if it is missing; NULL if it is optional */
    const char *const *names; /* ends with NULL */
    void *pointers;           /* the structure to fill */
    atomic_bool is_open, is_reported;
};

/* Returns whether the pointers can be used. They stay valid for ever. Any thread may call. */
bool tuff_library_open(struct tuff_library *library);
