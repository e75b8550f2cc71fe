/* Maps invocations to lanes. A shader that can see its subgroup gets a vector of that size. Any
 * other gets the width that suits the host, and if it cannot see its workgroup either, its lanes
 * may run along the grid's x across neighbouring workgroups. The quick tier takes far wider
 * vectors. */
#include "shader_compiler/passes/assign_lanes.h"

#include "runtime/image/request.h"
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/passes/passes.h"

/* Two registers for each value hide latency, until the values no longer fit or there is so much
 * code that it has parallelism of its own. */
enum {
    MAX_DOUBLED_PHIS = 12,
    MAX_DOUBLED_INSTRS = 600,
    MIN_UNPACKED_WIDTH = 8,
    /* A wide vector's private variables should stay in the cache. */
    MAX_WIDE_PRIVATE_BYTES = 128 << 10,
    MIN_WIDE_LANES = 16,
    /* A wide granule would keep threads idle once compiled code takes over. */
    MAX_GRANULE_LANES = 32,
};

struct usage {
    bool sees_subgroup, sees_workgroup, uses_group_x;
    bool is_observed;
    bool has_image_choices; /* code for many formats, which is slow to compile twice over */
    uint32_t most_loop_phis;
};

static struct usage survey(struct ir_shader *shader)
{
    struct usage usage = {.sees_subgroup = shader->has_subgroup_barrier,
                          .sees_workgroup = shader->info.has_quads};
    ir_for_each_within(instr, shader->root) {
        enum ir_op op = instr->op;
        usage.sees_subgroup |= ir_sees_subgroup(instr);
        /* Workgroups that wait for each other must not run in step. */
        usage.sees_workgroup |= instr->space == IR_SPACE_SHARED || op == IR_BARRIER ||
                                op == IR_FENCE || op == IR_EXCHANGE || op == IR_COMPARE_EXCHANGE;
        usage.uses_group_x |= op == IR_LOCAL_INDEX ||
                              ((op == IR_LOCAL_ID || op == IR_WORKGROUP_ID) && instr->imm == 0);
        for (const struct ir_instr *s = instr; op == IR_ATOMIC && s; s = ir_parent(s))
            usage.sees_workgroup |= s->op == IR_LOOP;
        usage.is_observed |= op == IR_OBSERVE;
        usage.has_image_choices |=
            op == IR_IMAGE_REQUEST &&
            !tuff_access_samples((union tuff_image_access){.word = instr->imm});
        if (op == IR_LOOP)
            usage.most_loop_phis = ir_max(usage.most_loop_phis, instr->scope->phis.count);
    }
    return usage;
}

static struct ir_schedule schedule_with(const struct ir_shader *shader, const struct usage *usage,
                                        uint32_t lanes, bool likes_packing)
{
    uint32_t invocations = ir_workgroup_invocations(shader), width = shader->info.workgroup_size[0];
    if (!tuff_has_workgroups(shader->info.stage))
        return (struct ir_schedule){lanes, 1, usage->sees_subgroup ? ir_subgroup_lanes(shader) : 1,
                                    true};
    if (!usage->sees_subgroup && !usage->sees_workgroup && width % lanes && likes_packing)
        return (struct ir_schedule){lanes, invocations / width, 1, true};
    lanes = ir_max(ir_min(lanes, ir_next_power_of_two(invocations)), TUFF_MIN_SUBGROUP_SIZE);
    return (struct ir_schedule){lanes, (invocations + lanes - 1) / lanes,
                                usage->sees_subgroup ? ir_subgroup_lanes(shader) : 1};
}

static struct ir_schedule choose_schedule(struct ir_shader *shader)
{
    struct usage usage = survey(shader);
    bool doubles = !usage.has_image_choices && usage.most_loop_phis <= MAX_DOUBLED_PHIS &&
                   ir_count_instrs(shader->root) <= MAX_DOUBLED_INSTRS;
    uint32_t lanes =
        usage.sees_subgroup ? shader->info.subgroup_size : shader->native_lanes << doubles;
    return schedule_with(shader, &usage, lanes,
                         !usage.uses_group_x ||
                             ir_workgroup_invocations(shader) < MIN_UNPACKED_WIDTH);
}

/* Whether a loop may be waiting for what another subgroup has yet to write. */
static bool may_spin(struct ir_instr *loop)
{
    bool synchronizes = false;
    ir_for_each_within(instr, loop) {
        if (instr->op == IR_BARRIER)
            return false;
        synchronizes |= instr->op == IR_FENCE ||
                        (ir_has(instr, IR_READS) && ir_has(instr, IR_WRITES) && instr->space);
    }
    return synchronizes;
}

static uint64_t count_private_bytes(struct ir_shader *shader)
{
    const bool *is_used = ir_find_used_variables(shader);
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < shader->variables.count; i++)
        bytes +=
            is_used[i] && !shader->variables.items[i]->data ? shader->variables.items[i]->size : 0;
    return bytes;
}

/* Subgroups take turns, as in compiled code, if they may wait for each other or are watched. */
static struct ir_schedule choose_wide_schedule(struct ir_shader *shader, uint32_t lanes)
{
    const struct usage usage = survey(shader);
    const uint64_t private_bytes = count_private_bytes(shader);
    while (lanes > MIN_WIDE_LANES && lanes * private_bytes > MAX_WIDE_PRIVATE_BYTES)
        lanes /= 2;
    bool takes_turns = usage.is_observed;
    ir_for_each_within(instr, shader->root)
        takes_turns = takes_turns || (instr->op == IR_LOOP && may_spin(instr));
    if (takes_turns || (usage.sees_subgroup && lanes < shader->info.subgroup_size))
        lanes = shader->info.subgroup_size;

    const uint32_t invocations = ir_workgroup_invocations(shader);
    return schedule_with(shader, &usage, lanes,
                         invocations == shader->info.workgroup_size[0] ||
                             invocations < MIN_WIDE_LANES);
}

struct ids {
    ir_value local[3], group[3], global[3], index;
    ir_value lane, subgroup; /* NULL unless they differ from the vector's own */
    ir_value exists;         /* NULL if every lane holds an invocation */
};

static void split_rows(struct ir_builder *b, struct ids *ids, ir_value row)
{
    const uint32_t *size = b->shader->info.workgroup_size;
    ids->local[1] = size[1] == 1   ? ir_u32(b, 0)
                    : size[2] == 1 ? row
                                   : ir_binary_int(b, IR_UREM, row, size[1]);
    ids->local[2] = size[2] == 1 ? ir_u32(b, 0) : ir_binary_int(b, IR_UDIV, row, size[1]);
    for (unsigned axis = b->shader->schedule.packed; axis < 3; axis++) {
        ids->group[axis] = ir_input(b, IR_WORKGROUP_ID, axis);
        ids->global[axis] = ir_binary(
            b, IR_IADD, ir_binary_int(b, IR_IMUL, ids->group[axis], size[axis]), ids->local[axis]);
    }
}

static struct ids packed_ids(struct ir_builder *b)
{
    uint32_t width = b->shader->info.workgroup_size[0];
    ir_value lane = ir_input(b, IR_LANE_ID, 0), row = ir_input(b, IR_SUBGROUP_ID, 0);
    ir_value start = ir_input(b, IR_PACK_START, 0);
    struct ids ids = {.global = {ir_binary(b, IR_IADD, start, lane)}};
    ids.exists =
        ir_binary(b, IR_ULT, lane, ir_binary(b, IR_ISUB, ir_input(b, IR_PACK_END, 0), start));
    ids.local[0] = ir_binary_int(b, IR_UREM, ids.global[0], width);
    ids.group[0] = ir_binary_int(b, IR_UDIV, ids.global[0], width);
    ids.index = ir_binary(b, IR_IADD, ir_binary_int(b, IR_IMUL, row, width), ids.local[0]);
    split_rows(b, &ids, row);
    return ids;
}

/* The runtime pads a batch with harmless copies, which spares compiled code a mask. */
static struct ids batch_ids(struct ir_builder *b)
{
    const struct ir_shader *shader = b->shader;
    const bool may_overrun = !shader->info.has_effects && !shader->info.sees_subgroup &&
                             shader->schedule.lanes <= TUFF_BATCH_GRANULE;
    return (struct ids){
        .lane = ir_binary_int(b, IR_UREM, ir_input(b, IR_LANE_ID, 0), shader->info.subgroup_size),
        .exists = may_overrun ? NULL : packed_ids(b).exists};
}

static struct ids workgroup_ids(struct ir_builder *b)
{
    uint32_t width = b->shader->info.workgroup_size[0], lanes = b->shader->schedule.lanes;
    uint32_t invocations = ir_workgroup_invocations(b->shader);
    ir_value lane = ir_input(b, IR_LANE_ID, 0), subgroup = ir_input(b, IR_SUBGROUP_ID, 0), row;
    struct ids ids = {.index =
                          ir_binary(b, IR_IADD, ir_binary_int(b, IR_IMUL, subgroup, lanes), lane)};
    if (invocations % lanes)
        ids.exists = ir_binary_int(b, IR_ULT, ids.index, invocations);
    if (b->shader->schedule.subgroup_lanes < lanes) {
        ids.lane = ir_binary_int(b, IR_UREM, lane, b->shader->schedule.subgroup_lanes);
        ids.subgroup = ir_binary_int(b, IR_UDIV, ids.index, b->shader->schedule.subgroup_lanes);
    }
    if (invocations == 1)
        ids.index = ir_u32(b, 0);

    if (width == invocations) {
        ids.local[0] = ids.index;
        row = ir_u32(b, 0);
    } else if (width % lanes == 0) {
        ir_value column = ir_binary_int(b, IR_UREM, subgroup, width / lanes);
        ids.local[0] = ir_binary(b, IR_IADD, ir_binary_int(b, IR_IMUL, column, lanes), lane);
        row = ir_binary_int(b, IR_UDIV, subgroup, width / lanes);
    } else {
        ids.local[0] = ir_binary_int(b, IR_UREM, ids.index, width);
        row = ir_binary_int(b, IR_UDIV, ids.index, width);
    }
    split_rows(b, &ids, row);
    return ids;
}

static ir_value id_for(const struct ids *ids, const struct ir_instr *instr)
{
    switch (instr->op) {
    case IR_LOCAL_ID:
        return ids->local[instr->imm];
    case IR_WORKGROUP_ID:
        return ids->group[instr->imm];
    case IR_GLOBAL_ID:
        return ids->global[instr->imm];
    case IR_LOCAL_INDEX:
        return ids->index;
    case IR_LANE_ID:
        return ids->lane;
    case IR_SUBGROUP_ID:
        return ids->subgroup;
    default:
        return NULL;
    }
}

static void apply_schedule(struct ir_shader *shader, struct ir_schedule schedule)
{
    shader->schedule = schedule;
    uint32_t width = shader->info.workgroup_size[0],
             lanes = ir_min(schedule.lanes, MAX_GRANULE_LANES);
    shader->info.group_granule = schedule.packed ? lanes / ir_min(width & -width, lanes) : 1;

    struct ir_instr *first = shader->root->scope->bodies[0].first;
    struct ir_builder b = ir_builder_before(shader, first);
    struct ids ids = !tuff_has_workgroups(shader->info.stage) ? batch_ids(&b)
                     : schedule.packed                        ? packed_ids(&b)
                                                              : workgroup_ids(&b);
    if (ids.exists)
        ir_jump_if(&b, ir_not(&b, ids.exists), shader->root);

    for (struct ir_instr *instr = first, *next; instr; instr = next) {
        next = ir_next_within(shader->root, instr);
        if (id_for(&ids, instr))
            ir_replace(instr, id_for(&ids, instr));
        else if (instr->op == IR_BARRIER && schedule.subgroups == 1)
            instr->op = IR_FENCE;
    }
}

bool ir_assign_lanes(struct ir_shader *shader)
{
    apply_schedule(shader, choose_schedule(shader));
    return true;
}

void ir_assign_wide_lanes(struct ir_shader *shader, uint32_t most_lanes)
{
    apply_schedule(shader, choose_wide_schedule(shader, most_lanes));
}
