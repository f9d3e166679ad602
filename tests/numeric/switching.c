/* Flows that cross their switches, with solutions in closed form piece by piece. */
#include "problems.h"

static const hz_integration SETTINGS = {.tolerance = 1e-10};

/* x'' = -sign x, from rest at 1, crosses zero at the odd multiples of sqrt 2. */
START_TEST(a_relay_oscillator_stops_at_each_switch)
{
    hz_integrator *run =
        start_run("x' = y\ny' = if(x > 0, -1, 1)\ninit x = 1, y = 0", SETTINGS, NULL);
    int switches = 0;
    for (hz_progress progress = HZ_STEPPED; progress != HZ_ARRIVED;) {
        progress = hz_integrator_step(run, 20);
        ck_assert_int_le(progress, HZ_ARRIVED);
        switches += progress == HZ_SWITCHED;
        ck_assert(progress != HZ_SWITCHED ||
                  near(hz_integrator_time(run), (2 * switches - 1) * sqrt(2), 1e-7));
    }
    ck_assert_int_eq(switches, 7);
    hz_integrator_free(run);
}
END_TEST

START_TEST(a_staircase)
{
    hz_integrator *run = start_run("x' = floor(t)\ninit x = 0", SETTINGS, NULL);
    CLOSE(run_to(run, 10.5)[0], 50, 1e-9);
    hz_integrator_free(run);
}
END_TEST

/* The condition has the same sign at both ends of any step that spans the window. */
START_TEST(a_window_inside_a_step)
{
    seed(0);
    for (int trial = 0; trial < 10; trial++) {
        const double middle = uniform(10, 90), half = exp(uniform(-7, 0));
        hz_integrator *run =
            start_run(text("x' = if((t - %.17g)^2 < %.17g^2, 1, 0)\ninit x = 1", middle, half),
                      SETTINGS, NULL);
        WITHIN(run_to(run, 100)[0], 1 + 2 * half, 1e-8);
        hz_integrator_free(run);
    }
}
END_TEST

/* Past the switch x = p + 3 (t - (p - x0)), so the jump in speed scales the variations. */
START_TEST(variations_jump_at_a_switch)
{
    hz_integrator *run = start_run(
        "param p = 1\nx' = if(x < p, 1, 3)\ny' = cos(t)\nperiod 2*pi\ninit x = 0.5, y = 1",
        (hz_integration){.tolerance = 1e-10, .variations = true}, (double[]){1});
    CLOSE(run_to(run, 2)[0], 5.5, 1e-8);
    CLOSE(hz_integrator_variation(run, 0)[0], 3, 1e-8);
    CLOSE(hz_integrator_variation(run, 2)[0], -2, 1e-8);
    hz_integrator_free(run);
}
END_TEST

TEST_GROUP(numeric_switching)
{
    use_fixtures(group);
    tcase_add_test(group, a_relay_oscillator_stops_at_each_switch);
    tcase_add_test(group, a_staircase);
    tcase_add_test(group, a_window_inside_a_step);
    tcase_add_test(group, variations_jump_at_a_switch);
}
