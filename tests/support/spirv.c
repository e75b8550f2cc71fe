/* Calls glslang's compiler and SPIRV-Tools' assembler. */
#include "tests/support/spirv.h"

#include <glslang/Include/glslang_c_interface.h>
#include <glslang/Public/resource_limits_c.h>
#include <spirv-tools/libspirv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char prelude[] = "#version 460\n"
                              "#extension GL_EXT_buffer_reference2 : enable\n"
                              "#extension GL_EXT_buffer_reference_uvec2 : enable\n"
                              "#extension GL_EXT_control_flow_attributes : enable\n"
                              "#extension GL_EXT_demote_to_helper_invocation : enable\n"
                              "#extension GL_EXT_maximal_reconvergence : enable\n"
                              "#extension GL_EXT_nonuniform_qualifier : enable\n"
                              "#extension GL_EXT_scalar_block_layout : enable\n"
                              "#extension GL_EXT_shader_atomic_int64 : enable\n"
                              "#extension GL_EXT_shader_explicit_arithmetic_types : enable\n"
                              "#extension GL_EXT_shader_subgroup_extended_types_float16 : enable\n"
                              "#extension GL_EXT_shader_subgroup_extended_types_int16 : enable\n"
                              "#extension GL_EXT_shader_subgroup_extended_types_int64 : enable\n"
                              "#extension GL_EXT_shader_subgroup_extended_types_int8 : enable\n"
                              "#extension GL_KHR_shader_subgroup_arithmetic : enable\n"
                              "#extension GL_KHR_shader_subgroup_ballot : enable\n"
                              "#extension GL_KHR_shader_subgroup_clustered : enable\n"
                              "#extension GL_KHR_shader_subgroup_quad : enable\n"
                              "#extension GL_KHR_shader_subgroup_shuffle : enable\n"
                              "#extension GL_KHR_shader_subgroup_shuffle_relative : enable\n"
                              "#extension GL_KHR_shader_subgroup_vote : enable\n"
                              "#line 1\n";

/* glslang numbers these stages as Vulkan does their bits. */
static const char *const file_names[] = {"test.vert", "test.tesc", "test.tese",
                                         "test.geom", "test.frag", "test.comp"};

static struct gpu_code copy_code(const uint32_t *words, size_t count)
{
    const size_t size = count * sizeof *words;
    return (struct gpu_code){memcpy(malloc(size), words, size), size};
}

static struct gpu_code link_shader(glslang_shader_t *shader, glslang_stage_t stage, int messages,
                                   bool has_lines)
{
    struct gpu_code code = {0};
    glslang_program_t *program = glslang_program_create();
    glslang_program_add_shader(program, shader);
    if (glslang_program_link(program, messages)) {
        glslang_program_set_source_file(program, stage, file_names[stage]);
        glslang_program_SPIRV_generate_with_options(
            program, stage,
            &(glslang_spv_options_t){.generate_debug_info = has_lines, .disable_optimizer = true});
        code = copy_code(glslang_program_SPIRV_get_ptr(program),
                         glslang_program_SPIRV_get_size(program));
    } else {
        fputs(glslang_program_get_info_log(program), stderr);
    }
    glslang_program_delete(program);
    return code;
}

/* glslang takes long to build its table of built-ins, so it is left running. */
static void start_glslang(void)
{
    glslang_initialize_process();
}

struct gpu_code spirv_from_glsl_stage(VkShaderStageFlagBits stage, const char *source,
                                      unsigned minor)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_glslang);

    char *text;
    assert_true(asprintf(&text, "%s%s", strstr(source, "#version") ? "" : prelude, source) > 0);
    const unsigned vulkan_minor = minor == 6 ? 3 : minor >= 4 ? 2 : minor >= 1 ? 1 : 0;
    const glslang_input_t input = {
        .language = GLSLANG_SOURCE_GLSL,
        .stage = (glslang_stage_t)__builtin_ctz(stage),
        .client = GLSLANG_CLIENT_VULKAN,
        .client_version = VK_MAKE_API_VERSION(0, 1, vulkan_minor, 0),
        .target_language = GLSLANG_TARGET_SPV,
        .target_language_version = GLSLANG_TARGET_SPV_1_0 | minor << 8,
        .code = text,
        .default_version = 460,
        .default_profile = GLSLANG_NO_PROFILE,
        .messages = (int)GLSLANG_MSG_SPV_RULES_BIT | (int)GLSLANG_MSG_VULKAN_RULES_BIT,
        .resource = glslang_default_resource(),
    };
    struct gpu_code code = {0};
    glslang_shader_t *shader = glslang_shader_create(&input);
    if (glslang_shader_preprocess(shader, &input) && glslang_shader_parse(shader, &input))
        code =
            link_shader(shader, input.stage, input.messages, strstr(source, "#pragma debug(on)"));
    else
        fputs(glslang_shader_get_info_log(shader), stderr);
    glslang_shader_delete(shader);
    free(text);
    return code;
}

struct gpu_code spirv_from_glsl(const char *source, unsigned minor)
{
    return spirv_from_glsl_stage(VK_SHADER_STAGE_COMPUTE_BIT, source, minor);
}

struct gpu_code spirv_from_assembly(const char *source, unsigned minor)
{
    struct gpu_code code = {0};
    spv_context context = spvContextCreate(SPV_ENV_UNIVERSAL_1_6);
    spv_binary binary = NULL;
    spv_diagnostic diagnostic = NULL;
    if (spvTextToBinary(context, source, strlen(source), &binary, &diagnostic) == SPV_SUCCESS) {
        code = copy_code(binary->code, binary->wordCount);
        code.words[1] = 1 << 16 | minor << 8;
    } else {
        fprintf(stderr, "line %zu: %s\n", diagnostic->position.line + 1, diagnostic->error);
    }
    spvDiagnosticDestroy(diagnostic);
    spvBinaryDestroy(binary);
    spvContextDestroy(context);
    return code;
}
