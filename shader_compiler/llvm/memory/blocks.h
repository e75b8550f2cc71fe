/* A block is those members of a group that lie within 16 bytes. It moves as up to four vectors of
 * words, whatever the members' width. */
#pragma once

#include "runtime/shader/lanes.h"
#include "shader_compiler/llvm/core/emitter.h"

/* Members `first` to `end` - 1. A store's block has no holes. */
struct block {
    const struct ir_access_group *group;
    uint32_t first, end;
    uint32_t offset, bytes; /* from the group's first member */
    uint32_t word_count;
};

struct block emit_block_at(const struct ir_access_group *group, uint32_t first);

#define emit_for_each_block(block, of)                                                   \
    for (struct block block = emit_block_at(of, 0); (block).first < (of)->members.count; \
         (block) = emit_block_at(of, (block).end))

/* What a group of loads gives: its members, or else the words of each block, by its first. */
struct loaded {
    LLVMValueRef values[IR_MAX_GROUP_MEMBERS][TUFF_BLOCK_WORDS];
    bool is_packed;
};

/* Leaves member i in values[i][0]. */
void emit_unpack(struct emitter *e, const struct ir_access_group *group, struct loaded *loaded);
void emit_pack_block(struct emitter *e, const struct block *block, LLVMValueRef *words);

/* The way that always works, if the lanes share their buffer: a call for each block. */
void emit_access_by_calls(struct emitter *e, const struct ir_access_group *group,
                          struct loaded *loaded);
