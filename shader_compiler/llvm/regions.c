/* Loops over subgroups, and the labels between them. */
#include "shader_compiler/llvm/regions.h"

struct label emit_new_label(struct emitter *e, bool has_everyone)
{
    struct label label = {emit_local(e, emit_int_type(e, 1), true)};
    if (!has_everyone)
        label.masks = emit_local(
            e, LLVMVectorType(emit_int_type(e, ir_max(e->lanes, 8)), e->shader->schedule.subgroups),
            true);
    return label;
}

static LLVMValueRef mask_entry(struct emitter *e, const struct label *label)
{
    return LLVMBuildGEP2(e->b, emit_int_type(e, ir_max(e->lanes, 8)), label->masks,
                         &e->region->subgroup, 1, "");
}

void emit_park(struct emitter *e, const struct label *label, LLVMValueRef mask)
{
    emit_store(e, emit_int(e, 1, true), label->is_pending);
    if (!label->masks)
        return;
    LLVMValueRef entry = mask_entry(e, label),
                 bits = emit_resize(e, emit_mask_bits(e, mask), ir_max(e->lanes, 8), false);
    emit_store(e, LLVMBuildOr(e->b, emit_load(e, LLVMTypeOf(bits), entry), bits, ""), entry);
    e->region->has_effects = true;
}

static void take_parked_lanes(struct emitter *e, const struct label *label)
{
    LLVMValueRef entry = mask_entry(e, label),
                 bits = emit_load(e, emit_int_type(e, ir_max(e->lanes, 8)), entry);
    LLVMBasicBlockRef some = emit_new_block(e, "parked");
    emit_store(e, emit_int_like(e, bits, 0), entry);
    LLVMBuildCondBr(e->b, LLVMBuildIsNotNull(e->b, bits, ""), some, e->region->next_subgroup);
    emit_enter(e, some);
    e->mask =
        LLVMBuildBitCast(e->b, emit_resize(e, bits, e->lanes, false), LLVMTypeOf(e->all_on), "");
    e->region->has_effects = true;
}

void emit_open_region(struct emitter *e, const struct label *label)
{
    struct region *region = ir_new(e->shader->context, struct region, 1);
    *region = (struct region){LLVMGetInsertBlock(e->b), emit_new_block(e, "subgroup"),
                              emit_new_block(e, "next_subgroup"), emit_new_block(e, "region_done"),
                              .previous = e->last_region};
    LLVMValueRef runs =
        label ? emit_load(e, emit_int_type(e, 1), label->is_pending) : emit_int(e, 1, true);
    if (label)
        emit_store(e, emit_int(e, 1, false), label->is_pending);
    LLVMBuildCondBr(e->b, runs, region->top, region->after);

    emit_enter(e, region->top);
    region->subgroup = LLVMBuildPhi(e->b, emit_int_type(e, 64), "");
    LLVMAddIncoming(region->subgroup, (LLVMValueRef[]){emit_int(e, 64, 0)}, &region->before, 1);
    e->region = e->last_region = region;
    e->resume = region->next_subgroup;
    e->mask = e->all_on;
    e->has_everyone = !label || !label->masks;
    if (!e->has_everyone)
        take_parked_lanes(e, label);
}

void emit_close_region(struct emitter *e)
{
    if (!e->region)
        return;
    emit_enter(e, e->region->next_subgroup);
    emit_enter(e, e->region->after);
    e->region = NULL;
}

void emit_finish_regions(struct emitter *e)
{
    uint32_t count = e->shader->schedule.subgroups;
    for (struct region *region = e->last_region; region; region = region->previous) {
        LLVMPositionBuilderAtEnd(e->b, region->next_subgroup);
        if (count == 1 || (!region->has_effects && !LLVMGetFirstUse(region->subgroup))) {
            LLVMBuildBr(e->b, region->after);
            continue;
        }
        LLVMValueRef next = LLVMBuildNUWAdd(e->b, region->subgroup, emit_int(e, 64, 1), "");
        emit_add_incoming(e, region->subgroup, next);
        LLVMBuildCondBr(e->b, LLVMBuildICmp(e->b, LLVMIntNE, next, emit_int(e, 64, count), ""),
                        region->top, region->after);
    }
}
