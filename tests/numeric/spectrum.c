/* Eigenvalues and their errors, on matrices similar to ones whose spectra are plain. */
#include "fixtures.h"

#include "numeric/spectrum.h"

static hz_eigenvalue *spectrum_of(int n, const double *matrix, double radius)
{
    hz_interval *entries = NEW(hz_interval, n * n);
    hz_eigenvalue *values = NEW(hz_eigenvalue, n);
    for (int i = 0; i < n * n; i++)
        entries[i] = hz_around(matrix[i], radius);
    hz_spectrum(arena(), n, entries, values);
    hz_sort_spectrum(n, values);
    return values;
}

/* Similar to the matrix, but for a change of up to `radius` in each entry. */
static double *disguised(int n, const double *matrix, double radius)
{
    double *basis = NEW(double, n *n), *inverse = NEW(double, n *n);
    random_basis(n, basis, inverse);
    double *similar = matrix_product(n, basis, matrix_product(n, matrix, inverse));
    hz_axpy(n * n, 1, random_vector(n * n, -radius, radius), similar);
    return similar;
}

START_TEST(errors_cover_the_intervals)
{
    const double plain[] = {2, 1, 0, 3, 0, -1, -5, 1, 0, 5, -1, 0, 0, 0, 0, -3},
                 re[] = {2, -1, -1, -3}, im[] = {0, 5, -5, 0};
    seed(0);
    for (int trial = 0; trial < 50; trial++) {
        const double radius = pow(10, uniform(-13, -4));
        const hz_eigenvalue *got = spectrum_of(4, disguised(4, plain, 0.9 * radius), radius);
        for (int k = 0; k < 4; k++) {
            WITHIN(hypot(got[k].re - re[k], got[k].im - im[k]), 0, got[k].error);
            ck_assert(got[k].error < 100 * radius && hz_side(got[k]) == (k == 0 ? 1 : -1));
        }
    }
}
END_TEST

/* From well apart, where closed forms serve, to double, where they must not. */
START_TEST(errors_cover_close_eigenvalues_of_low_order)
{
    seed(0);
    for (int trial = 0; trial < 400; trial++) {
        const int n = 2 + trial % 2;
        const double gap = pow(10, uniform(-16, 0)), re[] = {1 + gap, 1, -2};
        double *plain = NEW(double, n *n);
        for (int i = 0; i < n; i++)
            plain[i * n + i] = re[i];
        plain[1] = trial % 4 < 2;
        const hz_eigenvalue *got = spectrum_of(n, disguised(n, plain, 0), 1e-14);
        for (int k = 0; k < n; k++) {
            WITHIN(hypot(got[k].re - re[k], got[k].im), 0, got[k].error);
            ck_assert(got[k].error < 1e-11 / gap);
        }
    }
}
END_TEST

/* Rounding splits a block of size n by the n-th root of itself. */
START_TEST(a_jordan_block_at_zero_takes_no_side)
{
    seed(0);
    for (int trial = 0; trial < 50; trial++) {
        const int n = 2 + trial % 5;
        double *block = NEW(double, n *n);
        for (int i = 1; i < n; i++)
            block[i * n + i - n] = 1;
        const hz_eigenvalue *got = spectrum_of(n, disguised(n, block, 0), 1e-15);
        for (int k = 0; k < n; k++)
            ck_assert(hz_side(got[k]) == 0 && got[k].error < 0.1);
    }
}
END_TEST

/* The determinant is 1e-20 and the trace -1, to rounding. */
START_TEST(a_slow_mode_keeps_its_sign)
{
    const hz_eigenvalue *got = spectrum_of(2, (double[]){-1, 1e-10, 1e-10, -2e-20}, 0);
    CLOSE(got[0].re, -1e-20, 1e-10);
    ck_assert_int_eq(hz_side(got[0]), -1);
}
END_TEST

START_TEST(what_is_not_a_number_goes_last)
{
    hz_eigenvalue values[] = {{NAN, 0, 0}, {1, -2, 0}, {3, 0, 0}, {1, 2, 0}};
    hz_sort_spectrum(4, values);
    ck_assert(values[0].re == 3 && values[1].im == 2 && values[2].im == -2 && isnan(values[3].re));
    ck_assert(isnan(spectrum_of(2, (double[]){1, NAN, 0, 1}, 0)[0].re));
}
END_TEST

START_TEST(multipliers_of_exponents)
{
    ck_assert(hz_multiplier((hz_eigenvalue){0, HZ_PI / 3, 0}, 3) == -1);
    WITHIN(cabs(hz_multiplier((hz_eigenvalue){log(2), HZ_PI / 4, 0}, 2) - 4 * I), 0, 1e-14);
}
END_TEST

START_TEST(a_multiplier_vanishes_by_its_decay_over_the_whole_period)
{
    CLOSE(creal(hz_multiplier((hz_eigenvalue){-1000, 0, 0}, 0.01)), exp(-10), 1e-14);
    ck_assert(hz_multiplier(hz_exponent_of_step((hz_eigenvalue){-1, 0, 0}), 1) == 0);
}
END_TEST

START_TEST(a_multiplier_that_may_be_inside_takes_no_side)
{
    ck_assert_int_eq(hz_side(hz_exponent_of_step((hz_eigenvalue){9, 0, 20})), 0);
    ck_assert_int_eq(hz_side(hz_exponent_of_step((hz_eigenvalue){9, 0, 8})), 1);
}
END_TEST

TEST_GROUP(numeric_spectrum)
{
    use_fixtures(group);
    tcase_add_test(group, errors_cover_the_intervals);
    tcase_add_test(group, errors_cover_close_eigenvalues_of_low_order);
    tcase_add_test(group, a_jordan_block_at_zero_takes_no_side);
    tcase_add_test(group, a_slow_mode_keeps_its_sign);
    tcase_add_test(group, what_is_not_a_number_goes_last);
    tcase_add_test(group, multipliers_of_exponents);
    tcase_add_test(group, a_multiplier_vanishes_by_its_decay_over_the_whole_period);
    tcase_add_test(group, a_multiplier_that_may_be_inside_takes_no_side);
}
