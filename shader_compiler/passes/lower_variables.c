/* A constant array is a variable that is filled on entry, in every invocation. Reading a variable
 * before it is written is undefined, so one that only ever receives the same constants can hold
 * them from the start, for all lanes at once. */
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/passes/passes.h"

struct table {
    uint8_t *bytes;
    bool *is_written;
    bool varies;
};

static void widen_boolean(struct ir_shader *shader, struct ir_instr *access)
{
    struct ir_builder b = ir_builder_before(shader, access);
    if (access->op == IR_STORE) {
        access->args[1] = ir_resize(&b, access->args[1], 32, false);
        return;
    }
    struct ir_address address = {IR_SPACE_PRIVATE, access->args[0], .variable = access->variable};
    ir_replace(access, ir_binary_int(&b, IR_INE, ir_load(&b, 32, &address, access->imm), 0));
}

static void record_store(struct ir_shader *shader, struct table *table,
                         const struct ir_instr *store)
{
    ir_value value = ir_stored_value(store);
    uint32_t size = store->variable->size;
    uint64_t offset = (uint32_t)(store->args[0]->imm + store->imm);
    table->varies |=
        store->args[0]->op != IR_CONST || value->op != IR_CONST || offset + value->bits / 8 > size;
    if (table->varies)
        return;
    if (!table->bytes) {
        table->bytes = ir_new(shader->context, uint8_t, size);
        table->is_written = ir_new(shader->context, bool, size);
    }
    for (unsigned shift = 0; shift < value->bits; shift += 8, offset++) {
        uint8_t byte = value->imm >> shift;
        table->varies |= table->is_written[offset] && table->bytes[offset] != byte;
        table->bytes[offset] = byte;
        table->is_written[offset] = true;
    }
}

bool ir_lower_variables(struct ir_shader *shader)
{
    bool changed = false;
    struct table *tables = ir_new(shader->context, struct table, shader->variables.count);
    ir_for_each_within(instr, shader->root) {
        ir_resolve_args(instr);
        if (instr->space == IR_SPACE_PRIVATE && ir_access_bits(instr) == 1) {
            widen_boolean(shader, instr);
            changed = true;
        }
        if (instr->op == IR_STORE && instr->variable)
            record_store(shader, &tables[instr->variable->index], instr);
        if (ir_takes_variable(instr))
            tables[instr->variable->index].varies = true;
    }
    ir_for_each_within(instr, shader->root) {
        const struct table *table =
            instr->space == IR_SPACE_PRIVATE ? &tables[instr->variable->index] : NULL;
        if (!table || !table->bytes || table->varies)
            continue;
        instr->variable->data = table->bytes;
        instr->space = IR_SPACE_TABLE;
        instr->flags |= IR_INVARIANT;
        if (instr->op == IR_STORE)
            ir_remove(instr);
        changed = true;
    }
    return changed;
}
