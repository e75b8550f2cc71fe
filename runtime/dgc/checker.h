/* Looks up what a sequence names, and keeps the reason if it cannot run. */
#pragma once

#include "runtime/dgc/sequences.h"

#define TUFF_NO_SLOT UINT32_MAX

struct tuff_sequence_fault {
    const char *vuid;
    char reason[256];
};

/* Each thread has its own. */
struct tuff_sequence_checker {
    struct tuff_replay *replay;
    struct tuff_kernel_table *kernels;
    struct tuff_choices choices;
    uint64_t reader, submitted_at;
    uint32_t late_slot; /* one that was written after the submission, or TUFF_NO_SLOT */
    struct tuff_sequence_fault fault;
};

void tuff_checker_init(struct tuff_sequence_checker *checker, struct tuff_replay *replay,
                       const struct tuff_choices *choices);

/* Both fill in the fault, and return false. `holder` is what named the kernel. */
__attribute__((cold)) bool tuff_reject(struct tuff_sequence_checker *checker, const char *vuid,
                                       const char *format, ...) TUFF_PRINTF(3);
__attribute__((cold)) bool tuff_reject_stale(struct tuff_sequence_checker *checker,
                                             tuff_kernel_id id, const char *vuid,
                                             const char *holder);

/* These two are for the queue's thread. The first loses the device. */
void tuff_report_fault(struct tuff_replay *replay, uint32_t sequence,
                       const struct tuff_sequence_fault *fault);
void tuff_report_late_slot(struct tuff_replay *replay, uint32_t late_slot);

/* Marks the slot as in use. Returns NULL after rejecting the index. */
static inline const struct tuff_kernel_slot *tuff_read_slot(struct tuff_sequence_checker *checker,
                                                            uint32_t index)
{
    if (index >= checker->choices.slot_count) {
        tuff_reject(checker, NULL,
                    "index %u is past the end of the execution set, which has %u slots", index,
                    checker->choices.slot_count);
        return NULL;
    }
    struct tuff_kernel_slot *slot = &checker->choices.slots[index];
    if (atomic_load(&slot->last_reader) != checker->reader)
        atomic_store(&slot->last_reader, checker->reader);
    if (atomic_load(&slot->written_at) > checker->submitted_at)
        checker->late_slot = index;
    return slot;
}

/* Says why the slot gives no live kernel for the stage, and returns false. */
__attribute__((cold)) bool tuff_reject_slot(struct tuff_sequence_checker *checker, uint32_t index,
                                            enum tuff_shader_stage stage);
