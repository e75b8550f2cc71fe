/* Operands, and the simplest steps. */
#include "shader_compiler/quick/lowering.h"

#include "shader_compiler/quick/steps/steps.h"

static struct quick_register fill(struct quick_lowering *l, struct quick_register place,
                                  uint64_t value)
{
    quick_add_to_set_up(l, (struct quick_step){quick_constant, place, .imm = value});
    return place;
}

struct quick_register quick_operand(struct quick_lowering *l, ir_value value)
{
    const struct quick_register place = quick_register_of(&l->registers, value);
    return place.bytes ? place
                       : fill(l, quick_define(&l->registers, value, true),
                              quick_encode(value->imm, value->bits));
}

struct quick_register quick_number(struct quick_lowering *l, unsigned bits, uint64_t number)
{
    const uint16_t bytes = bits == 64 ? sizeof(uint64_t) : sizeof(uint32_t);
    const struct quick_register place = {
        quick_reserve(&l->registers, (uint64_t)QUICK_CHUNK * bytes), bytes};
    return fill(l, place, quick_encode(number, bits));
}

struct quick_step quick_arithmetic(const struct quick_lowering *l, enum ir_op op, unsigned bits,
                                   unsigned arg_bits)
{
    quick_handler *loop = l->vector_steps->find_arithmetic(op, bits, arg_bits);
    return (struct quick_step){loop ? loop : quick_evaluate, .op = op, .bits = bits,
                               .arg_bits = arg_bits};
}

void quick_move(struct quick_lowering *l, struct quick_register to, struct quick_register from,
                bool blends)
{
    if (to.offset != from.offset)
        quick_add(l, (struct quick_step){
                         blends ? l->vector_steps->blend : l->vector_steps->copy, to, {from}});
}
