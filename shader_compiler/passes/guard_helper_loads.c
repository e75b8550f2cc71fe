/* A helper invocation's inputs lie outside its primitive, so an address that follows from them may
 * be wild in a valid program. Such a load must not lose the device. */
#include "runtime/shader/host.h"
#include "shader_compiler/ir/builder.h"
#include "shader_compiler/passes/passes.h"
#include "shader_compiler/passes/shape_analysis.h"

enum {
    /* Loads this close together keep one address, and so stay one group. */
    NEIGHBOURHOOD = 256,
};

static void guard(struct ir_shader *shader, struct ir_instr *load)
{
    struct ir_builder builder = ir_builder_before(shader, load), *b = &builder;
    ir_value host = ir_argument(b, 64, offsetof(struct tuff_shader_args, host));
    ir_value start = ir_load_argument(b, 64, host, offsetof(struct tuff_shader_host, heap_start));
    ir_value size = ir_load_argument(b, 64, host, offsetof(struct tuff_shader_host, heap_size));
    ir_value address = ir_binary_int(b, IR_IADD, load->args[0], load->imm & -NEIGHBOURHOOD);
    ir_value is_wild = ir_binary(b, IR_ULT, ir_binary_int(b, IR_ISUB, size, 2 * NEIGHBOURHOOD),
                                 ir_binary(b, IR_ISUB, address, start));
    ir_value is_helper = ir_binary_int(b, IR_IEQ, ir_read_stream(b, TUFF_IN_COVERAGE), 0);
    load->args[0] = ir_select(b, ir_binary(b, IR_AND, is_wild, is_helper), start, address);
    load->imm %= NEIGHBOURHOOD;
}

static bool loads_by_address(const struct ir_instr *instr)
{
    return instr->op == IR_LOAD && instr->space == IR_SPACE_GLOBAL;
}

bool ir_guard_helper_loads(struct ir_shader *shader)
{
    bool has_any = false;
    if (shader->info.stage != TUFF_FRAGMENT_SHADER)
        return false;
    ir_for_each_within(instr, shader->root)
        has_any |= loads_by_address(instr);
    if (!has_any)
        return false;

    /* An address that all lanes share does not follow from the inputs. */
    shader->schedule = (struct ir_schedule){TUFF_QUAD_LANES, 1};
    const struct ir_shapes shapes = ir_analyze_uniformity(shader);
    ir_for_each_within(instr, shader->root)
        if (loads_by_address(instr) && !ir_is_uniform(&shapes, instr->args[0]))
            guard(shader, instr);
    shader->schedule = (struct ir_schedule){0};
    return true;
}
