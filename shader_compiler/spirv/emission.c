/* An emitted vertex is a copy of all outputs, behind an enum tuff_emission_header. */
#include "shader_compiler/spirv/emission.h"

#include "shader_compiler/spirv/interface.h"

/* In the translator's `emitted`. */
enum {
    COUNT = 0,
    ENDED = 4,
    BYTES = 8,
};

void spirv_begin_emission(struct spirv_translator *t)
{
    const struct ir_address state =
        ir_variable_address(&t->b, t->emitted = ir_variable_create(t->shader, BYTES));
    ir_store(&t->b, &state, COUNT, ir_u32(&t->b, 0));
    ir_store(&t->b, &state, ENDED, ir_u32(&t->b, 0));
    t->shader->info.has_effects = true;
}

void spirv_end_emission(struct spirv_translator *t)
{
    struct ir_builder b = ir_builder_after(t->shader, t->entry);
    const struct ir_address state = ir_variable_address(&b, t->emitted);
    ir_write_stream(&b, TUFF_OUT_EMITTED, ir_load(&b, 32, &state, COUNT));
}

static void store_vertex(struct spirv_translator *t, ir_value number, ir_value header)
{
    struct ir_builder *b = &t->b;
    struct tuff_shader_info *info = &t->shader->info;
    ir_value outputs[TUFF_OUTPUT_COUNT] = {0}, words[1 + TUFF_OUTPUT_COUNT] = {header};
    uint32_t count = 1;
    spirv_load_outputs(t, outputs);
    for (uint32_t i = 0; i < TUFF_OUTPUT_COUNT; i++) {
        if (outputs[i]) {
            words[count++] = outputs[i];
            tuff_add_stream(&info->streams, TUFF_FIRST_OUTPUT + i);
        }
    }
    ir_value first =
        ir_binary_int(b, IR_IMUL, ir_read_stream(b, TUFF_IN_LANE), info->geometry.most_vertices);
    const struct ir_address address = {
        IR_SPACE_BUFFER,
        ir_binary_int(b, IR_IMUL, ir_binary(b, IR_IADD, first, number), count * sizeof(uint32_t)),
        ir_stage_address(b, offsetof(struct tuff_stage_context, emissions)),
        ir_u32(b, TUFF_EMISSION_BYTES)};
    for (uint32_t i = 0; i < count; i++)
        ir_store(b, &address, i * sizeof(uint32_t), words[i]);
}

/* Vertices past the declared number are dropped. */
static void emit_vertex(struct spirv_translator *t, uint32_t stream)
{
    struct ir_builder *b = &t->b;
    struct tuff_geometry_modes *modes = &t->shader->info.geometry;
    const struct ir_address state = ir_variable_address(b, t->emitted);
    ir_value count = ir_load(b, 32, &state, COUNT), ended = ir_load(b, 32, &state, ENDED);
    ir_value follows_end = ir_binary_int(b, IR_AND, ir_binary_int(b, IR_USHR, ended, stream), 1);
    modes->stream_mask |= 1U << stream;

    struct ir_instr *fits =
        ir_begin_scope(b, IR_IF, ir_binary_int(b, IR_ULT, count, modes->most_vertices));
    store_vertex(t, count,
                 ir_binary_int(b, IR_OR,
                               ir_binary_int(b, IR_IMUL, follows_end, TUFF_EMITTED_AFTER_END),
                               stream));
    ir_jump(b, fits);
    ir_begin_else(b, fits);
    ir_jump(b, fits);
    ir_end_scope(b, fits);
    ir_store(b, &state, COUNT,
             ir_binary_int(b, IR_UMIN, ir_binary_int(b, IR_IADD, count, 1), modes->most_vertices));
    ir_store(b, &state, ENDED, ir_binary_int(b, IR_AND, ended, ~(1U << stream)));
}

static void end_primitive(struct spirv_translator *t, uint32_t stream)
{
    struct ir_builder *b = &t->b;
    const struct ir_address state = ir_variable_address(b, t->emitted);
    ir_store(b, &state, ENDED,
             ir_binary_int(b, IR_OR, ir_load(b, 32, &state, ENDED), 1U << stream));
}

bool spirv_translate_emission(struct spirv_translator *t)
{
    const SpvOp op = t->instr->op;
    if (op < SpvOpEmitVertex || op > SpvOpEndStreamPrimitive)
        return false;
    spirv_require(t, t->emitted, "only a geometry shader may do this");
    const uint64_t stream = op >= SpvOpEmitStreamVertex ? spirv_constant(t, spirv_word(t, 0)) : 0;
    if (stream >= TUFF_MAX_VERTEX_STREAMS)
        spirv_unsupported(t, "over %d vertex streams", TUFF_MAX_VERTEX_STREAMS);
    if (op == SpvOpEmitVertex || op == SpvOpEmitStreamVertex)
        emit_vertex(t, stream);
    else
        end_primitive(t, stream);
    return true;
}
