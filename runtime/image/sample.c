/* Follows the specification's chapter on sampling, from coordinates to the choice of levels. */
#include "runtime/image/sample.h"

#include "runtime/image/cube.h"
#include "runtime/image/ycbcr.h"

#include <math.h>

/* On a cube, the coordinates and gradients are those within the face. */
struct lookup {
    lanes_float coordinates[3];
    lanes_float gradients[2][3];
    lanes_float lod;
    lanes_int probe_count;
    lanes_float long_axis[3]; /* along which the probes spread */
    struct tuff_probe probe;
};

static void project_onto_cube(const struct tuff_view *view, struct lookup *lookup)
{
    lanes_float local[3], change[3];
    lookup->probe.face = tuff_cube_face(lookup->coordinates);
    tuff_cube_to_face(lookup->probe.face, lookup->coordinates, local);
    for (int axis = 0; axis < 2; axis++)
        lookup->coordinates[axis] = local[axis] / local[2] * 0.5F + 0.5F;
    for (int i = 0; i < 2 && view->access.has_gradients; i++) {
        tuff_cube_to_face(lookup->probe.face, lookup->gradients[i], change);
        for (int axis = 0; axis < 2; axis++)
            lookup->gradients[i][axis] =
                (change[axis] - local[axis] * change[2] / local[2]) / local[2] * 0.5F;
    }
}

static lanes_int choose_layer(const struct tuff_view *view)
{
    const int32_t faces = view->access.is_cube ? 6 : 1;
    const uint32_t count = view->image.extent[2] / faces;
    const lanes_float layer =
        view->fields[view->access.is_cube ? TUFF_REQUEST_CUBE_LAYER : TUFF_REQUEST_COORDINATES + 2];
    return lanes_round(lanes_clamp(layer, 0, (float)(uint16_t)(count - 1))) * faces;
}

/* Anisotropy takes several probes along the footprint's long axis, each of a finer level. */
static void measure_gradients(const struct tuff_view *view, struct lookup *lookup)
{
    lanes_float squares[2] = {0};
    for (int i = 0; i < 2; i++) {
        for (uint32_t axis = 0; axis < view->access.dimensions; axis++) {
            const lanes_float texels = lookup->gradients[i][axis] * (float)view->image.extent[axis];
            squares[i] += texels * texels;
        }
    }
    const lanes_int is_x_longer = squares[0] > squares[1];
    const lanes_float longer = LANES_PICK(is_x_longer, squares[0], squares[1]);
    lookup->lod = lanes_log2(longer) * 0.5F;

    const uint32_t most =
        (view->sampler.modes >> TUFF_SAMPLER_ANISOTROPY_SHIFT) % TUFF_MAX_ANISOTROPY + 1;
    if (most == 1)
        return;
    /* Probes closer than a texel add nothing. */
    const lanes_float shorter =
        lanes_max(LANES_PICK(is_x_longer, squares[1], squares[0]), LANES_FLOAT(1));
    lanes_float ratio = lanes_clamp(longer / shorter, 1, (float)(most * most));
    lookup->lod -= lanes_log2(ratio) * 0.5F;
    for (int lane = 0; lane < TUFF_LANES; lane++)
        ratio[lane] = sqrtf(ratio[lane]);
    lookup->probe_count = -lanes_floor(-ratio);
    for (int axis = 0; axis < 3; axis++)
        lookup->long_axis[axis] =
            LANES_PICK(is_x_longer & (ratio > 1), lookup->gradients[0][axis],
                       LANES_PICK(ratio > 1, lookup->gradients[1][axis], LANES_FLOAT(0)));
}

static void begin_lookup(const struct tuff_view *view, struct lookup *lookup)
{
    const struct tuff_sampler_descriptor *sampler = &view->sampler;
    lookup->lod = view->fields[TUFF_REQUEST_LOD];
    lookup->probe_count = LANES_INT(1);
    lookup->probe = (struct tuff_probe){.is_on = view->is_on};
    for (int axis = 0; axis < 3; axis++) {
        lookup->coordinates[axis] = view->fields[TUFF_REQUEST_COORDINATES + axis];
        lookup->long_axis[axis] = LANES_FLOAT(0);
        for (int i = 0; i < 2; i++)
            lookup->gradients[i][axis] = view->fields[TUFF_REQUEST_GRADIENTS + 3 * i + axis];
    }
    if (view->access.is_cube)
        project_onto_cube(view, lookup);
    if (view->access.is_arrayed)
        lookup->probe.layer = choose_layer(view);
    if (view->access.has_gradients)
        measure_gradients(view, lookup);

    lookup->lod = lanes_clamp(lookup->lod + sampler->lod_bias, sampler->min_lod, sampler->max_lod);
    const lanes_int filter = LANES_PICK(lookup->lod > 0, LANES_INT(TUFF_SAMPLER_MINIFIES_LINEARLY),
                                        LANES_INT(TUFF_SAMPLER_MAGNIFIES_LINEARLY));
    lookup->probe.is_linear = (filter & (int32_t)sampler->modes) != 0;
}

/* `along` is a share of the long axis. */
static void aim(const struct tuff_view *view, const struct tuff_surface *surface, lanes_float along,
                struct lookup *lookup)
{
    for (uint32_t axis = 0; axis < view->access.dimensions; axis++) {
        lookup->probe.position[axis] = lookup->coordinates[axis] + lookup->long_axis[axis] * along;
        if (!(view->sampler.modes & TUFF_SAMPLER_UNNORMALIZED))
            lookup->probe.position[axis] *= lanes_to_float(surface->extent[axis]);
    }
}

static void accumulate_level(const struct tuff_view *view, struct lookup *lookup, lanes_int level,
                             lanes_float weight, struct tuff_texels *sum)
{
    struct tuff_surface surface;
    tuff_view_surface(view, &level, &surface);
    const lanes_float count = lanes_to_float(lookup->probe_count), share = weight / count;
    for (int i = 0; lanes_any(lookup->probe.is_on = view->is_on & (lookup->probe_count > i)); i++) {
        aim(view, &surface, ((float)i + 0.5F) / count - 0.5F, lookup);
        tuff_filter_accumulate(view, &surface, &lookup->probe, &share, sum);
    }
}

static void sample_levels(const struct tuff_view *view, struct lookup *lookup,
                          struct tuff_texels *result)
{
    const uint32_t last = (uint32_t)tuff_min(view->image.level_count - 1U, TUFF_MAX_LEVELS - 1);
    const lanes_float depth = lanes_clamp(lookup->lod, 0, (float)last);
    const bool blends = view->sampler.modes & TUFF_SAMPLER_BLENDS_LEVELS;
    const lanes_int level = blends ? lanes_floor(depth) : -lanes_floor(0.5F - depth);
    const lanes_float fraction = blends ? depth - lanes_to_float(level) : LANES_FLOAT(0);

    *result = tuff_filter_start(view);
    accumulate_level(view, lookup, level, 1 - fraction, result);
    if (lanes_any(view->is_on & (fraction > 0)))
        accumulate_level(view, lookup, level - (fraction > 0), fraction, result);

    /* Rounding must not carry a sum of normalised numbers out of their range. */
    const enum tuff_encoding encoding = tuff_view_format(view)->encoding;
    for (int i = 0; i < 4 && encoding <= TUFF_SRGB; i++)
        result->components[i] = lanes_clamp(result->components[i], -1, 1);
    tuff_swizzle(tuff_view_format(view), view->image.swizzle, result);
}

TUFF_VECTOR_CODE void tuff_sample(const struct tuff_view *view, struct tuff_texels *result)
{
    struct lookup lookup;
    begin_lookup(view, &lookup);
    const bool gathers = view->access.operation == TUFF_IMAGE_GATHER;
    if (!gathers && !(view->sampler.modes & TUFF_SAMPLER_CONVERTS)) {
        sample_levels(view, &lookup, result);
        return;
    }

    struct tuff_surface surface;
    tuff_view_surface(view, &(lanes_int){0}, &surface);
    aim(view, &surface, LANES_FLOAT(0), &lookup);
    if (gathers) {
        lookup.probe.is_linear = LANES_INT(-1);
        tuff_filter_gather(view, &surface, &lookup.probe, result);
    } else {
        tuff_ycbcr_sample(view, &surface, &lookup.probe, result);
    }
}
