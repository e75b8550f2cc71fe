/* Every format that Tuff supports. */
#include "runtime/image/format.h"

/* clang-format off */
#define INDEX(name) TUFF_FORMAT_INDEX(VK_FORMAT_##name)
#define FORMAT(name, ...) [INDEX(name)] = {#name, VK_FORMAT_##name, __VA_ARGS__}

#define ATOMIC TUFF_FORMAT_ATOMIC

#define CHANNEL(i, count, bits) {(i) * (bits), (i) < (count) ? (bits) : 0}
#define CHANNELS(count, bits) \
    CHANNEL(0, count, bits), CHANNEL(1, count, bits), CHANNEL(2, count, bits), CHANNEL(3, count, bits)
/* The high bits of byte or 16-bit word number i. */
#define HIGH(i, bits) {((i) + 1) * ((bits) > 8 ? 16 : 8) - (bits), bits}

#define PLAIN(name, encoding, bytes, traits, ...) \
    FORMAT(name, bytes, TUFF_##encoding, TUFF_PACKING_PLAIN, traits, {__VA_ARGS__})
#define ARRAY(stem, encoding, count, bits, traits) \
    PLAIN(stem##_##encoding, encoding, (count) * (bits) / 8, traits, CHANNELS(count, bits))
/* The same channels as each kind of fixed-point number and integer. */
#define NUMBERS(stem, suffix, bytes, ...) \
    PLAIN(stem##_UNORM##suffix, UNORM, bytes, 0, __VA_ARGS__), \
    PLAIN(stem##_SNORM##suffix, SNORM, bytes, 0, __VA_ARGS__), \
    PLAIN(stem##_USCALED##suffix, USCALED, bytes, 0, __VA_ARGS__), \
    PLAIN(stem##_SSCALED##suffix, SSCALED, bytes, 0, __VA_ARGS__), \
    PLAIN(stem##_UINT##suffix, UINT, bytes, 0, __VA_ARGS__), \
    PLAIN(stem##_SINT##suffix, SINT, bytes, 0, __VA_ARGS__)
#define BYTES(stem, suffix, count, ...) \
    NUMBERS(stem, suffix, count, __VA_ARGS__), PLAIN(stem##_SRGB##suffix, SRGB, count, 0, __VA_ARGS__)
#define SHORTS(stem, count) \
    NUMBERS(stem, , 2 * (count), CHANNELS(count, 16)), ARRAY(stem, SFLOAT, count, 16, 0)
#define COMPRESSED(stem, encoding, packing, bytes, count, bits) \
    FORMAT(stem##_##encoding##_BLOCK, bytes, TUFF_##encoding, TUFF_PACKING_##packing, 0, \
           {CHANNELS(count, bits)}, .block_sides = {TUFF_BC_SIDE, TUFF_BC_SIDE})
#define ASTC_AS(width, height, name, encoding, range, bits) \
    FORMAT(ASTC_##width##x##height##_##name##_BLOCK, 16, TUFF_##encoding, TUFF_PACKING_ASTC_##range, 0, \
           {CHANNELS(4, bits)}, .block_sides = {width, height})
/* Vulkan has even the UNORM formats decode to half floats. */
#define ASTC(width, height) \
    ASTC_AS(width, height, UNORM, SFLOAT, LDR, 16), \
    ASTC_AS(width, height, SRGB, SRGB, LDR, 8), \
    ASTC_AS(width, height, SFLOAT, SFLOAT, HDR, 16)
#define DEPTH_STENCIL(name, depth) \
    FORMAT(name, .packing = TUFF_PACKING_PLANES, .planes = {INDEX(depth), INDEX(S8_UINT)}, \
           .traits = TUFF_FORMAT_DEPTH | TUFF_FORMAT_STENCIL)
#define PAIRS(name, bits, red, green, blue, second_green) \
    FORMAT(name, (bits) > 8 ? 8 : 4, TUFF_UNORM, TUFF_PACKING_PAIRS, TUFF_FORMAT_YCBCR, \
           {HIGH(red, bits), HIGH(green, bits), HIGH(blue, bits), HIGH(second_green, bits)}, \
           .chroma_shifts = {1, 0})

#define SINGLE_8 INDEX(R8_UNORM)
#define SINGLE_10 INDEX(R10X6_UNORM_PACK16)
#define SINGLE_12 INDEX(R12X4_UNORM_PACK16)
#define SINGLE_16 INDEX(R16_UNORM)
#define DOUBLE_8 INDEX(R8G8_UNORM)
#define DOUBLE_10 INDEX(R10X6G10X6_UNORM_2PACK16)
#define DOUBLE_12 INDEX(R12X4G12X4_UNORM_2PACK16)
#define DOUBLE_16 INDEX(R16G16_UNORM)
#define PLANES(name, bits, shift_x, shift_y, ...) \
    FORMAT(name, 0, TUFF_UNORM, TUFF_PACKING_PLANES, TUFF_FORMAT_YCBCR, {CHANNELS(3, bits)}, \
           {SINGLE_##bits, __VA_ARGS__}, {shift_x, shift_y})
#define TWO_PLANES(name, bits, x, y) PLANES(name, bits, x, y, DOUBLE_##bits)
#define THREE_PLANES(name, bits, x, y) PLANES(name, bits, x, y, SINGLE_##bits, SINGLE_##bits)

const struct tuff_format tuff_formats[] = {
    /* Channels of whole bytes */
    BYTES(R8, , 1, CHANNELS(1, 8)),
    BYTES(R8G8, , 2, CHANNELS(2, 8)),
    BYTES(R8G8B8, , 3, CHANNELS(3, 8)),
    BYTES(B8G8R8, , 3, {16, 8}, {8, 8}, {0, 8}),
    BYTES(R8G8B8A8, , 4, CHANNELS(4, 8)),
    BYTES(B8G8R8A8, , 4, {16, 8}, {8, 8}, {0, 8}, {24, 8}),
    BYTES(A8B8G8R8, _PACK32, 4, CHANNELS(4, 8)),
    PLAIN(A8_UNORM, UNORM, 1, 0, [3] = {0, 8}),
    SHORTS(R16, 1),
    SHORTS(R16G16, 2),
    SHORTS(R16G16B16, 3),
    SHORTS(R16G16B16A16, 4),
    ARRAY(R32, UINT, 1, 32, ATOMIC),
    ARRAY(R32, SINT, 1, 32, ATOMIC),
    ARRAY(R32, SFLOAT, 1, 32, ATOMIC),
    ARRAY(R32G32, UINT, 2, 32, 0),
    ARRAY(R32G32, SINT, 2, 32, 0),
    ARRAY(R32G32, SFLOAT, 2, 32, 0),
    ARRAY(R32G32B32, UINT, 3, 32, 0),
    ARRAY(R32G32B32, SINT, 3, 32, 0),
    ARRAY(R32G32B32, SFLOAT, 3, 32, 0),
    ARRAY(R32G32B32A32, UINT, 4, 32, 0),
    ARRAY(R32G32B32A32, SINT, 4, 32, 0),
    ARRAY(R32G32B32A32, SFLOAT, 4, 32, 0),
    PLAIN(R64_UINT, UINT, 8, ATOMIC | TUFF_FORMAT_WIDE, CHANNELS(2, 32)),
    PLAIN(R64_SINT, SINT, 8, ATOMIC | TUFF_FORMAT_WIDE, CHANNELS(2, 32)),

    /* Packed */
    PLAIN(R4G4_UNORM_PACK8, UNORM, 1, 0, {4, 4}, {0, 4}),
    PLAIN(R4G4B4A4_UNORM_PACK16, UNORM, 2, 0, {12, 4}, {8, 4}, {4, 4}, {0, 4}),
    PLAIN(B4G4R4A4_UNORM_PACK16, UNORM, 2, 0, {4, 4}, {8, 4}, {12, 4}, {0, 4}),
    PLAIN(A4R4G4B4_UNORM_PACK16, UNORM, 2, 0, {8, 4}, {4, 4}, {0, 4}, {12, 4}),
    PLAIN(A4B4G4R4_UNORM_PACK16, UNORM, 2, 0, {0, 4}, {4, 4}, {8, 4}, {12, 4}),
    PLAIN(R5G6B5_UNORM_PACK16, UNORM, 2, 0, {11, 5}, {5, 6}, {0, 5}),
    PLAIN(B5G6R5_UNORM_PACK16, UNORM, 2, 0, {0, 5}, {5, 6}, {11, 5}),
    PLAIN(R5G5B5A1_UNORM_PACK16, UNORM, 2, 0, {11, 5}, {6, 5}, {1, 5}, {0, 1}),
    PLAIN(B5G5R5A1_UNORM_PACK16, UNORM, 2, 0, {1, 5}, {6, 5}, {11, 5}, {0, 1}),
    PLAIN(A1R5G5B5_UNORM_PACK16, UNORM, 2, 0, {10, 5}, {5, 5}, {0, 5}, {15, 1}),
    PLAIN(A1B5G5R5_UNORM_PACK16, UNORM, 2, 0, {0, 5}, {5, 5}, {10, 5}, {15, 1}),
    NUMBERS(A2R10G10B10, _PACK32, 4, {20, 10}, {10, 10}, {0, 10}, {30, 2}),
    NUMBERS(A2B10G10R10, _PACK32, 4, {0, 10}, {10, 10}, {20, 10}, {30, 2}),
    PLAIN(B10G11R11_UFLOAT_PACK32, UFLOAT, 4, 0, {0, 11}, {11, 11}, {22, 10}),
    PLAIN(E5B9G9R9_UFLOAT_PACK32, SHARED_EXPONENT, 4, 0, {0, 9}, {9, 9}, {18, 9}),

    /* Depth and stencil */
    PLAIN(D16_UNORM, UNORM, 2, TUFF_FORMAT_DEPTH, {0, 16}),
    PLAIN(X8_D24_UNORM_PACK32, UNORM, 4, TUFF_FORMAT_DEPTH, {0, 24}),
    PLAIN(D32_SFLOAT, SFLOAT, 4, TUFF_FORMAT_DEPTH, {0, 32}),
    PLAIN(S8_UINT, UINT, 1, TUFF_FORMAT_STENCIL, {0, 8}),
    DEPTH_STENCIL(D16_UNORM_S8_UINT, D16_UNORM),
    DEPTH_STENCIL(D24_UNORM_S8_UINT, X8_D24_UNORM_PACK32),
    DEPTH_STENCIL(D32_SFLOAT_S8_UINT, D32_SFLOAT),

    /* Compressed */
    COMPRESSED(BC1_RGB, UNORM, BC1, 8, 3, 8),
    COMPRESSED(BC1_RGB, SRGB, BC1, 8, 3, 8),
    COMPRESSED(BC1_RGBA, UNORM, BC1, 8, 4, 8),
    COMPRESSED(BC1_RGBA, SRGB, BC1, 8, 4, 8),
    COMPRESSED(BC2, UNORM, BC2, 16, 4, 8),
    COMPRESSED(BC2, SRGB, BC2, 16, 4, 8),
    COMPRESSED(BC3, UNORM, BC3, 16, 4, 8),
    COMPRESSED(BC3, SRGB, BC3, 16, 4, 8),
    COMPRESSED(BC4, UNORM, BC4, 8, 1, 16),
    COMPRESSED(BC4, SNORM, BC4, 8, 1, 16),
    COMPRESSED(BC5, UNORM, BC5, 16, 2, 16),
    COMPRESSED(BC5, SNORM, BC5, 16, 2, 16),
    COMPRESSED(BC6H, UFLOAT, BC6H, 16, 3, 16),
    COMPRESSED(BC6H, SFLOAT, BC6H, 16, 3, 16),
    COMPRESSED(BC7, UNORM, BC7, 16, 4, 8),
    COMPRESSED(BC7, SRGB, BC7, 16, 4, 8),
    COMPRESSED(ETC2_R8G8B8, UNORM, ETC2_RGB, 8, 3, 8),
    COMPRESSED(ETC2_R8G8B8, SRGB, ETC2_RGB, 8, 3, 8),
    COMPRESSED(ETC2_R8G8B8A1, UNORM, ETC2_PUNCH_THROUGH, 8, 4, 8),
    COMPRESSED(ETC2_R8G8B8A1, SRGB, ETC2_PUNCH_THROUGH, 8, 4, 8),
    COMPRESSED(ETC2_R8G8B8A8, UNORM, ETC2_RGBA, 16, 4, 8),
    COMPRESSED(ETC2_R8G8B8A8, SRGB, ETC2_RGBA, 16, 4, 8),
    COMPRESSED(EAC_R11, UNORM, EAC_R11, 8, 1, 16),
    COMPRESSED(EAC_R11, SNORM, EAC_R11, 8, 1, 16),
    COMPRESSED(EAC_R11G11, UNORM, EAC_RG11, 16, 2, 16),
    COMPRESSED(EAC_R11G11, SNORM, EAC_RG11, 16, 2, 16),
    ASTC(4, 4), ASTC(5, 4), ASTC(5, 5), ASTC(6, 5), ASTC(6, 6), ASTC(8, 5), ASTC(8, 6), ASTC(8, 8),
    ASTC(10, 5), ASTC(10, 6), ASTC(10, 8), ASTC(10, 10), ASTC(12, 10), ASTC(12, 12),

    /* YCbCr */
    PLAIN(R10X6_UNORM_PACK16, UNORM, 2, 0, HIGH(0, 10)),
    PLAIN(R10X6G10X6_UNORM_2PACK16, UNORM, 4, 0, HIGH(0, 10), HIGH(1, 10)),
    PLAIN(R10X6G10X6B10X6A10X6_UNORM_4PACK16, UNORM, 8, TUFF_FORMAT_YCBCR, HIGH(0, 10), HIGH(1, 10), HIGH(2, 10), HIGH(3, 10)),
    PLAIN(R12X4_UNORM_PACK16, UNORM, 2, 0, HIGH(0, 12)),
    PLAIN(R12X4G12X4_UNORM_2PACK16, UNORM, 4, 0, HIGH(0, 12), HIGH(1, 12)),
    PLAIN(R12X4G12X4B12X4A12X4_UNORM_4PACK16, UNORM, 8, TUFF_FORMAT_YCBCR, HIGH(0, 12), HIGH(1, 12), HIGH(2, 12), HIGH(3, 12)),
    PAIRS(G8B8G8R8_422_UNORM, 8, 3, 0, 1, 2),
    PAIRS(B8G8R8G8_422_UNORM, 8, 2, 1, 0, 3),
    THREE_PLANES(G8_B8_R8_3PLANE_420_UNORM, 8, 1, 1),
    TWO_PLANES(G8_B8R8_2PLANE_420_UNORM, 8, 1, 1),
    THREE_PLANES(G8_B8_R8_3PLANE_422_UNORM, 8, 1, 0),
    TWO_PLANES(G8_B8R8_2PLANE_422_UNORM, 8, 1, 0),
    THREE_PLANES(G8_B8_R8_3PLANE_444_UNORM, 8, 0, 0),
    TWO_PLANES(G8_B8R8_2PLANE_444_UNORM, 8, 0, 0),
    PAIRS(G10X6B10X6G10X6R10X6_422_UNORM_4PACK16, 10, 3, 0, 1, 2),
    PAIRS(B10X6G10X6R10X6G10X6_422_UNORM_4PACK16, 10, 2, 1, 0, 3),
    THREE_PLANES(G10X6_B10X6_R10X6_3PLANE_420_UNORM_3PACK16, 10, 1, 1),
    TWO_PLANES(G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, 10, 1, 1),
    THREE_PLANES(G10X6_B10X6_R10X6_3PLANE_422_UNORM_3PACK16, 10, 1, 0),
    TWO_PLANES(G10X6_B10X6R10X6_2PLANE_422_UNORM_3PACK16, 10, 1, 0),
    THREE_PLANES(G10X6_B10X6_R10X6_3PLANE_444_UNORM_3PACK16, 10, 0, 0),
    TWO_PLANES(G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16, 10, 0, 0),
    PAIRS(G12X4B12X4G12X4R12X4_422_UNORM_4PACK16, 12, 3, 0, 1, 2),
    PAIRS(B12X4G12X4R12X4G12X4_422_UNORM_4PACK16, 12, 2, 1, 0, 3),
    THREE_PLANES(G12X4_B12X4_R12X4_3PLANE_420_UNORM_3PACK16, 12, 1, 1),
    TWO_PLANES(G12X4_B12X4R12X4_2PLANE_420_UNORM_3PACK16, 12, 1, 1),
    THREE_PLANES(G12X4_B12X4_R12X4_3PLANE_422_UNORM_3PACK16, 12, 1, 0),
    TWO_PLANES(G12X4_B12X4R12X4_2PLANE_422_UNORM_3PACK16, 12, 1, 0),
    THREE_PLANES(G12X4_B12X4_R12X4_3PLANE_444_UNORM_3PACK16, 12, 0, 0),
    TWO_PLANES(G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16, 12, 0, 0),
    PAIRS(G16B16G16R16_422_UNORM, 16, 3, 0, 1, 2),
    PAIRS(B16G16R16G16_422_UNORM, 16, 2, 1, 0, 3),
    THREE_PLANES(G16_B16_R16_3PLANE_420_UNORM, 16, 1, 1),
    TWO_PLANES(G16_B16R16_2PLANE_420_UNORM, 16, 1, 1),
    THREE_PLANES(G16_B16_R16_3PLANE_422_UNORM, 16, 1, 0),
    TWO_PLANES(G16_B16R16_2PLANE_422_UNORM, 16, 1, 0),
    THREE_PLANES(G16_B16_R16_3PLANE_444_UNORM, 16, 0, 0),
    TWO_PLANES(G16_B16R16_2PLANE_444_UNORM, 16, 0, 0),
};
/* clang-format on */
