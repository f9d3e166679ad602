/* LAPACK reads our rows as columns, so it factors the transpose. It then pivots across the
 * unknowns, which callers keep in comparable units. */
#include "numeric/linear.h"

#include "base/vector.h"

#include <lapacke.h>

/* Up to this order, a call of LAPACK costs more than its arithmetic, and takes a lock. */
enum { SMALL_ORDER = 12 };

/* Stands for a zero pivot, relative to the largest entry. It is far below rounding, so the null
 * vector dominates a solve, and far above underflow, so the solve stays finite. */
static const double TINY_PIVOT = 1e-30;

hz_lu hz_lu_new(hz_arena *arena, int n)
{
    return (hz_lu){n, HZ_NEW(arena, double, (long)n *n), HZ_NEW(arena, double, n),
                   HZ_NEW(arena, int, n)};
}

static void swap(double *a, double *b)
{
    const double held = *a;
    *a = *b;
    *b = held;
}

/* What dgetrf does, with its storage: a[j n + i] is entry (i, j) of the transpose, P A^T = L U. */
static bool factor_small(long n, double *a, int *pivots)
{
    bool regular = true;
    for (long k = 0; k < n; k++) {
        double *column = &a[k * n];
        long pivot = k;
        for (long i = k + 1; i < n; i++)
            pivot = fabs(column[i]) > fabs(column[pivot]) ? i : pivot;
        pivots[k] = (int)pivot + 1;
        for (long j = 0; pivot != k && j < n; j++)
            swap(&a[j * n + k], &a[j * n + pivot]);
        regular &= column[k] != 0;
        for (long i = k + 1; column[k] != 0 && i < n; i++)
            column[i] /= column[k];
        for (long j = k + 1; j < n; j++)
            if (a[j * n + k] != 0)
                hz_axpy((int)(n - k - 1), -a[j * n + k], &column[k + 1], &a[j * n + k + 1]);
    }
    return regular;
}

/* A x = U^T L^T P x = b */
static void solve_small(int n, const double *a, const int *pivots, double *x)
{
    for (long k = 0; k < n; k++)
        x[k] = (x[k] - hz_dot((int)k, &a[k * n], x)) / a[k * n + k];
    for (long k = n - 1; k >= 0; k--)
        x[k] -= hz_dot((int)(n - k - 1), &a[k * n + k + 1], &x[k + 1]);
    for (long k = n - 1; k >= 0; k--)
        swap(&x[k], &x[pivots[k] - 1]);
}

bool hz_lu_factor(const hz_lu *lu, const double *matrix)
{
    const int n = lu->n;
    bool finite = true;
    for (long i = 0; i < n; i++) {
        const double largest = hz_largest(n, &matrix[i * n]);
        finite = finite && isfinite(largest);
        lu->row_scales[i] = hz_row_scale(largest);
        for (long j = 0; j < n; j++)
            lu->factors[i * n + j] = matrix[i * n + j] * lu->row_scales[i];
        lu->pivots[i] = (int)i + 1;
    }
    if (!finite || n == 0)
        return finite;
    const bool regular = n <= SMALL_ORDER ? factor_small(n, lu->factors, lu->pivots)
                                          : LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, lu->factors,
                                                                n, lu->pivots) == 0;
    for (long i = 0; !regular && i < n; i++)
        if (lu->factors[i * n + i] == 0)
            lu->factors[i * n + i] = TINY_PIVOT;
    return regular;
}

static void scale_rows(const hz_lu *lu, double *x)
{
    for (int i = 0; i < lu->n; i++)
        x[i] *= lu->row_scales[i];
}

void hz_lu_solve(const hz_lu *lu, double *right)
{
    scale_rows(lu, right);
    if (lu->n <= SMALL_ORDER)
        solve_small(lu->n, lu->factors, lu->pivots, right);
    else
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', lu->n, 1, lu->factors, lu->n, lu->pivots, right,
                            lu->n);
}

void hz_lu_invert(const hz_lu *lu, double *inverse)
{
    const int n = lu->n;
    for (long i = 0; i < (long)n * n; i++)
        inverse[i] = i / n == i % n;
    if (n <= SMALL_ORDER) {
        for (long j = 0; j < n; j++)
            hz_lu_solve(lu, &inverse[j * n]);
        for (long i = 0; i < n; i++)
            for (long j = 0; j < i; j++)
                swap(&inverse[i * n + j], &inverse[j * n + i]);
        return;
    }
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, n, lu->factors, n, lu->pivots, inverse, n);
    for (long i = 0; i < n; i++)
        scale_rows(lu, &inverse[i * n]);
}

int hz_lu_sign(const hz_lu *lu)
{
    int sign = 1;
    for (long i = 0; i < lu->n; i++)
        if ((lu->factors[i * lu->n + i] < 0) != (lu->pivots[i] != i + 1))
            sign = -sign;
    return sign;
}

hz_wide hz_lu_determinant(const hz_lu *lu)
{
    hz_wide determinant = {hz_lu_sign(lu), 0};
    for (long i = 0; i < lu->n; i++)
        determinant.log += log(fabs(lu->factors[i * lu->n + i]) / lu->row_scales[i]);
    return determinant;
}

bool hz_svd(const hz_arena *owner, int n, const double *matrix, double *values, double *left,
            double *right)
{
    HZ_SCRATCH(local, owner);
    double *copy = HZ_COPY(&local, matrix, (long)n * n),
           *transposed = HZ_NEW(&local, double, (long)n *n);
    const int room = 70 * n + 64; /* enough for the blocked algorithm */
    double *work = HZ_NEW(&local, double, room);
    const bool done = work && isfinite(hz_largest(n * n, matrix)) &&
                      LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'A', 'A', n, n, copy, n, values, right,
                                          n, transposed, n, work, room) == 0;
    for (long i = 0; done && i < (long)n * n; i++)
        left[i] = transposed[i % n * n + i / n];

    return done;
}

/* LAPACK stores a conjugate pair as two real vectors. */
static void unpack_vectors(int n, const double *imaginary, const double *packed, double sign,
                           hz_complex *vectors)
{
    for (long k = 0; k < n; k++)
        for (long i = 0; i < n; i++) {
            const long first = imaginary[k] < 0 ? k - 1 : k;
            const double part =
                imaginary[k] == 0 ? 0
                                  : copysign(1, imaginary[k]) * sign * packed[(first + 1) * n + i];
            vectors[k * n + i] = packed[first * n + i] + I * part;
        }
}

bool hz_eigen(const hz_arena *owner, int n, const double *matrix, hz_complex *values,
              hz_complex *left, hz_complex *right, double *scales)
{
    HZ_SCRATCH(local, owner);
    const long square = (long)n * n;
    const int room = 40 * n + 64; /* enough for the blocked algorithm */
    const char job = left ? 'V' : 'N';
    double *columns = HZ_NEW(&local, double, (left ? 3 : 1) * square + room);
    double *real = HZ_NEW(&local, double, n), *imaginary = HZ_NEW(&local, double, n),
           *balance = HZ_NEW(&local, double, n), *unused = HZ_NEW(&local, double, n), norm = 0;
    int low = 0, high = 0, none = 0;
    bool done = !local.failed && isfinite(hz_largest(n * n, matrix));
    for (long i = 0; done && i < square; i++)
        columns[room + i] = matrix[i % n * n + i / n];
    double *packed_left = done && left ? columns + room + square : NULL,
           *packed_right = packed_left ? packed_left + square : NULL;
    done =
        done && LAPACKE_dgeevx_work(LAPACK_COL_MAJOR, 'S', job, job, 'N', n, columns + room, n,
                                    real, imaginary, packed_left, n, packed_right, n, &low, &high,
                                    balance, &norm, unused, unused, columns, room, &none) == 0;
    for (int k = 0; k < n; k++)
        values[k] = done ? real[k] + I * imaginary[k] : NAN;
    if (done && left) {
        unpack_vectors(n, imaginary, packed_left, -1, left);
        unpack_vectors(n, imaginary, packed_right, 1, right);
    }
    if (done && scales)
        hz_copy(n, balance, scales);

    return done;
}

void hz_multiply(int rows, int columns, const double *matrix, const double *x, double *y)
{
    for (long i = 0; i < rows; i++)
        y[i] = hz_dot(columns, &matrix[i * columns], x);
}

double hz_fastest_rate(long n, const double *a)
{
    double rate = 0;
    for (long i = 0; i < n; i++) {
        double sum = 0;
        for (long j = 0; j < n; j++)
            sum += sqrt(fabs(a[i * n + j] * a[j * n + i]));
        rate = fmax(rate, sum);
    }
    return rate;
}

void hz_matrix_product(long n, const double *restrict a, const double *restrict b,
                       double *restrict product)
{
    for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++) {
            double sum = 0;
            for (long k = 0; k < n; k++)
                sum += a[i * n + k] * b[k * n + j];
            product[i * n + j] = sum;
        }
}
