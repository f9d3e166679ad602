#include "analysis/bifurcation/events.h"

#include "analysis/equilibria/delayed.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/calculus.h"

#include <string.h>

/* A pair whose real part is this share of its frequency crosses the axis together with another. */
static const double SIMULTANEOUS = 1e-9;

/* At a fold, an eigenvalue of this share of the frequency is the zero one. */
static const double ZERO_BESIDE_PAIR = 1e-4;

/* In the chart: two events this close are at one place. */
static const double SAME_EVENT = 1e-7;

/* A speed that falls by less in a stride is not extrapolated. */
static const double CONVERGING = 1.2;

/* A part of an eigenvalue is surely not zero at this multiple of its error, which is an estimate.
 * With too little, a double real eigenvalue that rounding has split would be a Hopf point. */
static const double ERROR_MARGIN = 10;

/* A real part is least at a zero. It has passed through a pole if its value at the event is this
 * share of the largest among so many waypoints on one side; or, within its error, above them all.
 */
static const double POLE_SHARE = 0.5;
enum { POLE_NEIGHBOURS = 3 };

typedef struct {
    hz_explorer *explorer;
    hz_diagram *diagram;
    hz_branch *branch;
    hz_seeds *seeds;
    hz_system *system;
    hz_arena *arena;
} reader;

static int piece_with(const reader *read, const hz_regime *regime, const bool *zero)
{
    const hz_pieces *pieces = &read->explorer->search.pieces;
    for (int i = 0; i < pieces->list.count; i++)
        if (pieces->list.items[i].regime == regime &&
            !memcmp(pieces->list.items[i].zero, zero, (size_t)read->system->n))
            return i;
    return -1;
}

static int pairs_on_axis(int count, const hz_eigenvalue *values, hz_eigenvalue critical)
{
    int pairs = 0;
    for (int k = 0; k < count; k++)
        pairs += values[k].im > ERROR_MARGIN * values[k].error &&
                 fabs(values[k].re) <= ERROR_MARGIN * (values[k].error + fabs(critical.re)) +
                                           SIMULTANEOUS * values[k].im;
    return hz_max(1, pairs);
}

static bool is_on_kink(const reader *read, const double *point)
{
    const hz_steady_problem *steady = read->branch->problem->steady;
    const hz_exprs margins = steady->plan->piece->regime->margins;
    HZ_SCRATCH(local, read->arena);
    hz_test *tests = HZ_NEW(&local, hz_test, margins.count);
    const hz_tape tape = hz_compile(&read->system->graph, margins.count, margins.items);
    bool on_kink = false;
    if (tests)
        hz_margin_tests(steady, &tape, point, tests);
    for (int k = 0; tests && k < margins.count; k++)
        on_kink |= !hz_test_sign(tests[k]) &&
                   hz_depends(&read->system->graph, 1, &margins.items[k], 0, read->system->n - 1);
    return on_kink;
}

static bool has_zero_within(const hz_steady_problem *steady, const hz_eigenvalue *values,
                            double omega)
{
    for (int k = 0; k < steady->order && steady->plan->piece->dimension == 0; k++)
        if (!steady->transverse[k] && hypot(values[k].re, values[k].im) < ZERO_BESIDE_PAIR * omega)
            return true;
    return false;
}

/* With several pairs, or a zero beside the pair, no one coefficient tells what is born. On a kink,
 * a term such as x |x| outweighs it. */
static void describe_hopf(const reader *read, hz_special_point *hopf, const hz_eigenvalue *values,
                          bool at_fold)
{
    const hz_steady_problem *steady = read->branch->problem->steady;
    hopf->type = HZ_HOPF;
    hopf->multiplicity = pairs_on_axis(steady->order, values, values[hopf->index]);
    const hz_normal_forms *forms =
        hopf->multiplicity == 1 && !(at_fold && has_zero_within(steady, values, hopf->omega))
            ? hz_explorer_forms(read->explorer, hopf->piece, !steady->transverse[hopf->index])
            : NULL;
    const hz_coefficient l1 = forms && !is_on_kink(read, hopf->point)
                                  ? hz_first_lyapunov(forms, hopf->point, hopf->omega, NULL)
                                  : (hz_coefficient){NAN, NAN};
    hopf->l1 = l1.value;
    hopf->sign = hz_coefficient_sign(l1);
    if (forms && !isfinite(l1.value))
        hz_diagram_add_gap(read->explorer, read->diagram,
                           "a Hopf point has no l1, so its criticality is not known", hopf->p);
}

/* A multiplier leaves the unit circle at -1, or with its conjugate. Only a formula has derivatives
 * that give the direction, and none do if another multiplier is 1. */
static void describe_turn(const reader *read, hz_special_point *point, const hz_eigenvalue *values,
                          double period)
{
    const hz_steady_problem *steady = read->branch->problem->steady;
    if (read->explorer->search.methods->algebraic)
        describe_hopf(read, point, values, false);
    for (int k = 0; k < steady->order; k++)
        if (hypot(values[k].re, values[k].im) < ZERO_BESIDE_PAIR * point->omega)
            point->sign = 0;
    point->type = point->omega * period > HZ_PI - HZ_REAL_ANGLE ? HZ_PERIOD_DOUBLING : HZ_TORUS;
}

/* The nearest waypoint on one side that is no event. */
static const hz_waypoint *plain_neighbour(const hz_path *path, int at, int side)
{
    while (at + side >= 0 && at + side < path->points.count && path->points.items[at].event >= 0)
        at += side;
    return &path->points.items[at];
}

/* The number of unstable directions at the nearest waypoint on one side that shows it; or -1. */
static int count_beside(const hz_branch *branch, int at, int side)
{
    for (at += side; at >= 0 && at < branch->points.count && !branch->points.items[at].special;
         at += side)
        if (!branch->points.items[at].marginal)
            return branch->points.items[at].unstable;
    return -1;
}

/* The arms of a pitchfork turn where an eigenvalue only touches zero. The point is read on the
 * trunk. */
static bool is_pitchfork_arm(const hz_branch *branch, int at)
{
    const int before = count_beside(branch, at, -1), after = count_beside(branch, at, 1);
    return hz_is_bare_turn(branch->problem, &branch->path.points.items[at]) && before >= 0 &&
           after >= 0 && (before - after) % 2 == 0;
}

/* The direction of the path at a crossing, where its own tangent is unreliable. */
static void direction_across(const hz_curve_problem *problem, const hz_path *path, int at,
                             double *direction)
{
    hz_copy(problem->size, plain_neighbour(path, at, -1)->tangent, direction);
    hz_axpy(problem->size, 1, plain_neighbour(path, at, 1)->tangent, direction);
    hz_scale(problem->size, 1 / sqrt(hz_inner(problem, direction, direction)), direction);
}

/* Whether no other event falls on the same place, as one does where symmetry doubles a mode. */
static bool stands_alone(const hz_curve_problem *problem, const hz_path *path, int at,
                         int first_exponent)
{
    for (int other = hz_max(0, at - 1); other <= at + 1 && other < path->points.count; other++)
        if (other != at && path->points.items[other].event >= first_exponent &&
            hz_distance(problem->size, path->points.items[other].z, path->points.items[at].z) <
                SAME_EVENT)
            return false;
    return true;
}

static double largest_beside(const reader *read, int at, int side, int index)
{
    const hz_branch_problem *problem = read->branch->problem;
    const hz_path *path = &read->branch->path;
    HZ_SCRATCH(local, read->arena);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, problem->steady->order);
    double *point = HZ_NEW(&local, double, read->system->inputs), largest = 0;
    for (int k = 0, next = (int)(plain_neighbour(path, at, side) - path->points.items);
         point && k < POLE_NEIGHBOURS && next >= 0 && next < path->points.count;
         k++, next += side) {
        hz_branch_decode(problem, path->points.items[next].z, point);
        problem->steady->exponents(problem->steady, point, values);
        largest = isfinite(values[index].re) && path->points.items[next].event < 0
                      ? fmax(largest, fabs(values[index].re))
                      : largest;
    }
    return largest;
}

/* A real part can also change sign through infinity, or take the place of one that does. */
static bool is_pole(const reader *read, int at, int index, hz_eigenvalue critical)
{
    if (!read->explorer->search.methods->algebraic)
        return false;
    const double before = largest_beside(read, at, -1, index),
                 after = largest_beside(read, at, 1, index), size = fabs(critical.re),
                 larger = fmax(before, after),
                 smaller = before > 0 && after > 0 ? fmin(before, after) : larger;
    return larger > 0 && (!(POLE_SHARE * size < larger) ||
                          (size > ERROR_MARGIN * critical.error && size >= POLE_SHARE * smaller));
}

static void refine_crossing(const reader *read, int at)
{
    hz_branch_problem *problem = read->branch->problem;
    hz_waypoint *waypoint = &read->branch->path.points.items[at];
    hz_branch_point *point = &read->branch->points.items[at];
    HZ_SCRATCH(local, read->arena);
    double *direction = HZ_NEW(&local, double, problem->problem.size);
    if (!direction)
        return;
    direction_across(&problem->problem, &read->branch->path, at, direction);
    hz_refine_crossing(&problem->problem, waypoint, direction);
    hz_branch_decode(problem, waypoint->z, point->point);
    point->p = point->point[read->system->n + 1 + problem->line->parameter];
}

/* Where a pair crosses the axis at a fold, the sorted real parts show only one of the two. */
static void add_companion(const reader *read, int at, hz_special_point point,
                          const hz_eigenvalue *values)
{
    const hz_steady_problem *steady = read->branch->problem->steady;
    const bool fold = point.type == HZ_HOPF; /* it is the fold that is missing */
    const bool passes =
        count_beside(read->branch, at, -1) >= 0 && count_beside(read->branch, at, 1) >= 0;
    int nearest = -1;
    for (int k = 0; k < steady->order; k++)
        if ((fold ? values[k].im == 0 && !steady->transverse[k]
                  : passes && fabs(values[k].re) < SIMULTANEOUS * values[k].im) &&
            (nearest < 0 || fabs(values[k].re) < fabs(values[nearest].re)))
            nearest = k;
    if (nearest < 0 || (fold && !has_zero_within(steady, values, point.omega)))
        return;
    point = (hz_special_point){.type = HZ_FOLD,
                               .p = point.p,
                               .point = point.point,
                               .name = point.name,
                               .piece = point.piece,
                               .index = nearest,
                               .omega = values[nearest].im};
    if (!fold)
        describe_hopf(read, &point, values, true);
    hz_diagram_add_point(read->explorer, read->diagram, point);
}

/* The two members of a pair have a waypoint each, and only one bears the turn. Strides may also
 * have become too short to show it. */
static bool turns_here(const hz_curve_problem *problem, const hz_path *path, int at)
{
    const hz_waypoint *points = path->points.items;
    for (int other = hz_max(0, at - 2); other <= at + 2 && other < path->points.count; other++)
        if (points[other].turns &&
            hz_distance(problem->size, points[other].z, points[at].z) < SAME_EVENT)
            return true;
    return !hz_test_sign(hz_speed_test(problem, points[at].tangent));
}

static void read_event(const reader *read, int at)
{
    hz_branch_problem *problem = read->branch->problem;
    const hz_path *path = &read->branch->path;
    const hz_waypoint *waypoint = &path->points.items[at];
    const hz_branch_point *place = &read->branch->points.items[at];
    hz_steady_problem *steady = problem->steady;
    HZ_SCRATCH(local, read->arena);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, steady->order);
    if (local.failed)
        return;
    steady->exponents(steady, place->point, values);
    hz_special_point special = {.type = HZ_FOLD,
                                .piece = read->branch->piece,
                                .exchange = true,
                                .point = place->point,
                                .index = hz_critical_exponent(problem, waypoint, values)};
    if (special.index < 0)
        return;
    const hz_eigenvalue critical = values[special.index];
    const bool at_fold = turns_here(&problem->problem, path, at),
               bare = hz_is_bare_turn(problem, waypoint),
               pole = !bare && is_pole(read, at, special.index, critical);
    special.omega =
        !bare && !pole && fabs(critical.im) > ERROR_MARGIN * critical.error ? fabs(critical.im) : 0;
    for (int k = 0; k < steady->order; k++)
        special.exchange &= values[k].re <= fabs(critical.re) + ERROR_MARGIN * critical.error;
    const bool crossing =
        special.omega == 0 && !pole && (steady->transverse[special.index] || !at_fold);
    if (crossing && !steady->transverse[special.index])
        refine_crossing(read, at);
    special.p = place->p;
    special.name = hz_explorer_name(read->explorer, special.point);
    const double period = hz_forcing_period(&read->explorer->search, special.point);
    if (pole)
        special.type = HZ_SINGULAR;
    else if (read->explorer->search.kind->forced && crossing)
        hz_describe_forced_crossing(read->explorer, read->seeds, &special);
    else if (period > 0 && special.omega > 0)
        describe_turn(read, &special, values, period);
    else if (crossing)
        hz_describe_crossing(
            read->explorer, read->seeds, &special,
            stands_alone(&problem->problem, path, at, hz_branch_first_exponent(problem)));
    else if (special.omega > 0)
        describe_hopf(read, &special, values, at_fold);
    hz_diagram_add_point(read->explorer, read->diagram, special);
    if (at_fold && period == 0)
        add_companion(read, at, special, values);
}

static void add_point(const reader *read, const hz_waypoint *waypoint)
{
    const hz_branch_problem *problem = read->branch->problem;
    hz_steady_problem *steady = problem->steady;
    hz_branch_point point = {.point = HZ_NEW(read->arena, double, read->system->inputs),
                             .special = waypoint->event >= hz_branch_first_exponent(problem)};
    HZ_SCRATCH(local, read->arena);
    hz_eigenvalue *values = HZ_NEW(&local, hz_eigenvalue, steady->order + 1);
    if (local.failed || !point.point)
        return;
    double *parameter = &point.point[read->system->n + 1 + problem->line->parameter];
    hz_branch_decode(problem, waypoint->z, point.point);
    point.p = *parameter = hz_transect_value(problem->line, waypoint->z[problem->problem.size - 1],
                                             waypoint->event, problem->problem.stops);
    if (waypoint->tests)
        hz_branch_real_parts(problem, waypoint->tests, values);
    else
        steady->exponents(steady, point.point, values);
    const int index = hz_critical_exponent(problem, waypoint, values);
    const double critical = index >= 0 ? fabs(values[index].re) : 0;
    for (int k = 0; k < steady->order; k++) {
        values[k].error += critical;
        point.unstable += hz_side(values[k]) > 0;
        point.marginal |= hz_side(values[k]) == 0;
        point.undefined |= isnan(values[k].re) && waypoint->event < 0;
    }
    HZ_APPEND(read->arena, read->branch->points, point);
}

/* Past a kink the branch goes on, if at all, on the same face of another regime. */
static void cross_border(const reader *read, const hz_branch_point *end, int margin)
{
    const hz_piece *host = read->branch->problem->chart.piece;
    hz_diagram_add_point(read->explorer, read->diagram,
                         (hz_special_point){.type = HZ_BORDER,
                                            .p = end->p,
                                            .point = end->point,
                                            .piece = read->branch->piece,
                                            .index = margin,
                                            .name = hz_explorer_name(read->explorer, end->point)});
    HZ_EACH (const hz_regime, regime, read->explorer->search.pieces.regimes) {
        const int piece = regime == host->regime ? -1 : piece_with(read, regime, host->zero);
        if (piece >= 0)
            HZ_APPEND(read->arena, *read->seeds, ((hz_seed){.piece = piece, .point = end->point}));
    }
}

/* If the last stride moved the parameter by d while its speed fell by the factor r, then d/(r - 1)
 * is left. */
static double limit_of(const reader *read, int side)
{
    const hz_path *path = &read->branch->path;
    const int last = read->branch->problem->problem.size - 1;
    const hz_waypoint *end = hz_end_waypoint(path, side),
                      *before = path->points.count > 1 ? end + (side ? -1 : 1) : end;
    const double ratio = before->tangent[last] / end->tangent[last];
    return hz_axis_value(
        &read->diagram->line.axis,
        end->z[last] + (ratio > CONVERGING ? (end->z[last] - before->z[last]) / (ratio - 1) : 0));
}

/* The face may be only the domain's edge. */
static hz_ending land_on_face(const reader *read, hz_branch_point *end, int side)
{
    const hz_chart *chart = &read->branch->problem->chart;
    HZ_SCRATCH(local, read->arena);
    bool *zero = HZ_COPY(&local, chart->piece->zero, read->system->n);
    if (local.failed)
        return HZ_AT_STALL;
    hz_chart_land(chart, &read->branch->path, side, end->point);
    end->p = end->point[read->system->n + 1 + read->diagram->line.parameter] = limit_of(read, side);
    for (int j = 0; j < chart->piece->size; j++)
        zero[chart->piece->free[j]] =
            chart->logarithmic[j] && end->point[chart->piece->free[j]] == 0;
    return piece_with(read, chart->piece->regime, zero) >= 0 ? HZ_AT_FACE : HZ_AT_DOMAIN;
}

static hz_ending read_end(const reader *read, int side)
{
    const hz_branch *branch = read->branch;
    const hz_branch_problem *problem = branch->problem;
    const int stop = branch->path.ends[side], last = side ? branch->points.count - 1 : 0;
    hz_branch_point *end = &branch->points.items[last];
    if (stop >= 0) {
        const hz_ending stopped = hz_branch_stop(problem, stop);
        if (stopped == HZ_AT_BORDER)
            cross_border(read, end, stop - HZ_RANGE_STOPS);
        return stopped;
    }
    const hz_ending ending =
        hz_chart_ending(&problem->chart, &problem->problem, &branch->path, side);
    if (ending == HZ_AT_STALL)
        hz_diagram_add_gap(read->explorer, read->diagram,
                           hz_format(read->arena, "the branch %s stalled", branch->name), end->p);
    return ending == HZ_AT_FACE ? land_on_face(read, end, side) : ending;
}

/* Far along an asymptote an eigenvalue sinks below rounding; the last clear count then stands. */
static void extend_counts(const hz_branch *branch, int side)
{
    hz_branch_point *points = branch->points.items;
    const int count = branch->points.count, step = side ? -1 : 1;
    int clear = side ? count - 1 : 0;
    while (points[clear].marginal && clear + step >= 0 && clear + step < count)
        clear += step;
    for (int at = clear - step; !points[clear].marginal && at >= 0 && at < count; at -= step) {
        points[at].unstable = points[clear].unstable;
        points[at].marginal = false;
    }
}

/* An end or a special point may lie on the edge of a name, and so takes its neighbour's. */
static void name_points(const reader *read)
{
    const hz_branch *branch = read->branch;
    hz_branch_point *points = branch->points.items;
    const char *name = branch->name;
    for (int at = 1; at < branch->points.count; at++) {
        if (read->system->conditions.count > 0 && !points[at].marginal &&
            at + 1 < branch->points.count)
            name = hz_explorer_name(read->explorer, points[at].point);
        points[at].name = name;
    }
    if (branch->points.count > 0)
        points[0].name = branch->points.count > 1 ? points[1].name : name;
}

void hz_read_path(hz_explorer *explorer, hz_diagram *diagram, hz_branch *branch, hz_seeds *seeds)
{
    const reader read = {explorer, diagram,           branch,
                         seeds,    &explorer->system, &explorer->system.arena};
    HZ_EACH (const hz_waypoint, waypoint, branch->path.points)
        add_point(&read, waypoint);
    for (int at = 0; at < branch->points.count && !read.arena->failed; at++)
        if (branch->points.items[at].special && !is_pitchfork_arm(branch, at))
            read_event(&read, at);
    name_points(&read);
    if (branch->problem->steady->overflows && branch->points.count > 0)
        hz_diagram_add_gap(explorer, diagram,
                           hz_format(read.arena,
                                     "%s has more unstable roots than the %d that are watched, so "
                                     "later Hopf points are not listed",
                                     branch->name, HZ_WATCHED_ROOTS),
                           branch->points.items->p);
    branch->problem->steady->overflows = false;
    for (int side = 0; side < 2 && !read.arena->failed; side++) {
        branch->ends[side] = read_end(&read, side);
        if (branch->path.ends[side] < HZ_END_CLOSED)
            extend_counts(branch, side);
    }
}
