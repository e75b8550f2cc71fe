/* Commands that order, nest, discard or label other commands. */
#pragma once

#include "runtime/queue/replay.h"
#include "runtime/queue/timeline.h"

/* A bare struct tuff_command. Memory is coherent, so every barrier just finishes earlier work. */
extern const struct tuff_command_type tuff_barrier_type;

/* The same with its masks, which only TUFF_DEBUG=sync needs. */
struct tuff_dependency_command {
    struct tuff_command command;
    struct tuff_dependency dependency;
};
extern const struct tuff_command_type tuff_dependency_type;

struct tuff_event_command {
    struct tuff_command command;
    struct tuff_timeline *event;
};
extern const struct tuff_command_type tuff_set_event_type;
extern const struct tuff_command_type tuff_reset_event_type;
extern const struct tuff_command_type tuff_wait_event_type;

struct tuff_call_command {
    struct tuff_command command;
    const struct tuff_command *first;
};
extern const struct tuff_command_type tuff_call_type;

/* A NULL predicate ends conditional rendering. */
struct tuff_condition_command {
    struct tuff_command command;
    const void *predicate;
    bool inverted;
};
extern const struct tuff_command_type tuff_condition_type;

struct tuff_begin_label_command {
    struct tuff_command command;
    char name[];
};
extern const struct tuff_command_type tuff_begin_label_type;
extern const struct tuff_command_type tuff_end_label_type;
