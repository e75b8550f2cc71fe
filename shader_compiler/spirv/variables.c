/* Gives each variable its storage: private, shared, push constants or a descriptor. */
#include "shader_compiler/spirv/variables.h"

#include "shader_compiler/image/descriptor.h"
#include "shader_compiler/spirv/builtins.h"
#include "shader_compiler/spirv/descriptors.h"
#include "shader_compiler/spirv/handles.h"
#include "shader_compiler/spirv/interface.h"
#include "shader_compiler/spirv/qualifiers.h"
#include "shader_compiler/spirv/tables.h"
#include "shader_compiler/spirv/transfers.h"

/* The limit on shared memory counts no padding that we add for speed. */
enum {
    SHARED_PADDING_BYTES = TUFF_MAX_SHARED_BYTES / 2
};

static void point(struct spirv_translator *t, struct spirv_value *pointer, uint32_t offset,
                  ir_value base, ir_value size)
{
    pointer->leaves[0] = ir_u32(&t->b, offset);
    /* Where no base is needed, it only tells the pointer from null. */
    pointer->leaves[1] = base ? base : ir_constant(t->shader, 64, 1);
    pointer->leaves[2] = size ? size : ir_u32(&t->b, 0);
}

static void point_at(struct spirv_value *pointer, struct ir_address address)
{
    pointer->leaves[0] = address.offset;
    pointer->leaves[1] = address.base;
    pointer->leaves[2] = address.size;
}

static void enter_descriptors(struct spirv_translator *t, struct spirv_value *pointer,
                              const struct spirv_type *type)
{
    pointer->pointer.descriptor_array = type && type->kind == SPIRV_ARRAY ? type : NULL;
    if (pointer->pointer.descriptor_array ||
        pointer->type->storage == SpvStorageClassUniformConstant)
        return;
    pointer->pointer.is_invariant =
        pointer->type->storage == SpvStorageClassUniform &&
        !(type && spirv_decoration(t, type->id, SpvDecorationBufferBlock));
    point_at(pointer, spirv_buffer_address(t, pointer->pointer.binding, pointer->leaves[0],
                                           type && type->size ? type->size : UINT32_MAX));
}

void spirv_index_descriptors(struct spirv_translator *t, struct spirv_value *pointer,
                             ir_value index)
{
    const struct spirv_type *array = pointer->pointer.descriptor_array;
    pointer->leaves[0] = ir_binary(
        &t->b, IR_IADD, index, ir_binary_int(&t->b, IR_IMUL, pointer->leaves[0], array->length));
    enter_descriptors(t, pointer, array->element);
}

static enum tuff_resource_kind buffer_kind(struct spirv_translator *t, SpvStorageClass storage,
                                           const struct spirv_type *type)
{
    while (type && type->kind == SPIRV_ARRAY)
        type = type->element;
    if (storage == SpvStorageClassUniform &&
        !(type && spirv_decoration(t, type->id, SpvDecorationBufferBlock)))
        return TUFF_RESOURCE_UNIFORM_BUFFER;

    bool members_are_read_only = type && type->kind == SPIRV_STRUCT && type->length;
    for (uint32_t i = 0; members_are_read_only && i < type->length; i++)
        members_are_read_only = type->members[i].layout.read_only;
    return members_are_read_only ||
                   spirv_decoration(t, t->instr->result_id, SpvDecorationNonWritable)
               ? TUFF_RESOURCE_READ_ONLY_BUFFER
               : TUFF_RESOURCE_READ_WRITE_BUFFER;
}

static void declare_bound(struct spirv_translator *t, struct spirv_value *pointer,
                          const struct spirv_type *type, enum tuff_resource_kind kind)
{
    const struct spirv_binding *binding = pointer->pointer.binding = spirv_find_binding(t, kind);
    pointer->pointer.origin = spirv_origin_of_binding(binding->set, binding->number);
    pointer->pointer.may_dangle = spirv_binding_may_dangle(binding);
    point(t, pointer, 0, NULL, NULL);
    enter_descriptors(t, pointer, type);
}

static void declare_push_constants(struct spirv_translator *t, struct spirv_value *pointer,
                                   const struct spirv_type *type)
{
    pointer->pointer.is_invariant = true;
    point_at(pointer, spirv_push_address(t, type ? type->size : UINT32_MAX));
}

/* A heap is read like a uniform buffer that holds descriptors. */
static void declare_heap(struct spirv_translator *t, struct spirv_value *pointer, SpvBuiltIn heap)
{
    spirv_require(t, heap == SpvBuiltInResourceHeapEXT || heap == SpvBuiltInSamplerHeapEXT,
                  "the built-in is not a descriptor heap");
    point_at(pointer,
             spirv_heap_address(t, heap == SpvBuiltInSamplerHeapEXT ? TUFF_SAMPLER_HEAP_SET
                                                                    : TUFF_RESOURCE_HEAP_SET));
}

const struct spirv_value *spirv_buffer_pointer(struct spirv_translator *t)
{
    struct spirv_value *pointer = spirv_new_result(t);
    struct ir_address descriptor = spirv_address(t, spirv_operand(t, 0));
    spirv_require(t,
                  pointer->type->kind == SPIRV_POINTER &&
                      pointer->type->leaf_count == SPIRV_POINTER_LEAVES,
                  "its type is not a pointer to a buffer");
    const struct spirv_type *block = pointer->type->element;
    pointer->pointer.is_invariant =
        buffer_kind(t, pointer->type->storage, block) == TUFF_RESOURCE_UNIFORM_BUFFER;
    pointer->pointer.may_dangle = true;
    pointer->pointer.origin = IR_ALIASED_ORIGIN;
    spirv_qualify(t, &pointer->pointer, t->instr->result_id);
    point_at(pointer, ir_follow_descriptor(&t->b, &descriptor));
    return pointer;
}

static void declare_shared(struct spirv_translator *t, struct spirv_value *pointer,
                           const struct spirv_type *type)
{
    uint32_t *used = &t->shader->info.shared_bytes;
    bool is_block = spirv_decoration(t, type->id, SpvDecorationBlock);
    /* Blocks that alias each other all start at zero. */
    bool is_aliased = is_block && spirv_decoration(t, t->instr->result_id, SpvDecorationAliased);
    uint64_t offset = is_aliased ? 0 : ir_align(*used, type->alignment);
    uint64_t line_start = ir_align(offset, TUFF_SCRATCH_ALIGNMENT);
    if (type->size >= TUFF_SCRATCH_ALIGNMENT &&
        line_start + type->size <= TUFF_MAX_SHARED_BYTES / 2)
        offset = line_start;
    if (offset + type->size > TUFF_MAX_SHARED_BYTES + SHARED_PADDING_BYTES)
        spirv_unsupported(t, "over %d bytes of shared memory", TUFF_MAX_SHARED_BYTES);
    *used = ir_max(*used, offset + type->size);
    pointer->pointer.shared_start = offset;
    pointer->pointer.shared_size = type->size;
    pointer->pointer.has_implicit_layout = !is_block;
    point(t, pointer, offset, NULL, NULL);
}

static void declare_private(struct spirv_translator *t, struct spirv_value *pointer,
                            const struct spirv_type *type, const struct spirv_value *initial)
{
    pointer->pointer.variable = spirv_new_variable(t, type);
    pointer->pointer.has_implicit_layout = true;
    point(t, pointer, 0, NULL, NULL);
    if (initial)
        spirv_write_variable(t, pointer->pointer.variable, initial);
}

static bool has_initializer(const struct spirv_instr *variable)
{
    return variable->count > 1u + (variable->op == SpvOpUntypedVariableKHR);
}

static void declare_input(struct spirv_translator *t, struct spirv_value *pointer,
                          const struct spirv_type *type, const struct spirv_decoration *builtin)
{
    const uint32_t id = t->instr->result_id;
    if (spirv_point_into_tables(t, pointer, type))
        return;
    if (t->request->stage == TUFF_COMPUTE_SHADER) {
        declare_private(t, pointer, type, spirv_builtin_value(t, type));
    } else if (t->is_helper && builtin && builtin->value == SpvBuiltInHelperInvocation) {
        declare_private(t, pointer, type, NULL);
        pointer->pointer.variable = t->is_helper;
    } else {
        declare_private(t, pointer, type, spirv_input_value(t, id, type, false));
        pointer->pointer.input_id = id;
    }
}

static void declare_output(struct spirv_translator *t, struct spirv_value *pointer,
                           const struct spirv_type *type, const struct spirv_value *initial)
{
    const uint32_t id = t->instr->result_id;
    if (!spirv_point_into_tables(t, pointer, type)) {
        declare_private(t, pointer, type, initial ? initial : spirv_default_output(t, id, type));
        ir_push(t->context, &t->outputs,
                (struct spirv_output){id, type, pointer->pointer.variable});
    } else if (initial) {
        spirv_store_to_tables(t, pointer, initial);
        ir_build(&t->b, IR_BARRIER, 0, 0, NULL);
    }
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
    const struct spirv_decoration *builtin =
        spirv_decoration(t, t->instr->result_id, SpvDecorationBuiltIn);
    const bool is_compute = t->request->stage == TUFF_COMPUTE_SHADER;
    spirv_qualify(t, &pointer->pointer, t->instr->result_id);

    if (storage == SpvStorageClassUniformConstant && builtin) {
        declare_heap(t, pointer, builtin->value);
    } else if (storage == SpvStorageClassUniform || storage == SpvStorageClassStorageBuffer) {
        declare_bound(t, pointer, type, buffer_kind(t, storage, type));
    } else if (storage == SpvStorageClassPushConstant) {
        declare_push_constants(t, pointer, type);
    } else if (!type || (is_untyped &&
                         (storage == SpvStorageClassInput || storage == SpvStorageClassOutput))) {
        spirv_invalid(t, "the variable has no data type");
    } else if (storage == SpvStorageClassUniformConstant) {
        declare_bound(t, pointer, type, spirv_handle_kind(t, type));
    } else if (storage == SpvStorageClassWorkgroup && is_compute) {
        declare_shared(t, pointer, type);
        t->zeroes_shared_memory |= has_initializer(t->instr);
    } else if (storage == SpvStorageClassInput) {
        declare_input(t, pointer, type, builtin);
    } else if (storage == SpvStorageClassOutput && !is_compute) {
        declare_output(t, pointer, type,
                       has_initializer(t->instr) ? spirv_operand(t, 1 + is_untyped) : NULL);
    } else if (storage == SpvStorageClassFunction || storage == SpvStorageClassPrivate) {
        declare_private(t, pointer, type,
                        has_initializer(t->instr) ? spirv_operand(t, 1 + is_untyped) : NULL);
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

void spirv_defer_variable(struct spirv_translator *t)
{
    uint32_t id = t->instr->result_id;
    spirv_id(t, id)->declare = spirv_declare_variable;
    /* Even if it is never used, its zeros show through the blocks that alias it. */
    if (spirv_word(t, 0) == SpvStorageClassWorkgroup && has_initializer(t->instr))
        t->zeroes_shared_memory |= spirv_decoration(t, id, SpvDecorationAliased) != NULL;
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

static struct ir_site *site_of(struct spirv_translator *t, const struct spirv_value *pointer,
                               const struct ir_address *address)
{
    static const enum tuff_site_memory memories[IR_SPACE_COUNT] = {
        [IR_SPACE_BUFFER] = TUFF_SITE_BUFFER,
        [IR_SPACE_GLOBAL] = TUFF_SITE_ADDRESS,
        [IR_SPACE_SHARED] = TUFF_SITE_SHARED,
        [IR_SPACE_PRIVATE] = TUFF_SITE_PRIVATE,
    };
    const struct spirv_provenance *known = &pointer->pointer;
    SpvStorageClass storage = pointer->type->storage;
    struct ir_site *site =
        spirv_new_site(t,
                       storage == SpvStorageClassImage          ? TUFF_SITE_IMAGE
                       : storage == SpvStorageClassPushConstant ? TUFF_SITE_PUSH_CONSTANTS
                                                                : memories[address->space],
                       known->binding);
    if (site && (address->variable || known->shared_size)) {
        site->base = ir_constant(t->shader, 64, known->shared_start);
        site->size =
            ir_u32(&t->b, address->variable ? address->variable->size : known->shared_size);
    }
    return site;
}

struct ir_address spirv_address(struct spirv_translator *t, const struct spirv_value *pointer)
{
    spirv_require(t, pointer->type->kind == SPIRV_POINTER && !pointer->pointer.descriptor_array,
                  "an operand does not point to data");
    const struct spirv_provenance *known = &pointer->pointer;
    const struct spirv_promises promises = spirv_promises_of(pointer);
    struct ir_address address = {.offset = pointer->leaves[0]};
    switch (pointer->type->storage) {
    case SpvStorageClassPhysicalStorageBuffer:
        address.space = IR_SPACE_GLOBAL;
        break;
    case SpvStorageClassWorkgroup:
        address.space = IR_SPACE_SHARED;
        break;
    case SpvStorageClassUniformConstant:
        spirv_require(t, !known->binding, "an image or a sampler is used as data");
        address.flags |= IR_INVARIANT;
        __attribute__((fallthrough));
    case SpvStorageClassUniform:
    case SpvStorageClassStorageBuffer:
    case SpvStorageClassPushConstant:
    case SpvStorageClassImage:
        address.space = IR_SPACE_BUFFER;
        address.base = pointer->leaves[1];
        address.size = pointer->leaves[2];
        break;
    default:
        spirv_require(t, known->variable, "a pointer to %s storage is chosen at run time",
                      SpvStorageClassToString(pointer->type->storage));
        address.space = IR_SPACE_PRIVATE;
        address.variable = known->variable;
    }
    if (address.space == IR_SPACE_BUFFER || address.space == IR_SPACE_GLOBAL) {
        address.flags |= promises.flags;
        address.origin = promises.origin;
    }
    address.site = site_of(t, pointer, &address);
    return address;
}

const struct spirv_type *spirv_pointee(struct spirv_translator *t,
                                       const struct spirv_value *pointer)
{
    spirv_require(t, pointer->type->kind == SPIRV_POINTER && pointer->type->element,
                  "an operand is not a typed pointer");
    return pointer->type->element;
}
