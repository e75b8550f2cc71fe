/* What the tests of drawing start with: a row of four integer pixels, and a pipeline that paints.
 */
#pragma once

#include "tests/api/fixture.h"
#include "tests/support/drawing.h"

enum {
    CANVAS_WIDTH = 4
};

#define CANVAS_FORMAT VK_FORMAT_R32_UINT
#define CANVAS_AREA ((VkRect2D){.extent = {CANVAS_WIDTH, 1}})
#define GRAPHICS VK_PIPELINE_BIND_POINT_GRAPHICS

/* Writes the first push constant. */
#define PAINTING_SHADER                                   \
    "layout(push_constant) uniform Push { uint value; };" \
    "layout(location = 0) out uint color; void main() { color = value; }"

/* The image's first pixels hold these values, layer after layer. */
#define assert_pixels(image, ...)                                                            \
    canvas_check(&(image), (uint32_t[]){__VA_ARGS__}, COUNT_OF(((uint32_t[]){__VA_ARGS__})), \
                 __FILE__, __LINE__)

void canvas_check(const struct gpu_image *image, const uint32_t *values, size_t count,
                  const char *file, int line);

/* Each pixel starts as 99. It can also be an input attachment. */
struct gpu_target canvas_with(struct gpu_target_options options);
struct gpu_target canvas(void);

VkPipeline painter_with(const struct gpu_graphics *state);
VkPipeline painter(const struct gpu_target *target);

/* Draws three vertices into one pixel, with the value pushed. */
void paint(VkCommandBuffer commands, int32_t x, uint32_t value);

/* Has begun a pass that clears the target to zeros. */
VkCommandBuffer begin_painting(const struct gpu_target *target);
void finish_painting(VkCommandBuffer commands);

/* A secondary that continues such a pass. */
VkCommandBuffer continue_painting(uint32_t view_mask);
