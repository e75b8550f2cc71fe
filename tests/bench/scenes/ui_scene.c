/* Windows of text as an immediate-mode toolkit draws them: blended quads from one atlas, with a
 * draw and a scissor for each part of a window. */
#include "tests/bench/scenes/stage.h"

enum {
    ATLAS_SIDE = 256,
    CELL = 16, /* of the atlas. The first is solid, the second a disc, and the others are glyphs */
    GLYPH_WIDTH = 7,
    GLYPH_HEIGHT = 13,
    WINDOW_COUNT = 12,
    MAX_QUADS = 16384,
};

struct ui_vertex {
    float x, y, u, v;
    uint32_t tint;
};

struct box {
    float x, y, width, height;
};

struct ui {
    struct stage *stage;
    struct ui_vertex *vertices;
    uint16_t *indices;
    uint32_t quad_count, drawn_count;
};

/* Three by five soft dots, which read as a letter from afar. */
static float glyph_ink(uint32_t glyph, float x, float y)
{
    const uint32_t dots =
        (glyph * 0x9e3779b1u >> 9 | glyph * 0x85ebca6bu >> 19) & 0x7f7f & ~0x0410u;
    float ink = 0;
    for (int row = 0; row < 5; row++)
        for (int column = 0; column < 3; column++)
            if (dots >> (3 * row + column) & 1)
                ink += saturate(1.3f - 0.8f * hypotf(x - 1.7f - 1.7f * column, y - 3 - 1.8f * row));
    return saturate(ink);
}

static struct gpu_binding make_atlas(struct stage *stage)
{
    static uint32_t texels[ATLAS_SIDE][ATLAS_SIDE];
    for (uint32_t y = 0; y < ATLAS_SIDE; y++)
        for (uint32_t x = 0; x < ATLAS_SIDE; x++) {
            const uint32_t cell = y / CELL * (ATLAS_SIDE / CELL) + x / CELL;
            const float cell_x = x % CELL + 0.5f, cell_y = y % CELL + 0.5f;
            const float disc = saturate(7 - hypotf(cell_x - 8, cell_y - 8));
            texels[y][x] = pack_color((vec4){1, 1, 1,
                                             cell == 0   ? 1
                                             : cell == 1 ? disc
                                                         : glyph_ink(cell, cell_x, cell_y)});
        }
    const struct gpu_image image =
        gpu_image_2d(stage->gpu, VK_FORMAT_R8G8B8A8_UNORM, ATLAS_SIDE, ATLAS_SIDE, 0);
    gpu_upload(stage->gpu, &image, gpu_whole_level(&image, 0), texels, sizeof texels);
    return texture_of(stage, &image, VK_FILTER_LINEAR);
}

static void add_quad(struct ui *ui, struct box box, struct box texels, vec4 left_tint,
                     vec4 right_tint)
{
    static const uint16_t corners[] = {0, 1, 3, 0, 3, 2};
    const uint32_t quad = ui->quad_count++;
    assert_true(quad < MAX_QUADS);
    for (uint32_t i = 0; i < 4; i++) {
        const float right = i & 1, down = i >> 1;
        ui->vertices[4 * quad + i] = (struct ui_vertex){
            box.x + right * box.width,
            box.y + down * box.height,
            (texels.x + right * texels.width) / ATLAS_SIDE,
            (texels.y + down * texels.height) / ATLAS_SIDE,
            pack_color(right ? right_tint : left_tint),
        };
    }
    for (uint32_t i = 0; i < 6; i++)
        ui->indices[6 * quad + i] = 4 * quad + corners[i];
}

static void add_panel(struct ui *ui, struct box box, vec4 left_tint, vec4 right_tint)
{
    add_quad(ui, box, (struct box){8, 8}, left_tint, right_tint);
}

static void add_text(struct ui *ui, float x, float y, uint32_t length, vec4 tint)
{
    for (uint32_t i = 0; i < length; i++) {
        const uint32_t glyph = 2 + (uint32_t)(110 * stage_random(ui->stage));
        const uint32_t row = glyph / (ATLAS_SIDE / CELL), column = glyph % (ATLAS_SIDE / CELL);
        if (glyph < 96) /* or else a space */
            add_quad(ui, (struct box){x + i * GLYPH_WIDTH, y, GLYPH_WIDTH, GLYPH_HEIGHT},
                     (struct box){column * CELL, row * CELL, GLYPH_WIDTH, GLYPH_HEIGHT}, tint,
                     tint);
    }
}

static void draw_within(struct ui *ui, struct box clip)
{
    const float x_scale = (float)ui->stage->size.width / SCENE_WIDTH;
    const float y_scale = (float)ui->stage->size.height / SCENE_HEIGHT;
    const VkRect2D scissor = {{clip.x * x_scale, clip.y * y_scale},
                              {clip.width * x_scale, clip.height * y_scale}};
    vkCmdSetScissor(ui->stage->commands, 0, 1, &scissor);
    vkCmdDrawIndexed(ui->stage->commands, 6 * (ui->quad_count - ui->drawn_count), 1,
                     6 * ui->drawn_count, 0, 0);
    ui->drawn_count = ui->quad_count;
}

static void draw_window(struct ui *ui, struct box box, vec4 accent)
{
    const vec4 shade = {0, 0, 0, 0.3f}, body = {0.1f, 0.11f, 0.14f, 0.92f},
               ink = {0.9f, 0.92f, 0.95f, 1};
    const vec4 dark_accent = accent * (vec4){0.45f, 0.45f, 0.45f, 1};
    add_panel(ui, (struct box){box.x + 6, box.y + 6, box.width, box.height}, shade, shade);
    add_panel(ui, box, body, body);
    add_panel(ui, (struct box){box.x, box.y, box.width, 22}, dark_accent, body);
    add_quad(ui, (struct box){box.x + 4, box.y + 3, CELL, CELL}, (struct box){CELL, 0, CELL, CELL},
             accent, accent);
    add_text(ui, box.x + 26, box.y + 4, 16, ink);
    draw_within(ui, (struct box){0, 0, SCENE_WIDTH, SCENE_HEIGHT});

    for (uint32_t row = 0; 28 + 16 * row < box.height; row += ui->stage->size.thinning) {
        const float y = box.y + 28 + 16 * row, share = stage_random(ui->stage);
        if (row % 5 == 4) {
            const vec4 track = {1, 1, 1, 0.12f};
            add_panel(ui, (struct box){box.x + 8, y, box.width - 16, 13}, track, track);
            add_panel(ui, (struct box){box.x + 8, y, floorf(share * (box.width - 16)), 13},
                      dark_accent, accent);
        } else {
            add_text(ui, box.x + 8, y, (0.5f + 0.6f * share) * box.width / GLYPH_WIDTH,
                     row % 5 ? ink : accent);
        }
    }
    draw_within(ui, (struct box){box.x + 4, box.y + 24, box.width - 8, box.height - 28});
}

void record_ui_quads(struct stage *stage)
{
    const struct gpu_target target =
        stage_target(stage, (struct gpu_target_options){.colors = {PICTURE_UNORM}});
    const struct gpu_set set = stage_set(stage, make_atlas(stage));
    const struct gpu_buffer vertices =
        gpu_buffer(stage->gpu, 4 * MAX_QUADS * sizeof(struct ui_vertex));
    const struct gpu_buffer indices = gpu_buffer(stage->gpu, 6 * MAX_QUADS * sizeof(uint16_t));
    struct gpu_graphics state = gpu_graphics(stage->gpu, &target, &set);
    gpu_add_binding(&state, sizeof(struct ui_vertex), VK_VERTEX_INPUT_RATE_VERTEX);
    gpu_add_attribute(&state, VK_FORMAT_R32G32_SFLOAT, offsetof(struct ui_vertex, x));
    gpu_add_attribute(&state, VK_FORMAT_R32G32_SFLOAT, offsetof(struct ui_vertex, u));
    gpu_add_attribute(&state, VK_FORMAT_R8G8B8A8_UNORM, offsetof(struct ui_vertex, tint));
    state.blends[0] = gpu_blend(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    state.blends[0].srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE;

    const float scale[] = {2.f / SCENE_WIDTH, 2.f / SCENE_HEIGHT};
    gpu_begin_pass(stage->commands, &target,
                   (struct gpu_pass){.color = {{0.25f, 0.35f, 0.48f, 1}}});
    stage_bind(stage, &state, &set, "ui", "ui");
    gpu_bind_vertices(stage->commands, 0, vertices);
    vkCmdBindIndexBuffer(stage->commands, indices.handle, 0, VK_INDEX_TYPE_UINT16);
    vkCmdPushConstants(stage->commands, set.layout, GPU_DRAW_STAGES, 0, sizeof scale, scale);
    struct ui ui = {stage, vertices.data, indices.data};
    for (uint32_t i = 0; i < WINDOW_COUNT; i++) {
        const uint32_t place = i * 5 % WINDOW_COUNT, row = place / 4, column = place % 4;
        struct box box = {10 + 290 * column, 10 + 205 * row, 300, 220};
        box.x += floorf(30 * stage_random(stage));
        box.y += floorf(20 * stage_random(stage));
        box.width += floorf(60 * stage_random(stage));
        box.height += floorf(50 * stage_random(stage));
        draw_window(&ui, box, mix(hue(0.13f * i), (vec4){1, 1, 1, 1}, 0.3f));
    }
    stage_end_pass(stage);
}
