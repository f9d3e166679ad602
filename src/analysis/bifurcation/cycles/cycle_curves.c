/* Curves of bifurcations of cycles. Their starts are what families of cycles meet: on short lines
 * beside each Bautin and Bogdanov-Takens point, and on a lattice across the window. */
#include "analysis/bifurcation/cycles/cycle_track.h"
#include "analysis/bifurcation/cycles/family.h"
#include "base/vector.h"

/* The lattice's lines in each direction, and the searches on each. */
enum { LINES = 3, SEARCHES = 6 };

/* In the unit square: how far along a Hopf curve a short line crosses it, and that line's reach. */
static const double BESIDE = 0.02, REACH = 0.05;

typedef struct {
    hz_cycle_tracker cycles;
    int doublings;
} survey;

/* From `low` to `high` along the parameter, at a fraction of the other. */
static void sweep_line(survey *work, int parameter, double fraction, double low, double high)
{
    hz_tracker *track = &work->cycles.track;
    const hz_axis *axes = track->result->axes;
    hz_diagram *diagram = hz_line_diagram(track, parameter, fraction);
    if (!diagram)
        return;
    diagram->line.axis.low = hz_axis_value(&axes[parameter], fmax(low, 0));
    diagram->line.axis.high = hz_axis_value(&axes[parameter], fmin(high, 1));
    hz_draw_diagram(track->explorer, diagram, SEARCHES);
    hz_follow_cycles(track->explorer, diagram,
                     (hz_family_request){.most_doublings = work->doublings,
                                         .scouting = true,
                                         .only_from_hopf = high - low < 1});
    hz_add_line_gap(track, diagram);
    HZ_EACH (const hz_special_point, point, diagram->points)
        if (point->type >= HZ_CYCLE_FOLD && point->type <= HZ_CONNECTION)
            hz_track_cycle_curve(&work->cycles, &(hz_lead){*point, parameter, true});
}

static bool ends_a_curve(const hz_tracker *track, const hz_codim2_point *point)
{
    HZ_EACH (const hz_curve, curve, track->result->curves)
        if (curve->cycles.count > 0 &&
            (hz_places_apart(track, curve->points.items[0], point->place) == 0 ||
             hz_places_apart(track, curve->points.items[curve->points.count - 1], point->place) ==
                 0))
            return true;
    return false;
}

/* Across the Hopf curve, a little way from its vertex `from` in one direction. */
static void sweep_beside(survey *work, hz_polyline hopf, int from, int way)
{
    const hz_tracker *track = &work->cycles.track;
    int at = from;
    while (at + 2 * way >= 0 && at + 2 * way < hopf.count &&
           hz_places_apart(track, hopf.items[at], hopf.items[from]) < BESIDE)
        at += way;
    if (at == from)
        return;
    const hz_xy here = hz_unit_place(track, hopf.items[at]),
                before = hz_unit_place(track, hopf.items[at - way]);
    const int parameter = fabs(here.x - before.x) > fabs(here.y - before.y);
    const double middle = parameter ? here.y : here.x;
    sweep_line(work, parameter, parameter ? here.x : here.y, middle - REACH, middle + REACH);
}

static int nearest_vertex(const hz_tracker *track, hz_polyline path, hz_xy place)
{
    int nearest = 0;
    for (int at = 1; at < path.count; at++)
        if (hz_places_apart(track, path.items[at], place) <
            hz_places_apart(track, path.items[nearest], place))
            nearest = at;
    return nearest;
}

/* The sweeps add to the list of curves, so each is copied. */
static void start_from_point(survey *work, const hz_codim2_point *point)
{
    const hz_tracker *track = &work->cycles.track;
    for (int c = 0; c < track->result->curves.count; c++) {
        const hz_curve curve = track->result->curves.items[c];
        if (curve.type != HZ_HOPF)
            continue;
        const int nearest = nearest_vertex(track, curve.points, point->place);
        if (hz_places_apart(track, curve.points.items[nearest], point->place) < HZ_NEAR_CYCLE_CURVE)
            for (int way = -1; way <= 1 && !ends_a_curve(track, point); way += 2)
                sweep_beside(work, curve.points, nearest, way);
    }
}

hz_status hz_curves_add_cycles(hz_curves *result, int doublings)
{
    hz_system *system = &result->explorer.system;
    if (hz_require_flow(system) != HZ_OK)
        return hz_system_status(system);
    survey work = {.cycles.track = hz_tracker_new(result), .doublings = doublings};
    for (int k = 0; k < 2; k++) {
        work.cycles.plans[k] = hz_cycle_plan_make(system, result->explorer.search.pieces.laws, k);
        work.cycles.lines[k] = (hz_transect){.axis = result->axes[k], .parameter = k};
    }
    HZ_EACH (const hz_codim2_point, point, result->points)
        if (point->type == HZ_BAUTIN || point->type == HZ_BOGDANOV_TAKENS)
            start_from_point(&work, point);
    for (int k = 0; k < LINES && system->n > 1; k++)
        for (int parameter = 0; parameter < 2; parameter++)
            sweep_line(&work, parameter, ((k + LINES / 2) % LINES + HZ_GOLDEN) / LINES, 0, 1);
    hz_report_cycle_failures(&work.cycles);
    return hz_system_status(system);
}
