/* Goes through a module's declarations, then inlines its entry point. */
#include "shader_compiler/spirv/spirv.h"

#include "shader_compiler/spirv/control_flow.h"
#include "shader_compiler/spirv/emission.h"
#include "shader_compiler/spirv/execution_modes.h"
#include "shader_compiler/spirv/fragments.h"
#include "shader_compiler/spirv/instructions.h"
#include "shader_compiler/spirv/interface.h"
#include "shader_compiler/spirv/lines.h"
#include "shader_compiler/spirv/type_declarations.h"
#include "shader_compiler/spirv/variables.h"

#include <string.h>

/* Capabilities that only another stage can use are here too: a module may hold such stages. */
static const SpvCapability capabilities[] = {
    SpvCapabilityMatrix,
    SpvCapabilityShader,
    SpvCapabilityGeometry,
    SpvCapabilityTessellation,
    SpvCapabilityGeometryPointSize,
    SpvCapabilityTessellationPointSize,
    SpvCapabilityGeometryStreams,
    SpvCapabilityTransformFeedback,
    SpvCapabilityStencilExportEXT,
    SpvCapabilitySampleMaskPostDepthCoverage,
    SpvCapabilityFragmentShaderPixelInterlockEXT,
    SpvCapabilityFragmentShaderSampleInterlockEXT,
    SpvCapabilityComputeDerivativeGroupQuadsKHR,
    SpvCapabilityComputeDerivativeGroupLinearKHR,
    SpvCapabilityQuadControlKHR,
    SpvCapabilityFragmentShadingRateKHR,
    SpvCapabilityShaderClockKHR,
    SpvCapabilityClipDistance,
    SpvCapabilityCullDistance,
    SpvCapabilityDerivativeControl,
    SpvCapabilityDrawParameters,
    SpvCapabilityMultiView,
    SpvCapabilityDemoteToHelperInvocation,
    SpvCapabilityInputAttachment,
    SpvCapabilityInputAttachmentArrayDynamicIndexing,
    SpvCapabilityInputAttachmentArrayNonUniformIndexing,
    SpvCapabilityMultiViewport,
    SpvCapabilityShaderLayer,
    SpvCapabilityShaderViewportIndex,
    SpvCapabilityShaderViewportIndexLayerEXT,
    SpvCapabilityStorageInputOutput16,
    SpvCapabilityDeviceGroup,
    SpvCapabilityFloat16,
    SpvCapabilityFloat64,
    SpvCapabilityInt8,
    SpvCapabilityInt16,
    SpvCapabilityInt64,
    SpvCapabilityInt64Atomics,
    SpvCapabilityStorageBuffer16BitAccess,
    SpvCapabilityUniformAndStorageBuffer16BitAccess,
    SpvCapabilityStoragePushConstant16,
    SpvCapabilityStorageBuffer8BitAccess,
    SpvCapabilityUniformAndStorageBuffer8BitAccess,
    SpvCapabilityStoragePushConstant8,
    SpvCapabilityUniformBufferArrayDynamicIndexing,
    SpvCapabilityStorageBufferArrayDynamicIndexing,
    SpvCapabilityShaderNonUniform,
    SpvCapabilityRuntimeDescriptorArray,
    SpvCapabilityUniformBufferArrayNonUniformIndexing,
    SpvCapabilityStorageBufferArrayNonUniformIndexing,
    SpvCapabilitySampleRateShading,
    SpvCapabilityInterpolationFunction,
    SpvCapabilitySampled1D,
    SpvCapabilityImage1D,
    SpvCapabilitySampledBuffer,
    SpvCapabilityImageBuffer,
    SpvCapabilitySampledCubeArray,
    SpvCapabilityImageCubeArray,
    SpvCapabilityImageQuery,
    SpvCapabilityMinLod,
    SpvCapabilityImageGatherExtended,
    SpvCapabilityStorageImageExtendedFormats,
    SpvCapabilityStorageImageMultisample,
    SpvCapabilityImageMSArray,
    SpvCapabilityStorageImageReadWithoutFormat,
    SpvCapabilityStorageImageWriteWithoutFormat,
    SpvCapabilityInt64ImageEXT,
    SpvCapabilitySampledImageArrayDynamicIndexing,
    SpvCapabilityStorageImageArrayDynamicIndexing,
    SpvCapabilityUniformTexelBufferArrayDynamicIndexing,
    SpvCapabilityStorageTexelBufferArrayDynamicIndexing,
    SpvCapabilitySampledImageArrayNonUniformIndexing,
    SpvCapabilityStorageImageArrayNonUniformIndexing,
    SpvCapabilityUniformTexelBufferArrayNonUniformIndexing,
    SpvCapabilityStorageTexelBufferArrayNonUniformIndexing,
    SpvCapabilityGroupNonUniform,
    SpvCapabilityGroupNonUniformVote,
    SpvCapabilityGroupNonUniformArithmetic,
    SpvCapabilityGroupNonUniformBallot,
    SpvCapabilityGroupNonUniformShuffle,
    SpvCapabilityGroupNonUniformShuffleRelative,
    SpvCapabilityGroupNonUniformClustered,
    SpvCapabilityGroupNonUniformQuad,
    SpvCapabilityGroupNonUniformRotateKHR,
    SpvCapabilitySubgroupBallotKHR,
    SpvCapabilitySubgroupVoteKHR,
    SpvCapabilityVariablePointers,
    SpvCapabilityVariablePointersStorageBuffer,
    SpvCapabilityPhysicalStorageBufferAddresses,
    SpvCapabilityUntypedPointersKHR,
    SpvCapabilityDescriptorHeapEXT,
    SpvCapabilityWorkgroupMemoryExplicitLayoutKHR,
    SpvCapabilityWorkgroupMemoryExplicitLayout8BitAccessKHR,
    SpvCapabilityWorkgroupMemoryExplicitLayout16BitAccessKHR,
    SpvCapabilityVulkanMemoryModel,
    SpvCapabilityVulkanMemoryModelDeviceScope,
    SpvCapabilityDenormPreserve,
    SpvCapabilityDenormFlushToZero,
    SpvCapabilitySignedZeroInfNanPreserve,
    SpvCapabilityRoundingModeRTE,
    SpvCapabilityFloatControls2,
    SpvCapabilityFMAKHR,
    SpvCapabilityAtomicFloat16AddEXT,
    SpvCapabilityAtomicFloat32AddEXT,
    SpvCapabilityAtomicFloat64AddEXT,
    SpvCapabilityAtomicFloat16MinMaxEXT,
    SpvCapabilityAtomicFloat32MinMaxEXT,
    SpvCapabilityAtomicFloat64MinMaxEXT,
    SpvCapabilityDotProduct,
    SpvCapabilityDotProductInputAll,
    SpvCapabilityDotProductInput4x8Bit,
    SpvCapabilityDotProductInput4x8BitPacked,
    SpvCapabilityCooperativeMatrixKHR,
    SpvCapabilityBFloat16TypeKHR,
    SpvCapabilityBFloat16DotProductKHR,
    SpvCapabilityBFloat16CooperativeMatrixKHR,
    SpvCapabilityExpectAssumeKHR,
    SpvCapabilityReplicatedCompositesEXT,
};

static void check_capability(struct spirv_translator *t)
{
    for (size_t i = 0; i < IR_LENGTH(capabilities); i++)
        if (capabilities[i] == spirv_word(t, 0))
            return;
    spirv_unsupported(t, "capability %s (%u)", SpvCapabilityToString(spirv_word(t, 0)),
                      spirv_word(t, 0));
}

static uint64_t cooperative_matrix_length(struct spirv_translator *t)
{
    uint64_t rows = spirv_constant(t, spirv_word(t, 2));
    if (spirv_constant(t, spirv_word(t, 1)) != SpvScopeSubgroup ||
        (rows != IR_MATRIX_SIZE && rows != IR_MATRIX_SIZE / 2) ||
        spirv_constant(t, spirv_word(t, 3)) != IR_MATRIX_SIZE)
        spirv_unsupported(t, "a cooperative matrix other than 16x16 or 8x16 at subgroup scope");
    return rows * IR_MATRIX_SIZE / t->shader->info.subgroup_size;
}

static void translate_declaration(struct spirv_translator *t)
{
    SpvOp op = t->instr->op;
    switch (op) {
    case SpvOpCapability:
        check_capability(t);
        break;
    case SpvOpSource:
        spirv_declare_source(t);
        break;
    case SpvOpTypeArray:
        spirv_declare_type(t, spirv_constant(t, spirv_word(t, 1)));
        break;
    case SpvOpTypeCooperativeMatrixKHR:
        spirv_declare_type(t, cooperative_matrix_length(t));
        break;
    case SpvOpVariable:
    case SpvOpUntypedVariableKHR:
        spirv_defer_variable(t);
        break;
    case SpvOpTypeBufferEXT:
        spirv_declare_type(t, 0);
        break;
    case SpvOpConstantSizeOfEXT:
        spirv_define_scalar(t, ir_constant(t->shader, ir_max(spirv_result_type(t)->bits, 8),
                                           spirv_type(t, spirv_word(t, 0))->size));
        break;
    case SpvOpUndef:
    case SpvOpConstantCompositeReplicateEXT:
    case SpvOpSpecConstantCompositeReplicateEXT:
        spirv_translate_instr(t);
        break;
    default:
        if ((op >= SpvOpTypeVoid && op <= SpvOpTypeForwardPointer) ||
            op == SpvOpTypeUntypedPointerKHR)
            spirv_declare_type(t, 0);
        else if (op >= SpvOpConstantTrue && op <= SpvOpSpecConstantOp)
            spirv_translate_instr(t);
    }
}

static const SpvExecutionModel models[] = {
    [TUFF_COMPUTE_SHADER] = SpvExecutionModelGLCompute,
    [TUFF_VERTEX_SHADER] = SpvExecutionModelVertex,
    [TUFF_CONTROL_SHADER] = SpvExecutionModelTessellationControl,
    [TUFF_EVALUATION_SHADER] = SpvExecutionModelTessellationEvaluation,
    [TUFF_GEOMETRY_SHADER] = SpvExecutionModelGeometry,
    [TUFF_FRAGMENT_SHADER] = SpvExecutionModelFragment,
};

enum tuff_shader_stage spirv_guess_stage(const uint32_t *words, size_t word_count, const char *name)
{
    const size_t header_words = 5, name_at = 3, name_bytes = strlen(name) + 1;
    for (size_t at = header_words; at + name_at + (name_bytes + 3) / 4 <= word_count;
         at += ir_max(words[at] >> SpvWordCountShift, 1)) {
        if ((words[at] & SpvOpCodeMask) != SpvOpEntryPoint ||
            memcmp(words + at + name_at, name, name_bytes) != 0)
            continue;
        for (size_t stage = 0; stage < IR_LENGTH(models); stage++)
            if (models[stage] == words[at + 1])
                return stage;
    }
    return TUFF_COMPUTE_SHADER;
}

static const struct spirv_instr *find_entry_point(struct spirv_translator *t)
{
    for (uint32_t i = 0; i < t->instrs.count; i++) {
        t->instr = &t->instrs.items[i];
        if (t->instr->op == SpvOpEntryPoint && spirv_word(t, 0) == models[t->request->stage] &&
            !strcmp(spirv_string_of(t, t->instr, 2), t->request->entry_point))
            return t->instr;
    }
    t->instr = NULL;
    spirv_invalid(t, "the module has no %s entry point named \"%s\"",
                  tuff_stage_name(t->request->stage), t->request->entry_point);
}

/* The root holds the set-up of global variables, and then the entry point's block. */
static void begin_shader(struct spirv_translator *t)
{
    t->shader = ir_shader_create(t->context);
    t->shader->info.subgroup_size = t->request->subgroup_size;
    t->shader->info.stage = t->request->stage;
    t->shader->debugging = t->request->debugging;
    t->shader->name = t->request->name;
    struct ir_builder b = {.shader = t->shader, .body = &t->shader->root->scope->bodies[0]};
    t->entry = ir_begin_scope(&b, IR_BLOCK, NULL);
    ir_jump(&b, t->entry);
    ir_end_scope(&b, t->entry);
    ir_jump(&b, t->shader->root);
    t->b = ir_builder_before(t->shader, t->entry);
    t->b.flags = IR_EXACT;
    t->images.b = &t->b;
}

/* At the OpEntryPoint. */
static void begin_stage(struct spirv_translator *t)
{
    struct ir_builder *b = &t->b;
    const enum tuff_shader_stage stage = t->request->stage;
    if (stage == TUFF_FRAGMENT_SHADER)
        spirv_begin_fragment(t);
    if (stage == TUFF_GEOMETRY_SHADER)
        spirv_begin_emission(t);
    /* If the evaluation shader says how large a patch is, this one has room for any. */
    if (stage == TUFF_CONTROL_SHADER && !t->shader->info.tessellation.patch_size)
        ir_jump_if(b,
                   ir_binary(b, IR_ULE,
                             ir_stage_word(b, offsetof(struct tuff_stage_context, output_size)),
                             ir_input(b, IR_LOCAL_ID, 0)),
                   t->shader->root);
    if (stage != TUFF_COMPUTE_SHADER)
        spirv_survey_interface(t);
}

struct ir_shader *spirv_translate(struct ir_context *context,
                                  const struct tuff_compile_request *request,
                                  bool keeps_large_values_whole)
{
    struct spirv_translator translator = {.context = context,
                                          .request = request,
                                          .keeps_large_values_whole = keeps_large_values_whole},
                            *t = &translator;
    spirv_parse(t);
    begin_shader(t);
    for (t->instr = t->instrs.items;
         t->instr->op != SpvOpFunction && t->instr->op != SpvOpFunctionEnd; t->instr++)
        translate_declaration(t);

    const struct spirv_instr *entry = find_entry_point(t);
    const uint32_t function = spirv_word(t, 1);
    spirv_apply_execution_modes(t, function);
    t->instr = entry;
    begin_stage(t);
    spirv_inline_entry_point(t, function);
    if (t->emitted)
        spirv_end_emission(t);
    else if (!tuff_has_workgroups(request->stage))
        spirv_write_outputs(t);
    if (t->zeroes_shared_memory)
        spirv_zero_shared_memory(t);
    return t->shader;
}
