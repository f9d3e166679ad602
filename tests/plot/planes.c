/* The figures in two parameters: maps, curves and claims. */
#include "cli/models.h"
#include "plot/chart.h"

#include <math.h>
#include <string.h>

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
        expect_line(p, SOLID, hyperbola, 1, 3);
        expect_level(p, SOLID, 4 - b / 4.0, 1, 3);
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

static unsigned colour_of(const chart *figure, const char *words)
{
    HZ_EACH (const legend_entry, entry, figure->legend)
        if (!strcmp(entry->words, replaced(words, " ", "")))
            return entry->sample->colour;
    ck_abort_msg("'%s' is not in the legend", words);
    return 0;
}

/* The angle round the axis of the greys, which mixing with white or black does not change. */
static double hue_of(unsigned colour)
{
    const double r = colour >> 16, g = colour >> 8 & 255, b = colour & 255;
    return atan2(sqrt(3) * (g - b), 2 * r - g - b);
}

START_TEST(the_hue_says_what_is_stable_in_every_window)
{
    const chart both = drawn(STOCK, MAP, 1),
                one = drawn(STOCK, "map -x r=1:2 -y E=3:4 --grid 8", 1);
    ck_assert_uint_eq(colour_of(&both, GONE), colour_of(&one, GONE));
    ck_assert(fabs(hue_of(colour_of(&both, GONE)) - hue_of(colour_of(&both, PERSISTS))) > 0.5);
}
END_TEST

/* Nothing is stable for b > 0. For a > 0 there are two more equilibria, which both repel in y. */
START_TEST(unstable_equilibria_only_change_the_shade)
{
    const char *model =
        "param a = 0, b = 0\nx' = (x^2 - a)*(x - 5)*(7 - x)\ny' = if(x > 3, b, 1)*y\nequilibrium "
        "low: x < 3\nequilibrium sink: x > 6\nequilibrium gate: x > 3\n";
    const chart figure = drawn(model, "map -x a=-1:1 -y b=-1:1 --grid 8", 1);
    const unsigned plain = colour_of(&figure, "sink stable"),
                   shaded = colour_of(&figure, "sink stable; 2 low unstable"),
                   none = colour_of(&figure, "none stable; sink unstable");
    ck_assert(plain != shaded && fabs(hue_of(plain) - hue_of(shaded)) < 0.05);
    ck_assert_uint_eq(none, 0x010101 * (none & 255));
    ck_assert(strstr(figure.legend.items[3].words, "everywhere:gateunstable"));
    const chart merged = drawn(model, "map -x a=-1:1 -y b=-1:1 --grid 8 --merge", 1);
    expect_area(merged.panels.items, -0.5, -0.5, "sink stable");
    expect_area(merged.panels.items, 0.5, -0.5, "sink stable");
    expect_area(merged.panels.items, 0.5, 0.5, "none stable");
}
END_TEST

START_TEST(a_sliver_is_pointed_at)
{
    const chart figure = drawn(STOCK, "map -x r=1:3 -y E=2.98:6", 1);
    LEGEND(&figure, "A: " PERSISTS, GONE, "transcritical");
    ck_assert_int_eq(figure.panels.items->labels.count, 1);
    expect_words(area_at(figure.panels.items, figure.panels.items->labels.items[0]->low), GONE);
}
END_TEST

/* It is drawn first and wider, so the computed line shows on it. */
START_TEST(an_overlay_lies_under_the_boundary)
{
    const chart figure = drawn(STOCK, MAP " --overlay 'E = r'", 1);
    const unsigned overlay = colour_of(&figure, "E = r");
    const shape *last = NULL;
    for (const shape *one = figure.page.shapes.items; one < figure.panels.items->frame; one++)
        last = one->kind == STROKE ? one : last;
    ck_assert(last && last->colour == 0 && overlay != 0);
}
END_TEST

START_TEST(long_names_are_abbreviated_and_fractions_kept)
{
    const char *model =
                   "param a = 1, b = 1, K = 1/3\np' = a - p\nq' = b - q\nr' = K - r\ns' = 1 - s\n",
               *call = "map -x a=1:2 -y b=1:2 --grid 4";
    const chart brief = drawn(model, call, 1),
                full = drawn(model, text("%s --full-names --no-parameters", call), 1);
    expect_words(brief.heading, "K = 1/3");
    expect_words(full.heading, "");
    expect_words(brief.legend.items->words, "Eall stable");
    ck_assert(strlen(full.legend.items->words) == strlen("Ep,q,r,sstable"));
    ck_assert(strstr(printed("%s a.case", call), "E_all stands for E_p_q_r_s."));
    ck_assert(is(ASK("%s a.case", call), "regions/0/equilibria/0/name", "E_p_q_r_s"));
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
    expect_level(p, SOLID, -0.5, -3, 4);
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
    tcase_add_test(group, the_hue_says_what_is_stable_in_every_window);
    tcase_add_test(group, unstable_equilibria_only_change_the_shade);
    tcase_add_test(group, a_sliver_is_pointed_at);
    tcase_add_test(group, an_overlay_lies_under_the_boundary);
    tcase_add_test(group, long_names_are_abbreviated_and_fractions_kept);
    tcase_add_test(group, two_folds_meet_in_a_cusp);
    tcase_add_test(group, a_hopf_curve_is_broken_where_it_is_subcritical);
    tcase_add_test(group, a_claim_shows_where_it_holds_and_fails);
}
