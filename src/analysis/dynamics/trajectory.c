#include "analysis/dynamics/trajectory.h"

#include "analysis/tolerances.h"
#include "base/vector.h"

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
    for (int i = 0; i < trajectory->inputs; i++)
        HZ_APPEND(arena, trajectory->points, point[i]);
    trajectory->count += !arena->failed;
}

static bool is_outside(int n, const double *point, const hz_run_request *request)
{
    for (int i = 0; request->low && i < n; i++)
        if (point[i] < request->low[i] || point[i] > request->high[i])
            return true;
    return false;
}

hz_trajectory hz_trace(const hz_flow *flow, hz_arena *arena, const double *start,
                       const hz_run_request *request)
{
    assert(request->most_steps > 0);
    assert(!request->low || request->high);
    const int n = flow->system->n;
    const double period = hz_flow_period(flow, start),
                 longest = period > 0         ? period / HZ_STEPS_PER_PERIOD
                           : flow->autonomous ? 0
                                              : request->until / LEAST_STEPS;
    hz_trajectory trajectory = {.inputs = flow->system->inputs};
    hz_integrator *integrator = hz_integrator_new(flow, request->integration);
    HZ_SCRATCH(local, arena);
    double *point = HZ_NEW(&local, double, trajectory.inputs), kept = 0;
    if (local.failed)
        return trajectory;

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
