/* Plans loads and stores: which go together, and the cheapest way that each group can take. */
#pragma once

#include "shader_compiler/passes/shape_analysis.h"

#include <stdio.h>

enum {
    IR_MAX_GROUP_MEMBERS = 16
};

enum ir_access_method {
    IR_ACCESS_SCALAR,    /* one address for all lanes */
    IR_ACCESS_COALESCED, /* whole vectors of memory for each run of lanes, and shuffles */
    IR_ACCESS_STRIDED,   /* the lanes lie further apart, but at constant steps */
    IR_ACCESS_LANES,     /* a gather or a scatter */
};

/* Loads, or stores, of one width whose addresses differ only in imm. They share a bounds check. */
struct ir_access_group {
    IR_ARRAY(struct ir_instr *) members; /* by rising imm */
    struct ir_instr *leader;             /* all happen here: at the first load or the last store */
    enum ir_access_method method;
    const char *reason;  /* for going by lanes */
    bool is_spelled_out; /* the back end has room for a load or a store for each lane */

    /* If it is coalesced or strided: */
    const struct ir_shape *shape; /* of the address */
    bool is_guess;
    uint32_t run;
    uint32_t gap; /* members whose imm differ by less are fields of one element, in one segment */
};

/* The group of each load and store, by id. */
struct ir_access_group **ir_plan_accesses(struct ir_shader *shader, const struct ir_shapes *shapes);

/* One line for each group: how it is done, and if by lanes, why. */
void ir_print_accesses(struct ir_shader *shader, struct ir_access_group **groups, FILE *out);

static inline int64_t ir_access_offset(const struct ir_instr *access)
{
    return ir_signed(access->imm, access->args[0]->bits);
}

static inline int64_t ir_member_offset(const struct ir_access_group *group, uint32_t member)
{
    return ir_access_offset(group->members.items[member]) -
           ir_access_offset(group->members.items[0]);
}

/* A lane's address minus that of the first lane in its run. */
static inline int64_t ir_lane_step(const struct ir_access_group *group, uint32_t lane)
{
    return ir_shape_step(group->shape, group->leader->args[0]->bits, group->run, lane);
}

/* Whether one buffer, or whatever else the space is, serves all lanes. */
static inline bool ir_has_one_base(const struct ir_shapes *shapes, const struct ir_instr *access)
{
    return access->space != IR_SPACE_BUFFER ||
           (ir_is_uniform(shapes, access->args[1]) && ir_is_uniform(shapes, access->args[2]));
}

/* The lowest and highest step in the run that starts at `first_lane`. */
struct ir_span {
    int64_t low, high;
};

struct ir_span ir_run_span(const struct ir_access_group *group, uint32_t first_lane);
