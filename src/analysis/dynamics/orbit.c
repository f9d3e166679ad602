#include "analysis/dynamics/orbit.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "numeric/solver.h"

#include <assert.h>

/* As a share of the period: a switch this near to another, or to the end, starts no stretch of its
 * own. Its samples would coincide. */
static const double SHORTEST_STRETCH = 1e-9;

/* (2h/45) (7, 32, 12, 32, 14, 32, 12, ..., 32, 7), with h = 1/count. */
double hz_boole_weight(int k, int count)
{
    const double weight = k % 2 ? 32 : k % 4 ? 12 : k == 0 || k == count ? 7 : 14;
    return 2 * weight / (45 * count);
}

static double value_at(const hz_orbit *orbit, const hz_tape *tape, int state, int sample)
{
    double value = hz_orbit_point(orbit, sample)[state];
    if (tape)
        hz_run(tape, hz_orbit_point(orbit, sample), &value);
    return value;
}

/* The vertex v - slope^2 / (4 bend) of the parabola through an extreme sample and its neighbours,
 * where a bend is a second divided difference. A corner, where the bend stands out from those
 * beside it, is left as it is. */
static double refine_extreme(const hz_orbit *orbit, const hz_tape *tape, int state, int at)
{
    const int count = orbit->weights.count - 1;
    double t[5], v[5], bend[3];
    for (int k = 0; k < 5; k++) {
        const int sample = (at + k - 2 + count) % count;
        t[k] = hz_orbit_point(orbit, sample)[orbit->time] +
               orbit->period * floor((at + k - 2.0) / count);
        v[k] = value_at(orbit, tape, state, sample);
    }
    for (int k = 0; k < 3; k++)
        bend[k] = ((v[k + 2] - v[k + 1]) / (t[k + 2] - t[k + 1]) -
                   (v[k + 1] - v[k]) / (t[k + 1] - t[k])) /
                  (t[k + 2] - t[k]);
    const double slope = (v[2] - v[1]) / (t[2] - t[1]) + bend[1] * (t[2] - t[1]),
                 vertex = v[2] - slope * slope / (4 * bend[1]);
    const bool smooth = fabs(bend[1]) < fabs(bend[0] + bend[2]);
    return isfinite(vertex) && smooth && vertex * v[2] > 0 ? vertex : v[2];
}

hz_orbit hz_copy_orbit(hz_arena *arena, hz_orbit orbit)
{
    orbit.points =
        (hz_doubles){HZ_COPY(arena, orbit.points.items, orbit.points.count), orbit.points.count, 0};
    orbit.weights = (hz_doubles){HZ_COPY(arena, orbit.weights.items, orbit.weights.count),
                                 orbit.weights.count, 0};
    orbit.logarithms = HZ_COPY(arena, orbit.logarithms, orbit.order);
    return arena->failed ? (hz_orbit){0} : orbit;
}

hz_extent hz_orbit_extent(const hz_orbit *orbit, const hz_tape *tape, int state)
{
    hz_extent extent = {INFINITY, -INFINITY, 0};
    int lowest = 0, highest = 0;
    for (int sample = 0; sample < orbit->weights.count; sample++) {
        const double value = value_at(orbit, tape, state, sample);
        lowest = value < extent.min ? sample : lowest;
        highest = value > extent.max ? sample : highest;
        extent = (hz_extent){fmin(extent.min, value), fmax(extent.max, value),
                             extent.mean + orbit->weights.items[sample] * value};
    }
    if (orbit->weights.count > 5 && !orbit->discrete) {
        extent.min = refine_extreme(orbit, tape, state, lowest);
        extent.max = refine_extreme(orbit, tape, state, highest);
    }
    return extent;
}

void hz_orbit_set_multipliers(hz_orbit *orbit, hz_arena *arena, int order,
                              const hz_eigenvalue *logarithms)
{
    orbit->logarithms = HZ_COPY(arena, logarithms, order);
    orbit->order = orbit->logarithms ? order : 0;
    if (orbit->order > 0)
        hz_sort_spectrum(order, orbit->logarithms);
    for (int k = 0; k < orbit->order; k++) {
        orbit->unstable += hz_side(logarithms[k]) > 0;
        orbit->marginal |= hz_side(logarithms[k]) == 0;
    }
}

/* The times that cut the period into smooth stretches, with both its ends. */
static hz_doubles find_switches(hz_integrator *integrator, hz_arena *arena, double period)
{
    hz_doubles cuts = {0};
    HZ_APPEND(arena, cuts, 0.0);
    for (hz_progress progress = HZ_STEPPED; progress < HZ_ARRIVED && cuts.items;) {
        progress = hz_integrator_step(integrator, period);
        const double time = hz_integrator_time(integrator);
        if (progress == HZ_SWITCHED &&
            time > cuts.items[cuts.count - 1] + SHORTEST_STRETCH * period &&
            time < period * (1 - SHORTEST_STRETCH))
            HZ_APPEND(arena, cuts, time);
    }
    HZ_APPEND(arena, cuts, period);
    return cuts;
}

static void sample_stretch(hz_orbit *orbit, hz_integrator *integrator, hz_arena *arena, double from,
                           double to, int count)
{
    HZ_SCRATCH(local, arena);
    double *point = HZ_NEW(&local, double, orbit->inputs);
    if (local.failed)
        return;
    for (int k = 0; k <= count && !arena->failed; k++) {
        const double time = from + (to - from) * k / count,
                     weight = hz_boole_weight(k, count) * (to - from) / orbit->period;
        if (k == 0 && orbit->weights.count > 0) {
            orbit->weights.items[orbit->weights.count - 1] += weight;
            continue;
        }
        while (hz_integrator_time(integrator) < time &&
               hz_integrator_step(integrator, orbit->period) < HZ_ARRIVED)
            continue;
        hz_integrator_point(integrator, time, point);
        HZ_EXTEND(arena, orbit->points, point, orbit->inputs);
        HZ_APPEND(arena, orbit->weights, weight);
    }
}

static hz_orbit iterated_orbit(hz_orbit orbit, const hz_motion *motion, const double *start,
                               hz_arena *arena)
{
    HZ_SCRATCH(local, arena);
    hz_solver *solver = hz_map_solver(&local, motion, start, 0);
    double *point = HZ_NEW(&local, double, orbit.inputs);
    orbit.discrete = true;
    for (int step = 0; point && step <= (int)orbit.period; step++, solver->step(solver, INFINITY)) {
        solver->point(solver, step, point);
        HZ_EXTEND(arena, orbit.points, point, orbit.inputs);
        HZ_APPEND(arena, orbit.weights, (step < orbit.period) / orbit.period);
    }
    return orbit;
}

hz_orbit hz_forced_orbit(const hz_flow *flow, hz_arena *arena, const double *point, int multiple,
                         int samples, int order, const hz_eigenvalue *exponents)
{
    assert(multiple >= 1);
    assert(samples > 0);
    assert(order >= 0);
    const double forcing = hz_flow_period(flow, point);
    hz_orbit orbit = {
        .period = multiple * forcing, .inputs = flow->system->inputs, .time = flow->system->n};
    HZ_SCRATCH(local, arena);
    hz_eigenvalue *logarithms = HZ_NEW(&local, hz_eigenvalue, order + 1);
    if (local.failed)
        return orbit;
    for (int k = 0; k < order; k++)
        logarithms[k] =
            (hz_eigenvalue){exponents[k].re * orbit.period, exponents[k].im * orbit.period,
                            exponents[k].error * orbit.period};
    hz_orbit_set_multipliers(&orbit, arena, order, logarithms);

    if (flow->system->motion)
        return iterated_orbit(orbit, flow->system->motion, point, arena);
    hz_integrator *integrator =
        hz_integrator_new(flow, (hz_integration){.tolerance = HZ_RUN_TOLERANCE, .stiff = true});
    if (integrator && hz_integrator_start(integrator, point, forcing / HZ_STEPS_PER_PERIOD, -1)) {
        const hz_doubles cuts = find_switches(integrator, arena, orbit.period);
        hz_integrator_start(integrator, point, forcing / HZ_STEPS_PER_PERIOD, -1);
        for (int i = 1; i < cuts.count; i++)
            sample_stretch(
                &orbit, integrator, arena, cuts.items[i - 1], cuts.items[i],
                4 + 4 * (int)(samples * (cuts.items[i] - cuts.items[i - 1]) / orbit.period / 4));
    }
    hz_integrator_free(integrator);
    return orbit;
}
