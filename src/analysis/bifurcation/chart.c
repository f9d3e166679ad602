#include "analysis/bifurcation/chart.h"

#include "base/vector.h"
#include "model/calculus.h"
#include "structure/faces.h"

/* Logarithms: of the least state, and of the largest in its unit. */
static const double LOWEST_LOG = -690, FARTHEST = 300;

hz_chart hz_chart_new(hz_arena *arena, const hz_system *system, const hz_piece *piece,
                      const double *units, const double *point)
{
    const hz_chart chart = {system, piece, units, HZ_NEW(arena, bool, piece->size)};
    for (int j = 0; chart.logarithmic && j < piece->size; j++)
        chart.logarithmic[j] = system->nonnegative[piece->free[j]] && point[piece->free[j]] > 0;
    return chart;
}

bool hz_chart_from_point(const hz_chart *chart, const double *point, double *u)
{
    for (int j = 0; j < chart->piece->size; j++) {
        const int i = chart->piece->free[j];
        u[j] = chart->logarithmic[j] ? log(point[i] / chart->units[i])
                                     : asinh(point[i] / chart->units[i]);
    }
    return isfinite(hz_largest(chart->piece->size, u));
}

void hz_chart_to_point(const hz_chart *chart, const double *u, double *point, double *slopes)
{
    hz_fill(chart->system->n, 0, point);
    for (int j = 0; j < chart->piece->size; j++) {
        const int i = chart->piece->free[j];
        point[i] = chart->units[i] * (chart->logarithmic[j] ? exp(u[j]) : sinh(u[j]));
        if (slopes)
            slopes[j] = chart->logarithmic[j] ? point[i] : hypot(point[i], chart->units[i]);
    }
}

static void add_margin(hz_system *system, const hz_chart *chart, const bool *kept_positive,
                       hz_expr margin, hz_exprs *margins)
{
    const hz_node *node = &system->graph.nodes[margin];
    if (node->op == HZ_OP_VARIABLE && node->variable < system->n &&
        (kept_positive[node->variable] || chart->piece->zero[node->variable]))
        return;
    hz_restrict(system, chart->piece->zero, 1, &margin, &margin);
    /* A margin that is negative all over the face stays, to rule the piece out. */
    if (!system->graph.nodes[margin].constant || system->graph.nodes[margin].range.hi < 0)
        HZ_APPEND(&system->arena, *margins, margin);
}

hz_exprs hz_chart_margins(hz_system *system, const hz_chart *chart, int *domain_count)
{
    hz_exprs conjuncts = {0}, margins = {0};
    HZ_SCRATCH(local, &system->arena);
    bool *kept_positive = HZ_NEW(&local, bool, system->n);
    if (local.failed)
        return margins;
    for (int i = 0; i < system->n; i++)
        kept_positive[i] = false;
    for (int j = 0; j < chart->piece->size; j++)
        kept_positive[chart->piece->free[j]] = chart->logarithmic[j];
    hz_conjuncts(&system->graph, system->domain, &conjuncts);
    HZ_EACH (const hz_expr, conjunct, conjuncts)
        add_margin(system, chart, kept_positive, hz_margin(&system->graph, *conjunct), &margins);
    *domain_count = margins.count;
    HZ_EACH (const hz_expr, margin, chart->piece->mode->margins)
        add_margin(system, chart, kept_positive, *margin, &margins);
    return margins;
}

const char *hz_ending_name(hz_ending ending)
{
    static const char *const NAMES[] = {
        [HZ_AT_RANGE] = "range",   [HZ_AT_DOMAIN] = "domain",     [HZ_AT_FACE] = "face",
        [HZ_AT_BORDER] = "border", [HZ_AT_INFINITY] = "infinity", [HZ_AT_START] = "closed",
        [HZ_AT_POINT] = "point",   [HZ_AT_STALL] = "stalled"};
    return NAMES[ending];
}

bool hz_chart_runs_out(const hz_chart *chart, const hz_curve_problem *problem, const double *start,
                       const hz_waypoint *point)
{
    double travelled = 0;
    bool extreme = false;
    for (int j = 0; j < chart->piece->size; j++) {
        travelled = fmax(travelled, fabs(point->z[j] - start[j]));
        extreme |= chart->logarithmic[j] && point->z[j] < 0
                       ? point->z[j] + log(chart->units[chart->piece->free[j]]) < LOWEST_LOG
                       : fabs(point->z[j]) > FARTHEST;
    }
    /* The parameter stands still at a fold too, but that is an event. */
    return extreme || (travelled > 10 && point->event < 0 &&
                       hz_parameter_speed(problem, point) < problem->tolerance);
}

int hz_chart_escaping(const hz_chart *chart, const hz_course *course, int side)
{
    const double *tangent = course->points.items[side ? course->points.count - 1 : 0].tangent;
    const double outward = side ? 1 : -1, fastest = hz_largest(chart->piece->size, tangent);
    for (int j = 0; j < chart->piece->size; j++)
        if (fabs(tangent[j]) > 0.2 * fastest &&
            (outward * tangent[j] > 0 || !chart->logarithmic[j]))
            return j;
    return -1;
}

hz_ending hz_chart_ending(const hz_chart *chart, const hz_curve_problem *problem,
                          const hz_course *course, int side)
{
    const int m = chart->piece->size;
    const hz_waypoint *end = &course->points.items[side ? course->points.count - 1 : 0];
    if (course->ends[side] == HZ_END_CLOSED)
        return HZ_AT_START;
    for (int k = problem->size - problem->parameters; k < problem->size; k++)
        if (fabs(end->z[k] - 0.5) > 0.5 - 1e-6)
            return HZ_AT_RANGE;
    /* Rounding may stop Newton on an asymptote before the halt does. */
    if (course->ends[side] == HZ_END_STALLED &&
        (hz_parameter_speed(problem, end) > 1e-4 || hz_largest(m, end->z) < 7))
        return HZ_AT_STALL;
    return hz_chart_escaping(chart, course, side) >= 0 ? HZ_AT_INFINITY : HZ_AT_FACE;
}
