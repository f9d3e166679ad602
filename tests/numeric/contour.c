/* Zero sets in the unit square: a circle, and a line beside a pole. */
#include "fixtures.h"

#include "numeric/contour.h"

enum { CELLS = 40 };

static double on_tape(const void *tape, hz_xy point)
{
    double value = NAN;
    hz_run(tape, (double[]){point.x, point.y}, &value);
    return value;
}

static hz_polylines contour_of(const char *source)
{
    const hz_tape tape = tape_of(source);
    return hz_contour(arena(), (hz_surface){on_tape, &tape}, CELLS);
}

START_TEST(a_circle_is_one_closed_path)
{
    const hz_polylines paths = contour_of("(x - 0.5)^2 + (y - 0.45)^2 - 0.31^2");
    ck_assert_int_eq(paths.count, 1);
    const hz_xy *points = paths.items[0].items;
    double perimeter = 0;
    for (int k = 1; k < paths.items[0].count; k++) {
        WITHIN(hypot(points[k].x - 0.5, points[k].y - 0.45), 0.31, 1e-4 / CELLS);
        perimeter += hypot(points[k].x - points[k - 1].x, points[k].y - points[k - 1].y);
    }
    CLOSE(perimeter, 2 * HZ_PI * 0.31, 1e-3);
}
END_TEST

START_TEST(a_pole_is_no_crossing)
{
    const hz_polylines paths = contour_of("(y - 0.11 - 0.2*x)/(y - 0.713)");
    ck_assert_int_eq(paths.count, 1);
    const hz_polyline line = paths.items[0];
    CLOSE(fabs(line.items[0].x - line.items[line.count - 1].x), 1, 1e-8);
    HZ_EACH (const hz_xy, point, line)
        WITHIN(point->y, 0.11 + 0.2 * point->x, 1e-4 / CELLS);
}
END_TEST

START_TEST(the_edge_of_a_domain_is_no_crossing)
{
    ck_assert_int_eq(contour_of("-1 - sqrt(x - 0.51)").count, 0);
}
END_TEST

TEST_GROUP(numeric_contour)
{
    use_fixtures(group);
    tcase_add_test(group, a_circle_is_one_closed_path);
    tcase_add_test(group, a_pole_is_no_crossing);
    tcase_add_test(group, the_edge_of_a_domain_is_no_crossing);
}
