/* The special points and the gaps of a diagram, each listed once. */
#include "analysis/bifurcation/diagram.h"

#include "analysis/dynamics/orbit.h"
#include "base/vector.h"

/* Two points are one within this fraction of the range, and this share of their other numbers. */
static const double SAME_PLACE = 1e-8, SAME_SIZE = 1e-5;

/* Those of cycles are known less well. */
static const double SAME_CYCLE_PLACE = 1e-7, SAME_CYCLE = 2e-3;

/* In its unit, the size granted to a state near zero, which has no relative accuracy. */
static const double LEAST_SIZE = 0.01;

const char *hz_bifurcation_name(hz_bifurcation type)
{
    static const char *const NAMES[] = {[HZ_FOLD] = "fold",
                                        [HZ_TRANSCRITICAL] = "transcritical",
                                        [HZ_PITCHFORK] = "pitchfork",
                                        [HZ_BRANCH_POINT] = "branch",
                                        [HZ_HOPF] = "hopf",
                                        [HZ_BORDER] = "border",
                                        [HZ_ESCAPE] = "infinity",
                                        [HZ_SINGULAR] = "singular",
                                        [HZ_CYCLE_FOLD] = "cycle-fold",
                                        [HZ_PERIOD_DOUBLING] = "period-doubling",
                                        [HZ_TORUS] = "torus",
                                        [HZ_CONNECTION] = "connection",
                                        [HZ_BOGDANOV_TAKENS] = "bogdanov-takens",
                                        [HZ_CUSP] = "cusp",
                                        [HZ_BAUTIN] = "bautin",
                                        [HZ_ZERO_HOPF] = "zero-hopf",
                                        [HZ_DOUBLE_HOPF] = "double-hopf",
                                        [HZ_SIMULATION] = "simulation"};
    return NAMES[type];
}

const char *hz_criticality_name(int sign)
{
    return sign < 0 ? "supercritical" : sign > 0 ? "subcritical" : "degenerate";
}

/* A cycle has its mean, which does not depend on its phase. */
static double place_of(const hz_special_point *point, int state)
{
    return point->orbit ? hz_orbit_extent(point->orbit, NULL, state).mean : point->point[state];
}

static bool coincide(const hz_explorer *explorer, const hz_axis *axis, const hz_special_point *a,
                     const hz_special_point *b)
{
    const double share = a->orbit ? SAME_CYCLE : SAME_SIZE;
    bool same = fabs(hz_axis_fraction(axis, a->p) - hz_axis_fraction(axis, b->p)) <
                    (a->orbit ? SAME_CYCLE_PLACE : SAME_PLACE) &&
                hz_close(a->omega, b->omega, share) && hz_close(a->period, b->period, share);
    for (int i = 0; same && i < explorer->system.n; i++) {
        const hz_extent extent = a->orbit ? hz_orbit_extent(a->orbit, NULL, i) : (hz_extent){0};
        same = fabs(place_of(a, i) - place_of(b, i)) <=
               share * (fabs(place_of(b, i)) + extent.max - extent.min +
                        LEAST_SIZE * explorer->units[i]);
    }
    return same;
}

/* An arm of a pitchfork may look like a fold, but its trunk knows better. */
bool hz_diagram_add_point(hz_explorer *explorer, hz_diagram *diagram, hz_special_point point)
{
    HZ_EACH (hz_special_point, known, diagram->points) {
        const bool corrects = known->type == HZ_FOLD && point.type == HZ_PITCHFORK;
        const bool repeats = known->type == point.type ||
                             (hz_is_crossing(known->type) && hz_is_crossing(point.type)) ||
                             (known->type == HZ_PITCHFORK && point.type == HZ_FOLD);
        if (!(corrects || repeats) || !coincide(explorer, &diagram->line.axis, known, &point))
            continue;
        *known = corrects ? point : *known;
        return false;
    }
    if (!HZ_PUSH(&explorer->system.arena, diagram->points, point))
        return false;
    int at = diagram->points.count - 1;
    for (; at > 0 && diagram->points.items[at - 1].p > point.p; at--)
        diagram->points.items[at] = diagram->points.items[at - 1];
    diagram->points.items[at] = point;
    return true;
}

void hz_diagram_add_gap(hz_explorer *explorer, hz_diagram *diagram, const char *what, double p)
{
    hz_arena *arena = &explorer->system.arena;
    for (int i = 0; i < diagram->gaps.count; i++)
        if (hz_starts_with(diagram->gaps.items[i], what))
            return;
    HZ_APPEND(
        arena, diagram->gaps,
        hz_format(arena, "%s (first at %s = %.10g)", what, diagram->line.axis.parameter->name, p));
}

const char *hz_threshold_direction(const hz_special_point *point)
{
    return point->type == HZ_TRANSCRITICAL && point->directed
               ? (point->sign < 0 ? "forward" : "backward")
               : NULL;
}

const char *hz_point_criticality(const hz_special_point *point)
{
    return point->type == HZ_HOPF || point->multiplicity > 0 ||
                   (point->type == HZ_PITCHFORK && point->sign)
               ? hz_criticality_name(point->sign)
               : NULL;
}
