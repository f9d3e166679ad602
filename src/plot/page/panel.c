#include "plot/page/panel.h"

#include "base/vector.h"
#include "plot/page/strokes.h"

/* A point is drawn at most this many frames away, so that clipping sees no infinity. */
static const double FARTHEST = 1e6;

typedef struct {
    const hz_canvas *canvas;
    hz_arena *arena;
    hz_rectangle frame;
    double size;
    HZ_LIST(hz_item) items; /* in page coordinates */
    HZ_LIST(hz_rectangle) taken;
} panel_page;

typedef struct {
    hz_rectangle box;
    hz_xy anchor;
    double distance, cost;
} spot;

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
    return from + (to - from) * hz_clamp(hz_scale_fraction(scale, value), -FARTHEST, FARTHEST);
}

static void project_items(panel_page *page, const hz_style *style, const hz_panel *panel)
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

static void draw_x_axis(const panel_page *page, const hz_panel *panel, const hz_panel_place *place)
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

static void draw_y_axis(const panel_page *page, const hz_panel *panel, const hz_panel_place *place)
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

static void draw_axes(const panel_page *page, const hz_panel *panel, const hz_panel_place *place)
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

static bool overlap(hz_rectangle a, hz_rectangle b)
{
    return a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top;
}

/* Covering a label or a mark is worst, then leaving the frame, then each point of line covered. */
static double clutter(const panel_page *page, hz_rectangle box)
{
    const hz_rectangle f = page->frame;
    double cost =
        box.left < f.left || box.right > f.right || box.bottom < f.bottom || box.top > f.top ? 5000
                                                                                             : 0;
    HZ_EACH (const hz_rectangle, other, page->taken)
        cost += overlap(box, *other) ? 10000 : 0;
    HZ_EACH (const hz_item, item, page->items)
        for (int i = 1; item->look.kind == HZ_LINE && i < item->points.count; i++) {
            hz_xy from = item->points.items[i - 1], to = item->points.items[i];
            if (overlap(box, (hz_rectangle){fmin(from.x, to.x), fmin(from.y, to.y),
                                            fmax(from.x, to.x), fmax(from.y, to.y)}) &&
                hz_clip_segment(box, &from, &to))
                cost += 8 * item->look.width * hypot(to.x - from.x, to.y - from.y);
        }
    return cost;
}

static void try_around(const panel_page *page, hz_xy anchor, hz_xy half, int rings, spot *best)
{
    enum { DIRECTIONS = 16 };
    for (int ring = 0; ring < rings; ring++)
        for (int k = 0; k < DIRECTIONS && 5.0 * ring < best->cost; k++) {
            const double angle = 2 * HZ_PI * (k + 2) / DIRECTIONS, c = cos(angle), s = sin(angle),
                         distance = 3 + 5.0 * ring;
            const hz_xy center = {anchor.x + distance * c + half.x * hz_clamp(1.5 * c, -1, 1),
                                  anchor.y + distance * s + half.y * hz_clamp(1.5 * s, -1, 1)};
            const hz_rectangle box = {center.x - half.x, center.y - half.y, center.x + half.x,
                                      center.y + half.y};
            const double cost = clutter(page, box) + 5.0 * ring + 0.01 * k;
            if (cost < best->cost)
                *best = (spot){box, anchor, distance, cost};
        }
}

static spot choose_spot(const panel_page *page, const hz_item *item, hz_xy half)
{
    static const double ALONG[] = {0.72, 0.55, 0.85, 0.4, 0.25, 0.93, 0.12};
    hz_xy anchor = item->points.items[0], heading = anchor;
    spot best = {{anchor.x - half.x, anchor.y - half.y, anchor.x + half.x, anchor.y + half.y},
                 anchor,
                 0,
                 INFINITY};
    if (item->look.kind == HZ_WORD)
        best.cost = clutter(page, best.box);
    if (item->look.kind != HZ_LINE &&
        hz_clip_segment((hz_rectangle){page->frame.left - 0.1, page->frame.bottom - 0.1,
                                       page->frame.right + 0.1, page->frame.top + 0.1},
                        &anchor, &heading))
        try_around(page, anchor, half, 8, &best);
    for (int i = 0; item->look.kind == HZ_LINE && i < HZ_COUNT(ALONG) && best.cost > 1; i++)
        if (hz_point_along(page->frame, item->points, ALONG[i], &anchor, &heading))
            try_around(page, anchor, half, 4, &best);
    return best;
}

/* A line's label has its colour, except on filled areas, where only black is sure to be read. */
static hz_colour label_colour(const panel_page *page, hz_look look)
{
    HZ_EACH (const hz_item, item, page->items)
        if (item->look.kind == HZ_AREA)
            return HZ_BLACK;
    return look.kind == HZ_LINE ? look.colour : HZ_BLACK;
}

static void place_beside(const panel_page *page, const hz_item *item)
{
    const hz_xy at = item->points.items[0];
    const double size = 0.9 * page->size;
    hz_canvas_text(page->canvas, (hz_xy){at.x + 3 * item->look.side, at.y - 0.33 * size},
                   (hz_lettering){.size = size, .align = item->look.side < 0}, item->label);
}

/* A label that cannot stand clear of the others is left out; the legend still explains its mark. */
static void place_label(panel_page *page, const hz_item *item)
{
    if (item->look.side != 0) {
        place_beside(page, item);
        return;
    }
    const hz_xy half = {0.5 * page->size * hz_text_width(page->canvas->font, item->label) + 0.8,
                        0.55 * page->size};
    const spot best = choose_spot(page, item, half);
    const hz_rectangle box = best.box;
    if (best.cost >= 5000)
        return;
    HZ_APPEND(page->arena, page->taken, box);
    hz_canvas_text(
        page->canvas, (hz_xy){box.left + half.x, box.bottom + 0.25 * page->size},
        (hz_lettering){.size = page->size, .align = 0.5, .colour = label_colour(page, item->look)},
        item->label);
    if (best.distance > (item->look.kind == HZ_WORD ? 0 : 4))
        hz_canvas_line(page->canvas, 2,
                       (hz_xy[]){best.anchor,
                                 {hz_clamp(best.anchor.x, box.left, box.right),
                                  hz_clamp(best.anchor.y, box.bottom, box.top)}},
                       HZ_BLACK, 0.3);
}

static void draw_layer(panel_page *page, hz_item_kind kind)
{
    HZ_EACH (const hz_item, item, page->items) {
        const hz_xy at = item->points.items[0];
        const double reach = 0.8 * HZ_MARK_RADIUS;
        if (item->look.kind == kind)
            hz_stroke(page->canvas, page->arena, page->frame, item->look, item->points);
        if (item->look.kind == kind && kind == HZ_MARK)
            HZ_APPEND(page->arena, page->taken,
                      ((hz_rectangle){at.x - reach, at.y - reach, at.x + reach, at.y + reach}));
    }
}

void hz_draw_panel(const hz_canvas *canvas, hz_figure *figure, const hz_panel *panel,
                   const hz_panel_place *place)
{
    panel_page page = {.canvas = canvas,
                       .arena = &figure->arena,
                       .frame = place->frame,
                       .size = figure->style.font_size};
    project_items(&page, &figure->style, panel);
    for (hz_item_kind kind = HZ_AREA; kind <= HZ_DOTS; kind++)
        draw_layer(&page, kind);
    if (!panel->bare)
        draw_axes(&page, panel, place);
    draw_layer(&page, HZ_MARK);
    if (panel->caption)
        hz_canvas_text(canvas, (hz_xy){page.frame.left, page.frame.top + 0.5 * page.size},
                       (hz_lettering){.size = page.size}, panel->caption);
    for (int words = 1; words >= 0; words--)
        HZ_EACH (const hz_item, item, page.items)
            if (item->label && (item->look.kind == HZ_WORD) == words)
                place_label(&page, item);
}
