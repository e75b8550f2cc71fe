/* Floats do not associate, so the lanes are combined in just the order of compiled code. */
#include "shader_compiler/quick/reductions.h"

#include "shader_compiler/ir/evaluate.h"
#include "shader_compiler/quick/steps/steps.h"

struct reduction {
    struct quick_lowering *l;
    const struct ir_instr *instr;
    uint64_t identity;
    struct quick_register sums, moved, spare;
};

static void move_lanes(const struct reduction *r, quick_handler *how, uint32_t distance,
                       struct quick_register to)
{
    quick_add(r->l, (struct quick_step){how,
                                        to,
                                        {r->sums},
                                        .imm = quick_encode(r->identity, r->instr->bits),
                                        .size = distance});
}

static void add_round(struct reduction *r, quick_handler *how, uint32_t distance)
{
    move_lanes(r, how, distance, r->moved);
    struct quick_step step =
        quick_arithmetic(r->l, r->instr->combine, r->instr->bits, r->instr->bits);
    const bool moved_comes_first = how == quick_shift_lanes;
    step.args[moved_comes_first] = r->sums;
    step.args[!moved_comes_first] = r->moved;
    step.result = r->spare;
    quick_add(r->l, step);
    r->spare = r->sums;
    r->sums = step.result;
}

static void combine_lanes(struct reduction *r, struct quick_register result)
{
    const uint32_t lanes = r->l->geometry.subgroup_lanes;
    const bool is_scan = r->instr->op != IR_REDUCE;
    if (!is_scan && r->instr->imm >= lanes) {
        for (uint32_t distance = lanes / 2; distance; distance /= 2)
            add_round(r, quick_swap_lanes, distance);
        move_lanes(r, quick_spread_lane, 0, result);
        return;
    }
    for (uint32_t distance = 1; distance < (is_scan ? lanes : r->instr->imm); distance *= 2)
        add_round(r, is_scan ? quick_shift_lanes : quick_swap_lanes, distance);
    if (r->instr->op == IR_EXCLUSIVE_SCAN)
        move_lanes(r, quick_shift_lanes, 1, result);
    else
        quick_move(r->l, result, r->sums, false);
}

void quick_lower_reduction(struct quick_lowering *l, struct ir_instr *instr)
{
    struct reduction r = {l, instr, ir_identity(instr->combine, instr->bits)};
    struct quick_register *borrowed[] = {&r.sums, &r.moved, &r.spare};
    for (size_t i = 0; i < IR_LENGTH(borrowed); i++)
        *borrowed[i] = quick_borrow(&l->registers, instr->bits, true);
    quick_move(l, r.sums, quick_number(l, instr->bits, r.identity), false);
    quick_move(l, r.sums, quick_operand(l, instr->args[0]), true);
    combine_lanes(&r, quick_define(&l->registers, instr, false));
    for (size_t i = 0; i < IR_LENGTH(borrowed); i++)
        quick_give_back(&l->registers, *borrowed[i]);
}
