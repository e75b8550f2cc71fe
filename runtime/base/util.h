/* Small macros and arithmetic that every layer uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TUFF_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define TUFF_CONTAINER_OF(pointer, type, member) \
    ((type *)(void *)((char *)(pointer) - offsetof(type, member)))
#define TUFF_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define TUFF_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define TUFF_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum {
    TUFF_CACHE_LINE = 64,
    TUFF_HUGE_PAGE = 2 << 20,
};

static inline uint64_t tuff_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t tuff_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* `alignment` is a power of two. */
static inline uint64_t tuff_align_up(uint64_t value, uint64_t alignment)
{
    return (value + alignment - 1) & ~(alignment - 1);
}

static inline uint64_t tuff_divide_up(uint64_t value, uint64_t divisor)
{
    return value / divisor + (value % divisor != 0);
}

static inline uint64_t tuff_add_saturating(uint64_t a, uint64_t b)
{
    uint64_t sum;
    return __builtin_add_overflow(a, b, &sum) ? UINT64_MAX : sum;
}

static inline uint64_t tuff_multiply_saturating(uint64_t a, uint64_t b)
{
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

/* Whether `size` bytes at `offset` lie within `total`, without overflow. */
static inline bool tuff_range_fits(uint64_t offset, uint64_t size, uint64_t total)
{
    return offset <= total && size <= total - offset;
}

/* A device address is the host address of the memory. */
static inline void *tuff_address_to_pointer(uint64_t address)
{
    return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

/* Folds one word into a running hash. Quick rather than strong. Data must not be the first hash,
 * since it would cancel an equal word. */
static inline uint64_t tuff_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 32);
}
