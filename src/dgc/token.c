/* Translates the tokens of both extensions. */
#include "src/dgc/token.h"

#include "src/device/device.h"

#define NV(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_NV
#define EXT(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_EXT

typedef struct tuff_layout_token token;

static token translate_push_data(const VkIndirectCommandsLayoutTokenNV *source)
{
    const VkIndirectCommandsLayoutPushDataTokenNV *data =
        TUFF_CHAIN_FIND(source, INDIRECT_COMMANDS_LAYOUT_PUSH_DATA_TOKEN_NV);
    return (token){TUFF_TOKEN_PUSH_CONSTANTS, .push_offset = data ? data->pushDataOffset : 0,
                   .push_size = data ? data->pushDataSize : 0};
}

static token translate_nv(const VkIndirectCommandsLayoutTokenNV *source)
{
    switch (source->tokenType) {
    case NV(PIPELINE):
        return (token){TUFF_TOKEN_PIPELINE_ADDRESS};
    case NV(SHADER_GROUP):
        return (token){TUFF_TOKEN_SHADER_GROUP};
    case NV(PUSH_CONSTANT):
        return (token){TUFF_TOKEN_PUSH_CONSTANTS, .push_offset = source->pushconstantOffset,
                       .push_size = source->pushconstantSize};
    case NV(PUSH_DATA):
        return translate_push_data(source);
    case NV(STATE_FLAGS):
        return (token){source->indirectStateFlags & VK_INDIRECT_STATE_FLAG_FRONTFACE_BIT_NV
                           ? TUFF_TOKEN_FRONT_FACE
                           : TUFF_TOKEN_IGNORED};
    case NV(INDEX_BUFFER):
        return (token){TUFF_TOKEN_INDEX_BUFFER, .custom_type_count = source->indexTypeCount,
                       .custom_types = source->pIndexTypes,
                       .custom_values = source->pIndexTypeValues};
    case NV(VERTEX_BUFFER):
        return (token){TUFF_TOKEN_VERTEX_BUFFER, .binding = source->vertexBindingUnit,
                       .has_stride = source->vertexDynamicStride};
    case NV(DISPATCH):
        return (token){TUFF_TOKEN_DISPATCH};
    case NV(DRAW):
        return (token){TUFF_TOKEN_DRAW};
    case NV(DRAW_INDEXED):
        return (token){TUFF_TOKEN_DRAW, .is_indexed = true};
    default:
        return (token){TUFF_TOKEN_UNSUPPORTED};
    }
}

static token translate_set(const VkIndirectCommandsExecutionSetTokenEXT *set)
{
    if (set->type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT)
        return (token){TUFF_TOKEN_SET_INDEX};
    return (token){TUFF_TOKEN_SHADER_INDICES,
                   .stage_mask = (set->shaderStages & VK_SHADER_STAGE_ALL_GRAPHICS)
                                 << TUFF_VERTEX_SHADER};
}

static token translate_push(enum tuff_token_kind kind,
                            const VkIndirectCommandsPushConstantTokenEXT *push)
{
    return (token){kind, .push_offset = push->updateRange.offset,
                   .push_size = push->updateRange.size};
}

static token translate_ext(VkIndirectCommandsTokenTypeEXT type, VkIndirectCommandsTokenDataEXT data)
{
    switch (type) {
    case EXT(EXECUTION_SET):
        return translate_set(data.pExecutionSet);
    case EXT(PUSH_CONSTANT):
    case EXT(PUSH_DATA):
        return translate_push(TUFF_TOKEN_PUSH_CONSTANTS, data.pPushConstant);
    case EXT(SEQUENCE_INDEX):
    case EXT(PUSH_DATA_SEQUENCE_INDEX):
        return translate_push(TUFF_TOKEN_SEQUENCE_INDEX, data.pPushConstant);
    case EXT(INDEX_BUFFER):
        return (token){TUFF_TOKEN_INDEX_BUFFER,
                       .is_dxgi = data.pIndexBuffer->mode ==
                                  VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT};
    case EXT(VERTEX_BUFFER):
        return (token){TUFF_TOKEN_VERTEX_BUFFER, .binding = data.pVertexBuffer->vertexBindingUnit,
                       .has_stride = true};
    case EXT(DISPATCH):
        return (token){TUFF_TOKEN_DISPATCH};
    case EXT(DRAW):
        return (token){TUFF_TOKEN_DRAW};
    case EXT(DRAW_INDEXED):
        return (token){TUFF_TOKEN_DRAW, .is_indexed = true};
    case EXT(DRAW_COUNT):
        return (token){TUFF_TOKEN_DRAW, .is_counted = true};
    case EXT(DRAW_INDEXED_COUNT):
        return (token){TUFF_TOKEN_DRAW, .is_indexed = true, .is_counted = true};
    default:
        return (token){TUFF_TOKEN_UNSUPPORTED};
    }
}

struct tuff_layout_token tuff_translate_nv_token(const VkIndirectCommandsLayoutTokenNV *source)
{
    token result = translate_nv(source);
    result.source = (struct tuff_token){source->stream, source->offset};
    return result;
}

struct tuff_layout_token tuff_translate_ext_token(const VkIndirectCommandsLayoutTokenEXT *source)
{
    token result = translate_ext(source->type, source->data);
    result.source = (struct tuff_token){0, source->offset};
    return result;
}

void tuff_list_index_types(const struct tuff_layout_token *source, struct tuff_index_type *types)
{
    enum {
        DXGI_FORMAT_R32_UINT = 42,
        DXGI_FORMAT_R16_UINT = 57,
        DXGI_FORMAT_R8_UINT = 62,
    };
    static const struct tuff_index_type vulkan[TUFF_STANDARD_INDEX_TYPES] = {
        {VK_INDEX_TYPE_UINT32, 4}, {VK_INDEX_TYPE_UINT16, 2}, {VK_INDEX_TYPE_UINT8, 1}};
    static const struct tuff_index_type dxgi[TUFF_STANDARD_INDEX_TYPES] = {
        {DXGI_FORMAT_R32_UINT, 4}, {DXGI_FORMAT_R16_UINT, 2}, {DXGI_FORMAT_R8_UINT, 1}};
    for (uint32_t i = 0; i < source->custom_type_count; i++) {
        types[i] = (struct tuff_index_type){source->custom_values[i]};
        for (size_t k = 0; k < TUFF_COUNT_OF(vulkan); k++) {
            if (vulkan[k].value == source->custom_types[i])
                types[i].bytes = vulkan[k].bytes;
        }
    }
    memcpy(types + source->custom_type_count, source->is_dxgi ? dxgi : vulkan, sizeof vulkan);
}
