/* Modes for another stage than the shader's own are noted too, and never read. */
#include "shader_compiler/spirv/execution_modes.h"

#include "shader_compiler/spirv/float_formats.h"

static uint32_t read_count(struct spirv_translator *t, uint32_t least, uint32_t most)
{
    const uint32_t count = spirv_word(t, 2);
    if (count < least || count > most)
        spirv_unsupported(t, "%s %u, which is not from %u to %u,",
                          SpvExecutionModeToString(spirv_word(t, 1)), count, least, most);
    return count;
}

static bool apply_primitive_mode(struct spirv_translator *t, SpvExecutionMode mode)
{
    struct tuff_tessellation_modes *tessellation = &t->shader->info.tessellation;
    struct tuff_geometry_modes *geometry = &t->shader->info.geometry;
    switch (mode) {
    case SpvExecutionModeTriangles:
    case SpvExecutionModeQuads:
    case SpvExecutionModeIsolines:
        tessellation->domain = mode == SpvExecutionModeTriangles ? TUFF_TRIANGLE_DOMAIN
                               : mode == SpvExecutionModeQuads   ? TUFF_QUAD_DOMAIN
                                                                 : TUFF_ISOLINE_DOMAIN;
        break;
    case SpvExecutionModeSpacingEqual:
    case SpvExecutionModeSpacingFractionalEven:
    case SpvExecutionModeSpacingFractionalOdd:
        tessellation->spacing = TUFF_EQUAL_SPACING + (mode - SpvExecutionModeSpacingEqual);
        break;
    case SpvExecutionModeVertexOrderCw:
        tessellation->is_clockwise = true;
        break;
    case SpvExecutionModePointMode:
        tessellation->makes_points = true;
        break;
    case SpvExecutionModeOutputVertices:
        if (t->request->stage == TUFF_GEOMETRY_SHADER)
            geometry->most_vertices = read_count(t, 0, TUFF_MAX_EMITTED_VERTICES);
        else
            tessellation->patch_size = read_count(t, 1, TUFF_MAX_PATCH_SIZE);
        break;
    case SpvExecutionModeInvocations:
        geometry->invocations = read_count(t, 1, TUFF_MAX_GEOMETRY_INVOCATIONS);
        break;
    case SpvExecutionModeOutputPoints:
    case SpvExecutionModeOutputLineStrip:
    case SpvExecutionModeOutputTriangleStrip:
        geometry->shape = TUFF_POINT + (mode - SpvExecutionModeOutputPoints);
        break;
    case SpvExecutionModeXfb:
        t->captures = t->request->stage != TUFF_CONTROL_SHADER;
        break;
    /* The draw's topology says what comes in. */
    case SpvExecutionModeInputPoints:
    case SpvExecutionModeInputLines:
    case SpvExecutionModeInputLinesAdjacency:
    case SpvExecutionModeInputTrianglesAdjacency:
    case SpvExecutionModeVertexOrderCcw:
        break;
    default:
        return false;
    }
    return true;
}

static void apply_execution_mode(struct spirv_translator *t)
{
    SpvExecutionMode mode = spirv_word(t, 1);
    switch (mode) {
    case SpvExecutionModeLocalSize:
    case SpvExecutionModeLocalSizeId:
        for (unsigned axis = 0; axis < 3; axis++) {
            uint32_t word = spirv_word(t, 2 + axis);
            t->shader->info.workgroup_size[axis] =
                mode == SpvExecutionModeLocalSize ? word : spirv_constant(t, word);
        }
        break;
    case SpvExecutionModeDenormFlushToZero:
        spirv_float_mode(t, spirv_word(t, 2))->flush_denormals = true;
        break;
    case SpvExecutionModeSignedZeroInfNanPreserve:
        spirv_float_mode(t, spirv_word(t, 2))->keeps_signed_zeros = true;
        break;
    case SpvExecutionModeFPFastMathDefault:
        spirv_apply_fast_math(spirv_float_mode(t, spirv_type(t, spirv_word(t, 2))->bits),
                              spirv_constant(t, spirv_word(t, 3)));
        break;
    case SpvExecutionModeEarlyFragmentTests:
        t->shader->info.tests_early = true;
        break;
    case SpvExecutionModePostDepthCoverage:
        t->shader->info.sees_tested_coverage = true;
        break;
    case SpvExecutionModePixelInterlockOrderedEXT:
    case SpvExecutionModePixelInterlockUnorderedEXT:
    case SpvExecutionModeSampleInterlockOrderedEXT:
    case SpvExecutionModeSampleInterlockUnorderedEXT:
        t->shader->info.interlocks = true;
        break;
    case SpvExecutionModeDerivativeGroupQuadsKHR:
    case SpvExecutionModeDerivativeGroupLinearKHR:
        t->shader->info.has_quads = true;
        t->has_square_quads = mode == SpvExecutionModeDerivativeGroupQuadsKHR;
        break;
    /* These ask for what every shader gets, or make promises that nothing relies on. */
    case SpvExecutionModeOriginUpperLeft:
    case SpvExecutionModeDepthReplacing:
    case SpvExecutionModeDepthGreater:
    case SpvExecutionModeDepthLess:
    case SpvExecutionModeDepthUnchanged:
    case SpvExecutionModeStencilRefReplacingEXT:
    case SpvExecutionModeQuadDerivativesKHR:
    case SpvExecutionModeRequireFullQuadsKHR:
    case SpvExecutionModeDenormPreserve:
    case SpvExecutionModeRoundingModeRTE:
    case SpvExecutionModeSubgroupUniformControlFlowKHR:
    case SpvExecutionModeMaximallyReconvergesKHR:
        break;
    default:
        if (!apply_primitive_mode(t, mode))
            spirv_unsupported(t, "execution mode %s", SpvExecutionModeToString(mode));
    }
}

/* A constant decorated as the workgroup size overrides the execution mode, which precedes it. */
static void apply_workgroup_size_constant(struct spirv_translator *t)
{
    const struct spirv_decoration *builtin =
        spirv_decoration(t, t->instr->result_id, SpvDecorationBuiltIn);
    for (unsigned axis = 0; builtin && builtin->value == SpvBuiltInWorkgroupSize && axis < 3;
         axis++)
        t->shader->info.workgroup_size[axis] = spirv_constant(t, spirv_word(t, axis));
}

void spirv_apply_execution_modes(struct spirv_translator *t, uint32_t function)
{
    t->shader->info.geometry = (struct tuff_geometry_modes){TUFF_POINT, .invocations = 1};
    for (t->instr = t->instrs.items; t->instr->op != SpvOpFunctionEnd; t->instr++) {
        SpvOp op = t->instr->op;
        if ((op == SpvOpExecutionMode || op == SpvOpExecutionModeId) &&
            spirv_word(t, 0) == function)
            apply_execution_mode(t);
        if (op == SpvOpConstantComposite || op == SpvOpSpecConstantComposite)
            apply_workgroup_size_constant(t);
    }
    t->instr = NULL;
    uint32_t *size = t->shader->info.workgroup_size;
    if (t->request->stage != TUFF_COMPUTE_SHADER)
        size[0] = size[1] = size[2] = 1;
    if (t->request->stage == TUFF_CONTROL_SHADER)
        size[0] = t->shader->info.tessellation.patch_size ? t->shader->info.tessellation.patch_size
                                                          : TUFF_MAX_PATCH_SIZE;
    spirv_require(t, size[0] && size[1] && size[2], "the entry point has no workgroup size");
    if ((double)size[0] * size[1] * size[2] > TUFF_MAX_WORKGROUP_INVOCATIONS)
        spirv_unsupported(t, "a workgroup of %u x %u x %u, over %d invocations,", size[0], size[1],
                          size[2], TUFF_MAX_WORKGROUP_INVOCATIONS);
}
