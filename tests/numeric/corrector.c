/* Newton's method onto the unit circle, and the cubic between two of its points. */
#include "problems.h"

#include "numeric/stride.h"

START_TEST(correction_is_normal_to_the_direction)
{
    hz_curve_problem *circle = curve_of("x^2 + p^2 - 1", "1");
    seed(0);
    for (int trial = 0; trial < 50; trial++) {
        const double angle = uniform(0, 2 * HZ_PI), length = uniform(-0.5, 0.5),
                     reached = angle + asin(length);
        const double direction[] = {-sin(angle), cos(angle)};
        double z[] = {cos(angle), sin(angle)}, tangent[2];
        hz_axpy(2, length, direction, z);
        const int steps = hz_correct(circle, z, direction, tangent);
        ck_assert(steps >= 1 && steps <= 6);
        ck_assert(hz_distance(2, z, (double[]){cos(reached), sin(reached)}) < 1e-14);
        ck_assert(hz_distance(2, tangent, (double[]){-sin(reached), cos(reached)}) < 1e-9);
    }
}
END_TEST

START_TEST(a_miss_and_a_pole_are_failures)
{
    const double up[] = {0, 1};
    double tangent[2];
    ck_assert_int_eq(hz_correct(curve_of("x^2 + p^2 - 1", "1"), (double[]){0.3, 1.1}, up, tangent),
                     -1);
    ck_assert_int_eq(hz_correct(curve_of("1/x - p", "1"), (double[]){1e-13, 1}, up, tangent), -1);
}
END_TEST

/* In the radius, and in the slope across the circle. */
static void errors_of_cubic(double angle, double *errors)
{
    const hz_waypoint a = {.z = (double[]){1, 0}, .tangent = (double[]){0, 1}},
                      b = {.z = (double[]){cos(angle), sin(angle)},
                           .tangent = (double[]){-sin(angle), cos(angle)}};
    double z[2], tangent[2];
    hz_interpolate(curve_of("x^2 + p^2 - 1", "1"), &a, &b, 0.3, z, tangent);

    CLOSE(atan2(z[1], z[0]), 0.3 * angle, angle * angle);
    errors[0] = hz_norm(2, z) - 1;
    errors[1] = hz_dot(2, z, tangent);
}

START_TEST(the_cubic_is_of_fourth_order)
{
    double coarse[2], fine[2];
    errors_of_cubic(0.2, coarse);
    errors_of_cubic(0.1, fine);
    WITHIN(log2(coarse[0] / fine[0]), 4, 0.05);
    WITHIN(log2(coarse[1] / fine[1]), 3, 0.05);
}
END_TEST

TEST_GROUP(numeric_corrector)
{
    use_fixtures(group);
    tcase_add_test(group, correction_is_normal_to_the_direction);
    tcase_add_test(group, a_miss_and_a_pole_are_failures);
    tcase_add_test(group, the_cubic_is_of_fourth_order);
}
