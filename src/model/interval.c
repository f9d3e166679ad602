#include "model/interval.h"

#include "base/vector.h"
#include "model/interval_kernels.h"

/* A whole exponent below this fits an int with room to spare. */
static const double MAX_WHOLE_EXPONENT = 1e6;

/* The error assumed of the C library's functions, in units in the last place. Proofs rest on it. */
static const double LIBRARY_ULPS = 4;

/* Covers the roundings of (x - offset) / period, with those of pi in both. */
static const double LATTICE_ROUNDINGS = 8;

hz_interval hz_interval_mul(hz_interval a, hz_interval b)
{
    return hz_product_kernel(a, b);
}

hz_interval hz_interval_div(hz_interval a, hz_interval b)
{
    return hz_quotient_kernel(a, b);
}

hz_interval hz_interval_abs(hz_interval a)
{
    return a.lo < 0 && a.hi > 0 ? (hz_interval){0, hz_magnitude(a)}
           : a.lo < 0           ? hz_interval_neg(a)
                                : a;
}

double hz_powi(double x, int exponent)
{
    double power = 1;
    for (int left = exponent < 0 ? -exponent : exponent; left > 0; left /= 2, x *= x)
        if (left % 2)
            power *= x;
    return exponent < 0 ? 1 / power : power;
}

hz_interval hz_interval_powi(hz_interval a, int exponent)
{
    if (exponent < 0)
        return hz_interval_div(hz_point(1), hz_interval_powi(a, -exponent));
    if (exponent % 2 == 0)
        a = hz_interval_abs(a);
    hz_interval power = hz_widen(hz_powi(a.lo, exponent), hz_powi(a.hi, exponent), exponent);
    if (fabs(power.lo) < DBL_MIN)
        power.lo = a.lo < 0 ? -2 * DBL_MIN : 0;
    if (fabs(power.hi) < DBL_MIN)
        power.hi = a.hi > 0 ? 2 * DBL_MIN : 0;
    return power;
}

hz_interval hz_interval_pow(hz_interval a, hz_interval b)
{
    if (a.lo < 0 && floor(b.hi) >= b.lo)
        return b.lo == b.hi && fabs(b.lo) < MAX_WHOLE_EXPONENT ? hz_interval_powi(a, (int)b.lo)
                                                               : HZ_ENTIRE;
    a = hz_intersect(a, (hz_interval){0, INFINITY});
    if (hz_is_empty(a) || hz_is_empty(b))
        return HZ_EMPTY;
    const double p = pow(fabs(a.lo), b.lo), q = pow(fabs(a.lo), b.hi), r = pow(fabs(a.hi), b.lo),
                 s = pow(fabs(a.hi), b.hi);
    const double lo = hz_lesser(hz_lesser(p, q), hz_lesser(r, s)),
                 hi = hz_greater(hz_greater(p, q), hz_greater(r, s));
    return hz_widen(lo < DBL_MIN ? 0 : lo, a.hi > 0 ? hz_greater(hi, DBL_MIN) : hi, LIBRARY_ULPS);
}

hz_interval hz_hull(hz_interval a, hz_interval b)
{
    return hz_is_empty(a)   ? b
           : hz_is_empty(b) ? a
                            : (hz_interval){hz_lesser(a.lo, b.lo), hz_greater(a.hi, b.hi)};
}

hz_interval hz_intersect(hz_interval a, hz_interval b)
{
    return hz_intersection_kernel(a, b);
}

hz_interval hz_interval_monotone(double (*function)(double), hz_interval a)
{
    if (hz_is_empty(a))
        return a;
    const double left = function(a.lo), right = a.lo == a.hi ? left : function(a.hi);
    /* A relative widening does not move a subnormal number. */
    const double lo = hz_lesser(left, right), hi = hz_greater(left, right),
                 slack = LIBRARY_ULPS * DBL_TRUE_MIN;
    return hz_widen(lo != 0 ? lo - slack : lo, hi != 0 ? hi + slack : hi, LIBRARY_ULPS);
}

/* Whether `a` may hold a point of offset + k period. */
static bool meets_lattice(hz_interval a, double offset, double period)
{
    const double slack = LATTICE_ROUNDINGS * DBL_EPSILON * (1 + hz_magnitude(a));
    return floor((a.hi - offset) / period + slack) >= (a.lo - offset) / period - slack;
}

hz_interval hz_interval_wave(double (*function)(double), double peak, hz_interval a)
{
    if (hz_width(a) > 2 * HZ_PI)
        return (hz_interval){-1, 1};
    hz_interval range = hz_interval_monotone(function, a);
    if (meets_lattice(a, peak, 2 * HZ_PI))
        range.hi = 1;
    if (meets_lattice(a, peak + HZ_PI, 2 * HZ_PI))
        range.lo = -1;
    return range;
}

hz_interval hz_interval_tan(hz_interval a)
{
    return hz_width(a) > HZ_PI || meets_lattice(a, HZ_PI / 2, HZ_PI) ? HZ_ENTIRE
                                                                     : hz_interval_monotone(tan, a);
}
