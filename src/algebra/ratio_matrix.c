#include "algebra/ratio_matrix.h"

/* Past this order, 2^n minors are too many. */
enum { MAX_CHARPOLY_ORDER = 8 };

static long length_of(hz_ratio a)
{
    return a.top->length + a.bottom->length;
}

static hz_ratio less_product(hz_ring *ring, hz_ratio a, hz_ratio b, hz_ratio c)
{
    return hz_poly_is_zero(b.top) || hz_poly_is_zero(c.top)
               ? a
               : hz_ratio_operate(ring, HZ_OP_SUB, a, hz_ratio_operate(ring, HZ_OP_MUL, b, c));
}

/* Gauss's elimination in the first n columns, by the shortest pivots. Returns the sign of the
 * permutation, or 0 if the rank is below n. */
static int triangularise(hz_ring *ring, long rows, long n, long width, hz_ratio *a)
{
    int sign = 1;
    for (long k = 0; k < n; k++) {
        long best = -1;
        for (long i = k; i < rows; i++)
            if (!hz_poly_is_zero(a[i * width + k].top) &&
                (best < 0 || length_of(a[i * width + k]) < length_of(a[best * width + k])))
                best = i;
        if (best < 0)
            return 0;
        sign = best == k ? sign : -sign;
        for (long j = 0; j < width; j++) {
            const hz_ratio kept = a[k * width + j];
            a[k * width + j] = a[best * width + j];
            a[best * width + j] = kept;
        }
        for (long i = k + 1; i < rows; i++) {
            const hz_ratio factor =
                hz_ratio_operate(ring, HZ_OP_DIV, a[i * width + k], a[k * width + k]);
            for (long j = k + 1; j < width; j++)
                a[i * width + j] = less_product(ring, a[i * width + j], factor, a[k * width + j]);
        }
    }
    return sign;
}

hz_ratio hz_principal_minor(hz_ring *ring, int n, const hz_ratio *a, uint64_t chosen)
{
    HZ_SCRATCH(local, &ring->arena);
    hz_ratio *part = HZ_NEW(&local, hz_ratio, (long)n * n);
    long count = 0, size = 0;
    for (int i = 0; part && i < n; i++) {
        size += (long)(chosen >> i & 1);
        for (int j = 0; j < n; j++)
            if (chosen >> i & chosen >> j & 1)
                part[count++] = a[i * n + j];
    }
    hz_ratio product =
        hz_ratio_integer(ring, part ? triangularise(ring, size, size, size, part) : 0);
    for (long k = 0; k < size && !hz_poly_is_zero(product.top); k++)
        product = hz_ratio_operate(ring, HZ_OP_MUL, product, part[k * size + k]);
    return product;
}

/* c[k] is (-1)^k times the sum of the principal minors of order k. */
void hz_ratio_charpoly(hz_ring *ring, int n, const hz_ratio *a, hz_ratio *c)
{
    for (int k = 0; k <= n; k++)
        c[k] = hz_ratio_integer(ring, k == 0);
    for (unsigned chosen = 1; chosen < 1U << n; chosen++) {
        const int k = __builtin_popcount(chosen);
        c[k] = hz_ratio_operate(ring, k % 2 ? HZ_OP_SUB : HZ_OP_ADD, c[k],
                                hz_principal_minor(ring, n, a, chosen));
    }
}

hz_ratio *hz_ratio_solve(hz_ring *ring, int rows, int n, const hz_ratio *a, const hz_ratio *b)
{
    const long width = n + 1;
    HZ_SCRATCH(local, &ring->arena);
    hz_ratio *whole = HZ_NEW(&local, hz_ratio, rows * width),
             *x = HZ_NEW(&ring->arena, hz_ratio, width);
    for (long at = 0; whole && at < rows * width; at++)
        whole[at] = at % width < n ? a[at / width * n + at % width] : b[at / width];
    if (!whole || !x || !triangularise(ring, rows, n, width, whole))
        return NULL;
    for (long i = n - 1; i >= 0; i--) {
        x[i] = whole[i * width + n];
        for (long j = i + 1; j < n; j++)
            x[i] = less_product(ring, x[i], whole[i * width + j], x[j]);
        x[i] = hz_ratio_operate(ring, HZ_OP_DIV, x[i], whole[i * width + i]);
    }
    return hz_ring_exhausted(ring) ? NULL : x;
}

hz_ratio *hz_ratio_transpose(hz_ring *ring, int n, const hz_ratio *a)
{
    hz_ratio *turned = HZ_NEW(&ring->arena, hz_ratio, (long)n * n);
    for (int at = 0; turned && at < n * n; at++)
        turned[at] = a[at % n * n + at / n];
    return turned;
}

hz_generation_matrix hz_next_generation_matrix(hz_ring *ring, int n, const hz_ratio *f,
                                               const hz_ratio *v)
{
    hz_ints rows = {0};
    for (int at = 0; at < n * n; at++)
        if (!hz_poly_is_zero(f[at].top) &&
            (rows.count == 0 || rows.items[rows.count - 1] != at / n))
            HZ_APPEND(&ring->arena, rows, at / n);
    const int m = rows.count;
    const hz_ratio *turned = hz_ratio_transpose(ring, n, v);
    hz_ratio *k = HZ_NEW(&ring->arena, hz_ratio, (long)m * m + 1);
    for (int i = 0; k && i < m; i++) {
        const hz_ratio *row = hz_ratio_solve(ring, n, n, turned, &f[(long)rows.items[i] * n]);
        for (int j = 0; row && j < m; j++)
            k[i * m + j] = row[rows.items[j]];
        k = row ? k : NULL;
    }
    return (hz_generation_matrix){m, k};
}

hz_radical hz_spectral_radius(hz_ring *ring, hz_generation_matrix k)
{
    hz_ratio c[MAX_CHARPOLY_ORDER + 1];
    hz_radical radius = {hz_ratio_integer(ring, 0), 1};
    int terms = 0;
    if (!k.entries || k.size > MAX_CHARPOLY_ORDER)
        return (hz_radical){0};
    hz_ratio_charpoly(ring, k.size, k.entries, c);
    for (int j = 1; j <= k.size; j++)
        if (!hz_poly_is_zero(c[j].top)) {
            radius = (hz_radical){hz_ratio_neg(ring, c[j]), j};
            terms++;
        }
    return terms <= 1 && !hz_ring_exhausted(ring) ? radius : (hz_radical){0};
}
