/* Turns decorations into the flags and origins of accesses, and into fences. */
#include "shader_compiler/spirv/qualifiers.h"

#include "runtime/base/util.h"

static uint16_t distinct_origin(uint64_t key)
{
    return IR_FIRST_DISTINCT_ORIGIN + tuff_mix(1, key) % (UINT16_MAX - IR_FIRST_DISTINCT_ORIGIN);
}

uint16_t spirv_origin_of_binding(uint32_t set, uint32_t binding)
{
    return distinct_origin((set + UINT64_C(1)) << 32 | binding);
}

void spirv_qualify(struct spirv_translator *t, struct spirv_provenance *known, uint32_t id)
{
    known->layout.is_volatile |= spirv_decoration(t, id, SpvDecorationVolatile) != NULL;
    known->layout.is_coherent |= spirv_decoration(t, id, SpvDecorationCoherent) != NULL;
    known->is_aliased |= spirv_decoration(t, id, SpvDecorationAliased) != NULL;
    known->holds_aliased |= spirv_decoration(t, id, SpvDecorationAliasedPointer) != NULL;

    /* A function's promises end with its call, and inlining would let them reach the caller. */
    const SpvOp op = spirv_id(t, id)->definition->op;
    if ((op != SpvOpVariable && op != SpvOpUntypedVariableKHR) ||
        (t->call_depth > 1 && spirv_word(t, 0) == SpvStorageClassFunction))
        return;
    known->layout.read_only = spirv_decoration(t, id, SpvDecorationNonWritable);
    if (spirv_decoration(t, id, SpvDecorationRestrict))
        known->layout.restricted_by = id;
    if (spirv_decoration(t, id, SpvDecorationRestrictPointer))
        known->held_origin = distinct_origin(id);
}

static uint16_t origin_of(const struct spirv_value *value)
{
    const struct spirv_provenance *known = &value->pointer;
    const uint32_t restricted_by = known->layout.restricted_by;
    if (known->is_aliased)
        return restricted_by ? IR_UNKNOWN_ORIGIN : IR_ALIASED_ORIGIN;

    /* Device addresses and heap pointers have no variable, so a Restrict type stands for one. */
    const bool is_address = value->type->kind == SPIRV_POINTER &&
                            value->type->storage == SpvStorageClassPhysicalStorageBuffer;
    if (restricted_by && (is_address || known->origin == IR_ALIASED_ORIGIN))
        return distinct_origin(restricted_by);
    return is_address && known->origin == IR_UNKNOWN_ORIGIN ? IR_ALIASED_ORIGIN : known->origin;
}

struct spirv_promises spirv_promises_of(const struct spirv_value *value)
{
    const struct spirv_provenance *known = &value->pointer;
    const struct spirv_layout *layout = &known->layout;
    /* Even a uniform buffer can change, if it says so. */
    const bool is_invariant =
        known->is_invariant && !known->is_aliased && !layout->is_volatile && !layout->is_coherent;
    return (struct spirv_promises){
        .flags = (is_invariant ? IR_INVARIANT : 0) |
                 (is_invariant && known->may_dangle ? IR_MAY_FAULT : 0) |
                 (layout->read_only ? IR_READ_ONLY : 0) | (layout->restricted_by ? IR_RESTRICT : 0),
        .origin = origin_of(value),
    };
}

static bool may_be_coherent(const struct spirv_value *value)
{
    const struct spirv_type *type = value->type;
    if (type->kind != SPIRV_POINTER)
        return value->pointer.layout.is_coherent;
    const bool is_chosen_at_run_time =
        type->storage == SpvStorageClassStorageBuffer && value->pointer.origin == IR_UNKNOWN_ORIGIN;
    return value->pointer.layout.is_coherent || is_chosen_at_run_time ||
           (type->element && type->element->has_coherent_member);
}

/* A fence keeps an access from being merged with others or moved out of a loop. A coherent access
 * needs one only in a loop, which may be waiting for another workgroup: elsewhere, to read a value
 * once instead of twice is to have been quick. All of a workgroup runs on one thread. */
void spirv_keep_in_place(struct spirv_translator *t, const struct spirv_value *value,
                         bool is_volatile, bool is_coherent)
{
    const bool is_shared =
        value->type->kind == SPIRV_POINTER && value->type->storage == SpvStorageClassWorkgroup;
    if (is_volatile || value->pointer.layout.is_volatile ||
        (!is_shared && (is_coherent || may_be_coherent(value)) && ir_loop_depth(t->b.body->owner)))
        ir_build(&t->b, IR_FENCE, 0, 0, NULL);
}
