#include "model/matrix.h"

#include <assert.h>
#include <limits.h>

static hz_expr dot(hz_graph *graph, int n, const hz_expr *x, const hz_expr *y)
{
    hz_expr sum = HZ_ZERO;
    for (int i = 0; i < n; i++)
        sum = hz_add(graph, sum, hz_mul(graph, x[i], y[i]));
    return sum;
}

/* Berkowitz: the polynomial of each leading submatrix is that of the one before, convolved with
 * 1, -a, -R C, -R M C, ..., where the submatrix is [M C; R a]. */
void hz_symbolic_charpoly(hz_graph *graph, int n, const hz_expr *matrix, hz_expr *a)
{
    assert(n >= 0 && n <= HZ_MAX_CHARPOLY_SIZE);
    hz_expr series[HZ_MAX_CHARPOLY_SIZE + 1], column[HZ_MAX_CHARPOLY_SIZE],
        next[HZ_MAX_CHARPOLY_SIZE];
    a[0] = series[0] = HZ_ONE;
    for (int k = 0; k < n; k++) {
        series[1] = hz_neg(graph, matrix[k * n + k]);
        for (int i = 0; i < k; i++)
            column[i] = matrix[i * n + k];
        for (int power = 0; power < k; power++) {
            series[power + 2] = hz_neg(graph, dot(graph, k, &matrix[k * n], column));
            for (int i = 0; i < k && power + 1 < k; i++)
                next[i] = dot(graph, k, &matrix[i * n], column);
            for (int i = 0; i < k && power + 1 < k; i++)
                column[i] = next[i];
        }
        a[k + 1] = HZ_ZERO;
        for (int i = k + 1; i > 0; i--)
            for (int j = 0; j < i; j++)
                a[i] = hz_add(graph, a[i], hz_mul(graph, series[i - j], a[j]));
    }
}

/* The minor of the Hurwitz matrix on a set of columns and as many first rows, expanded along
 * its last row. */
static hz_expr hurwitz_minor(hz_graph *graph, int n, const hz_expr *a, unsigned columns,
                             hz_expr *known)
{
    if (known[columns] != HZ_NONE)
        return known[columns];
    const int row = __builtin_popcount(columns) - 1;
    hz_expr sum = HZ_ZERO;
    bool negative = false;
    for (int column = n - 1; column >= 0; column--) {
        const int index = 2 * column + 1 - row;
        if (!(columns >> column & 1))
            continue;
        if (index >= 0 && index <= n) {
            const hz_expr term =
                hz_mul(graph, a[index], hurwitz_minor(graph, n, a, columns ^ 1U << column, known));
            sum = hz_binary(graph, negative ? HZ_OP_SUB : HZ_OP_ADD, sum, term);
        }
        negative = !negative;
    }
    return known[columns] = sum;
}

void hz_symbolic_hurwitz(hz_graph *graph, int n, const hz_expr *a, hz_expr *minors)
{
    assert(n >= 0 && n <= HZ_MAX_SYMBOLIC_SIZE);
    hz_expr known[1 << HZ_MAX_SYMBOLIC_SIZE];
    for (int i = 0; i < HZ_COUNT(known); i++)
        known[i] = i == 0 ? HZ_ONE : HZ_NONE;
    for (int k = 1; k <= n; k++)
        minors[k - 1] = hurwitz_minor(graph, n, a, (1U << k) - 1, known);
}

/* After step k, the two current rows of the table interleave from entry k. */
void hz_symbolic_routh(hz_graph *graph, int n, hz_expr *a)
{
    for (int k = 1; k < n; k++) {
        const hz_expr ratio = hz_div(graph, a[k - 1], a[k]);
        for (int i = k + 1; i < n; i += 2)
            a[i] = hz_sub(graph, a[i], hz_mul(graph, ratio, a[i + 1]));
    }
}

/* Markowitz's rule: the entry whose elimination fills in least. -1 if all are zero. */
static int choose_pivot(int n, const hz_expr *matrix, const bool *row_done, const bool *column_done)
{
    int best = -1, least = INT_MAX;
    for (int at = 0; at < n * n; at++) {
        if (row_done[at / n] || column_done[at % n] || matrix[at] == HZ_ZERO)
            continue;
        int in_row = -1, in_column = -1;
        for (int k = 0; k < n; k++) {
            in_row += !column_done[k] && matrix[at / n * n + k] != HZ_ZERO;
            in_column += !row_done[k] && matrix[k * n + at % n] != HZ_ZERO;
        }
        const int cost = 2 * in_row * in_column + (at / n != at % n);
        if (cost < least) {
            least = cost;
            best = at;
        }
    }
    return best;
}

hz_expr hz_symbolic_solve(hz_graph *graph, int n, hz_expr *matrix, hz_expr *right)
{
    HZ_SCRATCH(local, graph->arena);
    bool *row_done = HZ_NEW(&local, bool, n + 1), *column_done = HZ_NEW(&local, bool, n + 1);
    int *pivots = HZ_NEW(&local, int, n + 1);
    hz_expr determinant = HZ_ONE, *solution = HZ_NEW(&local, hz_expr, n + 1);
    if (local.failed)
        return HZ_ZERO;
    for (int step = 0; step < n; step++) {
        const int at = choose_pivot(n, matrix, row_done, column_done);
        if (at < 0)
            return HZ_ZERO;
        const int row = at / n, column = at % n;
        pivots[step] = at;
        row_done[row] = column_done[column] = true;
        determinant = hz_mul(graph, determinant, matrix[at]);
        for (int i = 0; i < n; i++) {
            const hz_expr factor =
                row_done[i] ? HZ_ZERO : hz_div(graph, matrix[i * n + column], matrix[at]);
            for (int j = 0; j < n; j++)
                matrix[i * n + j] =
                    hz_sub(graph, matrix[i * n + j], hz_mul(graph, factor, matrix[row * n + j]));
            right[i] = hz_sub(graph, right[i], hz_mul(graph, factor, right[row]));
        }
    }
    for (int step = n - 1; step >= 0; step--) {
        const int row = pivots[step] / n;
        solution[pivots[step] % n] =
            hz_div(graph, hz_sub(graph, right[row], dot(graph, n, &matrix[row * n], solution)),
                   matrix[pivots[step]]);
    }
    for (int i = 0; i < n; i++)
        right[i] = solution[i];
    return determinant;
}

void hz_symbolic_half_plane(hz_graph *graph, int n, hz_expr *a)
{
    for (int k = 0; k <= n; k++)
        a[k] = hz_mul(graph, hz_real(graph, ldexp(1, n - k)), a[k]);
    for (int pass = 0; pass < n; pass++)
        for (int k = n - 1; k >= pass; k--)
            a[k] = hz_sub(graph, a[k], a[k + 1]);
}

static hz_expr inner_determinant(hz_graph *graph, int n, const hz_expr *a, int order, hz_op sign)
{
    hz_expr matrix[HZ_MAX_JURY_ORDER * HZ_MAX_JURY_ORDER], polynomial[HZ_MAX_JURY_ORDER];
    for (int i = 0; i < order; i++)
        for (int j = 0, below = i + 1 - order; j < order; j++, below++)
            matrix[i * order + j] = hz_binary(graph, sign, j >= i ? a[j - i] : HZ_ZERO,
                                              below >= 0 ? a[n - below] : HZ_ZERO);
    hz_symbolic_charpoly(graph, order, matrix, polynomial);
    return order % 2 ? hz_sub(graph, HZ_ZERO, polynomial[order]) : polynomial[order];
}

/* Jury's conditions. The roots of p(z) = z^n + a1 z^(n-1) + ... + an lie in the unit disc just when
 * p(1) > 0, (-1)^n p(-1) > 0, and det(X + Y) > 0 and det(X - Y) > 0 for the orders n - 1, n - 3,
 * ... Here X is upper triangular with the rows (1, a1, a2, ...), and Y has an on its antidiagonal,
 * a(n-1) below that, and so on. */
int hz_symbolic_jury(hz_graph *graph, int n, const hz_expr *a, hz_expr *tests)
{
    int count = 2;
    tests[0] = tests[1] = HZ_ONE;
    for (int k = 1; k <= n; k++) {
        tests[0] = hz_add(graph, tests[0], a[k]);
        tests[1] = hz_binary(graph, k % 2 ? HZ_OP_SUB : HZ_OP_ADD, tests[1], a[k]);
    }
    for (int order = n - 1; order > 0; order -= 2) {
        tests[count++] = inner_determinant(graph, n, a, order, HZ_OP_SUB);
        if (n > 2) /* for a quadratic, it is the mean of the first two */
            tests[count++] = inner_determinant(graph, n, a, order, HZ_OP_ADD);
    }
    return count;
}
