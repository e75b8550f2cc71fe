/* Writing IR at a cursor. */
#include "shader_compiler/ir/builder.h"

#include "shader_compiler/ir/evaluate.h"

struct ir_builder ir_builder_before(struct ir_shader *shader, struct ir_instr *instr)
{
    return (struct ir_builder){shader, instr->body, instr, instr->flags & IR_EXACT, instr->line};
}

struct ir_builder ir_builder_after(struct ir_shader *shader, struct ir_instr *instr)
{
    return (struct ir_builder){shader, instr->body, instr->next, 0, instr->line};
}

struct ir_instr *ir_build(struct ir_builder *b, enum ir_op op, unsigned bits, uint32_t arg_count,
                          const ir_value *args)
{
    struct ir_instr *instr = ir_instr_create(b->shader, op, bits, arg_count);
    for (uint32_t i = 0; i < arg_count; i++)
        instr->args[i] = args[i];
    instr->flags = ir_has(instr, IR_GIVES_FLOAT) ? b->flags : 0;
    instr->line = b->line;
    ir_insert(b->body, b->before, instr);
    return instr;
}

static ir_value build_alu(struct ir_builder *b, enum ir_op op, unsigned bits, uint32_t arg_count,
                          const ir_value *args)
{
    uint64_t values[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t i = 0; i < arg_count; i++) {
        if (args[i]->op != IR_CONST)
            return ir_build(b, op, bits, arg_count, args);
        values[i] = args[i]->imm;
    }
    return ir_constant(b->shader, bits, ir_evaluate_op(op, bits, args[0]->bits, values));
}

ir_value ir_u32(struct ir_builder *b, uint32_t value)
{
    return ir_constant(b->shader, 32, value);
}

ir_value ir_int(struct ir_builder *b, ir_value like, uint64_t value)
{
    return ir_constant(b->shader, like->bits, value);
}

ir_value ir_float(struct ir_builder *b, ir_value like, double value)
{
    return ir_int(b, like, ir_encode_float(value, like->bits));
}

ir_value ir_unary(struct ir_builder *b, enum ir_op op, ir_value x)
{
    return build_alu(b, op, x->bits, 1, &x);
}

ir_value ir_binary(struct ir_builder *b, enum ir_op op, ir_value x, ir_value y)
{
    return build_alu(b, op, ir_ops[op].traits & IR_COMPARES ? 1 : x->bits, 2, (ir_value[]){x, y});
}

ir_value ir_binary_int(struct ir_builder *b, enum ir_op op, ir_value x, uint64_t y)
{
    return ir_binary(b, op, x, ir_int(b, x, y));
}

ir_value ir_binary_float(struct ir_builder *b, enum ir_op op, ir_value x, double y)
{
    return ir_binary(b, op, x, ir_float(b, x, y));
}

ir_value ir_fma(struct ir_builder *b, ir_value x, ir_value y, ir_value z)
{
    return build_alu(b, IR_FMA, x->bits, 3, (ir_value[]){x, y, z});
}

ir_value ir_select(struct ir_builder *b, ir_value condition, ir_value yes, ir_value no)
{
    return build_alu(b, IR_SELECT, yes->bits, 3, (ir_value[]){condition, yes, no});
}

ir_value ir_not(struct ir_builder *b, ir_value x)
{
    return ir_binary_int(b, IR_XOR, x, UINT64_MAX);
}

ir_value ir_convert(struct ir_builder *b, enum ir_op op, unsigned bits, ir_value x)
{
    return build_alu(b, op, bits, 1, &x);
}

ir_value ir_resize(struct ir_builder *b, ir_value x, unsigned bits, bool is_signed)
{
    if (bits == x->bits)
        return x;
    return ir_convert(b, bits < x->bits ? IR_TRUNC : is_signed ? IR_SEXT : IR_ZEXT, bits, x);
}

ir_value ir_input(struct ir_builder *b, enum ir_op op, unsigned axis)
{
    ir_value input = ir_build(b, op, op == IR_ARGUMENTS ? 64 : 32, 0, NULL);
    input->imm = axis;
    return input;
}

ir_value ir_load_argument(struct ir_builder *b, unsigned bits, ir_value address, size_t offset)
{
    ir_value load = ir_build(b, IR_LOAD_ARGUMENT, bits, 1, &address);
    load->imm = offset;
    return load;
}

ir_value ir_argument(struct ir_builder *b, unsigned bits, size_t offset)
{
    return ir_load_argument(b, bits, ir_input(b, IR_ARGUMENTS, 0), offset);
}

struct ir_address ir_variable_address(struct ir_builder *b, struct ir_variable *variable)
{
    return (struct ir_address){IR_SPACE_PRIVATE, ir_u32(b, 0), .variable = variable};
}

struct ir_instr *ir_access(struct ir_builder *b, enum ir_op op, unsigned bits,
                           const struct ir_address *address, uint64_t offset, const ir_value *data)
{
    if (address->site)
        ir_announce_access(b, op, data ? data[0]->bits : bits, address, offset);
    ir_value args[5] = {address->offset, address->base, address->size};
    uint32_t count = ir_address_arg_count(address->space);
    for (unsigned i = 0; data && i < ir_ops[op].arg_count; i++)
        args[count++] = data[i];
    struct ir_instr *access = ir_build(b, op, bits, count, args);
    access->space = address->space;
    access->variable = address->variable;
    access->flags = address->flags & (op == IR_LOAD ? UINT8_MAX : IR_RESTRICT);
    access->origin = address->origin;
    access->imm = offset & ir_mask(address->offset->bits);
    return access;
}

ir_value ir_load(struct ir_builder *b, unsigned bits, const struct ir_address *address,
                 uint64_t offset)
{
    return ir_access(b, IR_LOAD, bits, address, offset, NULL);
}

void ir_store(struct ir_builder *b, const struct ir_address *address, uint64_t offset,
              ir_value value)
{
    ir_access(b, IR_STORE, 0, address, offset, &value);
}

struct ir_instr *ir_begin_scope(struct ir_builder *b, enum ir_op op, ir_value condition)
{
    struct ir_instr *scope = ir_build(b, op, 0, op == IR_IF, &condition);
    b->body = &scope->scope->bodies[0];
    b->before = NULL;
    return scope;
}

void ir_begin_else(struct ir_builder *b, struct ir_instr *scope)
{
    b->body = &scope->scope->bodies[1];
    b->before = NULL;
}

void ir_end_scope(struct ir_builder *b, struct ir_instr *scope)
{
    b->body = scope->body;
    b->before = scope->next;
}

void ir_jump(struct ir_builder *b, struct ir_instr *target)
{
    struct ir_instr *jump = ir_build(b, IR_JUMP, 0, 0, NULL);
    jump->target = target;
    ir_push(b->shader->context, &target->scope->jumps, jump);
}

void ir_jump_if(struct ir_builder *b, ir_value condition, struct ir_instr *target)
{
    struct ir_instr *guard = ir_begin_scope(b, IR_IF, condition);
    ir_jump(b, target);
    ir_begin_else(b, guard);
    ir_jump(b, guard);
    ir_end_scope(b, guard);
}

struct ir_counted_loop ir_begin_counted_loop(struct ir_builder *b, ir_value count)
{
    struct ir_counted_loop loop = {.counter =
                                       ir_variable_address(b, ir_variable_create(b->shader, 4))};
    ir_store(b, &loop.counter, 0, ir_u32(b, 0));
    loop.done = ir_begin_scope(b, IR_BLOCK, NULL);
    loop.loop = ir_begin_scope(b, IR_LOOP, NULL);
    loop.index = ir_load(b, 32, &loop.counter, 0);
    ir_jump_if(b, ir_binary(b, IR_ULE, count, loop.index), loop.done);
    return loop;
}

void ir_end_counted_loop(struct ir_builder *b, const struct ir_counted_loop *loop)
{
    ir_store(b, &loop->counter, 0, ir_binary_int(b, IR_IADD, loop->index, 1));
    ir_jump(b, loop->loop);
    ir_end_scope(b, loop->done);
}

static ir_value context_of(struct ir_builder *b)
{
    return ir_argument(b, 64, offsetof(struct tuff_shader_args, stage));
}

ir_value ir_stage_address(struct ir_builder *b, size_t offset)
{
    return ir_load_argument(b, 64, context_of(b), offset);
}

static ir_value streams_of(struct ir_builder *b)
{
    return ir_stage_address(b, offsetof(struct tuff_stage_context, streams));
}

ir_value ir_stage_word(struct ir_builder *b, size_t offset)
{
    return ir_load_argument(b, 32, context_of(b), offset);
}

ir_value ir_read_stream(struct ir_builder *b, uint32_t stream)
{
    ir_value value = ir_build(b, IR_READ_STREAM, 32, 1, (ir_value[]){streams_of(b)});
    value->imm = stream;
    return value;
}

void ir_write_stream(struct ir_builder *b, uint32_t stream, ir_value value)
{
    ir_build(b, IR_WRITE_STREAM, 0, 2, (ir_value[]){streams_of(b), value})->imm = stream;
}
