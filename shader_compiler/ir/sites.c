/* The part of the builder that announces accesses to the checkers. */
#include "shader_compiler/ir/builder.h"

struct ir_site *ir_new_site(struct ir_builder *b, enum tuff_site_memory memory)
{
    if (!b->shader->debugging.sites)
        return NULL;
    struct ir_site *site = ir_new(b->shader->context, struct ir_site, 1);
    site->site = (union tuff_site){
        {.memory = memory, .binding = TUFF_SITE_NO_BINDING, .serial = b->shader->site_count++}};
    site->base = ir_constant(b->shader, 64, 0);
    site->size = ir_u32(b, UINT32_MAX);
    return site;
}

static struct ir_instr *observe(struct ir_builder *b, union tuff_site site, const ir_value args[3])
{
    struct ir_instr *instr = ir_build(b, IR_OBSERVE, 0, 3, args);
    site.line = ir_line_number(b->line);

    instr->imm = site.word;
    instr->variable = ir_line_file(b->shader, b->line);
    return instr;
}

void ir_announce(struct ir_builder *b, enum tuff_site_action action)
{
    ir_value zero = ir_constant(b->shader, 64, 0);
    if (b->shader->debugging.sites & TUFF_SITES_WORKGROUP)
        observe(b, (union tuff_site){{action}}, (ir_value[]){zero, zero, ir_u32(b, 0)});
}

static bool extend_last(struct ir_builder *b, const struct ir_address *address,
                        union tuff_site site, uint64_t offset)
{
    struct ir_site *state = address->site;
    union tuff_site last = {.word = state->last ? state->last->imm : 0};
    if (!state->last || state->last->body != b->body || state->last_offset != address->offset ||
        state->last_end != offset || last.action != site.action ||
        last.bytes + site.bytes > TUFF_SITE_MAX_BYTES)
        return false;
    last.bytes += site.bytes;
    state->last->imm = last.word;
    state->last_end += site.bytes;
    return true;
}

static void observe_if_outside(struct ir_builder *b, union tuff_site site, const ir_value args[3])
{
    ir_value offset =
        site.memory < TUFF_SITE_ADDRESS ? args[0] : ir_binary(b, IR_ISUB, args[0], args[1]);
    ir_value end = ir_binary_int(
        b, IR_IADD, ir_resize(b, ir_resize(b, offset, 32, false), 64, false), site.bytes);
    ir_value is_inside = ir_binary(b, IR_ULE, end, ir_resize(b, args[2], 64, false));
    if (ir_is_constant(is_inside, true))
        return;
    struct ir_instr *done = ir_begin_scope(b, IR_BLOCK, NULL);
    ir_jump_if(b, is_inside, done);
    observe(b, site, args);
    ir_jump(b, done);
    ir_end_scope(b, done);
}

/* This is done before any pass runs, so the checkers hear of what the source does. */
void ir_announce_access(struct ir_builder *b, enum ir_op op, unsigned bits,
                        const struct ir_address *address, uint64_t offset)
{
    static const uint8_t wanted_by[] = {
        [TUFF_SITE_BUFFER] = TUFF_SITES_DEVICE_MEMORY,
        [TUFF_SITE_IMAGE] = TUFF_SITES_DEVICE_MEMORY,
        [TUFF_SITE_ADDRESS] = TUFF_SITES_DEVICE_MEMORY | TUFF_SITES_OUT_OF_RANGE,
        [TUFF_SITE_SHARED] = TUFF_SITES_WORKGROUP,
        [TUFF_SITE_PRIVATE] = 0,
    };
    struct ir_site *state = address->site;
    union tuff_site site = state->site;
    site.bytes = ir_max(bits / 8, 1);
    if (site.action != TUFF_SITE_UPDATES)
        site.action = op == IR_LOAD    ? TUFF_SITE_READS
                      : op == IR_STORE ? TUFF_SITE_WRITES
                                       : TUFF_SITE_UPDATES;
    if (extend_last(b, address, site, offset))
        return;

    bool is_buffer = address->space == IR_SPACE_BUFFER;
    ir_value args[] = {ir_resize(b, ir_binary_int(b, IR_IADD, address->offset, offset), 64, false),
                       is_buffer ? address->base : state->base,
                       is_buffer ? address->size : state->size};
    if (b->shader->debugging.sites & wanted_by[site.memory]) {
        state->last = observe(b, site, args);
        state->last_offset = address->offset;
        state->last_end = offset + site.bytes;
    } else if (b->shader->debugging.sites & TUFF_SITES_OUT_OF_RANGE) {
        observe_if_outside(b, site, args);
    }
}
