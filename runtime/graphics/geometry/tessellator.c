/* Works in fixed point, and mirrors each edge about its middle. So patches that share an edge agree
 * on it exactly, whichever way they run along it, and coordinates add up to exactly one. */
#include "runtime/graphics/geometry/tessellator.h"

#include "runtime/base/util.h"

#include <math.h>
#include <string.h>

enum {
    ONE = 1 << 22,
    MOST_POINTS = TUFF_MAX_TESSELLATION_LEVEL + 1,
    INNER = 4,
};

struct subdivision {
    uint32_t segments;
    int32_t points[MOST_POINTS];
};

/* A row of vertices, with the inside of the domain on its left. */
struct side {
    uint32_t segments;
    int32_t places[MOST_POINTS]; /* along the domain's own edge */
    uint16_t vertices[MOST_POINTS];
};

static float clamp_level(float level, enum tuff_spacing spacing)
{
    const float least = spacing == TUFF_EVEN_SPACING ? 2 : 1;
    const float most = TUFF_MAX_TESSELLATION_LEVEL - (spacing == TUFF_ODD_SPACING);
    level = fminf(fmaxf(level, least), most);
    return spacing == TUFF_EVEN_SPACING || spacing == TUFF_ODD_SPACING ? level : ceilf(level);
}

/* A fractional level lies between n - 2 equal segments and n, and a short one grows in each half.
 * Vulkan leaves its place open. This is Direct3D's choice, of which the CTS has exact pictures. */
static struct subdivision subdivide_at_least(float level, enum tuff_spacing spacing, uint32_t least)
{
    uint32_t n = (uint32_t)tuff_max((uint32_t)ceilf(level), least);
    n += (spacing == TUFF_EVEN_SPACING && n % 2) || (spacing == TUFF_ODD_SPACING && n % 2 == 0);
    struct subdivision result = {n};
    const bool is_fractional =
        n > 2 && (spacing == TUFF_EVEN_SPACING || spacing == TUFF_ODD_SPACING);
    const uint32_t fewer = is_fractional ? n - 2 : n, half = fewer / 2;
    const uint32_t short_one = half ? 2 * (half - (1U << (31 - __builtin_clz(half)))) + 1 : 0;
    const double growth = is_fractional ? ((double)level - fewer) / 2 : 1;
    for (uint32_t i = 0; i <= n / 2; i++) {
        const double before = (double)(i - (i > short_one)) / fewer, after = (double)i / n;
        result.points[i] = (int32_t)rint(ONE * (before * (1 - growth) + after * growth));
        result.points[n - i] = ONE - result.points[i];
    }
    return result;
}

static struct subdivision subdivide(float level, enum tuff_spacing spacing)
{
    return subdivide_at_least(level, spacing, 1);
}

/* An inner level of one stands for a little more, unless the whole patch is a single piece. */
static struct subdivision subdivide_inside(const struct tuff_mesh *mesh, int index)
{
    return subdivide_at_least(mesh->levels[INNER + index], mesh->modes.spacing, 2);
}

static uint16_t add_vertex(struct tuff_mesh *mesh, int32_t u, int32_t v)
{
    const int32_t numbers[] = {u, v, mesh->modes.domain == TUFF_TRIANGLE_DOMAIN ? ONE - u - v : 0};
    for (int i = 0; i < 3; i++)
        mesh->coordinates[mesh->vertex_count][i] = (float)numbers[i] * (1.0F / ONE);
    return (uint16_t)mesh->vertex_count++;
}

/* The corners enclose a positive area in u and v. */
static void add_triangle(struct tuff_mesh *mesh, uint16_t a, uint16_t b, uint16_t c)
{
    const bool keeps = mesh->modes.is_clockwise;
    memcpy(mesh->corners[mesh->primitive_count++], (uint16_t[]){a, keeps ? b : c, keeps ? c : b},
           sizeof *mesh->corners);
}

/* Fills the band between two parallel sides, always taking the segment whose middle comes first. */
static void stitch(struct tuff_mesh *mesh, const struct side *outer, const struct side *inner)
{
    for (uint32_t i = 0, k = 0; i < outer->segments || k < inner->segments;) {
        if (k == inner->segments ||
            (i < outer->segments &&
             outer->places[i] + outer->places[i + 1] < inner->places[k] + inner->places[k + 1])) {
            add_triangle(mesh, outer->vertices[i], outer->vertices[i + 1], inner->vertices[k]);
            i++;
        } else {
            add_triangle(mesh, outer->vertices[i], inner->vertices[k + 1], inner->vertices[k]);
            k++;
        }
    }
}

/* With the places of a subdivision, less `inset` of them at each end. */
static void start_side(struct side *side, const struct subdivision *along, uint32_t inset)
{
    side->segments = along->segments - 2 * inset;
    memcpy(side->places, along->points + inset, (side->segments + 1) * sizeof *side->places);
}

/* Each side ends at the vertex with which the next starts. */
static void close_ring(struct side *sides, int count)
{
    for (int i = 0; i < count; i++)
        sides[i].vertices[sides[i].segments] = sides[(i + 1) % count].vertices[0];
}

/* The sides are those where v, w and u are least. A ring's corners project onto the points
 * `inset` from the ends of the domain's edges, which puts it two thirds as far inside. */
static void add_triangle_side(struct tuff_mesh *mesh, struct side *side, int index,
                              const struct subdivision *along, uint32_t inset)
{
    const int32_t third = along->points[inset] / 3;
    start_side(side, along, inset);
    for (uint32_t i = 0; i < side->segments; i++) {
        const int32_t ahead = i ? side->places[i] - third : 2 * third;
        const int32_t weights[] = {ahead, 2 * third, ONE - ahead - 2 * third};
        side->vertices[i] = add_vertex(mesh, weights[(3 - index) % 3], weights[(4 - index) % 3]);
    }
}

static bool is_one_piece(const struct tuff_mesh *mesh)
{
    bool holds = true;
    for (int i = 0; i < TUFF_LEVEL_COUNT; i++)
        holds &= mesh->levels[i] <= 1;
    return holds;
}

static void tessellate_triangle(struct tuff_mesh *mesh)
{
    struct side rings[2][3], *outer = rings[0];
    for (int i = 0; i < 3; i++) {
        const struct subdivision edge = subdivide(mesh->levels[(i + 1) % 3], mesh->modes.spacing);
        add_triangle_side(mesh, &outer[i], i, &edge, 0);
    }
    close_ring(outer, 3);
    const struct subdivision inside = subdivide_inside(mesh, 0);
    for (uint32_t inset = 1; !is_one_piece(mesh) && 2 * inset <= inside.segments; inset++) {
        struct side *inner = rings[inset % 2];
        for (int i = 0; i < 3; i++)
            add_triangle_side(mesh, &inner[i], i, &inside, inset);
        if (inner->segments)
            close_ring(inner, 3);
        else
            inner[0].vertices[0] = inner[1].vertices[0] = inner[2].vertices[0] =
                add_vertex(mesh, ONE / 3, ONE / 3);
        for (int i = 0; i < 3; i++)
            stitch(mesh, &outer[i], &inner[i]);
        outer = inner;
    }
    if (outer->segments)
        add_triangle(mesh, outer[0].vertices[0], outer[1].vertices[0], outer[2].vertices[0]);
}

/* The sides are those where v = 0, u = 1, v = 1 and u = 0. */
static void add_quad_outline(struct tuff_mesh *mesh, struct side sides[4])
{
    for (int i = 0; i < 4; i++) {
        const struct subdivision edge = subdivide(mesh->levels[(i + 1) % 4], mesh->modes.spacing);
        start_side(&sides[i], &edge, 0);
        for (uint32_t k = 0; k < edge.segments; k++) {
            const int32_t turns[] = {edge.points[k], ONE, ONE - edge.points[k], 0};
            sides[i].vertices[k] = add_vertex(mesh, turns[i], turns[(i + 3) % 4]);
        }
    }
    close_ring(sides, 4);
}

/* Cut from corner `first` to the one opposite. Diagonals point to the domain's middle, as on GPUs.
 */
static void add_cell(struct tuff_mesh *mesh, const uint16_t corners[4], int first)
{
    add_triangle(mesh, corners[first], corners[first + 1], corners[first + 2]);
    add_triangle(mesh, corners[first], corners[first + 2], corners[(first + 3) % 4]);
}

static void tessellate_quad(struct tuff_mesh *mesh)
{
    struct side outline[4], inner;
    add_quad_outline(mesh, outline);
    if (is_one_piece(mesh)) {
        add_cell(mesh, (uint16_t[]){0, 1, 2, 3}, 1);
        return;
    }
    const struct subdivision axes[] = {subdivide_inside(mesh, 0), subdivide_inside(mesh, 1)};
    const int width = (int)axes[0].segments - 1, height = (int)axes[1].segments - 1,
              first = (int)mesh->vertex_count;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const uint16_t vertex = add_vertex(mesh, axes[0].points[x + 1], axes[1].points[y + 1]);
            if (x && y)
                add_cell(mesh, (uint16_t[]){vertex - width - 1, vertex - width, vertex, vertex - 1},
                         (2 * x - width) * (2 * y - height) <= 0);
        }
    }
    const int starts[] = {0, width - 1, width * height - 1, width * (height - 1)},
              steps[] = {1, width, -1, -width};
    for (int i = 0; i < 4; i++) {
        start_side(&inner, &axes[i % 2], 1);
        for (int k = 0; k <= (int)inner.segments; k++)
            inner.vertices[k] = (uint16_t)(first + starts[i] + k * steps[i]);
        stitch(mesh, &outline[i], &inner);
    }
}

static void tessellate_isolines(struct tuff_mesh *mesh)
{
    const struct subdivision lines = subdivide(mesh->levels[0], TUFF_EQUAL_SPACING),
                             along = subdivide(mesh->levels[1], mesh->modes.spacing);
    for (uint32_t line = 0; line < lines.segments; line++) {
        for (uint32_t i = 0; i <= along.segments; i++) {
            const uint16_t vertex = add_vertex(mesh, along.points[i], lines.points[line]);
            if (i)
                memcpy(mesh->corners[mesh->primitive_count++], (uint16_t[3]){vertex - 1, vertex},
                       sizeof *mesh->corners);
        }
    }
}

/* Those that do not count become zero, and all do if the patch is discarded. */
static void settle_levels(float settled[TUFF_LEVEL_COUNT], struct tuff_tessellation_modes modes,
                          const float levels[TUFF_LEVEL_COUNT])
{
    const int outer_count = modes.domain == TUFF_QUAD_DOMAIN       ? 4
                            : modes.domain == TUFF_TRIANGLE_DOMAIN ? 3
                                                                   : 2;
    bool is_kept = true;
    for (int i = 0; i < outer_count; i++)
        is_kept &= levels[i] > 0;
    for (int i = 0; i < TUFF_LEVEL_COUNT; i++) {
        const bool counts = i < INNER ? i < outer_count : i - INNER < outer_count - 2;
        const bool counts_lines = i == 0 && modes.domain == TUFF_ISOLINE_DOMAIN;
        settled[i] = is_kept && counts
                         ? clamp_level(levels[i], counts_lines ? TUFF_EQUAL_SPACING : modes.spacing)
                         : 0;
    }
}

void tuff_tessellate(struct tuff_mesh *mesh, struct tuff_tessellation_modes modes,
                     const float levels[TUFF_LEVEL_COUNT])
{
    float settled[TUFF_LEVEL_COUNT];
    settle_levels(settled, modes, levels);
    bool is_same = !memcmp(&mesh->modes, &modes, sizeof modes);
    for (int i = 0; i < TUFF_LEVEL_COUNT; i++)
        is_same &= mesh->levels[i] == settled[i];
    if (is_same)
        return;
    mesh->modes = modes;
    memcpy(mesh->levels, settled, sizeof settled);
    mesh->vertex_count = mesh->primitive_count = 0;
    if (settled[0] == 0)
        return;
    if (modes.domain == TUFF_TRIANGLE_DOMAIN)
        tessellate_triangle(mesh);
    else if (modes.domain == TUFF_QUAD_DOMAIN)
        tessellate_quad(mesh);
    else
        tessellate_isolines(mesh);
    if (!modes.makes_points)
        return;
    for (mesh->primitive_count = 0; mesh->primitive_count < mesh->vertex_count;
         mesh->primitive_count++)
        mesh->corners[mesh->primitive_count][0] = (uint16_t)mesh->primitive_count;
}
