/* Decides which sums take in a product without rounding it. Nothing after this pass fuses, so every
 * tier and every CPU rounds in the same places. */
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/passes/passes.h"

static bool is_inexact(ir_value value, enum ir_op op)
{
    return value->op == op && !(value->flags & IR_EXACT);
}

/* NULL unless the term is a product that may be fused, or the negation of one. */
static ir_value product_in(ir_value term)
{
    term = term->op == IR_FNEG ? term->args[0] : term;
    return is_inexact(term, IR_FMUL) ? term : NULL;
}

static ir_value negate_if(struct ir_builder *b, bool negates, ir_value x)
{
    return negates ? ir_unary(b, IR_FNEG, x) : x;
}

/* Of two products the second is fused, since the first term is mostly the sum so far. */
static bool fuse(struct ir_shader *shader, struct ir_instr *sum)
{
    const unsigned side = product_in(sum->args[1]) != NULL;
    ir_value term = sum->args[side], product = product_in(term);
    if (!product)
        return false;
    struct ir_builder b = ir_builder_before(shader, sum);
    const bool subtracts = sum->op == IR_FSUB;
    ir_value factor = negate_if(&b, (subtracts && side) != (term != product), product->args[1]);
    ir_value addend = negate_if(&b, subtracts && !side, sum->args[!side]);
    ir_replace(sum, ir_fma(&b, product->args[0], factor, addend));
    return true;
}

bool ir_fuse_products(struct ir_shader *shader)
{
    bool changed = false;
    ir_for_each_within(instr, shader->root) {
        ir_resolve_args(instr);
        if (is_inexact(instr, IR_FADD) || is_inexact(instr, IR_FSUB))
            changed |= fuse(shader, instr);
    }
    return changed;
}
