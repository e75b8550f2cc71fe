/* Eight by two pixels at a time. The planes are in the order of the words in a pixel. */
#include "runtime/graphics/tile/planes.h"

#include <string.h>

enum {
    MAX_PIXEL_WORDS = 4 * TUFF_MAX_SAMPLES,
};

typedef uint16_t lanes_short __attribute__((vector_size(2 * TUFF_LANES), aligned(1)));
typedef uint8_t lanes_byte __attribute__((vector_size(TUFF_LANES), aligned(1)));

/* A pixel is `count` units of 1, 2 or 4 bytes, and each has a plane. */
struct pixel_shape {
    uint32_t unit, count;
};

TUFF_SPECIALIZED void read_pixels(const uint8_t *from, struct pixel_shape shape, lanes_int *units)
{
    const size_t bytes = (size_t)shape.unit * shape.count;
    if (shape.count == 1) {
        units[0] = bytes == 4   ? *(const lanes_unaligned *)from
                   : bytes == 2 ? __builtin_convertvector(*(const lanes_short *)from, lanes_int)
                                : __builtin_convertvector(*(const lanes_byte *)from, lanes_int);
    } else if (shape.unit == 4 && shape.count == 2) {
        const lanes_unaligned *halves = (const lanes_unaligned *)from;
        units[0] = __builtin_shufflevector(halves[0], halves[1], 0, 2, 4, 6, 8, 10, 12, 14);
        units[1] = __builtin_shufflevector(halves[0], halves[1], 1, 3, 5, 7, 9, 11, 13, 15);
    } else if (shape.unit == 4) {
        for (size_t k = 0; k < shape.count; k += 4) {
            for (size_t i = 0; i < 4; i++)
                units[k + i] = quads_load(from + i * bytes + 4 * k, from + (i + 4) * bytes + 4 * k);
            quads_transpose(&units[k]);
        }
    } else {
        for (size_t i = 0; i < TUFF_LANES; i++)
            for (size_t k = 0; k < shape.count; k++, from += shape.unit)
                units[k][i] = from[0] | (shape.unit == 2 ? from[1] << 8 : 0);
    }
}

TUFF_SPECIALIZED void write_pixels(uint8_t *to, struct pixel_shape shape, lanes_int *units)
{
    const size_t bytes = (size_t)shape.unit * shape.count;
    if (shape.count == 1 && bytes == 4) {
        *(lanes_unaligned *)to = units[0];
    } else if (shape.count == 1 && bytes == 2) {
        *(lanes_short *)to = __builtin_convertvector(units[0], lanes_short);
    } else if (shape.count == 1) {
        *(lanes_byte *)to = __builtin_convertvector(units[0], lanes_byte);
    } else if (shape.unit == 4 && shape.count == 2) {
        lanes_unaligned *halves = (lanes_unaligned *)to;
        halves[0] = __builtin_shufflevector(units[0], units[1], 0, 8, 1, 9, 2, 10, 3, 11);
        halves[1] = __builtin_shufflevector(units[0], units[1], 4, 12, 5, 13, 6, 14, 7, 15);
    } else if (shape.unit == 4) {
        for (size_t k = 0; k < shape.count; k += 4) {
            quads_transpose(&units[k]);
            for (size_t i = 0; i < 4; i++) {
                *(quad_int *)(to + i * bytes + 4 * k) = quads_first(units[k + i]);
                *(quad_int *)(to + (i + 4) * bytes + 4 * k) = quads_second(units[k + i]);
            }
        }
    } else {
        for (size_t i = 0; i < TUFF_LANES; i++)
            for (size_t k = 0; k < shape.count; k++)
                for (size_t byte = 0; byte < shape.unit; byte++)
                    *to++ = units[k][i] >> 8 * byte;
    }
}

/* `rows` point at eight pixels each. */
TUFF_SPECIALIZED void move_quads(uint32_t *quads, uint8_t *const rows[2], struct pixel_shape shape,
                                 bool stores)
{
    lanes_int top[MAX_PIXEL_WORDS], bottom[MAX_PIXEL_WORDS];
    if (!stores) {
        read_pixels(rows[0], shape, top);
        read_pixels(rows[1], shape, bottom);
    }
    for (size_t k = 0; k < shape.count; k++) {
        lanes_int *pairs = (lanes_int *)(quads + k * TUFF_PLANE_WORDS);
        if (stores) {
            top[k] = __builtin_shufflevector(pairs[0], pairs[1], 0, 1, 4, 5, 8, 9, 12, 13);
            bottom[k] = __builtin_shufflevector(pairs[0], pairs[1], 2, 3, 6, 7, 10, 11, 14, 15);
        } else {
            pairs[0] = __builtin_shufflevector(top[k], bottom[k], 0, 1, 8, 9, 2, 3, 10, 11);
            pairs[1] = __builtin_shufflevector(top[k], bottom[k], 4, 5, 12, 13, 6, 7, 14, 15);
        }
    }
    if (stores) {
        write_pixels(rows[0], shape, top);
        write_pixels(rows[1], shape, bottom);
    }
}

static uint8_t *pixel_at(const struct tuff_tile *tile, const struct tuff_target *image,
                         size_t bytes, int32_t x, int32_t y)
{
    return image->data + tile->layer * image->layer_pitch + y * image->row_pitch + x * bytes;
}

/* Where the render area cuts through them, the pixels go by way of a copy. */
static void move_edge(const struct tuff_tile *tile, uint32_t *quads,
                      const struct tuff_target *image, struct tuff_box box,
                      struct pixel_shape shape, bool stores)
{
    const struct tuff_box inside = tuff_box_intersect(box, tile->area);
    const size_t bytes = (size_t)shape.unit * shape.count;
    const size_t start = (inside.low[0] - box.low[0]) * bytes,
                 length = (inside.high[0] - inside.low[0]) * bytes;
    uint8_t copy[2][sizeof(lanes_int[MAX_PIXEL_WORDS])];
    for (int i = 0; i < 2; i++)
        memset(copy[i], 0, TUFF_LANES * bytes);
    if (stores)
        move_quads(quads, (uint8_t *[]){copy[0], copy[1]}, shape, true);
    for (int32_t y = inside.low[1]; y < inside.high[1]; y++) {
        uint8_t *pixels = pixel_at(tile, image, bytes, inside.low[0], y),
                *copied = copy[y % 2] + start;
        memcpy(stores ? pixels : copied, stores ? copied : pixels, length);
    }
    if (!stores)
        move_quads(quads, (uint8_t *[]){copy[0], copy[1]}, shape, false);
}

TUFF_SPECIALIZED void move_area(const struct tuff_tile *tile, uint32_t *planes,
                                const struct tuff_target *image, struct pixel_shape shape,
                                bool stores)
{
    const struct tuff_box area = tile->area;
    const size_t bytes = (size_t)shape.unit * shape.count, pitch = image->row_pitch;
    for (int32_t y = area.low[1] & -2; y < area.high[1]; y += 2) {
        const bool has_both_rows = y >= area.low[1] && y + 2 <= area.high[1];
        uint32_t *row_of_quads = planes + y % TUFF_TILE_SIDE / 2 * TUFF_QUAD_ROW_WORDS;
        uint8_t *row = pixel_at(tile, image, bytes, 0, y);
        for (int32_t x = area.low[0] & -TUFF_LANES; x < area.high[0]; x += TUFF_LANES) {
            uint32_t *quads = row_of_quads + (x & (TUFF_TILE_SIDE - 1)) * 2;
            if (TUFF_LIKELY(has_both_rows && x >= area.low[0] && x + TUFF_LANES <= area.high[0]))
                move_quads(quads, (uint8_t *[]){row + x * bytes, row + pitch + x * bytes}, shape,
                           stores);
            else
                move_edge(tile, quads, image, (struct tuff_box){{x, y}, {x + TUFF_LANES, y + 2}},
                          shape, stores);
        }
    }
}

TUFF_SPECIALIZED void move_planes(const struct tuff_tile *tile, uint32_t *planes,
                                  const struct tuff_target *image, uint32_t sample_count,
                                  bool stores)
{
    const struct pixel_shape shape = {tuff_min(image->format->bytes, 4),
                                      tuff_texel_words(image->format) * sample_count};
    if (shape.unit == 4 && shape.count == 1)
        move_area(tile, planes, image, (struct pixel_shape){4, 1}, stores);
    else if (shape.unit == 4 && shape.count == 2)
        move_area(tile, planes, image, (struct pixel_shape){4, 2}, stores);
    else if (shape.count == 1)
        move_area(tile, planes, image, (struct pixel_shape){shape.unit, 1}, stores);
    else
        move_area(tile, planes, image, shape, stores);
}

void tuff_load_planes(const struct tuff_tile *tile, uint32_t *planes,
                      const struct tuff_target *image, uint32_t sample_count)
{
    move_planes(tile, planes, image, sample_count, false);
    /* A copy may have left anything in the unused byte. */
    if (image->format->vulkan == VK_FORMAT_X8_D24_UNORM_PACK32)
        for (uint32_t i = 0; i < sample_count * TUFF_PLANE_WORDS; i += TUFF_LANES)
            *(lanes_int *)(planes + i) &= 0xffffff;
}

void tuff_store_planes(const struct tuff_tile *tile, uint32_t *planes,
                       const struct tuff_target *image, uint32_t sample_count)
{
    move_planes(tile, planes, image, sample_count, true);
}

void tuff_fill_plane(const struct tuff_tile *tile, uint32_t *plane, uint32_t word,
                     struct tuff_box box)
{
    if (memcmp(&box, &tile->area, sizeof box) == 0) {
        for (uint32_t i = 0; i < TUFF_TILE_SIDE * TUFF_TILE_SIDE; i += TUFF_LANES)
            *(lanes_int *)(plane + i) = LANES_INT(word);
        return;
    }
    for (int32_t y = box.low[1] & -2; y < box.high[1]; y += 2) {
        for (int32_t x = box.low[0] & -4; x < box.high[0]; x += 4) {
            const lanes_int xs = TUFF_LANE_X + x, ys = TUFF_LANE_Y + y;
            lanes_int *pair = (lanes_int *)(plane + y % TUFF_TILE_SIDE / 2 * TUFF_QUAD_ROW_WORDS +
                                            x % TUFF_TILE_SIDE * 2);
            *pair = LANES_PICK((xs >= box.low[0]) & (xs < box.high[0]) & (ys >= box.low[1]) &
                                   (ys < box.high[1]),
                               LANES_INT(word), *pair);
        }
    }
}
