#include "analysis/dynamics/trajectory.h"

#include "analysis/kind.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "numeric/solver.h"

#include <assert.h>

/* Past this many, which fill 160 MB, only the even samples are kept. */
enum { MAX_KEPT_NUMBERS = 20000000 };

/* The fewest steps of a run whose rates depend on time with no period, lest it skip an event. */
enum { LEAST_STEPS = 200 };

const char *hz_progress_words(hz_progress progress)
{
    switch (progress) {
    case HZ_ARRIVED:
        return NULL;
    case HZ_BLOWN_UP:
        return "the solution blows up";
    case HZ_DIED_OUT:
        return "a non-negative state reaches zero, and its rate would take it below";
    case HZ_SLIDING:
        return "the solution is trapped where discontinuities of the rates meet";
    case HZ_BROKEN_DOWN:
        return "the rates have no value, or change too fast to follow";
    default:
        return "the integration reached its limit of steps";
    }
}

static void keep(hz_trajectory *trajectory, hz_arena *arena, const double *point)
{
    HZ_EXTEND(arena, trajectory->points, point, trajectory->inputs);
    trajectory->count += !arena->failed;
}

static bool is_outside(int n, const double *point, const hz_run_request *request)
{
    for (int i = 0; request->low && i < n; i++)
        if (point[i] < request->low[i] || point[i] > request->high[i])
            return true;
    return false;
}

/* A map has its steps and nothing between, so its samples are every so many of them. */
static hz_trajectory trace_by_solver(const hz_system *system, hz_arena *arena, const double *start,
                                     const hz_run_request *request)
{
    HZ_SCRATCH(local, arena);
    hz_solver *solver = hz_kind_of(system->model)
                            ->solver(&local, system->motion, start, request->integration.tolerance);
    hz_trajectory trajectory = {.inputs = system->inputs};
    double *point = HZ_NEW(&local, double, system->inputs), kept = 0;
    const double spacing = hz_kind_of(system->model)->discrete
                               ? ceil(request->until / request->samples)
                               : request->until / request->samples;
    keep(&trajectory, arena, start);
    for (int step = 1, next = 1;
         !local.failed && trajectory.end < HZ_ARRIVED && step <= request->most_steps; step++) {
        trajectory.end = solver->step(solver, request->until);
        for (; next < request->samples && spacing * next <= solver->time; next++) {
            solver->point(solver, kept = spacing * next, point);
            keep(&trajectory, arena, point);
        }
        solver->point(solver, solver->time, point);
        trajectory.end = is_outside(system->n, point, request) ? HZ_ARRIVED : trajectory.end;
        if (((request->every_step && trajectory.points.count < MAX_KEPT_NUMBERS) ||
             trajectory.end >= HZ_ARRIVED || step == request->most_steps) &&
            solver->time > kept) {
            keep(&trajectory, arena, point);
            kept = solver->time;
        }
    }
    return trajectory;
}

hz_trajectory hz_trace(const hz_flow *flow, hz_arena *arena, const double *start,
                       const hz_run_request *request)
{
    assert(request->most_steps > 0);
    assert(!request->low || request->high);
    if (flow->system->motion)
        return trace_by_solver(flow->system, arena, start, request);
    const int n = flow->system->n;
    const double period = hz_flow_period(flow, start),
                 longest = period > 0         ? period / HZ_STEPS_PER_PERIOD
                           : flow->autonomous ? 0
                                              : request->until / LEAST_STEPS;
    hz_trajectory trajectory = {.inputs = flow->system->inputs};
    HZ_SCRATCH(local, arena);
    double *point = HZ_NEW(&local, double, trajectory.inputs), kept = 0;
    if (local.failed)
        return trajectory;

    hz_integrator *integrator = hz_integrator_new(flow, request->integration);
    trajectory.end = integrator && hz_integrator_start(integrator, start, longest, -1)
                         ? HZ_STEPPED
                         : HZ_BROKEN_DOWN;
    keep(&trajectory, arena, start);
    for (int step = 1, next = 1;
         trajectory.end < HZ_ARRIVED && step <= request->most_steps && !arena->failed; step++) {
        trajectory.end = hz_integrator_step(integrator, request->until);
        const double now = hz_integrator_time(integrator);
        for (; next < request->samples && request->until * next / request->samples < now; next++) {
            kept = request->until * next / request->samples;
            hz_integrator_point(integrator, kept, point);
            keep(&trajectory, arena, point);
        }
        hz_integrator_point(integrator, now, point);
        if (is_outside(n, point, request))
            trajectory.end = HZ_ARRIVED;
        const bool wanted = (request->every_step || trajectory.end == HZ_SWITCHED) &&
                            trajectory.points.count < MAX_KEPT_NUMBERS;
        if ((wanted || trajectory.end >= HZ_ARRIVED || step == request->most_steps) && now > kept) {
            keep(&trajectory, arena, point);
            kept = now;
        }
    }
    hz_integrator_free(integrator);
    return trajectory;
}
