/* The characteristic polynomial by Berkowitz's recurrence, and its Hurwitz determinants both as
 * enclosures and as plain numbers. */
#include "numeric/routh.h"

#include "numeric/linear.h"

#include <assert.h>

/* Whether the product is exactly zero, as most are in a large Jacobian. */
static bool annuls(hz_interval x, hz_interval y)
{
    return x.lo == 0 && x.hi == 0 && !hz_is_empty(y);
}

static hz_interval dot(int n, const hz_interval *x, const hz_interval *y)
{
    hz_interval sum = hz_point(0);
    for (int i = 0; i < n; i++)
        if (!annuls(x[i], y[i]) && !annuls(y[i], x[i]))
            sum = hz_interval_add(sum, hz_interval_mul(x[i], y[i]));
    return sum;
}

/* Berkowitz's division-free recurrence. The polynomial of a leading submatrix [M C; R d] is that of
 * M, convolved with 1, -d, -R C, -R M C, ...; `series` holds those without their signs. */
void hz_charpoly(int n, const hz_interval *matrix, hz_interval *a)
{
    assert(n >= 0 && n <= HZ_MAX_ROUTH_ORDER);
    hz_interval series[HZ_MAX_ROUTH_ORDER + 1], columns[2][HZ_MAX_ROUTH_ORDER];
    a[0] = hz_point(1);
    for (long k = 0; k < n; k++) {
        series[1] = matrix[k * n + k];
        for (long i = 0; i < k; i++)
            columns[0][i] = matrix[i * n + k];
        for (int power = 0; power < k; power++) {
            series[power + 2] = dot((int)k, &matrix[k * n], columns[power % 2]);
            for (long i = 0; i < k && power + 1 < k; i++)
                columns[1 - power % 2][i] = dot((int)k, &matrix[i * n], columns[power % 2]);
        }
        a[k + 1] = hz_point(0);
        for (long i = k + 1; i > 0; i--)
            for (long j = 0; j < i; j++)
                a[i] = hz_interval_sub(a[i], j ? hz_interval_mul(series[i - j], a[j]) : series[i]);
    }
}

void hz_polynomial_product(int n, hz_interval *a, int m, const hz_interval *b)
{
    for (int k = n + m; k >= 0; k--) {
        hz_interval sum = hz_point(0);
        for (int j = 0; j <= m && j <= k; j++)
            if (k - j <= n)
                sum = hz_interval_add(sum, hz_interval_mul(a[k - j], b[j]));
        a[k] = sum;
    }
}

/* The table is kept in one array: after step k its two current rows interleave from entry k.
 * The first column holds H(k) / H(k - 1). */
void hz_hurwitz_enclosures(int n, const hz_interval *a, hz_interval *minors)
{
    assert(n >= 0 && n <= HZ_MAX_ROUTH_ORDER);
    hz_interval table[HZ_MAX_ROUTH_ORDER + 1];
    for (int i = 0; i <= n; i++)
        table[i] = a[i];
    for (int k = 1; k <= n; k++) {
        minors[k - 1] = k == 1                   ? table[1]
                        : hz_sign(minors[k - 2]) ? hz_interval_mul(minors[k - 2], table[k])
                                                 : HZ_ENTIRE;
        const hz_interval ratio =
            hz_sign(table[k]) ? hz_interval_div(table[k - 1], table[k]) : HZ_ENTIRE;
        for (int i = k + 1; i < n; i += 2)
            table[i] = hz_interval_sub(table[i], hz_interval_mul(ratio, table[i + 1]));
    }
}

/* H(k) is the leading minor of order k of the matrix with entries a[2 j + 1 - i]:
 *
 *     a1  a3  a5  ...
 *     a0  a2  a4  ...
 *     0   a1  a3  ...
 */
void hz_hurwitz_values(int n, const double *a, double *minors)
{
    assert(n >= 0 && n <= HZ_MAX_ROUTH_ORDER);
    double matrix[HZ_MAX_ROUTH_ORDER * HZ_MAX_ROUTH_ORDER], scales[HZ_MAX_ROUTH_ORDER];
    int pivots[HZ_MAX_ROUTH_ORDER];
    for (int k = 1; k <= n; k++) {
        const hz_lu lu = {k, matrix, scales, pivots};
        for (int i = 0; i < k * k; i++) {
            const int index = 2 * (i % k) + 1 - i / k;
            matrix[i] = index >= 0 && index <= n ? a[index] : 0;
        }
        const bool regular = hz_lu_factor(&lu, matrix);
        const hz_wide determinant = hz_lu_determinant(&lu);
        minors[k - 1] = regular                     ? determinant.sign * exp(determinant.log)
                        : isfinite(determinant.log) ? 0
                                                    : NAN;
    }
}

/* The changes of sign in 1, H1, H2/H1, ..., Hn/H(n-1), for a[0] > 0. */
int hz_count_unstable(int n, const hz_interval *minors)
{
    int changes = 0, previous = 1;
    for (int k = 0; k < n; k++) {
        const int sign = hz_sign(minors[k]) * (k ? hz_sign(minors[k - 1]) : 1);
        if (sign == 0)
            return -1;
        changes += sign != previous;
        previous = sign;
    }
    return changes;
}

void hz_disc_to_half_plane(int n, hz_interval *a)
{
    for (int k = 0; k <= n; k++)
        a[k] = hz_interval_mul(a[k], hz_point(ldexp(1, n - k)));
    for (int pass = 0; pass < n; pass++) /* Taylor's shift of the reversed polynomial, by -1 */
        for (int k = n - 1; k >= pass; k--)
            a[k] = hz_interval_sub(a[k], a[k + 1]);
    for (int k = n; k >= 0; k--)
        a[k] = k == 0 ? hz_point(1) : hz_interval_div(a[k], a[0]);
}
