/* By Rolle's theorem p is monotone between neighbouring roots of p', and has a root there just if
 * its signs at the two differ. So the roots of each derivative isolate those of the one before.
 * Every sign is taken in intervals, and so holds for the whole family; floating point only proposes
 * where to take it. */
#include "numeric/polynomial.h"

/* Newton ends at this relative step, some fifty roundings. It gives way to bisection unless its
 * step is below the share CONTRACTION of the last, which beats halving. */
static const double NEGLIGIBLE_STEP = 1e-14, CONTRACTION = 0.4;

/* A limit of work only: the enclosure does not trust the result. */
enum { MAX_ITERATIONS = 200 };

/* A bracket whose ends differ by the factor WIDE_RATIO is cut at their geometric mean. One that
 * ends at zero has none, and is cut at its far end over ZERO_DESCENT. */
static const double WIDE_RATIO = 4, ZERO_DESCENT = 1024;

/* The relative radii tried for an enclosure, as powers of two: from 2^-48, which is 16 roundings,
 * to 2^-15. After them the whole bracket serves. */
enum { FIRST_RADIUS = -48, RADIUS_GROWTH = 3, RADII = 12 };

static hz_interval evaluate(int degree, const hz_interval *c, hz_interval x)
{
    hz_interval value = c[degree];
    for (int i = degree - 1; i >= 0; i--)
        value = hz_interval_add(hz_interval_mul(value, x), c[i]);
    return value;
}

/* With b = c1/2 and q = -(b + sign(b) sqrt(b^2 - c0 c2)), the roots are q/c2 and c0/q, and neither
 * suffers cancellation. */
static int quadratic_roots(const hz_interval *c, hz_interval *roots)
{
    const hz_interval half = {0.5 * c[1].lo, 0.5 * c[1].hi};
    const hz_interval discriminant =
        hz_interval_sub(hz_interval_powi(half, 2), hz_interval_mul(c[0], c[2]));
    if (hz_sign(discriminant) <= 0)
        return hz_sign(discriminant) < 0 ? 0 : -1;
    const hz_interval root = hz_interval_monotone(sqrt, discriminant);
    const hz_interval sum =
        hz_interval_neg(half.lo > 0 ? hz_interval_add(half, root) : hz_interval_sub(half, root));
    const hz_interval first = hz_interval_div(sum, c[2]), second = hz_interval_div(c[0], sum);
    roots[0] = first.lo < second.lo ? first : second;
    roots[1] = first.lo < second.lo ? second : first;
    return roots[0].hi < roots[1].lo ? 2 : -1;
}

/* Halves the number of decades first, then the length. */
static double between(double low, double high)
{
    if (low < 0 && high > 0)
        return 0;
    const double near = fmin(fabs(low), fabs(high)), far = fmax(fabs(low), fabs(high));
    return far < WIDE_RATIO * near
               ? 0.5 * (low + high)
               : copysign(near == 0 ? far / ZERO_DESCENT : sqrt(near) * sqrt(far), low + high);
}

/* Newton's method kept inside a bracket on which the midpoint polynomial is monotone. */
static double approximate_root(int degree, const hz_interval *c, double low, double high,
                               int sign_at_low)
{
    double x = between(low, high), last_step = INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        double value = 0, slope = 0;
        for (int i = degree; i >= 0; i--) {
            slope = slope * x + value;
            value = value * x + hz_middle(c[i]);
        }
        *(value * sign_at_low > 0 ? &low : &high) = x;
        const double step = value / slope;
        if (fabs(step) <= NEGLIGIBLE_STEP * fabs(x))
            return x - step;
        const bool useful =
            x - step > low && x - step < high && fabs(step) < CONTRACTION * last_step;
        last_step = fabs(step);
        x = useful ? x - step : between(low, high);
    }
    return x;
}

static hz_interval enclose_root(int degree, const hz_interval *c, double low, double high,
                                int sign_at_low)
{
    const double x = approximate_root(degree, c, low, high, sign_at_low);
    for (int step = 0; step < RADII; step++) {
        const double radius = ldexp(fabs(x), FIRST_RADIUS + RADIUS_GROWTH * step);
        const hz_interval around = {fmax(low, x - radius), fmin(high, x + radius)};
        if (hz_sign(evaluate(degree, c, hz_point(around.lo))) == sign_at_low &&
            hz_sign(evaluate(degree, c, hz_point(around.hi))) == -sign_at_low)
            return around;
    }
    return (hz_interval){low, high};
}

/* Between two turning points there is one root or none. */
static int roots_between_turns(int degree, const hz_interval *c, int turn_count,
                               const hz_interval *turns, hz_interval *roots)
{
    double bound = 0; /* Cauchy's */
    for (int i = 0; i < degree; i++)
        bound = fmax(bound, 2 + 2 * hz_magnitude(hz_interval_div(c[i], c[degree])));
    int count = 0, sign = hz_sign(c[degree]) * (degree % 2 ? -1 : 1);
    for (int i = 0; i <= turn_count; i++) {
        const int next = hz_sign(i < turn_count ? evaluate(degree, c, turns[i]) : c[degree]);
        if (next == 0)
            return -1;
        if (next != sign)
            roots[count++] = enclose_root(degree, c, i ? turns[i - 1].hi : -bound,
                                          i < turn_count ? turns[i].lo : bound, sign);
        sign = next;
    }
    return isfinite(bound) ? count : -1;
}

/* Adds zero to the roots of c / x. */
static int roots_with_zero(const hz_interval *c, int count, hz_interval *roots)
{
    if (hz_is_zero(c[1]))
        return count;
    int at = count++;
    for (; at > 0 && roots[at - 1].lo > 0; at--)
        roots[at] = roots[at - 1];
    roots[at] = hz_point(0);
    return hz_sign(c[1]) ? count : -1;
}

static bool has_degree(int degree, const hz_interval *c)
{
    for (int i = 0; i <= degree; i++)
        if (!isfinite(hz_width(c[i])))
            return false;
    return hz_sign(c[degree]) != 0;
}

static bool is_elementary(int degree, const hz_interval *c)
{
    return degree < 2 || (degree == 2 && !hz_is_zero(c[0]));
}

static int elementary_roots(int degree, const hz_interval *c, hz_interval *roots)
{
    if (degree == 1)
        roots[0] = hz_interval_neg(hz_interval_div(c[0], c[1]));
    return degree == 2 ? quadratic_roots(c, roots) : degree;
}

/* Each polynomial of the ladder is the derivative of the one above, or that divided by x where it
 * has the root zero. The roots of each separate those of the next above. */
static int climb_ladder(const hz_arena *owner, int degree, const hz_interval *c, hz_interval *roots)
{
    HZ_SCRATCH(local, owner);
    const hz_interval **ladder = HZ_NEW(&local, const hz_interval *, degree + 1);
    hz_interval *turns = HZ_NEW(&local, hz_interval, degree);
    if (local.failed)
        return -1;
    int rung = degree;
    for (ladder[rung] = c; !is_elementary(rung, ladder[rung]); rung--) {
        hz_interval *lower = HZ_COPY(&local, ladder[rung] + 1, rung);
        for (int i = 0; lower && i < rung && !hz_is_zero(ladder[rung][0]); i++)
            lower[i] = hz_interval_mul(hz_point(i + 1), lower[i]);
        if (!lower || !has_degree(rung - 1, lower))
            return -1;
        ladder[rung - 1] = lower;
    }
    int count = elementary_roots(rung, ladder[rung], roots);
    while (count >= 0 && ++rung <= degree) {
        memcpy(turns, roots, (size_t)count * sizeof *turns);
        count = hz_is_zero(ladder[rung][0])
                    ? roots_with_zero(ladder[rung], count, roots)
                    : roots_between_turns(rung, ladder[rung], count, turns, roots);
    }
    return count;
}

int hz_real_roots(const hz_arena *owner, int degree, const hz_interval *c, hz_interval *roots)
{
    if (!has_degree(degree, c))
        return -1;
    return is_elementary(degree, c) ? elementary_roots(degree, c, roots)
                                    : climb_ladder(owner, degree, c, roots);
}
