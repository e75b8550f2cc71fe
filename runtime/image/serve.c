/* Serves a request a vector at a time, and among its lanes one image and sampler at a time. */
#include "runtime/image/serve.h"

#include "runtime/image/channels.h"
#include "runtime/image/loads.h"

enum {
    SET_BITS = 4,
    WAYS = 2,
};

/* What an access used the last time. Checking a guess is all branches, which the CPU runs past,
 * whereas a search would have to end before any work could start. */
struct guess {
    union {
        const struct tuff_image_descriptor *image;
        uint32_t halves[2];
    };
    const struct tuff_view *view;
};

/* The views that this thread used last. They are found by the contents of their descriptors, so
 * they are never stale. A view of all zeros is that of the null descriptor. */
static _Thread_local struct cache {
    struct tuff_view views[1 << SET_BITS][WAYS];
    uint8_t next_ways[1 << SET_BITS];
    struct guess guesses[1 << TUFF_IMAGE_SITE_BITS];
} thread_cache;

static const struct tuff_image_descriptor null_descriptor;

LANES_INLINE bool has_image(const struct tuff_view *view, const struct tuff_image_descriptor *image)
{
    lanes_int differences = {0};
    for (size_t i = 0; i < sizeof *image / sizeof differences; i++)
        differences |= ((const lanes_int *)&view->image)[i] ^ ((const lanes_int *)image)[i];
    return !lanes_any(differences);
}

LANES_INLINE const uint32_t *word_of(struct tuff_operands lane, uint32_t field)
{
    return (const uint32_t *)tuff_operand(lane, field);
}

LANES_INLINE union tuff_image_access without_site(union tuff_image_access access)
{
    access.site = 0;
    return access;
}

LANES_INLINE uint32_t sampler_word_count(uint32_t modes)
{
    return modes & TUFF_SAMPLER_CUSTOM_BORDER ? TUFF_SAMPLER_WORDS : TUFF_USUAL_SAMPLER_WORDS;
}

/* Not 0 in the lanes that name another image or sampler. */
LANES_INLINE lanes_int compare_lanes(const struct guess *guess, struct tuff_operands operands,
                                     union tuff_image_access access)
{
    lanes_uint differences = {0};
    for (uint32_t i = 0; i < 2; i++)
        differences |=
            (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_IMAGE + i) ^ guess->halves[i];
    for (uint32_t i = 0; i < TUFF_USUAL_SAMPLER_WORDS && tuff_access_samples(access); i++)
        differences |= (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_SAMPLER + i) ^
                       ((const uint32_t *)&guess->view->sampler)[i];
    return (lanes_int)differences;
}

/* Likewise for the rest of the sampler, which only a custom border has. */
LANES_INLINE lanes_int compare_borders(const struct tuff_view *view, struct tuff_operands operands)
{
    lanes_uint differences = {0};
    for (uint32_t i = TUFF_USUAL_SAMPLER_WORDS; i < sampler_word_count(view->sampler.modes); i++)
        differences |= (lanes_uint)*tuff_operand(operands, TUFF_REQUEST_SAMPLER + i) ^
                       ((const uint32_t *)&view->sampler)[i];
    return (lanes_int)differences;
}

static struct guess find_view(struct cache *cache, struct tuff_operands lane,
                              union tuff_image_access access)
{
    struct guess found = {
        .halves = {*word_of(lane, TUFF_REQUEST_IMAGE), *word_of(lane, TUFF_REQUEST_IMAGE + 1)}};
    const struct tuff_image_descriptor *image = found.image ? found.image : &null_descriptor;
    const uint32_t word_count =
        tuff_access_samples(access) ? sampler_word_count(*word_of(lane, TUFF_REQUEST_SAMPLER)) : 0;
    uint32_t sampler[TUFF_SAMPLER_WORDS];
    for (uint32_t i = 0; i < TUFF_SAMPLER_WORDS; i++)
        sampler[i] = i < word_count ? *word_of(lane, TUFF_REQUEST_SAMPLER + i) : 0;
    const uint32_t set =
        ((image->memory.seal + sampler[0]) ^ access.word << 12) * 0x9e3779b1U >> (32 - SET_BITS);
    struct tuff_view *ways = cache->views[set];
    for (found.view = ways; found.view < ways + WAYS; found.view++) {
        uint32_t differences = found.view->access.word ^ access.word;
        for (uint32_t i = 0; i < TUFF_SAMPLER_WORDS; i++)
            differences |= ((const uint32_t *)&found.view->sampler)[i] ^ sampler[i];
        if (!differences && has_image(found.view, image))
            return found;
    }
    struct tuff_view *view = &ways[cache->next_ways[set]++ % WAYS];
    memcpy(&view->image, image, sizeof view->image);
    memcpy(&view->sampler, sampler, sizeof sampler);
    view->access = access;
    tuff_view_prepare(view);
    found.view = view;
    return found;
}

static void write_texels(const struct tuff_view *view, struct tuff_operands operands,
                         lanes_int is_on)
{
    struct tuff_tap tap;
    tuff_find_texel(view, operands, &tap);
    lanes_float components[4];
    lanes_uint words[4];
    for (uint32_t i = 0; i < 4; i++)
        components[i] = *tuff_operand(operands, TUFF_REQUEST_TEXEL + i);
    tuff_encode_texels(view->format, components, words);
    tap.offsets[0] |= ~(lanes_uint)is_on;
    tuff_store_texels(view->format, view->data, tap.offsets, words);
}

static void serve_rare(const struct tuff_view *view, struct tuff_operands operands,
                       struct tuff_lookup *lookup, struct tuff_operands results)
{
    lanes_float components[4] = {0};
    if (view->filter == TUFF_FILTER_NOTHING) {
        /* The null descriptor reads as zeros. */
    } else if (view->access.operation == TUFF_IMAGE_WRITE) {
        write_texels(view, operands, lookup->is_on);
    } else if (view->access.operation == TUFF_IMAGE_QUERY_LOD) {
        tuff_query_lod(view, operands, components);
    } else {
        tuff_look_up(view, operands, 1, lookup);
        tuff_sample_ycbcr(view, lookup, components);
    }
    for (uint32_t i = 0; i < 4; i++)
        *tuff_operand(results, i) = components[i];
}

LANES_INLINE struct tuff_operands vector_at(struct tuff_operands operands, uint32_t number)
{
    return (struct tuff_operands){operands.words + number * TUFF_LANES, operands.stride};
}

static __attribute__((noinline)) void serve_otherwise(const struct tuff_view *view,
                                                      struct tuff_operands operands,
                                                      struct tuff_vectors *vectors,
                                                      struct tuff_operands results)
{
    const bool reads =
        view->filter != TUFF_FILTER_NOTHING && view->access.operation == TUFF_IMAGE_READ;
    for (uint32_t i = 0; i < vectors->count; i++) {
        if (reads) {
            tuff_find_texel(view, vector_at(operands, i), &vectors->taps[i]);
            vectors->lookups[i].taps_end = &vectors->taps[i + 1];
        } else {
            serve_rare(view, vector_at(operands, i), &vectors->lookups[i], vector_at(results, i));
        }
    }
    if (reads)
        tuff_filters[TUFF_FILTER_NEAREST](view, vectors->lookups, vectors->count, vectors->taps,
                                          results);
}

LANES_INLINE void serve_view(const struct tuff_view *view, struct tuff_operands operands,
                             struct tuff_vectors *vectors, struct tuff_operands results)
{
    if (TUFF_UNLIKELY(view->way == TUFF_WAY_OTHER))
        return serve_otherwise(view, operands, vectors, results);
    tuff_tap_finders[view->way](view, operands, vectors);
    tuff_filters[view->filter](view, vectors->lookups, vectors->count, vectors->taps, results);
}

/* One vector, whatever descriptors its lanes have. */
static __attribute__((noinline)) void serve_in_turn(struct cache *cache,
                                                    struct tuff_operands operands,
                                                    union tuff_image_access access,
                                                    struct tuff_vectors *vectors)
{
    struct guess *guess = &cache->guesses[access.site];
    vectors->count = 1;
    for (lanes_int waiting = (lanes_int)*tuff_operand(operands, TUFF_REQUEST_IS_ON);
         lanes_any(waiting);) {
        const struct tuff_operands lane = {operands.words + __builtin_ctz(lanes_bits(waiting)),
                                           operands.stride};
        *guess = find_view(cache, lane, without_site(access));
        const lanes_int is_on = vectors->lookups[0].is_on =
            waiting & ((compare_lanes(guess, operands, access) |
                        compare_borders(guess->view, operands)) == 0);
        lanes_float components[4];
        serve_view(guess->view, operands, vectors, tuff_results_in(components));
        for (uint32_t i = 0; i < 4 && access.operation != TUFF_IMAGE_WRITE; i++) {
            lanes_float *result = tuff_operand(operands, TUFF_REQUEST_TEXEL + i);
            *result = LANES_PICK(is_on, components[i], *result);
        }
        waiting &= ~is_on;
    }
}

/* The guess's descriptor may be gone, so it is read only if some lane names it. */
LANES_INLINE bool is_right(const struct guess *guess, struct tuff_operands operands, uint32_t count,
                           union tuff_image_access access, struct tuff_vectors *vectors)
{
    if (!guess->image || guess->view->access.word != without_site(access).word)
        return false;
    lanes_int is_any_on = {0}, differences = {0};
    for (uint32_t i = 0; i < count; i++) {
        const lanes_int is_on =
            (lanes_int)*tuff_operand(vector_at(operands, i), TUFF_REQUEST_IS_ON);
        differences |= compare_lanes(guess, vector_at(operands, i), access) & is_on;
        is_any_on |= vectors->lookups[i].is_on = is_on;
    }
    if (TUFF_UNLIKELY(guess->view->sampler.modes & TUFF_SAMPLER_CUSTOM_BORDER)) {
        for (uint32_t i = 0; i < count; i++)
            differences |=
                compare_borders(guess->view, vector_at(operands, i)) & vectors->lookups[i].is_on;
    }
    return lanes_any(is_any_on) && !lanes_any(differences) && has_image(guess->view, guess->image);
}

LANES_INLINE void serve_vectors(struct tuff_operands operands, uint32_t count,
                                union tuff_image_access access)
{
    struct cache *cache = &thread_cache;
    __asm__("" : "+r"(cache)); /* or the compiler looks it up at each use */
    const struct guess *guess = &cache->guesses[access.site];
    struct tuff_vectors vectors;
    if (TUFF_LIKELY(is_right(guess, operands, count, access, &vectors))) {
        vectors.count = count;
        serve_view(guess->view, operands, &vectors,
                   (struct tuff_operands){(uint32_t *)tuff_operand(operands, TUFF_REQUEST_TEXEL),
                                          operands.stride});
        return;
    }
    for (uint32_t i = 0; i < count; i++)
        serve_in_turn(cache, vector_at(operands, i), access, &vectors);
}

/* A constant stride makes each field's address free. */
static __attribute__((noinline)) void serve_one(uint32_t *words, union tuff_image_access access)
{
    serve_vectors((struct tuff_operands){words, TUFF_LANES}, 1, access);
}

static __attribute__((noinline)) void serve_two(uint32_t *words, union tuff_image_access access)
{
    serve_vectors((struct tuff_operands){words, 2 * TUFF_LANES}, 2, access);
}

static __attribute__((noinline)) void serve_many(uint32_t *words, uint32_t lanes,
                                                 union tuff_image_access access)
{
    for (uint32_t first = 0; first < lanes; first += TUFF_MAX_VECTORS * TUFF_LANES)
        serve_vectors((struct tuff_operands){words + first, lanes},
                      tuff_min((lanes - first) / TUFF_LANES, TUFF_MAX_VECTORS), access);
}

static __attribute__((noinline)) void serve_few(uint32_t *words, uint32_t lanes,
                                                union tuff_image_access access)
{
    uint32_t padded[TUFF_REQUEST_FIELD_COUNT][TUFF_LANES] = {0};
    for (size_t i = 0; i < TUFF_REQUEST_FIELD_COUNT; i++)
        memcpy(padded[i], words + i * lanes, lanes * sizeof *words);
    serve_one(padded[0], access);
    for (size_t i = TUFF_REQUEST_TEXEL; i < TUFF_REQUEST_TEXEL + 4; i++)
        memcpy(words + i * lanes, padded[i], lanes * sizeof *words);
}

void tuff_serve_request(uint32_t *words, uint32_t lanes, uint32_t access)
    TUFF_PER_ISA(tuff_image_serve);

void tuff_serve_request(uint32_t *words, uint32_t lanes, uint32_t access)
{
    const union tuff_image_access kind = {.word = access};
    if (lanes == TUFF_LANES)
        serve_one(words, kind);
    else if (lanes == 2 * TUFF_LANES)
        serve_two(words, kind);
    else if (lanes > TUFF_LANES)
        serve_many(words, lanes, kind);
    else
        serve_few(words, lanes, kind);
}
