/* Whatever the levels, the tessellator tiles its domain exactly. */
#include "runtime/graphics/geometry/tessellator.h"
#include "tests/runtime/check.h"

#include <math.h>
#include <stdlib.h>

enum {
    ROUNDS = 300,
};

static struct tuff_mesh mesh;

static uint32_t count_segments(float level, enum tuff_spacing spacing)
{
    const uint32_t n =
        (uint32_t)ceilf(fminf(fmaxf(level, 1), spacing == TUFF_ODD_SPACING ? 63 : 64));
    return spacing == TUFF_EQUAL_SPACING ? n : spacing == TUFF_EVEN_SPACING ? n + n % 2 : n | 1;
}

/* Exact, since the coordinates have few bits. */
static double twice_area(const uint16_t corners[3])
{
    const float *a = mesh.coordinates[corners[0]], *b = mesh.coordinates[corners[1]],
                *c = mesh.coordinates[corners[2]];
    return ((double)b[0] - a[0]) * ((double)c[1] - a[1]) -
           ((double)c[0] - a[0]) * ((double)b[1] - a[1]);
}

static int compare_words(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

/* Those edges that no other triangle runs back along. None may be run twice in one direction. */
static uint32_t count_open_edges(void)
{
    static uint32_t edges[3 * TUFF_MAX_MESH_PRIMITIVES];
    const uint32_t count = 3 * mesh.primitive_count;
    for (uint32_t i = 0; i < count; i++)
        edges[i] = (uint32_t)mesh.corners[i / 3][i % 3] << 16 | mesh.corners[i / 3][(i + 1) % 3];
    qsort(edges, count, sizeof *edges, compare_words);
    uint32_t open = 0;
    for (uint32_t i = 0; i < count; i++) {
        assert_true(i == 0 || edges[i] != edges[i - 1]);
        open += !bsearch(&(uint32_t){edges[i] << 16 | edges[i] >> 16}, edges, count, sizeof *edges,
                         compare_words);
    }
    return open;
}

static float random_level(uint64_t *seed)
{
    const uint32_t most = next_random(seed, 8) ? 6 : 70;
    return next_random(seed, 2) ? (float)(1 + next_random(seed, most))
                                : (float)(1 + next_random(seed, 100 * most)) / 100;
}

static void triangles_cover_the_domain_once(void **state)
{
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        const struct tuff_tessellation_modes modes = {TUFF_TRIANGLE_DOMAIN + round % 2,
                                                      TUFF_EQUAL_SPACING + round % 3,
                                                      .is_clockwise = next_random(&seed, 2)};
        float levels[TUFF_LEVEL_COUNT];
        for (int i = 0; i < TUFF_LEVEL_COUNT; i++)
            levels[i] = random_level(&seed);
        tuff_tessellate(&mesh, modes, levels);

        double sum = 0;
        for (uint32_t i = 0; i < mesh.primitive_count; i++) {
            const double area = twice_area(mesh.corners[i]) * (modes.is_clockwise ? 1 : -1);
            assert_true(area >= 0);
            sum += area;
        }
        assert_true(sum == (modes.domain == TUFF_QUAD_DOMAIN ? 2 : 1));
        uint32_t outline = 0;
        for (int i = 0; i < (modes.domain == TUFF_QUAD_DOMAIN ? 4 : 3); i++)
            outline += count_segments(levels[i], modes.spacing);
        assert_int_equal(count_open_edges(), outline);
    }
}

static void an_edge_is_the_same_from_both_ends(void **state)
{
    uint64_t seed = 2;
    for (int round = 0; round < ROUNDS; round++) {
        const struct tuff_tessellation_modes modes = {TUFF_ISOLINE_DOMAIN,
                                                      TUFF_EQUAL_SPACING + round % 3};
        const float level = random_level(&seed);
        tuff_tessellate(&mesh, modes, (float[TUFF_LEVEL_COUNT]){1, level});
        const uint32_t n = count_segments(level, modes.spacing);
        assert_int_equal(mesh.primitive_count, n);
        for (uint32_t i = 0; i <= n; i++) {
            assert_true(mesh.coordinates[i][0] == 1 - mesh.coordinates[n - i][0]);
            assert_true(i ? mesh.coordinates[i][0] >= mesh.coordinates[i - 1][0]
                          : mesh.coordinates[i][0] == 0);
        }
    }
}

static void only_outer_levels_discard_a_patch(void **state)
{
    const struct tuff_tessellation_modes modes = {TUFF_TRIANGLE_DOMAIN, TUFF_EQUAL_SPACING};
    tuff_tessellate(&mesh, modes, (float[]){1, 1, 1, NAN, NAN, -INFINITY});
    assert_int_equal(mesh.primitive_count, 1);
    tuff_tessellate(&mesh, modes, (float[]){1, NAN, 1, 1, 1, 1});
    assert_int_equal(mesh.primitive_count, 0);
    tuff_tessellate(&mesh, modes, (float[]){INFINITY, INFINITY, INFINITY, 0, INFINITY, 0});
    assert_int_equal(mesh.primitive_count, 64 * 64 * 3 / 2);
    tuff_tessellate(&mesh, modes, (float[]){1, 1, -0.0F, 1, 1, 1});
    assert_int_equal(mesh.primitive_count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_cover_the_domain_once),
        cmocka_unit_test(an_edge_is_the_same_from_both_ends),
        cmocka_unit_test(only_outer_levels_discard_a_patch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
