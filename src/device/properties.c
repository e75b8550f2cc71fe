/* The limits and properties that Tuff reports. */
#include "runtime/compute/dispatch.h"
#include "runtime/dgc/sequences.h"
#include "runtime/graphics/rendering.h"
#include "runtime/graphics/state.h"
#include "runtime/image/descriptors.h"
#include "src/device/physical_device.h"

#include <stdio.h>
#include <string.h>
#include <xxhash.h>

#define SUBGROUP_OPERATIONS                                                       \
    (VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |               \
     VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |        \
     VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT | \
     VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT |           \
     VK_SUBGROUP_FEATURE_ROTATE_BIT | VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT)
#define STENCIL_RESOLVE_MODES \
    (VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT)

enum {
    MAX_VERTEX_BYTES = 16384,
    MAX_EMBEDDED_SAMPLERS = 4096,
};

static const VkPhysicalDeviceLimits LIMITS = {
    .maxComputeSharedMemorySize = TUFF_MAX_SHARED_BYTES,
    .maxComputeWorkGroupCount = {TUFF_MAX_GROUP_COUNT_X, TUFF_MAX_GROUP_COUNT_YZ,
                                 TUFF_MAX_GROUP_COUNT_YZ},
    .maxComputeWorkGroupInvocations = TUFF_MAX_WORKGROUP_INVOCATIONS,
    .maxComputeWorkGroupSize = {TUFF_MAX_WORKGROUP_INVOCATIONS, TUFF_MAX_WORKGROUP_INVOCATIONS,
                                TUFF_MAX_WORKGROUP_INVOCATIONS},
    .maxPushConstantsSize = TUFF_MAX_PUSH_CONSTANT_BYTES,
    .timestampComputeAndGraphics = true,
    .timestampPeriod = 1,
    .discreteQueuePriorities = 2,

    /* Memory */
    .maxUniformBufferRange = UINT32_MAX,
    .maxStorageBufferRange = UINT32_MAX,
    .maxMemoryAllocationCount = 1 << 20,
    .bufferImageGranularity = 1,
    .minMemoryMapAlignment = TUFF_BUFFER_ALIGNMENT,
    .nonCoherentAtomSize = TUFF_BUFFER_ALIGNMENT,
    .optimalBufferCopyOffsetAlignment = TUFF_BUFFER_ALIGNMENT,
    .optimalBufferCopyRowPitchAlignment = TUFF_BUFFER_ALIGNMENT,
    .minTexelBufferOffsetAlignment = TUFF_DESCRIPTOR_OFFSET_ALIGNMENT,
    .minUniformBufferOffsetAlignment = TUFF_DESCRIPTOR_OFFSET_ALIGNMENT,
    .minStorageBufferOffsetAlignment = TUFF_DESCRIPTOR_OFFSET_ALIGNMENT,

    /* Descriptors */
    .maxBoundDescriptorSets = TUFF_MAX_DESCRIPTOR_SETS,
    .maxPerStageDescriptorSamplers = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorUniformBuffers = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorStorageBuffers = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorSampledImages = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorStorageImages = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorInputAttachments = TUFF_MAX_DESCRIPTORS,
    .maxPerStageResources = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetSamplers = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUniformBuffers = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetStorageBuffers = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetSampledImages = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetStorageImages = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetInputAttachments = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUniformBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetStorageBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,

    /* Images */
    .maxImageDimension1D = TUFF_MAX_IMAGE_SIDE,
    .maxImageDimension2D = TUFF_MAX_IMAGE_SIDE,
    .maxImageDimensionCube = TUFF_MAX_IMAGE_SIDE,
    .maxImageDimension3D = TUFF_MAX_VOLUME_SIDE,
    .maxImageArrayLayers = TUFF_MAX_IMAGE_LAYERS,
    .maxTexelBufferElements = TUFF_MAX_BUFFER_TEXELS,
    .maxSamplerAllocationCount = 1 << 20,
    .maxSamplerLodBias = TUFF_MAX_LOD_BIAS,
    .maxSamplerAnisotropy = TUFF_MAX_ANISOTROPY,
    .subTexelPrecisionBits = 8,
    .mipmapPrecisionBits = 8,
    .minTexelOffset = -32,
    .maxTexelOffset = 31,
    .minTexelGatherOffset = -32,
    .maxTexelGatherOffset = 31,
    .sampledImageColorSampleCounts = TUFF_SAMPLE_COUNTS,
    .sampledImageDepthSampleCounts = TUFF_SAMPLE_COUNTS,
    .sampledImageStencilSampleCounts = TUFF_SAMPLE_COUNTS,
    .sampledImageIntegerSampleCounts = TUFF_SAMPLE_COUNTS,
    .storageImageSampleCounts = TUFF_SAMPLE_COUNTS,

    /* Draws */
    .maxDrawIndexedIndexValue = UINT32_MAX,
    .maxDrawIndirectCount = UINT32_MAX,
    .maxVertexInputAttributes = TUFF_MAX_LOCATIONS,
    .maxVertexInputBindings = TUFF_MAX_VERTEX_BINDINGS,
    .maxVertexInputAttributeOffset = MAX_VERTEX_BYTES - 1,
    .maxVertexInputBindingStride = MAX_VERTEX_BYTES,
    .maxVertexOutputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxFragmentInputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxClipDistances = TUFF_MAX_DISTANCES,
    .maxCullDistances = TUFF_MAX_DISTANCES,
    .maxCombinedClipAndCullDistances = TUFF_MAX_DISTANCES,
    .maxFragmentOutputAttachments = TUFF_MAX_COLOR_ATTACHMENTS,
    .maxFragmentDualSrcAttachments = 1,
    .maxFragmentCombinedOutputResources = TUFF_MAX_DESCRIPTORS,

    /* Tessellation and geometry shaders */
    .maxTessellationGenerationLevel = TUFF_MAX_TESSELLATION_LEVEL,
    .maxTessellationPatchSize = TUFF_MAX_PATCH_SIZE,
    .maxTessellationControlPerVertexInputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxTessellationControlPerVertexOutputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxTessellationControlPerPatchOutputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxTessellationControlTotalOutputComponents =
        4 * TUFF_MAX_LOCATIONS * (TUFF_MAX_PATCH_SIZE + 1),
    .maxTessellationEvaluationInputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxTessellationEvaluationOutputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxGeometryShaderInvocations = TUFF_MAX_GEOMETRY_INVOCATIONS,
    .maxGeometryInputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxGeometryOutputComponents = 4 * TUFF_MAX_LOCATIONS,
    .maxGeometryOutputVertices = TUFF_MAX_EMITTED_VERTICES,
    .maxGeometryTotalOutputComponents = 4 * TUFF_MAX_EMITTED_VERTICES,

    /* Rasterization */
    .maxViewports = TUFF_MAX_VIEWPORTS,
    .maxViewportDimensions = {TUFF_MAX_FRAMEBUFFER_SIDE, TUFF_MAX_FRAMEBUFFER_SIDE},
    .viewportBoundsRange = {-2 * TUFF_MAX_FRAMEBUFFER_SIDE, 2 * TUFF_MAX_FRAMEBUFFER_SIDE - 1},
    .viewportSubPixelBits = TUFF_SUBPIXEL_BITS,
    .subPixelPrecisionBits = TUFF_SUBPIXEL_BITS,
    .maxSampleMaskWords = 1,
    .maxColorAttachments = TUFF_MAX_COLOR_ATTACHMENTS,
    .maxFramebufferWidth = TUFF_MAX_FRAMEBUFFER_SIDE,
    .maxFramebufferHeight = TUFF_MAX_FRAMEBUFFER_SIDE,
    .maxFramebufferLayers = TUFF_MAX_FRAMEBUFFER_LAYERS,
    .framebufferColorSampleCounts = TUFF_SAMPLE_COUNTS,
    .framebufferDepthSampleCounts = TUFF_SAMPLE_COUNTS,
    .framebufferStencilSampleCounts = TUFF_SAMPLE_COUNTS,
    .framebufferNoAttachmentsSampleCounts = TUFF_SAMPLE_COUNTS,
    .standardSampleLocations = true,
    .minInterpolationOffset = -0.5F,
    .maxInterpolationOffset = 0.4375F,
    .subPixelInterpolationOffsetBits = 4,
    .pointSizeRange = {1, TUFF_MAX_POINT_SIZE},
    .pointSizeGranularity = 0.125F,
    .lineWidthRange = {1, TUFF_MAX_LINE_WIDTH},
    .lineWidthGranularity = 0.125F,
    .strictLines = true,
};

static const struct tuff_properties PROPERTIES = {
    /* Tuff has no driver id and claims no conformance, so both stay 0. */
    .driverName = "Tuff",
    .driverInfo = "Tuff " TUFF_VERSION,
    .shaderBinaryVersion = TUFF_SHADER_BINARY_VERSION,
    .maxTimelineSemaphoreValueDifference = UINT64_MAX,
    .maxCommandBufferNestingLevel = TUFF_MAX_NESTING_LEVEL,
    .minImportedHostPointerAlignment = TUFF_HOST_POINTER_ALIGNMENT,

    /* Shaders */
    .minSubgroupSize = TUFF_MIN_SUBGROUP_SIZE,
    .maxSubgroupSize = TUFF_MAX_SUBGROUP_SIZE,
    .maxComputeWorkgroupSubgroups = TUFF_MAX_WORKGROUP_INVOCATIONS / TUFF_MIN_SUBGROUP_SIZE,
    .subgroupSupportedStages = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_ALL_GRAPHICS,
    .subgroupQuadOperationsInAllStages = true,
    .requiredSubgroupSizeStages = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_ALL_GRAPHICS,
    .cooperativeMatrixSupportedStages = VK_SHADER_STAGE_COMPUTE_BIT,
    .subgroupSupportedOperations = SUBGROUP_OPERATIONS,
    .denormBehaviorIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
    .roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
    .shaderSignedZeroInfNanPreserveFloat16 = true,
    .shaderSignedZeroInfNanPreserveFloat32 = true,
    .shaderSignedZeroInfNanPreserveFloat64 = true,
    .shaderDenormPreserveFloat16 = true,
    .shaderDenormPreserveFloat32 = true,
    .shaderDenormPreserveFloat64 = true,
    .shaderDenormFlushToZeroFloat16 = true,
    .shaderDenormFlushToZeroFloat32 = true,
    .shaderDenormFlushToZeroFloat64 = true,
    .shaderRoundingModeRTEFloat16 = true,
    .shaderRoundingModeRTEFloat32 = true,
    .shaderRoundingModeRTEFloat64 = true,

    /* Descriptors */
    .maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX,
    .maxPerSetDescriptors = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindSamplers = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindUniformBuffers = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindStorageBuffers = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindSampledImages = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindStorageImages = TUFF_MAX_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindInputAttachments = TUFF_MAX_DESCRIPTORS,
    .maxPerStageUpdateAfterBindResources = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindSamplers = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindUniformBuffers = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindStorageBuffers = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindSampledImages = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindStorageImages = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindInputAttachments = TUFF_MAX_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetTotalUniformBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetTotalStorageBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetTotalBuffersDynamic = 2 * TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic = TUFF_MAX_DYNAMIC_BUFFERS,
    .maxDescriptorSetUpdateAfterBindTotalBuffersDynamic = 2 * TUFF_MAX_DYNAMIC_BUFFERS,
    .maxPushDescriptors = TUFF_MAX_PUSH_DESCRIPTORS,
    .maxInlineUniformBlockSize = TUFF_MAX_INLINE_BLOCK_BYTES,
    .maxInlineUniformTotalSize = TUFF_MAX_INLINE_BLOCK_BYTES * TUFF_MAX_INLINE_BLOCKS,
    .maxPerStageDescriptorInlineUniformBlocks = TUFF_MAX_INLINE_BLOCKS,
    .maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = TUFF_MAX_INLINE_BLOCKS,
    .maxDescriptorSetInlineUniformBlocks = TUFF_MAX_INLINE_BLOCKS,
    .maxDescriptorSetUpdateAfterBindInlineUniformBlocks = TUFF_MAX_INLINE_BLOCKS,
    .maxCombinedImageSamplerDescriptorCount = 1,
    .storageTexelBufferOffsetAlignmentBytes = TUFF_DESCRIPTOR_OFFSET_ALIGNMENT,
    .uniformTexelBufferOffsetAlignmentBytes = TUFF_DESCRIPTOR_OFFSET_ALIGNMENT,

    /* Descriptor buffers */
    .combinedImageSamplerDescriptorSingleArray = true,
    .bufferlessPushDescriptors = true,
    .allowSamplerImageViewPostSubmitCreation = true,
    .descriptorBufferOffsetAlignment = TUFF_BUFFER_DESCRIPTOR_BYTES,
    .maxDescriptorBufferBindings = TUFF_MAX_DESCRIPTOR_BUFFERS,
    .maxResourceDescriptorBufferBindings = TUFF_MAX_DESCRIPTOR_BUFFERS,
    .maxSamplerDescriptorBufferBindings = TUFF_MAX_DESCRIPTOR_BUFFERS,
    .maxEmbeddedImmutableSamplerBindings = TUFF_MAX_DESCRIPTOR_SETS,
    .maxEmbeddedImmutableSamplers = MAX_EMBEDDED_SAMPLERS,
    .bufferCaptureReplayDescriptorDataSize = TUFF_CAPTURE_BYTES,
    .imageCaptureReplayDescriptorDataSize = TUFF_CAPTURE_BYTES,
    .imageViewCaptureReplayDescriptorDataSize = TUFF_CAPTURE_BYTES,
    .samplerCaptureReplayDescriptorDataSize = TUFF_CAPTURE_BYTES,
    .samplerDescriptorSizeInBuffers = TUFF_SAMPLER_DESCRIPTOR_BYTES,
    .combinedImageSamplerDescriptorSize = TUFF_COMBINED_DESCRIPTOR_BYTES,
    .sampledImageDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .storageImageDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .inputAttachmentDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .uniformTexelBufferDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .robustUniformTexelBufferDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .storageTexelBufferDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .robustStorageTexelBufferDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .uniformBufferDescriptorSize = TUFF_BUFFER_DESCRIPTOR_BYTES,
    .robustUniformBufferDescriptorSize = TUFF_BUFFER_DESCRIPTOR_BYTES,
    .storageBufferDescriptorSize = TUFF_BUFFER_DESCRIPTOR_BYTES,
    .robustStorageBufferDescriptorSize = TUFF_BUFFER_DESCRIPTOR_BYTES,
    .maxSamplerDescriptorBufferRange = TUFF_MAX_DESCRIPTOR_RANGE,
    .maxResourceDescriptorBufferRange = TUFF_MAX_DESCRIPTOR_RANGE,
    .samplerDescriptorBufferAddressSpaceSize = UINT64_C(1) << 32,
    .resourceDescriptorBufferAddressSpaceSize = UINT64_C(1) << 32,
    .descriptorBufferAddressSpaceSize = UINT64_C(1) << 32,

    /* Descriptor heaps */
    .samplerHeapAlignment = TUFF_BUFFER_ALIGNMENT,
    .resourceHeapAlignment = TUFF_BUFFER_ALIGNMENT,
    .maxSamplerHeapSize = TUFF_MAX_DESCRIPTOR_RANGE,
    .maxResourceHeapSize = TUFF_MAX_DESCRIPTOR_RANGE,
    .samplerDescriptorSize = TUFF_SAMPLER_DESCRIPTOR_BYTES,
    .samplerDescriptorAlignment = TUFF_SAMPLER_DESCRIPTOR_BYTES,
    .imageDescriptorSize = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .imageDescriptorAlignment = TUFF_IMAGE_DESCRIPTOR_BYTES,
    .bufferDescriptorSize = TUFF_BUFFER_DESCRIPTOR_BYTES,
    .bufferDescriptorAlignment = TUFF_BUFFER_DESCRIPTOR_BYTES,
    .maxPushDataSize = TUFF_MAX_PUSH_CONSTANT_BYTES,
    .imageCaptureReplayOpaqueDataSize = TUFF_CAPTURE_BYTES,
    .maxDescriptorHeapEmbeddedSamplers = MAX_EMBEDDED_SAMPLERS,
    .samplerYcbcrConversionCount = 1,

    /* Images */
    .filterMinmaxSingleComponentFormats = true,
    .filterMinmaxImageComponentMapping = true,
    .depthStencilSwizzleOneSupport = true,
    .blockTexelViewCompatibleMultipleLayers = true,
    .identicalMemoryTypeRequirements = true,
    .rgba4OpaqueBlackSwizzled = true,
    .resolveSrgbFormatAppliesTransferFunction = true,
    .resolveSrgbFormatSupportsTransferFunctionControl = true,
    .maxCustomBorderColorSamplers = TUFF_MAX_CUSTOM_BORDERS,

    /* Bounds are always checked. */
    .robustBufferAccessUpdateAfterBind = true,
    .robustStorageBufferAccessSizeAlignment = TUFF_MIN_BUFFER_ALIGNMENT,
    .robustUniformBufferAccessSizeAlignment = TUFF_MIN_BUFFER_ALIGNMENT,
    .defaultRobustnessStorageBuffers =
        VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2,
    .defaultRobustnessUniformBuffers =
        VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2,
    .defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2,
    .defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2,

    /* Generated commands */
    .maxIndirectSequenceCount = TUFF_MAX_SEQUENCES,
    .maxIndirectCommandsTokenCount = TUFF_MAX_TOKENS,
    .maxIndirectCommandsTokenOffset = TUFF_MAX_TOKEN_OFFSET,
    .maxIndirectCommandsStreamCount = TUFF_MAX_STREAMS,
    .maxIndirectCommandsStreamStride = TUFF_MAX_STREAM_STRIDE,
    .maxIndirectCommandsIndirectStride = TUFF_MAX_STREAM_STRIDE,
    .maxIndirectPipelineCount = TUFF_MAX_EXECUTION_SET_SLOTS,
    .maxIndirectShaderObjectCount = TUFF_MAX_EXECUTION_SET_SLOTS,
    .minSequencesCountBufferOffsetAlignment = sizeof(uint32_t),
    .minSequencesIndexBufferOffsetAlignment = sizeof(uint32_t),
    .minIndirectCommandsBufferOffsetAlignment = sizeof(uint32_t),
    .supportedIndirectCommandsShaderStagesPipelineBinding =
        VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_ALL_GRAPHICS,
    .supportedIndirectCommandsShaderStagesShaderBinding =
        VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_ALL_GRAPHICS,
    .supportedIndirectCommandsShaderStages =
        VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_ALL_GRAPHICS,
    .supportedIndirectCommandsInputModes = VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT |
                                           VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT,
    .deviceGeneratedCommandsTransformFeedback = true,
    .deviceGeneratedCommandsMultiDrawIndirectCount = true,

    /* Graphics */
    .pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES,
    .earlyFragmentSampleMaskTestBeforeSampleCounting = true,
    .earlyFragmentMultisampleCoverageAfterSampleCounting = true,
    .lineSubPixelPrecisionBits = TUFF_SUBPIXEL_BITS,
    .defaultVertexAttributeValue = VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ZERO_KHR,
    .maxVertexAttribDivisor = UINT32_MAX,
    .supportsNonZeroFirstInstance = true,
    .maxMultiviewViewCount = TUFF_MAX_VIEWS,
    .maxMultiviewInstanceIndex = INT32_MAX,
    .supportedDepthResolveModes = STENCIL_RESOLVE_MODES | VK_RESOLVE_MODE_AVERAGE_BIT,
    .supportedStencilResolveModes = STENCIL_RESOLVE_MODES,
    .separateDepthStencilAttachmentAccess = true,
    .independentResolveNone = true,
    .independentResolve = true,
    .dynamicRenderingLocalReadDepthStencilAttachments = true,
    .dynamicRenderingLocalReadMultisampledAttachments = true,
    .framebufferIntegerColorSampleCounts = TUFF_SAMPLE_COUNTS,
    .maxMultiDrawCount = UINT32_MAX,
    .maxGraphicsShaderGroupCount = TUFF_MAX_SHADER_GROUPS,
    .nativeUnalignedPerformance = true,
    .dynamicPrimitiveTopologyUnrestricted = true,
    .graphicsPipelineLibraryFastLinking = true,
    .graphicsPipelineLibraryIndependentInterpolationDecoration = true,
    .provokingVertexModePerPipeline = true,
    .sampleLocationSampleCounts = TUFF_MOVABLE_SAMPLE_COUNTS,
    .maxSampleLocationGridSize = {1, 1},
    .sampleLocationCoordinateRange = {0, 0.9375F},
    .sampleLocationSubPixelBits = 4,
    .variableSampleLocations = true,
    .maxFragmentSize = {2, 2},
    .maxFragmentSizeAspectRatio = 2,
    .maxFragmentShadingRateCoverageSamples = 4 * TUFF_MAX_COARSE_SAMPLES,
    .maxFragmentShadingRateRasterizationSamples = (VkSampleCountFlagBits)TUFF_MAX_COARSE_SAMPLES,
    .advancedBlendMaxColorAttachments = TUFF_MAX_COLOR_ATTACHMENTS,
    .advancedBlendIndependentBlend = true,
    .advancedBlendNonPremultipliedSrcColor = true,
    .advancedBlendNonPremultipliedDstColor = true,
    .advancedBlendCorrelatedOverlap = true,
    .advancedBlendAllOperations = true,

    /* Transform feedback */
    .maxTransformFeedbackStreams = TUFF_MAX_VERTEX_STREAMS,
    .maxTransformFeedbackBuffers = TUFF_MAX_FEEDBACK_BUFFERS,
    .maxTransformFeedbackBufferSize = UINT32_MAX,
    .maxTransformFeedbackStreamDataSize = TUFF_MAX_FEEDBACK_STRIDE,
    .maxTransformFeedbackBufferDataSize = TUFF_MAX_FEEDBACK_STRIDE,
    .maxTransformFeedbackBufferDataStride = TUFF_MAX_FEEDBACK_STRIDE,
    .transformFeedbackQueries = true,
    .transformFeedbackStreamsLinesTriangles = true,
    .transformFeedbackRasterizationStreamSelect = true,
    .transformFeedbackDraw = true,
    .transformFeedbackPreservesTriangleFanProvokingVertex = true,
};

static void make_uuid(uint8_t uuid[VK_UUID_SIZE], const char *text, uint64_t seed)
{
    const XXH128_hash_t hash = XXH3_128bits_withSeed(text, strlen(text), seed);
    memcpy(uuid, &hash, VK_UUID_SIZE);
}

/* Machine code is good only for the build and the kind of CPU that made it. */
static void make_uuids(struct tuff_physical_device *physical)
{
    size_t size;
    const void *build_id = tuff_host_build_id(&size);
    const uint64_t build = build_id ? XXH3_64bits(build_id, size) : tuff_now();
    char target[128];
    tuff_compiler_describe_target(physical->isa, target, sizeof target);

    make_uuid(physical->properties.deviceUUID, "Tuff CPU", 0);
    make_uuid(physical->properties.optimalTilingLayoutUUID, "Tuff rows, version 1", 0);
    make_uuid(physical->properties.driverUUID, PROPERTIES.driverInfo, build);
    make_uuid(physical->properties.shaderBinaryUUID, target, build);
    make_uuid(physical->core_properties.pipelineCacheUUID, target, build);
}

void tuff_physical_device_describe(struct tuff_physical_device *physical,
                                   const struct tuff_options *options)
{
    VkPhysicalDeviceProperties *core = &physical->core_properties;
    *core = (VkPhysicalDeviceProperties){
        .apiVersion = TUFF_API_VERSION,
        .driverVersion =
            VK_MAKE_API_VERSION(0, TUFF_VERSION_MAJOR, TUFF_VERSION_MINOR, TUFF_VERSION_PATCH),
        .deviceType = options->device_type,
        .limits = LIMITS,
    };
    snprintf(core->deviceName, sizeof core->deviceName, "Tuff (CPU, %u thread%s)",
             physical->thread_count, physical->thread_count == 1 ? "" : "s");

    struct tuff_properties *properties = &physical->properties;
    *properties = PROPERTIES;
    properties->subgroupSize = options->subgroup_size;
    properties->maxMemoryAllocationSize = tuff_max(physical->heap_size, 1U << 30);
    properties->maxBufferSize = properties->maxMemoryAllocationSize;

    const bool accelerated = tuff_compiler_accelerates_dot_products(physical->isa);
    properties->integerDotProduct4x8BitPackedUnsignedAccelerated = accelerated;
    properties->integerDotProduct4x8BitPackedSignedAccelerated = accelerated;
    properties->integerDotProduct4x8BitPackedMixedSignednessAccelerated = accelerated;
    make_uuids(physical);
}
