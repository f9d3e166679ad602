/* The matrix is first balanced, B = D^-1 A D, so that opposite entries are equal in size along a
 * spanning tree. Then
 *
 *   - if B is symmetric but for a small E, as for one species that moves between patches, the
 *     eigenvalues are those of a symmetric band, each within a multiple of |E|;
 *   - otherwise they come from the dense QR iteration, which is cubic, since nothing cheaper is
 *     sure to find them all. It forms no vectors: those that the errors need come from inverse
 *     iteration on the sparse matrix. */
#include "numeric/sparse_spectrum.h"

#include "base/vector.h"
#include "numeric/linear.h"
#include "numeric/sparse_lu.h"

#include <lapacke.h>
#include <stdlib.h>

/* The roundings allowed to a product in a residual, and to LAPACK relative to the norm; as in
 * spectrum.c, and as there an error is enlarged n times. */
enum { ROUNDINGS = 4 };

/* A smaller |E| relative to |B| is taken for the blur of the entries. It enters the errors, so this
 * only chooses the method. */
static const double NEARLY_SYMMETRIC = 1e-11;

/* A band is reduced as such while its half-width is under this share of n; by measurement. */
static const double NARROW_BAND = 0.05;

/* Errors here are never below the rounding of the whole matrix. Up to this order, an eigenvalue
 * that this leaves without a side is worth the seconds that hz_spectrum takes. */
enum { MAX_RETRIED_ORDER = 600 };

typedef struct {
    const hz_pattern *pattern;
    int n, count;
    int *rows, *opposite; /* by entry (i, j): i, and the entry (j, i) or -1 */
    hz_interval *entries;
    hz_arena *arena;
} matrix;

static void pair_entries(const matrix *a)
{
    HZ_SCRATCH(local, a->arena);
    int *sources = HZ_NEW(&local, int, a->count), *in_column = HZ_NEW(&local, int, a->n);
    const hz_pattern turned = hz_transpose(&local, a->pattern, sources);
    for (int i = 0; !local.failed && i < a->n; i++) {
        for (int k = turned.starts[i]; k < turned.starts[i + 1]; k++)
            in_column[turned.columns[k]] = sources[k] + 1;
        for (int k = a->pattern->starts[i]; k < a->pattern->starts[i + 1]; k++) {
            a->rows[k] = i;
            a->opposite[k] = in_column[a->pattern->columns[k]] - 1;
        }
        for (int k = turned.starts[i]; k < turned.starts[i + 1]; k++)
            in_column[turned.columns[k]] = 0;
    }
}

/* ln D, since D itself may overflow along a chain with drift. */
static void tree_scales(const matrix *a, double *logs)
{
    HZ_SCRATCH(local, a->arena);
    int *queue = HZ_NEW(&local, int, a->n), count = 1;
    bool *reached = HZ_NEW(&local, bool, a->n);
    if (local.failed)
        return;
    reached[0] = true;
    for (int head = 0; head < count; head++)
        for (int k = a->pattern->starts[queue[head]]; k < a->pattern->starts[queue[head] + 1];
             k++) {
            const int j = a->pattern->columns[k], back = a->opposite[k];
            if (reached[j])
                continue;
            reached[queue[count++] = j] = true;
            logs[j] = logs[queue[head]];
            if (back >= 0 && hz_sign(a->entries[k]) && hz_sign(a->entries[back]))
                logs[j] += 0.5 * log(fabs(hz_middle(a->entries[back]) / hz_middle(a->entries[k])));
        }
}

/* Keeps the scaling unless it makes the matrix larger, as it may round a cycle. */
static void balance(matrix *a)
{
    double *logs = HZ_NEW(a->arena, double, a->n), before = 0, after = 0;
    hz_interval *scaled = HZ_COPY(a->arena, a->entries, a->count);
    if (a->arena->failed)
        return;
    tree_scales(a, logs);
    for (int k = 0; k < a->count; k++) {
        const double shift = logs[a->pattern->columns[k]] - logs[a->rows[k]];
        if (shift == 0)
            continue;
        scaled[k] =
            hz_interval_mul(scaled[k], hz_interval_monotone(exp, hz_widen(shift, shift, 1)));
        before += hz_magnitude(a->entries[k]);
        after += hz_magnitude(scaled[k]);
    }
    if (after < before)
        a->entries = scaled;
}

static double symmetric_part(const matrix *a, int k)
{
    return a->opposite[k] < 0
               ? 0
               : 0.5 * hz_middle(a->entries[k]) + 0.5 * hz_middle(a->entries[a->opposite[k]]);
}

/* The largest sum of a row or a column, which bounds the 2-norm: of B, or of E. */
static double norm_of(const matrix *a, bool asymmetry)
{
    HZ_SCRATCH(local, a->arena);
    double *sums = HZ_NEW(&local, double, 2L * a->n);
    if (local.failed)
        return NAN;
    for (int k = 0; k < a->count; k++) {
        const double size = hz_magnitude(
            hz_interval_sub(a->entries[k], hz_point(asymmetry ? symmetric_part(a, k) : 0)));
        sums[a->rows[k]] += size;
        sums[a->n + a->pattern->columns[k]] += size;
    }
    return hz_largest(2 * a->n, sums);
}

/* Of the symmetric part. */
static bool symmetric_eigenvalues(const matrix *a, double *values)
{
    const int n = a->n, room = 40 * n; /* enough for the blocked algorithm */
    HZ_SCRATCH(local, a->arena);
    const hz_block_order order = hz_narrow_blocks(&local, a->pattern);
    int *place = HZ_NEW(&local, int, n), half = 0;
    if (local.failed)
        return false;
    for (int k = 0; k < n; k++)
        place[order.members[k]] = k;
    for (int k = 0; k < a->count; k++)
        half = hz_max(half, abs(place[a->rows[k]] - place[a->pattern->columns[k]]));
    const bool banded = half < NARROW_BAND * n;
    const int height = banded ? half + 1 : n;
    double *lower = HZ_NEW(&local, double, (long)height *n), *work = HZ_NEW(&local, double, room);
    if (local.failed)
        return false;
    for (int k = 0; k < a->count; k++) {
        const long i = place[a->rows[k]], j = place[a->pattern->columns[k]];
        if (i >= j)
            lower[j * height + (banded ? i - j : i)] = symmetric_part(a, k);
    }
    return (banded ? LAPACKE_dsbev_work(LAPACK_COL_MAJOR, 'N', 'L', n, half, lower, height, values,
                                        NULL, 1, work)
                   : LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', n, lower, n, values, work,
                                        room)) == 0;
}

static bool symmetric_spectrum(const matrix *a, double error, hz_eigenvalue *values)
{
    double *found = HZ_NEW(a->arena, double, a->n);
    if (!found || !symmetric_eigenvalues(a, found))
        return false;
    for (int k = 0; k < a->n; k++)
        values[k] = (hz_eigenvalue){found[k], 0, error};
    return true;
}

/* How far the entries reach below the diagonal, or above it. */
static int bandwidth(const matrix *a, bool below)
{
    int width = 0;
    for (int k = 0; k < a->count; k++)
        width = hz_max(width, (a->rows[k] - a->pattern->columns[k]) * (below ? 1 : -1));
    return width;
}

/* A loop, or its transpose, is a Hessenberg matrix already. The entries receive LAPACK's balance,
 * which is by powers of two. */
static bool qr_eigenvalues(const matrix *a, hz_eigenvalue *values)
{
    const int n = a->n, room = 80 * n + 8192; /* enough for the blocked algorithms */
    const bool turn = bandwidth(a, true) > 1, reduced = bandwidth(a, !turn) <= 1;
    HZ_SCRATCH(local, a->arena);
    double *dense = HZ_NEW(&local, double, (long)n *n), *work = HZ_NEW(&local, double, room),
           *scales = HZ_NEW(&local, double, n), *re = HZ_NEW(&local, double, n),
           *im = HZ_NEW(&local, double, n);
    int low = 0, high = 0;
    if (local.failed)
        return false;
    for (int k = 0; k < a->count; k++) {
        const long i = a->rows[k], j = a->pattern->columns[k];
        dense[turn ? i * n + j : j * n + i] = hz_middle(a->entries[k]);
    }
    if (LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', n, dense, n, &low, &high, scales) != 0 ||
        (!reduced && LAPACKE_dgehrd_work(LAPACK_COL_MAJOR, n, 1, n, dense, n, re, work, room)) ||
        LAPACKE_dhseqr_work(LAPACK_COL_MAJOR, 'E', 'N', n, 1, n, dense, n, re, im, NULL, 1, work,
                            room) != 0)
        return false;
    for (int k = 0; k < a->count; k++) {
        const double ratio = scales[a->pattern->columns[k]] / scales[a->rows[k]];
        a->entries[k] = hz_interval_mul(a->entries[k], hz_point(turn ? 1 / ratio : ratio));
    }
    for (int k = 0; k < n; k++)
        values[k] = (hz_eigenvalue){re[k], im[k], INFINITY};
    return true;
}

/* B - (x + i y) I as a real matrix, on vectors whose real and imaginary parts alternate. Each row
 * begins with its diagonal, and then its entry of y. The transpose is that of the adjoint. */
typedef struct {
    hz_sparse_plan plan;
    hz_sparse_lu *lu;
    double *entries, *diagonal, *right, *left;
} shifted_matrix;

static bool open_shifted(const matrix *a, shifted_matrix *shifted)
{
    const long n = a->n, most = 4 * n + 2L * a->count;
    const hz_pattern pattern = {2 * a->n, HZ_NEW(a->arena, int, 2 * n + 1),
                                HZ_NEW(a->arena, int, most)};
    *shifted = (shifted_matrix){.entries = HZ_NEW(a->arena, double, most),
                                .diagonal = HZ_NEW(a->arena, double, n),
                                .right = HZ_NEW(a->arena, double, 2 * n),
                                .left = HZ_NEW(a->arena, double, 2 * n)};
    if (a->arena->failed)
        return false;
    for (int row = 0, at = 0; row < 2 * n; row++) {
        pattern.columns[at++] = row;
        pattern.columns[at++] = row ^ 1;
        for (int k = a->pattern->starts[row / 2]; k < a->pattern->starts[row / 2 + 1]; k++)
            if (a->pattern->columns[k] == row / 2) {
                shifted->diagonal[row / 2] = hz_middle(a->entries[k]);
            } else {
                pattern.columns[at] = 2 * a->pattern->columns[k] + row % 2;
                shifted->entries[at++] = hz_middle(a->entries[k]);
            }
        pattern.starts[row + 1] = at;
    }
    shifted->plan = hz_plan_sparse(a->arena, pattern);
    shifted->lu = hz_sparse_lu_new(a->arena, &shifted->plan);
    return !a->arena->failed;
}

static bool factor_shifted(const shifted_matrix *shifted, double x, double y)
{
    for (int row = 0; row < shifted->plan.pattern.n; row++) {
        double *entries = &shifted->entries[shifted->plan.pattern.starts[row]];
        entries[0] = shifted->diagonal[row / 2] - x;
        entries[1] = row % 2 ? -y : y;
    }
    return hz_sparse_factor(shifted->lu, shifted->entries) > 0;
}

/* The weakest singular vectors of the shifted matrix. They are eigenvectors of one very near B. */
static void find_vectors(const shifted_matrix *shifted)
{
    const int length = shifted->plan.pattern.n;
    uint64_t seed = 1;
    for (int i = 0; i < length; i++)
        shifted->right[i] = hz_random(&seed) - 0.5;
    hz_sparse_solve(shifted->lu, shifted->right);
    hz_scale(length, 1 / hz_largest(length, shifted->right), shifted->right);
    hz_copy(length, shifted->right, shifted->left);
    hz_sparse_solve_transposed(shifted->lu, shifted->left);
    hz_scale(length, 1 / hz_largest(length, shifted->left), shifted->left);
    hz_copy(length, shifted->left, shifted->right);
    hz_sparse_solve(shifted->lu, shifted->right);
    hz_scale(length, 1 / hz_largest(length, shifted->right), shifted->right);
}

static hz_complex component(const double *vector, long i)
{
    return vector[2 * i] + vector[2 * i + 1] * I;
}

/* The estimate of spectrum.c: n |p|^T (R |q| + |B q - value q|) / |p^H q|. */
static double first_order_error(const matrix *a, const shifted_matrix *shifted, hz_complex value)
{
    double bound = 0;
    hz_complex overlap = 0;
    for (int i = 0; i < a->n; i++) {
        const hz_complex p = component(shifted->left, i), q = component(shifted->right, i);
        hz_complex residual = -value * q;
        double spread = 0;
        for (int k = a->pattern->starts[i]; k < a->pattern->starts[i + 1]; k++) {
            const hz_complex other = component(shifted->right, a->pattern->columns[k]);
            const hz_interval entry = a->entries[k];
            residual += hz_middle(entry) * other;
            spread += (0.5 * hz_width(entry) + ROUNDINGS * DBL_EPSILON * hz_magnitude(entry)) *
                      hz_taxicab(other);
        }
        bound += hz_taxicab(p) * (spread + hz_taxicab(residual));
        overlap += conj(p) * q;
    }
    return a->n * bound / cabs(overlap);
}

/* Within the rounding of the whole, two computed values could lead to the vectors of one true one.
 * So that is added. */
static bool general_spectrum(const matrix *a, hz_eigenvalue *values)
{
    shifted_matrix shifted;
    if (!qr_eigenvalues(a, values) || !open_shifted(a, &shifted))
        return false;
    const double rounding = ROUNDINGS * DBL_EPSILON * norm_of(a, false);
    for (hz_eigenvalue *value = values; value < values + a->n; value++) {
        if (value->im < 0) { /* LAPACK lists it after its conjugate */
            value->error = value[-1].error;
        } else if (factor_shifted(&shifted, value->re, value->im) ||
                   factor_shifted(&shifted, value->re + rounding, value->im)) {
            find_vectors(&shifted);
            const double error = first_order_error(a, &shifted, value->re + value->im * I);
            value->error = isnan(error) ? INFINITY : error + a->n * rounding;
        }
    }
    return true;
}

static void dense_spectrum(const matrix *a, const hz_interval *entries, hz_eigenvalue *values)
{
    hz_interval *dense = HZ_NEW(a->arena, hz_interval, (long)a->n * a->n);
    if (!dense)
        return;
    for (int k = 0; k < a->count; k++)
        dense[(long)a->rows[k] * a->n + a->pattern->columns[k]] = entries[k];
    hz_spectrum(a->arena, a->n, dense, values);
}

void hz_sparse_spectrum(const hz_arena *owner, const hz_pattern *pattern,
                        const hz_interval *entries, hz_eigenvalue *values)
{
    const int n = pattern->n, count = hz_entry_count(pattern);
    HZ_SCRATCH(local, owner);
    matrix a = {.pattern = pattern,
                .n = n,
                .count = count,
                .rows = HZ_NEW(&local, int, count),
                .opposite = HZ_NEW(&local, int, count),
                .entries = HZ_COPY(&local, entries, count),
                .arena = &local};
    for (int k = 0; k < n; k++)
        values[k] = (hz_eigenvalue){NAN, NAN, NAN};
    pair_entries(&a);
    if (local.failed || !isfinite(norm_of(&a, false)))
        return;
    balance(&a);
    const double norm = norm_of(&a, false), asymmetry = norm_of(&a, true);
    bool decided =
        asymmetry <= NEARLY_SYMMETRIC * norm
            ? symmetric_spectrum(&a, n * (2 * asymmetry + ROUNDINGS * DBL_EPSILON * norm), values)
            : general_spectrum(&a, values);
    for (int k = 0; k < n; k++)
        decided &= hz_side(values[k]) != 0;
    if (!decided && n <= MAX_RETRIED_ORDER)
        dense_spectrum(&a, entries, values);
}
