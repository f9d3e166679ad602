/* Lays a figure out from the top: title, fixed parameters, panels, legend. */
#include "base/vector.h"
#include "plot/page/graphics.h"
#include "plot/page/legend.h"
#include "plot/page/panel.h"

static const double POINTS_PER_MM = 72 / 25.4, MARGIN = 3, TITLE_SCALE = 1.15, LEADING = 1.3;

/* In millimetres: the default widths, for one column of panels and for several. */
static const double USUAL_PAGE = 120, WIDE_PAGE = 175;

/* The share of the width that the line of parameters may take. */
static const double NOTE_SHARE = 0.82;

/* In ems: the height of a named row, by default and at least; and of a panel of very few. */
static const double ROW = 1.45, LEAST_ROW = 0.95, LEAST_ROWS_HEIGHT = 6;

typedef struct {
    hz_figure *figure;
    hz_canvas canvas;
    double size; /* of the font */
    int rows, columns;
    bool same_x, same_y;
    hz_strings title, note;
    hz_legend_layout legend;
    hz_panel_place *places;
    double left, right, label_width; /* the margins of the panels; the widest y tick label */
    hz_xy panel, gap;                /* sizes */
} layout;

static bool same_scale(const hz_scale_spec *a, const hz_scale_spec *b)
{
    return a->low == b->low && a->high == b->high && hz_same(a->label, b->label);
}

static double widest_tick(const layout *page, hz_ticks ticks)
{
    double widest = 0;
    HZ_EACH (const hz_tick, tick, ticks)
        widest = fmax(widest,
                      tick->text ? page->size * hz_text_width(page->canvas.font, tick->text) : 0);
    return widest;
}

static hz_ticks uncrowded_x_ticks(const layout *page, const hz_scale_spec *scale)
{
    for (int most = 8;; most--) {
        const hz_ticks ticks = hz_choose_ticks(&page->figure->arena, scale, most);
        int labels = 0;
        HZ_EACH (const hz_tick, tick, ticks)
            labels += tick->text != NULL;
        if (most == 2 || labels * (widest_tick(page, ticks) + page->size) < page->panel.x)
            return ticks;
    }
}

static hz_ticks y_ticks(const layout *page, const hz_panel *panel)
{
    hz_ticks named = {0};
    for (int k = 0; k < panel->rows.count; k++)
        HZ_APPEND(&page->figure->arena, named, ((hz_tick){-k, panel->rows.items[k]}));
    return named.count > 0 ? named
                           : hz_choose_ticks(&page->figure->arena, &panel->y,
                                             (int)hz_clamp(page->panel.y / (2 * page->size), 3, 8));
}

static void choose_ticks(layout *page)
{
    double overhang = 0;
    page->label_width = 0;
    for (int i = 0; i < page->figure->panels.count; i++) {
        const hz_panel *panel = &page->figure->panels.items[i];
        hz_panel_place *place = &page->places[i];
        place->x_ticks = uncrowded_x_ticks(page, &panel->x);
        place->y_ticks = y_ticks(page, panel);
        page->label_width = fmax(page->label_width, widest_tick(page, place->y_ticks));
        overhang = fmax(overhang, 0.5 * widest_tick(page, place->x_ticks));
    }
    page->left = MARGIN + 1.7 * page->size + page->label_width + 5;
    page->right =
        MARGIN + overhang +
        (page->figure->style.legend == HZ_LEGEND_RIGHT ? page->legend.width + page->size : 0);
    if (page->figure->panels.items[0].bare)
        page->left = page->right = fmax(MARGIN, page->right - overhang);
    page->gap.x = page->same_y ? 2 * overhang + 0.6 * page->size : page->left + overhang;
}

static double caption_height(const layout *page)
{
    return page->figure->panels.items[0].caption ? 1.5 * page->size : 0.5 * page->size;
}

static double heading_height(const layout *page)
{
    return MARGIN + LEADING * page->size * (TITLE_SCALE * page->title.count + page->note.count) +
           caption_height(page);
}

static double x_axis_height(const layout *page)
{
    return page->figure->panels.items[0].bare ? 0 : 3 + 2.9 * page->size;
}

/* 0 unless the y axis is one of names. */
static double named_rows(const layout *page)
{
    const hz_panel *panel = page->figure->panels.items;
    return panel->rows.count > 0 ? panel->y.high - panel->y.low : 0;
}

static void size_panels(layout *page)
{
    const hz_figure *figure = page->figure;
    const bool below = figure->style.legend == HZ_LEGEND_BELOW && page->legend.height > 0;
    page->gap.y = caption_height(page) + (page->same_x ? 0.6 * page->size : x_axis_height(page));
    const double fixed = heading_height(page) + (page->rows - 1) * page->gap.y +
                         x_axis_height(page) +
                         (below ? page->legend.height + 0.3 * page->size : 0) + MARGIN;
    page->panel.x =
        (page->canvas.width - page->left - page->right - (page->columns - 1) * page->gap.x) /
        page->columns;
    if (figure->style.height > 0)
        page->panel.y = (figure->style.height * POINTS_PER_MM - fixed) / page->rows;
    else if (named_rows(page) > 0)
        page->panel.y = page->size * fmax(ROW * named_rows(page), LEAST_ROWS_HEIGHT);
    else
        page->panel.y = page->panel.x * (figure->aspect > 0  ? figure->aspect
                                         : page->rows > 1    ? 0.36 * page->columns
                                         : page->columns > 1 ? 0.95
                                                             : 0.75);
    page->canvas.height = round(fixed + page->rows * page->panel.y);
    if (figure->style.legend == HZ_LEGEND_RIGHT && figure->style.height == 0)
        page->canvas.height =
            fmax(page->canvas.height, ceil(heading_height(page) + page->legend.height + MARGIN));
}

/* In lines of about equal length. */
static hz_strings wrap_evenly(const layout *page, const char *text, double width)
{
    hz_strings lines = hz_wrap(page->canvas.font, &page->figure->arena, text, width);
    for (int ems = (int)width; lines.count > 1 && ems > 0; ems--) {
        const hz_strings tighter = hz_wrap(page->canvas.font, &page->figure->arena, text, ems);
        if (tighter.count > lines.count)
            break;
        lines = tighter;
    }
    return lines;
}

static void arrange(layout *page)
{
    hz_figure *figure = page->figure;
    const double text_width = page->canvas.width - 2 * MARGIN;
    page->same_x = page->same_y = true;
    HZ_EACH (hz_panel, panel, figure->panels) {
        hz_fit_scales(panel);
        page->same_x &= same_scale(&panel->x, &figure->panels.items[0].x);
        page->same_y &= same_scale(&panel->y, &figure->panels.items[0].y);
    }
    hz_prune_legend(figure);
    page->title = wrap_evenly(page, figure->title, text_width / (TITLE_SCALE * page->size));
    page->note = wrap_evenly(page, figure->note, NOTE_SHARE * text_width / page->size);
    if (figure->style.legend != HZ_LEGEND_NONE)
        page->legend = figure->style.legend == HZ_LEGEND_RIGHT
                           ? hz_lay_out_legend(figure, page->canvas.font, 0.38 * text_width, 1)
                           : hz_lay_out_legend(figure, page->canvas.font, text_width, 5);
    /* The ticks depend on the panels' size, and the size on the ticks' labels. */
    for (int round = 0; round < 3; round++) {
        size_panels(page);
        choose_ticks(page);
    }
    size_panels(page);
}

static double draw_lines(const layout *page, hz_strings lines, double size, double top)
{
    for (int i = 0; i < lines.count; i++) {
        const double half = 0.5 * size * hz_text_width(page->canvas.font, lines.items[i]);
        const double center = hz_clamp(0.5 * (page->left + page->canvas.width - page->right),
                                       MARGIN + half, page->canvas.width - MARGIN - half);
        hz_canvas_text(&page->canvas, (hz_xy){center, top - (i * LEADING + 0.9) * size},
                       (hz_lettering){.size = size, .align = 0.5}, lines.items[i]);
    }
    return top - lines.count * LEADING * size;
}

static void draw(layout *page)
{
    hz_figure *figure = page->figure;
    const double top = draw_lines(page, page->note, page->size,
                                  draw_lines(page, page->title, TITLE_SCALE * page->size,
                                             page->canvas.height - MARGIN)) -
                       caption_height(page);
    for (int i = 0; i < figure->panels.count; i++) {
        const int row = i / page->columns, column = i % page->columns;
        const hz_xy corner = {page->left + column * (page->panel.x + page->gap.x),
                              top - row * (page->panel.y + page->gap.y)};
        hz_panel_place *place = &page->places[i];
        place->frame =
            (hz_rectangle){corner.x, corner.y - page->panel.y, corner.x + page->panel.x, corner.y};
        place->x_labelled = !page->same_x || i + page->columns >= figure->panels.count;
        place->y_labelled = !page->same_y || column == 0;
        place->y_label_offset = 5 + page->label_width + 0.65 * page->size;
        hz_draw_panel(&page->canvas, figure, &figure->panels.items[i], place);
    }
    const double slack = page->canvas.width - MARGIN - page->legend.width;
    const hz_xy below = {
        hz_clamp(0.5 * (page->left + page->canvas.width - page->right - page->legend.width), MARGIN,
                 slack),
        MARGIN + page->legend.height};
    hz_draw_legend(&page->canvas, figure, &page->legend,
                   figure->style.legend == HZ_LEGEND_RIGHT ? (hz_xy){slack, top} : below);
}

/* In millimetres. */
static double page_width(const hz_figure *figure)
{
    if (figure->style.width > 0)
        return figure->style.width;
    return figure->columns > 1 ? WIDE_PAGE : USUAL_PAGE;
}

hz_status hz_figure_write(hz_figure *figure, hz_file_format format, FILE *out, hz_error *error)
{
    hz_graphics graphics;
    if (hz_graphics_load(&graphics, error) != HZ_OK)
        return HZ_IO_FAILED;
    hz_style *style = &figure->style;
    layout page = {.figure = figure, .columns = hz_max(1, figure->columns)};
    page.rows = (figure->panels.count + page.columns - 1) / page.columns;
    page.size = style->font_size = style->font_size > 0 ? style->font_size : HZ_FONT_SIZE;
    page.canvas = (hz_canvas){.arena = &figure->arena,
                              .format = format,
                              .width = round(page_width(figure) * POINTS_PER_MM),
                              .dpi = style->dpi > 0 ? style->dpi : 300,
                              .serif = !style->sans,
                              .graphics = &graphics,
                              .font = hz_font_open(&graphics, !style->sans)};
    page.places = HZ_NEW(&figure->arena, hz_panel_place, figure->panels.count);
    hz_status status =
        page.places && page.canvas.font && page.rows > 0 ? HZ_OK : hz_out_of_memory(error);
    if (status == HZ_OK)
        arrange(&page);
    if (status == HZ_OK && (fmin(page.panel.x, page.panel.y) < 3 * page.size ||
                            page.panel.y < LEAST_ROW * page.size * named_rows(&page)))
        status = hz_fail(error, HZ_BAD_INPUT,
                         "the figure is too small for its text\n    hint: use a larger --size or a "
                         "smaller --font-size");
    if (status == HZ_OK && (status = hz_canvas_open(&page.canvas, error)) == HZ_OK) {
        draw(&page);
        hz_canvas_close(&page.canvas, out);
    }
    hz_font_close(page.canvas.font);
    return status == HZ_OK && figure->arena.failed ? hz_out_of_memory(error) : status;
}
