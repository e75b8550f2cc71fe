/* Decides what may be skipped or done early, by the specification's chapter on fragment operations.
 */
#include "runtime/graphics/plan.h"

#include "runtime/graphics/samples.h"
#include "runtime/graphics/wave.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* 0 for patches that nothing tessellates. */
static enum tuff_shape find_last_shape(const struct tuff_plan *plan)
{
    const struct tuff_linkage *shaders = plan->shaders;
    return shaders->last_stage == TUFF_GEOMETRY_SHADER
               ? tuff_stage_info(shaders, TUFF_GEOMETRY_SHADER)->geometry.shape
           : shaders->last_stage == TUFF_EVALUATION_SHADER
               ? tuff_tessellated_shape(shaders->tessellation)
               : plan->topology.shape;
}

static void plan_shapes(struct tuff_plan *plan)
{
    const struct tuff_raster_state *raster = plan->raster;
    plan->assembled = plan->rasterized = find_last_shape(plan);
    if (plan->assembled == TUFF_TRIANGLE && raster->polygon_mode == VK_POLYGON_MODE_LINE)
        plan->rasterized = TUFF_LINE;
    if (plan->assembled == TUFF_TRIANGLE && raster->polygon_mode == VK_POLYGON_MODE_POINT)
        plan->rasterized = TUFF_POINT;
    if (plan->rasterized != TUFF_LINE)
        return;
    plan->is_bresenham = raster->line_mode == VK_LINE_RASTERIZATION_MODE_BRESENHAM;
    plan->is_smooth = raster->line_mode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH;
    plan->is_stippled = raster->stipples;
    plan->line_width =
        fminf(fmaxf(raster->line_width, 1), TUFF_MAX_LINE_WIDTH) + (float)plan->is_smooth;
}

static void plan_primitives(struct tuff_plan *plan)
{
    const struct tuff_linkage *shaders = plan->shaders;
    const struct tuff_raster_state *raster = plan->raster;
    const bool carries_id = shaders->primitive_id_word >= 0;
    plan->rasterizes = !raster->discards && plan->assembled;
    plan->vertex_stream = shaders->last_stage == TUFF_GEOMETRY_SHADER ? raster->vertex_stream : 0;
    plan->clips_depth = raster->depth_clipping == TUFF_CLIPS_UNLESS_CLAMPED
                            ? !raster->clamps_depth
                            : raster->depth_clipping == TUFF_ALWAYS_CLIPS;
    plan->numbers_primitives =
        shaders->last_stage != TUFF_VERTEX_SHADER || carries_id || plan->is_stippled;
    plan->provoking_corner = raster->provokes_last && plan->assembled == TUFF_LINE;
    plan->needs_own_vertices =
        plan->assembled != plan->rasterized || carries_id || plan->is_stippled ||
        (plan->provoking_corner && shaders->interpolation_mask >> TUFF_FLAT) ||
        tuff_place_of(&shaders->places[shaders->last_stage], TUFF_OUT_VIEWPORT_INDEX) >= 0;
}

static void plan_samples(struct tuff_plan *plan)
{
    const bool are_moved = plan->raster->moves_samples && plan->sample_count > 1;
    plan->sample_mask = plan->raster->sample_mask & ((1U << plan->sample_count) - 1);
    plan->sample_margin = plan->sample_count == 1 ? TUFF_PIXEL / 2 : are_moved ? 0 : TUFF_SIXTEENTH;
    for (int axis = 0; axis < 2; axis++) {
        plan->sample_positions[axis] = are_moved
                                           ? plan->raster->sample_positions[axis]
                                           : tuff_standard_positions(plan->sample_count, axis);
        for (uint32_t i = 0; i < plan->sample_count; i++)
            plan->sample_offsets[i][axis] =
                (float)tuff_sample_position(plan->sample_positions[axis], i) / TUFF_PIXEL - 0.5F;
    }
}

static int32_t encode_bound(const struct tuff_tests *tests, float bound)
{
    bound = fminf(fmaxf(bound, tests->least_depth), tests->most_depth) + 0.0F;
    int32_t bits;
    memcpy(&bits, &bound, sizeof bits);
    return tests->depth_scale ? (int32_t)rintf(bound * tests->depth_scale) : bits;
}

static bool changes_stencil(const VkStencilOpState *face)
{
    return (face->writeMask & UINT8_MAX) && (face->failOp | face->passOp | face->depthFailOp);
}

static void plan_tests(struct tuff_plan *plan, const struct tuff_depth_stencil_state *state,
                       const struct tuff_rendering *rendering)
{
    const struct tuff_target *depth = &rendering->attachments[TUFF_DEPTH_ATTACHMENT].image;
    struct tuff_tests *tests = &plan->tests;
    tests->most_depth = 1;
    if (depth->data) {
        tests->tests_depth = state->tests_depth;
        tests->writes_depth = state->tests_depth && state->writes_depth;
        tests->tests_bounds = state->tests_bounds;
        tests->depth_compare = state->depth_compare;
        if (depth->format->encoding == TUFF_UNORM)
            tests->depth_scale = (float)((1 << depth->format->channels[0].bits) - 1);
        else if (rendering->has_any_depths)
            tests->least_depth = -(tests->most_depth = FLT_MAX);
        tests->min_bound = encode_bound(tests, state->min_bound);
        tests->max_bound = encode_bound(tests, state->max_bound);
    }
    if (rendering->attachments[TUFF_STENCIL_ATTACHMENT].image.data && state->tests_stencil) {
        tests->tests_stencil = true;
        tests->writes_stencil =
            changes_stencil(&state->faces[0]) || changes_stencil(&state->faces[1]);
        memcpy(tests->faces, state->faces, sizeof tests->faces);
    }
    plan->used_attachments = (tests->tests_depth || tests->tests_bounds) << TUFF_DEPTH_ATTACHMENT |
                             tests->tests_stencil << TUFF_STENCIL_ATTACHMENT;
    plan->written_attachments = tests->writes_depth << TUFF_DEPTH_ATTACHMENT |
                                tests->writes_stencil << TUFF_STENCIL_ATTACHMENT;
}

static enum tuff_combination choose_combination(const struct tuff_blend_state *blend,
                                                uint32_t attachment,
                                                const struct tuff_format *format)
{
    const bool has_logic = format->encoding < TUFF_SFLOAT && format->encoding != TUFF_SRGB;
    if (blend->has_logic_op)
        return has_logic ? TUFF_APPLIES_LOGIC : TUFF_REPLACES;
    return blend->attachments[attachment].blendEnable && !tuff_format_is_integer(format)
               ? TUFF_BLENDS
               : TUFF_REPLACES;
}

/* Returns whether the shader has that output at all. If not, the attachment is left alone. */
static bool find_sources(const struct tuff_plan *plan, uint32_t stream,
                         const struct tuff_format *format, int16_t sources[4])
{
    bool is_written = false;
    for (uint32_t i = 0; i < 4; i++) {
        sources[i] = (int16_t)tuff_fragment_place(plan->shaders, stream + i);
        is_written |= sources[i] >= 0;
    }
    if ((sources[3] < 0 || plan->raster->alpha_to_one) && !tuff_format_is_integer(format))
        sources[3] = TUFF_ONES_PLACE;
    return is_written;
}

/* Returns whether nothing is left of what the attachment held. */
static bool plan_output(struct tuff_plan *plan, uint32_t attachment,
                        const struct tuff_format *format)
{
    const uint32_t location = plan->blend->locations[attachment];
    struct tuff_color_output output = {attachment,
                                       choose_combination(plan->blend, attachment, format), true};
    bool writes_any = false;
    for (uint32_t i = 0; i < 4; i++) {
        const struct tuff_channel channel = format->channels[i];
        const bool is_written = plan->blend->attachments[attachment].colorWriteMask >> i & 1;
        if (channel.bits && is_written)
            output.written_bits[channel.offset / 32] |= UINT32_MAX >> (32 - channel.bits)
                                                                          << channel.offset % 32;
        writes_any |= channel.bits && is_written;
        output.writes_all &= !channel.bits || is_written;
    }
    if (!writes_any || plan->blend->disabled_mask >> attachment & 1 ||
        location >= TUFF_MAX_COLOR_ATTACHMENTS ||
        !find_sources(plan, TUFF_OUT_VARYINGS + 4 * location, format, output.sources[0]))
        return false;
    find_sources(plan, TUFF_OUT_SECOND_COLOR, format, output.sources[1]);
    plan->outputs[plan->output_count++] = output;
    plan->used_attachments |= 1U << attachment;
    plan->written_attachments |= 1U << attachment;
    return output.writes_all && output.combination == TUFF_REPLACES;
}

static bool has_stream(const struct tuff_plan *plan, uint32_t stream)
{
    return tuff_fragment_place(plan->shaders, stream) >= 0;
}

static enum tuff_test_time choose_test_time(const struct tuff_plan *plan,
                                            const struct tuff_shader_info *shader)
{
    const struct tuff_tests *tests = &plan->tests;
    const bool leaves_trace = tests->writes_depth || tests->writes_stencil || plan->counts;
    const bool has_tests = tests->tests_depth || tests->tests_bounds || tests->tests_stencil;
    if (shader->tests_early || (!has_tests && !leaves_trace))
        return TUFF_TESTS_EARLY;
    if (shader->has_effects || has_stream(plan, TUFF_OUT_DEPTH) ||
        has_stream(plan, TUFF_OUT_STENCIL))
        return TUFF_TESTS_LATE;
    if (!plan->changes_coverage || !leaves_trace)
        return TUFF_TESTS_EARLY;
    /* The writes that are still to come must not be able to save a sample that fails now. */
    const bool only_tightens = !tests->writes_stencil && !tests->tests_bounds &&
                               tests->depth_compare != VK_COMPARE_OP_NOT_EQUAL;
    return only_tightens && plan->sample_count == 1 && !plan->is_coarse[0] ? TUFF_TESTS_TWICE
                                                                           : TUFF_TESTS_LATE;
}

static void choose_fragment_size(struct tuff_plan *plan, const struct tuff_shader_info *shader)
{
    const struct tuff_raster_state *raster = plan->raster;
    const bool needs_pixels = shader->needs_single_pixels || shader->shades_samples ||
                              shader->interlocks || raster->min_sample_shading > 0 ||
                              raster->moves_samples ||
                              plan->sample_count > TUFF_MAX_COARSE_SAMPLES ||
                              plan->sample_mask != (1U << plan->sample_count) - 1;
    plan->is_coarse[0] = !needs_pixels && raster->fragment_size.width > 1;
    plan->is_coarse[1] = plan->is_coarse[0] && raster->fragment_size.height > 1;
}

static void plan_shading(struct tuff_plan *plan, const struct tuff_draw_state *state,
                         const struct tuff_rendering *rendering)
{
    const struct tuff_shader_info *shader = tuff_stage_info(plan->shaders, TUFF_FRAGMENT_SHADER);
    const uint32_t centroids =
        1U << (TUFF_PERSPECTIVE + TUFF_AT_CENTROID) | 1U << (TUFF_LINEAR + TUFF_AT_CENTROID);
    bool replaces_all = true;
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++)
        if (rendering->attachments[i].image.data)
            replaces_all &= plan_output(plan, i, rendering->attachments[i].image.format);

    plan->changes_coverage = has_stream(plan, TUFF_OUT_COVERAGE) || plan->raster->alpha_to_coverage;
    choose_fragment_size(plan, shader);
    plan->test_time = choose_test_time(plan, shader);
    plan->shades = plan->output_count || shader->has_effects || plan->counts ||
                   plan->test_time != TUFF_TESTS_EARLY;
    plan->shades_samples = plan->sample_count > 1 &&
                           (shader->shades_samples ||
                            plan->raster->min_sample_shading * (float)plan->sample_count > 1);
    plan->needs_raster_coverage =
        plan->sample_count > 1 && !plan->shades_samples && !shader->sees_tested_coverage &&
        (has_stream(plan, TUFF_IN_COVERAGE) || has_stream(plan, TUFF_IN_CENTROID) ||
         has_stream(plan, TUFF_IN_CENTROID + 1) || plan->shaders->interpolation_mask & centroids);
    plan->reads_in_order = shader->reads_attachments && (state->blend->is_read_in_order ||
                                                         state->depth_stencil->is_read_in_order);
    /* What shares a subgroup must not depend on where a wave began. */
    plan->shades_apart = shader->sees_subgroup || shader->interlocks;
    plan->may_be_hidden = plan->test_time == TUFF_TESTS_EARLY && !shader->has_effects &&
                          !shader->sees_subgroup && !plan->counts && !plan->is_coarse[0];
    plan->hides = replaces_all && plan->test_time == TUFF_TESTS_EARLY && !plan->changes_coverage;
}

void tuff_plan_draw(struct tuff_plan *plan, const struct tuff_draw_state *state,
                    const struct tuff_rendering *rendering, bool counts)
{
    *plan = (struct tuff_plan){
        state->shaders,
        state->raster,
        state->blend,
        tuff_find_topology(state),
        .vertex_bytes = sizeof(struct tuff_vertex) * (1 + state->shaders->slot_count),
        .sample_count =
            rendering->sample_count ? rendering->sample_count : state->raster->sample_count,
        .counts = counts,
    };
    plan_samples(plan);
    plan_shapes(plan);
    plan_primitives(plan);
    if (!plan->rasterizes)
        return;
    plan_tests(plan, state->depth_stencil, rendering);
    if (state->shaders->kernels[TUFF_FRAGMENT_SHADER])
        plan_shading(plan, state, rendering);
}

static float find_bias_unit(const struct tuff_depth_bias *bias, float scale, float depth)
{
    if (bias->unit == VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT)
        return 1;
    if (scale == 0 &&
        bias->unit == VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT) {
        uint32_t exponent_bits;
        memcpy(&exponent_bits, &depth, sizeof depth);
        exponent_bits &= 0x7f800000;
        memcpy(&depth, &exponent_bits, sizeof depth);
        return depth * 0x1p-23F;
    }
    /* Unless it must be exact, it is a little over one step, so that it outlasts rounding. */
    if (scale != 0 && scale < 0x1p16F)
        return bias->is_exact ? 0x1p-16F : 0x1.02p-16F;
    return bias->is_exact || scale == 0 ? 0x1p-24F : 0x1p-23F;
}

float tuff_depth_bias(const struct tuff_plan *plan, float slope, float depth)
{
    const struct tuff_depth_bias *state = &plan->raster->depth_bias;
    const float bias = slope * state->slope +
                       find_bias_unit(state, plan->tests.depth_scale, depth) * state->constant;
    const float limit = state->clamp;
    return (limit > 0 && bias > limit) || (limit < 0 && bias < limit) ? limit : bias;
}
