/* Models whose structure a sample or a threshold would get wrong. Values are closed forms. */
#include "harness.h"

#include <math.h>
#include <string.h>

static json_t *equilibria_of(const char *model)
{
    save("a.case", model);
    return ASK("equilibria a.case");
}

/* Each is a switch from 0 to 1 that is far below its threshold near x = 0. */
static const char *const STEEP[] = {"1/(1 + exp((5 - x)/0.005))",
                                    "exp(300*(x - 5))/(1 + exp(300*(x - 5)))",
                                    "2/(2 + 3*exp(-400*(x - 5)))",
                                    "ln(1 + exp(200*(x - 5)))",
                                    "1 - exp(900 - 200*x)/(exp(900 - 200*x) + exp(x))",
                                    "1/cosh(300*(x - 5))"};

START_TEST(a_steep_switch_keeps_the_hopf_point)
{
    save("a.case",
         text("param p = 0\nx' = p*x - y - x*(x^2 + y^2) + %s\ny' = x + p*y - y*(x^2 + y^2)\n"
              "domain -1 < x < 1 and -1 < y < 1\n",
              STEEP[_i]));
    json_t *sweep = ASK("sweep a.case -x p=-1:1");
    expect_points(sweep, NULL, 1e-8, (const expected_point[]){{"hopf", 0}, {0}});
    CLOSE(number(sweep, "points/0/l1"), -2, 1e-8);
}
END_TEST

START_TEST(a_steep_switch_keeps_its_equilibria)
{
    EQUILIBRIA(equilibria_of("x' = -8 - x + 1/(1 + exp(-100*x))\n"), {"stable", {-8}});
    EQUILIBRIA(equilibria_of("x' = 2 - x + ln(1 + exp(200*x))/400\n"), {"stable", {4}});
    EQUILIBRIA(equilibria_of("x' = 9 - x + exp(100*x)/(exp(100*x) + exp(-x))\n"), {"stable", {10}});
}
END_TEST

START_TEST(totals_are_neither_invented_nor_lost)
{
    const double a = 1 / (1 + exp(5) / 100);
    EQUILIBRIA(equilibria_of("v = 1e10*exp(-8000/T)*A - 1e12*exp(-9500/T)*B\nA' = -v\nB' = v\nT' = "
                             "300 - T\ndomain nonnegative\ninit A = 1, B = 0, T = 300\n"),
               {"stable", {a, 1 - a, 300}});
    EQUILIBRIA(equilibria_of("x' = 1e-3*y - 1e9*x\ny' = 1e9*x - 1e-3*y + z - y\nz' = y - z\ninit x "
                             "= 1, y = 1, z = 1\ndomain nonnegative\n"),
               {"stable", {1.5e-12, 1.5, 1.5}});
    EQUILIBRIA(equilibria_of("x' = y - x\ny' = x - y - 1e-30*y + 2e-30\ninit x = 1, y = 0\n"),
               {"marginal", {2, 2}});
    EQUILIBRIA(equilibria_of("x' = y - 1 + 1/(1 + x)\ny' = x/(1 + x) - y\ninit x = 1.5, y = "
                             "0\ndomain nonnegative\n"),
               {"stable", {1, 0.5}});
}
END_TEST

START_TEST(a_total_whose_weight_varies)
{
    /* Y*S + X = 2 Y + 1/2, and X persists at S = d, once that is less than the total allows. */
    save("a.case", "param Y = 0.5, d = 3\nS' = (d*X - S*X)/Y\nX' = S*X - d*X\ndomain "
                   "nonnegative\ninit S = 2, X = 0.5\n"
                   "claim \"c\" for Y in [0.1, 0.4]: stable(E_S_X) and E_S_X.X = 0.5 - Y\n");
    ck_assert(is(ASK("check a.case"), "claims/0/verdict", "proved"));
    expect_points(ASK("sweep a.case -x Y=0.1:1"), NULL, 1e-8,
                  (const expected_point[]){{"transcritical", 0.5}, {0}});
}
END_TEST

void add_structure_tests(Suite *suite)
{
    TCase *group = new_group(suite, "structure");
    tcase_add_loop_test(group, a_steep_switch_keeps_the_hopf_point, 0, COUNT(STEEP));
    tcase_add_test(group, a_steep_switch_keeps_its_equilibria);
    tcase_add_test(group, totals_are_neither_invented_nor_lost);
    tcase_add_test(group, a_total_whose_weight_varies);
}
