/* Fills in observations, and looks whether the shader must stop. */
#include "shader_compiler/llvm/watching.h"

#include "runtime/shader/host.h"
#include "runtime/shader/site.h"
#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/memory/addresses.h"

enum {
    TRIPS_BETWEEN_POLLS = 1024
};

#define PUT(member, value) \
    emit_store(e, value,   \
               emit_offset_int(e, e->observation, offsetof(struct tuff_observation, member)))

static void observe(struct emitter *e, LLVMValueRef base, LLVMValueRef size, LLVMValueRef mask_bits)
{
    PUT(base, base);
    PUT(size, size);
    PUT(mask, mask_bits);
    emit_helper_check(e, "tuff_shader_observe", 2, (LLVMValueRef[]){e->arguments, e->observation});
}

static void observe_each_lane(struct emitter *e, const struct ir_instr *instr)
{
    struct lane_array bases = emit_lane_array(e, 0, emit_vector(e, instr->args[1])),
                      sizes = emit_lane_array(e, 1, emit_vector(e, instr->args[2]));
    struct lane_loop loop = emit_begin_lane_loop(e, e->mask);
    observe(e, emit_lane_element(e, bases, &loop), emit_lane_element(e, sizes, &loop),
            LLVMBuildShl(e->b, emit_int(e, TUFF_MAX_SUBGROUP_SIZE, 1),
                         emit_resize(e, loop.lane, TUFF_MAX_SUBGROUP_SIZE, false), ""));
    emit_end_lane_loop(e, &loop);
}

void emit_observation(struct emitter *e, const struct ir_instr *instr)
{
    if (!e->observation)
        e->observation =
            emit_local(e,
                       LLVMArrayType(emit_int_type(e, 64),
                                     sizeof(struct tuff_observation) / sizeof(uint64_t) + e->lanes),
                       false);
    PUT(site, emit_int(e, 64, instr->imm));
    PUT(file,
        instr->variable ? emit_variable(e, instr->variable) : LLVMConstNull(emit_pointer_type(e)));
    PUT(first_invocation, LLVMBuildMul(e->b, emit_resize(e, e->region->subgroup, 32, false),
                                       emit_int(e, 32, e->lanes), ""));
    if (((union tuff_site){.word = instr->imm}).bytes)
        PUT(offsets, emit_vector(e, instr->args[0]));
    if (ir_is_uniform(&e->shapes, instr->args[1]) && ir_is_uniform(&e->shapes, instr->args[2]))
        observe(e, emit_scalar(e, instr->args[1]), emit_scalar(e, instr->args[2]),
                emit_resize(e, emit_mask_bits(e, e->mask), TUFF_MAX_SUBGROUP_SIZE, false));
    else
        observe_each_lane(e, instr);
}

static void stop_if_lost(struct emitter *e)
{
    if (!e->is_lost)
        e->is_lost =
            emit_host_member(e, emit_pointer_type(e), offsetof(struct tuff_shader_host, is_lost));
    LLVMValueRef is_lost = emit_load(e, emit_int_type(e, 8), e->is_lost);
    LLVMSetOrdering(is_lost, LLVMAtomicOrderingMonotonic);
    LLVMBasicBlockRef goes_on = emit_new_block(e, "goes_on");
    emit_likely_branch(e, LLVMBuildIsNull(e->b, is_lost, ""), goes_on, e->exit);
    emit_enter(e, goes_on);
}

/* A call would make the loop spill its vectors, so only a time limit pays for one. */
void emit_poll(struct emitter *e)
{
    stop_if_lost(e);
    if (!e->shader->debugging.polls)
        return;
    if (!e->countdown)
        e->countdown = emit_local(e, emit_int_type(e, 32), true);
    LLVMValueRef left = emit_load(e, emit_int_type(e, 32), e->countdown);
    LLVMBasicBlockRef ask = emit_new_block(e, "poll"), polled = emit_new_block(e, "polled");
    emit_store(e, emit_add_int(e, left, -1), e->countdown);
    emit_likely_branch(e, LLVMBuildIsNotNull(e->b, left, ""), polled, ask);
    emit_enter(e, ask);
    emit_store(e, emit_int(e, 32, TRIPS_BETWEEN_POLLS), e->countdown);
    emit_helper_check(e, "tuff_shader_goes_on", 1, &e->arguments);
    LLVMBuildBr(e->b, polled);
    emit_enter(e, polled);
}
