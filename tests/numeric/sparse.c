/* Sparse factors, least squares, proofs and spectra, against dense methods and closed forms. */
#include "fixtures.h"

#include "model/sparse.h"
#include "numeric/least_squares.h"
#include "numeric/newton.h"
#include "numeric/sparse_spectrum.h"

typedef struct {
    hz_pattern pattern;
    double *values;
} sparse;

static sparse compressed(int n, const double *dense)
{
    const sparse a = {{n, NEW(int, n + 1), NEW(int, n *n)}, NEW(double, n *n)};
    for (int k = 0, count = 0; k < n * n; k++) {
        if (dense[k] != 0) {
            a.pattern.columns[count] = k % n;
            a.values[count++] = dense[k];
        }
        a.pattern.starts[k / n + 1] = count;
    }
    return a;
}

static double *tridiagonal(int n, double below, double diagonal, double above)
{
    double *dense = NEW(double, n *n);
    for (int k = 0; k < n * n; k++) {
        const int offset = k % n - k / n;
        dense[k] = offset == 0 ? diagonal : offset == 1 ? above : offset == -1 ? below : 0;
    }
    return dense;
}

/* The large entries lie off the diagonal, so rows must be pivoted. */
START_TEST(factors_solve_both_ways)
{
    seed(0);
    for (int trial = 0; trial < 60; trial++) {
        const int n = random_integer(1, 30), shift = trial % 3 ? random_integer(0, n - 1) : 0;
        double *dense = NEW(double, n *n), *x = random_vector(n, -1, 1), *b = NEW(double, n),
               *c = NEW(double, n);
        for (int i = 0; i < n; i++) {
            dense[i * n + random_integer(0, n - 1)] = uniform(-1, 1);
            dense[i * n + random_integer(0, i)] = uniform(-1, 1);
            dense[i * n + (i + shift) % n] = uniform(3, 9);
        }
        for (int k = 0; k < n * n; k++) {
            b[k / n] += dense[k] * x[k % n];
            c[k % n] += dense[k] * x[k / n];
        }
        const sparse a = compressed(n, dense);
        const hz_sparse_plan plan = hz_plan_sparse(arena(), a.pattern);
        hz_sparse_lu *lu = hz_sparse_lu_new(arena(), &plan);
        ck_assert(hz_sparse_factor(lu, NEW(double, n *n)) == 0);
        ck_assert(hz_sparse_factor(lu, a.values) > 0);
        hz_sparse_solve(lu, b);
        hz_sparse_solve_transposed(lu, c);
        WITHIN(hz_distance(n, b, x) + hz_distance(n, c, x), 0, 1e-12);
    }
}
END_TEST

/* Two closed chains of diffusion: the null vectors are constant on each. */
START_TEST(least_squares_leave_out_the_null_space)
{
    enum { N = 20, HALF = N / 2 };
    double *dense = tridiagonal(N, 1, -2, 1), x[N], b[N], *basis = NEW(double, N *N);
    dense[(HALF - 1) * N + HALF] = dense[HALF * N + HALF - 1] = 0;
    for (int i = 0; i < N; i++) {
        dense[i * N + i] += i % HALF == 0 || i % HALF == HALF - 1;
        x[i] = i % HALF - 0.5 * (HALF - 1);
    }
    hz_multiply(N, N, dense, x, b);
    const sparse a = compressed(N, dense);
    hz_least_squares *factors = hz_least_squares_new(arena(), &a.pattern);
    ck_assert(hz_least_squares_factor(factors, a.values, 1e-9));
    hz_least_squares_solve(factors, b);
    WITHIN(hz_distance(N, b, x), 0, 1e-5);
    ck_assert_int_eq(hz_least_squares_null_space(factors, basis), 2);
    for (int k = 0; k < 2 * N; k++)
        WITHIN(basis[k], basis[k - k % HALF], 1e-9);
    WITHIN(hz_dot(N, basis, basis + N), 0, 1e-12);
}
END_TEST

/* The same equations, with dense slopes and with sparse ones. */
START_TEST(krawczyk_gives_the_dense_image)
{
    static const int UNKNOWNS[] = {X, Y, Z};
    const hz_expr rates[] = {formula("y^2 - 4"), formula("x*y + z - 5"), formula("z^2 - x - 8")};
    const double shape[] = {0, 1, 0, 1, 1, 1, 1, 0, 1}, root[] = {1, 2, 3};
    const hz_expr slopes[] = {HZ_ZERO, formula("2*y"), HZ_ZERO, formula("y"),  formula("x"),
                              HZ_ONE,  formula("-1"),  HZ_ZERO, formula("2*z")},
                  entries[] = {slopes[1], slopes[3], slopes[4], slopes[5], slopes[6], slopes[8]};
    const hz_sparse_slopes few = {hz_plan_sparse(arena(), compressed(3, shape).pattern),
                                  hz_compile(graph(), 6, entries)};
    hz_equations equations[2] = {{.size = 3,
                                  .inputs = 3,
                                  .unknowns = UNKNOWNS,
                                  .positive = NEW(bool, 3),
                                  .values = hz_compile(graph(), 3, rates),
                                  .slopes = hz_compile(graph(), 9, slopes)}};
    equations[1] = equations[0];
    equations[1].sparse = &few;
    const hz_newton dense = hz_newton_new(arena(), equations),
                    thin = hz_newton_new(arena(), equations + 1);
    seed(0);
    for (int trial = 0; trial < 30; trial++) {
        const double size = pow(10, uniform(-6, 0));
        hz_interval wanted[3], got[3];
        for (int i = 0; i < 3; i++)
            wanted[i] = got[i] =
                (hz_interval){root[i] - size * uniform(0.1, 1), root[i] + size * uniform(0.1, 1)};
        const double contraction = hz_krawczyk(&dense, wanted);
        WITHIN(hz_krawczyk(&thin, got), contraction, 1e-12);
        for (int i = 0; i < 3; i++) {
            ck_assert(hz_contains(got[i], root[i]));
            WITHIN(fabs(got[i].lo - wanted[i].lo) + fabs(got[i].hi - wanted[i].hi), 0, 1e-12);
        }
    }
}
END_TEST

static hz_eigenvalue *spectrum_of(int n, const double *dense)
{
    const sparse a = compressed(n, dense);
    hz_interval *entries = NEW(hz_interval, hz_entry_count(&a.pattern));
    hz_eigenvalue *values = NEW(hz_eigenvalue, n);
    for (int k = 0; k < hz_entry_count(&a.pattern); k++)
        entries[k] = hz_widen(a.values[k], a.values[k], 4);
    hz_sparse_spectrum(arena(), &a.pattern, entries, values);
    return values;
}

static void expect_covered(int n, const hz_eigenvalue *values, hz_complex wanted)
{
    bool covered = false;
    for (int k = 0; k < n; k++)
        covered |= cabs(values[k].re + values[k].im * I - wanted) <= values[k].error &&
                   values[k].error < 1e-8;
    ck_assert_msg(covered, "%g%+gi is missing", creal(wanted), cimag(wanted));
}

/* The eigenvalues are a + 2 sqrt(b c) cos(k pi / (n + 1)). With drift, dense QR loses them. */
START_TEST(chains_with_drift_and_with_predation)
{
    enum { N = 70 };
    const double above[] = {9, 0.25, -0.25};
    for (int i = 0; i < COUNT(above); i++) {
        const hz_eigenvalue *values = spectrum_of(N, tridiagonal(N, 9, -0.5, above[i]));
        for (int k = 1; k <= N; k++)
            expect_covered(N, values, -0.5 + 2 * csqrt(9 * above[i]) * cos(k * HZ_PI / (N + 1)));
    }
}
END_TEST

/* (z + 1)^n = -2, either way round. */
START_TEST(a_loop)
{
    enum { N = 70 };
    for (int forward = 0; forward < 2; forward++) {
        double *dense = tridiagonal(N, forward, -1, !forward);
        dense[forward ? N - 1 : N * (N - 1)] = -2;
        const hz_eigenvalue *values = spectrum_of(N, dense);
        for (int k = 0; k < N; k++)
            expect_covered(N, values, -1 + pow(2, 1.0 / N) * cexp(I * HZ_PI * (2 * k + 1) / N));
    }
}
END_TEST

/* Both have one eigenvalue of exactly zero, and the rest on the left. */
START_TEST(a_conserved_total_takes_no_side)
{
    enum { N = 70 };
    for (int back = 0; back < 2; back++) {
        double *dense = tridiagonal(N, 1, -1 - back, back);
        dense[N - 1] = 1;
        dense[N * (N - 1)] = back;
        const hz_eigenvalue *values = spectrum_of(N, dense);
        int sides[3] = {0};
        for (int k = 0; k < N; k++)
            sides[1 + hz_side(values[k])]++;
        ck_assert(sides[0] == N - 1 && sides[1] == 1);
    }
}
END_TEST

TEST_GROUP(numeric_sparse)
{
    use_fixtures(group);
    tcase_add_test(group, factors_solve_both_ways);
    tcase_add_test(group, least_squares_leave_out_the_null_space);
    tcase_add_test(group, krawczyk_gives_the_dense_image);
    tcase_add_test(group, chains_with_drift_and_with_predation);
    tcase_add_test(group, a_loop);
    tcase_add_test(group, a_conserved_total_takes_no_side);
}
