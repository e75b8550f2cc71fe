/* Chooses among the ways to do an access, and joins their results. */
#include "shader_compiler/image/access.h"

#include "shader_compiler/image/descriptor.h"

enum {
    /* Each costs some hundred instructions, so a huge shader calls the runtime for the rest. */
    MAX_INLINED_ACCESSES = 32,
    MAX_CHOICES = 8,
};

/* Past the end of any image, with room for a texel before the offset wraps. */
static const uint32_t NOWHERE = 0xffffff00;

/* The formats that get code of their own, the likeliest first. */
static const VkFormat common_formats[][MAX_CHOICES] = {
    [TUFF_SFLOAT] = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_UNORM,
                     VK_FORMAT_R16_UNORM, VK_FORMAT_R32_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT,
                     VK_FORMAT_R32G32B32A32_SFLOAT},
    [TUFF_UINT] = {VK_FORMAT_R32_UINT, VK_FORMAT_R8_UINT, VK_FORMAT_R16_UINT,
                   VK_FORMAT_R8G8B8A8_UINT, VK_FORMAT_R32G32B32A32_UINT},
    [TUFF_SINT] = {VK_FORMAT_R32_SINT, VK_FORMAT_R16_SINT, VK_FORMAT_R32G32B32A32_SINT},
};

/* A block that each way of doing the access leaves with its result. */
struct choice {
    struct ir_builder *b;
    struct ir_instr *done;
    struct ir_address result;
};

/* The texel's offset is that of its row, plus its place in the row times its size. */
struct place {
    struct ir_address row;
    ir_value index;
    ir_value is_inside;
};

static struct place place_texel(struct ir_builder *b, const struct ir_image_access *access,
                                const ir_value coordinates[3])
{
    ir_value image = access->image;
    ir_value pitches[] = {NULL, IR_IMAGE_FIELD(b, image, row_pitch),
                          IR_IMAGE_FIELD(b, image, slice_pitch)};
    struct place place = {ir_image_memory(b, image), coordinates[0],
                          ir_constant(b->shader, 1, true)};
    place.row.flags = access->flags;
    place.row.origin = access->origin;
    place.row.site = access->site;
    for (unsigned axis = 0; axis < 3; axis++) {
        ir_value at = coordinates[axis];
        if (at)
            place.is_inside = ir_binary(b, IR_AND, place.is_inside,
                                        ir_binary(b, IR_ULT, at, ir_image_extent(b, image, axis)));
        if (at && pitches[axis])
            place.row.offset =
                ir_binary(b, IR_IADD, place.row.offset, ir_binary(b, IR_IMUL, at, pitches[axis]));
    }
    if (access->sample_index) {
        ir_value samples = IR_IMAGE_FIELD(b, image, sample_count);
        place.is_inside = ir_binary(b, IR_AND, place.is_inside,
                                    ir_binary(b, IR_ULT, access->sample_index, samples));
        place.index = ir_binary(b, IR_IADD, ir_binary(b, IR_IMUL, place.index, samples),
                                access->sample_index);
    }
    return place;
}

static struct ir_address address_of(struct ir_builder *b, const struct place *place, uint32_t bytes)
{
    struct ir_address address = place->row;
    address.offset =
        ir_binary(b, IR_IADD, address.offset, ir_binary_int(b, IR_IMUL, place->index, bytes));
    /* The checkers tell by the offset that a texel is outside. */
    if (address.site)
        address.offset = ir_select(b, place->is_inside, address.offset, ir_u32(b, NOWHERE));
    return address;
}

struct ir_address ir_texel_address(struct ir_builder *b, const struct ir_image_access *access,
                                   uint32_t bytes)
{
    const struct place place = place_texel(b, access, access->coordinates);
    struct ir_address address = address_of(b, &place, bytes);
    address.offset = ir_select(b, place.is_inside, address.offset, ir_u32(b, NOWHERE));
    return address;
}

static ir_value has_format(struct ir_builder *b, ir_value image, VkFormat format)
{
    return ir_binary_int(b, IR_IEQ, IR_IMAGE_FIELD(b, image, unswizzled_format),
                         TUFF_FORMAT_INDEX(format));
}

static struct ir_texel_format texel_format(struct ir_builder *b, ir_value image,
                                           const struct tuff_format *format)
{
    const bool is_rgba8 = format->vulkan == VK_FORMAT_R8G8B8A8_UNORM;
    return (struct ir_texel_format){
        format, is_rgba8 ? has_format(b, image, VK_FORMAT_B8G8R8A8_UNORM) : NULL};
}

/* A lane that is outside loads some other texel of the image, or nothing, and drops it. That keeps
 * neighbouring lanes' addresses a fixed step apart, so they become one vector load. */
static struct ir_color read_texel(struct ir_builder *b, const struct place *place,
                                  struct ir_texel_format format)
{
    const struct ir_address address = address_of(b, place, format.format->bytes);
    struct ir_texel_words texel = ir_load_texel(b, format.format, &address, 0);
    for (uint32_t i = 0; i < ir_texel_word_count(format.format); i++)
        texel.words[i] = ir_select(b, place->is_inside, texel.words[i], ir_u32(b, 0));
    return ir_decode_texel(b, format, &texel);
}

static void write_texel(struct ir_builder *b, const struct place *place,
                        struct ir_texel_format format, const struct ir_color *color)
{
    const struct ir_address address = address_of(b, place, format.format->bytes);
    const struct ir_texel_words texel = ir_encode_texel(b, format, color);
    struct ir_instr *done = ir_begin_scope(b, IR_BLOCK, NULL);
    if (!address.site)
        ir_jump_if(b, ir_not(b, place->is_inside), done);
    ir_store_texel(b, format.format, &address, &texel);
    ir_jump(b, done);
    ir_end_scope(b, done);
}

static struct ir_color access_texel(struct ir_builder *b, const struct ir_image_access *access,
                                    const struct place *place, struct ir_texel_format format)
{
    if (access->kind.operation != TUFF_IMAGE_WRITE)
        return read_texel(b, place, format);
    write_texel(b, place, format, &access->color);
    return (struct ir_color){0};
}

static void finish_with(const struct choice *choice, struct ir_color color)
{
    for (int i = 0; i < 4 && color.components[i]; i++)
        ir_store(choice->b, &choice->result, 4 * i, color.components[i]);
    ir_jump(choice->b, choice->done);
}

/* Ends an if that has no else, once its arm has jumped. */
static void end_arm(struct ir_builder *b, struct ir_instr *arm)
{
    ir_begin_else(b, arm);
    ir_jump(b, arm);
    ir_end_scope(b, arm);
}

static ir_value matches(struct ir_builder *b, ir_value image, struct ir_texel_format format)
{
    ir_value is_same = has_format(b, image, format.format->vulkan);
    if (format.format->vulkan == VK_FORMAT_R32_SFLOAT)
        is_same = ir_binary(b, IR_OR, is_same, has_format(b, image, VK_FORMAT_D32_SFLOAT));
    if (format.format->vulkan == VK_FORMAT_R16_UNORM)
        is_same = ir_binary(b, IR_OR, is_same, has_format(b, image, VK_FORMAT_D16_UNORM));
    return format.swaps_red_and_blue ? ir_binary(b, IR_OR, is_same, format.swaps_red_and_blue)
                                     : is_same;
}

static void try_reading_or_writing(const struct choice *choice,
                                   const struct ir_image_access *access)
{
    struct ir_builder *b = choice->b;
    const struct place place = place_texel(b, access, access->coordinates);
    ir_value is_level_0 = ir_binary_int(b, IR_IEQ, access->lod, 0);
    for (const VkFormat *name = common_formats[access->numbers]; *name; name++) {
        const struct ir_texel_format format = texel_format(b, access->image, tuff_format(*name));
        struct ir_instr *arm = ir_begin_scope(
            b, IR_IF, ir_binary(b, IR_AND, matches(b, access->image, format), is_level_0));
        finish_with(choice, access_texel(b, access, &place, format));
        end_arm(b, arm);
    }
}

static void put_fields(struct ir_builder *b, const struct ir_address *request,
                       enum tuff_request_field first, uint32_t count, const ir_value *values)
{
    for (uint32_t i = 0; i < count; i++)
        ir_store(b, request, 4 * (first + i), values[i] ? values[i] : ir_u32(b, 0));
}

static void put_sampler(struct ir_builder *b, const struct ir_address *request,
                        const ir_value words[TUFF_SAMPLER_WORDS])
{
    const uint32_t usual = TUFF_USUAL_SAMPLER_WORDS;
    put_fields(b, request, TUFF_REQUEST_SAMPLER, usual, words);
    ir_value custom = ir_binary_int(b, IR_AND, words[0], TUFF_SAMPLER_CUSTOM_BORDER);
    struct ir_instr *arm = ir_begin_scope(b, IR_IF, ir_binary_int(b, IR_INE, custom, 0));
    put_fields(b, request, TUFF_REQUEST_SAMPLER + usual, TUFF_SAMPLER_WORDS - usual, words + usual);
    ir_jump(b, arm);
    end_arm(b, arm);
}

static struct ir_color ask_runtime(struct ir_image_builder *images,
                                   const struct ir_image_access *access)
{
    struct ir_builder *b = images->b;
    if (!images->request)
        images->request = ir_variable_create(b->shader, 4 * TUFF_REQUEST_FIELD_COUNT);
    const struct ir_address request = ir_variable_address(b, images->request);
    const ir_value halves[] = {
        ir_resize(b, access->image, 32, false),
        ir_resize(b, ir_binary_int(b, IR_USHR, access->image, 32), 32, false)};
    union tuff_image_access kind = access->kind;
    const bool samples = tuff_access_samples(kind), writes = kind.operation == TUFF_IMAGE_WRITE;
    kind.site = images->request_count++;
    kind.has_offsets = samples && access->offsets[0];
    kind.has_sample_index = access->sample_index != NULL;
    kind.has_min_lod = access->min_lod != NULL;

    if (samples)
        put_sampler(b, &request, access->sampler);
    put_fields(b, &request, TUFF_REQUEST_IMAGE, 2, halves);
    put_fields(b, &request, TUFF_REQUEST_COORDINATES, samples && !access->coordinates[2] ? 2 : 3,
               access->coordinates);
    put_fields(b, &request, TUFF_REQUEST_LOD, 1, &access->lod);
    put_fields(b, &request, TUFF_REQUEST_TEXEL, writes ? 4 : 0, access->color.components);
    put_fields(b, &request, TUFF_REQUEST_SAMPLE_INDEX, kind.has_sample_index,
               &access->sample_index);
    put_fields(b, &request, TUFF_REQUEST_CUBE_LAYER, access->cube_layer != NULL,
               &access->cube_layer);
    put_fields(b, &request, TUFF_REQUEST_REFERENCE, kind.compares, &access->reference);
    put_fields(b, &request, TUFF_REQUEST_MIN_LOD, kind.has_min_lod, &access->min_lod);
    put_fields(b, &request, TUFF_REQUEST_OFFSETS, kind.has_offsets ? kind.dimensions : 0,
               access->offsets);
    for (int i = 0; i < 2 && kind.has_gradients; i++)
        put_fields(b, &request, TUFF_REQUEST_GRADIENTS + 3 * i, kind.dimensions + kind.is_cube,
                   access->gradients[i]);
    struct ir_instr *call = ir_build(b, IR_IMAGE_REQUEST, 0, 0, NULL);
    call->variable = images->request;
    call->imm = kind.word;

    struct ir_color color = {0};
    for (int i = 0; i < 4 && !writes; i++)
        color.components[i] = ir_load(b, 32, &request, 4 * (TUFF_REQUEST_TEXEL + i));
    return color;
}

struct ir_color ir_access_image(struct ir_image_builder *images,
                                const struct ir_image_access *access)
{
    struct ir_builder *b = images->b;
    const bool samples = tuff_access_samples(access->kind);
    b->shader->info.writes_images |= access->kind.operation == TUFF_IMAGE_WRITE;
    if (access->format && !samples && ir_is_constant(access->lod, 0)) {
        const struct place place = place_texel(b, access, access->coordinates);
        return access_texel(b, access, &place, texel_format(b, access->image, access->format));
    }
    if (samples || images->inlined_accesses++ >= MAX_INLINED_ACCESSES)
        return ask_runtime(images, access);

    struct choice choice = {b, .result = ir_variable_address(b, ir_variable_create(b->shader, 16))};
    choice.done = ir_begin_scope(b, IR_BLOCK, NULL);
    try_reading_or_writing(&choice, access);
    finish_with(&choice, ask_runtime(images, access));
    ir_end_scope(b, choice.done);

    struct ir_color color = {0};
    for (int i = 0; i < 4 && access->kind.operation != TUFF_IMAGE_WRITE; i++)
        color.components[i] = ir_load(b, 32, &choice.result, 4 * i);
    return color;
}
