/* With U a state's unit,
 *
 *     x = U exp(u),    dx/du = x                 for a positive state;
 *     x = U sinh(u),   dx/du = sqrt(x^2 + U^2)   for any other.
 *
 * Where states vanish or grow like powers of p - p0, the path in u tends to a straight line, along
 * which p - p0 decays exponentially. That is the asymptote which the routines below recognise. */
#include "analysis/bifurcation/chart.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/calculus.h"
#include "numeric/tolerances.h"
#include "structure/faces.h"

#include <assert.h>

/* The logarithm of the largest state, in its unit. */
static const double FARTHEST = 300;

/* An asymptote begins this many e-folds from the unit; or the second many, if unconfirmed. */
static const double REMOTE = 2, SURELY_REMOTE = 10;

/* As fractions of the range: how far the limit of an asymptote may lie from its last point. */
static const double LEAST_REACH = 1e-9, WIDEST_REACH = 1e-6;

/* A state is on its way out if it moves at this share of the fastest one's speed. */
static const double LEADING = 0.2;

/* Relative: how far the states and the parameters may stray from a straight asymptote. */
static const double STATE_SLACK = 1e-3, PARAMETER_SLACK = 1e-6;

/* An asymptote is tested this many e-folds ahead, and then at each double of that. */
enum { FIRST_LOOK_AHEAD = 15 };

/* A parameter that converges like exp(-a s) along the arc s still has (its speed)/a to go. This
 * bounds 1/a. */
static const double ARC_LEFT = 20;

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
    for (int j = 0; j < chart->piece->size; j++)
        kept_positive[chart->piece->free[j]] = chart->logarithmic[j];
    hz_conjuncts(&system->graph, system->domain, &conjuncts);
    HZ_EACH (const hz_expr, conjunct, conjuncts)
        add_margin(system, chart, kept_positive, hz_margin(&system->graph, *conjunct), &margins);
    *domain_count = margins.count;
    HZ_EACH (const hz_expr, margin, chart->piece->regime->margins)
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

double hz_shown_end(const hz_axis *axis, double value, hz_ending ending)
{
    const double fraction = hz_axis_fraction(axis, value);
    if (ending == HZ_AT_RANGE && fabs(fraction - 0.5) > 0.5 - WIDEST_REACH)
        return fraction < 0.5 ? axis->low : axis->high;
    return !axis->log && fabs(value) < LEAST_REACH * (axis->high - axis->low) ? 0 : value;
}

/* How far from its unit the remotest state is, of those that lead the way outward. */
static double remoteness(const hz_chart *chart, const hz_waypoint *point, double heading)
{
    const double fastest = hz_largest(chart->piece->size, point->tangent);
    double farthest = 0;
    for (int j = 0; j < chart->piece->size; j++)
        if (fabs(point->tangent[j]) > LEADING * fastest)
            farthest = fmax(farthest, heading * point->tangent[j] > 0 ? point->z[j] : -point->z[j]);
    return farthest;
}

/* How far a state that has reached `value` may lie from the straight asymptote. */
static hz_interval state_range(const hz_chart *chart, int state, double value)
{
    if (chart->piece->zero[state])
        return hz_point(0);
    const double least = chart->system->nonnegative[state] ? 0 : chart->units[state];
    return hz_around(value, STATE_SLACK * (fabs(value) + least));
}

/* A branch that hugs a face, or a wall of one parameter value, for many decades and then bends away
 * fails this: its equations exclude the straight continuation. */
static bool holds_beyond(const hz_chart *chart, const hz_waypoint *waypoint, const double *point,
                         const hz_tape *equations)
{
    const hz_system *system = chart->system;
    const int m = chart->piece->size;
    HZ_SCRATCH(local, &system->arena);
    double *u = HZ_NEW(&local, double, m), *far = HZ_NEW(&local, double, system->n);
    hz_interval *box = HZ_NEW(&local, hz_interval, system->inputs),
                *values = HZ_NEW(&local, hz_interval, m);
    for (int folds = FIRST_LOOK_AHEAD; values && folds <= FARTHEST; folds *= 2) {
        hz_copy(m, waypoint->z, u);
        hz_axpy(m, folds / hz_largest(m, waypoint->tangent), waypoint->tangent, u);
        hz_chart_to_point(chart, u, far, NULL);
        for (int i = 0; i < system->n; i++)
            box[i] = state_range(chart, i, far[i]);
        for (int i = system->n; i < system->inputs; i++)
            box[i] = hz_around(point[i], PARAMETER_SLACK * (fabs(point[i]) + PARAMETER_SLACK));
        hz_run_intervals(equations, box, values);
        for (int j = 0; j < m; j++)
            if (hz_sign(values[j]))
                return false;
    }
    return true;
}

bool hz_chart_runs_out(const hz_chart *chart, const hz_curve_problem *problem,
                       const hz_waypoint *waypoint, const double *point, const hz_tape *equations)
{
    for (int j = 0; j < chart->piece->size; j++)
        if (waypoint->z[j] * waypoint->tangent[j] > 0 &&
            (chart->logarithmic[j] && waypoint->z[j] < 0
                 ? waypoint->z[j] + log(chart->units[chart->piece->free[j]]) < HZ_LOWEST_LOG
                 : fabs(waypoint->z[j]) > FARTHEST))
            return true;
    /* The parameter stands still at a fold too, but that is an event. */
    if (waypoint->event >= 0 || hz_parameter_speed(problem, waypoint) >= problem->tolerance)
        return false;
    return equations->outputs > 0 ? remoteness(chart, waypoint, 1) > REMOTE &&
                                        holds_beyond(chart, waypoint, point, equations)
                                  : remoteness(chart, waypoint, 1) > SURELY_REMOTE;
}

int hz_chart_escaping(const hz_chart *chart, const hz_path *path, int side)
{
    assert(side == 0 || side == 1);
    const double *tangent = hz_end_waypoint(path, side)->tangent;
    const double outward = side ? 1 : -1, fastest = hz_largest(chart->piece->size, tangent);
    for (int j = 0; j < chart->piece->size; j++)
        if (fabs(tangent[j]) > LEADING * fastest &&
            (outward * tangent[j] > 0 || !chart->logarithmic[j]))
            return j;
    return -1;
}

void hz_chart_land(const hz_chart *chart, const hz_path *path, int side, double *point)
{
    assert(side == 0 || side == 1);
    const double *tangent = hz_end_waypoint(path, side)->tangent,
                 fastest = hz_largest(chart->piece->size, tangent);
    for (int j = 0; j < chart->piece->size; j++)
        if (chart->logarithmic[j] && (side ? -1 : 1) * tangent[j] > HZ_VANISHING_SHARE * fastest)
            point[chart->piece->free[j]] = 0;
}

hz_ending hz_chart_ending(const hz_chart *chart, const hz_curve_problem *problem,
                          const hz_path *path, int side)
{
    assert(side == 0 || side == 1);
    assert(path->ends[side] < 0);
    const hz_waypoint *end = hz_end_waypoint(path, side);
    if (path->ends[side] == HZ_END_CLOSED)
        return HZ_AT_START;
    for (int k = problem->size - problem->parameters; k < problem->size; k++)
        if (fabs(end->z[k] - 0.5) >
            0.5 - hz_clamp(ARC_LEFT * hz_parameter_speed(problem, end), LEAST_REACH, WIDEST_REACH))
            return HZ_AT_RANGE;
    /* Rounding may stop Newton on an asymptote before the halt does. */
    if (path->ends[side] == HZ_END_STALLED &&
        (hz_parameter_speed(problem, end) > HZ_RESTING_SPEED ||
         remoteness(chart, end, side ? 1 : -1) < REMOTE))
        return HZ_AT_STALL;
    return hz_chart_escaping(chart, path, side) >= 0 ? HZ_AT_INFINITY : HZ_AT_FACE;
}
