/* Values are closed forms, or shooting with a method of order 8 at a tolerance of 1e-13. */
#include "harness.h"

#include <math.h>
#include <string.h>

#define OF_CYCLES "cycle-fold period-doubling torus connection"

static bool has_multiplier(json_t *orbit, double wanted, double tolerance)
{
    bool found = false;
    EACH (m, at(orbit, "multipliers"))
        found |= hypot(number(m, "0") - wanted, number(m, "1")) < tolerance;
    return found;
}

static int cycles_at(json_t *result, double p, double period, double multiplier)
{
    int hits = 0;
    EACH (family, at(result, "families"))
        EACH (orbit, at(family, "orbits"))
            hits += near(number(orbit, "p"), p, 1e-12) &&
                    near(number(orbit, "period"), period, 1e-6) &&
                    has_multiplier(orbit, multiplier, 1e-5) &&
                    number(orbit, "unstable") == (multiplier > 1);
    return hits;
}

START_TEST(trajectories)
{
    json_t *result = ASK("simulate cases/harvest.case --until 10");
    CLOSE(number(result, "t/-1"), 10, 1e-12);
    CLOSE(number(result, "state/N/-1"), 25.0 / 3 / (1 + (25.0 / 9 - 1) * exp(-5)), 1e-6);
    save("stiff.case", "x' = -1e7*(x - cos(t)) - sin(t)\ninit x = 1");
    CLOSE(number(ASK("simulate stiff.case --until 3"), "state/x/-1"), cos(3), 1e-6);
    save("pulse.case", "x' = if(5 < t < 5.001, 1000, 0)\ninit x = 0");
    CLOSE(number(ASK("simulate pulse.case --until 100"), "state/x/-1"), 1, 1e-6);
}
END_TEST

START_TEST(blow_up_is_reported_with_its_time)
{
    save("a.case", "x' = x^2\ninit x = 0.5");
    CLOSE(number(ask_for(3, "simulate a.case --until 5"), "t/-1"), 2, 1e-2);
    ck_assert(strstr(contents("err"), "blow"));
}
END_TEST

START_TEST(closed_and_forced_orbits)
{
    json_t *orbit = ASK("orbit cases/lotka-volterra.case");
    CLOSE(number(orbit, "period"), 2.70374508, 1e-6);
    CLOSE(number(orbit, "mean/N"), 2, 1e-6);
    orbit = ASK("orbit cases/lake-seasons.case");
    CLOSE(number(orbit, "state/G"), 248.50150526, 1e-7);
    CLOSE(number(orbit, "state/B"), 189.27153167, 1e-7);
    ck_assert(has_multiplier(orbit, 0.3326985272, 3e-7) &&
              has_multiplier(orbit, 0.605622745, 6e-7));
    orbit = ASK("orbit cases/lake-cosine.case");
    CLOSE(number(orbit, "state/G"), 214.66499499, 1e-7);
    ck_assert(has_multiplier(orbit, 0.3323288318, 3e-7) &&
              has_multiplier(orbit, 0.6038710574, 6e-7));
}
END_TEST

START_TEST(period_doublings)
{
    POINTS(ASK("sweep cases/forced-holling.case -x eps=0:0.5"), "period-doubling", 1e-7,
           {"period-doubling", 0.3055940005});
    POINTS(ASK("sweep cases/hastings-powell.case -x b1=2:2.385 --cycles"),
           "cycle-fold period-doubling torus", 1e-7, {"period-doubling", 2.2908832198},
           {"period-doubling", 2.3780024256});
}
END_TEST

START_TEST(cycles_that_graze_extinction)
{
    json_t *result = ASK("sweep cases/cannibalism.case -x e=1:1.27 --cycles --at 1.2,1.22,1.25");
    ck_assert_int_eq(cycles_at(result, 1.2, 11.248553958, 0.9896151), 1);
    ck_assert_int_eq(cycles_at(result, 1.22, 18.089107085, 0.9736339), 1);
    ck_assert_int_eq(cycles_at(result, 1.25, 38.072383635, 0.9724931), 1);
    POINTS(result, OF_CYCLES, 0, {0});
}
END_TEST

START_TEST(saddle_connections_and_unstable_cycles)
{
    json_t *result = ASK("sweep cases/harvested-prey.case -x q=0:1 --cycles --at 0.7");
    ck_assert_int_eq(cycles_at(result, 0.7, 17.129890882, 0.4035920), 1);
    POINTS(result, OF_CYCLES, 1e-6, {"connection", 0.7080728075});
    result = ASK("sweep cases/lorenz.case -x r=15:26 --cycles --at 20");
    ck_assert_int_eq(cycles_at(result, 20, 0.876552253, 1.402071), 2);
}
END_TEST

static json_t *cycles_of(const char *growth, const char *more)
{
    save("a.case", text("param m = 0\ng = %s\n" CIRCLES "%s", growth, more));
    return ASK("sweep a.case -x m=-1.5:1.6 --cycles");
}

START_TEST(cycles_known_by_construction)
{
    POINTS(cycles_of("m + r2 - r2^2", ""), OF_CYCLES, 1e-7, {"cycle-fold", -0.25});
    POINTS(cycles_of("m - r2", "u' = (r2 - 1)*u - 0.3*v\nv' = 0.3*u + (r2 - 1)*v"), OF_CYCLES, 1e-7,
           {"torus", 1});
    ck_assert_int_eq(length(cycles_of("1 - m^2 - r2", ""), "families"), 1);
}
END_TEST

START_TEST(a_vanishing_multiplier_has_no_angle)
{
    save("a.case",
         "period 1\nx' = 200*x*(x - 0.3 - 0.1*sin(2*pi*t))*(1 - x)\ndomain nonnegative\n");
    json_t *list = at(ASK("equilibria a.case"), "equilibria");
    ck_assert_int_eq(length(list, ""), 3);
    EACH (orbit, list)
        ck_assert(is(orbit, "kind", "node"));
}
END_TEST

START_TEST(a_run_does_not_settle_on_a_centre)
{
    save("a.case",
         "x' = x*(1 - y)\ny' = y*(x - 1)\ndomain nonnegative\ninit x = 1.000001, y = 1\n");
    ck_assert(is(ask_for(3, "orbit a.case"), "outcome", "unsettled"));
}
END_TEST

START_TEST(a_smooth_pulse_is_not_stepped_over)
{
    /* Each pulse has the area 5, so the multiplier of zero is exp(3.65 - 5). */
    const char *pulses[] = {
        "50/sqrt(pi)*exp(-((mod(t, 365) - 135)/0.1)^2)",
        "250/cosh(100*(t - 365*floor(t/365) - 200))^2",
        "5*(1/(1 + exp(-200*(mod(t, 365) - 50))) - 1/(1 + exp(-200*(mod(t, 365) - 51))))"};
    save("a.case",
         text("period 365\nx' = 0.01*x*(1 - x) - (%s)*x\ndomain nonnegative\n", pulses[_i]));
    json_t *result = ASK("equilibria a.case");
    EQUILIBRIA(result, {"stable", {0}});
    CLOSE(number(result, "equilibria/0/eigenvalues/0/0"), -1.35 / 365, 1e-7);
}
END_TEST

START_TEST(a_large_dose_from_rest)
{
    save("a.case", "x' = -0.1*x + if(t > 100 and t < 101, 500, 0)\ninit x = 0\n");
    CLOSE(number(ASK("simulate a.case --until 150"), "state/x/-1"),
          5000 * (1 - exp(-0.1)) * exp(-4.9), 1e-7);
}
END_TEST

START_TEST(one_surface_written_in_two_ways)
{
    /* From t = 1 the solution slides, half of the time on each side. */
    save("a.case", "x' = 1 - if(x > 1, 2, 0)\nu' = if(x^2 > 1, 1, 0)\nw' = if(exp(x) < exp(1), 1, "
                   "0)\ninit x = 0, u = 0, w = 0\n");
    json_t *run = ASK("simulate a.case --until 20");
    CLOSE(number(run, "state/u/-1"), 9.5, 1e-7);
    CLOSE(number(run, "state/w/-1"), 10.5, 1e-7);
}
END_TEST

START_TEST(a_pulse_that_holds_a_state)
{
    /* At zero the pulse adds its area, 0.2 sqrt(pi), to the growth of 0.5. */
    save("a.case", "period 1\nN' = 20*N*exp(-((mod(t, 1) - 0.37)/0.01)^2 - 0.1*N) + 0.5*N*(1 - "
                   "N)\ndomain nonnegative\n");
    CLOSE(number(ASK("equilibria a.case"), "equilibria/0/eigenvalues/0/0"), 0.5 + 0.2 * sqrt(M_PI),
          1e-7);
    /* The clock is a state. */
    save("a.case", "x' = exp(-((s - 30)/0.001)^2)\ns' = 1\ninit x = 1, s = 0\n");
    CLOSE(number(ASK("simulate a.case --until 100"), "state/x/-1"), 1 + 0.001 * sqrt(M_PI), 1e-7);
}
END_TEST

/* S is by LSODA in the logarithms of E and I, to 1e-13. The first trough is below 1e-100. */
START_TEST(an_epidemic_returns_on_time_from_a_deep_trough)
{
    save("a.case", "S' = 1e-4*(1 - S) - 1.5*S*I\nE' = 1.5*S*I - 0.5001*E\nI' = 0.5*E - 0.3001*I\n"
                   "domain nonnegative\ninit S = 1, E = 1e-3, I = 1e-3");
    json_t *run = ASK("simulate a.case --until 6000");
    CLOSE(number(run, "state/S/-1"), 0.16964445, 1e-6);
    CLOSE(number(run, "state/I/-1"), 1.52645087e-35, 1e-5);
}
END_TEST

/* x <= K bounds the solution. The prey's logarithm climbs back from far below in a straight line.
 */
START_TEST(a_return_from_the_deepest_trough_is_no_blow_up)
{
    json_t *run = ASK("simulate cases/holling.case --set K=500,m=0.3 --until 2e6");
    ck_assert(is(run, "end", "done"));
}
END_TEST

/* A Lyapunov function shows that it is bounded, though the predators sink past any double. */
START_TEST(a_population_lost_below_the_doubles_gives_no_blow_up)
{
    save("a.case",
         "include \"cases/cannibalism.case\"\nclaim \"c\" for c = 600, beta1 = 300, beta2 = 0.5, "
         "d = 130, e = 0.2, x = 3000, y = 0.05, z = 0.2: liminf(z) < 10 and bounded()");
    shell("hurwitz check a.case --claim c");
    ck_assert_msg(strstr(contents("out"), "claim") && !strstr(contents("out"), "refuted"), "%s",
                  contents("out"));
}
END_TEST

/* Field and Noyes' Oregonator. Its period is checked against the returns of a plain simulation. */
START_TEST(a_very_stiff_cycle_is_recognised)
{
    save("a.case", "x' = 0.0804*y - 1.6e9*x*y + 480*x - 8e7*x^2\ny' = z - 0.0804*y - 1.6e9*x*y\nz' "
                   "= 480*x - z\n"
                   "domain nonnegative\ninit x = 5e-11, y = 1e-7, z = 0.05");
    json_t *orbit = ASK("orbit a.case"),
           *later = ASK("simulate a.case --until %.17g --from x=%.17g,y=%.17g,z=%.17g",
                        number(orbit, "period"), number(orbit, "state/x"), number(orbit, "state/y"),
                        number(orbit, "state/z"));
    CLOSE(number(later, "state/y/-1"), number(orbit, "state/y"), 1e-4);
    ck_assert(number(orbit, "max/y") > 1e5 * number(orbit, "min/y") &&
              number(orbit, "unstable") == 0);
}
END_TEST

/* The unit circle attracts at z = 1 and at z = -1. On both, w is zero but for rounding. */
START_TEST(a_portrait_tells_cycles_apart_by_any_state)
{
    save("a.case", "g = 1 - r2\n" CIRCLES "z' = z - z^3\nw' = g - w\n");
    json_t *cycles =
        at(ASK("portrait a.case --from x=2,z=0.5 --from x=2,z=-0.5 --from y=0.1,z=3"), "cycles");
    ck_assert_int_eq(length(cycles, ""), 2);
    CLOSE(number(cycles, "0/mean/z"), 1, 1e-8);
    CLOSE(number(cycles, "1/mean/z"), -1, 1e-8);
}
END_TEST

/* The slow spiral in u and v returns best after three rounds of the circle. */
START_TEST(a_cycle_is_gone_round_once)
{
    save("a.case", "g = 1 - r2\n" CIRCLES
                   "u' = -0.002*u - v/3\nv' = u/3 - 0.002*v\ninit x = 1, y = 0, u = 1, v = 0");
    json_t *orbit = ASK("orbit a.case");
    CLOSE(number(orbit, "period"), 2 * M_PI, 1e-9);
    CLOSE(number(orbit, "multipliers/0/0"), -exp(-0.004 * M_PI) / 2, 1e-7);
}
END_TEST

/* In a frame that turns at half the frequency, x + iy rests at sqrt(5)/2. The slow spiral in u and
 * v returns best after four periods. */
START_TEST(a_subharmonic_is_gone_round_once)
{
    save("a.case", "g = 1 - x^2 - y^2\nx' = x*g - y/2 + (x*cos(t) + y*sin(t))/4\n"
                   "y' = y*g + x/2 + (x*sin(t) - y*cos(t))/4\nu' = -u/100 - v/4\nv' = u/4 - v/100\n"
                   "period 2*pi\ninit x = 1, y = 0.5, u = 1, v = 0");
    json_t *orbit = ASK("orbit a.case");
    CLOSE(number(orbit, "period"), 4 * M_PI, 1e-9);
    CLOSE(number(orbit, "multipliers/0/0"), -exp(-0.04 * M_PI), 1e-7);
}
END_TEST

TEST_GROUP(dynamics)
{
    tcase_add_test(group, an_epidemic_returns_on_time_from_a_deep_trough);
    tcase_add_test(group, a_population_lost_below_the_doubles_gives_no_blow_up);
    tcase_add_test(group, a_return_from_the_deepest_trough_is_no_blow_up);
    tcase_add_test(group, trajectories);
    tcase_add_test(group, blow_up_is_reported_with_its_time);
    tcase_add_test(group, closed_and_forced_orbits);
    tcase_add_test(group, period_doublings);
    tcase_add_test(group, cycles_that_graze_extinction);
    tcase_add_test(group, saddle_connections_and_unstable_cycles);
    tcase_add_test(group, cycles_known_by_construction);
    tcase_add_test(group, a_vanishing_multiplier_has_no_angle);
    tcase_add_test(group, a_run_does_not_settle_on_a_centre);
    tcase_add_loop_test(group, a_smooth_pulse_is_not_stepped_over, 0, 3);
    tcase_add_test(group, a_large_dose_from_rest);
    tcase_add_test(group, one_surface_written_in_two_ways);
    tcase_add_test(group, a_pulse_that_holds_a_state);
    tcase_add_test(group, a_very_stiff_cycle_is_recognised);
    tcase_add_test(group, a_portrait_tells_cycles_apart_by_any_state);
    tcase_add_test(group, a_cycle_is_gone_round_once);
    tcase_add_test(group, a_subharmonic_is_gone_round_once);
}
