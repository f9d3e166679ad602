/* Smooth initial value problems with closed forms. */
#include "problems.h"

static const hz_integration ADAMS = {.tolerance = 1e-10}, BDF = {.tolerance = 1e-10, .stiff = true};

/* It starts at 1e-30, and has all its digits on the way up. */
START_TEST(logistic_growth_from_almost_nothing)
{
    for (int stiff = 0; stiff < 2; stiff++) {
        hz_integrator *run = start_run("x' = x*(1 - x)\ndomain nonnegative\ninit x = 1e-30",
                                       stiff ? BDF : ADAMS, NULL);
        for (int t = 10; t <= 90; t += 20)
            CLOSE(run_to(run, t)[0], 1 / (1 + 1e30 * exp(-t)), 1e-6);
        hz_integrator_free(run);
    }
}
END_TEST

START_TEST(harmonic_oscillator_within_each_step)
{
    hz_integrator *run = start_run("x' = y\ny' = -x\ninit x = 0, y = 1", ADAMS, NULL);
    double point[3], velocity[2], before = 0;
    for (hz_progress progress = HZ_STEPPED; progress != HZ_ARRIVED;
         before = hz_integrator_time(run)) {
        progress = hz_integrator_step(run, 20);
        ck_assert(progress == HZ_STEPPED || progress == HZ_ARRIVED);
        const double middle = (before + hz_integrator_time(run)) / 2;
        hz_integrator_point(run, middle, point);
        WITHIN(point[0], sin(middle), 1e-7);
    }
    hz_integrator_velocity(run, velocity);
    WITHIN(velocity[1], -sin(20), 1e-7);
    ck_assert(before == 20);
    hz_integrator_free(run);
}
END_TEST

/* An explicit method would need millions of steps. */
START_TEST(prothero_and_robinson)
{
    hz_integrator *run = start_run("x' = -1e6*(x - cos(t)) - sin(t)\ninit x = 2", BDF, NULL);
    CLOSE(run_to(run, 10)[0], cos(10), 1e-8);
    const long steps = hz_integrator_take_count(run);
    ck_assert(steps > 0 && steps < 2000 && hz_integrator_take_count(run) == 0);
    hz_integrator_free(run);
}
END_TEST

START_TEST(backward_in_time)
{
    hz_integrator *run = start_run("x' = 1 - x\ninit x = 2",
                                   (hz_integration){.tolerance = 1e-10, .backward = true}, NULL);
    CLOSE(run_to(run, 3)[0], 1 + exp(3), 1e-7);
    hz_integrator_free(run);
}
END_TEST

/* x = x0 exp(-t) + p (cos t + sin t - exp(-t))/2 */
START_TEST(variations_by_the_start_and_a_parameter)
{
    hz_integrator *run =
        start_run("param p = 1\nx' = p*cos(t) - x\nperiod 2*pi\ninit x = 2",
                  (hz_integration){.tolerance = 1e-10, .variations = true}, (double[]){3});
    run_to(run, 2);
    CLOSE(hz_integrator_variation(run, 0)[0], exp(-2), 1e-7);
    CLOSE(hz_integrator_variation(run, 1)[0], (cos(2) + sin(2) - exp(-2)) / 2, 1e-7);
    hz_integrator_free(run);
}
END_TEST

START_TEST(an_absent_population_integrates_its_invasion_rate)
{
    hz_integrator *run = start_run("x' = x*(t - x)\ndomain nonnegative\ninit x = 0", ADAMS, NULL);
    ck_assert(run_to(run, 3)[0] == 0);
    CLOSE(hz_integrator_coordinates(run)[0], 4.5, 1e-8);
    hz_integrator_free(run);
}
END_TEST

static void expect_end(const char *model, hz_progress end, double time)
{
    hz_integrator *run = start_run(model, ADAMS, NULL);
    ck_assert_int_eq(hz_integrator_run(run, 10, 20000), end);
    CLOSE(hz_integrator_time(run), time, 1e-6);
    hz_integrator_free(run);
}

START_TEST(solutions_that_end)
{
    expect_end("x' = 1 + x^2\ninit x = 0", HZ_BLOWN_UP, HZ_PI / 2);
    expect_end("x' = -1 - x\ndomain nonnegative\ninit x = 1", HZ_DIED_OUT, log(2));
}
END_TEST

TEST_GROUP(numeric_integrator)
{
    use_fixtures(group);
    tcase_add_test(group, logistic_growth_from_almost_nothing);
    tcase_add_test(group, harmonic_oscillator_within_each_step);
    tcase_add_test(group, prothero_and_robinson);
    tcase_add_test(group, backward_in_time);
    tcase_add_test(group, variations_by_the_start_and_a_parameter);
    tcase_add_test(group, an_absent_population_integrates_its_invasion_rate);
    tcase_add_test(group, solutions_that_end);
}
