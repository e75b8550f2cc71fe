/* Works on one of the host's registers at a time, which holds one, two or four quartets. */
#include "shader_compiler/llvm/memory/transposed.h"

enum {
    QUARTET = 4,
    MAX_REGISTER_LANES = 16,
    MAX_REGISTERS = TUFF_MAX_SUBGROUP_SIZE / QUARTET
};

static uint32_t register_lanes(const struct emitter *e)
{
    return ir_min(e->lanes, e->target->native_lanes);
}

uint32_t emit_transposed_reach(const struct ir_access_group *group)
{
    uint32_t reach = 0;
    emit_for_each_block(block, group)
        reach = block.offset + (group->leader->op == IR_STORE ? block.bytes
                                : group->method == IR_ACCESS_LANES && block.word_count == 1
                                    ? 4
                                    : TUFF_BLOCK_BYTES);
    return reach;
}

void emit_places_in_runs(struct emitter *e, const struct ir_access_group *group,
                         const LLVMValueRef *starts, struct lane_places *places)
{
    for (uint32_t lane = 0; lane < e->lanes; lane++) {
        places->pointers[lane] = starts[lane / group->run];
        places->steps[lane] =
            ir_lane_step(group, lane) - ir_run_span(group, lane & -group->run).low;
    }
}

void emit_places_at_offsets(struct emitter *e, LLVMValueRef base, LLVMValueRef offsets,
                            struct lane_places *places)
{
    LLVMValueRef array = emit_temporary(e, 0);
    emit_store(e, offsets, array);
    for (uint32_t lane = 0; lane < e->lanes; lane++) {
        LLVMValueRef offset =
            emit_load(e, emit_int_type(e, 32), emit_offset_int(e, array, 4 * lane));
        places->pointers[lane] = emit_offset(e, base, emit_resize(e, offset, 64, false));
        places->steps[lane] = 0;
    }
}

static int64_t lowest_step(const struct lane_places *places, uint32_t first, uint32_t count)
{
    int64_t lowest = places->steps[first];
    for (uint32_t lane = first; lane < first + count; lane++)
        lowest = places->steps[lane] < lowest ? places->steps[lane] : lowest;
    return lowest;
}

/* How many neighbours one load can serve. */
static uint32_t lanes_per_load(struct emitter *e, const struct block *block,
                               const struct lane_places *places)
{
    uint32_t count = QUARTET;
    for (uint32_t lane = 0; lane < e->lanes && count > 1;) {
        uint32_t first = lane & -count;
        if (places->pointers[lane] == places->pointers[first] &&
            places->steps[lane] - lowest_step(places, first, count) + block->bytes <=
                TUFF_BLOCK_BYTES)
            lane++;
        else
            count /= 2;
    }
    return count;
}

static LLVMValueRef place_of(struct emitter *e, const struct block *block,
                             const struct lane_places *places, uint32_t lane, uint32_t count)
{
    return emit_offset_int(e, places->pointers[lane],
                           lowest_step(places, lane, count) + block->offset);
}

/* Applies one pattern in each quartet. Indices 4 to 7 are those of `second`. */
static LLVMValueRef shuffle_in_quartets(struct emitter *e, LLVMValueRef first, LLVMValueRef second,
                                        const int pattern[QUARTET])
{
    int indices[MAX_REGISTER_LANES], width = (int)emit_length(first);
    for (int i = 0; i < width; i++)
        indices[i] = (i & -QUARTET) + pattern[i % QUARTET] % QUARTET +
                     pattern[i % QUARTET] / QUARTET * width;
    return emit_shuffle(e, first, second, width, indices);
}

static void transpose(struct emitter *e, LLVMValueRef rows[QUARTET])
{
    static const int zips[2][QUARTET] = {{0, 4, 1, 5}, {2, 6, 3, 7}};
    static const int pairs[2][QUARTET] = {{0, 1, 4, 5}, {2, 3, 6, 7}};
    LLVMValueRef zipped[2][2];
    for (size_t i = 0; i < QUARTET; i++)
        zipped[i / 2][i % 2] =
            shuffle_in_quartets(e, rows[i % 2 * 2], rows[i % 2 * 2 + 1], zips[i / 2]);
    for (size_t i = 0; i < QUARTET; i++)
        rows[i] = shuffle_in_quartets(e, zipped[i / 2][0], zipped[i / 2][1], pairs[i % 2]);
}

/* Picks one word of each lane's block out of the one or two loads of its quartet. */
static LLVMValueRef pick_word(struct emitter *e, const struct block *block,
                              const struct lane_places *places, uint32_t first, uint32_t count,
                              const LLVMValueRef rows[QUARTET], uint32_t word)
{
    uint32_t width = register_lanes(e);
    int indices[4 * MAX_REGISTER_LANES];
    for (uint32_t i = 0; i < 4 * width; i++) {
        uint32_t lane = i / 4, byte = 4 * word + i % 4;
        int64_t at =
            places->steps[first + lane] - lowest_step(places, (first + lane) & -count, count);
        indices[i] =
            byte < block->bytes
                ? (int)(lane % QUARTET / count * 4 * width + 4 * (lane & -QUARTET) + at + byte)
                : -1;
    }
    LLVMTypeRef bytes = LLVMVectorType(emit_int_type(e, 8), 4 * width);
    LLVMValueRef picked = emit_shuffle(e, LLVMBuildBitCast(e->b, rows[0], bytes, ""),
                                       rows[1] ? LLVMBuildBitCast(e->b, rows[1], bytes, "") : NULL,
                                       4 * width, indices);
    return LLVMBuildBitCast(e->b, LLVMBuildFreeze(e->b, picked, ""), LLVMTypeOf(rows[0]), "");
}

static LLVMValueRef load_single_words(struct emitter *e, const struct block *block,
                                      const struct lane_places *places, uint32_t first)
{
    LLVMTypeRef word = emit_int_type(e, 32);
    LLVMValueRef result = LLVMGetPoison(LLVMVectorType(word, register_lanes(e)));
    for (uint32_t i = 0; i < register_lanes(e); i++)
        result = LLVMBuildInsertElement(
            e->b, result, emit_load(e, word, place_of(e, block, places, first + i, 1)),
            emit_int(e, 32, i), "");
    return result;
}

static void load_register(struct emitter *e, const struct block *block,
                          const struct lane_places *places, uint32_t first, uint32_t count,
                          LLVMValueRef words[QUARTET])
{
    if (count == 1 && block->word_count == 1) {
        words[0] = load_single_words(e, block, places, first);
        return;
    }
    LLVMValueRef rows[QUARTET] = {0}, loads[MAX_REGISTER_LANES / QUARTET];
    uint32_t quartets = register_lanes(e) / QUARTET;
    for (uint32_t row = 0; row < QUARTET / count; row++) {
        for (uint32_t quartet = 0; quartet < quartets; quartet++)
            loads[quartet] = emit_load(
                e, LLVMVectorType(emit_int_type(e, 32), QUARTET),
                place_of(e, block, places, first + quartet * QUARTET + row * count, count));
        rows[row] = emit_concatenate(e, loads, quartets);
    }
    if (count == 1)
        transpose(e, rows);
    for (uint32_t i = 0; i < block->word_count; i++)
        words[i] = count == 1 ? rows[i] : pick_word(e, block, places, first, count, rows, i);
}

void emit_load_transposed(struct emitter *e, const struct ir_access_group *group,
                          const struct lane_places *places, struct loaded *loaded)
{
    loaded->is_packed = true;
    uint32_t registers = e->lanes / register_lanes(e);
    emit_for_each_block(block, group) {
        LLVMValueRef parts[QUARTET][MAX_REGISTERS], words[QUARTET];
        uint32_t count = lanes_per_load(e, &block, places);
        for (uint32_t r = 0; r < registers; r++) {
            load_register(e, &block, places, r * register_lanes(e), count, words);
            for (uint32_t i = 0; i < block.word_count; i++)
                parts[i][r] = words[i];
        }
        for (uint32_t i = 0; i < block.word_count; i++)
            loaded->values[block.first][i] = emit_concatenate(e, parts[i], registers);
    }
}

/* The first `bytes` from word `word` of a register. */
static LLVMValueRef bytes_from(struct emitter *e, LLVMValueRef words, uint32_t word, uint32_t bytes)
{
    uint32_t unit = ir_min(bytes & -bytes, 4), per_word = 4 / unit;
    LLVMTypeRef type = LLVMVectorType(emit_int_type(e, 8 * unit), emit_length(words) * per_word);
    LLVMValueRef units = LLVMBuildBitCast(e->b, words, type, "");
    return bytes == unit
               ? LLVMBuildExtractElement(e->b, units, emit_int(e, 32, word * per_word), "")
               : emit_slice(e, units, word * per_word, bytes / unit);
}

void emit_store_transposed(struct emitter *e, const struct ir_access_group *group,
                           const struct lane_places *places)
{
    uint32_t width = register_lanes(e);
    LLVMValueRef words[IR_MAX_GROUP_MEMBERS][QUARTET];
    emit_for_each_block(block, group)
        emit_pack_block(e, &block, words[block.first]);
    for (uint32_t first = 0; first < e->lanes; first += width) {
        emit_for_each_block(block, group) {
            LLVMValueRef rows[QUARTET];
            for (uint32_t i = 0; i < QUARTET; i++)
                rows[i] = emit_slice(e, words[block.first][i % block.word_count], first, width);
            if (block.word_count > 1)
                transpose(e, rows);
            for (uint32_t lane = 0; lane < width; lane++)
                emit_store(e,
                           block.word_count > 1
                               ? bytes_from(e, rows[lane % QUARTET], lane & -QUARTET, block.bytes)
                               : bytes_from(e, rows[0], lane, block.bytes),
                           place_of(e, &block, places, first + lane, 1));
        }
    }
}
