/* A linear scan. Steps run in program order but for loops, so a value lives to its last use, or to
 * the end of the outermost loop that uses it without defining it. */
#include "shader_compiler/quick/registers.h"

struct quick_lifetime {
    uint32_t start; /* of an instruction; of a phi, that of its scope */
    uint32_t end;   /* of a scope, the last position inside it */
    struct quick_register place;
    struct quick_lifetime *next_dying;
};

static uint32_t number_positions(struct quick_lifetime *values, struct ir_instr *instr,
                                 uint32_t position)
{
    struct quick_lifetime *lifetime = &values[instr->id];
    lifetime->start = lifetime->end = position;
    for (unsigned i = 0; i < ir_body_count(instr); i++)
        ir_for_each(child, &instr->scope->bodies[i])
            lifetime->end = number_positions(values, child, lifetime->end + 1);
    for (uint32_t i = 0; ir_has(instr, IR_SCOPE) && i < instr->scope->phis.count; i++)
        values[instr->scope->phis.items[i]->id] = *lifetime;
    return lifetime->end;
}

static void note_use(struct quick_lifetime *values, ir_value value, const struct ir_instr *user)
{
    struct quick_lifetime *lifetime = &values[value->id];
    uint32_t end = values[user->id].start;
    for (const struct ir_instr *scope = ir_parent(user);
         scope && values[scope->id].start > lifetime->start; scope = ir_parent(scope))
        end = scope->op == IR_LOOP ? values[scope->id].end : end;
    lifetime->end = ir_max(lifetime->end, end);
}

struct quick_registers quick_plan_registers(struct ir_shader *shader,
                                            const struct ir_shapes *shapes, uint32_t width)
{
    struct quick_lifetime *values =
        ir_new(shader->context, struct quick_lifetime, shader->id_count);
    const uint32_t last = number_positions(values, shader->root, 0);
    ir_for_each_within(instr, shader->root)
        for (uint32_t i = 0; i < instr->arg_count; i++)
            if (instr->args[i]->op != IR_CONST)
                note_use(values, instr->args[i], instr);
    return (struct quick_registers){shader->context, shapes, width, .values = values,
                                    .dying =
                                        ir_new(shader->context, struct quick_lifetime *, last + 1)};
}

void quick_advance_to(struct quick_registers *registers, const struct ir_instr *instr)
{
    for (; registers->position < registers->values[instr->id].start; registers->position++)
        for (const struct quick_lifetime *dead = registers->dying[registers->position]; dead;
             dead = dead->next_dying)
            quick_give_back(registers, dead->place);
}

uint32_t quick_reserve(struct quick_registers *registers, uint64_t bytes)
{
    const uint64_t offset = registers->frame_bytes;
    registers->frame_bytes += ir_align(bytes, TUFF_SCRATCH_ALIGNMENT);
    ir_check_scratch(registers->context, registers->frame_bytes);
    return offset;
}

static struct quick_register new_register(struct quick_registers *registers, unsigned bits,
                                          bool is_varying)
{
    const uint16_t bytes = bits == 64 ? sizeof(uint64_t) : sizeof(uint32_t);
    const uint64_t lanes = is_varying ? registers->width : QUICK_CHUNK;
    return (struct quick_register){quick_reserve(registers, lanes * bytes), bytes,
                                   is_varying ? bytes : 0};
}

struct quick_register quick_borrow(struct quick_registers *registers, unsigned bits,
                                   bool is_varying)
{
    __auto_type spare = &registers->spare[bits == 64][is_varying];
    return spare->count ? spare->items[--spare->count] : new_register(registers, bits, is_varying);
}

void quick_give_back(struct quick_registers *registers, struct quick_register borrowed)
{
    ir_push(registers->context,
            &registers->spare[borrowed.bytes == sizeof(uint64_t)][borrowed.lane_step != 0],
            borrowed);
}

struct quick_register quick_define(struct quick_registers *registers, ir_value value,
                                   bool is_permanent)
{
    struct quick_lifetime *lifetime = &registers->values[value->id];
    const bool is_varying = !ir_is_uniform(registers->shapes, value);
    if (is_permanent)
        return lifetime->place = new_register(registers, value->bits, is_varying);
    lifetime->next_dying = registers->dying[lifetime->end];
    registers->dying[lifetime->end] = lifetime;
    return lifetime->place = quick_borrow(registers, value->bits, is_varying);
}

struct quick_register quick_register_of(const struct quick_registers *registers, ir_value value)
{
    return registers->values[value->id].place;
}
