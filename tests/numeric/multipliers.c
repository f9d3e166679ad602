/* Hopf's normal form has the Floquet exponent -2 p, and each state that it drives adds its own. */
#include "problems.h"

#include "numeric/multipliers.h"

/* The exponents are in descending order. */
static void expect_exponents(int n, double p, const double *decays, const double *exponents)
{
    const hz_collocation scheme = hz_collocation_new(arena(), hopf_field(n, 0, decays), 40);
    double *z = circle_on(&scheme.mesh, sqrt(p), 0, p);
    hz_eigenvalue *got = NEW(hz_eigenvalue, n);
    converge(hz_collocation_solve, &scheme, z);
    hz_cycle_multipliers(&scheme, z, got);
    for (int k = 0; k < n - 1; k++) {
        CLOSE(got[k].re, 2 * HZ_PI * exponents[k], 1e-6);
        ck_assert(got[k].im == 0 && got[k].error > 0 && got[k].error < 1e-4);
    }
}

START_TEST(in_the_plane)
{
    expect_exponents(2, 0.3, NULL, (double[]){-0.6});
}
END_TEST

START_TEST(a_saddle_cycle)
{
    expect_exponents(4, 0.3, (double[]){-0.5, 2}, (double[]){0.5, -0.6, -2});
}
END_TEST

/* The second is damped too little by any step that is taken, and is had from Liouville's formula.
 */
START_TEST(stiff_modes)
{
    expect_exponents(3, 0.3, (double[]){500}, (double[]){-0.6, -500});
    expect_exponents(3, 0.3, (double[]){1e5}, (double[]){-0.6, -1e5});
}
END_TEST

/* On a circle that is no orbit, the multiplier along the flow is not 1. */
START_TEST(the_audit_widens_the_errors_of_a_false_cycle)
{
    const hz_collocation scheme = hz_collocation_new(arena(), hopf_field(3, 0, (double[]){1}), 40);
    hz_eigenvalue got[3];
    hz_cycle_multipliers(&scheme, circle_on(&scheme.mesh, 0.7, 0, 0.3), got);
    ck_assert(got[0].error > 0.01);
}
END_TEST

TEST_GROUP(numeric_multipliers)
{
    use_fixtures(group);
    tcase_add_test(group, in_the_plane);
    tcase_add_test(group, a_saddle_cycle);
    tcase_add_test(group, stiff_modes);
    tcase_add_test(group, the_audit_widens_the_errors_of_a_false_cycle);
}
