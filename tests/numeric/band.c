/* Banded and bordered systems, against dense LAPACK. */
#include "fixtures.h"

#include "numeric/band.h"

#include <lapacke.h>

static const int SHAPES[][2] = {{1, 0}, {5, 0}, {5, 4}, {12, 1}, {60, 1}, {60, 3}, {30, 20}};

/* Also fills `dense`, whose rows have this stride. */
static void randomise(const hz_band *band, int stride, double *dense)
{
    for (int i = 0; i < band->n; i++)
        for (int j = hz_max(0, i - band->half); j < band->n && j <= i + band->half; j++)
            dense[i * stride + j] = *hz_band_at(band, i, j) = uniform(-1, 1);
}

static hz_complex *dense_solution(int n, const double *matrix, hz_complex shift, bool transposed,
                                  const double *right)
{
    hz_complex *a = NEW(hz_complex, n * n), *x = NEW(hz_complex, n);
    for (int i = 0; i < n * n; i++)
        a[i] = matrix[transposed ? i % n * n + i / n : i] - (i / n == i % n) * shift;
    for (int i = 0; i < n; i++)
        x[i] = right[i];
    ck_assert_int_eq(LAPACKE_zgesv(LAPACK_ROW_MAJOR, n, 1, a, n, NEW(lapack_int, n), x, 1), 0);
    return x;
}

START_TEST(products_and_expansion)
{
    seed(0);
    for (int k = 0; k < COUNT(SHAPES); k++) {
        const int n = SHAPES[k][0];
        const hz_band band = hz_band_new(arena(), n, SHAPES[k][1]);
        double *dense = NEW(double, n *n), *expanded = NEW(double, n *n), *y = NEW(double, n);
        double *x = random_vector(n, -1, 1);
        const double *scales = random_vector(n, 1, 2);
        randomise(&band, n, dense);
        hz_band_expand(&band, n, expanded);
        WITHIN(hz_distance(n * n, dense, expanded), 0, 0);
        hz_band_scale_columns(&band, scales);
        hz_band_multiply(&band, x, y);
        for (int i = 0; i < n; i++)
            x[i] *= scales[i];
        for (int i = 0; i < n; i++)
            WITHIN(y[i], hz_dot(n, &dense[i * n], x), 1e-14);
    }
}
END_TEST

START_TEST(shifted_solves)
{
    seed(0);
    for (int trial = 0; trial < 3 * COUNT(SHAPES); trial++) {
        const int n = SHAPES[trial / 3][0];
        const bool real = trial % 3 == 0, transposed = trial % 3 == 2;
        const hz_complex shift = real ? 0.3 : 0.3 + 0.7 * I;
        const hz_band band = hz_band_new(arena(), n, SHAPES[trial / 3][1]);
        const hz_band_lu lu = hz_band_lu_new(arena(), &band, !real);
        double *dense = NEW(double, n *n), *x = random_vector(n, -1, 1);
        hz_complex *z = NEW(hz_complex, n);
        randomise(&band, n, dense);
        const hz_complex *wanted = dense_solution(n, dense, shift, transposed, x);
        for (int i = 0; i < n; i++)
            z[i] = x[i];
        ck_assert(hz_band_factor(&lu, &band, shift));
        if (real)
            hz_band_solve(&lu, x);
        else
            hz_band_solve_complex(&lu, transposed, z);
        for (int i = 0; i < n; i++)
            WITHIN(cabs((real ? x[i] : z[i]) - wanted[i]), 0, 1e-10 * (1 + cabs(wanted[i])));
        *hz_band_at(&band, 0, 0) = NAN;
        ck_assert(!hz_band_factor(&lu, &band, shift));
    }
}
END_TEST

/* `dense` holds the band, and has room for the border. */
static void expect_bordered_solution(const hz_bordered *system, double *dense)
{
    const int n = system->matrix.n;
    double *row = dense + n * (n + 1), *x = random_vector(n + 1, -1, 1);
    for (int i = 0; i <= n; i++)
        row[i] = uniform(0.5, 1);
    for (int i = 0; i < n; i++)
        dense[i * (n + 1) + n] = system->column[i] = uniform(0.5, 1);
    const hz_complex *wanted = dense_solution(n + 1, dense, 0, false, x);
    ck_assert(hz_bordered_factor(system, row));
    hz_bordered_solve(system, x);
    for (int i = 0; i <= n; i++)
        WITHIN(x[i], creal(wanted[i]), 1e-10 * (1 + cabs(wanted[i])));
}

START_TEST(bordered_solves)
{
    seed(0);
    for (int k = 0; k < COUNT(SHAPES); k++) {
        const int n = SHAPES[k][0];
        const hz_bordered system = hz_bordered_new(arena(), n, SHAPES[k][1]);
        double *dense = NEW(double, (n + 1) * (n + 1));
        randomise(&system.matrix, n + 1, dense);
        expect_bordered_solution(&system, dense);
    }
}
END_TEST

static hz_bordered neumann_laplacian(int n)
{
    const hz_bordered system = hz_bordered_new(arena(), n, 1);
    for (int i = 1; i < n; i++) {
        *hz_band_at(&system.matrix, i, i - 1) = *hz_band_at(&system.matrix, i - 1, i) = 1;
        *hz_band_at(&system.matrix, i - 1, i - 1) -= 1;
        *hz_band_at(&system.matrix, i, i) -= 1;
    }
    return system;
}

/* As at a fold. Neumann's Laplacian has the constants in its kernel, so with a rounding error in
 * one corner it is singular to working precision. */
START_TEST(a_border_mends_a_nearly_singular_band)
{
    enum { N = 60 };
    const hz_bordered system = neumann_laplacian(N);
    double *dense = NEW(double, (N + 1) * (N + 1));
    *hz_band_at(&system.matrix, 0, 0) -= 4 * DBL_EPSILON;
    hz_band_expand(&system.matrix, N + 1, dense);
    seed(0);
    expect_bordered_solution(&system, dense);
}
END_TEST

START_TEST(filled_from_a_jacobian)
{
    const hz_expr rates[] = {formula("x*y"), formula("z^2"), formula("y - z")};
    const hz_sparse jacobian = hz_sparse_jacobian(graph(), 3, rates, 3, NULL);
    const hz_band band = hz_band_new(arena(), 3, jacobian.half);
    double dense[9] = {0};
    *hz_band_at(&band, 1, 1) = 99;
    hz_band_evaluate(&band, &jacobian, (double[]){2, 3, 5}, NEW(double, 9));
    hz_band_expand(&band, 3, dense);
    ck_assert(hz_distance(9, dense, (double[]){3, 2, 0, 0, 0, 10, 0, 1, -1}) == 0);
}
END_TEST

/* Neumann's Laplacian has an exactly zero pivot, but the bordered matrix is regular. */
START_TEST(bordered_with_an_exactly_singular_band)
{
    enum { N = 60 };
    const hz_bordered system = neumann_laplacian(N);
    for (int trial = 0; trial < 20; trial++) {
        seed(trial);
        const double *row = random_vector(N + 1, 0.5, 1), *wanted = random_vector(N + 1, -1, 1);
        double x[N + 1];
        hz_copy(N, random_vector(N, 0.5, 1), system.column);
        hz_band_multiply(&system.matrix, wanted, x);
        hz_axpy(N, wanted[N], system.column, x);
        x[N] = hz_dot(N + 1, row, wanted);
        ck_assert(hz_bordered_factor(&system, row));
        hz_bordered_solve(&system, x);
        WITHIN(hz_distance(N + 1, x, wanted), 0, 1e-9);
    }
}
END_TEST

TEST_GROUP(numeric_band)
{
    use_fixtures(group);
    tcase_add_test(group, products_and_expansion);
    tcase_add_test(group, shifted_solves);
    tcase_add_test(group, bordered_solves);
    tcase_add_test(group, a_border_mends_a_nearly_singular_band);
    tcase_add_test(group, filled_from_a_jacobian);
    tcase_add_test(group, bordered_with_an_exactly_singular_band);
}
