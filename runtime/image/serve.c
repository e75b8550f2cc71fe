/* Serves a request a vector at a time, and among its lanes one image and sampler at a time. */
#include "runtime/image/serve.h"

#include "runtime/image/channels.h"
#include "runtime/image/loads.h"

#include <stdalign.h>

enum {
    SET_BITS = 4,
    WAYS = 2,
    /* Each stage runs on this many vectors in a row, so that their latencies overlap. */
    BATCH = 2,
};

/* The views that this thread used last. They are found by the contents of their descriptors, so
 * they are never stale. A view of all zeros is that of the null descriptor. */
static _Thread_local struct {
    alignas(TUFF_CACHE_LINE) struct tuff_view views[1 << SET_BITS][WAYS];
    uint8_t next_ways[1 << SET_BITS];
} cache;

static const struct tuff_image_descriptor null_descriptor;

LANES_INLINE int first_lane(lanes_int mask)
{
    int lane = 0;
    while (!mask[lane])
        lane++;
    return lane;
}

LANES_INLINE bool has_image(const struct tuff_view *view, const struct tuff_image_descriptor *image)
{
    lanes_int differences = {0};
    for (size_t i = 0; i < sizeof *image / sizeof differences; i++)
        differences |= ((const lanes_int *)&view->image)[i] ^ ((const lanes_int *)image)[i];
    return !lanes_any(differences);
}

/* The descriptors of one lane. */
struct key {
    const struct tuff_image_descriptor *image;
    uint32_t halves[2];
    union tuff_image_access access;
    uint32_t sampler[TUFF_SAMPLER_WORDS];
};

LANES_INLINE struct key read_key(const uint32_t *lane, size_t stride)
{
    struct key key = {
        .halves = {lane[TUFF_REQUEST_IMAGE * stride], lane[(TUFF_REQUEST_IMAGE + 1) * stride]},
        .access.word = lane[TUFF_REQUEST_ACCESS * stride]};
    const uint64_t address = (uint64_t)key.halves[1] << 32 | key.halves[0];
    key.image = address ? tuff_address_to_pointer(address) : &null_descriptor;
    for (size_t i = 0; i < TUFF_SAMPLER_WORDS && key.access.operation >= TUFF_IMAGE_SAMPLE; i++)
        key.sampler[i] = lane[(TUFF_REQUEST_SAMPLER + i) * stride];
    return key;
}

LANES_INLINE const struct tuff_view *find_view(const struct key *key)
{
    const uint32_t set =
        ((key->image->memory.seal ^ key->sampler[0] ^ key->access.word << 20) * 0x9e3779b1U) >>
        (32 - SET_BITS);
    struct tuff_view *ways = cache.views[set];
    for (struct tuff_view *view = ways; view < ways + WAYS; view++) {
        uint32_t differences = view->access.word ^ key->access.word;
        for (size_t i = 0; i < TUFF_SAMPLER_WORDS; i++)
            differences |= ((const uint32_t *)&view->sampler)[i] ^ key->sampler[i];
        if (TUFF_LIKELY(!differences && has_image(view, key->image)))
            return view;
    }
    struct tuff_view *view = &ways[cache.next_ways[set]++ % WAYS];
    memcpy(&view->image, key->image, sizeof view->image);
    for (size_t i = 0; i < TUFF_SAMPLER_WORDS; i++)
        ((uint32_t *)&view->sampler)[i] = key->sampler[i];
    view->access = key->access;
    tuff_view_prepare(view);
    return view;
}

LANES_INLINE lanes_int lanes_with(const struct key *key, struct tuff_operands operands)
{
    lanes_uint differences = {0};
    for (uint32_t i = 0; i < 2; i++)
        differences |= (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_IMAGE + i) ^ key->halves[i];
    for (uint32_t i = 0; i < TUFF_SAMPLER_WORDS && key->access.operation >= TUFF_IMAGE_SAMPLE; i++)
        differences |=
            (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_SAMPLER + i) ^ key->sampler[i];
    return differences == 0;
}

LANES_INLINE void give(struct tuff_operands operands, lanes_int is_on, const lanes_float results[4])
{
    const bool is_whole = !lanes_any(~is_on);
    for (uint32_t i = 0; i < 4; i++) {
        lanes_float *field = tuff_operand(operands, TUFF_REQUEST_TEXEL + i);
        *field = is_whole ? results[i] : LANES_PICK(is_on, results[i], *field);
    }
}

static void write_texels(const struct tuff_view *view, struct tuff_operands operands,
                         const struct tuff_lookup *lookup)
{
    struct tuff_tap tap;
    tuff_find_texel(view, operands, &tap);
    lanes_float components[4];
    lanes_uint words[4];
    for (uint32_t i = 0; i < 4; i++)
        components[i] = *tuff_operand(operands, TUFF_REQUEST_TEXEL + i);
    tuff_encode_texels(view->format, components, words);
    tap.offsets[0] |= ~(lanes_uint)lookup->is_on;
    tuff_store_texels(view->format, view->data, tap.offsets, words);
}

static __attribute__((noinline)) void serve_otherwise(const struct tuff_view *view,
                                                      struct tuff_operands operands,
                                                      struct tuff_lookup *lookup)
{
    lanes_float results[4] = {0};
    if (view->filter == TUFF_FILTER_NOTHING) {
        /* Zeros. */
    } else if (view->access.operation == TUFF_IMAGE_READ) {
        struct tuff_tap tap;
        tuff_find_texel(view, operands, &tap);
        tuff_filter_taps(view, lookup, &tap, 1, results);
    } else if (view->access.operation == TUFF_IMAGE_WRITE) {
        write_texels(view, operands, lookup);
    } else if (view->access.operation == TUFF_IMAGE_QUERY_LOD) {
        tuff_query_lod(view, operands, results);
    } else {
        tuff_look_up(view, operands, lookup);
        tuff_sample_ycbcr(view, lookup, results);
    }
    give(operands, lookup->is_on, results);
}

LANES_INLINE void serve_view(const struct tuff_view *view, struct tuff_operands operands,
                             uint32_t count, struct tuff_lookup *lookups)
{
    const uint32_t operation = view->access.operation;
    const bool samples = view->filter != TUFF_FILTER_NOTHING &&
                         !(view->sampler.modes & TUFF_SAMPLER_CONVERTS) &&
                         (operation == TUFF_IMAGE_SAMPLE || operation == TUFF_IMAGE_GATHER);
    struct tuff_operands parts[BATCH];
    struct tuff_tap taps[BATCH][TUFF_MAX_TAPS];
    uint32_t tap_counts[BATCH];
    for (uint32_t i = 0; i < count; i++) {
        parts[i] = (struct tuff_operands){operands.words + i * TUFF_LANES, operands.stride};
        (samples ? tuff_look_up : serve_otherwise)(view, parts[i], &lookups[i]);
    }
    if (!samples)
        return;
    for (uint32_t i = 0; i < count; i++)
        tap_counts[i] = tuff_find_taps(view, &lookups[i], taps[i]);
    for (uint32_t i = 0; i < count; i++) {
        lanes_float results[4];
        tuff_filter_taps(view, &lookups[i], taps[i], tap_counts[i], results);
        give(parts[i], lookups[i].is_on, results);
    }
}

/* Serves the lanes that share the descriptors of the first vector's first waiting lane. The next
 * vector comes along if all its lanes do too. Returns whether it did. */
LANES_INLINE bool serve_some(struct tuff_operands operands, bool has_next, lanes_int *waiting)
{
    const struct key key = read_key(operands.words + first_lane(*waiting), operands.stride);
    struct tuff_lookup lookups[BATCH];
    lookups[0].is_on = *waiting & lanes_with(&key, operands);
    *waiting &= ~lookups[0].is_on;
    if (has_next) {
        const struct tuff_operands next = {operands.words + TUFF_LANES, operands.stride};
        lookups[1].is_on = (lanes_int)*tuff_operand(next, TUFF_REQUEST_IS_ON);
        has_next = !lanes_any(*waiting) && lanes_any(lookups[1].is_on) &&
                   !lanes_any(lookups[1].is_on & ~lanes_with(&key, next));
    }
    serve_view(find_view(&key), operands, 1 + has_next, lookups);
    return has_next;
}

void tuff_serve_request(uint32_t *words, uint32_t lanes) TUFF_PER_ISA(tuff_image_serve);

static __attribute__((noinline)) void serve_few(uint32_t *words, uint32_t lanes)
{
    uint32_t padded[TUFF_REQUEST_FIELD_COUNT][TUFF_LANES] = {0};
    for (size_t i = 0; i < TUFF_REQUEST_FIELD_COUNT; i++)
        memcpy(padded[i], words + i * lanes, lanes * sizeof *words);
    tuff_serve_request(padded[0], TUFF_LANES);
    for (size_t i = TUFF_REQUEST_TEXEL; i < TUFF_REQUEST_TEXEL + 4; i++)
        memcpy(words + i * lanes, padded[i], lanes * sizeof *words);
}

void tuff_serve_request(uint32_t *words, uint32_t lanes)
{
    if (TUFF_UNLIKELY(lanes < TUFF_LANES))
        return serve_few(words, lanes);
    for (uint32_t first = 0; first < lanes; first += TUFF_LANES) {
        const struct tuff_operands operands = {words + first, lanes};
        lanes_int waiting = (lanes_int)*tuff_operand(operands, TUFF_REQUEST_IS_ON);
        while (lanes_any(waiting))
            first += serve_some(operands, first + TUFF_LANES < lanes, &waiting) ? TUFF_LANES : 0;
    }
}
