#include "plot/page/labels.h"

#include "base/vector.h"

/* Costs. A point of line that is covered costs its width times the first; a label is not placed at
 * the last. A mark's label that has been used already must be clear, and beside its mark. */
static const double LINE_COST = 8, RING_COST = 5, SHARED_COST = 300, NEIGHBOUR_COST = 40,
                    REPEAT_COST = 30, NO_ROOM = 5000;

/* In points: the air between a label and a line, the first ring of places and the step to the next,
 * and how near another line coincides with a line, or may be taken for it. */
static const double AIR = 0.8, FIRST_RING = 3, RING_STEP = 5, COINCIDES = 1, MISLEADS = 5;

/* In ems: no label is repeated within this distance. */
static const double REPEAT_DISTANCE = 3;

enum { DIRECTIONS = 16, MARK_RINGS = 8, LINE_RINGS = 4, POINTING_RING = 2 };

typedef struct {
    hz_rectangle box;
    hz_xy anchor;
    const char *text; /* NULL for a mark itself */
    double distance, cost;
} spot;

typedef struct {
    const hz_panel_page *page;
    HZ_LIST(spot) taken;
} labeller;

static bool overlap(hz_rectangle a, hz_rectangle b)
{
    return a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top;
}

static hz_rectangle around(hz_xy center, hz_xy half)
{
    return (hz_rectangle){center.x - half.x, center.y - half.y, center.x + half.x,
                          center.y + half.y};
}

static bool is_line(const hz_item *item)
{
    return item->look.kind == HZ_LINE || item->look.kind == HZ_BAND;
}

/* The length of the line within the box, widened by `margin`. */
static double length_within(const hz_item *line, hz_rectangle box, double margin)
{
    double length = 0;
    box = (hz_rectangle){box.left - margin, box.bottom - margin, box.right + margin,
                         box.top + margin};
    for (int i = 1; i < line->points.count; i++) {
        hz_xy from = line->points.items[i - 1], to = line->points.items[i];
        if (overlap(box, (hz_rectangle){fmin(from.x, to.x), fmin(from.y, to.y), fmax(from.x, to.x),
                                        fmax(from.y, to.y)}) &&
            hz_clip_segment(box, &from, &to))
            length += hypot(to.x - from.x, to.y - from.y);
    }
    return length;
}

static bool passes(const hz_item *line, hz_xy point)
{
    return length_within(line, around(point, (hz_xy){0, 0}), COINCIDES) > 0;
}

/* Covering a label or a mark is worst, then leaving the frame, then each point of line covered. A
 * line's label also keeps away from the lines of other colours that its anchor is not on. */
static double clutter(const labeller *self, const hz_item *own, const spot *place)
{
    const hz_rectangle f = self->page->frame, box = place->box;
    double cost =
        box.left < f.left || box.right > f.right || box.bottom < f.bottom || box.top > f.top
            ? NO_ROOM
            : 0;
    HZ_EACH (const spot, other, self->taken)
        cost += overlap(box, other->box) ? 2 * NO_ROOM : 0;
    HZ_EACH (const hz_item, item, self->page->items) {
        if (!is_line(item) || item->look.width == 0 || cost >= NO_ROOM)
            continue;
        cost += LINE_COST * item->look.width * length_within(item, box, AIR + item->look.width / 2);
        if (own->look.kind == HZ_LINE && item->look.colour != own->look.colour &&
            length_within(item, box, MISLEADS) > 0 && !passes(item, place->anchor))
            cost += NEIGHBOUR_COST;
    }
    return cost;
}

static hz_xy half_size(const hz_panel_page *page, const char *text)
{
    return (hz_xy){0.5 * page->size * hz_text_width(page->canvas->font, text) + 0.8,
                   0.55 * page->size};
}

/* `start` gives the anchor, the text and what they cost already. */
static void try_around(const labeller *self, const hz_item *item, spot start, int first, int rings,
                       spot *best)
{
    const hz_xy half = half_size(self->page, start.text);
    for (int ring = first; ring < rings; ring++)
        for (int k = 0; k < DIRECTIONS && start.cost + RING_COST * ring < best->cost; k++) {
            const double angle = 2 * HZ_PI * (k + 2) / DIRECTIONS, c = cos(angle), s = sin(angle);
            spot place = start;
            place.distance = FIRST_RING + RING_STEP * ring;
            const double out = place.distance + item->look.width / 2;
            place.box =
                around((hz_xy){start.anchor.x + out * c + half.x * hz_clamp(1.5 * c, -1, 1),
                               start.anchor.y + out * s + half.y * hz_clamp(1.5 * s, -1, 1)},
                       half);
            place.cost += clutter(self, item, &place) + RING_COST * ring + 0.01 * k;
            *best = place.cost < best->cost ? place : *best;
        }
}

/* Where labelled lines coincide, one label names them all. */
static spot on_line(const labeller *self, const hz_item *own, hz_xy anchor)
{
    hz_text names = {.arena = self->page->arena};
    spot start = {.anchor = anchor};
    HZ_EACH (const hz_item, item, self->page->items)
        if (item == own || (item->label && is_line(item) && item->look.kind == own->look.kind &&
                            !hz_same(item->label, own->label) && passes(item, anchor))) {
            hz_text_add(&names, "%s%s", names.length ? ", " : "", item->label);
            start.cost += item == own ? 0 : SHARED_COST;
        }
    start.text = hz_text_string(&names);
    return start;
}

static spot beside_line(const labeller *self, const hz_item *item)
{
    static const double ALONG[] = {0.72, 0.55, 0.85, 0.4, 0.25, 0.93, 0.12, 0.05};
    spot best = {.cost = INFINITY};
    hz_xy anchor, heading;
    for (int i = 0; i < HZ_COUNT(ALONG) && best.cost > 1; i++)
        if (hz_point_along(self->page->frame, item->points, ALONG[i], &anchor, &heading))
            try_around(self, item, on_line(self, item, anchor), 0, LINE_RINGS, &best);
    HZ_EACH (const spot, other, self->taken)
        if (best.cost < NO_ROOM && !hz_same(best.text, item->label) &&
            hz_same(other->text, best.text))
            best.cost = INFINITY;
    return best;
}

static spot beside_point(const labeller *self, const hz_item *item)
{
    const hz_rectangle f = self->page->frame;
    const bool word = item->look.kind == HZ_WORD;
    const spot start = {around(item->points.items[0], half_size(self->page, item->label)),
                        item->points.items[0], item->label, 0, 0};
    spot best = start;
    double repeated = INFINITY; /* how far off */
    HZ_EACH (const spot, other, self->taken)
        if (!word && hz_same(other->text, item->label))
            repeated = fmin(repeated, hypot(other->anchor.x - start.anchor.x,
                                            other->anchor.y - start.anchor.y));
    best.cost = word && !item->look.arrow ? clutter(self, item, &start) : INFINITY;
    if (overlap(f, around(start.anchor, (hz_xy){0.1, 0.1})) &&
        repeated > REPEAT_DISTANCE * self->page->size)
        try_around(self, item, start, word && item->look.arrow ? POINTING_RING : 0,
                   isfinite(repeated) ? 1 : MARK_RINGS, &best);
    best.cost = isfinite(repeated) && best.cost > REPEAT_COST ? INFINITY : best.cost;
    return best;
}

/* A line's own label has its colour, except on filled areas, where only black is sure to be read.
 */
static hz_colour label_colour(const hz_panel_page *page, const hz_item *own, const char *text)
{
    HZ_EACH (const hz_item, item, page->items)
        if (item->look.kind == HZ_AREA)
            return HZ_BLACK;
    return own->look.kind == HZ_LINE && hz_same(text, own->label) ? own->look.colour : HZ_BLACK;
}

static void place_at_side(const hz_panel_page *page, const hz_item *item)
{
    const hz_xy at = item->points.items[0];
    const double size = 0.9 * page->size;
    hz_canvas_text(page->canvas, (hz_xy){at.x + 3 * item->look.side, at.y - 0.33 * size},
                   (hz_lettering){.size = size, .align = item->look.side < 0}, item->label);
}

/* A label that cannot stand clear of the others is left out; the legend still explains its mark. */
static void place_label(labeller *self, const hz_item *item)
{
    const hz_panel_page *page = self->page;
    const spot best = is_line(item) ? beside_line(self, item) : beside_point(self, item);
    const hz_rectangle box = best.box;
    if (best.cost >= NO_ROOM)
        return;
    HZ_APPEND(page->arena, self->taken, best);
    hz_canvas_text(
        page->canvas, (hz_xy){(box.left + box.right) / 2, box.bottom + 0.25 * page->size},
        (hz_lettering){
            .size = page->size, .align = 0.5, .colour = label_colour(page, item, best.text)},
        best.text);
    if (best.distance > (item->look.kind == HZ_WORD ? 0 : FIRST_RING))
        hz_canvas_line(page->canvas, 2,
                       (hz_xy[]){best.anchor,
                                 {hz_clamp(best.anchor.x, box.left, box.right),
                                  hz_clamp(best.anchor.y, box.bottom, box.top)}},
                       HZ_BLACK, 0.3);
}

void hz_place_labels(const hz_panel_page *page)
{
    const double reach = 0.8 * HZ_MARK_RADIUS;
    labeller self = {.page = page};
    HZ_EACH (const hz_item, item, page->items)
        if (item->look.kind == HZ_MARK)
            HZ_APPEND(page->arena, self.taken,
                      ((spot){.box = around(item->points.items[0], (hz_xy){reach, reach})}));
    for (int words = 1; words >= 0; words--)
        HZ_EACH (const hz_item, item, page->items) {
            if (!item->label || (item->look.kind == HZ_WORD) != words)
                continue;
            if (item->look.side != 0)
                place_at_side(page, item);
            else
                place_label(&self, item);
        }
}
