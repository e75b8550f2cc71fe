/* The host's instruction where it has one, and else a loop over the lanes. */
#include "shader_compiler/llvm/core/gather_scatter.h"

static LLVMValueRef to_pointers(struct emitter *e, LLVMValueRef base, LLVMValueRef offsets)
{
    return base ? emit_offset(e, base, offsets)
                : LLVMBuildIntToPtr(e->b, offsets, emit_type_like(offsets, emit_pointer_type(e)),
                                    "");
}

LLVMValueRef emit_lane_address(struct emitter *e, const struct lane_addresses *addresses,
                               struct lane_array offsets, const struct lane_loop *loop)
{
    return to_pointers(e, addresses->base, emit_lane_element(e, offsets, loop));
}

/* Narrow values come out of the aligned word that holds them, which cannot cross a page. */
static LLVMValueRef gather_from_words(struct emitter *e, struct lane_addresses addresses,
                                      unsigned bits)
{
    LLVMValueRef bytes = emit_resize(e, addresses.offsets, 32, false);
    LLVMValueRef shift =
        LLVMBuildShl(e->b, LLVMBuildAnd(e->b, bytes, emit_int_like(e, bytes, 3), ""),
                     emit_int_like(e, bytes, 3), "");
    addresses.offsets =
        LLVMBuildAnd(e->b, addresses.offsets, emit_int_like(e, addresses.offsets, ~3ull), "");
    return emit_resize(e, LLVMBuildLShr(e->b, emit_gather(e, &addresses, 32), shift, ""), bits,
                       false);
}

static LLVMValueRef gather_in_loop(struct emitter *e, const struct lane_addresses *addresses,
                                   unsigned bits)
{
    LLVMTypeRef type = emit_vector_type(e, bits);
    struct lane_array offsets = emit_lane_array(e, 1, addresses->offsets);
    struct lane_array results = emit_lane_array(e, 2, LLVMConstNull(type));
    struct lane_loop loop = emit_begin_lane_loop(e, addresses->mask);
    emit_store(e, emit_load(e, results.element, emit_lane_address(e, addresses, offsets, &loop)),
               emit_lane_pointer(e, results, &loop));
    emit_end_lane_loop(e, &loop);
    return emit_load(e, type, results.pointer);
}

LLVMValueRef emit_gather(struct emitter *e, const struct lane_addresses *addresses, unsigned bits)
{
    if (!e->target->has_gather && addresses->mask != e->all_on)
        return gather_in_loop(e, addresses, bits);
    if (bits < 32)
        return gather_from_words(e, *addresses, bits);
    LLVMValueRef pointers = to_pointers(e, addresses->base, addresses->offsets);
    LLVMTypeRef type = emit_vector_type(e, bits);
    return emit_masked_access(e, "llvm.masked.gather", type, 0,
                              (LLVMValueRef[]){pointers, addresses->mask, LLVMConstNull(type)});
}

void emit_scatter(struct emitter *e, const struct lane_addresses *addresses, LLVMValueRef values)
{
    if (e->target->has_scatter && emit_bits(values) >= 32) {
        LLVMValueRef pointers = to_pointers(e, addresses->base, addresses->offsets);
        emit_masked_access(e, "llvm.masked.scatter", LLVMTypeOf(values), 1,
                           (LLVMValueRef[]){values, pointers, addresses->mask});
        return;
    }
    struct lane_array offsets = emit_lane_array(e, 0, addresses->offsets),
                      data = emit_lane_array(e, 1, values);
    struct lane_loop loop = emit_begin_lane_loop(e, addresses->mask);
    emit_store(e, emit_lane_element(e, data, &loop),
               emit_lane_address(e, addresses, offsets, &loop));
    emit_end_lane_loop(e, &loop);
}
