/* Narrow real bands are factored and solved here, in the storage of LAPACK, which does the rest. */
#include "numeric/band.h"

#include "base/vector.h"

#include <assert.h>
#include <float.h>
#include <lapacke.h>
#include <stdlib.h>

/* A bordered matrix is solved as dense up to the order DENSE_PER_HALF half + DENSE_ORDER. There the
 * band saves little, and dense pivoting is the safer; the break-even is a judgement. */
enum { DENSE_PER_HALF = 6, DENSE_ORDER = 12 };

/* Up to this half-width, LAPACK's calls of the BLAS for each column cost more than the arithmetic.
 */
enum { NARROW = 12 };

/* The unblocked factorisations, which LAPACKE lacks. The blocked ones call them for any band under
 * 64 wide, but first take up to 130 kB of stack, which is more than a thread may have. */
#define DGBTF2 LAPACK_GLOBAL(dgbtf2, DGBTF2)
#define ZGBTF2 LAPACK_GLOBAL(zgbtf2, ZGBTF2)
void DGBTF2(const int *rows, const int *columns, const int *below, const int *above, double *band,
            const int *height, int *pivots, int *singular);
void ZGBTF2(const int *rows, const int *columns, const int *below, const int *above,
            hz_complex *band, const int *height, int *pivots, int *singular);

hz_band hz_band_new(hz_arena *arena, int n, int half)
{
    return (hz_band){n, half, HZ_NEW(arena, double, n *(2L * half + 1))};
}

void hz_band_clear(const hz_band *matrix)
{
    hz_fill(matrix->n * (2 * matrix->half + 1), 0, matrix->entries);
}

void hz_band_evaluate(const hz_band *matrix, const hz_sparse *jacobian, const double *point,
                      double *work)
{
    assert(jacobian->half <= matrix->half);
    hz_band_clear(matrix);
    hz_run(&jacobian->tape, point, work);
    for (int k = 0; k < jacobian->entries.count; k++)
        *hz_band_at(matrix, jacobian->rows.items[k], jacobian->columns.items[k]) = work[k];
}

void hz_band_multiply(const hz_band *matrix, const double *x, double *y)
{
    for (int i = 0; i < matrix->n; i++) {
        const int first = hz_band_first(matrix, i);
        y[i] = hz_dot(hz_band_end(matrix, i) - first, hz_band_at(matrix, i, first), x + first);
    }
}

void hz_band_scale_columns(const hz_band *matrix, const double *scales)
{
    for (int i = 0; i < matrix->n; i++)
        for (int j = hz_band_first(matrix, i); j < hz_band_end(matrix, i); j++)
            *hz_band_at(matrix, i, j) *= scales[j];
}

void hz_band_expand(const hz_band *matrix, int stride, double *dense)
{
    assert(stride >= matrix->n);
    for (int i = 0; i < matrix->n; i++)
        for (int j = 0; j < matrix->n; j++)
            dense[(long)i * stride + j] =
                abs(i - j) <= matrix->half ? *hz_band_at(matrix, i, j) : 0;
}

hz_band_lu hz_band_lu_new(hz_arena *arena, const hz_band *like, bool complex_valued)
{
    const long size = like->n * (3L * like->half + 1);
    return (hz_band_lu){like->n, like->half, complex_valued ? NULL : HZ_NEW(arena, double, size),
                        complex_valued ? HZ_NEW(arena, hz_complex, size) : NULL,
                        HZ_NEW(arena, int, like->n)};
}

/* Entry (j, j) of real factors. Entry (j + i, j) lies i after it. */
static double *diagonal_of(const hz_band_lu *lu, long j)
{
    return &lu->real[j * (3 * lu->half + 1) + 2L * lu->half];
}

/* What dgbtf2 does. True if a pivot is zero. */
static bool factor_narrow(const hz_band_lu *lu)
{
    bool singular = false;
    for (int j = 0; j < lu->n; j++)
        hz_fill(lu->half, 0, diagonal_of(lu, j) - 2L * lu->half);
    for (int j = 0, last = 0; j < lu->n; j++) {
        double *column = diagonal_of(lu, j);
        const int below = hz_min(lu->half, lu->n - 1 - j);
        int pivot = 0;
        for (int i = 1; i <= below; i++)
            pivot = fabs(column[i]) > fabs(column[pivot]) ? i : pivot;
        lu->pivots[j] = j + pivot + 1;
        singular |= column[pivot] == 0;
        if (column[pivot] == 0)
            continue;
        last = hz_max(last, hz_min(j + pivot + lu->half, lu->n - 1));
        for (int k = j; k <= last; k++) {
            double *target = diagonal_of(lu, k) - (k - j);
            const double chosen = target[pivot];
            target[pivot] = target[0];
            target[0] = chosen;
            if (k == j)
                hz_scale(below, 1 / chosen, column + 1);
            else
                hz_axpy(below, -chosen, column + 1, target + 1);
        }
    }
    return singular;
}

/* What dgbtrs does. Each unknown waits for the last, which is therefore kept out of memory. */
static void solve_narrow(const hz_band_lu *lu, double *x)
{
    const int n = lu->n, half = lu->half;
    double next = x[0];
    for (int j = 0; j + 1 < n; j++) {
        const double *column = diagonal_of(lu, j);
        double known = next;
        if (lu->pivots[j] != j + 1) {
            known = x[lu->pivots[j] - 1];
            x[lu->pivots[j] - 1] = next;
        }
        x[j] = known;
        next = x[j + 1] - known * column[1];
        hz_axpy(hz_min(half, n - 1 - j) - 1, -known, column + 2, &x[j + 2]);
    }
    for (int j = n - 1; j > 0; j--) {
        const int above = hz_min(2 * half, j);
        const double *column = diagonal_of(lu, j), known = x[j] = next * (1 / *column);
        next = x[j - 1] - known * column[-1];
        hz_axpy(above - 1, -known, column - above, &x[j - above]);
    }
    x[0] = next / *diagonal_of(lu, 0);
}

/* LAPACK keeps entry (i, j) in row 2 half + i - j of column j. The first `half` rows are for the
 * fill of pivoting. With half = 1:
 *
 *     .    .    +    +
 *     .    a01  a12  a23
 *     a00  a11  a22  a33
 *     a10  a21  a32  .
 */
bool hz_band_factor(const hz_band_lu *lu, const hz_band *matrix, hz_complex shift)
{
    assert(lu->n == matrix->n && lu->half == matrix->half);
    assert(!lu->real || cimag(shift) == 0);
    const int n = lu->n, half = lu->half, height = 3 * half + 1;
    /* A zero pivot becomes one of the size of rounding: refinement can undo that, but not less. */
    const double largest = hz_largest(n * (2 * half + 1), matrix->entries),
                 tiny = DBL_EPSILON * (largest > 0 ? largest : 1);
    if (!isfinite(largest) || n == 0)
        return n == 0;
    for (int j = 0; j < n; j++)
        for (int i = hz_band_first(matrix, j); i < hz_band_end(matrix, j); i++) {
            const long at = (long)j * height + 2L * half + i - j;
            if (lu->real)
                lu->real[at] = *hz_band_at(matrix, i, j) - (i == j ? creal(shift) : 0);
            else
                lu->cplx[at] = *hz_band_at(matrix, i, j) - (i == j ? shift : 0);
        }
    int singular = 0;
    if (lu->real && half <= NARROW)
        singular = factor_narrow(lu);
    else if (lu->real)
        DGBTF2(&n, &n, &half, &half, lu->real, &height, lu->pivots, &singular);
    else
        ZGBTF2(&n, &n, &half, &half, lu->cplx, &height, lu->pivots, &singular);
    for (long at = 2L * half; singular && at < (long)n * height; at += height) {
        if (lu->real && lu->real[at] == 0)
            lu->real[at] = tiny;
        if (lu->cplx && lu->cplx[at] == 0)
            lu->cplx[at] = tiny;
    }
    return true;
}

void hz_band_solve(const hz_band_lu *lu, double *right)
{
    assert(!lu->cplx);
    if (lu->half == 0)
        for (int j = 0; j < lu->n; j++)
            right[j] /= lu->real[j];
    else if (lu->n > 0 && lu->half <= NARROW)
        solve_narrow(lu, right);
    else if (lu->n > 0)
        LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', lu->n, lu->half, lu->half, 1, lu->real,
                            3 * lu->half + 1, lu->pivots, right, lu->n);
}

void hz_band_solve_complex(const hz_band_lu *lu, bool transposed, hz_complex *right)
{
    assert(!lu->real);
    LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, transposed ? 'T' : 'N', lu->n, lu->half, lu->half, 1,
                        lu->cplx, 3 * lu->half + 1, lu->pivots, right, lu->n);
}

hz_bordered hz_bordered_new(hz_arena *arena, int n, int half)
{
    hz_bordered system = {.matrix = hz_band_new(arena, n, half),
                          .column = HZ_NEW(arena, double, n),
                          .row = HZ_NEW(arena, double, n + 1),
                          .eliminated = HZ_NEW(arena, double, n),
                          .residual = HZ_NEW(arena, double, n + 1),
                          .product = HZ_NEW(arena, double, n + 1)};
    if (n > DENSE_PER_HALF * half + DENSE_ORDER)
        system.banded = hz_band_lu_new(arena, &system.matrix, false);
    else
        system.dense = hz_lu_new(arena, n + 1);
    return system;
}

bool hz_bordered_factor(const hz_bordered *system, const double *row)
{
    const int n = system->matrix.n;
    hz_copy(n + 1, row, system->row);
    if (system->dense.n == 0) {
        hz_copy(n, system->column, system->eliminated);
        if (!hz_band_factor(&system->banded, &system->matrix, 0))
            return false;
        hz_band_solve(&system->banded, system->eliminated);
        return true;
    }
    double *dense = system->dense.factors;
    hz_band_expand(&system->matrix, n + 1, dense);
    for (long i = 0; i < n; i++)
        dense[i * (n + 1) + n] = system->column[i];
    hz_copy(n + 1, row, &dense[(long)n * (n + 1)]);
    return hz_lu_factor(&system->dense, dense);
}

/* With v = A^-1 b, which is `eliminated`:
 *
 *     [ A    b ] [ x ]   [ f ]        y = (g - c . A^-1 f) / (d - c . v)
 *     [ c^T  d ] [ y ] = [ g ]        x = A^-1 f - y v
 */
static void eliminate(const hz_bordered *system, double *right)
{
    const int n = system->matrix.n;
    hz_band_solve(&system->banded, right);
    right[n] = (right[n] - hz_dot(n, system->row, right)) /
               (system->row[n] - hz_dot(n, system->row, system->eliminated));
    hz_axpy(n, -right[n], system->eliminated, right);
}

void hz_bordered_solve(const hz_bordered *system, double *right)
{
    const int n = system->matrix.n;
    if (system->dense.n > 0) {
        hz_lu_solve(&system->dense, right);
        return;
    }
    double *residual = system->residual, *product = system->product;
    hz_copy(n + 1, right, residual);
    eliminate(system, right);
    hz_band_multiply(&system->matrix, right, product);
    hz_axpy(n, right[n], system->column, product);
    product[n] = hz_dot(n + 1, system->row, right);
    hz_axpy(n + 1, -1, product, residual);
    eliminate(system, residual);
    hz_axpy(n + 1, 1, residual, right);
}
