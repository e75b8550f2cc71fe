/* Places a shader's variables, has its steps written, and keeps a copy of them. */
#include "shader_compiler/quick/code.h"

#include "shader_compiler/quick/scopes.h"
#include "shader_compiler/quick/steps/steps.h"

#include <stdlib.h>
#include <string.h>

static void *allocate(struct ir_context *context, size_t bytes)
{
    void *memory = malloc(ir_max(bytes, 1));
    if (!memory)
        ir_fail(context, TUFF_COMPILE_OUT_OF_MEMORY, "out of memory");
    return memory;
}

static void place_private_variable(struct quick_lowering *l, const struct ir_variable *variable)
{
    const uint32_t width = l->geometry.width;
    const struct ir_range unset = variable->unset;
    const uint32_t start = l->variables[variable->index] =
        quick_reserve(&l->registers, (uint64_t)variable->size * width);
    if (unset.end)
        quick_add(l, (struct quick_step){quick_zero, .variable = start + unset.start * width,
                                         .size = (unset.end - unset.start) * width});
}

static void place_variables(struct quick_lowering *l, struct quick_code *code)
{
    struct ir_shader *shader = l->shader;
    const bool *is_used = ir_find_used_variables(shader);
    uint32_t table_bytes = 0;
    l->variables = ir_new(shader->context, uint32_t, shader->variables.count);
    for (uint32_t i = 0; i < shader->variables.count; i++) {
        const struct ir_variable *variable = shader->variables.items[i];
        if (is_used[i] && variable->data) {
            l->variables[i] = table_bytes;
            table_bytes += variable->size;
        } else if (is_used[i]) {
            place_private_variable(l, variable);
        }
    }
    l->tables = code->tables = allocate(shader->context, table_bytes);
    for (uint32_t i = 0; i < shader->variables.count; i++) {
        const struct ir_variable *variable = shader->variables.items[i];
        if (is_used[i] && variable->data)
            memcpy(l->tables + l->variables[i], variable->data, variable->size);
    }
}

static void keep_steps(const struct quick_lowering *l, struct quick_code *code)
{
    const size_t set_up_count = l->set_up.count, step_bytes = sizeof(struct quick_step);
    code->set_up = code->steps =
        allocate(l->shader->context, (set_up_count + l->body.count) * step_bytes);
    memcpy(code->steps, l->set_up.items, set_up_count * step_bytes);
    struct quick_step *body =
        memcpy(code->steps + set_up_count, l->body.items, l->body.count * step_bytes);
    for (uint32_t i = 0; i < l->body.count; i++)
        if (body[i].label)
            body[i].target = body + l->labels.items[body[i].label];
    code->body = body;
    code->step_count = l->body.count;
}

void quick_code_init(struct quick_code *code, struct ir_shader *shader,
                     const struct quick_vector_steps *vector_steps)
{
    const struct ir_schedule *schedule = &shader->schedule;
    code->geometry = (struct quick_geometry){schedule->lanes, ir_max(schedule->lanes, QUICK_CHUNK),
                                             schedule->subgroup_lanes, shader->info.subgroup_size};
    struct quick_lowering l = {shader, vector_steps, code->geometry, ir_analyze_uniformity(shader)};
    l.registers = quick_plan_registers(shader, &l.shapes, l.geometry.width);
    place_variables(&l, code);
    quick_lower_root(&l);
    quick_add_to_set_up(&l, (struct quick_step){quick_finish});
    keep_steps(&l, code);
    code->frame_bytes = l.registers.frame_bytes;
}

void quick_code_finish(struct quick_code *code)
{
    free(code->steps);
    free(code->tables);
}
