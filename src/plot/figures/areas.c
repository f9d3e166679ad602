#include "plot/figures/areas.h"

#include <math.h>

/* In the unit square, the radius that a letter needs. A narrower region is pointed at. */
static const double LETTER_ROOM = 0.015;

static hz_xy in_units(const hz_panel *panel, hz_xy point)
{
    const hz_axis x = {.low = panel->x.low, .high = panel->x.high, .log = panel->x.log},
                  y = {.low = panel->y.low, .high = panel->y.high, .log = panel->y.log};
    return (hz_xy){hz_axis_value(&x, point.x), hz_axis_value(&y, point.y)};
}

hz_polyline hz_from_unit(hz_figure *figure, const hz_panel *panel, hz_polyline path)
{
    hz_polyline scaled = {0};
    HZ_EACH (const hz_xy, point, path)
        HZ_APPEND(&figure->arena, scaled, in_units(panel, *point));
    return scaled;
}

static hz_polyline polygon_of(hz_arena *arena, const hz_strip *strip)
{
    hz_polyline polygon = {0};
    for (int i = 0; i < 2 * strip->lower.count; i++)
        HZ_APPEND(arena, polygon,
                  i < strip->lower.count ? strip->lower.items[i]
                                         : strip->upper.items[2 * strip->lower.count - 1 - i]);
    return polygon;
}

/* Keeps in *best the point on the strip's middle line that is farthest from its edge. */
static void find_room(const hz_strip *strip, hz_polyline polygon, hz_xy *best, double *room)
{
    for (int i = 0; i < strip->lower.count; i++) {
        const hz_xy middle = {strip->lower.items[i].x,
                              0.5 * (strip->lower.items[i].y + strip->upper.items[i].y)};
        double nearest = INFINITY;
        for (int k = 0; k < polygon.count; k++)
            nearest = fmin(nearest, hz_distance_to_segment(middle, polygon.items[k],
                                                           polygon.items[(k + 1) % polygon.count]));
        nearest *= 1 - 0.3 * fabs(middle.x - 0.5);
        if (nearest > *room) {
            *room = nearest;
            *best = middle;
        }
    }
}

hz_room hz_widest_place(hz_arena *arena, hz_strips strips, int class)
{
    HZ_SCRATCH(local, arena);
    hz_room best = {.room = -1};
    HZ_EACH (const hz_strip, strip, strips)
        if (strip->class == class)
            find_room(strip, polygon_of(&local, strip), &best.place, &best.room);
    return best;
}

void hz_add_strips(hz_figure *figure, hz_panel *panel, hz_strips strips, int class, hz_look look,
                   const char *label)
{
    const hz_room best =
        label ? hz_widest_place(&figure->arena, strips, class) : (hz_room){.room = -1};
    HZ_EACH (const hz_strip, strip, strips)
        if (strip->class == class)
            hz_figure_add(figure, panel, look,
                          hz_from_unit(figure, panel, polygon_of(&figure->arena, strip)), NULL);
    if (best.room >= 0)
        hz_figure_point(figure, panel, (hz_look){.kind = HZ_WORD, .arrow = best.room < LETTER_ROOM},
                        in_units(panel, best.place), label);
}

int hz_strips_class(hz_strips strips, hz_xy point)
{
    HZ_EACH (const hz_strip, strip, strips)
        for (int i = 1; i < strip->lower.count; i++) {
            const hz_xy *low = &strip->lower.items[i], *high = &strip->upper.items[i];
            if (point.x < low[-1].x || point.x >= low->x)
                continue;
            const double back = (low->x - point.x) / (low->x - low[-1].x);
            if (point.y >= low->y + back * (low[-1].y - low->y) &&
                point.y <= high->y + back * (high[-1].y - high->y))
                return strip->class;
        }
    return -1;
}

void hz_add_strip_edges(hz_figure *figure, hz_panel *panel, hz_strips strips)
{
    HZ_EACH (const hz_strip, strip, strips) {
        hz_polyline edge = polygon_of(&figure->arena, strip);
        if (edge.count > 0) {
            const hz_xy first = edge.items[0];
            HZ_APPEND(&figure->arena, edge, first);
        }
        hz_figure_add(figure, panel, hz_line_look(HZ_BLACK, 0.6, HZ_SOLID),
                      hz_from_unit(figure, panel, edge), NULL);
    }
}
