/* What the two halves of the rasterizer share. Draws are cut into chunks. Geometry turns chunks
 * into entries in the bins of tiles, until it has used enough memory, and the tiles then draw that
 * wave. In each half, any number of threads work at once, each as a hand of its own. */
#pragma once

#include "runtime/graphics/commands.h"
#include "runtime/graphics/slabs.h"
#include "runtime/graphics/window.h"

enum {
    TUFF_TILE_BITS = 6,
    TUFF_TILE_SIDE = 1 << TUFF_TILE_BITS,
    TUFF_MAX_HANDS = 128,
    TUFF_RECENT_INDICES = 1024,
    TUFF_BIN_PAGE_ENTRIES = 31,
};

struct tuff_plan;

/* One view of one draw, or else a clear. */
struct tuff_draw {
    const struct tuff_plan *plan; /* NULL for a clear */
    union {
        const struct tuff_draw_command *command;
        const struct tuff_clear_attachment_command *clear;
    };
    const struct tuff_window *windows;
    struct tuff_origin origin;
    struct tuff_draw_range range;
    uint32_t draw_index, view;
};

/* The primitives of some instances whose last vertex lies from `first` to before `end`. Those
 * positions count from the start of the draw's range. */
struct tuff_piece {
    const struct tuff_draw *draw;
    uint32_t first, end;
    uint32_t run_start;     /* after the last restart before `first` */
    uint32_t run_primitive; /* the id of that run's first, if the plan numbers them */
    uint32_t first_instance, instance_count;
};

/* On the screen. Its slots follow it. */
struct tuff_vertex {
    int32_t position[2]; /* in subpixels */
    float depth, inverse_w;
};

/* Vertices that were shaded together, and those that clipping made of them. */
struct tuff_group {
    const struct tuff_draw *draw;
    uint32_t chunk;
    uint32_t vertex_bytes;
    struct tuff_vertex vertices[];
};

struct tuff_entry {
    const struct tuff_group *group;
    union {
        uint16_t corners[3];
        struct {
            uint16_t center, radius; /* of a point; the second in subpixels */
        };
        struct {
            uint16_t ends[2]; /* of a line */
            uint16_t phase;   /* how far into its stipple, in sixteenths of a pixel */
        };
    };
    uint8_t viewport;
    bool faces_back;
};

struct tuff_bin_page {
    struct tuff_bin_page *next;
    uint32_t count;
    struct tuff_entry entries[TUFF_BIN_PAGE_ENTRIES];
};

/* A hand's entries for one tile, in order. */
struct tuff_bin {
    struct tuff_bin_page *first, *last;
};

/* Primitives on their way to transform feedback. Each output that the layout captures of that
 * vertex stream has a row, with a word for each corner of each primitive. */
struct tuff_capture {
    struct tuff_capture *next;
    const struct tuff_feedback_layout *layout;
    uint32_t vertex_stream, corners, primitive_count;
    uint32_t words[];
};

struct tuff_capture_list {
    struct tuff_capture *first, *last;
};

/* One thread's memory, for as long as it works on a job. */
struct tuff_hand {
    struct tuff_scratch *scratch; /* the thread's own, for shaders */
    struct tuff_slabs groups, pages;
    struct tuff_scratch bin_memory; /* a bin for each tile, and then the list of those in use */
    struct tuff_bin *bins;
    uint32_t *used_tiles;
    uint32_t used_tile_count;
    uint64_t used_bytes; /* since it last told the wave */
    uint64_t counters[TUFF_COUNTER_COUNT];
    struct tuff_scratch tile_memory;
    struct tuff_scratch primitive_memory; /* for tessellation and geometry shaders */
    /* By an index's low bits: the last like it in the high half, and its epoch plus its lane. */
    uint64_t recent_indices[TUFF_RECENT_INDICES];
    uint32_t epoch; /* a multiple of TUFF_BATCH_LANES, which each batch and instance changes */
    alignas(TUFF_CACHE_LINE) tuff_stream_words streams[-TUFF_ONES_PLACE + TUFF_STREAM_COUNT];
};

struct tuff_wave {
    struct tuff_replay *replay;
    const struct tuff_rendering *rendering;
    struct tuff_box area;
    struct tuff_box tiles; /* that the area touches */
    uint32_t tiles_per_row, tiles_per_layer;
    bool is_first, is_last;                    /* of the pass */
    struct tuff_hand *binners[TUFF_MAX_HANDS]; /* the hands that have entries */
    uint32_t binner_count;
    struct tuff_capture_list *captures; /* by chunk; NULL unless transform feedback is active */
    _Atomic bool out_of_memory;
};

static inline const struct tuff_vertex *tuff_group_vertex(const struct tuff_group *group,
                                                          uint32_t index)
{
    return (const void *)((const uint8_t *)group->vertices + (size_t)index * group->vertex_bytes);
}

/* By its place, which may be that of the zeros or the ones. */
static inline uint32_t *tuff_hand_stream(struct tuff_hand *hand, int place)
{
    return hand->streams[place - TUFF_ONES_PLACE];
}
