/* The figures of solutions: series, orbits, portraits, and fields in space. */
#include "cli/models.h"
#include "plot/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

CURVE(from_below, s, 4 / (1 + 3 * exp(-s)))
CURVE(from_above, s, 4 / (1 - 0.5 * exp(-s)))
CURVE(decay, s, exp(-s))
CURVE(response, s, 2 + sin(s) - cos(s))
CURVE(squared_response, s, pow(response(s).y, 2))
CURVE(stock_rate, s, s *(1 - s / 4))
CURVE(circle, 2 * cos(s), 2 * sin(s))
CURVE(x_nullcline, s, -s / 2)
CURVE(y_nullcline, s, -2 * s)
CURVE(diagonal, s, s)
CURVE(antidiagonal, s, -s)
CURVE(saddle_orbit, exp(-s) + exp(3 * s) / 2, exp(3 * s) / 2 - exp(-s))
CURVE(projected_orbit, 1 + 2 * exp(-3 * s), 1 + exp(-s))
CURVE(profile, s, 2 + cos(M_PI * s) / (1 + M_PI * M_PI / 10))
CURVE(growth_at_zero, s, 1 - pow(80 * sin(s / 80), 2) / 2)
CURVE(growth_at_capacity, s, growth_at_zero(s).y - 2)

START_TEST(each_start_has_its_series)
{
    const chart figure = drawn(STOCK, "simulate --until 5 --from N=1 --from N=8", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "t", "N");
    LEGEND(&figure, "N(0) = 1", "N(0) = 8");
    expect_line(p, SOLID, from_below, 0, 5);
    expect_line(p, BROKEN, from_above, 0, 5);
    expect_no_other_line(p);
}
END_TEST

START_TEST(a_series_of_a_formula_on_a_log_scale)
{
    const chart figure = drawn("x' = -x\ninit x = 2\n", "simulate --until 5 -y x/2:log", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "t", "x/2");
    ck_assert(p->y.log && figure.legend.count == 0);
    expect_line(p, SOLID, decay, 0, 5);
    expect_no_other_line(p);
}
END_TEST

START_TEST(an_orbit_is_drawn_over_one_period)
{
    const char *const calls[] = {"orbit", "orbit -y 'x*x'"};
    const chart figure = drawn("period 2*pi\nx' = 2 + 2*sin(t) - x\ninit x = 5\n", calls[_i], 1);
    panel *p = figure.panels.items;
    expect_axes(p, "t", _i ? "x x" : "x");
    expect_line(p, SOLID, _i ? squared_response : response, 0, 2 * M_PI);
    expect_no_other_line(p);
    CLOSE(on_page(p, response(2 * M_PI)).x, p->frame->high.x, 1e-3);
}
END_TEST

START_TEST(a_phase_line_has_the_rate_and_the_flow)
{
    const chart figure = drawn(STOCK, "portrait -x N=0:6", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "N", "N'");
    expect_line(p, SOLID, stock_rate, 0, 6);
    expect_mark(p, 0, 0, "unstable node");
    expect_mark(p, 4, 0, "stable node");
    ck_assert_int_gt(p->arrows.count, 5);
    HZ_EACH (const segment, arrow, p->arrows)
        ck_assert((arrow->to.x > arrow->from.x) == (arrow->from.x < on_page(p, stock_rate(4)).x));
}
END_TEST

/* The eigenvalue 3 belongs to the diagonal, and -1 to the other diagonal. */
START_TEST(a_saddle_has_its_field_nullclines_and_manifolds)
{
    const chart figure = drawn("x' = x + 2*y\ny' = 2*x + y\n",
                               "portrait -x x=-2:3 -y y=-2:2 --from x=1.5,y=-0.5 --until 12", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "x", "y");
    LEGEND(&figure, "x' = 0", "y' = 0", "orbit", "stable manifold", "unstable manifold", "saddle");
    expect_line(p, BROKEN, x_nullcline, -2, 3);
    expect_line(p, BROKEN, y_nullcline, -1, 1);
    expect_line(p, SOLID, diagonal, -2, 2);
    expect_line(p, BROKEN, antidiagonal, -2, 2);
    expect_line(p, SOLID, saddle_orbit, 0, 0.7);
    expect_no_other_line(p);
    expect_mark(p, 0, 0, "saddle");
    ck_assert_int_gt(p->arrows.count, 100);
    HZ_EACH (const segment, arrow, p->arrows) {
        const double x = (arrow->to.x - p->x.origin) / p->x.unit,
                     y = (arrow->to.y - p->y.origin) / p->y.unit,
                     flow = atan2((2 * x + y) * p->y.unit, (x + 2 * y) * p->x.unit),
                     heading = atan2(arrow->to.y - arrow->from.y, arrow->to.x - arrow->from.x);
        ck_assert(hypot(x, y) < 0.5 || cos(flow - heading) > 0.99);
    }
}
END_TEST

START_TEST(a_cycle_surrounds_its_focus)
{
    const chart figure = drawn(CIRCLE, "portrait -x x=-3:3 -y y=-3:3 --until 0.01", 1);
    LEGEND(&figure, "x' = 0", "y' = 0", "orbit", "stable cycle", "unstable focus");
    expect_line(figure.panels.items, SOLID, circle, 0, 2 * M_PI);
    expect_mark(figure.panels.items, 0, 0, "unstable focus");
}
END_TEST

#define SINK "x' = 1 - x\ny' = 2 - 2*y\nz' = 3 - 3*z\ninit x = 2, y = 2, z = 3\n"

START_TEST(three_states_are_projected_on_two)
{
    const chart figure = drawn(SINK, "portrait -x z=0:4 -y x=0:3 --until 1", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "z", "x");
    expect_line(p, SOLID, projected_orbit, 0, 1);
    expect_no_other_line(p);
    expect_mark(p, 1, 1, "stable node");
}
END_TEST

/* The place of the sink within the outline of the box, whose edges are the long straight lines. */
static point sink_in_view(double top)
{
    const chart figure =
        drawn(SINK, text("portrait -x x=0:2 -y y=0:2 -z z=0:%g --legend none", top), 0);
    const shape *mark = NULL;
    point low = {INFINITY, INFINITY}, high = {0, 0};
    HZ_EACH (const shape, one, figure.page.shapes) {
        mark = one->kind == FILL ? one : mark;
        if (one->kind == STROKE && one->points.count == 2 &&
            hypot(one->high.x - one->low.x, one->high.y - one->low.y) > 50) {
            low = (point){fmin(low.x, one->low.x), fmin(low.y, one->low.y)};
            high = (point){fmax(high.x, one->high.x), fmax(high.y, one->high.y)};
        }
    }
    ck_assert_ptr_nonnull(mark);
    return (point){(centre_of(mark).x - low.x) / (high.x - low.x),
                   (centre_of(mark).y - low.y) / (high.y - low.y)};
}

/* Any parallel view puts the middle of the box in the middle of its outline. */
START_TEST(the_third_axis_of_a_view_is_vertical)
{
    const point middle = sink_in_view(2), lower = sink_in_view(4);
    CLOSE(middle.x, 0.5, 1e-2);
    CLOSE(middle.y, 0.5, 1e-2);
    CLOSE(lower.x, 0.5, 1e-2);
    ck_assert_double_lt(lower.y, 0.45);
}
END_TEST

/* u = s t. */
START_TEST(a_relief_has_each_value_in_its_band)
{
    const chart figure = drawn("space s in [0, 1] cells 10\nu' = s + 1e-9*lap(u)\ninit u = 0\n",
                               "simulate --until 4", 1);
    const panel *p = figure.panels.items;
    expect_axes(p, "t", "s");
    expect_words(p->caption, "u");
    ck_assert_int_ge(figure.legend.count, 4);
    seed(0);
    for (int i = 0; i < 100; i++) {
        const point place = {uniform(0, 4), uniform(0.05, 0.95)};
        const char *band = area_at(p, on_page(p, place)), *to = strstr(band, "to");
        ck_assert_msg(to && !strncmp(band, "u:", 2), "'%s' is no band", band);
        ck_assert_double_ge(place.x * place.y, strtod(band + 2, NULL) - 0.01);
        ck_assert_double_le(place.x * place.y, strtod(to + 2, NULL) + 0.01);
    }
}
END_TEST

START_TEST(an_uneven_profile_has_no_dispersion_relation)
{
    const chart figure =
        drawn("space s in [0, 1] cells 50\nu' = 2 + cos(pi*s) - u + lap(u)/10\n", "equilibria", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "s", "u");
    LEGEND(&figure, "1: Eu, stable");
    expect_line(p, SOLID, profile, 0.01, 0.99);
    expect_no_other_line(p);
}
END_TEST

START_TEST(uniform_states_have_their_dispersion_relations)
{
    const chart figure = drawn(FIELD, "equilibria", 2);
    panel *p = figure.panels.items;
    const double end = (p[1].frame->high.x - p[1].x.origin) / p[1].x.unit;
    LEGEND(&figure, "1: E0, unstable", "2: Eu, stable", "a mode of the interval");
    expect_level(&p[0], BROKEN, 0, 1.0 / 80, 79.0 / 80);
    expect_level(&p[0], SOLID, 2, 1.0 / 80, 79.0 / 80);
    expect_no_other_line(&p[0]);
    expect_axes(&p[1], "wavenumber k", "max Re ?");
    expect_line(&p[1], BROKEN, growth_at_zero, 0, end);
    expect_line(&p[1], SOLID, growth_at_capacity, 0, end);
    expect_level(&p[1], SOLID, 0, 0, end);
    expect_no_other_line(&p[1]);
    for (int mode = 0; mode < 2; mode++) {
        const double k = mode * M_PI;
        expect_mark(&p[1], k, growth_at_zero(k).y, "a mode of the interval");
        expect_mark(&p[1], k, growth_at_capacity(k).y, "a mode of the interval");
    }
}
END_TEST

START_TEST(all_states_are_drawn_and_those_of_like_size_together)
{
    const chart figure =
        drawn("x[i]' = 0 for i in 1..7\nbig' = 0\ninit x[i] = 1 + i for i in 1..7\ninit big = 900",
              "simulate --until 1", 2);
    ck_assert_int_eq(figure.legend.count, 8);
    expect_words(figure.panels.items[0].y.label, "big");
    for (int i = 1; i <= 7; i++)
        expect_level(&figure.panels.items[1], i % 6 == 1 ? SOLID : BROKEN, 1 + i, 0, 1);
}
END_TEST

START_TEST(a_population_axis_starts_at_zero)
{
    const panel *p = drawn("x' = -x\ninit x = 1", "simulate --until 9", 1).panels.items;
    ck_assert_double_eq_tol(on_page(p, (point){0, 0}).y, p->frame->low.y, 0.05);
}
END_TEST

TEST_GROUP(plot_solutions)
{
    tcase_add_test(group, all_states_are_drawn_and_those_of_like_size_together);
    tcase_add_test(group, a_population_axis_starts_at_zero);
    tcase_add_test(group, each_start_has_its_series);
    tcase_add_test(group, a_series_of_a_formula_on_a_log_scale);
    tcase_add_loop_test(group, an_orbit_is_drawn_over_one_period, 0, 2);
    tcase_add_test(group, a_phase_line_has_the_rate_and_the_flow);
    tcase_add_test(group, a_saddle_has_its_field_nullclines_and_manifolds);
    tcase_add_test(group, a_cycle_surrounds_its_focus);
    tcase_add_test(group, three_states_are_projected_on_two);
    tcase_add_test(group, the_third_axis_of_a_view_is_vertical);
    tcase_add_test(group, a_relief_has_each_value_in_its_band);
    tcase_add_test(group, an_uneven_profile_has_no_dispersion_relation);
    tcase_add_test(group, uniform_states_have_their_dispersion_relations);
}
