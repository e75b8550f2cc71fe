/* Decides what may be skipped or done early, by the specification's chapter on fragment operations.
 */
#include "runtime/graphics/plan.h"

#include "runtime/graphics/topology.h"
#include "runtime/graphics/wave.h"

#include <math.h>
#include <string.h>

static void plan_shapes(struct tuff_plan *plan)
{
    const struct tuff_raster_state *raster = plan->raster;
    plan->assembled = plan->rasterized = tuff_topology(raster->topology)->corners;
    if (plan->assembled == TUFF_TRIANGLE && raster->polygon_mode == VK_POLYGON_MODE_LINE)
        plan->rasterized = TUFF_LINE;
    if (plan->assembled == TUFF_TRIANGLE && raster->polygon_mode == VK_POLYGON_MODE_POINT)
        plan->rasterized = TUFF_POINT;
    plan->is_bresenham =
        plan->rasterized == TUFF_LINE && raster->line_mode == VK_LINE_RASTERIZATION_MODE_BRESENHAM;
    plan->line_width = fminf(fmaxf(raster->line_width, 1), TUFF_MAX_LINE_WIDTH);
}

static int32_t encode_bound(const struct tuff_tests *tests, float bound)
{
    bound = bound > 0 ? fminf(bound, 1) : 0;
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
    if (depth->data) {
        tests->tests_depth = state->tests_depth;
        tests->writes_depth = state->tests_depth && state->writes_depth;
        tests->tests_bounds = state->tests_bounds;
        tests->depth_compare = state->depth_compare;
        if (depth->format->encoding == TUFF_UNORM)
            tests->depth_scale = (float)((1 << depth->format->channels[0].bits) - 1);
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
        sources[i] = (int16_t)tuff_place_of(&plan->shaders->fragment_places, stream + i);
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
    if (!writes_any || location >= TUFF_MAX_COLOR_ATTACHMENTS ||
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
    return tuff_place_of(&plan->shaders->fragment_places, stream) >= 0;
}

static enum tuff_test_time choose_test_time(const struct tuff_plan *plan,
                                            const struct tuff_shader_info *shader)
{
    const struct tuff_tests *tests = &plan->tests;
    const bool leaves_trace = tests->writes_depth || tests->writes_stencil || plan->counts;
    const bool has_tests = tests->tests_depth || tests->tests_bounds || tests->tests_stencil;
    if (shader->tests_early || (!has_tests && !leaves_trace))
        return TUFF_TESTS_EARLY;
    if (shader->has_effects || has_stream(plan, TUFF_OUT_DEPTH))
        return TUFF_TESTS_LATE;
    if (!plan->changes_coverage || !leaves_trace)
        return TUFF_TESTS_EARLY;
    /* The writes that are still to come must not be able to save a sample that fails now. */
    const bool only_tightens = !tests->writes_stencil && !tests->tests_bounds &&
                               tests->depth_compare != VK_COMPARE_OP_NOT_EQUAL;
    return only_tightens && plan->sample_count == 1 ? TUFF_TESTS_TWICE : TUFF_TESTS_LATE;
}

static void plan_shading(struct tuff_plan *plan, const struct tuff_rendering *rendering)
{
    const struct tuff_shader_info *shader = &plan->shaders->fragment->info;
    const uint32_t centroids =
        1U << (TUFF_PERSPECTIVE + TUFF_AT_CENTROID) | 1U << (TUFF_LINEAR + TUFF_AT_CENTROID);
    bool replaces_all = true;
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++)
        if (rendering->attachments[i].image.data)
            replaces_all &= plan_output(plan, i, rendering->attachments[i].image.format);

    plan->changes_coverage = has_stream(plan, TUFF_OUT_COVERAGE) || plan->raster->alpha_to_coverage;
    plan->test_time = choose_test_time(plan, shader);
    plan->shades = plan->output_count || shader->has_effects || plan->counts ||
                   plan->test_time != TUFF_TESTS_EARLY;
    plan->shades_samples = plan->sample_count > 1 &&
                           (shader->shades_samples ||
                            plan->raster->min_sample_shading * (float)plan->sample_count > 1);
    plan->needs_raster_coverage =
        plan->sample_count > 1 && !plan->shades_samples &&
        (has_stream(plan, TUFF_IN_COVERAGE) || has_stream(plan, TUFF_IN_CENTROID) ||
         has_stream(plan, TUFF_IN_CENTROID + 1) || plan->shaders->interpolation_mask & centroids);
    plan->may_be_hidden = plan->test_time == TUFF_TESTS_EARLY && !shader->has_effects &&
                          !shader->sees_subgroup && !plan->counts;
    plan->hides = replaces_all && plan->test_time == TUFF_TESTS_EARLY && !plan->changes_coverage;
}

void tuff_plan_draw(struct tuff_plan *plan, const struct tuff_draw_state *state,
                    const struct tuff_rendering *rendering, bool counts)
{
    *plan = (struct tuff_plan){
        state->shaders,
        state->raster,
        state->blend,
        .vertex_bytes = sizeof(struct tuff_vertex) * (1 + state->shaders->slot_count),
        .sample_count =
            rendering->sample_count ? rendering->sample_count : state->raster->sample_count,
        .counts = counts,
    };
    plan->sample_mask = state->raster->sample_mask & ((1U << plan->sample_count) - 1);
    plan_shapes(plan);
    if (state->raster->discards)
        return;
    plan_tests(plan, state->depth_stencil, rendering);
    if (state->shaders->fragment)
        plan_shading(plan, rendering);
}

float tuff_depth_bias(const struct tuff_plan *plan, float slope, float depth)
{
    const struct tuff_raster_state *raster = plan->raster;
    uint32_t exponent_bits;
    memcpy(&exponent_bits, &depth, sizeof depth);
    exponent_bits &= 0x7f800000;
    memcpy(&depth, &exponent_bits, sizeof depth);

    /* A fixed-point unit is a little over one step, so that it always outlasts rounding. */
    const float scale = plan->tests.depth_scale;
    const float unit = scale == 0 ? depth * 0x1p-23F : scale < 0x1p16F ? 0x1.02p-16F : 0x1p-23F;
    const float bias = slope * raster->depth_bias_slope + unit * raster->depth_bias_constant;
    const float limit = raster->depth_bias_clamp;
    return (limit > 0 && bias > limit) || (limit < 0 && bias < limit) ? limit : bias;
}
