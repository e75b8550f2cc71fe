/* Translates the layouts of both extensions into one form. */
#include "src/dgc/commands_layout.h"

#include "src/dgc/token.h"
#include "src/memory/memory.h"

#define NV_VUID(rule) "VUID-VkIndirectCommandsLayoutCreateInfoNV-" rule
#define EXT_VUID(rule) "VUID-VkIndirectCommandsLayoutCreateInfoEXT-" rule

/* What each extension calls its layout and the rules that they share. */
struct dialect {
    struct tuff_object_class class;
    const char *call;
    const char *token_count_vuid;
    const char *kernel_first_vuid;
    const char *action_last_vuid;
    const char *offset_vuid;
    const char *push_range_vuid;
    const char *stride_vuid;
    const char *binding_vuid;
    const char *not_for_compute_vuid;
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
    "VUID-VkIndirectCommandsLayoutTokenNV-tokenType-02976",
    NV_VUID("pipelineBindPoint-09089"),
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
    "VUID-VkIndirectCommandsVertexBufferTokenEXT-vertexBindingUnit-11134",
    EXT_VUID("shaderStages-11110"),
};

/* What either create info says. */
struct request {
    struct tuff_device *device;
    const struct dialect *dialect;
    const void *tokens;
    uint32_t token_count;
    const uint32_t *strides;
    uint32_t stream_count;
};

static struct tuff_layout_token token_at(const struct request *request, uint32_t index)
{
    return request->dialect == &NV
               ? tuff_translate_nv_token((const VkIndirectCommandsLayoutTokenNV *)request->tokens +
                                         index)
               : tuff_translate_ext_token(
                     (const VkIndirectCommandsLayoutTokenEXT *)request->tokens + index);
}

static bool chooses_code(enum tuff_token_kind kind)
{
    return kind >= TUFF_TOKEN_PIPELINE_ADDRESS && kind <= TUFF_TOKEN_SHADER_GROUP;
}

static bool suits_action(enum tuff_token_kind kind, enum tuff_token_kind action)
{
    if (action == TUFF_TOKEN_DRAW)
        return kind != TUFF_TOKEN_PIPELINE_ADDRESS;
    return kind != TUFF_TOKEN_SHADER_GROUP && kind != TUFF_TOKEN_FRONT_FACE &&
           kind != TUFF_TOKEN_INDEX_BUFFER && kind != TUFF_TOKEN_VERTEX_BUFFER;
}

static VkResult check_order(const struct request *request, uint32_t index,
                            enum tuff_token_kind kind)
{
    const struct tuff_object *subject = &request->device->object;
    const struct dialect *dialect = request->dialect;
    const uint32_t last = request->token_count - 1;
    const enum tuff_token_kind action = token_at(request, last).kind;
    if (kind == TUFF_TOKEN_UNSUPPORTED)
        return tuff_refuse(subject, dialect->call, NULL,
                           "token %u is of a type that Tuff lacks. It generates no meshes or rays.",
                           index);
    if ((kind >= TUFF_TOKEN_DISPATCH) != (index == last))
        return tuff_refuse(subject, dialect->call, dialect->action_last_vuid,
                           "token %u is out of place: the last, and no other, draws or dispatches.",
                           index);
    if (chooses_code(kind) && index > 0)
        return tuff_refuse(subject, dialect->call, dialect->kernel_first_vuid,
                           "token %u chooses the pipeline, which only the first may do.", index);
    if (action >= TUFF_TOKEN_DISPATCH && !suits_action(kind, action))
        return tuff_refuse(subject, dialect->call,
                           action == TUFF_TOKEN_DRAW ? NULL : dialect->not_for_compute_vuid,
                           "token %u cannot go with a %s.", index,
                           action == TUFF_TOKEN_DRAW ? "draw" : "dispatch");
    return VK_SUCCESS;
}

/* `pushed` is what the tokens before it push. */
static VkResult check_token(const struct request *request, uint32_t index,
                            const struct tuff_layout_token *token, uint32_t pushed)
{
    const struct tuff_object *subject = &request->device->object;
    const struct dialect *dialect = request->dialect;
    if (token->source.stream >= request->stream_count)
        return tuff_refuse(
            subject, dialect->call, "VUID-VkIndirectCommandsLayoutTokenNV-stream-02951",
            "token %u reads stream %u, which the layout lacks.", index, token->source.stream);
    if (token->source.offset > TUFF_MAX_TOKEN_OFFSET)
        return tuff_refuse(subject, dialect->call, dialect->offset_vuid,
                           "token %u lies beyond maxIndirectCommandsTokenOffset.", index);
    if (token->binding >= TUFF_MAX_VERTEX_BINDINGS)
        return tuff_refuse(subject, dialect->call, dialect->binding_vuid,
                           "token %u binds vertex buffer %u, which is past maxVertexInputBindings.",
                           index, token->binding);
    if ((token->push_offset | token->push_size) % sizeof(uint32_t) != 0 ||
        !tuff_range_fits(token->push_offset, token->push_size, TUFF_MAX_PUSH_CONSTANT_BYTES) ||
        !tuff_range_fits(pushed, token->push_size, TUFF_MAX_PUSH_CONSTANT_BYTES) ||
        (token->kind == TUFF_TOKEN_SEQUENCE_INDEX && token->push_size != sizeof(uint32_t)))
        return tuff_refuse(subject, dialect->call, dialect->push_range_vuid,
                           "token %u cannot push %u bytes at offset %u.", index, token->push_size,
                           token->push_offset);
    return check_order(request, index, token->kind);
}

static VkResult check(const struct request *request)
{
    const struct tuff_object *subject = &request->device->object;
    const struct dialect *dialect = request->dialect;
    if (request->token_count == 0 || request->token_count > TUFF_MAX_TOKENS)
        return tuff_refuse(subject, dialect->call, dialect->token_count_vuid,
                           "a layout has from 1 to maxIndirectCommandsTokenCount tokens, not %u.",
                           request->token_count);
    if (request->stream_count > TUFF_MAX_STREAMS)
        return tuff_refuse(subject, dialect->call, NV_VUID("streamCount-02936"),
                           "%u streams are more than maxIndirectCommandsStreamCount.",
                           request->stream_count);
    for (uint32_t i = 0; i < request->stream_count; i++) {
        if (request->strides[i] > TUFF_MAX_STREAM_STRIDE)
            return tuff_refuse(subject, dialect->call, dialect->stride_vuid,
                               "the stride %u is above the limit of %d.", request->strides[i],
                               TUFF_MAX_STREAM_STRIDE);
    }
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0, pushed = 0; i < request->token_count && result == VK_SUCCESS; i++) {
        const struct tuff_layout_token token = token_at(request, i);
        result = check_token(request, i, &token, pushed);
        pushed += token.push_size;
    }
    return result;
}

/* The tokens that count, but for the pushes: a later one replaces its like. One that the layout
 * lacks is zeros. */
struct survey {
    struct tuff_layout_token action, choice, front_face, index_buffer;
    struct tuff_layout_token vertex_buffers[TUFF_MAX_VERTEX_BINDINGS];
};

static void survey_tokens(const struct request *request, struct survey *survey)
{
    *survey = (struct survey){token_at(request, request->token_count - 1)};
    for (uint32_t i = 0; i < request->token_count; i++) {
        const struct tuff_layout_token token = token_at(request, i);
        if (chooses_code(token.kind))
            survey->choice = token;
        else if (token.kind == TUFF_TOKEN_FRONT_FACE)
            survey->front_face = token;
        else if (token.kind == TUFF_TOKEN_INDEX_BUFFER && survey->action.is_indexed)
            survey->index_buffer = token;
        else if (token.kind == TUFF_TOKEN_VERTEX_BUFFER)
            survey->vertex_buffers[token.binding] = token;
    }
}

static void note_read(struct tuff_sequence_layout *sequence, struct tuff_token source, size_t size)
{
    uint32_t *extent = &sequence->extents[source.stream];
    *extent = (uint32_t)tuff_max(*extent, source.offset + size);
}

/* Tokens that continue each other, in the stream and in the push constants, become one copy. */
static void add_push(struct tuff_sequence_layout *sequence, const struct tuff_layout_token *token)
{
    const bool is_index = token->kind == TUFF_TOKEN_SEQUENCE_INDEX;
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
    if (!is_index)
        note_read(sequence, token->source, token->push_size);
}

static void lay_out_dispatch(struct tuff_sequence_layout *sequence, const struct survey *survey)
{
    sequence->packet_bytes = sizeof(struct tuff_packet);
    sequence->dispatch_token = survey->action.source;
    note_read(sequence, sequence->dispatch_token, sizeof(VkDispatchIndirectCommand));
    if (!survey->choice.kind)
        return;
    const bool is_address = survey->choice.kind == TUFF_TOKEN_PIPELINE_ADDRESS;
    sequence->kernel_source = is_address ? TUFF_KERNEL_BY_ADDRESS : TUFF_KERNEL_BY_SET_INDEX;
    sequence->kernel_token = survey->choice.source;
    note_read(sequence, sequence->kernel_token,
              is_address ? sizeof(VkBindPipelineIndirectCommandNV) : sizeof(uint32_t));
}

/* Returns whether the layout has the token. */
static bool add_copy(struct tuff_commands_layout *layout, const struct tuff_layout_token *token,
                     uint32_t size)
{
    if (!token->kind)
        return false;
    layout->draw.copies[layout->draw.copy_count++] = (struct tuff_token_copy){token->source, size};
    layout->sequence.packet_bytes += size;
    note_read(&layout->sequence, token->source, size);
    return true;
}

/* In the order of runtime/dgc/draw_packet.h. NV's buffer tokens have the shape of EXT's. */
static void lay_out_draw(struct tuff_commands_layout *layout, const struct survey *survey)
{
    static const enum tuff_kernel_source sources[] = {
        [TUFF_TOKEN_SET_INDEX] = TUFF_KERNEL_BY_SET_INDEX,
        [TUFF_TOKEN_SHADER_INDICES] = TUFF_KERNEL_BY_STAGE_INDICES,
        [TUFF_TOKEN_SHADER_GROUP] = TUFF_KERNEL_BY_GROUP,
    };
    struct tuff_draw_tokens *draw = &layout->draw;
    layout->sequence.draw = draw;
    layout->sequence.packet_bytes = sizeof(uint32_t);
    layout->sequence.kernel_source = sources[survey->choice.kind];
    draw->is_indexed = survey->action.is_indexed;
    draw->is_counted = survey->action.is_counted;
    draw->stage_mask = survey->choice.stage_mask;

    const uint32_t choice_count =
        survey->choice.kind == TUFF_TOKEN_SHADER_INDICES ? __builtin_popcount(draw->stage_mask) : 1;
    add_copy(layout, &survey->action,
             draw->is_counted ? sizeof(VkDrawIndirectCountIndirectCommandEXT)
                              : tuff_draw_record_size(draw));
    add_copy(layout, &survey->choice, choice_count * sizeof(uint32_t));
    draw->sets_front_face =
        add_copy(layout, &survey->front_face, sizeof(VkSetStateFlagsIndirectCommandNV));
    draw->binds_indices =
        add_copy(layout, &survey->index_buffer, sizeof(VkBindIndexBufferIndirectCommandEXT));
    for (uint32_t i = 0; i < TUFF_MAX_VERTEX_BINDINGS; i++) {
        const struct tuff_layout_token *token = &survey->vertex_buffers[i];
        if (add_copy(layout, token, sizeof(VkBindVertexBufferIndirectCommandEXT)))
            draw->binding_mask |= 1U << i;
        draw->stride_mask |= (uint32_t)token->has_stride << i;
    }
}

static uint64_t sign_draw(uint64_t hash, const struct tuff_draw_tokens *draw)
{
    const uint32_t flags = draw->is_indexed | draw->is_counted << 1 | draw->sets_front_face << 2 |
                           draw->binds_indices << 3;
    hash = tuff_mix(hash, (uint64_t)flags << 32 | draw->stage_mask);
    hash = tuff_mix(hash, (uint64_t)draw->binding_mask << 32 | draw->stride_mask);
    for (uint32_t i = 0; i < draw->index_type_count; i++)
        hash =
            tuff_mix(hash, (uint64_t)draw->index_types[i].value << 32 | draw->index_types[i].bytes);
    return hash;
}

/* The signature covers what gives a packet its meaning. */
static uint32_t sign(const struct tuff_sequence_layout *sequence)
{
    uint64_t hash = tuff_mix(1, sequence->kernel_source);
    for (uint32_t i = 0; i < sequence->push_count; i++)
        hash = tuff_mix(hash,
                        (uint64_t)sequence->pushes[i].push_offset << 32 | sequence->pushes[i].size);
    return (uint32_t)(sequence->draw ? sign_draw(hash, sequence->draw) : hash);
}

static void lay_out(struct tuff_commands_layout *layout, const struct request *request,
                    const struct survey *survey)
{
    struct tuff_sequence_layout *sequence = &layout->sequence;
    sequence->stream_count = request->stream_count;
    memcpy(sequence->strides, request->strides, request->stream_count * sizeof *request->strides);
    if (survey->action.kind == TUFF_TOKEN_DRAW)
        lay_out_draw(layout, survey);
    else
        lay_out_dispatch(sequence, survey);

    sequence->pushes = layout->pushes;
    for (uint32_t i = 0; i < request->token_count; i++) {
        const struct tuff_layout_token token = token_at(request, i);
        if (token.kind == TUFF_TOKEN_PUSH_CONSTANTS || token.kind == TUFF_TOKEN_SEQUENCE_INDEX)
            add_push(sequence, &token);
    }
    struct tuff_index_type *types = (struct tuff_index_type *)&layout->pushes[request->token_count];
    tuff_list_index_types(&survey->index_buffer, types);
    layout->draw.index_types = types;
    layout->draw.index_type_count =
        survey->index_buffer.custom_type_count + TUFF_STANDARD_INDEX_TYPES;
    sequence->signature = sign(sequence);
}

static VkResult create(const struct request *request, const VkAllocationCallbacks *allocator,
                       struct tuff_commands_layout **layout)
{
    const VkResult result = check(request);
    if (result != VK_SUCCESS)
        return result;
    struct survey survey;
    survey_tokens(request, &survey);
    const size_t type_count =
        (size_t)survey.index_buffer.custom_type_count + TUFF_STANDARD_INDEX_TYPES;
    *layout =
        tuff_object_create(&request->device->registry, &request->dialect->class,
                           sizeof **layout + request->token_count * sizeof(struct tuff_push_token) +
                               type_count * sizeof(struct tuff_index_type),
                           allocator);
    if (!*layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    lay_out(*layout, request, &survey);
    return VK_SUCCESS;
}

/* Dispatches are unordered anyway, and draws gain nothing by it, so neither extension's flag for
 * that changes anything. */
VkResult tuff_CreateIndirectCommandsLayoutNV(
    VkDevice device, const VkIndirectCommandsLayoutCreateInfoNV *pCreateInfo,
    const VkAllocationCallbacks *pAllocator, VkIndirectCommandsLayoutNV *pIndirectCommandsLayout)
{
    const struct request request = {tuff_device_from_handle(device),
                                    &NV,
                                    pCreateInfo->pTokens,
                                    pCreateInfo->tokenCount,
                                    pCreateInfo->pStreamStrides,
                                    pCreateInfo->streamCount};
    struct tuff_commands_layout *layout = NULL;
    const VkResult result = create(&request, pAllocator, &layout);
    if (!layout)
        return result;
    layout->is_explicitly_preprocessed =
        pCreateInfo->flags & VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_NV;
    layout->is_indexed =
        pCreateInfo->flags & VK_INDIRECT_COMMANDS_LAYOUT_USAGE_INDEXED_SEQUENCES_BIT_NV;
    *pIndirectCommandsLayout = (VkIndirectCommandsLayoutNV)layout;
    return VK_SUCCESS;
}

/* Push constants lie at the same offsets in every pipeline, so the pipeline layout is not needed.
 */
VkResult tuff_CreateIndirectCommandsLayoutEXT(
    VkDevice device, const VkIndirectCommandsLayoutCreateInfoEXT *pCreateInfo,
    const VkAllocationCallbacks *pAllocator, VkIndirectCommandsLayoutEXT *pIndirectCommandsLayout)
{
    const struct request request = {
        tuff_device_from_handle(device), &EXT, pCreateInfo->pTokens, pCreateInfo->tokenCount,
        &pCreateInfo->indirectStride,    1};
    struct tuff_commands_layout *layout = NULL;
    const VkResult result = create(&request, pAllocator, &layout);
    if (!layout)
        return result;
    layout->is_explicitly_preprocessed =
        pCreateInfo->flags & VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT;
    *pIndirectCommandsLayout = (VkIndirectCommandsLayoutEXT)layout;
    return VK_SUCCESS;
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
