/* All the partial correlations come from one regression, and their p-values from the incomplete
 * beta function. */
#include "numeric/ranks.h"

#include "base/vector.h"
#include "numeric/linear.h"

#include <stdlib.h>

/* A fit whose residual has this norm is exact but for rounding, and so is a coefficient of this
 * size beside it. One exchange of ranks among n leaves 5/n^1.5, which is far more. */
static const double EXACT_FIT = 1e-10;

typedef struct {
    hz_interval value; /* first, for hz_ascending */
    int index;
} ranked;

void hz_stratified_sample(int n, uint64_t *seed, double *points)
{
    for (int i = 0; i < n; i++) { /* Fisher and Yates */
        const int j = (int)(hz_random(seed) * (i + 1));
        points[i] = j < i ? points[j] : 0;
        points[j] = (i + hz_random(seed)) / n;
    }
}

void hz_rank(const hz_arena *owner, int n, const hz_interval *values, double *ranks)
{
    HZ_SCRATCH(local, owner);
    ranked *order = HZ_NEW(&local, ranked, n);
    if (!order)
        return;
    for (int i = 0; i < n; i++)
        order[i] = (ranked){values[i], i};
    qsort(order, (size_t)n, sizeof *order, hz_ascending);
    for (int first = 0, end = 0; first < n; first = end) {
        end = first + 1;
        while (end < n && order[end].value.lo <= order[first].value.hi)
            end++;
        for (int i = first; i < end; i++)
            ranks[order[i].index] = 0.5 * (first + end - 1);
    }
}

/* To mean 0 and norm 1. False if they are all equal. */
static bool standardise(int n, double *x)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += x[i];
    for (int i = 0; i < n; i++)
        x[i] -= sum / n;
    const double norm = hz_norm(n, x);
    hz_scale(n, 1 / norm, x);
    return norm > 0;
}

/* With C the inputs' correlations, b the coefficients of the whole regression and s the norm of its
 * residual, the partial correlation of input j is b_j / sqrt(b_j^2 + s^2 (C^-1)_jj). */
bool hz_partial_correlations(const hz_arena *owner, int n, int k, double *samples,
                             double *correlations)
{
    HZ_SCRATCH(local, owner);
    const hz_lu lu = hz_lu_new(&local, k);
    double *inverse = HZ_NEW(&local, double, (long)k *k), *output = &samples[(long)k * n],
           *b = correlations;
    for (long j = 0; j <= k; j++)
        if (local.failed || !standardise(n, &samples[j * n]))
            return false;
    for (long i = 0; i < k; i++) {
        hz_multiply(k, n, samples, &samples[i * n], &lu.factors[i * k]);
        b[i] = hz_dot(n, &samples[i * n], output);
    }
    if (!hz_lu_factor(&lu, lu.factors))
        return false;
    hz_lu_solve(&lu, b);
    hz_lu_invert(&lu, inverse);
    for (long j = 0; j < k; j++)
        hz_axpy(n, -b[j], &samples[j * n], output);
    const double s = hz_norm(n, output);
    for (long j = 0; j < k; j++)
        correlations[j] = s > EXACT_FIT ? b[j] / sqrt(b[j] * b[j] + s * s * inverse[j * k + j])
                          : fabs(b[j]) > EXACT_FIT ? copysign(1, b[j])
                                                   : 0;
    return isfinite(hz_largest(k, correlations));
}

/* I_x(a, b) = x^a y^b / (a B(a, b)) times the sum of (a + b)_n / (a + 1)_n x^n, where y = 1 - x. */
static double beta_series(double x, double y, double a, double b)
{
    double sum = 1, term = 1;
    for (int n = 0; term > DBL_EPSILON * y * sum; n++) {
        term *= (a + b + n) / (a + 1 + n) * x;
        sum += term;
    }
    return exp(a * log(x) + b * log(y) + lgamma(a + b) - lgamma(a) - lgamma(b)) * sum / a;
}

/* It is I_x(freedom/2, 1/2) at x = 1 - r^2. Near x = 1 the series is taken from the other end. */
double hz_correlation_p_value(double r, int freedom)
{
    const double a = 0.5 * freedom, b = 0.5, x = (1 - r) * (1 + r);
    return x < (a + 1) / (a + b + 2) ? beta_series(x, r * r, a, b)
                                     : 1 - beta_series(r * r, x, b, a);
}
