/* The figures of attractors: projections, orbit diagrams, basins and maps; and those of models that
 * are no flows. */
#include "plot/chart.h"

#include <math.h>
#include <string.h>

/* The origin is stable for p < 0, and the circle of radius sqrt(p) for p > 0. */
#define HOPF "param p = 1, w = 1\ng = p - x^2 - y^2\nx' = g*x - w*y\ny' = w*x + g*y\n"

/* The fixed point flips at r = 3/4, to the roots of r^2 x^2 - r x + 1 - r. */
#define QUADRATIC "param r = 0.5\nx(t+1) = 1 - r*x^2\ndomain -1 <= x <= 1\ninit x = 0.1\n"

CURVE(unit_circle, cos(s), sin(s))
CURVE(parabola, s, 1 - 0.5 * s * s)
CURVE(diagonal, s, s)
CURVE(second_delay, s *s / 2 - s, 1 - s)

/* Something in the colour that the legend gives to these words. */
static void expect_dot(const panel *p, const chart *figure, point value, const char *words)
{
    const point place = on_page(p, value);
    HZ_EACH (const legend_entry, entry, figure->legend)
        HZ_EACH (const shape, own, figure->page.shapes)
            if (!strcmp(entry->words, words) && own->colour == entry->sample->colour &&
                hypot((own->low.x + own->high.x) / 2 - place.x,
                      (own->low.y + own->high.y) / 2 - place.y) < 0.5)
                return;
    ck_abort_msg("no dot for '%s' at (%g, %g)", words, value.x, value.y);
}

START_TEST(a_projection_has_each_attractor)
{
    const chart cycle = drawn(HOPF, "attractors", 1);
    LEGEND(&cycle, "cycle");
    expect_line(cycle.panels.items, SOLID, unit_circle, 0, 2 * M_PI);
    expect_no_other_line(cycle.panels.items);
    const chart points = drawn("x' = x - x^3\ny' = x - y", "attractors", 1);
    expect_mark(points.panels.items, 1, 1, "equilibrium");
    expect_mark(points.panels.items, -1, -1, "equilibrium");
}
END_TEST

/* The multipliers are -2 r x at the fixed point, and 4 (1 - r) over two steps of the cycle. */
START_TEST(an_orbit_diagram_has_the_values_over_the_exponent)
{
    const chart figure = drawn(QUADRATIC, "attractors -x r=0.25:1.25 --grid 4", 2);
    const panel *p = figure.panels.items;
    LEGEND(&figure, "equilibrium", "cycle");
    expect_axes(&p[1], "r", "largest exponent");
    for (int k = 0; k < 2; k++) {
        const double r = 0.375 + 0.25 * k, x = (sqrt(1 + 4 * r) - 1) / (2 * r), later = r + 0.5;
        expect_dot(&p[0], &figure, (point){r, x}, "equilibrium");
        expect_dot(&p[1], &figure, (point){r, log(2 * r * x)}, "equilibrium");
        for (int side = -1; side <= 1; side += 2)
            expect_dot(&p[0], &figure,
                       (point){later, (1 + side * sqrt(4 * later - 3)) / (2 * later)}, "cycle");
        expect_dot(&p[1], &figure, (point){later, log(fabs(4 * (1 - later))) / 2}, "cycle");
    }
}
END_TEST

START_TEST(basins_are_shaded_up_to_the_separatrix)
{
    const chart figure =
        drawn("x' = x - x^3\ny' = -y\nequilibrium E1: x < 0\nequilibrium E2: x > 0",
              "portrait -x x=-2:3 -y y=-1:1 --basins", 1);
    for (int side = -1; side <= 1; side += 2) {
        expect_area(figure.panels.items, 0.05 * side, 0.7,
                    side < 0 ? "basin of E1" : "basin of E2");
        expect_area(figure.panels.items, 1.9 * side, -0.9,
                    side < 0 ? "basin of E1" : "basin of E2");
    }
}
END_TEST

START_TEST(a_map_of_attractors_changes_at_the_hopf_curve)
{
    const chart figure = drawn(HOPF, "map -x p=-1:1 -y w=1:2 --attractors --grid 16", 1);
    expect_area(figure.panels.items, -0.05, 1.5, "E0");
    expect_area(figure.panels.items, 0.05, 1.5, "cycle");
}
END_TEST

CURVE(first_rise, 0.1, s)
CURVE(first_return, s, 0.995)

START_TEST(a_cobweb_goes_between_the_graph_and_the_diagonal)
{
    panel *p = drawn(QUADRATIC, "portrait -x x=-1:1", 1).panels.items;
    expect_line(p, SOLID, parabola, -1, 1);
    expect_line(p, BROKEN, diagonal, -1, 1);
    expect_line(p, SOLID, first_rise, 0.1, 0.995);
    expect_line(p, SOLID, first_return, 0.1, 0.995);
}
END_TEST

/* By the method of steps, x = 1 - t and then (t - 1)^2/2 - (t - 1). */
START_TEST(a_delayed_state_is_drawn_against_its_past)
{
    panel *p = drawn("x' = -x(t - 1)\ninit x = 1", "portrait -x x=-2:2 --until 2", 1).panels.items;
    expect_line(p, SOLID, second_delay, 0, 1);
}
END_TEST

TEST_GROUP(plot_attractors)
{
    tcase_add_test(group, a_projection_has_each_attractor);
    tcase_add_test(group, an_orbit_diagram_has_the_values_over_the_exponent);
    tcase_add_test(group, basins_are_shaded_up_to_the_separatrix);
    tcase_add_test(group, a_map_of_attractors_changes_at_the_hopf_curve);
    tcase_add_test(group, a_cobweb_goes_between_the_graph_and_the_diagonal);
    tcase_add_test(group, a_delayed_state_is_drawn_against_its_past);
}
