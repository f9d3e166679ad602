#include "numeric/polynomial.h"

static hz_interval evaluate(int degree, const hz_interval *c, hz_interval x)
{
    hz_interval value = c[degree];
    for (int i = degree - 1; i >= 0; i--)
        value = hz_interval_add(hz_interval_mul(value, x), c[i]);
    return value;
}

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
    return far < 4 * near ? 0.5 * (low + high)
                          : copysign(near == 0 ? far / 1024 : sqrt(near) * sqrt(far), low + high);
}

/* Newton's method kept inside a bracket on which the midpoint polynomial is monotone. */
static double approximate_root(int degree, const hz_interval *c, double low, double high,
                               int sign_at_low)
{
    double x = between(low, high), last_step = INFINITY;
    for (int iteration = 0; iteration < 200; iteration++) {
        double value = 0, slope = 0;
        for (int i = degree; i >= 0; i--) {
            slope = slope * x + value;
            value = value * x + hz_middle(c[i]);
        }
        *(value * sign_at_low > 0 ? &low : &high) = x;
        const double step = value / slope;
        if (fabs(step) <= 1e-14 * fabs(x))
            return x - step;
        const bool useful = x - step > low && x - step < high && fabs(step) < 0.4 * last_step;
        last_step = fabs(step);
        x = useful ? x - step : between(low, high);
    }
    return x;
}

static hz_interval enclose_root(int degree, const hz_interval *c, double low, double high,
                                int sign_at_low)
{
    const double x = approximate_root(degree, c, low, high, sign_at_low);
    for (int step = 0; step < 12; step++) {
        const double radius = ldexp(fabs(x), 3 * step - 48);
        const hz_interval around = {fmax(low, x - radius), fmin(high, x + radius)};
        if (hz_sign(evaluate(degree, c, hz_point(around.lo))) == sign_at_low &&
            hz_sign(evaluate(degree, c, hz_point(around.hi))) == -sign_at_low)
            return around;
    }
    return (hz_interval){low, high};
}

/* Between two turning points there is one root or none. */
static int roots_between_turns(int degree, const hz_interval *c, hz_interval *roots)
{
    hz_interval slope[degree], turns[degree];
    double bound = 0; /* Cauchy's */
    for (int i = 0; i < degree; i++) {
        slope[i] = hz_interval_mul(hz_point(i + 1), c[i + 1]);
        bound = fmax(bound, 2 + 2 * hz_magnitude(hz_interval_div(c[i], c[degree])));
    }
    const int turn_count = hz_real_roots(degree - 1, slope, turns);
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
    return turn_count < 0 || !isfinite(bound) ? -1 : count;
}

static int roots_with_zero(int degree, const hz_interval *c, hz_interval *roots)
{
    int count = hz_real_roots(degree - 1, c + 1, roots);
    if (count < 0 || hz_is_zero(c[1]))
        return count;
    int at = count++;
    for (; at > 0 && roots[at - 1].lo > 0; at--)
        roots[at] = roots[at - 1];
    roots[at] = hz_point(0);
    return hz_sign(c[1]) ? count : -1;
}

int hz_real_roots(int degree, const hz_interval *c, hz_interval *roots)
{
    for (int i = 0; i <= degree; i++)
        if (!isfinite(hz_width(c[i])))
            return -1;
    if (hz_sign(c[degree]) == 0 || degree == 0)
        return hz_sign(c[degree]) ? 0 : -1;
    if (degree == 1) {
        roots[0] = hz_interval_neg(hz_interval_div(c[0], c[1]));
        return 1;
    }
    if (hz_is_zero(c[0]))
        return roots_with_zero(degree, c, roots);
    return degree == 2 ? quadratic_roots(c, roots) : roots_between_turns(degree, c, roots);
}
