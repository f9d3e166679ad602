/* Discrete maps, against closed forms. */
#include "harness.h"

#include <math.h>
#include <string.h>

static const char LOGISTIC[] =
    "param r = 3.2\nx(t+1) = r*x(t)*(1 - x)\ndomain nonnegative\ninit x = 0.3";

START_TEST(a_fixed_point_has_multipliers)
{
    json_t *own = named(at(equilibria_of(LOGISTIC), "equilibria"), "E_x");
    CLOSE(number(own, "multipliers/0/0"), -1.2, 1e-12);
    ck_assert(is(own, "stability", "unstable") && is(own, "kind", "node"));
    CLOSE(number(ASK("simulate a.case --until 2 -o a.svg"), "state/x/-1"), 3.2 * 0.672 * 0.328,
          1e-14);
    ck_assert(strstr(printed("show a.case"), "d(x(t+1))/dx"));
}
END_TEST

START_TEST(the_cascade_is_followed)
{
    save("a.case", LOGISTIC);
    json_t *result = ASK("sweep a.case -x r=0.5:3.55 --cycles");
    POINTS(result, NULL, 1e-8, {"transcritical", 1}, {"period-doubling", 3},
           {"period-doubling", 1 + sqrt(6)}, {"period-doubling", 3.544090359551923});
    ck_assert(is(point_near(result, 3), "criticality", "supercritical"));
}
END_TEST

/* The two-cycle has the multiplier 4 + 2r - r^2. At r = 4 the map is conjugate to the tent. */
START_TEST(attractors_have_their_exponents)
{
    save("a.case", LOGISTIC);
    json_t *found = at(ASK("attractors a.case"), "attractors");
    ck_assert(length(found, "") == 1 && number(found, "0/period") == 2);
    CLOSE(number(found, "0/exponents/0"), log(0.16) / 2, 1e-8);
    ck_assert(number(ASK("portrait a.case -o a.svg"), "cycles/0/period") == 2);
    found = at(ASK("attractors a.case --set r=3.9999"), "attractors");
    ck_assert(is(found, "0/kind", "chaos"));
    CLOSE(number(found, "0/exponents/0"), log(2), 0.03);
}
END_TEST

/* The multipliers of the delayed logistic map solve m^2 - m + r - 1 = 0. */
START_TEST(a_neimark_sacker_point_has_its_angle_and_direction)
{
    save("a.ode", "x'=r*x*(1-y)\ny'=x\npar r=2.1\ninit x=.5,y=.4\n@ meth=discrete\ndone");
    json_t *point = point_near(ASK("sweep a.ode -x r=1.5:2.5"), 2);
    ck_assert(is(point, "type", "torus") && is(point, "criticality", "supercritical"));
    CLOSE(number(point, "angle"), acos(0.5), 1e-9);
    ck_assert_int_eq(length(ASK("portrait a.ode -o a.svg"), "stable_manifolds"), 0);
    save("a.case", "param r = 1\nx(t+1) = y\ny(t+1) = -r*x + y^3\ndomain x^2 < 0.25");
    ck_assert(is(point_near(ASK("sweep a.case -x r=0.5:1.5"), 1), "criticality", "degenerate"));
}
END_TEST

START_TEST(the_curves_of_the_henon_map_are_parabolas)
{
    save("a.case", "param a = 1, b = 0.3\nx(t+1) = 1 - a*x^2 + y\ny(t+1) = b*x\ndomain x^2 < 400");
    json_t *curves = at(ASK("curves a.case -x a=-0.3:1 -y b=0.1:0.6"), "curves");
    ck_assert(count_of(curves, "type", "fold") == 1 &&
              count_of(curves, "type", "period-doubling") == 1);
    EACH (curve, curves)
        EACH (point, at(curve, "points"))
            if (is(curve, "type", "fold") || is(curve, "type", "period-doubling"))
                CLOSE(number(point, "0"),
                      (is(curve, "type", "fold") ? -0.25 : 0.75) * pow(1 - number(point, "1"), 2),
                      1e-7);
}
END_TEST

/* The ODE of the same rest points, x' = r x (1 - x) - x, is stable and global for every r > 1. */
START_TEST(proofs_go_by_jury)
{
    save("a.case",
         text("%s\nclaim \"a\" for r > 0: if 1 < r < 3 then stable(E_x)\nerratum \"b\" for r "
              "> 1: stable(E_x)\n"
              "erratum \"c\" for r in [1.5, 3.4], x in [0.1, 0.9]: attracts(E_x)",
              LOGISTIC));
    json_t *claims = at(ASK("check a.case"), "claims");
    ck_assert(is(claims, "0/verdict", "proved") && count_of(claims, "verdict", "refuted") == 2);
    json_t *theorems = at(ASK("report a.case -o a.tex"), "theorems");
    EACH (theorem, theorems)
        ck_assert(!strstr(word(theorem, "claim"), "attracts") &&
                  !strstr(word(theorem, "claim"), "bounded"));
    ck_assert(is(named(theorems, "E_x is stable"), "verdict", "proved") &&
              !strstr(contents("a.tex"), "Routh"));
}
END_TEST

/* On S + I = 1 this is the logistic map with r = b + 1/2. */
START_TEST(cycles_keep_a_conserved_total)
{
    save("a.case", "param b = 2.7\nS(t+1) = S - b*S*I + I/2\nI(t+1) = I/2 + b*S*I\ndomain "
                   "nonnegative\ninit S = 0.9, I = 0.1");
    POINTS(ASK("sweep a.case -x b=1:3 --cycles"), NULL, 1e-8, {"period-doubling", 2.5},
           {"period-doubling", 0.5 + sqrt(6)});
    CLOSE(number(ASK("orbit a.case"), "multipliers/0/0"), 0.16, 1e-7);
}
END_TEST

START_TEST(a_flip_beside_a_threshold_is_degenerate)
{
    save("a.case", "param f = 3\nJ(t+1) = f*A*exp(-A)\nA(t+1) = J/2\ndomain nonnegative");
    json_t *points = at(ASK("sweep a.case -x f=1:3"), "points");
    ck_assert_int_eq(count_of(points, "type", "period-doubling"), 1);
    EACH (point, points)
        ck_assert(!is(point, "type", "period-doubling") || is(point, "criticality", "degenerate"));
}
END_TEST

/* Doubling shifts the digits out of a number, and so every run ends on the repeller 0. */
START_TEST(rounding_makes_no_attractor)
{
    save("a.case", "x(t+1) = 2*min(x, 1 - x)\ndomain x >= 0, x <= 1");
    ck_assert(shell("hurwitz attractors a.case") != 2 && strstr(contents("out"), "rounding") &&
              !strstr(contents("out"), "chaos"));
}
END_TEST

/* Beside the two-cycle of x, y tends to 1: at once, fast, or slowly. */
static const char *const SETTLING[] = {"2*y/(1 + y)", "0.2*y + 0.8", "0.99*y + 0.01"};

START_TEST(a_huge_start_leaves_no_trace_in_a_cycle)
{
    save("a.case", text("%s, y = 1e12\ny(t+1) = %s", LOGISTIC, SETTLING[_i]));
    json_t *orbit = ASK("orbit a.case");
    ck_assert(number(orbit, "period") == 2);
    CLOSE(number(orbit, "mean/y"), 1, 1e-5);
}
END_TEST

/* y invades only the two-cycle. There 1/y follows u -> (u + 1)/g, where g is a and b by turns. */
START_TEST(a_huge_start_does_not_hide_an_invader_of_a_cycle)
{
    const double low = (4.2 - sqrt(0.84)) / 6.4, high = (4.2 + sqrt(0.84)) / 6.4,
                 a = 0.5 + 90 * low * pow(low - 0.6875, 2),
                 b = 0.5 + 90 * high * pow(high - 0.6875, 2);
    save("a.case", text("%s, y = 1e14\ny(t+1) = y*(0.5 + 90*x*(x - 0.6875)^2)/(1 + y)", LOGISTIC));
    CLOSE(number(ASK("orbit a.case"), "min/y"), (a * b - 1) / (1 + fmax(a, b)), 1e-7);
}
END_TEST

START_TEST(kinds_do_not_mix)
{
    save("a.case", "x(t+1) = y\ny' = x");
    refused("equilibria a.case", "cannot be mixed with rates");
    save("a.case", "x(t+1) = x(t - 1)");
    refused("equilibria a.case", "a state of its own");
}
END_TEST

/* The points of the 2-cycle are (r + 1 +- sqrt((r - 3)(r + 1)))/2r. */
START_TEST(a_family_says_what_stopped_it)
{
    save("a.case",
         "param r = 3\nx(t+1) = max(r*x*(1 - x), 0.48)\ndomain nonnegative\ninit x = 0.3");
    ck_assert(is(ask_for(3, "sweep a.case -x r=2.5:3.4 --cycles"), "families/0/end", "stalled"));
    save("a.case", "param r = 3\nx(t+1) = r*x*(1 - x)\ndomain 0.5 <= x <= 0.81\ninit x = 0.6");
    ck_assert(is(ASK("sweep a.case -x r=2.5:3.4 --cycles"), "families/0/end", "domain"));
}
END_TEST

/* The multiplier is -g, to 1e-14, and g > 1 on a disc that holds the centres of four cells. */
START_TEST(a_large_map_is_watched_by_its_moduli)
{
    save("a.case", "param a = 0.5, b = 0.5\ng = 1.00001 - (a - 0.53)^2 - (b - 0.53)^2\n"
                   "x[1](t+1) = 1 - g*x[1] + 1e-7*x[25]\nx[i](t+1) = x[i-1]/2 for i in 2..25");
    json_t *regions = at(ASK("map a.case -x a=0:1 -y b=0:1 --grid 400"), "regions");
    ck_assert_int_eq(length(regions, ""), 2);
    CLOSE(fmin(number(regions, "0/area"), number(regions, "1/area")), 4.0 / 400 / 400, 1e-9);
}
END_TEST

/* The total of A and B is zero, and so fixes no free state. */
START_TEST(an_empty_total_does_not_stop_a_cascade)
{
    save("a.case", "param r = 3\nA(t+1) = A/2 + B/4\nB(t+1) = A/2 + 3*B/4\nx(t+1) = r*x*(1 - x)\n"
                   "P(t+1) = P - x*P/2 + Q/4\nQ(t+1) = Q + x*P/2 - Q/4\ndomain nonnegative\n"
                   "init A = 0, B = 0, x = 0.3, P = 1, Q = 0");
    POINTS(ASK("sweep a.case -x r=2.5:3.52 --cycles"), "period-doubling", 1e-8,
           {"period-doubling", 3}, {"period-doubling", 1 + sqrt(6)});
}
END_TEST

/* The logistic 2-cycle holds 1/2 at r = 1 + sqrt(5), and that of 1 - r x^2 holds 0 at r = 1. The
 * end of the 8-cycle is by mpmath. */
START_TEST(every_point_of_a_cycle_keeps_to_the_domain)
{
    save("a.case", "param r = 3\nx(t+1) = r*x*(1 - x)\ndomain 0.5 <= x <= 0.81\ninit x = 0.6");
    CLOSE(number(ASK("sweep a.case -x r=2.5:3.4 --cycles"), "families/0/orbits/-1/p"), 1 + sqrt(5),
          1e-9);
    save("a.case", "param r = 3\nx(t+1) = r*x*(1 - x)\ndomain 0.36 <= x <= 0.9\ninit x = 0.6");
    CLOSE(number(ASK("sweep a.case -x r=2.5:3.57 --cycles"), "families/2/orbits/-1/p"),
          3.54505830975, 1e-8);
    save("a.case", "param r = 0.9\nx(t+1) = 1 - r*x^2\ndomain nonnegative");
    json_t *families = at(ASK("sweep a.case -x r=0.5:1.3 --cycles"), "families");
    ck_assert(length(families, "") == 1 && is(families, "0/end", "domain"));
    CLOSE(number(families, "0/orbits/-1/p"), 1, 1e-9);
}
END_TEST

/* The 2-cycle of this Henon map holds 0 at r = (1 - b)^2. */
START_TEST(the_edge_of_the_domain_is_no_branch_point)
{
    save("a.case",
         "param r = 0.9, b = 0.01\nx(t+1) = y\ny(t+1) = 1 - r*y^2 + b*x\ndomain nonnegative");
    json_t *result = ASK("sweep a.case -x r=0.5:1.3 --cycles");
    ck_assert(is(result, "families/0/end", "domain") &&
              count_of(at(result, "points"), "type", "branch") == 0);
    CLOSE(number(result, "families/0/orbits/-1/p"), 0.9801, 1e-7);
}
END_TEST

/* The multipliers are r^2 across the face, and 4 + 2r - r^2 in it. */
START_TEST(a_cycle_on_a_face_has_its_invasion_multiplier)
{
    save("a.case",
         "x(t+1) = 3.2*x*(1 - x)\ny(t+1) = 3.2*y*(1 - y)\ndomain nonnegative\ninit x = 0.3, y = 0");
    json_t *orbit = ASK("orbit a.case");
    ck_assert(number(orbit, "unstable") == 1);
    CLOSE(number(orbit, "multipliers/0/0"), 10.24, 1e-8);
    CLOSE(number(orbit, "multipliers/1/0"), 0.16, 1e-8);
}
END_TEST

/* Two copies of the 2-cycle run in step, or out of step. */
START_TEST(a_portrait_tells_cycles_apart_by_phase)
{
    save("a.case",
         "x(t+1) = 3.2*x*(1 - x)\ny(t+1) = 3.2*y*(1 - y)\ndomain 0.1 <= x <= 1, 0.1 <= y <= 1");
    json_t *result =
        ASK("portrait a.case --from x=0.5,y=0.5 --from x=0.5,y=0.8 --from x=0.8,y=0.5");
    ck_assert_int_eq(length(result, "cycles"), 2);
}
END_TEST

/* Where P is absent, the mean of ln H is 0.07 by a long iteration, so P invades. */
START_TEST(underflow_makes_no_chaos)
{
    json_t *found =
        at(ASK("attractors cases/nicholson-bailey.case --set R=20,q=1.5"), "attractors");
    ck_assert(count_of(found, "kind", "chaos") == 0 && is(found, "0/name", "both"));
}
END_TEST

TEST_GROUP(discrete)
{
    tcase_add_test(group, a_fixed_point_has_multipliers);
    tcase_add_test(group, the_cascade_is_followed);
    tcase_add_test(group, attractors_have_their_exponents);
    tcase_add_test(group, a_neimark_sacker_point_has_its_angle_and_direction);
    tcase_add_test(group, the_curves_of_the_henon_map_are_parabolas);
    tcase_add_test(group, proofs_go_by_jury);
    tcase_add_test(group, cycles_keep_a_conserved_total);
    tcase_add_test(group, a_flip_beside_a_threshold_is_degenerate);
    tcase_add_test(group, rounding_makes_no_attractor);
    tcase_add_loop_test(group, a_huge_start_leaves_no_trace_in_a_cycle, 0, COUNT(SETTLING));
    tcase_add_test(group, a_huge_start_does_not_hide_an_invader_of_a_cycle);
    tcase_add_test(group, kinds_do_not_mix);
    tcase_add_test(group, a_family_says_what_stopped_it);
    tcase_add_test(group, a_large_map_is_watched_by_its_moduli);
    tcase_add_test(group, an_empty_total_does_not_stop_a_cascade);
    tcase_add_test(group, every_point_of_a_cycle_keeps_to_the_domain);
    tcase_add_test(group, the_edge_of_the_domain_is_no_branch_point);
    tcase_add_test(group, a_cycle_on_a_face_has_its_invasion_multiplier);
    tcase_add_test(group, a_portrait_tells_cycles_apart_by_phase);
    tcase_add_test(group, underflow_makes_no_chaos);
}
