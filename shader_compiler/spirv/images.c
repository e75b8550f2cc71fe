/* The image instructions: their operands become an access, which shader_compiler/image/ builds. */
#include "shader_compiler/image/descriptor.h"
#include "shader_compiler/spirv/descriptors.h"
#include "shader_compiler/spirv/float_formats.h"
#include "shader_compiler/spirv/handles.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/qualifiers.h"
#include "shader_compiler/spirv/variables.h"

#define FORMAT(spirv, vulkan) [SpvImageFormat##spirv] = VK_FORMAT_##vulkan
#define INTEGERS(spirv, vulkan) FORMAT(spirv##i, vulkan##_SINT), FORMAT(spirv##ui, vulkan##_UINT)
#define NORMS(spirv, vulkan) FORMAT(spirv, vulkan##_UNORM), FORMAT(spirv##Snorm, vulkan##_SNORM)
#define NUMBERS(spirv, vulkan) INTEGERS(spirv, vulkan), FORMAT(spirv##f, vulkan##_SFLOAT)

/* clang-format off */
static const VkFormat declared_formats[] = {
    NORMS(R8, R8), NORMS(Rg8, R8G8), NORMS(Rgba8, R8G8B8A8),
    NORMS(R16, R16), NORMS(Rg16, R16G16), NORMS(Rgba16, R16G16B16A16),
    INTEGERS(R8, R8), INTEGERS(Rg8, R8G8), INTEGERS(Rgba8, R8G8B8A8), INTEGERS(R64, R64),
    NUMBERS(R16, R16), NUMBERS(Rg16, R16G16), NUMBERS(Rgba16, R16G16B16A16),
    NUMBERS(R32, R32), NUMBERS(Rg32, R32G32), NUMBERS(Rgba32, R32G32B32A32),
    FORMAT(Rgb10A2, A2B10G10R10_UNORM_PACK32), FORMAT(Rgb10a2ui, A2B10G10R10_UINT_PACK32),
    FORMAT(R11fG11fB10f, B10G11R11_UFLOAT_PACK32),
};
/* clang-format on */

enum trait {
    PROJECTS = 1 << 0,
    COMPARES = 1 << 1,
    IMPLICIT = 1 << 2,
};

/* Outside a fragment shader, an implicit level of detail is 0. */
static const struct access_instr {
    SpvOp op;
    enum tuff_image_operation operation;
    unsigned traits;
} access_instrs[] = {
    {SpvOpImageFetch, TUFF_IMAGE_READ},
    {SpvOpImageRead, TUFF_IMAGE_READ},
    {SpvOpImageWrite, TUFF_IMAGE_WRITE},
    {SpvOpImageSampleExplicitLod, TUFF_IMAGE_SAMPLE},
    {SpvOpImageSampleImplicitLod, TUFF_IMAGE_SAMPLE, IMPLICIT},
    {SpvOpImageSampleDrefExplicitLod, TUFF_IMAGE_SAMPLE, COMPARES},
    {SpvOpImageSampleDrefImplicitLod, TUFF_IMAGE_SAMPLE, IMPLICIT | COMPARES},
    {SpvOpImageSampleProjExplicitLod, TUFF_IMAGE_SAMPLE, PROJECTS},
    {SpvOpImageSampleProjImplicitLod, TUFF_IMAGE_SAMPLE, IMPLICIT | PROJECTS},
    {SpvOpImageSampleProjDrefExplicitLod, TUFF_IMAGE_SAMPLE, PROJECTS | COMPARES},
    {SpvOpImageSampleProjDrefImplicitLod, TUFF_IMAGE_SAMPLE, IMPLICIT | PROJECTS | COMPARES},
    {SpvOpImageQueryLod, TUFF_IMAGE_QUERY_LOD, IMPLICIT},
    {SpvOpImageGather, TUFF_IMAGE_GATHER},
    {SpvOpImageDrefGather, TUFF_IMAGE_GATHER, COMPARES},
};

static unsigned dimensions_of(struct spirv_translator *t, const struct spirv_image_type *type)
{
    switch (type->dimensionality) {
    case SpvDim1D:
    case SpvDimBuffer:
        return 1;
    case SpvDim2D:
    case SpvDimCube:
    case SpvDimSubpassData:
        return 2;
    case SpvDim3D:
        return 3;
    default:
        spirv_unsupported(t, "an image of dimensionality %u", type->dimensionality);
    }
}

/* A component of an operand, in 32 bits. */
static ir_value number(struct spirv_translator *t, uint32_t operand, uint32_t leaf)
{
    const struct spirv_type *type = spirv_operand(t, operand)->type;
    if (!type->is_float)
        return ir_resize(&t->b, spirv_operand_leaf(t, operand, leaf), 32, true);
    ir_value value = spirv_float_operand(t, operand, leaf);
    return value->bits == 32 ? value : ir_convert(&t->b, IR_F2F, 32, value);
}

/* Passes leave their attachments in memory at each barrier, so they are read like any image. */
static void move_to_fragment(struct spirv_translator *t, struct ir_image_access *access)
{
    struct ir_builder *b = &t->b;
    spirv_require(t, spirv_is_fragment(t), "only a fragment shader has input attachments");
    for (unsigned axis = 0; axis < 2; axis++)
        access->coordinates[axis] =
            ir_binary(b, IR_IADD, access->coordinates[axis],
                      ir_convert(b, IR_F2S, 32, ir_read_stream(b, TUFF_IN_FRAG_COORD + axis)));
    access->coordinates[2] = ir_stage_word(b, offsetof(struct tuff_stage_context, layer));
    access->kind.is_arrayed = t->shader->info.reads_attachments = true;
}

static struct ir_image_access begin_access(struct spirv_translator *t,
                                           const struct spirv_value *handle,
                                           enum tuff_image_operation operation,
                                           uint32_t coordinates)
{
    const struct spirv_image_type type = spirv_image_type(t, handle->type);
    const bool samples = operation >= TUFF_IMAGE_SAMPLE,
               is_cube = type.dimensionality == SpvDimCube;
    const unsigned dimensions = dimensions_of(t, &type);
    const struct spirv_promises promises = spirv_promises_of(handle);
    struct ir_image_access access = {
        .kind = {{operation, dimensions, is_cube && samples,
                  type.is_arrayed && operation != TUFF_IMAGE_QUERY_LOD}},
        .numbers = type.texel->is_float    ? TUFF_SFLOAT
                   : type.texel->is_signed ? TUFF_SINT
                                           : TUFF_UINT,
        .flags = promises.flags | (type.is_storage ? 0 : IR_READ_ONLY),
        .origin = promises.origin,
        .image = spirv_image_of(t, handle),
        .lod = ir_u32(&t->b, 0),
        .site = spirv_new_site(t, TUFF_SITE_IMAGE, handle->pointer.binding),
    };
    /* A sampled image's view may have a swizzle, and any format. */
    if (type.is_storage && type.format < IR_LENGTH(declared_formats) &&
        declared_formats[type.format])
        access.format = tuff_format(declared_formats[type.format]);
    if (type.texel->bits == 64)
        access.format = tuff_format(VK_FORMAT_R64_UINT);

    for (unsigned axis = 0; axis < dimensions; axis++)
        access.coordinates[axis] = number(t, coordinates, axis);
    if (type.dimensionality == SpvDimSubpassData)
        move_to_fragment(t, &access);
    else if (dimensions < 3 && (access.kind.is_arrayed || is_cube))
        access.coordinates[2] = number(t, coordinates, dimensions);
    if (access.kind.is_cube && access.kind.is_arrayed)
        access.cube_layer = number(t, coordinates, 3);
    spirv_require(t,
                  !samples || handle->type->leaf_count == SPIRV_IMAGE_LEAVES + TUFF_SAMPLER_WORDS,
                  "the image has no sampler");
    for (int i = 0; samples && i < TUFF_SAMPLER_WORDS; i++)
        access.sampler[i] = handle->leaves[SPIRV_IMAGE_LEAVES + i];
    return access;
}

static void project(struct spirv_translator *t, struct ir_image_access *access)
{
    ir_value divisor = number(t, 1, access->kind.dimensions);
    for (unsigned axis = 0; axis < access->kind.dimensions; axis++)
        access->coordinates[axis] = ir_binary(&t->b, IR_FDIV, access->coordinates[axis], divisor);
    if (access->reference)
        access->reference = ir_binary(&t->b, IR_FDIV, access->reference, divisor);
}

static void take_offset(struct spirv_translator *t, struct ir_image_access *access,
                        uint32_t operand, uint32_t first_leaf)
{
    for (unsigned axis = 0; axis < access->kind.dimensions; axis++) {
        access->offsets[axis] = number(t, operand, first_leaf + axis);
        if (access->kind.operation < TUFF_IMAGE_SAMPLE)
            access->coordinates[axis] =
                ir_binary(&t->b, IR_IADD, access->coordinates[axis], access->offsets[axis]);
    }
}

/* Returns the operand that holds a gather's four offsets, or 0. */
static uint32_t take_optional_operands(struct spirv_translator *t, struct ir_image_access *access,
                                       uint32_t mask_operand)
{
    const uint32_t mask = spirv_optional_word(t, mask_operand);
    uint32_t next = mask_operand + 1, four_offsets = 0;
    if (mask & (SpvImageOperandsBiasMask | SpvImageOperandsLodMask))
        access->lod = number(t, next++, 0);
    access->kind.has_gradients = (mask & SpvImageOperandsGradMask) != 0;
    for (int i = 0; i < 2 && access->kind.has_gradients; i++, next++) {
        for (unsigned axis = 0; axis < (unsigned)access->kind.dimensions + access->kind.is_cube;
             axis++)
            access->gradients[i][axis] = number(t, next, axis);
    }
    if (mask & (SpvImageOperandsConstOffsetMask | SpvImageOperandsOffsetMask))
        take_offset(t, access, next++, 0);
    if (mask & SpvImageOperandsConstOffsetsMask)
        four_offsets = next++;
    if (mask & SpvImageOperandsSampleMask)
        access->sample_index = number(t, next++, 0);
    if (mask & SpvImageOperandsMinLodMask)
        access->min_lod = number(t, next, 0);
    if (mask & (SpvImageOperandsSignExtendMask | SpvImageOperandsZeroExtendMask))
        access->numbers = mask & SpvImageOperandsSignExtendMask ? TUFF_SINT : TUFF_UINT;
    spirv_keep_in_place(
        t, spirv_operand(t, 0), mask & SpvImageOperandsVolatileTexelMask,
        mask & (SpvImageOperandsMakeTexelAvailableMask | SpvImageOperandsMakeTexelVisibleMask));
    return four_offsets;
}

static void take_color(struct spirv_translator *t, struct ir_image_access *access)
{
    const struct spirv_value *color = spirv_operand(t, 2);
    for (uint32_t i = 0; i < 4; i++)
        access->color.components[i] =
            i < color->type->leaf_count ? number(t, 2, i) : ir_u32(&t->b, 0);
    if (color->type->bits == 64)
        access->color.components[1] =
            ir_resize(&t->b, ir_binary_int(&t->b, IR_USHR, color->leaves[0], 32), 32, false);
}

/* A 64-bit texel comes as red and green. Its alpha is 1, but 0 from the null descriptor. */
static void define_color(struct spirv_translator *t, ir_value image, struct ir_color color)
{
    struct ir_builder *b = &t->b;
    const struct spirv_type *type = spirv_result_type(t);
    ir_value *leaves = color.components;
    if (type->bits == 64) {
        leaves[3] = ir_binary_int(b, IR_UMIN, IR_IMAGE_FIELD(b, image, level_count), 1);
        for (int i = 0; i < 4; i++)
            leaves[i] = ir_resize(b, leaves[i], 64, false);
        leaves[0] = ir_binary(b, IR_OR, leaves[0], ir_binary_int(b, IR_SHL, leaves[1], 32));
        leaves[1] = leaves[2];
    }
    spirv_define_leaves(t, ir_min(type->leaf_count, 4), leaves);
}

/* With four offsets, each component is the first texel of its own footprint. */
static struct ir_color gather_apart(struct spirv_translator *t, struct ir_image_access *access,
                                    uint32_t operand)
{
    struct ir_color color;
    for (uint32_t i = 0; i < 4; i++) {
        take_offset(t, access, operand, 2 * i);
        color.components[i] = ir_access_image(&t->images, access).components[3];
    }
    return color;
}

static void translate_access(struct spirv_translator *t, const struct access_instr *instr)
{
    struct ir_image_access access = begin_access(t, spirv_operand(t, 0), instr->operation, 1);
    const bool writes = instr->operation == TUFF_IMAGE_WRITE,
               gathers = instr->operation == TUFF_IMAGE_GATHER;
    access.kind.is_implicit = instr->traits & IMPLICIT && t->shader->info.has_quads;
    access.kind.compares = (instr->traits & COMPARES) != 0;
    if (access.kind.compares)
        access.reference = number(t, 2, 0);
    else if (gathers)
        access.kind.component = spirv_constant(t, spirv_word(t, 2));
    else if (writes)
        take_color(t, &access);
    if (instr->traits & PROJECTS)
        project(t, &access);

    const uint32_t four_offsets =
        take_optional_operands(t, &access, 2 + (writes || gathers || access.kind.compares));
    const struct ir_color color = gathers && four_offsets ? gather_apart(t, &access, four_offsets)
                                                          : ir_access_image(&t->images, &access);
    if (!writes)
        define_color(t, access.image, color);
}

static void point_at_texel(struct spirv_translator *t, bool is_untyped)
{
    const struct spirv_value *pointer = spirv_operand(t, is_untyped);
    const struct spirv_value *handle = spirv_load_handle(
        t, is_untyped ? spirv_type(t, spirv_word(t, 0)) : spirv_pointee(t, pointer), pointer);
    struct ir_image_access access = begin_access(t, handle, TUFF_IMAGE_READ, is_untyped + 1);
    const struct spirv_image_type type = spirv_image_type(t, handle->type);
    if (type.is_multisampled)
        access.sample_index = number(t, is_untyped + 2, 0);
    const struct ir_address texel = ir_texel_address(&t->b, &access, type.texel->size);
    spirv_define_leaves(t, SPIRV_POINTER_LEAVES,
                        (ir_value[]){texel.offset, texel.base, texel.size});
}

static void define_counts(struct spirv_translator *t, uint32_t count, ir_value *leaves)
{
    for (uint32_t i = 0; i < count; i++)
        leaves[i] = ir_resize(&t->b, leaves[i], ir_max(spirv_result_type(t)->bits, 8), false);
    spirv_define_leaves(t, count, leaves);
}

static ir_value queried_image(struct spirv_translator *t)
{
    spirv_image_type(t, spirv_operand(t, 0)->type);
    return spirv_image_of(t, spirv_operand(t, 0));
}

/* A side never shrinks below 1, but those of the null descriptor stay 0. */
static void query_size(struct spirv_translator *t, ir_value level)
{
    struct ir_builder *b = &t->b;
    const struct spirv_image_type type = spirv_image_type(t, spirv_operand(t, 0)->type);
    ir_value image = queried_image(t), sides[4];
    uint32_t count = 0;
    for (; count < dimensions_of(t, &type); count++) {
        ir_value side = sides[count] = ir_image_extent(b, image, count);
        if (level)
            sides[count] = ir_binary(b, IR_UMAX, ir_binary(b, IR_USHR, side, level),
                                     ir_binary_int(b, IR_UMIN, side, 1));
    }
    if (type.is_arrayed)
        sides[count++] = ir_binary_int(b, IR_UDIV, ir_image_extent(b, image, 2),
                                       type.dimensionality == SpvDimCube ? 6 : 1);
    define_counts(t, count, sides);
}

/* Makes the result of the leaves of the first `operand_count` operands, as far as it needs them. */
static void join_handles(struct spirv_translator *t, uint32_t operand_count)
{
    struct spirv_value *result = spirv_new_result(t);
    result->pointer = spirv_operand(t, 0)->pointer;
    uint32_t filled = 0;
    for (uint32_t i = 0; i < operand_count; i++) {
        const struct spirv_value *part = spirv_operand(t, i);
        for (uint32_t k = 0; k < part->type->leaf_count && filled < result->type->leaf_count; k++)
            result->leaves[filled++] = part->leaves[k];
    }
    spirv_define(t, result);
}

bool spirv_translate_image(struct spirv_translator *t)
{
    for (size_t i = 0; i < IR_LENGTH(access_instrs); i++) {
        if (access_instrs[i].op == t->instr->op) {
            t->b.flags = 0;
            translate_access(t, &access_instrs[i]);
            t->b.flags = IR_EXACT;
            return true;
        }
    }
    switch (t->instr->op) {
    case SpvOpSampledImage:
        join_handles(t, 2);
        break;
    case SpvOpImage:
        join_handles(t, 1);
        break;
    case SpvOpImageTexelPointer:
    case SpvOpUntypedImageTexelPointerEXT:
        point_at_texel(t, t->instr->op != SpvOpImageTexelPointer);
        break;
    case SpvOpImageQuerySize:
        query_size(t, NULL);
        break;
    case SpvOpImageQuerySizeLod:
        query_size(t, number(t, 1, 0));
        break;
    case SpvOpImageQueryLevels:
        define_counts(t, 1, (ir_value[]){IR_IMAGE_FIELD(&t->b, queried_image(t), level_count)});
        break;
    case SpvOpImageQuerySamples:
        define_counts(t, 1, (ir_value[]){IR_IMAGE_FIELD(&t->b, queried_image(t), sample_count)});
        break;
    default:
        return false;
    }
    return true;
}
