/* Gives each variable its storage: private, shared, push constants or a descriptor. */
#include "shader_compiler/spirv/variables.h"

#include "shader_compiler/spirv/builtins.h"

/* The limit on shared memory counts no padding that we add for speed. */
enum {
    SHARED_PADDING_BYTES = TUFF_MAX_SHARED_BYTES / 2
};

/* Past the end of any descriptor set, where a descriptor reads as null. */
static const uint32_t NOWHERE = 0xffffff00;

static void point(struct spirv_translator *t, struct spirv_value *pointer, uint32_t offset,
                  ir_value base, ir_value size)
{
    pointer->leaves[0] = ir_u32(&t->b, offset);
    /* Where no base is needed, it only tells the pointer from null. */
    pointer->leaves[1] = base ? base : ir_constant(t->shader, 64, 1);
    pointer->leaves[2] = size ? size : ir_u32(&t->b, 0);
}

static struct ir_address set_member(struct spirv_translator *t, uint32_t set, size_t base,
                                    size_t size, ir_value offset)
{
    ir_value sets = ir_argument(&t->b, 64, offsetof(struct tuff_shader_args, sets));
    size_t entry = set * sizeof(struct tuff_bound_set);
    t->shader->info.set_mask |= 1u << set;
    return (struct ir_address){.space = IR_SPACE_BUFFER,
                               .offset = offset,
                               .base = ir_load_argument(&t->b, 64, sets, entry + base),
                               .size = ir_load_argument(&t->b, 32, sets, entry + size),
                               .load_flags = IR_INVARIANT};
}

static struct ir_address descriptor_address(struct spirv_translator *t,
                                            const struct tuff_binding_layout *binding,
                                            ir_value index)
{
    struct ir_builder *b = &t->b;
    ir_value offset = ir_binary_int(b, IR_IADD, ir_binary_int(b, IR_IMUL, index, binding->stride),
                                    binding->offset);
    offset =
        ir_select(b, ir_binary_int(b, IR_ULT, index, binding->count), offset, ir_u32(b, NOWHERE));
    return set_member(t, binding->set, offsetof(struct tuff_bound_set, descriptors),
                      offsetof(struct tuff_bound_set, size), offset);
}

static ir_value dynamic_offset(struct spirv_translator *t,
                               const struct tuff_binding_layout *binding, ir_value index)
{
    struct ir_builder *b = &t->b;
    struct ir_address offsets = set_member(
        t, binding->set, offsetof(struct tuff_bound_set, dynamic_offsets),
        offsetof(struct tuff_bound_set, dynamic_offset_count), ir_binary_int(b, IR_IMUL, index, 4));
    offsets.size = ir_binary_int(b, IR_IMUL, offsets.size, 4);
    return ir_resize(b, ir_load(b, 32, &offsets, binding->first_dynamic_offset * 4ull), 64, false);
}

static void fetch_descriptor(struct spirv_translator *t, struct spirv_value *pointer)
{
    struct ir_builder *b = &t->b;
    const struct tuff_binding_layout *binding = pointer->pointer.binding;
    ir_value index = pointer->leaves[0];
    struct ir_address descriptor = descriptor_address(t, binding, index);
    if (binding->kind == TUFF_BINDING_INLINE_BLOCK) {
        ir_value end = ir_binary_int(b, IR_UMIN, descriptor.size, binding->offset + binding->count);
        point(t, pointer, binding->offset, descriptor.base, end);
        return;
    }
    ir_value base = ir_load(b, 64, &descriptor, offsetof(struct tuff_buffer_descriptor, address));
    ir_value size = ir_load(b, 32, &descriptor, offsetof(struct tuff_buffer_descriptor, size));
    if (binding->kind == TUFF_BINDING_DYNAMIC_BUFFER)
        base = ir_binary(b, IR_IADD, base, dynamic_offset(t, binding, index));
    point(t, pointer, 0, base, size);
}

static void enter_descriptors(struct spirv_translator *t, struct spirv_value *pointer,
                              const struct spirv_type *type)
{
    pointer->pointer.descriptor_array = type && type->kind == SPIRV_ARRAY ? type : NULL;
    if (pointer->pointer.descriptor_array)
        return;
    pointer->pointer.is_invariant =
        pointer->type->storage == SpvStorageClassUniform &&
        !(type && spirv_decoration(t, type->id, SpvDecorationBufferBlock));
    fetch_descriptor(t, pointer);
}

void spirv_index_descriptors(struct spirv_translator *t, struct spirv_value *pointer,
                             ir_value index)
{
    const struct spirv_type *array = pointer->pointer.descriptor_array;
    pointer->leaves[0] = ir_binary(
        &t->b, IR_IADD, index, ir_binary_int(&t->b, IR_IMUL, pointer->leaves[0], array->length));
    enter_descriptors(t, pointer, array->element);
}

static const struct tuff_binding_layout *find_binding(struct spirv_translator *t)
{
    uint32_t id = t->instr->result_id;
    const struct spirv_decoration *set = spirv_decoration(t, id, SpvDecorationDescriptorSet);
    const struct spirv_decoration *number = spirv_decoration(t, id, SpvDecorationBinding);
    spirv_require(t, set && number, "the variable has no descriptor set and binding");
    for (uint32_t i = 0; i < t->request->binding_count; i++) {
        const struct tuff_binding_layout *binding = &t->request->bindings[i];
        if (binding->set == set->value && binding->binding == number->value &&
            binding->set < TUFF_MAX_DESCRIPTOR_SETS && binding->kind != TUFF_BINDING_ABSENT)
            return binding;
    }
    spirv_invalid(t, "the layout has no buffer at set %u, binding %u", set->value, number->value);
}

static void declare_buffer(struct spirv_translator *t, struct spirv_value *pointer,
                           const struct spirv_type *type)
{
    uint32_t id = t->instr->result_id;
    const struct tuff_binding_layout *binding = pointer->pointer.binding = find_binding(t);
    if (binding->binding < 32)
        t->shader->info.binding_masks[binding->set] |= 1u << binding->binding;
    pointer->pointer.layout.is_volatile = spirv_decoration(t, id, SpvDecorationVolatile);
    pointer->pointer.layout.read_only = spirv_decoration(t, id, SpvDecorationNonWritable);
    point(t, pointer, 0, NULL, NULL);
    enter_descriptors(t, pointer, type);
}

static void declare_push_constants(struct spirv_translator *t, struct spirv_value *pointer,
                                   const struct spirv_type *type)
{
    uint32_t size =
        ir_min(type ? ir_align(type->size, 4) : UINT32_MAX, TUFF_MAX_PUSH_CONSTANT_BYTES);
    t->shader->info.push_constant_bytes = ir_max(t->shader->info.push_constant_bytes, size);
    pointer->pointer.is_invariant = true;
    point(t, pointer, 0, ir_argument(&t->b, 64, offsetof(struct tuff_shader_args, push_constants)),
          ir_u32(&t->b, size));
}

static void declare_shared(struct spirv_translator *t, struct spirv_value *pointer,
                           const struct spirv_type *type)
{
    uint32_t *used = &t->shader->info.shared_bytes;
    /* Blocks that alias each other all start at zero. */
    bool is_block = spirv_decoration(t, type->id, SpvDecorationBlock) &&
                    spirv_decoration(t, t->instr->result_id, SpvDecorationAliased);
    uint64_t offset = is_block ? 0 : ir_align(*used, type->alignment);
    uint64_t line_start = ir_align(offset, TUFF_SCRATCH_ALIGNMENT);
    if (type->size >= TUFF_SCRATCH_ALIGNMENT &&
        line_start + type->size <= TUFF_MAX_SHARED_BYTES / 2)
        offset = line_start;
    if (offset + type->size > TUFF_MAX_SHARED_BYTES + SHARED_PADDING_BYTES)
        spirv_unsupported(t, "over %d bytes of shared memory", TUFF_MAX_SHARED_BYTES);
    *used = ir_max(*used, offset + type->size);
    point(t, pointer, offset, NULL, NULL);
}

static void declare_private(struct spirv_translator *t, struct spirv_value *pointer,
                            const struct spirv_type *type, const struct spirv_value *initial)
{
    pointer->pointer.variable = spirv_new_variable(t, type);
    point(t, pointer, 0, NULL, NULL);
    if (initial)
        spirv_write_variable(t, pointer->pointer.variable, initial);
}

static const struct spirv_value *declare(struct spirv_translator *t)
{
    struct spirv_value *pointer = spirv_new_result(t);
    SpvStorageClass storage = pointer->type->storage;
    spirv_require(t, pointer->type->kind == SPIRV_POINTER, "its type is not a pointer");
    bool is_untyped = t->instr->op == SpvOpUntypedVariableKHR;
    const struct spirv_type *type = !is_untyped           ? pointer->type->element
                                    : t->instr->count > 1 ? spirv_type(t, spirv_word(t, 1))
                                                          : NULL;
    bool has_initializer = t->instr->count > 1u + is_untyped;

    if (storage == SpvStorageClassUniform || storage == SpvStorageClassStorageBuffer) {
        declare_buffer(t, pointer, type);
    } else if (storage == SpvStorageClassPushConstant) {
        declare_push_constants(t, pointer, type);
    } else if (!type) {
        spirv_invalid(t, "the variable has no data type");
    } else if (storage == SpvStorageClassWorkgroup) {
        declare_shared(t, pointer, type);
        t->zeroes_shared_memory |= has_initializer;
    } else if (storage == SpvStorageClassInput) {
        declare_private(t, pointer, type, spirv_builtin_value(t, type));
    } else if (storage == SpvStorageClassFunction || storage == SpvStorageClassPrivate) {
        declare_private(t, pointer, type,
                        has_initializer ? spirv_operand(t, 1 + is_untyped) : NULL);
    } else {
        spirv_unsupported(t, "storage class %s", SpvStorageClassToString(storage));
    }
    return pointer;
}

const struct spirv_value *spirv_declare_variable(struct spirv_translator *t,
                                                 const struct spirv_instr *definition)
{
    const struct spirv_instr *user = t->instr;
    struct ir_builder cursor = t->b;
    t->instr = definition;
    /* An initialiser that leads back to this variable must not declare it again. */
    spirv_id(t, definition->result_id)->declare = NULL;
    spirv_require(t, t->depth++ < IR_MAX_NESTING, "initialisers are nested too deeply");
    if (spirv_word(t, 0) != SpvStorageClassFunction)
        t->b = ir_builder_before(t->shader, t->entry);
    const struct spirv_value *pointer = declare(t);
    t->depth--;
    t->instr = user;
    t->b = cursor;
    return pointer;
}

void spirv_zero_shared_memory(struct spirv_translator *t)
{
    struct ir_builder b = ir_builder_before(t->shader, t->entry);
    struct ir_address next = ir_variable_address(&b, ir_variable_create(t->shader, 4));
    ir_store(&b, &next, 0, ir_binary_int(&b, IR_IMUL, ir_input(&b, IR_LOCAL_INDEX, 0), 4));

    struct ir_instr *done = ir_begin_scope(&b, IR_BLOCK, NULL);
    struct ir_instr *loop = ir_begin_scope(&b, IR_LOOP, NULL);
    struct ir_address word = {IR_SPACE_SHARED, ir_load(&b, 32, &next, 0)};
    ir_jump_if(&b, ir_binary(&b, IR_ULE, ir_u32(&b, t->shader->info.shared_bytes), word.offset),
               done);
    ir_store(&b, &word, 0, ir_u32(&b, 0));
    ir_store(&b, &next, 0,
             ir_binary_int(&b, IR_IADD, word.offset, 4 * ir_workgroup_invocations(t->shader)));
    ir_jump(&b, loop);
    ir_end_scope(&b, done);
    ir_build(&b, IR_BARRIER, 0, 0, NULL);
}

struct ir_address spirv_address(struct spirv_translator *t, const struct spirv_value *pointer)
{
    spirv_require(t, pointer->type->kind == SPIRV_POINTER && !pointer->pointer.descriptor_array,
                  "an operand does not point to data");
    const struct spirv_provenance *known = &pointer->pointer;
    struct ir_address address = {.offset = pointer->leaves[0],
                                 .load_flags = known->layout.read_only ? IR_UNALIASED : 0};
    switch (pointer->type->storage) {
    case SpvStorageClassPhysicalStorageBuffer:
        address.space = IR_SPACE_GLOBAL;
        break;
    case SpvStorageClassWorkgroup:
        address.space = IR_SPACE_SHARED;
        break;
    case SpvStorageClassUniform:
    case SpvStorageClassStorageBuffer:
    case SpvStorageClassPushConstant:
        address.space = IR_SPACE_BUFFER;
        address.base = pointer->leaves[1];
        address.size = pointer->leaves[2];
        address.load_flags |= known->is_invariant ? IR_INVARIANT : 0;
        break;
    default:
        spirv_require(t, known->variable, "a pointer to %s storage is chosen at run time",
                      SpvStorageClassToString(pointer->type->storage));
        address.space = IR_SPACE_PRIVATE;
        address.variable = known->variable;
    }
    return address;
}

const struct spirv_type *spirv_pointee(struct spirv_translator *t,
                                       const struct spirv_value *pointer)
{
    spirv_require(t, pointer->type->kind == SPIRV_POINTER && pointer->type->element,
                  "an operand is not a typed pointer");
    return pointer->type->element;
}
