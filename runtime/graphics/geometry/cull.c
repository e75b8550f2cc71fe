/* Triangles go eight at a time. Most of a dense mesh's are dropped here, or fit one tile. */
#include "runtime/graphics/geometry/cull.h"

#include "runtime/graphics/geometry/bin.h"
#include "runtime/graphics/geometry/clip.h"
#include "runtime/graphics/samples.h"

#include <string.h>

typedef double lanes_double __attribute__((vector_size(sizeof(double[TUFF_LANES]))));

/* The words of struct tuff_projection. */
enum {
    OUTCODE = 2
};

struct triangles {
    lanes_int corners[3][4];
};

static uint32_t layer_of(const struct tuff_geometry *g, uint32_t primitive)
{
    return g->wave->rendering->view_mask
               ? g->draw->view
               : tuff_vertex_stream(
                     g, TUFF_OUT_LAYER)[g->corners[primitive][g->plan->provoking_corner]];
}

static lanes_double span(const struct triangles *t, int corner, int axis)
{
    return __builtin_convertvector(t->corners[corner][axis] - t->corners[0][axis], lanes_double);
}

/* As tuff_signed_area(). Doubles hold the products exactly, and a float keeps the sign. */
static lanes_float find_areas(const struct triangles *t)
{
    return __builtin_convertvector(span(t, 1, 0) * span(t, 2, 1) - span(t, 2, 0) * span(t, 1, 1),
                                   lanes_float);
}

/* Returns which lanes may cover a sample, and gives the first and last tile along each axis. */
static lanes_int find_tiles(const struct tuff_geometry *g, const struct triangles *t,
                            lanes_int first[2], lanes_int last[2])
{
    const struct tuff_box view = g->draw->windows->view;
    const int32_t margin = g->plan->sample_margin;
    lanes_int is_visible = LANES_INT(-1);
    for (int axis = 0; axis < 2; axis++) {
        const lanes_int a = t->corners[0][axis], b = t->corners[1][axis], c = t->corners[2][axis];
        const lanes_int low = lanes_max_int((lanes_min_int(lanes_min_int(a, b), c) + margin - 1) >>
                                                TUFF_SUBPIXEL_BITS,
                                            LANES_INT(view.low[axis]));
        const lanes_int high =
            lanes_min_int((lanes_max_int(lanes_max_int(a, b), c) - margin) >> TUFF_SUBPIXEL_BITS,
                          LANES_INT(view.high[axis] - 1));
        is_visible &= low <= high;
        first[axis] = low >> TUFF_TILE_BITS;
        last[axis] = high >> TUFF_TILE_BITS;
    }
    return is_visible;
}

static void cull_triangles(struct tuff_geometry *g, uint32_t start, uint32_t exist)
{
    struct triangles t;
    for (int corner = 0; corner < 3; corner++) {
        for (int i = 0; i < 4; i++)
            t.corners[corner][i] = quads_load(&g->projections[g->corners[start + i][corner]],
                                              &g->projections[g->corners[start + i + 4][corner]]);
        quads_transpose(t.corners[corner]);
    }
    const lanes_int all = t.corners[0][OUTCODE] & t.corners[1][OUTCODE] & t.corners[2][OUTCODE];
    const lanes_int any = t.corners[0][OUTCODE] | t.corners[1][OUTCODE] | t.corners[2][OUTCODE];
    const uint32_t kept =
        exist & lanes_bits(((all & TUFF_REJECTING_CODES) | (any & TUFF_NOT_FINITE)) == 0);
    const uint32_t cut = lanes_bits((any & TUFF_CLIPPING_CODES) != 0);
    g->hand->counters[TUFF_COUNT_CLIPPED_OUT] += __builtin_popcount(kept);

    const struct tuff_raster_state *raster = g->plan->raster;
    const lanes_float areas = find_areas(&t);
    const uint32_t back =
        lanes_bits(raster->front_face == VK_FRONT_FACE_CLOCKWISE ? areas < 0 : areas > 0);
    const uint32_t culled = (raster->cull_mode & VK_CULL_MODE_BACK_BIT ? back : 0) |
                            (raster->cull_mode & VK_CULL_MODE_FRONT_BIT ? ~back : 0);
    lanes_int first[2], last[2];
    const uint32_t visible = lanes_bits(find_tiles(g, &t, first, last) & (areas != 0)) & ~culled;
    const uint32_t small = lanes_bits((first[0] == last[0]) & (first[1] == last[1]));

    for (uint32_t left = kept & (visible | cut); left; left &= left - 1) {
        const uint32_t lane = __builtin_ctz(left), i = start + lane, layer = layer_of(g, i);
        const struct tuff_entry entry = {g->group,
                                         {{g->corners[i][0], g->corners[i][1], g->corners[i][2]}},
                                         0,
                                         back >> lane & 1};
        if (TUFF_UNLIKELY(layer >= g->wave->rendering->layer_count))
            continue;
        if (TUFF_UNLIKELY(cut >> lane & 1))
            tuff_clip_and_bin(g, i, any[lane], layer);
        else if (small >> lane & 1)
            tuff_bin_in_tile(g, entry,
                             tuff_tile_number(g->wave, layer, first[0][lane], first[1][lane]));
        else
            tuff_bin_primitive(g, entry, layer);
    }
}

static void cull_one(struct tuff_geometry *g, uint32_t primitive)
{
    if (g->plan->is_stippled && (g->plan->assembled != TUFF_LINE || g->starts_strip[primitive]))
        g->stipple_phase = 0;
    const uint32_t layer = layer_of(g, primitive);
    struct tuff_entry entry = {g->group};
    uint32_t all = UINT32_MAX, any = 0;
    for (uint32_t i = 0; i < g->plan->assembled; i++) {
        entry.corners[i] = g->corners[primitive][i];
        all &= g->projections[entry.corners[i]].outcode;
        any |= g->projections[entry.corners[i]].outcode;
    }
    if ((all & TUFF_REJECTING_CODES) || (any & TUFF_NOT_FINITE))
        return;
    g->hand->counters[TUFF_COUNT_CLIPPED_OUT]++;
    if (layer >= g->wave->rendering->layer_count)
        return;
    if (g->plan->needs_own_vertices || (any & (TUFF_CLIPPING_CODES | TUFF_PAST_SIDES))) {
        tuff_clip_and_bin(g, primitive, any, layer);
        return;
    }
    if (g->plan->assembled == TUFF_POINT)
        entry.radius = tuff_point_radius(g, entry.center);
    tuff_bin_primitive(g, entry, layer);
}

void tuff_cull_and_bin(struct tuff_geometry *geometry)
{
    const struct tuff_plan *plan = geometry->plan;
    const uint32_t count = geometry->primitive_count;
    if (plan->needs_own_vertices || plan->assembled != TUFF_TRIANGLE) {
        for (uint32_t i = 0; i < count; i++)
            cull_one(geometry, i);
        return;
    }
    memset(geometry->corners[count], 0, TUFF_LANES * sizeof *geometry->corners);
    for (uint32_t start = 0; start < count; start += TUFF_LANES)
        cull_triangles(geometry, start, (1U << tuff_min(count - start, TUFF_LANES)) - 1);
}
