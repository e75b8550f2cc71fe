/* Transform feedback, on more threads than it has chunks to keep in order. */
#include "tests/draw/sketch.h"

enum {
    UNTOUCHED = 0x5a5a5a5a,
};

static const char no_work[] = "void main() {}";
/* The middle word of each vertex is a gap. */
static const char numbering[] =
    "layout(location = 0, xfb_buffer = 0, xfb_stride = 12, xfb_offset = 0) out int vertex;"
    "layout(location = 1, xfb_buffer = 0, xfb_offset = 8) out int instance;"
    "void main() { vertex = gl_VertexIndex; instance = gl_InstanceIndex; }";

static struct sketch discarding(VkPrimitiveTopology topology)
{
    struct sketch sketch = sketch_plain();
    sketch.state.assembly.topology = topology;
    sketch.state.raster.rasterizerDiscardEnable = VK_TRUE;
    return sketch;
}

static const uint32_t *bind_new_buffer(const struct sketch *sketch, uint32_t binding,
                                       uint32_t words)
{
    const struct gpu_buffer buffer = gpu_buffer(gpu, (words + 1) * sizeof(uint32_t));
    for (uint32_t i = 0; i <= words; i++)
        buffer.words[i] = UNTOUCHED;
    EXTENSION(gpu, vkCmdBindTransformFeedbackBuffersEXT)(sketch->commands, binding, 1,
                                                         &buffer.handle, &(VkDeviceSize){0},
                                                         &(VkDeviceSize){words * sizeof(uint32_t)});
    return buffer.words;
}

/* The first slot is the first buffer's counter. */
static void begin_feedback(const struct sketch *sketch)
{
    EXTENSION(gpu, vkCmdBeginTransformFeedbackEXT)(sketch->commands, 0, 1, &slots.handle, NULL);
}

static void end_feedback(const struct sketch *sketch)
{
    EXTENSION(gpu, vkCmdEndTransformFeedbackEXT)(sketch->commands, 0, 1, &slots.handle, NULL);
}

static void strips_are_captured_in_order_until_the_buffer_is_full(void **state)
{
    enum {
        TRIANGLES = 5000,
        FITTING = 2 * TRIANGLES + 77
    };
    const VkQueryPoolCreateInfo info = {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                        .queryType = VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT,
                                        1};
    VkQueryPool pool;
    assert_success(vkCreateQueryPool(gpu->device, &info, NULL, &pool));
    vkResetQueryPool(gpu->device, gpu_own(gpu, VK_OBJECT_TYPE_QUERY_POOL, pool), 0, 1);
    struct sketch sketch = discarding(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    const uint32_t *words = bind_new_buffer(&sketch, 0, 9 * FITTING + 8);
    sketch_bind(&sketch, numbering, no_work);
    vkCmdBeginQuery(sketch.commands, pool, 0, 0);
    begin_feedback(&sketch);
    vkCmdDraw(sketch.commands, TRIANGLES + 2, 3, 0, 0);
    end_feedback(&sketch);
    vkCmdEndQuery(sketch.commands, pool, 0);
    assert_success(sketch_try_finish(&sketch));

    for (uint32_t i = 0; i < FITTING; i++) {
        const uint32_t k = i % TRIANGLES, corners[] = {k, k + 1 + k % 2, k + 2 - k % 2};
        for (int corner = 0; corner < 3; corner++, words += 3)
            assert_memory_equal(words, ((uint32_t[]){corners[corner], UNTOUCHED, i / TRIANGLES}),
                                12);
    }
    assert_int_equal(*words, UNTOUCHED);
    assert_success(vkGetQueryPoolResults(gpu->device, pool, 0, 1, 8, slots.words + 1, 0, 0));
    assert_slots(36 * FITTING, FITTING, 3 * TRIANGLES);
}

static void a_counter_resumes_capture_and_sizes_a_draw(void **state)
{
    struct sketch sketch = discarding(VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
    const uint32_t *words = bind_new_buffer(&sketch, 0, 30);
    sketch_bind(&sketch, numbering, no_work);
    begin_feedback(&sketch);
    EXTENSION(gpu, vkCmdDrawMultiEXT)(sketch.commands, 2, (VkMultiDrawInfoEXT[]){{10, 2}, {20, 1}},
                                      1, 0, sizeof(VkMultiDrawInfoEXT));
    end_feedback(&sketch);
    vkCmdDraw(sketch.commands, 9, 1, 0, 0);
    gpu_barrier(sketch.commands);
    begin_feedback(&sketch);
    EXTENSION(gpu, vkCmdDrawIndirectByteCountEXT)(sketch.commands, 1, 0, slots.handle, 0, 12, 12);
    end_feedback(&sketch);
    assert_success(sketch_try_finish(&sketch));
    const uint32_t wanted[] = {10, 11, 20, 0, 1, UNTOUCHED};
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        assert_int_equal(words[3 * i], wanted[i]);
    assert_slots(60);
}

/* The strip is long enough for its ends to lie in different chunks. */
static void streams_carry_a_strips_neighbours_apart(void **state)
{
    enum {
        TRIANGLES = 2001
    };
    struct sketch sketch = discarding(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY);
    const uint32_t *corners = bind_new_buffer(&sketch, 0, 3 * TRIANGLES),
                   *neighbours = bind_new_buffer(&sketch, 3, 3 * TRIANGLES);
    sketch_add_geometry(
        &sketch,
        "layout(triangles_adjacency) in;"
        "layout(points, max_vertices = 6) out;"
        "layout(location = 0) in int vertex[];"
        "layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0) out int corner;"
        "layout(location = 1, stream = 2, xfb_buffer = 3, xfb_offset = 0) out int neighbour;"
        "void main() {"
        "    for (int i = 0; i < 6; i += 2) {"
        "        corner = vertex[i]; EmitStreamVertex(0);"
        "        neighbour = vertex[i + 1]; EmitStreamVertex(2);"
        "    }"
        "}");
    sketch_bind(&sketch,
                "layout(location = 0) out int vertex; void main() { vertex = gl_VertexIndex; }",
                no_work);
    begin_feedback(&sketch);
    vkCmdDraw(sketch.commands, 2 * TRIANGLES + 5, 1, 0, 0);
    end_feedback(&sketch);
    assert_success(sketch_try_finish(&sketch));
    for (uint32_t i = 0; i < TRIANGLES; i++, corners += 3, neighbours += 3) {
        const uint32_t v = 2 * i, before = i ? v - 2 : 1, after = v + 6 - (i == TRIANGLES - 1);
        assert_memory_equal(
            corners, i % 2 ? ((uint32_t[]){v, v + 4, v + 2}) : ((uint32_t[]){v, v + 2, v + 4}), 12);
        assert_memory_equal(neighbours,
                            i % 2 ? ((uint32_t[]){v + 3, after, before})
                                  : ((uint32_t[]){before, after, v + 3}),
                            12);
    }
}

static void a_counter_past_its_buffer_captures_nothing(void **state)
{
    struct sketch sketch = discarding(VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
    const uint32_t *words = bind_new_buffer(&sketch, 0, 3);
    slots.words[0] = UINT32_MAX - 3;
    sketch_bind(&sketch, numbering, no_work);
    begin_feedback(&sketch);
    vkCmdDraw(sketch.commands, 100, 1, 0, 0);
    end_feedback(&sketch);
    assert_success(sketch_try_finish(&sketch));
    assert_int_equal(*words, UNTOUCHED);
    assert_slots(UINT32_MAX - 3);
}

static void feedback_cannot_end_before_it_begins(void **state)
{
    const struct sketch sketch = sketch_plain();
    end_feedback(&sketch);
    assert_message("vkCmdEndTransformFeedbackEXT", "is not active");
    assert_result(vkEndCommandBuffer(sketch.commands), VK_ERROR_VALIDATION_FAILED);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(strips_are_captured_in_order_until_the_buffer_is_full, "TUFF_THREADS=5"),
        TEST_WITH(a_counter_resumes_capture_and_sizes_a_draw, "TUFF_THREADS=5"),
        TEST_WITH(streams_carry_a_strips_neighbours_apart, "TUFF_THREADS=5"),
        TEST_WITH(a_counter_past_its_buffer_captures_nothing, "TUFF_THREADS=5"),
        TEST_WITH(feedback_cannot_end_before_it_begins, "TUFF_THREADS=5"),
    };
    return RUN_TESTS(tests, argc, argv);
}
