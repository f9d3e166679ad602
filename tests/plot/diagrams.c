/* The figures along one parameter: sweeps and optima. */
#include "cli/models.h"
#include "plot/chart.h"

#include <math.h>
#include <string.h>

CURVE(parabola, 1 + (s - 2) * (s - 2), s)
CURVE(stock, s, 8 - 4 * s)
CURVE(stock_plus_one, s, 9 - 4 * s)
CURVE(yield, s, s *(8 - 4 * s))
CURVE(amplitude, s *s, s)
CURVE(bent_amplitude, s *s *(s *s - 2), s)
CURVE(period, s, 2 * M_PI / (1 + s))
CURVE(real_part, s, s)
CURVE(first_determinant, s, -2 * s)
CURVE(second_determinant, s, -2 * s * (s * s + 1))
CURVE(unfished, s, 8 / (1 + 7 * exp(-2 * s)))

START_TEST(a_fold_parts_the_stable_from_the_unstable)
{
    const chart figure = drawn("param a = 0\nx' = a - 1 - (x - 2)^2\n", "sweep -x a=0:5", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "a", "x");
    LEGEND(&figure, "stable", "unstable", "F: fold");
    expect_line(p, SOLID, parabola, 2, 4);
    expect_line(p, BROKEN, parabola, 0, 2);
    expect_no_other_line(p);
    ck_assert_int_eq(p->marks.count, 1);
    expect_mark(p, 1, 2, "F: fold");
}
END_TEST

START_TEST(branches_exchange_their_stability)
{
    const chart figure = drawn(STOCK, "sweep -x E", 1);
    panel *p = figure.panels.items;
    LEGEND(&figure, "stable", "unstable", "T: transcritical");
    expect_line(p, SOLID, stock, 0, 2);
    expect_level(p, BROKEN, 0, 0, 2);
    expect_level(p, SOLID, 0, 2, 4);
    expect_no_other_line(p);
    expect_mark(p, 2, 0, "T: transcritical");
}
END_TEST

START_TEST(formulas_are_drawn_on_one_branch_alone)
{
    const chart figure = drawn(STOCK, "sweep -x E --only stock -y 'E*N' -y 'N + 1:log'", 2);
    panel *p = figure.panels.items;
    expect_axes(&p[0], "E", "E N");
    expect_axes(&p[1], "E", "N + 1");
    ck_assert(!p[0].y.log && p[1].y.log);
    expect_line(&p[0], SOLID, yield, 0, 2);
    expect_line(&p[1], SOLID, stock_plus_one, 0, 2);
    expect_no_other_line(&p[0]);
    expect_no_other_line(&p[1]);
}
END_TEST

START_TEST(a_hopf_point_opens_the_envelope_of_its_cycles)
{
    const char *const calls[] = {"sweep -x m", "sweep -x m --cycles", "sweep -x m --period"};
    const chart figure = drawn(CIRCLE, calls[_i], 2 + (_i == 2));
    LEGEND(&figure, "stable", "unstable", "H: supercritical Hopf", _i ? "stable cycle" : NULL);
    for (int k = 0; k < 2; k++) {
        panel *p = &figure.panels.items[k];
        expect_axes(p, "m", k ? "y" : "x");
        expect_level(p, SOLID, 0, -1, 0);
        expect_level(p, BROKEN, 0, 0, 4);
        if (_i > 0)
            expect_line(p, SOLID, amplitude, -2, 2);
        expect_no_other_line(p);
        expect_mark(p, 0, 0, "H: supercritical Hopf");
    }
    if (_i == 2) {
        panel *p = &figure.panels.items[2];
        expect_axes(p, "m", "period");
        expect_line(p, SOLID, period, 0, 4);
        expect_no_other_line(p);
        expect_mark(p, 0, 2 * M_PI, "H: supercritical Hopf");
    }
}
END_TEST

/* The radius r of a cycle has m = r^4 - 2 r^2, which turns at r = 1. Just past the turn, the chords
 * between computed cycles cut the corner. */
START_TEST(unstable_cycles_turn_stable_at_their_fold)
{
    const chart figure =
        drawn(replaced(CIRCLE, "m - q", "m + 2*q - q^2"), "sweep -x m=-2:1 --cycles -y x", 1);
    panel *p = figure.panels.items;
    LEGEND(&figure, "stable", "unstable", "stable cycle", "unstable cycle", "H: subcritical Hopf",
           "FC: fold of cycles");
    for (int sign = -1; sign <= 1; sign += 2) {
        expect_line(p, BROKEN, bent_amplitude, 0, sign);
        expect_line(p, SOLID, bent_amplitude, 1.2 * sign, sign * sqrt(1 + sqrt(2)));
    }
    expect_mark(p, 0, 0, "H: subcritical Hopf");
    expect_mark(p, -1, 1, "FC: fold of cycles");
}
END_TEST

START_TEST(eigenvalues_and_determinants_cross_zero_at_the_hopf_point)
{
    curve *const curves[] = {real_part, real_part, first_determinant, second_determinant};
    const char *const labels[] = {"Re ?1", "Re ?2", "H1", "H2"};
    const chart figure = drawn(CIRCLE, "sweep -x m=-1:1.5 --eigenvalues --hurwitz", 4);
    for (int k = 0; k < 4; k++) {
        panel *p = &figure.panels.items[k];
        expect_axes(p, "m", labels[k]);
        expect_line(p, SOLID, curves[k], -1, 0);
        expect_line(p, BROKEN, curves[k], 0, 1.5);
        expect_level(p, SOLID, 0, -1, 1.5);
        expect_no_other_line(p);
        expect_mark(p, 0, 0, "H: supercritical Hopf");
    }
}
END_TEST

START_TEST(the_optimum_is_marked_on_the_yield)
{
    const char *const calls[] = {"optimize -x E --maximize 'E*N'",
                                 "optimize -x E --maximize 'E*N' --discount 0.5"};
    const chart figure = drawn(STOCK, calls[_i], 1);
    panel *p = figure.panels.items;
    const point best = yield(_i ? 1.25 : 1);
    expect_axes(p, "E", "E N");
    expect_line(p, SOLID, yield, 0, 2);
    expect_level(p, SOLID, 0, 0, 4);
    expect_no_other_line(p);
    expect_mark(p, best.x, best.y, _i ? "discounted optimum" : "optimum");
}
END_TEST

/* The stock is left alone until it has grown from 1 to 3. */
START_TEST(the_approach_switches_at_the_optimal_stock)
{
    const chart figure = drawn(STOCK, "optimize -x E --maximize 'E*N' --discount 0.5 --until 2", 2);
    const double arrival = log(21.0 / 5) / 2;
    panel *p = figure.panels.items;
    LEGEND(&figure, "bang-singular approach", "optimal steady state");
    expect_axes(&p[0], "t", "N");
    expect_line(&p[0], SOLID, unfished, 0, arrival);
    expect_axes(&p[1], "t", "E");
    expect_level(&p[1], SOLID, 0, 0, arrival);
    for (int k = 0; k < 2; k++) {
        expect_level(&p[k], BROKEN, k ? 1.25 : 3, 0, arrival);
        expect_level(&p[k], SOLID, k ? 1.25 : 3, arrival, 2);
    }
}
END_TEST

/* Both have y = 0 all along. */
START_TEST(coinciding_branches_share_a_label)
{
    const panel *p = drawn("param a = 1\nx' = x*(a - x)\ny' = -y\nequilibrium none: x = "
                           "0\nequilibrium some: x > 0",
                           "sweep -x a=1:2 -y y", 1)
                         .panels.items;
    const char *words = "";
    for (int k = 0; k < p->labels.count; k++)
        words = text("%s%s", words, p->labels.items[k]->words);
    ck_assert_msg(!strcmp(words, "none,some") || !strcmp(words, "some,none"), "%s", words);
}
END_TEST

/* There are 13 folds, in two columns. */
START_TEST(crowded_marks_are_not_all_labelled)
{
    const panel *p = drawn("param a = 0\nx' = a - sin(x)\ndomain 0 < x < 41",
                           "sweep -x a=-1.5:1.5 --size 70mm", 1)
                         .panels.items;
    int labels = 0;
    for (int k = 0; k < p->labels.count; k++)
        labels += !strcmp(p->labels.items[k]->words, "F");
    ck_assert(p->marks.count == 13 && labels >= 2 && labels < 13);
}
END_TEST

TEST_GROUP(plot_diagrams)
{
    tcase_add_test(group, coinciding_branches_share_a_label);
    tcase_add_test(group, crowded_marks_are_not_all_labelled);
    tcase_add_test(group, a_fold_parts_the_stable_from_the_unstable);
    tcase_add_test(group, branches_exchange_their_stability);
    tcase_add_test(group, formulas_are_drawn_on_one_branch_alone);
    tcase_add_loop_test(group, a_hopf_point_opens_the_envelope_of_its_cycles, 0, 3);
    tcase_add_test(group, unstable_cycles_turn_stable_at_their_fold);
    tcase_add_test(group, eigenvalues_and_determinants_cross_zero_at_the_hopf_point);
    tcase_add_loop_test(group, the_optimum_is_marked_on_the_yield, 0, 2);
    tcase_add_test(group, the_approach_switches_at_the_optimal_stock);
}
