/* Seeded random trees of command buffers that draw, against a model of the pixels and the queries.
 * Each command is recorded and also noted as a step, and the model then walks the steps. */
#include "tests/api/canvas.h"

#include <stdlib.h>
#include <string.h>

#define GENERAL VK_IMAGE_LAYOUT_GENERAL
#define STATISTIC(name) VK_QUERY_PIPELINE_STATISTIC_##name##_BIT
#define STATISTICS                                                               \
    (STATISTIC(INPUT_ASSEMBLY_VERTICES) | STATISTIC(INPUT_ASSEMBLY_PRIMITIVES) | \
     STATISTIC(COMPUTE_SHADER_INVOCATIONS))
#define WHOLE_AREA ((VkRect2D){.extent = {WIDTH, HEIGHT}})

enum {
    WIDTH = 80, /* more than one tile */
    HEIGHT = 3,
    SEED_COUNT = 60,
    MOST_DEPTH = 4,
    MOST_BUFFERS = 64,
    MOST_STEPS = 512,
    MOST_QUERIES = 64,
    DEPTH_LEVELS = 8,
    FIRST_PREDICATE = 1, /* of the slots; dispatches add to the one before */
    PREDICATE_COUNT = 4,
};

/* What is begun and ended around other commands, and what secondaries inherit. */
enum bracket {
    OCCLUSION,
    STATISTIC_QUERY,
    CONDITION,
    BRACKET_COUNT,
    QUERY_TYPE_COUNT = CONDITION,
};

enum statistic {
    VERTICES,
    PRIMITIVES,
    INVOCATIONS,
    STATISTIC_COUNT
};

/* The second subpass draws to the second image, and the others to the first. All share the depth.
 */
enum place {
    FIRST_SUBPASS,
    SECOND_SUBPASS,
    DYNAMIC_RENDERING,
    OUTSIDE,
};

enum contents {
    INLINE_ONLY,
    SECONDARIES_ONLY,
    MIXED,
    CONTENTS_COUNT
};

struct scope {
    enum place place;
    enum contents contents;
    VkRenderingFlags flags;
    uint32_t active; /* a bit for each bracket that is open, or that a caller may have open */
    uint32_t depth;
    bool hides_framebuffer; /* and so do its secondaries, as the validation layer wants */
};

enum {
    HAS_PIPELINE = 1,
    HAS_SCISSOR = 2,
    HAS_VIEWPORT = 4,
    HAS_VALUE = 8,
};

struct draw_state {
    uint32_t known;
    bool tests_depth;
    VkRect2D scissor;
    float depth;
    uint32_t value;
};

struct step {
    enum {
        DRAW,
        CLEAR,
        CLEAR_DEPTH,
        DISPATCH,
        OPEN,
        CLOSE,
        EXECUTE
    } kind;
    struct draw_state state;
    uint32_t image, instances;
    enum bracket bracket;
    uint32_t index; /* of the query, the predicate or the secondary */
    bool is_inverted;
    bool is_load; /* a clear that no condition stops */
};

struct buffer {
    VkCommandBuffer handle;
    VkCommandBufferUsageFlags usage;
    struct scope scope;
    bool is_reusable; /* it is ended, for simultaneous use, and begins no query at any depth */
    bool begins_queries;
    struct draw_state state;
    uint32_t step_count;
    struct step steps[MOST_STEPS];
};

static struct {
    struct gpu_target targets[2];
    VkRenderPass render_pass;
    VkFramebuffer framebuffer;
    VkPipelineLayout layout;
    VkPipeline pipelines[OUTSIDE][2]; /* without the depth test, and with it */
    VkQueryPool pools[QUERY_TYPE_COUNT];
} scene;

static struct {
    unsigned seed, random;
    bool relies_on_state; /* after vkCmdExecuteCommands, where Vulkan leaves it undefined */
    uint32_t last_value, query_counts[QUERY_TYPE_COUNT], buffer_count;
    struct buffer buffers[MOST_BUFFERS];
} tree;

static struct {
    uint32_t colors[2][HEIGHT * WIDTH];
    float depths[HEIGHT * WIDTH];
    uint32_t dispatches;
    uint32_t results[QUERY_TYPE_COUNT][MOST_QUERIES][STATISTIC_COUNT];
    uint32_t *open[QUERY_TYPE_COUNT];
    uint32_t opened_at[BRACKET_COUNT]; /* the depth of the buffer that began each */
    bool discards;
} model;

/* How often the cases that matter came up. */
static struct {
    uint32_t nested_draws, inherited_counts, inherited_discards, reuses, split_passes;
} seen;

static uint32_t pick(uint32_t below)
{
    return rand_r(&tree.random) % below;
}

static VkRect2D pick_rectangle(void)
{
    const uint32_t x = pick(WIDTH), y = pick(HEIGHT);
    return (VkRect2D){{x, y}, {1 + pick(WIDTH - x), 1 + pick(HEIGHT - y)}};
}

/* The scene. */

static void create_render_pass(void)
{
    VkAttachmentDescription attachments[3];
    for (int i = 0; i < 3; i++)
        attachments[i] = (VkAttachmentDescription){
            .format = i < 2 ? CANVAS_FORMAT : VK_FORMAT_D32_SFLOAT,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .loadOp = i < 2 ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR,
            .initialLayout = GENERAL,
            .finalLayout = GENERAL,
        };
    const VkAttachmentReference uses[] = {{0, GENERAL}, {1, GENERAL}, {2, GENERAL}};
    const VkSubpassDescription subpasses[] = {
        {.colorAttachmentCount = 1, &uses[0], .pDepthStencilAttachment = &uses[2]},
        {.colorAttachmentCount = 1, &uses[1], .pDepthStencilAttachment = &uses[2]},
    };
    const VkSubpassDependency dependency = {
        .dstSubpass = 1,
        .srcStageMask = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
    };
    const VkRenderPassCreateInfo info = {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         .attachmentCount = 3,
                                         attachments,
                                         2,
                                         subpasses,
                                         1,
                                         &dependency};
    assert_success(vkCreateRenderPass(gpu->device, &info, NULL, &scene.render_pass));
    gpu_own(gpu, VK_OBJECT_TYPE_RENDER_PASS, scene.render_pass);

    const VkImageView views[] = {scene.targets[0].colors[0].view, scene.targets[1].colors[0].view,
                                 scene.targets[0].depth_attachment};
    const VkFramebufferCreateInfo framebuffer = {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                                 .renderPass = scene.render_pass,
                                                 3,
                                                 views,
                                                 WIDTH,
                                                 HEIGHT,
                                                 1};
    assert_success(vkCreateFramebuffer(gpu->device, &framebuffer, NULL, &scene.framebuffer));
    gpu_own(gpu, VK_OBJECT_TYPE_FRAMEBUFFER, scene.framebuffer);
}

static void create_scene(void)
{
    scene.targets[0] = gpu_target(
        gpu, (struct gpu_target_options){WIDTH, HEIGHT, {CANVAS_FORMAT}, VK_FORMAT_D32_SFLOAT});
    scene.targets[1] = gpu_color_target(gpu, CANVAS_FORMAT, WIDTH, HEIGHT);
    create_render_pass();

    VkShaderModule vertex =
        gpu_glsl_module(gpu, VK_SHADER_STAGE_VERTEX_BIT, GPU_COVERING_VERTEX_SHADER);
    VkShaderModule fragment = gpu_glsl_module(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, PAINTING_SHADER);
    struct gpu_graphics graphics = gpu_graphics(gpu, &scene.targets[0], NULL);
    scene.layout = graphics.layout;
    for (enum place place = 0; place < OUTSIDE; place++) {
        graphics.render_pass = place == DYNAMIC_RENDERING ? VK_NULL_HANDLE : scene.render_pass;
        graphics.subpass = place == SECOND_SUBPASS;
        for (int tests_depth = 0; tests_depth < 2; tests_depth++) {
            graphics.depth.depthTestEnable = tests_depth;
            scene.pipelines[place][tests_depth] =
                gpu_graphics_pipeline(gpu, &graphics, vertex, fragment);
        }
    }

    for (enum bracket type = 0; type < QUERY_TYPE_COUNT; type++) {
        const VkQueryPoolCreateInfo info = {
            VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
            .queryType =
                type == OCCLUSION ? VK_QUERY_TYPE_OCCLUSION : VK_QUERY_TYPE_PIPELINE_STATISTICS,
            .queryCount = MOST_QUERIES,
            .pipelineStatistics = STATISTICS,
        };
        assert_success(vkCreateQueryPool(gpu->device, &info, NULL, &scene.pools[type]));
        gpu_own(gpu, VK_OBJECT_TYPE_QUERY_POOL, scene.pools[type]);
    }
}

/* Recording. */

static void record_block(struct buffer *buffer, struct scope scope);

static void note(struct buffer *buffer, struct step step)
{
    assert_true(buffer->step_count < MOST_STEPS);
    buffer->steps[buffer->step_count++] = step;
}

static bool should_set(struct draw_state *state, uint32_t part)
{
    const bool is_known = state->known & part;
    state->known |= part;
    return !is_known || pick(3) == 0;
}

static void record_draw(struct buffer *buffer, enum place place)
{
    struct draw_state *state = &buffer->state;
    if (should_set(state, HAS_PIPELINE)) {
        state->tests_depth = pick(3) != 0;
        gpu_bind_graphics(buffer->handle, scene.pipelines[place][state->tests_depth], NULL);
    }
    if (should_set(state, HAS_SCISSOR)) {
        state->scissor = pick_rectangle();
        vkCmdSetScissor(buffer->handle, 0, 1, &state->scissor);
    }
    if (should_set(state, HAS_VIEWPORT)) {
        state->depth = (float)pick(DEPTH_LEVELS) / DEPTH_LEVELS;
        vkCmdSetViewport(buffer->handle, 0, 1, &(VkViewport){0, 0, WIDTH, HEIGHT, state->depth, 1});
    }
    if (should_set(state, HAS_VALUE)) {
        state->value = ++tree.last_value;
        vkCmdPushConstants(buffer->handle, scene.layout, GPU_DRAW_STAGES, 0, sizeof state->value,
                           &state->value);
    }
    const uint32_t instances = 1 + pick(2);
    vkCmdDraw(buffer->handle, 3, instances, 0, 0);
    note(buffer, (struct step){DRAW, *state, place == SECOND_SUBPASS, instances});
}

static void record_clear(struct buffer *buffer, enum place place)
{
    const bool is_depth = pick(2);
    const struct draw_state what = {.scissor = pick_rectangle(), .value = ++tree.last_value};
    const VkClearAttachment color = {VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color.uint32 = {what.value}}};
    const VkClearAttachment depth = {VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {1}}};
    vkCmdClearAttachments(buffer->handle, 1, is_depth ? &depth : &color, 1,
                          &(VkClearRect){what.scissor, 0, 1});
    note(buffer, (struct step){is_depth ? CLEAR_DEPTH : CLEAR, what, place == SECOND_SUBPASS});
}

static void record_dispatch(struct buffer *buffer)
{
    record_mark(buffer->handle, 0, 1);
    buffer->state.known &= ~HAS_VALUE;
    note(buffer, (struct step){DISPATCH});
}

static struct step open_bracket(struct buffer *buffer, enum bracket bracket)
{
    struct step step = {OPEN, .bracket = bracket};
    if (bracket == CONDITION) {
        step.index = FIRST_PREDICATE + pick(PREDICATE_COUNT);
        step.is_inverted = pick(2);
        begin_condition(buffer->handle, slots.handle, step.index * sizeof(uint32_t),
                        step.is_inverted);
    } else {
        step.index = tree.query_counts[bracket]++;
        buffer->begins_queries = true;
        vkCmdBeginQuery(buffer->handle, scene.pools[bracket], step.index,
                        bracket == OCCLUSION ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
    }
    note(buffer, step);
    return step;
}

static void close_bracket(struct buffer *buffer, struct step opening)
{
    if (opening.bracket == CONDITION)
        EXTENSION(gpu, vkCmdEndConditionalRenderingEXT)(buffer->handle);
    else
        vkCmdEndQuery(buffer->handle, scene.pools[opening.bracket], opening.index);
    note(buffer, (struct step){CLOSE, .bracket = opening.bracket});
}

static struct buffer *add_buffer(VkCommandBuffer handle, VkCommandBufferUsageFlags usage,
                                 struct scope scope)
{
    struct buffer *buffer = &tree.buffers[tree.buffer_count++];
    memset(buffer, 0, offsetof(struct buffer, steps));
    buffer->handle = handle;
    buffer->usage = usage;
    buffer->scope = scope;
    return buffer;
}

/* Returns NULL if the tree is full. */
static struct buffer *begin_secondary(struct scope scope)
{
    if (tree.buffer_count == MOST_BUFFERS || scope.depth == MOST_DEPTH)
        return NULL;
    const bool counts_samples = scope.active >> OCCLUSION & 1;
    const bool is_subpass = scope.place < DYNAMIC_RENDERING;
    scope.hides_framebuffer |= is_subpass && pick(3) == 0;
    const VkCommandBufferInheritanceRenderingInfo rendering = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .flags = scope.flags,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &(VkFormat){CANVAS_FORMAT},
        .depthAttachmentFormat = VK_FORMAT_D32_SFLOAT,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT,
    };
    const VkCommandBufferInheritanceConditionalRenderingInfoEXT condition = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_CONDITIONAL_RENDERING_INFO_EXT,
        scope.place == DYNAMIC_RENDERING ? &rendering : NULL, scope.active >> CONDITION & 1};
    const VkCommandBufferInheritanceInfo inheritance = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
        .pNext = &condition,
        .renderPass = is_subpass ? scene.render_pass : VK_NULL_HANDLE,
        .subpass = scope.place == SECOND_SUBPASS,
        .framebuffer = is_subpass && !scope.hides_framebuffer ? scene.framebuffer : VK_NULL_HANDLE,
        .occlusionQueryEnable = counts_samples,
        .queryFlags = counts_samples ? VK_QUERY_CONTROL_PRECISE_BIT : 0,
        .pipelineStatistics = scope.active >> STATISTIC_QUERY & 1 ? STATISTICS : 0,
    };
    VkCommandBufferUsageFlags usage = scope.depth == 0 && pick(2) ? 0 : SIMULTANEOUS;
    if (scope.place != OUTSIDE)
        usage |= VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
    VkCommandBuffer handle = gpu_allocate_commands(gpu, gpu->pools[GPU_COMPUTE], SECONDARY);
    assert_success(vkBeginCommandBuffer(
        handle, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                            usage, &inheritance}));
    scope.contents = MIXED;
    scope.depth++;
    return add_buffer(handle, usage, scope);
}

static struct buffer *find_reusable(struct scope scope)
{
    for (uint32_t i = pick(tree.buffer_count); i < tree.buffer_count; i++) {
        const struct scope *own = &tree.buffers[i].scope;
        if (tree.buffers[i].is_reusable && own->place == scope.place && own->flags == scope.flags &&
            own->depth > scope.depth && own->hides_framebuffer >= scope.hides_framebuffer &&
            !(scope.active & ~own->active)) {
            seen.reuses++;
            return &tree.buffers[i];
        }
    }
    return NULL;
}

/* It may inherit more than is open, and then begins none of that itself. */
static struct buffer *record_secondary(struct scope scope)
{
    if (pick(4) == 0)
        scope.active |= 1 << pick(BRACKET_COUNT);
    struct buffer *secondary = begin_secondary(scope);
    if (!secondary)
        return NULL;
    record_block(secondary, secondary->scope);
    assert_success(vkEndCommandBuffer(secondary->handle));
    secondary->is_reusable = secondary->usage & SIMULTANEOUS && !secondary->begins_queries;
    return secondary;
}

static void execute(struct buffer *buffer, struct buffer *const *secondaries, uint32_t count)
{
    VkCommandBuffer handles[count];
    for (uint32_t i = 0; i < count; i++) {
        handles[i] = secondaries[i]->handle;
        buffer->begins_queries |= secondaries[i]->begins_queries;
        note(buffer, (struct step){EXECUTE, .index = secondaries[i] - tree.buffers});
    }
    vkCmdExecuteCommands(buffer->handle, count, handles);
    if (!tree.relies_on_state)
        buffer->state.known = 0;
}

static void record_secondaries(struct buffer *buffer, struct scope scope)
{
    struct buffer *secondaries[2];
    uint32_t count = 0;
    for (uint32_t tries = 1 + pick(2); tries--;) {
        struct buffer *reused = pick(2) ? find_reusable(scope) : NULL;
        secondaries[count] = reused ? reused : record_secondary(scope);
        count += secondaries[count] != NULL;
    }
    if (count)
        execute(buffer, secondaries, count);
}

static void note_load(struct buffer *buffer, bool clears_color, uint32_t value)
{
    const struct draw_state what = {.scissor = WHOLE_AREA, .value = value};
    note(buffer, (struct step){CLEAR_DEPTH, what, .is_load = true});
    if (clears_color)
        note(buffer, (struct step){CLEAR, what, .is_load = true});
}

static void record_render_pass(struct buffer *buffer, struct scope scope)
{
    static const VkSubpassContents contents[] = {
        VK_SUBPASS_CONTENTS_INLINE, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS,
        VK_SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR};
    const VkRenderPassBeginInfo info = {
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
        .renderPass = scene.render_pass,
        .framebuffer = scene.framebuffer,
        .renderArea = WHOLE_AREA,
        .clearValueCount = 3,
        .pClearValues = (VkClearValue[3]){[2].depthStencil = {1}},
    };
    note_load(buffer, false, 0);
    for (scope.place = FIRST_SUBPASS; scope.place <= SECOND_SUBPASS; scope.place++) {
        scope.contents = pick(CONTENTS_COUNT);
        if (scope.place == FIRST_SUBPASS)
            vkCmdBeginRenderPass(buffer->handle, &info, contents[scope.contents]);
        else
            vkCmdNextSubpass(buffer->handle, contents[scope.contents]);
        buffer->state.known &= ~HAS_PIPELINE;
        record_block(buffer, scope);
    }
    vkCmdEndRenderPass(buffer->handle);
}

static void record_rendering_part(struct buffer *buffer, struct scope scope, struct gpu_pass pass)
{
    scope.place = DYNAMIC_RENDERING;
    scope.flags = pass.flags;
    if (scope.contents != INLINE_ONLY)
        pass.flags |= VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT;
    gpu_begin_pass(buffer->handle, &scene.targets[0], pass);
    buffer->state.known &= HAS_VALUE;
    if (!pass.loads && !(pass.flags & VK_RENDERING_RESUMING_BIT))
        note_load(buffer, true, pass.color.uint32[0]);
    record_block(buffer, scope);
    vkCmdEndRendering(buffer->handle);
}

/* It may be suspended and resumed, with each part here or in a secondary of its own. */
static void record_rendering(struct buffer *buffer, struct scope scope)
{
    const uint32_t part_count = pick(3) ? 1 : 2 + pick(2);
    const enum contents contents = pick(CONTENTS_COUNT);
    struct gpu_pass pass = {.loads = pick(4), .color.uint32 = {++tree.last_value}};
    seen.split_passes += part_count > 1;
    for (uint32_t part = 0; part < part_count; part++) {
        struct buffer *holder = part_count > 1 && pick(2) ? begin_secondary(scope) : NULL;
        struct scope inside = holder ? holder->scope : scope;
        inside.contents = contents;
        pass.flags = (part > 0 ? VK_RENDERING_RESUMING_BIT : 0) |
                     (part + 1 < part_count ? VK_RENDERING_SUSPENDING_BIT : 0) |
                     (contents == MIXED ? VK_RENDERING_CONTENTS_INLINE_BIT_KHR : 0);
        record_rendering_part(holder ? holder : buffer, inside, pass);
        if (holder) {
            assert_success(vkEndCommandBuffer(holder->handle));
            execute(buffer, &holder, 1);
        }
    }
}

static void record_work(struct buffer *buffer, struct scope scope)
{
    const uint32_t choice = pick(10);
    if (scope.contents == SECONDARIES_ONLY || (scope.contents == MIXED && choice < 2)) {
        record_secondaries(buffer, scope);
    } else if (scope.place != OUTSIDE) {
        (choice == 9 ? record_clear : record_draw)(buffer, scope.place);
    } else if (choice == 9) {
        record_dispatch(buffer);
    } else {
        gpu_barrier(buffer->handle);
        (scope.depth == 0 && pick(2) ? record_render_pass : record_rendering)(buffer, scope);
    }
}

/* The brackets that it opens may overlap each other, and all end within it. */
static void record_block(struct buffer *buffer, struct scope scope)
{
    const uint32_t inherited = scope.active;
    struct step openings[BRACKET_COUNT];
    for (uint32_t left = scope.contents == SECONDARIES_ONLY ? 1 : 2 + pick(4); left--;) {
        const enum bracket bracket = pick(2 * BRACKET_COUNT);
        const bool may_toggle = bracket < BRACKET_COUNT && !(inherited >> bracket & 1) &&
                                scope.contents != SECONDARIES_ONLY;
        if (may_toggle && scope.active >> bracket & 1) {
            close_bracket(buffer, openings[bracket]);
            scope.active ^= 1 << bracket;
        } else if (may_toggle &&
                   (bracket == CONDITION || tree.query_counts[bracket] < MOST_QUERIES)) {
            openings[bracket] = open_bracket(buffer, bracket);
            scope.active ^= 1 << bracket;
        }
        record_work(buffer, scope);
    }
    for (uint32_t open = scope.active & ~inherited; open; open &= open - 1)
        close_bracket(buffer, openings[__builtin_ctz(open)]);
}

/* The model. */

static void count(enum bracket type, uint32_t value, uint32_t amount, uint32_t depth)
{
    if (!model.open[type])
        return;
    model.open[type][value] += amount;
    seen.inherited_counts += amount && model.opened_at[type] < depth;
}

/* Returns how many samples passed. */
static uint32_t model_rectangle(const struct step *step)
{
    const struct draw_state *state = &step->state;
    uint32_t passed = 0;
    for (uint32_t y = 0; y < state->scissor.extent.height; y++) {
        for (uint32_t x = 0; x < state->scissor.extent.width; x++) {
            const uint32_t at = (state->scissor.offset.y + y) * WIDTH + state->scissor.offset.x + x;
            if (step->kind == CLEAR_DEPTH) {
                model.depths[at] = 1;
            } else if (!state->tests_depth || state->depth < model.depths[at]) {
                model.colors[step->image][at] = state->value;
                model.depths[at] = state->tests_depth ? state->depth : model.depths[at];
                passed++;
            }
        }
    }
    return passed;
}

static void model_work(const struct step *step, uint32_t depth)
{
    if (model.discards && !step->is_load) {
        seen.inherited_discards += model.opened_at[CONDITION] < depth;
    } else if (step->kind == DISPATCH) {
        model.dispatches++;
        count(STATISTIC_QUERY, INVOCATIONS, 1, depth);
    } else if (step->kind == DRAW) {
        for (uint32_t instance = 0; instance < step->instances; instance++)
            count(OCCLUSION, 0, model_rectangle(step), depth);
        count(STATISTIC_QUERY, VERTICES, 3 * step->instances, depth);
        count(STATISTIC_QUERY, PRIMITIVES, step->instances, depth);
        seen.nested_draws += depth > 1;
    } else {
        model_rectangle(step);
    }
}

static void model_buffer(const struct buffer *buffer, uint32_t depth)
{
    for (const struct step *step = buffer->steps; step < buffer->steps + buffer->step_count;
         step++) {
        const bool opens = step->kind == OPEN;
        if (opens)
            model.opened_at[step->bracket] = depth;
        if (step->kind == EXECUTE)
            model_buffer(&tree.buffers[step->index], depth + 1);
        else if (!opens && step->kind != CLOSE)
            model_work(step, depth);
        else if (step->bracket == CONDITION)
            model.discards = opens && (slots.words[step->index] == 0) != step->is_inverted;
        else
            model.open[step->bracket] = opens ? model.results[step->bracket][step->index] : NULL;
    }
}

/* Comparing. */

static void compare(const char *what, const void *found, const void *expected, size_t size)
{
    if (memcmp(found, expected, size) != 0)
        fail_msg("seed %u: %s differ from the model's", tree.seed, what);
}

static void run_and_compare(const struct buffer *primary)
{
    for (int i = 0; i < PREDICATE_COUNT; i++)
        slots.words[FIRST_PREDICATE + i] = pick(2) << pick(32);
    for (enum bracket type = 0; type < QUERY_TYPE_COUNT; type++)
        vkResetQueryPool(gpu->device, scene.pools[type], 0, MOST_QUERIES);
    memset(model.results, 0, sizeof model.results);
    model_buffer(primary, 0);
    assert_success(gpu_run(gpu, primary->handle));

    for (int i = 0; i < 2; i++)
        compare("the colours",
                gpu_read(gpu, &scene.targets[i].colors[0], VK_IMAGE_ASPECT_COLOR_BIT).data,
                model.colors[i], sizeof model.colors[i]);
    compare("the depths", gpu_read(gpu, &scene.targets[0].depth, VK_IMAGE_ASPECT_DEPTH_BIT).data,
            model.depths, sizeof model.depths);
    compare("the dispatches", slots.words, &model.dispatches, sizeof model.dispatches);
    for (enum bracket type = 0; type < QUERY_TYPE_COUNT; type++) {
        uint32_t results[MOST_QUERIES][STATISTIC_COUNT] = {0};
        if (tree.query_counts[type])
            assert_success(vkGetQueryPoolResults(gpu->device, scene.pools[type], 0,
                                                 tree.query_counts[type], sizeof results, results,
                                                 sizeof *results, 0));
        compare(type == OCCLUSION ? "the samples" : "the statistics", results, model.results[type],
                sizeof results);
    }
}

static void start_clear(void)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    for (int i = 0; i < 2; i++) {
        gpu_begin_pass(commands, &scene.targets[i], (struct gpu_pass){0});
        vkCmdEndRendering(commands);
    }
    gpu_finish(gpu, commands);
    memset(&model, 0, sizeof model);
    model_rectangle(&(struct step){CLEAR_DEPTH, .state.scissor = WHOLE_AREA});
}

/* Each tree runs twice, under other predicates. */
static void check_trees(unsigned first_seed, bool relies_on_state)
{
    create_scene();
    start_clear();
    memset(&seen, 0, sizeof seen);
    for (unsigned seed = first_seed; seed < first_seed + SEED_COUNT; seed++) {
        memset(&tree, 0, offsetof(__typeof__(tree), buffers));
        tree.seed = tree.random = seed;
        tree.relies_on_state = relies_on_state;
        struct buffer *primary = add_buffer(gpu_begin(gpu), 0, (struct scope){OUTSIDE, MIXED});
        record_block(primary, primary->scope);
        gpu_barrier(primary->handle);
        assert_success(vkEndCommandBuffer(primary->handle));
        run_and_compare(primary);
        run_and_compare(primary);
    }
    assert_true(seen.nested_draws > 1000 && seen.inherited_counts > 1000 &&
                seen.inherited_discards > 1000 && seen.reuses > 50 && seen.split_passes > 50);
}

static void random_trees_follow_the_model(void **state)
{
    check_trees(0, false);
}

static void a_callers_state_survives_its_secondaries(void **state)
{
    check_trees(SEED_COUNT, true);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(random_trees_follow_the_model, "TUFF_DEBUG=strict"),
        TEST(a_callers_state_survives_its_secondaries),
    };
    return RUN_TESTS(tests, argc, argv);
}
