/* Interval arithmetic, rounded outward. A result holds the value at every point of the arguments
 * where the operation is defined; it is empty (NaN) when there is none. Exact zeros stay exact. */
#ifndef HZ_MODEL_INTERVAL_H
#define HZ_MODEL_INTERVAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

typedef struct {
    double lo, hi;
} hz_interval;

#define HZ_EMPTY ((hz_interval){NAN, NAN})
#define HZ_ENTIRE ((hz_interval){-INFINITY, INFINITY})

/* Truth values are intervals too. */
#define HZ_FALSE ((hz_interval){0, 0})
#define HZ_TRUE ((hz_interval){1, 1})
#define HZ_MAYBE ((hz_interval){0, 1})

static inline hz_interval hz_point(double x)
{
    return (hz_interval){x, x};
}

static inline hz_interval hz_truth(bool surely, bool surely_not)
{
    return surely ? HZ_TRUE : surely_not ? HZ_FALSE : HZ_MAYBE;
}

static inline bool hz_surely(hz_interval truth)
{
    return truth.lo == 1;
}

static inline bool hz_surely_not(hz_interval truth)
{
    return truth.hi == 0;
}

static inline bool hz_is_empty(hz_interval x)
{
    return !(x.lo <= x.hi);
}

static inline bool hz_is_zero(hz_interval x)
{
    return x.lo == 0 && x.hi == 0;
}

static inline bool hz_contains(hz_interval x, double value)
{
    return x.lo <= value && value <= x.hi;
}

/* 1 or -1 where the sign is certain, otherwise 0. */
static inline int hz_sign(hz_interval x)
{
    return (x.lo > 0) - (x.hi < 0);
}

static inline double hz_middle(hz_interval x)
{
    return x.lo == x.hi ? x.lo : 0.5 * x.lo + 0.5 * x.hi;
}

static inline double hz_width(hz_interval x)
{
    return x.hi - x.lo;
}

static inline double hz_magnitude(hz_interval x)
{
    return -x.lo > x.hi ? -x.lo : x.hi;
}

/* Moves each end out by `ulps` units in the last place, at least. */
static inline hz_interval hz_widen(double lo, double hi, double ulps)
{
    lo = lo > DBL_MAX ? DBL_MAX : lo;
    hi = hi < -DBL_MAX ? -DBL_MAX : hi;
    return (hz_interval){lo - fabs(lo) * (ulps * DBL_EPSILON),
                         hi + fabs(hi) * (ulps * DBL_EPSILON)};
}

static inline hz_interval hz_around(double x, double radius)
{
    return hz_widen(x - radius, x + radius, 1);
}

static inline hz_interval hz_interval_neg(hz_interval a)
{
    return (hz_interval){-a.hi, -a.lo};
}

static inline hz_interval hz_interval_add(hz_interval a, hz_interval b)
{
    return hz_widen(a.lo + b.lo, a.hi + b.hi, 1);
}

static inline hz_interval hz_interval_sub(hz_interval a, hz_interval b)
{
    return hz_widen(a.lo - b.hi, a.hi - b.lo, 1);
}

hz_interval hz_interval_mul(hz_interval a, hz_interval b);
hz_interval hz_interval_div(hz_interval a, hz_interval b);
hz_interval hz_interval_abs(hz_interval a);
hz_interval hz_interval_powi(hz_interval a, int exponent);
hz_interval hz_interval_pow(hz_interval a, hz_interval b);
hz_interval hz_hull(hz_interval a, hz_interval b);
hz_interval hz_intersect(hz_interval a, hz_interval b);

/* The image under a monotone function of the C library, which is trusted to 4 ulp. */
hz_interval hz_interval_monotone(double (*function)(double), hz_interval a);

/* sin or cos, whose maxima lie at `peak` + 2 pi k. */
hz_interval hz_interval_wave(double (*function)(double), double peak, hz_interval a);
hz_interval hz_interval_tan(hz_interval a);

double hz_powi(double x, int exponent);

#endif
