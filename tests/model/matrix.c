/* Matrices of expressions, evaluated at random entries, against LAPACK. */
#include "fixtures.h"

#include "model/matrix.h"

#include <lapacke.h>

enum { MOST = HZ_MAX_SYMBOLIC_SIZE };

static hz_expr *variables(int count)
{
    hz_expr *exprs = NEW(hz_expr, count);
    for (int i = 0; i < count; i++)
        exprs[i] = hz_variable(graph(), i);
    return exprs;
}

static double determinant(int n, const double *matrix)
{
    double *factors = HZ_COPY(arena(), matrix, n * n), product = 1;
    lapack_int pivots[MOST];
    ck_assert_int_ge(LAPACKE_dgetrf(LAPACK_ROW_MAJOR, n, n, factors, n, pivots), 0);
    for (int i = 0; i < n; i++)
        product *= pivots[i] == i + 1 ? factors[i * n + i] : -factors[i * n + i];
    return product;
}

START_TEST(characteristic_polynomial)
{
    seed(0);
    for (int n = 1; n <= MOST; n++) {
        const double *entries = random_vector(n * n, -1, 1);
        hz_expr a[MOST + 1];
        hz_symbolic_charpoly(graph(), n, variables(n * n), a);
        for (int trial = 0; trial <= n; trial++) {
            double z = uniform(-1, 1), sum = 0, shifted[MOST * MOST];
            for (int i = 0; i < n * n; i++)
                shifted[i] = (i / n == i % n) * z - entries[i];
            for (int k = 0; k <= n; k++)
                sum = sum * z + value_at(a[k], entries);
            WITHIN(sum, determinant(n, shifted), 1e-12);
        }
    }
}
END_TEST

START_TEST(hurwitz_determinants)
{
    seed(0);
    for (int n = 1; n <= MOST; n++) {
        const double *a = random_vector(n + 1, -1, 1);
        hz_expr minors[MOST];
        hz_symbolic_hurwitz(graph(), n, variables(n + 1), minors);
        for (int k = 1; k <= n; k++) {
            double matrix[MOST * MOST];
            for (int i = 0; i < k; i++)
                for (int j = 0; j < k; j++)
                    matrix[i * k + j] =
                        2 * j - i + 1 >= 0 && 2 * j - i + 1 <= n ? a[2 * j - i + 1] : 0;
            WITHIN(value_at(minors[k - 1], a), determinant(k, matrix), 1e-13);
        }
    }
}
END_TEST

/* Only a cycle above the diagonal is sure not to be zero, so the pivots must be chosen. */
START_TEST(sparse_systems)
{
    seed(0);
    for (int trial = 0; trial < 30; trial++) {
        const int n = 1 + trial % 6;
        double *entries = random_vector(n * n + n, 0.5, 2), solution[MOST];
        hz_expr *matrix = variables(n * n + n), *right = matrix + n * n;
        for (int i = 0; i < n * n; i++)
            if ((i / n + 1) % n != i % n && uniform(0, 1) < 0.5)
                entries[i] = matrix[i] = HZ_ZERO;
        const hz_expr product = hz_symbolic_solve(graph(), n, matrix, right);
        CLOSE(fabs(value_at(product, entries)), fabs(determinant(n, entries)), 1e-10);
        for (int i = 0; i < n; i++)
            solution[i] = value_at(right[i], entries);
        for (int i = 0; i < n; i++)
            CLOSE(hz_dot(n, &entries[i * n], solution), entries[n * n + i], 1e-10);
    }
}
END_TEST

START_TEST(a_singular_pattern_has_determinant_zero)
{
    hz_expr matrix[] = {formula("x"), HZ_ZERO, formula("y"), HZ_ZERO}, right[] = {HZ_ONE, HZ_ONE};
    ck_assert_int_eq(hz_symbolic_solve(graph(), 2, matrix, right), HZ_ZERO);
}
END_TEST

TEST_GROUP(model_matrix)
{
    use_fixtures(group);
    tcase_add_test(group, characteristic_polynomial);
    tcase_add_test(group, hurwitz_determinants);
    tcase_add_test(group, sparse_systems);
    tcase_add_test(group, a_singular_pattern_has_determinant_zero);
}
