#include "analysis/bifurcation/continua.h"

#include "base/vector.h"

#include <stdlib.h>

/* The searches along the line, and the bisections of a change: 2^-33 / 100 is 1e-12 of it. */
enum { STRIDES = 100, HALVINGS = 33 };

/* Of the errors of a cluster of eigenvalues, the share that its sum keeps. */
static const double SUM_SHARE = 1e-4;

/* The real part of a pair that crosses, over its frequency. */
static const double ON_AXIS = 1e-6;

/* The loose continuum of one piece and dimension. */
typedef struct {
    hz_explorer *explorer;
    hz_diagram *diagram;
    hz_arena *arena;
    int piece, dimension;
    hz_branch branch; /* so far */
} tracer;

bool hz_is_loose(const hz_search *search, const hz_equilibrium *equilibrium)
{
    return equilibrium->dimension > 0 &&
           search->pieces.list.items[equilibrium->piece].dimension == 0;
}

/* The eigenvalue that crosses zero mixes with those along the continuum, and only their sum is
 * accurate. */
static int unstable_across(const tracer *trace, hz_equilibrium equilibrium)
{
    HZ_SCRATCH(local, trace->arena);
    hz_search_describe(&trace->explorer->search, &local, &equilibrium);
    double sum = 0, error = 0;
    int neutral = 0;
    for (int k = 0; k < equilibrium.order; k++)
        if (hypot(equilibrium.eigenvalues[k].re, equilibrium.eigenvalues[k].im) <=
            equilibrium.eigenvalues[k].error) {
            sum += equilibrium.eigenvalues[k].re;
            error += equilibrium.eigenvalues[k].error;
            neutral++;
        }
    return equilibrium.unstable + (neutral == trace->dimension + 1 && sum > SUM_SHARE * error);
}

/* The result has no point if the set lacks the continuum. */
static hz_branch_point point_in(const tracer *trace, hz_equilibrium_set set, double p)
{
    const hz_system *system = &trace->explorer->system;
    hz_branch_point found = {.p = p};
    HZ_EACH (const hz_equilibrium, own, set.list)
        if (own->piece == trace->piece && own->dimension == trace->dimension) {
            found = (hz_branch_point){.p = p,
                                      .point = HZ_NEW(trace->arena, double, system->inputs),
                                      .name = hz_format(trace->arena, "%s", own->name),
                                      .unstable = unstable_across(trace, *own),
                                      .marginal = true};
            if (found.point)
                hz_coordinates(own, system->inputs, found.point);
        }
    return found;
}

static hz_branch_point point_at(const tracer *trace, double p)
{
    HZ_SCRATCH(local, trace->arena);
    return point_in(trace, hz_search_on_line(trace->explorer, &trace->diagram->line, p, &local), p);
}

static bool are_alike(hz_branch_point a, hz_branch_point b)
{
    return !a.point == !b.point && a.unstable == b.unstable;
}

static void finish_branch(tracer *trace, hz_ending ending)
{
    hz_branch *branch = &trace->branch;
    branch->ends[1] = ending;
    if (branch->points.count > 1 && hz_explorer_problem(trace->explorer, trace->piece)) {
        branch->name = branch->points.items[branch->points.count / 2].name;
        HZ_APPEND(trace->arena, trace->diagram->branches, *branch);
    }
    *branch = (hz_branch){.piece = trace->piece, .ends = {HZ_AT_POINT}};
}

static void extend(tracer *trace, hz_branch_point point)
{
    if (point.point)
        HZ_APPEND(trace->arena, trace->branch.points, point);
}

/* Of the complex pair on the axis; or 0. */
static double frequency_at(const tracer *trace, hz_branch_point turn)
{
    HZ_SCRATCH(local, trace->arena);
    hz_search *search = &trace->explorer->search;
    hz_equilibrium_set set =
        hz_search_run(search, turn.point + search->system->n + 1, HZ_BULK, &local);
    double omega = 0;
    HZ_EACH (hz_equilibrium, own, set.list) {
        if (own->piece != trace->piece || search->kind->stroboscopic)
            continue;
        hz_search_describe(search, &local, own);
        for (int k = 0; k < own->order; k++)
            if (fabs(own->eigenvalues[k].re) < ON_AXIS * own->eigenvalues[k].im &&
                own->eigenvalues[k].im > own->eigenvalues[k].error)
                omega = own->eigenvalues[k].im;
    }
    return omega;
}

/* Records the first change between two points, and returns the point just past it. A change at the
 * very end of the range is no bifurcation within it. */
static hz_branch_point cross_change(tracer *trace, hz_branch_point before, hz_branch_point after)
{
    const hz_axis *axis = &trace->diagram->line.axis;
    for (int halving = 0; halving < HALVINGS; halving++) {
        const hz_branch_point middle = point_at(trace, 0.5 * (before.p + after.p));
        *(are_alike(before, middle) ? &before : &after) = middle;
    }
    const bool at_end = before.p == axis->low || after.p == axis->high;
    if (before.point && after.point && !at_end) {
        hz_branch_point turn = before.unstable < after.unstable ? before : after;
        const double omega =
            abs(before.unstable - after.unstable) == 2 ? frequency_at(trace, turn) : 0;
        turn.special = true;
        extend(trace, turn);
        hz_diagram_add_point(trace->explorer, trace->diagram,
                             (hz_special_point){.type = omega > 0 ? HZ_HOPF : HZ_BRANCH_POINT,
                                                .omega = omega,
                                                .l1 = omega > 0 ? NAN : 0,
                                                .multiplicity = omega > 0,
                                                .p = turn.p,
                                                .point = turn.point,
                                                .name = turn.name,
                                                .piece = trace->piece});
    } else if (!before.point || !after.point) {
        extend(trace, before);
        finish_branch(trace, at_end ? HZ_AT_RANGE : HZ_AT_POINT);
        trace->branch.ends[0] = at_end ? HZ_AT_RANGE : HZ_AT_POINT;
        extend(trace, after);
    }
    return after;
}

static void trace_one(tracer *trace, hz_doubles values, const hz_equilibrium_set *sets)
{
    hz_branch_point last = point_in(trace, sets[0], values.items[0]);
    trace->branch = (hz_branch){.piece = trace->piece, .ends = {HZ_AT_RANGE}};
    extend(trace, last);
    for (int k = 1; k < values.count && !trace->arena->failed; k++) {
        const hz_branch_point next = point_in(trace, sets[k], values.items[k]);
        for (int changes = 0; !are_alike(last, next) && changes < trace->explorer->system.n;
             changes++)
            last = cross_change(trace, last, next);
        extend(trace, last = next);
    }
    finish_branch(trace, HZ_AT_RANGE);
}

void hz_trace_continua(hz_explorer *explorer, hz_diagram *diagram)
{
    const hz_transect *line = &diagram->line;
    const long n = explorer->system.n;
    HZ_SCRATCH(local, &explorer->system.arena);
    hz_doubles values = {0};
    HZ_APPEND(&local, values, line->axis.low);
    for (int k = 1; k <= STRIDES; k++)
        HZ_APPEND(&local, values, hz_axis_value(&line->axis, (double)k / STRIDES));
    HZ_EACH (const double, p, line->at)
        HZ_APPEND(&local, values, *p);
    hz_equilibrium_set *sets = HZ_NEW(&local, hz_equilibrium_set, values.count);
    bool *traced = HZ_NEW(&local, bool, explorer->search.pieces.list.count *n);
    if (!traced)
        return;
    qsort(values.items, (size_t)values.count, sizeof(double), hz_ascending);
    for (int k = 0; k < values.count; k++)
        sets[k] = hz_search_on_line(explorer, line, values.items[k], &local);
    for (int k = 1; k + 1 < values.count; k++)
        HZ_EACH (const hz_equilibrium, own, sets[k].list) {
            if (!hz_is_loose(&explorer->search, own) || traced[own->piece * n + own->dimension - 1])
                continue;
            traced[own->piece * n + own->dimension - 1] = true;
            trace_one(
                &(tracer){
                    explorer, diagram, &explorer->system.arena, own->piece, own->dimension, {0}},
                values, sets);
        }
}
