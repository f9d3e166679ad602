/* Outlines of regions whose areas are known. */
#include "fixtures.h"

#include "numeric/outline.h"

static int on_tape(void *tape, hz_xy point)
{
    double value = 0;
    hz_run(tape, (double[]){point.x, point.y}, &value);
    return (int)value;
}

static double integral(hz_polyline line)
{
    double sum = 0;
    for (int k = 1; k < line.count; k++)
        sum +=
            (line.items[k].x - line.items[k - 1].x) * (line.items[k].y + line.items[k - 1].y) / 2;
    return sum;
}

/* The formula gives the class, from 0 to 2. */
static double *areas_of(const char *source, hz_polylines guides, int threads)
{
    hz_tape tape = tape_of(source);
    const hz_strips strips =
        hz_outline(arena(), &(hz_partition){on_tape, &tape, 32, NULL, guides, 1e-6, threads});
    double *areas = NEW(double, 3);
    HZ_EACH (const hz_strip, strip, strips)
        areas[strip->class] += integral(strip->upper) - integral(strip->lower);
    return areas;
}

START_TEST(a_disc_by_any_number_of_threads)
{
    const char *disc = "if((x - 0.5)^2 + (y - 0.45)^2 < 0.09, 1, 0)";
    const double *areas = areas_of(disc, (hz_polylines){0}, 1);
    CLOSE(areas[1], 0.09 * HZ_PI, 2e-3);
    CLOSE(areas[0] + areas[1], 1, 1e-4);
    ck_assert(hz_distance(3, areas, areas_of(disc, (hz_polylines){0}, 3)) == 0);
}
END_TEST

START_TEST(a_thin_region_between_two_others)
{
    CLOSE(areas_of("if(y < 0.2 + x/2, 0, if(y < 0.201 + x/2, 1, 2))", (hz_polylines){0}, 1)[1],
          1e-3, 2e-3);
}
END_TEST

START_TEST(a_thin_region_between_two_guides)
{
    hz_polyline guides[] = {{(hz_xy[]){{0, 0.2}, {1, 0.7}}, 2, 2},
                            {(hz_xy[]){{0, 0.201}, {1, 0.701}}, 2, 2}};
    CLOSE(areas_of("if(0.2 < y - x/2 < 0.201, 1, 0)", (hz_polylines){guides, 2, 2}, 1)[1], 1e-3,
          2e-3);
}
END_TEST

TEST_GROUP(numeric_outline)
{
    use_fixtures(group);
    tcase_add_test(group, a_disc_by_any_number_of_threads);
    tcase_add_test(group, a_thin_region_between_two_others);
    tcase_add_test(group, a_thin_region_between_two_guides);
}
