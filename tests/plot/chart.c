/* Relies on the order of painting: a panel's areas and lines, its frame, each tick and then its
 * number, the marks and labels; after the last panel, each sample of the legend and its words. */
#include "plot/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In points: how far ink may be from its place; the most that a tick or an arrow's head reaches
 * out; the longest gap between dashes. */
static const double TOLERANCE = 0.5, REACH = 4, LONGEST_GAP = 4;

/* Along a curve, so that several fall in each gap between dashes. */
enum { SAMPLES = 2000 };

static double distance(point a, point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static bool is_near_segment(point p, point a, point b)
{
    const double dx = b.x - a.x, dy = b.y - a.y,
                 along = ((p.x - a.x) * dx + (p.y - a.y) * dy) / (dx * dx + dy * dy + 1e-300),
                 t = along < 0   ? 0
                     : along > 1 ? 1
                                 : along,
                 x = a.x + t * dx - p.x, y = a.y + t * dy - p.y;
    return x * x + y * y < TOLERANCE * TOLERANCE;
}

static bool is_in_box(const shape *box, point p, double margin)
{
    return p.x > box->low.x - margin && p.x < box->high.x + margin && p.y > box->low.y - margin &&
           p.y < box->high.y + margin;
}

static bool is_within(const shape *frame, const shape *one)
{
    return is_in_box(frame, one->low, REACH) && is_in_box(frame, one->high, REACH);
}

/* A tick runs a short way out from the bottom or the left of the frame. */
static bool is_tick(const shape *frame, const shape *one, bool of_y)
{
    const double inner = of_y ? one->high.x - frame->low.x : one->high.y - frame->low.y,
                 outer = of_y ? one->low.x - frame->low.x : one->low.y - frame->low.y;
    return one->kind == STROKE && one->points.count == 2 && is_within(frame, one) &&
           fabs(inner) < 0.05 && outer < -1;
}

static bool is_frame(const shape *one, const shape *end)
{
    return one->kind == STROKE && one->points.count >= 4 && one->high.y - one->low.y > 5 * REACH &&
           one + 1 < end && is_tick(one, one + 1, false);
}

/* Each tick is its number and its place. */
static bool fit(scale *axis, const point *ticks, int count)
{
    const double first = axis->log ? log(ticks[0].x) : ticks[0].x,
                 last = axis->log ? log(ticks[count - 1].x) : ticks[count - 1].x;
    axis->unit = (ticks[count - 1].y - ticks[0].y) / (last - first);
    axis->origin = ticks[0].y - axis->unit * first;
    bool fits = axis->unit > 0;
    for (int i = 0; i < count; i++)
        fits &= fabs(axis->origin + axis->unit * (axis->log ? log(ticks[i].x) : ticks[i].x) -
                     ticks[i].y) < 0.1;
    return fits;
}

/* Leaves *at past the ticks and the label. A shared axis has no numbers, and keeps a unit of 0. */
static scale read_scale(const shape *frame, const shape **at, const shape *end, bool of_y)
{
    HZ_LIST(point) ticks = {0};
    scale axis = {.label = ""};
    for (const shape *one = *at; one < end; *at = ++one) {
        const bool lettering = one->kind == TEXT && (of_y ? one->low.x < frame->low.x - 1
                                                          : one->low.y < frame->low.y - REACH);
        if (!lettering && !is_tick(frame, one, of_y))
            break;
        if (!lettering)
            continue;
        char *rest = NULL;
        const double value = strtod(one->words, &rest);
        if (*rest == '\0' && one[-1].kind == STROKE && !one->vertical)
            HZ_APPEND(test_arena(), ticks, ((point){value, of_y ? one[-1].low.y : one[-1].low.x}));
        else
            axis.label = text("%s%s", axis.label, one->words);
    }
    if (ticks.count > 1 && !fit(&axis, ticks.items, ticks.count)) {
        axis.log = true;
        ck_assert_msg(fit(&axis, ticks.items, ticks.count), "the ticks of %s fit no scale",
                      axis.label);
    }
    return axis;
}

static void read_data(panel *p, const shape *first)
{
    for (const shape *one = first; one < p->frame; one++) {
        const point *nodes = one->points.items;
        if (one->kind == TEXT || !is_within(p->frame, one))
            continue;
        if (one->kind == FILL)
            HZ_APPEND(test_arena(), p->areas, one);
        else if (one->points.count == 2 && one[1].kind == FILL &&
                 distance(nodes[1], one[1].points.items[0]) < REACH)
            HZ_APPEND(test_arena(), p->arrows, ((segment){nodes[0], nodes[1], false}));
        else
            for (int i = 1; i < one->points.count; i++)
                HZ_APPEND(test_arena(), p->lines, ((segment){nodes[i - 1], nodes[i], false}));
    }
}

/* Reads the panel that starts at *at, and leaves *at past it. */
static panel read_panel(const shape *frame, const shape **at, const shape *end)
{
    panel p = {.frame = frame, .caption = ""};
    read_data(&p, *at);
    *at = frame + 1;
    p.x = read_scale(frame, at, end, false);
    p.y = read_scale(frame, at, end, true);
    for (const shape *one = *at; one < end && (one->kind == TEXT || is_within(frame, one));
         *at = ++one)
        if (one->kind == FILL)
            HZ_APPEND(test_arena(), p.marks, one);
        else if (one->kind == TEXT && one->low.y > frame->high.y)
            p.caption = text("%s%s", p.caption, one->words);
        else if (one->kind == TEXT)
            HZ_APPEND(test_arena(), p.labels, one);
    return p;
}

static legend_entries read_legend(const shape *at, const shape *end)
{
    legend_entries legend = {0};
    while (at < end) {
        legend_entry entry = {at, ""};
        while (at < end && at->kind != TEXT)
            at++;
        for (; at < end && at->kind == TEXT; at++)
            entry.words = text("%s%s", entry.words, at->words);
        HZ_APPEND(test_arena(), legend, entry);
    }
    return legend;
}

static void share_scales(chart *figure, panel *p)
{
    HZ_EACH (const panel, other, figure->panels) {
        if (p->x.unit == 0 && fabs(other->frame->low.x - p->frame->low.x) < TOLERANCE)
            p->x = other->x;
        if (p->y.unit == 0 && fabs(other->frame->low.y - p->frame->low.y) < TOLERANCE)
            p->y = other->y;
    }
    ck_assert_msg(p->x.unit > 0 && p->y.unit > 0, "an axis has no numbers");
}

chart drawn(const char *model, const char *call, int panels)
{
    save("a.case", model);
    printed("%s a.case -o a.svg", call);
    chart figure = {
        read_svg("a.svg", strstr(call, "--font sans") ? "sans" : "serif"), "", {0}, {0}};
    const shape *at = figure.page.shapes.items, *end = at + figure.page.shapes.count;
    for (; at < end && at->kind == TEXT; at++)
        figure.heading = text("%s%s", figure.heading, at->words);
    for (const shape *one = at; one < end; one++)
        if (is_frame(one, end))
            HZ_APPEND(test_arena(), figure.panels, read_panel(one, &at, end));
    ck_assert_int_eq(figure.panels.count, panels);
    figure.legend = read_legend(panels > 0 ? at : end, end);
    HZ_EACH (panel, p, figure.panels) {
        share_scales(&figure, p);
        p->legend = figure.legend;
    }
    return figure;
}

point on_page(const panel *p, point value)
{
    return (point){p->x.origin + p->x.unit * (p->x.log ? log(value.x) : value.x),
                   p->y.origin + p->y.unit * (p->y.log ? log(value.y) : value.y)};
}

point centre_of(const shape *polygon)
{
    point moment = {0, 0};
    double area = 0;
    for (int i = 0; i < polygon->points.count; i++) {
        const point a = polygon->points.items[i],
                    b = polygon->points.items[(i + 1) % polygon->points.count];
        const double cross = a.x * b.y - b.x * a.y;
        area += cross;
        moment = (point){moment.x + (a.x + b.x) * cross, moment.y + (a.y + b.y) * cross};
    }
    return (point){moment.x / (3 * area), moment.y / (3 * area)};
}

static bool reads(const char *got, const char *wanted)
{
    return !strcmp(got, replaced(wanted, " ", ""));
}

void expect_words(const char *got, const char *wanted)
{
    ck_assert_msg(reads(got, wanted), "'%s' stands for '%s'", got, wanted);
}

void expect_axes(const panel *p, const char *x_label, const char *y_label)
{
    expect_words(p->x.label, x_label);
    expect_words(p->y.label, y_label);
}

void expect_legend(const chart *figure, const char *const *wanted)
{
    const char *all = "|";
    int count = 0;
    HZ_EACH (const legend_entry, entry, figure->legend)
        all = text("%s%s|", all, entry->words);
    for (; wanted[count]; count++)
        ck_assert_msg(strstr(all, text("|%s|", replaced(wanted[count], " ", ""))),
                      "'%s' is not in the legend %s", wanted[count], all);
    ck_assert_msg(count == figure->legend.count, "there is more in the legend %s", all);
}

static bool encloses(const shape *polygon, point p)
{
    bool inside = false;
    for (int i = 0; i < polygon->points.count; i++) {
        const point a = polygon->points.items[i],
                    b = polygon->points.items[(i + 1) % polygon->points.count];
        inside ^= (a.y > p.y) != (b.y > p.y) && p.x < a.x + (b.x - a.x) * (p.y - a.y) / (b.y - a.y);
    }
    return inside;
}

const char *area_at(const panel *p, point place)
{
    const shape *top = NULL;
    const char *words = "";
    for (int i = 0; i < p->areas.count; i++)
        top = encloses(p->areas.items[i], place) ? p->areas.items[i] : top;
    HZ_EACH (const legend_entry, entry, p->legend)
        if (top && entry->sample->kind == FILL && entry->sample->colour == top->colour &&
            entry->sample->high.x - entry->sample->low.x > 2 * REACH)
            words = text("%s%s", words, entry->words);
    return words;
}

void expect_area(const panel *p, double x, double y, const char *words)
{
    const char *got = area_at(p, on_page(p, (point){x, y}));
    ck_assert_msg(reads(got, words), "(%g, %g) is in '%s', not '%s'", x, y, got, words);
}

/* Of one colour, and reaching as far from their centres on each side. */
static bool look_alike(const shape *a, const shape *b)
{
    const point p = centre_of(a), q = centre_of(b), shift = {q.x - p.x, q.y - p.y};
    return a->kind == b->kind && a->colour == b->colour &&
           distance((point){a->low.x + shift.x, a->low.y + shift.y}, b->low) < 0.1 &&
           distance((point){a->high.x + shift.x, a->high.y + shift.y}, b->high) < 0.1;
}

void expect_mark(const panel *p, double x, double y, const char *words)
{
    for (int i = 0; i < p->marks.count; i++)
        HZ_EACH (const legend_entry, entry, p->legend)
            if (distance(centre_of(p->marks.items[i]), on_page(p, (point){x, y})) < TOLERANCE &&
                reads(entry->words, words) && look_alike(p->marks.items[i], entry->sample))
                return;
    ck_abort_msg("no mark for '%s' at (%g, %g)", words, x, y);
}

static bool is_inked(const panel *p, point place)
{
    HZ_EACH (const segment, line, p->lines)
        if (is_near_segment(place, line->from, line->to))
            return true;
    return false;
}

static bool is_on_path(const point *path, point place)
{
    for (int i = 0; i < SAMPLES; i++)
        if (is_near_segment(place, path[i], path[i + 1]))
            return true;
    return false;
}

static void expect_path(panel *p, line_style style, const point *path, const char *name)
{
    double seen = 0, gap = 0;
    int gaps = 0;
    for (int i = 1; i <= SAMPLES; i++) {
        if (!is_in_box(p->frame, path[i], 0.05))
            continue;
        const double step = distance(path[i - 1], path[i]);
        const bool inked = is_inked(p, path[i]);
        seen += step;
        gaps += !inked && gap == 0;
        gap = inked ? 0 : gap + step;
        if (gap > LONGEST_GAP)
            ck_abort_msg("%s is not drawn %d%% of the way along", name, 100 * i / SAMPLES);
    }
    ck_assert_msg(seen > 5 * LONGEST_GAP, "%s is hardly in the frame", name);
    ck_assert_msg(style == SOLID ? gaps == 0 : gaps > seen / (5 * LONGEST_GAP),
                  "%s has %d gaps in %g points", name, gaps, seen);
    HZ_EACH (segment, line, p->lines)
        line->expected =
            line->expected || (is_on_path(path, line->from) && is_on_path(path, line->to));
}

void expect_line(panel *p, line_style style, curve *line, double from, double to)
{
    point *path = HZ_NEW(test_arena(), point, SAMPLES + 1);
    for (int i = 0; i <= SAMPLES; i++)
        path[i] = on_page(p, line(from + (to - from) * i / SAMPLES));
    expect_path(p, style, path,
                text("the line from (%g, %g) to (%g, %g)", line(from).x, line(from).y, line(to).x,
                     line(to).y));
}

void expect_level(panel *p, line_style style, double y, double from, double to)
{
    point *path = HZ_NEW(test_arena(), point, SAMPLES + 1);
    for (int i = 0; i <= SAMPLES; i++)
        path[i] = on_page(p, (point){from + (to - from) * i / SAMPLES, y});
    expect_path(p, style, path, text("the level %g from %g to %g", y, from, to));
}

void expect_no_other_line(const panel *p)
{
    HZ_EACH (const segment, line, p->lines)
        if (!line->expected)
            ck_abort_msg("an unexpected line starts at (%g, %g) on the linear scales",
                         (line->from.x - p->x.origin) / p->x.unit,
                         (line->from.y - p->y.origin) / p->y.unit);
}
