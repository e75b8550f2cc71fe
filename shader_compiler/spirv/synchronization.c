/* Atomics, barriers and the clock. Every atomic is as strong as any memory semantics can ask for.
 */
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/transfers.h"
#include "shader_compiler/spirv/variables.h"

static const struct {
    SpvOp op;
    enum ir_op combine;
} updates[] = {
    {SpvOpAtomicIAdd, IR_IADD},    {SpvOpAtomicSMin, IR_SMIN},    {SpvOpAtomicUMin, IR_UMIN},
    {SpvOpAtomicSMax, IR_SMAX},    {SpvOpAtomicUMax, IR_UMAX},    {SpvOpAtomicAnd, IR_AND},
    {SpvOpAtomicOr, IR_OR},        {SpvOpAtomicXor, IR_XOR},      {SpvOpAtomicFAddEXT, IR_FADD},
    {SpvOpAtomicFMinEXT, IR_FMIN}, {SpvOpAtomicFMaxEXT, IR_FMAX},
};

static void fence(struct spirv_translator *t)
{
    ir_build(&t->b, IR_FENCE, 0, 0, NULL);
}

/* The race checker needs to know which fences can order device memory. */
static void announce_semantics(struct spirv_translator *t, uint32_t operand)
{
    if (t->shader->debugging.sites &&
        spirv_constant(t, spirv_word(t, operand)) &
            (SpvMemorySemanticsUniformMemoryMask | SpvMemorySemanticsImageMemoryMask))
        ir_announce(&t->b, TUFF_SITE_FENCES);
}

static struct ir_address atomic_address(struct spirv_translator *t)
{
    struct ir_address address = spirv_address(t, spirv_operand(t, 0));
    address.flags = 0;
    if (address.site)
        address.site->site.action = TUFF_SITE_UPDATES;
    announce_semantics(t, 2);
    return address;
}

static void update(struct spirv_translator *t, enum ir_op op, enum ir_op combine,
                   const ir_value *data)
{
    struct ir_address address = atomic_address(t);
    ir_value old = ir_access(&t->b, op, data[0]->bits, &address, 0, data);
    old->combine = combine;
    spirv_define_scalar(t, old);
}

/* The IR's own float atomics keep denormals. */
static void update_flushing_denormals(struct spirv_translator *t, enum ir_op combine)
{
    struct ir_builder *b = &t->b;
    const struct spirv_type *type = spirv_result_type(t);
    struct ir_address address = atomic_address(t);
    ir_value operand = spirv_float_operand(t, 3, 0);
    struct ir_instr *done = ir_begin_scope(b, IR_BLOCK, NULL),
                    *loop = ir_begin_scope(b, IR_LOOP, NULL);
    ir_value old = ir_load(b, spirv_operand(t, 3)->type->bits, &address, 0);
    ir_value updated =
        spirv_narrow(t, type, ir_binary(b, combine, spirv_widen(t, type, old), operand));
    ir_value found =
        ir_access(b, IR_COMPARE_EXCHANGE, old->bits, &address, 0, (ir_value[]){old, updated});
    ir_jump_if(b, ir_binary(b, IR_IEQ, found, old), done);
    ir_jump(b, loop);
    ir_end_scope(b, done);
    spirv_define_scalar(t, old);
}

static void combine_into_memory(struct spirv_translator *t, enum ir_op combine)
{
    if (spirv_result_type(t)->is_float && spirv_result_float_mode(t).flush_denormals)
        update_flushing_denormals(t, combine);
    else
        update(t, IR_ATOMIC, combine, (ir_value[]){spirv_operand_leaf(t, 3, 0)});
}

static void add(struct spirv_translator *t, ir_value amount, bool negate)
{
    if (negate)
        amount = ir_binary(&t->b, IR_ISUB, ir_int(&t->b, amount, 0), amount);
    update(t, IR_ATOMIC, IR_IADD, &amount);
}

/* Aligned loads and stores are atomic as they are; the fences keep them in their place. */
static void load_or_store(struct spirv_translator *t)
{
    struct ir_address address = atomic_address(t);
    fence(t);
    if (t->instr->op == SpvOpAtomicLoad)
        spirv_define(t,
                     spirv_load_value(t, spirv_result_type(t), &address, (struct spirv_layout){0}));
    else
        ir_store(&t->b, &address, 0, spirv_operand_leaf(t, 3, 0));
    fence(t);
}

static void control_barrier(struct spirv_translator *t)
{
    /* The lanes of a subgroup run in step anyway. */
    bool is_subgroups = spirv_constant(t, spirv_word(t, 0)) == SpvScopeSubgroup;
    spirv_require(t, is_subgroups || tuff_has_workgroups(t->request->stage),
                  "only a compute or a control shader has a workgroup to wait for");
    t->shader->has_subgroup_barrier |= is_subgroups;
    if (!is_subgroups)
        ir_build(&t->b, IR_BARRIER, 0, 0, NULL);
    fence(t);
    announce_semantics(t, 2);
    ir_announce(&t->b, is_subgroups ? TUFF_SITE_JOINS_SUBGROUP : TUFF_SITE_JOINS_WORKGROUP);
}

static void read_clock(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    ir_value now = ir_build(b, IR_CLOCK, 64, 0, NULL);
    if (spirv_result_type(t)->leaf_count == 1)
        spirv_define_scalar(t, now);
    else
        spirv_define_leaves(
            t, 2,
            (ir_value[]){ir_resize(b, now, 32, false),
                         ir_resize(b, ir_binary_int(b, IR_USHR, now, 32), 32, false)});
}

bool spirv_translate_synchronization(struct spirv_translator *t)
{
    SpvOp op = t->instr->op;
    for (size_t i = 0; i < IR_LENGTH(updates); i++) {
        if (updates[i].op == op) {
            combine_into_memory(t, updates[i].combine);
            return true;
        }
    }
    switch (op) {
    case SpvOpAtomicISub:
        add(t, spirv_operand_leaf(t, 3, 0), true);
        break;
    case SpvOpAtomicIIncrement:
    case SpvOpAtomicIDecrement:
        add(t, ir_constant(t->shader, ir_max(spirv_result_type(t)->bits, 8), 1),
            op == SpvOpAtomicIDecrement);
        break;
    case SpvOpAtomicExchange:
        update(t, IR_EXCHANGE, 0, (ir_value[]){spirv_operand_leaf(t, 3, 0)});
        break;
    case SpvOpAtomicCompareExchange:
    case SpvOpAtomicCompareExchangeWeak:
        update(t, IR_COMPARE_EXCHANGE, 0,
               (ir_value[]){spirv_operand_leaf(t, 5, 0), spirv_operand_leaf(t, 4, 0)});
        break;
    case SpvOpAtomicLoad:
    case SpvOpAtomicStore:
        load_or_store(t);
        break;
    case SpvOpControlBarrier:
        control_barrier(t);
        break;
    case SpvOpReadClockKHR:
        read_clock(t);
        break;
    case SpvOpMemoryBarrier:
        fence(t);
        announce_semantics(t, 1);
        break;
    default:
        return false;
    }
    return true;
}
