/* Dense linear algebra, on matrices whose inverses and spectra are known. */
#include "fixtures.h"

#include "numeric/linear.h"

START_TEST(hilbert_matrix)
{
    const double wanted[] = {16,  -120,  240,  -140,  -120, 1200, -2700, 1680,
                             240, -2700, 6480, -4200, -140, 1680, -4200, 2800};
    const hz_lu lu = hz_lu_new(arena(), 4);
    double inverse[16];
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            lu.factors[4 * i + j] = 1.0 / (i + j + 1);
    ck_assert(hz_lu_factor(&lu, lu.factors));
    hz_lu_invert(&lu, inverse);
    for (int i = 0; i < 16; i++)
        CLOSE(inverse[i], wanted[i], 1e-11);
    CLOSE(hz_lu_determinant(&lu).log, -log(6048000), 1e-12);
}
END_TEST

START_TEST(the_units_of_rows_do_not_matter)
{
    seed(0);
    for (int n = 1; n <= 40; n += 3) {
        const hz_lu lu = hz_lu_new(arena(), n);
        double *a = NEW(double, n *n), *inverse = NEW(double, n *n), *b = NEW(double, n *n);
        const double *x = random_vector(n, 1, 2);
        random_basis(n, a, inverse);
        ck_assert(hz_lu_factor(&lu, a));
        hz_lu_invert(&lu, b);
        WITHIN(hz_distance(n * n, b, inverse), 0, 1e-13);
        for (int i = 0; i < n; i++)
            hz_scale(n, exp(uniform(-300, 300)), &a[i * n]);
        hz_multiply(n, n, a, x, b);
        ck_assert(hz_lu_factor(&lu, a));
        hz_lu_solve(&lu, b);
        WITHIN(hz_distance(n, b, x), 0, 1e-13);
    }
}
END_TEST

START_TEST(a_determinant_past_overflow)
{
    const hz_lu lu = hz_lu_new(arena(), 2);
    ck_assert(hz_lu_factor(&lu, (double[]){0, 1e200, 1e250, 1}));
    ck_assert_int_eq(hz_lu_determinant(&lu).sign, -1);
    CLOSE(hz_lu_determinant(&lu).log, 450 * log(10), 1e-14);
}
END_TEST

START_TEST(a_singular_solve_points_along_the_null_vector)
{
    const hz_lu lu = hz_lu_new(arena(), 2);
    double x[] = {1, 0};
    ck_assert(!hz_lu_factor(&lu, (double[]){1, NAN, 2, 4}));
    ck_assert(!hz_lu_factor(&lu, (double[]){1, 2, 2, 4}));
    hz_lu_solve(&lu, x);
    CLOSE(x[0] / x[1], -2, 1e-12);
}
END_TEST

START_TEST(singular_vectors_rebuild_the_matrix)
{
    enum { N = 7 };
    double values[N], left[N * N], right[N * N];
    seed(0);
    double *a = random_vector(N * N, -1, 1);
    ck_assert(hz_svd(arena(), N, a, values, left, right));
    for (int k = 0; k < N; k++) {
        ck_assert(values[k] >= (k + 1 < N ? values[k + 1] : 0));
        for (int i = 0; i < N; i++) {
            WITHIN(hz_dot(N, &left[k * N], &left[i * N]), i == k, 1e-14);
            WITHIN(hz_dot(N, &right[k * N], &right[i * N]), i == k, 1e-14);
            hz_axpy(N, -values[k] * left[k * N + i], &right[k * N], &a[i * N]);
        }
    }
    WITHIN(hz_largest(N * N, a), 0, 1e-14);
}
END_TEST

/* The companion matrix of (z - 2) (z^2 + 2 z + 5). */
START_TEST(left_and_right_eigenvectors)
{
    const double a[] = {0, -1, 10, 1, 0, 0, 0, 1, 0};
    hz_complex values[3], left[9], right[9];
    ck_assert(hz_eigen(arena(), 3, a, values, left, right, NULL));
    WITHIN(cabs(values[0] * values[1] * values[2] - 10), 0, 1e-13);
    for (int k = 0; k < 3; k++) {
        ck_assert(cabs(left[3 * k]) > 0.01 && cabs(right[3 * k]) > 0.01);
        for (int i = 0; i < 3; i++) {
            hz_complex column = -values[k] * right[3 * k + i], row = -values[k] * left[3 * k + i];
            for (int j = 0; j < 3; j++) {
                column += a[3 * i + j] * right[3 * k + j];
                row += left[3 * k + j] * a[3 * j + i];
            }
            WITHIN(cabs(column) + cabs(row), 0, 1e-13);
        }
    }
}
END_TEST

TEST_GROUP(numeric_linear)
{
    use_fixtures(group);
    tcase_add_test(group, hilbert_matrix);
    tcase_add_test(group, the_units_of_rows_do_not_matter);
    tcase_add_test(group, a_determinant_past_overflow);
    tcase_add_test(group, a_singular_solve_points_along_the_null_vector);
    tcase_add_test(group, singular_vectors_rebuild_the_matrix);
    tcase_add_test(group, left_and_right_eigenvectors);
}
