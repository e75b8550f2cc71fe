/* Records the two halves of generated commands, once an extension has resolved its arguments. */
#pragma once

#include "src/dgc/commands_layout.h"
#include "src/dgc/execution_set.h"
#include "src/pipeline/executable.h"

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
    struct tuff_execution_set *set;

    /* For executing: what runs if neither a token nor a bind chooses. May be NULL. */
    struct tuff_executable *fallback;
};

/* Checks the count and the size that the application gives for the preprocess buffer. Returns the
 * bytes that are needed, or 0 after recording an error. */
uint64_t tuff_generated_call_check(const struct tuff_generated_call *call, uint64_t preprocess_size,
                                   const char *count_vuid, const char *size_vuid);

void tuff_record_preprocess(const struct tuff_generated_call *call,
                            const struct tuff_command_type *type);
/* The same, for a layout that must have been made for it. */
void tuff_record_explicit_preprocess(const struct tuff_generated_call *call,
                                     const struct tuff_command_type *type, const char *flag_vuid);
void tuff_record_execute_packets(const struct tuff_generated_call *call,
                                 const struct tuff_command_type *type,
                                 const char *unprocessed_vuid);
