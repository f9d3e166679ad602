/* The figures in two parameters: maps, curves and claims. */
#include "cli/models.h"
#include "plot/chart.h"

#define MAP "map -x r -y E --grid 8"
#define PERSISTS "stock stable; gone unstable"
#define GONE "gone stable"

CURVE(threshold, s, s)
CURVE(half_threshold, s, s / 2)
CURVE(hyperbola, s, 3 / s)
CURVE(cusp, -2 * s * s * s, 3 * s * s)

/* The regions meet on E = slope*r, to a small part of a cell of the grid. */
static void expect_regions(const panel *p, double slope, const char *below, const char *above)
{
    for (int i = 0; i < 5; i++) {
        const double r = 1.07 + 0.33 * i;
        expect_area(p, r, 0.1, below);
        expect_area(p, r, slope * r - 0.03, below);
        expect_area(p, r, slope * r + 0.03, above);
        expect_area(p, r, 3.9, above);
    }
}

START_TEST(a_map_has_its_regions_and_their_boundary)
{
    const chart figure = drawn(STOCK, MAP, 1);
    panel *p = figure.panels.items;
    expect_words(figure.heading, "Stock K = 8");
    expect_axes(p, "r", "E");
    LEGEND(&figure, PERSISTS, GONE, "transcritical");
    expect_regions(p, 1, PERSISTS, GONE);
    expect_line(p, SOLID, threshold, 1, 3);
    expect_no_other_line(p);
    CLOSE(on_page(p, (point){1, 0}).x, p->frame->low.x, 1e-3);
    CLOSE(on_page(p, (point){3, 4}).y, p->frame->high.y, 1e-3);
}
END_TEST

START_TEST(a_map_of_one_equilibrium_on_a_log_scale)
{
    const chart figure = drawn(STOCK, "map -x r -y E=0.01:10:log --grid 8 --only stock", 1);
    panel *p = figure.panels.items;
    ck_assert(p->y.log && !p->x.log);
    LEGEND(&figure, "stock stable", "no stock", "transcritical");
    expect_area(p, 2, 1.9, "stock stable");
    expect_area(p, 2, 2.1, "no stock");
    expect_line(p, SOLID, threshold, 1, 3);
}
END_TEST

START_TEST(each_panel_has_its_own_map_and_overlays)
{
    const chart figure = drawn(
        replaced(STOCK, "- E*N", "- b*E*N\nparam b = 1"),
        "map -x r -y E --grid 8 --panels b=1,2 --overlay 'E = 3/r' --overlay 'E = 4 - b/4'", 2);
    LEGEND(&figure, PERSISTS, GONE, "transcritical", "E = 3/r", "E = 4 - b/4");
    for (int b = 1; b <= 2; b++) {
        panel *p = &figure.panels.items[b - 1];
        expect_words(p->caption, text("(%c) b = %d", 'a' + b - 1, b));
        expect_regions(p, 1.0 / b, PERSISTS, GONE);
        expect_line(p, SOLID, b == 1 ? threshold : half_threshold, 1, 3);
        expect_line(p, BROKEN, hyperbola, 1, 3);
        expect_level(p, BROKEN, 4 - b / 4.0, 1, 3);
        expect_no_other_line(p);
    }
}
END_TEST

START_TEST(a_letter_stands_in_its_own_region)
{
    const chart figure = drawn(STOCK, MAP " --region-labels", 1);
    const panel *p = figure.panels.items;
    ck_assert_int_eq(p->labels.count, 2);
    ck_assert_str_ne(p->labels.items[0]->words, p->labels.items[1]->words);
    for (int i = 0; i < 2; i++) {
        const shape *letter = p->labels.items[i];
        const double r = (letter->low.x - p->x.origin) / p->x.unit;
        const bool below = letter->low.y < on_page(p, threshold(r)).y;
        expect_words(area_at(p, letter->low),
                     text("%s: %s", letter->words, below ? PERSISTS : GONE));
    }
}
END_TEST

START_TEST(two_folds_meet_in_a_cusp)
{
    const chart figure = drawn("param a = 0, b = 0\nx' = a + b*x - x^3\n",
                               "curves -x a=-3:4 -y b=-1:3 --overlay 'b = -0.5'", 1);
    panel *p = figure.panels.items;
    expect_axes(p, "a", "b");
    LEGEND(&figure, "fold", "CP: cusp", "b = -0.5");
    expect_line(p, BROKEN, cusp, -1, 1);
    expect_level(p, BROKEN, -0.5, -3, 4);
    expect_no_other_line(p);
    ck_assert(p->marks.count == 1 && p->areas.count == 0);
    expect_mark(p, 0, 0, "CP: cusp");
}
END_TEST

/* The Hopf curve is a = b, and l1 has the sign of b - 2. */
START_TEST(a_hopf_curve_is_broken_where_it_is_subcritical)
{
    const chart figure = drawn("param a = 0, b = 0\nq = x^2 + y^2\ng = a - b + (b - 2)*q - q^2\n"
                               "x' = g*x - y\ny' = g*y + x\n",
                               "curves -x a=1:3.5 -y b=0:4", 1);
    panel *p = figure.panels.items;
    LEGEND(&figure, "supercritical Hopf", "subcritical Hopf", "GH: Bautin");
    expect_line(p, SOLID, threshold, 1, 1.97);
    expect_line(p, BROKEN, threshold, 2, 3.5);
    expect_mark(p, 2, 2, "GH: Bautin");
}
END_TEST

START_TEST(a_claim_shows_where_it_holds_and_fails)
{
    const chart figure = drawn(STOCK, "check --samples 50 -o a.json", 2);
    const panel *proved = &figure.panels.items[0], *refuted = &figure.panels.items[1];
    json_t *result = json_load_file("a.json", 0, NULL),
           *found = at(result, "claims/1/counterexample");
    LEGEND(&figure, "holds", "fails", "hypothesis not met", "counterexample");
    expect_words(proved->caption, "persists: proved");
    expect_words(refuted->caption, "always: refuted");
    expect_axes(refuted, "r", "E");
    expect_regions(proved, 1, "holds", "holds");
    expect_regions(refuted, 1, "holds", "fails");
    expect_area(refuted, 2.48, 1, "holds");
    expect_area(refuted, 2.52, 1, "hypothesis not met");
    ck_assert(proved->marks.count == 0 && refuted->marks.count == 1);
    ck_assert(number(found, "r") < 2.5 && number(found, "E") >= number(found, "r"));
    expect_mark(refuted, number(found, "r"), number(found, "E"), "counterexample");
    json_decref(result);
}
END_TEST

TEST_GROUP(plot_planes)
{
    tcase_add_test(group, a_map_has_its_regions_and_their_boundary);
    tcase_add_test(group, a_map_of_one_equilibrium_on_a_log_scale);
    tcase_add_test(group, each_panel_has_its_own_map_and_overlays);
    tcase_add_test(group, a_letter_stands_in_its_own_region);
    tcase_add_test(group, two_folds_meet_in_a_cusp);
    tcase_add_test(group, a_hopf_curve_is_broken_where_it_is_subcritical);
    tcase_add_test(group, a_claim_shows_where_it_holds_and_fails);
}
