/* Whole curves in the plane: a circle, a fold, and an S. */
#include "problems.h"

static const char *const CIRCLE = "x^2 + (p - 0.5)^2 - 0.09";

START_TEST(a_circle_closes_after_one_turn)
{
    hz_curve_problem *curve = curve_of(CIRCLE, "1");
    const hz_path path = path_through(curve, 0.1, 0.8), folds = events_of(path, FOLD);
    double angle = 0;
    ck_assert(path.ends[0] == HZ_END_CLOSED && path.ends[1] == HZ_END_CLOSED);
    for (int k = 1; k < path.points.count; k++) {
        const hz_waypoint *a = &path.points.items[k - 1], *b = a + 1;
        const double turn = asin(a->tangent[1] * b->tangent[0] - a->tangent[0] * b->tangent[1]);
        CLOSE(hypot(b->z[0], b->z[1] - 0.5), 0.3, 1e-10);
        WITHIN(b->tangent[0], (b->z[1] - 0.5) / 0.3, 1e-8);
        ck_assert(turn >= 0 && turn < 1.01 * curve->turn);
        angle += turn;
    }
    CLOSE(angle, 2 * HZ_PI, 1e-8);
    ck_assert_int_eq(folds.points.count, 2);
    CLOSE(folds.points.items[0].z[1], 0.2, 1e-10);
    CLOSE(folds.points.items[1].z[1], 0.8, 1e-10);
}
END_TEST

START_TEST(strides_keep_their_tests)
{
    const hz_path path = path_through(curve_of(CIRCLE, "1"), 0.1, 0.8);
    for (int k = 1; k + 1 < path.points.count; k++) {
        const hz_waypoint *point = &path.points.items[k];
        ck_assert(!point->tests == (point->event >= 0));
        if (point->tests)
            CLOSE(point->tests[HIGH_END].value, 1 - point->z[1], 1e-15);
    }
}
END_TEST

START_TEST(a_fold_is_followed_to_both_ends)
{
    const hz_path path = path_through(curve_of("x^2 - (p - 0.36)", "1"), 0.3, 0.5),
                  folds = events_of(path, FOLD);
    ck_assert(path.ends[0] == HIGH_END && path.ends[1] == HIGH_END);
    CLOSE(path.points.items[0].z[0], -0.8, 1e-9);
    CLOSE(path.points.items[path.points.count - 1].z[0], 0.8, 1e-9);
    for (int k = 1; k < path.points.count; k++) {
        const hz_waypoint *a = &path.points.items[k - 1], *b = a + 1;
        ck_assert(a->z[0] < b->z[0] && a->tangent[0] > 0 && fabs(b->z[1] - a->z[1]) < 0.06);
    }
    ck_assert(folds.points.count == 1 && folds.points.items[0].turns);
    WITHIN(folds.points.items[0].z[0], 0, 1e-8);
}
END_TEST

/* p = 1/2 + x^3 - 3 a^2 x turns at x = -a and x = a. */
START_TEST(both_folds_of_a_narrow_s)
{
    seed(0);
    for (int trial = 0; trial < 20; trial++) {
        const double a = exp(uniform(-6, -1));
        const hz_path path = path_through(curve_of(text("0.5 + x^3 - 3*%.17g^2*x - p", a), "1"),
                                          -0.7, 0.3),
                      folds = events_of(path, FOLD);
        ck_assert(path.ends[0] == LOW_END && path.ends[1] == HIGH_END);
        ck_assert_int_eq(folds.points.count, 2);
        WITHIN(folds.points.items[0].z[0], -a, 1e-6);
        WITHIN(folds.points.items[1].z[0], a, 1e-6);
    }
}
END_TEST

START_TEST(a_path_knows_its_points)
{
    hz_curve_problem *curve = curve_of(CIRCLE, "1");
    const hz_path path = path_through(curve, 0.1, 0.8);
    seed(0);
    for (int trial = 0; trial < 50; trial++) {
        const double angle = uniform(0, 2 * HZ_PI), radius = trial % 2 ? 0.3 : 0.302;
        ck_assert(hz_path_passes(curve, &path,
                                 (double[]){radius * cos(angle), 0.5 + radius * sin(angle)},
                                 0) == trial % 2);
    }
}
END_TEST

static bool is_in_lower_half(hz_curve_problem *self, const hz_waypoint *point)
{
    (void)self;
    return point->z[1] < 0.5;
}

START_TEST(other_ends_are_named)
{
    hz_curve_problem *line = curve_of("x - p", "1");
    line->visit = is_in_lower_half;
    const hz_path halted = path_through(line, 0.2, 0.2);
    ck_assert(halted.ends[0] == LOW_END && halted.ends[1] == HZ_END_HALTED);
    line->most_steps = 2;
    ck_assert_int_eq(path_through(line, 0.2, 0.2).ends[1], HZ_END_STALLED);
}
END_TEST

TEST_GROUP(numeric_continuer)
{
    use_fixtures(group);
    tcase_add_test(group, a_circle_closes_after_one_turn);
    tcase_add_test(group, strides_keep_their_tests);
    tcase_add_test(group, a_fold_is_followed_to_both_ends);
    tcase_add_test(group, both_folds_of_a_narrow_s);
    tcase_add_test(group, a_path_knows_its_points);
    tcase_add_test(group, other_ends_are_named);
}
