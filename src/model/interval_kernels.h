/* The operations of interval.h that an evaluator's loop cannot afford to call. */
#ifndef HZ_MODEL_INTERVAL_KERNELS_H
#define HZ_MODEL_INTERVAL_KERNELS_H

#include "model/operation.h"

#define HZ_KERNEL static inline __attribute__((always_inline))

HZ_KERNEL double hz_lesser(double a, double b)
{
    return a < b ? a : b;
}

HZ_KERNEL double hz_greater(double a, double b)
{
    return a > b ? a : b;
}

/* Zero times infinity is zero between bounds; an underflow keeps its sign. */
HZ_KERNEL double hz_bound_product(double a, double b, bool *underflow)
{
    if (fabs(a * b) >= DBL_MIN)
        return a * b;
    if (a == 0 || b == 0)
        return 0;
    *underflow = true;
    return a * b;
}

HZ_KERNEL hz_interval hz_product_kernel(hz_interval a, hz_interval b)
{
    if (hz_is_empty(a) || hz_is_empty(b))
        return HZ_EMPTY;
    bool underflow = false;
    const double p = hz_bound_product(a.lo, b.lo, &underflow),
                 q = hz_bound_product(a.lo, b.hi, &underflow),
                 r = hz_bound_product(a.hi, b.lo, &underflow),
                 s = hz_bound_product(a.hi, b.hi, &underflow);
    const double lo = hz_lesser(hz_lesser(p, q), hz_lesser(r, s)),
                 hi = hz_greater(hz_greater(p, q), hz_greater(r, s));
    return underflow ? hz_widen(lo - DBL_MIN, hi + DBL_MIN, 1) : hz_widen(lo, hi, 1);
}

HZ_KERNEL hz_interval hz_quotient_kernel(hz_interval a, hz_interval b)
{
    if (hz_is_empty(b) || hz_is_zero(b))
        return HZ_EMPTY;
    return hz_product_kernel(
        a, b.lo < 0 && b.hi > 0
               ? HZ_ENTIRE
               : hz_widen(b.hi == 0 ? -INFINITY : 1 / b.hi, b.lo == 0 ? INFINITY : 1 / b.lo, 2));
}

HZ_KERNEL hz_interval hz_intersection_kernel(hz_interval a, hz_interval b)
{
    return a.lo <= b.hi && b.lo <= a.hi
               ? (hz_interval){hz_greater(a.lo, b.lo), hz_lesser(a.hi, b.hi)}
               : HZ_EMPTY;
}

/* hz_operate_interval, for the functions from HZ_OP_EXP on. The ends come apart since a compiler
 * may pass a pair through memory. */
hz_interval hz_function_kernel(hz_op op, double lo, double hi);

#endif
