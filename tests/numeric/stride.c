/* The zeros of test functions along a curve. */
#include "problems.h"

START_TEST(two_close_zeros_are_not_stepped_over)
{
    seed(0);
    for (int trial = 0; trial < 30; trial++) {
        const double first = uniform(0.2, 0.8), second = first + exp(uniform(-11, -3));
        hz_curve_problem *curve =
            curve_of("x^2 - p", text("(x - %.17g)*(x - %.17g)", first, second));
        const hz_path events = events_of(path_through(curve, 0.1, 0.01), WATCHED);
        ck_assert_int_eq(events.points.count, 2);
        WITHIN(events.points.items[0].z[0], first, 1e-8);
        WITHIN(events.points.items[1].z[1], second * second, 1e-8);
        ck_assert(!events.points.items[0].turns);
    }
}
END_TEST

START_TEST(a_near_miss_is_no_zero)
{
    const hz_path path = path_through(curve_of("x - p", "(x - 0.4)^2 + 1e-10"), 0.1, 0.1);
    ck_assert(path.ends[1] == HIGH_END && events_of(path, WATCHED).points.count == 0);
}
END_TEST

/* A parabola crosses a line at p = 1/2. The test is the derivative by x. */
START_TEST(a_crossing_is_passed_and_refined)
{
    hz_curve_problem *curve = curve_of("(x - p^2)*(x + p - 0.75)", "2*x + p - 0.75 - p^2");
    const hz_path path = path_through(curve, 0.04, 0.2), events = events_of(path, WATCHED);
    CLOSE(path.points.items[path.points.count - 1].z[0], 1, 1e-9);
    ck_assert_int_eq(events.points.count, 1);
    hz_waypoint *crossing = events.points.items;
    hz_refine_crossing(curve, crossing, (double[]){sqrt(0.5), sqrt(0.5)});
    CLOSE(crossing->z[1], 0.5, 1e-10);
    CLOSE(crossing->tangent[0], sqrt(0.5), 1e-7);
}
END_TEST

/* The two branches of a hyperbola pass within 3e-4 of each other. */
START_TEST(a_narrow_gap_is_not_leapt)
{
    hz_curve_problem *curve = curve_of("x^2 - (p - 0.5)^2 - 2e-8", "x");
    curve->least_gap = HZ_LEAST_GAP;
    const hz_path path = path_through(curve, 0.3, 0.8);
    ck_assert(path.ends[0] == LOW_END && path.ends[1] == HIGH_END);
    HZ_EACH (const hz_waypoint, point, path.points)
        ck_assert(point->z[0] > 0);
}
END_TEST

TEST_GROUP(numeric_stride)
{
    use_fixtures(group);
    tcase_add_test(group, two_close_zeros_are_not_stepped_over);
    tcase_add_test(group, a_near_miss_is_no_zero);
    tcase_add_test(group, a_crossing_is_passed_and_refined);
    tcase_add_test(group, a_narrow_gap_is_not_leapt);
}
