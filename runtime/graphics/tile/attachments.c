/* An attachment whose contents do not matter is loaded all the same, so that what a faulty program
 * sees does not depend on the tile that a thread drew before. */
#include "runtime/graphics/tile/attachments.h"

#include "runtime/graphics/tile/planes.h"
#include "runtime/graphics/tile/resolve.h"
#include "runtime/image/channels.h"

#include <string.h>

static void encode_clear(uint32_t attachment, const struct tuff_format *format,
                         const VkClearColorValue *value, uint32_t words[4])
{
    lanes_float components[4];
    lanes_uint encoded[4] = {0};
    for (int i = 0; i < 4; i++)
        components[i] = (lanes_float)LANES_INT(value->int32[i]);
    if (attachment == TUFF_STENCIL_ATTACHMENT)
        encoded[0] = (lanes_uint)components[0] & UINT8_MAX;
    else if (attachment == TUFF_DEPTH_ATTACHMENT && format->encoding == TUFF_UNORM)
        encoded[0] = (lanes_uint)lanes_round(lanes_clamp(components[0], 0, 1) *
                                             (float)((1 << format->channels[0].bits) - 1));
    else if (attachment == TUFF_DEPTH_ATTACHMENT)
        encoded[0] = (lanes_uint)(components[0] + 0.0F); /* which makes a zero positive */
    else
        tuff_encode_texels(format, components, encoded);
    for (int i = 0; i < 4; i++)
        words[i] = encoded[i][0];
}

static void fill(struct tuff_tile *tile, uint32_t attachment, const VkClearColorValue *value,
                 struct tuff_box box)
{
    const struct tuff_rendering *rendering = tile->wave->rendering;
    const struct tuff_format *format = rendering->attachments[attachment].image.format;
    const uint32_t word_count = tuff_texel_words(format);
    uint32_t words[4];
    encode_clear(attachment, format, value, words);
    for (uint32_t i = 0; i < word_count * rendering->sample_count; i++)
        tuff_fill_plane(tile, tile->planes[attachment] + i * TUFF_PLANE_WORDS,
                        words[i % word_count], box);
}

void tuff_open_attachments(struct tuff_tile *tile)
{
    const struct tuff_rendering *rendering = tile->wave->rendering;
    uint32_t *next = tile->words;
    tile->loaded = tile->dirty = tile->uncleared = 0;
    for (uint32_t i = 0; i < TUFF_ATTACHMENT_COUNT; i++) {
        const struct tuff_attachment *attachment = &rendering->attachments[i];
        tile->planes[i] = next;
        if (!attachment->image.data)
            continue;
        next +=
            tuff_texel_words(attachment->image.format) * rendering->sample_count * TUFF_PLANE_WORDS;
        tile->uncleared |= ((attachment->clears || attachment->is_implicit) && tile->wave->is_first)
                           << i;
    }
}

static void spread_over_samples(struct tuff_tile *tile, uint32_t attachment)
{
    const struct tuff_rendering *rendering = tile->wave->rendering;
    const struct tuff_target *source = &rendering->attachments[attachment].resolve;
    const size_t words = (size_t)tuff_texel_words(source->format) * TUFF_PLANE_WORDS;
    uint32_t *planes = tile->planes[attachment];
    tuff_load_planes(tile, planes, source, 1);
    for (uint32_t sample = 1; sample < rendering->sample_count; sample++)
        memcpy(planes + sample * words, planes, words * sizeof *planes);
}

void tuff_load_attachments(struct tuff_tile *tile, uint32_t wanted)
{
    const struct tuff_rendering *rendering = tile->wave->rendering;
    for (uint32_t left = wanted & ~tile->loaded; left; left &= left - 1) {
        const int i = __builtin_ctz(left);
        if (tile->uncleared >> i & 1 && rendering->attachments[i].clears)
            fill(tile, i, &rendering->attachments[i].clear, tile->area);
        else if (tile->uncleared >> i & 1)
            spread_over_samples(tile, i);
        else
            tuff_load_planes(tile, tile->planes[i], &rendering->attachments[i].image,
                             rendering->sample_count);
    }
    tile->loaded |= wanted;
}

void tuff_store_attachments(struct tuff_tile *tile, uint32_t wanted)
{
    const struct tuff_rendering *rendering = tile->wave->rendering;
    tuff_load_attachments(tile, wanted & tile->uncleared);
    for (uint32_t left = wanted & tile->loaded; left; left &= left - 1) {
        const int i = __builtin_ctz(left);
        tuff_store_planes(tile, tile->planes[i], &rendering->attachments[i].image,
                          rendering->sample_count);
    }
    tile->uncleared &= ~wanted;
}

void tuff_publish_attachments(struct tuff_tile *tile)
{
    tuff_store_attachments(tile, tile->dirty | tile->uncleared);
}

/* An implicit attachment is resolved after each wave too, since a shader may read it. */
static bool is_resolved(const struct tuff_tile *tile, uint32_t index)
{
    const struct tuff_wave *wave = tile->wave;
    const struct tuff_attachment *attachment = &wave->rendering->attachments[index];
    if (!attachment->is_implicit)
        return wave->is_last && attachment->image.data && attachment->resolve.data;
    return wave->is_last ? attachment->stores
                         : tile->dirty >> index & 1 || (attachment->clears && wave->is_first);
}

void tuff_close_attachments(struct tuff_tile *tile)
{
    const struct tuff_wave *wave = tile->wave;
    for (uint32_t i = 0; i < TUFF_ATTACHMENT_COUNT; i++) {
        const struct tuff_attachment *attachment = &wave->rendering->attachments[i];
        if ((attachment->stores && !attachment->is_implicit) || !wave->is_last)
            tuff_store_attachments(tile, (tile->dirty | tile->uncleared) & 1U << i);
        if (!is_resolved(tile, i))
            continue;
        tuff_load_attachments(tile, 1U << i);
        tuff_resolve_planes(tile->planes[i], attachment, wave->rendering->sample_count);
        tuff_store_planes(tile, tile->planes[i], &attachment->resolve, 1);
    }
}

void tuff_clear_attachment(struct tuff_tile *tile,
                           const struct tuff_clear_attachment_command *clear)
{
    const struct tuff_box box = tuff_box_intersect(tuff_box_of(clear->rect.rect), tile->area);
    const uint32_t bit = 1U << clear->attachment;
    if (memcmp(&box, &tile->area, sizeof box) != 0)
        tuff_load_attachments(tile, bit);
    tile->loaded |= bit;
    tile->dirty |= bit;
    fill(tile, clear->attachment, &clear->value, box);
}
