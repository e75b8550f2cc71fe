/* Interval arithmetic: a range holds every value that Vulkan allows a number to have. */
#pragma once

#include <math.h>

struct range {
    double low, high;
};

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline struct range exactly(double value)
{
    return (struct range){value, value};
}

static inline struct range widened(struct range a, double error)
{
    return (struct range){a.low - error, a.high + error};
}

static inline struct range either(struct range a, struct range b)
{
    return (struct range){lesser(a.low, b.low), greater(a.high, b.high)};
}

static inline double magnitude(struct range a)
{
    return greater(-a.low, a.high);
}

static inline struct range plus(struct range a, struct range b)
{
    return (struct range){a.low + b.low, a.high + b.high};
}

static inline struct range minus(struct range a, struct range b)
{
    return (struct range){a.low - b.high, a.high - b.low};
}

static inline struct range scaled(struct range a, double factor)
{
    return either(exactly(a.low * factor), exactly(a.high * factor));
}

static inline struct range times(struct range a, struct range b)
{
    return either(scaled(a, b.low), scaled(a, b.high));
}

static inline struct range least(struct range a, struct range b)
{
    return (struct range){lesser(a.low, b.low), lesser(a.high, b.high)};
}

static inline struct range greatest(struct range a, struct range b)
{
    return (struct range){greater(a.low, b.low), greater(a.high, b.high)};
}

static inline struct range clamped(struct range a, double low, double high)
{
    return least(greatest(a, exactly(low)), exactly(high));
}

/* To either neighbour among the multiples of 1 / `steps`, unless it is one but for noise. */
static inline struct range rounded(struct range a, double steps)
{
    return (struct range){floor(a.low * steps + 0.01) / steps, ceil(a.high * steps - 0.01) / steps};
}
