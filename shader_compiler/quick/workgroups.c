/* Runs a row of workgroups as waves, which take turns at barriers. It also counts the time toward
 * a compile, and gives way once there is compiled code. */
#include "shader_compiler/quick/workgroups.h"

#include "runtime/base/host.h"
#include "runtime/shader/tier_up.h"
#include "shader_compiler/passes/assign_lanes.h"
#include "shader_compiler/passes/pipeline.h"
#include "shader_compiler/passes/trips.h"
#include "shader_compiler/passes/unset_memory.h"

#include <string.h>

enum {
    /* Between two looks at the clock and the host: so many trips of loops, or an eighth as many
     * waves. */
    FULL_TANK = 256,
    WAVE_FUEL = 8,
    /* A step takes about this long, and a nanosecond more for each chunk. */
    STEP_NS = 3,
    /* A dry run may never end, so it gets only so many times as long as a compile should take. */
    DRY_RUN_PATIENCE = 10,
};

enum outcome {
    GOES_ON,
    MUST_END,
    GIVES_WAY,
};

/* Where a wave waits at a barrier. */
struct waiting {
    quick_mask on;
    const struct quick_step *next; /* NULL once it has finished */
};

struct row {
    const struct quick_program *program;
    struct quick_wave wave;
    uint8_t *frames;
    uint64_t charged_until;
    uint64_t dry_run_deadline;
};

static void charge_time(struct row *row)
{
    if (!row->program->base.tier_up)
        return;
    const uint64_t now = tuff_now();
    tuff_tier_up_charge(row->program->base.tier_up, now - row->charged_until);
    row->charged_until = now;
}

/* A workgroup that has done nothing that others could see may as well start again, compiled. So a
 * long one does not have to be sat out. */
static enum outcome check_in(struct row *row)
{
    struct quick_wave *wave = &row->wave;
    if (atomic_load_explicit(wave->args->host->is_lost, memory_order_relaxed))
        return MUST_END;
    if (wave->fuel <= 0) {
        wave->fuel = FULL_TANK;
        charge_time(row);
        if ((wave->is_dry && row->charged_until > row->dry_run_deadline) ||
            (row->program->polls && !tuff_shader_goes_on(wave->args)))
            return MUST_END;
    }
    return !wave->has_effects && tuff_is_superseded(&row->program->base) ? GIVES_WAY : GOES_ON;
}

static enum outcome run_to_barrier(struct row *row, uint32_t index, struct waiting *place)
{
    struct quick_wave *wave = &row->wave;
    wave->frame = row->frames +
                  (size_t)(row->program->has_barrier ? index : 0) * row->program->code.frame_bytes;
    wave->inputs[quick_input(IR_SUBGROUP_ID, 0)] = index;
    wave->next = place->next;
    wave->fuel -= WAVE_FUEL;
    quick_set_mask(wave, place->on);
    enum outcome outcome = GOES_ON;
    while (outcome == GOES_ON && quick_run(wave) == QUICK_OUT_OF_FUEL)
        outcome = check_in(row);
    *place = (struct waiting){wave->on, wave->next};
    return wave->halt == QUICK_REFUSED ? MUST_END : outcome;
}

static enum outcome run_waves(struct row *row, const struct quick_step *start, uint32_t count)
{
    struct waiting places[TUFF_MAX_WORKGROUP_INVOCATIONS];
    for (uint32_t i = 0; i < count; i++)
        places[i] = (struct waiting){quick_first_lanes(row->wave.geometry.lanes), start};
    enum outcome outcome = GOES_ON;
    for (uint32_t left = count; left && outcome == GOES_ON;) {
        for (uint32_t i = 0; i < count && outcome == GOES_ON; i++) {
            if (!places[i].next)
                continue;
            outcome = run_to_barrier(row, i, &places[i]);
            left -= !places[i].next;
        }
    }
    return outcome;
}

/* Or a pack of them, which starts at the invocation `x`. */
static enum outcome run_workgroup(struct row *row, uint32_t x)
{
    const struct quick_program *program = row->program;
    const struct ir_range unset = program->unset_shared;
    row->wave.inputs[quick_input(program->schedule.packed ? IR_PACK_START : IR_WORKGROUP_ID, 0)] =
        x;
    if (unset.end)
        memset(row->wave.shared + unset.start, 0, unset.end - unset.start);
    return run_waves(row, program->code.body, program->schedule.subgroups);
}

/* A workgroup that writes before it loops could not start again, however long it turned out to be.
 * So the first is tried without its writes. If compiled code arrives meanwhile, it was worth it. */
static enum outcome try_dry_run(struct row *row, uint32_t x)
{
    struct tuff_tier_up *tier_up = row->program->base.tier_up;
    if (!tier_up || !row->program->needs_dry_run ||
        atomic_load_explicit(&tier_up->is_overdue, memory_order_relaxed))
        return GOES_ON;
    row->dry_run_deadline = row->charged_until + DRY_RUN_PATIENCE * tier_up->compile_ns;
    row->wave.is_dry = true;
    const enum outcome outcome = run_workgroup(row, x);
    if (row->charged_until > row->dry_run_deadline)
        atomic_store(&tier_up->is_overdue, true);
    row->wave.is_dry = false;
    row->wave.halt = QUICK_FINISHED;
    return outcome == GIVES_WAY ? GIVES_WAY : GOES_ON;
}

static uint32_t frame_count(const struct quick_program *program)
{
    return program->has_barrier ? program->schedule.subgroups : 1;
}

static uint32_t run_row(const struct tuff_shader_args *args, void *scratch, uint32_t first_x,
                        uint32_t end_x, uint32_t y, uint32_t z,
                        const struct tuff_shader_program *base)
{
    if (tuff_is_superseded(base))
        return first_x;
    const struct quick_program *program = (const struct quick_program *)base;
    struct row row = {program,
                      {.geometry = program->code.geometry, .shared = scratch, .args = args},
                      (uint8_t *)scratch + base->info.private_offset,
                      base->tier_up ? tuff_now() : 0};
    /* Counts in workgroups, or if they are packed, in invocations. */
    const uint64_t scale = program->schedule.packed ? base->info.workgroup_size[0] : 1,
                   step = program->schedule.packed ? program->schedule.lanes : 1;
    row.wave.inputs[quick_input(IR_ARGUMENTS, 0)] = (uintptr_t)args;
    row.wave.inputs[quick_input(IR_WORKGROUP_ID, 1)] = y;
    row.wave.inputs[quick_input(IR_WORKGROUP_ID, 2)] = z;
    row.wave.inputs[quick_input(IR_PACK_END, 0)] = end_x * scale;
    row.wave.fuel = program->polls ? 0 : FULL_TANK;

    enum outcome outcome = run_waves(&row, program->code.set_up, frame_count(program));
    if (outcome == GOES_ON)
        outcome = try_dry_run(&row, first_x * scale);
    /* Compiled code can take over only at the start of a workgroup, or of one of its own vectors.
     */
    const uint64_t restart = tuff_has_workgroups(base->info.stage) ? scale : TUFF_BATCH_GRANULE;
    uint32_t unfinished = first_x;
    for (uint64_t x = first_x * scale; x < end_x * scale && outcome == GOES_ON; x += step) {
        if (x % restart == 0) {
            unfinished = x / scale;
            row.wave.has_effects = false;
        }
        outcome = check_in(&row);
        if (outcome == GOES_ON)
            outcome = run_workgroup(&row, x);
    }
    charge_time(&row);
    return outcome == GIVES_WAY ? unfinished : end_x;
}

static uint32_t estimate_group_cost(const struct quick_program *program)
{
    const struct ir_schedule *schedule = &program->schedule;
    const uint64_t wave_ns =
        (uint64_t)program->code.step_count * (STEP_NS + schedule->lanes / QUICK_CHUNK);
    const uint64_t ns = wave_ns * schedule->subgroups;
    return ir_min(
        1 + (schedule->packed ? ns * program->base.info.workgroup_size[0] / schedule->lanes : ns),
        UINT32_MAX);
}

static bool has_effect(const struct ir_shader *shader, const struct ir_instr *instr)
{
    if (instr->op == IR_IMAGE_REQUEST)
        return shader->info.writes_images;
    return ir_has(instr, IR_WRITES) &&
           (instr->space == IR_SPACE_BUFFER || instr->space == IR_SPACE_GLOBAL);
}

/* Whether it may write to device memory in or before a loop that may be long. */
static bool writes_early(struct ir_shader *shader)
{
    ir_mark_brief_loops(shader);
    bool has_written = false;
    ir_for_each_within(instr, shader->root) {
        has_written |= has_effect(shader, instr);
        for (const struct ir_instr *scope = instr; has_written && scope; scope = ir_parent(scope))
            if (scope->op == IR_LOOP && !scope->scope->is_brief)
                return true;
    }
    return false;
}

void quick_program_init(struct quick_program *program, struct ir_shader *shader,
                        const struct quick_vector_steps *vector_steps)
{
    ir_find_unset_memory(shader, false);
    ir_assign_wide_lanes(shader, QUICK_MAX_LANES);
    ir_tidy_briefly(shader);
    quick_code_init(&program->code, shader, vector_steps);

    struct tuff_shader_info *info = &program->base.info;
    *info = shader->info;
    ir_for_each_within(instr, shader->root) {
        program->has_barrier |= instr->op == IR_BARRIER;
        info->has_loops |= instr->op == IR_LOOP;
    }
    program->base.entry = run_row;
    program->schedule = shader->schedule;
    program->unset_shared = shader->unset_shared;
    /* A dry run would wipe out the poison. */
    program->needs_dry_run = !shader->debugging.poisons && writes_early(shader);
    program->polls = shader->debugging.polls;
    info->group_cost = estimate_group_cost(program);
    info->private_offset = ir_align(info->shared_bytes, TUFF_SCRATCH_ALIGNMENT);
    const uint64_t scratch_bytes =
        info->private_offset + (uint64_t)program->code.frame_bytes * frame_count(program);
    ir_check_scratch(shader->context, scratch_bytes);
    info->scratch_bytes = scratch_bytes;
}
