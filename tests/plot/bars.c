/* The bars of `sensitivity`. */
#include "plot/chart.h"

#include <math.h>
#include <string.h>

/* The elasticities of H are 2, -1, 0.5 and 0. */
#define POWERS "param k = 1, m = 4, a = 1, b = 2\nH = a^2*sqrt(m)/b\nx' = H - k*x\n"

typedef struct {
    const shape *frame;
    shape_list bars, words; /* the bars from the top; all that is written from the frame on */
} bar_panel;

static bool is_frame(const shape *one, const drawing *page)
{
    return one->kind == STROKE && one->high.x - one->low.x > 0.25 * page->width &&
           one->high.y - one->low.y > 40;
}

/* A panel's bars are painted before its frame, and its words after it. */
static bar_panel panel_of(const drawing *page, int index)
{
    bar_panel found = {0};
    int frames = 0;
    HZ_EACH (const shape, one, page->shapes) {
        if (is_frame(one, page) && frames++ == index)
            found.frame = one;
        if (one->kind == FILL && frames == index && one->high.x - one->low.x < 0.6 * page->width)
            HZ_APPEND(test_arena(), found.bars, one);
        if (one->kind == TEXT && frames == index + 1)
            HZ_APPEND(test_arena(), found.words, one);
    }
    return found;
}

static const shape *word_in(const bar_panel *p, const char *wanted)
{
    for (int k = 0; k < p->words.count; k++)
        if (!strcmp(p->words.items[k]->words, wanted))
            return p->words.items[k];
    ck_abort_msg("'%s' is not written", wanted);
    return NULL;
}

static double length_of(const bar_panel *p, int bar)
{
    return p->bars.items[bar]->low.x + p->bars.items[bar]->high.x - p->frame->low.x -
           p->frame->high.x;
}

static void expect_row(const bar_panel *p, int bar, const char *words)
{
    const double y = word_in(p, words)->low.y;
    ck_assert(y > p->bars.items[bar]->low.y - 1 && y < p->bars.items[bar]->high.y);
}

START_TEST(bars_are_sorted_named_and_to_scale)
{
    save("a.case", POWERS);
    printed("sensitivity a.case --of H -o a.svg %s", _i ? "--grey" : "");
    const drawing page = read_svg("a.svg", "serif");
    const bar_panel p = panel_of(&page, 0);
    ck_assert(p.frame && p.bars.count == 3 && !panel_of(&page, 1).frame);
    const char *const names[] = {"a", "b", "m"}, *const numbers[] = {"+2.000", "-1.000", "+0.500"};
    for (int k = 0; k < 3; k++) {
        const unsigned colour = p.bars.items[k]->colour;
        CLOSE(2 * length_of(&p, k) / length_of(&p, 0), pow(-0.5, k) * 2, 0.01);
        expect_row(&p, k, names[k]);
        expect_row(&p, k, numbers[k]);
        ck_assert((colour % 0x010101 == 0) == _i);
    }
    ck_assert(length_of(&p, 0) > 0 && word_in(&p, "k")->low.y < word_in(&p, "m")->low.y);
}
END_TEST

START_TEST(rank_correlations_stand_beside_them)
{
    save("a.case", POWERS);
    json_t *result = ASK("sensitivity a.case --of H --spread 0.2 -o a.svg");
    const drawing page = read_svg("a.svg", "serif");
    const bar_panel left = panel_of(&page, 0), right = panel_of(&page, 1);
    ck_assert(left.frame && right.frame && right.frame->low.x > left.frame->high.x &&
              right.bars.count == 4);
    CLOSE(right.bars.items[1]->low.y, left.bars.items[1]->low.y, 1e-3);
    CLOSE(length_of(&right, 1) / length_of(&right, 0),
          number(result, "prcc/b") / number(result, "prcc/a"), 0.01);
    ck_assert(number(result, "p_values/k") > 0.05 && right.bars.items[3]->colour == 0xFFFFFF);
}
END_TEST

START_TEST(every_format_is_written)
{
    static const char *const FORMATS[][2] = {{"pdf", "%PDF"}, {"eps", "%!PS"}, {"png", "\x89PNG"}};
    save("a.case", POWERS);
    printed("sensitivity a.case --of H --spread 0.2 -o a.%s", FORMATS[_i][0]);
    ck_assert(!strncmp(contents(text("a.%s", FORMATS[_i][0])), FORMATS[_i][1], 4));
}
END_TEST

START_TEST(many_rows_get_room)
{
    const char *model = "param a0 = 1", *sum = "a0";
    for (int k = 1; k < 30; k++) {
        model = text("%s, a%d = %d", model, k, k + 1);
        sum = text("%s + a%d", sum, k);
    }
    save("a.case", text("%s\nH = %s\nx' = H - x\n", model, sum));
    printed("sensitivity a.case --of H -o a.svg");
    const drawing page = read_svg("a.svg", NULL);
    const bar_panel p = panel_of(&page, 0);
    ck_assert(p.bars.count == 30 && p.bars.items[0]->low.y - p.bars.items[1]->low.y > 1.2 * 9);
    refused("sensitivity a.case --of H -o a.svg --size 120x90mm", "too small");
}
END_TEST

TEST_GROUP(bars)
{
    tcase_add_loop_test(group, bars_are_sorted_named_and_to_scale, 0, 2);
    tcase_add_test(group, rank_correlations_stand_beside_them);
    tcase_add_loop_test(group, every_format_is_written, 0, 3);
    tcase_add_test(group, many_rows_get_room);
}
