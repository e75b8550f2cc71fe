/* Translates the layouts of both extensions into one form. */
#include "src/dgc/commands_layout.h"

#include "src/memory/memory.h"

#define NV_VUID(rule) "VUID-VkIndirectCommandsLayoutCreateInfoNV-" rule
#define EXT_VUID(rule) "VUID-VkIndirectCommandsLayoutCreateInfoEXT-" rule

enum token_kind {
    TOKEN_NOT_FOR_COMPUTE,
    TOKEN_PIPELINE_ADDRESS,
    TOKEN_SET_INDEX,
    TOKEN_PUSH_CONSTANTS,
    TOKEN_SEQUENCE_INDEX,
    TOKEN_DISPATCH,
};

struct token {
    enum token_kind kind;
    struct tuff_token source;
    uint32_t push_offset;
    uint32_t push_size;
};

/* What each extension calls its layout and the rules that they share. */
struct dialect {
    struct tuff_object_class class;
    const char *call;
    const char *token_count_vuid;
    const char *kernel_first_vuid;
    const char *dispatch_last_vuid;
    const char *offset_vuid;
    const char *push_range_vuid;
    const char *stride_vuid;
};

static const struct dialect NV = {
    {VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_NV, "indirect commands layout",
     "vkDestroyIndirectCommandsLayoutNV",
     "VUID-vkDestroyIndirectCommandsLayoutNV-indirectCommandsLayout-02938"},
    "vkCreateIndirectCommandsLayoutNV",
    NV_VUID("tokenCount-02931"),
    NV_VUID("pTokens-09585"),
    NV_VUID("pTokens-02935"),
    "VUID-VkIndirectCommandsLayoutTokenNV-offset-02952",
    "VUID-VkIndirectCommandsLayoutTokenNV-tokenType-02981",
    NV_VUID("pStreamStrides-02937"),
};

static const struct dialect EXT = {
    {VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT, "indirect commands layout",
     "vkDestroyIndirectCommandsLayoutEXT",
     "VUID-vkDestroyIndirectCommandsLayoutEXT-indirectCommandsLayout-11114"},
    "vkCreateIndirectCommandsLayoutEXT",
    EXT_VUID("tokenCount-11092"),
    EXT_VUID("pTokens-11139"),
    EXT_VUID("pTokens-11100"),
    "VUID-VkIndirectCommandsLayoutTokenEXT-offset-11124",
    "VUID-VkIndirectCommandsPushConstantTokenEXT-updateRange-11132",
    EXT_VUID("indirectStride-11090"),
};

static VkResult create(struct tuff_device *device, const struct dialect *dialect,
                       uint32_t token_count, const uint32_t *strides, uint32_t stream_count,
                       const VkAllocationCallbacks *allocator, struct tuff_commands_layout **result)
{
    if (token_count > TUFF_MAX_TOKENS)
        return tuff_refuse(&device->object, dialect->call, dialect->token_count_vuid,
                           "%u tokens are more than maxIndirectCommandsTokenCount.", token_count);
    for (uint32_t i = 0; i < stream_count; i++) {
        if (strides[i] > TUFF_MAX_STREAM_STRIDE)
            return tuff_refuse(&device->object, dialect->call, dialect->stride_vuid,
                               "the stride %u is above the limit of %d.", strides[i],
                               TUFF_MAX_STREAM_STRIDE);
    }

    struct tuff_commands_layout *layout =
        tuff_object_create(&device->registry, &dialect->class,
                           sizeof *layout + token_count * sizeof *layout->pushes, allocator);
    if (!layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    layout->sequence.stream_count = stream_count;
    for (uint32_t i = 0; i < stream_count; i++)
        layout->sequence.strides[i] = strides[i];
    layout->sequence.packet_bytes = sizeof(struct tuff_packet);
    layout->sequence.pushes = layout->pushes;
    *result = layout;
    return VK_SUCCESS;
}

/* Tokens that continue each other, in the stream and in the push constants, become one copy. */
static void add_push(struct tuff_sequence_layout *sequence, const struct token *token)
{
    const bool is_index = token->kind == TOKEN_SEQUENCE_INDEX;
    struct tuff_push_token *last =
        sequence->push_count ? &sequence->pushes[sequence->push_count - 1] : NULL;
    if (last && !last->is_sequence_index && !is_index &&
        last->source.stream == token->source.stream &&
        last->source.offset + last->size == token->source.offset &&
        last->push_offset + last->size == token->push_offset)
        last->size += token->push_size;
    else
        sequence->pushes[sequence->push_count++] =
            (struct tuff_push_token){token->source, is_index, token->push_offset, token->push_size};
    sequence->packet_bytes += token->push_size;
    sequence->push_end =
        (uint32_t)tuff_max(sequence->push_end, token->push_offset + token->push_size);
}

static VkResult check_token(const struct tuff_commands_layout *layout,
                            const struct dialect *dialect, uint32_t index,
                            const struct token *token)
{
    const struct tuff_object *subject = &tuff_device_of(&layout->object)->object;
    const bool picks_kernel =
        token->kind == TOKEN_PIPELINE_ADDRESS || token->kind == TOKEN_SET_INDEX;
    if (token->kind == TOKEN_NOT_FOR_COMPUTE)
        return tuff_refuse(subject, dialect->call, NULL,
                           "token %u is not one for compute, and Tuff generates only dispatches. "
                           "Record indirect draws instead.",
                           index);
    if (layout->has_dispatch)
        return tuff_refuse(subject, dialect->call, dialect->dispatch_last_vuid,
                           "token %u follows the dispatch token, which must be the last.", index);
    if (picks_kernel && index > 0)
        return tuff_refuse(subject, dialect->call, dialect->kernel_first_vuid,
                           "token %u chooses the pipeline, which only the first may do.", index);
    if (token->source.stream >= layout->sequence.stream_count)
        return tuff_refuse(
            subject, dialect->call, "VUID-VkIndirectCommandsLayoutTokenNV-stream-02951",
            "token %u reads stream %u, which the layout lacks.", index, token->source.stream);
    if (token->source.offset > TUFF_MAX_TOKEN_OFFSET)
        return tuff_refuse(subject, dialect->call, dialect->offset_vuid,
                           "token %u lies beyond maxIndirectCommandsTokenOffset.", index);
    if ((token->push_offset | token->push_size) % sizeof(uint32_t) != 0 ||
        !tuff_range_fits(token->push_offset, token->push_size, TUFF_MAX_PUSH_CONSTANT_BYTES) ||
        layout->sequence.packet_bytes + token->push_size > TUFF_MAX_PACKET_BYTES ||
        (token->kind == TOKEN_SEQUENCE_INDEX && token->push_size != sizeof(uint32_t)))
        return tuff_refuse(subject, dialect->call, dialect->push_range_vuid,
                           "token %u cannot push %u bytes at offset %u.", index, token->push_size,
                           token->push_offset);
    return VK_SUCCESS;
}

static VkResult add_token(struct tuff_commands_layout *layout, const struct dialect *dialect,
                          uint32_t index, struct token token)
{
    const VkResult result = check_token(layout, dialect, index, &token);
    if (result != VK_SUCCESS)
        return result;

    struct tuff_sequence_layout *sequence = &layout->sequence;
    size_t bytes_read = token.push_size;
    if (token.kind == TOKEN_DISPATCH) {
        layout->has_dispatch = true;
        sequence->dispatch_token = token.source;
        bytes_read = sizeof(VkDispatchIndirectCommand);
    } else if (token.kind == TOKEN_PIPELINE_ADDRESS) {
        sequence->kernel_source = TUFF_KERNEL_BY_ADDRESS;
        sequence->kernel_token = token.source;
        bytes_read = sizeof(VkBindPipelineIndirectCommandNV);
    } else if (token.kind == TOKEN_SET_INDEX) {
        sequence->kernel_source = TUFF_KERNEL_BY_SET_INDEX;
        sequence->kernel_token = token.source;
        bytes_read = sizeof(uint32_t);
    } else {
        add_push(sequence, &token);
    }

    uint32_t *extent = &sequence->extents[token.source.stream];
    if (token.kind != TOKEN_SEQUENCE_INDEX)
        *extent = (uint32_t)tuff_max(*extent, token.source.offset + bytes_read);
    return VK_SUCCESS;
}

/* The signature covers what gives a packet its meaning. Destroys the layout after an error. */
static VkResult seal(struct tuff_commands_layout *layout, const struct dialect *dialect,
                     VkResult result)
{
    if (result == VK_SUCCESS && !layout->has_dispatch)
        result = tuff_refuse(&tuff_device_of(&layout->object)->object, dialect->call,
                             dialect->dispatch_last_vuid, "the layout has no dispatch token.");
    if (result != VK_SUCCESS) {
        tuff_object_destroy(layout, NULL);
        return result;
    }
    uint64_t hash = tuff_mix(1, layout->sequence.kernel_source);
    for (uint32_t i = 0; i < layout->sequence.push_count; i++)
        hash =
            tuff_mix(hash, (uint64_t)layout->pushes[i].push_offset << 32 | layout->pushes[i].size);
    layout->sequence.signature = (uint32_t)hash;
    return VK_SUCCESS;
}

static struct token translate_nv(const VkIndirectCommandsLayoutTokenNV *source)
{
    struct token token = {.source = {source->stream, source->offset}};
    if (source->tokenType == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PIPELINE_NV) {
        token.kind = TOKEN_PIPELINE_ADDRESS;
    } else if (source->tokenType == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_NV) {
        token.kind = TOKEN_DISPATCH;
    } else if (source->tokenType == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_NV) {
        token.kind = TOKEN_PUSH_CONSTANTS;
        token.push_offset = source->pushconstantOffset;
        token.push_size = source->pushconstantSize;
    } else if (source->tokenType == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_NV) {
        const VkIndirectCommandsLayoutPushDataTokenNV *data =
            TUFF_CHAIN_FIND(source, INDIRECT_COMMANDS_LAYOUT_PUSH_DATA_TOKEN_NV);
        token.kind = TOKEN_PUSH_CONSTANTS;
        token.push_offset = data ? data->pushDataOffset : 0;
        token.push_size = data ? data->pushDataSize : 0;
    }
    return token;
}

static struct token translate_ext(const VkIndirectCommandsLayoutTokenEXT *source)
{
    struct token token = {.source = {0, source->offset}};
    const bool is_index =
        source->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT ||
        source->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_SEQUENCE_INDEX_EXT;
    if (source->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT) {
        token.kind = TOKEN_SET_INDEX;
    } else if (source->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT) {
        token.kind = TOKEN_DISPATCH;
    } else if (source->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT ||
               source->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_EXT || is_index) {
        token.kind = is_index ? TOKEN_SEQUENCE_INDEX : TOKEN_PUSH_CONSTANTS;
        token.push_offset = source->data.pPushConstant->updateRange.offset;
        token.push_size = source->data.pPushConstant->updateRange.size;
    }
    return token;
}

/* Dispatches are unordered anyway, so neither extension's flag for that changes anything. */
VkResult tuff_CreateIndirectCommandsLayoutNV(
    VkDevice device, const VkIndirectCommandsLayoutCreateInfoNV *pCreateInfo,
    const VkAllocationCallbacks *pAllocator, VkIndirectCommandsLayoutNV *pIndirectCommandsLayout)
{
    struct tuff_device *owner = tuff_device_from_handle(device);
    if (pCreateInfo->streamCount > TUFF_MAX_STREAMS)
        return tuff_refuse(&owner->object, NV.call, NV_VUID("streamCount-02936"),
                           "%u streams are more than maxIndirectCommandsStreamCount.",
                           pCreateInfo->streamCount);
    struct tuff_commands_layout *layout = NULL;
    VkResult result = create(owner, &NV, pCreateInfo->tokenCount, pCreateInfo->pStreamStrides,
                             pCreateInfo->streamCount, pAllocator, &layout);
    if (!layout)
        return result;

    layout->is_explicitly_preprocessed =
        pCreateInfo->flags & VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_NV;
    layout->is_indexed =
        pCreateInfo->flags & VK_INDIRECT_COMMANDS_LAYOUT_USAGE_INDEXED_SEQUENCES_BIT_NV;
    for (uint32_t i = 0; i < pCreateInfo->tokenCount && result == VK_SUCCESS; i++)
        result = add_token(layout, &NV, i, translate_nv(&pCreateInfo->pTokens[i]));
    result = seal(layout, &NV, result);
    if (result == VK_SUCCESS)
        *pIndirectCommandsLayout = (VkIndirectCommandsLayoutNV)layout;
    return result;
}

/* Push constants lie at the same offsets in every pipeline, so the pipeline layout is not needed.
 */
VkResult tuff_CreateIndirectCommandsLayoutEXT(
    VkDevice device, const VkIndirectCommandsLayoutCreateInfoEXT *pCreateInfo,
    const VkAllocationCallbacks *pAllocator, VkIndirectCommandsLayoutEXT *pIndirectCommandsLayout)
{
    struct tuff_commands_layout *layout = NULL;
    VkResult result = create(tuff_device_from_handle(device), &EXT, pCreateInfo->tokenCount,
                             &pCreateInfo->indirectStride, 1, pAllocator, &layout);
    if (!layout)
        return result;

    layout->is_explicitly_preprocessed =
        pCreateInfo->flags & VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT;
    for (uint32_t i = 0; i < pCreateInfo->tokenCount && result == VK_SUCCESS; i++)
        result = add_token(layout, &EXT, i, translate_ext(&pCreateInfo->pTokens[i]));
    result = seal(layout, &EXT, result);
    if (result == VK_SUCCESS)
        *pIndirectCommandsLayout = (VkIndirectCommandsLayoutEXT)layout;
    return result;
}

void tuff_DestroyIndirectCommandsLayoutNV(VkDevice device,
                                          VkIndirectCommandsLayoutNV indirectCommandsLayout,
                                          const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(indirectCommandsLayout, pAllocator);
}

void tuff_DestroyIndirectCommandsLayoutEXT(VkDevice device,
                                           VkIndirectCommandsLayoutEXT indirectCommandsLayout,
                                           const VkAllocationCallbacks *pAllocator)
{
    tuff_object_destroy(indirectCommandsLayout, pAllocator);
}

void tuff_preprocess_requirements_fill(const struct tuff_commands_layout *layout,
                                       uint32_t sequence_count, VkMemoryRequirements2 *requirements)
{
    tuff_memory_requirements_fill(
        tuff_device_to_handle(tuff_device_of(&layout->object)), requirements,
        tuff_preprocess_size(&layout->sequence, sequence_count), sizeof(uint32_t), false);
}
