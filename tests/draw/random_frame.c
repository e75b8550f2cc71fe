/* Makes a frame from a seed. C leaves the order within an initializer open, so no statement here
 * takes two random numbers, and a seed means the same under every compiler. */
#include "tests/draw/frame.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define PICK(...) ((const double[]){__VA_ARGS__})[below(COUNT_OF(((const double[]){__VA_ARGS__})))]

static const struct color_format color_formats[] = {
    {VK_FORMAT_R8G8B8A8_UNORM, UNORM, {8, 8, 8, 8}},
    {VK_FORMAT_B8G8R8A8_UNORM, UNORM, {8, 8, 8, 8}},
    {VK_FORMAT_B8G8R8A8_SRGB, SRGB, {8, 8, 8, 8}},
    {VK_FORMAT_R8G8B8A8_SNORM, SNORM, {8, 8, 8, 8}},
    {VK_FORMAT_R8_UNORM, UNORM, {8}},
    {VK_FORMAT_R16G16_UNORM, UNORM, {16, 16}},
    {VK_FORMAT_R5G6B5_UNORM_PACK16, UNORM, {5, 6, 5}},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, UNORM, {10, 10, 10, 2}},
    {VK_FORMAT_R16G16B16A16_SFLOAT, SFLOAT, {10, 10, 10, 10}},
    {VK_FORMAT_R32_SFLOAT, SFLOAT, {23}},
    {VK_FORMAT_R32G32B32A32_SFLOAT, SFLOAT, {23, 23, 23, 23}},
    {VK_FORMAT_R8G8B8A8_UINT, UINT, {8, 8, 8, 8}},
    {VK_FORMAT_R32G32_UINT, UINT, {32, 32}},
    {VK_FORMAT_R16G16B16A16_SINT, SINT, {16, 16, 16, 16}},
};

static const struct depth_format depth_formats[] = {
    {VK_FORMAT_UNDEFINED},
    {VK_FORMAT_D16_UNORM, 16},
    {VK_FORMAT_X8_D24_UNORM_PACK32, 24},
    {VK_FORMAT_D32_SFLOAT, 32},
    {VK_FORMAT_S8_UINT, 0, true},
    {VK_FORMAT_D16_UNORM_S8_UINT, 16, true},
    {VK_FORMAT_D24_UNORM_S8_UINT, 24, true},
    {VK_FORMAT_D32_SFLOAT_S8_UINT, 32, true},
};

static uint64_t state;

static uint32_t below(uint32_t limit)
{
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 32) * limit >> 32;
}

static bool one_in(uint32_t count)
{
    return below(count) == 0;
}

static double between(double low, double high)
{
    return low + (high - low) * below(1 << 24) * 0x1p-24;
}

/* Thirds are exact in most formats, as logic operations need. */
static float third(void)
{
    return below(4) / 3.f;
}

static VkRect2D choose_rectangle(VkRect2D bounds)
{
    VkRect2D inner = bounds;
    inner.offset.x += below(bounds.extent.width / 2 + 1);
    inner.offset.y += below(bounds.extent.height / 2 + 1);
    inner.extent.width -= inner.offset.x - bounds.offset.x;
    inner.extent.height -= inner.offset.y - bounds.offset.y;
    inner.extent.width -= below(inner.extent.width / 2);
    inner.extent.height -= below(inner.extent.height / 2);
    return inner;
}

static VkViewport choose_viewport(const struct frame *frame)
{
    VkViewport viewport = {0, 0, frame->width, frame->height, 0, 1};
    if (one_in(2)) {
        const double most = PICK(8, 30, 700),
                     least = most < 100 ? (frame->width + frame->height) / -16. : 0;
        viewport.x = -floor(between(least, most));
        viewport.y = -floor(between(least, most));
        viewport.width = fmax(4, frame->width - viewport.x + floor(between(least, most)));
        viewport.height = fmax(4, frame->height - viewport.y + floor(between(least, most)));
    }
    if (one_in(4)) {
        viewport.y += viewport.height;
        viewport.height = -viewport.height;
    }
    if (one_in(3)) {
        viewport.minDepth = between(0, 1);
        viewport.maxDepth = between(0, 1);
    }
    return viewport;
}

/* One coordinate of a walk over the target, which stays on a grid. */
struct walk {
    double at, low, high, step, grid;
};

static struct walk start_walk(double start, double size, uint32_t side, double step, double grid,
                              bool stays_inside)
{
    struct walk walk = {between(0, side), -step, side + step, step, grid};
    if (stays_inside) {
        walk.low = fmax(walk.low, fmin(start, start + size) + 1);
        walk.high = fmin(walk.high, fmax(start, start + size) - 1);
    }
    return walk;
}

static double walk_on(struct walk *walk)
{
    walk->at += between(-walk->step, walk->step);
    if (walk->at < walk->low || walk->at > walk->high)
        walk->at = between(walk->low, walk->high);
    return round(walk->at * walk->grid) / walk->grid;
}

/* Corners lie on subpixels, so that how they are rounded does not matter. On the coarser grids,
 * many edges pass exactly through samples. */
static void choose_vertices(struct draw *draw, const struct frame *frame, double step,
                            uint32_t count)
{
    const VkViewport *view = &draw->viewport;
    const double grid = PICK(SUBPIXELS, SUBPIXELS, 16, 8, 2, 2);
    const bool stays_inside = !one_in(3), has_perspective = one_in(2);
    const bool passes_the_eye = step > 20 && one_in(4) && !draw->raster.depthClampEnable &&
                                draw->shaders.interpolation != NO_PERSPECTIVE;
    const double beyond_depth = one_in(4) ? 0.2 : -0.02;
    struct walk x = start_walk(view->x, view->width, frame->width, step, grid, stays_inside);
    struct walk y = start_walk(view->y, view->height, frame->height, step, grid, stays_inside);
    for (struct vertex *vertex = draw->vertices; vertex < draw->vertices + count; vertex++) {
        const float w = has_perspective ? between(0.5, 4) : 1;
        vertex->position[0] = (2 * (walk_on(&x) - view->x) / view->width - 1) * w;
        vertex->position[1] = (2 * (walk_on(&y) - view->y) / view->height - 1) * w;
        vertex->position[2] = between(-beyond_depth, 1 + beyond_depth) * w;
        vertex->position[3] = w;
        if (passes_the_eye && one_in(4)) {
            vertex->position[2] = -8;
            vertex->position[3] = -between(0, 0.5);
        }
        for (int i = 0; i < 4; i++)
            vertex->value[i] = draw->blend.logicOpEnable ? third() : between(-0.1, 1.1);
        vertex->clip_distance = between(-0.4, 1);
        vertex->cull_distance = between(-1, 0.7);
    }
    for (int i = 1; i < MAX_INSTANCES; i++) {
        draw->instances[i].shift[0] = 2 * round(between(-6, 6) * grid) / grid / view->width;
        draw->instances[i].shift[1] = 2 * round(between(-6, 6) * grid) / grid / view->height;
    }
}

static void choose_geometry(struct draw *draw, const struct frame *frame)
{
    const double step = PICK(1.5, 4, 12, 40, 40, 120, 600);
    const uint32_t most = step < 5 ? 1900 : step < 20 ? 240 : step < 50 ? 36 : 9;
    draw->topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST + below(3);
    const bool is_fan = draw->topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
    draw->index_size = PICK(0, 0, 0, 1, 2, 2, 4, 4);
    draw->restarts = draw->topology != VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST && !one_in(3);
    draw->first = below(8);
    draw->count =
        3 + below(is_fan && most > 36 && !(draw->restarts && draw->index_size) ? 36 : most);
    draw->instance_count = one_in(3) ? below(5) : 1;
    draw->divisor = one_in(4) ? 2 : 1;
    draw->first_instance = draw->divisor == 1 ? below(4) : 0;

    const uint32_t end = draw->first + draw->count, restart_spacing = is_fan || one_in(2) ? 7 : 700;
    draw->vertex_offset = draw->index_size ? (int32_t)below(17) - 8 : 0;
    for (uint32_t i = 0; i < end && draw->index_size; i++) {
        const uint32_t near = one_in(5) ? i + below(4) : i;
        draw->indices[i] = 8 + (draw->index_size == 1 ? near % 240 : near);
        if (draw->restarts && one_in(restart_spacing))
            draw->indices[i] = RESTART;
    }
    choose_vertices(draw, frame, step, end + 20);
}

static void choose_raster(struct draw *draw, const struct frame *frame)
{
    VkPipelineRasterizationStateCreateInfo *raster = &draw->raster;
    raster->sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO;
    raster->lineWidth = 1;
    raster->cullMode = PICK(0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3);
    raster->frontFace = below(2);
    raster->depthClampEnable = one_in(4);
    raster->depthBiasEnable = one_in(4);
    const double unit = frame->depth.bits == 16 ? 0x1p-16 : 0x1p-24;
    raster->depthBiasConstantFactor = round(between(-0.004, 0.004) / unit);
    raster->depthBiasSlopeFactor = one_in(2) ? between(-1, 1) : 0;
    raster->depthBiasClamp = PICK(0, 0, 0.002, -0.002);
}

static VkStencilOpState choose_stencil(void)
{
    VkStencilOpState face;
    face.failOp = below(8);
    face.passOp = below(8);
    face.depthFailOp = below(8);
    face.compareOp = one_in(3) ? VK_COMPARE_OP_ALWAYS : below(8);
    face.compareMask = one_in(2) ? UINT32_MAX : below(1024);
    face.writeMask = one_in(2) ? UINT32_MAX : below(1024);
    face.reference = PICK(0, 1, 2, 128, 254, 255, 257);
    return face;
}

static void choose_tests(VkPipelineDepthStencilStateCreateInfo *depth)
{
    depth->sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO;
    depth->depthTestEnable = !one_in(5);
    depth->depthWriteEnable = !one_in(4);
    depth->depthCompareOp = one_in(2) ? VK_COMPARE_OP_LESS : below(8);
    depth->depthBoundsTestEnable = one_in(6);
    depth->minDepthBounds = between(0, 0.5);
    depth->maxDepthBounds = one_in(2) ? 1 : between(0.5, 1);
    depth->stencilTestEnable = !one_in(3);
    depth->front = choose_stencil();
    depth->back = choose_stencil();
}

static VkPipelineColorBlendAttachmentState choose_blend(const struct color_format *format,
                                                        bool has_second_source)
{
    const uint32_t factors = 1 + (has_second_source ? VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA
                                                    : VK_BLEND_FACTOR_SRC_ALPHA_SATURATE);
    VkPipelineColorBlendAttachmentState blend =
        gpu_blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    if (!one_in(4)) {
        blend.srcColorBlendFactor = below(factors);
        blend.dstColorBlendFactor = below(factors);
        blend.srcAlphaBlendFactor = below(factors);
        blend.dstAlphaBlendFactor = below(factors);
        blend.colorBlendOp = below(5);
        blend.alphaBlendOp = below(5);
    }
    blend.blendEnable = one_in(2) && format->blends;
    blend.colorWriteMask = one_in(4) ? below(16) : 15;
    return blend;
}

static void choose_shaders(struct shaders *shaders, const struct frame *frame)
{
    shaders->interpolation = one_in(3) ? SMOOTH : below(INTERPOLATION_COUNT);
    shaders->has_distances = one_in(6);
    shaders->discards = one_in(4);
    shaders->writes_depth = one_in(8);
    shaders->writes_mask = one_in(8);
    shaders->tests_early = !shaders->writes_depth && !shaders->writes_mask && one_in(6);
    shaders->has_second_source =
        frame->color_count == 1 && kind_of(frame->colors) == FLOATS && one_in(5);
}

static void choose_draw(struct draw *draw, const struct frame *frame, VkRect2D area)
{
    draw->is_dynamic = one_in(2);
    draw->is_indirect = one_in(4);
    choose_shaders(&draw->shaders, frame);
    draw->viewport = choose_viewport(frame);
    draw->scissor = one_in(3) ? choose_rectangle(area) : area;
    choose_raster(draw, frame);
    draw->sample_mask = one_in(5) ? below(256) : UINT32_MAX;
    choose_tests(&draw->depth);
    draw->blend.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO;
    draw->blend.logicOpEnable = one_in(8);
    draw->blend.logicOp = below(16);
    if (draw->blend.logicOpEnable)
        draw->shaders.interpolation = FLAT;
    for (int i = 0; i < 4; i++)
        draw->blend.blendConstants[i] = between(-0.1, 1.1);
    for (uint32_t i = 0; i < frame->color_count; i++)
        draw->blends[i] = choose_blend(&frame->colors[i], draw->shaders.has_second_source);
    choose_geometry(draw, frame);
}

static void choose_pass(struct pass *pass, const struct frame *frame, bool is_first)
{
    const VkRect2D whole = {.extent = {frame->width, frame->height}};
    pass->area = is_first || one_in(3) ? whole : choose_rectangle(whole);
    pass->loads = !is_first && !one_in(3);
    for (int i = 0; i < 4; i++)
        pass->clear_color[i] = third();
    pass->clear_depth.depth = PICK(1, 1, 1, 0.7, 0.5, 0);
    pass->clear_depth.stencil = PICK(0, 0, 1, 128, 254, 255);
    pass->draw_count = below(MAX_DRAWS) + !is_first;
    for (uint32_t i = 0; i < pass->draw_count; i++)
        choose_draw(&pass->draws[i], frame, pass->area);
}

static bool can_draw_to(const struct gpu *gpu, VkFormat format, VkImageUsageFlags usage,
                        VkSampleCountFlagBits samples)
{
    VkImageFormatProperties limits;
    return vkGetPhysicalDeviceImageFormatProperties(
               gpu->physical, format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL,
               usage | VK_IMAGE_USAGE_SAMPLED_BIT, 0, &limits) == VK_SUCCESS &&
           (limits.sampleCounts & samples);
}

static void choose_attachments(struct frame *frame, const struct gpu *gpu)
{
    frame->resolves = one_in(2) && frame->samples > 1;
    frame->color_count = PICK(0, 1, 1, 1, 1, 1, 2, 2, 3);
    for (uint32_t i = 0; i < frame->color_count; i++) {
        struct color_format *color = &frame->colors[i];
        *color = color_formats[one_in(5) ? 0 : below(COUNT_OF(color_formats))];
        if (!can_draw_to(gpu, color->format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, frame->samples))
            *color = color_formats[0];
        VkFormatProperties features;
        vkGetPhysicalDeviceFormatProperties(gpu->physical, color->format, &features);
        color->blends =
            features.optimalTilingFeatures & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT;
        /* The specification clamps the factors of SNORM to 1, and the CTS demands that they not be.
         */
        color->blends &= color->encoding != SNORM;
        /* Integers have no average, and that of sRGB is the driver's choice. */
        frame->resolves &= kind_of(color) == FLOATS && color->encoding != SRGB;
    }
    frame->depth =
        depth_formats[frame->color_count && one_in(6) ? 0 : 1 + below(COUNT_OF(depth_formats) - 1)];
    if (frame->depth.format &&
        !can_draw_to(gpu, frame->depth.format, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                     frame->samples))
        frame->depth = depth_formats[COUNT_OF(depth_formats) - 1];
}

void make_random_frame(struct frame *frame, const struct gpu *gpu, uint32_t seed,
                       uint32_t most_pixels)
{
    memset(frame, 0, sizeof *frame);
    state = (seed + 1) * 0x9e3779b97f4a7c15u;
    state ^= state >> 29;
    frame->samples = PICK(1, 1, 1, 1, 2, 4, 4, 8);
    const uint32_t most = frame->samples > 2 ? most_pixels * 2 / 3 : most_pixels;
    if (!(gpu->properties.limits.framebufferColorSampleCounts & frame->samples))
        frame->samples = VK_SAMPLE_COUNT_4_BIT;
    frame->width = 4 + below(most - 3);
    frame->height = 4 + below(most - 3);
    choose_attachments(frame, gpu);
    frame->pass_count = 2 + below(MAX_PASSES - 1);
    for (uint32_t i = 0; i < frame->pass_count; i++)
        choose_pass(&frame->passes[i], frame, i == 0);
}

static void print_stencil(const char *name, const VkStencilOpState *face)
{
    fprintf(
        stderr,
        "    %s stencil: compare %d with %u under %#x; fail %d, pass %d, depth fail %d under %#x\n",
        name, face->compareOp, face->reference, face->compareMask, face->failOp, face->passOp,
        face->depthFailOp, face->writeMask);
}

static void print_draw(const struct frame *frame, const struct draw *draw)
{
    const struct shaders *shaders = &draw->shaders;
    const VkViewport *view = &draw->viewport;
    const VkPipelineRasterizationStateCreateInfo *raster = &draw->raster;
    const VkPipelineDepthStencilStateCreateInfo *depth = &draw->depth;
    fprintf(stderr,
            "topology %d, restart %d, index size %u, %u from %u, offset %d; %u instances from %u, "
            "divisor %u; indirect %d, dynamic %d\n",
            draw->topology, draw->restarts, draw->index_size, draw->count, draw->first,
            draw->vertex_offset, draw->instance_count, draw->first_instance, draw->divisor,
            draw->is_indirect, draw->is_dynamic);
    fprintf(stderr,
            "    shaders: interpolation %d, distances %d, discard %d, early %d, depth %d, mask %d, "
            "second source %d\n",
            shaders->interpolation, shaders->has_distances, shaders->discards, shaders->tests_early,
            shaders->writes_depth, shaders->writes_mask, shaders->has_second_source);
    fprintf(
        stderr,
        "    viewport %g %g %g %g, %g to %g; scissor %d %d %u %u; cull %u, front %d, mask %#x\n",
        view->x, view->y, view->width, view->height, view->minDepth, view->maxDepth,
        draw->scissor.offset.x, draw->scissor.offset.y, draw->scissor.extent.width,
        draw->scissor.extent.height, raster->cullMode, raster->frontFace, draw->sample_mask);
    fprintf(stderr,
            "    depth: test %u, write %u, compare %d, clamp %u; bounds %u, %g to %g; bias %u, %g, "
            "slope %g, clamp %g\n",
            depth->depthTestEnable, depth->depthWriteEnable, depth->depthCompareOp,
            raster->depthClampEnable, depth->depthBoundsTestEnable, depth->minDepthBounds,
            depth->maxDepthBounds, raster->depthBiasEnable, raster->depthBiasConstantFactor,
            raster->depthBiasSlopeFactor, raster->depthBiasClamp);
    if (depth->stencilTestEnable && frame->depth.has_stencil) {
        print_stencil("front", &depth->front);
        print_stencil("back", &depth->back);
    }
    for (uint32_t i = 0; i < frame->color_count; i++) {
        const VkPipelineColorBlendAttachmentState *blend = &draw->blends[i];
        fprintf(stderr,
                "    colour %u: format %d, mask %#x; logic %u, %d; blend %u, %d of %d and %d, "
                "alpha %d of %d and %d\n",
                i, frame->colors[i].format, blend->colorWriteMask, draw->blend.logicOpEnable,
                draw->blend.logicOp, blend->blendEnable, blend->colorBlendOp,
                blend->srcColorBlendFactor, blend->dstColorBlendFactor, blend->alphaBlendOp,
                blend->srcAlphaBlendFactor, blend->dstAlphaBlendFactor);
    }
}

void print_frame(const struct frame *frame)
{
    fprintf(stderr, "%u x %u, %d samples, resolve %d, depth format %d\n", frame->width,
            frame->height, frame->samples, frame->resolves, frame->depth.format);
    for (const struct pass *pass = frame->passes; pass < frame->passes + frame->pass_count;
         pass++) {
        fprintf(stderr, "pass over %d %d %u %u: load %d, or clear to %.2f %.2f %.2f %.2f, %g, %u\n",
                pass->area.offset.x, pass->area.offset.y, pass->area.extent.width,
                pass->area.extent.height, pass->loads, pass->clear_color[0], pass->clear_color[1],
                pass->clear_color[2], pass->clear_color[3], pass->clear_depth.depth,
                pass->clear_depth.stencil);
        for (uint32_t i = 0; i < pass->draw_count; i++)
            if (!pass->draws[i].is_left_out) {
                fprintf(stderr, "  draw %u: ", i);
                print_draw(frame, &pass->draws[i]);
            }
    }
}
