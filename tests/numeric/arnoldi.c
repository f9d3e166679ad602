/* Rightmost eigenvalues of reaction-diffusion operators, against their modes and dense LAPACK. */
#include "fixtures.h"

#include "numeric/arnoldi.h"

#include <lapacke.h>

enum { WANTED = 6 };

/* On the unit interval with no flux through its ends. `reaction` is a square matrix by rows. */
static hz_band operator_of(int cells, int fields, const double *reaction, const double *diffusion)
{
    const hz_band band = hz_band_new(arena(), cells * fields, fields);
    for (int i = 0; i < band.n; i++) {
        const int field = i % fields;
        for (int j = 0; j < fields; j++)
            *hz_band_at(&band, i, i - field + j) = reaction[field * fields + j];
        for (int j = i - fields; j <= i + fields; j += 2 * fields)
            if (j >= 0 && j < band.n) {
                *hz_band_at(&band, i, j) = diffusion[field] * cells * cells;
                *hz_band_at(&band, i, i) -= diffusion[field] * cells * cells;
            }
    }
    return band;
}

static hz_eigenvalue *dense_spectrum(const hz_band *band)
{
    const int n = band->n;
    double *dense = NEW(double, n *n), *re = NEW(double, n), *im = NEW(double, n);
    hz_eigenvalue *values = NEW(hz_eigenvalue, n);
    hz_band_expand(band, n, dense);
    ck_assert_int_eq(
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, dense, n, re, im, NULL, 1, NULL, 1), 0);
    for (int i = 0; i < n; i++)
        values[i] = (hz_eigenvalue){re[i], im[i], 0};
    hz_sort_spectrum(n, values);
    return values;
}

/* The first must be right, and so must all that lie where the spectrum is said to be complete. */
static void expect_dense_spectrum(const hz_band *band, int fields)
{
    const hz_eigenvalue *wanted = dense_spectrum(band);
    hz_eigenvalue got[WANTED];
    const double complete_to = hz_rightmost(arena(), band, fields, WANTED, got);
    ck_assert(complete_to <= fmax(0, wanted[0].re));
    for (int k = 0; k < WANTED && (k == 0 || wanted[k].re > complete_to); k++) {
        WITHIN(got[k].re, wanted[k].re, 1e-8);
        WITHIN(got[k].im, wanted[k].im, 1e-8);
    }
}

/* Too large to be solved whole. Mode k decays at 4 n^2 sin^2(k pi/2n). */
START_TEST(heat_equation_with_growth)
{
    enum { CELLS = 1000 };
    const hz_band band = operator_of(CELLS, 1, (double[]){15}, (double[]){1});
    hz_eigenvalue got[WANTED];
    ck_assert(hz_rightmost(arena(), &band, 1, WANTED, got) < 0);
    for (int k = 0; k < WANTED; k++) {
        WITHIN(got[k].re, 15 - pow(2 * CELLS * sin(k * HZ_PI / 2 / CELLS), 2), got[k].error);
        ck_assert(got[k].im == 0 && got[k].error < 1e-4);
    }
}
END_TEST

/* With a = 2: stable, past Turing's threshold, and past Hopf's. */
START_TEST(brusselator)
{
    const double b[] = {2.5, 4, 5.5};
    for (int k = 0; k < COUNT(b); k++) {
        const hz_band band =
            operator_of(50, 2, (double[]){b[k] - 1, 4, -b[k], -4}, (double[]){0.002, 0.016});
        expect_dense_spectrum(&band, 2);
    }
}
END_TEST

/* Many slow modes lie nearer to any real shift than the unstable pair 0.1 +- 30 i does. */
START_TEST(a_fast_oscillation_is_not_missed)
{
    const hz_band band = operator_of(310, 3, (double[]){0.1, -30, 0, 30, 0.1, 0, 0, 0, -0.01},
                                     (double[]){0.1, 0.1, 0.001});
    hz_eigenvalue got[WANTED];
    hz_rightmost(arena(), &band, 3, WANTED, got);
    CLOSE(got[0].re, 0.1, 1e-7);
    CLOSE(got[0].im, 30, 1e-9);
    CLOSE(got[1].im, -30, 1e-9);
}
END_TEST

START_TEST(random_media)
{
    seed(0);
    for (int trial = 0; trial < 8; trial++) {
        const int fields = 1 + trial % 3;
        const double *reaction = random_vector(fields * fields, -2, 2);
        const hz_band band = operator_of(30, fields, reaction, random_vector(fields, 0.01, 0.1));
        for (int i = 0; i < band.n; i++)
            *hz_band_at(&band, i, i) += uniform(-1, 1);
        expect_dense_spectrum(&band, fields);
    }
}
END_TEST

TEST_GROUP(numeric_arnoldi)
{
    use_fixtures(group);
    tcase_add_test(group, heat_equation_with_growth);
    tcase_add_test(group, brusselator);
    tcase_add_test(group, a_fast_oscillation_is_not_missed);
    tcase_add_test(group, random_media);
}
