/* Filippov's motion along switching surfaces, in closed form. */
#include "problems.h"

static const hz_integration SETTINGS = {.tolerance = 1e-10};

/* From t = 2 the upper side has the weight 3/4, so y' = 3/2. */
START_TEST(the_sides_are_mixed)
{
    hz_integrator *run = start_run(
        "x' = if(x > 0, -0.5, 1.5)\ny' = if(x > 0, 1, 3)\ninit x = 1, y = 0", SETTINGS, NULL);
    const double *point = run_to(run, 10);
    WITHIN(point[0], 0, 1e-8);
    CLOSE(point[1], 14, 1e-8);
    ck_assert_int_lt(hz_integrator_take_count(run), 200);
    hz_integrator_free(run);
}
END_TEST

/* Dry friction holds until the force t passes 2. */
START_TEST(stick_and_slip)
{
    hz_integrator *run = start_run("x' = t - if(x > 0, 2, -2)\ninit x = 0.5", SETTINGS, NULL);
    WITHIN(run_to(run, 1.9)[0], 0, 1e-8);
    CLOSE(run_to(run, 5)[0], 4.5, 1e-7);
    hz_integrator_free(run);
}
END_TEST

START_TEST(round_a_circle)
{
    hz_integrator *run =
        start_run("g = if(x^2 + y^2 < 1, 1, -2)\nx' = g*x - y\ny' = g*y + x\ninit x = 0.5, y = 0",
                  SETTINGS, NULL);
    const double *point = run_to(run, 20);
    WITHIN(point[0], cos(20), 1e-6);
    WITHIN(point[1], sin(20), 1e-6);
    hz_integrator_free(run);
}
END_TEST

/* z' is 1 + 2, then 1/2 + 2 from t = 1, then 1/2 + 3/2 from t = 2. */
START_TEST(on_two_surfaces_at_once)
{
    hz_integrator *run =
        start_run("x' = if(x > 0, -1, 1)\ny' = if(y > 0, -1, 3)\n"
                  "z' = if(x > 0, 1, 0) + if(y > 0, 2, 0)\ninit x = 1, y = 2, z = 0",
                  SETTINGS, NULL);
    const double *point = run_to(run, 10);
    WITHIN(hz_largest(2, point), 0, 1e-8);
    CLOSE(point[2], 21.5, 1e-8);
    hz_integrator_free(run);
}
END_TEST

/* A damped relay switches ever faster, and in the limit is on for half of the time. */
START_TEST(chatter_ends_in_a_slide)
{
    hz_integrator *run = start_run(
        "x' = y\ny' = if(x > 0, -1, 1) - y\nz' = if(x > 0, 1, 0)\ninit x = 1, y = 0, z = 0",
        (hz_integration){.tolerance = 1e-8}, NULL);
    ck_assert_int_eq(hz_integrator_run(run, 100, 1000000), HZ_ARRIVED);
    const double *point = hz_integrator_coordinates(run);
    WITHIN(hz_largest(2, point), 0, 1e-5);
    CLOSE(point[2], 50.5, 1e-5); /* x + y + 2 z - t is conserved */
    hz_integrator_free(run);
}
END_TEST

TEST_GROUP(numeric_sliding)
{
    use_fixtures(group);
    tcase_add_test(group, the_sides_are_mixed);
    tcase_add_test(group, stick_and_slip);
    tcase_add_test(group, round_a_circle);
    tcase_add_test(group, on_two_surfaces_at_once);
    tcase_add_test(group, chatter_ends_in_a_slide);
}
