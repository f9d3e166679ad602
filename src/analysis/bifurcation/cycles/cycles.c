/* Follows each family of an autonomous model, and says how it ends. */
#include "analysis/bifurcation/cycles/births.h"
#include "analysis/bifurcation/cycles/connection.h"
#include "analysis/bifurcation/cycles/simulated.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

/* Times the shortest in the family; the second holds once it has had much work, and the third once
 * a population dips to this share of its peak. */
static const double LONGEST_PERIOD = 1e4, LONG_PERIOD = 300, DEEP_PERIOD = 10, DEEPEST_DIP = 1e-260;

/* That share, in a sweep that only looks for the starts of curves. */
static const double SCOUTED_DIP = 1e-60;

/* The parameter stands still while it keeps within this fraction of the range. A connection is
 * sought once it has done so while the period grew by this factor. */
static const double STILL = 1e-6, STILL_STRETCH = 1.1;

/* In the plane the multiplier foretells any fold that is left, so this is still enough. */
static const double PLANAR_STILL = 1e-4;

/* A limit within this fraction of the range's end is the end, as where a rate tends to zero. */
static const double AT_RANGE = 1e-8;

/* Meanwhile a cycle grows by less than the first factor at a connection, and by the last on its way
 * to infinity; or by the second, if it can be followed no further. */
static const double BOUNDED_GROWTH = 2, SOME_GROWTH = 100, ENDLESS_GROWTH = 1e30;

/* A family has reached a face once its parameter moves slower than this, and so is final. */
static const double FACE_SPEED = 1e-9;

/* Logarithms: of a multiplier that is 1 at an event, and of a rate that hides one. */
static const double UNIT_MULTIPLIER = 1e-3, HIDDEN = -50;

/* In the norm of the continuer: a stride that is too short, and the leap that follows it. */
static const double CRAWL = 2e-5, GRAZE_LEAP = 3e-3;

/* The first step on a new mesh, in birth sizes. The family is then clear of its singular start. */
static const double RESTART_STEP = 10;

/* In birth sizes: a cycle this small has shrunk to a point, and not only onto its own half. */
static const double SPECK = 5;

/* Samples in each interval of a member, from which its extremes and means are read. */
enum { SAMPLE_DENSITY = 8 };

typedef struct {
    hz_lineage line;
    int intervals;       /* unless 0, the family is to go on with a mesh of so many */
    bool crawls;         /* at a switching surface */
    bool repeats;        /* the next waypoint is one already recorded */
    double next_attempt; /* the period from which a connection may be sought again */
} follower;

/* Whether the critical multiplier is one across the face, since none within it is critical. */
static bool is_transverse(const hz_cycle_problem *cycles, const double *z)
{
    const hz_cycle_plan *plan = cycles->chart->plan;
    HZ_SCRATCH(local, cycles->problem.arena);
    hz_cycle_chart within = *cycles->chart;
    hz_collocation scheme = cycles->scheme;
    double *sizes = HZ_NEW(&local, double, plan->system->n);
    hz_eigenvalue *logarithms = HZ_NEW(&local, hz_eigenvalue, plan->n);
    bool transverse = false;
    for (int j = 0; logarithms && j < plan->n; j++) {
        sizes[plan->kept[j]] = !within.zero[j];
        transverse |= within.zero[j];
    }
    within.sizes = sizes;
    within.absent_rate = HIDDEN / exp(z[cycles->problem.size - 2]);
    scheme.field = &within.field;
    if (transverse)
        hz_cycle_multipliers(&scheme, z, logarithms);
    for (int k = 0; transverse && k + 1 < plan->n; k++)
        transverse = fabs(logarithms[k].re) > UNIT_MULTIPLIER + logarithms[k].error;
    return transverse;
}

static hz_cycle_event event_at(const hz_cycle_problem *cycles, const hz_waypoint *point,
                               const hz_eigenvalue *logarithms)
{
    const hz_curve_problem *problem = &cycles->problem;
    if (point->event < problem->linked)
        return HZ_NO_EVENT;
    if (point->event == problem->tests - 2)
        return HZ_AT_MINUS_ONE;
    const hz_cycle_event event = hz_multiplier_event(
        logarithms[hz_min(point->event - problem->linked, cycles->scheme.mesh.n - 2)], problem,
        point);
    return event == HZ_TURNS_AT_ONE && is_transverse(cycles, point->z) ? HZ_AT_ONE : event;
}

/* The first member from which the parameter has stood still. */
static const hz_member *still_since(const hz_lineage *line)
{
    const hz_axis *axis = &line->diagram->line.axis;
    const hz_member *first = hz_last_member(line);
    while (first > line->family.members.items &&
           fabs(hz_axis_fraction(axis, first[-1].p) -
                hz_axis_fraction(axis, hz_last_member(line)->p)) <
               (hz_last_member(line)->orbit.order == 1 ? PLANAR_STILL : STILL))
        first--;
    return first;
}

/* The largest factor by which a state has grown since then. A canard grows so too, and then does
 * not count. */
static double growth_when_still(const hz_lineage *line)
{
    const hz_member *first = still_since(line);
    double growth = 1;
    for (int i = 0;
         first < hz_last_member(line) && !line->family.blurred && i < line->explorer->system.n;
         i++) {
        const hz_extent then = hz_orbit_extent(&first->orbit, NULL, i),
                        now = hz_orbit_extent(&hz_last_member(line)->orbit, NULL, i);
        growth = fmax(growth, fmax(now.max, -now.min) / fmax(then.max, -then.min));
    }
    return growth;
}

static bool is_face(const hz_explorer *explorer, const hz_cycle_chart *chart, const bool *vanishing)
{
    HZ_EACH (const hz_piece, piece, explorer->search.pieces.list) {
        bool same = true;
        for (int j = 0; j < chart->field.n; j++)
            same &= piece->zero[chart->plan->kept[j]] == (chart->zero[j] || vanishing[j]);
        if (same)
            return true;
    }
    return false;
}

/* Some populations shrink as a whole, and nothing else changes. */
static void end_at_face(hz_lineage *line, const hz_cycle_problem *cycles, const hz_waypoint *point)
{
    const int size = cycles->problem.size, n = cycles->scheme.mesh.n;
    const double least = HZ_VANISHING_SHARE * hz_largest(size, point->tangent);
    HZ_SCRATCH(local, line->arena);
    bool *vanishing = HZ_NEW(&local, bool, n), any = false;
    if (!vanishing || fabs(point->tangent[size - 1]) > FACE_SPEED ||
        fabs(point->tangent[size - 2]) > STILL)
        return;
    for (int j = 0; j < n; j++) {
        vanishing[j] = cycles->chart->units[j] == 0;
        for (int at = j; at < size - 2; at += n)
            vanishing[j] &= point->tangent[at] < -least;
        any |= vanishing[j];
    }
    if (!any || !is_face(line->explorer, cycles->chart, vanishing))
        return;
    line->family.end = HZ_ENDS_AT_FACE;
    if (hz_add_family_point(line, HZ_BRANCH_POINT, NULL))
        hz_add_face_births(line, cycles, point, vanishing);
    else
        hz_retire_birth(line, HZ_BRANCH_POINT);
}

/* In the plane the last cycles have the stability of the saddle's trace, so a multiplier that is
 * heading for 1 still has a fold to pass. */
static bool has_fold_ahead(const hz_lineage *line)
{
    const hz_member *last = hz_last_member(line);
    return last->orbit.order == 1 && !last->orbit.marginal &&
           fabs(last->orbit.logarithms->re) < fabs(last[-1].orbit.logarithms->re);
}

static bool is_endless(const hz_lineage *line)
{
    const hz_orbit *last = &hz_last_member(line)->orbit;
    double shortest = INFINITY;
    bool deep = false;
    HZ_EACH (const hz_member, member, line->family.members)
        shortest = fmin(shortest, member->orbit.period);
    for (int i = 0; i < line->explorer->system.n && last->period > DEEP_PERIOD * shortest; i++) {
        const hz_extent extent = hz_orbit_extent(last, NULL, i);
        deep |= extent.min >= 0 &&
                extent.min < (line->request.scouting ? SCOUTED_DIP : DEEPEST_DIP) * extent.max;
    }
    return deep ||
           last->period > (hz_work_is_running_out(line) ? LONG_PERIOD : LONGEST_PERIOD) * shortest;
}

static void end_at_connection(follower *work, const hz_cycle_problem *cycles,
                              const hz_waypoint *point)
{
    hz_lineage *line = &work->line;
    const hz_connection found = growth_when_still(line) < BOUNDED_GROWTH
                                    ? hz_find_connection(line, cycles, point)
                                    : (hz_connection){0};
    work->next_attempt = STILL_STRETCH * STILL_STRETCH * hz_last_member(line)->orbit.period;
    if (!found.kind || fabs(hz_axis_fraction(&cycles->line->axis, found.p) - 0.5) > 0.5 - AT_RANGE)
        return;
    HZ_EACH (const double, wanted, cycles->line->at)
        if ((*wanted - hz_last_member(line)->p) * (found.p - *wanted) > 0 && !is_endless(line))
            return;
    line->family.end = HZ_ENDS_AT_CONNECTION;
    line->family.death = found.p;
    hz_add_family_point(line, HZ_CONNECTION, found.kind);
    if (!found.accurate)
        hz_diagram_add_gap(line->explorer, line->diagram,
                           "a connection is located to seven digits only", found.p);
}

/* Ends the family if it goes no further than this plain waypoint. */
static void judge_end(follower *work, const hz_cycle_problem *cycles, const hz_waypoint *point)
{
    hz_lineage *line = &work->line;
    const double period = hz_last_member(line)->orbit.period;
    const bool endless = is_endless(line);
    if (endless ||
        (period > fmax(STILL_STRETCH * still_since(line)->orbit.period, work->next_attempt) &&
         point->tangent[cycles->problem.size - 2] > 0 && !has_fold_ahead(line)))
        end_at_connection(work, cycles, point);
    if (!line->family.end && hz_has_come_round(line)) {
        line->family.end = HZ_ENDS_CLOSED;
        hz_retire_birth(line, HZ_SIMULATION);
    }
    if (!line->family.end)
        end_at_face(line, cycles, point);
    if (!line->family.end && growth_when_still(line) > (endless ? SOME_GROWTH : ENDLESS_GROWTH))
        line->family.end = HZ_ENDS_AT_INFINITY;
    if (!line->family.end && endless)
        line->family.end = HZ_ENDS_AT_PERIOD;
}

/* 0 if the mesh and the units will do. */
static int intervals_needed(const hz_lineage *line, const hz_cycle_problem *cycles, const double *z)
{
    const int intervals = cycles->scheme.mesh.intervals;
    if (hz_cycle_outgrows(cycles, z))
        return intervals;
    return intervals < HZ_MAX_INTERVALS << line->family.doublings &&
                   hz_cycle_needs_finer_mesh(cycles, z) && hz_unpinned_arc(&cycles->scheme, z) == 0
               ? hz_more_intervals(intervals)
               : 0;
}

static bool visit(hz_curve_problem *self, const hz_waypoint *point)
{
    hz_cycle_problem *cycles = (hz_cycle_problem *)self;
    follower *work = cycles->client;
    hz_lineage *line = &work->line;
    if (work->repeats) {
        work->repeats = false;
        return true;
    }
    const hz_eigenvalue *logarithms = hz_cycle_problem_multipliers(cycles, point->z);
    const hz_member member = {
        .p = hz_transect_value(cycles->line, point->z[self->size - 1], point->event, self->stops),
        .orbit = hz_cycle_orbit(cycles->chart, &cycles->scheme, line->arena, point->z,
                                SAMPLE_DENSITY, logarithms)};
    const hz_cycle_event event = event_at(cycles, point, logarithms);
    if (hz_add_member(line, member, event, point->turns))
        hz_add_offspring(line, cycles, point, event);
    if (line->arena->failed)
        return false;
    if (point->event < 0 && !line->family.end) {
        judge_end(work, cycles, point);
        work->intervals = intervals_needed(line, cycles, point->z);
    }
    if (!line->family.end && hz_work_is_running_out(line) && growth_when_still(line) > SOME_GROWTH)
        line->family.end = HZ_ENDS_AT_INFINITY;
    hz_charge_work(line, *cycles->scheme.work);
    *cycles->scheme.work = 0;
    work->crawls = point->event < 0 && cycles->scheme.field->surfaces > 0 && self->stride > 0 &&
                   self->stride < CRAWL && !line->family.end;
    return !line->family.end && work->intervals == 0 && !work->crawls;
}

static bool is_a_speck(const hz_cycle_problem *cycles, const double *z)
{
    bool small = true;
    for (int at = 0; at < cycles->problem.size - 2; at++)
        small &= fabs(z[at] - z[at % cycles->scheme.mesh.n]) < SPECK * HZ_BIRTH_SIZE;
    return small;
}

/* A family that shrinks to nothing has reached another birthplace. */
static void end_at_stop(hz_lineage *line, const hz_cycle_problem *cycles, const double *z, int stop)
{
    if (stop != HZ_STOP_SHRUNK) {
        line->family.end = HZ_ENDS_AT_RANGE;
        return;
    }
    const bool halves = cycles->doubled && !is_a_speck(cycles, z);
    line->family.end = halves ? HZ_ENDS_AT_DOUBLING : HZ_ENDS_AT_HOPF;
    hz_retire_birth(line, halves ? HZ_PERIOD_DOUBLING : HZ_HOPF);
}

/* Where a cycle first touches a jump, no stride is short enough, since the time across grows like a
 * square root. A cycle that is well across has its pins from the start. */
static hz_cycle_start *leap_past_graze(hz_lineage *line, const hz_cycle_problem *cycles,
                                       const hz_waypoint *last)
{
    HZ_SCRATCH(local, line->arena);
    hz_waypoint ahead = {.z = HZ_COPY(&local, last->z, cycles->problem.size),
                         .tangent = last->tangent};
    if (!ahead.z)
        return NULL;
    hz_axpy(cycles->problem.size, GRAZE_LEAP, last->tangent, ahead.z);
    return hz_cycle_restart(line->arena, cycles, &ahead, cycles->scheme.mesh.intervals);
}

/* On one mesh size. Returns the start on the next, or NULL. */
static hz_cycle_start *follow_stage(follower *work, const hz_cycle_start *start, double first_step)
{
    hz_lineage *line = &work->line;
    hz_curve_problem *problem = &start->cycles->problem;
    HZ_SCRATCH(local, line->arena);
    double *tangent = HZ_NEW(&local, double, problem->size);
    problem->visit = visit;
    start->cycles->client = work;
    work->intervals = 0;
    work->crawls = false;
    if (!tangent || !hz_cycle_problem_start(start->cycles, start->z, start->direction, tangent))
        return NULL;
    if (fabs(start->z[problem->size - 1] - 0.5) > 0.5) {
        line->family.end = HZ_ENDS_AT_RANGE;
        return NULL;
    }
    const hz_path path = hz_follow(problem, &local, start->z, tangent, first_step);
    if (local.failed || line->family.end)
        return NULL;
    const hz_waypoint *last = hz_end_waypoint(&path, 1);
    if (path.ends[1] >= 0)
        end_at_stop(line, start->cycles, last->z, path.ends[1]);
    else if (path.ends[1] == HZ_END_STALLED && last->tangent[problem->size - 2] > 0)
        end_at_connection(work, start->cycles, last);
    work->repeats = path.ends[1] == HZ_END_HALTED && work->intervals > 0 && !work->crawls;
    if (work->crawls)
        return leap_past_graze(line, start->cycles, last);
    return work->repeats ? hz_cycle_restart(line->arena, start->cycles, last, work->intervals)
                         : NULL;
}

static void follow_family(follower *work, const hz_cycle_start *start)
{
    hz_family *family = &work->line.family;
    work->repeats = false;
    work->next_attempt = 0;
    for (int stage = 0; start && start->cycles; stage++)
        start = follow_stage(work, start, stage ? RESTART_STEP * HZ_BIRTH_SIZE : HZ_BIRTH_SIZE);
    if (!family->end && family->members.count > 0 && growth_when_still(&work->line) > SOME_GROWTH)
        family->end = HZ_ENDS_AT_INFINITY;
    hz_end_family(&work->line);
}

/* A simulated family that ends at a doubling leads to its parent. */
static void follow_births(follower *work, const hz_cycle_plan *plan)
{
    hz_lineage *line = &work->line;
    for (const hz_cycle_start *start = NULL; (start = hz_begin_family(line));) {
        follow_family(work, start);
        if (line->family.origin == HZ_SIMULATION && line->family.end == HZ_ENDS_AT_DOUBLING &&
            line->family.members.count > 0)
            hz_add_simulated_births(line, plan, &hz_last_member(line)->orbit, 0.5);
        hz_retire_reached_doublings(line);
    }
}

hz_families hz_follow_cycles(hz_explorer *explorer, hz_diagram *diagram, hz_family_request request)
{
    follower work = {.line = hz_lineage_new(explorer, diagram, request)};
    const hz_cycle_plan plan = hz_cycle_plan_make(&explorer->system, explorer->search.pieces.laws,
                                                  diagram->line.parameter);
    HZ_EACH (const hz_special_point, point, diagram->points) {
        if (point->type != HZ_HOPF)
            continue;
        if (plan.n == 0)
            hz_diagram_add_gap(explorer, diagram,
                               hz_format(work.line.arena,
                                         "cycles are not followed past the limit of %d unknowns",
                                         HZ_MAX_CYCLE_STATES),
                               point->p);
        else if (point->multiplicity > 1)
            hz_diagram_add_gap(explorer, diagram,
                               "cycles are not followed from a Hopf point with several pairs",
                               point->p);
        else
            hz_add_hopf_birth(&work.line, &plan, point);
    }
    follow_births(&work, &plan);
    const hz_orbits simulated =
        plan.n > 1 && !explorer->system.model->space && !request.only_from_hopf
            ? hz_simulate_cycles(&work.line)
            : (hz_orbits){0};
    HZ_EACH (const hz_orbit, orbit, simulated) {
        hz_add_simulated_births(&work.line, &plan, orbit, 1);
        follow_births(&work, &plan);
    }
    return hz_close_lineage(&work.line);
}
