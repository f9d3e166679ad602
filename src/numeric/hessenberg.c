/* Francis's QR iteration with two shifts, confined to the block that has not yet split off; and one
 * step of inverse iteration for an eigenvector. */
#include "numeric/hessenberg.h"

#include "base/vector.h"

#include <float.h>

/* Sweeps without a split: after each so many, the shifts are moved to break a cycle; and the most.
 */
enum { EXCEPTIONAL_PERIOD = 10, MAX_SWEEPS = 300 };

/* The rows and columns from `first` to `last` of a matrix of order n. */
typedef struct {
    double *h;
    long n, first, last;
} block;

static double *at(block b, long i, long j)
{
    return &b.h[i * b.n + j];
}

/* The first row below the lowest subdiagonal entry that is rounding. The matrix has entries up to
 * 1, so the square of rounding is negligible beside any diagonal. */
static long split(block b)
{
    long k = b.last;
    while (k > 0 &&
           fabs(*at(b, k, k - 1)) >
               DBL_EPSILON * (fabs(*at(b, k, k)) + fabs(*at(b, k - 1, k - 1)) + DBL_EPSILON))
        k--;
    if (k > 0)
        *at(b, k, k - 1) = 0;
    return k;
}

/* The eigenvalues of the block's last two rows and columns. */
static void corner_values(block b, hz_complex *values)
{
    const double *upper = at(b, b.last - 1, b.last - 1), *lower = upper + b.n,
                 half = 0.5 * (upper[0] - lower[1]), coupling = upper[1] * lower[0],
                 discriminant = half * half + coupling, root = sqrt(fabs(discriminant)),
                 far = half + copysign(root, half);
    values[0] = discriminant < 0 ? lower[1] + half + I * root : lower[1] + far;
    values[1] = discriminant < 0 ? conj(values[0]) : lower[1] - (far == 0 ? 0 : coupling / far);
}

/* I - u (1, v)^T, which acts on three neighbouring rows or columns. */
typedef struct {
    double u[3], v[2];
} reflection;

/* The one that takes x to (*length, 0, 0). */
static inline reflection reflection_of(const double *x, double *length)
{
    const double norm = copysign(sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]), x[0]),
                 head = x[0] + norm;
    *length = -norm;
    if (fabs(norm) < DBL_EPSILON * DBL_EPSILON * DBL_EPSILON * DBL_EPSILON)
        return (reflection){{0}, {0}}; /* the squares may have underflowed, and x is negligible */
    return (reflection){{head / norm, x[1] / norm, x[2] / norm}, {x[1] / head, x[2] / head}};
}

static inline void reflect(reflection r, double *a, double *b, double *c)
{
    const double sum = *a + r.v[0] * *b + r.v[1] * *c;
    *a -= sum * r.u[0];
    *b -= sum * r.u[1];
    *c -= sum * r.u[2];
}

/* The first column of (H - shifts[0])(H - shifts[1]) makes a bulge, which is chased down and out.
 * The last reflection has x[2] = 0, and so leaves the row and the column after the block as they
 * are; the matrix has a spare one of each. */
HZ_VECTORISED static void sweep(block b, const hz_complex *shifts)
{
    const double *top = at(b, b.first, b.first), below = top[b.n];
    double x[] = {creal((top[0] - shifts[0]) * (top[0] - shifts[1])) + top[1] * below,
                  below * (top[0] - creal(shifts[0]) + (top[b.n + 1] - creal(shifts[1]))),
                  below * top[2 * b.n + 1]};
    hz_scale(3, 1 / (hz_largest(3, x) + DBL_MIN), x);
    for (long k = b.first; k < b.last; k++) {
        double length = 0, *row = at(b, k, 0);
        const reflection r = reflection_of(x, &length);
        for (long i = 0; i < 3 && k > b.first; i++)
            *at(b, k + i, k - 1) = i == 0 ? length : 0;
#pragma omp simd
        for (long j = k; j <= b.last; j++)
            reflect(r, &row[j], &row[b.n + j], &row[2 * b.n + j]);
        for (long i = k + 3 < b.last ? k + 3 : b.last; i >= b.first; i--)
            reflect(r, at(b, i, k), at(b, i, k + 1), at(b, i, k + 2));
        for (long i = 0; i < 3; i++)
            x[i] = k + 1 + i <= b.last ? *at(b, k + 1 + i, k) : 0;
    }
}

static bool iterate(block b, hz_complex *values)
{
    for (int sweeps = 1; b.last >= 0 && sweeps <= MAX_SWEEPS; sweeps++) {
        hz_complex corner[] = {*at(b, b.last, b.last), 0};
        b.first = split(b);
        if (b.first < b.last)
            corner_values(b, corner);
        if (b.last - b.first < 2) {
            values[b.last] = corner[1];
            values[b.first] = corner[0];
            b.last = b.first - 1;
            sweeps = 0;
            continue;
        }
        if (sweeps % EXCEPTIONAL_PERIOD == 0)
            corner[0] = corner[1] =
                *at(b, b.last, b.last) + HZ_GOLDEN * (fabs(*at(b, b.last, b.last - 1)) +
                                                      fabs(*at(b, b.last - 1, b.last - 2)));
        sweep(b, corner);
    }
    return b.last < 0;
}

bool hz_hessenberg_values(const hz_arena *owner, int n, const double *matrix, hz_complex *values)
{
    HZ_SCRATCH(local, owner);
    const block whole = {HZ_NEW(&local, double, (n + 1L) * (n + 1)), n + 1, 0, n - 1};
    const double scale = hz_largest(n * n, matrix) + DBL_MIN;
    if (!whole.h || !isfinite(scale))
        return false;
    for (long i = 0; i < n; i++)
        for (long j = i > 0 ? i - 1 : 0; j < n; j++)
            *at(whole, i, j) = matrix[i * n + j] / scale;
    if (!iterate(whole, values))
        return false;
    for (int k = 0; k < n; k++)
        values[k] *= scale;
    return true;
}

/* The U of H - value I = P L U, with the inverses of its diagonal entries. A pivot below `tiny`
 * becomes that. */
static void triangulate(long n, const double *matrix, hz_complex value, double tiny, hz_complex *u)
{
    for (long j = 0; j < n; j++)
        u[j] = matrix[j];
    u[0] -= value;
    for (long k = 0; k < n; k++) {
        hz_complex *row = &u[k * n], *next = row + n;
        const double *fresh = &matrix[(k + 1) * n], below = k + 1 < n ? fresh[k] : 0;
        const bool exchange = fabs(below) > hz_taxicab(row[k]) + tiny;
        const hz_complex inverse =
                             exchange ? 1 / below : 1 / (hz_taxicab(row[k]) > tiny ? row[k] : tiny),
                         factor = exchange ? row[k] / below : below * inverse;
        row[k] = inverse;
        for (long j = k + 1; exchange && j < n; j++) {
            next[j] = row[j] - factor * fresh[j];
            row[j] = fresh[j];
        }
        for (long j = k + 1; !exchange && j < n; j++)
            next[j] = fresh[j] - factor * row[j];
        if (k + 1 < n && exchange) {
            row[k + 1] -= value;
            next[k + 1] += factor * value;
        } else if (k + 1 < n) {
            next[k + 1] -= value;
        }
    }
}

/* Solves U y = (1, ..., 1), in units of the rounding of the value, which keeps y in range. If it
 * overflows all the same, the result is the bound 1. */
double hz_hessenberg_last_entry(int n, const double *matrix, hz_complex value, hz_complex *work)
{
    const double tiny = DBL_EPSILON * hz_taxicab(value) + DBL_MIN;
    hz_complex *y = work + (long)n * n;
    double square = 0;
    triangulate(n, matrix, value, tiny, work);
    for (long k = n - 1; k >= 0; k--) {
        hz_complex sum = tiny;
        for (long j = n - 1; j > k; j--)
            sum -= work[k * n + j] * y[j];
        y[k] = sum * work[k * n + k];
        square += creal(y[k]) * creal(y[k]) + cimag(y[k]) * cimag(y[k]);
    }
    return isnormal(square) ? cabs(y[n - 1]) / sqrt(square) : 1;
}
