/* Explicit runs, against closed forms. */
#include "fixtures.h"

#include "numeric/runge_kutta.h"

static hz_runge_kutta *run_of(const char *model, const double *start, bool backward)
{
    const hz_flow flow = hz_flow_compile(system_of(model));
    return hz_runge_kutta_new(arena(), HZ_COPY(arena(), &flow, 1), start, 1e-12, backward);
}

static bool reaches(hz_runge_kutta *run, double time)
{
    while (hz_runge_kutta_time(run) < time)
        if (!hz_runge_kutta_step(run))
            return false;
    return true;
}

START_TEST(every_time_has_the_accuracy_of_the_steps)
{
    const double direction = _i ? -1 : 1;
    hz_runge_kutta *run =
        run_of("n' = n*(1 - n)\nm' = m*(2 - n)\nu' = v\nv' = -u\ndomain n >= 0 and m >= 0\n",
               (double[]){1e-3, 0, 0, 1, 0}, _i);
    ck_assert(reaches(run, 10));
    seed(0);
    for (int trial = 0; trial < 100; trial++) {
        double point[5];
        const double time = uniform(0, 10);
        hz_runge_kutta_point(run, time, point);
        CLOSE(point[0], 1 / (1 + 999 * exp(-direction * time)), 2e-11);
        WITHIN(point[2], sin(direction * time), 2e-11);
        ck_assert(point[1] == 0 && point[4] == time);
    }
}
END_TEST

START_TEST(it_gives_up_at_stiffness_a_blow_up_and_the_domain)
{
    static const char *const MODELS[] = {"x' = -1e6*(x - y)\ny' = -y\n", "x' = x^2\ny' = -y\n",
                                         "x' = -1\ny' = -y\ndomain nonnegative\n"};
    ck_assert(!reaches(run_of(MODELS[_i], (double[]){1, 1, 0}, false), 2));
}
END_TEST

START_TEST(kinks_and_time_are_left_to_the_integrator)
{
    const hz_flow kinked = hz_flow_compile(system_of("x' = 1 - abs(x)\n")),
                  forced = hz_flow_compile(system_of("period 1\nx' = cos(2*pi*t) - x\n"));
    ck_assert(!hz_runge_kutta_applies(&kinked) && !hz_runge_kutta_applies(&forced));
}
END_TEST

TEST_GROUP(runge_kutta)
{
    use_fixtures(group);
    tcase_add_loop_test(group, every_time_has_the_accuracy_of_the_steps, 0, 2);
    tcase_add_loop_test(group, it_gives_up_at_stiffness_a_blow_up_and_the_domain, 0, 3);
    tcase_add_test(group, kinks_and_time_are_left_to_the_integrator);
}
