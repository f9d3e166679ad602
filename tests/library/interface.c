/* The public functions, called directly. Values are closed forms. */
#include "harness.h"

#include <hurwitz/claims.h>
#include <hurwitz/map.h>
#include <hurwitz/sweep.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

static hz_error error;

static hz_model *model_of(const char *source)
{
    hz_model *model = NULL;
    ck_assert_msg(hz_model_parse("m.case", source, NULL, &model, &error) == HZ_OK, "%s",
                  error.message);
    return model;
}

static hz_equilibria *solve(const hz_model *model)
{
    hz_equilibria *found = NULL;
    ck_assert(hz_equilibria_find(model, &found, &error) == HZ_OK);
    return found;
}

static hz_model *with(const hz_model *model, const char *name, double value)
{
    hz_model *changed = NULL;
    hz_model_with(model, 1, &name, &value, &changed, &error);
    return changed;
}

START_TEST(a_changed_model_reads_no_file_and_leaves_its_original)
{
    hz_model *model = NULL;
    save("t.csv", "2\n3\n");
    save("a.case", "param β = 1, K = 4*β, w = table(\"t.csv\")\nx' = K*w[2] - x\n");
    ck_assert_msg(hz_model_load("a.case", NULL, &model, &error) == HZ_OK, "%s", error.message);
    ck_assert(remove("a.case") == 0 && remove("t.csv") == 0);
    hz_model *changed = with(model, "β", -0.1), *again = with(changed, "K", 1e-30);
    hz_equilibria *found = solve(changed);
    CLOSE(hz_equilibria_state(found, 0, 0), -1.2, 1e-14);
    ck_assert_int_eq(hz_model_parameter_count(again), 2);
    ck_assert_str_eq(hz_model_parameter_name(again, 0), "beta");
    CLOSE(hz_model_parameter_value(again, 0), -0.1, 1e-15);
    CLOSE(hz_model_parameter_value(again, 1), 1e-30, 1e-15);
    CLOSE(hz_model_parameter_value(model, 1), 4, 0);
    ck_assert(!hz_model_parameter_name(model, 2) && isnan(hz_model_parameter_value(model, -1)));
    hz_equilibria_free(found);
    hz_model_free(again);
    hz_model_free(changed);
    hz_model_free(model);
}
END_TEST

START_TEST(a_size_can_change_and_mistakes_are_named)
{
    hz_model *model = model_of("param n = 2\nx[i]' = i - x[i] for i in 1..n\n"),
             *larger = with(model, "n", 5);
    ck_assert_int_eq(hz_model_variable_count(larger), 5);
    ck_assert(!with(model, "n=3, x", 1) && strstr(error.message, "has no parameter 'n=3, x'"));
    ck_assert(!with(model, "n", NAN) && strstr(error.message, "must be finite"));
    ck_assert(!with(model, "n", 2.5) && error.status == HZ_BAD_INPUT);
    hz_model_free(larger);
    hz_model_free(model);
}
END_TEST

START_TEST(the_spectrum_of_a_companion_matrix)
{
    /* (s + 3)(s^2 + 2 s + 5) = s^3 + 5 s^2 + 11 s + 15 */
    static const double A[] = {5, 11, 15}, H[] = {5, 40, 600}, RE[] = {-1, -1, -3},
                        IM[] = {2, -2, 0};
    hz_model *model = model_of("x' = y\ny' = z\nz' = -15*x - 11*y - 5*z\n");
    hz_equilibria *found = solve(model);
    ck_assert(hz_equilibria_eigenvalue_count(found, 0) == 3 && !hz_equilibria_gap(found));
    for (int k = 0; k < 3; k++) {
        CLOSE(hz_equilibria_coefficient(found, 0, k + 1), A[k], 1e-13);
        CLOSE(hz_equilibria_hurwitz(found, 0, k + 1), H[k], 1e-13);
        CLOSE(hz_equilibria_eigenvalue_real(found, 0, k), RE[k], 1e-13);
        CLOSE(hz_equilibria_eigenvalue_imag(found, 0, k), IM[k], 1e-13);
    }
    ck_assert(isnan(hz_equilibria_hurwitz(found, 0, 0)) &&
              isnan(hz_equilibria_coefficient(found, 0, 4)));
    ck_assert(isnan(hz_equilibria_eigenvalue_real(found, 0, 3)) &&
              hz_equilibria_eigenvalue_count(found, 1) == 0);
    hz_equilibria_free(found);
    hz_model_free(model);
}
END_TEST

START_TEST(a_forced_model_has_exponents_and_no_determinants)
{
    hz_model *model = model_of("period 1\nx' = 1 - (2 + cos(2*pi*t))*x\n");
    hz_equilibria *found = solve(model);
    CLOSE(hz_equilibria_eigenvalue_real(found, 0, 0), -2, 1e-8);
    ck_assert(isnan(hz_equilibria_hurwitz(found, 0, 1)));
    hz_equilibria_free(found);
    hz_model_free(model);
}
END_TEST

START_TEST(a_gap_is_told)
{
    hz_model *model = model_of("x' = sin(x)\n");
    hz_equilibria *found = solve(model);
    ck_assert(!hz_equilibria_complete(found) && strstr(hz_equilibria_gap(found), "limit"));
    hz_equilibria_free(found);
    hz_model_free(model);
}
END_TEST

START_TEST(the_branch_of_a_fold)
{
    hz_model *model = model_of("param r = 1\nx' = r - 1 - (x - 2)^2\n");
    hz_sweep *sweep = NULL;
    ck_assert(hz_sweep_find(model, "q=0:2", &sweep, &error) == HZ_BAD_INPUT && !sweep);
    ck_assert(hz_sweep_find(model, "r=0:2", &sweep, &error) == HZ_OK);
    ck_assert(hz_sweep_exhaustive(sweep) && !hz_sweep_gap(sweep, 0));
    ck_assert(hz_sweep_point_count(sweep) == 1 && !hz_sweep_point_direction(sweep, 0));
    ck_assert_str_eq(hz_sweep_point_type(sweep, 0), "fold");
    CLOSE(hz_sweep_point_parameter(sweep, 0), 1, 1e-10);
    CLOSE(hz_sweep_point_state(sweep, 0, 0), 2, 1e-8);
    ck_assert(hz_sweep_branch_count(sweep) == 1 && hz_sweep_step_count(sweep, 0) > 10);
    for (int step = 0; step < hz_sweep_step_count(sweep, 0); step++) {
        const double offset = hz_sweep_step_state(sweep, 0, step, 0) - 2;
        CLOSE(hz_sweep_step_parameter(sweep, 0, step), 1 + offset * offset, 1e-9);
        ck_assert_str_eq(hz_sweep_step_name(sweep, 0, step), "E_x");
        ck_assert(hz_sweep_step_stability(sweep, 0, step) == (fabs(offset) < 1e-7 ? HZ_MARGINAL
                                                              : offset > 0        ? HZ_STABLE
                                                                                  : HZ_UNSTABLE));
    }
    ck_assert(!hz_sweep_point_type(sweep, 1) && !hz_sweep_step_name(sweep, 1, 0) &&
              isnan(hz_sweep_step_state(sweep, 0, 0, 1)));
    hz_sweep_free(sweep);
    hz_model_free(model);
}
END_TEST

START_TEST(the_cells_of_a_map)
{
    enum { GRID = 10 };
    hz_model *model =
        model_of("param a = 1, b = 1\nx' = x*(sqrt(a) - b - x)\ndomain nonnegative\n");
    hz_map *map = NULL;
    ck_assert(hz_map_find(model, "a=0:1", "b=0:1", 1, 1, &map, &error) == HZ_BAD_INPUT && !map);
    ck_assert(hz_map_find(model, "a=-0.25:1", "b=0.1:2:log", GRID, 2, &map, &error) == HZ_OK);
    ck_assert(hz_map_region_count(map) == 3 && !hz_map_exhaustive(map));
    CLOSE(hz_map_x(map, 0), -0.1875, 1e-15);
    CLOSE(hz_map_y(map, 0), 0.1 * pow(20, 0.05), 1e-15);
    for (int cell = 0; cell < GRID * GRID; cell++) {
        const double a = hz_map_x(map, cell / GRID), b = hz_map_y(map, cell % GRID);
        const int region = hz_map_cell(map, cell / GRID, cell % GRID),
                  size = a < 0 ? -1 : 1 + (a > b * b);
        ck_assert_int_eq(hz_map_region_size(map, region), size);
        ck_assert_pstr_eq(hz_map_region_name(map, region, 1), size == 2 ? "E_x" : NULL);
        ck_assert(hz_map_region_stability(map, region, 0) == (size < 0    ? HZ_MARGINAL
                                                              : size == 1 ? HZ_STABLE
                                                                          : HZ_UNSTABLE));
    }
    ck_assert(hz_map_cell(map, GRID, 0) == -1 && isnan(hz_map_y(map, -1)));
    hz_map_free(map);
    hz_model_free(model);
}
END_TEST

START_TEST(verdicts_with_their_evidence)
{
    hz_model *model = model_of("param r = 1\nx' = x*(r - x)\nequilibrium E: x > 0\n"
                               "claim \"a\" for r > 0: stable(E)\n"
                               "erratum \"b\" for r in [0, 3]: r < 2\n"
                               "claim \"c\" for r > 0: (r^2 - 2)^2 > 0\n");
    hz_claims *claims = NULL;
    ck_assert(hz_claims_check(model, "d", 0, 1, &claims, &error) == HZ_BAD_INPUT && !claims);
    ck_assert(hz_claims_check(model, NULL, 100, 2, &claims, &error) == HZ_OK);
    ck_assert_int_eq(hz_claims_count(claims), 3);
    ck_assert(hz_claims_verdict(claims, 0) == HZ_PROVED && hz_claims_reason(claims, 0) &&
              isnan(hz_claims_counterexample(claims, 0, "r")));
    ck_assert(hz_claims_verdict(claims, 1) == HZ_REFUTED && hz_claims_as_stated(claims, 1) &&
              !hz_claims_reason(claims, 1));
    ck_assert(hz_claims_counterexample(claims, 1, "r") >= 2 &&
              hz_claims_counterexample(claims, 1, "r") <= 3);
    ck_assert(hz_claims_verdict(claims, 2) == HZ_HOLDS && !hz_claims_exception(claims, 2, 1));
    ck_assert_str_eq(hz_claims_exception(claims, 2, 0), "r^2 - 2 = 0");
    ck_assert(!hz_claims_name(claims, 3) && !hz_claims_as_stated(claims, -1));
    hz_claims_free(claims);
    hz_model_free(model);
}
END_TEST

START_TEST(a_counterexample_is_read_by_either_spelling)
{
    hz_model *model =
        model_of("param beta = 1\nx' = -x\nerratum \"b\" for beta in [2, 3]: beta < 2\n");
    hz_claims *claims = NULL;
    ck_assert(hz_claims_check(model, NULL, 10, 1, &claims, &error) == HZ_OK);
    ck_assert(hz_claims_counterexample(claims, 0, "β") >= 2);
    hz_claims_free(claims);
    hz_model_free(model);
}
END_TEST

TEST_GROUP(interface)
{
    tcase_add_test(group, a_changed_model_reads_no_file_and_leaves_its_original);
    tcase_add_test(group, a_size_can_change_and_mistakes_are_named);
    tcase_add_test(group, the_spectrum_of_a_companion_matrix);
    tcase_add_test(group, a_forced_model_has_exponents_and_no_determinants);
    tcase_add_test(group, a_gap_is_told);
    tcase_add_test(group, the_branch_of_a_fold);
    tcase_add_test(group, the_cells_of_a_map);
    tcase_add_test(group, verdicts_with_their_evidence);
    tcase_add_test(group, a_counterexample_is_read_by_either_spelling);
}
