/* From a set and a binding to the bytes of a descriptor, or of the buffer that it names. */
#include "shader_compiler/spirv/descriptors.h"

#include "shader_compiler/image/descriptor.h"

enum {
    PACKED_IMAGE_BITS = 20
};

/* Past the end of any descriptor set, where a descriptor reads as null. */
static const uint32_t NOWHERE = 0xffffff00;

/* A long array of plain descriptors. */
static const struct tuff_binding_layout *invent_layout(struct spirv_translator *t, uint32_t set,
                                                       uint32_t binding)
{
    enum {
        LENGTH = 1024,
        STRIDE = TUFF_COMBINED_DESCRIPTOR_BYTES
    };
    struct tuff_binding_layout *layout = ir_new(t->context, struct tuff_binding_layout, 1);
    *layout = (struct tuff_binding_layout){set,    binding,          TUFF_BINDING_PLAIN,
                                           LENGTH, binding * STRIDE, STRIDE};
    return layout;
}

const struct spirv_binding *spirv_find_binding(struct spirv_translator *t,
                                               enum tuff_resource_kind kind)
{
    uint32_t id = t->instr->result_id;
    const struct spirv_decoration *set = spirv_decoration(t, id, SpvDecorationDescriptorSet);
    const struct spirv_decoration *number = spirv_decoration(t, id, SpvDecorationBinding);
    spirv_require(t, set && number, "the variable has no descriptor set and binding");
    struct spirv_binding *found = ir_new(t->context, struct spirv_binding, 1);
    found->kind = kind;
    found->set = set->value;
    found->number = number->value;

    for (uint32_t i = 0; i < t->request->mapping_count; i++) {
        const struct tuff_heap_mapping *mapping = found->mapping = &t->request->mappings[i];
        found->first_element = number->value - mapping->first_binding;
        if (mapping->set == set->value && number->value >= mapping->first_binding &&
            found->first_element < mapping->binding_count && (mapping->resource_kinds & kind))
            return found;
    }
    found->mapping = NULL;
    for (uint32_t i = 0; i < t->request->binding_count; i++) {
        const struct tuff_binding_layout *layout = found->layout = &t->request->bindings[i];
        if (layout->set != set->value || layout->binding != number->value ||
            layout->set >= TUFF_MAX_DESCRIPTOR_SETS)
            continue;
        if (layout->binding < 32)
            t->shader->info.binding_masks[layout->set] |= 1u << layout->binding;
        return found;
    }
    if (t->request->invents_layout && set->value < TUFF_MAX_DESCRIPTOR_SETS) {
        found->layout = invent_layout(t, set->value, number->value);
        return found;
    }
    spirv_invalid(t, "the layout has no %s at set %u, binding %u",
                  kind >= TUFF_RESOURCE_UNIFORM_BUFFER ? "buffer" : "image or sampler", set->value,
                  number->value);
}

bool spirv_binding_may_dangle(const struct spirv_binding *binding)
{
    if (binding->layout)
        return binding->layout->may_be_stale && binding->layout->kind != TUFF_BINDING_INLINE_BLOCK;
    return binding->mapping->source != TUFF_MAPPING_PUSH_DATA &&
           binding->mapping->source != TUFF_MAPPING_HEAP_DATA;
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
                               .flags = IR_INVARIANT};
}

static struct ir_address address_in_set(struct spirv_translator *t,
                                        const struct tuff_binding_layout *binding, ir_value index)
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

struct ir_address spirv_heap_address(struct spirv_translator *t, uint32_t heap)
{
    return set_member(t, heap, offsetof(struct tuff_bound_set, descriptors),
                      offsetof(struct tuff_bound_set, size), ir_u32(&t->b, 0));
}

struct ir_address spirv_push_address(struct spirv_translator *t, uint64_t size)
{
    size = ir_min(ir_align(size, 4), TUFF_MAX_PUSH_CONSTANT_BYTES);
    t->shader->info.push_constant_bytes = ir_max(t->shader->info.push_constant_bytes, size);
    return (struct ir_address){
        .space = IR_SPACE_BUFFER,
        .offset = ir_u32(&t->b, 0),
        .base = ir_argument(&t->b, 64, offsetof(struct tuff_shader_args, push_constants)),
        .size = ir_u32(&t->b, size),
        .flags = IR_INVARIANT};
}

static ir_value load_pushed(struct spirv_translator *t, unsigned bits, uint32_t offset)
{
    struct ir_address push = spirv_push_address(t, (uint64_t)offset + bits / 8);
    push.offset = ir_u32(&t->b, offset);
    return ir_load(&t->b, bits, &push, 0);
}

/* A bare address has no size. Lanes that are off may read anywhere within a buffer's size, so it
 * gets that of the memory that is really there. */
static struct ir_address at_address(struct spirv_translator *t, ir_value base, ir_value offset)
{
    ir_value size = ir_build(&t->b, IR_EXTENT, 32, 1, &base);
    return (struct ir_address){IR_SPACE_BUFFER, offset, base, size, .flags = IR_INVARIANT};
}

static ir_value load_indirect(struct spirv_translator *t, unsigned bits,
                              const struct tuff_heap_place *place, ir_value element)
{
    struct ir_builder *b = &t->b;
    ir_value offset =
        ir_binary_int(b, IR_IADD, ir_binary_int(b, IR_IMUL, element, 4), place->address_offset);
    struct ir_address address = at_address(t, load_pushed(t, 64, place->push_offset), offset);
    return ir_load(b, bits, &address, 0);
}

static ir_value heap_index(struct spirv_translator *t, const struct tuff_heap_mapping *mapping,
                           const struct tuff_heap_place *place, ir_value element)
{
    switch (mapping->source) {
    case TUFF_MAPPING_CONSTANT:
        return ir_u32(&t->b, 0);
    case TUFF_MAPPING_PUSH_INDEX:
        return load_pushed(t, 32, place->push_offset);
    case TUFF_MAPPING_INDIRECT_INDEX:
        return load_indirect(t, 32, place, ir_u32(&t->b, 0));
    case TUFF_MAPPING_INDIRECT_INDEX_ARRAY:
        return load_indirect(t, 32, place, element);
    default:
        spirv_invalid(t, "it needs a descriptor, but is mapped to plain data");
    }
}

static struct ir_address address_in_heap(struct spirv_translator *t,
                                         const struct spirv_binding *binding, ir_value element,
                                         bool is_sampler)
{
    struct ir_builder *b = &t->b;
    const struct tuff_heap_mapping *mapping = binding->mapping;
    bool is_combined = binding->kind == TUFF_RESOURCE_COMBINED_IMAGE;
    bool is_packed = is_combined && mapping->packs_indices;
    const struct tuff_heap_place *place =
        is_combined && is_sampler ? &mapping->sampler_place : &mapping->place;

    element = ir_binary_int(b, IR_IADD, element, binding->first_element);
    ir_value index = heap_index(t, mapping, is_packed ? &mapping->place : place, element);
    if (is_packed)
        index = is_sampler ? ir_binary_int(b, IR_USHR, index, PACKED_IMAGE_BITS)
                           : ir_binary_int(b, IR_AND, index, ir_mask(PACKED_IMAGE_BITS));

    struct ir_address address =
        spirv_heap_address(t, is_sampler ? TUFF_SAMPLER_HEAP_SET : TUFF_RESOURCE_HEAP_SET);
    address.offset = ir_binary(b, IR_IADD, ir_binary_int(b, IR_IMUL, index, place->index_stride),
                               ir_binary_int(b, IR_IMUL, element, place->array_stride));
    address.offset = ir_binary_int(b, IR_IADD, address.offset, place->heap_offset);
    return address;
}

struct ir_address spirv_image_address(struct spirv_translator *t,
                                      const struct spirv_binding *binding, ir_value index)
{
    return binding->layout ? address_in_set(t, binding->layout, index)
                           : address_in_heap(t, binding, index, false);
}

struct ir_address spirv_sampler_address(struct spirv_translator *t,
                                        const struct spirv_binding *binding, ir_value index)
{
    if (!binding->layout)
        return address_in_heap(t, binding, index, true);
    struct ir_address address = address_in_set(t, binding->layout, index);
    if (binding->layout->kind == TUFF_BINDING_COMBINED)
        address.offset = ir_binary_int(&t->b, IR_IADD, address.offset,
                                       offsetof(struct tuff_combined_descriptor, sampler));
    return address;
}

static struct ir_address buffer_in_set(struct spirv_translator *t,
                                       const struct tuff_binding_layout *layout, ir_value index)
{
    struct ir_builder *b = &t->b;
    struct ir_address address = address_in_set(t, layout, index);
    if (layout->kind == TUFF_BINDING_INLINE_BLOCK) {
        address.offset = ir_u32(b, layout->offset);
        address.size = ir_binary_int(b, IR_UMIN, address.size, layout->offset + layout->count);
        return address;
    }
    address = ir_follow_descriptor(b, &address);
    if (layout->kind == TUFF_BINDING_DYNAMIC_BUFFER)
        address.base = ir_binary(b, IR_IADD, address.base, dynamic_offset(t, layout, index));
    return address;
}

struct ir_address spirv_buffer_address(struct spirv_translator *t,
                                       const struct spirv_binding *binding, ir_value index,
                                       uint32_t block_size)
{
    if (binding->layout)
        return buffer_in_set(t, binding->layout, index);

    struct ir_builder *b = &t->b;
    const struct tuff_heap_place *place = &binding->mapping->place;
    struct ir_address address;
    switch (binding->mapping->source) {
    case TUFF_MAPPING_HEAP_DATA:
        address = spirv_heap_address(t, TUFF_RESOURCE_HEAP_SET);
        address.offset =
            ir_binary_int(b, IR_IADD, load_pushed(t, 32, place->push_offset), place->heap_offset);
        return address;
    case TUFF_MAPPING_PUSH_DATA:
        address = spirv_push_address(t, (uint64_t)place->push_offset + block_size);
        address.offset = ir_u32(b, place->push_offset);
        return address;
    case TUFF_MAPPING_PUSH_ADDRESS:
        return at_address(t, load_pushed(t, 64, place->push_offset), ir_u32(b, 0));
    case TUFF_MAPPING_INDIRECT_ADDRESS:
        return at_address(t, load_indirect(t, 64, place, ir_u32(b, 0)), ir_u32(b, 0));
    default:
        address = address_in_heap(t, binding, index, false);
        return ir_follow_descriptor(b, &address);
    }
}

struct ir_site *spirv_new_site(struct spirv_translator *t, enum tuff_site_memory memory,
                               const struct spirv_binding *binding)
{
    struct ir_site *site = ir_new_site(&t->b, memory);
    if (site && binding && binding->set < TUFF_MAX_DESCRIPTOR_SETS &&
        binding->number < TUFF_SITE_NO_BINDING) {
        site->site.set = binding->set;
        site->site.binding = binding->number;
    }
    return site;
}
