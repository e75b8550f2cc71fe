/* The state of the workgroup that the oracle is running. */
#pragma once

#include "shader_compiler/ir/ir.h"

/* Offsets in scratch memory, which starts with shared memory. */
struct ir_interpreter {
    const struct ir_shader *shader;
    uint32_t values;
    uint32_t *variables; /* each holds one copy after another, by invocation */
};

struct machine {
    const struct ir_interpreter *layout;
    const struct ir_shader *shader;
    const struct tuff_shader_args *args;
    uint8_t *scratch;
    const uint32_t *group;
    uint32_t invocations;
    bool *must_end;
    const bool *is_on; /* by invocation, during machine_access_memory() */
};

struct lanes {
    bool has[TUFF_MAX_WORKGROUP_INVOCATIONS];
};

static inline uint64_t *machine_value(const struct machine *m, const struct ir_instr *instr,
                                      uint32_t invocation)
{
    return (uint64_t *)(m->scratch + m->layout->values) + (size_t)instr->id * m->invocations +
           invocation;
}

static inline uint64_t machine_arg(const struct machine *m, const struct ir_instr *instr,
                                   uint32_t index, uint32_t invocation)
{
    const struct ir_instr *arg = instr->args[index];
    return arg->body ? *machine_value(m, arg, invocation) : arg->imm;
}

/* Runs an instruction that reads or writes memory, for one invocation. */
uint64_t machine_access_memory(const struct machine *m, const struct ir_instr *instr,
                               uint32_t invocation);
