/* Smooth pulses far narrower than the steps that lead up to them. */
#include "problems.h"

/* In `shape`, U is the time from the peak in widths. `area` is its integral over U. */
static void expect_pulse(const char *shape, const char *clock, double area)
{
    for (int trial = 0; trial < 5; trial++) {
        const double peak = uniform(20, 80), width = exp(uniform(-7, -1));
        const char *rate = replaced(shape, "U", text("((%s - %.17g)/%.17g)", clock, peak, width));
        hz_integrator *run =
            start_run(text("x' = %s/%.17g\nc' = 1\ninit x = 1, c = 0", rate, width),
                      (hz_integration){.tolerance = 1e-10}, NULL);
        CLOSE(run_to(run, 100)[0], 1 + area, 1e-6);
        hz_integrator_free(run);
    }
}

START_TEST(pulses_in_time)
{
    seed(0);
    expect_pulse("exp(-U^2)", "t", sqrt(HZ_PI));
    expect_pulse("(tanh(U + 1) - tanh(U - 1))", "t", 4);
}
END_TEST

START_TEST(a_pulse_in_a_state_of_constant_rate)
{
    seed(1);
    expect_pulse("exp(-U^2)", "c", sqrt(HZ_PI));
}
END_TEST

TEST_GROUP(numeric_pulses)
{
    use_fixtures(group);
    tcase_add_test(group, pulses_in_time);
    tcase_add_test(group, a_pulse_in_a_state_of_constant_rate);
}
