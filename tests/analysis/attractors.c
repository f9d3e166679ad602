/* What attracts: at one point, and along an axis. Values are closed forms unless a source is named.
 */
#include "harness.h"

#include <math.h>
#include <string.h>

static json_t *attractors_of(const char *model)
{
    save("a.case", model);
    return at(ASK("attractors a.case"), "attractors");
}

/* The radial exponent is 2 r^2 g'. */
START_TEST(nested_cycles_are_told_apart)
{
    json_t *list =
        attractors_of("g = -(r2 - 1)*(r2 - 2)*(r2 - 4)/10\n" CIRCLES "init x = 2, y = 1");
    ck_assert_int_eq(count_of(list, "kind", "cycle"), 2);
    ck_assert_int_eq(length(list, ""), 2);
    for (int k = 0; k < 2; k++) {
        CLOSE(number(list, text("%d/max/x", k)), 1 + k, 1e-6);
        CLOSE(number(list, text("%d/period", k)), 2 * M_PI, 1e-8);
        CLOSE(number(list, text("%d/exponents/1", k)), k ? -4.8 : -0.6, 1e-6);
    }
    CLOSE(number(list, "0/share") + number(list, "1/share"), 1, 1e-12);
}
END_TEST

/* The largest exponent is 0.9056 (Sprott, Chaos and Time-Series Analysis); the sum is the
 * divergence. */
START_TEST(the_lorenz_spectrum)
{
    json_t *list = attractors_of("x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8/3*z");
    ck_assert(length(list, "") == 1 && is(list, "0/kind", "chaos"));
    ck_assert(fabs(number(list, "0/exponents/0") - 0.9056) < number(list, "0/errors/0"));
    ck_assert(number(list, "0/errors/0") < 0.05);
    CLOSE(number(list, "0/exponents/0") + number(list, "0/exponents/1") +
              number(list, "0/exponents/2"),
          -41.0 / 3, 1e-6);
    ck_assert(shell("hurwitz attractors a.case --json --threads 1 >one && hurwitz attractors "
                    "a.case --json | cmp - one") == 0);
}
END_TEST

START_TEST(two_frequencies_make_a_torus_and_not_chaos)
{
    json_t *list = attractors_of(
        "g = 1 - r2\n" CIRCLES
        "h = (1 - u^2 - v^2)/2\nu' = h*u - sqrt(2)*v\nv' = sqrt(2)*u + h*v\nw' = x + u - 3*w");
    ck_assert(length(list, "") == 1 && is(list, "0/kind", "torus"));
    static const double EXACT[] = {0, 0, -1, -2, -3};
    for (int k = 0; k < COUNT(EXACT); k++)
        ck_assert_double_eq_tol(number(list, text("0/exponents/%d", k)), EXACT[k], 1e-2);
}
END_TEST

/* The origin is the only equilibrium, and says nothing of the size of the cycle r^2 = 25 s^2. */
START_TEST(a_cycle_far_from_every_equilibrium_is_found)
{
    const double unit = pow(1e9, _i - 1);
    json_t *list =
        attractors_of(text("q = r2/%g^2\ng = -(q - 16)*(q - 25)/(100 + q^2)\n" CIRCLES, unit));
    ck_assert(length(list, "") == 2 && is(list, "0/kind", "equilibrium"));
    CLOSE(number(list, "1/max/x"), 5 * unit, 1e-6);
}
END_TEST

/* This flow contracts areas so fast that it has no torus. */
START_TEST(the_end_of_a_cascade_is_no_torus)
{
    save(
        "a.case",
        "param c = 4\nx' = -y - z\ny' = x + 0.2*y\nz' = 0.2 + z*(x - c)\ninit x = 1, y = 1, z = 0");
    EACH (sample, at(ASK("attractors a.case -x c=4.195:4.207 --grid 6"), "samples"))
        ck_assert_int_eq(count_of(at(sample, "attractors"), "kind", "torus"), 0);
}
END_TEST

START_TEST(a_forced_model_has_its_response)
{
    json_t *list = attractors_of("x' = cos(t) - x\nperiod 2*pi");
    ck_assert(length(list, "") == 1 && is(list, "0/kind", "cycle"));
    CLOSE(number(list, "0/max/x"), sqrt(0.5), 1e-4);
    CLOSE(number(list, "0/exponents/0"), -1, 1e-5);
}
END_TEST

START_TEST(some_starts_explode)
{
    json_t *list = attractors_of("x' = x*(x - 1)\ny' = -y");
    ck_assert(length(list, "") == 2 && is(list, "0/kind", "equilibrium") &&
              is(list, "1/kind", "unbounded"));
}
END_TEST

START_TEST(a_loop_of_saddles_is_not_called_chaos)
{
    save("a.case", "param b = 2\nx' = x*(1 - x - 0.5*y - b*z)\ny' = y*(1 - y - 0.5*z - b*x)\nz' = "
                   "z*(1 - z - 0.5*x - b*y)\ndomain nonnegative");
    EACH (sample, at(ASK("attractors a.case -x b=1.8:2 --grid 2"), "samples"))
        ck_assert_int_eq(count_of(at(sample, "attractors"), "kind", "unknown"),
                         length(sample, "attractors"));
}
END_TEST

START_TEST(rounding_in_an_idle_state_makes_no_copies)
{
    json_t *list = attractors_of("g = 0.3 - r2\n" CIRCLES "z' = z*(r2 - 0.5 - z^2)");
    ck_assert(length(list, "") == 1 && number(list, "0/max/z") == 0);
}
END_TEST

START_TEST(a_state_that_is_fed_does_not_die_out)
{
    json_t *list = attractors_of(
        "X = x/1e12\nY = y*1e12\nx' = 1e9*(X*(1 - X/3.086241452) - X*Y/(1 + X))\n"
        "y' = 1e-15*(X*Y/(1 + X) - Y/2)\nw' = 1e-3*(1 + X^2 - w)\ndomain nonnegative");
    ck_assert(length(list, "") == 1 && number(list, "0/min/w") > 1);
}
END_TEST

/* The origin is stable for p < 0, and the cycle r^2 = 1 + sqrt(1 + p) for p > -1. */
START_TEST(an_orbit_diagram_shows_hysteresis)
{
    save("a.case", "param q = 0\np = 2*q\ng = p + 2*r2 - r2^2\n" CIRCLES);
    json_t *result =
        ASK("attractors a.case -x p=-1.6:0.8 --vary q --grid 12 -y x -o a.csv -o a.svg");
    ck_assert_int_eq(length(result, "samples"), 12);
    EACH (sample, at(result, "samples")) {
        const double p = number(sample, "p");
        ck_assert_int_eq(count_of(at(sample, "attractors"), "kind", "equilibrium"), p < 0);
        ck_assert_int_eq(count_of(at(sample, "attractors"), "kind", "cycle"), p > -1);
        if (p > -1)
            CLOSE(number(sample, "attractors/-1/peaks/x/0"), sqrt(1 + sqrt(1 + p)), 1e-5);
    }
    ck_assert(strstr(contents("a.csv"), "p,attractor,kind,name,exponent,state,peak\n"));
    refused("attractors a.case -x q=0:1 --grid 2 -y 'x + y' -o b.svg", "only the peaks of states");
    refused("attractors cases/turing.case", "no space");
}
END_TEST

/* Two circles lock at the frequencies 2 and 3, so neither has the period of the whole. */
START_TEST(a_period_is_common_to_all_the_states)
{
    json_t *found =
        attractors_of("a = 1 - x^2 - y^2\nb = 1 - u^2 - v^2\n"
                      "s = (x^3 - 3*x*y^2)*2*u*v - (3*x^2*y - y^3)*(u^2 - v^2)\n"
                      "x' = a*x - 2*y\ny' = a*y + 2*x\nu' = b*u - (3 - s)*v\nv' = b*v + (3 - s)*u");
    EACH (attractor, found)
        CLOSE(number(attractor, "period"), 2 * M_PI, 1e-7);
}
END_TEST

TEST_GROUP(attractors)
{
    tcase_add_test(group, nested_cycles_are_told_apart);
    tcase_add_test(group, the_lorenz_spectrum);
    tcase_add_test(group, two_frequencies_make_a_torus_and_not_chaos);
    tcase_add_loop_test(group, a_cycle_far_from_every_equilibrium_is_found, 0, 3);
    tcase_add_test(group, the_end_of_a_cascade_is_no_torus);
    tcase_add_test(group, a_forced_model_has_its_response);
    tcase_add_test(group, some_starts_explode);
    tcase_add_test(group, a_loop_of_saddles_is_not_called_chaos);
    tcase_add_test(group, rounding_in_an_idle_state_makes_no_copies);
    tcase_add_test(group, a_state_that_is_fed_does_not_die_out);
    tcase_add_test(group, an_orbit_diagram_shows_hysteresis);
    tcase_add_test(group, a_period_is_common_to_all_the_states);
}
