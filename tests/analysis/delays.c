/* Delay equations, against closed forms. */
#include "harness.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* A pair of roots of z + r exp(-z tau) crosses at each r tau = pi/2 + 2 pi k. */
START_TEST(no_root_to_the_right_is_missed)
{
    seed(1);
    for (int trial = 0; trial < 8; trial++) {
        const double r = uniform(0.5, 2), tau = exp(uniform(-2, 6.5));
        json_t *own = at(equilibria_of(text("x' = -%.17g*x(t - %.17g)", r, tau)), "equilibria/0");
        ck_assert(number(own, "unstable") == 2 * floor(r * tau / (2 * M_PI) + 0.75));
        EACH (root, at(own, "eigenvalues")) {
            const double complex z = number(root, "0") + I * number(root, "1");
            ck_assert(cabs(z + r * cexp(-z * tau)) < 1e-8 * r);
        }
    }
}
END_TEST

/* (1 - w^2)^2 + a^2 w^2 = b^2, and b exp(-i w tau) = w^2 - 1 - i a w. */
static double switch_at(double a, double b, int side, int turns)
{
    const double half = 1 - a * a / 2, w = sqrt(half + side * sqrt(half * half - 1 + b * b));
    return (atan2(a * w, w * w - 1) + 2 * M_PI * turns) / w;
}

START_TEST(switches_of_stability_come_in_order)
{
    save("a.case", "param tau = 1\nx' = y\ny' = -0.2*y - x - 0.3*x(t - tau) - y^3");
    POINTS(ASK("sweep a.case -x tau=0:11"), NULL, 1e-8, {"hopf", switch_at(0.2, 0.3, 1, 0)},
           {"hopf", switch_at(0.2, 0.3, -1, 0)}, {"hopf", switch_at(0.2, 0.3, 1, 1)},
           {"hopf", switch_at(0.2, 0.3, -1, 1)});
}
END_TEST

/* With an odd feedback f, the cycles of period 4 lie where the mean slope of f is pi/2. */
START_TEST(a_hopf_point_has_its_direction)
{
    save("a.case", "param r = 1, c = 1\nx' = -r*x(t - 1) - c*x(t - 1)^3");
    for (int c = -1; c <= 1; c += 2) {
        json_t *point =
            point_near(ASK("sweep a.case -x r=1:2 --set c=%d --domain 'x^2 < 0.5'", c), M_PI / 2);
        CLOSE(number(point, "omega"), M_PI / 2, 1e-9);
        ck_assert(is(point, "criticality", c > 0 ? "subcritical" : "supercritical"));
    }
}
END_TEST

START_TEST(curves_and_maps_follow_the_threshold)
{
    json_t *curves = at(ASK("curves cases/hutchinson.case -x r -y tau"), "curves");
    ck_assert_int_eq(length(curves, ""), 1);
    EACH (point, at(curves, "0/points"))
        CLOSE(number(point, "0") * number(point, "1"), M_PI / 2, 1e-7);
    json_t *map = ASK("map cases/hutchinson.case -x r -y tau --grid 30");
    for (int cell = 0; cell < 900; cell++) {
        json_t *region = at(map, text("regions/%g/equilibria",
                                      number(map, text("cells/%d/%d", cell / 30, cell % 30))));
        ck_assert(is(named(region, "full"), "stability", "stable") ==
                  (number(map, text("x/values/%d", cell % 30)) *
                       number(map, text("y/values/%d", cell / 30)) <
                   M_PI / 2));
    }
}
END_TEST

START_TEST(an_absent_population_has_no_hopf_points)
{
    const double c = log(1.8444693704 / 0.175) - 1;
    CLOSE(acos(-1 / c) / (0.175 * sqrt(c * c - 1)), 15, 1e-9);
    POINTS(ASK("sweep cases/blowflies.case -x P"), NULL, 1e-8, {"transcritical", 0.175},
           {"hopf", 1.8444693704});
}
END_TEST

/* By steps, x(t) is the sum of (k - 1 - t)^k/k! for k up to t + 1. */
START_TEST(the_integrator_keeps_its_order_across_breakpoints)
{
    save("a.case", "x' = -x(t - 1)\ninit x = 1");
    double wanted = 0;
    for (int k = 0; k <= 8; k++)
        wanted += pow(k - 1 - 7.5, k) / tgamma(k + 1);
    CLOSE(number(ASK("simulate a.case --until 7.5"), "state/x/-1"), wanted, 1e-7);
}
END_TEST

START_TEST(init_may_give_a_history)
{
    save("a.case", "x' = -x(t - pi/2)\ninit x = sin(t)");
    CLOSE(number(ASK("simulate a.case --until 8"), "state/x/-1"), sin(8), 1e-7);
    CLOSE(number(ASK("simulate a.case --until 1 --from x=2"), "state/x/-1"), 0, 1e-9);
    save("a.case", "x' = -x\ninit x = sin(t)");
    refused("simulate a.case --until 1", "a.case:2");
}
END_TEST

/* With no x(0), the history is zero; so x stays at 2 until t = 1, and then falls at the rate 2. */
START_TEST(xppaut_keeps_its_history_apart)
{
    save("a.ode",
         "x'=-delay(x,tau)\ny'=delay(y,1)\npar tau=1\ninit x=2\ny(0)=1+t\n@ delay=2\ndone");
    CLOSE(number(ASK("simulate a.ode --until 1.75"), "state/x/-1"), 0.5, 1e-9);
    CLOSE(number(ASK("simulate a.ode --until 1"), "state/y/-1"), 1.5, 1e-9);
    ck_assert(strstr(printed("show a.ode"), "d(x')/dx(t - tau) = -1"));
}
END_TEST

/* Kaplan and Yorke: an odd negative feedback gives the period 4 tau. */
START_TEST(a_cycle_is_found_by_every_command)
{
    save("a.case", "param r = 3\nx' = -r*tanh(x(t - 1))\ninit x = 0.1");
    CLOSE(number(ASK("orbit a.case"), "period"), 4, 1e-7);
    CLOSE(number(ASK("portrait a.case -o a.svg"), "cycles/0/period"), 4, 1e-6);
    json_t *found = at(ASK("attractors a.case"), "attractors"),
           *family = at(ASK("sweep a.case -x r=0.5:6 --cycles"), "families/0");
    ck_assert(length(found, "") == 1 && is(found, "0/kind", "cycle") &&
              is(family, "origin", "hopf"));
    CLOSE(number(family, "birth"), M_PI / 2, 1e-9);
    EACH (orbit, at(family, "orbits"))
        CLOSE(number(orbit, "period"), 4, 1e-5);
}
END_TEST

START_TEST(a_dying_swing_is_no_cycle)
{
    json_t *found = at(ASK("attractors cases/delayed-predator.case --set tau=0.3"), "attractors");
    ck_assert(length(found, "") == 1 && is(found, "0/name", "both"));
}
END_TEST

START_TEST(a_total_is_conserved_only_if_it_is_at_every_history)
{
    json_t *own = named(at(equilibria_of("param b = 2\nS' = I - b*S*I(t - 1)\nI' = b*S*I(t - 1) - "
                                         "I\ndomain nonnegative\ninit S = 0.9, I = 0.1"),
                           "equilibria"),
                        "E_S_I");
    const double z = number(own, "eigenvalues/0/0");
    CLOSE(number(own, "state/I"), 0.5, 1e-12);
    CLOSE(z + 2, exp(-z), 1e-12);
    ck_assert(is(own, "stability", "stable"));
    POINTS(ASK("sweep a.case -x b=0.5:3"), NULL, 1e-9, {"transcritical", 1});
    ck_assert(strstr(printed("conditions a.case"), "lambda + b - exp(-lambda)"));
    save("a.case", "S' = I(t - 5) - 3*S*I\nI' = 3*S*I - I\ninit S = 0.7, I = 0.1");
    refused("equilibria a.case", "conserves an integral");
    save("a.case", "param a = 1\nx' = -a*x(t - 1)\ny' = x*y\ninit y = 1");
    POINTS(ASK("sweep a.case -x a=1:2"), NULL, 1e-6, {"hopf", M_PI / 2});
}
END_TEST

/* A shift of one state's time moves delay from one link to the other. */
START_TEST(only_the_delay_round_the_loop_matters)
{
    save("a.case", "param a = 1.9, b = 0\nx' = x*(1 - x/2 - y(t - a))\ny' = y*(x(t - b) - 0.5 - "
                   "y/5)\ndomain nonnegative\ninit x = 1, y = 1");
    json_t *one = ASK("orbit a.case"), *other = ASK("orbit a.case --set a=1.5,b=0.4");
    CLOSE(number(one, "period"), number(other, "period"), 1e-8);
    CLOSE(number(one, "multipliers/0/0"), number(other, "multipliers/0/0"), 1e-6);
}
END_TEST

START_TEST(what_is_for_odes_is_refused)
{
    static const char *const FAULTS[][2] = {
        {"x' = -x(t - x)", "parameters alone"},
        {"x' = -x(t + 1)", "cannot be negative"},
        {"x' = cos(t) - x(t - 1)\nperiod 2*pi", "cannot have a period"},
        {"x' = -x(t - 1)\nclaim \"a\" for x > 0: dot(x^2) < 0", "vector field"}};
    for (int k = 0; k < COUNT(FAULTS); k++) {
        save("a.case", FAULTS[k][0]);
        refused("check a.case", FAULTS[k][1]);
    }
    save("a.case", "param tau = 1\nx' = -x(t - tau)\nclaim \"a\" for tau in [0.1, 2]: stable(E_0)");
    ck_assert(is(ask_for(1, "check a.case"), "claims/0/verdict", "refuted"));
}
END_TEST

/* The mean of x is 1, so y grows by exp((a - 1) T) in a period. */
START_TEST(a_cycle_on_a_face_has_its_invasion_multiplier)
{
    save("a.case", "param a = 1.5\nx' = 2*x*(1 - x(t - 1))\ny' = y*(a*x - 1 - y)\ndomain "
                   "nonnegative\ninit x = 0.5, y = 0");
    json_t *orbit = ASK("orbit a.case");
    ck_assert(number(orbit, "unstable") == 1);
    CLOSE(log(number(orbit, "multipliers/0/0")), number(orbit, "period") / 2, 1e-7);
    ck_assert(number(ASK("orbit a.case --set a=1"), "unstable") == 0);
    orbit = ASK("orbit a.case --set a=15");
    ck_assert(number(orbit, "unstable") == 1);
    CLOSE(log(number(orbit, "multipliers/0/0")), 14 * number(orbit, "period"), 1e-2);
}
END_TEST

TEST_GROUP(delays)
{
    tcase_add_test(group, no_root_to_the_right_is_missed);
    tcase_add_test(group, switches_of_stability_come_in_order);
    tcase_add_test(group, a_hopf_point_has_its_direction);
    tcase_add_test(group, curves_and_maps_follow_the_threshold);
    tcase_add_test(group, an_absent_population_has_no_hopf_points);
    tcase_add_test(group, the_integrator_keeps_its_order_across_breakpoints);
    tcase_add_test(group, init_may_give_a_history);
    tcase_add_test(group, xppaut_keeps_its_history_apart);
    tcase_add_test(group, a_cycle_is_found_by_every_command);
    tcase_add_test(group, a_dying_swing_is_no_cycle);
    tcase_add_test(group, a_total_is_conserved_only_if_it_is_at_every_history);
    tcase_add_test(group, only_the_delay_round_the_loop_matters);
    tcase_add_test(group, what_is_for_odes_is_refused);
    tcase_add_test(group, a_cycle_on_a_face_has_its_invasion_multiplier);
}
