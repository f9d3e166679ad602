/* A matrix with no positive entry off its diagonal is a non-singular M-matrix just when all the
 * pivots of Gauss's elimination are positive. For K >= 0, z I - K is one just when z exceeds the
 * spectral radius, which bisection therefore encloses. */
#include "numeric/perron.h"

#include "base/vector.h"

/* Enough to pass from any bound to the last bit of a root, by halving its exponent first. */
enum { BISECTIONS = 66 };

/* Overwrites the matrix with its factors. Returns the sign of the first pivot that is not surely
 * positive, or 1. */
static int factor(long n, hz_interval *a)
{
    for (long k = 0; k < n; k++) {
        if (hz_sign(a[k * n + k]) <= 0)
            return hz_sign(a[k * n + k]);
        for (long i = k + 1; i < n; i++) {
            if (hz_is_zero(a[i * n + k]))
                continue;
            a[i * n + k] = hz_interval_div(a[i * n + k], a[k * n + k]);
            for (long j = k + 1; j < n; j++)
                a[i * n + j] =
                    hz_interval_sub(a[i * n + j], hz_interval_mul(a[i * n + k], a[k * n + j]));
        }
    }
    return 1;
}

/* Overwrites the row y with the solution of x L U = y. */
static void solve_from_left(long n, const hz_interval *factors, hz_interval *y)
{
    for (long j = 0; j < n; j++) {
        for (long i = 0; i < j; i++)
            y[j] = hz_interval_sub(y[j], hz_interval_mul(y[i], factors[i * n + j]));
        y[j] = hz_interval_div(y[j], factors[j * n + j]);
    }
    for (long j = n - 1; j >= 0; j--)
        for (long i = j + 1; i < n; i++)
            y[j] = hz_interval_sub(y[j], hz_interval_mul(y[i], factors[i * n + j]));
}

/* The sign of z less the spectral radius, or 0. */
static int side_of(long m, const hz_interval *k, double z, hz_interval *work)
{
    for (long at = 0; at < m * m; at++)
        work[at] = hz_interval_sub(hz_point(at % (m + 1) == 0 ? z : 0), k[at]);
    return factor(m, work);
}

/* The nearest number that is surely on this side of the spectral radius. */
static double bound_on(int side, long m, const hz_interval *k, double above, hz_interval *work)
{
    double ends[] = {0, above};
    for (int count = 0; count < BISECTIONS; count++) {
        const double z = ends[1] > 2 * ends[0] ? sqrt(fmax(ends[0], DBL_MIN)) * sqrt(ends[1])
                                               : 0.5 * (ends[0] + ends[1]);
        ends[(side_of(m, k, z, work) == side) == (side > 0)] = z;
    }
    return ends[side > 0];
}

static hz_interval spectral_radius(long m, const hz_interval *k, hz_interval *work)
{
    if (m == 1)
        return k[0];
    double above = DBL_MIN; /* twice the sum of the entries, which bounds any norm */
    for (long at = 0; at < m * m; at++)
        above += 2 * hz_magnitude(k[at]);
    if (!isfinite(above))
        return HZ_ENTIRE;
    return (hz_interval){bound_on(-1, m, k, above, work), bound_on(1, m, k, above, work)};
}

hz_interval hz_reproduction_number(const hz_arena *owner, int n, const hz_interval *f,
                                   const hz_interval *v)
{
    const long size = (long)n * n;
    HZ_SCRATCH(local, owner);
    hz_interval *factors = HZ_COPY(&local, v, size), *row = HZ_NEW(&local, hz_interval, n),
                *k = HZ_NEW(&local, hz_interval, size);
    hz_ints entrants = {0}; /* the rows of F that are not zero; the others add only eigenvalues 0 */
    for (long at = 0; at < size; at++) {
        if (!isfinite(hz_width(f[at]) + hz_width(v[at])) || (n > 1 && f[at].lo < 0) ||
            (at % (n + 1) != 0 && v[at].hi > 0))
            return HZ_ENTIRE;
        if (!hz_is_zero(f[at]) &&
            (entrants.count == 0 || entrants.items[entrants.count - 1] != at / n))
            HZ_APPEND(&local, entrants, (int)(at / n));
    }
    if (local.failed || factor(n, factors) <= 0)
        return HZ_ENTIRE;
    const long m = entrants.count;
    for (long i = 0; i < m; i++) {
        memcpy(row, &f[(long)entrants.items[i] * n], (size_t)n * sizeof *row);
        solve_from_left(n, factors, row);
        for (long j = 0; j < m; j++)
            k[i * m + j] = row[entrants.items[j]];
    }
    return m > 0 ? spectral_radius(m, k, factors) : hz_point(0);
}
