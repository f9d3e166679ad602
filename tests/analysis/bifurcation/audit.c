/* Branches, curves and cycles that must be whole, with nothing invented. Values are closed forms.
 */
#include "harness.h"

#include <math.h>

START_TEST(a_fold_beside_a_hopf_point_is_found_in_every_range)
{
    /* At rest y = z = x, so lambda = 2.85 x - x^3. */
    const double fold = 1.9 * sqrt(0.95);
    save("a.case",
         "param lambda = 0\nx' = 10*(3*x - 0.15*y - x^3 - lambda)\ny' = x - 2*y + z\nz' = y - z\n");
    seed(_i);
    POINTS(ASK("sweep a.case -x lambda=%g:%g", uniform(-5, -2), uniform(2, 5)), "fold", 1e-9,
           {"fold", -fold}, {"fold", fold});
}
END_TEST

START_TEST(a_branch_that_hugs_a_face_is_one_branch)
{
    /* It comes down from x = p to x = 1e-30/|p|. */
    save("a.case", "param p = 1\nx' = 1e-30 + x*(p - x)\ndomain nonnegative\n");
    json_t *result = ASK("sweep a.case -x p=-1:2");
    ck_assert_int_eq(length(result, "branches"), 1);
    ck_assert_int_eq(length(result, "points"), 0);
    CLOSE(number(result, "branches/0/points/0/state/x") / 1e-30, 1, 1e-8);
    save("a.case", "param p = 1\nx' = 1 - p*x - 1e-30*x^2\ndomain nonnegative\n");
    result = ASK("sweep a.case -x p=-1:2");
    ck_assert(length(result, "branches") == 1 && is(result, "branches/0/ends/0", "range"));
}
END_TEST

START_TEST(nothing_crosses_beside_a_pole)
{
    /* As u nears 1, one branch has N = -2.5/(1 - u), ever closer to the pole of both rates. */
    save("a.case", "param u = 0.5\nw = 1 - u\nP' = P*(w*N*(1 - P/50)/(62.5 + 25*w*N) - 0.01)\nN' = "
                   "N*(w*P/(62.5 + 25*w*N) - 0.1)\n");
    POINTS(ASK("sweep a.case -x u=0:1"), NULL, 1e-9, {"fold", 0.5}, {"fold", 17.0 / 18});
}
END_TEST

START_TEST(an_eigenvalue_that_passes_through_infinity)
{
    save("a.case", "param p = 0\nx' = (x - 1)/(p - 0.3)\n");
    POINTS(ASK("sweep a.case -x p=0:1"), NULL, 1e-8, {"singular", 0.3});
}
END_TEST

START_TEST(a_branch_runs_into_a_singular_origin)
{
    /* I/(S + I) = 1 - 1/b, so S = 1 - (b - 1)/r. */
    save("a.case", "param b = 1, r = 0.7\nS' = r*S*(1 - S) - b*S*I/(S + I)\nI' = b*S*I/(S + I) - "
                   "I\ndomain nonnegative\n");
    POINTS(ASK("sweep a.case -x b=0.5:3"), NULL, 1e-11, {"transcritical", 1}, {"singular", 1.7});
    json_t *curves = at(ASK("curves a.case -x b=0.5:3 -y r=0.1:1.5"), "curves");
    ck_assert(length(curves, "") == 2 && is(curves, "1/type", "singular"));
    EACH (point, at(curves, "1/points"))
        CLOSE(number(point, "0"), 1 + number(point, "1"), 1e-8);
}
END_TEST

START_TEST(a_hopf_point_with_two_pairs)
{
    save("a.case", "param m = 0\nx' = m*x - y - x^3 + x*u^2\ny' = x + m*y\nu' = m*u - v - u^3 + "
                   "u*x^2\nv' = u + m*v\n");
    json_t *point = point_near(ASK("sweep a.case -x m=-0.2:0.3"), 0);
    ck_assert(number(point, "multiplicity") == 2 && is(point, "criticality", "degenerate"));
    ck_assert(is_null(point, "l1"));
    /* In a ring of three, the two unequal modes oscillate from m = 3 c. */
    save("a.case",
         "param m = 0, c = 0.1\nx' = m*x - y + c*(u + r - 2*x) - x^3\nu' = m*u - v + c*(x + r - "
         "2*u) - u^3\nr' = m*r - s + c*(x + u - 2*r) - r^3\ny' = x\nv' = u\ns' = r\n");
    json_t *curves = at(ASK("curves a.case -x m=0.1:0.5 -y c=0.05:0.1"), "curves");
    ck_assert_int_eq(length(curves, ""), 1);
    CLOSE(number(curves, "0/points/5/0"), 3 * number(curves, "0/points/5/1"), 1e-9);
    ck_assert(is(curves, "0/criticality/5", "degenerate"));
}
END_TEST

START_TEST(a_hopf_point_needs_no_derivative_across_its_face)
{
    const char *model = "param K = 2\nx' = x*(1 - x/K) - x*y/(1 + x)\ny' = x*y/(1 + x) - "
                        "0.5*y%s\ndomain nonnegative\n";
    save("a.case", replaced(model, "%s", ""));
    const double l1 = number(point_near(ASK("sweep a.case -x K=2:4"), 3), "l1");
    save("a.case", replaced(model, "%s", " - y*z^1.3\nz' = 0.01*y*z^1.3 - z"));
    json_t *point = point_near(ASK("sweep a.case -x K=2:4"), 3);
    ck_assert(is(point, "criticality", "supercritical"));
    CLOSE(number(point, "l1"), l1, 1e-9);
    ck_assert(is(point_near(ASK("sweep a.case -x K=0.5:2"), 1), "direction", "forward"));
}
END_TEST

START_TEST(a_forced_sweep_keeps_close_orbits_apart)
{
    /* x = 1 has the exponent 5 (A - 1). The threshold starts each period within 1e-3 of it. */
    save("a.case", "param A = 0.3\nperiod 10\nx' = 5*x*(1 - x)*(x - A*(1 + "
                   "0.5*sin(2*pi*t/10)))\ndomain nonnegative\n");
    json_t *result = ASK("sweep a.case -x A=0.7:1.2");
    POINTS(result, NULL, 1e-6, {"branch", 1});
    ck_assert_int_eq(length(result, "branches"), 3);
}
END_TEST

START_TEST(a_fold_curve_ends_on_a_transcritical_one)
{
    save("a.case",
         "param a = 0, b = 0\nx' = x*(b - 0.2 + (a - 0.1)*x - x^2)\ndomain nonnegative\n");
    json_t *result = ASK("curves a.case -x a=-1:1 -y b=-1:1");
    ck_assert(length(result, "points") == 1 && is(result, "points/0/type", "cusp"));
    CLOSE(number(result, "points/0/x"), 0.1, 1e-8);
    CLOSE(number(result, "points/0/y"), 0.2, 1e-8);
}
END_TEST

START_TEST(a_symmetric_double_zero)
{
    save("a.case", "param a = 0, b = 0\nx' = y\ny' = (a - 0.1)*x + (b - 0.2)*y - x^3 - x^2*y\n");
    json_t *result = ASK("curves a.case -x a=-1:1 -y b=-1:1");
    ck_assert(length(result, "points") == 1 && is(result, "points/0/type", "bogdanov-takens"));
    CLOSE(number(result, "points/0/x"), 0.1, 1e-8);
    CLOSE(number(result, "points/0/y"), 0.2, 1e-8);
    EACH (curve, at(result, "curves"))
        ck_assert(!is(curve, "type", "fold"));
}
END_TEST

START_TEST(the_table_gives_the_ends_of_the_range)
{
    save("a.case", "param a = 1\nx' = a - x\ndomain nonnegative\n");
    ck_assert(shell("hurwitz sweep a.case -x a=0:2 | grep -q '^E_x  *0 (end of range)  *2 (end of "
                    "range)  *0 to 2$'") == 0);
}
END_TEST

START_TEST(a_fold_curve_between_the_lines_of_the_lattice)
{
    /* The invasion is backward only for |a - 0.11| < 0.04, where the fold is at b = -(c/10)^2. */
    save("a.case", "param a = 0, b = 0\nc = 1 - 625*(a - 0.11)^2\nx' = x*(b + 0.2*c*x - "
                   "x^2)\ndomain nonnegative\n");
    json_t *result = ASK("curves a.case -x a=-1:1 -y b=-1:1");
    ck_assert_int_eq(length(result, "points"), 2);
    EACH (point, at(result, "points"))
        CLOSE(fabs(number(point, "x") - 0.11), 0.04, 1e-7);
}
END_TEST

START_TEST(a_branch_meets_a_face_that_is_never_hyperbolic)
{
    save("a.case", "param a = 0, b = 0.3\nx' = x^2*(a - b - x)\ndomain nonnegative\n");
    POINTS(ASK("sweep a.case -x a=-1:1"), NULL, 1e-8, {"branch", 0.3});
    json_t *curves = at(ASK("curves a.case -x a=-1:1 -y b=0:0.5"), "curves");
    ck_assert_int_eq(length(curves, ""), 1);
    EACH (point, at(curves, "0/points"))
        ck_assert(fabs(number(point, "0") - number(point, "1")) < 1e-8);
}
END_TEST

START_TEST(an_epidemic_with_a_huge_multiplier_crosses_nothing)
{
    /* The two multipliers across the face are about exp(70) and exp(-206). */
    save("a.case", "param a = 0\nperiod 1\nb = 500*(1 + a*cos(2*pi*t))\nS' = 0.02 - 0.02*S - "
                   "b*S*I\nE' = b*S*I - 36*E\nI' = 35.98*E - 100*I\ndomain nonnegative\n");
    json_t *branch = named(at(ASK("sweep a.case -x a=0:0.02"), "branches"), "E_S");
    EACH (point, at(branch, "points"))
        ck_assert(number(point, "unstable") == 1);
}
END_TEST

START_TEST(a_hopf_point_at_a_fold_or_on_a_kink_has_no_l1)
{
    /* Rossler's two equilibria meet at c = 2 sqrt(a b), where the trace vanishes too if a = b. */
    save("a.case", "param c = 1\nx' = -y - z\ny' = x + 0.2*y\nz' = 0.2 + z*(x - c)\n");
    json_t *result = ASK("sweep a.case -x c=0.1:6");
    POINTS(result, "fold", 1e-9, {"fold", 0.4});
    EACH (point, at(result, "points"))
        ck_assert(!is(point, "type", "hopf") || is_null(point, "l1"));
    save("a.case", "param m = 0\nx' = y\ny' = m*y - x - y*abs(y) + y^3\n");
    ck_assert(is_null(ask_for(3, "sweep a.case -x m=-0.5:0.4"), "points/0/l1"));
}
END_TEST

/* Malaria with crowded hosts and vectors, after Chitnis, Hyman and Cushing. R0 is above 1. */
START_TEST(a_sweep_has_each_equilibrium_that_a_thorough_search_finds)
{
    save("a.case",
         "param c = 1\nH = S + E + I + R\nM = U + V + W\nh = 8.8e-6 + 2e-7*H\nm = 0.033 + 4e-5*M\n"
         "bites = 0.33*4.3/(0.33*M + 4.3*H)\na = bites*0.022*W\nb = bites*(0.24*I + 0.024*R)\n"
         "S' = c*(0.041 + 5.5e-5*H + 0.0027*R - a*S - h*S)\nE' = a*S - 0.1*E - h*E\n"
         "I' = 0.1*E - 0.003518*I - h*I\nR' = 0.0035*I - 0.0027*R - h*R\n"
         "U' = 0.13*M - b*U - m*U\nV' = b*U - 0.083*V - m*V\nW' = 0.083*V - m*W\ndomain "
         "nonnegative");
    ck_assert_int_eq(
        count_of(at(ASK("sweep a.case -x c=0.5:2"), "branches"), "name", "E_S_E_I_R_U_V_W"), 1);
}
END_TEST

TEST_GROUP(audit)
{
    tcase_add_loop_test(group, a_fold_beside_a_hopf_point_is_found_in_every_range, 0, 8);
    tcase_add_test(group, a_branch_that_hugs_a_face_is_one_branch);
    tcase_add_test(group, nothing_crosses_beside_a_pole);
    tcase_add_test(group, an_eigenvalue_that_passes_through_infinity);
    tcase_add_test(group, a_branch_runs_into_a_singular_origin);
    tcase_add_test(group, a_hopf_point_with_two_pairs);
    tcase_add_test(group, a_hopf_point_needs_no_derivative_across_its_face);
    tcase_add_test(group, a_forced_sweep_keeps_close_orbits_apart);
    tcase_add_test(group, a_fold_curve_ends_on_a_transcritical_one);
    tcase_add_test(group, a_symmetric_double_zero);
    tcase_add_test(group, the_table_gives_the_ends_of_the_range);
    tcase_add_test(group, a_fold_curve_between_the_lines_of_the_lattice);
    tcase_add_test(group, a_branch_meets_a_face_that_is_never_hyperbolic);
    tcase_add_test(group, an_epidemic_with_a_huge_multiplier_crosses_nothing);
    tcase_add_test(group, a_hopf_point_at_a_fold_or_on_a_kink_has_no_l1);
    tcase_add_test(group, a_sweep_has_each_equilibrium_that_a_thorough_search_finds);
}
