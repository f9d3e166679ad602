/* The equilibria of long chains, against closed forms. */
#include "harness.h"

#include "base/vector.h"

#define DIFFUSION "x[max(i - 1, 1)] - 2*x[i] + x[min(i + 1, n)]"

/* At zero the eigenvalues are 2 cos(k pi / n) - 1, for k < n; at 1 they are 2 less. */
START_TEST(logistic_patches)
{
    json_t *list = at(equilibria_of("param n = 320\nx[i]' = x[i]*(1 - x[i]) + " DIFFUSION
                                    " for i in 1..n\ndomain nonnegative"),
                      "equilibria");
    ck_assert(length(list, "") == 2 && number(named(list, "E_0"), "unstable") == 107);
    json_t *full = named(list, "E_all");
    ck_assert(is(full, "stability", "stable") && length(full, "eigenvalues") == 320);
    for (int k = 0; k < 320; k += 29)
        CLOSE(number(full, text("eigenvalues/%d/0", k)), 2 * cos(k * HZ_PI / 320) - 3, 1e-12);
}
END_TEST

/* The first state is 1 and the second is the golden ratio, which only many digits tell from this
 * decimal just below it. */
START_TEST(stages_are_named_by_a_narrow_margin)
{
    json_t *list = at(equilibria_of("x[i]' = if(i = 1, 2, x[max(i - 1, 1)]) - x[i] - x[i]^2 "
                                    "for i in 1..80\ndomain nonnegative\n"
                                    "equilibrium Above: x[2] > 0.61803398874989484820458683436"),
                      "equilibria");
    ck_assert(length(list, "") == 1 && is(list, "0/name", "Above"));
    CLOSE(number(list, "0/eigenvalues/-1/0"), -3, 1e-12);
}
END_TEST

START_TEST(diffusion_alone_has_a_line_of_equilibria)
{
    json_t *list =
        at(equilibria_of("param n = 70\nx[i]' = " DIFFUSION " for i in 1..n"), "equilibria");
    ck_assert(length(list, "") == 1 && number(list, "0/dimension") == 1);
    ck_assert(is(list, "0/stability", "marginal"));
}
END_TEST

START_TEST(a_stage_of_1e_minus_240_is_present)
{
    json_t *result = equilibria_of("x[i]' = if(i = 1, 1, x[max(i - 1, 1)]) - 1e20*x[i] - x[i]^2 "
                                   "for i in 1..13\ndomain nonnegative\n");
    CLOSE(number(result, "equilibria/0/state/x[12]"), 1e-240, 1e-9);
    ck_assert_str_eq(word(result, "equilibria/0/name"), "E_all");
}
END_TEST

TEST_GROUP(chains)
{
    tcase_add_test(group, logistic_patches);
    tcase_add_test(group, stages_are_named_by_a_narrow_margin);
    tcase_add_test(group, diffusion_alone_has_a_line_of_equilibria);
    tcase_add_test(group, a_stage_of_1e_minus_240_is_present);
}
