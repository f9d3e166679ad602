/* Models whose structure a sample or a threshold would get wrong. Values are closed forms. */
#include "harness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
    POINTS(sweep, NULL, 1e-8, {"hopf", 0});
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
    POINTS(ASK("sweep a.case -x Y=0.1:1"), NULL, 1e-8, {"transcritical", 0.5});
}
END_TEST

START_TEST(names_are_decided_exactly)
{
    const char *const factors[] = {"", "*exp(-N)"};
    save("a.case", text("param A = 0.4\nN' = N*(1 - N)*(N - A)%s\ndomain nonnegative\nequilibrium "
                        "upper: N > A\nequilibrium middle: N = A\n"
                        "claim \"c\" for A in [0.01, 0.5]: stable(upper) and count(upper) = 1 and "
                        "unstable(middle)\n"
                        "erratum \"e\" for A in [0.01, 0.5]: count(upper) = 2\n",
                        factors[_i]));
    json_t *list = at(ASK("equilibria a.case"), "equilibria");
    CLOSE(number(named(list, "middle"), "state/N"), 0.4, 1e-12);
    CLOSE(number(named(list, "upper"), "state/N"), 1, 1e-12);
    ASK("check a.case --samples 100");
    if (_i == 0)
        ck_assert(is(named(at(ASK("conditions a.case"), "equilibria"), "middle"), "state/N", "A"));
}
END_TEST

START_TEST(edges_are_decided_exactly)
{
    ck_assert_int_eq(length(equilibria_of("x' = 2 - x^2\ndomain x^2 < 2\n"), "equilibria"), 0);
    ck_assert_int_eq(length(equilibria_of("x' = 2 - x^2\ndomain x^2 <= 2\n"), "equilibria"), 2);
    ck_assert_int_eq(
        length(equilibria_of("x' = 2 - exp(x)\ndomain x < ln(2) + 1e-40\n"), "equilibria"), 1);
    ck_assert_int_eq(
        length(equilibria_of("x' = 2 - exp(x)\ndomain x <= ln(2) - 1e-40\n"), "equilibria"), 0);
}
END_TEST

START_TEST(limits_on_a_face)
{
    save("a.case", "param m = 1.3\nx' = x*(1 - x) - x*y/(y^m + x)\ny' = x*y/(y^m + x) - "
                   "0.2*y\ndomain nonnegative\n"
                   "claim \"no ghost\" for m in [1.1, 1.5]: count(E_x) = 1 and E_x.x ~ 1\n");
    ASK("check a.case --samples 50");
    save("a.case", "param p = 0.5\nx' = x^p - 2*x\ndomain nonnegative\n"
                   "claim \"a pole\" for p in [-2, -1]: count() = 1\nclaim \"a face\" for p in "
                   "[0.01, 0.9]: count() = 2\n");
    ASK("check a.case --samples 50");
    /* However slowly it falls, x^0.001 has the limit 0; and a tiny constant has not. */
    ck_assert_int_eq(
        length(equilibria_of("x' = -x^0.001*ln(x)\ndomain nonnegative\n"), "equilibria"), 2);
    ck_assert_int_eq(
        length(equilibria_of("x' = 1e-200 - x*ln(x)\ndomain nonnegative\n"), "equilibria"), 1);
}
END_TEST

START_TEST(a_pole_is_kept)
{
    save("a.case",
         "param w = 0.5, h = 0\nx' = x*(1 - x) - 0.1*x/(w + x)\ndomain nonnegative\n"
         "claim \"a\" for w in [0, 1]: exists(E_0)\nclaim \"b\" for w in [0, 1]: h/w = 0\n");
    EACH (claim, at(ASK("check a.case"), "claims"))
        ck_assert(!is(claim, "verdict", "proved"));
}
END_TEST

START_TEST(a_continuum_is_shown_nearest_to_init)
{
    json_t *result = equilibria_of("param b = 4\nS' = -b*S*I\nI' = b*S*I - I\nR' = I\ndomain "
                                   "nonnegative\ninit S = 0.7, I = 0.2, R = 0.1\n");
    EQUILIBRIA(result, {"unstable", {0.8, 0, 0.2}});
    ck_assert(number(result, "equilibria/0/dimension") == 1);
    POINTS(ASK("sweep a.case -x b=0.1:5"), NULL, 1e-8, {"branch", 1.25});
    /* A curved one: the unit circle, which attracts. */
    EQUILIBRIA(equilibria_of("x' = x*(1 - x^2 - y^2)\ny' = y*(1 - x^2 - y^2)\ninit x = 3, y = 4\n"),
               {"unstable", {0, 0}}, {"marginal", {0.6, 0.8}});
}
END_TEST

START_TEST(fast_oscillation_in_space)
{
    /* The uniform mode has the pair 0.1 +- w i, and a cloud of slow real modes lies nearer the
     * origin. */
    const int cells[] = {100, 400, 1000}, omega[] = {10, 300, 3};
    json_t *zero =
        named(at(equilibria_of(text("space s in [0, 1] cells %d\nu' = 0.1*u - %d*v + 0.01*lap(u) - "
                                    "u^3\nv' = %d*u + 0.1*v + 0.01*lap(v) - v^3\n"
                                    "z' = -0.5*z + 0.0001*lap(z) + 0.001*u\n",
                                    cells[_i], omega[_i], omega[_i])),
                 "equilibria"),
              "E_0");
    CLOSE(number(zero, "eigenvalues/0/0"), 0.1, 1e-6);
    CLOSE(number(zero, "eigenvalues/0/1"), omega[_i], 1e-6);
    ck_assert(number(zero, "unstable") == 4 && number(zero, "complete_to") < 0);
}
END_TEST

START_TEST(one_large_jordan_block)
{
    /* In y[i] = x[i] - x[i-1] + x[i-2] - ..., this is y[i]' = y[i+1] - y[i]/100. */
    json_t *result = equilibria_of("y[i] = sum(j in 1..i, (-1)^(i - j)*x[j]) for i in 1..12\n"
                                   "x[i]' = if(i < 12, y[min(i + 1, 12)], 0) + if(i > 1, y[i], 0) "
                                   "- x[i]/100 for i in 1..12\n");
    ck_assert(!is(result, "equilibria/0/stability", "unstable"));
}
END_TEST

START_TEST(a_repelling_forced_orbit)
{
    /* x = 2 + sin(t)/2 solves this, with the multiplier exp(2 pi r); x - 1 and x + 1 are stable. */
    const double r[] = {1.5, 12};
    json_t *result = equilibria_of(
        text("period 2*pi\nu = x - 2 - sin(t)/2\nx' = cos(t)/2 + %g*u*(1 - u^2)\n", r[_i]));
    EQUILIBRIA(result, {"stable", {1}}, {"unstable", {2}}, {"stable", {3}});
    CLOSE(number(result, "equilibria/1/eigenvalues/0/0"), r[_i], 1e-7);
}
END_TEST

START_TEST(a_run_settles_only_on_what_attracts)
{
    /* Every interior orbit tends to a loop of three saddles. */
    save("a.case", "x' = x*(1 - x - 0.5*y - 1.8*z)\ny' = y*(1 - y - 0.5*z - 1.8*x)\nz' = z*(1 - z "
                   "- 0.5*x - 1.8*y)\ndomain nonnegative\ninit x = 0.1, y = 0.2, z = 0.3\n");
    ck_assert(is(ask_for(3, "orbit a.case"), "outcome", "unsettled"));
    ck_assert(is(ASK("orbit a.case --init y=0,z=0"), "name", "E_x"));
    save("a.case", "x' = x*(1 - x)*(x - 0.3)\ndomain nonnegative\ninit x = 2e7\n");
    CLOSE(number(ASK("orbit a.case"), "state/x"), 1, 1e-9);
    /* The unit circle attracts, and the rare z grows on it until it reaches 1. */
    save("a.case", "x' = x*(1 - x^2 - y^2) - y\ny' = y*(1 - x^2 - y^2) + x\nz' = 0.01*z*(1 - "
                   "z)\ndomain z >= 0\ninit x = 1, y = 0, z = 1e-30\n");
    CLOSE(number(ASK("orbit a.case"), "mean/z"), 1, 1e-6);
    CLOSE(number(ASK("orbit a.case --init z=0"), "period"), 2 * M_PI, 1e-8);
    /* One case in 1e30 starts an epidemic, whose final size solves S = exp(2 (S - 1)). */
    save("a.case", "S' = -2*S*I\nE' = 2*S*I - E\nI' = E - I\nR' = I\ndomain nonnegative\ninit S = "
                   "1, E = 0, I = 1e-30, R = 0\n");
    const double left = number(ASK("orbit a.case"), "state/S");
    ck_assert(left < 0.5);
    CLOSE(left, exp(2 * (left - 1)), 1e-6);
}
END_TEST

START_TEST(definitions_have_their_values)
{
    json_t *list = at(equilibria_of("R0 = 6/2\nshare = 1/x\nx' = x*(4 - x)\n"), "equilibria");
    ck_assert(number(named(list, "E_x"), "values/R0") == 3 &&
              number(named(list, "E_x"), "values/share") == 0.25);
    ck_assert(!has(named(list, "E_0"), "values/share"));
    json_t *fixed = at(ASK("equilibria a.case"), "values");
    ck_assert(number(fixed, "R0") == 3 && !has(fixed, "share"));
    const char *table = printed("equilibria a.case");
    ck_assert(strstr(table, "R0 = 3\n") == table && strstr(table, "  share = 0.25\n"));
    fixed = at(equilibria_of("space s in [0, 1] cells 4\nR0 = 3\nK = 1 + s\nu' = K - u + lap(u)\n"),
               "values");
    ck_assert(number(fixed, "R0") == 3 && !has(fixed, "K"));
}
END_TEST

START_TEST(a_tiny_state_is_not_zero)
{
    json_t *result = equilibria_of("x' = -x + 1/(1 + exp(-1000*(x - 0.5)))\ndomain nonnegative\n");
    ck_assert(is(result, "equilibria/0/name", "E_x"));
    CLOSE(number(result, "equilibria/0/state/x") / exp(-500), 1, 1e-9);
}
END_TEST

START_TEST(a_cluster_does_not_hide_an_unstable_pair)
{
    /* The uniform mode has the pair 0.1 +- w i, at the edge of a cluster. The slow field adds
     * another. */
    const char *kinetics[] = {
        "u' = 0.1*u - 10*v + 0.01*lap(u)\nv' = 10*u + 0.1*v + 0.01*lap(v)\n",
        "u' = 1 - 3.2*u + u^2*v + 0.01*lap(u)\nv' = 2.2*u - u^2*v + 0.01*lap(v)\n"};
    json_t *result = equilibria_of(
        text("space s in [0, 10] cells 200\n%sw' = 0.001*(u - w) + 0.0001*lap(w)\n", kinetics[_i]));
    ck_assert_int_eq(length(result, "equilibria"), 1);
    CLOSE(number(result, "equilibria/0/eigenvalues/0/0"), 0.1, 1e-6);
    CLOSE(number(result, "equilibria/0/eigenvalues/0/1"), _i ? sqrt(0.99) : 10, 1e-6);
    ck_assert(shell("hurwitz equilibria a.case | grep -q 'saddle (at least 12 unstable'") == 0);
}
END_TEST

START_TEST(a_sweep_follows_a_repelling_forced_orbit)
{
    /* u = 0 has the exponent r, up to a multiplier of 1e32. The other orbits meet it at r = 0. */
    save("a.case", "param r = 1\nperiod 2*pi\nu = x - 4 - sin(t)/2\nx' = cos(t)/2 + u*(r - u^2)\n");
    json_t *result = ASK("sweep a.case -x r=-1:12");
    POINTS(result, NULL, 1e-6, {"branch", 0});
    ck_assert_int_eq(length(result, "branches"), 2);
    EACH (branch, at(result, "branches"))
        EACH (point, at(branch, "points")) {
            const double u = number(point, "state/x") - 4, r = number(point, "p");
            ck_assert(fabs(u * (r - u * u)) < 1e-7);
            ck_assert(r < 0.01 || number(point, "unstable") == (fabs(u) < 0.01));
        }
}
END_TEST

START_TEST(a_sweep_follows_a_curved_continuum)
{
    /* On x y = 1 the point nearest to (1.5, 1.5) is (1, 1), where z invades at the rate a - 1. */
    save("a.case", "param a = 0\nx' = x*(1 - x*y - z)\ny' = 2*y*(1 - x*y)\nz' = z*(a - x)\ndomain "
                   "nonnegative\ninit x = 1.5, y = 1.5, z = 0\n");
    json_t *result = ASK("sweep a.case -x a=0.3:2");
    CLOSE(number(point_near(result, 1), "p"), 1, 1e-6);
    CLOSE(number(point_near(result, 1), "state/y"), 1, 1e-6);
}
END_TEST

START_TEST(a_pole_at_the_end_of_the_range_is_no_bifurcation)
{
    save("a.case", "param Y = 1\nS' = -S*X/(2 + S)/Y\nX' = S*X/(2 + S)\ndomain nonnegative\ninit S "
                   "= 10, X = 0.1\n");
    ck_assert_int_eq(length(ASK("sweep a.case -x Y=0:1"), "points"), 0);
}
END_TEST

START_TEST(eigenvalues_seventeen_decades_apart)
{
    /* The trace is -1000 and the determinant 1e-11, to thirteen digits. */
    json_t *result = equilibria_of("s' = -1e-11*s + 999*c\nc' = 1e-11*s - 1000*c\n");
    EQUILIBRIA(result, {"stable", {0, 0}});
    CLOSE(number(result, "equilibria/0/eigenvalues/0/0") / -1e-14, 1, 1e-9);
}
END_TEST

START_TEST(slow_terms_survive_beside_fast_ones)
{
    /* A = B throughout, and A' = 5e-8 A (1 - A). */
    save("a.case", "A' = 2e-7*A - 1e10*A + 1e10*B - 1e-7*A^2\nB' = 1e10*A - 1e10*B - "
                   "1e-7*B\ndomain nonnegative\ninit A = 0.1, B = 0.1\n");
    CLOSE(number(ASK("simulate a.case --until 1e8"), "state/A/-1"), 1 / (1 + 9 * exp(-5)), 1e-6);
}
END_TEST

START_TEST(a_singular_point_lists_only_eigenvalues_that_exist)
{
    json_t *result = equilibria_of(
        "S' = S*(1 - S) - 3*S*I/(S + I)\nI' = 3*S*I/(S + I) - I\nR' = -2*R\ndomain nonnegative\n");
    ck_assert(is(result, "equilibria/0/stability", "marginal"));
    ck_assert_int_eq(length(result, "equilibria/0/eigenvalues"), 1);
    CLOSE(number(result, "equilibria/0/eigenvalues/0/0"), -2, 0);
}
END_TEST

/* The incidence I^p has slope 0 at I = 0 for p > 1, and an infinite one for p < 1. */
START_TEST(an_exponent_that_varies_keeps_the_face)
{
    save("a.case", "param b = 20, p = 2\nS' = 0.1 - b*S*I^p - 0.1*S\nI' = b*S*I^p - 1.1*I\n"
                   "domain nonnegative\n");
    json_t *map = ASK("map a.case -x b=5:20 -y p=0.5:2.5 --grid 8 --only E_S");
    EACH (region, at(map, "regions"))
        CLOSE(number(region, "area"), is(region, "equilibria/0/stability", "stable") ? 22.5 : 7.5,
              1e-12);
    ck_assert(strstr(printed("sweep a.case -x p=1.1:3"), "1.1 to 3\n"));
}
END_TEST

START_TEST(an_exponent_that_varies_leaves_the_origin_smooth)
{
    save("a.case",
         "param a = 3, n = 2\nx' = a*y^n/(1 + y^n) - x\ny' = x - y\ndomain nonnegative\n");
    json_t *map = ASK("map a.case -x a=1:5 -y n=1.2:5 --grid 8 --only E_0");
    ck_assert_int_eq(length(map, "regions"), 1);
    ck_assert(is(map, "regions/0/equilibria/0/stability", "stable"));
    const char *row = strstr(printed("sweep a.case -x n=0.5:3"), "3 (end of range)  ");
    ck_assert(row && strtod(row + strlen("3 (end of range)"), NULL) >= 1);
}
END_TEST

/* Beyond the pole the other eigenvalue is the rightmost, so the sorted real parts jump there. */
START_TEST(a_pole_of_one_eigenvalue_is_no_zero_of_another)
{
    save("a.case", "param R = 1\nh' = (1 - h)*v - h/R\nv' = (1 - v)*h - v\ndomain nonnegative\n");
    POINTS(ASK("sweep a.case -x R=%d:3", -_i), "transcritical", 1e-9, {"transcritical", 1});
}
END_TEST

/* The rate of y is 0/0 at (1.7, 0), and y' = y along x = 1.7. */
START_TEST(a_face_hides_no_pole)
{
    json_t *found =
        equilibria_of("x' = 1.7 - x\ny' = -y + 2*y^2/(y + (x - 1.7)^2)\ndomain nonnegative");
    EQUILIBRIA(found, {"marginal", {1.7, 0}});
}
END_TEST

TEST_GROUP(structure)
{
    tcase_add_loop_test(group, a_pole_of_one_eigenvalue_is_no_zero_of_another, 0, 2);
    tcase_add_test(group, an_exponent_that_varies_keeps_the_face);
    tcase_add_test(group, an_exponent_that_varies_leaves_the_origin_smooth);
    tcase_add_loop_test(group, a_steep_switch_keeps_the_hopf_point, 0, COUNT(STEEP));
    tcase_add_test(group, a_steep_switch_keeps_its_equilibria);
    tcase_add_test(group, totals_are_neither_invented_nor_lost);
    tcase_add_test(group, a_total_whose_weight_varies);
    tcase_add_loop_test(group, names_are_decided_exactly, 0, 2);
    tcase_add_test(group, edges_are_decided_exactly);
    tcase_add_test(group, limits_on_a_face);
    tcase_add_test(group, a_pole_is_kept);
    tcase_add_test(group, a_continuum_is_shown_nearest_to_init);
    tcase_add_loop_test(group, fast_oscillation_in_space, 0, 3);
    tcase_add_test(group, one_large_jordan_block);
    tcase_add_loop_test(group, a_repelling_forced_orbit, 0, 2);
    tcase_add_test(group, a_run_settles_only_on_what_attracts);
    tcase_add_test(group, definitions_have_their_values);
    tcase_add_test(group, a_tiny_state_is_not_zero);
    tcase_add_loop_test(group, a_cluster_does_not_hide_an_unstable_pair, 0, 2);
    tcase_add_test(group, a_sweep_follows_a_repelling_forced_orbit);
    tcase_add_test(group, a_sweep_follows_a_curved_continuum);
    tcase_add_test(group, a_pole_at_the_end_of_the_range_is_no_bifurcation);
    tcase_add_test(group, eigenvalues_seventeen_decades_apart);
    tcase_add_test(group, slow_terms_survive_beside_fast_ones);
    tcase_add_test(group, a_singular_point_lists_only_eigenvalues_that_exist);
    tcase_add_test(group, a_face_hides_no_pole);
}
