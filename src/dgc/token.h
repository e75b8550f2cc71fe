/* A token of either extension, in one form. */
#pragma once

#include "runtime/dgc/sequences.h"

enum tuff_token_kind {
    TUFF_TOKEN_UNSUPPORTED,
    /* These choose the code. */
    TUFF_TOKEN_PIPELINE_ADDRESS,
    TUFF_TOKEN_SET_INDEX,
    TUFF_TOKEN_SHADER_INDICES,
    TUFF_TOKEN_SHADER_GROUP,
    /* State. */
    TUFF_TOKEN_PUSH_CONSTANTS,
    TUFF_TOKEN_SEQUENCE_INDEX,
    TUFF_TOKEN_FRONT_FACE,
    TUFF_TOKEN_INDEX_BUFFER,
    TUFF_TOKEN_VERTEX_BUFFER,
    TUFF_TOKEN_IGNORED,
    /* Actions. */
    TUFF_TOKEN_DISPATCH,
    TUFF_TOKEN_DRAW,
};

struct tuff_layout_token {
    enum tuff_token_kind kind;
    struct tuff_token source;
    uint32_t push_offset, push_size;
    uint32_t stage_mask; /* of the shader indices of a draw, by enum tuff_shader_stage */
    uint32_t binding;
    bool has_stride;
    bool is_indexed, is_counted;
    /* Of an index buffer. The application's own names for types come before the standard ones. */
    bool is_dxgi;
    uint32_t custom_type_count;
    const VkIndexType *custom_types;
    const uint32_t *custom_values;
};

struct tuff_layout_token tuff_translate_nv_token(const VkIndirectCommandsLayoutTokenNV *source);
struct tuff_layout_token tuff_translate_ext_token(const VkIndirectCommandsLayoutTokenEXT *source);

enum {
    TUFF_STANDARD_INDEX_TYPES = 3,
};

/* Writes the token's custom types and then the standard ones. */
void tuff_list_index_types(const struct tuff_layout_token *source, struct tuff_index_type *types);
