/* Validation by SPIRV-Tools. */
#include "shader_compiler/spirv/spirv.h"

#include <spirv-tools/libspirv.h>
#include <stdio.h>

/* The validator quotes instructions on lines of their own, and names from the module. */
static void copy_as_one_line(struct tuff_compile_message *message, const char *text)
{
    size_t length = 0;
    for (bool in_gap = false; *text && length + 2 < sizeof message->text; text++) {
        bool is_gap = (unsigned char)*text <= ' ';
        if (!is_gap && in_gap && length)
            message->text[length++] = ' ';
        if (!is_gap)
            message->text[length++] = *text;
        in_gap = is_gap;
    }
    message->text[length] = 0;
}

bool spirv_lint(const uint32_t *words, size_t word_count, struct tuff_compile_message *objection)
{
    spv_context context = spvContextCreate(SPV_ENV_VULKAN_1_3);
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetScalarBlockLayout(options, true);
    spvValidatorOptionsSetWorkgroupScalarBlockLayout(options, true);
    spvValidatorOptionsSetAllowLocalSizeId(options, true);
    spvValidatorOptionsSetAllowOffsetTextureOperand(options, true);
    spvValidatorOptionsSetAllowVulkan32BitBitwise(options, true);
    spvValidatorOptionsSetFriendlyNames(options, false);

    spv_diagnostic diagnostic = NULL;
    spv_const_binary_t binary = {words, word_count};
    bool is_valid = spvValidateWithOptions(context, options, &binary, &diagnostic) == SPV_SUCCESS;
    if (!is_valid)
        copy_as_one_line(objection, diagnostic ? diagnostic->error : "no reason given");

    spvDiagnosticDestroy(diagnostic);
    spvValidatorOptionsDestroy(options);
    spvContextDestroy(context);
    return is_valid;
}
