/* Records the two halves of generated commands, once an extension has resolved its arguments. */
#pragma once

#include "src/dgc/commands_layout.h"
#include "src/dgc/execution_set.h"
#include "src/graphics/graphics_pipeline.h"

struct tuff_generated_call {
    struct tuff_command_buffer *recorder;
    const char *name;
    struct tuff_commands_layout *layout;
    uint32_t max_count;
    uint8_t *preprocess_buffer;

    /* For preprocessing. Each pointer may be NULL where its use is optional. */
    const void *count;
    struct tuff_stream indices;
    struct tuff_stream streams[TUFF_MAX_STREAMS];

    /* What tokens choose from. Each is NULL unless the layout has its token. */
    struct tuff_execution_set *set;
    const struct tuff_graphics_pipeline *groups;
    uint32_t max_draw_count;

    /* For executing: what is dispatched if neither a token nor a bind chooses. May be NULL. */
    struct tuff_executable *fallback;
};

/* The commands of one extension. */
struct tuff_generated_types {
    struct tuff_command_type explicit_preprocess, implicit_preprocess, dispatch, draw;
    const char *explicit_flag_vuid, *unprocessed_vuid;
};

#define TUFF_GENERATED_TYPES(suffix)                                                               \
    {"vkCmdPreprocessGeneratedCommands" suffix, tuff_preprocess_sequences, TUFF_COMMAND_OVERLAPS}, \
        TUFF_EXECUTING_TYPE(suffix, tuff_preprocess_sequences),                                    \
        TUFF_EXECUTING_TYPE(suffix, tuff_dispatch_packets),                                        \
        TUFF_EXECUTING_TYPE(suffix, tuff_draw_packets)
#define TUFF_EXECUTING_TYPE(suffix, run) \
    {"vkCmdExecuteGeneratedCommands" suffix, run, TUFF_COMMAND_OVERLAPS | TUFF_COMMAND_CONDITIONAL}

/* Checks the count and the size that the application gives for the preprocess buffer. Returns the
 * bytes that are needed, or 0 after recording an error. */
uint64_t tuff_generated_call_check(const struct tuff_generated_call *call, uint64_t preprocess_size,
                                   const char *count_vuid, const char *size_vuid);

void tuff_record_preprocess(const struct tuff_generated_call *call,
                            const struct tuff_generated_types *types);
void tuff_record_execute(const struct tuff_generated_call *call,
                         const struct tuff_generated_types *types, bool is_preprocessed);
