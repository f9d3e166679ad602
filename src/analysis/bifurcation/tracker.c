#include "analysis/bifurcation/tracker.h"

/* The gaps that are listed. */
enum { MAX_GAPS = 10 };

hz_tracker hz_tracker_new(hz_curves *result)
{
    return (hz_tracker){.result = result,
                        .explorer = &result->explorer,
                        .system = &result->explorer.system,
                        .arena = &result->explorer.system.arena};
}

hz_xy hz_place_of(const hz_tracker *track, const double *point)
{
    return (hz_xy){point[track->system->n + 1], point[track->system->n + 2]};
}

hz_xy hz_unit_place(const hz_tracker *track, hz_xy place)
{
    return (hz_xy){hz_axis_fraction(&track->result->axes[0], place.x),
                   hz_axis_fraction(&track->result->axes[1], place.y)};
}

double hz_places_apart(const hz_tracker *track, hz_xy a, hz_xy b)
{
    a = hz_unit_place(track, a);
    b = hz_unit_place(track, b);
    return hypot(a.x - b.x, a.y - b.y);
}

double hz_segment_apart(const hz_tracker *track, const hz_curve *curve, int at, hz_xy place)
{
    return hz_distance_to_segment(hz_unit_place(track, place),
                                  hz_unit_place(track, curve->points.items[at - 1]),
                                  hz_unit_place(track, curve->points.items[at]));
}

hz_diagram *hz_line_diagram(const hz_tracker *track, int parameter, double fraction)
{
    const hz_axis *axes = track->result->axes;
    hz_diagram diagram = {
        .line = {.axis = axes[parameter], .parameter = parameter, .coarse = true}};
    diagram.line.base[1 - parameter] = hz_axis_value(&axes[1 - parameter], fraction);
    return HZ_COPY(track->arena, &diagram, 1);
}

void hz_add_curve_gap(const hz_tracker *track, const char *what, hz_bifurcation type, hz_xy place)
{
    const hz_axis *axes = track->result->axes;
    const char *gap =
        hz_format(track->arena, "a %s curve %s at %s = %.6g, %s = %.6g", hz_bifurcation_name(type),
                  what, axes[0].parameter->name, place.x, axes[1].parameter->name, place.y);
    if (track->result->gaps.count < MAX_GAPS)
        hz_list_once(track->arena, &track->result->gaps, gap);
}

void hz_add_line_gap(const hz_tracker *track, const hz_diagram *diagram)
{
    const int other = 1 - diagram->line.parameter;
    if (diagram->gaps.count > 0 && track->result->gaps.count == 0)
        HZ_APPEND(track->arena, track->result->gaps,
                  hz_format(track->arena, "along %s = %.6g, %s",
                            track->result->axes[other].parameter->name, diagram->line.base[other],
                            diagram->gaps.items[0]));
}
