#include "numeric/arnoldi.h"

#include "base/vector.h"

#include <float.h>

enum { FIRST_DIMENSION = 40, MAX_DIMENSION = 320 };

/* A similarity by field, so that Gershgorin's bound does not depend on the fields' units. */
static void balance(hz_arena *scratch, const hz_band *matrix, int fields)
{
    HZ_SCRATCH(local, scratch);
    double *coupling = HZ_NEW(scratch, double, (long)fields *fields),
           *scales = HZ_NEW(&local, double, fields);
    hz_complex *unused = HZ_NEW(&local, hz_complex, fields);
    if (local.failed)
        return;
    for (int i = 0; coupling && i < matrix->n; i++)
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++)
            coupling[i % fields * fields + j % fields] +=
                i % fields == j % fields ? 0 : fabs(*hz_band_at(matrix, i, j));
    if (!coupling || !hz_eigen(scratch, fields, coupling, unused, NULL, NULL, scales))
        return;
    for (int i = 0; i < matrix->n; i++)
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++)
            *hz_band_at(matrix, i, j) *= scales[j % fields] / scales[i % fields];
}

static double right_of_spectrum(const hz_band *matrix, double norm)
{
    double bound = -INFINITY;
    for (int i = 0; i < matrix->n; i++) {
        double edge = 0;
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++)
            edge += i == j ? *hz_band_at(matrix, i, j) : fabs(*hz_band_at(matrix, i, j));
        bound = fmax(bound, edge);
    }
    return bound + 0.1 * fabs(bound) + 10 * norm / matrix->n / matrix->n + DBL_MIN;
}

typedef struct {
    hz_band_lu lu;
    int n, dimension;
    double *basis[MAX_DIMENSION + 1], *columns[MAX_DIMENSION]; /* of the Hessenberg matrix */
    uint64_t seed;
} krylov;

/* Gram-Schmidt, twice. Returns the length that is left. */
static double orthogonalise(const krylov *space, int count, double *vector, double *shares)
{
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < count; i++) {
            const double *other = space->basis[i];
            double share = 0;
#pragma omp simd reduction(+ : share)
            for (int k = 0; k < space->n; k++)
                share += other[k] * vector[k];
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

static bool extend(hz_arena *scratch, krylov *space, int dimension)
{
    for (int j = space->dimension; j < dimension; space->dimension = ++j) {
        double *column = space->columns[j] = HZ_NEW(scratch, double, j + 2),
               *next = space->basis[j + 1] = HZ_COPY(scratch, space->basis[j], space->n);
        if (!next)
            return false;
        hz_band_solve(&space->lu, next);
        column[j + 1] = orthogonalise(space, j + 1, next, column);
        if (column[j + 1] < 1e-13 * fabs(column[j])) {
            column[j + 1] = 0;
            fresh_direction(space, j + 1);
        }
    }
    return true;
}

/* The converged Ritz values nearest the shift are trusted; the rightmost of those are wanted.
 * Returns how many there are before the first that has not converged. */
static int ritz_values(hz_arena *scratch, const krylov *space, double shift, double rounding,
                       hz_eigenvalue *values)
{
    const int m = space->dimension;
    double *hessenberg = HZ_NEW(scratch, double, (long)m *m), reach = INFINITY;
    HZ_SCRATCH(local, scratch);
    hz_complex *left = HZ_NEW(scratch, hz_complex, (long)m * m),
               *right = HZ_NEW(scratch, hz_complex, (long)m * m),
               *inverses = HZ_NEW(&local, hz_complex, m);
    if (local.failed)
        return 0;
    for (int j = 0; right && j < m; j++)
        for (int i = 0; i < hz_min(m, j + 2); i++)
            hessenberg[(long)i * m + j] = space->columns[j][i];
    if (!right || !hz_eigen(scratch, m, hessenberg, inverses, left, right, NULL))
        return 0;
    for (long k = 0; k < m; k++) {
        const hz_complex offset = 1 / inverses[k];
        const double error =
            space->columns[m - 1][m] * cabs(right[k * m + m - 1]) * cabs(offset * offset);
        values[k] = (hz_eigenvalue){shift + creal(offset), cimag(offset), 10 * error + rounding};
        reach = error > 1e-10 * cabs(offset) ? fmin(reach, cabs(offset)) : reach;
    }
    int trusted = 0;
    for (int k = 0; k < m; k++)
        if (hypot(values[k].re - shift, values[k].im) < reach * (1 - 1e-9))
            values[trusted++] = values[k];
    hz_sort_spectrum(trusted, values);
    return trusted;
}

void hz_rightmost(hz_arena *scratch, const hz_band *matrix, int fields, int count,
                  hz_eigenvalue *values)
{
    balance(scratch, matrix, fields);
    const double norm = hz_largest(matrix->n * (2 * matrix->half + 1), matrix->entries),
                 shift = right_of_spectrum(matrix, norm);
    krylov space = {.lu = hz_band_lu_new(scratch, matrix, false),
                    .n = matrix->n,
                    .basis = {HZ_NEW(scratch, double, matrix->n)},
                    .seed = 11};
    hz_eigenvalue found[MAX_DIMENSION];
    int trusted = 0;
    if (space.basis[0] && hz_band_factor(&space.lu, matrix, shift)) {
        const int most = hz_min(matrix->n, MAX_DIMENSION);
        fresh_direction(&space, 0);
        for (int dimension = FIRST_DIMENSION; trusted < count && space.dimension < most &&
                                              extend(scratch, &space, hz_min(dimension, most));
             dimension += dimension / 2)
            trusted = ritz_values(scratch, &space, shift,
                                  50 * DBL_EPSILON * norm + 1e-11 * fabs(shift), found);
    }
    for (int k = 0; k < count; k++)
        values[k] = k < trusted ? found[k] : (hz_eigenvalue){NAN, NAN, NAN};
}
