/* Tuff's only C++. The library's structures change between versions, so they stay in this file. */
#include "runtime/image/astc_parser.h"

#define ASTCENC_DYNAMIC_LIBRARY
#include <astcenc.h>
#include <cstring>
#include <new>
#include <sys/mman.h>

/* The library does not check its largest allocation, so the room for it is tried first. */
static bool has_room_for_a_context()
{
    const size_t bytes = 48 << 20;
    void *pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages != MAP_FAILED && munmap(pages, bytes) == 0;
}

/* Later versions take a parent context too, which may be null. */
template <typename... Parent>
static astcenc_error allocate_context(astcenc_error (*allocate)(const astcenc_config *, unsigned,
                                                                astcenc_context **, Parent...),
                                      const astcenc_config *config, astcenc_context **context)
{
    return allocate(config, 1, context, Parent{}...);
}

static astcenc_context *context_of(tuff_astc_parser *parser)
{
    return reinterpret_cast<astcenc_context *>(parser);
}

tuff_astc_parser *tuff_astc_parser_create(uint32_t width, uint32_t height)
{
    astcenc_config config;
    astcenc_context *context = nullptr;
    try {
        if (!has_room_for_a_context() ||
            astcenc_config_init(ASTCENC_PRF_HDR, width, height, 1, ASTCENC_PRE_FASTEST,
                                ASTCENC_FLG_DECOMPRESS_ONLY, &config) != ASTCENC_SUCCESS ||
            allocate_context(astcenc_context_alloc, &config, &context) != ASTCENC_SUCCESS)
            return nullptr;
    } catch (const std::bad_alloc &) {
        return nullptr;
    }
    return reinterpret_cast<tuff_astc_parser *>(context);
}

tuff_astc_block_kind tuff_astc_parse(tuff_astc_parser *parser, const uint8_t *block,
                                     tuff_astc_parts *parts)
{
    astcenc_block_info info;
    if (astcenc_get_block_info(context_of(parser), block, &info) != ASTCENC_SUCCESS ||
        info.is_error_block)
        return TUFF_ASTC_ILLEGAL;
    if (info.is_constant_block)
        return TUFF_ASTC_VOID_EXTENT;
    parts->partition_count = info.partition_count;
    parts->second_plane_channel =
        info.is_dual_plane_block ? info.dual_plane_component : +TUFF_ASTC_NO_SECOND_PLANE;
    memcpy(parts->endpoint_modes, info.color_endpoint_modes, sizeof parts->endpoint_modes);
    memcpy(parts->endpoints, info.color_endpoints, sizeof parts->endpoints);
    memcpy(parts->weights[0], info.weight_values_plane1, info.texel_count * sizeof(float));
    memcpy(parts->weights[1], info.weight_values_plane2, info.texel_count * sizeof(float));
    memcpy(parts->partitions, info.partition_assignment, info.texel_count);
    return TUFF_ASTC_INTERPOLATED;
}

void tuff_astc_parser_decode(tuff_astc_parser *parser, const uint8_t *block, uint32_t width,
                             uint32_t height, void *halves)
{
    const astcenc_swizzle swizzle = {ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
    astcenc_image image = {width, height, 1, ASTCENC_TYPE_F16, &halves};
    astcenc_decompress_image(context_of(parser), block, 16, &image, &swizzle, 0);
}
