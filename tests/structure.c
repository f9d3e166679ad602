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
                                    "1/cosh(300*(x - 5))",
                                    "1/(1 + (9 - x)^400)"};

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

void add_structure_tests(Suite *suite)
{
    TCase *group = new_group(suite, "structure");
    tcase_add_loop_test(group, a_steep_switch_keeps_the_hopf_point, 0, COUNT(STEEP));
    tcase_add_test(group, a_steep_switch_keeps_its_equilibria);
}
