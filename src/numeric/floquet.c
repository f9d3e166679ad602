/* An orthonormal frame is carried round the product M = A_m ... A_1, by A_k Q_(k-1) = Q_k R_k. Then
 *
 *     Q_0^T M Q_0 = C R_m ... R_1,     with the closure C = Q_0^T Q_m.
 *
 * Each sweep starts from the last one's Q_m, so C tends to be block diagonal, with one block for
 * each cluster of moduli:
 *
 *         [ x . . ]          [ x x x ]
 *     C = [ . x x ]    R_k = [ . x x ]
 *         [ . x x ]          [ . . x ]
 *
 * The eigenvalues are then those of the products of the diagonal blocks, each at its own scale. */
#include "numeric/floquet.h"

#include "base/vector.h"
#include "numeric/linear.h"

#include <assert.h>

/* Each sweep shrinks the coupling of two multipliers by the ratio of their moduli. So four part
 * those that are three decades apart, and nearer ones lose little in a plain product. */
enum { SWEEPS = 4 };

/* Entries of the orthogonal closure below this are dropped. That perturbs the product by as much,
 * relatively, which is less than the error of its factors. */
static const double DECOUPLED = 1e-11;

/* A block's product is rescaled outside these sizes, long before it could leave the doubles. */
static const double LARGE_PRODUCT = 1e50, SMALL_PRODUCT = 1e-50;

/* A Q = Q' R, by modified Gram-Schmidt. A second pass restores the orthogonality that cancellation
 * takes from the first. The frames hold their vectors as rows. */
static void advance_frame(int n, const double *factor, const double *frame, double *next,
                          double *triangle)
{
    hz_fill(n * n, 0, triangle);
    for (long j = 0; j < n; j++) {
        double *vector = &next[j * n];
        hz_multiply(n, n, factor, &frame[j * n], vector);
        for (int pass = 0; pass < 2; pass++)
            for (long i = 0; i < j; i++) {
                const double share = hz_dot(n, &next[i * n], vector);
                hz_axpy(n, -share, &next[i * n], vector);
                triangle[i * n + j] += share;
            }
        triangle[j * n + j] = hz_norm(n, vector);
        hz_scale(n, 1 / triangle[j * n + j], vector);
    }
}

/* The eigenvalues of one diagonal block of closure times the product of the triangles. */
static void block_spectrum(hz_arena *scratch, int n, int first, int size, int count,
                           const double *triangles, const double *closure, double *work,
                           hz_eigenvalue *logarithms)
{
    assert(first >= 0 && size > 0 && first + size <= n);
    const long square = (long)size * size;
    double *product = work, *factor = work + square, *next = work + 2 * square, log_scale = 0;
    hz_complex *values = HZ_NEW(scratch, hz_complex, size);
    if (!values)
        return;
    for (long i = 0; i < square; i++)
        product[i] = i / size == i % size;
    for (long k = 0; k <= count; k++) {
        const double *whole = k < count ? &triangles[k * n * n] : closure;
        for (long i = 0; i < size; i++)
            hz_copy(size, &whole[(first + i) * n + first], &factor[i * size]);
        hz_matrix_product(size, factor, product, next);
        const double largest = hz_largest(size * size, next),
                     scale = largest > LARGE_PRODUCT || largest < SMALL_PRODUCT ? largest : 1;
        log_scale += scale == 1 ? 0 : log(scale);
        for (long i = 0; i < square; i++)
            product[i] = next[i] / scale;
    }
    values[0] = product[0];
    if (size > 1)
        hz_eigen(scratch, size, product, values, NULL, NULL, NULL);
    for (int i = 0; i < size; i++)
        logarithms[first + i] = (hz_eigenvalue){
            log_scale + log(cabs(values[i])),
            cimag(values[i]) == 0 ? (creal(values[i]) < 0) * HZ_PI : carg(values[i]), 0};
}

static bool splits_before(int n, const double *closure, int row)
{
    for (long i = row; i < n; i++)
        if (!(hz_largest(row, &closure[i * n]) < DECOUPLED))
            return false;
    return true;
}

/* Orthogonal iteration. The frame converges wherever moduli are far apart, which is just where the
 * plain product would fail; moduli that are close stay in one block. */
static void coupled_spectrum(hz_arena *scratch, int n, int count, const double *factors,
                             hz_eigenvalue *logarithms)
{
    const long square = (long)n * n;
    double *triangles = HZ_NEW(scratch, double, (count + 7) * square);
    for (int i = 0; i < n; i++)
        logarithms[i] = (hz_eigenvalue){NAN, NAN, NAN};
    if (!triangles || n == 0)
        return;
    double *start = triangles + count * square, *frame = start + square, *next = frame + square,
           *closure = next + square, *work = closure + square;
    uint64_t seed = 2;
    for (long i = 0; i < square; i++) {
        start[i] = i / n == i % n;
        closure[i] = start[i] + hz_random(&seed) - 0.5;
    }
    advance_frame(n, closure, start, frame, work); /* a random frame */
    for (int sweep = 0; sweep < (n > 1 ? SWEEPS : 1); sweep++) {
        hz_copy(n * n, frame, start);
        for (long k = 0; k < count; k++) {
            advance_frame(n, &factors[k * square], frame, next, &triangles[k * square]);
            hz_copy(n * n, next, frame);
        }
    }
    for (long i = 0; i < square; i++)
        closure[i] = hz_dot(n, &start[i / n * n], &frame[i % n * n]);
    for (int first = 0, end = 1; end <= n; end++)
        if (end == n || splits_before(n, closure, end)) {
            block_spectrum(scratch, n, first, end - first, count, triangles, closure, work,
                           logarithms);
            first = end;
        }
}

/* Labels each state by the least one that some factor couples it to, through any chain. */
static void label_groups(int n, int count, const double *factors, int *labels)
{
    for (int i = 0; i < n; i++)
        labels[i] = i;
    for (long at = 0; at < (long)n * n; at++) {
        const int a = labels[at / n], b = labels[at % n];
        bool coupled = false;
        for (long k = 0; a != b && !coupled && k < count; k++)
            coupled = factors[k * n * n + at] != 0;
        for (int i = 0; coupled && i < n; i++)
            labels[i] = labels[i] == hz_max(a, b) ? hz_min(a, b) : labels[i];
    }
}

/* States that are not coupled go apart. One that swings by a factor of 1e100 within the period
 * would otherwise magnify the rounding of the others by as much. */
void hz_product_spectrum(hz_arena *scratch, int n, int count, const double *factors,
                         hz_eigenvalue *logarithms)
{
    int *labels = HZ_NEW(scratch, int, n), found = 0;
    double *part = HZ_NEW(scratch, double, (long)count *n *n);
    if (!part)
        return;
    label_groups(n, count, factors, labels);
    for (int group = 0; group < n; group++) {
        long filled = 0;
        int size = 0;
        for (int i = 0; i < n; i++)
            size += labels[i] == group;
        for (long k = 0; size > 0 && k < count; k++)
            for (long i = 0; i < n; i++)
                for (long j = 0; j < n; j++)
                    if (labels[i] == group && labels[j] == group)
                        part[filled++] = factors[(k * n + i) * n + j];
        coupled_spectrum(scratch, size, count, part, &logarithms[found]);
        found += size;
    }
    hz_sort_spectrum(n, logarithms);
}
