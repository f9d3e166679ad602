/* Products of prescribed factors B(k + 1) D B(k)^-1, whose bases close up: the spectrum is that of
 * a power of D. */
#include "fixtures.h"

#include "numeric/floquet.h"

static hz_eigenvalue *spectrum_of_power(int n, int count, const double *matrix)
{
    const int square = n * n;
    double *bases = NEW(double, count *square), *inverses = NEW(double, count *square),
           *factors = NEW(double, count *square);
    hz_eigenvalue *logarithms = NEW(hz_eigenvalue, n);
    for (int k = 0; k < count; k++)
        random_basis(n, &bases[k * square], &inverses[k * square]);
    for (int k = 0; k < count; k++)
        hz_copy(square,
                matrix_product(n, &bases[(k + 1) % count * square],
                               matrix_product(n, matrix, &inverses[k * square])),
                &factors[k * square]);
    hz_product_spectrum(arena(), n, count, factors, logarithms);
    return logarithms;
}

/* From 1e477 down to 1e-1000, with a negative one. */
START_TEST(multipliers_beyond_the_range_of_doubles)
{
    const double diagonal[] = {3, 1, -0.5, 0.1};
    double matrix[16] = {0};
    for (int i = 0; i < 4; i++)
        matrix[5 * i] = diagonal[i];
    seed(0);
    const hz_eigenvalue *got = spectrum_of_power(4, 1001, matrix);
    for (int i = 0; i < 4; i++) {
        WITHIN(got[i].re, 1001 * log(fabs(diagonal[i])), 1e-9);
        WITHIN(got[i].im, diagonal[i] < 0 ? HZ_PI : 0, 0);
    }
}
END_TEST

START_TEST(a_complex_pair_far_below_the_largest)
{
    const double c = 0.5 * cos(0.01), s = 0.5 * sin(0.01);
    seed(0);
    const hz_eigenvalue *got = spectrum_of_power(3, 100, (double[]){2, 1, 1, 0, c, -s, 0, s, c});
    CLOSE(got[0].re, 100 * log(2), 1e-12);
    for (int i = 1; i < 3; i++) {
        CLOSE(got[i].re, -100 * log(2), 1e-12);
        CLOSE(got[i].im, i == 1 ? 1 : -1, 1e-11);
    }
}
END_TEST

/* Gaps run from those that stay in one block to those that split at once. */
START_TEST(random_gaps)
{
    enum { FACTORS = 40 };
    seed(0);
    for (int trial = 0; trial < 60; trial++) {
        const int n = 1 + trial % 5;
        double wanted[5], matrix[25] = {0}, last = 20;
        for (int i = 0; i < n; i++) {
            wanted[i] = last -= exp(uniform(-3, 4));
            matrix[i * n + i] = exp(wanted[i] / FACTORS);
        }
        const hz_eigenvalue *got = spectrum_of_power(n, FACTORS, matrix);
        for (int i = 0; i < n; i++)
            WITHIN(got[i].re, wanted[i], 1e-8);
    }
}
END_TEST

START_TEST(uncoupled_states_go_apart)
{
    const double factors[] = {1e120, 0, 0, 2, 1e-120, 0, 0, 3};
    hz_eigenvalue got[2];
    hz_product_spectrum(arena(), 2, 2, factors, got);
    CLOSE(got[0].re, log(6), 1e-14);
    WITHIN(got[1].re, 0, 1e-12);
}
END_TEST

TEST_GROUP(numeric_floquet)
{
    use_fixtures(group);
    tcase_add_test(group, multipliers_beyond_the_range_of_doubles);
    tcase_add_test(group, a_complex_pair_far_below_the_largest);
    tcase_add_test(group, random_gaps);
    tcase_add_test(group, uncoupled_states_go_apart);
}
