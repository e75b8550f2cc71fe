/* All invocations of a workgroup take each instruction together, so a barrier has nothing left to
 * do. Those that jump wait at their target for the rest. */
#include "shader_compiler/interpreter/interpreter.h"

#include "runtime/base/host.h"
#include "runtime/shader/host.h"
#include "shader_compiler/interpreter/machine.h"
#include "shader_compiler/ir/evaluate.h"

#include <string.h>

/* Shaders without workgroups are run a subgroup at a time. */
static uint32_t count_invocations(const struct ir_shader *shader)
{
    return tuff_has_workgroups(shader->info.stage) ? ir_workgroup_invocations(shader)
                                                   : shader->info.subgroup_size;
}

static uint32_t reserve(struct ir_shader *shader, uint64_t *used, uint64_t bytes)
{
    uint64_t offset = *used;
    *used = ir_align(offset + bytes, sizeof(uint64_t));
    if (*used > UINT32_MAX)
        ir_fail(shader->context, TUFF_COMPILE_UNSUPPORTED, "the shader is too large to interpret");
    return offset;
}

struct ir_interpreter *ir_interpreter_create(struct ir_shader *shader)
{
    struct ir_interpreter *interpreter = ir_new(shader->context, struct ir_interpreter, 1);
    uint64_t used = 0, invocations = count_invocations(shader);
    interpreter->shader = shader;
    reserve(shader, &used, shader->info.shared_bytes);
    interpreter->values = reserve(shader, &used, shader->id_count * invocations * sizeof(uint64_t));
    interpreter->variables = ir_new(shader->context, uint32_t, shader->variables.count);
    for (uint32_t i = 0; i < shader->variables.count; i++)
        interpreter->variables[i] =
            reserve(shader, &used, shader->variables.items[i]->size * invocations);
    shader->info.scratch_bytes = used;
    return interpreter;
}

static uint32_t *stream_word(const struct machine *m, const struct ir_instr *instr, uint32_t i)
{
    uint32_t *stream =
        (uint32_t *)(uintptr_t)(machine_arg(m, instr, 0, i) + ir_stream_offset(m->shader, instr));
    return stream + m->group[0] + i;
}

static uint64_t read_input(const struct machine *m, const struct ir_instr *instr, uint32_t i)
{
    const uint32_t *size = m->shader->info.workgroup_size;
    uint32_t local[3] = {i % size[0], i / size[0] % size[1], i / size[0] / size[1]};
    uint64_t loaded = 0;
    switch (instr->op) {
    case IR_ARGUMENTS:
        return (uintptr_t)m->args;
    case IR_LOAD_ARGUMENT:
        memcpy(&loaded, (const void *)(uintptr_t)(machine_arg(m, instr, 0, i) + instr->imm),
               instr->bits / 8);
        return loaded;
    case IR_EXTENT:
        return tuff_shader_extent(m->args, machine_arg(m, instr, 0, i));
    case IR_READ_STREAM:
        return *stream_word(m, instr, i);
    case IR_LANE_ID:
        return i % m->shader->info.subgroup_size;
    case IR_SUBGROUP_ID:
        return i / m->shader->info.subgroup_size;
    case IR_WORKGROUP_ID:
        return m->group[instr->imm];
    case IR_LOCAL_ID:
        return local[instr->imm];
    case IR_GLOBAL_ID:
        return m->group[instr->imm] * size[instr->imm] + local[instr->imm];
    default:
        return i;
    }
}

static uint64_t combine_lanes(const struct machine *m, const struct ir_instr *instr,
                              const struct lanes *on, uint32_t first, uint32_t end)
{
    uint64_t result = ir_identity(instr->combine, instr->bits);
    for (uint32_t i = first; i < end; i++)
        if (on->has[i])
            result = ir_evaluate_binary(instr->combine, instr->bits, result,
                                        machine_arg(m, instr, 0, i));
    return result;
}

static uint64_t communicate(const struct machine *m, const struct ir_instr *instr,
                            const struct lanes *on, uint32_t self)
{
    uint32_t size = m->shader->info.subgroup_size, first = self - self % size, other = first;
    uint64_t ballot = 0;
    switch (instr->op) {
    case IR_BALLOT:
        for (uint32_t bit = 0, lane = instr->imm * 32; bit < 32 && lane < size; bit++, lane++)
            ballot |= (on->has[first + lane] ? machine_arg(m, instr, 0, first + lane) : 0) << bit;
        return ballot;
    case IR_READ_FIRST:
        while (!on->has[other])
            other++;
        return machine_arg(m, instr, 0, other);
    case IR_SHUFFLE:
        other += machine_arg(m, instr, 1, self) % size;
        return on->has[other] ? machine_arg(m, instr, 0, other) : 0;
    case IR_QUAD_SHUFFLE:
        other = ir_quad_source(instr->imm, self);
        return on->has[other] ? machine_arg(m, instr, 0, other) : 0;
    case IR_REDUCE:
        first = self - self % instr->imm;
        return combine_lanes(m, instr, on, first, first + instr->imm);
    default:
        return combine_lanes(m, instr, on, first, self + (instr->op == IR_INCLUSIVE_SCAN));
    }
}

static uint64_t compute(const struct machine *m, const struct ir_instr *instr,
                        const struct lanes *on, uint32_t i)
{
    if (ir_has(instr, IR_INPUT))
        return read_input(m, instr, i);
    if (instr->op == IR_CLOCK)
        return tuff_now();
    if (instr->op == IR_WRITE_STREAM)
        return *stream_word(m, instr, i) = machine_arg(m, instr, 1, i);
    if (ir_has(instr, IR_READS | IR_WRITES | IR_EFFECT)) {
        struct machine here = *m;
        here.is_on = on->has;
        return machine_access_memory(&here, instr, i);
    }
    if (ir_has(instr, IR_CONVERGENT))
        return communicate(m, instr, on, i);
    uint64_t args[IR_MAX_ALU_ARGS] = {0};
    for (uint32_t arg = 0; arg < instr->arg_count; arg++)
        args[arg] = machine_arg(m, instr, arg, i);
    return ir_evaluate(instr, args);
}

/* A scope that is being run, with the invocations that have jumped to it. */
struct frame {
    const struct ir_instr *scope;
    struct frame *outer;
    struct lanes arrived;
};

static void run_scope(const struct machine *m, const struct ir_instr *scope, struct frame *outer,
                      struct lanes *on);

static void run_body(const struct machine *m, const struct ir_body *body, struct frame *frame,
                     struct lanes *on)
{
    for (const struct ir_instr *instr = body->first;
         instr && !*m->must_end && memchr(on->has, true, m->invocations); instr = instr->next) {
        if (ir_has(instr, IR_SCOPE)) {
            run_scope(m, instr, frame, on);
            continue;
        }
        while (instr->op == IR_JUMP && frame->scope != instr->target)
            frame = frame->outer;
        for (uint32_t i = 0; i < m->invocations; i++) {
            if (on->has[i] && instr->op == IR_JUMP)
                frame->arrived.has[i] = true;
            else if (on->has[i])
                *machine_value(m, instr, i) = compute(m, instr, on, i);
        }
    }
}

/* Unoptimised IR has no phis: values cross scopes in variables. */
static void run_scope(const struct machine *m, const struct ir_instr *scope, struct frame *outer,
                      struct lanes *on)
{
    struct frame frame = {scope, outer};
    if (scope->op == IR_IF) {
        struct lanes others = *on;
        for (uint32_t i = 0; i < m->invocations; i++) {
            on->has[i] = on->has[i] && machine_arg(m, scope, 0, i);
            others.has[i] &= !on->has[i];
        }
        run_body(m, &scope->scope->bodies[0], &frame, on);
        run_body(m, &scope->scope->bodies[1], &frame, &others);
        *on = frame.arrived;
        return;
    }
    do {
        frame.arrived = (struct lanes){0};
        run_body(m, &scope->scope->bodies[0], &frame, on);
        *on = frame.arrived;
        if (scope->op == IR_LOOP && !*m->must_end)
            *m->must_end = !tuff_shader_goes_on(m->args);
    } while (scope->op == IR_LOOP && !*m->must_end && memchr(on->has, true, m->invocations));
}

void ir_interpret_row(const struct ir_interpreter *interpreter, const struct tuff_shader_args *args,
                      void *scratch, const uint32_t first[3], uint32_t end_x)
{
    const struct ir_shader *shader = interpreter->shader;
    const bool is_batch = !tuff_has_workgroups(shader->info.stage);
    uint32_t group[] = {first[0], first[1], first[2]};
    struct machine m = {interpreter, shader, args, scratch, group, count_invocations(shader)};
    for (; group[0] < end_x && tuff_shader_goes_on(args);
         group[0] += is_batch ? m.invocations : 1) {
        struct lanes on = {0};
        m.must_end = &(bool){false};
        memset(on.has, true, is_batch ? ir_min(m.invocations, end_x - group[0]) : m.invocations);
        run_scope(&m, shader->root, NULL, &on);
    }
}
