/* Eigenvalues of Hessenberg matrices and the ends of their vectors, against dense LAPACK. */
#include "fixtures.h"

#include "numeric/hessenberg.h"

static hz_complex *values_of(int n, const double *matrix)
{
    hz_complex *values = NEW(hz_complex, n);
    ck_assert(hz_hessenberg_values(arena(), n, matrix, values));
    return values;
}

static hz_complex nearest(int n, const hz_complex *values, hz_complex wanted)
{
    hz_complex best = values[0];
    for (int k = 1; k < n; k++)
        best = cabs(values[k] - wanted) < cabs(best - wanted) ? values[k] : best;
    return best;
}

/* Some split in the middle, as after a breakdown of Arnoldi's method. */
START_TEST(random_matrices_at_any_scale)
{
    seed(0);
    for (int trial = 0; trial < 60; trial++) {
        const int n = 1 + trial % 20;
        const double scale = pow(10, uniform(-100, 100));
        double *matrix = random_vector(n * n, -scale, scale);
        for (int i = 0; i < n * n; i++)
            matrix[i] *= i % n >= i / n - (trial % 3 != 0 || i / n != n / 2);
        hz_complex *wanted = NEW(hz_complex, n), *right = NEW(hz_complex, n * n);
        ck_assert(hz_eigen(arena(), n, matrix, wanted, NEW(hz_complex, n * n), right, NULL));
        const hz_complex *got = values_of(n, matrix);
        for (int k = 0; k < n; k++) {
            const hz_complex value = nearest(n, got, wanted[k]);
            WITHIN(cabs(value - wanted[k]), 0, 1e-10 * scale);
            WITHIN(hz_hessenberg_last_entry(n, matrix, value, NEW(hz_complex, n * (n + 1))),
                   cabs(right[k * n + n - 1]), 1e-9);
        }
    }
}
END_TEST

/* The usual shifts leave it as it is. Its eigenvalues are the roots of unity. */
START_TEST(a_cyclic_permutation)
{
    enum { N = 7 };
    double *matrix = NEW(double, N *N);
    for (int i = 0; i < N; i++)
        matrix[i * N + (i + N - 1) % N] = 1;
    const hz_complex *got = values_of(N, matrix);
    for (int k = 0; k < N; k++) {
        const hz_complex root = cexp(2 * HZ_PI * I * k / N);
        WITHIN(cabs(nearest(N, got, root) - root), 0, 1e-14);
    }
}
END_TEST

START_TEST(zero_and_not_a_number)
{
    ck_assert(values_of(3, NEW(double, 9))[1] == 0);
    ck_assert(!hz_hessenberg_values(arena(), 2, (double[]){1, NAN, 1, 1}, NEW(hz_complex, 2)));
}
END_TEST

TEST_GROUP(numeric_hessenberg)
{
    use_fixtures(group);
    tcase_add_test(group, random_matrices_at_any_scale);
    tcase_add_test(group, a_cyclic_permutation);
    tcase_add_test(group, zero_and_not_a_number);
}
