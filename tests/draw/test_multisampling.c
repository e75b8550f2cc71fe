/* Shading by sample and by pixel, masks, and the places at which inputs are interpolated. */
#include "tests/draw/sketch.h"

#include <math.h>

#define for_each_count(samples)                            \
    for (uint32_t samples = 1; samples <= 8; samples *= 2) \
        if (gpu->properties.limits.framebufferColorSampleCounts & samples)

/* Its input `place` is the place in the framebuffer, and `ramp` is seen in perspective. */
static const char sloping[] =
    "layout(location = 0) out vec2 place;"
    "layout(location = 1) out float ramp;"
    "void main() {"
    "    place = (gl_VertexIndex & ivec2(1, 2)) * vec2(2 * WIDTH, HEIGHT);"
    "    ramp = place.x;"
    "    gl_Position = at(place, 0, gl_VertexIndex == 1 ? 2 : 1);"
    "}";

/* Each instance covers the upper left half of a pixel, without its centre. */
static const char halves[] =
    "layout(location = 0) out float across;"
    "void main() {"
    "    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 0.90625;"
    "    across = corner.x + corner.y;"
    "    gl_Position = at(vec2(gl_InstanceIndex % WIDTH, gl_InstanceIndex / WIDTH) + corner, 0, 1);"
    "}";

static double ramp_at(double x)
{
    const double share = x / (2 * WIDTH);
    return 2 * WIDTH * share / (2 - share);
}

static double sample_x(uint32_t samples, int sample)
{
    return sample_position(samples, sample).x / 16.;
}

static double sample_y(uint32_t samples, int sample)
{
    return sample_position(samples, sample).y / 16.;
}

static struct sketch sketch_of(uint32_t samples)
{
    return sketch_with((struct gpu_target_options){.samples = samples}, NULL);
}

static void each_sample_knows_its_number_and_place(void **state)
{
    for_each_count(samples)
    {
        struct sketch sketch = sketch_of(samples);
        sketch_draw(
            &sketch, NULL,
            "void main() { color = vec4(gl_SampleID, gl_SampleMaskIn[0], gl_SamplePosition); }", 3,
            1);
        assert_samples(&sketch, 0, sample, 1 << sample, sample_x(samples, sample),
                       sample_y(samples, sample));
    }
}

static void the_pipeline_can_ask_for_sample_shading(void **state)
{
    for_each_count(samples)
    {
        struct sketch sketch = sketch_of(samples);
        slots.words[0] = 0;
        sketch.state.multisample.sampleShadingEnable = VK_TRUE;
        sketch.state.multisample.minSampleShading = 1;
        sketch_draw(&sketch, NULL,
                    "void main() { atomicAdd(a[0], 1); color = vec4(gl_FragCoord.xy, "
                    "gl_SampleMaskIn[0], 0); }",
                    3, 1);
        assert_samples(&sketch, 0, x + sample_x(samples, sample), y + sample_y(samples, sample),
                       1 << sample);
        assert_slots(PIXELS * samples);
    }
}

static void sample_inputs_have_derivatives_of_whole_pixels(void **state)
{
    for_each_count(samples)
    {
        struct sketch sketch = sketch_of(samples);
        sketch_draw(&sketch, sloping,
                    "layout(location = 0) sample noperspective in vec2 place;"
                    "layout(location = 1) sample in float ramp;"
                    "void main() {"
                    "    color = vec4(place.y, ramp, dFdx(place.x), dFdy(place.y));"
                    "    if (gl_SampleID == 1) discard;"
                    "}",
                    3, 1);
        assert_samples(&sketch, 1e-3, sample == 1 ? 0 : y + sample_y(samples, sample),
                       sample == 1 ? 0 : ramp_at(x + sample_x(samples, sample)), sample != 1,
                       sample != 1);
    }
}

static uint32_t covered_samples(uint32_t samples)
{
    uint32_t mask = 0;
    for (uint32_t i = 0; i < samples; i++)
        mask |= (sample_x(samples, i) + sample_y(samples, i) < 0.9) << i;
    return mask;
}

static void a_centroid_lies_inside_what_is_covered(void **state)
{
    for_each_count(samples)
    {
        struct sketch sketch = sketch_of(samples);
        sketch_draw(
            &sketch, halves,
            "layout(location = 0) centroid in float across;"
            "void main() { color = vec4(gl_SampleMaskIn[0], across >= 0 && across < 0.91, 0, 0); }",
            3, PIXELS);
        const uint32_t mask = covered_samples(samples);
        assert_samples(&sketch, 0, mask >> sample & 1 ? mask : 0, mask >> sample & 1);

        sketch = sketch_of(samples);
        sketch_draw(&sketch, halves,
                    "layout(location = 0) in float across;"
                    "void main() { color = vec4(abs(interpolateAtCentroid(across) - 0.455) <= "
                    "0.455, 0, 0, 0); }",
                    3, PIXELS);
        assert_samples(&sketch, 0, mask >> sample & 1);
    }
}

static void inputs_can_be_read_at_any_sample_or_offset(void **state)
{
    for_each_count(samples)
    {
        struct sketch sketch = sketch_of(samples);
        slots.words[0] = samples;
        sketch_draw(&sketch, sloping,
                    "layout(location = 0) noperspective in vec2 place;"
                    "layout(location = 1) in float ramp;"
                    "void main() {"
                    "    int number = (PIXEL.x + PIXEL.y) % int(a[0]);"
                    "    vec2 offset = (PIXEL.yx % 16 - 8) / 16.0;"
                    "    color = vec4(interpolateAtSample(place, number).y, "
                    "interpolateAtSample(ramp, number),"
                    "                 interpolateAtOffset(place.y, offset), "
                    "interpolateAtOffset(ramp, offset));"
                    "}",
                    3, 1);
        assert_samples(&sketch, 1e-3, y + sample_y(samples, (x + y) % samples),
                       ramp_at(x + sample_x(samples, (x + y) % samples)), y + x % 16 / 16.,
                       ramp_at(x + y % 16 / 16.));
    }
}

/* Which samples an alpha covers is the driver's choice, but not that there are none, more and all.
 */
static void alpha_becomes_coverage(void **state)
{
    for_each_count(samples)
    {
        struct sketch sketch = sketch_of(samples);
        sketch.state.multisample.alphaToCoverageEnable = VK_TRUE;
        sketch.state.multisample.alphaToOneEnable = VK_TRUE;
        sketch_draw(&sketch, NULL, "void main() { color = vec4(1, 0, 0, (PIXEL.x - 3) / 64.0); }",
                    3, 1);
        assert_samples(&sketch, 0, x <= 3 ? 0 : x >= 67 ? 1 : NAN, 0, 0, NAN);
        const union texel *texels = sketch_read(&sketch);
        double covered = 0;
        for (uint32_t i = 0; i < PIXELS * samples; i++) {
            assert_true(texels[i].f[3] == texels[i].f[0]);
            covered += texels[i].f[0];
        }
        assert_true(samples == 1 || fabs(covered / (PIXELS * samples) - 0.5) <= 0.55 / samples);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST(each_sample_knows_its_number_and_place),
        TEST(the_pipeline_can_ask_for_sample_shading),
        TEST(sample_inputs_have_derivatives_of_whole_pixels),
        TEST(a_centroid_lies_inside_what_is_covered),
        TEST(inputs_can_be_read_at_any_sample_or_offset),
        TEST(alpha_becomes_coverage),
    };
    return RUN_TESTS(tests, argc, argv);
}
