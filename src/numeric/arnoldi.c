/* With B = (A - s)^-1, m steps of Arnoldi give an orthonormal V and a Hessenberg H with
 *
 *     B V = V H + h v e_m^T.
 *
 * An eigenpair (theta, y) of H, with |y| = 1, has the residual r = h |y_m|. It stands for the
 * eigenvalue z = s + 1/theta of A, with an error of about r / |theta|^2. For a shift s + i w,
 *
 *     B = ((A - s)^2 + w^2)^-1,     z = s - sqrt(1/theta - w^2),
 *
 * where the root is that to the left of s, as the whole spectrum is. */
#include "numeric/arnoldi.h"

#include "base/vector.h"
#include "numeric/hessenberg.h"

#include <assert.h>
#include <float.h>
#include <stdlib.h>

/* Limits of work, by judgement. A Krylov space of dimension m costs n m^2 to build, and the dense
 * QR algorithm n^3. */
enum { FIRST_DIMENSION = 40, MAX_DIMENSION = 320, MAX_SHIFTS = 40, MAX_DENSE_ORDER = 900 };

/* A new vector that keeps only this share of the diagonal entry beside it is rounding: the space is
 * invariant, and goes on in a fresh direction. */
static const double BREAKDOWN = 1e-13;

/* A Ritz value has converged when its error is this small, relative to its distance from the shift.
 */
static const double RITZ_TOLERANCE = 1e-10;

/* A Ritz value that has not converged lies inside its cluster, whose edge may be this much nearer.
 */
static const double CLUSTER_MARGIN = 0.05;

/* The residual only estimates a Ritz value's error, so a multiple of it is taken; a judgement. */
static const double RITZ_SAFETY = 10;

/* The least error of an eigenvalue: so many roundings of the largest entry, for the factorisation,
 * and this share of the shift, for the way back from the inverse. Both are judgements. */
static const double FACTOR_ROUNDINGS = 50, SHIFT_ERROR = 1e-11;

/* The shift clears the bound on the spectrum by this share of the bound, and by this multiple of
 * max |A| / n^2, the scale of the slowest modes of diffusion. Much nearer, one eigenvalue could
 * swamp the rest; much farther, their inverses would cluster. */
static const double SHIFT_CLEARANCE = 0.1, SLOW_MODES = 10;

/* The next shift counts on this share of the last one's reach, so that the two overlap. After a
 * shift that leaves a gap, the step is divided by RETREAT. */
static const double EXPECTED_REACH = 0.9, RETREAT = 4;

/* The relative error that the dense method assumes in each entry; a judgement. */
static const double ENTRY_ERROR = 1e-12;

/* The search must be complete this far left of the axis, as a share of the shift's distance. */
static const double STRIP_MARGIN = 0.02;

/* A similarity by field, so that Gershgorin's bound does not depend on the fields' units. */
static void balance(hz_arena *scratch, const hz_band *matrix, int fields)
{
    HZ_SCRATCH(local, scratch);
    double *coupling = HZ_NEW(&local, double, (long)fields *fields),
           *scales = HZ_NEW(&local, double, fields);
    hz_complex *unused = HZ_NEW(&local, hz_complex, fields);
    if (local.failed)
        return;
    for (int i = 0; i < matrix->n; i++)
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++)
            coupling[i % fields * fields + j % fields] +=
                i % fields == j % fields ? 0 : fabs(*hz_band_at(matrix, i, j));
    if (!hz_eigen(&local, fields, coupling, unused, NULL, NULL, scales))
        return;
    for (int i = 0; i < matrix->n; i++)
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++)
            *hz_band_at(matrix, i, j) *= scales[j % fields] / scales[i % fields];
}

/* Every eigenvalue has a real part below `right`, and an imaginary part within `height`. */
typedef struct {
    double right, height;
} strip;

/* Gershgorin's discs of the matrix, of its symmetric part and of its skew part (Bendixson). */
static strip bound_spectrum(const hz_band *matrix)
{
    double plain = -INFINITY, symmetric = -INFINITY, skew = 0;
    for (int i = 0; i < matrix->n; i++) {
        double edge = *hz_band_at(matrix, i, i), symmetric_edge = edge, skew_radius = 0;
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++) {
            if (j == i)
                continue;
            const double a = *hz_band_at(matrix, i, j), b = *hz_band_at(matrix, j, i);
            edge += fabs(a);
            symmetric_edge += 0.5 * fabs(a + b);
            skew_radius += 0.5 * fabs(a - b);
        }
        plain = fmax(plain, edge);
        symmetric = fmax(symmetric, symmetric_edge);
        skew = fmax(skew, skew_radius);
    }
    return (strip){fmin(plain, symmetric), skew};
}

typedef struct {
    hz_band_lu lu;
    hz_complex shift, *work; /* the work only for a complex shift */
    int n, dimension;
    double *basis[MAX_DIMENSION + 1], *columns[MAX_DIMENSION]; /* of the Hessenberg matrix */
    uint64_t seed;
} krylov;

/* A scalar product in so many partial sums, which do not depend on the width of the vectors. */
enum { LANES = 4 };
static inline double product_by_lanes(int n, const double *x, const double *y)
{
    double even[LANES] = {0}, odd[LANES] = {0};
    int k = 0;
    for (; k + 2 * LANES <= n; k += 2 * LANES)
#pragma GCC unroll 4
        for (int lane = 0; lane < LANES; lane++) {
            even[lane] += x[k + lane] * y[k + lane];
            odd[lane] += x[k + LANES + lane] * y[k + LANES + lane];
        }
    double sum = hz_dot(n - k, x + k, y + k);
    for (int lane = 0; lane < LANES; lane++)
        sum += even[lane] + odd[lane];
    return sum;
}

/* Gram-Schmidt, twice. Returns the length that is left. */
HZ_VECTORISED static double orthogonalise(const krylov *space, int count, double *vector,
                                          double *shares)
{
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < count; i++) {
            const double *other = space->basis[i],
                         share = product_by_lanes(space->n, other, vector);
#pragma omp simd
            for (int k = 0; k < space->n; k++)
                vector[k] -= share * other[k];
            if (shares)
                shares[i] += share;
        }
    const double length = hz_norm(space->n, vector);
    hz_scale(space->n, length > 0 ? 1 / length : 0, vector);
    return length;
}

static void fresh_direction(krylov *space, int index)
{
    for (int k = 0; k < space->n; k++)
        space->basis[index][k] = hz_random(&space->seed) - 0.5;
    orthogonalise(space, index, space->basis[index], NULL);
}

/* (A - s)^-1, or for the shift s + i w the real operator ((A - s)^2 + w^2)^-1, which is the
 * imaginary part of the complex inverse, over w. */
static void apply_inverse(const krylov *space, double *vector)
{
    if (!space->work) {
        hz_band_solve(&space->lu, vector);
        return;
    }
    for (int k = 0; k < space->n; k++)
        space->work[k] = vector[k];
    hz_band_solve_complex(&space->lu, false, space->work);
    for (int k = 0; k < space->n; k++)
        vector[k] = cimag(space->work[k]) / cimag(space->shift);
}

static bool extend(hz_arena *scratch, krylov *space, int dimension)
{
    assert(dimension <= MAX_DIMENSION && dimension <= space->n);
    for (int j = space->dimension; j < dimension; space->dimension = ++j) {
        double *column = space->columns[j] = HZ_NEW(scratch, double, j + 2),
               *next = space->basis[j + 1] = HZ_COPY(scratch, space->basis[j], space->n);
        if (!next)
            return false;
        apply_inverse(space, next);
        column[j + 1] = orthogonalise(space, j + 1, next, column);
        if (column[j + 1] < BREAKDOWN * fabs(column[j])) {
            column[j + 1] = 0;
            fresh_direction(space, j + 1);
        }
    }
    return true;
}

/* What one shift has found: every eigenvalue z with |z - s| < reach, or for a complex shift with
 * |(z - s)^2 + w^2| < reach. */
typedef struct {
    hz_complex shift;
    double reach;
    int count;
    hz_eigenvalue *values;
} neighbourhood;

static int largest_first(const void *left, const void *right)
{
    const hz_complex a = *(const hz_complex *)left, b = *(const hz_complex *)right;
    const double first = creal(a * conj(a)), second = creal(b * conj(b));
    return first != second ? hz_ascending(&second, &first)
                           : (cimag(a) < cimag(b)) - (cimag(a) > cimag(b));
}

/* How near the shift an eigenvalue may hide behind a Ritz value that has not converged. */
static double nearest_hidden(const krylov *space, double distance, double error)
{
    return distance / (1 + error / distance + (cimag(space->shift) == 0 ? 0 : CLUSTER_MARGIN));
}

/* Fills the errors of the sorted Ritz values, as far out as they can matter. Returns the distance
 * within which none is missing. */
static double converged_reach(hz_arena *scratch, const krylov *space, const double *hessenberg,
                              const hz_complex *inverses, double *errors)
{
    const int m = space->dimension;
    hz_complex *work = HZ_NEW(scratch, hz_complex, m * (m + 1L));
    double reach = work ? 1 / cabs(inverses[m - 1]) : 0;
    for (int k = 0; work && k < m; k++) {
        const double distance = 1 / cabs(inverses[k]),
                     worst = space->columns[m - 1][m] * distance * distance;
        if (nearest_hidden(space, distance, worst) >= reach)
            break;
        errors[k] = k > 0 && inverses[k] == conj(inverses[k - 1])
                        ? errors[k - 1]
                        : worst * hz_hessenberg_last_entry(m, hessenberg, inverses[k], work);
        if (errors[k] > RITZ_TOLERANCE * distance)
            reach = fmin(reach, nearest_hidden(space, distance, errors[k]));
    }
    return reach * (1 - RITZ_SAFETY * RITZ_TOLERANCE);
}

/* The converged Ritz values nearest the shift are trusted, up to the first that has not converged.
 */
static neighbourhood ritz_values(hz_arena *scratch, const krylov *space, double rounding)
{
    const int m = space->dimension;
    const double w = cimag(space->shift);
    HZ_SCRATCH(local, scratch);
    neighbourhood near = {space->shift, 0, 0, HZ_NEW(scratch, hz_eigenvalue, m)};
    double *hessenberg = HZ_NEW(&local, double, (long)m *m), *errors = HZ_NEW(&local, double, m);
    hz_complex *inverses = HZ_NEW(&local, hz_complex, m);
    for (int j = 0; inverses && j < m; j++)
        for (int i = 0; i < hz_min(m, j + 2); i++)
            hessenberg[(long)i * m + j] = space->columns[j][i];
    if (!inverses || !near.values || !hz_hessenberg_values(&local, m, hessenberg, inverses))
        return near;
    qsort(inverses, (size_t)m, sizeof *inverses, largest_first);
    near.reach =
        m == space->n ? INFINITY : converged_reach(&local, space, hessenberg, inverses, errors);
    for (int k = 0; k < m; k++) {
        const hz_complex offset = w == 0 ? 1 / inverses[k] : -csqrt(1 / inverses[k] - w * w);
        if (1 / cabs(inverses[k]) < near.reach)
            near.values[near.count++] =
                (hz_eigenvalue){creal(space->shift + offset), cimag(offset),
                                RITZ_SAFETY * errors[k] / (w == 0 ? 1 : cabs(offset)) + rounding};
    }
    hz_sort_spectrum(near.count, near.values);
    return near;
}

/* The heights at which the neighbourhood holds all points from real part `left` up to the shift.
 * For a complex shift they solve (d^2 + (y - w)^2)(d^2 + (y + w)^2) = reach^2. */
static hz_interval heights_covered(neighbourhood near, double left)
{
    const double d = creal(near.shift) - left, w = cimag(near.shift);
    if (w == 0)
        return (hz_interval){0, sqrt(near.reach * near.reach - d * d)};
    const double root = sqrt(near.reach * near.reach - 4 * d * d * w * w);
    return (hz_interval){sqrt(fmax(0, w * w - d * d - root)), sqrt(w * w - d * d + root)};
}

typedef struct {
    hz_arena *scratch;
    const hz_band *matrix;
    double rounding;
    int wanted;     /* values, from the real shift */
    double left;    /* for a complex shift, the strip's left edge, */
    double covered; /* and the height up to which the strip is known */
} spectral_search;

static bool suffices(const spectral_search *search, neighbourhood near)
{
    if (cimag(near.shift) == 0)
        return near.count >= search->wanted;
    const hz_interval heights = heights_covered(near, search->left);
    return heights.lo <= search->covered && heights.hi > search->covered;
}

static neighbourhood explore(const spectral_search *search, hz_complex shift)
{
    const int n = search->matrix->n, most = hz_min(n, MAX_DIMENSION);
    HZ_SCRATCH(local, search->scratch);
    krylov space = {.lu = hz_band_lu_new(&local, search->matrix, cimag(shift) != 0),
                    .shift = shift,
                    .work = cimag(shift) != 0 ? HZ_NEW(&local, hz_complex, n) : NULL,
                    .n = n,
                    .basis = {HZ_NEW(&local, double, n)},
                    .seed = 11};
    neighbourhood near = {.shift = shift};
    if (local.failed || !hz_band_factor(&space.lu, search->matrix, shift))
        return near;
    fresh_direction(&space, 0);
    for (int dimension = FIRST_DIMENSION; !suffices(search, near) && space.dimension < most &&
                                          extend(&local, &space, hz_min(dimension, most));
         dimension += dimension / 2)
        near = ritz_values(search->scratch, &space, search->rounding);
    return near;
}

/* Puts the value among the `count` rightmost. */
static void insert(hz_eigenvalue value, int count, hz_eigenvalue *values)
{
    if (!(value.re <= values[count - 1].re))
        values[count - 1] = value;
    hz_sort_spectrum(count, values);
}

/* Covers the strip from search->covered upward. Each shift lies as far above what is known as the
 * last one reached above itself. */
static void climb(spectral_search *search, double right, double top, int count,
                  hz_eigenvalue *values)
{
    double step = search->covered;
    for (int shifts = 0; shifts < MAX_SHIFTS && search->covered < top; shifts++) {
        const neighbourhood near = explore(search, right + I * fmin(top, search->covered + step));
        if (!suffices(search, near)) {
            step /= RETREAT;
            continue;
        }
        const double reached = heights_covered(near, search->left).hi;
        for (int k = 0; k < near.count; k++)
            if (near.values[k].re > search->left && fabs(near.values[k].im) >= search->covered &&
                fabs(near.values[k].im) < reached)
                insert(near.values[k], count, values);
        step = fmax(step / 2, EXPECTED_REACH * (reached - cimag(near.shift)));
        search->covered = reached;
    }
}

static double by_shifts(hz_arena *scratch, const hz_band *matrix, int count, hz_eigenvalue *values)
{
    const strip bounds = bound_spectrum(matrix);
    const double norm = hz_largest(matrix->n * (2 * matrix->half + 1), matrix->entries),
                 shift = bounds.right + SHIFT_CLEARANCE * fabs(bounds.right) +
                         SLOW_MODES * norm / matrix->n / matrix->n + DBL_MIN;
    spectral_search search = {.scratch = scratch,
                              .matrix = matrix,
                              .rounding =
                                  FACTOR_ROUNDINGS * DBL_EPSILON * norm + SHIFT_ERROR * fabs(shift),
                              .wanted = count};
    const neighbourhood near = explore(&search, shift);
    for (int k = 0; k < count; k++)
        values[k] = k < near.count ? near.values[k] : (hz_eigenvalue){NAN, NAN, NAN};
    if (near.count == 0)
        return bounds.right;
    const double last = values[hz_min(count, near.count) - 1].re, axis = fmin(values[0].re, 0),
                 whole = shift - sqrt(near.reach * near.reach - bounds.height * bounds.height);
    search.left = fmax(last, axis - STRIP_MARGIN * (shift - axis));
    if (whole <= search.left)
        return fmax(whole, count == matrix->n ? -INFINITY : last);
    /* The disc of the real shift also holds some of the strip above that, which would come twice.
     */
    search.covered = heights_covered(near, search.left).hi;
    for (int k = 0; k < count; k++)
        if (values[k].re > search.left && fabs(values[k].im) >= search.covered)
            values[k].re = NAN;
    hz_sort_spectrum(count, values);
    climb(&search, shift, bounds.height, count, values);
    if (search.covered >= bounds.height)
        return fmax(search.left, values[count - 1].re);
    if (bounds.right >= 0 && hz_side(values[0]) <= 0)
        values[count - 1] = (hz_eigenvalue){NAN, NAN, NAN};
    return bounds.right;
}

/* The QR algorithm on the whole matrix. */
static double densely(hz_arena *scratch, const hz_band *matrix, int count, hz_eigenvalue *values)
{
    const long n = matrix->n;
    HZ_SCRATCH(local, scratch);
    hz_interval *dense = HZ_NEW(&local, hz_interval, n * n);
    hz_eigenvalue *all = HZ_NEW(&local, hz_eigenvalue, n);
    if (local.failed)
        return INFINITY;
    for (int i = 0; i < n; i++)
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++)
            dense[i * n + j] =
                hz_around(*hz_band_at(matrix, i, j), ENTRY_ERROR * fabs(*hz_band_at(matrix, i, j)));
    hz_spectrum(&local, matrix->n, dense, all);
    hz_sort_spectrum(matrix->n, all);
    for (int k = 0; k < count; k++)
        values[k] = all[k];
    if (isnan(all[n - 1].re))
        return INFINITY;
    return count == n ? -INFINITY : all[count - 1].re;
}

double hz_rightmost(hz_arena *scratch, const hz_band *matrix, int fields, int count,
                    hz_eigenvalue *values)
{
    assert(fields > 0 && matrix->n % fields == 0);
    assert(count > 0 && count <= matrix->n);
    balance(scratch, matrix, fields);
    const double complete_to = by_shifts(scratch, matrix, count, values);
    const bool undecided = isnan(values[count - 1].re) && hz_side(values[0]) <= 0;
    return undecided && matrix->n <= MAX_DENSE_ORDER ? densely(scratch, matrix, count, values)
                                                     : complete_to;
}
