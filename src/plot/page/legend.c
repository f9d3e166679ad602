#include "plot/page/legend.h"

#include "base/vector.h"
#include "plot/page/panel.h"
#include "plot/page/strokes.h"

/* In ems. */
static const double SAMPLE = 2.1, GAP = 0.5, GUTTER = 1.4, LEADING = 1.35;

static bool is_visible(const hz_panel *panel, const hz_item *item)
{
    const hz_rectangle frame = {panel->x.low, panel->y.low, panel->x.high, panel->y.high};
    for (int i = 0; i < item->points.count; i++) {
        hz_xy from = item->points.items[hz_max(0, i - 1)], to = item->points.items[i];
        if (hz_clip_segment(frame, &from, &to))
            return true;
    }
    return false;
}

/* Colour is not compared: one black entry may explain lines of many colours. */
static bool is_used(const hz_figure *figure, hz_look look)
{
    HZ_EACH (const hz_panel, panel, figure->panels)
        HZ_EACH (const hz_item, item, panel->items) {
            const hz_look own = item->look;
            if (own.kind == HZ_DOTS && look.kind == HZ_MARK && own.colour == look.colour)
                return true;
            if (own.kind == look.kind && own.dash == look.dash && own.width == look.width &&
                own.shape == look.shape && own.hollow == look.hollow && is_visible(panel, item))
                return true;
        }
    return look.kind != HZ_LINE && look.kind != HZ_MARK;
}

void hz_prune_legend(hz_figure *figure)
{
    int kept = 0;
    HZ_EACH (const hz_legend_entry, entry, figure->legend)
        if (is_used(figure, entry->look))
            figure->legend.items[kept++] = *entry;
    figure->legend.count = kept;
}

static hz_legend_layout flow(hz_figure *figure, hz_font *font, double width, int columns)
{
    const double size = figure->style.font_size;
    const int count = figure->legend.count;
    int areas = 0;
    while (areas < count && figure->legend.items[areas].look.kind == HZ_AREA)
        areas++;
    /* Areas and lines keep to columns of their own. */
    int each = 1;
    while (each < count && (areas + each - 1) / each + (count - areas + each - 1) / each > columns)
        each++;
    hz_legend_layout layout = {0};
    hz_xy at = {0, 0};
    for (int i = 0; i < figure->legend.count; i++) {
        if (i > 0 && columns > 1 && (i < areas ? i : i - areas) % each == 0)
            at = (hz_xy){layout.width + GUTTER * size, 0};
        const hz_legend_row row = {at, hz_wrap(font, &figure->arena, figure->legend.items[i].text,
                                               width / size - SAMPLE - GAP)};
        for (int k = 0; k < row.lines.count; k++)
            layout.width =
                fmax(layout.width,
                     at.x + size * (SAMPLE + GAP + hz_text_width(font, row.lines.items[k])));
        at.y += LEADING * size * row.lines.count;
        layout.height = fmax(layout.height, at.y);
        HZ_APPEND(&figure->arena, layout.rows, row);
    }
    return layout;
}

hz_legend_layout hz_lay_out_legend(hz_figure *figure, hz_font *font, double width, int most_columns)
{
    for (int columns = most_columns;; columns--) {
        const hz_legend_layout layout = flow(figure, font, width, columns);
        if (layout.width <= width || columns == 1)
            return layout;
    }
}

static void draw_sample(const hz_canvas *canvas, hz_figure *figure, hz_look look, hz_xy left)
{
    const double size = figure->style.font_size, right = left.x + SAMPLE * size, half = 0.45 * size;
    hz_xy box[] = {{left.x, left.y - half},
                   {right, left.y - half},
                   {right, left.y + half},
                   {left.x, left.y + half},
                   {left.x, left.y - half}};
    hz_xy copy[HZ_COUNT(box)], line[] = {left, {right, left.y}};
    const hz_rectangle page = {0, 0, canvas->width, canvas->height};
    for (int i = 0; i < HZ_COUNT(box); i++)
        copy[i] = box[i];
    if (look.kind == HZ_MARK)
        line[0].x = 0.5 * (left.x + right);
    hz_stroke(canvas, &figure->arena, page, look,
              look.kind == HZ_AREA ? (hz_polyline){copy, 4, 4} : (hz_polyline){line, 2, 2});
    if (look.kind == HZ_AREA)
        hz_canvas_line(canvas, HZ_COUNT(box), box, HZ_BLACK, 0.3);
}

void hz_draw_legend(const hz_canvas *canvas, hz_figure *figure, const hz_legend_layout *layout,
                    hz_xy corner)
{
    const double size = figure->style.font_size;
    for (int i = 0; i < layout->rows.count; i++) {
        const hz_legend_row *row = &layout->rows.items[i];
        const hz_xy start = {corner.x + row->offset.x, corner.y - row->offset.y - size};
        draw_sample(canvas, figure, hz_styled(&figure->style, figure->legend.items[i].look),
                    (hz_xy){start.x, start.y + 0.3 * size});
        for (int k = 0; k < row->lines.count; k++)
            hz_canvas_text(canvas,
                           (hz_xy){start.x + (SAMPLE + GAP) * size, start.y - k * LEADING * size},
                           (hz_lettering){.size = size}, row->lines.items[k]);
    }
}
