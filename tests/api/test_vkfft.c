/* VkFFT, a real client that writes its own shaders, against the plain definition of the DFT. */
#include "tests/api/fixture.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#define VKFFT_BACKEND 0
#include <vkFFT.h>

struct transform {
    struct variant variant;
    uint32_t width, height;
    bool in_double;
};

static void transform_lines(double complex *values, size_t length, size_t stride, size_t count,
                            size_t line_stride)
{
    double complex *line = calloc(length, sizeof *line);
    for (; count--; values += line_stride) {
        for (size_t k = 0; k < length; k++) {
            line[k] = 0;
            for (size_t n = 0; n < length; n++)
                line[k] +=
                    values[n * stride] * cexp(-2 * M_PI * I * (double)(k * n % length) / length);
        }
        for (size_t k = 0; k < length; k++)
            values[k * stride] = line[k];
    }
    free(line);
}

static void transform_on_device(const struct transform *transform, struct gpu_buffer buffer)
{
    VkFence fence = gpu_fence(gpu);
    const VkFFTConfiguration configuration = {
        .FFTdim = transform->height > 1 ? 2 : 1,
        .size = {transform->width, transform->height},
        .doublePrecision = transform->in_double,
        .physicalDevice = &gpu->physical,
        .device = &gpu->device,
        .queue = &gpu->queues[GPU_COMPUTE],
        .commandPool = &gpu->pools[GPU_COMPUTE],
        .fence = &fence,
        .buffer = &buffer.handle,
        .bufferSize = &buffer.size,
        .makeForwardPlanOnly = true,
    };
    VkFFTApplication application = {0};
    assert_int_equal(initializeVkFFT(&application, configuration), VKFFT_SUCCESS);
    VkCommandBuffer commands = gpu_begin(gpu);
    assert_int_equal(
        VkFFTAppend(&application, -1, &(VkFFTLaunchParams){.commandBuffer = &commands}),
        VKFFT_SUCCESS);
    gpu_finish(gpu, commands);
    deleteVkFFT(&application);
}

static void test_transform(void **state)
{
    const struct transform *transform = *state;
    const size_t count = transform->width * transform->height;
    const struct gpu_buffer buffer = gpu_buffer(
        gpu, count * (transform->in_double ? sizeof(double complex) : sizeof(float complex)));
    double complex *doubles = buffer.data, *expected = calloc(count, sizeof *expected);
    float complex *floats = buffer.data;
    unsigned random = 1;
    for (size_t i = 0; i < count; i++) {
        const double real = rand_r(&random) % 2048 - 1024,
                     imaginary = rand_r(&random) % 2048 - 1024;
        expected[i] = (real + imaginary * I) / 1024;
        if (transform->in_double)
            doubles[i] = expected[i];
        else
            floats[i] = expected[i];
    }

    transform_lines(expected, transform->width, 1, transform->height, transform->width);
    transform_lines(expected, transform->height, transform->width, transform->width, 1);
    transform_on_device(transform, buffer);

    const double tolerance = (transform->in_double ? 1e-13 : 1e-5) * sqrt(count);
    for (size_t i = 0; i < count; i++) {
        const double error = cabs((transform->in_double ? doubles[i] : floats[i]) - expected[i]);
        if (!(error <= tolerance))
            fail_msg("value %zu is off by %g, more than %g", i, error, tolerance);
    }
    free(expected);
}

#define TEST_SIZE(width, height)                                                   \
    {#width "x" #height " single", test_transform, fixture_open, fixture_close,    \
     &(struct transform){{{0}}, width, height, false}},                            \
    {                                                                              \
        #width "x" #height " double", test_transform, fixture_open, fixture_close, \
            &(struct transform)                                                    \
        {                                                                          \
            {{0}}, width, height, true                                             \
        }                                                                          \
    }

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_SIZE(1024, 1), TEST_SIZE(360, 1),
        TEST_SIZE(251, 1), /* a prime, which takes Rader's or Bluestein's algorithm */
        TEST_SIZE(64, 32),  TEST_SIZE(30, 17),
    };
    return RUN_TESTS(tests, argc, argv);
}
