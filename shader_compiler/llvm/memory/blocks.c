/* Cuts groups into blocks, and hands blocks to the runtime. */
#include "shader_compiler/llvm/memory/blocks.h"

#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/memory/addresses.h"

#include <string.h>

struct block emit_block_at(const struct ir_access_group *group, uint32_t first)
{
    struct block block = {group, first, first};
    uint32_t element = ir_access_bits(group->leader) / 8;
    if (first < group->members.count)
        block.offset = ir_member_offset(group, first);
    for (; block.end < group->members.count; block.end++) {
        uint32_t start = ir_member_offset(group, block.end) - block.offset;
        if (start + element > TUFF_BLOCK_BYTES ||
            (group->leader->op == IR_STORE && start != block.bytes))
            break;
        block.bytes = start + element;
    }
    block.word_count = ir_align(block.bytes, 4) / 4;
    return block;
}

static LLVMValueRef shift(struct emitter *e, LLVMOpcode opcode, LLVMValueRef x, unsigned count)
{
    return count ? LLVMBuildBinOp(e->b, opcode, x, emit_int_like(e, x, count), "") : x;
}

static void unpack_block(struct emitter *e, const struct block *block, const LLVMValueRef *words,
                         struct loaded *unpacked)
{
    unsigned bits = block->group->leader->bits;
    for (uint32_t i = block->first; i < block->end; i++) {
        uint32_t at = ir_member_offset(block->group, i) - block->offset;
        LLVMValueRef *result = unpacked->values[i];
        *result = emit_resize(e, shift(e, LLVMLShr, words[at / 4], at % 4 * 8), bits, false);
        if (bits == 64)
            *result = LLVMBuildOr(
                e->b, *result, shift(e, LLVMShl, emit_resize(e, words[at / 4 + 1], 64, false), 32),
                "");
    }
}

void emit_unpack(struct emitter *e, const struct ir_access_group *group, struct loaded *loaded)
{
    if (!loaded->is_packed)
        return;
    const struct loaded packed = *loaded;
    *loaded = (struct loaded){0};
    emit_for_each_block(block, group)
        unpack_block(e, &block, packed.values[block.first], loaded);
}

void emit_pack_block(struct emitter *e, const struct block *block, LLVMValueRef *words)
{
    for (uint32_t i = block->first; i < block->end; i++) {
        uint32_t at = ir_member_offset(block->group, i) - block->offset;
        LLVMValueRef value = emit_vector(e, ir_stored_value(block->group->members.items[i]));
        LLVMValueRef part = shift(e, LLVMShl, emit_resize(e, value, 32, false), at % 4 * 8);
        words[at / 4] = at % 4 ? LLVMBuildOr(e->b, words[at / 4], part, "") : part;
        if (emit_bits(value) == 64)
            words[at / 4 + 1] = emit_resize(e, shift(e, LLVMLShr, value, 32), 32, false);
    }
}

static LLVMValueRef words_pointer(struct emitter *e, uint32_t word)
{
    return emit_offset_int(e, emit_lane_blocks(e),
                           offsetof(struct tuff_lane_blocks, words) +
                               word * sizeof(uint32_t[TUFF_MAX_SUBGROUP_SIZE]));
}

static void call_for_block(struct emitter *e, const struct block *block)
{
    static const char *const names[2][2] = {{"tuff_shader_gather", "tuff_shader_gather_global"},
                                            {"tuff_shader_scatter", "tuff_shader_scatter_global"}};
    const struct ir_instr *access = block->group->members.items[block->first];
    struct tuff_block_form form = {e->lanes, block->bytes, ir_access_bits(access) / 8};
    uint32_t form_word;
    memcpy(&form_word, &form, sizeof form_word);

    bool is_global = access->space == IR_SPACE_GLOBAL;
    struct extent extent = is_global ? (struct extent){e->arguments} : emit_extent(e, access);
    LLVMValueRef args[] = {emit_lane_blocks(e), emit_int(e, 32, form_word),
                           emit_int(e, access->args[0]->bits, access->imm), extent.base,
                           extent.size};
    (is_global ? emit_helper_check : emit_helper_call)(e, names[access->op == IR_STORE][is_global],
                                                       IR_LENGTH(args) - is_global, args);
}

void emit_access_by_calls(struct emitter *e, const struct ir_access_group *group,
                          struct loaded *loaded)
{
    const struct ir_instr *access = group->leader;
    loaded->is_packed = access->op == IR_LOAD;
    emit_pass_lanes(e, access->args[0], access->op == IR_STORE || access->space == IR_SPACE_GLOBAL);
    emit_for_each_block(block, group) {
        LLVMValueRef words[TUFF_BLOCK_WORDS] = {0};
        if (access->op == IR_STORE) {
            emit_pack_block(e, &block, words);
            for (uint32_t i = 0; i < block.word_count; i++)
                emit_store(e, words[i], words_pointer(e, i));
        }
        call_for_block(e, &block);
        for (uint32_t i = 0; loaded->is_packed && i < block.word_count; i++)
            loaded->values[block.first][i] =
                emit_load(e, emit_vector_type(e, 32), words_pointer(e, i));
    }
}
