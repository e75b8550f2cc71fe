/* Sets up, draws and checks a sketch. */
#include "tests/draw/sketch.h"

#include <math.h>

#define SHARED_GLSL                        \
    "const int WIDTH = %d, HEIGHT = %d;\n" \
    "layout(binding = 0) buffer Slots { uint a[]; };\n"

struct sketch sketch_with(struct gpu_target_options options, const struct gpu_binding *extra)
{
    options.width = options.width ? options.width : WIDTH;
    options.height = options.height ? options.height : HEIGHT;
    options.colors[0] = options.colors[0] ? options.colors[0] : VK_FORMAT_R32G32B32A32_SFLOAT;
    const struct gpu_binding bindings[] = {gpu_storage(slots),
                                           extra ? *extra : (struct gpu_binding){0}};
    struct sketch sketch = {gpu_target(gpu, options)};
    sketch.set = gpu_set_for(gpu, VK_SHADER_STAGE_ALL_GRAPHICS, bindings, extra ? 2 : 1);
    sketch.state = gpu_graphics(gpu, &sketch.target, &sketch.set);
    sketch.commands = gpu_begin(gpu);
    gpu_begin_pass(sketch.commands, &sketch.target, (struct gpu_pass){0});
    return sketch;
}

struct sketch sketch_plain(void)
{
    return sketch_with((struct gpu_target_options){0}, NULL);
}

void sketch_add_up(struct sketch *sketch)
{
    sketch->state.blends[0] = gpu_blend(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
}

static VkShaderModule placing_module(const struct sketch *sketch, VkShaderStageFlagBits stage,
                                     const char *source)
{
    return remembered_module(gpu, stage,
                             "#extension GL_ARB_shader_viewport_layer_array : enable\n" SHARED_GLSL
                             "vec4 at(vec2 pixels, float z, float w) {\n"
                             "    return vec4(2 * pixels / vec2(WIDTH, HEIGHT) - 1, z, 1) * w;\n"
                             "}\n%s",
                             sketch->target.width, sketch->target.height, source);
}

void sketch_tessellate(struct sketch *sketch, uint32_t patch_size, const char *control,
                       const char *evaluation)
{
    sketch->state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    sketch->state.patch_size = patch_size;
    sketch->state.control =
        placing_module(sketch, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, control);
    sketch->state.evaluation =
        placing_module(sketch, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, evaluation);
}

void sketch_add_geometry(struct sketch *sketch, const char *geometry)
{
    sketch->state.geometry = placing_module(sketch, VK_SHADER_STAGE_GEOMETRY_BIT, geometry);
}

void sketch_bind(struct sketch *sketch, const char *vertex, const char *fragment)
{
    const struct gpu_target *target = &sketch->target;
    VkShaderModule vertex_module = placing_module(sketch, VK_SHADER_STAGE_VERTEX_BIT,
                                                  vertex ? vertex : GPU_COVERING_VERTEX_SHADER);
    VkShaderModule fragment_module =
        remembered_module(gpu, VK_SHADER_STAGE_FRAGMENT_BIT,
                          SHARED_GLSL "layout(location = 0) out vec4 color;\n"
                                      "#define PIXEL ivec2(gl_FragCoord.xy)\n%s",
                          target->width, target->height, fragment);
    VkPipeline pipeline =
        gpu_graphics_pipeline(gpu, &sketch->state, vertex_module, fragment_module);
    gpu_name(gpu, VK_OBJECT_TYPE_PIPELINE, pipeline, "tested");
    gpu_bind_graphics(sketch->commands, pipeline, &sketch->set);
}

void sketch_draw(struct sketch *sketch, const char *vertex, const char *fragment,
                 uint32_t vertex_count, uint32_t instance_count)
{
    sketch_bind(sketch, vertex, fragment);
    vkCmdDraw(sketch->commands, vertex_count, instance_count, 0, 0);
}

VkResult sketch_try_finish(struct sketch *sketch)
{
    VkCommandBuffer commands = sketch->commands;
    sketch->commands = VK_NULL_HANDLE;
    vkCmdEndRendering(commands);
    return gpu_try_finish(gpu, commands);
}

const union texel *sketch_read(struct sketch *sketch)
{
    if (sketch->commands)
        assert_success(sketch_try_finish(sketch));
    const struct gpu_image *image = sketch->target.colors;
    return sketch->target.samples > 1 ? read_samples(gpu, image, VK_IMAGE_ASPECT_COLOR_BIT, FLOATS)
                                      : gpu_read(gpu, image, VK_IMAGE_ASPECT_COLOR_BIT).data;
}

void sketch_check(const union texel *texel, const double wanted[4], double tolerance,
                  const int place[3], const char *file, int line)
{
    for (int i = 0; i < 4; i++)
        if (!isnan(wanted[i]) && !(fabs(texel->f[i] - wanted[i]) <= tolerance)) {
            print_error("%s:%d: at (%d, %d), sample %d, channel %d is %.9g, not %.9g\n", file, line,
                        place[0], place[1], place[2], i, texel->f[i], wanted[i]);
            _fail(file, line);
        }
}
