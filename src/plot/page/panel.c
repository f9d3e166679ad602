#include "plot/page/panel.h"

#include "base/vector.h"
#include "plot/page/labels.h"

/* A point is drawn at most this many frames away, so that clipping sees no infinity. */
static const double FARTHEST = 1e6;

/* In points: a line this near to the frame lies on it. */
static const double ON_FRAME = 1e-6;

hz_look hz_styled(const hz_style *style, hz_look look)
{
    const unsigned red = look.colour >> 16, green = look.colour >> 8 & 255,
                   blue = look.colour & 255;
    const unsigned level = (30 * red + 59 * green + 11 * blue) / 100;
    if (style->grey)
        look.colour = 0x010101 * (look.kind == HZ_AREA || level > 120 ? level : level / 2);
    return look;
}

static double on_page(const hz_scale_spec *scale, double value, double from, double to)
{
    const double offset =
        (to - from) * hz_clamp(hz_scale_fraction(scale, value), -FARTHEST, FARTHEST);
    return from + (fabs(offset) < ON_FRAME ? 0 : offset);
}

static void project_items(hz_panel_page *page, const hz_style *style, const hz_panel *panel)
{
    HZ_EACH (const hz_item, item, panel->items) {
        hz_item placed = {hz_styled(style, item->look), {0}, item->label};
        HZ_EACH (const hz_xy, point, item->points)
            HZ_APPEND(page->arena, placed.points,
                      ((hz_xy){on_page(&panel->x, point->x, page->frame.left, page->frame.right),
                               on_page(&panel->y, point->y, page->frame.bottom, page->frame.top)}));
        HZ_APPEND(page->arena, page->items, placed);
    }
}

static void draw_x_axis(const hz_panel_page *page, const hz_panel *panel,
                        const hz_panel_place *place)
{
    const hz_rectangle frame = page->frame;
    const hz_lettering centered = {.size = page->size, .align = 0.5};
    HZ_EACH (const hz_tick, tick, place->x_ticks) {
        const double x = on_page(&panel->x, tick->value, frame.left, frame.right);
        hz_canvas_line(page->canvas, 2,
                       (hz_xy[]){{x, frame.bottom}, {x, frame.bottom - (tick->text ? 3 : 1.6)}},
                       HZ_BLACK, 0.5);
        if (tick->text && place->x_labelled)
            hz_canvas_text(page->canvas, (hz_xy){x, frame.bottom - 3 - 1.05 * page->size}, centered,
                           tick->text);
    }
    if (place->x_labelled && panel->x.label)
        hz_canvas_text(
            page->canvas,
            (hz_xy){0.5 * (frame.left + frame.right), frame.bottom - 3 - 2.35 * page->size},
            (hz_lettering){.size = 1.1 * page->size, .align = 0.5}, panel->x.label);
}

static void draw_y_axis(const hz_panel_page *page, const hz_panel *panel,
                        const hz_panel_place *place)
{
    const hz_rectangle frame = page->frame;
    HZ_EACH (const hz_tick, tick, place->y_ticks) {
        const double y = on_page(&panel->y, tick->value, frame.bottom, frame.top);
        hz_canvas_line(page->canvas, 2,
                       (hz_xy[]){{frame.left, y}, {frame.left - (tick->text ? 3 : 1.6), y}},
                       HZ_BLACK, 0.5);
        if (tick->text && place->y_labelled)
            hz_canvas_text(page->canvas, (hz_xy){frame.left - 5, y - 0.33 * page->size},
                           (hz_lettering){.size = page->size, .align = 1}, tick->text);
    }
    if (place->y_labelled && panel->y.label)
        hz_canvas_text(
            page->canvas,
            (hz_xy){frame.left - place->y_label_offset, 0.5 * (frame.bottom + frame.top)},
            (hz_lettering){.size = 1.1 * page->size, .align = 0.5, .vertical = true},
            panel->y.label);
}

static void draw_axes(const hz_panel_page *page, const hz_panel *panel, const hz_panel_place *place)
{
    const hz_rectangle f = page->frame;
    hz_canvas_line(page->canvas, 6,
                   (hz_xy[]){{f.left, f.bottom},
                             {f.right, f.bottom},
                             {f.right, f.top},
                             {f.left, f.top},
                             {f.left, f.bottom},
                             {f.right, f.bottom}},
                   HZ_BLACK, 0.6);
    draw_x_axis(page, panel, place);
    draw_y_axis(page, panel, place);
}

static void draw_layer(const hz_panel_page *page, hz_item_kind kind)
{
    HZ_EACH (const hz_item, item, page->items)
        if (item->look.kind == kind)
            hz_stroke(page->canvas, page->arena, page->frame, item->look, item->points);
}

/* A population that is zero lies under the frame. So its line is drawn again, on a white ground
 * that shows the gaps between its dashes. */
static void redraw_on_floor(const hz_panel_page *page, bool ground)
{
    HZ_EACH (const hz_item, item, page->items) {
        hz_xy *points = item->points.items;
        if (item->look.kind != HZ_LINE || item->look.width == 0 || item->look.colour == HZ_GREY)
            continue;
        for (int first = 0, end = 0; first < item->points.count; first = end + 1) {
            for (end = first; end < item->points.count && points[end].y == page->frame.bottom;)
                end++;
            if (end - first > 1)
                hz_stroke(page->canvas, page->arena, page->frame,
                          ground ? hz_line_look(0xFFFFFF, 0.9, HZ_SOLID) : item->look,
                          (hz_polyline){points + first, end - first, 0});
        }
    }
}

void hz_draw_panel(const hz_canvas *canvas, hz_figure *figure, const hz_panel *panel,
                   const hz_panel_place *place)
{
    hz_panel_page page = {.canvas = canvas,
                          .arena = &figure->arena,
                          .frame = place->frame,
                          .size = figure->style.font_size};
    project_items(&page, &figure->style, panel);
    for (hz_item_kind kind = HZ_AREA; kind <= HZ_DOTS; kind++)
        draw_layer(&page, kind);
    if (!panel->bare) {
        draw_axes(&page, panel, place);
        redraw_on_floor(&page, true);
        redraw_on_floor(&page, false);
    }
    draw_layer(&page, HZ_MARK);
    if (panel->caption)
        hz_canvas_text(canvas, (hz_xy){page.frame.left, page.frame.top + 0.5 * page.size},
                       (hz_lettering){.size = page.size}, panel->caption);
    hz_place_labels(&page);
}
