/* Random frames against the model. SEEDS=FIRST:END tries others than the usual, and
 * SEEDS=N just one. */
#include "tests/api/fixture.h"
#include "tests/draw/model.h"

#include <stdio.h>
#include <stdlib.h>

struct tally {
    size_t covered, open, wrong, first_wrong_index;
    char first_wrong[200];
};

static struct frame frame;

static void judge_value(struct tally *tally, size_t index, const char *what, int number,
                        double value, struct range wanted)
{
    if ((value >= wanted.low && value <= wanted.high) || tally->wrong++)
        return;
    const size_t pixel = index / frame.samples;
    tally->first_wrong_index = index;
    snprintf(tally->first_wrong, sizeof tally->first_wrong,
             "at (%zu, %zu), sample %zu, %s %d is %.9g, not %.9g to %.9g", pixel % frame.width,
             pixel / frame.width, index % frame.samples, what, number, value, wanted.low,
             wanted.high);
}

/* Reading has an error of its own. */
static struct range as_read(struct range value)
{
    return widened(value, 2e-7);
}

static void judge_sample(struct tally *tally, const struct drawn_frame *drawn, size_t index,
                         const struct model_sample *wanted)
{
    static const char *const channels[] = {"red", "green", "blue", "alpha"};
    if (drawn->stencil)
        judge_value(tally, index, "stencil", 0, drawn->stencil[index].u[0],
                    exactly(wanted->stencil));
    if (drawn->depth)
        judge_value(tally, index, "depth", 0, drawn->depth[index].f[0],
                    widened(wanted->depth, 1e-7));
    for (uint32_t i = 0; i < frame.color_count; i++)
        for (int channel = 0; channel < 4; channel++) {
            const union texel *texel = &drawn->colors[i][index];
            const double values[] = {texel->f[channel], texel->u[channel], texel->i[channel]};
            judge_value(
                tally, index, channels[channel], i,
                model_code_read(&frame.colors[i], channel, values[kind_of(&frame.colors[i])]),
                as_read(wanted->colors[i][channel]));
        }
}

static void judge_pixel(struct tally *tally, const struct drawn_frame *drawn, size_t pixel,
                        const struct model_sample *samples)
{
    const size_t first = pixel * frame.samples, open_before = tally->open;
    for (size_t index = first; index < first + frame.samples; index++) {
        tally->covered += samples[index].was_covered;
        tally->open += samples[index].is_open;
        if (!samples[index].is_open)
            judge_sample(tally, drawn, index, &samples[index]);
    }
    for (uint32_t i = 0; i < frame.color_count && frame.resolves && tally->open == open_before; i++)
        for (int channel = 0; channel < 4 && frame.colors[i].bits[channel]; channel++)
            judge_value(tally, first, "a resolved channel of", i,
                        drawn->resolved[i][pixel].f[channel],
                        as_read(model_resolve(&frame, &samples[first], i, channel)));
}

static struct tally judge_frame(void)
{
    const size_t lasting_objects = gpu->object_count;
    const struct drawn_frame drawn = draw_frame(gpu, &frame);
    struct model_sample *samples = model_frame(&frame, SIZE_MAX);
    struct tally tally = {0};
    for (size_t pixel = 0; pixel < frame.width * frame.height; pixel++)
        judge_pixel(&tally, &drawn, pixel, samples);
    free(samples);
    gpu_destroy_since(gpu, lasting_objects);
    return tally;
}

/* Leaves out the draws that the failure does not need, and prints the rest. */
static void explain_failure(uint32_t seed)
{
    for (struct pass *pass = frame.passes; pass < frame.passes + frame.pass_count; pass++)
        for (struct draw *draw = pass->draws; draw < pass->draws + pass->draw_count; draw++) {
            draw->is_left_out = true;
            draw->is_left_out = judge_frame().wrong > 0;
        }
    const struct tally tally = judge_frame();
    fprintf(stderr, "\nseed %u has %zu wrong values in %zu covered samples: %s\n", seed,
            tally.wrong, tally.covered, tally.first_wrong);
    free(model_frame(&frame, tally.first_wrong_index));
    print_frame(&frame);
}

static void judge_seeds(uint32_t first, uint32_t end, uint32_t most_pixels)
{
    uint32_t failures = 0;
    char *seeds = getenv("SEEDS");
    if (seeds) {
        first = strtoul(seeds, &seeds, 10);
        end = *seeds ? strtoul(seeds + 1, NULL, 10) : first + 1;
    }
    size_t covered = 0, open = 0;
    for (uint32_t seed = first; seed < end; seed++) {
        make_random_frame(&frame, gpu, seed, most_pixels);
        const struct tally tally = judge_frame();
        covered += tally.covered;
        open += tally.open;
        if (tally.wrong) {
            explain_failure(seed);
            failures++;
        }
    }
    printf("# %zu samples were covered, and %zu of them left open\n", covered, open);
    assert_int_equal(failures, 0);
    if (!seeds) /* a model that left much open would prove little */
        assert_true(covered > 10 * most_pixels * (end - first) && open < covered / 8);
}

static void the_quick_tier_matches_the_model(void **state)
{
    judge_seeds(0, 120, 150);
}

static void large_frames_match_the_model(void **state)
{
    judge_seeds(120, 126, 600);
}

static void compiled_code_matches_the_model(void **state)
{
    judge_seeds(150, 160, 150);
}

static void the_oracle_matches_the_model(void **state)
{
    judge_seeds(170, 182, 90);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(the_quick_tier_matches_the_model, "TUFF_COMPILE=never"),
        TEST_WITH(large_frames_match_the_model, "TUFF_COMPILE=never TUFF_THREADS=1"),
        TEST_WITH(compiled_code_matches_the_model, "TUFF_COMPILE=first"),
        TEST_WITH(the_oracle_matches_the_model, "TUFF_DEBUG=interpret"),
    };
    return RUN_TESTS(tests, argc, argv);
}
