/* The orbits of 2, 4, 8, ... forcing periods, as branches of the repeated return map. */
#include "analysis/bifurcation/crossing.h"
#include "analysis/bifurcation/cycles/lineage.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/motion.h"

/* How far from its parent a family starts, relative to the states. Newton falls back onto the
 * parent from much nearer. */
static const double BIRTH_SIZE = 5e-3;

/* Of a member, in each period of the forcing. */
enum { SAMPLES = 100 };

/* The start is moved by this factor, so many times at most. The parameter has moved at this
 * fraction. */
enum { WIDENING = 4, MAX_WIDENINGS = 24, MAX_NARROWINGS = 4 };
static const double LEAST_MOVE = 1e-8;

/* The logarithm of a multiplier is this near zero where a family runs into another on a face. */
static const double NEAR_ONE = 1e-2;

/* A point near the new family, and how to hold it while Newton corrects it. */
typedef struct {
    int piece;
    double *point;
    double *across; /* by state: the way off the parent; NULL until its mode is found */
    double heading; /* along the parameter, if that is the way instead */
    int index;      /* of the exponent that crosses */
} forced_start;

/* A branch that watches for its return to the orbits of half its period. */
typedef struct {
    hz_branch_problem branch;
    bool (*goes_on)(hz_curve_problem *self, const hz_waypoint *point); /* the branch's own visit */
    hz_lineage *line;
    hz_steady_problem *half;
    hz_band unused;
    double *last_gap;
} doubled_branch;

/* The branch watches the domain at the first point of a cycle. This has each margin's least over
 * the other points of a map's. */
typedef struct {
    hz_gauge gauge;
    const hz_steady_problem *steady;
    int period;
    hz_tape margins;
} orbit_gauge;

static void measure_orbit(const hz_gauge *gauge, const double *point, hz_test *tests)
{
    const orbit_gauge *self = (const orbit_gauge *)gauge;
    const hz_system *system = self->steady->system;
    HZ_SCRATCH(local, &system->arena);
    double *later = HZ_COPY(&local, point, system->inputs),
           *next = HZ_NEW(&local, double, system->n);
    hz_test *own = HZ_NEW(&local, hz_test, gauge->count);
    for (int step = 1; step < self->period && !local.failed; step++) {
        hz_run(&system->motion->rates, later, next);
        hz_copy(system->n, next, later);
        hz_margin_tests(self->steady, &self->margins, later, own);
        for (int k = 0; k < gauge->count; k++)
            tests[k] = step == 1 || own[k].value < tests[k].value ? own[k] : tests[k];
    }
}

/* A chart keeps only the first point positive, so the margins are those of one with no logarithms.
 */
static orbit_gauge orbit_gauge_of(const hz_lineage *line, const hz_steady_problem *steady,
                                  int period)
{
    hz_system *system = &line->explorer->system;
    const hz_piece *piece = steady->plan->piece;
    const hz_chart plain = {system, piece, line->explorer->units,
                            HZ_NEW(line->arena, bool, piece->size)};
    orbit_gauge self = {.gauge.measure = measure_orbit, .steady = steady, .period = period};
    if (line->explorer->search.kind->discrete && plain.logarithmic) {
        const hz_exprs margins = hz_chart_margins(system, &plain, &self.gauge.count);
        self.margins = hz_compile(&system->graph, self.gauge.count, margins.items);
    }
    return self;
}

/* The half-period map's residual changes sign where the branch passes through a doubling. */
static bool has_returned(const doubled_branch *doubled, const double *point)
{
    const int m = doubled->branch.problem.size - 1;
    HZ_SCRATCH(local, doubled->line->arena);
    double *gap = HZ_NEW(&local, double, m + 1);
    if (!gap || !doubled->half->evaluate(doubled->half, point, gap, &doubled->unused, 0, NULL))
        return false;
    const bool returned = hz_dot(m, gap, doubled->last_gap) < 0;
    hz_copy(m, gap, doubled->last_gap);
    return returned;
}

/* A doubling across a face starts on the piece that holds its mode. NULL if that is outside the
 * domain. */
static forced_start *new_start(const hz_lineage *line, hz_steady_problem *steady,
                               const double *point, int index, bool doubles)
{
    const hz_system *system = &line->explorer->system;
    forced_start start = {.piece = (int)(steady->plan - line->explorer->search.plans),
                          .point = HZ_COPY(line->arena, point, system->inputs),
                          .index = index};
    double *mode =
        doubles && steady->transverse[index] ? HZ_NEW(line->arena, double, system->n) : NULL;
    if (mode) {
        hz_forced_mode(line->explorer, steady, point, index, mode);
        start.piece = hz_piece_along(line->explorer, steady->plan->piece, mode);
    }
    for (int i = 0; mode && i < system->n; i++)
        start.piece = mode[i] != 0 && system->nonnegative[i] ? -1 : start.piece;
    start.index = doubles ? 0 : index;
    return start.piece >= 0 ? HZ_COPY(line->arena, &start, 1) : NULL;
}

/* Moves the start along the mode. False if that leaves the domain. */
static bool step_off(const hz_lineage *line, hz_steady_problem *steady, forced_start *start,
                     double way)
{
    const hz_system *system = &line->explorer->system;
    bool inside = (start->across = HZ_NEW(line->arena, double, system->n));
    if (!inside)
        return false;
    hz_forced_mode(line->explorer, steady, start->point, start->index, start->across);
    hz_scale(system->n, way, start->across);
    start->piece = hz_piece_along(line->explorer, steady->plan->piece, start->across);
    for (int i = 0; i < system->n; i++) {
        start->point[i] +=
            (system->nonnegative[i] && start->point[i] == 0 ? HZ_FIRST_INVADERS : BIRTH_SIZE) *
            start->across[i];
        inside &= !system->nonnegative[i] || start->point[i] >= 0;
    }
    return inside && start->piece >= 0;
}

/* From the arm of a pitchfork, the trunk leaves along the parameter. */
static void add_offspring(const doubled_branch *doubled, const double *point, int index,
                          hz_cycle_event event)
{
    hz_lineage *line = doubled->line;
    for (int way = 1; way >= (event == HZ_AT_MINUS_ONE ? 1 : -1); way -= 2) {
        forced_start *start =
            new_start(line, doubled->branch.steady, point, index, event == HZ_AT_MINUS_ONE);
        if (!start)
            return;
        start->heading = event == HZ_BARE_TURN ? way : 0;
        if (event != HZ_AT_ONE || step_off(line, doubled->branch.steady, start, way))
            hz_add_birth(line, event, NULL, start);
    }
}

/* `angle` is that of the multiplier of this number. An invasion is never a fold. */
static hz_cycle_event event_of(const hz_branch_problem *branch, const hz_waypoint *waypoint,
                               int index, double angle)
{
    return branch->steady->transverse[index] && angle == 0
               ? HZ_AT_ONE
               : hz_multiplier_event((hz_eigenvalue){0, angle, 0}, &branch->problem, waypoint);
}

static void add_member(const doubled_branch *doubled, const hz_waypoint *waypoint,
                       const double *point)
{
    const hz_branch_problem *branch = &doubled->branch;
    hz_lineage *line = doubled->line;
    HZ_SCRATCH(local, line->arena);
    hz_eigenvalue *exponents = HZ_NEW(&local, hz_eigenvalue, branch->steady->order);
    if (local.failed)
        return;
    branch->steady->exponents(branch->steady, point, exponents);
    const int index = hz_critical_exponent(branch, waypoint, exponents);
    const hz_member member = {
        .p = hz_transect_value(branch->line, waypoint->z[branch->problem.size - 1], waypoint->event,
                               branch->problem.stops),
        .orbit = hz_forced_orbit(&line->explorer->search.flow, line->arena, point,
                                 1 << line->family.doublings, SAMPLES << line->family.doublings,
                                 branch->steady->order, exponents)};
    const hz_cycle_event event =
        index < 0 ? HZ_NO_EVENT
                  : event_of(branch, waypoint, index, exponents[index].im * member.orbit.period);
    if (member.orbit.weights.count > 0 && hz_add_member(line, member, event, waypoint->turns))
        add_offspring(doubled, point, index, event);
}

/* The turn at a doubling is no event of this family, so one is judged by the waypoint after it. */
static bool visit(hz_curve_problem *self, const hz_waypoint *waypoint)
{
    const doubled_branch *doubled = (doubled_branch *)self;
    hz_lineage *line = doubled->line;
    hz_steady_problem *steady = doubled->branch.steady;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, steady->system->inputs);
    if (local.failed)
        return false;
    hz_branch_decode(&doubled->branch, waypoint->z, point);
    if (waypoint->event < 0 && has_returned(doubled, point)) {
        line->family.end = HZ_ENDS_AT_DOUBLING;
        hz_retire_birth(line, HZ_PERIOD_DOUBLING);
        return false;
    }
    add_member(doubled, waypoint, point);
    if (waypoint->event >= hz_branch_first_gauge(&doubled->branch) &&
        waypoint->event < hz_branch_first_exponent(&doubled->branch))
        line->family.end = HZ_ENDS_AT_DOMAIN;
    hz_charge_work(line, steady->work + doubled->half->work);
    steady->work = doubled->half->work = 0;
    return !line->family.end && doubled->goes_on(self, waypoint);
}

/* Two families meet only at a multiplier of 1. With none, a face is only the domain's edge. */
static bool meets_a_family(const hz_lineage *line)
{
    const hz_orbit *last = line->family.members.count > 0 ? &hz_last_member(line)->orbit : NULL;
    bool meets = false;
    for (int k = 0; last && k < last->order; k++)
        meets |= hypot(last->logarithms[k].re, last->logarithms[k].im) < NEAR_ONE;
    return meets;
}

/* No family is carried across a border, so one that stops there has stalled. */
static hz_family_end end_of(const doubled_branch *doubled, const hz_path *path)
{
    const hz_branch_problem *branch = &doubled->branch;
    switch (path->ends[1] >= 0 ? hz_branch_stop(branch, path->ends[1])
                               : hz_chart_ending(&branch->chart, &branch->problem, path, 1)) {
    case HZ_AT_RANGE:
        return HZ_ENDS_AT_RANGE;
    case HZ_AT_DOMAIN:
        return HZ_ENDS_AT_DOMAIN;
    case HZ_AT_FACE:
        if (!meets_a_family(doubled->line))
            return HZ_ENDS_AT_DOMAIN;
        if (!hz_add_family_point(doubled->line, HZ_BRANCH_POINT, NULL))
            hz_retire_birth(doubled->line, HZ_BRANCH_POINT);
        return HZ_ENDS_AT_FACE;
    case HZ_AT_INFINITY:
        return HZ_ENDS_AT_INFINITY;
    default:
        return HZ_ENDS_STALLED;
    }
}

/* Whether a cycle of a map has a point outside the domain. */
static bool is_outside(hz_branch_problem *branch, const double *z, const double *tangent)
{
    HZ_SCRATCH(local, branch->problem.arena);
    hz_test *tests = branch->line->gauge ? HZ_NEW(&local, hz_test, branch->problem.tests) : NULL;
    if (!tests)
        return false;
    branch->problem.test(&branch->problem, z, tangent, tests);
    bool outside = false;
    for (int k = 0; k < branch->domain_margins; k++)
        outside |= hz_test_sign(tests[HZ_RANGE_STOPS + k]) < 0;
    for (int k = hz_branch_first_gauge(branch); k < hz_branch_first_exponent(branch); k++)
        outside |= hz_test_sign(tests[k]) < 0;
    return outside;
}

/* Corrects the start, after moving it this many birth sizes farther out. A start beyond the edge of
 * the domain fails, since its path would never cross that. */
static bool settle(doubled_branch *doubled, const forced_start *start, double farther, double *z,
                   double *tangent)
{
    const hz_chart *chart = &doubled->branch.chart;
    const int m = chart->piece->size;
    HZ_SCRATCH(local, doubled->line->arena);
    double *point = HZ_COPY(&local, start->point, chart->system->inputs),
           *direction = HZ_NEW(&local, double, m + 1);
    if (!direction)
        return false;
    for (int i = 0; start->across && i < chart->system->n; i++)
        point[i] += farther * BIRTH_SIZE * start->across[i];
    if (!hz_branch_encode(&doubled->branch, point, z))
        return false;
    hz_chart_to_point(chart, z, point, direction);
    for (int j = 0; j < m; j++)
        direction[j] = start->across ? start->across[chart->piece->free[j]] / direction[j] : 0;
    direction[m] = start->heading;
    z[m] += start->heading * BIRTH_SIZE * BIRTH_SIZE;
    return hz_correct(&doubled->branch.problem, z, direction, tangent) >= 0 &&
           !is_outside(&doubled->branch, z, tangent);
}

/* Units say little of the swing at which the parameter begins to move. So the start comes in while
 * Newton fails, and goes out while the parameter stays. */
static bool leave_parent(doubled_branch *doubled, const forced_start *start, double *z,
                         double *tangent)
{
    const int m = doubled->branch.problem.size - 1;
    double size = 1;
    for (int narrowings = 0; !settle(doubled, start, size - 1, z, tangent); size /= WIDENING)
        if (++narrowings > MAX_NARROWINGS || !start->across)
            return false;
    for (int widenings = 0;
         size >= 1 && start->across && fabs(z[m] - doubled->branch.start[m]) < LEAST_MOVE &&
         widenings < MAX_WIDENINGS;
         widenings++)
        if (!settle(doubled, start, (size *= WIDENING) - 1, z, tangent))
            return settle(doubled, start, size / WIDENING - 1, z, tangent);
    return true;
}

static void follow(doubled_branch *doubled, const forced_start *start)
{
    hz_curve_problem *problem = &doubled->branch.problem;
    hz_family *family = &doubled->line->family;
    HZ_SCRATCH(local, doubled->line->arena);
    double *z = HZ_NEW(&local, double, problem->size),
           *tangent = HZ_NEW(&local, double, problem->size);
    if (local.failed || !leave_parent(doubled, start, z, tangent))
        return;
    if (fabs(z[problem->size - 1] - 0.5) > 0.5) {
        family->end = HZ_ENDS_AT_RANGE;
        return;
    }
    const hz_path path = hz_follow(problem, &local, z, tangent, BIRTH_SIZE);
    if (!family->end && !local.failed)
        family->end = end_of(doubled, &path);
}

static void follow_family(hz_lineage *line, forced_start *start)
{
    hz_explorer *explorer = line->explorer;
    const int multiple = 1 << line->family.doublings;
    hz_steady_problem *steady = explorer->search.kind->repeated(&explorer->search, start->piece,
                                                                HZ_THOROUGH, multiple, line->arena),
                      *half = explorer->search.kind->repeated(&explorer->search, start->piece,
                                                              HZ_BULK, multiple / 2, line->arena);
    if (!steady || !half)
        return;
    if (line->family.origin == HZ_PERIOD_DOUBLING)
        step_off(line, steady, start, 1);
    const orbit_gauge domain = orbit_gauge_of(line, steady, multiple);
    hz_transect transect = line->diagram->line;
    transect.gauge = domain.gauge.count > 0 ? &domain.gauge : NULL;
    const hz_branch_problem *branch =
        hz_branch_problem_new(&explorer->system, steady, &transect, explorer->units, start->point);
    if (branch) {
        doubled_branch doubled = {*branch,
                                  branch->problem.visit,
                                  line,
                                  half,
                                  hz_band_new(line->arena, branch->problem.size - 1, steady->half),
                                  HZ_NEW(line->arena, double, branch->problem.size)};
        doubled.branch.problem.visit = visit;
        if (doubled.last_gap)
            follow(&doubled, start);
    }
    steady->close(steady);
    half->close(half);
}

hz_families hz_follow_subharmonics(hz_explorer *explorer, hz_diagram *diagram,
                                   hz_family_request request)
{
    hz_lineage line = hz_lineage_new(explorer, diagram, request);
    HZ_EACH (const hz_special_point, point, diagram->points) {
        if (point->type != HZ_PERIOD_DOUBLING || request.most_doublings == 0)
            continue;
        const hz_birth birth = {.origin = HZ_PERIOD_DOUBLING,
                                .name = point->name,
                                .doublings = 1,
                                .p = point->p,
                                .period = 2 * hz_flow_period(&explorer->search.flow, point->point),
                                .stable = point->exchange,
                                .start = new_start(&line, explorer->steady_problems[point->piece],
                                                   point->point, point->index, true)};
        if (birth.start)
            HZ_APPEND(line.arena, line.births, birth);
    }
    for (forced_start *start = NULL; (start = hz_begin_family(&line));) {
        follow_family(&line, start);
        hz_end_family(&line);
    }
    return hz_close_lineage(&line);
}
