/* What the three ways share: the buffers, the camera, and the course of a frame. */
#include "tools/demo_draws/renderer.h"

#include "tools/demo_draws/pipelines.h"

enum {
    CULL_GROUP_SIZE = 64
};

/* As in frame.glsl. */
struct frame {
    float eye[3], time;
    float right[3], half_width;
    float up[3], half_height;
    float forward[3], pixel_size;
    VkDeviceAddress objects, meshes, stream, sequence_count;
    uint32_t object_count;
    VkBool32 culls;
};

void renderer_open(struct renderer *renderer, const struct way *way, VkExtent2D size,
                   const char *surface_extension)
{
    const char *extensions[COUNT_OF(way->extensions) + 1] = {VK_KHR_SWAPCHAIN_EXTENSION_NAME};
    for (size_t i = 0; i < COUNT_OF(way->extensions); i++)
        extensions[i + 1] = way->extensions[i];
    const struct device_needs needs = {
        .application = "Planetary ring",
        .queue_flags = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT,
        .surface_extension = surface_extension,
        .extensions = surface_extension ? extensions : way->extensions,
        .features = way->features,
        .extras = way->extras,
    };
    struct device *device = &renderer->device;
    device_open(device, &needs);

    renderer->way = way;
    renderer->scene = scene_create(device);
    renderer->target = target_create(device, size);
    renderer->frame = buffer_create(device, sizeof(struct frame), 0);
    renderer->stream = buffer_create(device, sizeof(struct sequence) * renderer->scene.object_count,
                                     VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    renderer->sequence_count =
        buffer_create(device, sizeof(uint32_t),
                      VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    pipelines_create(renderer);
    way->create(renderer);
}

void renderer_close(struct renderer *renderer)
{
    struct device *device = &renderer->device;
    renderer->way->destroy(renderer);
    pipelines_destroy(renderer);
    buffer_destroy(device, &renderer->sequence_count);
    buffer_destroy(device, &renderer->stream);
    buffer_destroy(device, &renderer->frame);
    target_destroy(device, &renderer->target);
    scene_destroy(device, &renderer->scene);
    device_close(device);
}

/* The camera hangs above the ring's outer edge, and the ring turns below it. */
static struct frame describe_frame(const struct renderer *renderer, float time, bool culls)
{
    const VkExtent2D size = renderer->target.size;
    const float half_height = 0.42f;
    return (struct frame){
        .eye = {0, 0.27f, 2.95f},
        .time = time,
        .right = {0.946724f, -0.223651f, -0.23172f},
        .half_width = half_height * size.width / size.height,
        .up = {0.189735f, 0.96874f, -0.159821f},
        .half_height = half_height,
        .forward = {-0.260221f, -0.107341f, -0.959564f},
        .pixel_size = 2 * half_height / size.height,
        .objects = renderer->scene.objects.address,
        .meshes = renderer->scene.meshes.address,
        .stream = renderer->stream.address,
        .sequence_count = renderer->sequence_count.address,
        .object_count = renderer->scene.object_count,
        .culls = culls,
    };
}

static void push_frame(const struct renderer *renderer, VkCommandBuffer commands,
                       VkPipelineLayout layout, VkShaderStageFlags stages)
{
    const struct constants constants = {.frame = renderer->frame.address};
    vkCmdPushConstants(commands, layout, stages, 0, sizeof constants, &constants);
}

static void record_culling(const struct renderer *renderer, VkCommandBuffer commands)
{
    vkCmdFillBuffer(commands, renderer->sequence_count.handle, 0, VK_WHOLE_SIZE, 0);
    commands_barrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT,
                     VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                     VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, renderer->cull);
    push_frame(renderer, commands, renderer->cull_layout, VK_SHADER_STAGE_COMPUTE_BIT);
    vkCmdDispatch(commands, (renderer->scene.object_count + CULL_GROUP_SIZE - 1) / CULL_GROUP_SIZE,
                  1, 1);
}

VkCommandBuffer renderer_record_frame(const struct renderer *renderer, float time, bool culls)
{
    *(struct frame *)renderer->frame.mapped = describe_frame(renderer, time, culls);
    VkCommandBuffer commands = commands_begin(&renderer->device);
    record_culling(renderer, commands);
    commands = renderer->way->await_stream(renderer, commands);

    target_begin_pass(&renderer->target, commands);
    push_frame(renderer, commands, renderer->draw_layout, DRAW_STAGES);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, renderer->sky);
    vkCmdDraw(commands, 3, 1, 0, 0);
    vkCmdBindVertexBuffers(commands, 0, 1, &renderer->scene.vertices.handle, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(commands, renderer->scene.indices.handle, 0, VK_INDEX_TYPE_UINT16);
    renderer->way->draw(renderer, commands);
    target_end_pass(&renderer->target, commands);
    return commands;
}
