/* Rates that jump: rest points and motion on the switching surfaces. Values are closed forms. */
#include "harness.h"

#include <math.h>
#include <string.h>

START_TEST(sliding_equilibria)
{
    json_t *result = equilibria_of("x' = x*(1 - x) - if(x > 0.5, 0.8*x, 0)\ndomain nonnegative\n");
    EQUILIBRIA(result, {"unstable", {0}}, {"stable", {0.5}});
    ck_assert(boolean(result, "equilibria/1/sliding"));
    EQUILIBRIA(equilibria_of("x' = sign(x - 2)\n"), {"unstable", {2}});
    /* On x = 1 the flow is y' = 3/2 - 3 y. */
    result = equilibria_of("x' = y - if(x > 1, 2, 0)\ny' = 1 + x/2 - 3*y\ndomain nonnegative\n");
    EQUILIBRIA(result, {"stable", {1, 0.5}}, {"unstable", {10, 2}});
    CLOSE(number(result, "equilibria/0/eigenvalues/0/0"), -3, 1e-12);
    save("a.case", "param h = 1\nx' = x*(1 - x) - if(x > 0.4, h*x, 0)\ndomain nonnegative\n");
    POINTS(ASK("sweep a.case -x h=0:2"), NULL, 1e-8, {"border", 0.6});
}
END_TEST

START_TEST(stability_at_a_jump)
{
    /* Treatment at a fixed rate ends any small outbreak, although b > 1.1. */
    EQUILIBRIA(
        equilibria_of(
            "S' = 1 - S - 1.5*S*I\nI' = 1.5*S*I - 1.1*I - if(I > 0, 0.1, 0)\ndomain nonnegative\n"),
        {"stable", {1, 0}});
    /* Both sides are stable foci, and each turn grows 82-fold. */
    EQUILIBRIA(
        equilibria_of("x' = -0.1*x + if(x*y < 0, 1, 10)*y\ny' = -0.1*y - if(x*y < 0, 10, 1)*x\n"),
        {"marginal", {0, 0}});
    EQUILIBRIA(equilibria_of("x' = if(x <= 1, 1 - x, -1)\n"), {"stable", {1}});
    EQUILIBRIA(equilibria_of("x' = if(x <= 1, 1 - x, 1)\n"), {"marginal", {1}});
}
END_TEST

START_TEST(dry_friction_rests_on_a_segment)
{
    json_t *result = equilibria_of("x' = v\nv' = -x - 0.1*v - 0.3*sign(v)\ninit x = 2, v = 0\n");
    EQUILIBRIA(result, {"marginal", {0.3, 0}});
    ck_assert(number(result, "equilibria/0/dimension") == 1);
}
END_TEST

START_TEST(brief_switches_are_not_stepped_over)
{
    json_t *result = equilibria_of(
        "period 1\nx' = x*(1 - x) - if(sin(2*pi*t) > 0.99, 50, 0)*x\ndomain nonnegative\n");
    EQUILIBRIA(result, {"stable", {0}});
    CLOSE(number(result, "equilibria/0/multipliers/0/0"), exp(1 - 50 * (0.5 - asin(0.99) / M_PI)),
          1e-7);
    save("a.case", "x' = 1\ny' = if((x - 5)^2 < 1e-6, 1, 0)\ninit x = 0, y = 0\n");
    CLOSE(number(ASK("simulate a.case --until 100"), "state/y/-1"), 2e-3, 1e-6);
}
END_TEST

START_TEST(a_run_slides_and_leaves)
{
    /* It reaches x = 0 at t = 4 - 2 sqrt(3), slides while t < 4, and then x' = t/4 - 1. */
    save("a.case", "x' = t/4 - sign(x)\ninit x = 0.5\n");
    CLOSE(number(ASK("simulate a.case --until 3"), "state/x/-1"), 0, 0);
    CLOSE(number(ASK("simulate a.case --until 8"), "state/x/-1"), 2, 1e-7);
    save("a.case", "x' = -x - if(x > 0, 1, 0)\ny' = 1\ndomain nonnegative\ninit x = 1, y = 0\n");
    ck_assert(number(ASK("simulate a.case --until 5"), "state/x/-1") == 0);
}
END_TEST

START_TEST(rest_where_two_surfaces_meet)
{
    json_t *result = equilibria_of("x' = if(y < 1, 2, 0) - x\ny' = if(x < 1, 2, 0) - y\n");
    EQUILIBRIA(result, {"stable", {2, 0}}, {"stable", {0, 2}}, {"unstable", {1, 1}});
    ck_assert(boolean(result, "complete"));
    /* To leading order each turn ends where it began. */
    EQUILIBRIA(equilibria_of("x' = if(y < 1, 2, 0) - x\ny' = if(x > 1, 2, 0) - y\n"),
               {"marginal", {1, 1}});
    /* |x| + |y| changes at the rate 2 c. */
    for (int c = -1; c <= 1; c += 2)
        EQUILIBRIA(
            equilibria_of(text("x' = %d*sign(x) + 2*sign(y)\ny' = %d*sign(y) - 2*sign(x)\n", c, c)),
            {c < 0 ? "stable" : "unstable", {0, 0}});
    result = equilibria_of("x' = 0.3 - sign(x)\ny' = 0.5 - sign(y)\nz' = 1 + x - 2*z\n");
    EQUILIBRIA(result, {"stable", {0, 0, 0.5}});
    ck_assert_int_eq(length(result, "equilibria/0/eigenvalues"), 1);
    CLOSE(number(result, "equilibria/0/eigenvalues/0/0"), -2, 1e-12);
    /* Three regimes, whose velocities (1, 0.1), (-1, 1) and (-1, -1) surround zero. */
    EQUILIBRIA(equilibria_of("x' = if(x < 0, 1, -1)\ny' = if(x < 0, 0.1, if(y < 0, 1, -1))\n"),
               {"stable", {0, 0}});
}
END_TEST

static const char THRESHOLD_EPIDEMIC[] =
    "b = if(I > 0.01, 0.5, 3)\nS' = 0.1 - b*S*I - 0.1*S\nE' = b*S*I - 1.1*E\nI' = E - "
    "1.1*I\ndomain nonnegative\ninit S = 0.99, E = 0, I = 0.001\n";

START_TEST(rest_where_the_jump_acts_at_one_remove)
{
    /* The energy v^2/2 + |x| changes at the rate c v^2. */
    for (int c = -1; c <= 1; c++)
        EQUILIBRIA(equilibria_of(text("x' = v\nv' = %d*v - sign(x)\n", c)), {c < 0 ? "stable"
                                                                             : c   ? "unstable"
                                                                                   : "marginal",
                                                                             {0, 0}});
    /* I = 0.01 gives E = 0.011, and (S + E)' = 0 gives S. */
    json_t *result = equilibria_of(THRESHOLD_EPIDEMIC);
    EQUILIBRIA(result, {"unstable", {1, 0, 0}}, {"stable", {0.879, 0.011, 0.01}});
    ck_assert(boolean(result, "complete"));
    EQUILIBRIA(equilibria_of("x' = y - x\ny' = z - y\nz' = -z - sign(x)\n"),
               {"unstable", {0, 0, 0}});
}
END_TEST

START_TEST(rest_on_the_step_of_a_floor)
{
    EQUILIBRIA(equilibria_of("x' = 2.5 - floor(x)\n"), {"stable", {3}});
    EQUILIBRIA(equilibria_of("x' = floor(2*x) + 2.5\n"), {"unstable", {-1}});
    /* The step at the edge of the domain has only one side; without a domain, the sides disagree.
     */
    EQUILIBRIA(equilibria_of("x' = x - 2*floor(x)\ndomain 0 <= x < 1.5\n"), {"unstable", {0}},
               {"stable", {1}});
    EQUILIBRIA(equilibria_of("x' = x - 2*floor(x)\ndomain -0.5 < x < 0.5\n"), {"marginal", {0}});
}
END_TEST

START_TEST(a_rest_point_that_no_regime_holds_forbids_the_proof)
{
    ck_assert(!boolean(equilibria_of("x' = -sign(x)\ny' = -sign(y)\nz' = -sign(z)\n"), "complete"));
}
END_TEST

START_TEST(a_run_slides_on_several_surfaces)
{
    /* x stops at t = 1/0.7 and y at 2; y leaves at t = 5, and then y' = (t - 5)/10. */
    save("a.case", "x' = 0.3 - sign(x)\ny' = max(0.5, 0.5 + t/10 - if(t < 3, 1, 0)) - sign(y)\nz' "
                   "= sign(x) + sign(y)\ninit x = 1, y = 1, z = 0\n");
    json_t *run = ASK("simulate a.case --until 7");
    CLOSE(number(run, "state/x/-1"), 0, 0);
    CLOSE(number(run, "state/y/-1"), 0.2, 1e-7);
    /* The total x + y + z changes at the rate 0.8, and by t/10 more from t = 3. */
    CLOSE(number(run, "state/z/-1"), 2 + 0.8 * 7 + 2 - 0.2, 1e-7);
}
END_TEST

START_TEST(chatter_becomes_a_slide)
{
    /* A spiral that arrives at t = 1, and one that only tends to the corner. */
    save("a.case", "x' = 2*sign(y) - sign(x)\ny' = -2*sign(x) - sign(y)\ninit x = 1, y = 1\n");
    ck_assert(fabs(number(ASK("simulate a.case --until 30"), "state/x/-1")) < 1e-9);
    save("a.case", "x' = if(y < 1, 2, 0) - x\ny' = if(x > 1, 2, 0) - y\ninit x = 0.2, y = 0.1\n");
    CLOSE(number(ASK("simulate a.case --until 100"), "state/x/-1"), 1, 1e-8);
    save("a.case", THRESHOLD_EPIDEMIC);
    json_t *run = ASK("simulate a.case --until 400");
    CLOSE(number(run, "state/I/-1"), 0.01, 1e-7);
    CLOSE(number(run, "state/S/-1"), 0.879, 1e-7);
    /* Vaccination holds S at a second threshold. */
    save("a.case", replaced(THRESHOLD_EPIDEMIC, "0.1*S\n", "0.1*S - if(S > 0.6, 0.2*S, 0)\n"));
    run = ASK("simulate a.case --until 3000");
    CLOSE(number(run, "state/I/-1"), 0.01, 1e-7);
    CLOSE(number(run, "state/S/-1"), 0.6, 1e-7);
}
END_TEST

START_TEST(a_forced_orbit_slides)
{
    save("a.case",
         "param a = 1\nperiod 2*pi\nx' = a*sin(t)/2 - sign(x)\ny' = 1 + sign(x) - y/10\n");
    /* For a < 2, x rests and sign(x) is a sin(t)/2, so y(0) = 10 - a/2.02. */
    json_t *result = ASK("equilibria a.case");
    EQUILIBRIA(result, {"stable", {0, 10 - 1 / 2.02}});
    CLOSE(number(result, "equilibria/0/eigenvalues/0/0"), -0.1, 1e-8);
    result = ASK("sweep a.case -x a=0.5:1.5");
    CLOSE(number(result, "branches/0/points/-1/state/y"), 10 - 1.5 / 2.02, 1e-8);
}
END_TEST

START_TEST(a_forced_sweep_turns_a_corner)
{
    /* x(0) is the threshold c itself, until that is too high to be reached. */
    save("a.case", "param c = 0.6\nperiod 2*pi\nx' = x*(1 + 0.8*sin(t) - x) - if(x > c, 0.9*x, "
                   "0)\ndomain nonnegative\n");
    json_t *branch = named(at(ASK("sweep a.case -x c=0.3:0.9"), "branches"), "E_x");
    ck_assert(is(branch, "ends/0", "range") && is(branch, "ends/1", "range"));
    CLOSE(number(branch, "points/0/state/x"), 0.3, 1e-8);
}
END_TEST

START_TEST(a_run_slides_on_the_step_of_a_floor)
{
    /* x reaches 3 before t = 3.1, and leaves it at t = 10 with x' = (t - 10)/20. */
    save("a.case", "x' = 2.5 + t/20 - floor(x)\ninit x = 0.5\n");
    CLOSE(number(ASK("simulate a.case --until 9"), "state/x/-1"), 3, 1e-9);
    CLOSE(number(ASK("simulate a.case --until 14"), "state/x/-1"), 3.4, 1e-7);
}
END_TEST

START_TEST(a_relay_cycle)
{
    /* Each half turn, about x = 1 or -1, lasts pi and shrinks its radius by exp(-pi/10). */
    save("a.case", "u = x - sign(y)\nx' = -0.1*u + y\ny' = -u - 0.1*y\ninit x = -3, y = 0.1\n");
    json_t *orbit = ASK("orbit a.case");
    CLOSE(number(orbit, "period"), 2 * acos(-1), 1e-9);
    CLOSE(number(orbit, "multipliers/0/0"), exp(-0.2 * acos(-1)), 1e-6);
}
END_TEST

TEST_GROUP(jumps)
{
    tcase_add_test(group, sliding_equilibria);
    tcase_add_test(group, stability_at_a_jump);
    tcase_add_test(group, dry_friction_rests_on_a_segment);
    tcase_add_test(group, brief_switches_are_not_stepped_over);
    tcase_add_test(group, a_run_slides_and_leaves);
    tcase_add_test(group, rest_where_two_surfaces_meet);
    tcase_add_test(group, rest_where_the_jump_acts_at_one_remove);
    tcase_add_test(group, rest_on_the_step_of_a_floor);
    tcase_add_test(group, a_rest_point_that_no_regime_holds_forbids_the_proof);
    tcase_add_test(group, a_run_slides_on_several_surfaces);
    tcase_add_test(group, chatter_becomes_a_slide);
    tcase_add_test(group, a_forced_orbit_slides);
    tcase_add_test(group, a_forced_sweep_turns_a_corner);
    tcase_add_test(group, a_run_slides_on_the_step_of_a_floor);
    tcase_add_test(group, a_relay_cycle);
}
