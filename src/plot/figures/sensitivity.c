#include "plot/figures/sensitivity.h"

#include "base/vector.h"

/* More bars would not fit a page. */
enum { MOST_BARS = 40 };

/* In millimetres: the least width of a panel by default, and what a letter of a label needs for
 * each point of the font's size. */
static const double PANEL_WIDTH = 85, LETTER_WIDTH = 0.24;

/* Half a bar's thickness, in rows; and the axis's reach, relative to the longest bar. */
static const double HALF_BAR = 0.34, REACH = 1.08;

/* Between these sizes a number has three decimals, and beyond them a power of ten. */
static const double PLAIN_LOW = 5e-4, PLAIN_HIGH = 1e3;

/* The customary level, beyond which a correlation is drawn hollow. */
static const double SIGNIFICANCE = 0.05;

static const hz_look HOLLOW = {.kind = HZ_AREA, .colour = 0xFFFFFF};

static const char *number_text(hz_arena *arena, double value)
{
    const double size = fabs(value);
    if (!(size > 0))
        return size == 0 ? "0" : "none";
    return hz_format(arena, "%s%s", value > 0 ? "+" : "−",
                     size >= PLAIN_LOW && size < PLAIN_HIGH
                         ? hz_format(arena, "%.3f", size)
                         : hz_typeset_scientific(arena, size, 2));
}

/* Its number stands across the zero line, where there is always room. */
static void add_bar(hz_figure *figure, hz_panel *panel, double row, double value, bool hollow)
{
    const hz_look filled = {.kind = HZ_AREA, .colour = value > 0 ? 0x77AADD : 0xEE8866};
    hz_xy corners[] = {
        {0, row - HALF_BAR}, {value, row - HALF_BAR}, {value, row + HALF_BAR}, {0, row + HALF_BAR}};
    const hz_polyline outline = {HZ_COPY(&figure->arena, corners, 4), 4, 4};
    if (outline.items && fabs(value) > 0) {
        hz_figure_add(figure, panel, hollow ? HOLLOW : filled, outline, NULL);
        hz_figure_add(figure, panel, hz_line_look(HZ_BLACK, 0.4, HZ_SOLID), outline, NULL);
    }
    hz_figure_point(figure, panel, (hz_look){.kind = HZ_WORD, .side = value > 0 ? -1 : 1},
                    (hz_xy){0, row}, number_text(&figure->arena, value));
}

/* With the formula, if that fits under a panel. */
static const char *axis_label(hz_figure *figure, const char *words, const char *link,
                              const char *formula)
{
    const hz_style *style = &figure->style;
    const int letters = hz_utf8_length(words) + hz_utf8_length(link) + hz_utf8_length(formula);
    const double needed =
        letters * LETTER_WIDTH * (style->font_size > 0 ? style->font_size : HZ_FONT_SIZE);
    return needed < (style->width > 0 ? style->width / figure->columns : PANEL_WIDTH)
               ? hz_format(&figure->arena, "%s%s%s", words, link,
                           hz_typeset_formula(&figure->arena, formula))
               : words;
}

static void add_panel(hz_figure *figure, const hz_sensitivity *result, const hz_influence *sorted,
                      hz_scale_spec rows, bool ranks)
{
    hz_arena *arena = &figure->arena;
    const double longest = ranks || !(fabs(sorted->elasticity) > 0) ? 1 : fabs(sorted->elasticity);
    const char *label = ranks ? axis_label(figure, "PRCC", " with ", result->formula)
                              : axis_label(figure, "elasticity", " of ", result->formula);
    hz_panel *panel = hz_figure_panel(
        figure, (hz_scale_spec){.label = label, .low = -REACH * longest, .high = REACH * longest},
        rows);
    for (int k = 0; k < hz_min(result->influences.count, MOST_BARS); k++) {
        HZ_APPEND(arena, panel->rows, hz_typeset_name(arena, sorted[k].parameter->name));
        const double value = ranks ? sorted[k].prcc : sorted[k].elasticity;
        const bool hollow = ranks && value != 0 && sorted[k].p_value >= SIGNIFICANCE;
        add_bar(figure, panel, -k, value, hollow);
        if (hollow)
            hz_figure_explain(figure, HOLLOW, "not significant at the 5% level");
    }
    hz_figure_segment(figure, panel, hz_line_look(HZ_BLACK, 0.5, HZ_SOLID), (hz_xy){0, rows.low},
                      (hz_xy){0, rows.high});
    if (result->samples > 0)
        panel->caption = ranks ? "(b)" : "(a)";
}

/* The value, before the parameters; and after them, how the numbers were had. */
static const char *heading(hz_figure *figure, const hz_sensitivity *result)
{
    hz_arena *arena = &figure->arena;
    const int used = result->samples - result->undefined - result->unresolved;
    hz_text text = {.arena = arena};
    hz_text_add(&text, "%s" HZ_TIE "=" HZ_TIE "%s at %s%s",
                hz_typeset_formula(arena, result->formula),
                hz_typeset_number(arena, result->value, 4), figure->note,
                result->exact ? "" : "; elasticities by differences");
    if (result->samples > 0)
        hz_text_add(&text,
                    "; PRCC" HZ_TIE "over" HZ_TIE "%s%d" HZ_TIE "samples" HZ_TIE "within" HZ_TIE
                    "±%.6g%%",
                    used < result->samples ? hz_format(arena, "%d of ", used) : "", result->samples,
                    100 * result->spread);
    return hz_text_string(&text);
}

void hz_plot_sensitivity(hz_figure *figure, const hz_sensitivity *result)
{
    hz_arena *arena = &figure->arena;
    const hz_influence *sorted = hz_influences_by_size(arena, result);
    const int all = result->influences.count, count = hz_min(all, MOST_BARS);
    if (!sorted)
        return;
    const hz_scale_spec rows = {
        .label = count < all ? hz_format(arena, "the %d largest of %d parameters", count, all)
                             : "parameter",
        .low = 0.3 - count,
        .high = 0.7};
    figure->note = heading(figure, result);
    figure->columns = result->samples > 0 ? 2 : 1;
    for (int k = 0; k < figure->columns; k++)
        add_panel(figure, result, sorted, rows, k > 0);
}
