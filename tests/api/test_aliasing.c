/* What one invocation stores it reads back, by whatever name, unless its module promised not to. */
#include "tests/api/fixture.h"
#include "tests/support/images.h"
#include "tests/support/spirv.h"

#include <spirv/unified1/spirv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* GLSL has no word for it, so this gives every bound variable the Aliased decoration. */
static struct gpu_code alias_bindings(struct gpu_code code)
{
    enum {
        HEADER_WORDS = 5
    };
    uint32_t *words = memcpy(malloc(2 * code.size), code.words, HEADER_WORDS * sizeof *words);
    size_t count = HEADER_WORDS;
    for (const uint32_t *instr = code.words + count; instr < code.words + code.size / 4;
         instr += *instr >> SpvWordCountShift) {
        for (uint32_t i = 0; i < *instr >> SpvWordCountShift; i++)
            words[count++] = instr[i];
        if ((*instr & SpvOpCodeMask) == SpvOpDecorate && instr[2] == SpvDecorationBinding) {
            words[count++] = 3 << SpvWordCountShift | SpvOpDecorate;
            words[count++] = instr[1];
            words[count++] = SpvDecorationAliased;
        }
    }
    free(code.words);
    return (struct gpu_code){words, count * sizeof *words};
}

/* The shader stores to place i + 1 what it reads from place i, plus one. It has the slots' address
 * twice over, and a zero that the compiler cannot see. */
static void run_chain(const char *declarations, bool is_aliased, struct gpu_binding first,
                      struct gpu_binding second)
{
    char *source;
    assert_true(asprintf(&source,
                         "#extension GL_EXT_samplerless_texture_functions : require\n"
                         "layout(buffer_reference) readonly buffer From { uint a[]; };\n"
                         "layout(buffer_reference) writeonly buffer To { uint a[]; };\n"
                         "layout(buffer_reference) restrict buffer Own { uint a[]; };\n"
                         "layout(push_constant) uniform Push { From from; To to; int zero; };\n"
                         "#define BEGIN\n"
                         "%s\n"
                         "void main() { BEGIN; STEP(0); STEP(1); STEP(2); }\n",
                         declarations) > 0);
    struct gpu_code code = spirv_from_glsl(source, 5);
    assert_non_null(code.words);
    code = is_aliased ? alias_bindings(code) : code;
    const struct gpu_set set = gpu_set(gpu, (struct gpu_binding[]){first, second}, 2);
    const VkComputePipelineCreateInfo info = gpu_pipeline_info(gpu_module(gpu, code), set.layout);
    free(code.words);
    free(source);

    const VkDeviceAddress push[] = {slots.address, slots.address, 0};
    VkCommandBuffer commands = gpu_begin(gpu);
    gpu_bind(commands, gpu_pipeline(gpu, &info), &set);
    vkCmdPushConstants(commands, set.layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof push, push);
    vkCmdDispatch(commands, 1, 1, 1);
    gpu_finish(gpu, commands);
}

static void assert_chain(const char *declarations, bool is_aliased, VkDescriptorType first_type)
{
    struct gpu_binding first = gpu_storage(slots);
    first.type = first_type;
    memset(slots.data, 0, slots.size);
    run_chain(declarations, is_aliased, first, gpu_storage(slots));
    if (slots.words[2] != 2 || slots.words[3] != 3)
        fail_msg("%u, %u instead of 2, 3 from\n%s", slots.words[2], slots.words[3], declarations);
}

#define IN "layout(binding = 0) readonly buffer In { uint x[]; };\n"
#define OUT "layout(binding = 1) writeonly buffer Out { uint y[]; };\n"
#define STEP "#define STEP(i) "
#define BEGIN "#undef BEGIN\n#define BEGIN "

static void addresses_alias_anything(void **state)
{
    static const char *const cases[] = {
        STEP "to.a[i + 1] = from.a[i] + 1",
        BEGIN "From f = from; To t = to\n" STEP "t.a[i + 1] = f.a[i] + 1",
        IN STEP "to.a[i + 1] = x[i] + 1",
        OUT STEP "y[i + 1] = from.a[i] + 1",
        "void put(To t, int i, uint value) { t.a[i] = value; }\n" BEGIN
        "restrict From f = from\n" STEP "put(To(f), i + 1, f.a[i] + 1)",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_chain(cases[i], false, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
}

static void one_declaration_aliases_itself(void **state)
{
    static const char *const cases[] = {
        "layout(binding = 0) restrict buffer Both { uint x[]; };\n" STEP
        "x[i + 1 + zero] = x[i] + 1",
        STEP "Own(to).a[i + 1] = Own(from).a[i] + 1",
        BEGIN "Own copy = Own(to)\n" STEP "copy.a[i + 1] = Own(from).a[i] + 1",
        IN "layout(binding = 0) writeonly buffer Same { uint y[]; };\n" STEP
           "y[i + 1 + zero] = x[i] + 1",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_chain(cases[i], false, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
}

static void aliased_buffers_alias(void **state)
{
    assert_chain(IN OUT STEP "y[i + 1] = x[i] + 1", true, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
    assert_chain("layout(binding = 0) uniform In { uvec4 x; };\n" OUT STEP "y[i + 1] = x[i] + 1",
                 true, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER);
}

static void aliased_images_alias(void **state)
{
    static const struct {
        VkDescriptorType type;
        const char *source;
    } cases[] = {
#define TO_IMAGE                                                      \
    "layout(binding = 1, r32ui) writeonly uniform uimage2D y;\n" STEP \
    "imageStore(y, ivec2(i + 1, 0), 1 + "
        {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
         "layout(binding = 0, r32ui) readonly uniform uimage2D x;\n" TO_IMAGE
         "imageLoad(x, ivec2(i, 0)))"},
        {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
         "layout(binding = 0) uniform utexture2D x;\n" TO_IMAGE "texelFetch(x, ivec2(i, 0), 0))"},
    };
    const struct gpu_image image = gpu_image_2d(
        gpu, VK_FORMAT_R32_UINT, 4, 1, VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint32_t texels[4] = {0};
        const struct gpu_binding written = gpu_image_binding(image.view, VK_NULL_HANDLE);
        struct gpu_binding read = written;
        read.type = cases[i].type;
        gpu_upload(gpu, &image, gpu_whole_level(&image, 0), texels, sizeof texels);
        run_chain(cases[i].source, true, read, written);
        gpu_download(gpu, &image, gpu_whole_level(&image, 0), texels, sizeof texels);
        assert_memory_equal(texels, ((uint32_t[]){0, 1, 2, 3}), sizeof texels);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(addresses_alias_anything),
        TEST(one_declaration_aliases_itself),
        TEST(aliased_buffers_alias),
        TEST(aliased_images_alias),
    };
    return RUN_TESTS(tests, argc, argv);
}
