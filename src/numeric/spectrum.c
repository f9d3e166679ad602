/* Orders 2 and 3 try closed forms, and all else goes to the QR algorithm. Either way an error is
 * estimated from the left and right eigenvectors. */
#include "numeric/spectrum.h"

#include "base/vector.h"
#include "numeric/linear.h"
#include "numeric/low_order.h"
#include "numeric/routh.h"

#include <stdlib.h>

/* The determinant in intervals costs n^4, and widens with n. */
enum { MAX_REFINED_SIZE = 8 };

/* The roundings allowed for each product in a residual; and the least factor by which an estimate
 * of error is enlarged, for the terms that it leaves out. Both are judgements. */
enum { RESIDUAL_ROUNDINGS = 4, ERROR_SAFETY = 4 };

/* The relative excess of a lone entry's error over its radius, so that an interval that ends on
 * zero has no side, however its middle is rounded. */
static const double RADIUS_SLACK = 1e-9;

/* A multiplier whose angle has a smaller sine is real: pi does not survive exactly the division and
 * multiplication by the period. */
static const double REAL_SINE = 1e-12;

/* An eigenvalue with a larger relative error is worth refining. */
static const double VAGUE = 1e-4;

/* Closed forms serve only where each error is below this share of the distance to the next
 * eigenvalue, so that all are clearly simple. */
static const double WELL_APART = 1e-9;

/* A multiplier that is surely below WELL_INSIDE may have any relative error. That of its logarithm
 * is capped far below ln 2, so that it keeps its side. */
static const double WELL_INSIDE = 0.5, INSIDE_ERROR = 0.1;

/* cabs, which is slow, is needed only where the squares would leave the doubles. */
static double modulus(hz_complex z)
{
    const double square = creal(z) * creal(z) + cimag(z) * cimag(z);
    return cimag(z) == 0 ? fabs(creal(z)) : isnormal(square) ? sqrt(square) : cabs(z);
}

/* The parts of an eigenvalue's error: from the entries, and from the method. */
typedef struct {
    double inherent, residual;
} error_parts;

/* The first-order bound |p|^T R |q| / |p^T q|, where R holds the entries' radii. To it is added
 * the residual A q - value q, which accounts for the method's own rounding entry by entry, so that
 * a small eigenvalue beside a large one keeps a small error. A Jordan block of size k that rounding
 * has split is k times as far off as first order says, hence the factor n. */
static error_parts first_order_error(int n, const hz_interval *matrix, hz_complex value,
                                     const hz_complex *p, const hz_complex *q, double *sizes)
{
    error_parts bound = {0, 0};
    hz_complex overlap = 0;
    for (int j = 0; j < n; j++)
        sizes[j] = modulus(q[j]);
    for (long i = 0; i < n; i++) {
        hz_complex residual = -value * q[i];
        double spread = 0;
        for (long j = 0; j < n; j++) {
            const hz_interval entry = matrix[i * n + j];
            residual += hz_middle(entry) * q[j];
            spread +=
                (0.5 * hz_width(entry) + RESIDUAL_ROUNDINGS * DBL_EPSILON * hz_magnitude(entry)) *
                sizes[j];
        }
        const double weight = modulus(p[i]);
        bound.inherent += weight * spread;
        bound.residual += weight * modulus(residual);
        overlap += p[i] * q[i];
    }
    const double factor = hz_max(ERROR_SAFETY, n), cosine = modulus(overlap);
    return (error_parts){factor * bound.inherent / cosine, factor * bound.residual / cosine};
}

/* First order fails for a defective eigenvalue, which moves by up to the n-th root of the
 * perturbation. */
static double defective_error(int n, const hz_interval *matrix, const double *scales)
{
    double size = 0, spread = 0;
    for (long i = 0; i < (long)n * n; i++) {
        const double scale = scales[i % n] / scales[i / n];
        size = fmax(size, hz_magnitude(matrix[i]) * scale);
        spread = fmax(spread, hz_width(matrix[i]) * scale);
    }
    return size == 0 ? 0 : ERROR_SAFETY * size * pow(n * (spread / size + DBL_EPSILON), 1.0 / n);
}

/* An eigenvalue many decades below the others is lost in their rounding, but may still be had from
 * the determinant: it is (-1)^n a[n] over the product of the others. */
static void refine_smallest(int n, const hz_interval *matrix, hz_eigenvalue *values)
{
    hz_eigenvalue *least = values;
    for (int k = 1; k < n; k++)
        least = modulus(values[k].re + I * values[k].im) < modulus(least->re + I * least->im)
                    ? &values[k]
                    : least;
    if (n > MAX_REFINED_SIZE || least->im != 0 || !(least->error > VAGUE * fabs(least->re)))
        return;
    hz_interval a[MAX_REFINED_SIZE + 1];
    hz_complex others = n % 2 ? -1 : 1;
    double doubt = 0;
    for (const hz_eigenvalue *other = values; other < values + n; other++)
        if (other != least) {
            others *= other->re + I * other->im;
            doubt += other->error / hypot(other->re, other->im);
        }
    hz_charpoly(n, matrix, a);
    const double value = hz_middle(a[n]) / creal(others),
                 error = hz_width(a[n]) / cabs(others) + 2 * doubt * fabs(value);
    if (doubt < VAGUE && hz_sign(a[n]) && error < least->error)
        *least = (hz_eigenvalue){value, 0, error};
}

/* False unless the closed forms lose no more than the entries' own errors do. */
static bool by_closed_forms(int n, const hz_interval *matrix, hz_eigenvalue *values)
{
    double middle[HZ_LOW_ORDER * HZ_LOW_ORDER], sizes[HZ_LOW_ORDER];
    hz_complex found[HZ_LOW_ORDER], p[HZ_LOW_ORDER], q[HZ_LOW_ORDER];
    for (int i = 0; i < n * n; i++)
        middle[i] = hz_middle(matrix[i]);
    if (!hz_low_order_values(n, middle, found))
        return false;
    for (int k = 0; k < n; k++) {
        if (k > 0 && cimag(found[k]) < 0) {
            values[k] = (hz_eigenvalue){creal(found[k]), cimag(found[k]), values[k - 1].error};
            continue;
        }
        hz_low_order_vectors(n, middle, found[k], p, q);
        const error_parts error = first_order_error(n, matrix, found[k], p, q, sizes);
        values[k] =
            (hz_eigenvalue){creal(found[k]), cimag(found[k]), error.inherent + error.residual};
        for (int j = 0; j < n; j++)
            if (j != k && !(values[k].error < WELL_APART * modulus(found[j] - found[k])))
                return false;
        if (error.residual > error.inherent)
            return false;
    }
    return true;
}

static void by_qr(const hz_arena *owner, int n, const hz_interval *matrix, hz_eigenvalue *values)
{
    const long square = (long)n * n;
    HZ_SCRATCH(local, owner);
    double *middle = HZ_NEW(&local, double, square), *scales = HZ_NEW(&local, double, n),
           *sizes = HZ_NEW(&local, double, n);
    hz_complex *left = HZ_NEW(&local, hz_complex, square),
               *right = HZ_NEW(&local, hz_complex, square), *found = HZ_NEW(&local, hz_complex, n);
    for (int k = 0; k < n; k++)
        values[k] = (hz_eigenvalue){NAN, NAN, NAN};
    if (local.failed)
        return;
    for (long i = 0; i < square; i++)
        middle[i] = hz_middle(matrix[i]);
    if (!hz_eigen(&local, n, middle, found, left, right, scales))
        return;
    const double ceiling = defective_error(n, matrix, scales);
    for (long k = 0; k < n; k++) {
        const error_parts error =
            first_order_error(n, matrix, found[k], &left[k * n], &right[k * n], sizes);
        values[k] = (hz_eigenvalue){creal(found[k]), cimag(found[k]),
                                    fmin(ceiling, error.inherent + error.residual)};
    }
}

void hz_spectrum(hz_arena *scratch, int n, const hz_interval *matrix, hz_eigenvalue *values)
{
    if (n == 1) {
        const bool infinite = isinf(hz_middle(*matrix)) && hz_sign(*matrix) != 0;
        *values = (hz_eigenvalue){hz_middle(*matrix), 0,
                                  infinite ? 0 : 0.5 * hz_width(*matrix) * (1 + RADIUS_SLACK)};
        return;
    }
    if (n < 2 || n > HZ_LOW_ORDER || !by_closed_forms(n, matrix, values))
        by_qr(scratch, n, matrix, values);
    refine_smallest(n, matrix, values);
}

static int rightmost_first(const void *left, const void *right)
{
    const hz_eigenvalue *a = left, *b = right;
    if (isnan(a->re) || isnan(b->re))
        return !!isnan(a->re) - !!isnan(b->re);
    return a->re != b->re ? hz_ascending(&b->re, &a->re) : hz_ascending(&b->im, &a->im);
}

void hz_sort_spectrum(int n, hz_eigenvalue *values)
{
    qsort(values, (size_t)n, sizeof *values, rightmost_first);
}

double complex hz_multiplier(hz_eigenvalue exponent, double period)
{
    const double growth = exponent.re * period, angle = exponent.im * period;
    const double size = growth <= log(DBL_MIN) ? 0 : exp(growth), sine = sin(angle);
    return fabs(sine) < REAL_SINE ? size * round(cos(angle)) : size * (cos(angle) + I * sine);
}

/* Near the unit circle the logarithm comes from |1 + c|^2 - 1, which keeps the digits of a small c.
 */
hz_eigenvalue hz_exponent_of_step(hz_eigenvalue change)
{
    const double size = hypot(1 + change.re, change.im), nonzero = fmax(size, DBL_MIN);
    const double re = size > 0.5 && size < 2
                          ? log1p(change.re * (2 + change.re) + change.im * change.im) / 2
                          : log(nonzero);
    const double im =
        change.im == 0 && change.re < -1 ? HZ_PI : atan2(change.im + 0.0, 1 + change.re);
    double error = (change.error + DBL_EPSILON * hypot(change.re, change.im)) / nonzero;
    if (size + change.error < WELL_INSIDE)
        error = fmin(error, INSIDE_ERROR);
    else if (re > 0 && change.error >= expm1(re)) /* to first order, 10 +- 20 would be outside */
        error = fmax(error, re);
    return (hz_eigenvalue){isnan(size) ? NAN : re, im, error};
}
