/* The oracle's loads, stores and atomics. */
#include "runtime/image/serve.h"
#include "runtime/shader/lanes.h"
#include "runtime/shader/print.h"
#include "shader_compiler/interpreter/machine.h"
#include "shader_compiler/ir/evaluate.h"

#include <string.h>

static uint8_t *private_memory(const struct machine *m, const struct ir_variable *variable,
                               uint32_t invocation)
{
    return m->scratch + m->layout->variables[variable->index] + (size_t)invocation * variable->size;
}

/* NULL if it is out of range. */
static void *locate(const struct machine *m, const struct ir_instr *instr, uint32_t invocation,
                    size_t bytes)
{
    uint64_t address = machine_arg(m, instr, 0, invocation) + instr->imm,
             size = m->shader->info.shared_bytes;
    uint8_t *base = m->scratch;
    if (instr->space == IR_SPACE_GLOBAL) {
        *m->must_end = *m->must_end ||
                       !tuff_shader_check_address(m->args, address, bytes, instr->op != IR_LOAD);
        return *m->must_end ? NULL : (void *)(uintptr_t)address;
    }
    if (instr->space == IR_SPACE_BUFFER) {
        base = (uint8_t *)(uintptr_t)machine_arg(m, instr, 1, invocation);
        size = machine_arg(m, instr, 2, invocation);
    } else if (instr->variable) {
        base = private_memory(m, instr->variable, invocation);
        size = instr->variable->size;
    } else {
        size = ir_align(size, sizeof(uint32_t));
    }
    return (uint32_t)address + bytes <= size ? base + (uint32_t)address : NULL;
}

static uint64_t compare_exchange(void *place, unsigned bits, uint64_t expected, uint64_t desired)
{
    if (bits == 16)
        return __sync_val_compare_and_swap((uint16_t *)place, expected, desired);
    if (bits == 32)
        return __sync_val_compare_and_swap((uint32_t *)place, expected, desired);
    return __sync_val_compare_and_swap((uint64_t *)place, expected, desired);
}

static uint64_t update(const struct machine *m, const struct ir_instr *instr, uint32_t invocation,
                       void *place)
{
    uint64_t value = machine_arg(m, instr, instr->arg_count - 1, invocation);
    if (instr->op == IR_COMPARE_EXCHANGE)
        return compare_exchange(place, instr->bits,
                                machine_arg(m, instr, instr->arg_count - 2, invocation), value);
    for (uint64_t guess = 0, old;; guess = old) {
        uint64_t desired = instr->op == IR_EXCHANGE
                               ? value
                               : ir_evaluate_binary(instr->combine, instr->bits, guess, value);
        old = compare_exchange(place, instr->bits, guess, desired);
        if (old == guess)
            return old;
    }
}

static uint32_t *matrix_element(const struct machine *m, const struct ir_instr *instr,
                                uint32_t invocation, uint32_t matrix, uint32_t row, uint32_t column)
{
    uint32_t size = m->shader->info.subgroup_size;
    const uint32_t first_rows[] = {0, instr->imm, instr->imm + IR_MATRIX_SIZE};
    uint32_t index = (first_rows[matrix] + row) * IR_MATRIX_SIZE + column;
    uint32_t owner = ir_min(invocation - invocation % size + index % size, m->invocations - 1);
    return (uint32_t *)private_memory(m, instr->variable, owner) + index / size;
}

static void multiply_matrices(const struct machine *m, const struct ir_instr *instr,
                              uint32_t invocation)
{
    uint32_t size = m->shader->info.subgroup_size;
    enum ir_op multiply = instr->combine == IR_FADD ? IR_FMUL : IR_IMUL;
    for (uint32_t i = invocation % size; i < instr->imm * IR_MATRIX_SIZE; i += size) {
        uint32_t row = i / IR_MATRIX_SIZE, column = i % IR_MATRIX_SIZE;
        uint32_t *sum = matrix_element(m, instr, invocation, 2, row, column);
        for (uint32_t k = 0; k < IR_MATRIX_SIZE; k++) {
            uint64_t product =
                ir_evaluate_binary(multiply, 32, *matrix_element(m, instr, invocation, 0, row, k),
                                   *matrix_element(m, instr, invocation, 1, k, column));
            *sum = ir_evaluate_binary(instr->combine, 32, *sum, product);
        }
    }
}

/* Alone, or with the rest of its quad if that gives the gradients. */
static void serve_image_request(const struct machine *m, const struct ir_instr *instr,
                                uint32_t invocation)
{
    const union tuff_image_access access = {.word = instr->imm};
    const uint32_t lanes = access.is_implicit ? 4 : 1, first = invocation & -lanes;
    uint32_t words[TUFF_REQUEST_FIELD_COUNT * 4] = {0};
    for (uint32_t lane = 0; lane < lanes; lane++) {
        if (first + lane != invocation &&
            (first + lane >= m->invocations || !m->is_on[first + lane]))
            continue;
        const uint32_t *own = (const uint32_t *)private_memory(m, instr->variable, first + lane);
        for (uint32_t field = 0; field < TUFF_REQUEST_FIELD_COUNT; field++)
            words[field * lanes + lane] = field == TUFF_REQUEST_IS_ON ? UINT32_MAX : own[field];
    }
    tuff_image_serve_baseline(words, lanes, access.word);
    uint32_t *own = (uint32_t *)private_memory(m, instr->variable, invocation);
    for (uint32_t field = TUFF_REQUEST_TEXEL; field < TUFF_REQUEST_TEXEL + 4; field++)
        own[field] = words[field * lanes + invocation - first];
}

static void observe(const struct machine *m, const struct ir_instr *instr, uint32_t invocation)
{
    union {
        struct tuff_observation seen;
        uint8_t room[sizeof(struct tuff_observation) + sizeof(uint64_t)];
    } one = {{
        .site.word = instr->imm,
        .file = instr->variable ? (const char *)instr->variable->data : NULL,
        .base = machine_arg(m, instr, 1, invocation),
        .mask = {1},
        .size = machine_arg(m, instr, 2, invocation),
        .first_invocation = invocation,
    }};
    one.seen.offsets[0] = machine_arg(m, instr, 0, invocation);
    *m->must_end |= !tuff_shader_observe(m->args, &one.seen);
}

static void run_unaddressed(const struct machine *m, const struct ir_instr *instr,
                            uint32_t invocation)
{
    if (instr->op == IR_MATRIX_MULADD)
        multiply_matrices(m, instr, invocation);
    else if (instr->op == IR_IMAGE_REQUEST)
        serve_image_request(m, instr, invocation);
    else if (instr->op == IR_OBSERVE)
        observe(m, instr, invocation);
    else if (instr->op == IR_PRINT)
        tuff_shader_print(m->args, (const char *)m->shader->variables.items[instr->imm]->data,
                          (const uint64_t *)private_memory(m, instr->variable, invocation),
                          instr->variable->size / sizeof(uint64_t), 1);
    else
        __atomic_signal_fence(__ATOMIC_SEQ_CST);
}

uint64_t machine_access_memory(const struct machine *m, const struct ir_instr *instr,
                               uint32_t invocation)
{
    if (!ir_has(instr, IR_ADDRESSED)) {
        run_unaddressed(m, instr, invocation);
        return 0;
    }
    size_t bytes = (ir_access_bits(instr) + 7) / 8;
    void *place = locate(m, instr, invocation, bytes);
    uint64_t value = 0;
    if (!place)
        return 0;
    if (instr->op == IR_LOAD) {
        memcpy(&value, place, bytes);
    } else if (instr->op == IR_STORE) {
        value = machine_arg(m, instr, instr->arg_count - 1, invocation);
        memcpy(place, &value, bytes);
    } else {
        value = update(m, instr, invocation, place);
    }
    return value & ir_mask(instr->bits);
}
