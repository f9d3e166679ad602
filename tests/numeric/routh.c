/* The Routh-Hurwitz test, on polynomials with prescribed roots. */
#include "fixtures.h"

#include "numeric/routh.h"

#include <complex.h>

enum { MOST = 8 };

/* Real parts are odd eighths, no two opposite, so the coefficients are exact. */
static void random_roots(int n, double complex *roots)
{
    for (int k = 0; k < n; k++) {
        roots[k] = (2 * k + 1) / (uniform(0, 1) < 0.3 ? 8.0 : -8.0);
        if (k + 1 < n && uniform(0, 1) < 0.5) {
            roots[k] += I * random_integer(1, 8) / 4;
            roots[k + 1] = conj(roots[k]);
            k++;
        }
    }
}

static void expand(int n, const double complex *roots, double *plain, hz_interval *a)
{
    double complex c[MOST + 1] = {1};
    for (int k = 0; k < n; k++)
        for (int i = k + 1; i > 0; i--)
            c[i] -= roots[k] * c[i - 1];
    for (int i = 0; i <= n; i++)
        a[i] = hz_point(plain[i] = creal(c[i]));
}

/* Orlando's formula: H(n - 1) is the product of -(z_i + z_j) over all pairs. */
static double orlando(int n, const double complex *roots)
{
    double complex product = 1;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            product *= -roots[i] - roots[j];
    return creal(product);
}

START_TEST(prescribed_roots)
{
    seed(0);
    for (int trial = 0; trial < 350; trial++) {
        const int n = 2 + trial % (MOST - 1);
        double complex roots[MOST];
        double plain[MOST + 1], values[MOST];
        hz_interval a[MOST + 1], minors[MOST];
        int unstable = 0;
        bool regular = true;
        random_roots(n, roots);
        expand(n, roots, plain, a);
        hz_hurwitz_values(n, plain, values);
        hz_hurwitz_enclosures(n, a, minors);
        CLOSE(values[n - 2], orlando(n, roots), 1e-9);
        for (int k = 0; k < n; k++) {
            unstable += creal(roots[k]) > 0;
            regular &= fabs(values[k]) > 1e-12;
            ck_assert(!regular || near(hz_middle(minors[k]), values[k], 1e-8));
        }
        ck_assert(!regular || hz_contains(minors[n - 2], orlando(n, roots)));
        ck_assert_int_eq(hz_count_unstable(n, minors), regular ? unstable : -1);
    }
}
END_TEST

/* (z + 1) (z^2 + 2) */
START_TEST(a_pair_on_the_axis_has_no_verdict)
{
    hz_interval minors[3];
    hz_hurwitz_enclosures(3, (hz_interval[]){{1, 1}, {1, 1}, {2, 2}, {2, 2}}, minors);
    ck_assert(hz_contains(minors[1], 0));
    ck_assert_int_eq(hz_count_unstable(3, minors), -1);
}
END_TEST

/* z^4 + z^3 + 2 z^2 + 2 z + 3, on which Routh's table breaks down. */
START_TEST(a_zero_pivot)
{
    const double a[] = {1, 1, 2, 2, 3}, wanted[] = {1, 0, -3, -9};
    double values[4];
    hz_interval minors[4];
    hz_hurwitz_values(4, a, values);
    hz_hurwitz_enclosures(4, (hz_interval[]){{1, 1}, {1, 1}, {2, 2}, {2, 2}, {3, 3}}, minors);
    for (int k = 0; k < 4; k++) {
        CLOSE(values[k], wanted[k], 1e-14);
        ck_assert(hz_contains(minors[k], wanted[k]));
    }
}
END_TEST

/* A companion matrix, filled in by similarities I + e_i e_j^T, which are exact. */
START_TEST(characteristic_polynomials)
{
    seed(0);
    for (int n = 2; n <= MOST; n++) {
        double dense[MOST * MOST] = {0}, wanted[MOST + 1] = {1};
        hz_interval matrix[MOST * MOST], a[MOST + 1];
        for (int j = 0; j < n; j++)
            dense[j] = -(wanted[j + 1] = random_integer(1, 9));
        for (int i = 1; i < n; i++)
            dense[i * n + i - 1] = 1;
        for (int i = 0; i < n; i++) {
            const int j = (i + random_integer(1, n - 1)) % n;
            hz_axpy(n, 1, &dense[j * n], &dense[i * n]);
            for (int k = 0; k < n; k++)
                dense[k * n + j] -= dense[k * n + i];
        }
        for (int i = 0; i < n * n; i++)
            matrix[i] = hz_point(dense[i]);
        hz_charpoly(n, matrix, a);
        for (int k = 0; k <= n; k++)
            ck_assert(hz_contains(a[k], wanted[k]) && hz_width(a[k]) < 0.01);
    }
}
END_TEST

START_TEST(a_product_of_polynomials)
{
    const double wanted[] = {4, 13, 22, 15};
    hz_interval a[4] = {{1, 1}, {2, 2}, {3, 3}};
    hz_polynomial_product(2, a, 1, (hz_interval[]){{4, 4}, {5, 5}});
    for (int k = 0; k < 4; k++)
        ck_assert(hz_contains(a[k], wanted[k]) && hz_width(a[k]) < 1e-13);
}
END_TEST

/* z^3 + z + 1 has H1 = 0 and H2 = H3 = -1. */
START_TEST(after_an_exactly_zero_pivot)
{
    hz_interval minors[3];
    hz_hurwitz_enclosures(3, (hz_interval[]){{1, 1}, {0, 0}, {1, 1}, {1, 1}}, minors);
    ck_assert_msg(hz_contains(minors[1], -1) && hz_contains(minors[2], -1), "H2 in [%g, %g]",
                  minors[1].lo, minors[1].hi);
}
END_TEST

TEST_GROUP(numeric_routh)
{
    tcase_add_test(group, prescribed_roots);
    tcase_add_test(group, a_pair_on_the_axis_has_no_verdict);
    tcase_add_test(group, a_zero_pivot);
    tcase_add_test(group, characteristic_polynomials);
    tcase_add_test(group, a_product_of_polynomials);
    tcase_add_test(group, after_an_exactly_zero_pivot);
}
