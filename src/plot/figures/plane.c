#include "plot/figures/plane.h"

#include "base/vector.h"
#include "lang/parser.h"
#include "model/calculus.h"
#include "numeric/contour.h"
#include "plot/figures/areas.h"
#include "plot/figures/marks.h"
#include "plot/figures/regions.h"

/* The cells along a side on which an overlay is contoured; a part that crosses fewer than the
 * second number has no room for a label. */
enum { OVERLAY_GRID = 300, LABELLED_POINTS = 30 };

/* In points. An overlay lies under the computed boundaries, and shows on both sides of the widest.
 */
static const double OVERLAY_WIDTH = 3.2;

/* In the unit square: how far beside a curve its regions are read, which is well beyond the error
 * of their outlines; and how far inside the sides, so as to fall in a strip. */
static const double BESIDE = 0.004, INSET = 2e-6;

/* Likewise, the shortest stretch of a curve that is drawn. With --only, a short one is a stub where
 * it meets another boundary. */
static const double SHORTEST = 1e-4, SHORTEST_FILTERED = 0.03;

static hz_overlay read_overlay(hz_system *system, const char *text)
{
    hz_tree tree = hz_parse_formula(&system->log, "--overlay", text);
    if (!tree)
        return (hz_overlay){0};
    const bool compared = hz_tree_level(tree) == HZ_LEVEL_COMPARE;
    const hz_expr left = compared ? hz_lower(&system->scope, tree->items[0])
                                  : hz_variable(&system->graph, system->n + 2);
    const hz_expr difference =
        hz_sub(&system->graph, left, hz_lower(&system->scope, compared ? tree->items[1] : tree));
    if (hz_depends(&system->graph, 1, &difference, 0, system->n))
        hz_mistake(&system->log, tree->place, "use parameters and definitions of parameters only",
                   "an overlay cannot depend on a state or on time");
    return (hz_overlay){text, hz_compile(&system->graph, 1, &difference)};
}

hz_status hz_read_overlays(hz_system *system, hz_strings texts, hz_plane *plane)
{
    for (int i = 0; i < texts.count; i++)
        HZ_APPEND(&system->arena, plane->overlays, read_overlay(system, texts.items[i]));
    return hz_system_status(system);
}

typedef struct {
    const hz_system *system;
    const hz_axis *axes;
    const hz_tape *tape;
} overlay_surface;

static double overlay_value(const void *context, hz_xy point)
{
    const overlay_surface *surface = context;
    HZ_SCRATCH(local, &surface->system->arena);
    double *inputs = HZ_NEW(&local, double, surface->system->inputs), value = NAN;
    if (local.failed)
        return NAN;
    hz_system_point(surface->system,
                    (double[]){hz_axis_value(&surface->axes[0], point.x),
                               hz_axis_value(&surface->axes[1], point.y)},
                    inputs);
    hz_run(surface->tape, inputs, &value);
    return value;
}

static const hz_axis *axes_of(const hz_plane *plane)
{
    return plane->map ? plane->map->request.axes : plane->curves->axes;
}

static void draw_overlays(hz_figure *figure, hz_panel *panel, const hz_plane *plane)
{
    static const hz_colour COLOURS[] = {0xEE3377, 0xFF9900, 0x00BBEE, 0x99CC00};
    for (int i = 0; i < plane->overlays.count; i++) {
        const hz_overlay *overlay = &plane->overlays.items[i];
        const overlay_surface surface = {plane->map ? &plane->map->system
                                                    : &plane->curves->explorer.system,
                                         axes_of(plane), &overlay->tape};
        const hz_polylines paths =
            hz_contour(&figure->arena, (hz_surface){overlay_value, &surface}, OVERLAY_GRID);
        const char *label = hz_typeset_formula(&figure->arena, overlay->text);
        const hz_look look = {.kind = HZ_BAND,
                              .colour =
                                  figure->style.grey ? 0x999999 : COLOURS[i % HZ_COUNT(COLOURS)],
                              .width = OVERLAY_WIDTH,
                              .dash = figure->style.grey && i % 2 ? HZ_DASHED : HZ_SOLID};
        HZ_EACH (const hz_polyline, path, paths)
            hz_figure_add(figure, panel, look, hz_from_unit(figure, panel, *path),
                          path->count > LABELLED_POINTS ? label : NULL);
        if (paths.count > 0)
            hz_figure_explain(figure, look, label);
    }
}

/* With --only, --merge or --attractors, a curve is drawn where the regions on its two sides differ.
 */
static bool parts_regions(const hz_strips *strips, hz_xy point)
{
    int first = -1;
    for (int corner = 0; strips && corner < 4; corner++) {
        const int class = hz_strips_class(
            *strips, (hz_xy){hz_clamp(point.x + (corner % 2 ? BESIDE : -BESIDE), INSET, 1 - INSET),
                             point.y + (corner / 2 ? BESIDE : -BESIDE)});
        if (class >= 0 && first >= 0 && class != first)
            return true;
        first = class >= 0 ? class : first;
    }
    return !strips;
}

static hz_xy to_unit(const hz_axis *axes, hz_xy point)
{
    return (hz_xy){hz_axis_fraction(&axes[0], point.x), hz_axis_fraction(&axes[1], point.y)};
}

enum { NOT_DRAWN = 2 };

/* The style of the segment that ends at point i: the sign of l1, or NOT_DRAWN. */
static int segment_style(const hz_curves *curves, const hz_curve *curve, int i,
                         const hz_strips *filter)
{
    const hz_xy a = to_unit(curves->axes, curve->points.items[i - 1]),
                b = to_unit(curves->axes, curve->points.items[i]);
    if (!parts_regions(filter, (hz_xy){0.5 * (a.x + b.x), 0.5 * (a.y + b.y)}))
        return NOT_DRAWN;
    int at = i;
    while (curve->signs.items[at] == 0 && at > 0)
        at--;
    while (curve->signs.items[at] == 0 && at + 1 < curve->points.count)
        at++;
    return curve->signs.items[at];
}

static void draw_curve(hz_figure *figure, hz_panel *panel, const hz_curves *curves,
                       const hz_curve *curve, const hz_strips *filter)
{
    for (int first = 0, last = 0; first + 1 < curve->points.count; first = last) {
        const int style = segment_style(curves, curve, first + 1, filter);
        while (last + 1 < curve->points.count &&
               segment_style(curves, curve, last + 1, filter) == style)
            last++;
        const hz_xy from = to_unit(curves->axes, curve->points.items[first]),
                    middle = to_unit(curves->axes, curve->points.items[(first + last) / 2]);
        const hz_xy to = to_unit(curves->axes, curve->points.items[last]);
        const bool visible =
            hypot(to.x - from.x, to.y - from.y) + hypot(middle.x - from.x, middle.y - from.y) >
            (filter ? SHORTEST_FILTERED : SHORTEST);
        if (style != NOT_DRAWN && visible)
            hz_draw_boundary(figure, panel, curve->type, style,
                             (hz_polyline){curve->points.items + first, last - first + 1, 0});
    }
}

static void draw_curves(hz_figure *figure, hz_panel *panel, const hz_plane *plane,
                        const hz_strips *strips)
{
    const char *only = plane->map ? plane->map->request.only : NULL;
    const bool attractors = plane->map && plane->map->layer;
    HZ_EACH (const hz_curve, curve, plane->curves->curves) {
        /* A doubling leaves a cycle on both sides, so it parts no regions of attractors. */
        const bool filtered =
            only || plane->merged || (attractors && curve->type != HZ_PERIOD_DOUBLING);
        if (!only || hz_same(only, curve->name) || hz_is_crossing(curve->type))
            draw_curve(figure, panel, plane->curves, curve, filtered ? strips : NULL);
    }
    HZ_EACH (const hz_codim2_point, point, plane->curves->points)
        if (!only || hz_same(only, point->name))
            hz_mark_bifurcation(figure, panel, point->type, 0, point->place);
}

static hz_strips outline_plane(hz_figure *figure, const hz_plane *plane)
{
    hz_polylines guides = {0};
    for (int c = 0; plane->curves && c < plane->curves->curves.count; c++) {
        hz_polyline guide = {0};
        HZ_EACH (const hz_xy, point, plane->curves->curves.items[c].points)
            HZ_APPEND(&figure->arena, guide, to_unit(plane->curves->axes, *point));
        HZ_APPEND(&figure->arena, guides, guide);
    }
    return plane->map ? hz_map_outline(plane->map, guides) : (hz_strips){0};
}

void hz_plot_planes(hz_figure *figure, int count, const hz_plane *planes)
{
    hz_regions shared = {0};
    HZ_SCRATCH(local, &figure->arena);
    hz_strips *strips = HZ_NEW(&local, hz_strips, count);
    if (local.failed)
        return;
    figure->columns = count == 4 ? 2 : hz_min(count, 3);
    figure->aspect = count > 1 ? 0.95 : 0;
    for (int i = 0; i < count; i++) {
        hz_panel *panel = hz_figure_panel(figure, hz_scale_of_axis(figure, &axes_of(&planes[i])[0]),
                                          hz_scale_of_axis(figure, &axes_of(&planes[i])[1]));
        if (planes[i].caption)
            panel->caption = hz_format(&figure->arena, "(%c) %s", 'a' + i,
                                       hz_typeset_formula(&figure->arena, planes[i].caption));
        strips[i] = outline_plane(figure, &planes[i]);
        if (planes[i].map)
            hz_share_regions(&shared, planes[i].map, planes[i].merged, strips[i]);
    }
    if (planes->map)
        hz_fill_regions(figure, &shared, strips, planes->map->request.only, planes->merged);
    for (int i = 0; i < figure->panels.count; i++) {
        if (planes[i].curves)
            draw_curves(figure, &figure->panels.items[i], &planes[i], &strips[i]);
        else
            hz_add_strip_edges(figure, &figure->panels.items[i], strips[i]);
    }
    for (int i = 0; i < figure->panels.count; i++)
        draw_overlays(figure, &figure->panels.items[i], &planes[i]);
    figure->arena.failed |= shared.arena.failed;
    hz_arena_free(&shared.arena);
}
