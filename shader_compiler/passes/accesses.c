/* Groups accesses within straight-line code, and picks each group's method. */
#include "shader_compiler/passes/accesses.h"

#include "shader_compiler/ir/text.h"
#include "shader_compiler/passes/shape_rules.h"

#include <stdlib.h>

enum {
    MAX_OPEN_GROUPS = 32,
    MAX_SPREAD = 256, /* of the imms in a group */
    /* Between the lanes of a run. Two fit in the guard of shared memory, or the smallest heap. */
    MAX_SHARED_STEP = 1 << 14,
    MAX_STEP = 1 << 22,
    MAX_SEGMENT_BYTES_PER_LANE = 32,
};

struct planner {
    struct ir_shader *shader;
    const struct ir_shapes *shapes;
    struct ir_access_group **groups;
    struct ir_access_group *open[MAX_OPEN_GROUPS];
    uint32_t open_count;
};

static bool share_base(const struct ir_instr *a, const struct ir_instr *b)
{
    for (unsigned i = 0; a->space == b->space && i < ir_address_arg_count(a->space); i++)
        if (a->args[i] != b->args[i])
            return false;
    return a->space == b->space && a->variable == b->variable;
}

static uint64_t distance(const struct ir_instr *a, const struct ir_instr *b)
{
    uint64_t difference = (a->imm - b->imm) & ir_mask(a->args[0]->bits);
    return ir_min(difference, -difference & ir_mask(a->args[0]->bits));
}

static bool is_device_memory(const struct ir_instr *access)
{
    return access->space == IR_SPACE_BUFFER || access->space == IR_SPACE_GLOBAL;
}

/* SPIR-V would let any two declarations that are not Aliased count as apart. But GLSL lets its
 * buffers overlap and never says so, so that is relied on only if one of them is read-only. */
static bool are_promised_apart(const struct ir_instr *a, const struct ir_instr *b)
{
    const unsigned flags = a->flags | b->flags, lesser = ir_min(a->origin, b->origin);
    if (a->origin == b->origin || lesser == IR_UNKNOWN_ORIGIN)
        return false;
    return flags & IR_RESTRICT || (flags & IR_READ_ONLY && lesser != IR_ALIASED_ORIGIN);
}

/* Only one invocation's own accesses count: between lanes, an overlap with no fence is a race. */
static bool may_overlap(const struct ir_instr *a, const struct ir_instr *b)
{
    if (a->op == IR_LOAD && b->op == IR_LOAD)
        return false;
    if (share_base(a, b))
        return distance(a, b) * 8 < ir_max(ir_access_bits(a), ir_access_bits(b));
    if ((a->flags | b->flags) & IR_INVARIANT || are_promised_apart(a, b))
        return false;
    return a->space == b->space || (is_device_memory(a) && is_device_memory(b));
}

static bool group_may_overlap(const struct ir_access_group *group, const struct ir_instr *access)
{
    for (uint32_t i = 0; i < group->members.count; i++)
        if (may_overlap(group->members.items[i], access))
            return true;
    return false;
}

/* A load may join a group if it can move up to the leader, past everything in between and the
 * stores that have moved down there. A store may if the whole group can move down to it. */
static bool can_join(const struct planner *p, const struct ir_access_group *group,
                     const struct ir_instr *access)
{
    const struct ir_instr *leader = group->leader;
    if (leader->op != access->op || !share_base(leader, access) ||
        group->members.count == IR_MAX_GROUP_MEMBERS ||
        ir_access_bits(leader) != ir_access_bits(access) || leader->flags != access->flags)
        return false;
    for (uint32_t i = 0; i < group->members.count; i++) {
        const struct ir_instr *member = group->members.items[i];
        if (!distance(member, access) || distance(member, access) > MAX_SPREAD ||
            distance(member, access) * 8 % ir_access_bits(access) ||
            (uint64_t)ir_access_offset(member) - (uint64_t)ir_access_offset(access) + MAX_SPREAD >
                2 * MAX_SPREAD)
            return false;
    }
    for (const struct ir_instr *between = leader->next; between != access;
         between = between->next) {
        if (!ir_has(between, IR_ADDRESSED) || between->space == IR_SPACE_PRIVATE)
            continue;
        if (access->op == IR_STORE && group_may_overlap(group, between))
            return false;
        if (access->op == IR_LOAD && between->op == IR_STORE &&
            group_may_overlap(p->groups[between->id], access))
            return false;
    }
    return true;
}

static void add_member(struct planner *p, struct ir_access_group *group, struct ir_instr *access)
{
    ir_push(p->shader->context, &group->members, access);
    struct ir_instr **members = group->members.items;
    for (uint32_t i = group->members.count - 1;
         i && ir_access_offset(members[i - 1]) > ir_access_offset(access); i--) {
        members[i] = members[i - 1];
        members[i - 1] = access;
    }
    if (!group->leader || access->op == IR_STORE)
        group->leader = access;
    p->groups[access->id] = group;
}

static void group_access(struct planner *p, struct ir_instr *access)
{
    for (uint32_t i = ir_min(p->open_count, MAX_OPEN_GROUPS); i--;) {
        if (can_join(p, p->open[i], access)) {
            add_member(p, p->open[i], access);
            return;
        }
    }
    struct ir_access_group *group = ir_new(p->shader->context, struct ir_access_group, 1);
    p->open[p->open_count++ % MAX_OPEN_GROUPS] = group;
    add_member(p, group, access);
}

struct ir_span ir_run_span(const struct ir_access_group *group, uint32_t first_lane)
{
    struct ir_span span = {0, 0};
    for (uint32_t lane = first_lane; lane < first_lane + group->run; lane++) {
        span.low = ir_lane_step(group, lane) < span.low ? ir_lane_step(group, lane) : span.low;
        span.high = ir_lane_step(group, lane) > span.high ? ir_lane_step(group, lane) : span.high;
    }
    return span;
}

static bool steps_are_short(const struct ir_access_group *group, uint32_t lanes)
{
    int64_t most = group->leader->space == IR_SPACE_SHARED ? MAX_SHARED_STEP : MAX_STEP;
    for (uint32_t lane = 0; lane < lanes; lane++)
        if (ir_lane_step(group, lane) < -most || ir_lane_step(group, lane) > most)
            return false;
    return true;
}

/* Whether runs of group->run lanes will do. Sets the gap. */
static bool try_coalescing(struct ir_access_group *group, uint32_t lanes)
{
    int64_t bytes = ir_access_bits(group->leader) / 8;
    group->gap = MAX_SEGMENT_BYTES_PER_LANE;
    for (uint32_t first = 0; first < lanes; first += group->run) {
        struct ir_span span = ir_run_span(group, first);
        if (span.high - span.low >= (int64_t)group->run * MAX_SEGMENT_BYTES_PER_LANE)
            return false;
        for (uint32_t lane = first; lane < first + group->run; lane++) {
            if (ir_lane_step(group, lane) % bytes)
                return false;
            for (uint32_t other = first; other < lane; other++) {
                uint64_t apart = llabs(ir_lane_step(group, lane) - ir_lane_step(group, other));
                if (!apart && group->leader->op == IR_STORE)
                    return false;
                group->gap = apart ? ir_min(group->gap, apart) : group->gap;
            }
        }
    }
    return true;
}

/* Takes the longest runs that allow the method. */
static bool try_method(const struct planner *p, struct ir_access_group *group,
                       enum ir_access_method method, bool is_guess)
{
    uint32_t lanes = p->shader->schedule.lanes;
    group->shape = &(is_guess ? p->shapes->likely : p->shapes->proven)[group->leader->args[0]->id];
    group->is_guess = is_guess;
    group->method = method;
    for (group->run = group->shape->run; group->run >= ir_shortest_run(p->shader); group->run /= 2)
        if (steps_are_short(group, lanes) &&
            (method == IR_ACCESS_STRIDED || try_coalescing(group, lanes)))
            return true;
    return false;
}

static const char *why_it_varies(const struct planner *p, ir_value value)
{
    for (uint32_t i = 0; ir_has(value, IR_ALU) && i < value->arg_count; i++)
        if (p->shapes->likely[value->args[i]->id].run == 1)
            return why_it_varies(p, value->args[i]);
    if (value->op == IR_PHI)
        return "the address depends on the way that each lane took through a branch or a loop";
    if (ir_has(value, IR_READS))
        return "the address depends on data that each lane read from memory";
    if (value->op == IR_IMUL || value->op == IR_SHL)
        return "the distance between lanes is not known until run time";
    return "the address is not a base plus a constant for each lane";
}

static void choose_method(struct planner *p, struct ir_access_group *group)
{
    const struct ir_instr *access = group->leader;
    ir_value address = access->args[0];
    if (!ir_has_one_base(p->shapes, access)) {
        group->method = IR_ACCESS_LANES;
        group->reason = "the lanes may use different buffers";
    } else if (ir_is_uniform(p->shapes, address)) {
        group->method = IR_ACCESS_SCALAR;
    } else if (!try_method(p, group, IR_ACCESS_COALESCED, false) &&
               !try_method(p, group, IR_ACCESS_COALESCED, true) &&
               !try_method(p, group, IR_ACCESS_STRIDED, false) &&
               !try_method(p, group, IR_ACCESS_STRIDED, true)) {
        group->method = IR_ACCESS_LANES;
        group->reason = group->shape->run >= ir_shortest_run(p->shader)
                            ? "the lanes are too far apart"
                            : why_it_varies(p, address);
    }
}

struct ir_access_group **ir_plan_accesses(struct ir_shader *shader, const struct ir_shapes *shapes)
{
    struct planner p = {shader, shapes,
                        ir_new(shader->context, struct ir_access_group *, shader->id_count)};
    ir_for_each_within(instr, shader->root) {
        bool is_plain = instr->op == IR_LOAD || instr->op == IR_STORE;
        if (is_plain && instr->space != IR_SPACE_PRIVATE)
            group_access(&p, instr);
        else if (!is_plain && (ir_has(instr, IR_WRITES | IR_SCOPE) || instr->op == IR_JUMP))
            p.open_count = 0;
    }
    ir_for_each_within(instr, shader->root)
        if (p.groups[instr->id] && p.groups[instr->id]->leader == instr)
            choose_method(&p, p.groups[instr->id]);
    return p.groups;
}

void ir_print_accesses(struct ir_shader *shader, struct ir_access_group **groups, FILE *out)
{
    ir_for_each_within(instr, shader->root) {
        const struct ir_access_group *group = groups[instr->id];
        if (!group || group->leader != instr ||
            (instr->flags & IR_INVARIANT && group->method == IR_ACCESS_SCALAR))
            continue;
        if (instr->line)
            fprintf(out, "line %u: ", ir_line_number(instr->line));
        fprintf(out, "%s %s of %u x %u bits: ", ir_space_names[instr->space],
                ir_ops[instr->op].name, group->members.count, ir_access_bits(instr));
        if (group->method == IR_ACCESS_SCALAR)
            fputs("scalar\n", out);
        else if (group->method == IR_ACCESS_LANES)
            fprintf(out, "%s, because %s\n", instr->op == IR_LOAD ? "gather" : "scatter",
                    group->reason);
        else
            fprintf(out, "%s, in runs of %u lanes%s\n",
                    group->method == IR_ACCESS_COALESCED ? "vector" : "strided", group->run,
                    group->is_guess ? ", after a run-time test" : "");
    }
}
