/* Follows the specification's chapter on sampling, from coordinates to the choice of levels. */
#include "runtime/image/cube.h"
#include "runtime/image/sampler.h"

#if TUFF_LANES == 8
#define FROM_QUAD(x, corner)                                                              \
    __builtin_shufflevector(x, x, corner, corner, corner, corner, 4 + corner, 4 + corner, \
                            4 + corner, 4 + corner)
#else
#define FROM_QUAD(x, corner) __builtin_shufflevector(x, x, corner, corner, corner, corner)
#endif

/* Along the screen's x and y. */
struct gradients {
    lanes_float along[2][3];
};

/* Exact at powers of two, and within 0.0004 elsewhere. Zero gives -127. */
LANES_INLINE lanes_float rough_log2(lanes_float x)
{
    const lanes_int bits = (lanes_int)lanes_abs(x);
    const lanes_float t = lanes_to_float(bits & 0x7fffff) * 0x1p-23F, square = t * t;
    const lanes_float bulge = (0.440634156F - t * 0.244133521F) + square * 0.0839116563F;
    return (lanes_to_float((bits >> 23) - 127) + t) + (t - square) * bulge;
}

/* From a quad's first row and column, or else from its second, or else zero. */
LANES_INLINE void differentiate(struct tuff_operands operands, uint32_t count,
                                struct gradients *gradients)
{
    const lanes_int is_on = (lanes_int)*tuff_operand(operands, TUFF_REQUEST_IS_ON);
    const bool is_whole = !lanes_any(~is_on);
    for (uint32_t axis = 0; axis < count; axis++) {
        const lanes_float at = *tuff_operand(operands, TUFF_REQUEST_COORDINATES + axis);
        const lanes_float across = FROM_QUAD(at, 1) - FROM_QUAD(at, 0),
                          down = FROM_QUAD(at, 2) - FROM_QUAD(at, 0);
        gradients->along[0][axis] = across;
        gradients->along[1][axis] = down;
        if (is_whole)
            continue;
        const lanes_int has_top = FROM_QUAD(is_on, 0) & FROM_QUAD(is_on, 1);
        const lanes_int has_left = FROM_QUAD(is_on, 0) & FROM_QUAD(is_on, 2);
        const lanes_int has_bottom = FROM_QUAD(is_on, 2) & FROM_QUAD(is_on, 3);
        const lanes_int has_right = FROM_QUAD(is_on, 1) & FROM_QUAD(is_on, 3);
        gradients->along[0][axis] = LANES_PICK(
            has_top, across, has_bottom & (lanes_int)(FROM_QUAD(at, 3) - FROM_QUAD(at, 2)));
        gradients->along[1][axis] = LANES_PICK(
            has_left, down, has_right & (lanes_int)(FROM_QUAD(at, 3) - FROM_QUAD(at, 1)));
    }
}

LANES_INLINE void find_gradients(const struct tuff_view *view, struct tuff_operands operands,
                                 uint32_t count, struct gradients *gradients)
{
    if (view->access.is_implicit) {
        differentiate(operands, count, gradients);
        return;
    }
    for (int i = 0; i < 2; i++) {
        for (uint32_t axis = 0; axis < count; axis++)
            gradients->along[i][axis] =
                *tuff_operand(operands, TUFF_REQUEST_GRADIENTS + 3 * i + axis);
    }
}

/* `gradients` may be NULL. */
LANES_INLINE void project_onto_cube(struct tuff_lookup *lookup, struct gradients *gradients)
{
    lanes_float local[3], change[3];
    lookup->face = tuff_cube_face(lookup->coordinates);
    tuff_cube_to_face(lookup->face, lookup->coordinates, local);
    const lanes_float inverse = 1 / local[2];
    for (int axis = 0; axis < 2; axis++) {
        local[axis] *= inverse;
        lookup->coordinates[axis] = local[axis] * 0.5F + 0.5F;
    }
    for (int i = 0; i < 2 && gradients; i++) {
        tuff_cube_to_face(lookup->face, gradients->along[i], change);
        for (int axis = 0; axis < 2; axis++)
            gradients->along[i][axis] = (change[axis] - local[axis] * change[2]) * (inverse * 0.5F);
    }
}

/* Spreads the probes along the longer gradient, up to a texel and a quarter apart. */
LANES_INLINE void place_probes(const struct gradients *gradients, lanes_int is_x_longer,
                               lanes_float ratio, uint32_t dimensions, struct tuff_lookup *lookup)
{
    const lanes_int count = lanes_truncate(ratio + 0.75F) & lookup->is_on;
    while (lanes_any(count > (int32_t)lookup->most_probes))
        lookup->most_probes++;
    if (lookup->most_probes == 1)
        return;
    lookup->probe_count = lanes_max_int(count, LANES_INT(1));
    const lanes_float probes = lanes_to_float(lookup->probe_count);
    const lanes_float inverse = 1 / probes, before = (probes - 1) * 0.5F;
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        const lanes_float longer =
            LANES_PICK(is_x_longer, gradients->along[0][axis], gradients->along[1][axis]);
        lookup->probe_step[axis] = (lanes_float)((lanes_int)(longer * inverse) & (count > 1));
        lookup->coordinates[axis] -= lookup->probe_step[axis] * before;
    }
}

/* Anisotropy takes several probes, each of a finer level. */
LANES_INLINE lanes_float measure_gradients(const struct tuff_view *view,
                                           const struct gradients *gradients, uint32_t dimensions,
                                           struct tuff_lookup *lookup)
{
    lanes_float squares[2];
    for (int i = 0; i < 2; i++) {
        for (uint32_t axis = 0; axis < dimensions; axis++) {
            const lanes_float texels =
                gradients->along[i][axis] * lanes_to_float(LANES_INT(view->extent[axis]));
            squares[i] = axis ? squares[i] + texels * texels : texels * texels;
        }
    }
    /* A NaN counts as no gradient. */
    const lanes_float longer = lanes_max(lanes_max(squares[0], squares[1]), LANES_FLOAT(0));
    if (view->most_probes == 1)
        return rough_log2(longer) * 0.5F;

    /* Probes closer than a texel add nothing. */
    const lanes_float shorter = lanes_max(lanes_min(squares[0], squares[1]), LANES_FLOAT(1));
    const lanes_float ratio =
        lanes_clamp(longer / shorter, 1, (float)(view->most_probes * view->most_probes));
    place_probes(gradients, squares[0] > squares[1], lanes_sqrt(ratio), dimensions, lookup);
    return rough_log2(longer / ratio) * 0.5F;
}

LANES_INLINE void choose_level(const struct tuff_view *view, lanes_float lod,
                               struct tuff_lookup *lookup)
{
    const uint32_t modes = view->sampler.modes;
    lod = lanes_clamp(lod, view->sampler.min_lod, view->sampler.max_lod);
    const lanes_int filter = LANES_PICK(lod > 0, LANES_INT(TUFF_SAMPLER_MINIFIES_LINEARLY),
                                        LANES_INT(TUFF_SAMPLER_MAGNIFIES_LINEARLY));
    lookup->is_linear = (filter & (int32_t)modes) > 0;
    const lanes_float depth =
        lanes_min(lanes_max(lod, LANES_FLOAT(0)), lanes_to_float(LANES_INT(view->last_level)));
    lookup->depth = modes & TUFF_SAMPLER_BLENDS_LEVELS
                        ? lanes_round(depth * TUFF_FRACTION_ONE)
                        : -lanes_truncate(lanes_round_down(0.5F - depth)) << TUFF_FRACTION_BITS;
}

LANES_INLINE void take_plain_operands(const struct tuff_view *view, struct tuff_operands operands,
                                      uint32_t dimensions, bool is_cube, struct tuff_lookup *lookup)
{
    const union tuff_image_access access = view->access;
    for (uint32_t axis = 0; axis < dimensions + is_cube; axis++)
        lookup->coordinates[axis] = *tuff_operand(operands, TUFF_REQUEST_COORDINATES + axis);
    for (uint32_t axis = 0; axis < dimensions && access.has_offsets; axis++)
        lookup->offsets[axis] = (lanes_int)*tuff_operand(operands, TUFF_REQUEST_OFFSETS + axis);
    if (access.compares)
        lookup->reference = *tuff_operand(operands, TUFF_REQUEST_REFERENCE);
    if (access.is_arrayed)
        lookup->layer =
            tuff_choose_layer(view,
                              *tuff_operand(operands, is_cube ? TUFF_REQUEST_CUBE_LAYER
                                                              : TUFF_REQUEST_COORDINATES + 2),
                              is_cube ? 6 : 1);
}

/* Returns the level of detail, if the view needs one. */
LANES_INLINE lanes_float look_up(const struct tuff_view *view, struct tuff_operands operands,
                                 uint32_t dimensions, bool is_cube, struct tuff_lookup *lookup)
{
    const union tuff_image_access access = view->access;
    take_plain_operands(view, operands, dimensions, is_cube, lookup);
    lookup->most_probes = 1;
    lanes_float lod = *tuff_operand(operands, TUFF_REQUEST_LOD) + view->sampler.lod_bias;
    if (view->needs_lod && (access.is_implicit || access.has_gradients)) {
        struct gradients gradients;
        find_gradients(view, operands, dimensions + is_cube, &gradients);
        if (is_cube)
            project_onto_cube(lookup, &gradients);
        lod = measure_gradients(view, &gradients, dimensions, lookup) +
              lanes_clamp(lod, -TUFF_MAX_LOD_BIAS, TUFF_MAX_LOD_BIAS);
    } else if (is_cube) {
        project_onto_cube(lookup, NULL);
    }
    if (view->needs_lod)
        choose_level(view,
                     access.has_min_lod
                         ? lanes_max(lod, *tuff_operand(operands, TUFF_REQUEST_MIN_LOD))
                         : lod,
                     lookup);
    else
        lookup->is_linear = LANES_INT(view->is_linear);
    return lod;
}

static __attribute__((noinline)) lanes_float look_up_any(const struct tuff_view *view,
                                                         struct tuff_operands operands,
                                                         struct tuff_lookup *lookup)
{
    if (view->access.is_cube)
        return look_up(view, operands, 2, true, lookup);
    if (view->access.dimensions == 3)
        return look_up(view, operands, 3, false, lookup);
    return view->access.dimensions == 2 ? look_up(view, operands, 2, false, lookup)
                                        : look_up(view, operands, 1, false, lookup);
}

void tuff_look_up(const struct tuff_view *view, struct tuff_operands operands, uint32_t count,
                  struct tuff_lookup *lookups)
{
    const bool is_flat = view->access.dimensions == 2 && !view->access.is_cube;
    for (uint32_t i = 0; i < count; i++, operands.words += TUFF_LANES) {
        if (is_flat)
            look_up(view, operands, 2, false, &lookups[i]);
        else
            look_up_any(view, operands, &lookups[i]);
    }
}

void tuff_query_lod(const struct tuff_view *view, struct tuff_operands operands,
                    lanes_float results[2])
{
    struct tuff_lookup lookup = {0};
    results[1] = lanes_max(look_up_any(view, operands, &lookup), LANES_FLOAT(-128));
    results[0] = lanes_to_float(lookup.depth) / TUFF_FRACTION_ONE;
}
