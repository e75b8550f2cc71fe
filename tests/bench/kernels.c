/* Each kernel's size, and its twin: the loop that a C programmer would write, under OpenMP. */
#include "tests/bench/kernels.h"

#include <math.h>
#include <string.h>

/* The shaders repeat the sizes that they need. */
enum {
    MILLION = 1 << 20,
    IMAGE = 1024,
    VOLUME = 128,
    MATRIX = 512,
    BODIES = 2048,
    POINTS = 256,
    QUERIES = 16384,
    NEAREST = 8,
    ROWS = 1024,
    COLUMNS = 4096,
    SPARSE_ROWS = 1 << 17,
    SPARSE_WIDTH = 16,
    FRAME_WIDTH = 1920,
    FRAME_HEIGHT = 1080,
    SMALL_WIDTH = 1280,
    SMALL_HEIGHT = 720,
};

static void saxpy(void *const *buffers)
{
    const float *x = buffers[0], *y = buffers[1];
    float *out = buffers[2];
#pragma omp parallel for
    for (int i = 0; i < 2 * MILLION; i++)
        out[i] = 2.5f * x[i] + y[i];
}

static void particles(void *const *buffers)
{
    const struct particle {
        float position[4], velocity[4];
    } *before = buffers[0];
    struct particle *after = buffers[1];
    static const float gravity[4] = {0, -9.8f, 0, 0};
#pragma omp parallel for
    for (int i = 0; i < MILLION / 2; i++) {
        struct particle particle = before[i];
        for (int axis = 0; axis < 4; axis++) {
            particle.velocity[axis] = particle.velocity[axis] * 0.99f + gravity[axis] * 0.01f;
            particle.position[axis] += particle.velocity[axis] * 0.01f;
        }
        after[i] = particle;
    }
}

static void transpose(void *const *buffers)
{
    const float *in = buffers[0];
    float *out = buffers[1];
#pragma omp parallel for
    for (int top = 0; top < IMAGE; top += 16)
        for (int left = 0; left < IMAGE; left += 16)
            for (int x = left; x < left + 16; x++)
                for (int y = top; y < top + 16; y++)
                    out[x * IMAGE + y] = in[y * IMAGE + x];
}

static int clamp(int value, int size)
{
    return value < 0 ? 0 : value >= size ? size - 1 : value;
}

static void blur(void *const *buffers)
{
    static const float weights[5] = {0.0625f, 0.25f, 0.375f, 0.25f, 0.0625f};
    const float *in = buffers[0];
    float *out = buffers[1];
#pragma omp parallel for
    for (int y = 0; y < IMAGE; y++)
        for (int x = 0; x < IMAGE; x++) {
            float sum = 0;
            for (int dy = -2; dy <= 2; dy++)
                for (int dx = -2; dx <= 2; dx++)
                    sum += weights[dy + 2] * weights[dx + 2] *
                           in[clamp(y + dy, IMAGE) * IMAGE + clamp(x + dx, IMAGE)];
            out[y * IMAGE + x] = sum;
        }
}

static void heat_3d(void *const *buffers)
{
    enum {
        ROW = VOLUME,
        PLANE = VOLUME * VOLUME
    };
    const float *in = buffers[0];
    float *out = buffers[1];
#pragma omp parallel for
    for (int z = 1; z < VOLUME - 1; z++)
        for (int y = 1; y < VOLUME - 1; y++)
            for (int i = z * PLANE + y * ROW + 1; i < z * PLANE + y * ROW + VOLUME - 1; i++)
                out[i] = 0.4f * in[i] + 0.1f * (in[i - 1] + in[i + 1] + in[i - ROW] + in[i + ROW] +
                                                in[i - PLANE] + in[i + PLANE]);
}

static void matrix_multiply(void *const *buffers)
{
    const float *a = buffers[0], *b = buffers[1];
    float *c = buffers[2];
#pragma omp parallel for
    for (int y = 0; y < MATRIX; y++) {
        float row[MATRIX] = {0};
        for (int k = 0; k < MATRIX; k++)
            for (int x = 0; x < MATRIX; x++)
                row[x] += a[y * MATRIX + k] * b[k * MATRIX + x];
        memcpy(&c[y * MATRIX], row, sizeof row);
    }
}

static void n_body(void *const *buffers)
{
    const float(*bodies)[4] = buffers[0];
    float(*forces)[4] = buffers[1];
#pragma omp parallel for
    for (int i = 0; i < BODIES; i++) {
        float x = 0, y = 0, z = 0;
        for (int j = 0; j < BODIES; j++) {
            const float dx = bodies[j][0] - bodies[i][0], dy = bodies[j][1] - bodies[i][1],
                        dz = bodies[j][2] - bodies[i][2];
            const float inverse = 1 / sqrtf(dx * dx + dy * dy + dz * dz + 0.01f);
            const float pull = bodies[j][3] * inverse * inverse * inverse;
            x += dx * pull;
            y += dy * pull;
            z += dz * pull;
        }
        memcpy(forces[i], (float[]){x / BODIES, y / BODIES, z / BODIES, 0}, sizeof *forces);
    }
}

static void reduction(void *const *buffers)
{
    const float *in = buffers[0];
    float *sums = buffers[1];
#pragma omp parallel for
    for (int block = 0; block < 2 * MILLION / 512; block++) {
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < 512; i++)
            sum += in[block * 512 + i];
        sums[block] = sum;
    }
}

static void subgroup_sum(void *const *buffers)
{
    const uint32_t *in = buffers[0];
    uint32_t sum = 0;
#pragma omp parallel for reduction(+ : sum)
    for (int i = 0; i < 2 * MILLION; i++)
        sum += in[i];
    *(uint32_t *)buffers[1] = sum;
}

static void scan(void *const *buffers)
{
    const uint32_t *in = buffers[0];
    uint32_t *out = buffers[1];
#pragma omp parallel for
    for (int first = 0; first < MILLION; first += 256) {
        uint32_t sum = 0;
        for (int i = first; i < first + 256; i++)
            out[i] = sum += in[i];
    }
}

static void softmax(void *const *buffers)
{
#pragma omp parallel for
    for (int row = 0; row < ROWS; row++) {
        const float *in = (const float *)buffers[0] + row * 1024;
        float *out = (float *)buffers[1] + row * 1024, most = in[0], sum = 0;
        for (int i = 1; i < 1024; i++)
            most = in[i] > most ? in[i] : most;
        for (int i = 0; i < 1024; i++)
            sum += out[i] = expf(8 * (in[i] - most));
        for (int i = 0; i < 1024; i++)
            out[i] *= 1024 / sum;
    }
}

static void bitonic_sort(void *const *buffers)
{
#pragma omp parallel for
    for (int first = 0; first < MILLION / 4; first += 512) {
        uint32_t *keys = memcpy((uint32_t *)buffers[1] + first, (uint32_t *)buffers[0] + first,
                                512 * sizeof *keys);
        for (int size = 2; size <= 512; size *= 2)
            for (int stride = size / 2; stride > 0; stride /= 2)
                for (int run = 0; run < 512; run += 2 * stride)
                    for (int i = run; i < run + stride; i++) {
                        const uint32_t a = keys[i], b = keys[i + stride];
                        const uint32_t low = a < b ? a : b, high = a < b ? b : a;
                        keys[i] = run & size ? high : low;
                        keys[i + stride] = run & size ? low : high;
                    }
    }
}

static void histogram(void *const *buffers)
{
    const uint32_t *in = buffers[0];
    uint32_t bins[256] = {0};
#pragma omp parallel for reduction(+ : bins)
    for (int i = 0; i < 2 * MILLION; i++)
        bins[in[i] >> 24]++;
    memcpy(buffers[1], bins, sizeof bins);
}

static void mandelbrot(void *const *buffers)
{
    uint32_t *out = buffers[0];
#pragma omp parallel for schedule(dynamic)
    for (int row = 0; row < 512; row++)
        for (int column = 0; column < 512; column++) {
            const float cx = column * (3.0f / 512) - 2, cy = row * (3.0f / 512) - 1.5f;
            uint32_t steps = 0;
            for (float x = 0, y = 0; steps < 128 && x * x + y * y < 4; steps++) {
                const float next_x = x * x - y * y + cx;
                y = 2 * x * y + cy;
                x = next_x;
            }
            out[row * 512 + column] = steps;
        }
}

static float normal_cdf(float x)
{
    const float k = 1 / (1 + 0.2316419f * fabsf(x));
    const float tail =
        0.39894228f * expf(-0.5f * x * x) * k *
        (0.31938153f + k * (-0.35656378f + k * (1.7814779f + k * (-1.821256f + k * 1.3302744f))));
    return x > 0 ? 1 - tail : tail;
}

static void black_scholes(void *const *buffers)
{
    const float *prices = buffers[0], *times = buffers[1];
    float *calls = buffers[2];
#pragma omp parallel for
    for (int i = 0; i < MILLION / 2; i++) {
        const float price = 0.5f + prices[i], years = 0.25f + times[i];
        const float spread = 0.3f * sqrtf(years), d = (logf(price) + 0.065f * years) / spread;
        calls[i] = price * normal_cdf(d) - expf(-0.02f * years) * normal_cdf(d - spread);
    }
}

static void hash(void *const *buffers)
{
    const uint32_t *in = buffers[0];
    uint32_t *out = buffers[1];
#pragma omp parallel for
    for (int i = 0; i < MILLION; i++) {
        uint32_t state = in[i];
        for (uint32_t round = 0; round < 16; round++) {
            state = (state ^ state >> 16) * 0x7feb352du + round;
            state = (state << 13 | state >> 19) * 0x846ca68bu;
        }
        out[i] = state;
    }
}

static void nearest(void *const *buffers)
{
    const float(*points)[2] = buffers[0], (*queries)[2] = buffers[1];
    float(*out)[NEAREST] = buffers[2];
#pragma omp parallel for
    for (int query = 0; query < QUERIES; query++) {
        float best[NEAREST];
        for (int i = 0; i < NEAREST; i++)
            best[i] = 9;
        for (int point = 0; point < POINTS; point++) {
            const float dx = points[point][0] - queries[query][0],
                        dy = points[point][1] - queries[query][1];
            const float distance = dx * dx + dy * dy;
            if (distance >= best[NEAREST - 1])
                continue;
            int i = NEAREST - 1;
            for (; i > 0 && best[i - 1] > distance; i--)
                best[i] = best[i - 1];
            best[i] = distance;
        }
        memcpy(out[query], best, sizeof best);
    }
}

static void sparse_matrix(void *const *buffers)
{
    const float *vector = buffers[0], *values = buffers[1];
    const uint32_t *columns = buffers[2];
    float *out = buffers[3];
#pragma omp parallel for
    for (int row = 0; row < SPARSE_ROWS; row++) {
        float sum = 0;
        for (int i = row * SPARSE_WIDTH; i < (row + 1) * SPARSE_WIDTH; i++)
            sum += values[i] * vector[columns[i]];
        out[row] = sum;
    }
}

static void grayscale(void *const *buffers)
{
    const uint8_t(*pixels)[4] = buffers[0];
    uint8_t *out = buffers[1];
#pragma omp parallel for
    for (int i = 0; i < 2 * MILLION; i++)
        out[i] = (77 * pixels[i][0] + 150 * pixels[i][1] + 29 * pixels[i][2]) >> 8;
}

static void quantized_dot(void *const *buffers)
{
    const int8_t(*weights)[COLUMNS] = buffers[0];
    const _Float16(*scales)[COLUMNS / 32] = buffers[1];
    const float *vector = buffers[2];
    float *out = buffers[3];
#pragma omp parallel for
    for (int row = 0; row < ROWS; row++) {
        float sum = 0;
        for (int block = 0; block < COLUMNS / 32; block++) {
            float part = 0;
#pragma omp simd reduction(+ : part)
            for (int i = block * 32; i < block * 32 + 32; i++)
                part += weights[row][i] * vector[i];
            sum += (float)scales[row][block] * part;
        }
        out[row] = sum / COLUMNS;
    }
}

static void single_invocation(void *const *buffers)
{
    const float *x = buffers[0], *y = buffers[1];
    float *out = buffers[2];
#pragma omp parallel for
    for (int i = 0; i < MILLION / 4; i++)
        out[i] = x[i] * y[i] + 1;
}

static void image_stencil(void *const *buffers)
{
    const uint8_t(*in)[FRAME_WIDTH][4] = buffers[0];
    uint8_t(*out)[FRAME_WIDTH][4] = buffers[1];
#pragma omp parallel for
    for (int y = 0; y < FRAME_HEIGHT; y++)
        for (int x = 0; x < FRAME_WIDTH; x++)
            for (int channel = 0; channel < 4; channel++) {
                int sum = 8;
                for (int dy = -1; dy <= 1; dy++)
                    for (int dx = -1; dx <= 1; dx++)
                        sum += (dx ? 1 : 2) * (dy ? 1 : 2) *
                               in[clamp(y + dy, FRAME_HEIGHT)][clamp(x + dx, FRAME_WIDTH)][channel];
                out[y][x][channel] = sum / 16;
            }
}

static void image_resample(void *const *buffers)
{
    const uint8_t(*in)[FRAME_WIDTH][4] = buffers[0];
    uint8_t(*out)[SMALL_WIDTH][4] = buffers[1];
#pragma omp parallel for
    for (int y = 0; y < SMALL_HEIGHT; y++)
        for (int x = 0; x < SMALL_WIDTH; x++) {
            const float u = (x + 0.5f) * FRAME_WIDTH / SMALL_WIDTH - 0.5f;
            const float v = (y + 0.5f) * FRAME_HEIGHT / SMALL_HEIGHT - 0.5f;
            const int left = (int)u, top = (int)v, right = clamp(left + 1, FRAME_WIDTH);
            for (int channel = 0; channel < 4; channel++) {
                float rows[2];
                for (int i = 0; i < 2; i++) {
                    const uint8_t(*row)[4] = in[clamp(top + i, FRAME_HEIGHT)];
                    rows[i] = row[left][channel] +
                              (row[right][channel] - row[left][channel]) * (u - left);
                }
                out[y][x][channel] = (uint8_t)lrintf(rows[0] + (rows[1] - rows[0]) * (v - top));
            }
        }
}

#define KERNEL(function) #function, function

/* clang-format off */
const struct kernel kernels[] = {
    {KERNEL(saxpy), {2 * MILLION / 256, 1, 1},
     {{KERNEL_RANDOM_FLOATS, 2 * MILLION}, {KERNEL_RANDOM_FLOATS, 2 * MILLION},
      {KERNEL_RESULT_FLOATS, 2 * MILLION}}},
    {KERNEL(particles), {MILLION / 2 / 128, 1, 1},
     {{KERNEL_RANDOM_FLOATS, 4 * MILLION}, {KERNEL_RESULT_FLOATS, 4 * MILLION}}},
    {KERNEL(transpose), {IMAGE / 16, IMAGE / 16, 1},
     {{KERNEL_RANDOM_FLOATS, IMAGE * IMAGE}, {KERNEL_RESULT_FLOATS, IMAGE * IMAGE}}},
    {KERNEL(blur), {IMAGE / 8, IMAGE / 8, 1},
     {{KERNEL_RANDOM_FLOATS, IMAGE * IMAGE}, {KERNEL_RESULT_FLOATS, IMAGE * IMAGE}}},
    {KERNEL(heat_3d), {VOLUME / 32, VOLUME / 4, VOLUME},
     {{KERNEL_RANDOM_FLOATS, 2 * MILLION}, {KERNEL_RESULT_FLOATS, 2 * MILLION}}},
    {KERNEL(matrix_multiply), {MATRIX / 16, MATRIX / 16, 1},
     {{KERNEL_RANDOM_FLOATS, MATRIX * MATRIX}, {KERNEL_RANDOM_FLOATS, MATRIX * MATRIX},
      {KERNEL_RESULT_FLOATS, MATRIX * MATRIX}}},
    {KERNEL(n_body), {BODIES / 128, 1, 1},
     {{KERNEL_RANDOM_FLOATS, 4 * BODIES}, {KERNEL_RESULT_FLOATS, 4 * BODIES}}},
    {KERNEL(reduction), {2 * MILLION / 512, 1, 1},
     {{KERNEL_RANDOM_FLOATS, 2 * MILLION}, {KERNEL_RESULT_FLOATS, 2 * MILLION / 512}}},
    {KERNEL(subgroup_sum), {2 * MILLION / 256, 1, 1},
     {{KERNEL_RANDOM_WORDS, 2 * MILLION}, {KERNEL_RESULT_COUNTERS, 1}}},
    {KERNEL(scan), {MILLION / 256, 1, 1},
     {{KERNEL_RANDOM_WORDS, MILLION}, {KERNEL_RESULT_WORDS, MILLION}}},
    {KERNEL(softmax), {ROWS, 1, 1},
     {{KERNEL_RANDOM_FLOATS, ROWS * 1024}, {KERNEL_RESULT_FLOATS, ROWS * 1024}}},
    {KERNEL(bitonic_sort), {MILLION / 4 / 512, 1, 1},
     {{KERNEL_RANDOM_WORDS, MILLION / 4}, {KERNEL_RESULT_WORDS, MILLION / 4}}},
    {KERNEL(histogram), {128, 1, 1},
     {{KERNEL_RANDOM_WORDS, 2 * MILLION}, {KERNEL_RESULT_COUNTERS, 256}}},
    {KERNEL(mandelbrot), {512 / 8, 512 / 8, 1},
     {{KERNEL_RESULT_WORDS, 512 * 512}}, .chaotic_share = 0.005},
    {KERNEL(black_scholes), {MILLION / 2 / 128, 1, 1},
     {{KERNEL_RANDOM_FLOATS, MILLION / 2}, {KERNEL_RANDOM_FLOATS, MILLION / 2},
      {KERNEL_RESULT_FLOATS, MILLION / 2}}},
    {KERNEL(hash), {MILLION / 64, 1, 1},
     {{KERNEL_RANDOM_WORDS, MILLION}, {KERNEL_RESULT_WORDS, MILLION}}},
    {KERNEL(nearest), {QUERIES / 64, 1, 1},
     {{KERNEL_RANDOM_FLOATS, 2 * POINTS}, {KERNEL_RANDOM_FLOATS, 2 * QUERIES},
      {KERNEL_RESULT_FLOATS, NEAREST * QUERIES}}},
    {KERNEL(sparse_matrix), {SPARSE_ROWS / 128, 1, 1},
     {{KERNEL_RANDOM_FLOATS, SPARSE_ROWS}, {KERNEL_RANDOM_FLOATS, SPARSE_ROWS * SPARSE_WIDTH},
      {KERNEL_RANDOM_INDICES, SPARSE_ROWS * SPARSE_WIDTH}, {KERNEL_RESULT_FLOATS, SPARSE_ROWS}}},
    {KERNEL(grayscale), {2 * MILLION / 256, 1, 1},
     {{KERNEL_RANDOM_WORDS, 2 * MILLION}, {KERNEL_RESULT_WORDS, 2 * MILLION / 4}}},
    {KERNEL(quantized_dot), {ROWS, 1, 1},
     {{KERNEL_RANDOM_WORDS, ROWS * COLUMNS / 4}, {KERNEL_RANDOM_HALVES, ROWS * COLUMNS / 32 / 2},
      {KERNEL_RANDOM_FLOATS, COLUMNS}, {KERNEL_RESULT_FLOATS, ROWS}}},
    {KERNEL(single_invocation), {512, 512, 1},
     {{KERNEL_RANDOM_FLOATS, MILLION / 4}, {KERNEL_RANDOM_FLOATS, MILLION / 4},
      {KERNEL_RESULT_FLOATS, MILLION / 4}}},
    {KERNEL(image_stencil), {FRAME_WIDTH / 16, FRAME_HEIGHT / 8, 1},
     {{KERNEL_RANDOM_WORDS, FRAME_WIDTH * FRAME_HEIGHT, FRAME_WIDTH},
      {KERNEL_RESULT_PIXELS, FRAME_WIDTH * FRAME_HEIGHT, FRAME_WIDTH}}},
    {KERNEL(image_resample), {SMALL_WIDTH / 16, SMALL_HEIGHT / 8, 1},
     {{KERNEL_RANDOM_WORDS, FRAME_WIDTH * FRAME_HEIGHT, FRAME_WIDTH, .is_sampled = true},
      {KERNEL_RESULT_PIXELS, SMALL_WIDTH * SMALL_HEIGHT, SMALL_WIDTH}}},
};
/* clang-format on */

const size_t kernel_count = sizeof kernels / sizeof *kernels;
