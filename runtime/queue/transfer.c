/* Runs buffer transfers, in slices that the workers can share. */
#include "runtime/queue/transfer.h"

#include <string.h>

enum {
    SLICE_BYTES = 64 << 10,
    SLICE_WORDS = SLICE_BYTES / sizeof(uint32_t),
    SLICE_NS = 2000,
    WORDS_PER_STORE = 16,
};

static void run_slices(struct tuff_replay *replay, const void *record, uint64_t bytes,
                       void (*run)(void *, struct tuff_scratch *, uint64_t, uint64_t))
{
    const uint64_t slices = tuff_divide_up(bytes, SLICE_BYTES);
    tuff_replay_run_job(replay, &(struct tuff_job){run, (void *)record, slices, slices * SLICE_NS});
}

static void copy_slices(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    const struct tuff_copy_command *command = context;
    const uint64_t offset = first * SLICE_BYTES;
    /* Overlap is not allowed, but must not be undefined behaviour in the driver. */
    memmove((char *)command->destination + offset, (const char *)command->source + offset,
            tuff_min(end * SLICE_BYTES, command->size) - offset);
}

static void copy(struct tuff_replay *replay, const void *record)
{
    const struct tuff_copy_command *command = record;
    if (command->command.type == &tuff_copy_type)
        tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, command->source, command->size, false);
    tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, command->destination, command->size, true);
    run_slices(replay, command, command->size, copy_slices);
}

static void fill_slices(void *context, struct tuff_scratch *scratch, uint64_t first, uint64_t end)
{
    const struct tuff_fill_command *command = context;
    uint32_t *words = command->destination + first * SLICE_WORDS;
    uint64_t count = tuff_min(end * SLICE_WORDS, command->word_count) - first * SLICE_WORDS;
    if (command->word == (command->word & 0xff) * 0x01010101U) {
        memset(words, (int)(command->word & 0xff), count * sizeof *words);
        return;
    }

    uint32_t pattern[WORDS_PER_STORE];
    for (size_t i = 0; i < WORDS_PER_STORE; i++)
        pattern[i] = command->word;
    for (; count >= WORDS_PER_STORE; count -= WORDS_PER_STORE, words += WORDS_PER_STORE)
        memcpy(words, pattern, sizeof pattern);
    memcpy(words, pattern, count * sizeof *words);
}

static void fill(struct tuff_replay *replay, const void *record)
{
    const struct tuff_fill_command *command = record;
    const uint64_t size = command->word_count * sizeof(uint32_t);
    tuff_replay_touch(replay, TUFF_STAGE_TRANSFER, command->destination, size, true);
    run_slices(replay, command, size, fill_slices);
}

const struct tuff_command_type tuff_copy_type = {"vkCmdCopyBuffer", copy, TUFF_COMMAND_TRANSFERS};
const struct tuff_command_type tuff_update_type = {"vkCmdUpdateBuffer", copy,
                                                   TUFF_COMMAND_TRANSFERS};
const struct tuff_command_type tuff_save_pipeline_type = {"vkCmdUpdatePipelineIndirectBufferNV",
                                                          copy, TUFF_COMMAND_TRANSFERS};
const struct tuff_command_type tuff_fill_type = {"vkCmdFillBuffer", fill, TUFF_COMMAND_TRANSFERS};
