/* Barriers cut a shader into regions, each a loop over the workgroup's subgroups.
 *
 * A region ends at a barrier, and at the edges of any scope that holds one. A subgroup that gets
 * there parks its lanes at a label, and the next subgroup takes its turn. The regions follow each
 * other in program order, and each runs if anything is parked at its label. So nothing is copied,
 * and subgroups that return early or disagree about a condition need no special case. */
#pragma once

#include "shader_compiler/llvm/core/emitter.h"

struct label {
    LLVMValueRef is_pending; /* a local */
    LLVMValueRef masks;      /* the parked lanes of each subgroup; NULL if it is all or nobody */
};

struct label emit_new_label(struct emitter *e, bool has_everyone);
void emit_park(struct emitter *e, const struct label *label, LLVMValueRef mask);

/* Starts the region of a label. With no label, every lane runs. */
void emit_open_region(struct emitter *e, const struct label *label);
/* Does nothing if none is open; else the current block must have its terminator. */
void emit_close_region(struct emitter *e);

/* After all regions, when it is known which have work for each subgroup. */
void emit_finish_regions(struct emitter *e);
